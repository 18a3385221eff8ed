function near(a, b, allowed)
% No entries of the two arrays may differ by more than is allowed, whatever their shapes.
assert(all(abs(a(:) - b(:)) <= allowed), 'off by %g', max(abs(a(:) - b(:))));
end

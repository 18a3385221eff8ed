function check_shapes()
% Results are columns, unless 'shaped' gives them the layout of the density.
xyz = ring(12, 16);
torus = zetatrap.Surface(xyz);
n = 192;
% Each row of a table holds the size of a density and that of its result.
both_ways(torus, {'dlp', 'kappa', 1}, same({[n, 1], [1, n], [12, 16], [n, 2], [1, n, 2], [12, 16, 2, 3]}));
both_ways(torus, {'stokes_slp'}, same({[3 * n, 1], [1, 3 * n], [3, n], [3, 12, 16], [3, n, 2], [3, 12, 16, 2]}));
both_ways(torus, {'slp_gradient'}, {[n, 2], [3 * n, 2]; [1, n], [3, n]; [12, 16], [3, 12, 16]; [12, 16, 2], [3, 12, 16, 2]});
both_ways(torus, {'slp', 'tolerance', 1e-3, 'target_grid', [5, 7]}, {[n, 1], [35, 1]; [1, n], [1, 35]; [12, 16, 2], [5, 7, 2]});
both_ways(torus, {'slp', 'tolerance', 1e-3, 'target_grid', [16, 12]}, {[12, 16], [16, 12]});
both_ways(torus, {'slp', 'rows', [3, 12]}, {[n, 2], [10, 2]; [1, n], [1, 10]});
both_ways(torus.join(zetatrap.Surface(xyz + 9)), {'stokes_slp'}, same({[3, 2 * n], [6 * n, 2]}));

% A range of rows is no grid.
assert(size(zetatrap.Operator(torus, 'slp', 'rows', [3, 12], 'shaped', true) * ones(12, 16, 2)), [10, 2]);
assert(size(zetatrap.Operator(torus, 'slp_gradient', 'rows', [3, 12], 'shaped', true) * ones(12, 16)), [3, 10]);
assert(size(zetatrap.Operator(torus, 'slp', 'shaped', true).strengths(ones(12, 16))), [12, 16]);
assert(size(zetatrap.Operator(torus, 'slp', 'shaped', true).apply_correction(ones(12, 16))), [12, 16]);
assert(size(ones(2, n) * zetatrap.Operator(torus, 'slp_gradient', 'shaped', true)'), [2, 3 * n]);
% Version 0.1.0 took these values in the shape of the nodes.
turned = zetatrap.Operator(torus, 'slp', 'tolerance', 1e-3, 'target_grid', [16, 12]);
assert(turned.apply_transpose(field([12, 16])), turned.apply_transpose(field([n, 1])));

w = zetatrap.weights('slp_gradient', xyz, 5);
corrected = @(varargin) zetatrap.apply_corrected('slp_gradient', xyz, 5, [], w, field([12, 16]), varargin{:});
assert(size(corrected()), [3 * n, 1]);
assert(corrected('shaped', false), corrected());
assert(corrected('shaped', true), reshape(corrected(), 3, 12, 16));
assert(corrected(ones(3, n), 'shaped', true), reshape(corrected(ones(3, n)), 3, 12, 16));
end

function both_ways(surface, request, table)
plain = zetatrap.Operator(surface, request{:});
shaped = zetatrap.Operator(surface, request{:}, 'shaped', true);
for k = 1:size(table, 1)
    density = field(table{k, 1});
    values = field(table{k, 2});
    count = numel(density) / plain.columns;
    assert(size(plain * density), [plain.rows, count]);
    assert(size(plain' * values), [plain.columns, count]);
    assert(shaped * density, reshape(plain * reshape(density, [], count), size(values)));
    assert(shaped' * values, reshape(plain' * reshape(values, [], count), size(density)));
    assert(shaped.' * values, reshape(plain.' * values, size(density)));
end
end

function table = same(sizes)
table = [sizes', sizes'];
end

function values = field(extents)
% Smooth in each component, so that it draws no warning, yet with no two entries alike.
index = 1:prod(extents);
values = reshape(mod(index, 3) + index / numel(index), extents);
end

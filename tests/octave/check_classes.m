function check_classes()
% An argument of any numeric class gives what its value as a double gives, and no shape leaves a buffer short.
forms = repmat([1; 0; 1], 1, 100);
xyz = ring(12, 16);
torus = zetatrap.Surface(xyz);
A = zetatrap.Operator(torus, 'dlp');
one = ones(192, 1);
wout = @(as) struct('nfp', as(1), 'xm', as([0, 1]), 'xn', as([0, 0]), 'rmnc', as([3, 1]), 'zmns', as([0, 1]));
jobs = {
    @(as) zetatrap.epstein(as(1), as(forms), as(2))
    @(as) zetatrap.weights('dlp', xyz, as(5), as(1))
    @(as) zetatrap.apply_corrected('dlp', xyz, as(3), [], zetatrap.weights('dlp', xyz, 3), as(one), as(one))
    @(as) torus.resample(as(12), 130).grid
    @(as) zetatrap.Surface.from_fourier(as(12), 130, wout(as), 'whole').grid
    @(as) zetatrap.Operator(torus, 'dlp', 'rows', as([1, 127]), 'coefficients', as(2), 'kappa', as(1)) * as(one)
    @(as) zetatrap.Operator(torus, 'dlp', 'target_grid', as([12, 11]), 'tolerance', 1e-3, 'shaped', as(1)) * ones(12, 16)
    @(as) A.entries(as(1:100), as(1:100))
    @(as) A' * as([one, one])
    @(as) zetatrap.potential(torus, 'slpn', as(one), as(9 * forms), 'normals', as(forms), 'tolerance', 1e-3)
};
for job = jobs'
    expected = job{1}(@double);
    for as = {@int8, @uint8, @int64, @single, @sparse}
        found = job{1}(as{1});
        assert(isa(found, 'double') && isequal(found, expected), '%s, as %s', func2str(job{1}), func2str(as{1}));
    end
end

for degree = {true, '2', [], [1, 2], 1.5, NaN, Inf, 1i, {2}, -1, 11, int8(127)}
    refused(@() zetatrap.epstein(1, forms, degree{1}), 'invalid_argument', 'degree');
end
refused(@() zetatrap.internal.call('epstein', 1, 100, forms, int8(100)), 'internal', 'length');
refused(@() zetatrap.Operator(torus, 'dlp', 'rows', uint8([0, 5])), 'invalid_argument', '[0 5]');
refused(@() zetatrap.Operator(torus, {}), 'invalid_argument', 'kernel');
refused(@() A * true(192, 1), 'invalid_argument', 'logical');
refused(@() A * [], 'buffer_size', '[0 0]');
for density = {[], zeros(192, 0), ones(192, 2), ones(12, 16, 0), ones(12, 1, 16)}
    refused(@() zetatrap.potential(torus, 'dlp', density{1}, [9; 0; 0]), 'buffer_size', 'the density');
end
assert(isequal(size(A * zeros(192, 0)), [192, 0]));
assert(isequal(size(zetatrap.epstein(1, [], 2)), [5, 0]));
none = zetatrap.Operator(torus, 'slp_gradient', 'rows', [5, 4]);
assert(isequal(size(none * one), [0, 1]));
assert(isequal(none' * zeros(0, 2), zeros(192, 2)));
end

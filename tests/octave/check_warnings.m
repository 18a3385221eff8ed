function check_warnings()
% The library's warnings are raised as zetatrap:doubtful, with the result, and only by the call that earned them.
torus = zetatrap.Surface(ring(16, 24));
A = zetatrap.Operator(torus, 'virtual_casing');
field = [-torus.points(2, :); torus.points(1, :); ones(1, 384)];
assert(size(warned(@() A * reshape(field.', [], 1), 'block')), [1152, 1]);
silent(@() A * field);

wout = struct('nfp', 3, 'xm', [0, 1], 'xn', [0, 0], 'rmnc', [2, 0.7], 'zmns', [0, 0.7]);
half = zetatrap.Surface.from_fourier(16, 6, wout, 'half_period');
odd = half.points(3, :);
warned(@() zetatrap.Operator(half, 'slp') * odd, 'parity');
silent(@() zetatrap.Operator(half, 'slp', 'parity', 'odd') * odd);

wout = struct('nfp', 3, 'xm', [0, 1, 11], 'xn', [0, 0, 0], 'rmnc', [2, 0.7, 1e-3], 'zmns', [0, 0.7, 1e-3]);
coarse = warned(@() zetatrap.Surface.from_fourier(16, 8, wout, 'period'), 'nu');
silent(@() coarse.resample(20, 8));
silent(@() zetatrap.Surface.from_fourier(48, 8, wout, 'period'));
end

function silent(job)
[~, message] = heard(job);
assert(isempty(message), '%s', message);
end

function check_sharp()
% Refined weights, compact operators and fluxes, by Green's identity on a shape where the paper's series diverges.
[u, v] = ndgrid(2 * pi * (0:119) / 120, 2 * pi * (0:39) / 40);
radius = 3 + 0.6 * cos(v) + 0.4 * cos(v - 2 * u);
xyz = permute(cat(3, radius .* cos(u), radius .* sin(u), 0.6 * sin(v) - 0.4 * sin(v - 2 * u)), [3, 1, 2]);
surface = zetatrap.Surface(xyz);
for kappa = {[], 0.5 + 0.1i}
    check_weights(xyz, surface, kappa{1});
    check_operators(surface, kappa{1});
end
check_fields(surface);

warned(@() zetatrap.weights('dlp', xyz, 9), 'use zetatrap.weights_refined');
warned(@() zetatrap.Operator(surface, 'dlp'), 'use zetatrap.weights_refined');
assert(size(warned(@() zetatrap.weights_refined('dlp', xyz, 3, 1e-6), 'likely error')), [1, 120, 40]);
refused(@() zetatrap.weights_refined('dlp', xyz, 9), 'invalid_argument', 'the tolerance is missing');
for tolerance = {0.1, 0, NaN, [], [1e-4, 1e-5], 1e-4i, 'fine'}
    refused(@() zetatrap.weights_refined('dlp', xyz, 9, tolerance{1}), 'invalid_argument', 'tolerance');
end
refused(@() zetatrap.weights_refined('dlp', xyz, 9, 1e-15), 'tolerance', '1e-12');
for name = {'compact', 'flux'}
    for value = {'on', 2, NaN, [], [true, true]}
        refused(@() zetatrap.Operator(surface, 'dlp', name{1}, value{1}), 'invalid_argument', 'pass true or false');
    end
end
end

function [field, flux] = source(surface, kappa)
% The field of a source outside, of size about 1, and its normal derivative.
ik = 1i * sum(kappa);
d = surface.points - [7; 2; 3];
r = sqrt(sum(d.^2)).';
field = 4 * exp(ik * r) ./ r;
flux = field .* (ik - 1 ./ r) .* sum(d .* surface.normals).' ./ r;
end

function check_weights(xyz, surface, kappa)
[field, flux] = source(surface, kappa);
layer = @(kernel, density) zetatrap.apply_corrected(kernel, xyz, 9, kappa, ...
                                                    zetatrap.weights_refined(kernel, xyz, 9, 1e-4, kappa), density);
near(layer('slp', flux) - layer('dlp', field), field / 2, 1e-4);
end

function check_operators(surface, kappa)
[field, flux] = source(surface, kappa);
rows = 101:400;
make = @(kernel, varargin) zetatrap.Operator(surface, kernel, 'kappa', kappa, 'tolerance', 1e-8, 'rows', rows([1, end]), varargin{:});
D = make('dlp', 'compact', true);
S = make('slp', 'compact', 1, 'flux', int8(1));
wanted = D * field + field(rows) / 2;
near(S * flux, wanted, 2e-8);
near(make('slp', 'flux', true) * flux, wanted, 2e-8);
assert(max(abs(make('slp', 'flux', false) * flux - wanted)) > 1e-7);

% The sparse matrix is what a sum over the sources lacks.
C = S.correction_matrix();
assert(issparse(C) && isequal(size(C), [300, 4800]) && nnz(C) < numel(C) / 10);
[points, ~, indices] = S.sources();
r = sqrt(sum((points - points(:, indices(7))).^2));
green = exp(1i * sum(kappa) * r) ./ (4 * pi * r);
green(indices(7)) = 0;
near(green * S.strengths(flux) + C(7, :) * flux, wanted(7), 2e-8);
near(D.correction_matrix() * field, D.apply_correction(field), 1e-12);
near(S.entries([7, 300], 1:4800) * flux, wanted([7, 300]), 2e-8);
refused(@() make('dlp', 'compact', 0).correction_matrix(), 'unsupported', 'compact');
end

function check_fields(surface)
[field, flux] = source(surface, []);
inside = surface.points(:, 1:611:end) - 1e-3 * surface.normals(:, 1:611:end);
layer = @(kernel, density, varargin) zetatrap.potential(surface, kernel, density, inside, 'tolerance', 1e-8, varargin{:});
wanted = 4 ./ sqrt(sum((inside - [7; 2; 3]).^2));
near(layer('slp', flux, 'flux', true) - layer('dlp', field), wanted, 2e-8);
tail = @(on) heard(@() zetatrap.estimate(surface, 'slp', flux, 'flux', on)).density_tail;
assert(tail(true) < 1e-3 * tail(false));
solution = zetatrap.Solution(surface, 'interior_dirichlet', field, 'tolerance', 1e-4, 'compact', true);
near(solution.evaluate(inside), wanted, 1e-3);
end

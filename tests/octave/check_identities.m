function check_identities()
% Every function of the package, against identities.
[nu, nv] = deal(48, 27);
[u, v] = ndgrid(2 * pi * (0:nu - 1) / nu, 2 * pi * (0:nv - 1) / nv);
[x, y, z] = deal((2 + 0.7 * cos(v)) .* cos(u), (2 + 0.7 * cos(v)) .* sin(u), 0.7 * sin(v));
xyz = permute(cat(3, x, y, z), [3, 1, 2]);

[number, simd] = zetatrap.version();
assert(~isempty(regexp(number, '^\d+\.\d+\.\d+$', 'once')) && ~isempty(simd));
zetatrap.set_threads(2);
near(zetatrap.epstein(1, [1, 0, 1; 1, 0.5, 1]'), [-3.900264920001956, -4.213422636136907], 1e-14);
near(zetatrap.epstein(1 + 1i, [1; 0; 1]), -0.7384436720177153 - 2.9199532511441526i, 1e-13);
near(zetatrap.epstein(1, [3.1; 0.8; 2.3], 1), [0.23546142786457508; -0.08450285752425793; 0.2725432067902675], 1e-14);

[normals, areas] = zetatrap.quadrature(xyz);
near(sum(areas(:)), 5.6 * pi^2, 1e-12);
near(normals(3, :), sin(v), 1e-13);
assert(isequal(zetatrap.stencil('slp', 5), [repmat(-1:1, 1, 3); repelem(-1:1, 3)]));
near(zetatrap.apply_corrected('dlp', xyz, 9, [], zetatrap.weights('dlp', xyz, 9), ones(nu, nv)), -0.5, 1e-6);

% Green's identity for a plane wave, with the single layer summed here.
kappa = 0.9 + 0.2i;
wave = exp(1i * kappa * z);
flux = 1i * kappa * sin(v) .* wave;
r = sqrt((x(:) - x(:)').^2 + (y(:) - y(:)').^2 + (z(:) - z(:)').^2);
green = exp(1i * kappa * r) ./ (4 * pi * r) .* areas(:)';
green(r == 0) = 0;
layer = zetatrap.apply_corrected('slp', xyz, 9, kappa, zetatrap.weights('slp', xyz, 9, kappa), flux, green * flux(:));
torus = zetatrap.Surface(xyz);
D = zetatrap.Operator(torus, 'dlp', 'kappa', kappa, 'order', 9);
near(layer - D * wave, wave / 2, 1e-5);

S = zetatrap.Operator(zetatrap.Surface(x, y, z), 'slp', 'kappa', kappa, 'order', 9);
matrix = green + S.correction_matrix();
near(S.entries([5, 1, 700], 1:nu * nv), matrix([5, 1, 700], :), 1e-15);
near(S.apply([flux(:), wave(:)]), matrix * [flux(:), wave(:)], 1e-13);
near(S.apply_transpose(wave), matrix.' * wave(:), 1e-13);
near(S.apply_correction(wave) + green * (S.strengths(wave) ./ areas(:)), S * wave, 1e-13);
both = zetatrap.Operator(torus, {'dlp', 'slp'}, 'coefficients', [1, -2i], 'kappa', kappa, 'order', 9, 'rows', [11, 20]);
[points, ~, indices] = both.sources();
near(both * wave, (D * wave - 2i * (S * wave))(11:20), 1e-13);
assert(isequal(points(:, indices), xyz(:, 11:20)));

near(zetatrap.Operator(torus.resample(20, 12), 'stokes_dlp', 'tolerance', 1e-8) * ones(3, 20, 12), -0.5, 1e-8);
near(zetatrap.potential(torus, 'dlp', ones(nu, nv), [2.7, 0, 0; 2.7001, 0, 0]', 'side', 'inside'), [-1, 0], 1e-9);
guess = zetatrap.estimate(torus, 'dlp', ones(nu, nv), 'order', 5);
near(max(guess.errors) / max(abs(zetatrap.Operator(torus, 'dlp') * ones(nu, nv) + 0.5)), 1, 0.1);
solution = zetatrap.Solution(torus, 'interior_dirichlet', wave, 'kappa', kappa, 'order', 9);
near(solution.evaluate([2; 0; 0.3]), exp(0.3i * kappa), 1e-5);
near(solution.gradient([2; 0; 0.3]), [0; 0; 1i * kappa * exp(0.3i * kappa)], 1e-5);
assert(solution.iterations > 3 && solution.residual < 1e-11 && solution.density_tail < 1e-6);

wout = struct('nfp', 3, 'xm', [0, 1], 'xn', [0, 0], 'rmnc', [2, 0.7], 'zmns', [0, 0.7]);
half = zetatrap.Surface.from_fourier(16, 6, wout, 'half_period');
half = zetatrap.Surface(reshape(half.points, 3, 16, 6), 'periods', 3, 'domain', 'half_period');
casing = zetatrap.Operator(half, 'virtual_casing', 'tolerance', 1e-6, 'target_grid', [5, 4], 'parity', 'odd');
near(casing * repmat([0; 0; 1], 1, 96), repmat([0; 0; 1], 1, 20), 1e-6);
pair = torus.join(zetatrap.Surface(x, y, z + 4));
near(zetatrap.Operator(pair, 'dlp', 'order', 9) * ones(2 * nu * nv, 1), -0.5, 1e-6);
flat = permute(cat(3, u, v, 0 * u), [3, 1, 2]);
near(zetatrap.Surface.open(flat).areas, 4 * pi^2 / nu / nv, 1e-10);
near(zetatrap.Surface.open(flat, [2 * pi, 0, 0], [0, 2 * pi, 0]).normals(3, :), 1, 1e-14);
derivatives = zeros(3, 6, nu, nv);
derivatives(:, 1, :, :) = flat;
derivatives(1, 2, :, :) = 1;
derivatives(2, 3, :, :) = 1;
near(zetatrap.Surface.from_derivatives(derivatives, 2 * pi / nu, 2 * pi / nv, [], []).areas, 4 * pi^2 / nu / nv, 1e-15);

refused(@() zetatrap.weights('dlp', xyz, 4), 'unsupported', 'order = 4');
refused(@() zetatrap.weights('dlp', xyz, 4.5), 'invalid_argument', 'whole number');
refused(@() zetatrap.weights('double', xyz, 5), 'unsupported', 'stokes_dlp');
refused(@() zetatrap.Solution(torus, 'outside', x), 'unsupported', 'exterior_neumann');
refused(@() zetatrap.quadrature(cat(3, x, y, z)), 'buffer_size', '3 x nu x nv');
refused(@() zetatrap.Surface(xyz(:, [1:end, 1], :)), 'geometry', 'seam');
refused(@() D * wave.', 'buffer_size', '[48 27]');
refused(@() D * ones(5, 1), 'buffer_size', '1296');
refused(@() zetatrap.Operator(torus, 'dlp') * wave, 'invalid_argument', 'real');
refused(@() zetatrap.Operator(torus, 'dlp', 'tolerence', 1e-6), 'invalid_argument', 'tolerance');
refused(@() zetatrap.epstein(2, [1; 0; 1]), 'domain', 'pole');
end

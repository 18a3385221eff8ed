function check_vectors()
% Maxwell's and Kelvin's kernels on the unit sphere, where the points are the normals.
ball = zetatrap.Surface.from_harmonics(14, 8, 'gauss', 'pyshtools', [1; 0]);
n = ball.points;
layer = @(kernel, varargin) zetatrap.Operator(ball, kernel, 'tolerance', 1e-4, 'shaped', true, varargin{:});

% Stratton and Chu's formula for a plane wave, with H = curl E.
kappa = 0.3;
E = [0; 0; 1] .* exp(1i * kappa * n(1, :));
H = [0; -1i * kappa; 0] .* E(3, :);
near(layer('biot_savart', 'kappa', kappa) * cross(n, H) + layer('curl_curl', 'kappa', kappa) * cross(n, E), -H / 2, 1e-4);

% A uniform pressure. At this ratio S[n] is x/9 inside, whose traction is 5 n/9.
near(layer('elastic_slp', 'poisson', 0.25) * n, n / 9, 1e-4);
near(layer('elastic_traction', 'poisson', 0.25) * n, (5 / 9 - 1 / 2) * n, 1e-4);
near(zetatrap.potential(ball, 'elastic_dlp', ones(size(n)), [0; 0; 0.5], 'poisson', 0.25, 'tolerance', 1e-4), -1, 1e-4);

refused(@() layer('elastic_slp'), 'invalid_argument', 'set the option ''poisson''');
refused(@() layer('elastic_slp', 'poisson', 0.6), 'invalid_argument', 'the option ''poisson''');
end

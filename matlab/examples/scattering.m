% A plane wave scatters off a sound-soft torus: solved with the built-in gmres, checked, and plotted.
% [begin]
[u, v] = ndgrid(2 * pi * (0:95) / 96, 2 * pi * (0:39) / 40);
f = (1 + 0.1 * cos(v + 3 * u)) / 2;
torus = zetatrap.Surface((1 + f .* cos(v)) .* cos(u), (1 + f .* cos(v)) .* sin(u), f .* sin(v));

% The field (D - i kappa S) sigma cancels the incoming wave on the surface.
kappa = 4;
A = zetatrap.Operator(torus, {'dlp', 'slp'}, 'coefficients', [1, -1i * kappa], 'kappa', kappa, ...
                      'tolerance', 1e-6, 'compact', true);
incoming = @(x) exp(1i * kappa * x(1, :));
[sigma, flag] = gmres(@(s) s / 2 + A * s, -incoming(torus.points).', 100, 1e-10, 2);

layer = @(kernel, x) zetatrap.potential(torus, kernel, sigma, x, 'kappa', kappa, 'tolerance', 1e-6);
total = @(x) incoming(x) + layer('dlp', x) - 1i * kappa * layer('slp', x);
% [end]

% The total field vanishes on the surface, between the nodes too.
between = torus.resample(23, 11);
leak = max(abs(total(between.points)));
fprintf('the total field on the surface is %.1e\n', leak);
assert(flag == 0 && leak < 1e-4);

[x, y] = meshgrid(linspace(-3, 3, 90));
plane = [x(:), y(:), 0 * x(:)]';
outside = zetatrap.potential(torus, 'dlp', ones(size(u)), plane, 'tolerance', 1e-3) > -0.5;
imagesc([-3, 3], [-3, 3], reshape(real(total(plane)) .* outside, size(x)));
axis('xy', 'image');
colorbar();
title('The total field in the plane z = 0');

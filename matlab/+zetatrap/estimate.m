function result = estimate(surface, kernel, density, varargin)
%ESTIMATE The likely error of the plain rule, before one trusts a high order.
%   E = zetatrap.estimate(SURFACE, KERNEL, DENSITY, NAME, VALUE, ...), with the names 'order', 'kappa', 'parity',
%   'flux', 'poisson' and 'threads', has the fields
%     errors        the absolute error at each node, at that order
%     best_order    the order whose largest error is least
%     surface_tail  the size of the surface's highest Fourier modes, relative to its diameter
%     density_tail  the same for the density, relative to its largest value
zetatrap.internal.check_surface(surface);
[own, options] = zetatrap.internal.settings(struct('kappa', []), varargin);
[number, inputs] = zetatrap.internal.kernel(kernel);
[kappa, waves] = zetatrap.internal.wavenumber(own.kappa);
[result.errors, result.best_order, result.surface_tail, result.density_tail] = zetatrap.internal.call( ...
    'estimate', surface.native, number, kappa, options, surface.field('the density', density, inputs, waves), ...
    numel(surface.areas), 1, 1, 1);
end

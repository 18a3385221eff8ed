function values = potential(surface, kernel, density, targets, varargin)
%POTENTIAL A layer potential at points anywhere, however near the surface.
%   V = zetatrap.potential(SURFACE, KERNEL, DENSITY, TARGETS, NAME, VALUE, ...) is outputs x count, for TARGETS of
%   3 x count. The names are 'kappa', 'normals' (3 x count, for kernels with n_x), 'side' ('outside' or 'inside',
%   for targets on the surface), 'tolerance' (1e-10 by default), 'flux' (true for a density such as du/dn or
%   n x B), 'poisson' (the ratio, for the elastic kernels), 'parity', 'sum' ('automatic', 'direct' or 'tree') and 'threads'.
zetatrap.internal.check_surface(surface);
[own, options] = zetatrap.internal.settings(struct('kappa', [], 'normals', [], 'side', 'outside'), varargin);
[number, inputs, outputs] = zetatrap.internal.kernel(kernel);
[kappa, waves] = zetatrap.internal.wavenumber(own.kappa);
count = zetatrap.internal.count_points('targets', targets);
if ~isempty(own.normals) && zetatrap.internal.count_points('normals', own.normals) ~= count
    error('zetatrap:buffer_size', 'pass one normal for each target');
end
values = zetatrap.internal.call('potential', surface.native, number, kappa, options, ...
                                surface.field('the density', density, inputs, waves), ...
                                zetatrap.internal.constant('side', own.side), count, targets, own.normals, ...
                                (1 + waves) * outputs * count);
values = reshape(zetatrap.internal.unpack(values, waves), outputs, count);
end

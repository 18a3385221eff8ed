function w = weights(kernel, xyz, order, kappa)
%WEIGHTS The weights that correct the punctured trapezoidal sum on a closed surface.
%   W = zetatrap.weights(KERNEL, XYZ, ORDER) for XYZ of 3 x nu x nv and ORDER 3, 5, 7, 9 or 11.
%   W = zetatrap.weights(KERNEL, XYZ, ORDER, KAPPA) for Helmholtz.
%   For a scalar kernel, W(k, iu, iv) multiplies the density at the k-th neighbour in zetatrap.stencil.
%
%   See also zetatrap.apply_corrected.
if nargin < 4
    kappa = [];
end
[nu, nv] = zetatrap.internal.grid_size(xyz);
[number, inputs, outputs] = zetatrap.internal.kernel(kernel);
[kappa, waves] = zetatrap.internal.wavenumber(kappa);
doubles = (1 + waves) * inputs * outputs * size(zetatrap.stencil(kernel, order), 2) * nu * nv;
w = zetatrap.internal.call('weights', number, nu, nv, xyz, order, kappa, doubles, doubles);
w = reshape(zetatrap.internal.unpack(w, waves), [], nu, nv);
end

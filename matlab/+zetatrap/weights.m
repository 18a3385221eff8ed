function w = weights(kernel, xyz, order, kappa)
%WEIGHTS The paper's weights that correct the punctured trapezoidal sum on a closed surface.
%   W = zetatrap.weights(KERNEL, XYZ, ORDER) for XYZ of 3 x nu x nv and ORDER 3, 5, 7, 9 or 11.
%   W = zetatrap.weights(KERNEL, XYZ, ORDER, KAPPA) for Helmholtz.
%   For a scalar kernel, W(k, iu, iv) multiplies the density at the k-th neighbour in zetatrap.stencil.
%   Where the paper's series diverges, as on a stellarator, the warning zetatrap:doubtful says so.
%
%   See also zetatrap.weights_refined, zetatrap.apply_corrected.
if nargin < 4
    kappa = [];
end
w = zetatrap.internal.weigh('weights', kernel, xyz, order, kappa);
end

function w = weights_refined(kernel, xyz, order, tolerance, kappa)
%WEIGHTS_REFINED Weights that correct the punctured trapezoidal sum on a closed surface of any shape.
%   W = zetatrap.weights_refined(KERNEL, XYZ, ORDER, TOLERANCE) for XYZ of 3 x nu x nv, ORDER 3, 5, 7, 9 or 11, and a
%   TOLERANCE from 1e-12 to 1e-3.
%   W = zetatrap.weights_refined(KERNEL, XYZ, ORDER, TOLERANCE, KAPPA) for Helmholtz.
%   W has the layout of zetatrap.weights, and the same values at nodes where those meet the tolerance. The others are
%   fitted to densities that the grid resolves well. If the stencil or the grid cannot carry the tolerance, the
%   warning zetatrap:doubtful gives the likely error.
%
%   See also zetatrap.apply_corrected, zetatrap.weights.
if nargin < 4
    error('zetatrap:invalid_argument', 'the tolerance is missing; pass one from 1e-12 to 1e-3 after the order');
elseif nargin < 5
    kappa = [];
end
w = zetatrap.internal.weigh('weights_refined', kernel, xyz, order, kappa, tolerance);
end

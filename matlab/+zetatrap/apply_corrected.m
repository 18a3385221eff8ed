function values = apply_corrected(kernel, xyz, order, kappa, w, density, punctured)
%APPLY_CORRECTED The punctured sum plus the correction, as a column.
%   V = zetatrap.apply_corrected(KERNEL, XYZ, ORDER, KAPPA, W, DENSITY, PUNCTURED) corrects PUNCTURED, an FMM's
%   sum of kernel * areas * density over all other nodes. W comes from zetatrap.weights; KAPPA is [] for Laplace.
%   V = zetatrap.apply_corrected(KERNEL, XYZ, ORDER, KAPPA, W, DENSITY) sums directly.
[nu, nv] = zetatrap.internal.grid_size(xyz);
[number, inputs, outputs] = zetatrap.internal.kernel(kernel);
[kappa, waves] = zetatrap.internal.wavenumber(kappa);
wanted = [inputs * outputs * size(zetatrap.stencil(kernel, order), 2), nu, nv];
if ~isequal(size(w), wanted)
    error('zetatrap:buffer_size', 'the weights are %s, but this rule has %s', mat2str(size(w)), mat2str(wanted));
end
zetatrap.internal.count_fields('density', density, inputs, nu * nv, [nu, nv], false);
if nargin > 6
    zetatrap.internal.count_fields('punctured', punctured, outputs, nu * nv, [nu, nv], false);
else
    punctured = [];
end
pack = @(array) zetatrap.internal.pack(array, waves);
values = zetatrap.internal.call('apply_corrected', number, nu, nv, xyz, order, kappa, pack(w), (1 + waves) * numel(w), ...
                                pack(density), pack(punctured), (1 + waves) * outputs * nu * nv);
values = zetatrap.internal.unpack(values, waves);
end

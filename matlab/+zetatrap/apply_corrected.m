function values = apply_corrected(kernel, xyz, order, kappa, w, density, varargin)
%APPLY_CORRECTED The punctured sum plus the correction, as a column or shaped as the density.
%   V = zetatrap.apply_corrected(KERNEL, XYZ, ORDER, KAPPA, W, DENSITY, PUNCTURED) corrects PUNCTURED, an FMM's
%   sum of kernel * areas * density over all other nodes. W comes from zetatrap.weights_refined or zetatrap.weights;
%   KAPPA is [] for Laplace.
%   V = zetatrap.apply_corrected(KERNEL, XYZ, ORDER, KAPPA, W, DENSITY) sums directly.
%   V = zetatrap.apply_corrected(..., 'shaped', true) has the layout of DENSITY, such as nu x nv or 3 x nu x nv.
[nu, nv] = zetatrap.internal.grid_size(xyz);
[number, inputs, outputs] = zetatrap.internal.kernel(kernel);
[kappa, waves] = zetatrap.internal.wavenumber(kappa);
wanted = [inputs * outputs * size(zetatrap.stencil(kernel, order), 2), nu, nv];
if ~isequal(size(w), wanted)
    error('zetatrap:buffer_size', 'the weights are %s, but this rule has %s', mat2str(size(w)), mat2str(wanted));
end
from = zetatrap.internal.space(inputs, nu * nv, [nu, nv]);
to = zetatrap.internal.space(outputs, nu * nv, [nu, nv]);
layout = zetatrap.internal.read_layout('density', density, from, false);
punctured = [];
if ~isempty(varargin) && ~ischar(zetatrap.internal.plain_text(varargin{1}))
    punctured = varargin{1};
    varargin(1) = [];
    zetatrap.internal.read_layout('punctured', punctured, to, false);
end
own = zetatrap.internal.settings(struct('shaped', false), varargin);
pack = @(name, array) zetatrap.internal.pack(name, array, waves);
values = zetatrap.internal.call('apply_corrected', number, nu, nv, xyz, order, kappa, pack('w', w), (1 + waves) * numel(w), ...
                                pack('density', density), pack('punctured', punctured), (1 + waves) * outputs * nu * nv);
values = zetatrap.internal.lay_out(zetatrap.internal.unpack(values, waves), to, layout, own.shaped);
end

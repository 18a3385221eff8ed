function w = weigh(name, kernel, xyz, order, kappa, varargin)
%WEIGH The weights from zt_NAME, whose arguments between kappa and the buffer are those after KAPPA here.
[nu, nv] = zetatrap.internal.grid_size(xyz);
[number, inputs, outputs] = zetatrap.internal.kernel(kernel);
[kappa, waves] = zetatrap.internal.wavenumber(kappa);
doubles = (1 + waves) * inputs * outputs * size(zetatrap.stencil(kernel, order), 2) * nu * nv;
w = zetatrap.internal.call(name, number, nu, nv, xyz, order, kappa, varargin{:}, doubles, doubles);
w = reshape(zetatrap.internal.unpack(w, waves), [], nu, nv);
end

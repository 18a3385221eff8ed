function offsets = stencil(kernel, order)
%STENCIL The offsets [du; dv] of the neighbours that have weights.
%   OFFSETS = zetatrap.stencil(KERNEL, ORDER) is 2 x size.
kernel = zetatrap.internal.kernel(kernel);
points = zetatrap.internal.call('stencil', kernel, order, 1, 0);
[~, offsets] = zetatrap.internal.call('stencil', kernel, order, 1, 2 * points);
offsets = reshape(offsets, 2, []);
end

function [normals, areas] = quadrature(xyz)
%QUADRATURE The outward unit normals and the trapezoidal weights of a closed surface.
%   [NORMALS, AREAS] = zetatrap.quadrature(XYZ) are 3 x nu x nv and nu x nv, for XYZ of 3 x nu x nv.
[nu, nv] = zetatrap.internal.grid_size(xyz);
[normals, areas] = zetatrap.internal.call('quadrature', nu, nv, xyz, 3 * nu * nv, nu * nv);
normals = reshape(normals, 3, nu, nv);
areas = reshape(areas, nu, nv);
end

function [nu, nv] = grid_size(xyz)
%GRID_SIZE The size of a grid of points.
if size(xyz, 1) ~= 3 || ndims(xyz) ~= 3
    error('zetatrap:buffer_size', 'xyz is %s; pass 3 x nu x nv, with the coordinates first', mat2str(size(xyz)));
end
[~, nu, nv] = size(xyz);
end

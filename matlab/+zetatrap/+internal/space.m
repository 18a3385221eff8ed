function place = space(components, points, grid)
%SPACE Where a field lives: its components at each of a number of points, which form a grid [nu, nv] or none, [].
if prod(grid) ~= points
    grid = [];
end
place = struct('components', components, 'points', points, 'grid', grid);
end

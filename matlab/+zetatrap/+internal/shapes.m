function extents = shapes(place)
%SHAPES The size of one field on a space in each layout, in the order in which an array is matched against them.
%   On a grid a single component has no dimension. Points that form no grid are listed in its place.
components = place.components;
grid = place.grid;
if isempty(grid)
    grid = place.points;
end
extents.column = components * place.points;
extents.by_point = [components, place.points];
extents.on_grid = [components(components > 1), grid];
extents.row = [1, components * place.points];
end

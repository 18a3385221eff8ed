function count = count_fields(name, values, components, nodes, grid, several)
%COUNT_FIELDS The number of fields in an array, whose shape must be one that cannot be misread.
%   A field is a vector, components x nodes, or components x nu x nv, where a single component has no dimension.
shapes = {components * nodes, [1, components * nodes], [components, nodes]};
if ~isempty(grid)
    shapes{end + 1} = [components(components > 1), grid];
end
extents = [size(values), 1, 1];
count = numel(values) / max(1, components * nodes);
fits = cellfun(@(shape) isequal(extents(1:numel(shape)), shape), shapes);
if ~any(fits) || (count ~= 1 && ~several)
    error('zetatrap:buffer_size', '%s is %s; pass %s', name, mat2str(size(values)), ...
          strjoin(cellfun(@mat2str, shapes([1, end]), 'UniformOutput', false), ' or '));
end
end

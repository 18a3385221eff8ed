function layout = read_layout(name, values, place, several)
%READ_LAYOUT How an array holds fields on a space. Its shape must be one that cannot be misread.
%   LAYOUT has the kind, which is a field of zetatrap.internal.shapes, the dimensions that follow and count the
%   fields, and that count. There must be one field, unless SEVERAL.
shapes = zetatrap.internal.shapes(place);
extents = [size(values), 1, 1];
for kind = fieldnames(shapes)'
    shape = shapes.(kind{1});
    following = extents(numel(shape) + 1:end);
    if isequal(extents(1:numel(shape)), shape) && (several || prod(following) == 1)
        layout = struct('kind', kind{1}, 'following', following, 'count', prod(following));
        return
    end
end
other = shapes.on_grid;
if isempty(place.grid)
    other = shapes.by_point;
end
error('zetatrap:buffer_size', '%s is %s; pass %s or %s', name, mat2str(size(values)), mat2str([shapes.column, 1]), mat2str(other));
end

function count = count_points(name, points)
%COUNT_POINTS The number of columns of an array that must have three rows.
if size(points, 1) ~= 3 && ~isempty(points)
    error('zetatrap:buffer_size', '%s is %s; pass 3 x count', name, mat2str(size(points)));
end
count = numel(points) / 3;
end

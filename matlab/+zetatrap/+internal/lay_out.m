function values = lay_out(values, place, layout, shaped)
%LAY_OUT Results on a space as a column each, or if SHAPED in a layout from zetatrap.internal.read_layout.
shapes = zetatrap.internal.shapes(place);
if shaped
    values = reshape(values, [shapes.(layout.kind), layout.following, 1]);
else
    values = reshape(values, shapes.column, layout.count);
end
end

function text = describe(value)
%DESCRIBE A value as a message shows it: in full if it is short, and else by its size and class.
most_shown = 4;
if ischar(value) && size(value, 1) <= 1 && ismatrix(value)
    text = ['''' value ''''];
elseif (isnumeric(value) || islogical(value)) && ismatrix(value) && numel(value) <= most_shown
    text = mat2str(full(value));
else
    kind = class(value);
    if isnumeric(value) && ~isreal(value)
        kind = ['complex ' kind];
    end
    text = sprintf('a %s %s', mat2str(size(value)), kind);
end
end

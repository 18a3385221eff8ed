function value = plain_text(value)
%PLAIN_TEXT A "string" as characters, and an array of them as a cell of those. Anything else is left as it is.
if isa(value, 'string')
    value = cellstr(value);
    if isscalar(value)
        value = value{1};
    end
end
end

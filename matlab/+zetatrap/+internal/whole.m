function numbers = whole(name, value, count)
%WHOLE COUNT whole numbers from the caller, as a row of doubles.
%   Every number that the package computes with comes through here, since arithmetic in the caller's class would
%   saturate (int8) or round (single).
if ~isnumeric(value) || ~isreal(value) || numel(value) ~= count || any(~isfinite(value(:)) | value(:) ~= round(value(:)))
    wanted = 'a whole number';
    if count > 1
        wanted = sprintf('%d whole numbers', count);
    end
    error('zetatrap:invalid_argument', '%s is %s; pass %s', name, zetatrap.internal.describe(value), wanted);
end
numbers = double(full(value(:).'));
end

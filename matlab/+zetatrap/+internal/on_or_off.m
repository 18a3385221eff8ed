function on = on_or_off(name, value)
%ON_OR_OFF A switch from the caller, which is true, false, 1 or 0, as a logical.
if ~(islogical(value) || isnumeric(value)) || ~isscalar(value) || ~(value == 0 || value == 1)
    error('zetatrap:invalid_argument', '%s is %s; pass true or false', name, zetatrap.internal.describe(value));
end
on = full(value == 1);
end

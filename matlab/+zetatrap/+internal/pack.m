function doubles = pack(name, values, waves)
%PACK An array as a column of doubles, interleaved if there is a wavenumber.
if ~isnumeric(values)
    error('zetatrap:invalid_argument', '%s is %s; pass numbers', name, zetatrap.internal.describe(values));
elseif ~waves && ~isreal(values)
    error('zetatrap:invalid_argument', '%s is complex; pass real numbers, or give a kappa (0 will do)', name);
end
doubles = double(full(values(:)));
if waves
    doubles = reshape([real(doubles), imag(doubles)].', [], 1);
end
end

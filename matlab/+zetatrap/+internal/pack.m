function doubles = pack(values, waves)
%PACK An array as a column of doubles, interleaved if there is a wavenumber.
if ~isnumeric(values) || (~waves && ~isreal(values))
    error('zetatrap:invalid_argument', 'arrays must be numeric, and real unless there is a kappa; 0 will do for one');
end
doubles = double(full(values(:)));
if waves
    doubles = reshape([real(doubles), imag(doubles)].', [], 1);
end
end

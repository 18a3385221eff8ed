function result = multiply(left, right)
%MULTIPLY A * X or X * A, where A is an operator or its transpose.
if isa(left, 'zetatrap.Operator') || isa(left, 'zetatrap.internal.Transposed')
    result = left.apply(right);
elseif isnumeric(left) && ismatrix(left) && size(left, 2) == right.rows
    flipped = transpose(right);
    result = flipped.apply(left.').';
else
    error('zetatrap:buffer_size', 'in x * A, x is %s; pass a matrix of %d columns', zetatrap.internal.describe(left), right.rows);
end
end

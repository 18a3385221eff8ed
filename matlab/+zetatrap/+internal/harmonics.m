function [convention, degree, fields, doubles] = harmonics(name, coefficients)
%HARMONICS Coefficients in the convention of this NAME, as the library takes them.
convention = zetatrap.internal.constant('harmonics', name);
if convention == zetatrap.internal.constant('harmonics', 'pyshtools')
    [degree, fields, doubles] = from_pyshtools(coefficients);
else
    [degree, fields, doubles] = from_shtns(coefficients);
end
end

function [degree, fields, doubles] = from_pyshtools(cilm)
% C has the order varying fastest, so its messages would point to other elements: the values are checked here.
if ~isnumeric(cilm) || ~isreal(cilm)
    error('zetatrap:invalid_argument', 'coefficients is %s; ''pyshtools'' takes real numbers', zetatrap.internal.describe(cilm));
end
[parts, degrees, orders, fields] = size(cilm);
if parts ~= 2 || orders ~= degrees || isempty(cilm) || ~any(fields == [1, 3])
    error('zetatrap:buffer_size', ['coefficients is %s; pass 2 x (L + 1) x (L + 1) for the radius, with a last ' ...
                                   'dimension of 3 for x, y and z'], mat2str(size(cilm)));
end
degree = degrees - 1;
doubles = permute(full(cilm), [3, 2, 1, 4]);
[m, l] = ndgrid(0:degree, 0:degree, 1:2 * fields);
first = find(~isfinite(doubles(:)), 1);
if ~isempty(first)
    error('zetatrap:not_finite', 'the coefficient of degree %d and order %d is not finite', l(first), m(first));
end
first = find(doubles(:) ~= 0 & m(:) > l(:), 1);
if ~isempty(first)
    error('zetatrap:invalid_argument', ['the coefficient of degree %d and order %d must be 0; pass ' ...
                                        '2 x (L + 1) x (L + 1) with the degree before the order'], l(first), m(first));
end
end

function [degree, fields, doubles] = from_shtns(qlm)
doubles = zetatrap.internal.pack('coefficients', qlm, true);
[count, fields] = size(qlm);
if isrow(qlm)
    count = numel(qlm);
    fields = 1;
end
degree = (sqrt(8 * count + 1) - 3) / 2;
if ~ismatrix(qlm) || isempty(qlm) || degree ~= round(degree) || ~any(fields == [1, 3])
    error('zetatrap:buffer_size', ['coefficients is %s; pass (L + 1)(L + 2)/2 rows, as with mmax = lmax and mres = 1, ' ...
                                   'and one column for the radius or three for x, y and z'], mat2str(size(qlm)));
end
end

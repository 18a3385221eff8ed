function values = epstein(s, forms, degree)
%EPSTEIN The Epstein zeta function, the sum of (E i^2 + 2 F i j + G j^2)^(-s/2) over (i, j) ~= (0, 0).
%   Z = zetatrap.epstein(S, FORMS) is 1 x count, for a real or complex S and FORMS of 3 x count, as [E; F; G].
%   Z = zetatrap.epstein(S, FORMS, DEGREE) is (2 DEGREE + 1) x count: for a real S, the derivatives of that
%   degree d, (d/dE)^(d-l) (d/dF / 2)^l Z for l <= d, then (d/dF / 2)^(2d-l) (d/dG)^(l-d) Z.
count = zetatrap.internal.count_points('forms', forms);
if nargin > 2
    degree = zetatrap.internal.whole('degree', degree, 1);
    rows = 2 * max(0, min(degree, 10)) + 1; % the library refuses any other degree
    values = reshape(zetatrap.internal.call('epstein_derivatives', s, degree, count, forms, rows * count), rows, count);
elseif isreal(s)
    values = zetatrap.internal.call('epstein', s, count, forms, count).';
else
    values = zetatrap.internal.unpack(zetatrap.internal.call('epstein_complex', real(s), imag(s), count, forms, 2 * count), true).';
end
end

function check_tokamak()
% A tokamak on one toroidal plane, where MATLAB drops the last dimension of every array.
nu = 24;
xyz = ring(nu, 1);
plane = zetatrap.Surface(xyz);
assert(plane.grid, [nu, 1]);
assert(plane.points, xyz, 1e-14);
assert(zetatrap.Surface(xyz(1, :)', xyz(2, :)', xyz(3, :)').normals, plane.normals);
wout = struct('nfp', 1, 'xm', [0, 1], 'xn', [0, 0], 'rmnc', [2, 0.7], 'zmns', [0, 0.7]);
assert(zetatrap.Surface.from_fourier(nu, 1, wout, 'whole').points, xyz, 1e-14);

D = zetatrap.Operator(plane, 'dlp', 'tolerance', 1e-6, 'shaped', true);
for extents = {[nu, 1], [1, nu], [nu, 2], [nu, 1, 2]}
    assert(D * ones(extents{1}), -ones(extents{1}) / 2, 1e-6);
end
vertical = repmat([0; 0; 1], 1, nu);
assert(zetatrap.Operator(plane, 'virtual_casing', 'tolerance', 1e-6, 'shaped', true) * vertical, vertical, 1e-6);
near(zetatrap.potential(plane, 'dlp', ones(nu, 1), [0, 0; 2, 4; 0, 0], 'tolerance', 1e-6), [-1, 0], 1e-6);
u = zetatrap.Solution(plane, 'interior_dirichlet', xyz(3, :)', 'tolerance', 1e-6);
near(u.evaluate([0; 2; 0.3]), 0.3, 1e-5);
end

function check_spheres()
% Sphere-like bodies and their copies, against closed forms.
check_latitudes();
check_harmonics();
check_copies();
end

function xyz = ball(nu, colatitudes)
[phi, theta] = ndgrid(2 * pi * (0:nu - 1) / nu, colatitudes);
xyz = permute(cat(3, sin(theta) .* cos(phi), sin(theta) .* sin(phi), cos(theta)), [3, 1, 2]);
end

function check_latitudes()
nv = 8;
beside = (1:nv - 1) ./ sqrt(4 * (1:nv - 1) .^ 2 - 1);
kinds = struct('gauss', acos(eig(diag(beside, 1) + diag(beside, -1))), 'midpoint', pi * (0.5:nv) / nv, ...
               'both_poles', pi * (0:nv - 1) / (nv - 1), 'one_pole', pi * (0:nv - 1) / nv);
for name = fieldnames(kinds)'
    xyz = ball(14, kinds.(name{1}));
    body = zetatrap.Surface.sphere(xyz, name{1});
    assert(body.grid, [14, nv]);
    near(body.normals, xyz, 1e-13);
    near(sum(body.areas), 4 * pi, 1e-12);
end
% On the unit sphere the single layer divides a harmonic of degree l by 2 l + 1.
xyz = ball(14, kinds.gauss);
height = squeeze(xyz(3, :, :));
S = zetatrap.Operator(zetatrap.Surface.sphere(xyz, 'Gauss'), 'slp', 'tolerance', 1e-6, 'shaped', true);
assert(S * height, height / 3, 1e-6);

refused(@() zetatrap.Surface.sphere(xyz, 'lobatto'), 'unsupported', 'pass one of: gauss, midpoint, both_poles, one_pole');
refused(@() zetatrap.Surface.sphere(xyz, 'midpoint'), 'geometry', 'smooth only with ''gauss''');
refused(@() zetatrap.Surface.sphere(permute(xyz, [2, 3, 1]), 'gauss'), 'buffer_size', 'the coordinates first');
refused(@() zetatrap.Surface.sphere(permute(xyz, [1, 3, 2]), 'gauss'), 'geometry', 'exchanged');
refused(@() zetatrap.Surface(xyz), 'geometry', 'zetatrap.Surface.sphere');
end

function check_harmonics()
make = @(varargin) zetatrap.Surface.from_harmonics(12, 7, 'midpoint', varargin{:});
unit = reshape(ball(12, pi * (0.5:7) / 7), 3, []);

% The radius 1 + 0.1 z + 0.2 y z.
points = unit .* (1 + 0.1 * unit(3, :) + 0.2 * unit(2, :) .* unit(3, :));
cilm = zeros(2, 3, 3);
cilm(1, 1:2, 1) = [1, 0.1 / sqrt(3)];
cilm(2, 3, 2) = 0.2 / sqrt(15);
qlm = sqrt(4 * pi) * [1; 0.1 / sqrt(3); 0; 0; 0.2i / sqrt(30); 0];
near(make('pyshtools', cilm).points, points, 1e-13);
near(make('shtns', qlm).points, points, 1e-13);
near(make('SHTns', qlm.').points, points, 1e-13);
assert(make('shtns', qlm).grid, [12, 7]);
for as = {@int8, @single, @sparse}
    near(make('pyshtools', as{1}([2; 0])).points, 2 * unit, 1e-13);
end

% The ellipsoid with the half axes 1, 2 and 3.
three = zeros(2, 2, 2, 3);
three(1, 2, 2, 1) = 1 / sqrt(3);
three(2, 2, 2, 2) = 2 / sqrt(3);
three(1, 2, 1, 3) = 3 / sqrt(3);
near(make('pyshtools', three).points, [1; 2; 3] .* unit, 1e-13);
near(make('shtns', sqrt(2 * pi / 3) * [0, 0, 0; 0, 0, 3 * sqrt(2); -1, 2i, 0]).points, [1; 2; 3] .* unit, 1e-13);

refused(@() make('healpy', qlm), 'unsupported', 'pass one of: pyshtools, shtns');
refused(@() make('pyshtools', qlm), 'invalid_argument', 'takes real numbers');
refused(@() make('shtns', {qlm}), 'invalid_argument', 'pass numbers');
refused(@() make('shtns', cilm), 'buffer_size', '[2 3 3]');
refused(@() make('shtns', qlm(1:5)), 'buffer_size', '[5 1]');
refused(@() make('shtns', [qlm, qlm]), 'buffer_size', '[6 2]');
refused(@() make('shtns', zeros(0, 1)), 'buffer_size', '[0 1]');
refused(@() make('pyshtools', permute(cilm, [3, 2, 1])), 'buffer_size', '[3 3 2]');
refused(@() make('pyshtools', three(:, :, :, 1:2)), 'buffer_size', '[2 2 2 2]');
refused(@() make('pyshtools', permute(cilm, [1, 3, 2])), 'invalid_argument', 'degree 0 and order 1 must be 0');
cilm(2, 3, 2) = NaN;
refused(@() make('pyshtools', cilm), 'not_finite', 'degree 2 and order 1');
fine = zeros(2, 10, 10);
fine(1, [1, 10], 1) = [1, 1e-3];
warned(@() make('pyshtools', fine), 'cannot hold');
end

function check_copies()
body = zetatrap.Surface.from_harmonics(14, 8, 'gauss', 'pyshtools', [1; 0]);
turn = expm([0, -0.3, 0.5; 0.3, 0, -0.7; -0.5, 0.7, 0]);
rotations = cat(3, eye(3), turn);
shifts = [0, 4; 0, 0; 0, 3];
pair = body.copies(rotations, shifts);
near(pair.points, [body.points, turn * body.points + shifts(:, 2)], 1e-13);
assert(isempty(pair.grid) && pair.bodies == 2);
assert(pair.copies(rotations, 9 * shifts).bodies, 4);
assert(body.copies(turn, [1; 2; 3]).grid, body.grid);

% The charge on each of two unit spheres at the potential 1, whose centres are 2 cosh(a) apart.
a = acosh(5 / 2);
charge = 4 * pi * sinh(a) * sum((-1) .^ (0:29) ./ sinh((1:30) * a));
u = zetatrap.Solution(pair, 'exterior_dirichlet', ones(224, 1), 'tolerance', 1e-4);
assert(u.fluxes(), -[charge; charge], -1e-4);

refused(@() body.copies(rotations, shifts'), 'buffer_size', 'shifts is [2 3]; pass 3 x 2');
refused(@() body.copies([eye(3), turn], shifts), 'buffer_size', 'rotations is [3 6]');
refused(@() body.copies(zeros(3, 3, 0), zeros(3, 0)), 'invalid_argument', 'at least one copy');
refused(@() body.copies(cat(3, turn, 2 * turn), shifts), 'invalid_argument', 'rotation 2');
delete(body);
refused(@() body.copies(rotations, shifts), 'null_pointer', 'this surface was deleted');
end

function check_solver()
% The solver and all that a solution gives, against known fields.
check_exterior([]);
check_exterior(0.8 + 0.1i);
check_nested();
check_refusals();
end

function check_exterior(kappa)
% The field of a circle of sources inside the torus, whose strengths vary round it.
torus = zetatrap.Surface(ring(20, 36));
angles = 2 * pi * (0:89) / 90;
poles = [2 * cos(angles); 2 * sin(angles); 0.05 + 0 * angles];
charges = (1 + sin(angles)) / 90;
k = sum(kappa);
[field, slope] = sources(poles, charges, k, torus.points);
flux = sum(slope .* torus.normals);
directions = [0, 3, -1; 0, 4, 0; 2, 0, 0];
pattern = charges * exp(-1i * k * poles' * (directions ./ sqrt(sum(directions .^ 2))));

solver = zetatrap.Solver(torus, 'exterior_neumann', 'kappa', kappa, 'tolerance', 1e-5);
cold = solver.solve(reshape(flux, 20, 36));
warm = solver.solve(flux, cold);
assert(cold.iterations > 0 && warm.iterations == 0 && solver.solve(flux.', []).iterations > 0);
delete(solver);
for solution = {warm, zetatrap.Solution(torus, 'exterior_dirichlet', field, 'kappa', kappa, 'tolerance', 1e-5)}
    u = solution{1};
    [values, derivatives, gradients] = u.boundary();
    assert(isequal([size(values); size(derivatives); size(gradients)], [1, 720; 1, 720; 3, 720]));
    assert(isreal(gradients) == isempty(kappa) && isequal(u.boundary(), values));
    near(values, field, 1e-5);
    near(derivatives, flux, 1e-4);
    near(gradients, slope, 1e-4);
    near(u.fluxes(), flux * torus.areas, 1e-3);
    assert(isequal(size(u.far_field(directions)), [1, 3]));
    near(u.far_field(directions), pattern, 1e-4);
    inside = u.contains([[0; 0; 0], [2; 0; 0], torus.points(:, 7)]);
    assert(islogical(inside) && isequal(inside, [true, false, true]));
end
end

function check_nested()
% Between two tori, the field of a unit charge on a circle inside the inner one.
[u, v] = ndgrid(2 * pi * (0:15) / 16, 2 * pi * (0:19) / 20);
inner = zetatrap.Surface((2 + 0.3 * cos(u)) .* cos(v), (2 + 0.3 * cos(u)) .* sin(v), 0.3 * sin(u));
both = inner.join(zetatrap.Surface(ring(18, 24)));
assert(inner.bodies == 1 && both.bodies == 2 && both.join(both).bodies == 4);
angles = 2 * pi * (0:199) / 200;
field = sources([2 * cos(angles); 2 * sin(angles); 0 * angles], ones(1, 200) / 200, 0, both.points);
u = zetatrap.Solver(both, 'interior_dirichlet', 'tolerance', 1e-4).solve(field);
assert(isequal(size(u.fluxes()), [2, 1]));
near(u.fluxes(), -4 * pi * [1; 1], 1e-2);
assert(isequal(u.contains([2, 2.5, 3; 0, 0, 0; 0, 0, 0]), [false, true, false]));
end

function check_refusals()
torus = zetatrap.Surface(ring(12, 16));
one = ones(12, 16);
solver = zetatrap.Solver(torus, 'exterior_dirichlet');
outer = solver.solve(one);
inner = zetatrap.Solution(torus, 'interior_dirichlet', one);
refused(@() zetatrap.Solver(torus, 'robin'), 'unsupported', 'pass one of');
refused(@() solver.solve(one'), 'buffer_size', 'the data is [16 12]');
refused(@() solver.solve(1i * one), 'invalid_argument', 'give a kappa');
refused(@() solver.solve(one, inner), 'invalid_argument', 'another problem');
for guess = {0, one, torus, struct(), {}}
    refused(@() solver.solve(one, guess{1}), 'invalid_argument', 'the guess is');
end
refused(@() outer.far_field([1, 0; 0, 0; 0, 0]), 'invalid_argument', 'direction 2 is 0');
refused(@() outer.far_field([1, 0, 0]), 'buffer_size', 'directions is [1 3]');
refused(@() inner.far_field([1; 0; 0]), 'unsupported', 'no far field');
refused(@() outer.contains([1, 0, 0]), 'buffer_size', 'targets is [1 3]');
refused(@() outer.evaluate([2; 0; 0]), 'target', 'the method ''contains''');
assert(isequal(size(outer.contains([])), size(outer.far_field([])), [1, 0]));

% A solver needs its surface no longer, and a deleted guess is not taken for none.
delete(torus);
near(solver.solve(one).boundary(), one, 1e-12);
delete(outer);
for job = {@() solver.solve(one, outer), @() outer.boundary(), @() outer.fluxes(), @() outer.contains([9; 0; 0])}
    refused(job{1}, 'null_pointer', 'this solution was deleted');
end
delete(solver);
refused(@() solver.solve(one), 'null_pointer', 'this solver was deleted');
end

function [field, slope] = sources(poles, charges, k, points)
% The sum of charges times exp(i k r)/r, and its gradient.
field = 0;
slope = 0;
for j = 1:numel(charges)
    d = points - poles(:, j);
    r = sqrt(sum(d .^ 2));
    wave = charges(j) * exp(1i * k * r) ./ r;
    field = field + wave;
    slope = slope + wave .* (1i * k - 1 ./ r) .* d ./ r;
end
end

function check_leaks()
% Every handle is freed, after failures too. Only the imitation of calllib counts them.
if ~exist('calllib') %#ok<EXIST>
    return
end
before = getappdata(0, 'live_handles');
make_and_drop(before);
assert(getappdata(0, 'live_handles'), before);
end

function make_and_drop(before)
torus = zetatrap.Surface(ring(12, 16));
flipped = zetatrap.Operator(torus, 'dlp', 'order', 3)';
solution = zetatrap.Solution(torus, 'interior_dirichlet', flipped * ones(192, 1), 'residual', 1e-3);
refused(@() zetatrap.Operator(torus, 'dlp', 'order', 4), 'unsupported', 'order');
refused(@() zetatrap.Operator(torus, 'dlp', 'rows', [1, 999]), 'invalid_argument', 'rows');
solver = zetatrap.Solver(torus, 'interior_dirichlet', 'residual', 1e-3);
solution = solver.solve(ones(192, 1), solution); %#ok<NASGU>
refused(@() solver.solve(NaN(192, 1)), 'not_finite', 'data');
assert(getappdata(0, 'live_handles'), before + 4);
end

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
solution = zetatrap.Solution(torus, 'interior_dirichlet', flipped * ones(192, 1), 'residual', 1e-3); %#ok<NASGU>
refused(@() zetatrap.Operator(torus, 'dlp', 'order', 4), 'unsupported', 'order');
refused(@() zetatrap.Operator(torus, 'dlp', 'rows', [1, 999]), 'invalid_argument', 'rows');
assert(getappdata(0, 'live_handles'), before + 3);
end

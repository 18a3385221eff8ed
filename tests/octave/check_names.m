function check_names()
% Wherever a name is taken it may be a "string", and in any letter case. MATLAB passes name=value as "name", value.
folder = fullfile(fileparts(mfilename('fullpath')), 'strings');
addpath(folder);
restore = onCleanup(@() rmpath(folder));
expected = results(@(name) name);
assert(isequal(results(@upper), expected));
assert(isequal(results(@(name) string(name)), expected));
assert(isequal(results(@(name) string(upper(name))), expected));
torus = zetatrap.Surface(ring(12, 16));
refused(@() zetatrap.Operator(torus, 'dlp', string('ordre'), 5), 'invalid_argument', '''ordre''');
refused(@() zetatrap.stencil(string({'dlp', 'slp'}), 5), 'unsupported', 'pass one of');
end

function found = results(spell)
xyz = ring(12, 16);
one = ones(12, 16);
torus = zetatrap.Surface(xyz);
wout = struct('nfp', 2, 'xm', [0, 1], 'xn', [0, 0], 'rmnc', [2, 0.7], 'zmns', [0, 0.7]);
half = zetatrap.Surface.from_fourier(12, 4, wout, spell('half_period'));
w = zetatrap.weights(spell('dlp'), xyz, 5);
part = @(k) squeeze(xyz(k, :, 1:8));
found = {
    zetatrap.stencil(spell('dlpn'), 5)
    zetatrap.apply_corrected(spell('dlp'), xyz, 5, [], w, one, spell('shaped'), true)
    zetatrap.Surface(xyz(:, :, 1:8), spell('periods'), 2, spell('domain'), spell('period')).areas
    zetatrap.Surface(part(1), part(2), part(3), spell('periods'), 2).areas
    zetatrap.Operator(half, spell('slp'), spell('parity'), spell('odd'), spell('order'), 3) * half.points(3, :)
    zetatrap.Operator(torus, spell({'dlp', 'slp'}), spell('coefficients'), [1, 2], spell('rows'), [2, 9]) * one
    zetatrap.Operator(torus, {spell('dlp'), 'slp'}, spell('kappa'), 1) * one
    zetatrap.potential(torus, spell('dlp'), one, xyz(:, 1), spell('side'), spell('inside'), spell('tolerance'), 1e-3)
    zetatrap.estimate(torus, spell('dlp'), one, spell('order'), 3)
    zetatrap.Solution(torus, spell('interior_dirichlet'), one, spell('residual'), 1e-3).residual
    zetatrap.Solver(torus, spell('interior_dirichlet'), spell('residual'), 1e-3).solve(one).residual
};
end

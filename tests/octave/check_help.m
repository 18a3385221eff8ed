function check_help()
% Every function and class has help, and the one that takes xn tells of its sign.
folder = fileparts(which('zetatrap.weights'));
for file = dir(fullfile(folder, '*.m'))'
    assert(~isempty(regexp(fileread(fullfile(folder, file.name)), '^[^\n]*\n\s*%', 'once')), '%s has no help', file.name);
end
assert(~isempty(strfind(fileread(fullfile(folder, 'Surface.m')), 'WOUT.xn = -WOUT.xn')));

% The sign that the help gives: the angle is xm theta - xn phi, and the other sign mirrors the surface in y.
wout = struct('nfp', 2, 'xm', [0, 1, 1], 'xn', [0, 0, 2], 'rmnc', [2, 0.5, 0.1], 'zmns', [0, 0.5, 0.1]);
right = reshape(zetatrap.Surface.from_fourier(12, 20, wout, 'whole').points, 3, 12, 20);
[theta, phi] = ndgrid(2 * pi * (0:11) / 12, 2 * pi * (0:19) / 20);
near(right(3, :), 0.5 * sin(theta) + 0.1 * sin(theta - 2 * phi), 1e-14);
wout.xn = -wout.xn;
near(zetatrap.Surface.from_fourier(12, 20, wout, 'whole').points, [1; -1; 1] .* right(:, :, [1, end:-1:2]), 1e-14);
end

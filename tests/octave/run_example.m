function run_example()
% Runs the example and draws its figure into a file, with a toolkit that needs no display.
warning('off', 'Octave:gnuplot-graphics');
warning('error', 'zetatrap:doubtful');
graphics_toolkit('gnuplot');
figure('visible', 'off');
scattering;
assert(isequal(size(get(findobj(gca(), 'type', 'image'), 'cdata')), [90, 90]));
print('-dsvg', 'scattering.svg');
assert(dir('scattering.svg').bytes > 1000);
end

function check_handles()
% No deleted, copied or loaded object reaches the library with a stale pointer.
torus = zetatrap.Surface(ring(12, 16));
one = ones(192, 1);
A = zetatrap.Operator(torus, 'dlp');
u = zetatrap.Solution(torus, 'interior_dirichlet', one);
expected = A * one;
in_scratch_folder(@(folder) save_and_load(fullfile(folder, 'saved.mat'), torus, A, u));
assert(isequal(A * one, expected));

% A deleted object's copies are deleted too, and stay so when new handles take its address.
copies = {torus, A, A', u};
for twice = 1:2
    delete(torus);
    delete(A);
    delete(u);
end
other = zetatrap.Surface(ring(12, 16));
flipped = zetatrap.Operator(other, 'dlp').';
for job = uses_of_surface(copies{1}, other)
    refused(job{1}, 'null_pointer', 'this surface was deleted');
end
refused(@() copies{1}.resample(8, 8), 'null_pointer', 'this surface was deleted');
refused(@() copies{2} * one, 'null_pointer', 'this operator was deleted');
refused(@() copies{2}.correction_matrix(), 'null_pointer', 'this operator was deleted');
refused(@() copies{3} * one, 'null_pointer', 'this operator was deleted');
refused(@() copies{4}.evaluate([2; 0; 0]), 'null_pointer', 'this solution was deleted');

% A transpose keeps its operator alive, and an operator needs its surface no longer.
delete(other);
assert(isequal(flipped.' * one, expected));
end

function save_and_load(file, torus, A, u) %#ok<INUSD>
earlier = [warning('off', 'Octave:classdef-to-struct'), warning('off', 'Octave:load:classdef-to-struct')];
restore = onCleanup(@() warning(earlier));
save('-v7', file, 'torus', 'A', 'u');
check_loaded(file);
[program, options] = child_octave();
[status, output] = system(sprintf('"%s" ', program, options{:}, '--eval', ['check_loaded(''' file ''')']));
assert(status == 0, '%s', output);
end

function check_loaded(file)
% The objects that check_handles saved are refused, in its process and in another.
other = zetatrap.Surface(ring(12, 16));
evalc('loaded = load(file);'); % without Octave's warnings that it makes structs of them
for job = uses_of_surface(loaded.torus, other)
    refused(job{1}, 'invalid_argument', 'loaded from a file');
end
refused(@() zetatrap.internal.call('surface_size', loaded.torus.native, 1), 'null_pointer', 'loaded from a file');
refused(@() zetatrap.internal.call('operator_csr_size', loaded.A.native, 1), 'null_pointer', 'loaded from a file');
refused(@() zetatrap.internal.call('solution_report', loaded.u.native, 1, 1, 1), 'null_pointer', 'loaded from a file');
% What MATLAB leaves of a Transient property.
refused(@() zetatrap.internal.call('surface_size', [], 1), 'null_pointer', 'loaded from a file');
near(zetatrap.Surface(reshape(loaded.torus.points, [3, loaded.torus.grid])).areas, other.areas, 0);
end

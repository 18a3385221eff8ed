function check_package()
% All tests of the package. A warning that no test expects is a failure.
earlier = warning('error', 'zetatrap:doubtful');
restore = onCleanup(@() warning(earlier));
check_identities();
check_sharp();
check_solver();
check_sums();
check_help();
check_names();
check_messages();
check_classes();
check_handles();
check_transposes();
check_shapes();
check_leaks();
check_library_files();
check_interrupt();
check_warnings();
check_tokamak();
check_spheres();
check_vectors();
end

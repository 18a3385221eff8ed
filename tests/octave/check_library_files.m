function check_library_files()
% The search for the library that MATLAB loads, among empty files with each system's names.
earlier = getenv('CARGO_BUILD_TARGET');
restore = onCleanup(@() setenv('CARGO_BUILD_TARGET', earlier));
in_scratch_folder(@search);
end

function search(folder)
installed = fullfile(folder, 'prefix', 'share', 'zetatrap', 'matlab', '+zetatrap');
source = fullfile(folder, 'tree', 'matlab', '+zetatrap');
setenv('CARGO_BUILD_TARGET', '');
assert(zetatrap.internal.library_files(installed, 'PCWIN64'), 'zetatrap.dll');
touch(folder, 'prefix/include/zetatrap.h');
touch(folder, 'tree/include/zetatrap.h');
finds = @(package, platform, file) assert(same_file(touch(folder, file), zetatrap.internal.library_files(package, platform)));
finds(installed, 'GLNXA64', 'prefix/lib/x86_64-linux-gnu/libzetatrap.so');
finds(installed, 'GLNXA64', 'prefix/lib64/libzetatrap.so');
finds(installed, 'MACA64', 'prefix/lib/libzetatrap.dylib');
finds(installed, 'PCWIN64', 'prefix/bin/zetatrap.dll');
finds(source, 'PCWIN64', 'tree/target/release/zetatrap.dll');
setenv('CARGO_BUILD_TARGET', 'x86_64-pc-windows-msvc');
finds(source, 'PCWIN64', 'tree/target/release/zetatrap.dll');
finds(source, 'PCWIN64', 'tree/target/x86_64-pc-windows-msvc/release/zetatrap.dll');
end

function file = touch(folder, name)
file = fullfile(folder, name);
[~] = mkdir(fileparts(file));
fclose(fopen(file, 'w'));
end

function same = same_file(one, other)
same = strcmp(canonicalize_file_name(one), canonicalize_file_name(other));
end

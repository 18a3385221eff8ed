function [library, header] = library_files(package, platform)
%LIBRARY_FILES The shared library and the header, for the package in the folder PACKAGE and a PLATFORM as from computer.
%   They are sought in the installed prefix and in the source tree around it. If either is in neither, the results
%   are bare names, which loadlibrary looks for on MATLAB's path.
library = 'libzetatrap.so';
if ~isempty(regexp(platform, '^PCWIN|mingw|windows', 'once'))
    library = 'zetatrap.dll';
elseif ~isempty(regexp(platform, '^MAC|darwin', 'once'))
    library = 'libzetatrap.dylib';
end
header = 'zetatrap.h';
tree = fileparts(fileparts(package));
prefix = fileparts(fileparts(tree));
found_library = first_file(library, {fullfile(prefix, 'lib*'), fullfile(prefix, 'lib', '*'), fullfile(prefix, 'bin'), ...
                                     fullfile(tree, 'target', getenv('CARGO_BUILD_TARGET'), 'release'), ...
                                     fullfile(tree, 'target', 'release')});
found_header = first_file(header, {fullfile(tree, 'include'), fullfile(prefix, 'include')});
if ~isempty(found_library) && ~isempty(found_header)
    library = found_library;
    header = found_header;
end
end

function file = first_file(name, folders)
file = '';
for folder = folders
    matches = dir(fullfile(folder{1}, name));
    if ~isempty(matches)
        file = fullfile(matches(1).folder, name);
        return
    end
end
end

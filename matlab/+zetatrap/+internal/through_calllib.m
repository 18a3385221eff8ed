function [result, values] = through_calllib(name, kind, parameters, values)
%THROUGH_CALLLIB The only use of loadlibrary and calllib. It finds the library from this file's place, in an
%   installed prefix or in a source tree, or else on MATLAB's path.
if ~libisloaded('libzetatrap')
    package = fileparts(fileparts(mfilename('fullpath')));
    tree = fileparts(fileparts(package));
    prefix = fileparts(fileparts(tree));
    file = 'libzetatrap.so';
    if ismac
        file = 'libzetatrap.dylib';
    end
    libraries = [dir(fullfile(prefix, 'lib*', file)); dir(fullfile(prefix, 'lib', '*', file)); ...
                 dir(fullfile(tree, 'target', 'release', file))];
    headers = [dir(fullfile(tree, 'include', 'zetatrap.h')); dir(fullfile(prefix, 'include', 'zetatrap.h'))];
    paths = {file, 'zetatrap.h'};
    if ~isempty(libraries) && ~isempty(headers)
        paths = {fullfile(libraries(1).folder, file), fullfile(headers(1).folder, 'zetatrap.h')};
    end
    [~, ~] = loadlibrary(paths{:}, 'alias', 'libzetatrap');
end
written = false(size(values));
for k = 1:numel(values)
    [role, type] = parameters{k, 1:2};
    written(k) = strcmp(role, 'out') && ~isempty(values{k});
    if strcmp(role, 'new')
        values{k} = libpointer([type 'Ptr']);
    elseif written(k)
        values{k} = libpointer([type 'Ptr'], values{k});
    elseif isnumeric(values{k}) && isempty(values{k})
        values{k} = [];
    end
end
result = [];
if strcmp(kind, 'none')
    calllib('libzetatrap', name, values{:});
else
    result = calllib('libzetatrap', name, values{:});
end
for k = find(written)
    values{k} = values{k}.Value;
end
end

function [result, values] = through_calllib(name, kind, parameters, values)
%THROUGH_CALLLIB The only use of loadlibrary and calllib.
if ~libisloaded('libzetatrap')
    package = fileparts(fileparts(mfilename('fullpath')));
    [library, header] = zetatrap.internal.library_files(package, computer());
    [~, ~] = loadlibrary(library, header, 'alias', 'libzetatrap');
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

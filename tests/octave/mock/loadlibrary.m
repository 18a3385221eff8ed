function [missing, warnings] = loadlibrary(library, header, ~, alias)
assert(isfile(library) && isfile(header));
setappdata(0, alias, true);
[missing, warnings] = deal({}, '');
end

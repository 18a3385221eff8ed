function [missing, warnings] = loadlibrary(library, header, ~, alias)
assert(isfile(library) && isfile(header));
setappdata(0, alias, true);
setappdata(0, 'live_handles', 0);
[missing, warnings] = deal({}, '');
end

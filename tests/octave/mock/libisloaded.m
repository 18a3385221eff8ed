function loaded = libisloaded(name)
loaded = isappdata(0, name);
end

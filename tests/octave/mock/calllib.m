function result = calllib(library, name, varargin)
assert(libisloaded(library));
[~, signatures] = zetatrap.internal.tables();
parameters = signatures.(name){2};
pointers = find(cellfun(@(value) isa(value, 'libpointer'), varargin));
plain = varargin;
for k = pointers
    assert(strcmp(varargin{k}.DataType, [parameters{k, 2} 'Ptr']));
    plain{k} = varargin{k}.Value;
end
[result, values] = zetatrap.internal.gateway(name, parameters, plain);
for k = pointers(cellfun(@(value) ~isempty(value), values(pointers)))
    pointer = varargin{k};
    pointer.Value = values{k};
end
end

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
made = nnz(strcmp(parameters(:, 1:min(1, end)), 'new')) * isequal(result, 0);
freed = ~isempty(regexp(name, '_destroy$', 'once'));
setappdata(0, 'live_handles', getappdata(0, 'live_handles') + made - freed);
for k = pointers(cellfun(@(value) ~isempty(value), values(pointers)))
    pointer = varargin{k};
    pointer.Value = values{k};
end
end

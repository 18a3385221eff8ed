function [kind, parameters] = signature(name)
%SIGNATURE The kind of a C function's result, and a row {role, type, name} for each of its parameters.
persistent signatures
if isempty(signatures)
    [~, signatures] = zetatrap.internal.tables();
end
[kind, parameters] = signatures.(name){:};
end

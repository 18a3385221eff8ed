function [result, values] = dispatch(name, values)
%DISPATCH Runs a C function on arguments that are checked and converted, by this program's route to the library.
[kind, parameters] = zetatrap.internal.signature(name);
if exist('calllib') %#ok<EXIST>
    [result, values] = zetatrap.internal.through_calllib(name, kind, parameters, values);
else
    [result, values] = zetatrap.internal.gateway(name, parameters, values);
end
end

function [own, options, cleanup] = settings(own, pairs)
%SETTINGS Splits name-value pairs into the fields of OWN and, if they are asked for, options of the library.
%   The options live as long as CLEANUP.
known = {};
if nargout > 1
    options = zetatrap.internal.call('options_create', []);
    cleanup = onCleanup(@() zetatrap.internal.call('options_destroy', options));
    known = {'order', 'tolerance', 'threads', 'rows', 'target_grid', 'parity', 'memory', 'residual', 'iterations'};
end
known = [fieldnames(own)', known];
for k = 1:2:numel(pairs)
    if k == numel(pairs) || ~ischar(pairs{k}) || ~any(strcmp(pairs{k}, known))
        error('zetatrap:invalid_argument', 'options are pairs of a name and a value; the names are %s', strjoin(known, ', '));
    end
    [name, value] = pairs{k:k + 1};
    if isfield(own, name)
        own.(name) = value;
    elseif any(strcmp(name, {'rows', 'target_grid'}))
        if numel(value) ~= 2
            error('zetatrap:invalid_argument', '%s takes two numbers', name);
        elseif strcmp(name, 'rows')
            value = [value(1) - 1, value(2) - value(1) + 1];
        end
        zetatrap.internal.call(['options_set_' name], options, value(1), value(2));
    elseif strcmp(name, 'parity')
        zetatrap.internal.call('options_set_parity', options, zetatrap.internal.constant('PARITY_', value));
    else
        zetatrap.internal.call(['options_set_' name], options, value);
    end
end
end

function [own, options] = settings(own, pairs)
%SETTINGS Splits name-value pairs into the fields of OWN and, if they are asked for, options of the library.
%   OWN holds the defaults; one that is logical makes its option a switch. A name may belong to both.
table = struct();
if nargout > 1
    table = zetatrap.internal.library_options();
    options = zetatrap.internal.call('options_create', []);
end
known = unique([fieldnames(own); fieldnames(table)])';
for k = 1:2:numel(pairs)
    name = option_name(pairs{k}, known);
    if k == numel(pairs)
        error('zetatrap:invalid_argument', 'the option ''%s'' has no value; options are pairs of a name and a value', name);
    end
    value = zetatrap.internal.plain_text(pairs{k + 1});
    if isfield(table, name)
        set_in_library(options, name, table.(name), value);
    end
    if isfield(own, name) && islogical(own.(name))
        own.(name) = zetatrap.internal.on_or_off(['the option ''' name ''''], value);
    elseif isfield(own, name)
        own.(name) = value;
    end
end
end

function name = option_name(given, known)
given = zetatrap.internal.plain_text(given);
if ~ischar(given) || ~isrow(given) || ~any(strcmpi(given, known))
    error('zetatrap:invalid_argument', '%s is not the name of an option; the names are %s', ...
          zetatrap.internal.describe(given), strjoin(known, ', '));
end
name = lower(given);
end

function set_in_library(options, name, convert, value)
try
    values = convert(value);
    zetatrap.internal.call(['options_set_' name], options, values{:});
catch failure
    error(struct('identifier', failure.identifier, 'message', sprintf('the option ''%s'': %s', name, failure.message)));
end
end

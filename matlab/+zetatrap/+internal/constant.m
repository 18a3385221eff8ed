function value = constant(prefix, name)
%CONSTANT The number of ZT_<PREFIX><NAME>, for a name such as 'dlp'.
constants = zetatrap.internal.tables();
if ~ischar(name) || ~isfield(constants, ['ZT_' prefix upper(name)])
    names = fieldnames(constants);
    pattern = ['^ZT_' prefix];
    if isempty(prefix)
        pattern = '^ZT_(?=(IN|EX)TERIOR)';
    end
    known = lower(regexprep(names(~cellfun(@isempty, regexp(names, [pattern '.']))), pattern, ''));
    error('zetatrap:unsupported', 'unknown name; pass one of: %s', strjoin(known', ', '));
end
value = constants.(['ZT_' prefix upper(name)]);
end

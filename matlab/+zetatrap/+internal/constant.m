function value = constant(kind, name)
%CONSTANT The number of a name such as 'dlp', in any letter case, among those of a KIND such as 'kernel'.
pattern = ['^ZT_' upper(kind) '_'];
if strcmp(kind, 'problem')
    pattern = '^ZT_(?=(IN|EX)TERIOR)';
end
constants = zetatrap.internal.tables();
names = fieldnames(constants);
names = names(~cellfun(@isempty, regexp(names, pattern, 'once')));
known = lower(regexprep(names, pattern, ''));
name = zetatrap.internal.plain_text(name);
if ~ischar(name) || ~isrow(name) || ~any(strcmpi(name, known))
    error('zetatrap:unsupported', '%s is %s; pass one of: %s', kind, zetatrap.internal.describe(name), strjoin(known', ', '));
end
value = constants.(names{strcmpi(name, known)});
end

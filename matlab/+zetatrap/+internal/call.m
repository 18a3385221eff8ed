function varargout = call(name, varargin)
%CALL Calls zt_NAME, and raises the library's error or warning.
%   There is one argument for each of the C function's. An input array may be [] for NULL, and a handle is a
%   zetatrap.internal.Handle, or 0 for NULL: [] is what remains of a saved one. In place of an output array stands its
%   length, 0 for NULL, and in place of a new handle []. The outputs are returned in order,
%   as columns of doubles or as handles.
name = ['zt_' name];
[kind, parameters] = zetatrap.internal.signature(name);
if numel(varargin) ~= size(parameters, 1)
    error('zetatrap:invalid_argument', 'pass one object, not an array of them');
end
for k = 1:numel(varargin)
    varargin{k} = converted(varargin{k}, parameters{k, :});
end
[result, values] = zetatrap.internal.dispatch(name, varargin);
if strcmp(kind, 'status') && result ~= 0
    error(identifier(result), '%s', zetatrap.internal.reworded(zetatrap.internal.call('last_error_from', 1)));
end
varargout = {};
if strcmp(kind, 'text')
    varargout = {result};
end
for k = 1:numel(values)
    if strcmp(parameters{k, 1}, 'out')
        varargout{end + 1} = double(values{k}(:)); %#ok<AGROW>
    elseif strcmp(parameters{k, 1}, 'new')
        varargout{end + 1} = zetatrap.internal.Handle(parameters{k, 2}, values{k}); %#ok<AGROW>
    end
end
% The warning comes last: the caller may have made it an error, and a new handle must have its owner by then.
if strcmp(kind, 'status')
    doubt = zetatrap.internal.dispatch('zt_last_warning', {});
    if ~isempty(doubt)
        warning('zetatrap:doubtful', '%s', zetatrap.internal.reworded(doubt));
    end
end
end

function value = converted(value, role, type, label)
switch role
    case 'handle'
        if isnumeric(value) && isequal(value, 0)
            value = [];
            return
        elseif ~isa(value, 'zetatrap.internal.Handle') || isempty(value.pointer)
            error('zetatrap:null_pointer', 'this %s was deleted, or was loaded from a file; make it again', type(4:end));
        end
        value = value.pointer;
    case 'out'
        % One integer or single in a product makes it saturate or round, and the buffer too short.
        if ~isa(value, 'double') || ~isscalar(value)
            error('zetatrap:internal', 'the length of %s is not one double; please report it', label);
        end
        value = zeros(value, 1, type);
    case {'in', 'value'}
        if ~isnumeric(value) || ~isreal(value)
            error('zetatrap:invalid_argument', '%s is %s; pass real numbers', label, zetatrap.internal.describe(value));
        elseif strcmp(role, 'value') && ~isscalar(value)
            error('zetatrap:invalid_argument', '%s is %s; pass one number', label, zetatrap.internal.describe(value));
        end
        given = full(value(:));
        value = cast(given, type);
        if ~strcmp(type, 'double') && any(double(value) ~= given)
            error('zetatrap:invalid_argument', '%s is %s; it must be a whole number within the range of %s', ...
                  label, zetatrap.internal.describe(given), type);
        end
end
end

function text = identifier(status)
constants = zetatrap.internal.tables();
names = fieldnames(constants);
name = names{strncmp(names, 'ZT_ERROR_', 9) & cell2mat(struct2cell(constants)) == status};
text = ['zetatrap:' lower(name(10:end))];
end

function varargout = call(name, varargin)
%CALL Calls zt_NAME, and raises the library's message if it fails.
%   There is one argument for each of the C function's. An input array may be [] for NULL. In place of an
%   output array stands its length, 0 for NULL, and in place of a new handle []. The outputs are returned in
%   order, as columns of doubles or as handles.
persistent signatures
if isempty(signatures)
    [~, signatures] = zetatrap.internal.tables();
end
name = ['zt_' name];
[kind, parameters] = signatures.(name){:};
for k = 1:size(parameters, 1)
    [role, type, label] = parameters{k, :};
    value = varargin{k};
    if strcmp(role, 'out')
        varargin{k} = zeros(value, 1, type);
    elseif any(strcmp(role, {'in', 'value'}))
        if ~isnumeric(value) || ~isreal(value) || (strcmp(role, 'value') && ~isscalar(value))
            error('zetatrap:invalid_argument', '%s must be real and numeric, and a scalar where one is due', label);
        end
        varargin{k} = cast(full(value(:)), type);
        if ~strcmp(type, 'double') && any(double(varargin{k}) ~= value(:))
            error('zetatrap:invalid_argument', '%s must be a whole number within the range of %s', label, type);
        end
    end
end
if exist('calllib') %#ok<EXIST>
    [result, values] = zetatrap.internal.through_calllib(name, kind, parameters, varargin);
else
    [result, values] = zetatrap.internal.gateway(name, parameters, varargin);
end
if strcmp(kind, 'status') && result ~= 0
    constants = zetatrap.internal.tables();
    names = fieldnames(constants);
    code = names{strncmp(names, 'ZT_ERROR_', 9) & cell2mat(struct2cell(constants)) == result};
    error(['zetatrap:' lower(code(10:end))], '%s', zetatrap.internal.call('last_error'));
end
varargout = {};
if strcmp(kind, 'text')
    varargout = {result};
end
for k = 1:size(parameters, 1)
    if strcmp(parameters{k, 1}, 'out')
        varargout{end + 1} = double(values{k}(:)); %#ok<AGROW>
    elseif strcmp(parameters{k, 1}, 'new')
        varargout{end + 1} = values{k}; %#ok<AGROW>
    end
end
end

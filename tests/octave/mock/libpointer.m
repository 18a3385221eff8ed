classdef libpointer < handle
    % This folder imitates MATLAB's calllib on top of the gateway. It runs the package's calllib layer, and shows
    % nothing of how MATLAB itself behaves.
    properties
        DataType
        Value
    end
    methods
        function this = libpointer(type, value)
            this.DataType = type;
            if nargin > 1
                this.Value = value;
            end
        end
    end
end

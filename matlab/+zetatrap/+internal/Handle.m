classdef Handle < handle
    %HANDLE The only owner of one of the library's handles, which it frees once.
    %   The library gets its pointers from these objects alone, and none of them outlives a save: MATLAB drops a
    %   Transient property, and Octave, which keeps it, loads the object as a struct.

    properties (SetAccess = private, Transient)
        type    % as in the header, such as 'zt_surface'
        pointer % [] once it is freed
    end

    methods
        function this = Handle(type, pointer)
            this.type = type;
            this.pointer = pointer;
        end

        function delete(this)
            last = this.pointer;
            this.pointer = [];
            if ~isempty(last)
                zetatrap.internal.dispatch([this.type '_destroy'], {last});
            end
        end
    end
end

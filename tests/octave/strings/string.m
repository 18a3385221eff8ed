classdef string
    % Imitates MATLAB's "string" and its arrays, which Octave lacks, as far as the package uses them.
    properties (Access = private)
        texts
    end
    methods
        function this = string(texts)
            this.texts = cellstr(texts);
        end

        function texts = cellstr(this)
            texts = this.texts;
        end
    end
end

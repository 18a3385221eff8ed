classdef Operator < handle
    %OPERATOR A layer potential on a surface, set up once and applied many times.
    %   A = zetatrap.Operator(SURFACE, KERNEL, NAME, VALUE, ...) takes a kernel's name, or a cell of names for their
    %   sum. The names of the options are 'kappa', 'coefficients' (of that sum), 'order', 'tolerance', 'threads',
    %   'rows' ([first, last] target), 'target_grid' ([nu, nv]), 'parity' ('even' or 'odd') and 'memory' (bytes).
    %
    %   V = A.apply(DENSITIES)             a column for each density; also A * DENSITIES
    %   D = A.apply_transpose(VALUES)      the transpose, not conjugated
    %   V = A.apply_correction(DENSITIES)  what A.apply adds to the punctured sum
    %   C = A.correction_matrix()          that correction as a sparse matrix
    %   B = A.entries(ROWS, COLUMNS)       a block of the whole matrix
    %   [POINTS, NORMALS, INDICES] = A.sources() and Q = A.strengths(DENSITIES) are what your own sum needs:
    %   target k is source INDICES(k).

    properties (SetAccess = private)
        rows
        columns
    end
    properties (Access = private, Transient)
        pointer
        waves
        grid
        targets
        nodes
        source_count
    end

    methods
        function this = Operator(surface, kernels, varargin)
            kernels = cellfun(@zetatrap.internal.kernel, cellstr(kernels));
            [own, options, cleanup] = zetatrap.internal.settings(struct('kappa', [], 'coefficients', ones(size(kernels))), varargin); %#ok<ASGLU>
            if numel(own.coefficients) ~= numel(kernels)
                error('zetatrap:buffer_size', 'pass one coefficient for each kernel');
            end
            [kappa, this.waves] = zetatrap.internal.wavenumber(own.kappa);
            this.grid = surface.grid;
            this.pointer = zetatrap.internal.call('operator_create_combination', surface.pointer, numel(kernels), kernels, ...
                                                  zetatrap.internal.pack(own.coefficients, this.waves), kappa, options, []);
            [this.rows, this.columns, this.targets, this.nodes, this.source_count] = ...
                zetatrap.internal.call('operator_size', this.pointer, 1, 1, 1, 1, 1);
        end

        function values = apply(this, densities)
            %APPLY The operator times each density.
            values = this.forward('operator_apply', densities, this.rows);
        end

        function values = mtimes(this, densities)
            values = this.apply(densities);
        end

        function values = apply_correction(this, densities)
            %APPLY_CORRECTION The correction alone.
            values = this.forward('operator_apply_correction', densities, this.rows);
        end

        function values = strengths(this, densities)
            %STRENGTHS Each density at the sources, times their areas.
            values = this.forward('operator_strengths', densities, this.source_count * this.columns / this.nodes);
        end

        function densities = apply_transpose(this, values)
            %APPLY_TRANSPOSE The transpose, not conjugated.
            whole = [];
            if this.targets == this.nodes
                whole = this.grid;
            end
            count = zetatrap.internal.count_fields('values', values, this.rows / this.targets, this.targets, whole, true);
            densities = this.product('operator_apply_transpose', count, values, this.columns);
        end

        function [points, normals, indices] = sources(this)
            %SOURCES The points and normals of the punctured sum, and the source that each target is.
            [points, normals, indices] = zetatrap.internal.call('operator_sources', this.pointer, 3 * this.source_count, ...
                                                                3 * this.source_count, this.targets * (nargout > 2));
            points = reshape(points, 3, []);
            normals = reshape(normals, 3, []);
            indices = indices + 1;
        end

        function matrix = correction_matrix(this)
            %CORRECTION_MATRIX The correction of the plain rule as a sparse matrix.
            count = zetatrap.internal.call('operator_csr_size', this.pointer, 1);
            [starts, places, values] = zetatrap.internal.call('operator_csr64', this.pointer, 1, count, this.rows + 1, count, ...
                                                              (1 + this.waves) * count);
            lines = repelem((1:this.rows)', diff(starts));
            matrix = sparse(lines(:), places, zetatrap.internal.unpack(values, this.waves), this.rows, this.columns);
        end

        function block = entries(this, rows, columns)
            %ENTRIES A block of the whole matrix of the plain rule.
            block = zetatrap.internal.call('operator_entries', this.pointer, 1, numel(rows), rows, numel(columns), columns, ...
                                           (1 + this.waves) * numel(rows) * numel(columns));
            block = reshape(zetatrap.internal.unpack(block, this.waves), numel(rows), numel(columns));
        end

        function delete(this)
            zetatrap.internal.call('operator_destroy', this.pointer);
            this.pointer = [];
        end
    end

    methods (Access = private)
        function values = forward(this, name, densities, height)
            count = zetatrap.internal.count_fields('the density', densities, this.columns / this.nodes, this.nodes, this.grid, true);
            values = this.product(name, count, densities, height);
        end

        function result = product(this, name, count, fields, height)
            result = zetatrap.internal.call(name, this.pointer, count, zetatrap.internal.pack(fields, this.waves), ...
                                            (1 + this.waves) * height * count);
            result = reshape(zetatrap.internal.unpack(result, this.waves), height, count);
        end
    end
end

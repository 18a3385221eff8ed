classdef Operator < handle
    %OPERATOR A layer potential on a surface, set up once and applied many times.
    %   A = zetatrap.Operator(SURFACE, KERNEL, NAME, VALUE, ...) takes a kernel's name, or a cell of names for their
    %   sum. The names of the options are 'kappa', 'coefficients' (of that sum), 'order', 'tolerance', 'threads',
    %   'rows' ([first, last] target), 'target_grid' ([nu, nv]), 'parity' ('even' or 'odd'), 'memory' (bytes),
    %   'sum' ('automatic', 'direct' or 'tree'), 'poisson' (the ratio, which the elastic kernels need), and the switches
    %   'compact', 'flux' and 'shaped'.
    %
    %   A 'tolerance' is safe on any shape. Add 'compact', true if the grid resolves the densities: the correction is then
    %   a small sparse matrix, and the error at most the tolerance plus about the size of the density's highest modes.
    %   Add 'flux', true for densities such as du/dn or n x B, which are smooth only when multiplied by the areas.
    %
    %   Results are a column for each density. With 'shaped', true they have the layout of the density: nu x nv for
    %   nu x nv, 3 x nu x nv for 3 x nu x nv, 3 x targets for 3 x nodes, a row for a row.
    %
    %   V = A.apply(DENSITIES)             the operator times each density; also A * DENSITIES
    %   D = A.apply_transpose(VALUES)      the transpose, not conjugated; also A.' * VALUES
    %   D = A' * VALUES                    the conjugate transpose; X * A works too, for X of count x A.rows
    %   V = A.apply_correction(DENSITIES)  what A.apply adds to the punctured sum
    %   C = A.correction_matrix()          that correction as a sparse matrix
    %   B = A.entries(ROWS, COLUMNS)       a block of the whole matrix
    %   [POINTS, NORMALS, INDICES] = A.sources() and Q = A.strengths(DENSITIES) are what your own sum needs:
    %   target k is source INDICES(k).

    properties (SetAccess = private)
        rows
        columns
    end
    properties (Access = private)
        waves
        shaped
        at_nodes   % the zetatrap.internal.space of densities,
        at_targets % of results,
        at_sources % and of strengths
    end
    properties (Access = private, Transient)
        native
    end

    methods
        function this = Operator(surface, kernels, varargin)
            zetatrap.internal.check_surface(surface);
            [kernels, inputs, outputs] = cellfun(@zetatrap.internal.kernel, kernel_names(kernels));
            defaults = struct('kappa', [], 'coefficients', ones(size(kernels)), 'target_grid', surface.grid, 'shaped', false);
            [own, options] = zetatrap.internal.settings(defaults, varargin);
            if numel(own.coefficients) ~= numel(kernels)
                error('zetatrap:buffer_size', 'the option ''coefficients'' has %d numbers; pass %d, one for each kernel', ...
                      numel(own.coefficients), numel(kernels));
            end
            [kappa, this.waves] = zetatrap.internal.wavenumber(own.kappa);
            coefficients = zetatrap.internal.pack('the option ''coefficients''', own.coefficients, this.waves);
            this.native = zetatrap.internal.call('operator_create_combination', surface.native, numel(kernels), kernels, ...
                                                 coefficients, kappa, options, []);
            [this.rows, this.columns, targets, nodes, sources] = zetatrap.internal.call('operator_size', this.native, 1, 1, 1, 1, 1);
            this.shaped = own.shaped;
            this.at_nodes = zetatrap.internal.space(inputs(1), nodes, surface.grid);
            this.at_targets = zetatrap.internal.space(outputs(1), targets, double(full(own.target_grid(:).')));
            this.at_sources = zetatrap.internal.space(inputs(1), sources, surface.grid);
        end

        function values = apply(this, densities)
            %APPLY The operator times each density.
            values = this.product('operator_apply', 'the density', densities, this.at_nodes, this.at_targets);
        end

        function values = apply_correction(this, densities)
            %APPLY_CORRECTION The correction alone.
            values = this.product('operator_apply_correction', 'the density', densities, this.at_nodes, this.at_targets);
        end

        function values = strengths(this, densities)
            %STRENGTHS Each density at the sources, times their areas.
            values = this.product('operator_strengths', 'the density', densities, this.at_nodes, this.at_sources);
        end

        function densities = apply_transpose(this, values)
            %APPLY_TRANSPOSE The transpose, not conjugated.
            from = this.at_targets;
            % Scripts for version 0.1.0 shape these values as the nodes wherever the targets are as many.
            as_nodes = zetatrap.internal.space(from.components, from.points, this.at_nodes.grid);
            if ~isempty(as_nodes.grid) && size(values, 1 + (from.components > 1)) == as_nodes.grid(1)
                from = as_nodes;
            end
            densities = this.product('operator_apply_transpose', 'the field at the targets', values, from, this.at_nodes);
        end

        function result = mtimes(left, right)
            result = zetatrap.internal.multiply(left, right);
        end

        function other = transpose(this)
            other = zetatrap.internal.Transposed(this, true, false);
        end

        function other = ctranspose(this)
            other = zetatrap.internal.Transposed(this, true, true);
        end

        function [points, normals, indices] = sources(this)
            %SOURCES The points and normals of the punctured sum, and the source that each target is.
            doubles = 3 * this.at_sources.points;
            [points, normals, indices] = zetatrap.internal.call('operator_sources', this.native, doubles, doubles, ...
                                                                this.at_targets.points * (nargout > 2));
            points = reshape(points, 3, []);
            normals = reshape(normals, 3, []);
            indices = indices + 1;
        end

        function matrix = correction_matrix(this)
            %CORRECTION_MATRIX The correction as a sparse matrix. With a tolerance it needs 'compact'.
            count = zetatrap.internal.call('operator_csr_size', this.native, 1);
            [starts, places, values] = zetatrap.internal.call('operator_csr64', this.native, 1, count, this.rows + 1, count, ...
                                                              (1 + this.waves) * count);
            lines = repelem((1:this.rows)', diff(starts));
            matrix = sparse(lines(:), places, zetatrap.internal.unpack(values, this.waves), this.rows, this.columns);
        end

        function block = entries(this, rows, columns)
            %ENTRIES A block of the whole matrix. With a tolerance it needs 'compact'.
            block = zetatrap.internal.call('operator_entries', this.native, 1, numel(rows), rows, numel(columns), columns, ...
                                           (1 + this.waves) * numel(rows) * numel(columns));
            block = reshape(zetatrap.internal.unpack(block, this.waves), numel(rows), numel(columns));
        end

        function delete(this)
            if ~isempty(this.native)
                delete(this.native);
            end
        end
    end

    methods (Access = private)
        function result = product(this, name, label, fields, from, to)
            layout = zetatrap.internal.read_layout(label, fields, from, true);
            result = zetatrap.internal.call(name, this.native, layout.count, zetatrap.internal.pack(label, fields, this.waves), ...
                                            (1 + this.waves) * to.components * to.points * layout.count);
            result = zetatrap.internal.lay_out(zetatrap.internal.unpack(result, this.waves), to, layout, this.shaped);
        end
    end
end

function names = kernel_names(given)
names = zetatrap.internal.plain_text(given);
if ischar(names)
    names = cellstr(names);
elseif ~iscell(names) || isempty(names)
    error('zetatrap:invalid_argument', 'the kernel is %s; pass a name, or a cell of names', zetatrap.internal.describe(given));
end
end

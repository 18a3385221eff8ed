classdef Solution < handle
    %SOLUTION Solves a boundary value problem for Laplace's or Helmholtz's equation.
    %   U = zetatrap.Solution(SURFACE, PROBLEM, DATA, NAME, VALUE, ...), where PROBLEM is 'exterior_dirichlet',
    %   'exterior_neumann', 'interior_dirichlet' or 'interior_neumann'. Neumann data is the derivative along each
    %   body's outward normal. The names are 'kappa', 'order', 'tolerance', 'residual', 'iterations', 'parity',
    %   'memory', 'sum' ('automatic', 'direct' or 'tree') and 'threads'.
    %   With a tolerance, a warning gives the likely error where the data or the grid limit it.
    %   Bodies may lie inside bodies: a point is then inside if an odd number of surfaces surround it.
    %
    %   V = U.evaluate(TARGETS)        the field, 1 x count, for TARGETS of 3 x count
    %   G = U.gradient(TARGETS)        its gradient, 3 x count
    %   IN = U.contains(TARGETS)       true for the targets at which those two work, 1 x count
    %   [V, DN, G] = U.boundary()      at the nodes: the field, its normal derivative and its gradient
    %   Q = U.fluxes()                 the integral of the normal derivative over each body, bodies x 1
    %   F = U.far_field(DIRECTIONS)    the far-field pattern, 1 x count, for DIRECTIONS of 3 x count
    %
    %   To solve for many data, or from a guess, use zetatrap.Solver.

    properties (SetAccess = private)
        iterations   % of GMRES
        residual     % relative to the data
        density_tail % the size of the density's highest modes, which limits the accuracy next to the surface
    end
    properties (Access = private)
        waves
        nodes
        bodies
    end
    properties (SetAccess = private, Hidden, Transient)
        native
    end

    methods
        function this = Solution(surface, problem, data, varargin)
            if isa(surface, 'zetatrap.internal.Handle') % from zetatrap.Solver, with the sizes of its problem
                this.native = surface;
                this.waves = problem.waves;
                this.nodes = problem.at_nodes.points;
                this.bodies = problem.bodies;
            else
                zetatrap.internal.check_surface(surface);
                [own, options] = zetatrap.internal.settings(struct('kappa', []), varargin);
                [kappa, this.waves] = zetatrap.internal.wavenumber(own.kappa);
                this.native = zetatrap.internal.call('solve', surface.native, zetatrap.internal.constant('problem', problem), ...
                                                     kappa, options, surface.field('the data', data, 1, this.waves), []);
                this.nodes = numel(surface.areas);
                this.bodies = surface.bodies;
            end
            [this.iterations, this.residual, this.density_tail] = zetatrap.internal.call('solution_report', this.native, 1, 1, 1);
        end

        function values = evaluate(this, targets)
            %EVALUATE The field at points of the problem's domain.
            values = this.at('solution_evaluate', 'targets', targets, 1);
        end

        function values = gradient(this, targets)
            %GRADIENT Its gradient. At the nodes, boundary is faster.
            values = this.at('solution_gradient', 'targets', targets, 3);
        end

        function inside = contains(this, targets)
            %CONTAINS True for each point that lies in the problem's domain or on its boundary.
            count = zetatrap.internal.count_points('targets', targets);
            inside = reshape(zetatrap.internal.call('solution_contains', this.native, count, targets, count) ~= 0, 1, count);
        end

        function [values, normal_derivatives, gradients] = boundary(this)
            %BOUNDARY The field, its outward normal derivative and its gradient at the nodes.
            %   [V, DN, G] = U.boundary() are 1 x nodes, 1 x nodes and 3 x nodes. Only those that are asked for are
            %   computed: the last two of a Dirichlet problem cost one more operator, once.
            doubles = (1 + this.waves) * this.nodes;
            [values, normal_derivatives, gradients] = zetatrap.internal.call('solution_boundary', this.native, doubles, ...
                                                                             (nargout > 1) * doubles, (nargout > 2) * 3 * doubles);
            values = reshape(zetatrap.internal.unpack(values, this.waves), 1, []);
            normal_derivatives = reshape(zetatrap.internal.unpack(normal_derivatives, this.waves), 1, []);
            gradients = reshape(zetatrap.internal.unpack(gradients, this.waves), 3, []);
        end

        function values = fluxes(this)
            %FLUXES The integral of the outward normal derivative over each whole body, as a column.
            %   For a conductor at the potential 1 among others at 0, that is minus a column of the capacitance matrix.
            values = zetatrap.internal.call('solution_fluxes', this.native, this.bodies, (1 + this.waves) * this.bodies);
            values = zetatrap.internal.unpack(values, this.waves);
        end

        function values = far_field(this, directions)
            %FAR_FIELD The pattern F of an exterior problem, whose field tends to F exp(i kappa r)/r in each direction.
            %   The directions may have any length but 0.
            values = this.at('solution_far_field', 'directions', directions, 1);
        end

        function delete(this)
            if ~isempty(this.native)
                delete(this.native);
            end
        end
    end

    methods (Access = private)
        function values = at(this, name, label, points, height)
            count = zetatrap.internal.count_points(label, points);
            values = zetatrap.internal.call(name, this.native, count, points, (1 + this.waves) * height * count);
            values = reshape(zetatrap.internal.unpack(values, this.waves), height, count);
        end
    end
end

classdef Solution < handle
    %SOLUTION Solves a boundary value problem for Laplace's or Helmholtz's equation.
    %   U = zetatrap.Solution(SURFACE, PROBLEM, DATA, NAME, VALUE, ...), where PROBLEM is 'exterior_dirichlet',
    %   'exterior_neumann', 'interior_dirichlet' or 'interior_neumann'. Neumann data is the derivative along the
    %   outward normal. The names are 'kappa', 'order', 'tolerance', 'compact', 'residual', 'iterations', 'parity',
    %   'memory' and 'threads'.
    %
    %   V = U.evaluate(TARGETS) is 1 x count and G = U.gradient(TARGETS) is 3 x count, for TARGETS of 3 x count.

    properties (SetAccess = private)
        iterations   % of GMRES
        residual     % relative to the data
        density_tail % the size of the density's highest modes, which limits the accuracy next to the surface
    end
    properties (Access = private)
        waves
    end
    properties (Access = private, Transient)
        native
    end

    methods
        function this = Solution(surface, problem, data, varargin)
            zetatrap.internal.check_surface(surface);
            [own, options] = zetatrap.internal.settings(struct('kappa', []), varargin);
            [kappa, this.waves] = zetatrap.internal.wavenumber(own.kappa);
            this.native = zetatrap.internal.call('solve', surface.native, zetatrap.internal.constant('problem', problem), kappa, ...
                                                 options, surface.field('the data', data, 1, this.waves), []);
            [this.iterations, this.residual, this.density_tail] = zetatrap.internal.call('solution_report', this.native, 1, 1, 1);
        end

        function values = evaluate(this, targets)
            %EVALUATE The field at points of the problem's domain.
            values = this.at('solution_evaluate', targets, 1);
        end

        function values = gradient(this, targets)
            %GRADIENT Its gradient.
            values = this.at('solution_gradient', targets, 3);
        end

        function delete(this)
            if ~isempty(this.native)
                delete(this.native);
            end
        end
    end

    methods (Access = private)
        function values = at(this, name, targets, height)
            count = zetatrap.internal.count_points('targets', targets);
            values = zetatrap.internal.call(name, this.native, count, targets, (1 + this.waves) * height * count);
            values = reshape(zetatrap.internal.unpack(values, this.waves), height, count);
        end
    end
end

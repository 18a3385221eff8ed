classdef Solver < handle
    %SOLVER A boundary value problem that is set up once, and solved for any number of data.
    %   S = zetatrap.Solver(SURFACE, PROBLEM, NAME, VALUE, ...) takes the problems and the options of zetatrap.Solution.
    %
    %   U = S.solve(DATA) is a zetatrap.Solution.
    %   U = S.solve(DATA, GUESS) starts GMRES from an earlier solution, or from none if GUESS is [].
    %
    %   The solver keeps the finest grid that any data have needed, so a result depends on the solves before it, within
    %   the tolerance.

    properties (Access = private)
        sizes % waves, the zetatrap.internal.space at_nodes, and the number of bodies
    end
    properties (Access = private, Transient)
        native
    end

    methods
        function this = Solver(surface, problem, varargin)
            zetatrap.internal.check_surface(surface);
            [own, options] = zetatrap.internal.settings(struct('kappa', []), varargin);
            [kappa, waves] = zetatrap.internal.wavenumber(own.kappa);
            this.native = zetatrap.internal.call('solver_create', surface.native, zetatrap.internal.constant('problem', problem), ...
                                                 kappa, options, []);
            at_nodes = zetatrap.internal.space(1, numel(surface.areas), surface.grid);
            this.sizes = struct('waves', waves, 'at_nodes', at_nodes, 'bodies', surface.bodies);
        end

        function solution = solve(this, data, guess)
            %SOLVE The zetatrap.Solution for these data.
            %   U = S.solve(DATA, GUESS), where GUESS solves the same kind of problem on as many bodies, with the same
            %   symmetry. Their shapes, their grids and kappa may differ.
            if nargin < 3 || (isnumeric(guess) && isempty(guess))
                start = 0;
            elseif isa(guess, 'zetatrap.Solution') && isscalar(guess)
                start = guess.native;
            else
                error('zetatrap:invalid_argument', 'the guess is %s; pass a zetatrap.Solution, or [] for none', ...
                      zetatrap.internal.describe(guess));
            end
            zetatrap.internal.read_layout('the data', data, this.sizes.at_nodes, false);
            doubles = zetatrap.internal.pack('the data', data, this.sizes.waves);
            made = zetatrap.internal.call('solver_solve', this.native, doubles, start, []);
            solution = zetatrap.Solution(made, this.sizes);
        end

        function delete(this)
            if ~isempty(this.native)
                delete(this.native);
            end
        end
    end
end

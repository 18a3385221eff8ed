classdef Surface < handle
    %SURFACE A surface sampled on grids, with its normals and areas.
    %   S = zetatrap.Surface(XYZ) is a closed surface, for XYZ of 3 x nu x nv.
    %   S = zetatrap.Surface(X, Y, Z) is the same from three arrays of nu x nv.
    %   S = zetatrap.Surface(..., 'periods', P, 'domain', D) is a torus from a 'period' (the default) or a
    %       'half_period', with u poloidal and v toroidal. A tokamak needs only one toroidal plane: XYZ of 3 x nu, or
    %       X, Y and Z of nu x 1.
    %   S = zetatrap.Surface.open(XYZ, PERIOD_U, PERIOD_V) is a patch, sheet or pipe: a direction repeats, moved
    %       by its period, or is open if that is [].
    %   S = zetatrap.Surface.from_derivatives(D, HU, HV, PERIOD_U, PERIOD_V) takes r, r_u, r_v, r_uu, ... as
    %       3 x count x nu x nv. Periods of zero, the default, close it.
    %   S = zetatrap.Surface.from_fourier(NU, NV, WOUT, DOMAIN) takes a struct with VMEC's nfp, xm, xn, rmnc, zmns
    %       and, without stellarator symmetry, rmns and zmnc. DOMAIN is 'whole', 'period' or 'half_period'.
    %       matlabVMEC's read_vmec negates xn, which gives the mirror image: after it, set WOUT.xn = -WOUT.xn.
    %   S = zetatrap.Surface.sphere(XYZ, LATITUDES) is a sphere-like body, with u the longitude and v from pole to
    %       pole. LATITUDES is 'gauss', 'midpoint', 'both_poles' or 'one_pole'.
    %   S = zetatrap.Surface.from_harmonics(NU, NV, LATITUDES, HARMONICS, COEFFICIENTS) is one from the spherical
    %       harmonics of its radius, or of x, y and z. HARMONICS is 'pyshtools' or 'shtns'.
    %   T = S.resample(NU, NV) is the same body on another grid, and T = S.join(OTHER) has the bodies of both.
    %   T = S.copies(ROTATIONS, SHIFTS) has rigid copies of S, for 3 x 3 x count and 3 x count.

    properties (SetAccess = private)
        points  % 3 x nodes
        normals % 3 x nodes
        areas   % nodes x 1
        grid    % [nu, nv], or [] for several bodies
        bodies = 1 % how many were joined or copied
    end
    properties (SetAccess = private, Hidden, Transient)
        native
    end

    methods
        function this = Surface(varargin)
            if ~iscell(varargin{1})
                varargin = zetatrap.Surface.from_points(varargin{:});
            end
            [request, this.grid] = varargin{:};
            this.native = zetatrap.internal.call(request{:}, []);
            nodes = zetatrap.internal.call('surface_size', this.native, 1);
            [points, normals, this.areas] = zetatrap.internal.call('surface_nodes', this.native, 3 * nodes, 3 * nodes, nodes);
            this.points = reshape(points, 3, []);
            this.normals = reshape(normals, 3, []);
        end

        function other = resample(this, nu, nv)
            %RESAMPLE The same closed body on a grid of NU x NV.
            extents = [zetatrap.internal.whole('nu', nu, 1), zetatrap.internal.whole('nv', nv, 1)];
            other = zetatrap.Surface({'surface_resample', this.native, nu, nv}, extents);
        end

        function both = join(this, other)
            %JOIN The bodies of two surfaces as one surface.
            zetatrap.internal.check_surface(other);
            both = zetatrap.Surface({'surface_join', this.native, other.native}, []);
            both.bodies = this.bodies + other.bodies;
        end

        function cluster = copies(this, rotations, shifts)
            %COPIES Rigid copies of whole, closed bodies, as one surface.
            %   T = S.copies(ROTATIONS, SHIFTS), for 3 x 3 x count and 3 x count, has the points
            %   ROTATIONS(:, :, k) * S.points + SHIFTS(:, k), one copy after another. With a tolerance, the copies
            %   share their own block of an operator, and the solver's preconditioner.
            if size(rotations, 1) ~= 3 || size(rotations, 2) ~= 3 || ndims(rotations) > 3
                error('zetatrap:buffer_size', 'rotations is %s; pass 3 x 3 x count', mat2str(size(rotations)));
            end
            count = size(rotations, 3);
            if ~isequal(size(shifts), [3, count])
                error('zetatrap:buffer_size', 'shifts is %s; pass 3 x %d, a column for each rotation', ...
                      mat2str(size(shifts)), count);
            end
            cluster = zetatrap.Surface({'surface_copies', this.native, count, rotations, shifts}, []);
            cluster.bodies = count * this.bodies;
            if count == 1
                cluster.grid = this.grid;
            end
        end

        function delete(this)
            if ~isempty(this.native)
                delete(this.native);
            end
        end
    end

    methods (Hidden)
        function doubles = field(this, name, values, components, waves)
            zetatrap.internal.read_layout(name, values, zetatrap.internal.space(components, numel(this.areas), this.grid), false);
            doubles = zetatrap.internal.pack(name, values, waves);
        end
    end

    methods (Static)
        function this = open(xyz, period_u, period_v)
            %OPEN A patch, sheet or pipe.
            if nargin == 1
                [period_u, period_v] = deal([]);
            end
            [nu, nv] = zetatrap.internal.grid_size(xyz);
            zetatrap.Surface.check_periods(period_u, period_v);
            this = zetatrap.Surface({'surface_create_open', nu, nv, xyz, period_u, period_v}, [nu, nv]);
        end

        function this = from_derivatives(derivatives, hu, hv, period_u, period_v)
            %FROM_DERIVATIVES A surface from the caller's derivatives.
            if nargin == 3
                [period_u, period_v] = deal(zeros(3, 1));
            end
            [rows, count, nu, nv] = size(derivatives);
            degree = (sqrt(8 * count + 1) - 3) / 2;
            if rows ~= 3 || degree ~= round(degree)
                error('zetatrap:buffer_size', 'pass the derivatives as 3 x (degree + 1)(degree + 2)/2 x nu x nv');
            end
            zetatrap.Surface.check_periods(period_u, period_v);
            this = zetatrap.Surface({'surface_create_derivatives', nu, nv, degree, derivatives, hu, hv, period_u, period_v}, [nu, nv]);
        end

        function this = from_fourier(nu, nv, wout, domain)
            %FROM_FOURIER A torus from VMEC's coefficients.
            %   S = zetatrap.Surface.from_fourier(NU, NV, WOUT, DOMAIN), where the angle of a mode is
            %   xm theta - xn phi, as in the wout file. matlabVMEC's read_vmec negates xn, which gives the mirror
            %   image: after it, set WOUT.xn = -WOUT.xn.
            nu = zetatrap.internal.whole('nu', nu, 1);
            nv = zetatrap.internal.whole('nv', nv, 1);
            names = {'xm', 'xn', 'rmnc', 'zmns', 'rmns', 'zmnc'};
            arrays = cell(size(names));
            for k = find(isfield(wout, names) | (1:6) <= 4)
                arrays{k} = wout.(names{k});
                if numel(arrays{k}) ~= numel(wout.xm)
                    error('zetatrap:buffer_size', '%s must be as long as xm; pass one flux surface', names{k});
                end
            end
            request = [{'surface_create_fourier', nu, nv, numel(wout.xm)}, arrays, {wout.nfp, zetatrap.internal.constant('domain', domain)}];
            this = zetatrap.Surface(request, [nu, nv]);
        end

        function this = sphere(xyz, latitudes)
            %SPHERE A sphere-like body from its points.
            %   S = zetatrap.Surface.sphere(XYZ, LATITUDES), for XYZ of 3 x nu x nv. The nu longitudes are even, with
            %   any origin and no repeated seam. The nv colatitudes start at either pole:
            %     'gauss'       their cosines are the nodes of the Gauss-Legendre rule
            %     'midpoint'    pi * (0.5:nv) / nv
            %     'both_poles'  pi * (0:nv - 1) / (nv - 1)
            %     'one_pole'    pi * (0:nv - 1) / nv
            %   A pole is a row of nu equal points. Without a 'tolerance', the body's operators take 1e-8.
            [nu, nv] = zetatrap.internal.grid_size(xyz);
            latitudes = zetatrap.internal.constant('latitudes', latitudes);
            this = zetatrap.Surface({'surface_create_sphere', nu, nv, xyz, latitudes}, [nu, nv]);
        end

        function this = from_harmonics(nu, nv, latitudes, harmonics, coefficients)
            %FROM_HARMONICS A sphere-like body from spherical harmonics up to a degree L.
            %   S = zetatrap.Surface.from_harmonics(NU, NV, LATITUDES, HARMONICS, COEFFICIENTS) takes those of the
            %   radius, or with a last dimension of 3 those of x, y and z. HARMONICS names their convention:
            %     'pyshtools'  real, 2 x (L + 1) x (L + 1), by cosine or sine, degree and order; a mean square of 1,
            %                  and no Condon-Shortley phase
            %     'shtns'      complex, (L + 1)(L + 2)/2 x 1, for each m from 0 on those of l = m to L; orthonormal,
            %                  with the Condon-Shortley phase
            %   The nodes are at the longitudes 2 * pi * (0:NU - 1) / NU, and go from the north pole on; see
            %   zetatrap.Surface.sphere for LATITUDES. Harmonics that the grid cannot hold get a warning.
            nu = zetatrap.internal.whole('nu', nu, 1);
            nv = zetatrap.internal.whole('nv', nv, 1);
            latitudes = zetatrap.internal.constant('latitudes', latitudes);
            [harmonics, degree, fields, doubles] = zetatrap.internal.harmonics(harmonics, coefficients);
            request = {'surface_create_harmonics', nu, nv, latitudes, harmonics, degree, fields, doubles};
            this = zetatrap.Surface(request, [nu, nv]);
        end
    end

    methods (Static, Hidden)
        function made = from_points(x, varargin)
            if nargin >= 3 && isnumeric(varargin{1})
                [y, z] = varargin{1:2};
                varargin(1:2) = [];
                if ~ismatrix(x) || ~isequal(size(x), size(y), size(z))
                    error('zetatrap:buffer_size', 'x, y and z must all be nu x nv');
                end
                [nu, nv] = size(x);
            else
                if ismatrix(x) && size(x, 1) == 3 % 3 x nu x 1, whose last dimension MATLAB drops
                    nu = size(x, 2);
                    nv = 1;
                else
                    [nu, nv] = zetatrap.internal.grid_size(x);
                end
                [x, y, z] = deal(x(1, :), x(2, :), x(3, :));
            end
            own = zetatrap.internal.settings(struct('periods', 1, 'domain', 'period'), varargin);
            domain = zetatrap.internal.constant('domain', own.domain);
            made = {{'surface_create_period', nu, nv, x, y, z, 1, nu, own.periods, domain}, [nu, nv]};
        end

        function check_periods(varargin)
            if ~all(ismember(cellfun(@numel, varargin), [0, 3]))
                error('zetatrap:buffer_size', 'a period is a vector of 3, or [] for an open edge');
            end
        end
    end
end

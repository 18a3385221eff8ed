% zetatrap: corrected trapezoidal rules for singular surface integrals.
%
% A grid is xyz(3, nu, nv). Kernels are 'slp', 'dlp', 'slpn', 'dlpn', 'slp_gradient', 'stokes_slp', 'stokes_dlp',
% 'stokes_traction', 'biot_savart', 'virtual_casing', 'curl_curl', 'elastic_slp', 'elastic_dlp' and 'elastic_traction'.
% The last three need the option 'poisson'. Fields are complex if there is a kappa, and real if not.
% Errors have the identifiers zetatrap:<status> and the library's message; a doubtful result raises the warning
% zetatrap:doubtful. Results are columns, or with the option 'shaped', true have the layout of the density.
%
% Beside your own FMM
%   quadrature        - Normals and trapezoidal weights.
%   weights_refined   - The weights of the correction, to a tolerance, on any shape.
%   weights           - The paper's weights, for gentle shapes.
%   apply_corrected   - Adds the correction to a punctured sum.
%   stencil           - The neighbours that have weights.
%
% Surfaces, operators and the solver
%   Surface           - A torus, a sphere-like body, a patch, a field period, or several bodies.
%   Operator          - A layer potential, set up once; also its correction as a sparse matrix.
%   Solution          - The solution of a boundary value problem: its field, boundary values, fluxes and far field.
%   Solver            - A boundary value problem, set up once for many data.
%   potential         - A layer potential off the surface.
%   estimate          - The likely error of the plain rule.
%
% The rest
%   epstein           - The Epstein zeta function and its derivatives.
%   set_threads       - The thread count.
%   version           - The version and the instruction set.

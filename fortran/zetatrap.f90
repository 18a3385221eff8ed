! zetatrap: corrected trapezoidal rules for singular surface integrals. Fortran 2008; MIT OR Apache-2.0.
! Written by scripts/generate.py from zetatrap.f90.in and the header; do not edit.
!
! The functions zt_* are the C interface as include/zetatrap.h describes it: every pointer is a type(c_ptr), and
! indices count from 0. The functions zetatrap_* take Fortran arrays, sections included, check their shapes,
! accept integers of any kind, and count from 1. Each returns ZT_OK or another status, and puts the text of a
! failure into its optional last argument, `message`.
!
! A grid is xyz(3, nu, nv). A field on it is f(nu*nv) or f(nu, nv), with a leading 3 for vectors. Fields are
! complex if there is a wavenumber kappa, and real if not.
module zetatrap
    use, intrinsic :: iso_c_binding
    implicit none
    private

    integer(c_int32_t), parameter, public :: ZT_OK = 0
    integer(c_int32_t), parameter, public :: ZT_ERROR_NULL_POINTER = 1
    integer(c_int32_t), parameter, public :: ZT_ERROR_INVALID_ARGUMENT = 2
    integer(c_int32_t), parameter, public :: ZT_ERROR_NOT_FINITE = 3
    integer(c_int32_t), parameter, public :: ZT_ERROR_BUFFER_SIZE = 4
    integer(c_int32_t), parameter, public :: ZT_ERROR_OVERLAP = 5
    integer(c_int32_t), parameter, public :: ZT_ERROR_GEOMETRY = 6
    integer(c_int32_t), parameter, public :: ZT_ERROR_UNSUPPORTED = 7
    integer(c_int32_t), parameter, public :: ZT_ERROR_LIMIT = 8
    integer(c_int32_t), parameter, public :: ZT_ERROR_OUT_OF_MEMORY = 9
    integer(c_int32_t), parameter, public :: ZT_ERROR_DOMAIN = 10
    integer(c_int32_t), parameter, public :: ZT_ERROR_TOLERANCE = 11
    integer(c_int32_t), parameter, public :: ZT_ERROR_NO_CONVERGENCE = 12
    integer(c_int32_t), parameter, public :: ZT_ERROR_INCOMPATIBLE_DATA = 13
    integer(c_int32_t), parameter, public :: ZT_ERROR_TARGET = 14
    integer(c_int32_t), parameter, public :: ZT_ERROR_CALLBACK = 15
    integer(c_int32_t), parameter, public :: ZT_ERROR_CANCELLED = 16
    integer(c_int32_t), parameter, public :: ZT_ERROR_INTERNAL = 17
    integer(c_int32_t), parameter, public :: ZT_KERNEL_SLP = 1
    integer(c_int32_t), parameter, public :: ZT_KERNEL_DLP = 2
    integer(c_int32_t), parameter, public :: ZT_KERNEL_SLPN = 3
    integer(c_int32_t), parameter, public :: ZT_KERNEL_DLPN = 4
    integer(c_int32_t), parameter, public :: ZT_KERNEL_SLP_GRADIENT = 5
    integer(c_int32_t), parameter, public :: ZT_KERNEL_STOKES_SLP = 6
    integer(c_int32_t), parameter, public :: ZT_KERNEL_STOKES_DLP = 7
    integer(c_int32_t), parameter, public :: ZT_KERNEL_STOKES_TRACTION = 8
    integer(c_int32_t), parameter, public :: ZT_KERNEL_BIOT_SAVART = 9
    integer(c_int32_t), parameter, public :: ZT_KERNEL_VIRTUAL_CASING = 10
    integer(c_int32_t), parameter, public :: ZT_EXTERIOR_DIRICHLET = 1
    integer(c_int32_t), parameter, public :: ZT_EXTERIOR_NEUMANN = 2
    integer(c_int32_t), parameter, public :: ZT_INTERIOR_DIRICHLET = 3
    integer(c_int32_t), parameter, public :: ZT_INTERIOR_NEUMANN = 4
    integer(c_int32_t), parameter, public :: ZT_DOMAIN_WHOLE = 1
    integer(c_int32_t), parameter, public :: ZT_DOMAIN_PERIOD = 2
    integer(c_int32_t), parameter, public :: ZT_DOMAIN_HALF_PERIOD = 3
    integer(c_int32_t), parameter, public :: ZT_PARITY_EVEN = 1
    integer(c_int32_t), parameter, public :: ZT_PARITY_ODD = 2
    integer(c_int32_t), parameter, public :: ZT_SIDE_OUTSIDE = 1
    integer(c_int32_t), parameter, public :: ZT_SIDE_INSIDE = 2

    type, public :: zetatrap_options
        type(c_ptr) :: handle = c_null_ptr
    end type

    type, public :: zetatrap_surface
        type(c_ptr) :: handle = c_null_ptr
        ! nu and nv, if it is one grid.
        integer(c_int64_t), private :: grid(2) = 0
    end type

    type, public :: zetatrap_operator
        type(c_ptr) :: handle = c_null_ptr
        ! The doubles in a value: 1 if real, 2 if complex.
        integer(c_int64_t), private :: grid(2) = 0, width = 1
    end type

    type, public :: zetatrap_solution
        type(c_ptr) :: handle = c_null_ptr
        integer(c_int64_t), private :: width = 1
    end type

    ! An array on its way to C: its address, its extents, and the doubles in a value.
    type :: field
        type(c_ptr) :: address
        integer(c_int64_t) :: extents(3), width
    end type

    integer, parameter :: dp = c_double, cp = c_double_complex, i4 = c_int32_t, i8 = c_int64_t

    public :: zt_sum_callback
    abstract interface
        function zt_sum_callback(context, terms, kernels, coefficients, kappa, count, points, normals, strengths, target_count, &
                targets, out) bind(C)
            import
            type(c_ptr), value :: context
            integer(c_int32_t), value :: terms
            type(c_ptr), value :: kernels
            type(c_ptr), value :: coefficients
            type(c_ptr), value :: kappa
            integer(c_int64_t), value :: count
            type(c_ptr), value :: points
            type(c_ptr), value :: normals
            type(c_ptr), value :: strengths
            integer(c_int64_t), value :: target_count
            type(c_ptr), value :: targets
            type(c_ptr), value :: out
            integer(c_int32_t) :: zt_sum_callback
        end function
    end interface
    public :: zt_progress_callback
    abstract interface
        function zt_progress_callback(context, iteration, residual) bind(C)
            import
            type(c_ptr), value :: context
            integer(c_int32_t), value :: iteration
            real(c_double), value :: residual
            integer(c_int32_t) :: zt_progress_callback
        end function
    end interface
    public :: zt_version
    interface
        function zt_version() bind(C)
            import
            type(c_ptr) :: zt_version
        end function
    end interface
    public :: zt_last_error
    interface
        function zt_last_error() bind(C)
            import
            type(c_ptr) :: zt_last_error
        end function
    end interface
    public :: zt_last_error_from
    interface
        function zt_last_error_from(base) bind(C)
            import
            integer(c_int32_t), value :: base
            type(c_ptr) :: zt_last_error_from
        end function
    end interface
    public :: zt_last_warning
    interface
        function zt_last_warning() bind(C)
            import
            type(c_ptr) :: zt_last_warning
        end function
    end interface
    public :: zt_cancel
    interface
        subroutine zt_cancel() bind(C)
            import
        end subroutine
    end interface
    public :: zt_progress
    interface
        function zt_progress(share) bind(C)
            import
            type(c_ptr), value :: share
            integer(c_int32_t) :: zt_progress
        end function
    end interface
    public :: zt_simd_level
    interface
        function zt_simd_level() bind(C)
            import
            type(c_ptr) :: zt_simd_level
        end function
    end interface
    public :: zt_set_threads
    interface
        function zt_set_threads(count) bind(C)
            import
            integer(c_int32_t), value :: count
            integer(c_int32_t) :: zt_set_threads
        end function
    end interface
    public :: zt_kernel_size
    interface
        function zt_kernel_size(kernel, inputs, outputs) bind(C)
            import
            integer(c_int32_t), value :: kernel
            type(c_ptr), value :: inputs
            type(c_ptr), value :: outputs
            integer(c_int32_t) :: zt_kernel_size
        end function
    end interface
    public :: zt_epstein
    interface
        function zt_epstein(s, count, forms, values) bind(C)
            import
            real(c_double), value :: s
            integer(c_int64_t), value :: count
            type(c_ptr), value :: forms
            type(c_ptr), value :: values
            integer(c_int32_t) :: zt_epstein
        end function
    end interface
    public :: zt_epstein_complex
    interface
        function zt_epstein_complex(s_re, s_im, count, forms, values) bind(C)
            import
            real(c_double), value :: s_re
            real(c_double), value :: s_im
            integer(c_int64_t), value :: count
            type(c_ptr), value :: forms
            type(c_ptr), value :: values
            integer(c_int32_t) :: zt_epstein_complex
        end function
    end interface
    public :: zt_epstein_derivatives
    interface
        function zt_epstein_derivatives(s, degree, count, forms, values) bind(C)
            import
            real(c_double), value :: s
            integer(c_int32_t), value :: degree
            integer(c_int64_t), value :: count
            type(c_ptr), value :: forms
            type(c_ptr), value :: values
            integer(c_int32_t) :: zt_epstein_derivatives
        end function
    end interface
    public :: zt_quadrature
    interface
        function zt_quadrature(nu, nv, xyz, normals, areas) bind(C)
            import
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            type(c_ptr), value :: xyz
            type(c_ptr), value :: normals
            type(c_ptr), value :: areas
            integer(c_int32_t) :: zt_quadrature
        end function
    end interface
    public :: zt_stencil
    interface
        function zt_stencil(kernel, order, size, offsets) bind(C)
            import
            integer(c_int32_t), value :: kernel
            integer(c_int32_t), value :: order
            type(c_ptr), value :: size
            type(c_ptr), value :: offsets
            integer(c_int32_t) :: zt_stencil
        end function
    end interface
    public :: zt_weights
    interface
        function zt_weights(kernel, nu, nv, xyz, order, kappa, weights, weights_len) bind(C)
            import
            integer(c_int32_t), value :: kernel
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            type(c_ptr), value :: xyz
            integer(c_int32_t), value :: order
            type(c_ptr), value :: kappa
            type(c_ptr), value :: weights
            integer(c_int64_t), value :: weights_len
            integer(c_int32_t) :: zt_weights
        end function
    end interface
    public :: zt_weights_slp
    interface
        function zt_weights_slp(nu, nv, xyz, order, kappa, weights, weights_len) bind(C)
            import
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            type(c_ptr), value :: xyz
            integer(c_int32_t), value :: order
            type(c_ptr), value :: kappa
            type(c_ptr), value :: weights
            integer(c_int64_t), value :: weights_len
            integer(c_int32_t) :: zt_weights_slp
        end function
    end interface
    public :: zt_weights_dlp
    interface
        function zt_weights_dlp(nu, nv, xyz, order, kappa, weights, weights_len) bind(C)
            import
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            type(c_ptr), value :: xyz
            integer(c_int32_t), value :: order
            type(c_ptr), value :: kappa
            type(c_ptr), value :: weights
            integer(c_int64_t), value :: weights_len
            integer(c_int32_t) :: zt_weights_dlp
        end function
    end interface
    public :: zt_weights_slpn
    interface
        function zt_weights_slpn(nu, nv, xyz, order, kappa, weights, weights_len) bind(C)
            import
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            type(c_ptr), value :: xyz
            integer(c_int32_t), value :: order
            type(c_ptr), value :: kappa
            type(c_ptr), value :: weights
            integer(c_int64_t), value :: weights_len
            integer(c_int32_t) :: zt_weights_slpn
        end function
    end interface
    public :: zt_apply_corrected
    interface
        function zt_apply_corrected(kernel, nu, nv, xyz, order, kappa, weights, weights_len, density, punctured, out) bind(C)
            import
            integer(c_int32_t), value :: kernel
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            type(c_ptr), value :: xyz
            integer(c_int32_t), value :: order
            type(c_ptr), value :: kappa
            type(c_ptr), value :: weights
            integer(c_int64_t), value :: weights_len
            type(c_ptr), value :: density
            type(c_ptr), value :: punctured
            type(c_ptr), value :: out
            integer(c_int32_t) :: zt_apply_corrected
        end function
    end interface
    public :: zt_options_create
    interface
        function zt_options_create(options) bind(C)
            import
            type(c_ptr), intent(inout) :: options
            integer(c_int32_t) :: zt_options_create
        end function
    end interface
    public :: zt_options_set_order
    interface
        function zt_options_set_order(options, order) bind(C)
            import
            type(c_ptr), value :: options
            integer(c_int32_t), value :: order
            integer(c_int32_t) :: zt_options_set_order
        end function
    end interface
    public :: zt_options_set_tolerance
    interface
        function zt_options_set_tolerance(options, tolerance) bind(C)
            import
            type(c_ptr), value :: options
            real(c_double), value :: tolerance
            integer(c_int32_t) :: zt_options_set_tolerance
        end function
    end interface
    public :: zt_options_set_threads
    interface
        function zt_options_set_threads(options, count) bind(C)
            import
            type(c_ptr), value :: options
            integer(c_int32_t), value :: count
            integer(c_int32_t) :: zt_options_set_threads
        end function
    end interface
    public :: zt_options_set_rows
    interface
        function zt_options_set_rows(options, first, count) bind(C)
            import
            type(c_ptr), value :: options
            integer(c_int64_t), value :: first
            integer(c_int64_t), value :: count
            integer(c_int32_t) :: zt_options_set_rows
        end function
    end interface
    public :: zt_options_set_target_grid
    interface
        function zt_options_set_target_grid(options, nu, nv) bind(C)
            import
            type(c_ptr), value :: options
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            integer(c_int32_t) :: zt_options_set_target_grid
        end function
    end interface
    public :: zt_options_set_parity
    interface
        function zt_options_set_parity(options, parity) bind(C)
            import
            type(c_ptr), value :: options
            integer(c_int32_t), value :: parity
            integer(c_int32_t) :: zt_options_set_parity
        end function
    end interface
    public :: zt_options_set_memory
    interface
        function zt_options_set_memory(options, bytes) bind(C)
            import
            type(c_ptr), value :: options
            integer(c_int64_t), value :: bytes
            integer(c_int32_t) :: zt_options_set_memory
        end function
    end interface
    public :: zt_options_set_residual
    interface
        function zt_options_set_residual(options, residual) bind(C)
            import
            type(c_ptr), value :: options
            real(c_double), value :: residual
            integer(c_int32_t) :: zt_options_set_residual
        end function
    end interface
    public :: zt_options_set_iterations
    interface
        function zt_options_set_iterations(options, iterations) bind(C)
            import
            type(c_ptr), value :: options
            integer(c_int32_t), value :: iterations
            integer(c_int32_t) :: zt_options_set_iterations
        end function
    end interface
    public :: zt_options_destroy
    interface
        subroutine zt_options_destroy(options) bind(C)
            import
            type(c_ptr), value :: options
        end subroutine
    end interface
    public :: zt_surface_create
    interface
        function zt_surface_create(nu, nv, xyz, surface) bind(C)
            import
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            type(c_ptr), value :: xyz
            type(c_ptr), intent(inout) :: surface
            integer(c_int32_t) :: zt_surface_create
        end function
    end interface
    public :: zt_surface_create_strided
    interface
        function zt_surface_create_strided(nu, nv, x, y, z, stride_u, stride_v, surface) bind(C)
            import
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            type(c_ptr), value :: x
            type(c_ptr), value :: y
            type(c_ptr), value :: z
            integer(c_int64_t), value :: stride_u
            integer(c_int64_t), value :: stride_v
            type(c_ptr), intent(inout) :: surface
            integer(c_int32_t) :: zt_surface_create_strided
        end function
    end interface
    public :: zt_surface_create_period
    interface
        function zt_surface_create_period(nu, nv, x, y, z, stride_u, stride_v, periods, domain, surface) bind(C)
            import
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            type(c_ptr), value :: x
            type(c_ptr), value :: y
            type(c_ptr), value :: z
            integer(c_int64_t), value :: stride_u
            integer(c_int64_t), value :: stride_v
            integer(c_int32_t), value :: periods
            integer(c_int32_t), value :: domain
            type(c_ptr), intent(inout) :: surface
            integer(c_int32_t) :: zt_surface_create_period
        end function
    end interface
    public :: zt_surface_create_open
    interface
        function zt_surface_create_open(nu, nv, xyz, period_u, period_v, surface) bind(C)
            import
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            type(c_ptr), value :: xyz
            type(c_ptr), value :: period_u
            type(c_ptr), value :: period_v
            type(c_ptr), intent(inout) :: surface
            integer(c_int32_t) :: zt_surface_create_open
        end function
    end interface
    public :: zt_surface_create_derivatives
    interface
        function zt_surface_create_derivatives(nu, nv, degree, derivatives, hu, hv, period_u, period_v, surface) bind(C)
            import
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            integer(c_int32_t), value :: degree
            type(c_ptr), value :: derivatives
            real(c_double), value :: hu
            real(c_double), value :: hv
            type(c_ptr), value :: period_u
            type(c_ptr), value :: period_v
            type(c_ptr), intent(inout) :: surface
            integer(c_int32_t) :: zt_surface_create_derivatives
        end function
    end interface
    public :: zt_surface_create_fourier
    interface
        function zt_surface_create_fourier(nu, nv, modes, xm, xn, rmnc, zmns, rmns, zmnc, periods, domain, surface) bind(C)
            import
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            integer(c_int64_t), value :: modes
            type(c_ptr), value :: xm
            type(c_ptr), value :: xn
            type(c_ptr), value :: rmnc
            type(c_ptr), value :: zmns
            type(c_ptr), value :: rmns
            type(c_ptr), value :: zmnc
            integer(c_int32_t), value :: periods
            integer(c_int32_t), value :: domain
            type(c_ptr), intent(inout) :: surface
            integer(c_int32_t) :: zt_surface_create_fourier
        end function
    end interface
    public :: zt_surface_resample
    interface
        function zt_surface_resample(original, nu, nv, surface) bind(C)
            import
            type(c_ptr), value :: original
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            type(c_ptr), intent(inout) :: surface
            integer(c_int32_t) :: zt_surface_resample
        end function
    end interface
    public :: zt_surface_join
    interface
        function zt_surface_join(first, second, surface) bind(C)
            import
            type(c_ptr), value :: first
            type(c_ptr), value :: second
            type(c_ptr), intent(inout) :: surface
            integer(c_int32_t) :: zt_surface_join
        end function
    end interface
    public :: zt_surface_size
    interface
        function zt_surface_size(surface, nodes) bind(C)
            import
            type(c_ptr), value :: surface
            type(c_ptr), value :: nodes
            integer(c_int32_t) :: zt_surface_size
        end function
    end interface
    public :: zt_surface_nodes
    interface
        function zt_surface_nodes(surface, points, normals, areas) bind(C)
            import
            type(c_ptr), value :: surface
            type(c_ptr), value :: points
            type(c_ptr), value :: normals
            type(c_ptr), value :: areas
            integer(c_int32_t) :: zt_surface_nodes
        end function
    end interface
    public :: zt_surface_destroy
    interface
        subroutine zt_surface_destroy(surface) bind(C)
            import
            type(c_ptr), value :: surface
        end subroutine
    end interface
    public :: zt_operator_create
    interface
        function zt_operator_create(surface, kernel, kappa, options, op) bind(C)
            import
            type(c_ptr), value :: surface
            integer(c_int32_t), value :: kernel
            type(c_ptr), value :: kappa
            type(c_ptr), value :: options
            type(c_ptr), intent(inout) :: op
            integer(c_int32_t) :: zt_operator_create
        end function
    end interface
    public :: zt_operator_create_combination
    interface
        function zt_operator_create_combination(surface, terms, kernels, coefficients, kappa, options, op) bind(C)
            import
            type(c_ptr), value :: surface
            integer(c_int32_t), value :: terms
            type(c_ptr), value :: kernels
            type(c_ptr), value :: coefficients
            type(c_ptr), value :: kappa
            type(c_ptr), value :: options
            type(c_ptr), intent(inout) :: op
            integer(c_int32_t) :: zt_operator_create_combination
        end function
    end interface
    public :: zt_operator_size
    interface
        function zt_operator_size(op, rows, columns, targets, nodes, sources) bind(C)
            import
            type(c_ptr), value :: op
            type(c_ptr), value :: rows
            type(c_ptr), value :: columns
            type(c_ptr), value :: targets
            type(c_ptr), value :: nodes
            type(c_ptr), value :: sources
            integer(c_int32_t) :: zt_operator_size
        end function
    end interface
    public :: zt_operator_apply
    interface
        function zt_operator_apply(op, count, densities, out) bind(C)
            import
            type(c_ptr), value :: op
            integer(c_int64_t), value :: count
            type(c_ptr), value :: densities
            type(c_ptr), value :: out
            integer(c_int32_t) :: zt_operator_apply
        end function
    end interface
    public :: zt_operator_apply_with
    interface
        function zt_operator_apply_with(op, sum, context, count, densities, out) bind(C)
            import
            type(c_ptr), value :: op
            type(c_funptr), value :: sum
            type(c_ptr), value :: context
            integer(c_int64_t), value :: count
            type(c_ptr), value :: densities
            type(c_ptr), value :: out
            integer(c_int32_t) :: zt_operator_apply_with
        end function
    end interface
    public :: zt_operator_apply_transpose
    interface
        function zt_operator_apply_transpose(op, count, values, out) bind(C)
            import
            type(c_ptr), value :: op
            integer(c_int64_t), value :: count
            type(c_ptr), value :: values
            type(c_ptr), value :: out
            integer(c_int32_t) :: zt_operator_apply_transpose
        end function
    end interface
    public :: zt_operator_apply_correction
    interface
        function zt_operator_apply_correction(op, count, densities, out) bind(C)
            import
            type(c_ptr), value :: op
            integer(c_int64_t), value :: count
            type(c_ptr), value :: densities
            type(c_ptr), value :: out
            integer(c_int32_t) :: zt_operator_apply_correction
        end function
    end interface
    public :: zt_operator_strengths
    interface
        function zt_operator_strengths(op, count, densities, strengths) bind(C)
            import
            type(c_ptr), value :: op
            integer(c_int64_t), value :: count
            type(c_ptr), value :: densities
            type(c_ptr), value :: strengths
            integer(c_int32_t) :: zt_operator_strengths
        end function
    end interface
    public :: zt_operator_sources
    interface
        function zt_operator_sources(op, points, normals, indices) bind(C)
            import
            type(c_ptr), value :: op
            type(c_ptr), value :: points
            type(c_ptr), value :: normals
            type(c_ptr), value :: indices
            integer(c_int32_t) :: zt_operator_sources
        end function
    end interface
    public :: zt_operator_destroy
    interface
        subroutine zt_operator_destroy(op) bind(C)
            import
            type(c_ptr), value :: op
        end subroutine
    end interface
    public :: zt_potential
    interface
        function zt_potential(surface, kernel, kappa, options, density, side, count, targets, normals, values) bind(C)
            import
            type(c_ptr), value :: surface
            integer(c_int32_t), value :: kernel
            type(c_ptr), value :: kappa
            type(c_ptr), value :: options
            type(c_ptr), value :: density
            integer(c_int32_t), value :: side
            integer(c_int64_t), value :: count
            type(c_ptr), value :: targets
            type(c_ptr), value :: normals
            type(c_ptr), value :: values
            integer(c_int32_t) :: zt_potential
        end function
    end interface
    public :: zt_estimate
    interface
        function zt_estimate(surface, kernel, kappa, options, density, errors, best_order, surface_tail, density_tail) bind(C)
            import
            type(c_ptr), value :: surface
            integer(c_int32_t), value :: kernel
            type(c_ptr), value :: kappa
            type(c_ptr), value :: options
            type(c_ptr), value :: density
            type(c_ptr), value :: errors
            type(c_ptr), value :: best_order
            type(c_ptr), value :: surface_tail
            type(c_ptr), value :: density_tail
            integer(c_int32_t) :: zt_estimate
        end function
    end interface
    public :: zt_operator_csr_size
    interface
        function zt_operator_csr_size(op, entries) bind(C)
            import
            type(c_ptr), value :: op
            type(c_ptr), value :: entries
            integer(c_int32_t) :: zt_operator_csr_size
        end function
    end interface
    public :: zt_operator_csr32
    interface
        function zt_operator_csr32(op, base, entries, starts, columns, values) bind(C)
            import
            type(c_ptr), value :: op
            integer(c_int32_t), value :: base
            integer(c_int64_t), value :: entries
            type(c_ptr), value :: starts
            type(c_ptr), value :: columns
            type(c_ptr), value :: values
            integer(c_int32_t) :: zt_operator_csr32
        end function
    end interface
    public :: zt_operator_csr64
    interface
        function zt_operator_csr64(op, base, entries, starts, columns, values) bind(C)
            import
            type(c_ptr), value :: op
            integer(c_int32_t), value :: base
            integer(c_int64_t), value :: entries
            type(c_ptr), value :: starts
            type(c_ptr), value :: columns
            type(c_ptr), value :: values
            integer(c_int32_t) :: zt_operator_csr64
        end function
    end interface
    public :: zt_operator_entries
    interface
        function zt_operator_entries(op, base, row_count, rows, column_count, columns, block) bind(C)
            import
            type(c_ptr), value :: op
            integer(c_int32_t), value :: base
            integer(c_int64_t), value :: row_count
            type(c_ptr), value :: rows
            integer(c_int64_t), value :: column_count
            type(c_ptr), value :: columns
            type(c_ptr), value :: block
            integer(c_int32_t) :: zt_operator_entries
        end function
    end interface
    public :: zt_solve
    interface
        function zt_solve(surface, problem, kappa, options, data, solution) bind(C)
            import
            type(c_ptr), value :: surface
            integer(c_int32_t), value :: problem
            type(c_ptr), value :: kappa
            type(c_ptr), value :: options
            type(c_ptr), value :: data
            type(c_ptr), intent(inout) :: solution
            integer(c_int32_t) :: zt_solve
        end function
    end interface
    public :: zt_solve_with
    interface
        function zt_solve_with(surface, problem, kappa, options, data, sum, progress, context, solution) bind(C)
            import
            type(c_ptr), value :: surface
            integer(c_int32_t), value :: problem
            type(c_ptr), value :: kappa
            type(c_ptr), value :: options
            type(c_ptr), value :: data
            type(c_funptr), value :: sum
            type(c_funptr), value :: progress
            type(c_ptr), value :: context
            type(c_ptr), intent(inout) :: solution
            integer(c_int32_t) :: zt_solve_with
        end function
    end interface
    public :: zt_solution_evaluate
    interface
        function zt_solution_evaluate(solution, count, targets, values) bind(C)
            import
            type(c_ptr), value :: solution
            integer(c_int64_t), value :: count
            type(c_ptr), value :: targets
            type(c_ptr), value :: values
            integer(c_int32_t) :: zt_solution_evaluate
        end function
    end interface
    public :: zt_solution_gradient
    interface
        function zt_solution_gradient(solution, count, targets, gradients) bind(C)
            import
            type(c_ptr), value :: solution
            integer(c_int64_t), value :: count
            type(c_ptr), value :: targets
            type(c_ptr), value :: gradients
            integer(c_int32_t) :: zt_solution_gradient
        end function
    end interface
    public :: zt_solution_report
    interface
        function zt_solution_report(solution, iterations, residual, density_tail) bind(C)
            import
            type(c_ptr), value :: solution
            type(c_ptr), value :: iterations
            type(c_ptr), value :: residual
            type(c_ptr), value :: density_tail
            integer(c_int32_t) :: zt_solution_report
        end function
    end interface
    public :: zt_solution_destroy
    interface
        subroutine zt_solution_destroy(solution) bind(C)
            import
            type(c_ptr), value :: solution
        end subroutine
    end interface

    public :: zetatrap_version
    public :: zetatrap_last_error
    public :: zetatrap_simd_level
    public :: zetatrap_set_threads
    public :: zetatrap_epstein_derivatives
    public :: zetatrap_quadrature
    public :: zetatrap_stencil
    public :: zetatrap_options_set
    public :: zetatrap_surface_create_open
    public :: zetatrap_surface_create_derivatives
    public :: zetatrap_surface_create_fourier
    public :: zetatrap_surface_resample
    public :: zetatrap_surface_join
    public :: zetatrap_surface_nodes
    public :: zetatrap_operator_sources
    public :: zetatrap_solution_report
    public :: zetatrap_epstein
    interface zetatrap_epstein
        module procedure epstein__real, epstein__complex
    end interface
    public :: zetatrap_weights
    interface zetatrap_weights
        module procedure weights__real, weights__complex
    end interface
    public :: zetatrap_apply_corrected
    interface zetatrap_apply_corrected
        module procedure apply_corrected__real11, apply_corrected__real22, apply_corrected__real33, apply_corrected__real12, &
                apply_corrected__real23, apply_corrected__real32, apply_corrected__complex11, apply_corrected__complex22, &
                        apply_corrected__complex33, apply_corrected__complex12, apply_corrected__complex23, &
                                apply_corrected__complex32
    end interface
    public :: zetatrap_surface_create
    interface zetatrap_surface_create
        module procedure surface_create__points, surface_create__blocks
    end interface
    public :: zetatrap_operator_create
    interface zetatrap_operator_create
        module procedure operator_create__kernel, operator_create__real, operator_create__complex
    end interface
    public :: zetatrap_operator_apply
    interface zetatrap_operator_apply
        module procedure operator_apply__real11, operator_apply__real22, operator_apply__real33, operator_apply__real12, &
                operator_apply__real23, operator_apply__real32, operator_apply__complex11, operator_apply__complex22, &
                        operator_apply__complex33, operator_apply__complex12, operator_apply__complex23, operator_apply__complex32
    end interface
    public :: zetatrap_operator_apply_correction
    interface zetatrap_operator_apply_correction
        module procedure operator_apply_correction__real11, operator_apply_correction__real22, &
                operator_apply_correction__real33, operator_apply_correction__real12, operator_apply_correction__real23, &
                        operator_apply_correction__real32, operator_apply_correction__complex11, &
                                operator_apply_correction__complex22, operator_apply_correction__complex33, &
                                        operator_apply_correction__complex12, operator_apply_correction__complex23, &
                                                operator_apply_correction__complex32
    end interface
    public :: zetatrap_operator_apply_transpose
    interface zetatrap_operator_apply_transpose
        module procedure operator_apply_transpose__real11, operator_apply_transpose__real22, operator_apply_transpose__real33, &
                operator_apply_transpose__real12, operator_apply_transpose__real23, operator_apply_transpose__real32, &
                        operator_apply_transpose__complex11, operator_apply_transpose__complex22, &
                                operator_apply_transpose__complex33, operator_apply_transpose__complex12, &
                                        operator_apply_transpose__complex23, operator_apply_transpose__complex32
    end interface
    public :: zetatrap_operator_strengths
    interface zetatrap_operator_strengths
        module procedure operator_strengths__real1, operator_strengths__real2, operator_strengths__real3, &
                operator_strengths__complex1, operator_strengths__complex2, operator_strengths__complex3
    end interface
    public :: zetatrap_operator_csr
    interface zetatrap_operator_csr
        module procedure operator_csr__real32, operator_csr__real64, operator_csr__complex32, operator_csr__complex64
    end interface
    public :: zetatrap_operator_entries
    interface zetatrap_operator_entries
        module procedure operator_entries__real32, operator_entries__real64, operator_entries__complex32, &
                operator_entries__complex64
    end interface
    public :: zetatrap_potential
    interface zetatrap_potential
        module procedure potential__real1, potential__real2, potential__real3, potential__complex1, potential__complex2, &
                potential__complex3
    end interface
    public :: zetatrap_estimate
    interface zetatrap_estimate
        module procedure estimate__real1, estimate__real2, estimate__real3, estimate__complex1, estimate__complex2, &
                estimate__complex3
    end interface
    public :: zetatrap_solve
    interface zetatrap_solve
        module procedure solve__real1, solve__real2, solve__real3, solve__complex1, solve__complex2, solve__complex3
    end interface
    public :: zetatrap_solution_evaluate
    interface zetatrap_solution_evaluate
        module procedure solution_evaluate__real, solution_evaluate__complex
    end interface
    public :: zetatrap_solution_gradient
    interface zetatrap_solution_gradient
        module procedure solution_gradient__real, solution_gradient__complex
    end interface
    public :: zetatrap_destroy
    interface zetatrap_destroy
        module procedure destroy__options, destroy__surface, destroy__operator, destroy__solution
    end interface

contains

    ! The version, as "major.minor.patch".
    function zetatrap_version() result(text)
        character(len=:), allocatable :: text
        text = from_c(zt_version())
    end function

    ! The message of this thread's last failed call into the C library.
    function zetatrap_last_error() result(text)
        character(len=:), allocatable :: text
        text = from_c(zt_last_error())
    end function

    ! The instruction set in use.
    function zetatrap_simd_level() result(text)
        character(len=:), allocatable :: text
        text = from_c(zt_simd_level())
    end function

    ! The thread count of calls whose options set none; 0 for automatic.
    integer(i4) function zetatrap_set_threads(count, message) result(status)
        class(*), intent(in) :: count
        character(len=*), intent(inout), optional :: message
        status = told(zt_set_threads(int4(count)), message)
    end function

    ! The Epstein zeta function of each of forms(3, count), which are (E, F, G).
    integer(i4) function epstein__real(s, forms, values, message) result(status)
        real(dp), intent(in) :: s
        real(dp), intent(in), contiguous, target :: forms(:, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        if (misshapen('forms', shape(forms, i8), [3_i8, size(values, kind=i8)], status, message)) return
        status = told(zt_epstein(s, size(values, kind=i8), at_real(forms), at_real(values)), message)
    end function

    integer(i4) function epstein__complex(s, forms, values, message) result(status)
        complex(cp), intent(in) :: s
        real(dp), intent(in), contiguous, target :: forms(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        if (misshapen('forms', shape(forms, i8), [3_i8, size(values, kind=i8)], status, message)) return
        status = told(zt_epstein_complex(real(s), aimag(s), size(values, kind=i8), at_real(forms), at_complex(values)), message)
    end function

    ! The derivatives of a degree, as values(2 degree + 1, count).
    integer(i4) function zetatrap_epstein_derivatives(s, degree, forms, values, message) result(status)
        real(dp), intent(in) :: s
        class(*), intent(in) :: degree
        real(dp), intent(in), contiguous, target :: forms(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        if (misshapen('forms', shape(forms, i8), [3_i8, size(forms, 2, i8)], status, message)) return
        if (misshapen('values', shape(values, i8), [2_i8 * int4(degree) + 1, size(forms, 2, i8)], status, message)) return
        status = told(zt_epstein_derivatives(s, int4(degree), size(forms, 2, i8), at_real(forms), at_real(values)), message)
    end function

    ! The outward unit normals(3, nu, nv) and the trapezoidal weights areas(nu, nv).
    integer(i4) function zetatrap_quadrature(xyz, normals, areas, message) result(status)
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        real(dp), intent(inout), contiguous, target :: normals(:, :, :), areas(:, :)
        character(len=*), intent(inout), optional :: message
        if (not_a_grid(shape(xyz, i8), status, message)) return
        if (misshapen('normals', shape(normals, i8), shape(xyz, i8), status, message)) return
        if (misshapen('areas', shape(areas, i8), [size(xyz, 2, i8), size(xyz, 3, i8)], status, message)) return
        status = told(zt_quadrature(size(xyz, 2, i8), size(xyz, 3, i8), at_real(xyz), at_real(normals), at_real(areas)), message)
    end function

    ! The stencil, as offsets(2, size) of (du, dv).
    integer(i4) function zetatrap_stencil(kernel, order, offsets, message) result(status)
        class(*), intent(in) :: kernel, order
        integer(i4), allocatable, intent(inout), target :: offsets(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i4), target :: points
        status = told(zt_stencil(int4(kernel), int4(order), c_loc(points), c_null_ptr), message)
        if (status /= ZT_OK) return
        if (allocated(offsets)) deallocate (offsets)
        allocate (offsets(2, points))
        status = zt_stencil(int4(kernel), int4(order), c_loc(points), c_loc(offsets))
    end function

    ! Allocates and computes the correction's weights(:, nu, nv).
    integer(i4) function weights__real(kernel, xyz, order, weights, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        real(dp), allocatable, intent(inout) :: weights(:, :, :)
        character(len=*), intent(inout), optional :: message
        real(dp), allocatable, target :: fresh(:, :, :)
        integer(i8) :: sizes(3)
        integer :: failed
        if (not_a_grid(shape(xyz, i8), status, message)) return
        if (no_rule(kernel, order, sizes, status, message)) return
        allocate (fresh(product(sizes), size(xyz, 2), size(xyz, 3)), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the weights; use a smaller grid', status, message)) return
        status = told(zt_weights(int4(kernel), size(xyz, 2, i8), size(xyz, 3, i8), at_real(xyz), int4(order), c_null_ptr, &
                                 at_real(fresh), 1 * size(fresh, kind=i8)), message)
        if (status == ZT_OK) call move_alloc(fresh, weights)
    end function

    ! Allocates and computes the correction's weights(:, nu, nv).
    integer(i4) function weights__complex(kernel, xyz, order, kappa, weights, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        complex(cp), intent(in), target :: kappa
        complex(cp), allocatable, intent(inout) :: weights(:, :, :)
        character(len=*), intent(inout), optional :: message
        complex(cp), allocatable, target :: fresh(:, :, :)
        integer(i8) :: sizes(3)
        integer :: failed
        if (not_a_grid(shape(xyz, i8), status, message)) return
        if (no_rule(kernel, order, sizes, status, message)) return
        allocate (fresh(product(sizes), size(xyz, 2), size(xyz, 3)), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the weights; use a smaller grid', status, message)) return
        status = told(zt_weights(int4(kernel), size(xyz, 2, i8), size(xyz, 3, i8), at_real(xyz), int4(order), at_kappa(kappa), &
                                 at_complex(fresh), 2 * size(fresh, kind=i8)), message)
        if (status == ZT_OK) call move_alloc(fresh, weights)
    end function

    ! Adds the correction to `values`, which hold an FMM's punctured sum; given `xyz`, sums directly instead.
    integer(i4) function apply_corrected__real11(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:)
        real(dp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, c_null_ptr, view(at_real(weights), shape(weights, i8), 1_i8), &
                           view(at_real(density), shape(density, i8), 1_i8), view(at_real(values), shape(values, i8), 1_i8), &
                                   xyz, message)
    end function

    ! Adds the correction to `values`, which hold an FMM's punctured sum; given `xyz`, sums directly instead.
    integer(i4) function apply_corrected__real22(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, c_null_ptr, view(at_real(weights), shape(weights, i8), 1_i8), &
                           view(at_real(density), shape(density, i8), 1_i8), view(at_real(values), shape(values, i8), 1_i8), &
                                   xyz, message)
    end function

    ! Adds the correction to `values`, which hold an FMM's punctured sum; given `xyz`, sums directly instead.
    integer(i4) function apply_corrected__real33(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, c_null_ptr, view(at_real(weights), shape(weights, i8), 1_i8), &
                           view(at_real(density), shape(density, i8), 1_i8), view(at_real(values), shape(values, i8), 1_i8), &
                                   xyz, message)
    end function

    ! Adds the correction to `values`, which hold an FMM's punctured sum; given `xyz`, sums directly instead.
    integer(i4) function apply_corrected__real12(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, c_null_ptr, view(at_real(weights), shape(weights, i8), 1_i8), &
                           view(at_real(density), shape(density, i8), 1_i8), view(at_real(values), shape(values, i8), 1_i8), &
                                   xyz, message)
    end function

    ! Adds the correction to `values`, which hold an FMM's punctured sum; given `xyz`, sums directly instead.
    integer(i4) function apply_corrected__real23(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, c_null_ptr, view(at_real(weights), shape(weights, i8), 1_i8), &
                           view(at_real(density), shape(density, i8), 1_i8), view(at_real(values), shape(values, i8), 1_i8), &
                                   xyz, message)
    end function

    ! Adds the correction to `values`, which hold an FMM's punctured sum; given `xyz`, sums directly instead.
    integer(i4) function apply_corrected__real32(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, c_null_ptr, view(at_real(weights), shape(weights, i8), 1_i8), &
                           view(at_real(density), shape(density, i8), 1_i8), view(at_real(values), shape(values, i8), 1_i8), &
                                   xyz, message)
    end function

    ! Adds the correction to `values`, which hold an FMM's punctured sum; given `xyz`, sums directly instead.
    integer(i4) function apply_corrected__complex11(kernel, order, kappa, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:)
        complex(cp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, at_kappa(kappa), view(at_complex(weights), shape(weights, i8), 2_i8), &
                           view(at_complex(density), shape(density, i8), 2_i8), view(at_complex(values), shape(values, i8), &
                                   2_i8), xyz, message)
    end function

    ! Adds the correction to `values`, which hold an FMM's punctured sum; given `xyz`, sums directly instead.
    integer(i4) function apply_corrected__complex22(kernel, order, kappa, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, at_kappa(kappa), view(at_complex(weights), shape(weights, i8), 2_i8), &
                           view(at_complex(density), shape(density, i8), 2_i8), view(at_complex(values), shape(values, i8), &
                                   2_i8), xyz, message)
    end function

    ! Adds the correction to `values`, which hold an FMM's punctured sum; given `xyz`, sums directly instead.
    integer(i4) function apply_corrected__complex33(kernel, order, kappa, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, at_kappa(kappa), view(at_complex(weights), shape(weights, i8), 2_i8), &
                           view(at_complex(density), shape(density, i8), 2_i8), view(at_complex(values), shape(values, i8), &
                                   2_i8), xyz, message)
    end function

    ! Adds the correction to `values`, which hold an FMM's punctured sum; given `xyz`, sums directly instead.
    integer(i4) function apply_corrected__complex12(kernel, order, kappa, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, at_kappa(kappa), view(at_complex(weights), shape(weights, i8), 2_i8), &
                           view(at_complex(density), shape(density, i8), 2_i8), view(at_complex(values), shape(values, i8), &
                                   2_i8), xyz, message)
    end function

    ! Adds the correction to `values`, which hold an FMM's punctured sum; given `xyz`, sums directly instead.
    integer(i4) function apply_corrected__complex23(kernel, order, kappa, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, at_kappa(kappa), view(at_complex(weights), shape(weights, i8), 2_i8), &
                           view(at_complex(density), shape(density, i8), 2_i8), view(at_complex(values), shape(values, i8), &
                                   2_i8), xyz, message)
    end function

    ! Adds the correction to `values`, which hold an FMM's punctured sum; given `xyz`, sums directly instead.
    integer(i4) function apply_corrected__complex32(kernel, order, kappa, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, at_kappa(kappa), view(at_complex(weights), shape(weights, i8), 2_i8), &
                           view(at_complex(density), shape(density, i8), 2_i8), view(at_complex(values), shape(values, i8), &
                                   2_i8), xyz, message)
    end function

    integer(i4) function corrected(kernel, order, kappa, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        type(c_ptr), intent(in) :: kappa
        type(field), intent(in) :: weights, density, values
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        integer(i8) :: sizes(3), grid(2)
        type(c_ptr) :: points, punctured
        grid = weights%extents(2:3)
        points = c_null_ptr
        punctured = values%address
        if (no_rule(kernel, order, sizes, status, message)) return
        if (misshapen('weights', weights%extents, [product(sizes), grid], status, message)) return
        if (misfit('density', density, sizes(1), product(grid), grid, density%width, status, message)) return
        if (misfit('values', values, sizes(2), product(grid), grid, density%width, status, message)) return
        if (present(xyz)) then
            if (misshapen('xyz', shape(xyz, i8), [3_i8, grid], status, message)) return
            points = at_real(xyz)
            punctured = c_null_ptr
        end if
        status = told(zt_apply_corrected(int4(kernel), grid(1), grid(2), points, int4(order), kappa, weights%address, &
                                         weights%width * product(weights%extents), density%address, punctured, &
                                         values%address), message)
    end function

    ! Makes the options if they do not exist, and sets those that are given.
    integer(i4) function zetatrap_options_set(options, order, tolerance, threads, first_row, last_row, target_nu, target_nv, &
                                              parity, memory, residual, iterations, message) result(status)
        type(zetatrap_options), intent(inout) :: options
        class(*), intent(in), optional :: order, threads, first_row, last_row, target_nu, target_nv, parity, memory, iterations
        real(dp), intent(in), optional :: tolerance, residual
        character(len=*), intent(inout), optional :: message
        if (refused((present(first_row) .neqv. present(last_row)) .or. (present(target_nu) .neqv. present(target_nv)), &
                    ZT_ERROR_INVALID_ARGUMENT, 'give first_row with last_row, and target_nu with target_nv', status, &
                            message)) return
        if (.not. c_associated(options%handle)) status = zt_options_create(options%handle)
        associate (handle => options%handle)
            if (status == ZT_OK .and. present(order)) status = zt_options_set_order(handle, int4(order))
            if (status == ZT_OK .and. present(tolerance)) status = zt_options_set_tolerance(handle, tolerance)
            if (status == ZT_OK .and. present(threads)) status = zt_options_set_threads(handle, int4(threads))
            if (status == ZT_OK .and. present(first_row)) &
                status = zt_options_set_rows(handle, long(first_row) - 1, long(last_row) - long(first_row) + 1)
            if (status == ZT_OK .and. present(target_nu)) &
                status = zt_options_set_target_grid(handle, long(target_nu), long(target_nv))
            if (status == ZT_OK .and. present(parity)) status = zt_options_set_parity(handle, int4(parity))
            if (status == ZT_OK .and. present(memory)) status = zt_options_set_memory(handle, long(memory))
            if (status == ZT_OK .and. present(residual)) status = zt_options_set_residual(handle, residual)
            if (status == ZT_OK .and. present(iterations)) status = zt_options_set_iterations(handle, int4(iterations))
        end associate
        status = told(status, message)
    end function

    ! A closed surface from xyz(3, nu, nv) or from x, y and z(nu, nv). With `periods` and `domain`, it is that
    ! part of a torus, with u poloidal and v toroidal.
    integer(i4) function surface_create__points(xyz, surface, periods, domain, message) result(status)
        real(dp), intent(in) :: xyz(:, :, :)
        type(zetatrap_surface), intent(inout) :: surface
        class(*), intent(in), optional :: periods, domain
        character(len=*), intent(inout), optional :: message
        if (not_a_grid(shape(xyz, i8), status, message)) return
        status = surface_create__blocks(xyz(1, :, :), xyz(2, :, :), xyz(3, :, :), surface, periods, domain, message)
    end function

    integer(i4) function surface_create__blocks(x, y, z, surface, periods, domain, message) result(status)
        real(dp), intent(in), contiguous, target :: x(:, :), y(:, :), z(:, :)
        type(zetatrap_surface), intent(inout) :: surface
        class(*), intent(in), optional :: periods, domain
        character(len=*), intent(inout), optional :: message
        integer(i4) :: part(2)
        if (misshapen('y', shape(y, i8), shape(x, i8), status, message)) return
        if (misshapen('z', shape(z, i8), shape(x, i8), status, message)) return
        part = [1_i4, ZT_DOMAIN_WHOLE]
        if (present(periods)) part = [int4(periods), ZT_DOMAIN_PERIOD]
        if (present(domain)) part(2) = int4(domain)
        status = told(zt_surface_create_period(size(x, 1, i8), size(x, 2, i8), at_real(x), at_real(y), at_real(z), 1_i8, &
                                               size(x, 1, i8), part(1), part(2), surface%handle), message)
        if (status == ZT_OK) surface%grid = shape(x, i8)
    end function

    ! A patch, sheet or pipe. A direction repeats, moved by its period, or is open if it has none.
    integer(i4) function zetatrap_surface_create_open(xyz, surface, period_u, period_v, message) result(status)
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        type(zetatrap_surface), intent(inout) :: surface
        real(dp), intent(in), target, optional :: period_u(3), period_v(3)
        character(len=*), intent(inout), optional :: message
        if (not_a_grid(shape(xyz, i8), status, message)) return
        status = told(zt_surface_create_open(size(xyz, 2, i8), size(xyz, 3, i8), at_real(xyz), at_real(period_u), &
                                             at_real(period_v), surface%handle), message)
        if (status == ZT_OK) surface%grid = [size(xyz, 2, i8), size(xyz, 3, i8)]
    end function

    ! A surface from derivatives(3, (degree + 1)(degree + 2)/2, nu, nv). Periods of zero close it.
    integer(i4) function zetatrap_surface_create_derivatives(degree, derivatives, hu, hv, surface, period_u, period_v, &
                                                             message) result(status)
        class(*), intent(in) :: degree
        real(dp), intent(in), contiguous, target :: derivatives(:, :, :, :)
        real(dp), intent(in) :: hu, hv
        type(zetatrap_surface), intent(inout) :: surface
        real(dp), intent(in), target, optional :: period_u(3), period_v(3)
        character(len=*), intent(inout), optional :: message
        integer(i8) :: grid(2), vectors
        grid = [size(derivatives, 3, i8), size(derivatives, 4, i8)]
        vectors = (int4(degree) + 1_i8) * (int4(degree) + 2_i8) / 2
        if (misshapen('derivatives', shape(derivatives, i8), [3_i8, vectors, grid], status, message)) return
        status = told(zt_surface_create_derivatives(grid(1), grid(2), int4(degree), at_real(derivatives), hu, hv, &
                                                    at_real(period_u), at_real(period_v), surface%handle), message)
        if (status == ZT_OK) surface%grid = grid
    end function

    ! A torus from the arrays of VMEC's output, in which xn includes the periods.
    integer(i4) function zetatrap_surface_create_fourier(nu, nv, xm, xn, rmnc, zmns, periods, domain, surface, rmns, zmnc, &
                                                         message) result(status)
        class(*), intent(in) :: nu, nv, periods, domain
        real(dp), intent(in), contiguous, target :: xm(:), xn(:), rmnc(:), zmns(:)
        type(zetatrap_surface), intent(inout) :: surface
        real(dp), intent(in), contiguous, target, optional :: rmns(:), zmnc(:)
        character(len=*), intent(inout), optional :: message
        logical :: same
        same = all([size(xn), size(rmnc), size(zmns)] == size(xm))
        if (present(rmns)) same = same .and. size(rmns) == size(xm)
        if (present(zmnc)) same = same .and. size(zmnc) == size(xm)
        if (refused(.not. same, ZT_ERROR_BUFFER_SIZE, 'the coefficients and xn must be as long as xm', status, message)) return
        status = told(zt_surface_create_fourier(long(nu), long(nv), size(xm, kind=i8), at_real(xm), at_real(xn), at_real(rmnc), &
                                                at_real(zmns), at_real(rmns), at_real(zmnc), int4(periods), int4(domain), &
                                                surface%handle), message)
        if (status == ZT_OK) surface%grid = [long(nu), long(nv)]
    end function

    ! The same closed body on another grid.
    integer(i4) function zetatrap_surface_resample(original, nu, nv, surface, message) result(status)
        type(zetatrap_surface), intent(in) :: original
        class(*), intent(in) :: nu, nv
        type(zetatrap_surface), intent(inout) :: surface
        character(len=*), intent(inout), optional :: message
        status = told(zt_surface_resample(original%handle, long(nu), long(nv), surface%handle), message)
        if (status == ZT_OK) surface%grid = [long(nu), long(nv)]
    end function

    ! The bodies of two surfaces as one surface.
    integer(i4) function zetatrap_surface_join(first, second, surface, message) result(status)
        type(zetatrap_surface), intent(in) :: first, second
        type(zetatrap_surface), intent(inout) :: surface
        character(len=*), intent(inout), optional :: message
        status = told(zt_surface_join(first%handle, second%handle, surface%handle), message)
        if (status == ZT_OK) surface%grid = 0
    end function

    ! Allocates points(3, nodes), normals(3, nodes) and areas(nodes).
    integer(i4) function zetatrap_surface_nodes(surface, points, normals, areas, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        real(dp), allocatable, intent(out), target :: points(:, :), normals(:, :), areas(:)
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: nodes
        integer :: failed
        status = told(zt_surface_size(surface%handle, c_loc(nodes)), message)
        if (status /= ZT_OK) return
        allocate (points(3, nodes), normals(3, nodes), areas(nodes), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the nodes; use a smaller grid', status, message)) return
        status = told(zt_surface_nodes(surface%handle, at_real(points), at_real(normals), at_real(areas)), message)
    end function

    ! The operator of a kernel, or of the sum of `kernels` times `coefficients`.
    integer(i4) function operator_create__kernel(surface, kernel, op, kappa, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        type(zetatrap_operator), intent(inout) :: op
        complex(cp), intent(in), target, optional :: kappa
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = told(zt_operator_create(surface%handle, int4(kernel), at_kappa(kappa), chosen(options), op%handle), message)
        if (status == ZT_OK) op = zetatrap_operator(op%handle, surface%grid, merge(2_i8, 1_i8, present(kappa)))
    end function

    integer(i4) function operator_create__real(surface, kernels, coefficients, op, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        integer(i4), intent(in) :: kernels(:)
        real(dp), intent(in), contiguous, target :: coefficients(:)
        type(zetatrap_operator), intent(inout) :: op
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4), target :: listed(size(kernels) + 1)
        if (misshapen('coefficients', shape(coefficients, i8), shape(kernels, i8), status, message)) return
        listed = [kernels, 0_i4]
        status = told(zt_operator_create_combination(surface%handle, size(kernels, kind=i4), c_loc(listed), &
                                                     at_real(coefficients), c_null_ptr, chosen(options), op%handle), message)
        if (status == ZT_OK) op = zetatrap_operator(op%handle, surface%grid, 1_i8)
    end function

    integer(i4) function operator_create__complex(surface, kernels, coefficients, op, kappa, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        integer(i4), intent(in) :: kernels(:)
        complex(cp), intent(in), contiguous, target :: coefficients(:)
        type(zetatrap_operator), intent(inout) :: op
        complex(cp), intent(in), target :: kappa
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4), target :: listed(size(kernels) + 1)
        if (misshapen('coefficients', shape(coefficients, i8), shape(kernels, i8), status, message)) return
        listed = [kernels, 0_i4]
        status = told(zt_operator_create_combination(surface%handle, size(kernels, kind=i4), c_loc(listed), &
                                                     at_complex(coefficients), at_kappa(kappa), chosen(options), op%handle), &
                                                             message)
        if (status == ZT_OK) op = zetatrap_operator(op%handle, surface%grid, 2_i8)
    end function

    ! The operator times one density or several. `sum` is the c_funloc of a zt_sum_callback.
    integer(i4) function operator_apply__real11(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:)
        real(dp), intent(inout), contiguous, target :: values(:)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view(at_real(densities), shape(densities, i8), 1_i8), &
                         view(at_real(values), shape(values, i8), 1_i8), message, sum, context)
    end function

    ! The correction alone.
    integer(i4) function operator_apply_correction__real11(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:)
        real(dp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view(at_real(densities), shape(densities, i8), 1_i8), view(at_real(values), shape(values, &
                i8), 1_i8), message)
    end function

    ! The transpose, not conjugated.
    integer(i4) function operator_apply_transpose__real11(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:)
        real(dp), intent(inout), contiguous, target :: densities(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view(at_real(values), shape(values, i8), 1_i8), view(at_real(densities), shape(densities, &
                i8), 1_i8), message)
    end function

    ! The operator times one density or several. `sum` is the c_funloc of a zt_sum_callback.
    integer(i4) function operator_apply__real22(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view(at_real(densities), shape(densities, i8), 1_i8), &
                         view(at_real(values), shape(values, i8), 1_i8), message, sum, context)
    end function

    ! The correction alone.
    integer(i4) function operator_apply_correction__real22(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view(at_real(densities), shape(densities, i8), 1_i8), view(at_real(values), shape(values, &
                i8), 1_i8), message)
    end function

    ! The transpose, not conjugated.
    integer(i4) function operator_apply_transpose__real22(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:, :)
        real(dp), intent(inout), contiguous, target :: densities(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view(at_real(values), shape(values, i8), 1_i8), view(at_real(densities), shape(densities, &
                i8), 1_i8), message)
    end function

    ! The operator times one density or several. `sum` is the c_funloc of a zt_sum_callback.
    integer(i4) function operator_apply__real33(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view(at_real(densities), shape(densities, i8), 1_i8), &
                         view(at_real(values), shape(values, i8), 1_i8), message, sum, context)
    end function

    ! The correction alone.
    integer(i4) function operator_apply_correction__real33(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view(at_real(densities), shape(densities, i8), 1_i8), view(at_real(values), shape(values, &
                i8), 1_i8), message)
    end function

    ! The transpose, not conjugated.
    integer(i4) function operator_apply_transpose__real33(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:, :, :)
        real(dp), intent(inout), contiguous, target :: densities(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view(at_real(values), shape(values, i8), 1_i8), view(at_real(densities), shape(densities, &
                i8), 1_i8), message)
    end function

    ! The operator times one density or several. `sum` is the c_funloc of a zt_sum_callback.
    integer(i4) function operator_apply__real12(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view(at_real(densities), shape(densities, i8), 1_i8), &
                         view(at_real(values), shape(values, i8), 1_i8), message, sum, context)
    end function

    ! The correction alone.
    integer(i4) function operator_apply_correction__real12(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view(at_real(densities), shape(densities, i8), 1_i8), view(at_real(values), shape(values, &
                i8), 1_i8), message)
    end function

    ! The transpose, not conjugated.
    integer(i4) function operator_apply_transpose__real12(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:, :)
        real(dp), intent(inout), contiguous, target :: densities(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view(at_real(values), shape(values, i8), 1_i8), view(at_real(densities), shape(densities, &
                i8), 1_i8), message)
    end function

    ! The operator times one density or several. `sum` is the c_funloc of a zt_sum_callback.
    integer(i4) function operator_apply__real23(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view(at_real(densities), shape(densities, i8), 1_i8), &
                         view(at_real(values), shape(values, i8), 1_i8), message, sum, context)
    end function

    ! The correction alone.
    integer(i4) function operator_apply_correction__real23(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view(at_real(densities), shape(densities, i8), 1_i8), view(at_real(values), shape(values, &
                i8), 1_i8), message)
    end function

    ! The transpose, not conjugated.
    integer(i4) function operator_apply_transpose__real23(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:, :, :)
        real(dp), intent(inout), contiguous, target :: densities(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view(at_real(values), shape(values, i8), 1_i8), view(at_real(densities), shape(densities, &
                i8), 1_i8), message)
    end function

    ! The operator times one density or several. `sum` is the c_funloc of a zt_sum_callback.
    integer(i4) function operator_apply__real32(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view(at_real(densities), shape(densities, i8), 1_i8), &
                         view(at_real(values), shape(values, i8), 1_i8), message, sum, context)
    end function

    ! The correction alone.
    integer(i4) function operator_apply_correction__real32(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view(at_real(densities), shape(densities, i8), 1_i8), view(at_real(values), shape(values, &
                i8), 1_i8), message)
    end function

    ! The transpose, not conjugated.
    integer(i4) function operator_apply_transpose__real32(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:, :)
        real(dp), intent(inout), contiguous, target :: densities(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view(at_real(values), shape(values, i8), 1_i8), view(at_real(densities), shape(densities, &
                i8), 1_i8), message)
    end function

    ! The operator times one density or several. `sum` is the c_funloc of a zt_sum_callback.
    integer(i4) function operator_apply__complex11(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:)
        complex(cp), intent(inout), contiguous, target :: values(:)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view(at_complex(densities), shape(densities, i8), 2_i8), &
                         view(at_complex(values), shape(values, i8), 2_i8), message, sum, context)
    end function

    ! The correction alone.
    integer(i4) function operator_apply_correction__complex11(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:)
        complex(cp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view(at_complex(densities), shape(densities, i8), 2_i8), view(at_complex(values), &
                shape(values, i8), 2_i8), message)
    end function

    ! The transpose, not conjugated.
    integer(i4) function operator_apply_transpose__complex11(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:)
        complex(cp), intent(inout), contiguous, target :: densities(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view(at_complex(values), shape(values, i8), 2_i8), view(at_complex(densities), &
                shape(densities, i8), 2_i8), message)
    end function

    ! The operator times one density or several. `sum` is the c_funloc of a zt_sum_callback.
    integer(i4) function operator_apply__complex22(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view(at_complex(densities), shape(densities, i8), 2_i8), &
                         view(at_complex(values), shape(values, i8), 2_i8), message, sum, context)
    end function

    ! The correction alone.
    integer(i4) function operator_apply_correction__complex22(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view(at_complex(densities), shape(densities, i8), 2_i8), view(at_complex(values), &
                shape(values, i8), 2_i8), message)
    end function

    ! The transpose, not conjugated.
    integer(i4) function operator_apply_transpose__complex22(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:, :)
        complex(cp), intent(inout), contiguous, target :: densities(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view(at_complex(values), shape(values, i8), 2_i8), view(at_complex(densities), &
                shape(densities, i8), 2_i8), message)
    end function

    ! The operator times one density or several. `sum` is the c_funloc of a zt_sum_callback.
    integer(i4) function operator_apply__complex33(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view(at_complex(densities), shape(densities, i8), 2_i8), &
                         view(at_complex(values), shape(values, i8), 2_i8), message, sum, context)
    end function

    ! The correction alone.
    integer(i4) function operator_apply_correction__complex33(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view(at_complex(densities), shape(densities, i8), 2_i8), view(at_complex(values), &
                shape(values, i8), 2_i8), message)
    end function

    ! The transpose, not conjugated.
    integer(i4) function operator_apply_transpose__complex33(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:, :, :)
        complex(cp), intent(inout), contiguous, target :: densities(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view(at_complex(values), shape(values, i8), 2_i8), view(at_complex(densities), &
                shape(densities, i8), 2_i8), message)
    end function

    ! The operator times one density or several. `sum` is the c_funloc of a zt_sum_callback.
    integer(i4) function operator_apply__complex12(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view(at_complex(densities), shape(densities, i8), 2_i8), &
                         view(at_complex(values), shape(values, i8), 2_i8), message, sum, context)
    end function

    ! The correction alone.
    integer(i4) function operator_apply_correction__complex12(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view(at_complex(densities), shape(densities, i8), 2_i8), view(at_complex(values), &
                shape(values, i8), 2_i8), message)
    end function

    ! The transpose, not conjugated.
    integer(i4) function operator_apply_transpose__complex12(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:, :)
        complex(cp), intent(inout), contiguous, target :: densities(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view(at_complex(values), shape(values, i8), 2_i8), view(at_complex(densities), &
                shape(densities, i8), 2_i8), message)
    end function

    ! The operator times one density or several. `sum` is the c_funloc of a zt_sum_callback.
    integer(i4) function operator_apply__complex23(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view(at_complex(densities), shape(densities, i8), 2_i8), &
                         view(at_complex(values), shape(values, i8), 2_i8), message, sum, context)
    end function

    ! The correction alone.
    integer(i4) function operator_apply_correction__complex23(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view(at_complex(densities), shape(densities, i8), 2_i8), view(at_complex(values), &
                shape(values, i8), 2_i8), message)
    end function

    ! The transpose, not conjugated.
    integer(i4) function operator_apply_transpose__complex23(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:, :, :)
        complex(cp), intent(inout), contiguous, target :: densities(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view(at_complex(values), shape(values, i8), 2_i8), view(at_complex(densities), &
                shape(densities, i8), 2_i8), message)
    end function

    ! The operator times one density or several. `sum` is the c_funloc of a zt_sum_callback.
    integer(i4) function operator_apply__complex32(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view(at_complex(densities), shape(densities, i8), 2_i8), &
                         view(at_complex(values), shape(values, i8), 2_i8), message, sum, context)
    end function

    ! The correction alone.
    integer(i4) function operator_apply_correction__complex32(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view(at_complex(densities), shape(densities, i8), 2_i8), view(at_complex(values), &
                shape(values, i8), 2_i8), message)
    end function

    ! The transpose, not conjugated.
    integer(i4) function operator_apply_transpose__complex32(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:, :)
        complex(cp), intent(inout), contiguous, target :: densities(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view(at_complex(values), shape(values, i8), 2_i8), view(at_complex(densities), &
                shape(densities, i8), 2_i8), message)
    end function

    ! A density at the operator's sources, times their areas.
    integer(i4) function operator_strengths__real1(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:)
        real(dp), intent(inout), contiguous, target :: strengths(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view(at_real(densities), shape(densities, i8), 1_i8), view(at_real(strengths), &
                shape(strengths, i8), 1_i8), message)
    end function

    ! A density at the operator's sources, times their areas.
    integer(i4) function operator_strengths__real2(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :)
        real(dp), intent(inout), contiguous, target :: strengths(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view(at_real(densities), shape(densities, i8), 1_i8), view(at_real(strengths), &
                shape(strengths, i8), 1_i8), message)
    end function

    ! A density at the operator's sources, times their areas.
    integer(i4) function operator_strengths__real3(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :, :)
        real(dp), intent(inout), contiguous, target :: strengths(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view(at_real(densities), shape(densities, i8), 1_i8), view(at_real(strengths), &
                shape(strengths, i8), 1_i8), message)
    end function

    ! A density at the operator's sources, times their areas.
    integer(i4) function operator_strengths__complex1(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:)
        complex(cp), intent(inout), contiguous, target :: strengths(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view(at_complex(densities), shape(densities, i8), 2_i8), view(at_complex(strengths), &
                shape(strengths, i8), 2_i8), message)
    end function

    ! A density at the operator's sources, times their areas.
    integer(i4) function operator_strengths__complex2(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :)
        complex(cp), intent(inout), contiguous, target :: strengths(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view(at_complex(densities), shape(densities, i8), 2_i8), view(at_complex(strengths), &
                shape(strengths, i8), 2_i8), message)
    end function

    ! A density at the operator's sources, times their areas.
    integer(i4) function operator_strengths__complex3(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :, :)
        complex(cp), intent(inout), contiguous, target :: strengths(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view(at_complex(densities), shape(densities, i8), 2_i8), view(at_complex(strengths), &
                shape(strengths, i8), 2_i8), message)
    end function

    integer(i4) function applied(op, face, input, output, message, sum, context) result(status)
        type(zetatrap_operator), intent(in) :: op
        character, intent(in) :: face
        type(field), intent(in) :: input, output
        character(len=*), intent(inout), optional :: message
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        integer(i8), target :: rows, columns, targets, sources, nodes
        ! The components and the points of the input and of the result.
        integer(i8) :: parts(2), points(2), count
        status = told(zt_operator_size(op%handle, c_loc(rows), c_loc(columns), c_loc(targets), c_loc(nodes), &
                                       c_loc(sources)), message)
        if (status /= ZT_OK) return
        parts = [columns / nodes, rows / max(1_i8, targets)]
        points = [nodes, targets]
        if (face == 'T') parts = parts(2:1:-1)
        if (face == 'T') points = points(2:1:-1)
        if (face == 'S') parts(2) = parts(1)
        if (face == 'S') points(2) = sources
        count = max(1_i8, product(input%extents) / max(1_i8, parts(1) * points(1)))
        if (misfit('the input', input, parts(1), count * points(1), op%grid, op%width, status, message)) return
        if (misfit('the result', output, parts(2), count * points(2), op%grid, op%width, status, message)) return
        if (present(sum)) then
            status = zt_operator_apply_with(op%handle, sum, pointer_or_null(context), count, input%address, output%address)
        else if (face == 'A') then
            status = zt_operator_apply(op%handle, count, input%address, output%address)
        else if (face == 'C') then
            status = zt_operator_apply_correction(op%handle, count, input%address, output%address)
        else if (face == 'T') then
            status = zt_operator_apply_transpose(op%handle, count, input%address, output%address)
        else
            status = zt_operator_strengths(op%handle, count, input%address, output%address)
        end if
        status = told(status, message)
    end function

    ! Allocates the sources of the punctured sum, their normals, and the source that each target is.
    integer(i4) function zetatrap_operator_sources(op, points, normals, indices, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), allocatable, intent(out), target :: points(:, :), normals(:, :)
        integer(i8), allocatable, intent(out), target :: indices(:)
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: targets, sources
        integer :: failed
        status = told(zt_operator_size(op%handle, c_null_ptr, c_null_ptr, c_loc(targets), c_null_ptr, c_loc(sources)), message)
        if (status /= ZT_OK) return
        allocate (points(3, sources), normals(3, sources), indices(targets), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the sources; use a smaller grid', status, message)) return
        status = told(zt_operator_sources(op%handle, at_real(points), at_real(normals), at_64(indices)), message)
        if (status == ZT_OK) indices = indices + 1
    end function

    ! Allocates the correction in compressed rows.
    integer(i4) function operator_csr__real32(op, starts, columns, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        integer(c_int32_t), allocatable, intent(out), target :: starts(:), columns(:)
        real(dp), allocatable, intent(out), target :: values(:)
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: rows, entries
        integer :: failed
        status = told(zt_operator_size(op%handle, c_loc(rows), c_null_ptr, c_null_ptr, c_null_ptr, c_null_ptr), message)
        if (status == ZT_OK) status = told(zt_operator_csr_size(op%handle, c_loc(entries)), message)
        if (status /= ZT_OK) return
        if (wrong_type('values', 1_i8, op%width, status, message)) return
        allocate (starts(rows + 1), columns(entries), values(entries), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the matrix; use fewer rows', status, message)) return
        status = told(zt_operator_csr32(op%handle, 1_i4, entries, at_32(starts), at_32(columns), &
                                        at_real(values)), message)
    end function

    ! The block of the whole matrix at these rows and columns.
    integer(i4) function operator_entries__real32(op, rows, columns, block, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        integer(c_int32_t), intent(in) :: rows(:), columns(:)
        real(dp), intent(inout), contiguous, target :: block(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: long_rows(size(rows)), long_columns(size(columns))
        if (wrong_type('block', 1_i8, op%width, status, message)) return
        if (misshapen('block', shape(block, i8), [size(rows, kind=i8), size(columns, kind=i8)], status, message)) return
        long_rows = rows
        long_columns = columns
        status = told(zt_operator_entries(op%handle, 1_i4, size(rows, kind=i8), at_64(long_rows), size(columns, kind=i8), &
                                          at_64(long_columns), at_real(block)), message)
    end function

    ! Allocates the correction in compressed rows.
    integer(i4) function operator_csr__real64(op, starts, columns, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        integer(c_int64_t), allocatable, intent(out), target :: starts(:), columns(:)
        real(dp), allocatable, intent(out), target :: values(:)
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: rows, entries
        integer :: failed
        status = told(zt_operator_size(op%handle, c_loc(rows), c_null_ptr, c_null_ptr, c_null_ptr, c_null_ptr), message)
        if (status == ZT_OK) status = told(zt_operator_csr_size(op%handle, c_loc(entries)), message)
        if (status /= ZT_OK) return
        if (wrong_type('values', 1_i8, op%width, status, message)) return
        allocate (starts(rows + 1), columns(entries), values(entries), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the matrix; use fewer rows', status, message)) return
        status = told(zt_operator_csr64(op%handle, 1_i4, entries, at_64(starts), at_64(columns), &
                                        at_real(values)), message)
    end function

    ! The block of the whole matrix at these rows and columns.
    integer(i4) function operator_entries__real64(op, rows, columns, block, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        integer(c_int64_t), intent(in) :: rows(:), columns(:)
        real(dp), intent(inout), contiguous, target :: block(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: long_rows(size(rows)), long_columns(size(columns))
        if (wrong_type('block', 1_i8, op%width, status, message)) return
        if (misshapen('block', shape(block, i8), [size(rows, kind=i8), size(columns, kind=i8)], status, message)) return
        long_rows = rows
        long_columns = columns
        status = told(zt_operator_entries(op%handle, 1_i4, size(rows, kind=i8), at_64(long_rows), size(columns, kind=i8), &
                                          at_64(long_columns), at_real(block)), message)
    end function

    ! Allocates the correction in compressed rows.
    integer(i4) function operator_csr__complex32(op, starts, columns, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        integer(c_int32_t), allocatable, intent(out), target :: starts(:), columns(:)
        complex(cp), allocatable, intent(out), target :: values(:)
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: rows, entries
        integer :: failed
        status = told(zt_operator_size(op%handle, c_loc(rows), c_null_ptr, c_null_ptr, c_null_ptr, c_null_ptr), message)
        if (status == ZT_OK) status = told(zt_operator_csr_size(op%handle, c_loc(entries)), message)
        if (status /= ZT_OK) return
        if (wrong_type('values', 2_i8, op%width, status, message)) return
        allocate (starts(rows + 1), columns(entries), values(entries), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the matrix; use fewer rows', status, message)) return
        status = told(zt_operator_csr32(op%handle, 1_i4, entries, at_32(starts), at_32(columns), &
                                        at_complex(values)), message)
    end function

    ! The block of the whole matrix at these rows and columns.
    integer(i4) function operator_entries__complex32(op, rows, columns, block, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        integer(c_int32_t), intent(in) :: rows(:), columns(:)
        complex(cp), intent(inout), contiguous, target :: block(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: long_rows(size(rows)), long_columns(size(columns))
        if (wrong_type('block', 2_i8, op%width, status, message)) return
        if (misshapen('block', shape(block, i8), [size(rows, kind=i8), size(columns, kind=i8)], status, message)) return
        long_rows = rows
        long_columns = columns
        status = told(zt_operator_entries(op%handle, 1_i4, size(rows, kind=i8), at_64(long_rows), size(columns, kind=i8), &
                                          at_64(long_columns), at_complex(block)), message)
    end function

    ! Allocates the correction in compressed rows.
    integer(i4) function operator_csr__complex64(op, starts, columns, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        integer(c_int64_t), allocatable, intent(out), target :: starts(:), columns(:)
        complex(cp), allocatable, intent(out), target :: values(:)
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: rows, entries
        integer :: failed
        status = told(zt_operator_size(op%handle, c_loc(rows), c_null_ptr, c_null_ptr, c_null_ptr, c_null_ptr), message)
        if (status == ZT_OK) status = told(zt_operator_csr_size(op%handle, c_loc(entries)), message)
        if (status /= ZT_OK) return
        if (wrong_type('values', 2_i8, op%width, status, message)) return
        allocate (starts(rows + 1), columns(entries), values(entries), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the matrix; use fewer rows', status, message)) return
        status = told(zt_operator_csr64(op%handle, 1_i4, entries, at_64(starts), at_64(columns), &
                                        at_complex(values)), message)
    end function

    ! The block of the whole matrix at these rows and columns.
    integer(i4) function operator_entries__complex64(op, rows, columns, block, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        integer(c_int64_t), intent(in) :: rows(:), columns(:)
        complex(cp), intent(inout), contiguous, target :: block(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: long_rows(size(rows)), long_columns(size(columns))
        if (wrong_type('block', 2_i8, op%width, status, message)) return
        if (misshapen('block', shape(block, i8), [size(rows, kind=i8), size(columns, kind=i8)], status, message)) return
        long_rows = rows
        long_columns = columns
        status = told(zt_operator_entries(op%handle, 1_i4, size(rows, kind=i8), at_64(long_rows), size(columns, kind=i8), &
                                          at_64(long_columns), at_complex(block)), message)
    end function

    ! The layer potential at targets(3, count), as values(outputs, count). Targets on the surface take the
    ! limit from `side`, by default the outside.
    integer(i4) function potential__real1(surface, kernel, density, targets, values, normals, side, options, &
                                            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4) :: from
        integer(i8) :: outputs, count
        count = size(targets, 2, i8)
        from = ZT_SIDE_OUTSIDE
        if (present(side)) from = int4(side)
        if (no_density(surface, int4(kernel), view(at_real(density), shape(density, i8), 1_i8), outputs, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, count], status, message)) return
        if (misshapen('values', shape(values, i8), [outputs, count], status, message)) return
        if (present(normals)) then
            if (misshapen('normals', shape(normals, i8), [3_i8, count], status, message)) return
        end if
        status = told(zt_potential(surface%handle, int4(kernel), c_null_ptr, chosen(options), at_real(density), from, &
                                   count, at_real(targets), at_real(normals), at_real(values)), message)
    end function

    ! Allocates the likely errors(nodes) of the plain rule; see zt_estimate.
    integer(i4) function estimate__real1(surface, kernel, density, errors, best_order, surface_tail, density_tail, &
                                           options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:)
        real(dp), allocatable, intent(out), target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4), target :: best
        integer(i8), target :: nodes
        real(dp), target :: tails(2)
        integer :: failed
        if (no_density(surface, int4(kernel), view(at_real(density), shape(density, i8), 1_i8), nodes, status, message)) return
        status = zt_surface_size(surface%handle, c_loc(nodes))
        allocate (errors(nodes), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the errors; use a smaller grid', status, message)) return
        status = told(zt_estimate(surface%handle, int4(kernel), c_null_ptr, chosen(options), at_real(density), &
                                  at_real(errors), c_loc(best), c_loc(tails(1)), c_loc(tails(2))), message)
        if (status /= ZT_OK) return
        if (present(best_order)) call assign(best_order, best)
        if (present(surface_tail)) surface_tail = tails(1)
        if (present(density_tail)) density_tail = tails(2)
    end function

    ! Solves a boundary value problem. `sum` and `progress` are the c_funloc of callbacks.
    integer(i4) function solve__real1(surface, problem, data, solution, options, sum, progress, context, &
                                        message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: problem
        real(dp), intent(in), contiguous, target :: data(:)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        integer(i8) :: outputs
        if (no_density(surface, ZT_KERNEL_SLP, view(at_real(data), shape(data, i8), 1_i8), outputs, status, message)) return
        status = told(zt_solve_with(surface%handle, int4(problem), c_null_ptr, chosen(options), at_real(data), &
                                    function_or_null(sum), function_or_null(progress), pointer_or_null(context), &
                                    solution%handle), message)
        if (status == ZT_OK) solution%width = 1
    end function

    ! The layer potential at targets(3, count), as values(outputs, count). Targets on the surface take the
    ! limit from `side`, by default the outside.
    integer(i4) function potential__real2(surface, kernel, density, targets, values, normals, side, options, &
                                            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4) :: from
        integer(i8) :: outputs, count
        count = size(targets, 2, i8)
        from = ZT_SIDE_OUTSIDE
        if (present(side)) from = int4(side)
        if (no_density(surface, int4(kernel), view(at_real(density), shape(density, i8), 1_i8), outputs, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, count], status, message)) return
        if (misshapen('values', shape(values, i8), [outputs, count], status, message)) return
        if (present(normals)) then
            if (misshapen('normals', shape(normals, i8), [3_i8, count], status, message)) return
        end if
        status = told(zt_potential(surface%handle, int4(kernel), c_null_ptr, chosen(options), at_real(density), from, &
                                   count, at_real(targets), at_real(normals), at_real(values)), message)
    end function

    ! Allocates the likely errors(nodes) of the plain rule; see zt_estimate.
    integer(i4) function estimate__real2(surface, kernel, density, errors, best_order, surface_tail, density_tail, &
                                           options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :)
        real(dp), allocatable, intent(out), target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4), target :: best
        integer(i8), target :: nodes
        real(dp), target :: tails(2)
        integer :: failed
        if (no_density(surface, int4(kernel), view(at_real(density), shape(density, i8), 1_i8), nodes, status, message)) return
        status = zt_surface_size(surface%handle, c_loc(nodes))
        allocate (errors(nodes), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the errors; use a smaller grid', status, message)) return
        status = told(zt_estimate(surface%handle, int4(kernel), c_null_ptr, chosen(options), at_real(density), &
                                  at_real(errors), c_loc(best), c_loc(tails(1)), c_loc(tails(2))), message)
        if (status /= ZT_OK) return
        if (present(best_order)) call assign(best_order, best)
        if (present(surface_tail)) surface_tail = tails(1)
        if (present(density_tail)) density_tail = tails(2)
    end function

    ! Solves a boundary value problem. `sum` and `progress` are the c_funloc of callbacks.
    integer(i4) function solve__real2(surface, problem, data, solution, options, sum, progress, context, &
                                        message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: problem
        real(dp), intent(in), contiguous, target :: data(:, :)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        integer(i8) :: outputs
        if (no_density(surface, ZT_KERNEL_SLP, view(at_real(data), shape(data, i8), 1_i8), outputs, status, message)) return
        status = told(zt_solve_with(surface%handle, int4(problem), c_null_ptr, chosen(options), at_real(data), &
                                    function_or_null(sum), function_or_null(progress), pointer_or_null(context), &
                                    solution%handle), message)
        if (status == ZT_OK) solution%width = 1
    end function

    ! The layer potential at targets(3, count), as values(outputs, count). Targets on the surface take the
    ! limit from `side`, by default the outside.
    integer(i4) function potential__real3(surface, kernel, density, targets, values, normals, side, options, &
                                            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4) :: from
        integer(i8) :: outputs, count
        count = size(targets, 2, i8)
        from = ZT_SIDE_OUTSIDE
        if (present(side)) from = int4(side)
        if (no_density(surface, int4(kernel), view(at_real(density), shape(density, i8), 1_i8), outputs, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, count], status, message)) return
        if (misshapen('values', shape(values, i8), [outputs, count], status, message)) return
        if (present(normals)) then
            if (misshapen('normals', shape(normals, i8), [3_i8, count], status, message)) return
        end if
        status = told(zt_potential(surface%handle, int4(kernel), c_null_ptr, chosen(options), at_real(density), from, &
                                   count, at_real(targets), at_real(normals), at_real(values)), message)
    end function

    ! Allocates the likely errors(nodes) of the plain rule; see zt_estimate.
    integer(i4) function estimate__real3(surface, kernel, density, errors, best_order, surface_tail, density_tail, &
                                           options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), allocatable, intent(out), target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4), target :: best
        integer(i8), target :: nodes
        real(dp), target :: tails(2)
        integer :: failed
        if (no_density(surface, int4(kernel), view(at_real(density), shape(density, i8), 1_i8), nodes, status, message)) return
        status = zt_surface_size(surface%handle, c_loc(nodes))
        allocate (errors(nodes), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the errors; use a smaller grid', status, message)) return
        status = told(zt_estimate(surface%handle, int4(kernel), c_null_ptr, chosen(options), at_real(density), &
                                  at_real(errors), c_loc(best), c_loc(tails(1)), c_loc(tails(2))), message)
        if (status /= ZT_OK) return
        if (present(best_order)) call assign(best_order, best)
        if (present(surface_tail)) surface_tail = tails(1)
        if (present(density_tail)) density_tail = tails(2)
    end function

    ! Solves a boundary value problem. `sum` and `progress` are the c_funloc of callbacks.
    integer(i4) function solve__real3(surface, problem, data, solution, options, sum, progress, context, &
                                        message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: problem
        real(dp), intent(in), contiguous, target :: data(:, :, :)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        integer(i8) :: outputs
        if (no_density(surface, ZT_KERNEL_SLP, view(at_real(data), shape(data, i8), 1_i8), outputs, status, message)) return
        status = told(zt_solve_with(surface%handle, int4(problem), c_null_ptr, chosen(options), at_real(data), &
                                    function_or_null(sum), function_or_null(progress), pointer_or_null(context), &
                                    solution%handle), message)
        if (status == ZT_OK) solution%width = 1
    end function

    ! The layer potential at targets(3, count), as values(outputs, count). Targets on the surface take the
    ! limit from `side`, by default the outside.
    integer(i4) function potential__complex1(surface, kernel, kappa, density, targets, values, normals, side, options, &
                                            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: density(:)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4) :: from
        integer(i8) :: outputs, count
        count = size(targets, 2, i8)
        from = ZT_SIDE_OUTSIDE
        if (present(side)) from = int4(side)
        if (no_density(surface, int4(kernel), view(at_complex(density), shape(density, i8), 2_i8), outputs, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, count], status, message)) return
        if (misshapen('values', shape(values, i8), [outputs, count], status, message)) return
        if (present(normals)) then
            if (misshapen('normals', shape(normals, i8), [3_i8, count], status, message)) return
        end if
        status = told(zt_potential(surface%handle, int4(kernel), at_kappa(kappa), chosen(options), at_complex(density), from, &
                                   count, at_real(targets), at_real(normals), at_complex(values)), message)
    end function

    ! Allocates the likely errors(nodes) of the plain rule; see zt_estimate.
    integer(i4) function estimate__complex1(surface, kernel, kappa, density, errors, best_order, surface_tail, density_tail, &
                                           options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: density(:)
        real(dp), allocatable, intent(out), target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4), target :: best
        integer(i8), target :: nodes
        real(dp), target :: tails(2)
        integer :: failed
        if (no_density(surface, int4(kernel), view(at_complex(density), shape(density, i8), 2_i8), nodes, status, message)) return
        status = zt_surface_size(surface%handle, c_loc(nodes))
        allocate (errors(nodes), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the errors; use a smaller grid', status, message)) return
        status = told(zt_estimate(surface%handle, int4(kernel), at_kappa(kappa), chosen(options), at_complex(density), &
                                  at_real(errors), c_loc(best), c_loc(tails(1)), c_loc(tails(2))), message)
        if (status /= ZT_OK) return
        if (present(best_order)) call assign(best_order, best)
        if (present(surface_tail)) surface_tail = tails(1)
        if (present(density_tail)) density_tail = tails(2)
    end function

    ! Solves a boundary value problem. `sum` and `progress` are the c_funloc of callbacks.
    integer(i4) function solve__complex1(surface, problem, kappa, data, solution, options, sum, progress, context, &
                                        message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: problem
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: data(:)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        integer(i8) :: outputs
        if (no_density(surface, ZT_KERNEL_SLP, view(at_complex(data), shape(data, i8), 2_i8), outputs, status, message)) return
        status = told(zt_solve_with(surface%handle, int4(problem), at_kappa(kappa), chosen(options), at_complex(data), &
                                    function_or_null(sum), function_or_null(progress), pointer_or_null(context), &
                                    solution%handle), message)
        if (status == ZT_OK) solution%width = 2
    end function

    ! The layer potential at targets(3, count), as values(outputs, count). Targets on the surface take the
    ! limit from `side`, by default the outside.
    integer(i4) function potential__complex2(surface, kernel, kappa, density, targets, values, normals, side, options, &
                                            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: density(:, :)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4) :: from
        integer(i8) :: outputs, count
        count = size(targets, 2, i8)
        from = ZT_SIDE_OUTSIDE
        if (present(side)) from = int4(side)
        if (no_density(surface, int4(kernel), view(at_complex(density), shape(density, i8), 2_i8), outputs, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, count], status, message)) return
        if (misshapen('values', shape(values, i8), [outputs, count], status, message)) return
        if (present(normals)) then
            if (misshapen('normals', shape(normals, i8), [3_i8, count], status, message)) return
        end if
        status = told(zt_potential(surface%handle, int4(kernel), at_kappa(kappa), chosen(options), at_complex(density), from, &
                                   count, at_real(targets), at_real(normals), at_complex(values)), message)
    end function

    ! Allocates the likely errors(nodes) of the plain rule; see zt_estimate.
    integer(i4) function estimate__complex2(surface, kernel, kappa, density, errors, best_order, surface_tail, density_tail, &
                                           options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: density(:, :)
        real(dp), allocatable, intent(out), target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4), target :: best
        integer(i8), target :: nodes
        real(dp), target :: tails(2)
        integer :: failed
        if (no_density(surface, int4(kernel), view(at_complex(density), shape(density, i8), 2_i8), nodes, status, message)) return
        status = zt_surface_size(surface%handle, c_loc(nodes))
        allocate (errors(nodes), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the errors; use a smaller grid', status, message)) return
        status = told(zt_estimate(surface%handle, int4(kernel), at_kappa(kappa), chosen(options), at_complex(density), &
                                  at_real(errors), c_loc(best), c_loc(tails(1)), c_loc(tails(2))), message)
        if (status /= ZT_OK) return
        if (present(best_order)) call assign(best_order, best)
        if (present(surface_tail)) surface_tail = tails(1)
        if (present(density_tail)) density_tail = tails(2)
    end function

    ! Solves a boundary value problem. `sum` and `progress` are the c_funloc of callbacks.
    integer(i4) function solve__complex2(surface, problem, kappa, data, solution, options, sum, progress, context, &
                                        message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: problem
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: data(:, :)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        integer(i8) :: outputs
        if (no_density(surface, ZT_KERNEL_SLP, view(at_complex(data), shape(data, i8), 2_i8), outputs, status, message)) return
        status = told(zt_solve_with(surface%handle, int4(problem), at_kappa(kappa), chosen(options), at_complex(data), &
                                    function_or_null(sum), function_or_null(progress), pointer_or_null(context), &
                                    solution%handle), message)
        if (status == ZT_OK) solution%width = 2
    end function

    ! The layer potential at targets(3, count), as values(outputs, count). Targets on the surface take the
    ! limit from `side`, by default the outside.
    integer(i4) function potential__complex3(surface, kernel, kappa, density, targets, values, normals, side, options, &
                                            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4) :: from
        integer(i8) :: outputs, count
        count = size(targets, 2, i8)
        from = ZT_SIDE_OUTSIDE
        if (present(side)) from = int4(side)
        if (no_density(surface, int4(kernel), view(at_complex(density), shape(density, i8), 2_i8), outputs, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, count], status, message)) return
        if (misshapen('values', shape(values, i8), [outputs, count], status, message)) return
        if (present(normals)) then
            if (misshapen('normals', shape(normals, i8), [3_i8, count], status, message)) return
        end if
        status = told(zt_potential(surface%handle, int4(kernel), at_kappa(kappa), chosen(options), at_complex(density), from, &
                                   count, at_real(targets), at_real(normals), at_complex(values)), message)
    end function

    ! Allocates the likely errors(nodes) of the plain rule; see zt_estimate.
    integer(i4) function estimate__complex3(surface, kernel, kappa, density, errors, best_order, surface_tail, density_tail, &
                                           options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), allocatable, intent(out), target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        integer(i4), target :: best
        integer(i8), target :: nodes
        real(dp), target :: tails(2)
        integer :: failed
        if (no_density(surface, int4(kernel), view(at_complex(density), shape(density, i8), 2_i8), nodes, status, message)) return
        status = zt_surface_size(surface%handle, c_loc(nodes))
        allocate (errors(nodes), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the errors; use a smaller grid', status, message)) return
        status = told(zt_estimate(surface%handle, int4(kernel), at_kappa(kappa), chosen(options), at_complex(density), &
                                  at_real(errors), c_loc(best), c_loc(tails(1)), c_loc(tails(2))), message)
        if (status /= ZT_OK) return
        if (present(best_order)) call assign(best_order, best)
        if (present(surface_tail)) surface_tail = tails(1)
        if (present(density_tail)) density_tail = tails(2)
    end function

    ! Solves a boundary value problem. `sum` and `progress` are the c_funloc of callbacks.
    integer(i4) function solve__complex3(surface, problem, kappa, data, solution, options, sum, progress, context, &
                                        message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: problem
        complex(cp), intent(in), target :: kappa
        complex(cp), intent(in), contiguous, target :: data(:, :, :)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        integer(i8) :: outputs
        if (no_density(surface, ZT_KERNEL_SLP, view(at_complex(data), shape(data, i8), 2_i8), outputs, status, message)) return
        status = told(zt_solve_with(surface%handle, int4(problem), at_kappa(kappa), chosen(options), at_complex(data), &
                                    function_or_null(sum), function_or_null(progress), pointer_or_null(context), &
                                    solution%handle), message)
        if (status == ZT_OK) solution%width = 2
    end function

    ! The field at targets(3, count).
    integer(i4) function solution_evaluate__real(solution, targets, values, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        if (wrong_type('values', 1_i8, solution%width, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, size(values, kind=i8)], status, message)) return
        status = told(zt_solution_evaluate(solution%handle, size(values, kind=i8), at_real(targets), at_real(values)), message)
    end function

    ! Its gradients(3, count).
    integer(i4) function solution_gradient__real(solution, targets, gradients, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(inout), contiguous, target :: gradients(:, :)
        character(len=*), intent(inout), optional :: message
        if (wrong_type('gradients', 1_i8, solution%width, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, size(targets, 2, i8)], status, message)) return
        if (misshapen('gradients', shape(gradients, i8), shape(targets, i8), status, message)) return
        status = told(zt_solution_gradient(solution%handle, size(targets, 2, i8), at_real(targets), at_real(gradients)), message)
    end function

    ! The field at targets(3, count).
    integer(i4) function solution_evaluate__complex(solution, targets, values, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(in), contiguous, target :: targets(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        if (wrong_type('values', 2_i8, solution%width, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, size(values, kind=i8)], status, message)) return
        status = told(zt_solution_evaluate(solution%handle, size(values, kind=i8), at_real(targets), at_complex(values)), message)
    end function

    ! Its gradients(3, count).
    integer(i4) function solution_gradient__complex(solution, targets, gradients, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(in), contiguous, target :: targets(:, :)
        complex(cp), intent(inout), contiguous, target :: gradients(:, :)
        character(len=*), intent(inout), optional :: message
        if (wrong_type('gradients', 2_i8, solution%width, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, size(targets, 2, i8)], status, message)) return
        if (misshapen('gradients', shape(gradients, i8), shape(targets, i8), status, message)) return
        status = told(zt_solution_gradient(solution%handle, size(targets, 2, i8), at_real(targets), at_complex(gradients)), message)
    end function

    ! The iterations of GMRES, its residual, and the size of the density's highest modes.
    integer(i4) function zetatrap_solution_report(solution, iterations, residual, density_tail, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        class(*), intent(inout), optional :: iterations
        real(dp), intent(inout), optional :: residual, density_tail
        character(len=*), intent(inout), optional :: message
        integer(i4), target :: steps
        real(dp), target :: figures(2)
        status = told(zt_solution_report(solution%handle, c_loc(steps), c_loc(figures(1)), c_loc(figures(2))), message)
        if (status /= ZT_OK) return
        if (present(iterations)) call assign(iterations, steps)
        if (present(residual)) residual = figures(1)
        if (present(density_tail)) density_tail = figures(2)
    end function

    ! Frees a handle. Doing so again does nothing.
    subroutine destroy__options(this)
        type(zetatrap_options), intent(inout) :: this
        call zt_options_destroy(this%handle)
        this%handle = c_null_ptr
    end subroutine

    ! Frees a handle. Doing so again does nothing.
    subroutine destroy__surface(this)
        type(zetatrap_surface), intent(inout) :: this
        call zt_surface_destroy(this%handle)
        this%handle = c_null_ptr
    end subroutine

    ! Frees a handle. Doing so again does nothing.
    subroutine destroy__operator(this)
        type(zetatrap_operator), intent(inout) :: this
        call zt_operator_destroy(this%handle)
        this%handle = c_null_ptr
    end subroutine

    ! Frees a handle. Doing so again does nothing.
    subroutine destroy__solution(this)
        type(zetatrap_solution), intent(inout) :: this
        call zt_solution_destroy(this%handle)
        this%handle = c_null_ptr
    end subroutine

    ! The address of a contiguous array of any rank; NULL if it is absent.
    type(c_ptr) function at_real(array)
        real(dp), intent(in), target, optional :: array(*)
        at_real = c_null_ptr
        if (present(array)) at_real = c_loc(array)
    end function

    ! The address of a contiguous array of any rank; NULL if it is absent.
    type(c_ptr) function at_complex(array)
        complex(cp), intent(in), target, optional :: array(*)
        at_complex = c_null_ptr
        if (present(array)) at_complex = c_loc(array)
    end function

    ! The address of a contiguous array of any rank; NULL if it is absent.
    type(c_ptr) function at_32(array)
        integer(c_int32_t), intent(in), target, optional :: array(*)
        at_32 = c_null_ptr
        if (present(array)) at_32 = c_loc(array)
    end function

    ! The address of a contiguous array of any rank; NULL if it is absent.
    type(c_ptr) function at_64(array)
        integer(c_int64_t), intent(in), target, optional :: array(*)
        at_64 = c_null_ptr
        if (present(array)) at_64 = c_loc(array)
    end function

    type(c_ptr) function at_kappa(kappa)
        complex(cp), intent(in), target, optional :: kappa
        at_kappa = c_null_ptr
        if (present(kappa)) at_kappa = c_loc(kappa)
    end function

    type(c_ptr) function chosen(options)
        type(zetatrap_options), intent(in), optional :: options
        chosen = c_null_ptr
        if (present(options)) chosen = options%handle
    end function

    type(c_ptr) function pointer_or_null(given)
        type(c_ptr), intent(in), optional :: given
        pointer_or_null = c_null_ptr
        if (present(given)) pointer_or_null = given
    end function

    type(c_funptr) function function_or_null(given)
        type(c_funptr), intent(in), optional :: given
        function_or_null = c_null_funptr
        if (present(given)) function_or_null = given
    end function

    type(field) function view(address, extents, width)
        type(c_ptr), intent(in) :: address
        integer(i8), intent(in) :: extents(:), width
        view = field(address, 1, width)
        view%extents(:size(extents)) = extents
    end function

    ! An integer of either kind. Anything else becomes -1, which every function refuses.
    integer(i8) function long(number)
        class(*), intent(in) :: number
        long = -1
        select type (number)
        type is (integer(i4))
            long = number
        type is (integer(i8))
            long = number
        end select
    end function

    integer(i4) function int4(number)
        class(*), intent(in) :: number
        int4 = int(max(-int(huge(int4), i8), min(long(number), int(huge(int4), i8))), i4)
    end function

    subroutine assign(number, value)
        class(*), intent(inout) :: number
        integer(i4), intent(in) :: value
        select type (number)
        type is (integer(i4))
            number = value
        type is (integer(i8))
            number = value
        end select
    end subroutine

    function from_c(address) result(text)
        type(c_ptr), intent(in) :: address
        character(len=:), allocatable :: text
        character(kind=c_char), pointer :: letters(:)
        call c_f_pointer(address, letters, [huge(1_i4)])
        text = ''
        do while (letters(len(text) + 1) /= c_null_char)
            text = text//letters(len(text) + 1)
        end do
    end function

    ! Passes a status of the C library on, with its message.
    integer(i4) function told(status, message)
        integer(i4), intent(in) :: status
        character(len=*), intent(inout), optional :: message
        told = status
        if (present(message)) message = ''
        if (present(message) .and. status /= ZT_OK) message = zetatrap_last_error()
    end function

    ! Each check below tells whether it failed, and sets the status and the message.
    logical function refused(failed, code, text, status, message)
        logical, intent(in) :: failed
        integer(i4), intent(in) :: code
        character(len=*), intent(in) :: text
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        refused = failed
        status = merge(code, ZT_OK, failed)
        if (present(message) .and. failed) message = text
    end function

    logical function misshapen(name, extents, wanted, status, message)
        character(len=*), intent(in) :: name
        integer(i8), intent(in) :: extents(:), wanted(:)
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        character(len=100) :: got, needed
        got = ''
        needed = ''
        if (any(extents /= wanted)) write (got, '(*(i0, :, " x "))') extents
        if (any(extents /= wanted)) write (needed, '(*(i0, :, " x "))') wanted
        misshapen = refused(any(extents /= wanted), ZT_ERROR_BUFFER_SIZE, &
                            name//' has the shape '//trim(got)//'; pass '//trim(needed), status, message)
    end function

    logical function not_a_grid(extents, status, message)
        integer(i8), intent(in) :: extents(3)
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        not_a_grid = refused(extents(1) /= 3, ZT_ERROR_BUFFER_SIZE, &
                             'xyz must have the shape 3 x nu x nv, with the coordinates first', status, message)
    end function

    logical function wrong_type(name, width, wanted, status, message)
        character(len=*), intent(in) :: name
        integer(i8), intent(in) :: width, wanted
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        wrong_type = refused(width /= wanted, ZT_ERROR_INVALID_ARGUMENT, &
                             name//' must be complex if there is a kappa, and real if not', status, message)
    end function

    ! Checks the type and the size of a field, and that it is not laid out as nv x nu, or with its components last.
    logical function misfit(name, array, components, nodes, grid, width, status, message)
        character(len=*), intent(in) :: name
        type(field), intent(in) :: array
        integer(i8), intent(in) :: components, nodes, grid(2), width
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        logical :: turned
        misfit = .true.
        if (wrong_type(name, array%width, width, status, message)) return
        if (misshapen(name//', flattened,', [product(array%extents)], [components * nodes], status, message)) return
        turned = all(array%extents(1:2) == grid(2:1:-1)) .or. all(array%extents(2:3) == grid(2:1:-1))
        turned = turned .and. any(array%extents(1:2) /= grid) .and. any(array%extents(2:3) /= grid)
        if (refused(turned, ZT_ERROR_BUFFER_SIZE, name//' has the shape nv x nu; transpose it', status, message)) return
        turned = components == 3 .and. array%extents(1) /= 3 .and. any(array%extents(2:3) == 3)
        misfit = refused(turned, ZT_ERROR_BUFFER_SIZE, name//' seems to have its 3 components last; put them first', status, &
                message)
    end function

    ! Gives the inputs, the outputs and the stencil's size.
    logical function no_rule(kernel, order, sizes, status, message)
        class(*), intent(in) :: kernel, order
        integer(i8), intent(out) :: sizes(3)
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        integer(i4), target :: found(3)
        found = 0
        status = told(zt_stencil(int4(kernel), int4(order), c_loc(found(3)), c_null_ptr), message)
        if (status == ZT_OK) status = zt_kernel_size(int4(kernel), c_loc(found(1)), c_loc(found(2)))
        sizes = found
        no_rule = status /= ZT_OK
    end function

    ! Checks a kernel's density on a surface, and gives the kernel's outputs.
    logical function no_density(surface, kernel, density, outputs, status, message)
        type(zetatrap_surface), intent(in) :: surface
        integer(i4), intent(in) :: kernel
        type(field), intent(in) :: density
        integer(i8), intent(out) :: outputs
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: nodes
        integer(i8) :: sizes(3)
        no_density = .true.
        outputs = 0
        if (no_rule(kernel, 3, sizes, status, message)) return
        outputs = sizes(2)
        status = told(zt_surface_size(surface%handle, c_loc(nodes)), message)
        if (status /= ZT_OK) return
        no_density = misfit('the density', density, sizes(1), nodes, surface%grid, density%width, status, message)
    end function

end module zetatrap

! zetatrap: corrected trapezoidal rules for singular surface integrals. Fortran 2008; MIT OR Apache-2.0.
! Written by scripts/generate.py from zetatrap.f90.in and the header; do not edit.
!
! The functions zt_* are the C interface as include/zetatrap.h describes it: every pointer is a type(c_ptr), and
! indices count from 0. The functions zetatrap_* take Fortran arrays, sections included, check their shapes,
! accept 32-bit and 64-bit integers, and count from 1. Each returns ZT_OK or another status. Its optional argument
! `message` gets the text of a failure, or with ZT_OK the warning, which is blank if there is none.
!
! A grid is xyz(3, nu, nv). A field on it is f(nu*nv) or f(nu, nv), with a leading 3 for vectors. Fields are
! complex if there is a wavenumber kappa, and real if not.
!
! Every procedure is recursive, which keeps its locals out of static memory, so any number of threads may call it.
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
    integer(c_int32_t), parameter, public :: ZT_KERNEL_CURL_CURL = 11
    integer(c_int32_t), parameter, public :: ZT_KERNEL_ELASTIC_SLP = 12
    integer(c_int32_t), parameter, public :: ZT_KERNEL_ELASTIC_DLP = 13
    integer(c_int32_t), parameter, public :: ZT_KERNEL_ELASTIC_TRACTION = 14
    integer(c_int32_t), parameter, public :: ZT_EXTERIOR_DIRICHLET = 1
    integer(c_int32_t), parameter, public :: ZT_EXTERIOR_NEUMANN = 2
    integer(c_int32_t), parameter, public :: ZT_INTERIOR_DIRICHLET = 3
    integer(c_int32_t), parameter, public :: ZT_INTERIOR_NEUMANN = 4
    integer(c_int32_t), parameter, public :: ZT_DOMAIN_WHOLE = 1
    integer(c_int32_t), parameter, public :: ZT_DOMAIN_PERIOD = 2
    integer(c_int32_t), parameter, public :: ZT_DOMAIN_HALF_PERIOD = 3
    integer(c_int32_t), parameter, public :: ZT_LATITUDES_GAUSS = 1
    integer(c_int32_t), parameter, public :: ZT_LATITUDES_MIDPOINT = 2
    integer(c_int32_t), parameter, public :: ZT_LATITUDES_BOTH_POLES = 3
    integer(c_int32_t), parameter, public :: ZT_LATITUDES_ONE_POLE = 4
    integer(c_int32_t), parameter, public :: ZT_HARMONICS_PYSHTOOLS = 1
    integer(c_int32_t), parameter, public :: ZT_HARMONICS_SHTNS = 2
    integer(c_int32_t), parameter, public :: ZT_PARITY_EVEN = 1
    integer(c_int32_t), parameter, public :: ZT_PARITY_ODD = 2
    integer(c_int32_t), parameter, public :: ZT_SIDE_OUTSIDE = 1
    integer(c_int32_t), parameter, public :: ZT_SIDE_INSIDE = 2
    integer(c_int32_t), parameter, public :: ZT_SUM_AUTOMATIC = 1
    integer(c_int32_t), parameter, public :: ZT_SUM_DIRECT = 2
    integer(c_int32_t), parameter, public :: ZT_SUM_TREE = 3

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

    ! The library cannot be asked for the nodes of these two. They are 0 unless a zetatrap_* function made the handle.
    type, public :: zetatrap_solver
        type(c_ptr) :: handle = c_null_ptr
        integer(c_int64_t), private :: width = 1, grid(2) = 0, nodes = 0
    end type

    type, public :: zetatrap_solution
        type(c_ptr) :: handle = c_null_ptr
        integer(c_int64_t), private :: width = 1, grid(2) = 0, nodes = 0
    end type

    ! The context of zt_fmm3d_sum, as fmm3d/zetatrap_fmm3d.h describes it: zt_fmm3d(precision=1d-9).
    type, bind(C), public :: zt_fmm3d
        real(c_double) :: precision = 0, scale = 0
        integer(c_int32_t) :: integer_bits = 0
    end type

    integer, parameter :: dp = c_double, cp = c_double_complex, i4 = c_int32_t, i8 = c_int64_t
    ! Logicals as wide as those integers. gfortran warns of a C integer's kind in the declaration of a logical.
    integer, parameter :: l4 = selected_int_kind(9), l8 = selected_int_kind(18)
    ! The library's limit on any count.
    integer(i8), parameter :: most_items = 2_i8**30
    ! Room for the name of an argument, and for a few numbers in a message.
    integer, parameter :: name_length = 18, figures_length = 100

    ! An array on its way to C: the caller's name for it, its address, its extents, and the doubles in a value.
    type :: field
        character(len=name_length) :: name
        type(c_ptr) :: address
        integer(i8) :: rank, extents(3), width
    end type

    interface
        pure function strlen(text) bind(C)
            import
            type(c_ptr), value :: text
            integer(c_size_t) :: strlen
        end function
    end interface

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
        pure function zt_version() bind(C)
            import
            type(c_ptr) :: zt_version
        end function
    end interface
    public :: zt_last_error
    interface
        pure function zt_last_error() bind(C)
            import
            type(c_ptr) :: zt_last_error
        end function
    end interface
    public :: zt_last_error_from
    interface
        pure function zt_last_error_from(base) bind(C)
            import
            integer(c_int32_t), value :: base
            type(c_ptr) :: zt_last_error_from
        end function
    end interface
    public :: zt_last_warning
    interface
        pure function zt_last_warning() bind(C)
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
        pure function zt_simd_level() bind(C)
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
    public :: zt_weights_refined
    interface
        function zt_weights_refined(kernel, nu, nv, xyz, order, kappa, tolerance, weights, weights_len) bind(C)
            import
            integer(c_int32_t), value :: kernel
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            type(c_ptr), value :: xyz
            integer(c_int32_t), value :: order
            type(c_ptr), value :: kappa
            real(c_double), value :: tolerance
            type(c_ptr), value :: weights
            integer(c_int64_t), value :: weights_len
            integer(c_int32_t) :: zt_weights_refined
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
    public :: zt_options_set_compact
    interface
        function zt_options_set_compact(options, on) bind(C)
            import
            type(c_ptr), value :: options
            integer(c_int32_t), value :: on
            integer(c_int32_t) :: zt_options_set_compact
        end function
    end interface
    public :: zt_options_set_flux
    interface
        function zt_options_set_flux(options, on) bind(C)
            import
            type(c_ptr), value :: options
            integer(c_int32_t), value :: on
            integer(c_int32_t) :: zt_options_set_flux
        end function
    end interface
    public :: zt_options_set_poisson
    interface
        function zt_options_set_poisson(options, ratio) bind(C)
            import
            type(c_ptr), value :: options
            real(c_double), value :: ratio
            integer(c_int32_t) :: zt_options_set_poisson
        end function
    end interface
    public :: zt_options_set_sum
    interface
        function zt_options_set_sum(options, sum) bind(C)
            import
            type(c_ptr), value :: options
            integer(c_int32_t), value :: sum
            integer(c_int32_t) :: zt_options_set_sum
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
    public :: zt_surface_create_sphere
    interface
        function zt_surface_create_sphere(nu, nv, xyz, latitudes, surface) bind(C)
            import
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            type(c_ptr), value :: xyz
            integer(c_int32_t), value :: latitudes
            type(c_ptr), intent(inout) :: surface
            integer(c_int32_t) :: zt_surface_create_sphere
        end function
    end interface
    public :: zt_surface_create_harmonics
    interface
        function zt_surface_create_harmonics(nu, nv, latitudes, harmonics, degree, fields, coefficients, surface) bind(C)
            import
            integer(c_int64_t), value :: nu
            integer(c_int64_t), value :: nv
            integer(c_int32_t), value :: latitudes
            integer(c_int32_t), value :: harmonics
            integer(c_int32_t), value :: degree
            integer(c_int32_t), value :: fields
            type(c_ptr), value :: coefficients
            type(c_ptr), intent(inout) :: surface
            integer(c_int32_t) :: zt_surface_create_harmonics
        end function
    end interface
    public :: zt_surface_copies
    interface
        function zt_surface_copies(original, count, rotations, shifts, surface) bind(C)
            import
            type(c_ptr), value :: original
            integer(c_int64_t), value :: count
            type(c_ptr), value :: rotations
            type(c_ptr), value :: shifts
            type(c_ptr), intent(inout) :: surface
            integer(c_int32_t) :: zt_surface_copies
        end function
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
    public :: zt_potential_with
    interface
        function zt_potential_with(surface, kernel, kappa, options, density, side, count, targets, normals, sum, context, &
                values) bind(C)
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
            type(c_funptr), value :: sum
            type(c_ptr), value :: context
            type(c_ptr), value :: values
            integer(c_int32_t) :: zt_potential_with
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
    public :: zt_solver_create
    interface
        function zt_solver_create(surface, problem, kappa, options, solver) bind(C)
            import
            type(c_ptr), value :: surface
            integer(c_int32_t), value :: problem
            type(c_ptr), value :: kappa
            type(c_ptr), value :: options
            type(c_ptr), intent(inout) :: solver
            integer(c_int32_t) :: zt_solver_create
        end function
    end interface
    public :: zt_solver_solve
    interface
        function zt_solver_solve(solver, data, guess, solution) bind(C)
            import
            type(c_ptr), value :: solver
            type(c_ptr), value :: data
            type(c_ptr), value :: guess
            type(c_ptr), intent(inout) :: solution
            integer(c_int32_t) :: zt_solver_solve
        end function
    end interface
    public :: zt_solver_solve_with
    interface
        function zt_solver_solve_with(solver, data, guess, sum, progress, context, solution) bind(C)
            import
            type(c_ptr), value :: solver
            type(c_ptr), value :: data
            type(c_ptr), value :: guess
            type(c_funptr), value :: sum
            type(c_funptr), value :: progress
            type(c_ptr), value :: context
            type(c_ptr), intent(inout) :: solution
            integer(c_int32_t) :: zt_solver_solve_with
        end function
    end interface
    public :: zt_solver_destroy
    interface
        subroutine zt_solver_destroy(solver) bind(C)
            import
            type(c_ptr), value :: solver
        end subroutine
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
    public :: zt_solution_boundary
    interface
        function zt_solution_boundary(solution, values, normal_derivatives, gradients) bind(C)
            import
            type(c_ptr), value :: solution
            type(c_ptr), value :: values
            type(c_ptr), value :: normal_derivatives
            type(c_ptr), value :: gradients
            integer(c_int32_t) :: zt_solution_boundary
        end function
    end interface
    public :: zt_solution_fluxes
    interface
        function zt_solution_fluxes(solution, count, fluxes) bind(C)
            import
            type(c_ptr), value :: solution
            integer(c_int64_t), value :: count
            type(c_ptr), value :: fluxes
            integer(c_int32_t) :: zt_solution_fluxes
        end function
    end interface
    public :: zt_solution_far_field
    interface
        function zt_solution_far_field(solution, count, directions, values) bind(C)
            import
            type(c_ptr), value :: solution
            integer(c_int64_t), value :: count
            type(c_ptr), value :: directions
            type(c_ptr), value :: values
            integer(c_int32_t) :: zt_solution_far_field
        end function
    end interface
    public :: zt_solution_contains
    interface
        function zt_solution_contains(solution, count, targets, contained) bind(C)
            import
            type(c_ptr), value :: solution
            integer(c_int64_t), value :: count
            type(c_ptr), value :: targets
            type(c_ptr), value :: contained
            integer(c_int32_t) :: zt_solution_contains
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

    ! The callback on FMM3D. Only a program that names it needs zetatrap_fmm3d.c and FMM3D.
    procedure(zt_sum_callback), bind(C, name='zt_fmm3d_sum'), public :: zt_fmm3d_sum

    public :: zetatrap_version
    public :: zetatrap_last_error
    public :: zetatrap_last_warning
    public :: zetatrap_simd_level
    public :: zetatrap_set_threads
    public :: zetatrap_epstein_derivatives
    public :: zetatrap_quadrature
    public :: zetatrap_options_set
    public :: zetatrap_surface_create_open
    public :: zetatrap_surface_create_derivatives
    public :: zetatrap_surface_create_fourier
    public :: zetatrap_surface_create_sphere
    public :: zetatrap_surface_copies
    public :: zetatrap_surface_resample
    public :: zetatrap_surface_join
    public :: zetatrap_surface_nodes
    public :: zetatrap_solver_create
    public :: zetatrap_solution_report
    public :: zetatrap_epstein
    interface zetatrap_epstein
        module procedure epstein__real, epstein__complex
    end interface
    public :: zetatrap_stencil
    interface zetatrap_stencil
        module procedure stencil__32, stencil__64
    end interface
    public :: zetatrap_stencil_into
    interface zetatrap_stencil_into
        module procedure stencil_into__32, stencil_into__64
    end interface
    public :: zetatrap_weights
    interface zetatrap_weights
        module procedure weights__real, weights__complex
    end interface
    public :: zetatrap_weights_into
    interface zetatrap_weights_into
        module procedure weights_into__real, weights_into__complex
    end interface
    public :: zetatrap_weights_refined
    interface zetatrap_weights_refined
        module procedure weights_refined__real, weights_refined__complex
    end interface
    public :: zetatrap_weights_refined_into
    interface zetatrap_weights_refined_into
        module procedure weights_refined_into__real, weights_refined_into__complex
    end interface
    public :: zetatrap_apply_corrected
    interface zetatrap_apply_corrected
        module procedure apply_corrected__real11, apply_corrected__real12, apply_corrected__real13, apply_corrected__real21, &
                apply_corrected__real22, apply_corrected__real23, apply_corrected__real31, apply_corrected__real32, &
                        apply_corrected__real33, apply_corrected__complex11, apply_corrected__complex12, &
                                apply_corrected__complex13, apply_corrected__complex21, apply_corrected__complex22, &
                                        apply_corrected__complex23, apply_corrected__complex31, apply_corrected__complex32, &
                                                apply_corrected__complex33
    end interface
    public :: zetatrap_surface_create
    interface zetatrap_surface_create
        module procedure surface_create__points, surface_create__blocks
    end interface
    public :: zetatrap_surface_create_harmonics
    interface zetatrap_surface_create_harmonics
        module procedure surface_create_harmonics__real_radius, surface_create_harmonics__real_fields, &
                surface_create_harmonics__complex_radius, surface_create_harmonics__complex_fields
    end interface
    public :: zetatrap_surface_nodes_into
    interface zetatrap_surface_nodes_into
        module procedure surface_nodes_into__flat, surface_nodes_into__grid
    end interface
    public :: zetatrap_operator_create
    interface zetatrap_operator_create
        module procedure operator_create__kernel, operator_create__real32, operator_create__real64, operator_create__complex32, &
                operator_create__complex64
    end interface
    public :: zetatrap_operator_apply
    interface zetatrap_operator_apply
        module procedure operator_apply__real11, operator_apply__real12, operator_apply__real13, operator_apply__real21, &
                operator_apply__real22, operator_apply__real23, operator_apply__real31, operator_apply__real32, &
                        operator_apply__real33, operator_apply__complex11, operator_apply__complex12, &
                                operator_apply__complex13, operator_apply__complex21, operator_apply__complex22, &
                                        operator_apply__complex23, operator_apply__complex31, operator_apply__complex32, &
                                                operator_apply__complex33
    end interface
    public :: zetatrap_operator_apply_correction
    interface zetatrap_operator_apply_correction
        module procedure operator_apply_correction__real11, operator_apply_correction__real12, &
                operator_apply_correction__real13, operator_apply_correction__real21, operator_apply_correction__real22, &
                        operator_apply_correction__real23, operator_apply_correction__real31, &
                                operator_apply_correction__real32, operator_apply_correction__real33, &
                                        operator_apply_correction__complex11, operator_apply_correction__complex12, &
                                                operator_apply_correction__complex13, operator_apply_correction__complex21, &
                                                        operator_apply_correction__complex22, &
                                                                operator_apply_correction__complex23, &
                                                                        operator_apply_correction__complex31, &
                                                                                operator_apply_correction__complex32, &
                                                                                        operator_apply_correction__complex33
    end interface
    public :: zetatrap_operator_apply_transpose
    interface zetatrap_operator_apply_transpose
        module procedure operator_apply_transpose__real11, operator_apply_transpose__real12, operator_apply_transpose__real13, &
                operator_apply_transpose__real21, operator_apply_transpose__real22, operator_apply_transpose__real23, &
                        operator_apply_transpose__real31, operator_apply_transpose__real32, operator_apply_transpose__real33, &
                                operator_apply_transpose__complex11, operator_apply_transpose__complex12, &
                                        operator_apply_transpose__complex13, operator_apply_transpose__complex21, &
                                                operator_apply_transpose__complex22, operator_apply_transpose__complex23, &
                                                        operator_apply_transpose__complex31, &
                                                                operator_apply_transpose__complex32, &
                                                                        operator_apply_transpose__complex33
    end interface
    public :: zetatrap_operator_strengths
    interface zetatrap_operator_strengths
        module procedure operator_strengths__real11, operator_strengths__real12, operator_strengths__real21, &
                operator_strengths__real22, operator_strengths__real31, operator_strengths__real32, &
                        operator_strengths__complex11, operator_strengths__complex12, operator_strengths__complex21, &
                                operator_strengths__complex22, operator_strengths__complex31, operator_strengths__complex32
    end interface
    public :: zetatrap_operator_sources
    interface zetatrap_operator_sources
        module procedure operator_sources__32, operator_sources__64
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
        module procedure potential__real11, potential__real12, potential__real21, potential__real22, potential__real31, &
                potential__real32, potential__complex11, potential__complex12, potential__complex21, potential__complex22, &
                        potential__complex31, potential__complex32
    end interface
    public :: zetatrap_estimate_into
    interface zetatrap_estimate_into
        module procedure estimate_into__real11, estimate_into__real12, estimate_into__real21, estimate_into__real22, &
                estimate_into__real31, estimate_into__real32, estimate_into__complex11, estimate_into__complex12, &
                        estimate_into__complex21, estimate_into__complex22, estimate_into__complex31, estimate_into__complex32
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
    public :: zetatrap_solver_solve
    interface zetatrap_solver_solve
        module procedure solver_solve__real1, solver_solve__real2, solver_solve__real3, solver_solve__complex1, &
                solver_solve__complex2, solver_solve__complex3
    end interface
    public :: zetatrap_solution_evaluate
    interface zetatrap_solution_evaluate
        module procedure solution_evaluate__real, solution_evaluate__complex
    end interface
    public :: zetatrap_solution_gradient
    interface zetatrap_solution_gradient
        module procedure solution_gradient__real, solution_gradient__complex
    end interface
    public :: zetatrap_solution_fluxes
    interface zetatrap_solution_fluxes
        module procedure solution_fluxes__real, solution_fluxes__complex
    end interface
    public :: zetatrap_solution_far_field
    interface zetatrap_solution_far_field
        module procedure solution_far_field__real, solution_far_field__complex
    end interface
    public :: zetatrap_solution_boundary
    interface zetatrap_solution_boundary
        module procedure solution_boundary__real1, solution_boundary__real2, solution_boundary__complex1, &
                solution_boundary__complex2
    end interface
    public :: zetatrap_solution_contains
    interface zetatrap_solution_contains
        module procedure solution_contains__c_bool, solution_contains__l4, solution_contains__l8
    end interface
    public :: zetatrap_destroy
    interface zetatrap_destroy
        module procedure destroy__options, destroy__surface, destroy__operator, destroy__solver, destroy__solution
    end interface

contains

    ! The length of a C string, for the results below.
    recursive pure integer(i4) function text_length(address)
        type(c_ptr), intent(in) :: address
        text_length = int(strlen(address), i4)
    end function

    ! The version, as "major.minor.patch".
    recursive function zetatrap_version() result(text)
        character(len=text_length(zt_version())) :: text
        call copy_text(zt_version(), text)
    end function

    ! The message of this thread's last failed call into the C library.
    recursive function zetatrap_last_error() result(text)
        character(len=text_length(zt_last_error_from(1_i4))) :: text
        call copy_text(zt_last_error_from(1_i4), text)
    end function

    ! What this thread's last successful call has to say about its result; empty if nothing.
    recursive function zetatrap_last_warning() result(text)
        character(len=text_length(zt_last_warning())) :: text
        call copy_text(zt_last_warning(), text)
    end function

    ! The instruction set in use.
    recursive function zetatrap_simd_level() result(text)
        character(len=text_length(zt_simd_level())) :: text
        call copy_text(zt_simd_level(), text)
    end function

    ! The thread count of calls whose options set none; 0 for automatic.
    recursive integer(i4) function zetatrap_set_threads(count, message) result(status)
        class(*), intent(in) :: count
        character(len=*), intent(inout), optional :: message
        if (no_integer('count', count, status, message)) return
        status = told(zt_set_threads(int4(count)), message)
    end function

    ! The Epstein zeta function of each of forms(3, count), which are (E, F, G).
    recursive integer(i4) function epstein__real(s, forms, values, message) result(status)
        real(dp), intent(in) :: s
        real(dp), intent(in), contiguous, target :: forms(:, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        if (misshapen('forms', shape(forms, i8), [3_i8, size(values, kind=i8)], status, message)) return
        status = told(zt_epstein(s, size(values, kind=i8), at_real(forms), at_real(values)), message)
    end function

    recursive integer(i4) function epstein__complex(s, forms, values, message) result(status)
        complex(cp), intent(in) :: s
        real(dp), intent(in), contiguous, target :: forms(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        if (misshapen('forms', shape(forms, i8), [3_i8, size(values, kind=i8)], status, message)) return
        status = told(zt_epstein_complex(real(s), aimag(s), size(values, kind=i8), at_real(forms), at_complex(values)), message)
    end function

    ! The derivatives of a degree, as values(2 degree + 1, count).
    recursive integer(i4) function zetatrap_epstein_derivatives(s, degree, forms, values, message) result(status)
        real(dp), intent(in) :: s
        class(*), intent(in) :: degree
        real(dp), intent(in), contiguous, target :: forms(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        if (no_integer('degree', degree, status, message)) return
        if (misshapen('forms', shape(forms, i8), [3_i8, size(forms, 2, i8)], status, message)) return
        if (misshapen('values', shape(values, i8), [2_i8 * int4(degree) + 1, size(forms, 2, i8)], status, message)) return
        status = told(zt_epstein_derivatives(s, int4(degree), size(forms, 2, i8), at_real(forms), at_real(values)), message)
    end function

    ! The outward unit normals(3, nu, nv) and the trapezoidal weights areas(nu, nv).
    recursive integer(i4) function zetatrap_quadrature(xyz, normals, areas, message) result(status)
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        real(dp), intent(inout), contiguous, target :: normals(:, :, :), areas(:, :)
        character(len=*), intent(inout), optional :: message
        if (not_a_grid(shape(xyz, i8), status, message)) return
        if (misshapen('normals', shape(normals, i8), shape(xyz, i8), status, message)) return
        if (misshapen('areas', shape(areas, i8), [size(xyz, 2, i8), size(xyz, 3, i8)], status, message)) return
        status = told(zt_quadrature(size(xyz, 2, i8), size(xyz, 3, i8), at_real(xyz), at_real(normals), at_real(areas)), message)
    end function

    ! Allocates the stencil, as offsets(2, size) of (du, dv).
    recursive integer(i4) function stencil__32(kernel, order, offsets, message) result(status)
        class(*), intent(in) :: kernel, order
        integer(c_int32_t), allocatable, intent(inout) :: offsets(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i8) :: sizes(3)
        if (no_rule(kernel, order, sizes, status, message)) return
        if (allocated(offsets)) deallocate (offsets)
        allocate (offsets(2, sizes(3)))
        status = stencil_into__32(kernel, order, offsets, message)
    end function

    ! The same in the caller's array.
    recursive integer(i4) function stencil_into__32(kernel, order, offsets, message) result(status)
        class(*), intent(in) :: kernel, order
        integer(c_int32_t), intent(inout) :: offsets(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i4), allocatable, target :: found(:, :)
        integer(i4), target :: points
        integer(i8) :: sizes(3)
        if (no_rule(kernel, order, sizes, status, message)) return
        if (misshapen('offsets', shape(offsets, i8), [2_i8, sizes(3)], status, message)) return
        allocate (found(2, sizes(3)))
        status = told(zt_stencil(int4(kernel), int4(order), c_loc(points), at_32(found)), message)
        if (status == ZT_OK) offsets = found
    end function

    recursive integer(i4) function stencil__64(kernel, order, offsets, message) result(status)
        class(*), intent(in) :: kernel, order
        integer(c_int64_t), allocatable, intent(inout) :: offsets(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i8) :: sizes(3)
        if (no_rule(kernel, order, sizes, status, message)) return
        if (allocated(offsets)) deallocate (offsets)
        allocate (offsets(2, sizes(3)))
        status = stencil_into__64(kernel, order, offsets, message)
    end function

    recursive integer(i4) function stencil_into__64(kernel, order, offsets, message) result(status)
        class(*), intent(in) :: kernel, order
        integer(c_int64_t), intent(inout) :: offsets(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i4), allocatable, target :: found(:, :)
        integer(i4), target :: points
        integer(i8) :: sizes(3)
        if (no_rule(kernel, order, sizes, status, message)) return
        if (misshapen('offsets', shape(offsets, i8), [2_i8, sizes(3)], status, message)) return
        allocate (found(2, sizes(3)))
        status = told(zt_stencil(int4(kernel), int4(order), c_loc(points), at_32(found)), message)
        if (status == ZT_OK) offsets = found
    end function

    ! Allocates and computes the correction's weights(inputs outputs size, nu, nv), by the paper's rule.
    recursive integer(i4) function weights__real(kernel, xyz, order, weights, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        real(dp), allocatable, intent(inout) :: weights(:, :, :)
        character(len=*), intent(inout), optional :: message
        real(dp), allocatable, target :: fresh(:, :, :)
        if (no_room_for_real_weights(kernel, shape(xyz, i8), order, fresh, status, message)) return
        status = weights_into__real(kernel, xyz, order, fresh, message)
        if (status == ZT_OK) call move_alloc(fresh, weights)
    end function

    ! The same in the caller's array.
    recursive integer(i4) function weights_into__real(kernel, xyz, order, weights, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        real(dp), intent(inout), contiguous, target :: weights(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = weighed(kernel, xyz, order, view_real('weights', weights, shape(weights, i8)), message)
    end function

    ! Allocates and computes weights of the same shape that are safe on any surface. If they cannot meet the
    ! tolerance, the warning gives the likely error.
    recursive integer(i4) function weights_refined__real(kernel, xyz, order, tolerance, weights, message) result(status)
        class(*), intent(in) :: kernel, order, tolerance
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        real(dp), allocatable, intent(inout) :: weights(:, :, :)
        character(len=*), intent(inout), optional :: message
        real(dp), allocatable, target :: fresh(:, :, :)
        if (no_room_for_real_weights(kernel, shape(xyz, i8), order, fresh, status, message)) return
        status = weights_refined_into__real(kernel, xyz, order, tolerance, fresh, message)
        if (status == ZT_OK) call move_alloc(fresh, weights)
    end function

    ! The same in the caller's array.
    recursive integer(i4) function weights_refined_into__real(kernel, xyz, order, tolerance, weights, message) result(status)
        class(*), intent(in) :: kernel, order, tolerance
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        real(dp), intent(inout), contiguous, target :: weights(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = weighed(kernel, xyz, order, view_real('weights', weights, shape(weights, i8)), message, tolerance=tolerance)
    end function

    ! Allocates the weights of a rule, for an xyz of these extents.
    recursive logical function no_room_for_real_weights(kernel, extents, order, weights, status, message) result(no_room)
        class(*), intent(in) :: kernel, order
        integer(i8), intent(in) :: extents(3)
        real(dp), allocatable, intent(out) :: weights(:, :, :)
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        integer(i8) :: sizes(3)
        integer :: failed
        no_room = .true.
        if (not_a_grid(extents, status, message)) return
        if (no_rule(kernel, order, sizes, status, message)) return
        allocate (weights(product(sizes), extents(2), extents(3)), stat=failed)
        no_room = refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the weights; use a smaller grid', status, message)
    end function

    recursive integer(i4) function weights__complex(kernel, xyz, order, kappa, weights, message) result(status)
        class(*), intent(in) :: kernel, kappa, order
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        complex(cp), allocatable, intent(inout) :: weights(:, :, :)
        character(len=*), intent(inout), optional :: message
        complex(cp), allocatable, target :: fresh(:, :, :)
        if (no_room_for_complex_weights(kernel, shape(xyz, i8), order, fresh, status, message)) return
        status = weights_into__complex(kernel, xyz, order, kappa, fresh, message)
        if (status == ZT_OK) call move_alloc(fresh, weights)
    end function

    recursive integer(i4) function weights_into__complex(kernel, xyz, order, kappa, weights, message) result(status)
        class(*), intent(in) :: kernel, kappa, order
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        complex(cp), intent(inout), contiguous, target :: weights(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = weighed(kernel, xyz, order, view_complex('weights', weights, shape(weights, i8)), message, kappa)
    end function

    recursive integer(i4) function weights_refined__complex(kernel, xyz, order, kappa, tolerance, weights, message) result(status)
        class(*), intent(in) :: kernel, order, kappa, tolerance
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        complex(cp), allocatable, intent(inout) :: weights(:, :, :)
        character(len=*), intent(inout), optional :: message
        complex(cp), allocatable, target :: fresh(:, :, :)
        if (no_room_for_complex_weights(kernel, shape(xyz, i8), order, fresh, status, message)) return
        status = weights_refined_into__complex(kernel, xyz, order, kappa, tolerance, fresh, message)
        if (status == ZT_OK) call move_alloc(fresh, weights)
    end function

    recursive integer(i4) function weights_refined_into__complex(kernel, xyz, order, kappa, tolerance, weights, &
            message) result(status)
        class(*), intent(in) :: kernel, order, kappa, tolerance
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        complex(cp), intent(inout), contiguous, target :: weights(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = weighed(kernel, xyz, order, view_complex('weights', weights, shape(weights, i8)), message, kappa, &
                tolerance=tolerance)
    end function

    recursive logical function no_room_for_complex_weights(kernel, extents, order, weights, status, message) result(no_room)
        class(*), intent(in) :: kernel, order
        integer(i8), intent(in) :: extents(3)
        complex(cp), allocatable, intent(out) :: weights(:, :, :)
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        integer(i8) :: sizes(3)
        integer :: failed
        no_room = .true.
        if (not_a_grid(extents, status, message)) return
        if (no_rule(kernel, order, sizes, status, message)) return
        allocate (weights(product(sizes), extents(2), extents(3)), stat=failed)
        no_room = refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the weights; use a smaller grid', status, message)
    end function

    ! Adds the correction to `values`, which hold an FMM's punctured sum; given `xyz`, sums directly instead.
    recursive integer(i4) function apply_corrected__real11(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:)
        real(dp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_real('weights', weights, shape(weights, i8)), view_real('density', density, &
                shape(density, i8)), &
                           view_real('values', values, shape(values, i8)), xyz, message)
    end function

    recursive integer(i4) function apply_corrected__real12(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_real('weights', weights, shape(weights, i8)), view_real('density', density, &
                shape(density, i8)), &
                           view_real('values', values, shape(values, i8)), xyz, message)
    end function

    recursive integer(i4) function apply_corrected__real13(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_real('weights', weights, shape(weights, i8)), view_real('density', density, &
                shape(density, i8)), &
                           view_real('values', values, shape(values, i8)), xyz, message)
    end function

    recursive integer(i4) function apply_corrected__real21(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_real('weights', weights, shape(weights, i8)), view_real('density', density, &
                shape(density, i8)), &
                           view_real('values', values, shape(values, i8)), xyz, message)
    end function

    recursive integer(i4) function apply_corrected__real22(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_real('weights', weights, shape(weights, i8)), view_real('density', density, &
                shape(density, i8)), &
                           view_real('values', values, shape(values, i8)), xyz, message)
    end function

    recursive integer(i4) function apply_corrected__real23(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_real('weights', weights, shape(weights, i8)), view_real('density', density, &
                shape(density, i8)), &
                           view_real('values', values, shape(values, i8)), xyz, message)
    end function

    recursive integer(i4) function apply_corrected__real31(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_real('weights', weights, shape(weights, i8)), view_real('density', density, &
                shape(density, i8)), &
                           view_real('values', values, shape(values, i8)), xyz, message)
    end function

    recursive integer(i4) function apply_corrected__real32(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_real('weights', weights, shape(weights, i8)), view_real('density', density, &
                shape(density, i8)), &
                           view_real('values', values, shape(values, i8)), xyz, message)
    end function

    recursive integer(i4) function apply_corrected__real33(kernel, order, weights, density, values, xyz, message) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: weights(:, :, :), density(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_real('weights', weights, shape(weights, i8)), view_real('density', density, &
                shape(density, i8)), &
                           view_real('values', values, shape(values, i8)), xyz, message)
    end function

    recursive integer(i4) function apply_corrected__complex11(kernel, order, kappa, weights, density, values, xyz, &
            message) result(status)
        class(*), intent(in) :: kernel, kappa, order
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:)
        complex(cp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_complex('weights', weights, shape(weights, i8)), view_complex('density', &
                density, shape(density, i8)), &
                           view_complex('values', values, shape(values, i8)), xyz, message, kappa)
    end function

    recursive integer(i4) function apply_corrected__complex12(kernel, order, kappa, weights, density, values, xyz, &
            message) result(status)
        class(*), intent(in) :: kernel, kappa, order
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_complex('weights', weights, shape(weights, i8)), view_complex('density', &
                density, shape(density, i8)), &
                           view_complex('values', values, shape(values, i8)), xyz, message, kappa)
    end function

    recursive integer(i4) function apply_corrected__complex13(kernel, order, kappa, weights, density, values, xyz, &
            message) result(status)
        class(*), intent(in) :: kernel, kappa, order
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_complex('weights', weights, shape(weights, i8)), view_complex('density', &
                density, shape(density, i8)), &
                           view_complex('values', values, shape(values, i8)), xyz, message, kappa)
    end function

    recursive integer(i4) function apply_corrected__complex21(kernel, order, kappa, weights, density, values, xyz, &
            message) result(status)
        class(*), intent(in) :: kernel, kappa, order
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_complex('weights', weights, shape(weights, i8)), view_complex('density', &
                density, shape(density, i8)), &
                           view_complex('values', values, shape(values, i8)), xyz, message, kappa)
    end function

    recursive integer(i4) function apply_corrected__complex22(kernel, order, kappa, weights, density, values, xyz, &
            message) result(status)
        class(*), intent(in) :: kernel, kappa, order
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_complex('weights', weights, shape(weights, i8)), view_complex('density', &
                density, shape(density, i8)), &
                           view_complex('values', values, shape(values, i8)), xyz, message, kappa)
    end function

    recursive integer(i4) function apply_corrected__complex23(kernel, order, kappa, weights, density, values, xyz, &
            message) result(status)
        class(*), intent(in) :: kernel, kappa, order
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_complex('weights', weights, shape(weights, i8)), view_complex('density', &
                density, shape(density, i8)), &
                           view_complex('values', values, shape(values, i8)), xyz, message, kappa)
    end function

    recursive integer(i4) function apply_corrected__complex31(kernel, order, kappa, weights, density, values, xyz, &
            message) result(status)
        class(*), intent(in) :: kernel, kappa, order
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_complex('weights', weights, shape(weights, i8)), view_complex('density', &
                density, shape(density, i8)), &
                           view_complex('values', values, shape(values, i8)), xyz, message, kappa)
    end function

    recursive integer(i4) function apply_corrected__complex32(kernel, order, kappa, weights, density, values, xyz, &
            message) result(status)
        class(*), intent(in) :: kernel, kappa, order
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_complex('weights', weights, shape(weights, i8)), view_complex('density', &
                density, shape(density, i8)), &
                           view_complex('values', values, shape(values, i8)), xyz, message, kappa)
    end function

    recursive integer(i4) function apply_corrected__complex33(kernel, order, kappa, weights, density, values, xyz, &
            message) result(status)
        class(*), intent(in) :: kernel, kappa, order
        complex(cp), intent(in), contiguous, target :: weights(:, :, :), density(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = corrected(kernel, order, view_complex('weights', weights, shape(weights, i8)), view_complex('density', &
                density, shape(density, i8)), &
                           view_complex('values', values, shape(values, i8)), xyz, message, kappa)
    end function

    recursive integer(i4) function weighed(kernel, xyz, order, weights, message, kappa, tolerance) result(status)
        class(*), intent(in) :: kernel, order
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        type(field), intent(in) :: weights
        character(len=*), intent(inout), optional :: message
        class(*), intent(in), optional :: kappa, tolerance
        complex(cp), target :: wavenumber
        type(c_ptr) :: at_kappa
        integer(i8) :: sizes(3), grid(2), doubles
        grid = [size(xyz, 2, i8), size(xyz, 3, i8)]
        if (not_a_grid(shape(xyz, i8), status, message)) return
        if (no_rule(kernel, order, sizes, status, message)) return
        if (no_wavenumber(kappa, wavenumber, at_kappa, status, message)) return
        if (misshapen('weights', weights%extents, [product(sizes), grid], status, message)) return
        doubles = weights%width * product(weights%extents)
        if (present(tolerance)) then
            if (no_real('tolerance', tolerance, status, message)) return
            status = zt_weights_refined(int4(kernel), grid(1), grid(2), at_real(xyz), int4(order), at_kappa, &
                                        as_typed(tolerance), weights%address, doubles)
        else
            status = zt_weights(int4(kernel), grid(1), grid(2), at_real(xyz), int4(order), at_kappa, weights%address, doubles)
        end if
        status = told(status, message)
    end function

    recursive integer(i4) function corrected(kernel, order, weights, density, values, xyz, message, kappa) result(status)
        class(*), intent(in) :: kernel, order
        type(field), intent(in) :: weights, density, values
        real(dp), intent(in), contiguous, target, optional :: xyz(:, :, :)
        character(len=*), intent(inout), optional :: message
        class(*), intent(in), optional :: kappa
        complex(cp), target :: wavenumber
        type(c_ptr) :: at_kappa
        integer(i8) :: sizes(3), grid(2)
        type(c_ptr) :: points, punctured
        grid = weights%extents(2:3)
        points = c_null_ptr
        punctured = values%address
        if (no_rule(kernel, order, sizes, status, message)) return
        if (no_wavenumber(kappa, wavenumber, at_kappa, status, message)) return
        if (misshapen('weights', weights%extents, [product(sizes), grid], status, message)) return
        if (misfit(density, sizes(1), product(grid), 1_i8, grid, status, message)) return
        if (misfit(values, sizes(2), product(grid), 1_i8, grid, status, message)) return
        if (present(xyz)) then
            if (misshapen('xyz', shape(xyz, i8), [3_i8, grid], status, message)) return
            points = at_real(xyz)
            punctured = c_null_ptr
        end if
        status = told(zt_apply_corrected(int4(kernel), grid(1), grid(2), points, int4(order), at_kappa, &
                                         weights%address, weights%width * product(weights%extents), density%address, &
                                         punctured, values%address), message)
        call reword(message, 'of punctured', 'of values')
    end function

    ! Makes the options if they do not exist, and sets those that are given, up to the first that is refused.
    recursive integer(i4) function zetatrap_options_set(options, order, tolerance, threads, first_row, last_row, target_nu, &
            target_nv, &
                                              parity, memory, residual, iterations, message, compact, flux, sum, &
                                              poisson) result(status)
        type(zetatrap_options), intent(inout) :: options
        class(*), intent(in), optional :: order, tolerance, threads, first_row, last_row, target_nu, target_nv, parity, &
                                          memory, residual, iterations, compact, flux, sum, poisson
        character(len=*), intent(inout), optional :: message
        if (unpaired('first_row', present(first_row), 'last_row', present(last_row), status, message)) return
        if (unpaired('target_nu', present(target_nu), 'target_nv', present(target_nv), status, message)) return
        if (present(message)) message = ''
        if (.not. c_associated(options%handle)) call heed(zt_options_create(options%handle), status, message)
        associate (handle => options%handle)
            if (given_integer('order', order, status, message)) &
                call heed(zt_options_set_order(handle, int4(order)), status, message)
            if (given_real('tolerance', tolerance, status, message)) &
                call heed(zt_options_set_tolerance(handle, as_typed(tolerance)), status, message)
            if (given_integer('threads', threads, status, message, least=0_i8, most=most_items)) then
                call heed(zt_options_set_threads(handle, int4(threads)), status, message)
                call reword(message, 'thread count', 'threads')
            end if
            if (given_integer('first_row', first_row, status, message, least=1_i8, most=most_items)) then
                if (given_integer('last_row', last_row, status, message, least=wide(first_row) - 1, most=most_items)) &
                    call heed(zt_options_set_rows(handle, wide(first_row) - 1, wide(last_row) - wide(first_row) + 1), &
                              status, message)
            end if
            if (given_integer('target_nu', target_nu, status, message)) then
                if (given_integer('target_nv', target_nv, status, message)) &
                    call heed(zt_options_set_target_grid(handle, wide(target_nu), wide(target_nv)), status, message)
                call reword(message, 'nu =', 'target_nu =')
                call reword(message, 'nv =', 'target_nv =')
            end if
            if (given_integer('parity', parity, status, message)) &
                call heed(zt_options_set_parity(handle, int4(parity)), status, message)
            if (given_integer('memory', memory, status, message, least=0_i8, most=huge(1_i8))) &
                call heed(zt_options_set_memory(handle, wide(memory)), status, message)
            if (given_real('residual', residual, status, message)) &
                call heed(zt_options_set_residual(handle, as_typed(residual)), status, message)
            if (given_integer('iterations', iterations, status, message)) &
                call heed(zt_options_set_iterations(handle, int4(iterations)), status, message)
            if (given_logical('compact', compact, status, message)) &
                call heed(zt_options_set_compact(handle, as_switch(compact)), status, message)
            if (given_logical('flux', flux, status, message)) &
                call heed(zt_options_set_flux(handle, as_switch(flux)), status, message)
            if (given_integer('sum', sum, status, message)) &
                call heed(zt_options_set_sum(handle, int4(sum)), status, message)
            if (given_real('poisson', poisson, status, message)) &
                call heed(zt_options_set_poisson(handle, as_typed(poisson)), status, message)
        end associate
    end function

    ! A closed surface from xyz(3, nu, nv) or from x, y and z(nu, nv). With `periods` and `domain`, it is that
    ! part of a torus, with u poloidal and v toroidal.
    recursive integer(i4) function surface_create__points(xyz, surface, periods, domain, message) result(status)
        real(dp), intent(in), target :: xyz(:, :, :)
        type(zetatrap_surface), intent(inout) :: surface
        class(*), intent(in), optional :: periods, domain
        character(len=*), intent(inout), optional :: message
        if (not_a_grid(shape(xyz, i8), status, message)) return
        ! The sections are not copied, since their dummies need not be contiguous.
        status = surface_create__blocks(xyz(1, :, :), xyz(2, :, :), xyz(3, :, :), surface, periods, domain, message)
    end function

    recursive integer(i4) function surface_create__blocks(x, y, z, surface, periods, domain, message) result(status)
        real(dp), intent(in), target :: x(:, :), y(:, :), z(:, :)
        type(zetatrap_surface), intent(inout) :: surface
        class(*), intent(in), optional :: periods, domain
        character(len=*), intent(inout), optional :: message
        real(dp), allocatable, target :: copy(:, :, :)
        type(c_ptr) :: starts(3)
        integer(i8) :: steps(2)
        integer(i4) :: part(2)
        integer :: failed
        if (misshapen('y', shape(y, i8), shape(x, i8), status, message)) return
        if (misshapen('z', shape(z, i8), shape(x, i8), status, message)) return
        if (no_integer('periods', periods, status, message)) return
        if (no_integer('domain', domain, status, message)) return
        part = [1_i4, ZT_DOMAIN_WHOLE]
        if (present(periods)) part = [int4(periods), ZT_DOMAIN_PERIOD]
        if (present(domain)) part(2) = int4(domain)
        steps = strides(x)
        if (all(steps > 0 .and. steps <= most_items .and. steps == strides(y) .and. steps == strides(z))) then
            starts = [c_loc(x(1, 1)), c_loc(y(1, 1)), c_loc(z(1, 1))]
        else
            allocate (copy(size(x, 1), size(x, 2), 3), stat=failed)
            if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the points; use a smaller grid', &
                        status, message)) return
            call copy_block(x, copy(:, :, 1))
            call copy_block(y, copy(:, :, 2))
            call copy_block(z, copy(:, :, 3))
            starts = [at_real(copy(:, :, 1)), at_real(copy(:, :, 2)), at_real(copy(:, :, 3))]
            steps = [1_i8, size(x, 1, i8)]
        end if
        status = told(zt_surface_create_period(size(x, 1, i8), size(x, 2, i8), starts(1), starts(2), starts(3), steps(1), &
                                               steps(2), part(1), part(2), surface%handle), message)
        if (status == ZT_OK) surface%grid = shape(x, i8)
    end function

    ! The doubles from one element of a section to the next, in each direction; 0 if that is no whole number.
    recursive function strides(section)
        real(dp), intent(in), target :: section(:, :)
        integer(i8) :: strides(2)
        integer(c_intptr_t) :: first, bytes(2)
        strides = 0
        if (size(section, kind=i8) == 0) return
        first = transfer(c_loc(section(1, 1)), first)
        bytes = c_sizeof(1.0_dp)
        if (size(section, 1) > 1) bytes(1) = transfer(c_loc(section(2, 1)), first) - first
        if (size(section, 2) > 1) bytes(2) = transfer(c_loc(section(1, 2)), first) - first
        if (all(mod(bytes, c_sizeof(1.0_dp)) == 0)) strides = bytes / c_sizeof(1.0_dp)
    end function

    ! An assignment between two targets might go through a temporary; these dummies cannot overlap.
    recursive subroutine copy_block(from, to)
        real(dp), intent(in) :: from(:, :)
        real(dp), intent(out) :: to(:, :)
        to = from
    end subroutine

    ! A patch, sheet or pipe. A direction repeats, moved by its period, or is open if it has none.
    recursive integer(i4) function zetatrap_surface_create_open(xyz, surface, period_u, period_v, message) result(status)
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
    recursive integer(i4) function zetatrap_surface_create_derivatives(degree, derivatives, hu, hv, surface, period_u, period_v, &
                                                             message) result(status)
        class(*), intent(in) :: degree
        real(dp), intent(in), contiguous, target :: derivatives(:, :, :, :)
        real(dp), intent(in) :: hu, hv
        type(zetatrap_surface), intent(inout) :: surface
        real(dp), intent(in), target, optional :: period_u(3), period_v(3)
        character(len=*), intent(inout), optional :: message
        integer(i8) :: grid(2), vectors
        if (no_integer('degree', degree, status, message)) return
        grid = [size(derivatives, 3, i8), size(derivatives, 4, i8)]
        vectors = (int4(degree) + 1_i8) * (int4(degree) + 2_i8) / 2
        if (misshapen('derivatives', shape(derivatives, i8), [3_i8, vectors, grid], status, message)) return
        status = told(zt_surface_create_derivatives(grid(1), grid(2), int4(degree), at_real(derivatives), hu, hv, &
                                                    at_real(period_u), at_real(period_v), surface%handle), message)
        if (status == ZT_OK) surface%grid = grid
    end function

    ! A torus from the arrays of VMEC's output, in which xn includes the periods. xn has the sign of the wout file:
    ! matlabVMEC's reader negates it, which gives the mirror image.
    recursive integer(i4) function zetatrap_surface_create_fourier(nu, nv, xm, xn, rmnc, zmns, periods, domain, surface, rmns, &
            zmnc, &
                                                         message) result(status)
        class(*), intent(in) :: nu, nv, periods, domain
        real(dp), intent(in), contiguous, target :: xm(:), xn(:), rmnc(:), zmns(:)
        type(zetatrap_surface), intent(inout) :: surface
        real(dp), intent(in), contiguous, target, optional :: rmns(:), zmnc(:)
        character(len=*), intent(inout), optional :: message
        logical :: same
        if (no_integer('nu', nu, status, message)) return
        if (no_integer('nv', nv, status, message)) return
        if (no_integer('periods', periods, status, message)) return
        if (no_integer('domain', domain, status, message)) return
        same = all([size(xn), size(rmnc), size(zmns)] == size(xm))
        if (present(rmns)) same = same .and. size(rmns) == size(xm)
        if (present(zmnc)) same = same .and. size(zmnc) == size(xm)
        if (refused(.not. same, ZT_ERROR_BUFFER_SIZE, 'the coefficients and xn must be as long as xm', status, message)) return
        status = told(zt_surface_create_fourier(wide(nu), wide(nv), size(xm, kind=i8), at_real(xm), at_real(xn), at_real(rmnc), &
                                                at_real(zmns), at_real(rmns), at_real(zmnc), int4(periods), int4(domain), &
                                                surface%handle), message)
        if (status == ZT_OK) surface%grid = [wide(nu), wide(nv)]
    end function

    ! A sphere-like body from xyz(3, nu, nv), with u the longitude and v on one of the ZT_LATITUDES_*.
    recursive integer(i4) function zetatrap_surface_create_sphere(xyz, latitudes, surface, message) result(status)
        real(dp), intent(in), contiguous, target :: xyz(:, :, :)
        class(*), intent(in) :: latitudes
        type(zetatrap_surface), intent(inout) :: surface
        character(len=*), intent(inout), optional :: message
        if (not_a_grid(shape(xyz, i8), status, message)) return
        if (no_integer('latitudes', latitudes, status, message)) return
        status = told(zt_surface_create_sphere(size(xyz, 2, i8), size(xyz, 3, i8), at_real(xyz), int4(latitudes), &
                                               surface%handle), message)
        if (status == ZT_OK) surface%grid = [size(xyz, 2, i8), size(xyz, 3, i8)]
    end function

    ! A sphere-like body from the spherical harmonics of its radius, or with a last dimension of 3 from those of x, y and z.
    ! ZT_HARMONICS_PYSHTOOLS takes SHTOOLS' real cilm(2, L + 1, L + 1), by cosine or sine, degree and order, and
    ! ZT_HARMONICS_SHTNS a complex vector of (L + 1)(L + 2)/2.
    recursive integer(i4) function surface_create_harmonics__real_radius(nu, nv, latitudes, harmonics, coefficients, surface, &
            message) result(status)
        class(*), intent(in) :: nu, nv, latitudes, harmonics
        real(dp), intent(in), contiguous, target :: coefficients(:, :, :)
        type(zetatrap_surface), intent(inout) :: surface
        character(len=*), intent(inout), optional :: message
        status = from_real_harmonics(nu, nv, latitudes, harmonics, [shape(coefficients, i8), 1_i8], coefficients, surface, message)
    end function

    recursive integer(i4) function surface_create_harmonics__real_fields(nu, nv, latitudes, harmonics, coefficients, surface, &
            message) result(status)
        class(*), intent(in) :: nu, nv, latitudes, harmonics
        real(dp), intent(in), contiguous, target :: coefficients(:, :, :, :)
        type(zetatrap_surface), intent(inout) :: surface
        character(len=*), intent(inout), optional :: message
        status = from_real_harmonics(nu, nv, latitudes, harmonics, shape(coefficients, i8), coefficients, surface, message)
    end function

    recursive integer(i4) function surface_create_harmonics__complex_radius(nu, nv, latitudes, harmonics, coefficients, surface, &
            message) result(status)
        class(*), intent(in) :: nu, nv, latitudes, harmonics
        complex(cp), intent(in), contiguous, target :: coefficients(:)
        type(zetatrap_surface), intent(inout) :: surface
        character(len=*), intent(inout), optional :: message
        status = from_complex_harmonics(nu, nv, latitudes, harmonics, [shape(coefficients, i8), 1_i8], coefficients, surface, &
                message)
    end function

    recursive integer(i4) function surface_create_harmonics__complex_fields(nu, nv, latitudes, harmonics, coefficients, surface, &
            message) result(status)
        class(*), intent(in) :: nu, nv, latitudes, harmonics
        complex(cp), intent(in), contiguous, target :: coefficients(:, :)
        type(zetatrap_surface), intent(inout) :: surface
        character(len=*), intent(inout), optional :: message
        status = from_complex_harmonics(nu, nv, latitudes, harmonics, shape(coefficients, i8), coefficients, surface, message)
    end function

    ! C has the order varying fastest, so its messages would point to other elements: the values are checked here.
    recursive integer(i4) function from_real_harmonics(nu, nv, latitudes, harmonics, extents, cilm, surface, message) result(status)
        class(*), intent(in) :: nu, nv, latitudes, harmonics
        integer(i8), intent(in) :: extents(4)
        real(dp), intent(in) :: cilm(extents(1), extents(2), extents(3), extents(4))
        type(zetatrap_surface), intent(inout) :: surface
        character(len=*), intent(inout), optional :: message
        real(dp), allocatable, target :: permuted(:, :, :, :)
        integer(i8) :: side, part, l, m, coordinate
        integer :: failed
        side = extents(2)
        if (other_harmonics(harmonics, ZT_HARMONICS_PYSHTOOLS, status, message)) return
        if (refused(extents(1) /= 2 .or. extents(3) /= side .or. side == 0, ZT_ERROR_BUFFER_SIZE, &
                    'coefficients must have the shape 2 x (L + 1) x (L + 1), by cosine or sine, degree and order', &
                    status, message)) return
        allocate (permuted(side, side, 2, extents(4)), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the coefficients; use a lower degree', &
                    status, message)) return
        do coordinate = 1, extents(4)
            do m = 0, side - 1
                do l = 0, side - 1
                    do part = 1, 2
                        if (no_harmonic(cilm(part, l + 1, m + 1, coordinate), l, m, status, message)) return
                        permuted(m + 1, l + 1, part, coordinate) = cilm(part, l + 1, m + 1, coordinate)
                    end do
                end do
            end do
        end do
        status = synthesised(nu, nv, latitudes, ZT_HARMONICS_PYSHTOOLS, side - 1, extents(4), at_real(permuted), surface, message)
    end function

    recursive integer(i4) function from_complex_harmonics(nu, nv, latitudes, harmonics, extents, qlm, surface, &
            message) result(status)
        class(*), intent(in) :: nu, nv, latitudes, harmonics
        integer(i8), intent(in) :: extents(2)
        complex(cp), intent(in), target :: qlm(extents(1), extents(2))
        type(zetatrap_surface), intent(inout) :: surface
        character(len=*), intent(inout), optional :: message
        integer(i8) :: degree
        degree = max(0_i8, nint((sqrt(8 * real(extents(1), dp) + 1) - 3) / 2, i8))
        if (other_harmonics(harmonics, ZT_HARMONICS_SHTNS, status, message)) return
        if (refused(extents(1) /= (degree + 1) * (degree + 2) / 2, ZT_ERROR_BUFFER_SIZE, &
                    'coefficients must have (L + 1)(L + 2)/2 numbers for each field, as with mmax = lmax and mres = 1', &
                    status, message)) return
        status = synthesised(nu, nv, latitudes, ZT_HARMONICS_SHTNS, degree, extents(2), at_complex(qlm), surface, message)
    end function

    recursive integer(i4) function synthesised(nu, nv, latitudes, harmonics, degree, fields, coefficients, surface, &
            message) result(status)
        class(*), intent(in) :: nu, nv, latitudes
        integer(i4), intent(in) :: harmonics
        integer(i8), intent(in) :: degree, fields
        type(c_ptr), intent(in) :: coefficients
        type(zetatrap_surface), intent(inout) :: surface
        character(len=*), intent(inout), optional :: message
        if (no_integer('nu', nu, status, message)) return
        if (no_integer('nv', nv, status, message)) return
        if (no_integer('latitudes', latitudes, status, message)) return
        if (refused(fields /= 1 .and. fields /= 3, ZT_ERROR_BUFFER_SIZE, &
                    'the last dimension of coefficients must be 1 for the radius, or 3 for x, y and z', status, message)) return
        status = told(zt_surface_create_harmonics(wide(nu), wide(nv), int4(latitudes), harmonics, int(degree, i4), &
                                                  int(fields, i4), coefficients, surface%handle), message)
        if (status == ZT_OK) surface%grid = [wide(nu), wide(nv)]
    end function

    ! Rigid copies of whole, closed bodies: copy k has the points matmul(rotations(:, :, k), x) + shifts(:, k).
    recursive integer(i4) function zetatrap_surface_copies(original, rotations, shifts, surface, message) result(status)
        type(zetatrap_surface), intent(in) :: original
        real(dp), intent(in), contiguous, target :: rotations(:, :, :), shifts(:, :)
        type(zetatrap_surface), intent(inout) :: surface
        character(len=*), intent(inout), optional :: message
        integer(i8) :: count
        count = size(rotations, 3, i8)
        if (misshapen('rotations', shape(rotations, i8), [3_i8, 3_i8, count], status, message)) return
        if (misshapen('shifts', shape(shifts, i8), [3_i8, count], status, message)) return
        status = told(zt_surface_copies(original%handle, count, at_real(rotations), at_real(shifts), surface%handle), message)
        if (status == ZT_OK) surface%grid = merge(original%grid, 0_i8, count == 1)
    end function

    ! The same closed body on another grid.
    recursive integer(i4) function zetatrap_surface_resample(original, nu, nv, surface, message) result(status)
        type(zetatrap_surface), intent(in) :: original
        class(*), intent(in) :: nu, nv
        type(zetatrap_surface), intent(inout) :: surface
        character(len=*), intent(inout), optional :: message
        if (no_integer('nu', nu, status, message)) return
        if (no_integer('nv', nv, status, message)) return
        status = told(zt_surface_resample(original%handle, wide(nu), wide(nv), surface%handle), message)
        if (status == ZT_OK) surface%grid = [wide(nu), wide(nv)]
    end function

    ! The bodies of two surfaces as one surface.
    recursive integer(i4) function zetatrap_surface_join(first, second, surface, message) result(status)
        type(zetatrap_surface), intent(in) :: first, second
        type(zetatrap_surface), intent(inout) :: surface
        character(len=*), intent(inout), optional :: message
        status = told(zt_surface_join(first%handle, second%handle, surface%handle), message)
        if (status == ZT_OK) surface%grid = 0
    end function

    ! Allocates points(3, nodes), normals(3, nodes) and areas(nodes).
    recursive integer(i4) function zetatrap_surface_nodes(surface, points, normals, areas, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        real(dp), allocatable, intent(out), target :: points(:, :), normals(:, :), areas(:)
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: nodes
        integer :: failed
        status = told(zt_surface_size(surface%handle, c_loc(nodes)), message)
        if (status /= ZT_OK) return
        allocate (points(3, nodes), normals(3, nodes), areas(nodes), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the nodes; use a smaller grid', status, message)) return
        status = surface_nodes_into__flat(surface, points, normals, areas, message)
    end function

    ! The same in the caller's arrays, which may also be points(3, nu, nv), normals(3, nu, nv) and areas(nu, nv).
    recursive integer(i4) function surface_nodes_into__flat(surface, points, normals, areas, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        real(dp), intent(inout), contiguous, target :: points(:, :), normals(:, :), areas(:)
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: nodes
        status = told(zt_surface_size(surface%handle, c_loc(nodes)), message)
        if (status /= ZT_OK) return
        if (misfit(view_real('points', points, shape(points, i8)), 3_i8, nodes, 1_i8, surface%grid, status, message)) return
        if (misfit(view_real('normals', normals, shape(normals, i8)), 3_i8, nodes, 1_i8, surface%grid, status, message)) return
        if (misfit(view_real('areas', areas, shape(areas, i8)), 1_i8, nodes, 1_i8, surface%grid, status, message)) return
        status = told(zt_surface_nodes(surface%handle, at_real(points), at_real(normals), at_real(areas)), message)
    end function

    recursive integer(i4) function surface_nodes_into__grid(surface, points, normals, areas, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        real(dp), intent(inout), contiguous, target :: points(:, :, :), normals(:, :, :), areas(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: nodes
        status = told(zt_surface_size(surface%handle, c_loc(nodes)), message)
        if (status /= ZT_OK) return
        if (misfit(view_real('points', points, shape(points, i8)), 3_i8, nodes, 1_i8, surface%grid, status, message)) return
        if (misfit(view_real('normals', normals, shape(normals, i8)), 3_i8, nodes, 1_i8, surface%grid, status, message)) return
        if (misfit(view_real('areas', areas, shape(areas, i8)), 1_i8, nodes, 1_i8, surface%grid, status, message)) return
        status = told(zt_surface_nodes(surface%handle, at_real(points), at_real(normals), at_real(areas)), message)
    end function

    ! The operator of a kernel, or of the sum of `kernels` times `coefficients`.
    recursive integer(i4) function operator_create__kernel(surface, kernel, op, kappa, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        type(zetatrap_operator), intent(inout) :: op
        class(*), intent(in), optional :: kappa
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        complex(cp), target :: wavenumber
        type(c_ptr) :: at_kappa
        if (no_integer('kernel', kernel, status, message)) return
        if (no_wavenumber(kappa, wavenumber, at_kappa, status, message)) return
        status = told(zt_operator_create(surface%handle, int4(kernel), at_kappa, chosen(options), op%handle), message)
        if (status == ZT_OK) op = zetatrap_operator(op%handle, surface%grid, merge(2_i8, 1_i8, present(kappa)))
    end function

    recursive integer(i4) function operator_create__real32(surface, kernels, coefficients, op, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        integer(c_int32_t), intent(in) :: kernels(:)
        real(dp), intent(in), contiguous, target :: coefficients(:)
        type(zetatrap_operator), intent(inout) :: op
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = combined(surface, int(kernels, i8), view_real('coefficients', coefficients, shape(coefficients, i8)), op, &
                options, message)
    end function

    recursive integer(i4) function operator_create__real64(surface, kernels, coefficients, op, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        integer(c_int64_t), intent(in) :: kernels(:)
        real(dp), intent(in), contiguous, target :: coefficients(:)
        type(zetatrap_operator), intent(inout) :: op
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = combined(surface, int(kernels, i8), view_real('coefficients', coefficients, shape(coefficients, i8)), op, &
                options, message)
    end function

    recursive integer(i4) function operator_create__complex32(surface, kernels, coefficients, op, kappa, options, &
            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        integer(c_int32_t), intent(in) :: kernels(:)
        complex(cp), intent(in), contiguous, target :: coefficients(:)
        type(zetatrap_operator), intent(inout) :: op
        class(*), intent(in) :: kappa
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = combined(surface, int(kernels, i8), view_complex('coefficients', coefficients, shape(coefficients, i8)), op, &
                options, message, kappa)
    end function

    recursive integer(i4) function operator_create__complex64(surface, kernels, coefficients, op, kappa, options, &
            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        integer(c_int64_t), intent(in) :: kernels(:)
        complex(cp), intent(in), contiguous, target :: coefficients(:)
        type(zetatrap_operator), intent(inout) :: op
        class(*), intent(in) :: kappa
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = combined(surface, int(kernels, i8), view_complex('coefficients', coefficients, shape(coefficients, i8)), op, &
                options, message, kappa)
    end function

    recursive integer(i4) function combined(surface, kernels, coefficients, op, options, message, kappa) result(status)
        type(zetatrap_surface), intent(in) :: surface
        integer(i8), intent(in) :: kernels(:)
        type(field), intent(in) :: coefficients
        type(zetatrap_operator), intent(inout) :: op
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        class(*), intent(in), optional :: kappa
        complex(cp), target :: wavenumber
        type(c_ptr) :: at_kappa
        integer(i4), allocatable, target :: listed(:)
        integer :: term
        if (no_wavenumber(kappa, wavenumber, at_kappa, status, message)) return
        if (misshapen('coefficients', coefficients%extents(:1), shape(kernels, i8), status, message)) return
        allocate (listed(size(kernels)))
        do term = 1, size(kernels)
            if (no_integer('an item of kernels', kernels(term), status, message)) return
            listed(term) = int(kernels(term), i4)
        end do
        status = told(zt_operator_create_combination(surface%handle, size(kernels, kind=i4), at_32(listed), &
                                                     coefficients%address, at_kappa, chosen(options), &
                                                     op%handle), message)
        if (status == ZT_OK) op = zetatrap_operator(op%handle, surface%grid, coefficients%width)
    end function

    ! The operator times one density or several. `sum` is the c_funloc of a zt_sum_callback.
    recursive integer(i4) function operator_apply__real11(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:)
        real(dp), intent(inout), contiguous, target :: values(:)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    ! The correction alone.
    recursive integer(i4) function operator_apply_correction__real11(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:)
        real(dp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message)
    end function

    ! The transpose, not conjugated.
    recursive integer(i4) function operator_apply_transpose__real11(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:)
        real(dp), intent(inout), contiguous, target :: densities(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_real('values', values, shape(values, i8)), view_real('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__real12(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__real12(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__real12(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:, :)
        real(dp), intent(inout), contiguous, target :: densities(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_real('values', values, shape(values, i8)), view_real('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__real13(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__real13(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__real13(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:, :, :)
        real(dp), intent(inout), contiguous, target :: densities(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_real('values', values, shape(values, i8)), view_real('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__real21(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__real21(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__real21(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:)
        real(dp), intent(inout), contiguous, target :: densities(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_real('values', values, shape(values, i8)), view_real('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__real22(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__real22(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__real22(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:, :)
        real(dp), intent(inout), contiguous, target :: densities(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_real('values', values, shape(values, i8)), view_real('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__real23(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__real23(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__real23(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:, :, :)
        real(dp), intent(inout), contiguous, target :: densities(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_real('values', values, shape(values, i8)), view_real('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__real31(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__real31(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__real31(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:)
        real(dp), intent(inout), contiguous, target :: densities(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_real('values', values, shape(values, i8)), view_real('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__real32(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__real32(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__real32(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:, :)
        real(dp), intent(inout), contiguous, target :: densities(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_real('values', values, shape(values, i8)), view_real('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__real33(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__real33(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :, :)
        real(dp), intent(inout), contiguous, target :: values(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_real('densities', densities, shape(densities, i8)), view_real('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__real33(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: values(:, :, :)
        real(dp), intent(inout), contiguous, target :: densities(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_real('values', values, shape(values, i8)), view_real('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__complex11(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:)
        complex(cp), intent(inout), contiguous, target :: values(:)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__complex11(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:)
        complex(cp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__complex11(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:)
        complex(cp), intent(inout), contiguous, target :: densities(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_complex('values', values, shape(values, i8)), view_complex('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__complex12(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__complex12(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__complex12(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:, :)
        complex(cp), intent(inout), contiguous, target :: densities(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_complex('values', values, shape(values, i8)), view_complex('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__complex13(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__complex13(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__complex13(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:, :, :)
        complex(cp), intent(inout), contiguous, target :: densities(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_complex('values', values, shape(values, i8)), view_complex('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__complex21(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__complex21(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__complex21(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:)
        complex(cp), intent(inout), contiguous, target :: densities(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_complex('values', values, shape(values, i8)), view_complex('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__complex22(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__complex22(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__complex22(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:, :)
        complex(cp), intent(inout), contiguous, target :: densities(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_complex('values', values, shape(values, i8)), view_complex('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__complex23(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__complex23(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__complex23(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:, :, :)
        complex(cp), intent(inout), contiguous, target :: densities(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_complex('values', values, shape(values, i8)), view_complex('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__complex31(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__complex31(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__complex31(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:)
        complex(cp), intent(inout), contiguous, target :: densities(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_complex('values', values, shape(values, i8)), view_complex('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__complex32(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__complex32(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__complex32(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:, :)
        complex(cp), intent(inout), contiguous, target :: densities(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_complex('values', values, shape(values, i8)), view_complex('densities', densities, &
                shape(densities, i8)), message)
    end function

    recursive integer(i4) function operator_apply__complex33(op, densities, values, sum, context, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'A', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message, sum, context)
    end function

    recursive integer(i4) function operator_apply_correction__complex33(op, densities, values, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'C', view_complex('densities', densities, shape(densities, i8)), view_complex('values', values, &
                shape(values, i8)), message)
    end function

    recursive integer(i4) function operator_apply_transpose__complex33(op, values, densities, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: values(:, :, :)
        complex(cp), intent(inout), contiguous, target :: densities(:, :, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'T', view_complex('values', values, shape(values, i8)), view_complex('densities', densities, &
                shape(densities, i8)), message)
    end function

    ! A density at the operator's sources, times their areas.
    recursive integer(i4) function operator_strengths__real11(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:)
        real(dp), intent(inout), contiguous, target :: strengths(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view_real('densities', densities, shape(densities, i8)), view_real('strengths', strengths, &
                shape(strengths, i8)), message)
    end function

    recursive integer(i4) function operator_strengths__real12(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:)
        real(dp), intent(inout), contiguous, target :: strengths(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view_real('densities', densities, shape(densities, i8)), view_real('strengths', strengths, &
                shape(strengths, i8)), message)
    end function

    recursive integer(i4) function operator_strengths__real21(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :)
        real(dp), intent(inout), contiguous, target :: strengths(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view_real('densities', densities, shape(densities, i8)), view_real('strengths', strengths, &
                shape(strengths, i8)), message)
    end function

    recursive integer(i4) function operator_strengths__real22(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :)
        real(dp), intent(inout), contiguous, target :: strengths(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view_real('densities', densities, shape(densities, i8)), view_real('strengths', strengths, &
                shape(strengths, i8)), message)
    end function

    recursive integer(i4) function operator_strengths__real31(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :, :)
        real(dp), intent(inout), contiguous, target :: strengths(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view_real('densities', densities, shape(densities, i8)), view_real('strengths', strengths, &
                shape(strengths, i8)), message)
    end function

    recursive integer(i4) function operator_strengths__real32(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), intent(in), contiguous, target :: densities(:, :, :)
        real(dp), intent(inout), contiguous, target :: strengths(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view_real('densities', densities, shape(densities, i8)), view_real('strengths', strengths, &
                shape(strengths, i8)), message)
    end function

    recursive integer(i4) function operator_strengths__complex11(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:)
        complex(cp), intent(inout), contiguous, target :: strengths(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view_complex('densities', densities, shape(densities, i8)), view_complex('strengths', &
                strengths, shape(strengths, i8)), message)
    end function

    recursive integer(i4) function operator_strengths__complex12(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:)
        complex(cp), intent(inout), contiguous, target :: strengths(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view_complex('densities', densities, shape(densities, i8)), view_complex('strengths', &
                strengths, shape(strengths, i8)), message)
    end function

    recursive integer(i4) function operator_strengths__complex21(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :)
        complex(cp), intent(inout), contiguous, target :: strengths(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view_complex('densities', densities, shape(densities, i8)), view_complex('strengths', &
                strengths, shape(strengths, i8)), message)
    end function

    recursive integer(i4) function operator_strengths__complex22(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :)
        complex(cp), intent(inout), contiguous, target :: strengths(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view_complex('densities', densities, shape(densities, i8)), view_complex('strengths', &
                strengths, shape(strengths, i8)), message)
    end function

    recursive integer(i4) function operator_strengths__complex31(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :, :)
        complex(cp), intent(inout), contiguous, target :: strengths(:)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view_complex('densities', densities, shape(densities, i8)), view_complex('strengths', &
                strengths, shape(strengths, i8)), message)
    end function

    recursive integer(i4) function operator_strengths__complex32(op, densities, strengths, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        complex(cp), intent(in), contiguous, target :: densities(:, :, :)
        complex(cp), intent(inout), contiguous, target :: strengths(:, :)
        character(len=*), intent(inout), optional :: message
        status = applied(op, 'S', view_complex('densities', densities, shape(densities, i8)), view_complex('strengths', &
                strengths, shape(strengths, i8)), message)
    end function

    recursive integer(i4) function applied(op, face, input, output, message, sum, context) result(status)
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
        if (wrong_type(input%name, input%width, op%width, status, message)) return
        if (misfit(input, parts(1), points(1), count, op%grid, status, message)) return
        if (misfit(output, parts(2), points(2), count, op%grid, status, message)) return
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
    recursive integer(i4) function operator_sources__32(op, points, normals, indices, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), allocatable, intent(out), target :: points(:, :), normals(:, :)
        integer(c_int32_t), allocatable, intent(out) :: indices(:)
        character(len=*), intent(inout), optional :: message
        integer(i8), allocatable, target :: from_zero(:)
        integer(i8), target :: targets, sources
        integer :: failed
        status = told(zt_operator_size(op%handle, c_null_ptr, c_null_ptr, c_loc(targets), c_null_ptr, c_loc(sources)), message)
        if (status /= ZT_OK) return
        allocate (from_zero(targets), indices(targets), points(3, sources), normals(3, sources), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the sources; use a smaller grid', status, message)) return
        status = told(zt_operator_sources(op%handle, at_real(points), at_real(normals), at_64(from_zero)), message)
        if (status == ZT_OK) indices(:) = int(from_zero + 1, kind(indices))
    end function

    recursive integer(i4) function operator_sources__64(op, points, normals, indices, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        real(dp), allocatable, intent(out), target :: points(:, :), normals(:, :)
        integer(c_int64_t), allocatable, intent(out) :: indices(:)
        character(len=*), intent(inout), optional :: message
        integer(i8), allocatable, target :: from_zero(:)
        integer(i8), target :: targets, sources
        integer :: failed
        status = told(zt_operator_size(op%handle, c_null_ptr, c_null_ptr, c_loc(targets), c_null_ptr, c_loc(sources)), message)
        if (status /= ZT_OK) return
        allocate (from_zero(targets), indices(targets), points(3, sources), normals(3, sources), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the sources; use a smaller grid', status, message)) return
        status = told(zt_operator_sources(op%handle, at_real(points), at_real(normals), at_64(from_zero)), message)
        if (status == ZT_OK) indices(:) = int(from_zero + 1, kind(indices))
    end function

    ! Allocates the correction in compressed rows.
    recursive integer(i4) function operator_csr__real32(op, starts, columns, values, message) result(status)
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
    recursive integer(i4) function operator_entries__real32(op, rows, columns, block, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        integer(c_int32_t), intent(in) :: rows(:), columns(:)
        real(dp), intent(inout), contiguous, target :: block(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i8), allocatable, target :: both(:)
        integer(i8) :: height
        integer :: failed
        if (wrong_type('block', 1_i8, op%width, status, message)) return
        if (misshapen('block', shape(block, i8), [size(rows, kind=i8), size(columns, kind=i8)], status, message)) return
        height = size(rows, kind=i8)
        allocate (both(height + size(columns, kind=i8)), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the indices; use a smaller block', status, message)) return
        both(:height) = rows
        both(height + 1:) = columns
        status = told(zt_operator_entries(op%handle, 1_i4, height, at_64(both), size(columns, kind=i8), &
                                          at_64(both(height + 1:)), at_real(block)), message)
    end function

    recursive integer(i4) function operator_csr__real64(op, starts, columns, values, message) result(status)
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

    recursive integer(i4) function operator_entries__real64(op, rows, columns, block, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        integer(c_int64_t), intent(in) :: rows(:), columns(:)
        real(dp), intent(inout), contiguous, target :: block(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i8), allocatable, target :: both(:)
        integer(i8) :: height
        integer :: failed
        if (wrong_type('block', 1_i8, op%width, status, message)) return
        if (misshapen('block', shape(block, i8), [size(rows, kind=i8), size(columns, kind=i8)], status, message)) return
        height = size(rows, kind=i8)
        allocate (both(height + size(columns, kind=i8)), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the indices; use a smaller block', status, message)) return
        both(:height) = rows
        both(height + 1:) = columns
        status = told(zt_operator_entries(op%handle, 1_i4, height, at_64(both), size(columns, kind=i8), &
                                          at_64(both(height + 1:)), at_real(block)), message)
    end function

    recursive integer(i4) function operator_csr__complex32(op, starts, columns, values, message) result(status)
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

    recursive integer(i4) function operator_entries__complex32(op, rows, columns, block, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        integer(c_int32_t), intent(in) :: rows(:), columns(:)
        complex(cp), intent(inout), contiguous, target :: block(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i8), allocatable, target :: both(:)
        integer(i8) :: height
        integer :: failed
        if (wrong_type('block', 2_i8, op%width, status, message)) return
        if (misshapen('block', shape(block, i8), [size(rows, kind=i8), size(columns, kind=i8)], status, message)) return
        height = size(rows, kind=i8)
        allocate (both(height + size(columns, kind=i8)), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the indices; use a smaller block', status, message)) return
        both(:height) = rows
        both(height + 1:) = columns
        status = told(zt_operator_entries(op%handle, 1_i4, height, at_64(both), size(columns, kind=i8), &
                                          at_64(both(height + 1:)), at_complex(block)), message)
    end function

    recursive integer(i4) function operator_csr__complex64(op, starts, columns, values, message) result(status)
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

    recursive integer(i4) function operator_entries__complex64(op, rows, columns, block, message) result(status)
        type(zetatrap_operator), intent(in) :: op
        integer(c_int64_t), intent(in) :: rows(:), columns(:)
        complex(cp), intent(inout), contiguous, target :: block(:, :)
        character(len=*), intent(inout), optional :: message
        integer(i8), allocatable, target :: both(:)
        integer(i8) :: height
        integer :: failed
        if (wrong_type('block', 2_i8, op%width, status, message)) return
        if (misshapen('block', shape(block, i8), [size(rows, kind=i8), size(columns, kind=i8)], status, message)) return
        height = size(rows, kind=i8)
        allocate (both(height + size(columns, kind=i8)), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the indices; use a smaller block', status, message)) return
        both(:height) = rows
        both(height + 1:) = columns
        status = told(zt_operator_entries(op%handle, 1_i4, height, at_64(both), size(columns, kind=i8), &
                                          at_64(both(height + 1:)), at_complex(block)), message)
    end function

    ! The layer potential at targets(3, count), as values(outputs, count) or flat. Targets on the surface take the
    ! limit from `side`, by default the outside. `sum` is a zt_sum_callback, in place of the built-in sum.
    recursive integer(i4) function potential__real11(surface, kernel, density, targets, values, normals, side, options, &
            message, sum, context) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        status = evaluated(surface, kernel, view_real('density', density, shape(density, i8)), targets, &
                           view_real('values', values, shape(values, i8)), normals, side, options, sum, context, message)
    end function

    ! The likely errors(nodes) or errors(nu, nv) of the plain rule; see zt_estimate.
    recursive integer(i4) function estimate_into__real11(surface, kernel, density, errors, best_order, surface_tail, &
            density_tail, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:)
        real(dp), intent(inout), contiguous, target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = estimated(surface, kernel, view_real('density', density, shape(density, i8)), view_real('errors', errors, &
                shape(errors, i8)), &
                           best_order, surface_tail, density_tail, options, message)
    end function

    recursive integer(i4) function potential__real12(surface, kernel, density, targets, values, normals, side, options, &
            message, sum, context) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        status = evaluated(surface, kernel, view_real('density', density, shape(density, i8)), targets, &
                           view_real('values', values, shape(values, i8)), normals, side, options, sum, context, message)
    end function

    recursive integer(i4) function estimate_into__real12(surface, kernel, density, errors, best_order, surface_tail, &
            density_tail, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:)
        real(dp), intent(inout), contiguous, target :: errors(:, :)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = estimated(surface, kernel, view_real('density', density, shape(density, i8)), view_real('errors', errors, &
                shape(errors, i8)), &
                           best_order, surface_tail, density_tail, options, message)
    end function

    recursive integer(i4) function potential__real21(surface, kernel, density, targets, values, normals, side, options, &
            message, sum, context) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        status = evaluated(surface, kernel, view_real('density', density, shape(density, i8)), targets, &
                           view_real('values', values, shape(values, i8)), normals, side, options, sum, context, message)
    end function

    recursive integer(i4) function estimate_into__real21(surface, kernel, density, errors, best_order, surface_tail, &
            density_tail, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :)
        real(dp), intent(inout), contiguous, target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = estimated(surface, kernel, view_real('density', density, shape(density, i8)), view_real('errors', errors, &
                shape(errors, i8)), &
                           best_order, surface_tail, density_tail, options, message)
    end function

    recursive integer(i4) function potential__real22(surface, kernel, density, targets, values, normals, side, options, &
            message, sum, context) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        status = evaluated(surface, kernel, view_real('density', density, shape(density, i8)), targets, &
                           view_real('values', values, shape(values, i8)), normals, side, options, sum, context, message)
    end function

    recursive integer(i4) function estimate_into__real22(surface, kernel, density, errors, best_order, surface_tail, &
            density_tail, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :)
        real(dp), intent(inout), contiguous, target :: errors(:, :)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = estimated(surface, kernel, view_real('density', density, shape(density, i8)), view_real('errors', errors, &
                shape(errors, i8)), &
                           best_order, surface_tail, density_tail, options, message)
    end function

    recursive integer(i4) function potential__real31(surface, kernel, density, targets, values, normals, side, options, &
            message, sum, context) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        status = evaluated(surface, kernel, view_real('density', density, shape(density, i8)), targets, &
                           view_real('values', values, shape(values, i8)), normals, side, options, sum, context, message)
    end function

    recursive integer(i4) function estimate_into__real31(surface, kernel, density, errors, best_order, surface_tail, &
            density_tail, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), intent(inout), contiguous, target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = estimated(surface, kernel, view_real('density', density, shape(density, i8)), view_real('errors', errors, &
                shape(errors, i8)), &
                           best_order, surface_tail, density_tail, options, message)
    end function

    recursive integer(i4) function potential__real32(surface, kernel, density, targets, values, normals, side, options, &
            message, sum, context) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        status = evaluated(surface, kernel, view_real('density', density, shape(density, i8)), targets, &
                           view_real('values', values, shape(values, i8)), normals, side, options, sum, context, message)
    end function

    recursive integer(i4) function estimate_into__real32(surface, kernel, density, errors, best_order, surface_tail, &
            density_tail, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), intent(inout), contiguous, target :: errors(:, :)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = estimated(surface, kernel, view_real('density', density, shape(density, i8)), view_real('errors', errors, &
                shape(errors, i8)), &
                           best_order, surface_tail, density_tail, options, message)
    end function

    recursive integer(i4) function potential__complex11(surface, kernel, kappa, density, targets, values, normals, side, options, &
            message, sum, context) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        status = evaluated(surface, kernel, view_complex('density', density, shape(density, i8)), targets, &
                           view_complex('values', values, shape(values, i8)), normals, side, options, sum, context, message, kappa)
    end function

    recursive integer(i4) function estimate_into__complex11(surface, kernel, kappa, density, errors, best_order, surface_tail, &
            density_tail, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:)
        real(dp), intent(inout), contiguous, target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = estimated(surface, kernel, view_complex('density', density, shape(density, i8)), view_real('errors', errors, &
                shape(errors, i8)), &
                           best_order, surface_tail, density_tail, options, message, kappa)
    end function

    recursive integer(i4) function potential__complex12(surface, kernel, kappa, density, targets, values, normals, side, options, &
            message, sum, context) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        status = evaluated(surface, kernel, view_complex('density', density, shape(density, i8)), targets, &
                           view_complex('values', values, shape(values, i8)), normals, side, options, sum, context, message, kappa)
    end function

    recursive integer(i4) function estimate_into__complex12(surface, kernel, kappa, density, errors, best_order, surface_tail, &
            density_tail, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:)
        real(dp), intent(inout), contiguous, target :: errors(:, :)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = estimated(surface, kernel, view_complex('density', density, shape(density, i8)), view_real('errors', errors, &
                shape(errors, i8)), &
                           best_order, surface_tail, density_tail, options, message, kappa)
    end function

    recursive integer(i4) function potential__complex21(surface, kernel, kappa, density, targets, values, normals, side, options, &
            message, sum, context) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:, :)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        status = evaluated(surface, kernel, view_complex('density', density, shape(density, i8)), targets, &
                           view_complex('values', values, shape(values, i8)), normals, side, options, sum, context, message, kappa)
    end function

    recursive integer(i4) function estimate_into__complex21(surface, kernel, kappa, density, errors, best_order, surface_tail, &
            density_tail, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:, :)
        real(dp), intent(inout), contiguous, target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = estimated(surface, kernel, view_complex('density', density, shape(density, i8)), view_real('errors', errors, &
                shape(errors, i8)), &
                           best_order, surface_tail, density_tail, options, message, kappa)
    end function

    recursive integer(i4) function potential__complex22(surface, kernel, kappa, density, targets, values, normals, side, options, &
            message, sum, context) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:, :)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        status = evaluated(surface, kernel, view_complex('density', density, shape(density, i8)), targets, &
                           view_complex('values', values, shape(values, i8)), normals, side, options, sum, context, message, kappa)
    end function

    recursive integer(i4) function estimate_into__complex22(surface, kernel, kappa, density, errors, best_order, surface_tail, &
            density_tail, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:, :)
        real(dp), intent(inout), contiguous, target :: errors(:, :)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = estimated(surface, kernel, view_complex('density', density, shape(density, i8)), view_real('errors', errors, &
                shape(errors, i8)), &
                           best_order, surface_tail, density_tail, options, message, kappa)
    end function

    recursive integer(i4) function potential__complex31(surface, kernel, kappa, density, targets, values, normals, side, options, &
            message, sum, context) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        status = evaluated(surface, kernel, view_complex('density', density, shape(density, i8)), targets, &
                           view_complex('values', values, shape(values, i8)), normals, side, options, sum, context, message, kappa)
    end function

    recursive integer(i4) function estimate_into__complex31(surface, kernel, kappa, density, errors, best_order, surface_tail, &
            density_tail, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), intent(inout), contiguous, target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = estimated(surface, kernel, view_complex('density', density, shape(density, i8)), view_real('errors', errors, &
                shape(errors, i8)), &
                           best_order, surface_tail, density_tail, options, message, kappa)
    end function

    recursive integer(i4) function potential__complex32(surface, kernel, kappa, density, targets, values, normals, side, options, &
            message, sum, context) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), intent(in), contiguous, target :: targets(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        status = evaluated(surface, kernel, view_complex('density', density, shape(density, i8)), targets, &
                           view_complex('values', values, shape(values, i8)), normals, side, options, sum, context, message, kappa)
    end function

    recursive integer(i4) function estimate_into__complex32(surface, kernel, kappa, density, errors, best_order, surface_tail, &
            density_tail, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), intent(inout), contiguous, target :: errors(:, :)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        status = estimated(surface, kernel, view_complex('density', density, shape(density, i8)), view_real('errors', errors, &
                shape(errors, i8)), &
                           best_order, surface_tail, density_tail, options, message, kappa)
    end function

    ! The same, allocating errors(nodes).
    recursive integer(i4) function estimate__real1(surface, kernel, density, errors, best_order, surface_tail, density_tail, &
            options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:)
        real(dp), allocatable, intent(out), target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        if (no_room_for_errors(surface, errors, status, message)) return
        status = estimate_into__real11(surface, kernel, density, errors, best_order, surface_tail, density_tail, options, message)
    end function

    ! Solves a boundary value problem. `sum` and `progress` are the c_funloc of callbacks.
    recursive integer(i4) function solve__real1(surface, problem, data, solution, options, sum, progress, context, &
            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: problem
        real(dp), intent(in), contiguous, target :: data(:)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = solved(surface, problem, view_real('data', data, shape(data, i8)), solution, options, sum, progress, context, &
                message)
    end function

    ! The same for a problem that is set up. GMRES starts from `guess`, an earlier solution in another variable; one
    ! that is empty or destroyed counts as none.
    recursive integer(i4) function solver_solve__real1(solver, data, solution, guess, sum, progress, context, &
            message) result(status)
        type(zetatrap_solver), intent(in) :: solver
        real(dp), intent(in), contiguous, target :: data(:)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_solution), intent(in), optional :: guess
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = solved_by(solver, view_real('data', data, shape(data, i8)), solution, guess, sum, progress, context, message)
    end function

    recursive integer(i4) function estimate__real2(surface, kernel, density, errors, best_order, surface_tail, density_tail, &
            options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :)
        real(dp), allocatable, intent(out), target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        if (no_room_for_errors(surface, errors, status, message)) return
        status = estimate_into__real21(surface, kernel, density, errors, best_order, surface_tail, density_tail, options, message)
    end function

    recursive integer(i4) function solve__real2(surface, problem, data, solution, options, sum, progress, context, &
            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: problem
        real(dp), intent(in), contiguous, target :: data(:, :)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = solved(surface, problem, view_real('data', data, shape(data, i8)), solution, options, sum, progress, context, &
                message)
    end function

    recursive integer(i4) function solver_solve__real2(solver, data, solution, guess, sum, progress, context, &
            message) result(status)
        type(zetatrap_solver), intent(in) :: solver
        real(dp), intent(in), contiguous, target :: data(:, :)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_solution), intent(in), optional :: guess
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = solved_by(solver, view_real('data', data, shape(data, i8)), solution, guess, sum, progress, context, message)
    end function

    recursive integer(i4) function estimate__real3(surface, kernel, density, errors, best_order, surface_tail, density_tail, &
            options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        real(dp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), allocatable, intent(out), target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        if (no_room_for_errors(surface, errors, status, message)) return
        status = estimate_into__real31(surface, kernel, density, errors, best_order, surface_tail, density_tail, options, message)
    end function

    recursive integer(i4) function solve__real3(surface, problem, data, solution, options, sum, progress, context, &
            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: problem
        real(dp), intent(in), contiguous, target :: data(:, :, :)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = solved(surface, problem, view_real('data', data, shape(data, i8)), solution, options, sum, progress, context, &
                message)
    end function

    recursive integer(i4) function solver_solve__real3(solver, data, solution, guess, sum, progress, context, &
            message) result(status)
        type(zetatrap_solver), intent(in) :: solver
        real(dp), intent(in), contiguous, target :: data(:, :, :)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_solution), intent(in), optional :: guess
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = solved_by(solver, view_real('data', data, shape(data, i8)), solution, guess, sum, progress, context, message)
    end function

    recursive integer(i4) function estimate__complex1(surface, kernel, kappa, density, errors, best_order, surface_tail, &
            density_tail, &
            options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:)
        real(dp), allocatable, intent(out), target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        if (no_room_for_errors(surface, errors, status, message)) return
        status = estimate_into__complex11(surface, kernel, kappa, density, errors, best_order, surface_tail, density_tail, &
                options, message)
    end function

    recursive integer(i4) function solve__complex1(surface, problem, kappa, data, solution, options, sum, progress, context, &
            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, problem
        complex(cp), intent(in), contiguous, target :: data(:)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = solved(surface, problem, view_complex('data', data, shape(data, i8)), solution, options, sum, progress, &
                context, message, kappa)
    end function

    recursive integer(i4) function solver_solve__complex1(solver, data, solution, guess, sum, progress, context, &
            message) result(status)
        type(zetatrap_solver), intent(in) :: solver
        complex(cp), intent(in), contiguous, target :: data(:)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_solution), intent(in), optional :: guess
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = solved_by(solver, view_complex('data', data, shape(data, i8)), solution, guess, sum, progress, context, message)
    end function

    recursive integer(i4) function estimate__complex2(surface, kernel, kappa, density, errors, best_order, surface_tail, &
            density_tail, &
            options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:, :)
        real(dp), allocatable, intent(out), target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        if (no_room_for_errors(surface, errors, status, message)) return
        status = estimate_into__complex21(surface, kernel, kappa, density, errors, best_order, surface_tail, density_tail, &
                options, message)
    end function

    recursive integer(i4) function solve__complex2(surface, problem, kappa, data, solution, options, sum, progress, context, &
            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, problem
        complex(cp), intent(in), contiguous, target :: data(:, :)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = solved(surface, problem, view_complex('data', data, shape(data, i8)), solution, options, sum, progress, &
                context, message, kappa)
    end function

    recursive integer(i4) function solver_solve__complex2(solver, data, solution, guess, sum, progress, context, &
            message) result(status)
        type(zetatrap_solver), intent(in) :: solver
        complex(cp), intent(in), contiguous, target :: data(:, :)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_solution), intent(in), optional :: guess
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = solved_by(solver, view_complex('data', data, shape(data, i8)), solution, guess, sum, progress, context, message)
    end function

    recursive integer(i4) function estimate__complex3(surface, kernel, kappa, density, errors, best_order, surface_tail, &
            density_tail, &
            options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, kernel
        complex(cp), intent(in), contiguous, target :: density(:, :, :)
        real(dp), allocatable, intent(out), target :: errors(:)
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        if (no_room_for_errors(surface, errors, status, message)) return
        status = estimate_into__complex31(surface, kernel, kappa, density, errors, best_order, surface_tail, density_tail, &
                options, message)
    end function

    recursive integer(i4) function solve__complex3(surface, problem, kappa, data, solution, options, sum, progress, context, &
            message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kappa, problem
        complex(cp), intent(in), contiguous, target :: data(:, :, :)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = solved(surface, problem, view_complex('data', data, shape(data, i8)), solution, options, sum, progress, &
                context, message, kappa)
    end function

    recursive integer(i4) function solver_solve__complex3(solver, data, solution, guess, sum, progress, context, &
            message) result(status)
        type(zetatrap_solver), intent(in) :: solver
        complex(cp), intent(in), contiguous, target :: data(:, :, :)
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_solution), intent(in), optional :: guess
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        status = solved_by(solver, view_complex('data', data, shape(data, i8)), solution, guess, sum, progress, context, message)
    end function

    recursive integer(i4) function evaluated(surface, kernel, density, targets, values, normals, side, options, sum, context, &
                                   message, kappa) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        type(field), intent(in) :: density, values
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(in), contiguous, target, optional :: normals(:, :)
        class(*), intent(in), optional :: side, kappa
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        complex(cp), target :: wavenumber
        type(c_ptr) :: at_kappa
        integer(i4) :: from
        integer(i8) :: outputs, count
        count = size(targets, 2, i8)
        if (no_density(surface, kernel, density, outputs, status, message)) return
        if (no_wavenumber(kappa, wavenumber, at_kappa, status, message)) return
        if (no_integer('side', side, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, count], status, message)) return
        if (values%rank == 1) then
            if (misshapen('values', values%extents(:1), [outputs * count], status, message)) return
        else
            if (misshapen('values', values%extents(:2), [outputs, count], status, message)) return
        end if
        if (present(normals)) then
            if (misshapen('normals', shape(normals, i8), [3_i8, count], status, message)) return
        end if
        from = ZT_SIDE_OUTSIDE
        if (present(side)) from = int4(side)
        status = told(zt_potential_with(surface%handle, int4(kernel), at_kappa, chosen(options), density%address, from, &
                                        count, at_real(targets), at_real(normals), function_or_null(sum), &
                                        pointer_or_null(context), values%address), message)
    end function

    recursive integer(i4) function estimated(surface, kernel, density, errors, best_order, surface_tail, density_tail, options, &
                                   message, kappa) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
        type(field), intent(in) :: density, errors
        class(*), intent(inout), optional :: best_order
        real(dp), intent(inout), optional :: surface_tail, density_tail
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        class(*), intent(in), optional :: kappa
        complex(cp), target :: wavenumber
        type(c_ptr) :: at_kappa
        integer(i4), target :: best
        integer(i8) :: outputs
        real(dp), target :: tails(2)
        if (no_density(surface, kernel, density, outputs, status, message)) return
        ! The errors are laid out as a scalar density.
        if (no_density(surface, ZT_KERNEL_SLP, errors, outputs, status, message)) return
        if (no_wavenumber(kappa, wavenumber, at_kappa, status, message)) return
        if (not_of_integer_type('best_order', best_order, status, message)) return
        status = told(zt_estimate(surface%handle, int4(kernel), at_kappa, chosen(options), density%address, &
                                  errors%address, c_loc(best), c_loc(tails(1)), c_loc(tails(2))), message)
        if (status /= ZT_OK) return
        if (present(best_order)) call assign(best_order, best)
        if (present(surface_tail)) surface_tail = tails(1)
        if (present(density_tail)) density_tail = tails(2)
    end function

    recursive integer(i4) function solved(surface, problem, data, solution, options, sum, progress, context, message, &
            kappa) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: problem
        type(field), intent(in) :: data
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_options), intent(in), optional :: options
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        class(*), intent(in), optional :: kappa
        complex(cp), target :: wavenumber
        type(c_ptr) :: at_kappa
        integer(i8) :: outputs
        if (no_integer('problem', problem, status, message)) return
        if (no_wavenumber(kappa, wavenumber, at_kappa, status, message)) return
        if (no_density(surface, ZT_KERNEL_SLP, data, outputs, status, message)) return
        status = told(zt_solve_with(surface%handle, int4(problem), at_kappa, chosen(options), data%address, &
                                    function_or_null(sum), function_or_null(progress), pointer_or_null(context), &
                                    solution%handle), message)
        if (status == ZT_OK) solution = zetatrap_solution(solution%handle, data%width, surface%grid, product(data%extents))
    end function

    ! Sets a boundary value problem up once, for zetatrap_solver_solve.
    recursive integer(i4) function zetatrap_solver_create(surface, problem, solver, kappa, options, message) result(status)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: problem
        type(zetatrap_solver), intent(inout) :: solver
        class(*), intent(in), optional :: kappa
        type(zetatrap_options), intent(in), optional :: options
        character(len=*), intent(inout), optional :: message
        complex(cp), target :: wavenumber
        type(c_ptr) :: at_kappa
        integer(i8), target :: nodes
        if (no_integer('problem', problem, status, message)) return
        if (no_wavenumber(kappa, wavenumber, at_kappa, status, message)) return
        status = told(zt_surface_size(surface%handle, c_loc(nodes)), message)
        if (status /= ZT_OK) return
        status = told(zt_solver_create(surface%handle, int4(problem), at_kappa, chosen(options), solver%handle), message)
        if (status == ZT_OK) solver = zetatrap_solver(solver%handle, merge(2_i8, 1_i8, present(kappa)), surface%grid, nodes)
    end function

    recursive integer(i4) function solved_by(solver, data, solution, guess, sum, progress, context, message) result(status)
        type(zetatrap_solver), intent(in) :: solver
        type(field), intent(in) :: data
        type(zetatrap_solution), intent(inout) :: solution
        type(zetatrap_solution), intent(in), optional :: guess
        type(c_funptr), intent(in), optional :: sum, progress
        type(c_ptr), intent(in), optional :: context
        character(len=*), intent(inout), optional :: message
        type(c_ptr) :: start
        if (not_made_here('solver', solver%handle, solver%nodes, status, message)) return
        if (wrong_type(data%name, data%width, solver%width, status, message)) return
        if (misfit(data, 1_i8, solver%nodes, 1_i8, solver%grid, status, message)) return
        start = c_null_ptr
        if (present(guess)) start = guess%handle
        status = told(zt_solver_solve_with(solver%handle, data%address, start, function_or_null(sum), function_or_null(progress), &
                                      pointer_or_null(context), solution%handle), message)
        if (status == ZT_OK) solution = zetatrap_solution(solution%handle, solver%width, solver%grid, solver%nodes)
    end function

    ! The field at targets(3, count).
    recursive integer(i4) function solution_evaluate__real(solution, targets, values, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        if (wrong_type('values', 1_i8, solution%width, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, size(values, kind=i8)], status, message)) return
        status = told(zt_solution_evaluate(solution%handle, size(values, kind=i8), at_real(targets), at_real(values)), message)
    end function

    ! Its gradients(3, count).
    recursive integer(i4) function solution_gradient__real(solution, targets, gradients, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(in), contiguous, target :: targets(:, :)
        real(dp), intent(inout), contiguous, target :: gradients(:, :)
        character(len=*), intent(inout), optional :: message
        if (wrong_type('gradients', 1_i8, solution%width, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, size(targets, 2, i8)], status, message)) return
        if (misshapen('gradients', shape(gradients, i8), shape(targets, i8), status, message)) return
        status = told(zt_solution_gradient(solution%handle, size(targets, 2, i8), at_real(targets), at_real(gradients)), message)
    end function

    ! The integral of the outward normal derivative over each whole body, as fluxes(bodies).
    recursive integer(i4) function solution_fluxes__real(solution, fluxes, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(inout), contiguous, target :: fluxes(:)
        character(len=*), intent(inout), optional :: message
        if (not_made_here('solution', solution%handle, solution%nodes, status, message)) return
        if (wrong_type('fluxes', 1_i8, solution%width, status, message)) return
        ! The library compares the size with its own count of the bodies.
        status = told(zt_solution_fluxes(solution%handle, size(fluxes, kind=i8), at_real(fluxes)), message)
        call reword(message, 'count =', 'size(fluxes) =')
    end function

    ! The far-field pattern of an exterior problem in directions(3, count).
    recursive integer(i4) function solution_far_field__real(solution, directions, values, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(in), contiguous, target :: directions(:, :)
        real(dp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        if (not_made_here('solution', solution%handle, solution%nodes, status, message)) return
        if (wrong_type('values', 1_i8, solution%width, status, message)) return
        if (misshapen('directions', shape(directions, i8), [3_i8, size(values, kind=i8)], status, message)) return
        status = told(zt_solution_far_field(solution%handle, size(values, kind=i8), at_real(directions), &
                                            at_real(values)), message)
    end function

    recursive integer(i4) function solution_evaluate__complex(solution, targets, values, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(in), contiguous, target :: targets(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        if (wrong_type('values', 2_i8, solution%width, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, size(values, kind=i8)], status, message)) return
        status = told(zt_solution_evaluate(solution%handle, size(values, kind=i8), at_real(targets), at_complex(values)), message)
    end function

    recursive integer(i4) function solution_gradient__complex(solution, targets, gradients, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(in), contiguous, target :: targets(:, :)
        complex(cp), intent(inout), contiguous, target :: gradients(:, :)
        character(len=*), intent(inout), optional :: message
        if (wrong_type('gradients', 2_i8, solution%width, status, message)) return
        if (misshapen('targets', shape(targets, i8), [3_i8, size(targets, 2, i8)], status, message)) return
        if (misshapen('gradients', shape(gradients, i8), shape(targets, i8), status, message)) return
        status = told(zt_solution_gradient(solution%handle, size(targets, 2, i8), at_real(targets), at_complex(gradients)), message)
    end function

    recursive integer(i4) function solution_fluxes__complex(solution, fluxes, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        complex(cp), intent(inout), contiguous, target :: fluxes(:)
        character(len=*), intent(inout), optional :: message
        if (not_made_here('solution', solution%handle, solution%nodes, status, message)) return
        if (wrong_type('fluxes', 2_i8, solution%width, status, message)) return
        status = told(zt_solution_fluxes(solution%handle, size(fluxes, kind=i8), at_complex(fluxes)), message)
        call reword(message, 'count =', 'size(fluxes) =')
    end function

    recursive integer(i4) function solution_far_field__complex(solution, directions, values, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(in), contiguous, target :: directions(:, :)
        complex(cp), intent(inout), contiguous, target :: values(:)
        character(len=*), intent(inout), optional :: message
        if (not_made_here('solution', solution%handle, solution%nodes, status, message)) return
        if (wrong_type('values', 2_i8, solution%width, status, message)) return
        if (misshapen('directions', shape(directions, i8), [3_i8, size(values, kind=i8)], status, message)) return
        status = told(zt_solution_far_field(solution%handle, size(values, kind=i8), at_real(directions), &
                                            at_complex(values)), message)
    end function

    ! The field at the nodes, as values(nodes) or values(nu, nv); its outward normal derivatives, of the same rank;
    ! and its gradients, with a leading 3.
    recursive integer(i4) function solution_boundary__real1(solution, values, normal_derivatives, gradients, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(inout), contiguous, target :: values(:)
        real(dp), intent(inout), contiguous, target, optional :: normal_derivatives(:), gradients(:, :)
        character(len=*), intent(inout), optional :: message
        ! One that stays unallocated is absent in the call.
        type(field), allocatable :: scalars, vectors
        if (present(normal_derivatives)) scalars = view_real('normal_derivatives', normal_derivatives, &
                shape(normal_derivatives, i8))
        if (present(gradients)) vectors = view_real('gradients', gradients, shape(gradients, i8))
        status = on_boundary(solution, view_real('values', values, shape(values, i8)), scalars, vectors, message)
    end function

    recursive integer(i4) function solution_boundary__real2(solution, values, normal_derivatives, gradients, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(inout), contiguous, target :: values(:, :)
        real(dp), intent(inout), contiguous, target, optional :: normal_derivatives(:, :), gradients(:, :, :)
        character(len=*), intent(inout), optional :: message
        type(field), allocatable :: scalars, vectors
        if (present(normal_derivatives)) scalars = view_real('normal_derivatives', normal_derivatives, &
                shape(normal_derivatives, i8))
        if (present(gradients)) vectors = view_real('gradients', gradients, shape(gradients, i8))
        status = on_boundary(solution, view_real('values', values, shape(values, i8)), scalars, vectors, message)
    end function

    recursive integer(i4) function solution_boundary__complex1(solution, values, normal_derivatives, gradients, &
            message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        complex(cp), intent(inout), contiguous, target :: values(:)
        complex(cp), intent(inout), contiguous, target, optional :: normal_derivatives(:), gradients(:, :)
        character(len=*), intent(inout), optional :: message
        type(field), allocatable :: scalars, vectors
        if (present(normal_derivatives)) scalars = view_complex('normal_derivatives', normal_derivatives, &
                shape(normal_derivatives, i8))
        if (present(gradients)) vectors = view_complex('gradients', gradients, shape(gradients, i8))
        status = on_boundary(solution, view_complex('values', values, shape(values, i8)), scalars, vectors, message)
    end function

    recursive integer(i4) function solution_boundary__complex2(solution, values, normal_derivatives, gradients, &
            message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        complex(cp), intent(inout), contiguous, target :: values(:, :)
        complex(cp), intent(inout), contiguous, target, optional :: normal_derivatives(:, :), gradients(:, :, :)
        character(len=*), intent(inout), optional :: message
        type(field), allocatable :: scalars, vectors
        if (present(normal_derivatives)) scalars = view_complex('normal_derivatives', normal_derivatives, &
                shape(normal_derivatives, i8))
        if (present(gradients)) vectors = view_complex('gradients', gradients, shape(gradients, i8))
        status = on_boundary(solution, view_complex('values', values, shape(values, i8)), scalars, vectors, message)
    end function

    ! Whether each of targets(3, count) lies in the problem's domain or on its boundary.
    recursive integer(i4) function solution_contains__c_bool(solution, targets, contained, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(in), contiguous, target :: targets(:, :)
        logical(c_bool), intent(inout) :: contained(:)
        character(len=*), intent(inout), optional :: message
        integer(i4), allocatable, target :: found(:)
        integer :: failed
        if (misshapen('targets', shape(targets, i8), [3_i8, size(contained, kind=i8)], status, message)) return
        allocate (found(size(contained, kind=i8)), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the result; use fewer targets', status, message)) return
        status = told(zt_solution_contains(solution%handle, size(found, kind=i8), at_real(targets), at_32(found)), message)
        if (status == ZT_OK) contained = found /= 0
    end function

    recursive integer(i4) function solution_contains__l4(solution, targets, contained, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(in), contiguous, target :: targets(:, :)
        logical(l4), intent(inout) :: contained(:)
        character(len=*), intent(inout), optional :: message
        integer(i4), allocatable, target :: found(:)
        integer :: failed
        if (misshapen('targets', shape(targets, i8), [3_i8, size(contained, kind=i8)], status, message)) return
        allocate (found(size(contained, kind=i8)), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the result; use fewer targets', status, message)) return
        status = told(zt_solution_contains(solution%handle, size(found, kind=i8), at_real(targets), at_32(found)), message)
        if (status == ZT_OK) contained = found /= 0
    end function

    recursive integer(i4) function solution_contains__l8(solution, targets, contained, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        real(dp), intent(in), contiguous, target :: targets(:, :)
        logical(l8), intent(inout) :: contained(:)
        character(len=*), intent(inout), optional :: message
        integer(i4), allocatable, target :: found(:)
        integer :: failed
        if (misshapen('targets', shape(targets, i8), [3_i8, size(contained, kind=i8)], status, message)) return
        allocate (found(size(contained, kind=i8)), stat=failed)
        if (refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the result; use fewer targets', status, message)) return
        status = told(zt_solution_contains(solution%handle, size(found, kind=i8), at_real(targets), at_32(found)), message)
        if (status == ZT_OK) contained = found /= 0
    end function

    recursive integer(i4) function on_boundary(solution, values, derivatives, gradients, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        type(field), intent(in) :: values
        type(field), intent(in), optional :: derivatives, gradients
        character(len=*), intent(inout), optional :: message
        type(c_ptr) :: at_derivatives, at_gradients
        at_derivatives = c_null_ptr
        at_gradients = c_null_ptr
        if (not_made_here('solution', solution%handle, solution%nodes, status, message)) return
        if (wrong_type(values%name, values%width, solution%width, status, message)) return
        if (misfit(values, 1_i8, solution%nodes, 1_i8, solution%grid, status, message)) return
        if (present(derivatives)) then
            if (misfit(derivatives, 1_i8, solution%nodes, 1_i8, solution%grid, status, message)) return
            at_derivatives = derivatives%address
        end if
        if (present(gradients)) then
            if (misfit(gradients, 3_i8, solution%nodes, 1_i8, solution%grid, status, message)) return
            at_gradients = gradients%address
        end if
        status = told(zt_solution_boundary(solution%handle, values%address, at_derivatives, at_gradients), message)
    end function

    ! The iterations of GMRES, its residual, and the size of the density's highest modes.
    recursive integer(i4) function zetatrap_solution_report(solution, iterations, residual, density_tail, message) result(status)
        type(zetatrap_solution), intent(in) :: solution
        class(*), intent(inout), optional :: iterations
        real(dp), intent(inout), optional :: residual, density_tail
        character(len=*), intent(inout), optional :: message
        integer(i4), target :: steps
        real(dp), target :: figures(2)
        if (not_of_integer_type('iterations', iterations, status, message)) return
        status = told(zt_solution_report(solution%handle, c_loc(steps), c_loc(figures(1)), c_loc(figures(2))), message)
        if (status /= ZT_OK) return
        if (present(iterations)) call assign(iterations, steps)
        if (present(residual)) residual = figures(1)
        if (present(density_tail)) density_tail = figures(2)
    end function

    ! Frees a handle. Doing so again does nothing.
    recursive subroutine destroy__options(this)
        type(zetatrap_options), intent(inout) :: this
        call zt_options_destroy(this%handle)
        this%handle = c_null_ptr
    end subroutine

    recursive subroutine destroy__surface(this)
        type(zetatrap_surface), intent(inout) :: this
        call zt_surface_destroy(this%handle)
        this%handle = c_null_ptr
    end subroutine

    recursive subroutine destroy__operator(this)
        type(zetatrap_operator), intent(inout) :: this
        call zt_operator_destroy(this%handle)
        this%handle = c_null_ptr
    end subroutine

    recursive subroutine destroy__solver(this)
        type(zetatrap_solver), intent(inout) :: this
        call zt_solver_destroy(this%handle)
        this%handle = c_null_ptr
    end subroutine

    recursive subroutine destroy__solution(this)
        type(zetatrap_solution), intent(inout) :: this
        call zt_solution_destroy(this%handle)
        this%handle = c_null_ptr
    end subroutine

    ! The address of a contiguous array of any rank; NULL if it is absent.
    recursive type(c_ptr) function at_real(array)
        real(dp), intent(in), target, optional :: array(*)
        at_real = c_null_ptr
        if (present(array)) at_real = c_loc(array)
    end function

    recursive type(c_ptr) function at_complex(array)
        complex(cp), intent(in), target, optional :: array(*)
        at_complex = c_null_ptr
        if (present(array)) at_complex = c_loc(array)
    end function

    recursive type(c_ptr) function at_32(array)
        integer(c_int32_t), intent(in), target, optional :: array(*)
        at_32 = c_null_ptr
        if (present(array)) at_32 = c_loc(array)
    end function

    recursive type(c_ptr) function at_64(array)
        integer(c_int64_t), intent(in), target, optional :: array(*)
        at_64 = c_null_ptr
        if (present(array)) at_64 = c_loc(array)
    end function

    ! A contiguous array of any rank, as a field.
    recursive type(field) function view_real(name, array, extents) result(view)
        character(len=*), intent(in) :: name
        real(dp), intent(in), target :: array(*)
        integer(i8), intent(in) :: extents(:)
        view = field(name, c_loc(array), size(extents), 1, 1)
        view%extents(:size(extents)) = extents
    end function

    recursive type(field) function view_complex(name, array, extents) result(view)
        character(len=*), intent(in) :: name
        complex(cp), intent(in), target :: array(*)
        integer(i8), intent(in) :: extents(:)
        view = field(name, c_loc(array), size(extents), 1, 2)
        view%extents(:size(extents)) = extents
    end function

    recursive type(c_ptr) function chosen(options)
        type(zetatrap_options), intent(in), optional :: options
        chosen = c_null_ptr
        if (present(options)) chosen = options%handle
    end function

    recursive type(c_ptr) function pointer_or_null(given)
        type(c_ptr), intent(in), optional :: given
        pointer_or_null = c_null_ptr
        if (present(given)) pointer_or_null = given
    end function

    recursive type(c_funptr) function function_or_null(given)
        type(c_funptr), intent(in), optional :: given
        function_or_null = c_null_funptr
        if (present(given)) function_or_null = given
    end function

    ! An integer of either kind, once it has been checked.
    recursive integer(i8) function wide(number)
        class(*), intent(in) :: number
        wide = -1
        select type (number)
        type is (integer(i4))
            wide = number
        type is (integer(i8))
            wide = number
        end select
    end function

    recursive integer(i4) function int4(number)
        class(*), intent(in) :: number
        int4 = int(wide(number), i4)
    end function

    recursive subroutine assign(number, value)
        class(*), intent(inout) :: number
        integer(i4), intent(in) :: value
        select type (number)
        type is (integer(i4))
            number = value
        type is (integer(i8))
            number = value
        end select
    end subroutine

    ! A real that has been checked. One of single precision is rounded to the decimal digits that it holds: widened
    ! as it is, 1e-3 would lie above the range of tolerances, and 1e-12 below it.
    recursive real(dp) function as_typed(number)
        class(*), intent(in) :: number
        character(len=figures_length) :: six_digits
        as_typed = 0
        select type (number)
        type is (real(dp))
            as_typed = number
        type is (real(c_float))
            write (six_digits, '(es13.5e3)') number
            read (six_digits, *) as_typed
        end select
    end function

    ! A logical as 1 or 0, and -1 for any other type. The caller's default kind need not be the module's: it grows
    ! with the default integer.
    recursive integer(i4) function as_switch(on)
        class(*), intent(in) :: on
        as_switch = -1
        select type (on)
        type is (logical(c_bool))
            as_switch = merge(1_i4, 0_i4, on)
        type is (logical(i4))
            as_switch = merge(1_i4, 0_i4, on)
        type is (logical(i8))
            as_switch = merge(1_i4, 0_i4, on)
        end select
    end function

    ! Copies a C string, cut or padded as by an assignment.
    recursive subroutine copy_text(address, text)
        type(c_ptr), intent(in) :: address
        character(len=*), intent(out) :: text
        character(kind=c_char), pointer :: letters(:)
        integer :: k
        call c_f_pointer(address, letters, [text_length(address)])
        text = ''
        do k = 1, min(len(text), size(letters))
            text(k:k) = letters(k)
        end do
    end subroutine

    ! Passes on the status of the C call just made, with its error or its warning.
    recursive integer(i4) function told(status, message)
        integer(i4), intent(in) :: status
        character(len=*), intent(inout), optional :: message
        told = status
        if (.not. present(message)) return
        if (status == ZT_OK) call copy_text(zt_last_warning(), message)
        if (status /= ZT_OK) call copy_text(zt_last_error_from(1_i4), message)
    end function

    ! The same for one of several calls that all do work: a later success keeps an earlier warning.
    recursive subroutine heed(outcome, status, message)
        integer(i4), intent(in) :: outcome
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        status = outcome
        if (.not. present(message)) return
        if (outcome /= ZT_OK .or. message == '') status = told(outcome, message)
    end subroutine

    ! Gives an argument its Fortran name, where a message has these words of the C interface.
    recursive subroutine reword(message, c_name, name)
        character(len=*), intent(inout), optional :: message
        character(len=*), intent(in) :: c_name, name
        integer :: at
        if (.not. present(message)) return
        at = index(' '//message, ' '//c_name//' ')
        if (at > 0) message = message(:at - 1)//name//message(at + len(c_name):)
    end subroutine

    ! Each check below tells whether it failed, and sets the status and the message.
    recursive logical function refused(failed, code, text, status, message)
        logical, intent(in) :: failed
        integer(i4), intent(in) :: code
        character(len=*), intent(in) :: text
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        refused = failed
        status = merge(code, ZT_OK, failed)
        if (present(message) .and. failed) message = text
    end function

    recursive logical function not_of_integer_type(name, number, status, message) result(failed)
        character(len=*), intent(in) :: name
        class(*), intent(in), optional :: number
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        failed = .false.
        if (present(number)) then
            select type (number)
            type is (integer(i4))
            type is (integer(i8))
            class default
                failed = .true.
            end select
        end if
        failed = refused(failed, ZT_ERROR_INVALID_ARGUMENT, name//' has the wrong type; pass a 32-bit or 64-bit integer', &
                         status, message)
    end function

    ! Checks that a number, if present, is an integer from `least` to `most`, which by default are those of 32 bits.
    recursive logical function no_integer(name, number, status, message, least, most)
        character(len=*), intent(in) :: name
        class(*), intent(in), optional :: number
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        integer(i8), intent(in), optional :: least, most
        character(len=figures_length) :: complaint
        integer(i8) :: lowest, highest
        no_integer = not_of_integer_type(name, number, status, message)
        if (no_integer .or. .not. present(number)) return
        lowest = -huge(1_i4)
        highest = huge(1_i4)
        if (present(least)) lowest = least
        if (present(most)) highest = most
        if (wide(number) < lowest) then
            write (complaint, '(" = ", i0, " is too small; pass ", i0, " or more")') wide(number), lowest
            no_integer = refused(.true., ZT_ERROR_INVALID_ARGUMENT, name//complaint, status, message)
        else if (wide(number) > highest) then
            write (complaint, '(" = ", i0, " is too large; the limit is ", i0)') wide(number), highest
            no_integer = refused(.true., ZT_ERROR_LIMIT, name//complaint, status, message)
        end if
    end function

    recursive logical function no_real(name, number, status, message) result(failed)
        character(len=*), intent(in) :: name
        class(*), intent(in) :: number
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        failed = .false.
        select type (number)
        type is (real(dp))
        type is (real(c_float))
        class default
            failed = .true.
        end select
        failed = refused(failed, ZT_ERROR_INVALID_ARGUMENT, &
                         name//' has the wrong type; pass a real of single or double precision', status, message)
    end function

    ! Checks kappa and copies it to `wavenumber`, whose address it gives; that is NULL if kappa is absent.
    recursive logical function no_wavenumber(kappa, wavenumber, address, status, message) result(failed)
        class(*), intent(in), optional :: kappa
        complex(cp), intent(out), target :: wavenumber
        type(c_ptr), intent(out) :: address
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        failed = .false.
        wavenumber = 0
        address = c_null_ptr
        if (present(kappa)) then
            address = c_loc(wavenumber)
            select type (kappa)
            type is (complex(cp))
                wavenumber = kappa
            type is (complex(c_float_complex))
                wavenumber = kappa
            type is (real(dp))
                wavenumber = kappa
            type is (real(c_float))
                wavenumber = kappa
            class default
                failed = .true.
            end select
        end if
        failed = refused(failed, ZT_ERROR_INVALID_ARGUMENT, &
                         'kappa has the wrong type; pass a real or complex of single or double precision', status, message)
    end function

    recursive logical function unpaired(first, has_first, second, has_second, status, message)
        character(len=*), intent(in) :: first, second
        logical, intent(in) :: has_first, has_second
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        unpaired = refused(has_first .neqv. has_second, ZT_ERROR_INVALID_ARGUMENT, 'give '//first//' with '//second, &
                           status, message)
    end function

    recursive logical function misshapen(name, extents, wanted, status, message)
        character(len=*), intent(in) :: name
        integer(i8), intent(in) :: extents(:), wanted(:)
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        character(len=figures_length) :: got, needed
        got = ''
        needed = ''
        if (any(extents /= wanted)) write (got, '(*(i0, :, " x "))') extents
        if (any(extents /= wanted)) write (needed, '(*(i0, :, " x "))') wanted
        misshapen = refused(any(extents /= wanted), ZT_ERROR_BUFFER_SIZE, &
                            name//' has the shape '//trim(got)//'; pass '//trim(needed), status, message)
    end function

    recursive logical function not_a_grid(extents, status, message)
        integer(i8), intent(in) :: extents(3)
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        not_a_grid = refused(extents(1) /= 3, ZT_ERROR_BUFFER_SIZE, &
                             'xyz must have the shape 3 x nu x nv, with the coordinates first', status, message)
    end function

    ! Checks that the caller names the convention that has coefficients of their type.
    recursive logical function other_harmonics(harmonics, wanted, status, message) result(failed)
        class(*), intent(in) :: harmonics
        integer(i4), intent(in) :: wanted
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        failed = no_integer('harmonics', harmonics, status, message)
        if (failed) return
        failed = refused(int4(harmonics) /= wanted, ZT_ERROR_INVALID_ARGUMENT, &
                         'harmonics must be ZT_HARMONICS_PYSHTOOLS for real coefficients, and ZT_HARMONICS_SHTNS for ' &
                         //'complex ones', status, message)
    end function

    ! Checks a real coefficient of degree l and order m.
    recursive logical function no_harmonic(coefficient, l, m, status, message) result(failed)
        real(dp), intent(in) :: coefficient
        integer(i8), intent(in) :: l, m
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        character(len=figures_length) :: which
        logical :: finite
        ! The exponent's bits tell, since comparing a NaN would spring the caller's traps.
        finite = ibits(transfer(coefficient, 0_i8), 52, 11) /= 2047
        failed = .not. finite
        if (finite) failed = m > l .and. abs(coefficient) > 0
        status = ZT_OK
        if (.not. failed) return
        write (which, '("the coefficient of degree ", i0, " and order ", i0)') l, m
        if (refused(.not. finite, ZT_ERROR_NOT_FINITE, trim(which)//' is not finite', status, message)) return
        failed = refused(.true., ZT_ERROR_INVALID_ARGUMENT, &
                         trim(which)//' must be 0; pass cilm(2, L + 1, L + 1) with the degree before the order', status, message)
    end function

    recursive logical function wrong_type(name, width, wanted, status, message)
        character(len=*), intent(in) :: name
        integer(i8), intent(in) :: width, wanted
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        wrong_type = refused(width /= wanted, ZT_ERROR_INVALID_ARGUMENT, &
                             trim(name)//' must be complex if there is a kappa, and real if not', status, message)
    end function

    ! Checks that a solver or a solution exists, and that the module knows the sizes of its arrays.
    recursive logical function not_made_here(name, handle, nodes, status, message) result(failed)
        character(len=*), intent(in) :: name
        type(c_ptr), intent(in) :: handle
        integer(i8), intent(in) :: nodes
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        failed = refused(.not. c_associated(handle), ZT_ERROR_NULL_POINTER, &
                         name//' is empty or was destroyed; make it first', status, message)
        if (failed) return
        failed = refused(nodes == 0, ZT_ERROR_INVALID_ARGUMENT, &
                         name//' comes from a zt_* function, so its sizes are unknown; keep to those functions', status, message)
    end function

    ! Checks the size of `count` fields, and that they are not laid out as nv x nu, or with their components last.
    recursive logical function misfit(array, components, nodes, count, grid, status, message)
        type(field), intent(in) :: array
        integer(i8), intent(in) :: components, nodes, count, grid(2)
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        logical :: turned
        misfit = .true.
        if (misshapen(trim(array%name)//', flattened,', [product(array%extents)], [components * nodes * count], &
                      status, message)) return
        turned = all(array%extents(1:2) == grid(2:1:-1)) .or. all(array%extents(2:3) == grid(2:1:-1))
        turned = turned .and. any(array%extents(1:2) /= grid) .and. any(array%extents(2:3) /= grid)
        if (refused(turned, ZT_ERROR_BUFFER_SIZE, trim(array%name)//' has the shape nv x nu; transpose it', status, message)) return
        turned = components == 3 .and. all(array%extents(1) /= [3_i8, 3 * nodes]) .and. any(array%extents(2:3) == 3)
        misfit = refused(turned, ZT_ERROR_BUFFER_SIZE, trim(array%name)//' seems to have its 3 components last; put them first', &
                         status, message)
    end function

    ! Gives the inputs, the outputs and the stencil's size.
    recursive logical function no_rule(kernel, order, sizes, status, message)
        class(*), intent(in) :: kernel, order
        integer(i8), intent(out) :: sizes(3)
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        integer(i4), target :: found(3)
        found = 0
        sizes = 0
        no_rule = .true.
        if (no_integer('kernel', kernel, status, message)) return
        if (no_integer('order', order, status, message)) return
        status = told(zt_stencil(int4(kernel), int4(order), c_loc(found(3)), c_null_ptr), message)
        if (status == ZT_OK) status = told(zt_kernel_size(int4(kernel), c_loc(found(1)), c_loc(found(2))), message)
        sizes = found
        no_rule = status /= ZT_OK
    end function

    ! Checks a kernel's density on a surface, and gives the kernel's outputs.
    recursive logical function no_density(surface, kernel, density, outputs, status, message)
        type(zetatrap_surface), intent(in) :: surface
        class(*), intent(in) :: kernel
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
        no_density = misfit(density, sizes(1), nodes, 1_i8, surface%grid, status, message)
    end function

    ! Allocates errors(nodes).
    recursive logical function no_room_for_errors(surface, errors, status, message)
        type(zetatrap_surface), intent(in) :: surface
        real(dp), allocatable, intent(out) :: errors(:)
        integer(i4), intent(out) :: status
        character(len=*), intent(inout), optional :: message
        integer(i8), target :: nodes
        integer :: failed
        no_room_for_errors = .true.
        status = told(zt_surface_size(surface%handle, c_loc(nodes)), message)
        if (status /= ZT_OK) return
        allocate (errors(nodes), stat=failed)
        no_room_for_errors = refused(failed /= 0, ZT_ERROR_OUT_OF_MEMORY, 'no memory for the errors; use a smaller grid', &
                                     status, message)
    end function

    ! Whether an option is to be set: nothing has failed yet, it is present, and it passes its check.
    recursive logical function given_integer(name, number, status, message, least, most) result(given)
        character(len=*), intent(in) :: name
        class(*), intent(in), optional :: number
        integer(i4), intent(inout) :: status
        character(len=*), intent(inout), optional :: message
        integer(i8), intent(in), optional :: least, most
        given = status == ZT_OK .and. present(number)
        if (given) given = .not. no_integer(name, number, status, message, least, most)
    end function

    recursive logical function given_real(name, number, status, message) result(given)
        character(len=*), intent(in) :: name
        class(*), intent(in), optional :: number
        integer(i4), intent(inout) :: status
        character(len=*), intent(inout), optional :: message
        given = status == ZT_OK .and. present(number)
        if (given) given = .not. no_real(name, number, status, message)
    end function

    recursive logical function given_logical(name, on, status, message) result(given)
        character(len=*), intent(in) :: name
        class(*), intent(in), optional :: on
        integer(i4), intent(inout) :: status
        character(len=*), intent(inout), optional :: message
        given = status == ZT_OK .and. present(on)
        if (given) given = .not. refused(as_switch(on) < 0, ZT_ERROR_INVALID_ARGUMENT, &
                                         name//' has the wrong type; pass .true. or .false.', status, message)
    end function

end module zetatrap

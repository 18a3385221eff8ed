! A code on FMM3D with its own Gauss grid on a red blood cell, which checks Green's identity S[du/dn] - D[u] = u/2.
! Its nodes, normals and weights stay the FMM's. The parts marked ADDED take it from first order to a tolerance.
program gauss_fmm
    use, intrinsic :: iso_fortran_env, only: int64
    use zetatrap
    implicit none
    integer, parameter :: dp = kind(1d0), nu = 96, nv = 48
    real(dp), parameter :: pi = 4 * atan(1d0), eps = 1d-7, tolerance = 1d-5
    real(dp), save :: xyz(3, nu, nv), normals(3, nu, nv), areas(nu, nv), u(nu, nv), dudn(nu, nv), sums(nu, nv)
    real(dp), save :: single(nu, nv), double(nu, nv)
    type(zetatrap_surface) :: cell
    type(zetatrap_options) :: options
    character(len=400) :: message

    call make_cell()
    call sum_by_fmm(areas * dudn, -normals * spread(areas * u, 1, 3), sums)
    print '(a, es8.1)', 'error of the FMM alone:    ', maxval(abs(sums - u / 2))

    ! [begin]
    ! ADDED
    call check(zetatrap_surface_create_sphere(xyz, ZT_LATITUDES_GAUSS, cell, message))
    call check(zetatrap_options_set(options, tolerance=tolerance, compact=.true., message=message))
    call correction(ZT_KERNEL_DLP, u, double)
    call check(zetatrap_options_set(options, flux=.true., message=message))
    call correction(ZT_KERNEL_SLP, dudn, single)
    sums = sums + single - double
    ! [end]
    call zetatrap_destroy(options)
    call zetatrap_destroy(cell)

    print '(a, es8.1)', 'error with the correction: ', maxval(abs(sums - u / 2))
    if (.not. all(abs(sums - u / 2) < tolerance)) error stop 'the tolerance was missed'
contains
    ! [begin]
    ! ADDED. A code with many densities keeps the operator, and applies it after each FMM call.
    subroutine correction(kernel, density, values)
        integer(kind(ZT_OK)), intent(in) :: kernel
        real(dp), intent(in) :: density(nu, nv)
        real(dp), intent(out) :: values(nu, nv)
        type(zetatrap_operator) :: op
        real(dp), allocatable :: sources(:, :), source_normals(:, :)
        integer, allocatable :: indices(:)
        call check(zetatrap_operator_create(cell, kernel, op, options=options, message=message))
        ! On a grid too coarse for the tolerance, the correction belongs to a sum over finer sources.
        call check(zetatrap_operator_sources(op, sources, source_normals, indices, message))
        if (size(sources, 2) /= nu * nv) error stop 'the sources are not the nodes; refine the grid'
        call check(zetatrap_operator_apply_correction(op, density, values, message))
        call zetatrap_destroy(op)
    end subroutine
    ! [end]

    ! ADDED. After a success, a message is a warning.
    subroutine check(status)
        integer(kind(ZT_OK)), intent(in) :: status
        if (message /= '') print '(2a)', 'zetatrap: ', trim(message)
        if (status /= ZT_OK) error stop
    end subroutine

    ! A biconcave disc of radius 1, and on it the field of a charge outside.
    subroutine make_cell()
        real(dp), parameter :: c(0:2) = [0.207_dp, 2.003_dp, -1.123_dp] / 2, charge(3) = [1.5_dp, -1.0_dp, 1.0_dp]
        real(dp) :: cosine, sine, weight, height, slope, phi, across(3), d(3)
        integer :: iu, iv
        do iv = 1, nv
            call gauss_node(iv, cosine, weight)
            sine = sqrt(1 - cosine**2)
            ! z = cos(theta) height, and dz/dtheta = sin(theta) slope.
            height = c(0) + c(1) * sine**2 + c(2) * sine**4
            slope = cosine**2 * (2 * c(1) + 4 * c(2) * sine**2) - height
            do iu = 1, nu
                phi = 2 * pi * (iu - 1) / nu
                xyz(:, iu, iv) = [sine * cos(phi), sine * sin(phi), cosine * height]
                across = [-sine * slope * cos(phi), -sine * slope * sin(phi), cosine]
                normals(:, iu, iv) = across / norm2(across)
                areas(iu, iv) = norm2(across) * weight * 2 * pi / nu
                d = xyz(:, iu, iv) - charge
                u(iu, iv) = 1 / norm2(d)
                dudn(iu, iv) = -dot_product(d, normals(:, iu, iv)) / norm2(d)**3
            end do
        end do
    end subroutine

    ! The k-th zero of the Legendre polynomial of degree nv, by Newton's method, and its weight.
    subroutine gauss_node(k, x, weight)
        integer, intent(in) :: k
        real(dp), intent(out) :: x, weight
        real(dp) :: p(0:nv), derivative
        integer :: step, l
        x = cos(pi * (k - 0.25_dp) / (nv + 0.5_dp))
        do step = 1, 6
            p(0:1) = [1.0_dp, x]
            do l = 2, nv
                p(l) = ((2 * l - 1) * x * p(l - 1) - (l - 1) * p(l - 2)) / l
            end do
            derivative = nv * (p(nv - 1) - x * p(nv)) / (1 - x**2)
            x = x - p(nv) / derivative
        end do
        weight = 2 / ((1 - x**2) * derivative**2)
    end subroutine

    ! The sum over all other nodes, with the kernel 1/(4 pi r).
    subroutine sum_by_fmm(charges, dipoles, potentials)
        real(dp), intent(in) :: charges(nu, nv), dipoles(3, nu, nv)
        real(dp), intent(out) :: potentials(nu, nv)
        real(dp), parameter :: two(3, 2) = reshape([0, 0, 0, 1, 0, 0], [3, 2])
        real(dp) :: at_two(2)
        ! FMM3D has 64-bit integers from version 2.0 on.
        integer(int64) :: failed
        external :: lfmm3d_s_c_p, lfmm3d_s_cd_p
        ! Its versions sum 1/r or 1/(4 pi r). Two charges a unit apart tell which.
        call lfmm3d_s_c_p(eps, 2_int64, two, [1.0_dp, 1.0_dp], at_two, failed)
        call lfmm3d_s_cd_p(eps, int(nu * nv, int64), xyz, charges, dipoles, potentials, failed)
        if (failed /= 0) error stop 'the FMM failed'
        potentials = potentials / (4 * pi * at_two(1))
    end subroutine
end program

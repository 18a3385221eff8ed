! Sphere-like bodies and their copies, against closed forms.
program spheres
    use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_positive_inf
    use, intrinsic :: iso_fortran_env, only: int64
    use support
    implicit none
    integer, parameter :: nu = 12, nv = 7, n = nu * nv
    integer(kind(ZT_OK)), parameter :: midpoint = ZT_LATITUDES_MIDPOINT
    integer(kind(ZT_OK)), parameter :: shtools = ZT_HARMONICS_PYSHTOOLS, shtns = ZT_HARMONICS_SHTNS
    real(dp) :: ball(3, nu, nv), phi, theta
    type(zetatrap_surface) :: surface
    character(len=400) :: message
    integer :: iu, iv

    do iv = 1, nv
        do iu = 1, nu
            phi = 2 * pi * (iu - 1) / nu
            theta = pi * (iv - 0.5_dp) / nv
            ball(:, iu, iv) = [sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)]
        end do
    end do
    call check_points()
    call check_radius()
    call check_coordinates()
    call check_copies()
    call check_maxwell()
    call check_elasticity()
contains
    subroutine refused(status, words)
        integer(kind(ZT_OK)), intent(in) :: status
        character(len=*), intent(in) :: words
        call expect(status /= ZT_OK .and. index(message, words) > 0, words//' is not in: '//trim(message))
    end subroutine

    ! A call has made `surface` with these nodes. It is then destroyed.
    subroutine made(status, wanted, what)
        integer(kind(ZT_OK)), intent(in) :: status
        real(dp), intent(in) :: wanted(:, :, :)
        character(len=*), intent(in) :: what
        real(dp), allocatable :: points(:, :), normals(:, :), areas(:)
        call good(status)
        call good(zetatrap_surface_nodes(surface, points, normals, areas))
        call expect(size(points) == size(wanted), 'the size of '//what)
        call expect(all(abs(reshape(points, shape(wanted)) - wanted) < 1d-13), what)
        call zetatrap_destroy(surface)
    end subroutine

    ! Inside the unit sphere S[e_z] = exp(i k) j_0(k r) e_z, and its curl jumps by e_z x n. S[n] is radial, and has no curl.
    subroutine check_maxwell()
        real(dp), parameter :: k = 1.5_dp
        complex(dp), parameter :: slope = exp(cmplx(0, k, dp)) * (cos(k) - sin(k) / k)
        type(zetatrap_options) :: options
        type(zetatrap_operator) :: op
        complex(dp) :: current(3, nu, nv), values(3, nu, nv)
        call good(zetatrap_surface_create_sphere(ball, midpoint, surface))
        call good(zetatrap_options_set(options, tolerance=1d-4))
        current = 0
        current(3, :, :) = 1
        call good(zetatrap_operator_create(surface, ZT_KERNEL_BIOT_SAVART, op, kappa=k, options=options))
        call good(zetatrap_operator_apply(op, current, values))
        call expect(all(abs(values(1, :, :) - (slope - 0.5_dp) * ball(2, :, :)) < 1d-4), 'curl S[e_z]')
        call zetatrap_destroy(op)
        current = ball
        call good(zetatrap_operator_create(surface, ZT_KERNEL_CURL_CURL, op, kappa=k, options=options))
        call good(zetatrap_operator_apply(op, current, values))
        call expect(all(abs(values) < 1d-3), 'curl curl S[n] = 0')
        call zetatrap_destroy(op)
        call zetatrap_destroy(options)
        call zetatrap_destroy(surface)
    end subroutine

    ! On the unit sphere Kelvin's S[n] = (1 - 2 nu) n/(6 (1 - nu)).
    subroutine check_elasticity()
        type(zetatrap_options) :: options
        type(zetatrap_operator) :: op
        real(dp) :: values(3, nu, nv)
        call good(zetatrap_surface_create_sphere(ball, midpoint, surface))
        call refused(zetatrap_operator_create(surface, ZT_KERNEL_ELASTIC_SLP, op, message=message), 'poisson')
        call refused(zetatrap_options_set(options, poisson=0.6_dp, message=message), 'ratio')
        call refused(zetatrap_options_set(options, poisson=.true., message=message), 'poisson')
        call good(zetatrap_options_set(options, tolerance=1d-4, poisson=0.25))
        call good(zetatrap_operator_create(surface, ZT_KERNEL_ELASTIC_SLP, op, options=options))
        call good(zetatrap_operator_apply(op, ball, values))
        call expect(all(abs(values - ball / 9) < 1d-4), 'S[n] = n/9')
        call zetatrap_destroy(op)
        call zetatrap_destroy(options)
        call zetatrap_destroy(surface)
    end subroutine

    subroutine check_points()
        type(zetatrap_operator) :: op
        real(dp) :: values(nu, nv)
        ! On the unit sphere the single layer divides a harmonic of degree l by 2 l + 1.
        call good(zetatrap_surface_create_sphere(ball, midpoint, surface))
        call good(zetatrap_operator_create(surface, ZT_KERNEL_SLP, op))
        call good(zetatrap_operator_apply(op, ball(3, :, :), values))
        call expect(all(abs(values - ball(3, :, :) / 3) < 1d-8), 'S[z] = z/3')
        call refused(zetatrap_operator_apply(op, transpose(ball(3, :, :)), values, message=message), 'nv x nu')
        call zetatrap_destroy(op)
        call zetatrap_destroy(surface)

        call made(zetatrap_surface_create_sphere(ball(:, ::2, nv:1:-1), int(midpoint, int64), surface), &
                  ball(:, ::2, nv:1:-1), 'a section')
        call refused(zetatrap_surface_create_sphere(ball(:2, :, :), midpoint, surface, message), '3 x nu x nv')
        call refused(zetatrap_surface_create_sphere(ball, 'gauss', surface, message), 'latitudes has the wrong type')
        call refused(zetatrap_surface_create_sphere(ball, ZT_LATITUDES_GAUSS, surface, message), 'ZT_LATITUDES_MIDPOINT')
    end subroutine

    ! The radius 1 + 0.1 z + 0.2 y z.
    subroutine check_radius()
        real(dp) :: points(3, nu, nv), cilm(2, 10, 10)
        complex(dp) :: qlm(6)
        points = ball * spread(1 + 0.1_dp * ball(3, :, :) + 0.2_dp * ball(2, :, :) * ball(3, :, :), 1, 3)
        cilm = 0
        cilm(1, 1:2, 1) = [1.0_dp, 0.1_dp / sqrt(3.0_dp)]
        cilm(2, 3, 2) = 0.2_dp / sqrt(15.0_dp)
        qlm = 0
        qlm(1:2) = sqrt(4 * pi) * cilm(1, 1:2, 1)
        qlm(5) = cmplx(0, sqrt(2 * pi) * cilm(2, 3, 2), dp)
        call made(zetatrap_surface_create_harmonics(nu, nv, midpoint, shtools, cilm(:, :3, :3), surface), points, 'cilm')
        call made(zetatrap_surface_create_harmonics(int(nu, int64), nv, midpoint, shtns, qlm, surface), points, 'qlm')

        call refused(zetatrap_surface_create_harmonics(nu, nv, midpoint, shtns, cilm, surface, message), 'for real')
        call refused(zetatrap_surface_create_harmonics(nu, nv, midpoint, shtools, qlm, surface, message), 'for real')
        call refused(zetatrap_surface_create_harmonics(nu, 7.0, midpoint, shtns, qlm, surface, message), 'nv has the wrong')
        call refused(zetatrap_surface_create_harmonics(nu, nv, midpoint, shtns, qlm(:5), surface, message), '(L + 2)/2')
        call refused(zetatrap_surface_create_harmonics(nu, nv, midpoint, shtns, qlm(:0), surface, message), '(L + 2)/2')
        call refused(zetatrap_surface_create_harmonics(nu, nv, midpoint, shtools, reshape(cilm, [10, 10, 2]), surface, &
                                                       message), '2 x (L + 1) x (L + 1)')
        call refused(zetatrap_surface_create_harmonics(nu, nv, midpoint, shtools, reshape(cilm, [2, 10, 10], order=[1, 3, 2]), &
                                                       surface, message), 'degree 0 and order 1 must be 0')
        cilm(1, 10, 1) = 1d-3
        call good(zetatrap_surface_create_harmonics(nu, nv, midpoint, shtools, cilm, surface, message))
        call expect(index(message, 'cannot hold') > 0, 'the warning of lost harmonics')
        call zetatrap_destroy(surface)
        cilm(2, 5, 3) = ieee_value(1.0_dp, ieee_positive_inf)
        call refused(zetatrap_surface_create_harmonics(nu, nv, midpoint, shtools, cilm, surface, message), &
                     'degree 4 and order 2 is not finite')
    end subroutine

    ! The ellipsoid with the half axes 1, 2 and 3.
    subroutine check_coordinates()
        real(dp) :: points(3, nu, nv), cilm(2, 2, 2, 3)
        complex(dp) :: qlm(3, 3)
        points = ball * spread(spread([1, 2, 3], 2, nu), 3, nv)
        cilm = 0
        cilm(1, 2, 2, 1) = 1 / sqrt(3.0_dp)
        cilm(2, 2, 2, 2) = 2 / sqrt(3.0_dp)
        cilm(1, 2, 1, 3) = 3 / sqrt(3.0_dp)
        qlm = 0
        qlm(3, 1:2) = sqrt(2 * pi / 3) * [(-1, 0), (0, 2)]
        qlm(2, 3) = 3 * sqrt(4 * pi / 3)
        call made(zetatrap_surface_create_harmonics(nu, nv, midpoint, shtools, cilm, surface), points, 'three cilm')
        call made(zetatrap_surface_create_harmonics(nu, nv, midpoint, shtns, qlm, surface), points, 'three qlm')
        call refused(zetatrap_surface_create_harmonics(nu, nv, midpoint, shtools, cilm(:, :, :, :2), surface, message), &
                     'last dimension')
        call refused(zetatrap_surface_create_harmonics(nu, nv, midpoint, shtns, qlm(:, :0), surface, message), 'last dimension')
    end subroutine

    subroutine check_copies()
        type(zetatrap_surface) :: original
        real(dp) :: rotations(3, 3, 2), shifts(3, 2), points(3, n, 2)
        integer :: k
        ! Neither is symmetric, so a transposed one would show.
        rotations(:, :, 1) = reshape([0, 1, 0, 0, 0, 1, 1, 0, 0], [3, 3])
        rotations(:, :, 2) = reshape([3, 4, 0, -4, 3, 0, 0, 0, 5], [3, 3]) / 5.0_dp
        shifts = reshape([0, 1, 2, 4, 0, -1], [3, 2])
        do k = 1, 2
            points(:, :, k) = matmul(rotations(:, :, k), reshape(ball, [3, n])) + spread(shifts(:, k), 2, n)
        end do
        call good(zetatrap_surface_create_sphere(ball, midpoint, original))
        call made(zetatrap_surface_copies(original, rotations, shifts, surface), points, 'two copies')
        call made(zetatrap_surface_copies(original, rotations(:, :, 2:), shifts(:, 2:), surface), points(:, :, 2:), 'one copy')

        call refused(zetatrap_surface_copies(original, rotations, transpose(shifts), surface, message), 'shape 2 x 3; pass 3 x 2')
        call refused(zetatrap_surface_copies(original, rotations(:2, :, :), shifts, surface, message), 'rotations has the shape')
        call refused(zetatrap_surface_copies(original, rotations(:, :, :0), shifts(:, :0), surface, message), 'at least one')
        rotations(:, :, 2) = -rotations(:, :, 2)
        call refused(zetatrap_surface_copies(original, rotations, shifts, surface, message), 'rotation 2 is a reflection')
        call zetatrap_destroy(original)
        call refused(zetatrap_surface_copies(original, rotations, shifts, surface, message), 'original')
    end subroutine
end program

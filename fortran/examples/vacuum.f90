! The vacuum field outside a stellarator that carries a net toroidal current, on half a field period:
!     B = B_coils + B_wire + grad u.
! A single-valued u carries no current, so a wire along the magnetic axis carries it all. u then solves the exterior
! Neumann problem that gives B its normal component. Lengths are in metres, fields in tesla, and currents times mu0.
program vacuum
    use zetatrap
    implicit none
    integer, parameter :: dp = kind(1d0), periods = 3, nu = 96, nv = 32, nodes = nu * nv
    real(dp), parameter :: pi = 4 * atan(1d0), net_current = 0.5d0
    ! A section that turns from a bean to a triangle, round a helical axis.
    real(dp), parameter :: xm(6) = [0, 0, 1, 1, 2, 2], xn(6) = periods * [0, 1, 0, 1, 0, 1]
    real(dp), parameter :: rmnc(6) = [3d0, 0.15d0, 0.55d0, -0.15d0, 0.03d0, 0.06d0]
    real(dp), parameter :: zmns(6) = [0d0, -0.12d0, 0.65d0, 0.15d0, 0.02d0, -0.03d0]
    real(dp), allocatable :: points(:, :), normals(:, :), areas(:)
    real(dp) :: known(3, nodes), truth(3, nodes), b(3, nodes), b_normal(nodes)
    type(zetatrap_surface) :: boundary
    type(zetatrap_options) :: options
    type(zetatrap_solver) :: solver
    character(len=300) :: message
    integer :: i

    ! [begin]
    call check(zetatrap_surface_create_fourier(nu, nv, xm, xn, rmnc, zmns, periods, ZT_DOMAIN_HALF_PERIOD, &
                                               boundary, message=message))
    call check(zetatrap_surface_nodes(boundary, points, normals, areas, message))
    do i = 1, nodes
        known(:, i) = coils(points(:, i)) + net_current * wire(points(:, i), shift=0d0, helix=0d0)
    end do
    call check(zetatrap_options_set(options, tolerance=1d-6, parity=ZT_PARITY_ODD, message=message))
    call check(zetatrap_solver_create(boundary, ZT_EXTERIOR_NEUMANN, solver, options=options, message=message))
    ! [end]

    ! The boundary as a flux surface.
    b_normal = 0
    call vacuum_field(b_normal, b)
    call report('B.n on a flux surface', maxval(abs(sum(b * normals, 1))) / maxval(norm2(b, 1)), 1d-10)
    call report('Ampere''s law', maxval([(abs(enclosed_current(b, i) / net_current - 1), i = 1, nv)]), 1d-6)

    ! The same net current on two other paths in the plasma. Their normal field must bring their whole field back.
    do i = 1, nodes
        truth(:, i) = coils(points(:, i)) + net_current * (0.7d0 * wire(points(:, i), shift=0.06d0, helix=0.04d0) &
                                                           + 0.3d0 * wire(points(:, i), shift=0d0, helix=-0.07d0))
    end do
    call vacuum_field(sum(truth * normals, 1), b)
    call report('the field of known currents', maxval(norm2(b - truth, 1)) / maxval(norm2(truth - known, 1)), 5d-5)

    call zetatrap_destroy(solver)
    call zetatrap_destroy(options)
    call zetatrap_destroy(boundary)
    deallocate (points, normals, areas)
contains
    ! [begin]
    ! The field on the boundary that has this normal component: 0 on a flux surface.
    subroutine vacuum_field(b_normal, b)
        real(dp), intent(in) :: b_normal(nodes)
        real(dp), intent(out) :: b(3, nodes)
        real(dp) :: u(nodes)
        type(zetatrap_solution) :: solution
        call check(zetatrap_solver_solve(solver, b_normal - sum(known * normals, 1), solution, message=message))
        call check(zetatrap_solution_boundary(solution, u, gradients=b, message=message))
        b = b + known  ! grad u, and the coils and the wire
        call zetatrap_destroy(solution)
    end subroutine
    ! [end]

    ! A toroidal field of 1 T on the axis, and a vertical one.
    function coils(x) result(field)
        real(dp), intent(in) :: x(3)
        real(dp) :: field(3)
        field = rmnc(1) * [-x(2), x(1), 0d0] / (x(1)**2 + x(2)**2) + [0d0, 0d0, -0.03d0]
    end function

    ! The field of a unit current along the boundary's m = 0 modes, which are near the magnetic axis. The path is moved
    ! outward by `shift`, and wound round that line at the distance `helix`; it keeps the stellarator's symmetry.
    function wire(x, shift, helix) result(field)
        real(dp), intent(in) :: x(3), shift, helix
        ! The trapezoidal rule's error is about exp(-2 pi distance/step), and the boundary is six steps away or more.
        integer, parameter :: steps = 480
        real(dp) :: field(3), phi, r, dr, z, dz, outward(3), along(3), d(3), t(3)
        integer :: k
        field = 0
        do k = 1, steps
            phi = 2 * pi * k / steps
            r = rmnc(1) + shift + (rmnc(2) + helix) * cos(periods * phi)
            z = (helix - zmns(2)) * sin(periods * phi)
            dr = -periods * (rmnc(2) + helix) * sin(periods * phi)
            dz = periods * (helix - zmns(2)) * cos(periods * phi)
            outward = [cos(phi), sin(phi), 0d0]
            along = [-sin(phi), cos(phi), 0d0]
            d = x - r * outward - [0d0, 0d0, z]
            t = dr * outward + r * along + [0d0, 0d0, dz]
            field = field + [t(2) * d(3) - t(3) * d(2), t(3) * d(1) - t(1) * d(3), t(1) * d(2) - t(2) * d(1)] / norm2(d)**3
        end do
        field = field / (2 * steps)
    end function

    ! The circulation round the section iv. Rising theta circles the direction of falling phi, hence the sign.
    real(dp) function enclosed_current(field, iv) result(current)
        real(dp), intent(in) :: field(3, nu, nv)
        integer, intent(in) :: iv
        real(dp) :: phi, angles(size(xm)), dr, dz
        integer :: iu
        phi = pi * (iv - 0.5d0) / (periods * nv)
        current = 0
        do iu = 1, nu
            angles = xm * 2 * pi * (iu - 1) / nu - xn * phi
            dr = -sum(xm * rmnc * sin(angles))
            dz = sum(xm * zmns * cos(angles))
            current = current - dot_product(field(:, iu, iv), [dr * cos(phi), dr * sin(phi), dz]) * 2 * pi / nu
        end do
    end function

    subroutine report(what, error, allowed)
        character(len=*), intent(in) :: what
        real(dp), intent(in) :: error, allowed
        print '(3a, es8.1)', 'relative error of ', what, ': ', error
        if (.not. error < allowed) error stop
    end subroutine

    subroutine check(status)
        integer(kind(ZT_OK)), intent(in) :: status
        if (message /= '') print '(2a)', 'zetatrap: ', trim(message)
        if (status /= ZT_OK) error stop
    end subroutine
end program

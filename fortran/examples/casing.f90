! Virtual casing on half a field period of a stellarator given by Fourier coefficients. The total field is that of
! coils (a wire along the z axis) and of the plasma (a current ring inside it); the result is the coils' part.
program casing
    use zetatrap
    implicit none
    integer, parameter :: dp = kind(1d0), periods = 5, nu = 72, nv = 40, target_nu = 16, target_nv = 7
    real(dp), parameter :: xm(4) = [0, 1, 1, 0], xn(4) = [0, 0, 5, 5], pi = 4 * atan(1d0)
    real(dp), parameter :: rmnc(4) = [5d0, 0.9d0, 0.2d0, 0.1d0], zmns(4) = [0d0, 0.9d0, -0.2d0, 0.1d0]
    real(dp), allocatable :: points(:, :), normals(:, :), areas(:)
    real(dp) :: total(3, nu * nv), from_coils(3, target_nu * target_nv), inside(3, 1), worst
    type(zetatrap_surface) :: boundary, targets
    type(zetatrap_options) :: options
    type(zetatrap_operator) :: op
    character(len=300) :: message
    integer :: i

    ! [begin]
    call check(zetatrap_surface_create_fourier(nu, nv, xm, xn, rmnc, zmns, periods, ZT_DOMAIN_HALF_PERIOD, &
                                               boundary, message=message))
    call check(zetatrap_surface_nodes(boundary, points, normals, areas, message))
    do i = 1, nu * nv
        total(:, i) = coils(points(:, i)) + plasma(points(:, i))
    end do

    call check(zetatrap_options_set(options, tolerance=1d-9, target_nu=target_nu, target_nv=target_nv, message=message))
    call check(zetatrap_operator_create(boundary, ZT_KERNEL_VIRTUAL_CASING, op, options=options, message=message))
    call check(zetatrap_operator_apply(op, total, from_coils, message=message))

    ! The same field at a point inside the plasma.
    call check(zetatrap_potential(boundary, ZT_KERNEL_VIRTUAL_CASING, total, reshape([5.2d0, 0.3d0, 0.1d0], [3, 1]), &
                                  inside, options=options, message=message))
    ! [end]

    call check(zetatrap_surface_resample(boundary, target_nu, target_nv, targets, message))
    call check(zetatrap_surface_nodes(targets, points, normals, areas, message))
    worst = maxval(abs(inside(:, 1) - coils([5.2d0, 0.3d0, 0.1d0])))
    do i = 1, target_nu * target_nv
        worst = max(worst, maxval(abs(from_coils(:, i) - coils(points(:, i)))))
    end do
    print '(a, es8.1)', 'relative error of the external field: ', worst / maxval(abs(total))
    if (.not. worst < 1d-9 * maxval(abs(total))) error stop
    call zetatrap_destroy(op)
    call zetatrap_destroy(options)
    call zetatrap_destroy(targets)
    call zetatrap_destroy(boundary)
contains
    function coils(x) result(b)
        real(dp), intent(in) :: x(3)
        real(dp) :: b(3)
        b = 5 * [-x(2), x(1), 0d0] / (x(1)**2 + x(2)**2)
    end function

    function plasma(x) result(b)
        real(dp), intent(in) :: x(3)
        real(dp) :: b(3), d(3), t(2)
        integer :: k
        b = 0
        do k = 1, 600
            t = [-sin(2 * pi * k / 600), cos(2 * pi * k / 600)]
            d = x - 5 * [t(2), -t(1), 0d0]
            b = b + [t(2) * d(3), -t(1) * d(3), t(1) * d(2) - t(2) * d(1)] / (100 * norm2(d)**3)
        end do
    end function

    subroutine check(status)
        integer(kind(ZT_OK)), intent(in) :: status
        if (message /= '') print '(2a)', 'zetatrap: ', trim(message)
        if (status /= ZT_OK) error stop
    end subroutine
end program

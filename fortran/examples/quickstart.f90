! The two calls on a ring, and then the same with a compact operator.
! [begin]
program quickstart
    use zetatrap
    implicit none
    integer, parameter :: dp = kind(1d0), nu = 64, nv = 32
    real(dp) :: xyz(3, nu, nv), density(nu, nv), values(nu, nv), u, v
    real(dp), allocatable :: weights(:, :, :)
    type(zetatrap_surface) :: surface
    type(zetatrap_options) :: options
    type(zetatrap_operator) :: op
    character(len=300) :: message
    integer :: iu, iv

    do iv = 1, nv
        do iu = 1, nu
            u = 8 * atan(1d0) * (iu - 1) / nu
            v = 8 * atan(1d0) * (iv - 1) / nv
            xyz(:, iu, iv) = [(2 + cos(v)) * cos(u), (2 + cos(v)) * sin(u), sin(v)]
        end do
    end do
    density = 1

    ! Without xyz=, the second call adds the correction to an FMM's sum in `values`.
    call check(zetatrap_weights_refined(ZT_KERNEL_DLP, xyz, 9, 1d-7, weights, message))
    call check(zetatrap_apply_corrected(ZT_KERNEL_DLP, 9, weights, density, values, xyz=xyz, message=message))
    if (.not. all(abs(values + 0.5d0) < 1d-7)) error stop 'D[1] is not -1/2'

    call check(zetatrap_surface_create(xyz, surface, message=message))
    call check(zetatrap_options_set(options, tolerance=1d-10, compact=.true., message=message))
    call check(zetatrap_operator_create(surface, ZT_KERNEL_DLP, op, options=options, message=message))
    call check(zetatrap_operator_apply(op, density, values, message=message))
    print '(a, es8.1)', 'error of D[1]: ', maxval(abs(values + 0.5d0))
    if (.not. all(abs(values + 0.5d0) < 1d-10)) error stop 'the tolerance was missed'

    call zetatrap_destroy(op)
    call zetatrap_destroy(options)
    call zetatrap_destroy(surface)
    deallocate (weights)
contains
    ! After a success, a message is a warning, such as the likely error where a tolerance is out of reach.
    subroutine check(status)
        integer(kind(ZT_OK)), intent(in) :: status
        if (message /= '') print '(2a)', 'zetatrap: ', trim(message)
        if (status /= ZT_OK) error stop
    end subroutine
end program
! [end]

! What the tests of kinds, messages and threads share.
module support
    use zetatrap
    implicit none
    integer, parameter :: dp = kind(1d0)
    real(dp), parameter :: pi = 4 * atan(1d0)
contains
    ! Fills a grid with the torus of radii 2 and 1.
    subroutine make_torus(xyz)
        real(dp), intent(out) :: xyz(:, :, :)
        real(dp) :: u, v
        integer :: iu, iv
        do iv = 1, size(xyz, 3)
            do iu = 1, size(xyz, 2)
                u = 2 * pi * (iu - 1) / size(xyz, 2)
                v = 2 * pi * (iv - 1) / size(xyz, 3)
                xyz(:, iu, iv) = [(2 + cos(v)) * cos(u), (2 + cos(v)) * sin(u), sin(v)]
            end do
        end do
    end subroutine

    recursive subroutine expect(holds, what)
        logical, intent(in) :: holds
        character(len=*), intent(in) :: what
        if (holds) return
        print '(2a)', 'failed: ', what
        error stop
    end subroutine

    recursive subroutine good(status)
        integer(kind(ZT_OK)), intent(in) :: status
        call expect(status == ZT_OK, 'a call, perhaps because '//zetatrap_last_error())
    end subroutine
end module

! Many threads use the module at once, with stacks that are smaller than a grid (see cmake/tests.cmake).
program threads
    use support
    implicit none
    integer, parameter :: team = 8, rounds = 20000, nu = 384, nv = 256
    real(dp), allocatable :: xyz(:, :, :)
    integer :: member

    !$omp parallel do num_threads(team)
    do member = 1, team
        call fail_often(member)
    end do

    allocate (xyz(3, nu, nv))
    call make_torus(xyz)
    !$omp parallel do num_threads(2)
    do member = 1, 2
        call use_large_arrays(xyz)
    end do
    deallocate (xyz)
contains
    ! Each member's messages have a length of their own.
    recursive subroutine fail_often(member)
        integer, intent(in) :: member
        type(zetatrap_options) :: options
        character(len=200) :: message, wanted
        integer :: round, order
        order = 2 * 10**member
        write (wanted, '(a, i0, a)') 'order = ', order, ';'
        do round = 1, rounds
            call expect(zetatrap_options_set(options, order=order, message=message) /= ZT_OK, 'a bad order')
            call expect(index(message, trim(wanted)) == 1, message)
            call expect(zetatrap_last_error() == message, message)
            call expect(len(zetatrap_last_error()) == len_trim(message), message)
            call expect(len(zetatrap_last_warning()) == 0, 'the warning')
            call expect(index(zetatrap_version(), '.') > 0, 'the version')
        end do
        call expect(zetatrap_options_set(options, first_row=-order, last_row=1, message=message) /= ZT_OK, 'a bad row')
        call zetatrap_destroy(options)
    end subroutine

    recursive subroutine use_large_arrays(xyz)
        real(dp), intent(in) :: xyz(:, :, :)
        type(zetatrap_surface) :: surface
        type(zetatrap_options) :: options
        type(zetatrap_operator) :: op
        real(dp), allocatable :: points(:, :), normals(:, :), row(:, :)
        integer, allocatable :: indices(:)
        call good(zetatrap_surface_create(xyz(:, nu:1:-1, :), surface))
        call zetatrap_destroy(surface)
        call good(zetatrap_surface_create(xyz, surface))
        call good(zetatrap_options_set(options, order=3, threads=1))
        call good(zetatrap_operator_create(surface, ZT_KERNEL_DLP, op, options=options))
        call good(zetatrap_operator_sources(op, points, normals, indices))
        allocate (row(1, size(indices)))
        call good(zetatrap_operator_entries(op, [1], indices, row))
        call expect(abs(sum(row) + 0.5d0) < 1d-4, 'a row of D')
        call zetatrap_destroy(op)
        call zetatrap_destroy(options)
        call zetatrap_destroy(surface)
    end subroutine
end program

! Messages use the caller's names and count from 1, and warnings reach the caller.
program messages
    use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_quiet_nan
    use, intrinsic :: iso_fortran_env, only: int64
    use support
    implicit none
    integer, parameter :: nu = 24, nv = 16, n = nu * nv
    real(dp), save :: xyz(3, nu, nv), ones(n), values(n)
    type(zetatrap_surface) :: torus
    character(len=400) :: message

    call make_torus(xyz)
    ones = 1
    call good(zetatrap_surface_create(xyz, torus))
    call check_options()
    call check_arguments()
    call check_counting()
    call check_warnings()
    call zetatrap_destroy(torus)
contains
    subroutine refused(status, words)
        integer(kind(ZT_OK)), intent(in) :: status
        character(len=*), intent(in) :: words
        call expect(status /= ZT_OK .and. index(' '//message, ' '//words) > 0, words//' is not in: '//trim(message))
    end subroutine

    subroutine check_options()
        type(zetatrap_options) :: options
        call refused(zetatrap_options_set(options, order=9.0, message=message), 'order has the wrong type')
        call refused(zetatrap_options_set(options, order=2_int64**32 + 5, message=message), 'order = 4294967301')
        call refused(zetatrap_options_set(options, order=5, memory=1d9, message=message), 'memory has the wrong type')
        call refused(zetatrap_options_set(options, memory=-3, message=message), 'memory = -3')
        call refused(zetatrap_options_set(options, tolerance=1, message=message), 'tolerance has the wrong type')
        call refused(zetatrap_options_set(options, residual='tiny', message=message), 'residual has the wrong type')
        call refused(zetatrap_options_set(options, threads=-2, message=message), 'threads = -2')
        call refused(zetatrap_options_set(options, threads=5000, message=message), 'threads = 5000')
        call refused(zetatrap_options_set(options, first_row=0, last_row=4, message=message), 'first_row = 0')
        call refused(zetatrap_options_set(options, first_row=7, last_row=4, message=message), 'last_row = 4')
        call refused(zetatrap_options_set(options, first_row=7, message=message), 'last_row')
        call refused(zetatrap_options_set(options, target_nu=0, target_nv=4, message=message), 'target_nu = 0, target_nv = 4')
        call refused(zetatrap_options_set(options, target_nu=4, target_nv=-4, message=message), 'target_nv = -4')
        call refused(zetatrap_options_set(options, target_nu=4, target_nv=4.0, message=message), 'target_nv has the wrong')
        call refused(zetatrap_options_set(options, parity=7, message=message), 'parity = 7')
        call refused(zetatrap_options_set(options, sum=4, message=message), 'sum = 4')
        call refused(zetatrap_options_set(options, sum='tree', message=message), 'sum has the wrong type')
        call refused(zetatrap_options_set(options, iterations=0, message=message), 'iterations = 0')
        call refused(zetatrap_options_set(options, compact=1, message=message), 'compact has the wrong type')
        call refused(zetatrap_options_set(options, compact=.true., flux='yes', message=message), 'flux has the wrong type')
        call good(zetatrap_options_set(options, first_row=7, last_row=6, message=message))
        call expect(message == '', 'a success leaves the message blank')
        call zetatrap_destroy(options)
    end subroutine

    subroutine check_arguments()
        type(zetatrap_surface) :: surface
        type(zetatrap_operator) :: op
        type(zetatrap_solution) :: solution
        real(dp), allocatable :: weights(:, :, :)
        complex(dp), allocatable :: complex_weights(:, :, :)
        real(dp) :: best, few(5, nu, nv)
        call refused(zetatrap_set_threads(2.0, message), 'count has the wrong type')
        call refused(zetatrap_weights(ZT_KERNEL_SLP, xyz, 5d0, weights, message), 'order has the wrong type')
        call refused(zetatrap_weights(ZT_KERNEL_SLP, xyz, 5, 2, complex_weights, message), 'kappa has the wrong type')
        call refused(zetatrap_weights_into(ZT_KERNEL_SLP, xyz, 5, few, message), 'pass 9 x 24 x 16')
        call refused(zetatrap_surface_create(xyz, surface, periods=5.0, message=message), 'periods has the wrong type')
        call refused(zetatrap_surface_resample(torus, 8, 8.0, surface, message), 'nv has the wrong type')
        call refused(zetatrap_operator_create(torus, 'dlp', op, message=message), 'kernel has the wrong type')
        call refused(zetatrap_estimate_into(torus, ZT_KERNEL_SLP, ones, values, best, message=message), 'best_order has')
        call refused(zetatrap_estimate_into(torus, ZT_KERNEL_SLP, ones, values(2:), message=message), 'errors, flattened')
        call refused(zetatrap_solve(torus, ZT_EXTERIOR_DIRICHLET, ones(2:), solution, message=message), 'data, flattened')
        call good(zetatrap_operator_create(torus, ZT_KERNEL_SLP, op))
        call refused(zetatrap_operator_apply(op, ones, values(2:), message=message), 'values, flattened')
        call zetatrap_destroy(op)
    end subroutine

    subroutine check_counting()
        type(zetatrap_operator) :: op
        real(dp), allocatable :: weights(:, :, :)
        real(dp) :: spoilt(n)
        spoilt = 1
        spoilt(7) = ieee_value(1d0, ieee_quiet_nan)
        call good(zetatrap_operator_create(torus, ZT_KERNEL_SLP, op))
        call refused(zetatrap_operator_apply(op, spoilt, values, message=message), 'item 7 of')
        call expect(zetatrap_last_error() == message, 'the last error counts from 1')
        call zetatrap_destroy(op)
        call good(zetatrap_weights(ZT_KERNEL_SLP, xyz, 5, weights))
        call refused(zetatrap_apply_corrected(ZT_KERNEL_SLP, 5, weights, ones, spoilt, message=message), 'item 7 of values')
    end subroutine

    subroutine check_warnings()
        type(zetatrap_operator) :: op
        real(dp), save :: blocks(3 * n), flow(3 * n)
        character(len=8) :: short
        blocks = [xyz(1, :, :), xyz(2, :, :), xyz(3, :, :) + 3]
        call good(zetatrap_operator_create(torus, ZT_KERNEL_STOKES_SLP, op))
        call good(zetatrap_operator_apply(op, blocks, flow, message=message))
        call expect(message /= '', 'a vector field in three blocks draws a warning')
        call expect(zetatrap_last_warning() == message, 'the last warning')
        call good(zetatrap_operator_apply(op, blocks, flow, message=short))
        call expect(short == message(:len(short)), 'a short message is cut')
        call good(zetatrap_operator_apply(op, xyz, flow, message=message))
        call expect(message == '', 'the next call clears the message')
        call expect(len(zetatrap_last_warning()) == 0, 'the next call clears the warning')
        call zetatrap_destroy(op)
    end subroutine
end program

! Every generic procedure of the module, with sections and with integers of the default kind, whatever that is.
module callbacks
    use, intrinsic :: iso_c_binding
    implicit none
contains
    integer(c_int32_t) function count_steps(context, iteration, residual) bind(C)
        type(c_ptr), value :: context
        integer(c_int32_t), value :: iteration
        real(c_double), value :: residual
        integer(c_int32_t), pointer :: steps
        call c_f_pointer(context, steps)
        steps = iteration
        count_steps = merge(0_c_int32_t, 1_c_int32_t, residual <= 1)
    end function

    ! The Laplace single layer.
    integer(c_int32_t) function slow_sum(context, terms, kernels, coefficients, kappa, count, points, normals, strengths, &
                                         target_count, targets, out) bind(C)
        type(c_ptr), value :: context, kappa, normals
        integer(c_int32_t), value :: terms
        integer(c_int64_t), value :: count, target_count
        integer(c_int32_t), intent(in) :: kernels(terms)
        real(c_double), intent(in) :: coefficients(terms), points(3, count), strengths(count)
        integer(c_int64_t), intent(in) :: targets(target_count)
        real(c_double), intent(out) :: out(target_count)
        integer(c_int64_t) :: j, k
        out = 0
        do k = 1, target_count
            do j = 1, count
                if (j /= targets(k) + 1) out(k) = out(k) + strengths(j) / norm2(points(:, j) - points(:, targets(k) + 1))
            end do
        end do
        out = coefficients(1) * out / (16 * atan(1d0))
        slow_sum = 0
        if (c_associated(context) .or. c_associated(kappa) .or. .not. c_associated(normals) .or. any(kernels /= 1)) slow_sum = 1
    end function
end module

program check_module
    use, intrinsic :: iso_c_binding
    use callbacks
    use zetatrap
    implicit none
    integer, parameter :: dp = c_double, nu = 40, nv = 23, n = nu * nv
    real(dp), parameter :: pi = 4 * atan(1d0)
    complex(dp), parameter :: kappa = (0.9d0, 0.2d0), ik = (0, 1) * kappa
    real(dp), save :: padded(4, 2 * nu, nv + 1), xyz(3, nu, nv), normals(3, nu, nv), areas(nu, nv), ones(nu, nv)
    complex(dp), save :: wave(nu, nv), flux(nu, nv)
    type(zetatrap_surface) :: torus
    type(zetatrap_options) :: ninth
    character(len=300) :: message
    type(c_funptr) :: callback
    integer :: iu, iv

    do iv = 1, nv
        do iu = 1, nu
            associate (u => 2 * pi * real(iu - 1, dp) / nu, v => 2 * pi * real(iv - 1, dp) / nv)
                xyz(:, iu, iv) = [(2 + 0.7d0 * cos(v)) * cos(u), (2 + 0.7d0 * cos(v)) * sin(u), 0.7d0 * sin(v)]
            end associate
        end do
    end do
    padded(2:4, ::2, 2:) = xyz
    ones = 1
    call good(zetatrap_set_threads(2, message))
    call good(zetatrap_quadrature(padded(2:4, ::2, 2:), normals, areas, message))
    call expect(abs(sum(areas) - 5.6d0 * pi**2) < 1d-12, 'areas')
    call expect(len(zetatrap_version()) >= 5, 'version')
    call expect(len(zetatrap_simd_level()) >= 4, 'level')
    wave = exp(ik * xyz(3, :, :))
    flux = ik * normals(3, :, :) * wave
    call good(zetatrap_surface_create(padded(2:4, ::2, 2:), torus, message=message))
    call good(zetatrap_options_set(ninth, order=9, threads=2, message=message))

    call check_epstein()
    call check_raw()
    call check_operators()
    call check_surfaces()
    call check_fields()
    call zetatrap_destroy(torus)
    call zetatrap_destroy(torus)
    call zetatrap_destroy(ninth)
    print '(a)', 'the Fortran module works'
contains
    subroutine expect(holds, what)
        logical, intent(in) :: holds
        character(len=*), intent(in) :: what
        if (holds) return
        print '(a)', 'failed: '//what//': '//trim(message)
        error stop
    end subroutine

    subroutine good(status)
        integer(c_int32_t), intent(in) :: status
        call expect(status == ZT_OK, 'a call')
    end subroutine

    subroutine refused(status, wanted, words)
        integer(c_int32_t), intent(in) :: status, wanted
        character(len=*), intent(in) :: words
        call expect(status == wanted .and. index(message, words) > 0, words)
    end subroutine

    subroutine check_epstein()
        real(dp), target :: square(3, 1), z(1), slopes(3, 1)
        complex(dp) :: w(1)
        square(:, 1) = [1, 0, 1]
        call good(zetatrap_epstein(1d0, square, z, message))
        call good(zetatrap_epstein((1d0, 1d0), square, w, message))
        call good(zetatrap_epstein_derivatives(1d0, 1, square, slopes, message))
        call expect(abs(z(1) + 3.900264920001956d0) < 1d-14 .and. abs(slopes(1, 1) + z(1) / 4) < 1d-14, 'epstein')
        call expect(abs(w(1) - (-0.7384436720177153d0, -2.9199532511441526d0)) < 1d-13, 'complex epstein')
        call refused(zetatrap_epstein(2d0, square, z, message), ZT_ERROR_DOMAIN, 'pole')
        call good(zt_epstein(0d0, 1_c_int64_t, c_loc(square), c_loc(z)))
        call expect(abs(z(1) + 1) < 1d-15, 'the raw binding')
    end subroutine

    subroutine check_raw()
        real(dp), allocatable :: w(:, :, :)
        complex(dp), allocatable :: ws(:, :, :), wd(:, :, :)
        integer(c_int32_t), allocatable :: offsets(:, :)
        real(dp), save :: spaced(2 * nu, nv), turned(nv, nu), gradient(3, nu, nv)
        complex(dp), save :: single(nu, nv), double(nu, nv), correction(nu, nv)
        call good(zetatrap_stencil(ZT_KERNEL_SLP, 5, offsets, message))
        call expect(all(offsets(:, 2) == [0, -1]) .and. size(offsets, 2) == 9, 'stencil')
        call good(zetatrap_weights(ZT_KERNEL_DLP, padded(2:4, ::2, 2:), 9, w, message))
        spaced = 7
        call good(zetatrap_apply_corrected(ZT_KERNEL_DLP, 9, w, ones, spaced(::2, :), padded(2:4, ::2, 2:), message))
        call expect(all(abs(spaced(::2, :) + 0.5d0) < 1d-5) .and. all(abs(spaced(2::2, :) - 7) < 1d-15), 'sections')
        call refused(zetatrap_apply_corrected(ZT_KERNEL_DLP, 7, w, ones, spaced(::2, :), message=message), &
                     ZT_ERROR_BUFFER_SIZE, 'pass 21 x 40 x 23')
        call refused(zetatrap_apply_corrected(ZT_KERNEL_DLP, 9, w, ones, turned, message=message), &
                     ZT_ERROR_BUFFER_SIZE, 'nv x nu')
        call refused(zetatrap_weights(ZT_KERNEL_DLP, padded, 9, w, message), ZT_ERROR_BUFFER_SIZE, '3 x nu x nv')
        call refused(zetatrap_weights(ZT_KERNEL_DLP, xyz, 4, w, message), ZT_ERROR_UNSUPPORTED, 'order = 4')
        call refused(zetatrap_weights(ZT_KERNEL_DLP, xyz(:, :20, :), 5, w, message), ZT_ERROR_GEOMETRY, 'does not close')
        call expect(size(w, 1) == 37, 'a failed call keeps its outputs')
        call expect(zetatrap_last_error() == trim(message), 'the last error')
        call good(zetatrap_weights(ZT_KERNEL_SLP_GRADIENT, xyz, 5, w, message))
        call good(zetatrap_apply_corrected(ZT_KERNEL_SLP_GRADIENT, 5, w, ones, gradient, xyz, message))
        call expect(abs(sum(sum(gradient * normals, 1) * areas) / sum(areas) + 0.5d0) < 1d-4, 'the flux of a single layer')

        call good(zetatrap_weights(ZT_KERNEL_SLP, xyz, 9, kappa, ws, message))
        call good(zetatrap_weights(ZT_KERNEL_DLP, xyz, 9, kappa, wd, message))
        call good(zetatrap_apply_corrected(ZT_KERNEL_SLP, 9, kappa, ws, flux, single, xyz, message))
        call good(zetatrap_apply_corrected(ZT_KERNEL_DLP, 9, kappa, wd, wave, double, xyz, message))
        call expect(all(abs(single - double - wave / 2) < 1d-5), "Green's identity")
        correction = 1
        call good(zetatrap_apply_corrected(ZT_KERNEL_SLP, 9, kappa, ws, 0 * wave + 1, correction, message=message))
        call expect(all(abs(correction - 1 - sum(ws, 1)) < 1d-14), 'the correction in place')
    end subroutine

    subroutine check_operators()
        type(zetatrap_operator) :: op
        type(zetatrap_options) :: options
        real(dp), allocatable :: values(:), points(:, :), turned(:, :)
        integer(c_int32_t), allocatable :: starts(:), columns(:)
        integer(c_int64_t), allocatable :: long_starts(:), long_columns(:), indices(:)
        real(dp), save :: two(n, 2), results(11, 2), local(11), back(n), block(11, n), strengths(n), through(11)
        complex(dp), save :: both(nu, nv), single(nu, nv)
        integer :: i
        two(:, 1) = reshape(xyz(1, :, :), [n])
        two(:, 2) = 1
        call good(zetatrap_options_set(options, first_row=5, last_row=15, message=message))
        call good(zetatrap_operator_create(torus, ZT_KERNEL_SLP, op, options=options, message=message))
        call good(zetatrap_operator_apply(op, two, results, message=message))
        call good(zetatrap_operator_entries(op, [(i, i=1, 11)], [(i, i=1, n)], block, message))
        call good(zetatrap_operator_apply_transpose(op, results(:, 1), back, message))
        call expect(all(abs(matmul(block, two) - results) < 1d-13), 'entries')
        call expect(all(abs(matmul(results(:, 1), block) - back) < 1d-13), 'transpose')
        callback = c_funloc(slow_sum)
        call good(zetatrap_operator_apply(op, two(:, 1), through, callback, message=message))
        call expect(all(abs(through - results(:, 1)) < 1d-13), 'callback')
        call good(zetatrap_potential(torus, ZT_KERNEL_SLP, ones, 9 * xyz(:, :11, 1), local, message=message))
        call good(zetatrap_potential(torus, ZT_KERNEL_SLP, ones, 9 * xyz(:, :11, 1), through, message=message, sum=callback))
        call expect(all(abs(through - local) < 1d-13), 'a potential with a callback')
        call good(zetatrap_operator_apply_correction(op, two(:, 1), local, message))
        call good(zetatrap_operator_csr(op, long_starts, long_columns, values, message))
        call good(zetatrap_operator_csr(op, starts, columns, values, message))
        call expect(starts(1) == 1 .and. all(starts == long_starts) .and. all(columns == long_columns), 'indices')
        call expect(abs(sum(values(10:18) * two(columns(10:18), 1)) - local(2)) < 1d-15, 'sparse correction')
        call good(zetatrap_operator_sources(op, points, turned, indices, message))
        call good(zetatrap_operator_strengths(op, ones, strengths, message))
        call expect(indices(1) == 5 .and. size(points, 2) == n .and. abs(sum(strengths) - sum(areas)) < 1d-12, 'sources')
        call refused(zetatrap_operator_apply(op, wave, both, message=message), ZT_ERROR_INVALID_ARGUMENT, 'complex')
        call refused(zetatrap_operator_apply(op, back(2:), local, message=message), ZT_ERROR_BUFFER_SIZE, 'pass 920')
        call zetatrap_destroy(op)
        call refused(zetatrap_operator_apply(op, back, local, message=message), ZT_ERROR_NULL_POINTER, 'op is NULL')
        call zetatrap_destroy(options)

        call good(zetatrap_operator_create(torus, [ZT_KERNEL_DLP, ZT_KERNEL_SLP], [(0d0, 0d0), ik], op, kappa, ninth, message))
        call good(zetatrap_operator_apply(op, wave, both, message=message))
        call zetatrap_destroy(op)
        call good(zetatrap_operator_create(torus, ZT_KERNEL_SLP, op, kappa, ninth, message))
        call good(zetatrap_operator_apply(op, wave, single, message=message))
        call expect(all(abs(both - ik * single) < 1d-13), 'combination')
        call zetatrap_destroy(op)
    end subroutine

    subroutine check_area(surface, wanted, what)
        type(zetatrap_surface), intent(inout) :: surface
        real(dp), intent(in) :: wanted
        character(len=*), intent(in) :: what
        real(dp), allocatable :: points(:, :), directions(:, :), weights(:)
        call good(zetatrap_surface_nodes(surface, points, directions, weights, message))
        call expect(abs(sum(weights) / wanted - 1) < 1d-11, what)
        call zetatrap_destroy(surface)
    end subroutine

    subroutine check_surfaces()
        type(zetatrap_surface) :: other, both
        real(dp), save :: flat(3, 6, nu, nv)
        call good(zetatrap_surface_create(xyz(1, :, :), xyz(2, :, :), xyz(3, :, :) + 5, other, message=message))
        call good(zetatrap_surface_join(torus, other, both, message))
        call check_area(both, 2 * sum(areas), 'join')
        call check_area(other, sum(areas), 'blocks')
        call good(zetatrap_surface_resample(torus, 9, 8, other, message))
        call check_area(other, sum(areas), 'resample')
        call good(zetatrap_surface_create(transpose(xyz(1, :8, :)), transpose(xyz(2, :8, :)), transpose(xyz(3, :8, :)), &
                                          other, periods=5, message=message))
        call check_area(other, sum(areas) / 5, 'period')
        call good(zetatrap_surface_create_fourier(8, 3, [0d0, 1d0], [0d0, 0d0], [2d0, 0.7d0], [0d0, 0.7d0], 3, &
                                                  ZT_DOMAIN_HALF_PERIOD, other, [0d0, 0d0], message=message))
        call check_area(other, sum(areas) / 6, 'fourier')
        flat = 0
        flat(1, 1, :, :) = spread([(real(iu, dp), iu=1, nu)], 2, nv)
        flat(2, 1, :, :) = spread([(real(iv, dp), iv=1, nv)], 1, nu)
        flat(1, 2, :, :) = 2
        flat(2, 3, :, :) = 1
        call good(zetatrap_surface_create_open(flat(:, 1, :, :), other, period_v=[0d0, 23d0, 0d0], message=message))
        call check_area(other, real(n, dp), 'open')
        call good(zetatrap_surface_create_derivatives(2, flat, 0.5d0, 1d0, other, message=message))
        call check_area(other, real(n, dp), 'derivatives')
    end subroutine

    subroutine check_fields()
        type(zetatrap_solution) :: solution
        type(zetatrap_options) :: options
        type(zetatrap_operator) :: op
        real(dp), allocatable :: errors(:)
        real(dp), save :: rigid(3, nu, nv), moved(3, nu, nv), last(nu, nv, 3)
        real(dp) :: at(3, 1), value(1, 1), residual, tail
        complex(dp) :: field(1), slope(3, 1)
        integer(c_int32_t), target :: heard
        integer :: iterations, best
        call good(zetatrap_options_set(options, tolerance=1d-6, message=message, sum=ZT_SUM_TREE))
        call good(zetatrap_operator_create(torus, ZT_KERNEL_STOKES_DLP, op, options=options, message=message))
        rigid = 1
        call good(zetatrap_operator_apply(op, rigid, moved, message=message))
        call expect(all(abs(moved + 0.5d0) < 1d-6), 'tolerance')
        call refused(zetatrap_operator_apply(op, last, moved, message=message), ZT_ERROR_BUFFER_SIZE, 'components last')
        call good(zetatrap_potential(torus, ZT_KERNEL_DLP, ones, xyz(:, 3:3, 4), value, side=ZT_SIDE_INSIDE, message=message))
        call expect(abs(value(1, 1) + 1) < 1d-9, 'potential')
        best = 0
        call good(zetatrap_estimate(torus, ZT_KERNEL_DLP, ones, errors, best, tail, message=message))
        call expect(best >= 9 .and. tail < 1d-14 .and. maxval(errors) < 1d-4 .and. maxval(errors) > 1d-7, 'estimate')
        callback = c_funloc(count_steps)
        call good(zetatrap_solve(torus, ZT_INTERIOR_DIRICHLET, kappa, wave, solution, ninth, progress=callback, &
                                 context=c_loc(heard), message=message))
        at(:, 1) = [2d0, 0d0, 0.3d0]
        iterations = 0
        call good(zetatrap_solution_evaluate(solution, at, field, message))
        call good(zetatrap_solution_gradient(solution, at, slope, message))
        call good(zetatrap_solution_report(solution, iterations, residual, message=message))
        call expect(abs(field(1) - exp(0.3d0 * ik)) < 1d-5 .and. abs(slope(3, 1) - ik * field(1)) < 1d-5, 'solution')
        call expect(iterations == heard .and. iterations > 3 .and. residual < 1d-11, 'report')
        call zetatrap_destroy(solution)
        call zetatrap_destroy(op)
        call zetatrap_destroy(options)
    end subroutine
end program

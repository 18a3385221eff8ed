! Refined weights, compact operators and fluxes, by Green's identity on a shape where the paper's series diverges.
program sharp
    use, intrinsic :: iso_c_binding, only: c_bool
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use zetatrap
    implicit none
    integer, parameter :: dp = kind(1d0), nu = 120, nv = 40, n = nu * nv, rows = 5 * nu
    real(dp), parameter :: pi = 4 * atan(1d0), pole(3) = [7, 2, 3]
    complex(dp), parameter :: kappa = (0.5d0, 0.1d0)
    real(dp), save :: xyz(3, nu, nv), normals(3, nu, nv), areas(nu, nv), field(n), flux(n)
    complex(dp), save :: wave(n), wave_flux(n)
    type(zetatrap_surface) :: surface
    character(len=400) :: message
    integer :: iu, iv

    ! An ellipse of aspect 5 that turns.
    do iv = 1, nv
        do iu = 1, nu
            associate (u => 2 * pi * real(iu - 1, dp) / nu, v => 2 * pi * real(iv - 1, dp) / nv)
                xyz(:, iu, iv) = (3 + 0.6d0 * cos(v) + 0.4d0 * cos(v - 2 * u)) * [cos(u), sin(u), 0d0]
                xyz(3, iu, iv) = 0.6d0 * sin(v) - 0.4d0 * sin(v - 2 * u)
            end associate
        end do
    end do
    call quiet(zetatrap_quadrature(xyz, normals, areas, message))
    call quiet(zetatrap_surface_create(xyz, surface, message=message))
    call sample((0d0, 0d0))
    field = real(wave)
    flux = real(wave_flux)
    call sample(kappa)

    call check_real_weights()
    call check_complex_weights()
    call check_flux()
    call check_compact()
    call zetatrap_destroy(surface)
contains
    subroutine expect(holds, what)
        logical, intent(in) :: holds
        character(len=*), intent(in) :: what
        if (holds) return
        print '(a)', 'failed: '//what//': '//trim(message)
        error stop
    end subroutine

    subroutine quiet(status)
        integer(kind(ZT_OK)), intent(in) :: status
        call expect(status == ZT_OK .and. message == '', 'a call without a warning')
    end subroutine

    subroutine says(status, wanted, words)
        integer(kind(ZT_OK)), intent(in) :: status, wanted
        character(len=*), intent(in) :: words
        call expect(status == wanted .and. index(message, words) > 0, words)
    end subroutine

    ! The field of a source outside, of size about 1, and its normal derivative.
    subroutine sample(k)
        complex(dp), intent(in) :: k
        integer :: i
        do i = 1, n
            iu = mod(i - 1, nu) + 1
            iv = (i - 1) / nu + 1
            associate (d => xyz(:, iu, iv) - pole)
                wave(i) = 4 * exp((0, 1) * k * norm2(d)) / norm2(d)
                wave_flux(i) = wave(i) * ((0, 1) * k - 1 / norm2(d)) * dot_product(d, normals(:, iu, iv)) / norm2(d)
            end associate
        end do
    end subroutine

    real(dp) function green(single_weights, double_weights)
        real(dp), intent(in) :: single_weights(:, :, :), double_weights(:, :, :)
        real(dp), save :: single(n), double(n)
        call quiet(zetatrap_apply_corrected(ZT_KERNEL_SLP, 9, single_weights, flux, single, xyz, message))
        call quiet(zetatrap_apply_corrected(ZT_KERNEL_DLP, 9, double_weights, field, double, xyz, message))
        green = maxval(abs(single - double - field / 2))
    end function

    subroutine check_real_weights()
        real(dp), allocatable :: ws(:, :, :), wd(:, :, :)
        real(dp), save :: own(37, nu, nv)
        call says(zetatrap_weights(ZT_KERNEL_SLP, xyz, 9, ws, message), ZT_OK, 'weights_refined')
        call says(zetatrap_weights(ZT_KERNEL_DLP, xyz, 9, wd, message), ZT_OK, 'weights_refined')
        call expect(green(ws, wd) > 1d-2, "the paper's weights fail")
        call quiet(zetatrap_weights_refined(ZT_KERNEL_SLP, xyz, 9, 1d-4, ws, message))
        call quiet(zetatrap_weights_refined(ZT_KERNEL_DLP, xyz, 9, 1d-4, wd, message))
        call expect(green(ws, wd) < 1d-4, 'refined weights')
        call quiet(zetatrap_weights_refined_into(int(ZT_KERNEL_DLP, int64), xyz, 9_int64, 1e-4, own, message))
        call expect(all(abs(own - wd) <= 0), "long integers, a single tolerance and the caller's array")

        call says(zetatrap_weights_refined(ZT_KERNEL_DLP, xyz, 5, 1, wd, message), ZT_ERROR_INVALID_ARGUMENT, &
                  'tolerance has the wrong type')
        call says(zetatrap_weights_refined(ZT_KERNEL_DLP, xyz, 5, 0.1, wd, message), ZT_ERROR_INVALID_ARGUMENT, '1e-12 to 1e-3')
        call says(zetatrap_weights_refined_into(ZT_KERNEL_DLP, xyz, 5, 1d-4, own, message), ZT_ERROR_BUFFER_SIZE, 'pass 9 x 120')
        call expect(size(wd, 1) == 37, 'a failed call keeps the shape')
        call expect(all(abs(own - wd) <= 0), 'a failed call keeps the weights')
        call says(zetatrap_weights_refined(ZT_KERNEL_DLP, xyz, 3, 1d-6, wd, message), ZT_OK, 'likely error')
        call expect(size(wd, 1) == 1, 'a warning comes with weights')
    end subroutine

    subroutine check_complex_weights()
        complex(dp), allocatable :: ws(:, :, :)
        complex(dp), save :: wd(37, nu, nv), single(n), double(n)
        call quiet(zetatrap_weights_refined(ZT_KERNEL_SLP, xyz, 9, kappa, 1d-4, ws, message))
        call quiet(zetatrap_weights_refined_into(ZT_KERNEL_DLP, xyz, 9_int32, kappa, tolerance=1d-4, weights=wd, message=message))
        call quiet(zetatrap_apply_corrected(ZT_KERNEL_SLP, 9, kappa, ws, wave_flux, single, xyz, message))
        call quiet(zetatrap_apply_corrected(ZT_KERNEL_DLP, 9, kappa, wd, wave, double, xyz, message))
        call expect(all(abs(single - double - wave / 2) < 1d-4), 'complex refined weights')
    end subroutine

    ! The first rows of a layer.
    function layer(kernel, options, density) result(values)
        integer(kind(ZT_OK)), intent(in) :: kernel
        type(zetatrap_options), intent(in) :: options
        real(dp), intent(in) :: density(n)
        real(dp) :: values(rows)
        type(zetatrap_operator) :: op
        call quiet(zetatrap_operator_create(surface, kernel, op, options=options, message=message))
        call expect(zetatrap_operator_apply(op, density, values, message=message) == ZT_OK, 'a product')
        call zetatrap_destroy(op)
    end function

    subroutine check_flux()
        type(zetatrap_options) :: options
        real(dp) :: wanted(rows)
        call quiet(zetatrap_options_set(options, tolerance=1d-9, first_row=1, last_row=rows, message=message))
        wanted = layer(ZT_KERNEL_DLP, options, field) + field(:rows) / 2
        call quiet(zetatrap_options_set(options, flux=.true., message=message))
        call expect(all(abs(layer(ZT_KERNEL_SLP, options, flux) - wanted) < 3d-9), 'a flux')
        call quiet(zetatrap_options_set(options, compact=.true._c_bool, message=message))
        call expect(all(abs(layer(ZT_KERNEL_SLP, options, flux) - wanted) < 3d-9), 'a flux with compact rows')
        call quiet(zetatrap_options_set(options, compact=.false., flux=.false._c_bool, message=message))
        call expect(any(abs(layer(ZT_KERNEL_SLP, options, flux) - wanted) > 3d-8), 'a flux taken for a smooth density')
        call zetatrap_destroy(options)
    end subroutine

    subroutine check_compact()
        type(zetatrap_options) :: options
        type(zetatrap_operator) :: op
        integer, allocatable :: starts(:), columns(:)
        complex(dp), allocatable :: values(:)
        complex(dp), save :: correction(rows), whole(rows), line(1, n)
        integer :: i
        call quiet(zetatrap_options_set(options, tolerance=1d-6, first_row=1, last_row=rows, compact=.true., message=message))
        call quiet(zetatrap_operator_create(surface, ZT_KERNEL_DLP, op, kappa, options, message))
        call quiet(zetatrap_operator_csr(op, starts, columns, values, message))
        call quiet(zetatrap_operator_apply_correction(op, wave, correction, message))
        do i = 1, rows
            associate (first => starts(i), last => starts(i + 1) - 1)
                call expect(abs(sum(values(first:last) * wave(columns(first:last))) - correction(i)) < 1d-12, 'a sparse row')
            end associate
        end do
        call quiet(zetatrap_operator_apply(op, wave, whole, message=message))
        call quiet(zetatrap_operator_entries(op, [77], [(i, i=1, n)], line, message))
        call expect(abs(sum(line(1, :) * wave) - whole(77)) < 1d-12, 'entries')
        call zetatrap_destroy(op)

        call quiet(zetatrap_options_set(options, last_row=1, first_row=1, compact=.false., message=message))
        call quiet(zetatrap_operator_create(surface, ZT_KERNEL_DLP, op, kappa, options, message))
        call says(zetatrap_operator_csr(op, starts, columns, values, message), ZT_ERROR_UNSUPPORTED, 'compact')
        call zetatrap_destroy(op)
        call zetatrap_destroy(options)
    end subroutine
end program

! The table of ranks and kinds in docs/fortran.md: each form gives the numbers of the usual one.
program kinds
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use support
    implicit none
    integer, parameter :: nu = 24, nv = 16, n = nu * nv, order = 5, stencil = 9
    real(dp), save :: xyz(3, nu, nv), density(nu, nv)
    type(zetatrap_surface) :: torus

    call make_torus(xyz)
    density = xyz(1, :, :) + xyz(3, :, :)**2
    call good(zetatrap_surface_create(xyz, torus))
    call check_fixed_arrays()
    call check_ranks()
    call check_kappa()
    call check_tolerance()
    call check_indices()
    call check_sections()
    call zetatrap_destroy(torus)
contains
    elemental logical function same(a, b)
        real(dp), intent(in) :: a, b
        same = abs(a - b) <= 0
    end function

    subroutine check_fixed_arrays()
        real(dp), allocatable :: weights(:, :, :), points(:, :), normals(:, :), areas(:), errors(:)
        real(dp), save :: own_weights(stencil, nu, nv), own_points(3, nu, nv), own_normals(3, nu, nv), own(nu, nv), flat(n)
        integer, allocatable :: offsets(:, :)
        integer(int32) :: short(2, stencil)
        integer(int64) :: long(2, stencil)
        call good(zetatrap_weights(ZT_KERNEL_DLP, xyz, order, weights))
        call good(zetatrap_weights_into(ZT_KERNEL_DLP, xyz, order, own_weights))
        call expect(all(same(weights, own_weights)), 'weights')
        call good(zetatrap_stencil(ZT_KERNEL_DLP, order, offsets))
        call good(zetatrap_stencil_into(ZT_KERNEL_DLP, order, short))
        call good(zetatrap_stencil_into(ZT_KERNEL_DLP, order, long))
        call expect(all(offsets == short) .and. all(offsets == long) .and. all(long(:, 1) == -1), 'offsets')
        call good(zetatrap_surface_nodes(torus, points, normals, areas))
        call good(zetatrap_surface_nodes_into(torus, own_points, own_normals, own))
        call expect(all(same(own_points, xyz)) .and. all(same([own_normals], [normals])) .and. all(same([own], areas)), 'nodes')
        call good(zetatrap_estimate(torus, ZT_KERNEL_DLP, density, errors))
        call good(zetatrap_estimate_into(torus, ZT_KERNEL_DLP, density, own))
        call good(zetatrap_estimate_into(torus, ZT_KERNEL_DLP, density, flat))
        call expect(all(same([own], errors)) .and. all(same(flat, errors)) .and. maxval(errors) > 0, 'errors')
    end subroutine

    subroutine check_ranks()
        type(zetatrap_operator) :: op
        real(dp), allocatable :: weights(:, :, :)
        real(dp), save :: values(nu, nv), flat(n), vectors(3, nu, nv), listed(3, n), long(3 * n), three(3 * n, 3), images(3 * n, 3)
        real(dp) :: far(1, 2), far_flat(2)
        call good(zetatrap_weights(ZT_KERNEL_DLP, xyz, order, weights))
        call good(zetatrap_apply_corrected(ZT_KERNEL_DLP, order, weights, density, values, xyz))
        call good(zetatrap_apply_corrected(ZT_KERNEL_DLP, order, weights, density, flat, xyz))
        call expect(all(same([values], flat)), 'flat values of the raw rule')
        call good(zetatrap_potential(torus, ZT_KERNEL_SLP, density, 9 * xyz(:, :2, 1), far))
        call good(zetatrap_potential(torus, ZT_KERNEL_SLP, density, 9 * xyz(:, :2, 1), far_flat))
        call expect(all(same([far], far_flat)), 'flat values of a potential')

        call good(zetatrap_operator_create(torus, ZT_KERNEL_STOKES_SLP, op))
        call good(zetatrap_operator_apply(op, xyz, vectors))
        call good(zetatrap_operator_apply(op, xyz, long))
        call expect(all(same([vectors], long)), 'ranks 3 and 1')
        call good(zetatrap_operator_apply(op, reshape(xyz, [3, n]), long))
        call expect(all(same([vectors], long)), 'ranks 2 and 1')
        call good(zetatrap_operator_apply(op, [xyz], vectors))
        call expect(all(same([vectors], long)), 'ranks 1 and 3')
        three = spread([xyz], 2, 3)
        call good(zetatrap_operator_apply(op, three, images))
        call expect(all(abs(images(:, 3) - long) < 1d-12), 'three flat vector fields')
        call good(zetatrap_operator_apply_transpose(op, reshape(xyz, [3, n]), long))
        call good(zetatrap_operator_apply_transpose(op, [xyz], listed))
        call expect(all(same([listed], long)), 'the transpose')
        call good(zetatrap_operator_apply_correction(op, xyz, long))
        call good(zetatrap_operator_apply_correction(op, [xyz], vectors))
        call expect(all(same([vectors], long)), 'the correction')
        call good(zetatrap_operator_strengths(op, xyz, long))
        call good(zetatrap_operator_strengths(op, xyz, listed))
        call expect(all(same([listed], long)), 'strengths')
        call zetatrap_destroy(op)
    end subroutine

    ! Passes on a kappa that may be absent.
    subroutine create(op, kappa)
        type(zetatrap_operator), intent(inout) :: op
        complex(dp), intent(in), optional :: kappa
        call good(zetatrap_operator_create(torus, ZT_KERNEL_SLP, op, kappa))
    end subroutine

    subroutine check_kappa()
        type(zetatrap_operator) :: op
        complex(dp), allocatable :: wanted(:, :, :), weights(:, :, :), unallocated
        complex(dp), save :: wave(nu, nv), first(n), second(n)
        real(dp), save :: values(n)
        wave = density
        call good(zetatrap_weights(ZT_KERNEL_SLP, xyz, order, (1.5d0, 0d0), wanted))
        call good(zetatrap_weights(ZT_KERNEL_SLP, xyz, order, 1.5d0, weights))
        call expect(all(abs(weights - wanted) <= 0), 'a real kappa')
        call good(zetatrap_weights(ZT_KERNEL_SLP, xyz, order, (1.5, 0.0), weights))
        call expect(all(abs(weights - wanted) <= 0), 'a default complex kappa')
        call good(zetatrap_weights_into(ZT_KERNEL_SLP, xyz, order, 1.5, weights))
        call expect(all(abs(weights - wanted) <= 0), 'a default real kappa')
        call good(zetatrap_apply_corrected(ZT_KERNEL_SLP, order, 1.5d0, weights, wave, first, xyz))
        call good(zetatrap_operator_create(torus, ZT_KERNEL_SLP, op, kappa=1.5d0))
        call good(zetatrap_operator_apply(op, wave, second))
        call expect(all(abs(first - second) < 1d-13), 'an operator with a real kappa')
        call zetatrap_destroy(op)

        call create(op)
        call good(zetatrap_operator_apply(op, density, values))
        call zetatrap_destroy(op)
        call good(zetatrap_operator_create(torus, ZT_KERNEL_SLP, op, unallocated))
        call good(zetatrap_operator_apply(op, density, values))
        call zetatrap_destroy(op)
    end subroutine

    subroutine check_tolerance()
        type(zetatrap_options) :: options
        character(len=200) :: single, double
        call good(zetatrap_options_set(options, tolerance=1e-3, residual=1e-15))
        call good(zetatrap_options_set(options, tolerance=1e-12))
        ! A refusal shows every digit of what the library was given.
        call expect(zetatrap_options_set(options, tolerance=2.7e-3, message=single) /= ZT_OK, 'a loose tolerance')
        call expect(zetatrap_options_set(options, tolerance=2.7d-3, message=double) /= ZT_OK, 'a loose tolerance')
        call expect(single == double, single)
        call zetatrap_destroy(options)
    end subroutine

    subroutine check_indices()
        type(zetatrap_operator) :: op
        real(dp), allocatable :: points(:, :), normals(:, :)
        integer(int32), allocatable :: short(:)
        integer(int64), allocatable :: long(:)
        call good(zetatrap_operator_create(torus, [1_int64, 2_int64], [1d0, 2d0], op))
        call good(zetatrap_operator_sources(op, points, normals, short))
        call good(zetatrap_operator_sources(op, points, normals, long))
        call expect(all(short == long) .and. short(1) == 1 .and. short(n) == n, 'indices')
        call zetatrap_destroy(op)
    end subroutine

    subroutine check_points(surface, wanted, what)
        type(zetatrap_surface), intent(inout) :: surface
        real(dp), intent(in) :: wanted(:, :, :)
        character(len=*), intent(in) :: what
        real(dp), allocatable :: points(:, :), normals(:, :), areas(:)
        call good(zetatrap_surface_nodes(surface, points, normals, areas))
        call expect(all(same([points], [wanted])), what)
        call zetatrap_destroy(surface)
    end subroutine

    ! Sections go to the library by their strides, or else as a copy.
    subroutine check_sections()
        type(zetatrap_surface) :: surface
        real(dp), save :: z(nu, nv)
        z = xyz(3, :, :)
        call good(zetatrap_surface_create(xyz(:, ::2, :), surface))
        call check_points(surface, xyz(:, ::2, :), 'every other node')
        call good(zetatrap_surface_create(xyz(:, nu:1:-1, :), surface))
        call check_points(surface, xyz(:, nu:1:-1, :), 'a reversed section')
        call good(zetatrap_surface_create(xyz(1, :, :), xyz(2, :, :), z, surface))
        call check_points(surface, xyz, 'blocks with different strides')
        call expect(zetatrap_surface_create(xyz(:, :0, :), surface) == ZT_ERROR_INVALID_ARGUMENT, 'an empty grid')
    end subroutine
end program

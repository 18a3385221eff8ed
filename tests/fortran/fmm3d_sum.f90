! The callback on FMM3D from Fortran, against the built-in sum.
program fmm3d_sum
    use, intrinsic :: iso_c_binding, only: c_funloc, c_funptr, c_loc
    use support
    implicit none
    integer, parameter :: nu = 32, nv = 20
    real(dp), save :: xyz(3, nu, nv), density(nu, nv), values(nu, nv), wanted(nu, nv)
    real(dp) :: far(2), wanted_far(2)
    type(zetatrap_surface) :: torus
    type(zetatrap_operator) :: op
    type(zt_fmm3d), target :: fmm = zt_fmm3d(precision=1d-6)
    type(c_funptr) :: callback
    character(len=200) :: message

    call make_torus(xyz)
    density = xyz(1, :, :)
    callback = c_funloc(zt_fmm3d_sum)
    call good(zetatrap_surface_create(xyz, torus))
    call good(zetatrap_operator_create(torus, ZT_KERNEL_DLP, op))
    call good(zetatrap_operator_apply(op, density, wanted))
    call good(zetatrap_operator_apply(op, density, values, sum=callback, context=c_loc(fmm)))
    call expect(all(abs(values - wanted) < 1d-5), 'an operator')
    call expect(fmm%scale > 0 .and. any(fmm%integer_bits == [32, 64]), 'what the context has learnt')

    call good(zetatrap_potential(torus, ZT_KERNEL_SLP, density, 3 * xyz(:, :2, 1), wanted_far))
    call good(zetatrap_potential(torus, ZT_KERNEL_SLP, density, 3 * xyz(:, :2, 1), far, sum=callback, context=c_loc(fmm)))
    call expect(all(abs(far - wanted_far) < 1d-12), 'a potential')
    call expect(zetatrap_potential(torus, ZT_KERNEL_SLP, density, 3 * xyz(:, :2, 1), far, sum=callback, message=message) &
                == ZT_ERROR_CALLBACK, 'a sum without its context')
    call expect(index(message, 'returned 1') > 0, message)
    call zetatrap_destroy(op)
    call zetatrap_destroy(torus)
end program

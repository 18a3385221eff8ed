! The solver that is set up once, and all that a solution gives, against the field of a circle of sources.
program solver_test
    use, intrinsic :: iso_c_binding
    use support
    implicit none
    integer, parameter :: nu = 40, nv = 24, n = nu * nv, poles = 90
    real(dp), parameter :: directions(3, 2) = reshape([0, 0, 2, 3, 4, 0], [3, 2])
    ! In the hole, in the body, and on its surface.
    real(dp), parameter :: probes(3, 3) = reshape([0, 0, 0, 2, 0, 0, 3, 0, 0], [3, 3])
    real(dp) :: xyz(3, nu, nv), normals(3, nu, nv), areas(nu, nv)
    complex(dp) :: field(nu, nv), flux(nu, nv), slope(3, nu, nv), pattern(2)
    type(zetatrap_surface) :: torus
    type(zetatrap_options) :: options
    character(len=400) :: message

    call make_torus(xyz)
    call good(zetatrap_surface_create(xyz, torus))
    call good(zetatrap_surface_nodes_into(torus, xyz, normals, areas))
    call good(zetatrap_options_set(options, tolerance=1d-5))
    call check_complex()
    call check_real()
    call check_nested()
    call check_raw_handles()
    call zetatrap_destroy(options)
    call zetatrap_destroy(torus)
contains
    subroutine says(status, wanted, words)
        integer(kind(ZT_OK)), intent(in) :: status, wanted
        character(len=*), intent(in) :: words
        call expect(status == wanted .and. index(message, words) > 0, words//', not: '//trim(message))
    end subroutine

    ! Sources exp(i k r)/r of total strength 1, which varies round the circle.
    subroutine sample(k)
        complex(dp), intent(in) :: k
        complex(dp) :: ik, wave
        real(dp) :: angle, charge, pole(3), d(3)
        integer :: iu, iv, j
        ik = (0, 1) * k
        field = 0
        slope = 0
        pattern = 0
        do j = 1, poles
            angle = 2 * pi * j / poles
            pole = [2 * cos(angle), 2 * sin(angle), 0.05d0]
            charge = (1 + sin(angle)) / poles
            pattern = pattern + charge * exp(-ik * matmul(pole, directions) / norm2(directions, 1))
            do iv = 1, nv
                do iu = 1, nu
                    d = xyz(:, iu, iv) - pole
                    wave = charge * exp(ik * norm2(d)) / norm2(d)
                    field(iu, iv) = field(iu, iv) + wave
                    slope(:, iu, iv) = slope(:, iu, iv) + wave * (ik - 1 / norm2(d)) * d / norm2(d)
                end do
            end do
        end do
        flux = sum(slope * normals, 1)
    end subroutine

    subroutine check_complex()
        complex(dp), parameter :: kappa = (0.8d0, 0.1d0)
        type(zetatrap_solver) :: solver
        type(zetatrap_solution) :: solution
        complex(dp) :: values(nu, nv), derivatives(nu, nv), gradients(3, nu, nv), flat(n), fluxes(1), far(2)
        real(dp) :: reals(n)
        call sample(kappa)
        call good(zetatrap_solver_create(torus, ZT_EXTERIOR_DIRICHLET, solver, kappa, options))
        call good(zetatrap_solver_solve(solver, field, solution))
        call good(zetatrap_solution_boundary(solution, values, derivatives, gradients))
        call expect(all(abs(values - field) < 1d-5) .and. all(abs(derivatives - flux) < 1d-4), 'complex boundary values')
        call expect(all(abs(gradients - slope) < 1d-4), 'complex gradients')
        call good(zetatrap_solution_boundary(solution, flat))
        call expect(all(abs(flat - reshape(values, [n])) <= 0), 'the values alone')
        call good(zetatrap_solution_fluxes(solution, fluxes))
        call good(zetatrap_solution_far_field(solution, directions, far))
        call expect(abs(fluxes(1) - sum(flux * areas)) < 1d-3 .and. all(abs(far - pattern) < 1d-4), 'complex flux and far field')

        reals = 0
        call says(zetatrap_solver_solve(solver, reals, solution, message=message), ZT_ERROR_INVALID_ARGUMENT, 'data must be')
        call says(zetatrap_solution_boundary(solution, reals, message=message), ZT_ERROR_INVALID_ARGUMENT, 'values must be')
        call says(zetatrap_solution_fluxes(solution, reals(:1), message), ZT_ERROR_INVALID_ARGUMENT, 'fluxes must be')
        call says(zetatrap_solution_far_field(solution, directions, reals(:2), message), ZT_ERROR_INVALID_ARGUMENT, &
                  'values must be')
        call zetatrap_destroy(solution)
        call zetatrap_destroy(solver)
    end subroutine

    subroutine check_real()
        type(zetatrap_solver) :: solver
        type(zetatrap_solution) :: cold, warm, none
        real(dp) :: data(nu, nv), values(n), spaced(2 * n), gradients(3, n), turned(nv, nu), last(n, 3), fluxes(2), far(2)
        logical :: contained(3)
        logical(c_bool) :: narrow(3)
        logical(selected_int_kind(18)) :: long(6)
        integer :: steps(2)
        call sample((0d0, 0d0))
        data = real(flux)
        call good(zetatrap_solver_create(torus, ZT_EXTERIOR_NEUMANN, solver, options=options))
        call good(zetatrap_solver_solve(solver, data, cold, guess=none))
        call good(zetatrap_solver_solve(solver, reshape(data, [n]), warm, guess=cold))
        call good(zetatrap_solution_report(cold, steps(1)))
        call good(zetatrap_solution_report(warm, steps(2)))
        call expect(steps(1) > 0 .and. steps(2) == 0, 'a guess saves the iterations')

        call good(zetatrap_solution_boundary(warm, values, gradients=gradients))
        call expect(all(abs(values - reshape(field, [n])) < 1d-5), 'real boundary values')
        call expect(all(abs(gradients - reshape(slope, [3, n])) < 1d-4), 'real gradients')
        call good(zetatrap_solution_boundary(warm, values, spaced(::2)))
        call expect(all(abs(spaced(::2) - reshape(data, [n])) < 1d-12), 'normal derivatives in a section')
        call good(zetatrap_solution_fluxes(warm, fluxes(:1)))
        call good(zetatrap_solution_far_field(warm, directions, far))
        call expect(abs(fluxes(1) + 4 * pi) < 1d-4 .and. all(abs(far - 1) < 1d-4), 'real flux and far field')
        call good(zetatrap_solution_contains(warm, probes, contained))
        call good(zetatrap_solution_contains(warm, probes, narrow))
        call good(zetatrap_solution_contains(warm, probes, long(::2)))
        call expect(all(contained .eqv. [.true., .false., .true.]), 'the sides')
        call expect(logical(all(contained .eqv. narrow) .and. all(contained .eqv. long(::2)), kind(.true.)), 'other logicals')

        values = 7
        turned = 0
        call says(zetatrap_solver_create(torus, 1d0, solver, message=message), ZT_ERROR_INVALID_ARGUMENT, 'problem has')
        call says(zetatrap_solver_solve(solver, values(2:), none, message=message), ZT_ERROR_BUFFER_SIZE, 'data, flattened')
        call says(zetatrap_solver_solve(solver, turned, none, message=message), ZT_ERROR_BUFFER_SIZE, 'transpose')
        call says(zetatrap_solution_boundary(warm, values(2:), message=message), ZT_ERROR_BUFFER_SIZE, 'values, flattened')
        call says(zetatrap_solution_boundary(warm, turned, message=message), ZT_ERROR_BUFFER_SIZE, 'transpose')
        call says(zetatrap_solution_boundary(warm, values, spaced, message=message), ZT_ERROR_BUFFER_SIZE, &
                  'normal_derivatives, flattened')
        call says(zetatrap_solution_boundary(warm, values, gradients=gradients(:, 2:), message=message), &
                  ZT_ERROR_BUFFER_SIZE, 'gradients, flattened')
        call says(zetatrap_solution_boundary(warm, values, gradients=last, message=message), ZT_ERROR_BUFFER_SIZE, 'last')
        call says(zetatrap_solution_fluxes(warm, values(:2), message), ZT_ERROR_BUFFER_SIZE, 'size(fluxes) = 2')
        call says(zetatrap_solution_far_field(warm, directions, values(:1), message), ZT_ERROR_BUFFER_SIZE, 'directions has')
        call says(zetatrap_solution_far_field(warm, probes, values(:3), message), ZT_ERROR_INVALID_ARGUMENT, 'direction 1 is 0')
        call says(zetatrap_solution_contains(warm, probes, contained(:2), message), ZT_ERROR_BUFFER_SIZE, 'targets has')
        call expect(all(abs(values - 7) <= 0) .and. .not. c_associated(none%handle), 'untouched outputs')

        call zetatrap_destroy(cold)
        call zetatrap_destroy(warm)
        call zetatrap_destroy(solver)
        call zetatrap_destroy(solver)
        call says(zetatrap_solver_solve(solver, data, none, message=message), ZT_ERROR_NULL_POINTER, 'solver is empty')
        call says(zetatrap_solution_boundary(warm, values, message=message), ZT_ERROR_NULL_POINTER, 'solution is empty')
        call says(zetatrap_solution_contains(warm, probes, contained, message), ZT_ERROR_NULL_POINTER, 'solution')
    end subroutine

    ! Between the torus and a thinner one inside it, the field z.
    subroutine check_nested()
        type(zetatrap_surface) :: inner, both
        type(zetatrap_solution) :: solution
        real(dp), allocatable :: points(:, :), outward(:, :), weights(:), values(:), derivatives(:)
        real(dp) :: fluxes(2)
        logical :: contained(3)
        call good(zetatrap_surface_create_fourier(16, 30, [0d0, 1d0], [0d0, 0d0], [2d0, 0.5d0], [0d0, 0.5d0], 1, &
                                                  ZT_DOMAIN_WHOLE, inner))
        call good(zetatrap_surface_join(torus, inner, both))
        call good(zetatrap_surface_nodes(both, points, outward, weights))
        allocate (values(size(weights)), derivatives(size(weights)))
        call good(zetatrap_solve(both, ZT_INTERIOR_DIRICHLET, points(3, :), solution, options))
        call good(zetatrap_solution_boundary(solution, values, derivatives))
        call good(zetatrap_solution_fluxes(solution, fluxes))
        call expect(all(abs(derivatives - outward(3, :)) < 1d-3) .and. all(abs(fluxes) < 1d-3), 'nested bodies')
        call good(zetatrap_solution_contains(solution, probes, contained))
        call expect(all(contained .eqv. [.false., .false., .true.]), 'the sides of nested bodies')
        call says(zetatrap_solution_fluxes(solution, fluxes(:1), message), ZT_ERROR_BUFFER_SIZE, 'number of bodies, 2')
        call says(zetatrap_solution_far_field(solution, directions, fluxes, message), ZT_ERROR_UNSUPPORTED, 'no far field')
        call zetatrap_destroy(solution)
        call zetatrap_destroy(both)
        call zetatrap_destroy(inner)
    end subroutine

    ! The module cannot know the sizes of what the C layer made, so even an empty array is refused.
    subroutine check_raw_handles()
        type(zetatrap_solver) :: solver
        type(zetatrap_solution) :: solution
        real(dp), target :: ones(n)
        ones = 1
        call good(zt_solver_create(torus%handle, ZT_INTERIOR_DIRICHLET, c_null_ptr, c_null_ptr, solver%handle))
        call says(zetatrap_solver_solve(solver, ones(:0), solution, message=message), ZT_ERROR_INVALID_ARGUMENT, 'unknown')
        call good(zt_solver_solve(solver%handle, c_loc(ones), c_null_ptr, solution%handle))
        call says(zetatrap_solution_boundary(solution, ones(:0), message=message), ZT_ERROR_INVALID_ARGUMENT, 'unknown')
        call zetatrap_destroy(solution)
        call zetatrap_destroy(solver)
    end subroutine
end program

/* Bad arguments get a status and a message that names the cause, and leave the outputs as they were. */
#include "expect.h"

enum { NU = 20, NV = 14, N = NU * NV, LENGTH = 9 * N };
static double *xyz, *density, weights[LENGTH], out[57 * N], before[57 * N];

static int32_t correct(const double *w, int64_t length, const double *sigma, const double *punctured, double *result) {
    return zt_apply_corrected(ZT_KERNEL_DLP, NU, NV, xyz, 5, NULL, w, length, sigma, punctured, result);
}

/* The kernel that failing_sum must meet. A Neumann problem starts with the single layer of its data. */
static int32_t due_kernel = ZT_KERNEL_SLP;

static int32_t failing_sum(void *context, int32_t terms, const int32_t *kernels, const double *coefficients, const double *kappa,
                           int64_t count, const double *points, const double *normals, const double *strengths,
                           int64_t target_count, const int64_t *targets, double *result) {
    EXPECT(terms == 1 && kernels[0] == due_kernel && coefficients[0] == 1 && !kappa && count == N && target_count == N);
    EXPECT(memcmp(points, xyz, 3 * N * sizeof(double)) == 0 && normals && strengths && targets[N - 1] == N - 1);
    result[0] = 1;
    return *(int32_t *)context;
}

static int32_t cancel(void *context, int32_t iteration, double residual) { return !context && iteration == 2 && residual < 1; }

static void raw_buffers(void) {
    const double nan_kappa[2] = {NAN, 0}, kappa[2] = {1, 0};
    const double *unreadable = (const double *)4096;
    int32_t size = 77;
    REFUSED(zt_weights_dlp(NU, NV, xyz, 4, NULL, out, LENGTH), UNSUPPORTED, "order = 4");
    REFUSED(zt_weights(99, NU, NV, xyz, 5, NULL, out, LENGTH), UNSUPPORTED, "kernel = 99");
    REFUSED(zt_weights(ZT_KERNEL_STOKES_SLP, NU, NV, xyz, 3, kappa, out, 57 * N), UNSUPPORTED, "no wavenumber");
    REFUSED(zt_weights(ZT_KERNEL_ELASTIC_SLP, NU, NV, xyz, 3, NULL, out, 9 * N), UNSUPPORTED, "use an operator");
    REFUSED(zt_stencil(0, 5, &size, NULL), UNSUPPORTED, "kernel = 0");
    REFUSED(zt_stencil(ZT_KERNEL_SLP, 5, NULL, NULL), NULL_POINTER, "size");
    REFUSED(zt_weights_dlp(NU, NV, xyz, 5, NULL, out, LENGTH - 1), BUFFER_SIZE, "pass 2520");
    REFUSED(zt_weights_dlp(NU, NV, xyz, 5, kappa, out, LENGTH), BUFFER_SIZE, "pass 5040");
    REFUSED(zt_weights_dlp(NU, NV, xyz, 5, nan_kappa, out, 2 * LENGTH), NOT_FINITE, "kappa");
    REFUSED(zt_weights_dlp(NU, NV, NULL, 5, NULL, out, LENGTH), NULL_POINTER, "xyz");
    REFUSED(zt_weights_dlp(-3, NV, xyz, 5, NULL, out, LENGTH), INVALID_ARGUMENT, "nu = -3");
    REFUSED(zt_weights_dlp(NV, NU, xyz, 5, NULL, out, LENGTH), GEOMETRY, "swapped");
    REFUSED(zt_weights_dlp(65536, 65536, unreadable, 5, NULL, out, INT64_MAX), LIMIT, "too large");
    REFUSED(zt_quadrature(INT64_MAX, INT64_MAX, unreadable, out, NULL), LIMIT, "too large");
    REFUSED(zt_quadrature(NU, NV, xyz, out, out + 3 * N - 1), OVERLAP, "areas overlaps normals");
    REFUSED(zt_epstein(1, INT64_MAX / 2, unreadable, out), LIMIT, "count");
    REFUSED(zt_epstein(1, -1, xyz, out), INVALID_ARGUMENT, "negative");
    REFUSED(zt_epstein(1, 2, (double[]){1, 0, 1, 1, 2, 1}, out), DOMAIN, "forms[1]");
    REFUSED(zt_epstein_derivatives(1, 11, 1, (double[]){1, 0, 1}, out), INVALID_ARGUMENT, "degree = 11");
    REFUSED(zt_set_threads(-1), INVALID_ARGUMENT, "count = -1");
    EXPECT(zt_epstein(1, 0, NULL, NULL) == ZT_OK && size == 77);

    REFUSED(correct(weights, LENGTH, out, NULL, out), OVERLAP, "out overlaps density");
    REFUSED(correct(weights, LENGTH, density, out + 1, out), OVERLAP, "out overlaps punctured");
    REFUSED(correct(weights, 8 * N, density, NULL, out), BUFFER_SIZE, "too short");
    REFUSED(zt_apply_corrected(ZT_KERNEL_DLP, NU, NV, NULL, 5, NULL, weights, LENGTH, density, NULL, out), NULL_POINTER, "xyz");
    double *spoiled[3] = {weights + 99, density + 99, density + N + 99};
    const char *names[3] = {"weights[99]", "density[99]", "punctured[99]"};
    for (int k = 0; k < 3; k++) {
        const double kept = *spoiled[k];
        *spoiled[k] = k ? NAN : INFINITY;
        REFUSED(correct(weights, LENGTH, density, density + N, out), NOT_FINITE, names[k]);
        *spoiled[k] = kept;
    }
    /* A long buffer is welcome, unless it holds the weights of another order. */
    double *fine = torus(96, 48), *all = doubles(57 * 96 * 48), *sums = doubles(2 * 96 * 48);
    check(zt_weights_slp(96, 48, fine, 11, NULL, all, 57 * 96 * 48));
    for (int32_t order = 3; order <= 9; order += 2)
        REFUSED(zt_apply_corrected(ZT_KERNEL_SLP, 96, 48, NULL, order, NULL, all, 57 * 96 * 48, sums + 96 * 48, sums, sums), BUFFER_SIZE, "57 doubles");
    for (int32_t order = 9; order >= 3; order -= 2) {
        check(zt_weights_slp(96, 48, fine, order, NULL, all, 57 * 96 * 48));
        check(zt_apply_corrected(ZT_KERNEL_SLP, 96, 48, NULL, order, NULL, all, 57 * 96 * 48, sums + 96 * 48, sums, sums));
    }
    free(fine), free(all), free(sums);
}

static int32_t refine(const double *points, const double *kappa, double tolerance, double *result, int64_t length) {
    return zt_weights_refined(ZT_KERNEL_DLP, NU, NV, points, 5, kappa, tolerance, result, length);
}

static void refined_weights(void) {
    const double kappa[2] = {1, 0}, short_waves[2] = {80, 0};
    REFUSED(refine(NULL, NULL, 1e-4, out, LENGTH), NULL_POINTER, "xyz");
    REFUSED(refine(xyz, NULL, 1e-4, NULL, LENGTH), NULL_POINTER, "weights");
    REFUSED(refine(xyz, NULL, 1e-4, out, LENGTH - 1), BUFFER_SIZE, "pass 2520");
    REFUSED(refine(xyz, kappa, 1e-4, out, LENGTH), BUFFER_SIZE, "pass 5040");
    REFUSED(refine(out + 1, NULL, 1e-4, out, LENGTH), OVERLAP, "xyz overlaps weights");
    const double outside[] = {NAN, INFINITY, 0, -1e-6, 2e-3};
    for (size_t k = 0; k < sizeof outside / sizeof *outside; k++) {
        REFUSED(refine(xyz, NULL, outside[k], out, LENGTH), INVALID_ARGUMENT, "tolerance");
        EXPECT(strstr(zt_last_error(), "1e-12 to 1e-3"));
    }
    REFUSED(refine(xyz, NULL, 1e-15, out, LENGTH), TOLERANCE, "1e-12 can be reached");
    /* This refusal comes late, when the paper's weights have been made. */
    REFUSED(refine(xyz, short_waves, 1e-4, out, 2 * LENGTH), TOLERANCE, "kappa");
    REFUSED(zt_weights_refined(99, NU, NV, xyz, 5, NULL, 1e-4, out, LENGTH), UNSUPPORTED, "kernel = 99");
    REFUSED(zt_weights_refined(ZT_KERNEL_DLP, NU, NV, xyz, 4, NULL, 1e-4, out, LENGTH), UNSUPPORTED, "order = 4");
    REFUSED(zt_weights_refined(ZT_KERNEL_DLP, NV, NU, xyz, 5, NULL, 1e-4, out, LENGTH), GEOMETRY, "swapped");
    EXPECT(memcmp(out, before, sizeof out) == 0);
}

static void switches(void) {
    zt_surface *surface = test_surface(NU, NV);
    zt_options *options;
    REFUSED(zt_options_set_compact(NULL, 1), NULL_POINTER, "options");
    REFUSED(zt_options_set_flux(NULL, 1), NULL_POINTER, "options");
    REFUSED(zt_options_set_compact((zt_options *)surface, 1), INVALID_ARGUMENT, "no zt_options");
    REFUSED(zt_options_set_flux((zt_options *)surface, 1), INVALID_ARGUMENT, "no zt_options");

    /* Any nonzero value is on, and only then has a tolerance a sparse matrix. */
    check(zt_options_create(&options));
    check(zt_options_set_tolerance(options, 1e-3));
    check(zt_options_set_rows(options, 0, 1));
    for (int32_t on = -1; on <= 0; on++) {
        zt_operator *op;
        int64_t entries = -7;
        check(zt_options_set_compact(options, on));
        check(zt_options_set_flux(options, on));
        check(zt_operator_create(surface, ZT_KERNEL_SLP, NULL, options, &op));
        if (on) {
            EXPECT(zt_operator_csr_size(op, &entries) == ZT_OK && entries > 0);
        } else {
            REFUSED(zt_operator_csr_size(op, &entries), UNSUPPORTED, "compact");
            EXPECT(entries == -7);
        }
        zt_operator_destroy(op);
    }
    zt_options_destroy(options), zt_surface_destroy(surface);
}

static void handles(void) {
    zt_surface *surface = test_surface(NU, NV), *other = surface;
    zt_options *options;
    zt_operator *op, *none = NULL;
    zt_solution *solution = NULL;
    int32_t code = 42, indices[N + 1];
    check(zt_options_create(&options));
    REFUSED(zt_options_set_order(options, 13), UNSUPPORTED, "order = 13");
    REFUSED(zt_options_set_order(NULL, 5), NULL_POINTER, "options");
    REFUSED(zt_options_set_tolerance(options, NAN), INVALID_ARGUMENT, "tolerance");
    REFUSED(zt_options_set_tolerance(options, 0.1), INVALID_ARGUMENT, "1e-12 to 1e-3");
    REFUSED(zt_options_set_tolerance(options, 1e-15), TOLERANCE, "1e-12 can be reached");
    REFUSED(zt_options_set_poisson(options, -1), INVALID_ARGUMENT, "ratio");
    REFUSED(zt_options_set_poisson(options, 0.51), INVALID_ARGUMENT, "ratio");
    REFUSED(zt_options_set_poisson(options, NAN), INVALID_ARGUMENT, "ratio");
    REFUSED(zt_operator_create(surface, ZT_KERNEL_ELASTIC_DLP, NULL, options, &none), INVALID_ARGUMENT, "poisson option");
    REFUSED(zt_surface_create_strided(NU, NV, xyz, xyz + 1, xyz + 2, 0, 3, &other), INVALID_ARGUMENT, "stride_u");
    REFUSED(zt_operator_create((zt_surface *)options, ZT_KERNEL_SLP, NULL, NULL, &none), INVALID_ARGUMENT, "no zt_surface");
    REFUSED(zt_solve(surface, 0, NULL, NULL, density, &solution), UNSUPPORTED, "problem = 0");
    REFUSED(zt_solve_with(surface, ZT_EXTERIOR_NEUMANN, NULL, NULL, density, failing_sum, NULL, &code, &solution), CALLBACK, "returned 42");
    REFUSED(zt_solve_with(surface, ZT_EXTERIOR_NEUMANN, NULL, NULL, density, NULL, cancel, NULL, &solution), CANCELLED, "iteration 2");

    EXPECT(zt_operator_create(surface, ZT_KERNEL_SLPN, NULL, options, &op) == ZT_OK && strstr(zt_last_warning(), "diverges"));
    check(zt_options_set_rows(options, N - 1, 2));
    REFUSED(zt_operator_create(surface, ZT_KERNEL_SLP, NULL, options, &none), INVALID_ARGUMENT, "there are 280");
    EXPECT(other == surface && !none && !solution);
    /* The operator outlives its surface and its options. */
    zt_surface_destroy(surface), zt_options_destroy(options);
    REFUSED(zt_operator_apply(op, 1, out, out), OVERLAP, "out overlaps densities");
    REFUSED(zt_operator_apply(op, -1, density, out), INVALID_ARGUMENT, "count = -1");
    due_kernel = ZT_KERNEL_SLPN;
    REFUSED(zt_operator_apply_with(op, failing_sum, &code, 1, density, out), CALLBACK, "returned 42");
    REFUSED(zt_operator_apply_with(op, NULL, NULL, 1, density, out), NULL_POINTER, "sum");
    REFUSED(zt_operator_csr32(op, 2, LENGTH, indices, NULL, out), INVALID_ARGUMENT, "base = 2");
    REFUSED(zt_operator_csr32(op, 0, LENGTH - 1, indices, NULL, out), BUFFER_SIZE, "room for 2520");
    REFUSED(zt_operator_entries(op, 1, 1, (int64_t[]){0}, 1, (int64_t[]){1}, out), INVALID_ARGUMENT, "of rows");
    check(zt_operator_apply(op, 0, NULL, NULL));
    zt_operator_destroy(op);
    zt_operator_destroy(NULL), zt_surface_destroy(NULL), zt_options_destroy(NULL), zt_solution_destroy(NULL);
}

/* Fills the results of a scalar kernel with the context, or fails if there is none. */
static int32_t constant_sum(void *context, int32_t terms, const int32_t *kernels, const double *coefficients, const double *kappa,
                            int64_t count, const double *points, const double *normals, const double *strengths,
                            int64_t target_count, const int64_t *targets, double *result) {
    EXPECT(terms == 1 && kernels[0] == ZT_KERNEL_SLP && coefficients[0] == 1 && !kappa && normals);
    /* The one target follows the sources, with no strength. */
    EXPECT(target_count == 1 && targets[0] == count - 1 && strengths[count - 1] == 0 && fabs(points[3 * count - 3] - 90) < 1e-12);
    if (!context) return 42;
    result[0] = *(double *)context;
    return 0;
}

static void sums(void) {
    const double target[3] = {90, 0, 0};
    double answer = NAN, value = 0;
    zt_surface *surface = test_surface(NU, NV);
    zt_options *options;
    check(zt_options_create(&options));
    check(zt_options_set_tolerance(options, 1e-3));
    REFUSED(zt_options_set_sum(NULL, ZT_SUM_TREE), NULL_POINTER, "options");
    REFUSED(zt_options_set_sum((zt_options *)surface, ZT_SUM_TREE), INVALID_ARGUMENT, "no zt_options");
    REFUSED(zt_options_set_sum(options, 0), UNSUPPORTED, "sum = 0");
    REFUSED(zt_options_set_sum(options, ZT_SUM_TREE + 1), UNSUPPORTED, "ZT_SUM_");
    for (int32_t sum = ZT_SUM_AUTOMATIC; sum <= ZT_SUM_TREE; sum++) check(zt_options_set_sum(options, sum));

#define POTENTIAL(count, targets, context, values) \
    zt_potential_with(surface, ZT_KERNEL_SLP, NULL, options, density, ZT_SIDE_OUTSIDE, count, targets, NULL, constant_sum, context, values)
    REFUSED(POTENTIAL(1, target, NULL, out), CALLBACK, "returned 42");
    REFUSED(POTENTIAL(1, target, &answer, out), NOT_FINITE, "the caller's sum");
    REFUSED(POTENTIAL(-1, target, &answer, out), INVALID_ARGUMENT, "count = -1");
    REFUSED(POTENTIAL(1, NULL, &answer, out), NULL_POINTER, "targets");
    REFUSED(POTENTIAL(1, target, &answer, NULL), NULL_POINTER, "values");
    REFUSED(POTENTIAL(1, out, &answer, out + 2), OVERLAP, "values overlaps targets");
    check(POTENTIAL(0, NULL, NULL, NULL));
    answer = 7;
    EXPECT(POTENTIAL(1, target, &answer, &value) == ZT_OK && value == 7);
#undef POTENTIAL
    zt_options_destroy(options), zt_surface_destroy(surface);
}

/* A grid small enough for valgrind. */
enum { FEW_U = 12, FEW_V = 10, FEW = FEW_U * FEW_V };

static zt_surface *small_ring(void) {
    double points[3 * FEW];
    zt_surface *surface;
    for (int i = 0; i < FEW; i++) {
        const double u = 2 * PI * (i % FEW_U) / FEW_U, v = 2 * PI * (i / FEW_U) / FEW_V;
        points[3 * i] = (2 + cos(v)) * cos(u);
        points[3 * i + 1] = (2 + cos(v)) * sin(u);
        points[3 * i + 2] = sin(v);
    }
    check(zt_surface_create(FEW_U, FEW_V, points, &surface));
    return surface;
}

static void solution_refusals(const zt_solution *exterior, const zt_solution *interior, const zt_solver *solver) {
    const zt_solution *impostor = (const zt_solution *)solver;
    const double points[6] = {9, 0, 0, 0, 0, 0}, spoiled[6] = {9, 0, 0, 0, NAN, 0};
    int32_t contained[2] = {77, 77};
    REFUSED(zt_solution_boundary(NULL, out, NULL, NULL), NULL_POINTER, "solution");
    REFUSED(zt_solution_boundary(impostor, out, NULL, NULL), INVALID_ARGUMENT, "no zt_solution");
    REFUSED(zt_solution_boundary(exterior, out, out + FEW - 1, NULL), OVERLAP, "normal_derivatives overlaps values");
    REFUSED(zt_solution_boundary(exterior, out + 3 * FEW - 1, NULL, out), OVERLAP, "gradients overlaps values");

    REFUSED(zt_solution_fluxes(NULL, 1, out), NULL_POINTER, "solution");
    REFUSED(zt_solution_fluxes(impostor, 1, out), INVALID_ARGUMENT, "no zt_solution");
    REFUSED(zt_solution_fluxes(exterior, 1, NULL), NULL_POINTER, "fluxes");
    for (int64_t count = -1; count <= 2; count++)
        if (count != 1) REFUSED(zt_solution_fluxes(exterior, count, out), BUFFER_SIZE, "number of bodies, 1");

    REFUSED(zt_solution_far_field(NULL, 1, points, out), NULL_POINTER, "solution");
    REFUSED(zt_solution_far_field(impostor, 1, points, out), INVALID_ARGUMENT, "no zt_solution");
    REFUSED(zt_solution_far_field(exterior, 1, NULL, out), NULL_POINTER, "directions");
    REFUSED(zt_solution_far_field(exterior, 1, points, NULL), NULL_POINTER, "values");
    REFUSED(zt_solution_far_field(exterior, -1, points, out), INVALID_ARGUMENT, "count = -1");
    REFUSED(zt_solution_far_field(exterior, 2, points, out), INVALID_ARGUMENT, "direction 1 is 0");
    REFUSED(zt_solution_far_field(exterior, 2, spoiled, out), NOT_FINITE, "directions");
    REFUSED(zt_solution_far_field(exterior, 1, out, out + 2), OVERLAP, "values overlaps directions");
    REFUSED(zt_solution_far_field(interior, 1, points, out), UNSUPPORTED, "no far field");

    REFUSED(zt_solution_contains(NULL, 2, points, contained), NULL_POINTER, "solution");
    REFUSED(zt_solution_contains(impostor, 2, points, contained), INVALID_ARGUMENT, "no zt_solution");
    REFUSED(zt_solution_contains(exterior, 2, NULL, contained), NULL_POINTER, "targets");
    REFUSED(zt_solution_contains(exterior, 2, points, NULL), NULL_POINTER, "contained");
    REFUSED(zt_solution_contains(exterior, -1, points, contained), INVALID_ARGUMENT, "count = -1");
    REFUSED(zt_solution_contains(exterior, INT64_MAX / 2, points, contained), LIMIT, "count");
    REFUSED(zt_solution_contains(exterior, 2, spoiled, contained), NOT_FINITE, "targets");

    check(zt_solution_far_field(exterior, 0, NULL, NULL));
    check(zt_solution_contains(exterior, 0, NULL, NULL));
    EXPECT(contained[0] == 77 && contained[1] == 77 && memcmp(out, before, sizeof out) == 0);
}

/* Leaving one output out changes no other. The buffers have their exact lengths, for valgrind to guard. */
static void boundary_outputs(const zt_solution *solution) {
    const size_t bytes[3] = {FEW * sizeof(double), FEW * sizeof(double), 3 * FEW * sizeof(double)};
    double *all[3], *some[3];
    for (int k = 0; k < 3; k++) EXPECT((all[k] = malloc(bytes[k])) != NULL);
    check(zt_solution_boundary(solution, all[0], all[1], all[2]));
    for (int i = 0; i < FEW; i++) EXPECT(fabs(all[1][i] - density[i]) < 1e-12);
    for (int absent = 0; absent < 3; absent++) {
        for (int k = 0; k < 3; k++) some[k] = k == absent ? NULL : calloc(1, bytes[k]);
        check(zt_solution_boundary(solution, some[0], some[1], some[2]));
        for (int k = 0; k < 3; k++) {
            EXPECT(k == absent || memcmp(some[k], all[k], bytes[k]) == 0);
            free(some[k]);
        }
    }
    check(zt_solution_boundary(solution, NULL, NULL, NULL));
    for (int k = 0; k < 3; k++) free(all[k]);
}

static void solvers(void) {
    const double growing[2] = {1, -1};
    double spoiled[FEW] = {0, 0, NAN};
    zt_surface *surface = small_ring();
    zt_options *options;
    zt_solver *solver = NULL;
    zt_solution *interior, *cold, *warm = NULL;
    int32_t cold_steps, warm_steps;
    check(zt_options_create(&options));
    check(zt_options_set_order(options, 3));
    check(zt_options_set_residual(options, 1e-6));
    REFUSED(zt_solver_create(NULL, ZT_EXTERIOR_NEUMANN, NULL, NULL, &solver), NULL_POINTER, "surface");
    REFUSED(zt_solver_create(surface, ZT_EXTERIOR_NEUMANN, NULL, NULL, NULL), NULL_POINTER, "solver");
    REFUSED(zt_solver_create((zt_surface *)options, ZT_EXTERIOR_NEUMANN, NULL, NULL, &solver), INVALID_ARGUMENT, "no zt_surface");
    REFUSED(zt_solver_create(surface, ZT_EXTERIOR_NEUMANN, NULL, (zt_options *)surface, &solver), INVALID_ARGUMENT, "no zt_options");
    REFUSED(zt_solver_create(surface, 5, NULL, NULL, &solver), UNSUPPORTED, "problem = 5");
    REFUSED(zt_solver_create(surface, ZT_EXTERIOR_NEUMANN, growing, NULL, &solver), INVALID_ARGUMENT, "Im(kappa) >= 0");
    EXPECT(!solver);

    check(zt_solve(surface, ZT_INTERIOR_DIRICHLET, NULL, options, density, &interior));
    check(zt_solver_create(surface, ZT_EXTERIOR_NEUMANN, NULL, options, &solver));
    /* The solver outlives its surface and its options, and any refusal. */
    zt_surface_destroy(surface), zt_options_destroy(options);
    REFUSED(zt_solver_solve(NULL, density, NULL, &warm), NULL_POINTER, "solver");
    REFUSED(zt_solver_solve(solver, NULL, NULL, &warm), NULL_POINTER, "data");
    REFUSED(zt_solver_solve(solver, density, NULL, NULL), NULL_POINTER, "solution");
    REFUSED(zt_solver_solve(solver, spoiled, NULL, &warm), NOT_FINITE, "data[2]");
    REFUSED(zt_solver_solve((zt_solver *)interior, density, NULL, &warm), INVALID_ARGUMENT, "no zt_solver");
    REFUSED(zt_solver_solve(solver, density, (zt_solution *)solver, &warm), INVALID_ARGUMENT, "no zt_solution");
    REFUSED(zt_solver_solve(solver, density, interior, &warm), INVALID_ARGUMENT, "guess is of another problem");
    REFUSED(zt_solver_solve_with(solver, density, NULL, NULL, cancel, NULL, &warm), CANCELLED, "iteration 2");
    EXPECT(!warm);

    check(zt_solver_solve(solver, density, NULL, &cold));
    check(zt_solver_solve(solver, density, cold, &warm));
    check(zt_solution_report(cold, &cold_steps, NULL, NULL));
    check(zt_solution_report(warm, &warm_steps, NULL, NULL));
    EXPECT(cold_steps > 2 && warm_steps == 0);
    solution_refusals(warm, interior, solver);
    /* A solution outlives its solver and its guess. */
    zt_solver_destroy(solver), zt_solution_destroy(cold), zt_solver_destroy(NULL);
    boundary_outputs(warm);
    zt_solution_destroy(warm), zt_solution_destroy(interior);
}

/* The unit sphere on midpoint latitudes, whose longitudes come round after `turn` nodes. */
static void fill_ball(double *points, int turn, int stride_u, int stride_v) {
    for (int i = 0; i < FEW; i++) {
        const int iu = i % FEW_U, iv = i / FEW_U;
        const double phi = 2 * PI * iu / turn, theta = PI * (iv + 0.5) / FEW_V;
        double *point = points + 3 * (iu * stride_u + iv * stride_v);
        point[0] = sin(theta) * cos(phi), point[1] = sin(theta) * sin(phi), point[2] = cos(theta);
    }
}

static int32_t from_cilm(int32_t harmonics, int32_t degree, int32_t fields, const double *cilm, zt_surface **surface) {
    return zt_surface_create_harmonics(FEW_U, FEW_V, ZT_LATITUDES_GAUSS, harmonics, degree, fields, cilm, surface);
}

static void spheres(void) {
    const double cilm[8] = {1, 0, 0.1}, transposed[8] = {1, 0.1}, dented[8] = {1, 0, 2}, shifts[6] = {0, 0, 0, 5, 0, 0};
    double points[3 * FEW], rotations[18] = {1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 0, 0.1, 1, 0, 0, 0, 1};
    zt_surface *ball, *kept;
    check(from_cilm(ZT_HARMONICS_PYSHTOOLS, 1, 1, cilm, &ball));
    kept = ball;
    REFUSED(from_cilm(3, 1, 1, cilm, &kept), UNSUPPORTED, "harmonics = 3");
    REFUSED(from_cilm(ZT_HARMONICS_PYSHTOOLS, 1, 2, cilm, &kept), INVALID_ARGUMENT, "fields = 2");
    REFUSED(from_cilm(ZT_HARMONICS_SHTNS, INT32_MAX, 3, cilm, &kept), LIMIT, "degree");
    REFUSED(from_cilm(ZT_HARMONICS_PYSHTOOLS, 1, 1, transposed, &kept), INVALID_ARGUMENT, "order above its degree");
    REFUSED(from_cilm(ZT_HARMONICS_PYSHTOOLS, 1, 1, dented, &kept), GEOMETRY, "must be positive");

    fill_ball(points, FEW_U - 1, 1, FEW_U);
    REFUSED(zt_surface_create_sphere(FEW_U, FEW_V, points, ZT_LATITUDES_MIDPOINT, &kept), GEOMETRY, "repeated seam");
    fill_ball(points, FEW_U, FEW_V, 1);
    REFUSED(zt_surface_create_sphere(FEW_V, FEW_U, points, ZT_LATITUDES_MIDPOINT, &kept), GEOMETRY, "directions are exchanged");
    fill_ball(points, FEW_U, 1, FEW_U);
    REFUSED(zt_surface_create_sphere(FEW_U, FEW_V, points, 0, &kept), UNSUPPORTED, "latitudes = 0");
    REFUSED(zt_surface_create_sphere(FEW_U, FEW_V, points, ZT_LATITUDES_GAUSS, &kept), GEOMETRY, "only with ZT_LATITUDES_MIDPOINT");
    REFUSED(zt_surface_create_sphere(FEW_U, FEW_V, points, ZT_LATITUDES_BOTH_POLES, &kept), GEOMETRY, "no row is a pole");
    REFUSED(zt_surface_create(FEW_U, FEW_V, points, &kept), GEOMETRY, "zt_surface_create_sphere");
    REFUSED(zt_weights_dlp(FEW_U, FEW_V, points, 5, NULL, out, 9 * FEW), GEOMETRY, "zt_surface_create_sphere");

    REFUSED(zt_surface_copies(ball, 2, rotations, shifts, &kept), INVALID_ARGUMENT, "rotation 1 are 1.0e-1 from orthonormal");
    rotations[12] = 0, rotations[17] = -1;
    REFUSED(zt_surface_copies(ball, 2, rotations, shifts, &kept), INVALID_ARGUMENT, "rotation 1 is a reflection");
    REFUSED(zt_surface_copies(ball, 0, NULL, NULL, &kept), INVALID_ARGUMENT, "count = 0");
    REFUSED(zt_surface_copies(ball, INT64_MAX / 2, rotations, shifts, &kept), LIMIT, "count");
    REFUSED(zt_surface_copies(ball, 1, NULL, shifts, &kept), NULL_POINTER, "rotations");
    EXPECT(kept == ball && memcmp(out, before, sizeof out) == 0);

    /* A copy outlives its original. */
    check(zt_surface_copies(ball, 1, rotations, shifts + 3, &kept));
    zt_surface_destroy(ball);
    check(zt_surface_nodes(kept, points, NULL, NULL));
    EXPECT(fabs(points[0] - 5) < 1);
    zt_surface_destroy(kept);
}

/* Other layouts of the same points give the same nodes. */
static void layouts(void) {
    static double blocks[3][NU][NV], points[3 * N];
    zt_surface *surface;
    for (int i = 0; i < 3 * N; i++) blocks[i % 3][i / 3 % NU][i / 3 / NU] = xyz[i];
    check(zt_surface_create_strided(NU, NV, &blocks[0][0][0], &blocks[1][0][0], &blocks[2][0][0], NV, 1, &surface));
    check(zt_surface_nodes(surface, points, NULL, NULL));
    EXPECT(memcmp(points, xyz, sizeof points) == 0);
    zt_surface_destroy(surface);
}

int main(void) {
    EXPECT(strcmp(zt_last_error(), "") == 0);
    xyz = torus(NU, NV), density = wavy(2 * N);
    for (int i = 0; i < 57 * N; i++) out[i] = before[i] = i;
    /* The grid is too coarse for the paper's rule, which earns a warning and no refusal. */
    EXPECT(zt_weights_dlp(NU, NV, xyz, 5, NULL, weights, LENGTH) == ZT_OK && strstr(zt_last_warning(), "zt_weights_refined"));
    raw_buffers();
    refined_weights();
    switches();
    handles();
    sums();
    solvers();
    spheres();
    layouts();
    EXPECT(memcmp(out, before, sizeof out) == 0);
    free(xyz), free(density);
    return 0;
}

/* The callback on FMM3D, against the built-in direct sum, and for bare requests against the kernels' formulas. */
#include "expect.h"
#include <complex.h>
#include <zetatrap_fmm3d.h>

typedef struct {
    int32_t terms, kernels[4];
    const double *kappa;
} integrand;

static const double WAVES[2] = {1.5, 0.3}, STILL[2] = {0, 0};
/* Real kernels take the first few, and complex ones pairs. */
static const double COEFFICIENTS[8] = {1.25, -0.5, 0.75, 2, -1, 0.25, 0.5, 1.5};
static const integrand TABLE[] = {
    {1, {ZT_KERNEL_SLP}, NULL},
    {1, {ZT_KERNEL_DLP}, NULL},
    {1, {ZT_KERNEL_SLPN}, NULL},
    {1, {ZT_KERNEL_DLPN}, NULL},
    {1, {ZT_KERNEL_SLP_GRADIENT}, NULL},
    {1, {ZT_KERNEL_STOKES_SLP}, NULL},
    {1, {ZT_KERNEL_STOKES_DLP}, NULL},
    {1, {ZT_KERNEL_STOKES_TRACTION}, NULL},
    {1, {ZT_KERNEL_BIOT_SAVART}, NULL},
    {1, {ZT_KERNEL_VIRTUAL_CASING}, NULL},
    {1, {ZT_KERNEL_CURL_CURL}, NULL},
    {1, {ZT_KERNEL_SLP}, WAVES},
    {1, {ZT_KERNEL_DLP}, WAVES},
    {1, {ZT_KERNEL_SLPN}, WAVES},
    {1, {ZT_KERNEL_DLPN}, WAVES},
    {1, {ZT_KERNEL_SLP_GRADIENT}, WAVES},
    {1, {ZT_KERNEL_SLP_GRADIENT}, STILL},
    {1, {ZT_KERNEL_BIOT_SAVART}, WAVES},
    {1, {ZT_KERNEL_CURL_CURL}, WAVES},
    {4, {ZT_KERNEL_DLPN, ZT_KERNEL_SLP, ZT_KERNEL_SLPN, ZT_KERNEL_DLP}, WAVES},
    {4, {ZT_KERNEL_DLPN, ZT_KERNEL_SLP, ZT_KERNEL_SLPN, ZT_KERNEL_DLP}, STILL},
    {3, {ZT_KERNEL_STOKES_SLP, ZT_KERNEL_STOKES_DLP, ZT_KERNEL_STOKES_TRACTION}, NULL},
    {2, {ZT_KERNEL_BIOT_SAVART, ZT_KERNEL_VIRTUAL_CASING}, NULL},
};
enum { ROWS = sizeof TABLE / sizeof *TABLE };

static zt_fmm3d fmm = {.precision = 1e-6};
/* A relative error above this comes from an expansion. */
static const double ROUNDING = 1e-12;

static double gap(const double *found, const double *wanted, int64_t length) {
    double error = 0, size = 0;
    for (int64_t i = 0; i < length; i++) {
        EXPECT(isfinite(found[i]));
        error = fmax(error, fabs(found[i] - wanted[i]));
        size = fmax(size, fabs(wanted[i]));
    }
    return error / size;
}

/* Returns whether FMM3D has used its expansions. */
static int agrees(const char *what, int32_t kernel, const double *found, const double *wanted, int64_t length) {
    const double error = gap(found, wanted, length);
    printf("%-12s kernel %2d: %.1e\n", what, kernel, error);
    EXPECT(error < fmax(5 * fmm.precision, ROUNDING));
    return error > ROUNDING;
}

/* A tolerance of 0 means the plain rule. */
static zt_options *direct_options(double tolerance) {
    zt_options *options;
    check(zt_options_create(&options));
    check(zt_options_set_sum(options, ZT_SUM_DIRECT));
    if (tolerance > 0) check(zt_options_set_tolerance(options, tolerance));
    return options;
}

/* A smooth field with this many doubles at each node. */
static double *smooth(const zt_surface *surface, int width) {
    int64_t nodes;
    check(zt_surface_size(surface, &nodes));
    double *points = doubles(3 * nodes), *field = doubles(width * nodes);
    check(zt_surface_nodes(surface, points, NULL, NULL));
    for (int64_t i = 0; i < width * nodes; i++) field[i] = cos(points[i / width * 3 + i % width % 3] + (double)(i % width));
    free(points);
    return field;
}

static int check_operator(const char *what, const zt_surface *surface, const integrand *row, const zt_options *options) {
    const int parts = row->kappa ? 2 : 1;
    zt_operator *op;
    int32_t inputs;
    int64_t rows;
    check(zt_kernel_size(row->kernels[0], &inputs, NULL));
    check(zt_operator_create_combination(surface, row->terms, row->kernels, COEFFICIENTS, row->kappa, options, &op));
    check(zt_operator_size(op, &rows, NULL, NULL, NULL, NULL));
    double *density = smooth(surface, parts * inputs), *wanted = doubles(parts * rows), *found = doubles(parts * rows);
    check(zt_operator_apply(op, 1, density, wanted));
    check(zt_operator_apply_with(op, zt_fmm3d_sum, &fmm, 1, density, found));
    const int expanded = agrees(what, row->kernels[0], found, wanted, parts * rows);
    zt_operator_destroy(op), free(density), free(wanted), free(found);
    return expanded;
}

/* At the first node, at points ever further from another along its normal, and so at last far away. */
static void check_potential(const zt_surface *surface, const integrand *row, const zt_options *options) {
    enum { COUNT = 7, NODE = 40 };
    const double heights[COUNT] = {0, 0, 1e-9, 1e-3, 0.1, 1, 50};
    const int parts = row->kappa ? 2 : 1;
    double targets[3 * COUNT], directions[3 * COUNT], wanted[6 * COUNT], found[6 * COUNT];
    int32_t inputs, outputs;
    int64_t nodes;
    check(zt_kernel_size(row->kernels[0], &inputs, &outputs));
    check(zt_surface_size(surface, &nodes));
    double *density = smooth(surface, parts * inputs), *points = doubles(3 * nodes), *normals = doubles(3 * nodes);
    check(zt_surface_nodes(surface, points, normals, NULL));
    for (int i = 0; i < 3 * COUNT; i++) {
        const int place = (i < 3 ? 0 : 3 * NODE) + i % 3;
        directions[i] = normals[place];
        targets[i] = points[place] + heights[i / 3] * normals[place];
    }
    check(zt_potential(surface, row->kernels[0], row->kappa, options, density, ZT_SIDE_OUTSIDE, COUNT, targets, directions, wanted));
    check(zt_potential_with(surface, row->kernels[0], row->kappa, options, density, ZT_SIDE_OUTSIDE, COUNT, targets, directions,
                            zt_fmm3d_sum, &fmm, found));
    agrees("potential", row->kernels[0], found, wanted, parts * outputs * COUNT);
    free(density), free(points), free(normals);
}

static int check_solve(const zt_surface *surface, int32_t problem, const double *kappa, zt_options *options) {
    const double targets[6] = {4, 1, 0, 0, -1, 3};
    const int parts = kappa ? 2 : 1;
    double *data = smooth(surface, parts), values[2][4];
    check(zt_options_set_residual(options, 1e-6));
    for (int with = 0; with <= 1; with++) {
        zt_solution *solution;
        check(zt_solve_with(surface, problem, kappa, options, data, with ? zt_fmm3d_sum : NULL, NULL, &fmm, &solution));
        check(zt_solution_evaluate(solution, 2, targets, values[with]));
        zt_solution_destroy(solution);
    }
    free(data);
    return agrees("solve", 0, values[1], values[0], 2 * parts);
}

static zt_surface *ring(int nu, int nv, double shift) {
    double *xyz = doubles(3 * nu * nv);
    zt_surface *surface;
    for (int i = 0; i < nu * nv; i++) {
        const double u = 2 * PI * (i % nu) / nu, v = 2 * PI * (i / nu) / nv;
        xyz[3 * i] = shift + (2 + cos(v)) * cos(u);
        xyz[3 * i + 1] = shift + (2 + cos(v)) * sin(u);
        xyz[3 * i + 2] = shift + sin(v);
    }
    check(zt_surface_create(nu, nv, xyz, &surface));
    free(xyz);
    return surface;
}

/* An ellipsoid whose first and last rows are poles. */
static zt_surface *egg(int nu, int nv) {
    double *xyz = doubles(3 * nu * nv);
    zt_surface *surface;
    for (int i = 0; i < nu * nv; i++) {
        const double phi = 2 * PI * (i % nu) / nu, theta = PI * (i / nu) / (nv - 1);
        xyz[3 * i] = sin(theta) * cos(phi);
        xyz[3 * i + 1] = 0.9 * sin(theta) * sin(phi);
        xyz[3 * i + 2] = 1.1 * cos(theta);
    }
    check(zt_surface_create_sphere(nu, nv, xyz, ZT_LATITUDES_BOTH_POLES, &surface));
    free(xyz);
    return surface;
}

/* Frees the two. */
static zt_surface *pair_of(zt_surface *first, zt_surface *second) {
    zt_surface *both;
    check(zt_surface_join(first, second, &both));
    zt_surface_destroy(first), zt_surface_destroy(second);
    return both;
}

/* FMM3D's leaves hold up to 1000 sources, by its build. It takes expansions where a body with more lies in one octant. */
static void trees(void) {
    zt_surface *rings = pair_of(ring(48, 22, 1e5), ring(12, 8, 1e5 + 8)), *with_poles = pair_of(egg(48, 25), ring(12, 8, 5));
    zt_options *plain = direct_options(0), *loose = direct_options(1e-3);
    for (const integrand *row = TABLE; row < TABLE + ROWS; row++) EXPECT(check_operator("plain", rings, row, plain));
    EXPECT(check_operator("poles", with_poles, TABLE + 1, loose));
    EXPECT(check_solve(rings, ZT_EXTERIOR_DIRICHLET, NULL, plain));
    zt_options_destroy(plain), zt_options_destroy(loose);
    zt_surface_destroy(rings), zt_surface_destroy(with_poles);
}

static void small_bodies(void) {
    zt_surface *bodies[2] = {ring(20, 10, 0), egg(12, 7)};
    zt_options *plain = direct_options(0), *loose = direct_options(1e-3), *other_grid = direct_options(1e-3);
    check(zt_options_set_target_grid(other_grid, 10, 6));
    for (const integrand *row = TABLE; row < TABLE + ROWS; row++) {
        check_operator("poles", bodies[1], row, loose);
        for (int body = 0; body < 2; body++) {
            check_operator("target grid", bodies[body], row, other_grid);
            if (row->terms == 1) check_potential(bodies[body], row, loose);
        }
    }
    check_solve(bodies[0], ZT_EXTERIOR_NEUMANN, (const double[]){1, 0}, plain);
    check_solve(bodies[1], ZT_EXTERIOR_DIRICHLET, WAVES, loose);
    zt_options_destroy(plain), zt_options_destroy(loose), zt_options_destroy(other_grid);
    zt_surface_destroy(bodies[0]), zt_surface_destroy(bodies[1]);
}

/* Bare requests are on a spiral round a cone, which is dense at its tip. Its first POLE points are one, which is more than a
 * leaf of FMM3D holds. Its last has no strength, and becomes a target so far off that it would spoil a tree. */
enum { POLE = 1100, COUNT = POLE + 1500, TARGETS = 440, SAMPLED = 20 };
static double points[3 * COUNT], normals[3 * COUNT];
static double complex strengths[3 * COUNT];
static int64_t targets[TARGETS], target_count = TARGETS;

/* Adds the kernel between two points times the strength: the single layer, curl S or curl curl S. */
static void add_pair(int32_t kernel, double complex kappa, const double *x, int64_t source, double complex *out) {
    const double *y = points + 3 * source, r = distance(x, y);
    if (r == 0) return;
    const double complex *j = strengths + 3 * source, ikr = I * kappa * r, g = cexp(ikr) / (4 * PI * r);
    const double d[3] = {x[0] - y[0], x[1] - y[1], x[2] - y[2]};
    /* grad G = g1 d, and grad grad G = g1 + g2 d d^T. */
    const double complex g1 = g * (ikr - 1) / (r * r), g2 = g * (3 - 3 * ikr + ikr * ikr) / pow(r, 4);
    if (kernel == ZT_KERNEL_SLP) *out += g * strengths[source];
    for (int a = 0; a < 3; a++) {
        const int b = (a + 1) % 3, c = (a + 2) % 3;
        if (kernel == ZT_KERNEL_BIOT_SAVART) out[a] += g1 * (d[b] * j[c] - d[c] * j[b]);
        if (kernel == ZT_KERNEL_CURL_CURL)
            out[a] += (g1 + kappa * kappa * g) * j[a] + g2 * d[a] * (d[0] * j[0] + d[1] * j[1] + d[2] * j[2]);
    }
}

static int32_t bare_sum(zt_fmm3d *context, int32_t terms, const int32_t *kernels, double complex kappa, double complex *out) {
    return zt_fmm3d_sum(context, terms, kernels, COEFFICIENTS, (const double *)&kappa, COUNT, points, normals,
                        (const double *)strengths, target_count, targets, (double *)out);
}

static int check_request(int32_t terms, const int32_t *kernels, double complex kappa) {
    static double complex found[3 * TARGETS];
    const int width = kernels[0] == ZT_KERNEL_SLP ? 1 : 3;
    double complex wanted[3 * SAMPLED] = {0};
    for (int i = 0; i < 3 * COUNT; i++) strengths[i] = i / width < COUNT - 1 ? cexp(0.01 * I * i) + i % width : 0;
    EXPECT(bare_sum(&fmm, terms, kernels, kappa, found) == ZT_OK);
    for (int t = 0; t < terms; t++) {
        for (int k = 0; k < SAMPLED; k++) {
            double complex sum[3] = {0};
            for (int j = 0; j < COUNT - 1; j++) add_pair(kernels[t], kappa, points + 3 * targets[k], j, sum);
            for (int a = 0; a < width; a++) wanted[width * k + a] += (COEFFICIENTS[2 * t] + I * COEFFICIENTS[2 * t + 1]) * sum[a];
        }
    }
    return agrees("request", kernels[0], (double *)found, (double *)wanted, 2 * width * SAMPLED);
}

static void requests(void) {
    const int32_t single = ZT_KERNEL_SLP, curls[2] = {ZT_KERNEL_BIOT_SAVART, ZT_KERNEL_CURL_CURL};
    for (int i = 0; i < COUNT; i++) {
        const double along = i < POLE ? 0 : (double)(i - POLE + 1) / (COUNT - POLE);
        const double height = 0.2 + along + 3 * pow(along, 12);
        points[3 * i] = height * (1 + 0.3 * cos(300 * along));
        points[3 * i + 1] = height * (1 + 0.3 * sin(300 * along));
        points[3 * i + 2] = height;
    }
    for (int k = 0; k < TARGETS; k++) targets[k] = k == 0 ? 5 : POLE + k * 337 % (COUNT - POLE - 1);
    /* Wavenumbers that the Helmholtz tree does not take. */
    fmm.precision = 1e-14;
    EXPECT(!check_request(1, &single, 1e-14));
    fmm.precision = 1e-3;
    EXPECT(check_request(1, &single, 1e-30));
    EXPECT(!check_request(1, &single, 200 * I));
    EXPECT(!check_request(1, &single, 1 - 20 * I));

    targets[1] = COUNT - 1;
    points[3 * COUNT - 1] = 1e17;
    EXPECT(check_request(1, &single, 0));
    points[3 * COUNT - 1] = 1e4;
    EXPECT(check_request(1, &single, -2));
    EXPECT(check_request(1, &single, I));
    EXPECT(check_request(1, curls, 2));
    EXPECT(check_request(1, curls + 1, 2 + 0.1 * I));
    EXPECT(check_request(2, curls, 0));
    /* Few targets take the direct sum, which shows the formulas to rounding. */
    target_count = SAMPLED;
    EXPECT(!check_request(2, curls, 2 + 0.1 * I));
}

static void refusals(void) {
    static double complex out[3 * TARGETS];
    const int32_t single = ZT_KERNEL_SLP, unknown[] = {0, -1, 99, ZT_KERNEL_STOKES_SLP, ZT_KERNEL_VIRTUAL_CASING};
    const double precisions[] = {0, 1e-15, 0.1, NAN};
    out[0] = 7;
    EXPECT(bare_sum(NULL, 1, &single, 1, out) == ZT_ERROR_NULL_POINTER);
    for (size_t k = 0; k < sizeof precisions / sizeof *precisions; k++)
        EXPECT(bare_sum(&(zt_fmm3d){.precision = precisions[k]}, 1, &single, 1, out) == ZT_ERROR_INVALID_ARGUMENT);
    for (size_t k = 0; k < sizeof unknown / sizeof *unknown; k++) EXPECT(bare_sum(&fmm, 1, unknown + k, 1, out) == ZT_ERROR_UNSUPPORTED);
    EXPECT(bare_sum(&fmm, 0, NULL, 1, out) == ZT_ERROR_UNSUPPORTED);
    EXPECT(bare_sum(&fmm, 2, (const int32_t[]){ZT_KERNEL_SLP, ZT_KERNEL_SLP_GRADIENT}, 1, out) == ZT_ERROR_UNSUPPORTED);
    /* The elastic kernels are real, so they come without a kappa, which would be refused by itself. */
    for (int32_t kernel = ZT_KERNEL_ELASTIC_SLP; kernel <= ZT_KERNEL_ELASTIC_TRACTION; kernel++)
        EXPECT(zt_fmm3d_sum(&fmm, 1, &kernel, COEFFICIENTS, NULL, COUNT, points, normals, (double *)strengths, target_count, targets,
                            (double *)out) == ZT_ERROR_UNSUPPORTED);
    EXPECT(out[0] == 7);

    /* No targets, and no strength. */
    EXPECT(zt_fmm3d_sum(&fmm, 1, &single, COEFFICIENTS, NULL, COUNT, points, normals, (double *)strengths, 0, NULL, NULL) == ZT_OK);
    memset(strengths, 0, sizeof strengths);
    EXPECT(bare_sum(&fmm, 1, &single, 1, out) == ZT_OK && out[0] == 0);
}

int main(void) {
    trees();
    small_bodies();
    requests();
    refusals();
    printf("FMM3D has the scale %g, and integers of %d bits\n", fmm.scale, (int)fmm.integer_bits);
    return 0;
}

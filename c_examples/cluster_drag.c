/* The drag on rigid copies of one particle that move together along z at unit speed, in a fluid of unit viscosity.
 * It comes from the single-layer equation S[f] = (0, 0, 1). Two spheres are checked by Stimson and Jeffery's series,
 * and a cluster of ellipsoids by the reciprocal theorem. */
#include "torus.h"

enum { NU = 24, NV = 13, MAX_STEPS = 80 };
static const double TOLERANCE = 1e-5;

static zt_surface *ellipsoids(const double axes[3], int64_t count, const double *rotations, const double *shifts) {
    /* x, y and z are harmonics of degree 1: cilm[coordinate][cosine or sine][degree][order]. */
    double cilm[3][2][2][2] = {{{{0}}}};
    zt_surface *one, *all;
    cilm[0][0][1][1] = axes[0] / sqrt(3), cilm[1][1][1][1] = axes[1] / sqrt(3), cilm[2][0][1][0] = axes[2] / sqrt(3);
    check(zt_surface_create_harmonics(NU, NV, ZT_LATITUDES_GAUSS, ZT_HARMONICS_PYSHTOOLS, 1, 3, &cilm[0][0][0][0], &one));
    check(zt_surface_copies(one, count, rotations, shifts, &all));
    zt_surface_destroy(one);
    return all;
}

/* The integral of a.b over the surface. */
static double inner(int64_t n, const double *areas, const double *a, const double *b) {
    double sum = 0;
    for (int64_t i = 0; i < n; i++) sum += areas[i / 3] * a[i] * b[i];
    return sum;
}

/* Solves S[force] = velocity by generalised conjugate residuals, and leaves the residual in velocity. S[n] = 0 on each
 * particle, which leaves its pressure free, but a pressure exerts no net force. */
static void solve(const zt_operator *op, int64_t n, const double *areas, double *velocity, double *force) {
    double *steps = doubles(MAX_STEPS * n), *images = doubles(MAX_STEPS * n);
    const double goal = TOLERANCE * TOLERANCE * inner(n, areas, velocity, velocity);
    for (int k = 0; inner(n, areas, velocity, velocity) > goal; k++) {
        if (k == MAX_STEPS) fputs("no convergence\n", stderr), exit(1);
        double *step = steps + k * n, *image = images + k * n;
        for (int64_t i = 0; i < n; i++) step[i] = velocity[i];
        check(zt_operator_apply(op, 1, step, image));
        for (int j = 0; j < k; j++) {
            const double *old = images + j * n, share = inner(n, areas, old, image) / inner(n, areas, old, old);
            for (int64_t i = 0; i < n; i++) image[i] -= share * old[i], step[i] -= share * steps[j * n + i];
        }
        const double length = inner(n, areas, image, velocity) / inner(n, areas, image, image);
        for (int64_t i = 0; i < n; i++) force[i] += length * step[i], velocity[i] -= length * image[i];
    }
    free(steps), free(images);
}

/* The drag, and in `reciprocal` the integral of f.u, where u is the flow of a unit force along z at a point inside a
 * particle. That is the velocity S[f] at the point, and so 1. */
static double drag(zt_surface *particles, const double inside[3], double *reciprocal) {
    int64_t nodes;
    zt_options *options;
    zt_operator *op;
    check(zt_surface_size(particles, &nodes));
    double *points = doubles(3 * nodes), *areas = doubles(nodes), *velocity = doubles(3 * nodes), *force = doubles(3 * nodes);
    check(zt_surface_nodes(particles, points, NULL, areas));
    check(zt_options_create(&options));
    check(zt_options_set_tolerance(options, TOLERANCE));
    check(zt_options_set_flux(options, 1)); /* a traction is smooth when times the area */
    check(zt_operator_create(particles, ZT_KERNEL_STOKES_SLP, NULL, options, &op));
    for (int64_t i = 0; i < nodes; i++) velocity[3 * i + 2] = 1;
    solve(op, 3 * nodes, areas, velocity, force);

    double total = 0;
    *reciprocal = 0;
    for (int64_t i = 0; i < nodes; i++) {
        const double *x = points + 3 * i, *f = force + 3 * i, r = distance(x, inside);
        const double along = (x[0] - inside[0]) * f[0] + (x[1] - inside[1]) * f[1] + (x[2] - inside[2]) * f[2];
        total += areas[i] * f[2];
        *reciprocal += areas[i] * (f[2] + along * (x[2] - inside[2]) / (r * r)) / (8 * PI * r);
    }
    zt_operator_destroy(op), zt_options_destroy(options), zt_surface_destroy(particles);
    free(points), free(areas), free(velocity), free(force);
    return total;
}

/* The drag on two unit spheres, whose centres are 2 cosh(a) apart on their line of motion. */
static double stimson_jeffery(double a) {
    double sum = 0;
    for (int n = 1; n < 60; n++) {
        const double k = 2 * n + 1, above = 4 * pow(sinh(k * a / 2), 2) - pow(k * sinh(a), 2);
        sum += n * (n + 1) / ((k - 2) * (k + 2)) * (1 - above / (2 * sinh(k * a) + k * sinh(2 * a)));
    }
    return 16 * PI * sinh(a) * sum;
}

int main(void) {
    /* Each rotation by its columns. */
    const double rotations[3 * 9] = {1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 0, 0, 0, 1, 1, 0, 0, 0.6, 0, 0.8, 0, 1, 0, -0.8, 0, 0.6};
    const double ball[3] = {1, 1, 1}, in_line[2 * 3] = {0, 0, 0, 0, 0, 3};
    const double axes[3] = {1, 0.85, 0.7}, triangle[3 * 3] = {0, 0, 0, 2.8, 0, 0.5, 1, 2.5, -0.5};
    double reciprocal;
    const double pair = drag(ellipsoids(ball, 2, rotations, in_line), in_line, &reciprocal), series = stimson_jeffery(acosh(1.5));
    printf("two spheres:      drag %.6f, by the series %.6f\n", pair, series);
    const double cluster = drag(ellipsoids(axes, 3, rotations, triangle), triangle + 6, &reciprocal);
    printf("three ellipsoids: drag %.6f, speed inside the last %.6f\n", cluster, reciprocal);
    return !(fabs(pair / series - 1) < TOLERANCE && fabs(reciprocal - 1) < TOLERANCE);
}

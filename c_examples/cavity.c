/* A spherical cavity of radius 1 in a solid of unit shear modulus, under a unit tension along z. The displacement is
 * that of the uniform stress plus S[f]. The wall is free of traction if
 *     f/2 - T[f] = (0, 0, n_z).
 * The wall becomes a spheroid, whose strains are known in closed form. */
typedef double scalar;
#include "ball.h"

enum { DEGREE = 8, NODES = BALL_NODES(DEGREE) };
static const double POISSON = 0.3, TOLERANCE = 1e-7;

static zt_operator *traction;

static void multiply(const double *force, double *out) {
    check(zt_operator_apply(traction, 1, force, out));
    for (int i = 0; i < 3 * NODES; i++) out[i] = force[i] / 2 - out[i];
}

int main(void) {
    static double points[3 * NODES], normals[3 * NODES], load[3 * NODES], force[3 * NODES], disturbance[3 * NODES];
    zt_surface *ball = unit_ball(DEGREE);
    zt_options *options;
    zt_operator *single;
    check(zt_surface_nodes(ball, points, normals, NULL));
    check(zt_options_create(&options));
    check(zt_options_set_tolerance(options, TOLERANCE));
    check(zt_options_set_poisson(options, POISSON));
    check(zt_options_set_flux(options, 1)); /* a traction is smooth when times the area */
    check(zt_operator_create(ball, ZT_KERNEL_ELASTIC_TRACTION, NULL, options, &traction));
    check(zt_operator_create(ball, ZT_KERNEL_ELASTIC_SLP, NULL, options, &single));
    for (int i = 0; i < NODES; i++) load[3 * i + 2] = normals[3 * i + 2];
    const int steps = solve(multiply, 3 * NODES, TOLERANCE, load, force);
    check(zt_operator_apply(single, 1, force, disturbance));

    /* The strains along x, y and z: far away, and of the cavity. */
    const double young = 2 * (1 + POISSON), scale = 3 * (1 - POISSON) / (2 * young * (7 - 5 * POISSON));
    const double uniform[3] = {-POISSON / young, -POISSON / young, 1 / young};
    const double exact[3] = {-scale * (1 + 5 * POISSON), -scale * (1 + 5 * POISSON), scale * (9 + 5 * POISSON)};
    double error = 0;
    for (int i = 0; i < 3 * NODES; i++) {
        const double displacement = uniform[i % 3] * points[i] + disturbance[i];
        error = fmax(error, fabs(displacement - exact[i % 3] * points[i]));
    }
    printf("%d steps; the poles move out by %.6f, and the wall is within %.1e of the closed form\n", steps, exact[2], error);
    zt_operator_destroy(traction), zt_operator_destroy(single), zt_options_destroy(options), zt_surface_destroy(ball);
    return !(error < TOLERANCE);
}

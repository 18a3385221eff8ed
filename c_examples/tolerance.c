/* Estimates the error of the plain rule on a coarse grid, and then asks for a tolerance. */
#include "torus.h"

int main(void) {
    const int64_t nu = 30, nv = 14, n = nu * nv;
    double *xyz = torus(nu, nv), *density = doubles(n), *errors = doubles(n), *out = doubles(n);
    for (int64_t i = 0; i < n; i++) density[i] = 1;

    /* [begin] */
    zt_surface *surface;
    check(zt_surface_create(nu, nv, xyz, &surface));

    /* How far can the plain rule be trusted here? */
    int32_t best_order;
    check(zt_estimate(surface, ZT_KERNEL_DLP, NULL, NULL, density, errors, &best_order, NULL, NULL));

    /* Nine digits at every node, on the same grid. */
    zt_options *options;
    zt_operator *op;
    check(zt_options_create(&options));
    check(zt_options_set_tolerance(options, 1e-9));
    check(zt_operator_create(surface, ZT_KERNEL_DLP, NULL, options, &op));
    check(zt_operator_apply(op, 1, density, out));

    /* And just off the surface. */
    const double target[3] = {1.6 + 1e-11, 0, 0};
    double value;
    check(zt_potential(surface, ZT_KERNEL_DLP, NULL, options, density, ZT_SIDE_OUTSIDE, 1, target, NULL, &value));

    zt_operator_destroy(op);
    zt_options_destroy(options);
    zt_surface_destroy(surface);
    /* [end] */

    double plain = 0, refined = fabs(value);
    for (int64_t i = 0; i < n; i++) plain = fmax(plain, errors[i]), refined = fmax(refined, fabs(out[i] + 0.5));
    printf("order 5: %.0e; order to prefer: %d; with the tolerance: %.0e\n", plain, (int)best_order, refined);
    free(xyz), free(density), free(errors), free(out);
    return !(plain > 1e-4 && refined < 1e-9);
}

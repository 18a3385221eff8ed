/* Assertions that no build type turns off. */
#ifndef EXPECT_H
#define EXPECT_H

/* These tests take coarse grids and rough densities on purpose. One that cares for a warning asks for it. */
#define HIDE_WARNINGS
#include "../../c_examples/torus.h"
#include <string.h>

#define EXPECT(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s (%s)\n", __FILE__, __LINE__, #condition, zt_last_error()), exit(1)))

/* The call fails with this status, and its message has these words. */
#define REFUSED(call, status, words) EXPECT((call) == ZT_ERROR_##status && strstr(zt_last_error(), words))

static inline double *wavy(int64_t count) {
    double *values = doubles(count);
    for (int64_t i = 0; i < count; i++) values[i] = sin(0.37 * (double)i);
    return values;
}

static inline zt_surface *test_surface(int64_t nu, int64_t nv) {
    double *xyz = torus(nu, nv);
    zt_surface *surface;
    check(zt_surface_create(nu, nv, xyz, &surface));
    free(xyz);
    return surface;
}

/* Applies a kernel once. A `rule` above 1 is an order, and any other a tolerance. */
static inline int32_t apply_once(const zt_surface *surface, int32_t kernel, const double *kappa, double rule, int32_t threads,
                                 const double *density, double *out) {
    zt_options *options = NULL;
    zt_operator *op = NULL;
    int32_t status = zt_options_create(&options);
    if (!status) status = rule > 1 ? zt_options_set_order(options, (int32_t)rule) : zt_options_set_tolerance(options, rule);
    if (!status) status = zt_options_set_threads(options, threads);
    if (!status) status = zt_options_set_poisson(options, 0.3);
    if (!status) status = zt_operator_create(surface, kernel, kappa, options, &op);
    zt_options_destroy(options);
    if (!status) status = zt_operator_apply(op, 1, density, out);
    zt_operator_destroy(op);
    return status;
}

#endif

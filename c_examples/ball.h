/* What the examples on the unit sphere share: its Gauss grid, and an iterative solver. Define the type `scalar`, as
 * double or double complex, before this file. */
#ifndef BALL_H
#define BALL_H

#include "torus.h"
#include <complex.h>

/* A grid for the spherical harmonics up to a degree has this many nodes. */
#define BALL_NODES(degree) (2 * ((degree) + 1) * ((degree) + 1))

static inline zt_surface *unit_ball(int degree) {
    const double radius[2] = {1, 0}; /* its harmonics of degree 0 */
    zt_surface *ball;
    check(zt_surface_create_harmonics(2 * (degree + 1), degree + 1, ZT_LATITUDES_GAUSS, ZT_HARMONICS_PYSHTOOLS, 0, 1, radius, &ball));
    return ball;
}

static inline scalar inner(int n, const scalar *a, const scalar *b) {
    scalar sum = 0;
    for (int i = 0; i < n; i++) sum += conj(a[i]) * b[i];
    return sum;
}

/* Solves A x = b by generalised conjugate residuals, which have the iterates of GMRES. It returns the number of steps,
 * and leaves the residual in b. */
static inline int solve(void (*multiply)(const scalar *x, scalar *ax), int n, double residual, scalar *b, scalar *x) {
    enum { MAX_STEPS = 80 };
    const double goal = residual * residual * creal(inner(n, b, b));
    scalar *steps = calloc(2 * MAX_STEPS * (size_t)n, sizeof(scalar));
    if (!steps) exit(1);
    scalar *images = steps + MAX_STEPS * n;
    for (int i = 0; i < n; i++) x[i] = 0;
    int k = 0;
    for (; !(creal(inner(n, b, b)) <= goal); k++) {
        if (k == MAX_STEPS) fputs("no convergence\n", stderr), exit(1);
        scalar *step = steps + k * n, *image = images + k * n;
        for (int i = 0; i < n; i++) step[i] = b[i];
        multiply(step, image);
        for (int j = 0; j < k; j++) {
            const scalar *old = images + j * n, share = inner(n, old, image) / inner(n, old, old);
            for (int i = 0; i < n; i++) image[i] -= share * old[i], step[i] -= share * steps[j * n + i];
        }
        const scalar length = inner(n, image, b) / inner(n, image, image);
        for (int i = 0; i < n; i++) x[i] += length * step[i], b[i] -= length * image[i];
    }
    free(steps);
    return k;
}

#endif

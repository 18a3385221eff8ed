/* What the examples share: the test torus, and a way to show a warning and to stop at a failure. */
#ifndef TORUS_H
#define TORUS_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <zetatrap.h>

#define PI 3.14159265358979323846

/* Three points inside the torus, and one outside. */
static const double INSIDE[3][3] = {{0.3, -0.9, 0}, {0.5, 1, 0}, {-1, -0.1, 0}};
static const double OUTSIDE[3] = {1.92, -0.88, 0.56};

static inline void check(int32_t status) {
#ifndef HIDE_WARNINGS
    if (status == ZT_OK && *zt_last_warning()) fprintf(stderr, "zetatrap warns: %s\n", zt_last_warning());
#endif
    if (status == ZT_OK) return;
    fprintf(stderr, "zetatrap: %s\n", zt_last_error());
    exit(1);
}

static inline double *doubles(int64_t count) {
    double *values = (double *)calloc((size_t)count + 1, sizeof(double));
    if (!values) exit(1);
    return values;
}

/* xyz[nv][nu][3], which the caller frees. */
static inline double *torus(int64_t nu, int64_t nv) {
    double *xyz = doubles(3 * nu * nv);
    for (int64_t i = 0; i < nu * nv; i++) {
        double u = 2 * PI * (double)(i % nu) / (double)nu, v = 2 * PI * (double)(i / nu) / (double)nv;
        double f = (1 + 0.2 * cos(v + 5 * u)) / 2;
        xyz[3 * i] = (1 + f * cos(v)) * cos(u);
        xyz[3 * i + 1] = (1 + f * cos(v)) * sin(u);
        xyz[3 * i + 2] = f * sin(v);
    }
    return xyz;
}

static inline double distance(const double *a, const double *b) {
    return sqrt(pow(a[0] - b[0], 2) + pow(a[1] - b[1], 2) + pow(a[2] - b[2], 2));
}

/* The potential of unit charges at the points inside. */
static inline double charges(const double *x) {
    return 1 / distance(x, INSIDE[0]) + 1 / distance(x, INSIDE[1]) + 1 / distance(x, INSIDE[2]);
}

#endif

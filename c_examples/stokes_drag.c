/* The drag on a torus of radii 2 and 1 that moves along its axis at unit speed, in a fluid of unit viscosity.
 * It comes from the single-layer equation S[f] = (0, 0, 1), and is checked by a method that has no singular
 * integral: rings of point forces inside the body, fitted to the same velocity. */
#include "torus.h"

enum { PERIODS = 96, NV = 40, UNKNOWNS = 3 * NV, RINGS = 48 };

/* Solves a[n][n] x = b in place by Gaussian elimination; a[i][j] stands at i + n j. */
static void eliminate(int n, double *a, double *b) {
    for (int p = 0; p < n; p++) {
        int best = p;
        for (int i = p; i < n; i++) best = fabs(a[i + n * p]) > fabs(a[best + n * p]) ? i : best;
        for (int j = 0; j <= n; j++) {
            double *column = j < n ? a + n * j : b, kept = column[p];
            column[p] = column[best], column[best] = kept;
        }
        for (int i = 0; i < n; i++) {
            const double factor = i == p ? 0 : a[i + n * p] / a[p + n * p];
            for (int j = p; j < n; j++) a[i + n * j] -= factor * a[p + n * j];
            b[i] -= factor * b[p];
        }
    }
    for (int i = 0; i < n; i++) b[i] /= a[i + n * i];
}

/* The flow is axisymmetric, so one ring of nodes is a field period, and the matrix is small. */
static double by_single_layer(void) {
    static double matrix[UNKNOWNS * UNKNOWNS], force[UNKNOWNS], normals[UNKNOWNS], areas[NV];
    const double xm[2] = {0, 1}, xn[2] = {0, 0}, rmnc[2] = {2, 1}, zmns[2] = {0, 1};
    int64_t all[UNKNOWNS];
    zt_surface *surface;
    zt_options *options;
    zt_operator *op;
    check(zt_surface_create_fourier(NV, 1, 2, xm, xn, rmnc, zmns, NULL, NULL, PERIODS, ZT_DOMAIN_PERIOD, &surface));
    check(zt_surface_nodes(surface, NULL, normals, areas));
    check(zt_options_create(&options));
    check(zt_options_set_order(options, 11));
    check(zt_operator_create(surface, ZT_KERNEL_STOKES_SLP, NULL, options, &op));
    for (int i = 0; i < UNKNOWNS; i++) all[i] = i, force[i] = i % 3 == 2;
    check(zt_operator_entries(op, 0, UNKNOWNS, all, UNKNOWNS, all, matrix));
    zt_operator_destroy(op), zt_options_destroy(options), zt_surface_destroy(surface);

    /* S[n] = 0, so a rank-one term fixes the pressure. */
    for (int k = 0; k < UNKNOWNS * UNKNOWNS; k++) matrix[k] += normals[k % UNKNOWNS] * normals[k / UNKNOWNS] / NV;
    eliminate(UNKNOWNS, matrix, force);
    double drag = 0;
    for (int i = 0; i < NV; i++) drag += PERIODS * areas[i] * force[3 * i + 2];
    return drag;
}

static double by_rings_of_forces(void) {
    enum { SIZE = 2 * RINGS, AROUND = 400 };
    static double matrix[SIZE * SIZE], force[SIZE];
    for (int k = 0; k < RINGS * RINGS * AROUND; k++) {
        const int i = k % RINGS, j = k / RINGS % RINGS;
        const double s = 2 * PI * i / RINGS, t = 2 * PI * j / RINGS, phi = 2 * PI * (k / RINGS / RINGS) / AROUND;
        const double radius = 2 + 0.6 * cos(t), origin[3] = {0, 0, 0};
        const double d[3] = {2 + cos(s) - radius * cos(phi), -radius * sin(phi), sin(s) - 0.6 * sin(t)}, r = distance(d, origin);
        const double directions[2][3] = {{cos(phi), sin(phi), 0}, {0, 0, 1}};
        for (int b = 0; b < 2; b++) {
            const double *f = directions[b], along = (d[0] * f[0] + d[1] * f[1] + d[2] * f[2]) / (r * r);
            for (int a = 0; a < 2; a++)
                matrix[2 * i + a + SIZE * (2 * j + b)] += (f[2 * a] + along * d[2 * a]) / (8 * PI * r * AROUND);
        }
    }
    for (int i = 0; i < SIZE; i++) force[i] = i % 2;
    /* Here too the pressure is free: the rank-one term is that of the normals. */
    for (int k = 0; k < SIZE * SIZE; k++) {
        const double s = 2 * PI * (k % SIZE / 2) / RINGS, t = 2 * PI * (k / SIZE / 2) / RINGS;
        matrix[k] += (k % 2 ? sin(s) : cos(s)) * (k / SIZE % 2 ? sin(t) : cos(t)) / RINGS;
    }
    eliminate(SIZE, matrix, force);
    double drag = 0;
    for (int j = 0; j < RINGS; j++) drag += force[2 * j + 1];
    return drag;
}

int main(void) {
    const double layer = by_single_layer(), rings = by_rings_of_forces();
    printf("drag by the single layer: %.9f\ndrag by rings of forces:  %.9f\n", layer, rings);
    return !(fabs(layer / rings - 1) < 1e-8);
}

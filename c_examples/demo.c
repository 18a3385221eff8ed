/* Solves Laplace's equation outside the test torus, for the field of three charges inside it, and prints how the
 * error falls with the grid and the order. An argument sets the largest grid. */
#define _POSIX_C_SOURCE 200809L
#include "torus.h"
#include <time.h>

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The largest relative error of the field on a ring of points around the torus. */
static double field_error(const zt_solution *solution) {
    double ring[16][3], values[16], error = 0;
    for (int k = 0; k < 16; k++) {
        ring[k][0] = 2 * cos(2 * PI * k / 16), ring[k][1] = 2 * sin(2 * PI * k / 16), ring[k][2] = 0.5;
    }
    check(zt_solution_evaluate(solution, 16, &ring[0][0], values));
    for (int k = 0; k < 16; k++) error = fmax(error, fabs(values[k] / charges(ring[k]) - 1));
    return error;
}

int main(int argc, char **argv) {
    const int64_t largest = argc > 1 ? atoi(argv[1]) : 128;
    double best = 1;
    zt_options *options;
    check(zt_options_create(&options));
    printf("zetatrap %s (%s): the exterior Dirichlet problem on the test torus\n\n", zt_version(), zt_simd_level());
    printf("     grid  order  iterations  seconds    error\n");
    /* On much coarser grids the series of the plain rule diverges, and the library warns of it. */
    for (int64_t n = largest < 64 ? largest : 64; n <= largest; n *= 2) {
        double *xyz = torus(n, n), *data = doubles(n * n);
        for (int64_t i = 0; i < n * n; i++) data[i] = charges(xyz + 3 * i);
        zt_surface *surface;
        check(zt_surface_create(n, n, xyz, &surface));
        for (int32_t order = 3; order <= 11; order += 2) {
            zt_solution *solution;
            int32_t iterations;
            const double start = seconds();
            check(zt_options_set_order(options, order));
            check(zt_solve(surface, ZT_EXTERIOR_DIRICHLET, NULL, options, data, &solution));
            const double time = seconds() - start;
            check(zt_solution_report(solution, &iterations, NULL, NULL));
            const double error = field_error(solution);
            best = fmin(best, error);
            printf("%3d x %3d %6d %11d %8.2f %8.1e\n", (int)n, (int)n, (int)order, (int)iterations, time, error);
            zt_solution_destroy(solution);
        }
        printf("\n");
        zt_surface_destroy(surface);
        free(xyz);
        free(data);
    }
    zt_options_destroy(options);
    return best < 0.1 ? 0 : 1;
}

/* Every instruction set of this machine agrees with the scalar code. */
#define _POSIX_C_SOURCE 200809L
#include "expect.h"

/* Every kernel is real, and these are complex too. */
static const int32_t WITH_WAVES[] = {ZT_KERNEL_SLP,          ZT_KERNEL_DLP,         ZT_KERNEL_SLPN,     ZT_KERNEL_DLPN,
                                     ZT_KERNEL_SLP_GRADIENT, ZT_KERNEL_BIOT_SAVART, ZT_KERNEL_CURL_CURL};
enum { KERNELS = ZT_KERNEL_ELASTIC_TRACTION, RULES = 7, OPERATORS = (KERNELS + sizeof WITH_WAVES / sizeof *WITH_WAVES) * RULES };
enum { NU = 23, NV = 14, N = NU * NV, FORMS = 13, CASES = OPERATORS + 5 };

/* The results of one case, and the error allowed. */
static double run(int number, double *out) {
    const double rules[RULES] = {3, 5, 7, 9, 11, 1e-3, 1e-7}, kappa[2] = {1.42, 1.11};
    double *density = wavy(6 * N), forms[3 * FORMS], allowed = 1e-13;
    zt_surface *surface = test_surface(NU, NV);
    for (int k = 0; k < FORMS; k++) forms[3 * k] = 1 + k, forms[3 * k + 1] = 0.3 * k, forms[3 * k + 2] = 0.5 + k * k;
    if (number < OPERATORS) {
        const int row = number / RULES, waves = row >= KERNELS;
        const int32_t kernel = waves ? WITH_WAVES[row - KERNELS] : row + 1;
        const double rule = rules[number % RULES];
        /* The tight tolerance is slow, so only three take it. */
        const int takes_all = waves ? kernel == ZT_KERNEL_DLPN : kernel == ZT_KERNEL_DLP || kernel == ZT_KERNEL_VIRTUAL_CASING;
        if (rule > 1e-4 || takes_all) check(apply_once(surface, kernel, waves ? kappa : NULL, rule, 0, density, out));
        /* Round-off grows with the order on so coarse a grid, and the refinement's reach with the vectors' width. */
        allowed = rule > 1 ? pow(10, 0.55 * rule - 14.5) : rule / 2;
    } else if (number == CASES - 1) {
        const double targets[6] = {1.6, 0, 0, 1.5, 0.1, 0.2};
        check(zt_potential(surface, ZT_KERNEL_DLP, kappa, NULL, density, ZT_SIDE_INSIDE, 2, targets, NULL, out));
        allowed = 1e-10;
    } else if (number == CASES - 2) {
        check(zt_epstein_complex(0.5, 20, FORMS, forms, out));
    } else {
        check(zt_epstein_derivatives(number == CASES - 3 ? 0.4 : -3, number == CASES - 4 ? 2 : 0, FORMS, forms, out));
    }
    zt_surface_destroy(surface);
    free(density);
    return allowed;
}

int main(void) {
    const char *levels[] = {"avx2", "avx512", "neon"};
    static double scalar[6 * N], vector[6 * N];
    for (int number = 0; number < CASES; number++) {
        setenv("ZT_SIMD", "scalar", 1);
        EXPECT(strcmp(zt_simd_level(), "scalar") == 0);
        memset(scalar, 0, sizeof scalar);
        double allowed = run(number, scalar), largest = 1;
        for (int i = 0; i < 6 * N; i++) largest = fmax(largest, fabs(scalar[i]));
        for (int level = 0; level < 3; level++) {
            setenv("ZT_SIMD", levels[level], 1);
            if (strcmp(zt_simd_level(), levels[level]) != 0) continue;
            if (number == 0) printf("checking %s\n", levels[level]);
            memset(vector, 0, sizeof vector);
            run(number, vector);
            for (int i = 0; i < 6 * N; i++) {
                const double apart = fabs(vector[i] - scalar[i]) / largest;
                if (!(apart <= allowed)) return printf("case %d differs by %.1e on %s\n", number, apart, levels[level]), 1;
            }
        }
    }
    setenv("ZT_SIMD", "sse9", 1);
    REFUSED(zt_epstein(1, 1, (double[]){1, 0, 1}, scalar), INVALID_ARGUMENT, "ZT_SIMD");
    unsetenv("ZT_SIMD");
    setenv("ZT_NUM_THREADS", "many", 1);
    REFUSED(zt_epstein(1, 1, (double[]){1, 0, 1}, scalar), INVALID_ARGUMENT, "ZT_NUM_THREADS");
    return 0;
}

/* A boundary-integral code built on FMM3D, which checks Green's identity S[du/dn] - D[u] = u/2 for Laplace and
 * Helmholtz. The lines marked ADDED take it from first order to a tolerance. */
#include "torus.h"
#include <complex.h>

typedef int64_t fmm_int; /* int32_t before FMM3D 2.0 */
void lfmm3d_s_c_p_(double *eps, fmm_int *n, double *sources, double *charges, double *pot, fmm_int *ier);
void lfmm3d_s_d_p_(double *eps, fmm_int *n, double *sources, double *dipoles, double *pot, fmm_int *ier);
void hfmm3d_s_cd_p_(double *eps, double complex *k, fmm_int *n, double *sources, double complex *charges,
                    double complex *dipoles, double complex *pot, fmm_int *ier);

enum { NU = 112, NV = 96, N = NU * NV, ORDER = 9, STENCIL = 37 };
static const double TOLERANCE = 1e-5;
static double *xyz, normals[3 * N], areas[N], eps = 1e-9, scale;
static fmm_int n = N, ier;

/* [begin] */
/* ADDED. Versions of FMM3D sum 1/r or 1/(4 pi r). Two charges a unit apart tell which. */
static double fmm_scale(void) {
    double sources[6] = {0, 0, 0, 1, 0, 0}, ones[2] = {1, 1}, pot[2];
    fmm_int two = 2;
    lfmm3d_s_c_p_(&eps, &two, sources, ones, pot, &ier);
    return 1 / (4 * PI * pot[0]);
}

/* ADDED: once for each surface. check also prints zt_last_warning, which tells of a missed tolerance. */
static double *make_weights(int32_t kernel, const double *kappa) {
    const int64_t length = (kappa ? 2 : 1) * STENCIL * N;
    double *weights = doubles(length);
    check(zt_weights_refined(kernel, NU, NV, xyz, ORDER, kappa, TOLERANCE, weights, length));
    return weights;
}

static void laplace_double_layer(const double *weights, const double *density, double *out) {
    static double dipoles[3 * N];
    for (int i = 0; i < 3 * N; i++) dipoles[i] = scale * normals[i] * areas[i / 3] * density[i / 3];
    lfmm3d_s_d_p_(&eps, &n, xyz, dipoles, out, &ier);
    /* ADDED: after each FMM call. */
    check(zt_apply_corrected(ZT_KERNEL_DLP, NU, NV, NULL, ORDER, NULL, weights, STENCIL * N, density, out, out));
}
/* [end] */

static void laplace_single_layer(const double *weights, const double *density, double *out) {
    static double strengths[N];
    for (int i = 0; i < N; i++) strengths[i] = scale * areas[i] * density[i];
    lfmm3d_s_c_p_(&eps, &n, xyz, strengths, out, &ier);
    /* ADDED */ check(zt_apply_corrected(ZT_KERNEL_SLP, NU, NV, NULL, ORDER, NULL, weights, STENCIL * N, density, out, out));
}

/* S[single] + D[dbl] in one FMM call. Each correction adds to the same result. */
static void helmholtz_layers(double complex k, double *const weights[2], const double complex *single, const double complex *dbl,
                             double complex *out) {
    static double complex strengths[N], dipoles[3 * N];
    for (int i = 0; i < N; i++) strengths[i] = scale * areas[i] * single[i];
    for (int i = 0; i < 3 * N; i++) dipoles[i] = scale * normals[i] * areas[i / 3] * dbl[i / 3];
    hfmm3d_s_cd_p_(&eps, &k, &n, xyz, strengths, dipoles, out, &ier);
    /* ADDED */ for (int kernel = ZT_KERNEL_SLP; kernel <= ZT_KERNEL_DLP; kernel++) {
    /* ADDED */     const double *kappa = (double *)&k, *density = (const double *)(kernel == ZT_KERNEL_SLP ? single : dbl);
    /* ADDED */     check(zt_apply_corrected(kernel, NU, NV, NULL, ORDER, kappa, weights[kernel - 1], 2 * STENCIL * N, density,
    /* ADDED */                              (double *)out, (double *)out));
    /* ADDED */ }
}

/* Compares `layers` with u/2, and with the library's direct sums. */
static int verify(const char *name, double complex k, const double complex *flux, const double complex *minus_u,
                  const double complex *layers) {
    static double complex direct[2][N];
    static double weights[2 * STENCIL * N];
    double green = 0, apart = 0;
    for (int kernel = ZT_KERNEL_SLP; kernel <= ZT_KERNEL_DLP; kernel++) {
        check(zt_weights_refined(kernel, NU, NV, xyz, ORDER, (double *)&k, TOLERANCE, weights, 2 * STENCIL * N));
        check(zt_apply_corrected(kernel, NU, NV, xyz, ORDER, (double *)&k, weights, 2 * STENCIL * N,
                                 (const double *)(kernel == ZT_KERNEL_SLP ? flux : minus_u), NULL, (double *)direct[kernel - 1]));
    }
    int good = ier == 0;
    for (int i = 0; i < N; i++) {
        const double residual = cabs(layers[i] + minus_u[i] / 2), gap = cabs(layers[i] - direct[0][i] - direct[1][i]);
        green = fmax(green, residual), apart = fmax(apart, gap);
        good = good && residual < TOLERANCE && gap < eps;
    }
    printf("%s: Green's identity holds to %.1e, and the direct sum agrees to %.1e\n", name, green, apart);
    return good;
}

int main(void) {
    static double complex minus_u[N], flux[N], layers[N];
    static double real[2][N], results[2][N];
    int good = 1;
    xyz = torus(NU, NV);
    check(zt_quadrature(NU, NV, xyz, normals, areas));
    scale = fmm_scale();
    for (int waves = 0; waves <= 1; waves++) {
        const double complex k = waves ? 1.42 + 1.11 * I : 0;
        const double pole[3] = {2.5, -1.5, 1};
        for (int i = 0; i < N; i++) {
            double r = distance(xyz + 3 * i, pole), slope = 0;
            for (int c = 0; c < 3; c++) slope += normals[3 * i + c] * (xyz[3 * i + c] - pole[c]) / r;
            minus_u[i] = -cexp(I * k * r) / r;
            flux[i] = minus_u[i] * (1 / r - I * k) * slope;
            real[0][i] = creal(flux[i]), real[1][i] = creal(minus_u[i]);
        }
        /* ADDED */ const double *kappa = waves ? (const double *)&k : NULL;
        /* ADDED */ double *weights[2] = {make_weights(ZT_KERNEL_SLP, kappa), make_weights(ZT_KERNEL_DLP, kappa)};
        if (waves) {
            helmholtz_layers(k, weights, flux, minus_u, layers);
        } else {
            laplace_single_layer(weights[0], real[0], results[0]);
            laplace_double_layer(weights[1], real[1], results[1]);
            for (int i = 0; i < N; i++) layers[i] = results[0][i] + results[1][i];
        }
        free(weights[0]), free(weights[1]);
        good &= verify(waves ? "Helmholtz" : "Laplace", k, flux, minus_u, layers);
    }
    free(xyz);
    return !good;
}

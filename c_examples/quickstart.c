/* The two calls, on a ring. */
/* [begin] */
#include <math.h>
#include <stdio.h>
#include <zetatrap.h>

enum { NU = 64, NV = 32, N = NU * NV, ORDER = 9, STENCIL = 37 };
static double xyz[3 * N], weights[STENCIL * N], density[N], out[N];

int main(void) {
    for (int i = 0; i < N; i++) {
        double u = 8 * atan(1) * (i % NU) / NU, v = 8 * atan(1) * (i / NU) / NV;
        xyz[3 * i] = (2 + cos(v)) * cos(u), xyz[3 * i + 1] = (2 + cos(v)) * sin(u), xyz[3 * i + 2] = sin(v);
        density[i] = 1;
    }
    if (zt_weights_refined(ZT_KERNEL_DLP, NU, NV, xyz, ORDER, NULL, 1e-7, weights, STENCIL * N))
        return puts(zt_last_error()), 1;
    if (*zt_last_warning()) puts(zt_last_warning()); /* the likely error, if it is above 1e-7 */
    /* With an FMM, pass its sum in place of the last NULL. */
    if (zt_apply_corrected(ZT_KERNEL_DLP, NU, NV, xyz, ORDER, NULL, weights, STENCIL * N, density, NULL, out))
        return puts(zt_last_error()), 1;
    printf("D[1] = %.7f\n", out[0]); /* -0.5000000 */
    return fabs(out[0] + 0.5) > 1e-7;
}
/* [end] */

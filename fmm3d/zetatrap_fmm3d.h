/* A zt_sum_callback on FMM3D. MIT OR Apache-2.0. Compile zetatrap_fmm3d.c with your program, and link your FMM3D.
 *
 *     zt_fmm3d fmm = {.precision = 1e-9};
 *     zt_operator_apply_with(op, zt_fmm3d_sum, &fmm, 1, density, out);
 */
#ifndef ZETATRAP_FMM3D_H
#define ZETATRAP_FMM3D_H

#include <zetatrap.h>

/* The context of zt_fmm3d_sum. Set the precision, and the rest to 0. The first sum fills that in, and so must not share
 * the context with another thread. There is nothing to free. */
typedef struct zt_fmm3d {
    /* FMM3D's eps, from 1e-14 to 1e-2. It may change between sums. */
    double precision;
    /* What takes this FMM3D's kernel to 1/(4 pi r). */
    double scale;
    /* The width of this FMM3D's integers: 32 or 64. */
    int32_t integer_bits;
} zt_fmm3d;

#ifdef __cplusplus
extern "C" {
#endif

/* A zt_sum_callback for every kernel but the elastic ones, alone or combined. Its context points to a zt_fmm3d.
 * It returns 0, or
 * - ZT_ERROR_NULL_POINTER without a context,
 * - ZT_ERROR_INVALID_ARGUMENT for a precision out of range,
 * - ZT_ERROR_UNSUPPORTED for a kernel that it does not know, or an FMM3D whose scaling it does not know,
 * - ZT_ERROR_LIMIT for more points than FMM3D's integers can count,
 * - ZT_ERROR_OUT_OF_MEMORY if it or FMM3D found no memory. */
int32_t zt_fmm3d_sum(void *context, int32_t terms, const int32_t *kernels, const double *coefficients, const double *kappa,
                     int64_t count, const double *points, const double *normals, const double *strengths,
                     int64_t target_count, const int64_t *targets, double *out);

#ifdef __cplusplus
}
#endif

#endif

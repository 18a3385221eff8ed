/* The raw calls for Fortran 77, which has no module, no NULL and no arguments by value. MIT OR Apache-2.0.
 *
 * Each is a subroutine with the header's arguments and then the status. A function would not do: one that the caller
 * forgets to declare is REAL, and its status is then read from the wrong register.
 *
 * No argument is ever a placeholder, since the address of a 0 cannot be told from that of an array:
 * - kappa is a COMPLEX*16, and zero stands for NULL;
 * - where C leaves out an array, there is a subroutine without it: zt_apply_direct and zt_stencil_size.
 *
 * The library is built twice. ZT_F77_INTEGER_8 is for callers whose default INTEGER has 8 bytes.
 */
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <zetatrap.h>

#ifdef ZT_F77_INTEGER_8
typedef int64_t integer;
#else
typedef int32_t integer;
#endif

#ifdef _MSC_VER
#define THREAD_LOCAL __declspec(thread)
#else
#define THREAD_LOCAL _Thread_local
#endif

/* The message of this thread's last failure if this file refused the call, and NULL if the library did. */
static THREAD_LOCAL const char *own_error;

static integer refuse(zt_status status, const char *message) {
    own_error = message;
    return (integer)status;
}

static integer pass_on(int32_t status) {
    if (status != ZT_OK) own_error = NULL;
    return status;
}

/* A number beyond 32 bits becomes one that the library refuses, where a cast might make it valid. */
static int32_t narrow(int64_t number) {
    return number > INT32_MAX ? INT32_MAX : number < INT32_MIN ? INT32_MIN : (int32_t)number;
}

static const double *wavenumber(const double *kappa) {
    return kappa && (kappa[0] != 0 || kappa[1] != 0) ? kappa : NULL;
}

/* The library takes spare room for the weights. Here the length is the one witness of whether the caller's arrays are
 * real or complex, so it must be exact. All other faults are left to the library. */
static int too_long(int32_t kernel, int64_t nu, int64_t nv, int32_t order, const double *kappa, int64_t weights_len,
                    integer *status) {
    int32_t size, inputs, outputs;
    if (nu <= 0 || nv <= 0 || zt_stencil(kernel, order, &size, NULL) || zt_kernel_size(kernel, &inputs, &outputs))
        return 0;
    double needed = (double)nu * (double)nv * size * inputs * outputs * (wavenumber(kappa) ? 2 : 1);
    if ((double)weights_len <= needed) return 0;
    *status = refuse(ZT_ERROR_BUFFER_SIZE, "weights_len is too long; pass inputs x outputs x stencil size x nu x nv, "
                                           "and twice that only if kappa is not zero");
    return 1;
}

/* Cuts or pads with blanks, as a Fortran assignment does. */
static void give_text(const char *from, char *text, size_t room) {
    size_t length = strlen(from) < room ? strlen(from) : room;
    memcpy(text, from, length);
    memset(text + length, ' ', room - length);
}

/* Compilers pass the length of a string in a register, as 32 or 64 bits. The low 32 are right for both. */
void zt_last_error_(char *text, unsigned room) {
    give_text(own_error ? own_error : zt_last_error_from(1), text, room);
}

void zt_last_warning_(char *text, unsigned room) {
    give_text(zt_last_warning(), text, room);
}

void zt_set_threads_(const integer *count, integer *status) {
    *status = pass_on(zt_set_threads(narrow(*count)));
}

void zt_kernel_size_(const integer *kernel, integer *inputs, integer *outputs, integer *status) {
    int32_t found_inputs, found_outputs;
    *status = pass_on(zt_kernel_size(narrow(*kernel), &found_inputs, &found_outputs));
    if (*status != ZT_OK) return;
    *inputs = found_inputs;
    *outputs = found_outputs;
}

void zt_epstein_(const double *s, const integer *count, const double *forms, double *values, integer *status) {
    *status = pass_on(zt_epstein(*s, *count, forms, values));
}

void zt_epstein_complex_(const double *s_re, const double *s_im, const integer *count, const double *forms,
                         double *values, integer *status) {
    *status = pass_on(zt_epstein_complex(*s_re, *s_im, *count, forms, values));
}

void zt_epstein_derivatives_(const double *s, const integer *degree, const integer *count, const double *forms,
                             double *values, integer *status) {
    *status = pass_on(zt_epstein_derivatives(*s, narrow(*degree), *count, forms, values));
}

void zt_quadrature_(const integer *nu, const integer *nv, const double *xyz, double *normals, double *areas,
                    integer *status) {
    *status = pass_on(zt_quadrature(*nu, *nv, xyz, normals, areas));
}

void zt_stencil_size_(const integer *kernel, const integer *order, integer *size, integer *status) {
    int32_t found;
    *status = pass_on(zt_stencil(narrow(*kernel), narrow(*order), &found, NULL));
    if (*status == ZT_OK) *size = found;
}

void zt_stencil_(const integer *kernel, const integer *order, integer *size, integer *offsets, integer *status) {
    int32_t found;
    *status = pass_on(zt_stencil(narrow(*kernel), narrow(*order), &found, (int32_t *)offsets));
    if (*status != ZT_OK) return;
    *size = found;
    /* Widens the offsets in place. From the last down, none is overwritten before it is read. */
    for (int32_t k = 2 * found - 1; k >= 0; k--) {
        int32_t offset;
        memcpy(&offset, (const char *)offsets + k * sizeof offset, sizeof offset);
        offsets[k] = offset;
    }
}

void zt_weights_(const integer *kernel, const integer *nu, const integer *nv, const double *xyz, const integer *order,
                 const double *kappa, double *weights, const integer *weights_len, integer *status) {
    if (too_long(narrow(*kernel), *nu, *nv, narrow(*order), kappa, *weights_len, status)) return;
    *status =
        pass_on(zt_weights(narrow(*kernel), *nu, *nv, xyz, narrow(*order), wavenumber(kappa), weights, *weights_len));
}

void zt_weights_refined_(const integer *kernel, const integer *nu, const integer *nv, const double *xyz,
                         const integer *order, const double *kappa, const double *tolerance, double *weights,
                         const integer *weights_len, integer *status) {
    if (too_long(narrow(*kernel), *nu, *nv, narrow(*order), kappa, *weights_len, status)) return;
    *status = pass_on(zt_weights_refined(narrow(*kernel), *nu, *nv, xyz, narrow(*order), wavenumber(kappa), *tolerance,
                                         weights, *weights_len));
}

void zt_weights_slp_(const integer *nu, const integer *nv, const double *xyz, const integer *order,
                     const double *kappa, double *weights, const integer *weights_len, integer *status) {
    const integer kernel = ZT_KERNEL_SLP;
    zt_weights_(&kernel, nu, nv, xyz, order, kappa, weights, weights_len, status);
}

void zt_weights_dlp_(const integer *nu, const integer *nv, const double *xyz, const integer *order,
                     const double *kappa, double *weights, const integer *weights_len, integer *status) {
    const integer kernel = ZT_KERNEL_DLP;
    zt_weights_(&kernel, nu, nv, xyz, order, kappa, weights, weights_len, status);
}

void zt_weights_slpn_(const integer *nu, const integer *nv, const double *xyz, const integer *order,
                      const double *kappa, double *weights, const integer *weights_len, integer *status) {
    const integer kernel = ZT_KERNEL_SLPN;
    zt_weights_(&kernel, nu, nv, xyz, order, kappa, weights, weights_len, status);
}

/* Works in place only: any other `punctured` might be a placeholder. `xyz` is not read. */
void zt_apply_corrected_(const integer *kernel, const integer *nu, const integer *nv, const double *xyz,
                         const integer *order, const double *kappa, const double *weights, const integer *weights_len,
                         const double *density, const double *punctured, double *out, integer *status) {
    (void)xyz;
    if (punctured != out) {
        *status = refuse(ZT_ERROR_INVALID_ARGUMENT, "punctured is not the same array as out; put your sum into out and "
                                                    "pass it as both, or call zt_apply_direct if you have none");
        return;
    }
    if (too_long(narrow(*kernel), *nu, *nv, narrow(*order), kappa, *weights_len, status)) return;
    *status = pass_on(zt_apply_corrected(narrow(*kernel), *nu, *nv, NULL, narrow(*order), wavenumber(kappa), weights,
                                         *weights_len, density, out, out));
}

void zt_apply_direct_(const integer *kernel, const integer *nu, const integer *nv, const double *xyz,
                      const integer *order, const double *kappa, const double *weights, const integer *weights_len,
                      const double *density, double *out, integer *status) {
    if (too_long(narrow(*kernel), *nu, *nv, narrow(*order), kappa, *weights_len, status)) return;
    *status = pass_on(zt_apply_corrected(narrow(*kernel), *nu, *nv, xyz, narrow(*order), wavenumber(kappa), weights,
                                         *weights_len, density, NULL, out));
}

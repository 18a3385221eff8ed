/* A zt_sum_callback on FMM3D. C99; MIT OR Apache-2.0.
 *
 * Each kernel is made of a few scalar fields, the *channels*, and their derivatives. A channel is
 *     phi(x) = sum over sources y of charge G + dipole . grad_y G,   G = exp(i kappa r)/(4 pi r),
 * which FMM3D's Laplace and Helmholtz routines sum for any number of channels at once. A *family* of kernels shares
 * its channels, and so one call. Its `emit` turns a source into charges and dipoles, and its `collect` turns the
 * channels at a target into the result.
 *
 * The Stokes kernels are four Laplace channels too. FMM3D's own Stokes routine would not serve as well: its arguments
 * and signs differ between versions, it finds second derivatives at every source whatever is asked, and it stops the
 * program if it lacks memory for them. */
#include "zetatrap_fmm3d.h"

#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* FMM3D's integers have 32 bits before version 2.0, and 64 since. It takes each by address, none here is negative, and
 * there are no arrays of them. So 64 bits serve both wherever the low half comes first. On a big-endian machine, define
 * ZT_FMM3D_INT32 for a 32-bit FMM3D. */
#ifdef ZT_FMM3D_INT32
typedef int32_t fmm_int;
#else
typedef int64_t fmm_int;
#endif

/* Arrays are [point][component][channel], with complex values in the Helmholtz routines. The direct ones add to theirs. */
void lfmm3d_(fmm_int *channels, double *eps, fmm_int *source_count, double *sources, fmm_int *has_charges, double *charges,
             fmm_int *has_dipoles, double *dipoles, fmm_int *periodic, fmm_int *wanted_at_sources, double *, double *, double *,
             fmm_int *target_count, double *targets, fmm_int *wanted, double *values, double *gradients, double *hessians,
             fmm_int *failure);
void hfmm3d_(fmm_int *channels, double *eps, double *kappa, fmm_int *source_count, double *sources, fmm_int *has_charges,
             double *charges, fmm_int *has_dipoles, double *dipoles, fmm_int *periodic, fmm_int *wanted_at_sources, double *,
             double *, double *, fmm_int *target_count, double *targets, fmm_int *wanted, double *values, double *gradients,
             double *hessians, fmm_int *failure);
#define DIRECT_ARGUMENTS \
    double *sources, double *charges, double *dipoles, fmm_int *source_count, double *targets, fmm_int *target_count, double *values
void l3ddirectcdp_(fmm_int *channels, DIRECT_ARGUMENTS, double *nearest);
void l3ddirectcdg_(fmm_int *channels, DIRECT_ARGUMENTS, double *gradients, double *nearest);
void l3ddirectcdh_(fmm_int *channels, DIRECT_ARGUMENTS, double *gradients, double *hessians, double *nearest);
void h3ddirectcdp_(fmm_int *channels, double *kappa, DIRECT_ARGUMENTS, double *nearest);
void h3ddirectcdg_(fmm_int *channels, double *kappa, DIRECT_ARGUMENTS, double *gradients, double *nearest);

typedef double complex number;

#define PI 3.14159265358979323846

enum { LAST_KERNEL = ZT_KERNEL_CURL_CURL, MOST_CHANNELS = 4 };

/* FMM3D's tree costs each source as much as 1,000 to 30,000 pairs do with its vectorised kernels, and a sixth of that
 * without. With no more targets than this, or no more sources, the direct sum is as fast or faster. */
enum { FEW = 400 };

/* FMM3D drops pairs that are closer than 4e-16 of the box round all points, and its expansions grow with the box's
 * wavelengths. So a target is *remote*, and summed directly, if it would stretch the box by more than MOST_STRETCH, or
 * both by more than FREE_STRETCH and to more than MOST_WAVELENGTHS. */
static const double MOST_STRETCH = 1e6, FREE_STRETCH = 2, MOST_WAVELENGTHS = 16;

/* Where the Helmholtz tree holds, in terms of kappa times the side of its box. Its Hankel functions overflow at a
 * damping of 470, its expansions lose digits as waves grow, and it crashes if |kappa| times a leaf is below 1e-15. */
static const double MOST_DAMPING = 400, MOST_GROWTH = 4, LEAST_PHASE = 1e-9;

/* ---- The kernels ---- */

/* A source or a target, relative to the middle of the sources. */
typedef struct {
    double at[3];
    const double *normal;
} site;

typedef struct {
    number charge, dipole[3];
} emission;

/* A channel at a target. Second derivatives are in FMM3D's order: xx, yy, zz, xy, xz, yz. */
typedef struct {
    number value, gradient[3], hessian[6];
} field;

/* `share` has the coefficient of each kernel, by its number. */
typedef struct {
    /* Its kernels, up to the first 0. */
    int32_t kernels[3];
    int inputs, outputs, channels;
    /* The highest derivative that `collect` reads. */
    int derivatives;
    void (*emit)(const number *share, const site *y, const number *strength, emission *channel);
    void (*collect)(const site *x, const field *channel, number *out);
} family;

static number dot(const double *a, const number *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

static void emit_layers(number charge, number dipole, const site *y, emission *channel) {
    channel->charge = charge;
    for (int k = 0; k < 3; k++) channel->dipole[k] = dipole * y->normal[k];
}

static void emit_for_value(const number *share, const site *y, const number *strength, emission *channel) {
    emit_layers(share[ZT_KERNEL_SLP] * *strength, share[ZT_KERNEL_DLP] * *strength, y, channel);
}

static void collect_value(const site *x, const field *channel, number *out) {
    (void)x;
    *out = channel->value;
}

static void emit_for_slope(const number *share, const site *y, const number *strength, emission *channel) {
    emit_layers(share[ZT_KERNEL_SLPN] * *strength, share[ZT_KERNEL_DLPN] * *strength, y, channel);
}

static void collect_slope(const site *x, const field *channel, number *out) { *out = dot(x->normal, channel->gradient); }

static void emit_for_gradient(const number *share, const site *y, const number *strength, emission *channel) {
    emit_layers(share[ZT_KERNEL_SLP_GRADIENT] * *strength, 0, y, channel);
}

static void collect_gradient(const site *x, const field *channel, number *out) {
    (void)x;
    for (int k = 0; k < 3; k++) out[k] = channel->gradient[k];
}

/* A flow is u = phi - x_l grad phi_l + grad psi, with the pressure -2 div phi. The vector phi is channels 0 to 2. Its
 * charges are f/2 for a Stokeslet, and its dipoles (f n^T + n f^T)/2 for a stresslet. Those of psi, channel 3, are y_l
 * times those of phi_l. */
static void emit_stokes(number single, number dbl, const site *y, const number *f, emission *channel) {
    for (int l = 0; l < 3; l++) {
        channel[l].charge = single * f[l] / 2;
        channel[3].charge += y->at[l] * channel[l].charge;
        for (int k = 0; k < 3; k++) {
            channel[l].dipole[k] = dbl * (f[l] * y->normal[k] + f[k] * y->normal[l]) / 2;
            channel[3].dipole[k] += y->at[l] * channel[l].dipole[k];
        }
    }
}

static void emit_for_flow(const number *share, const site *y, const number *f, emission *channel) {
    emit_stokes(share[ZT_KERNEL_STOKES_SLP], share[ZT_KERNEL_STOKES_DLP], y, f, channel);
}

static void collect_flow(const site *x, const field *channel, number *out) {
    for (int k = 0; k < 3; k++) {
        out[k] = channel[k].value + channel[3].gradient[k];
        for (int l = 0; l < 3; l++) out[k] -= x->at[l] * channel[l].gradient[k];
    }
}

static void emit_for_traction(const number *share, const site *y, const number *f, emission *channel) {
    emit_stokes(share[ZT_KERNEL_STOKES_TRACTION], 0, y, f, channel);
}

/* The stress is 2 (div phi + grad grad psi - x_l grad grad phi_l). */
static void collect_traction(const site *x, const field *channel, number *out) {
    static const int PLACE[3][3] = {{0, 3, 4}, {3, 1, 5}, {4, 5, 2}};
    const number divergence = channel[0].gradient[0] + channel[1].gradient[1] + channel[2].gradient[2];
    for (int i = 0; i < 3; i++) {
        number row[3];
        for (int k = 0; k < 3; k++) {
            row[k] = channel[3].hessian[PLACE[i][k]];
            for (int l = 0; l < 3; l++) row[k] -= x->at[l] * channel[l].hessian[PLACE[i][k]];
        }
        out[i] = 2 * (divergence * x->normal[i] + dot(x->normal, row));
    }
}

/* The result is curl A, for A in channels 0 to 2. Biot-Savart has A = S j, and curl curl has A = curl S j, which is a
 * field of dipoles. So neither needs second derivatives, which the Helmholtz routines lack. */
static void emit_for_curl(const number *share, const site *y, const number *j, emission *channel) {
    (void)y;
    for (int a = 0; a < 3; a++) {
        const int b = (a + 1) % 3, c = (a + 2) % 3;
        channel[a].charge = share[ZT_KERNEL_BIOT_SAVART] * j[a];
        channel[a].dipole[b] = -share[ZT_KERNEL_CURL_CURL] * j[c];
        channel[a].dipole[c] = share[ZT_KERNEL_CURL_CURL] * j[b];
    }
}

static void collect_curl(const site *x, const field *channel, number *out) {
    (void)x;
    for (int a = 0; a < 3; a++) {
        const int b = (a + 1) % 3, c = (a + 2) % 3;
        out[a] = channel[c].gradient[b] - channel[b].gradient[c];
    }
}

/* Virtual casing adds -S[n x B] to A, and the gradient of channel 3, S[n . B], to the result. Its B/2 is no sum. */
static void emit_for_casing(const number *share, const site *y, const number *magnetic, emission *channel) {
    const number casing = share[ZT_KERNEL_VIRTUAL_CASING];
    emit_for_curl(share, y, magnetic, channel);
    for (int a = 0; a < 3; a++) {
        const int b = (a + 1) % 3, c = (a + 2) % 3;
        channel[a].charge -= casing * (y->normal[b] * magnetic[c] - y->normal[c] * magnetic[b]);
    }
    channel[3].charge = casing * dot(y->normal, magnetic);
}

static void collect_casing(const site *x, const field *channel, number *out) {
    collect_curl(x, channel, out);
    for (int k = 0; k < 3; k++) out[k] += channel[3].gradient[k];
}

/* Kernels of different families take a call each. */
static const family FAMILIES[] = {
    {{ZT_KERNEL_SLP, ZT_KERNEL_DLP}, 1, 1, 1, 0, emit_for_value, collect_value},
    {{ZT_KERNEL_SLPN, ZT_KERNEL_DLPN}, 1, 1, 1, 1, emit_for_slope, collect_slope},
    {{ZT_KERNEL_SLP_GRADIENT}, 1, 3, 1, 1, emit_for_gradient, collect_gradient},
    {{ZT_KERNEL_STOKES_SLP, ZT_KERNEL_STOKES_DLP}, 3, 3, 4, 1, emit_for_flow, collect_flow},
    {{ZT_KERNEL_STOKES_TRACTION}, 3, 3, 4, 2, emit_for_traction, collect_traction},
    {{ZT_KERNEL_BIOT_SAVART, ZT_KERNEL_CURL_CURL}, 3, 3, 3, 1, emit_for_curl, collect_curl},
    {{ZT_KERNEL_VIRTUAL_CASING}, 3, 3, 4, 1, emit_for_casing, collect_casing},
};
enum { FAMILY_COUNT = sizeof FAMILIES / sizeof *FAMILIES };

static const family *family_of(int32_t kernel) {
    for (const family *f = FAMILIES; f < FAMILIES + FAMILY_COUNT; f++)
        for (const int32_t *member = f->kernels; *member; member++)
            if (*member == kernel) return f;
    return NULL;
}

static int has_waves(int32_t kernel) {
    return kernel <= ZT_KERNEL_SLP_GRADIENT || kernel == ZT_KERNEL_BIOT_SAVART || kernel == ZT_KERNEL_CURL_CURL;
}

/* ---- One call of FMM3D ---- */

typedef struct {
    /* `parts` is 1 for real arrays and 2 for complex ones. With `waves` it is 2. */
    int channels, parts, derivatives, waves;
    double kappa[2], precision;
    /* The direct routines leave out pairs that are closer than this. */
    double nearest;
    fmm_int source_count, has_charges, has_dipoles, target_count;
    double *sources, *charges, *dipoles, *targets, *values, *gradients, *hessians;
} job;

/* The Laplace routines take the two parts of a complex channel as two channels. */
static fmm_int fmm_channels(const job *work) { return work->waves ? work->channels : work->channels * work->parts; }

/* `failure` is FMM3D's status. Its Laplace routine writes that only if it fails. */
static void sum_by_tree(job *work, fmm_int *failure) {
    fmm_int channels = fmm_channels(work), wanted = work->derivatives + 1, periodic = 0, none = 0;
    double unused[3][2 * 6 * MOST_CHANNELS];
    if (work->waves)
        hfmm3d_(&channels, &work->precision, work->kappa, &work->source_count, work->sources, &work->has_charges, work->charges,
                &work->has_dipoles, work->dipoles, &periodic, &none, unused[0], unused[1], unused[2], &work->target_count,
                work->targets, &wanted, work->values, work->gradients, work->hessians, failure);
    else
        lfmm3d_(&channels, &work->precision, &work->source_count, work->sources, &work->has_charges, work->charges,
                &work->has_dipoles, work->dipoles, &periodic, &none, unused[0], unused[1], unused[2], &work->target_count,
                work->targets, &wanted, work->values, work->gradients, work->hessians, failure);
}

static void sum_directly(job *work) {
    fmm_int channels = fmm_channels(work);
#define PAIRS work->sources, work->charges, work->dipoles, &work->source_count, work->targets, &work->target_count, work->values
    if (work->waves && work->derivatives == 0) h3ddirectcdp_(&channels, work->kappa, PAIRS, &work->nearest);
    else if (work->waves) h3ddirectcdg_(&channels, work->kappa, PAIRS, work->gradients, &work->nearest);
    else if (work->derivatives == 0) l3ddirectcdp_(&channels, PAIRS, &work->nearest);
    else if (work->derivatives == 1) l3ddirectcdg_(&channels, PAIRS, work->gradients, &work->nearest);
    else l3ddirectcdh_(&channels, PAIRS, work->gradients, work->hessians, &work->nearest);
#undef PAIRS
}

/* A unit charge at a unit distance gives 1 or 1/(4 pi), by version. All four ways to sum it must agree. */
static int32_t learn(zt_fmm3d *fmm) {
    double scale = 0;
    int32_t integer_bits = 32;
    for (int way = 0; way < 4; way++) {
        const int waves = way % 2, direct = way / 2;
        double source[3] = {0}, target[3] = {1}, charge[2] = {1}, zeros[6] = {0}, value[2] = {0}, unused[2][12];
        job work = {.channels = 1, .parts = 2, .waves = waves, .kappa = {1, 0}, .precision = 1e-2, .nearest = DBL_EPSILON,
                    .source_count = 1, .has_charges = 1, .target_count = 1, .sources = source, .charges = charge,
                    .dipoles = zeros, .targets = target, .values = value, .gradients = unused[0], .hessians = unused[1]};
        /* The Helmholtz routine clears its status, and a 32-bit one leaves this mark in the high half. */
        const fmm_int mark = (fmm_int)(sizeof mark == 8 && waves && !direct ? INT64_C(1) << 32 : 0);
        fmm_int failure = mark;
        if (direct) sum_directly(&work);
        else sum_by_tree(&work, &failure);
        if (failure && failure != mark) return ZT_ERROR_OUT_OF_MEMORY;
        if (mark && !failure) integer_bits = 64;
        const double size = hypot(value[0], value[1]);
        if (way == 0) scale = size > 0.5 ? 1 / (4 * PI) : 1;
        if (!(fabs(4 * PI * scale * size - 1) < 1e-6)) return ZT_ERROR_UNSUPPORTED;
    }
    fmm->scale = scale;
    fmm->integer_bits = integer_bits;
    return ZT_OK;
}

/* ---- From a request to such calls ---- */

typedef struct {
    const zt_fmm3d *fmm;
    number share[LAST_KERNEL + 1], kappa;
    int parts, inputs;
    int64_t count, target_count;
    const double *points, *normals, *strengths;
    const int64_t *targets;
    double *out;
    /* The sources that have a strength: their number, and the middle and half the longest side of their box. */
    int64_t active;
    double middle[3], radius;
} request;

static number read_number(const double *array, int64_t index, int parts) {
    return parts == 1 ? array[index] : array[2 * index] + I * array[2 * index + 1];
}

static void add_number(double *array, int64_t index, int parts, number value) {
    array[parts * index] += creal(value);
    if (parts == 2) array[2 * index + 1] += cimag(value);
}

static int is_active(const request *r, int64_t source) {
    const int doubles = r->inputs * r->parts;
    for (int k = 0; k < doubles; k++)
        if (r->strengths[doubles * source + k] != 0) return 1;
    return 0;
}

static void measure_sources(request *r) {
    double low[3] = {0}, high[3] = {0};
    for (int64_t j = 0; j < r->count; j++) {
        if (!is_active(r, j)) continue;
        for (int k = 0; k < 3; k++) {
            const double coordinate = r->points[3 * j + k];
            if (!r->active || coordinate < low[k]) low[k] = coordinate;
            if (!r->active || coordinate > high[k]) high[k] = coordinate;
        }
        r->active++;
    }
    for (int k = 0; k < 3; k++) {
        r->middle[k] = (low[k] + high[k]) / 2;
        r->radius = fmax(r->radius, (high[k] - low[k]) / 2);
    }
}

/* Equal points stay equal, so FMM3D leaves out every source at a target's own point. */
static site site_of(const request *r, int64_t index) {
    site found = {.normal = r->normals + 3 * index};
    for (int k = 0; k < 3; k++) found.at[k] = r->points[3 * index + k] - r->middle[k];
    return found;
}

static double reach(const site *x) { return fmax(fabs(x->at[0]), fmax(fabs(x->at[1]), fabs(x->at[2]))); }

static int is_remote(const request *r, const site *x) {
    const double away = reach(x);
    if (away <= FREE_STRETCH * r->radius) return 0;
    return away > MOST_STRETCH * r->radius || away * cabs(r->kappa) > PI * MOST_WAVELENGTHS;
}

/* FMM3D needs Re kappa >= 0. The sum for any other is the conjugate of that for -conj(kappa) and conjugated sources. */
static number mirrored(const request *r, number value) { return creal(r->kappa) < 0 ? conj(value) : value; }

/* The nodes of a pole come in a row, and become one source: no level of a tree could part them. */
static void place_sources(const request *r, const family *f, job *work) {
    int64_t last = -1;
    for (int64_t j = 0; j < r->count; j++) {
        if (!is_active(r, j)) continue;
        const site y = site_of(r, j);
        const double *before = last < 0 ? NULL : work->sources + 3 * last;
        if (!before || before[0] != y.at[0] || before[1] != y.at[1] || before[2] != y.at[2])
            memcpy(work->sources + 3 * ++last, y.at, sizeof y.at);
        number strength[3];
        emission channel[MOST_CHANNELS] = {{0}};
        for (int k = 0; k < f->inputs; k++) strength[k] = r->fmm->scale * read_number(r->strengths, f->inputs * j + k, r->parts);
        f->emit(r->share, &y, strength, channel);
        for (int c = 0; c < f->channels; c++) {
            work->has_charges |= channel[c].charge != 0;
            add_number(work->charges, f->channels * last + c, r->parts, mirrored(r, channel[c].charge));
            for (int k = 0; k < 3; k++) {
                work->has_dipoles |= channel[c].dipole[k] != 0;
                add_number(work->dipoles, f->channels * (3 * last + k) + c, r->parts, mirrored(r, channel[c].dipole[k]));
            }
        }
    }
    work->source_count = (fmm_int)(last + 1);
}

/* Component k, of `components`, of channel c at the job's target t. */
static number result(const request *r, const job *work, const double *array, int components, int64_t t, int k, int c) {
    return mirrored(r, read_number(array, work->channels * (components * t + k) + c, r->parts));
}

/* Adds the results of the job's target t to those of the request's target `place`. */
static void collect_target(const request *r, const family *f, const job *work, int64_t t, int64_t place) {
    const site x = site_of(r, r->targets[place]);
    field channel[MOST_CHANNELS];
    number out[3];
    for (int c = 0; c < f->channels; c++) {
        channel[c].value = result(r, work, work->values, 1, t, 0, c);
        for (int k = 0; k < 3 && f->derivatives >= 1; k++) channel[c].gradient[k] = result(r, work, work->gradients, 3, t, k, c);
        for (int k = 0; k < 6 && f->derivatives >= 2; k++) channel[c].hessian[k] = result(r, work, work->hessians, 6, t, k, c);
    }
    f->collect(&x, channel, out);
    for (int k = 0; k < f->outputs; k++) add_number(r->out, f->outputs * place + k, r->parts, out[k]);
}

/* Zeros, for at least one point. */
static double *allocate(int64_t points, int doubles) {
    if ((uint64_t)points >= SIZE_MAX) return NULL;
    return calloc((size_t)points + 1, (size_t)doubles * sizeof(double));
}

/* The side of the job's box is from 2 radius to 2 extent. */
static int suits_tree(const request *r, const job *work, double extent) {
    if (work->target_count <= FEW || work->source_count <= FEW) return 0;
    const double damping = 2 * extent * cimag(r->kappa);
    return !work->waves || (damping <= MOST_DAMPING && -damping <= MOST_GROWTH && 2 * r->radius * cabs(r->kappa) >= LEAST_PHASE);
}

/* Adds a family's sum at the remote targets, or at the others. The job holds the sources. */
static int32_t add_at_targets(const request *r, const family *f, job work, int remote) {
    const int doubles = f->channels * r->parts;
    int64_t count = 0;
    double extent = r->radius;
    for (int64_t place = 0; place < r->target_count; place++) {
        const site x = site_of(r, r->targets[place]);
        if (is_remote(r, &x) != remote) continue;
        memcpy(work.targets + 3 * count++, x.at, sizeof x.at);
        extent = fmax(extent, reach(&x));
    }
    if (count == 0) return ZT_OK;
    work.target_count = (fmm_int)count;
    /* No pair is 4 extents apart. If exp(i kappa r) is 1 to the precision, the kernel is Laplace's. */
    work.waves = 4 * extent * cabs(r->kappa) > work.precision;
    work.values = allocate(count, doubles);
    work.gradients = allocate(f->derivatives >= 1 ? count : 0, 3 * doubles);
    work.hessians = allocate(f->derivatives >= 2 ? count : 0, 6 * doubles);
    fmm_int failure = !work.values || !work.gradients || !work.hessians;
    if (!failure) {
        if (!remote && suits_tree(r, &work, extent)) sum_by_tree(&work, &failure);
        else sum_directly(&work);
    }
    for (int64_t place = 0, t = 0; place < r->target_count && !failure; place++) {
        const site x = site_of(r, r->targets[place]);
        if (is_remote(r, &x) == remote) collect_target(r, f, &work, t++, place);
    }
    free(work.values), free(work.gradients), free(work.hessians);
    return failure ? ZT_ERROR_OUT_OF_MEMORY : ZT_OK;
}

static int32_t add_family(const request *r, const family *f) {
    const int doubles = f->channels * r->parts;
    /* FMM3D counts the doubles of each array, and its longest has three or six for each of a point's. */
    const int64_t most_points = INT32_MAX / ((f->derivatives >= 2 ? 6 : 3) * doubles);
    if (r->fmm->integer_bits == 32 && (r->active > most_points || r->target_count > most_points)) return ZT_ERROR_LIMIT;
    job work = {.channels = f->channels, .parts = r->parts, .derivatives = f->derivatives, .precision = r->fmm->precision,
                .kappa = {fabs(creal(r->kappa)), cimag(r->kappa)},
                .nearest = fmax(4 * DBL_EPSILON * r->radius, sqrt(DBL_MIN)),
                .sources = allocate(r->active, 3), .charges = allocate(r->active, doubles),
                .dipoles = allocate(r->active, 3 * doubles), .targets = allocate(r->target_count, 3)};
    int32_t status = work.sources && work.charges && work.dipoles && work.targets ? ZT_OK : ZT_ERROR_OUT_OF_MEMORY;
    if (!status) place_sources(r, f, &work);
    for (int remote = 0; remote <= 1 && !status && (work.has_charges || work.has_dipoles); remote++)
        status = add_at_targets(r, f, work, remote);
    free(work.sources), free(work.charges), free(work.dipoles), free(work.targets);
    return status;
}

static int is_due(const request *r, const family *f) {
    /* Virtual casing takes the curls along. */
    if (f->emit == emit_for_curl && r->share[ZT_KERNEL_VIRTUAL_CASING] != 0) return 0;
    for (const int32_t *member = f->kernels; *member; member++)
        if (r->share[*member] != 0) return 1;
    return 0;
}

int32_t zt_fmm3d_sum(void *context, int32_t terms, const int32_t *kernels, const double *coefficients, const double *kappa,
                     int64_t count, const double *points, const double *normals, const double *strengths,
                     int64_t target_count, const int64_t *targets, double *out) {
    zt_fmm3d *fmm = context;
    if (!fmm) return ZT_ERROR_NULL_POINTER;
    if (isnan(fmm->precision) || fmm->precision < 1e-14 || fmm->precision > 1e-2) return ZT_ERROR_INVALID_ARGUMENT;
    const family *first = terms > 0 ? family_of(kernels[0]) : NULL;
    if (!first) return ZT_ERROR_UNSUPPORTED;
    request r = {.fmm = fmm, .kappa = kappa ? read_number(kappa, 0, 2) : 0, .parts = kappa ? 2 : 1, .inputs = first->inputs,
                 .count = count, .target_count = target_count, .points = points, .normals = normals, .strengths = strengths,
                 .targets = targets, .out = out};
    for (int32_t t = 0; t < terms; t++) {
        const family *f = family_of(kernels[t]);
        if (!f || f->inputs != first->inputs || f->outputs != first->outputs) return ZT_ERROR_UNSUPPORTED;
        if (kappa && !has_waves(kernels[t])) return ZT_ERROR_UNSUPPORTED;
        r.share[kernels[t]] += read_number(coefficients, t, r.parts);
    }
    if (target_count <= 0) return ZT_OK;
    int32_t status = fmm->scale == 0 ? learn(fmm) : ZT_OK;
    if (status) return status;
    memset(out, 0, (size_t)target_count * (size_t)(first->outputs * r.parts) * sizeof *out);
    measure_sources(&r);
    for (const family *f = FAMILIES; f < FAMILIES + FAMILY_COUNT && !status; f++)
        if (is_due(&r, f)) status = add_family(&r, f);
    return status;
}

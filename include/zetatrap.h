/* zetatrap: corrected trapezoidal rules for singular surface integrals. MIT OR Apache-2.0.
 * Written by cbindgen from src/ffi; `scripts/generate.sh` renews it.
 *
 * - A grid is xyz[nv][nu][3]: node iu + nu iv. It does not repeat its seams, and is uniform in both parameters
 *   but for the latitudes of a sphere-like body.
 * - G = exp(i kappa r)/(4 pi r). Values on the surface are direct values, without a jump term: D[1] = -1/2.
 * - Normals of a closed surface point outward, whichever way the grid runs; on any other they follow r_u x r_v.
 * - kappa == NULL means Laplace, Stokes or elasticity, and real arrays. Otherwise it points to {re, im}, and weights,
 *   densities and results are complex, interleaved. Components of vectors vary fastest.
 * - Each comment ends with the lengths of the buffers, in elements of their type. An empty one may be NULL.
 * - A function returns ZT_OK or another zt_status, and zt_last_error then names the cause and the mend. A failed
 *   call leaves its outputs untouched. No output may overlap another buffer, unless its comment says so.
 * - The library never prints, exits or unwinds, keeps no pointer that it was given, and leaves no thread running.
 *   Results do not depend on the number of threads.
 * - Handles other than options are immutable, may be shared between threads, and may be destroyed in any order.
 */

#ifndef ZETATRAP_H
#define ZETATRAP_H

#include <stdint.h>

/**
 * What a function returns. A number is never reused.
 */
typedef enum zt_status {
  /**
   * Success.
   */
  ZT_OK = 0,
  /**
   * A NULL pointer where data is needed.
   */
  ZT_ERROR_NULL_POINTER = 1,
  /**
   * An argument outside its range.
   */
  ZT_ERROR_INVALID_ARGUMENT = 2,
  /**
   * NaN or infinity, in an input or in a result.
   */
  ZT_ERROR_NOT_FINITE = 3,
  /**
   * A buffer of the wrong length.
   */
  ZT_ERROR_BUFFER_SIZE = 4,
  /**
   * An output that overlaps another buffer.
   */
  ZT_ERROR_OVERLAP = 5,
  /**
   * Points that are not a smooth, regular surface on a uniform grid.
   */
  ZT_ERROR_GEOMETRY = 6,
  /**
   * A request that has no meaning for this surface, kernel or rule.
   */
  ZT_ERROR_UNSUPPORTED = 7,
  /**
   * A size or value beyond a stated limit.
   */
  ZT_ERROR_LIMIT = 8,
  /**
   * Memory could not be had.
   */
  ZT_ERROR_OUT_OF_MEMORY = 9,
  /**
   * The pole of the zeta function, or a form that is not positive definite.
   */
  ZT_ERROR_DOMAIN = 10,
  /**
   * The tolerance cannot be met; the message says what can.
   */
  ZT_ERROR_TOLERANCE = 11,
  /**
   * GMRES did not reach its residual.
   */
  ZT_ERROR_NO_CONVERGENCE = 12,
  /**
   * The problem has no solution for these data.
   */
  ZT_ERROR_INCOMPATIBLE_DATA = 13,
  /**
   * A target on the wrong side of the surface, or too close to an open one.
   */
  ZT_ERROR_TARGET = 14,
  /**
   * The caller's sum reported a failure.
   */
  ZT_ERROR_CALLBACK = 15,
  /**
   * zt_cancel or the progress callback stopped the call.
   */
  ZT_ERROR_CANCELLED = 16,
  /**
   * A fault in the library.
   */
  ZT_ERROR_INTERNAL = 17,
} zt_status;

/**
 * Kernels, with target x, source y, d = x - y and r = |d|. The first five, and both curls, have Helmholtz forms.
 */
typedef enum zt_kernel {
  /**
   * The single layer, G = exp(i kappa r)/(4 pi r).
   */
  ZT_KERNEL_SLP = 1,
  /**
   * The double layer, dG/dn_y.
   */
  ZT_KERNEL_DLP = 2,
  /**
   * dG/dn_x.
   */
  ZT_KERNEL_SLPN = 3,
  /**
   * d2G/(dn_x dn_y), as a finite part.
   */
  ZT_KERNEL_DLPN = 4,
  /**
   * grad_x G, as a principal value: 1 value in, 3 out.
   */
  ZT_KERNEL_SLP_GRADIENT = 5,
  /**
   * The Stokeslet (I/r + d d^T/r^3)/(8 pi): 3 values in, 3 out, as for all that follow.
   */
  ZT_KERNEL_STOKES_SLP = 6,
  /**
   * The stresslet 3 (d.n_y) d d^T/(4 pi r^5).
   */
  ZT_KERNEL_STOKES_DLP = 7,
  /**
   * The Stokeslet's traction, -3 (d.n_x) d d^T/(4 pi r^5).
   */
  ZT_KERNEL_STOKES_TRACTION = 8,
  /**
   * grad_x G x j, or curl S: the magnetic field of a surface current j, as a principal value. It may have a kappa.
   */
  ZT_KERNEL_BIOT_SAVART = 9,
  /**
   * B/2 + grad S[n.B] - curl S[n x B]: the part of a magnetic field B that is due to currents outside.
   */
  ZT_KERNEL_VIRTUAL_CASING = 10,
  /**
   * (grad_x grad_x + kappa^2) G j, or curl curl S: the electric-field operator, as a finite part.
   */
  ZT_KERNEL_CURL_CURL = 11,
  /**
   * Kelvin's ((3 - 4 nu) I/r + d d^T/r^3)/(16 pi (1 - nu)), for unit shear modulus and the options' Poisson's ratio.
   */
  ZT_KERNEL_ELASTIC_SLP = 12,
  /**
   * Its traction at y, as a principal value, with the stresslet's sign.
   */
  ZT_KERNEL_ELASTIC_DLP = 13,
  /**
   * Its traction at x, as a principal value.
   */
  ZT_KERNEL_ELASTIC_TRACTION = 14,
} zt_kernel;

/**
 * Boundary value problems.
 */
typedef enum zt_problem {
  ZT_EXTERIOR_DIRICHLET = 1,
  ZT_EXTERIOR_NEUMANN = 2,
  ZT_INTERIOR_DIRICHLET = 3,
  ZT_INTERIOR_NEUMANN = 4,
} zt_problem;

/**
 * The part of a torus that a grid covers. Its u counts theta = 2 pi iu/nu, and its v the toroidal angle phi.
 */
typedef enum zt_domain {
  /**
   * phi = 2 pi iv/nv.
   */
  ZT_DOMAIN_WHOLE = 1,
  /**
   * phi = 2 pi iv/(periods nv).
   */
  ZT_DOMAIN_PERIOD = 2,
  /**
   * phi = pi (iv + 1/2)/(periods nv), with stellarator symmetry.
   */
  ZT_DOMAIN_HALF_PERIOD = 3,
} zt_domain;

/**
 * The colatitudes theta of the rows of a sphere-like body, from either pole. A pole is a row of nu equal points.
 */
typedef enum zt_latitudes {
  /**
   * cos theta are the nodes of the Gauss-Legendre rule.
   */
  ZT_LATITUDES_GAUSS = 1,
  /**
   * theta = pi (iv + 1/2)/nv.
   */
  ZT_LATITUDES_MIDPOINT = 2,
  /**
   * theta = pi iv/(nv - 1).
   */
  ZT_LATITUDES_BOTH_POLES = 3,
  /**
   * theta = pi iv/nv.
   */
  ZT_LATITUDES_ONE_POLE = 4,
} zt_latitudes;

/**
 * How an array holds the spherical harmonics of a real field, up to a degree L.
 */
typedef enum zt_harmonics {
  /**
   * cilm[2][L + 1][L + 1], the default of pyshtools: cosines and sines by degree and order, with a mean square of 1
   * and no Condon-Shortley phase.
   */
  ZT_HARMONICS_PYSHTOOLS = 1,
  /**
   * (L + 1)(L + 2)/2 complex numbers, the default of SHTns: for each m from 0 on, those of l = m to L. They are
   * orthonormal, with the Condon-Shortley phase.
   */
  ZT_HARMONICS_SHTNS = 2,
} zt_harmonics;

/**
 * How a field behaves under stellarator symmetry, R (x, y, z) = (x, -y, -z).
 */
typedef enum zt_parity {
  /**
   * f(R x) = R f(x), or f(R x) = f(x) for a scalar.
   */
  ZT_PARITY_EVEN = 1,
  /**
   * The opposite sign, as for a stellarator's magnetic field.
   */
  ZT_PARITY_ODD = 2,
} zt_parity;

/**
 * The side from which a target that lies on the surface takes its limit.
 */
typedef enum zt_side {
  ZT_SIDE_OUTSIDE = 1,
  ZT_SIDE_INSIDE = 2,
} zt_side;

/**
 * How the sum over all sources is done.
 */
typedef enum zt_sum {
  /**
   * By the faster of the other two.
   */
  ZT_SUM_AUTOMATIC = 1,
  /**
   * Pair by pair, in a time that grows as the sources times the targets.
   */
  ZT_SUM_DIRECT = 2,
  /**
   * By a fast multipole method, within the tolerance, or without one within 1e-12 of the direct sum.
   */
  ZT_SUM_TREE = 3,
} zt_sum;

/**
 * A layer potential on a surface, set up once: a matrix from densities at the nodes to values at the targets.
 */
typedef struct zt_operator zt_operator;

/**
 * Choices for operators and the solver. NULL in its place means the defaults: the plain rule of order 5,
 * or with a sphere-like body a tolerance of 1e-8.
 */
typedef struct zt_options zt_options;

/**
 * The solution of a boundary value problem.
 */
typedef struct zt_solution zt_solution;

/**
 * A boundary value problem that is set up once, and solved for any number of data.
 */
typedef struct zt_solver zt_solver;

/**
 * A surface with its normals and areas.
 */
typedef struct zt_surface zt_surface;

/**
 * The caller's fast sum, called on the caller's thread. For each k < target_count, with i = targets[k], it sets
 * out[k] = sum over t < terms and j != i of coefficients[t] kernels[t](i, j) strengths[j], and returns 0.
 * The strengths include the areas, the sum includes the 1/(4 pi), and targets count from 0. Where sources share one
 * point, as at a pole, all of them count as i.
 *
 * kernels, coefficients: terms. kappa: 2, or NULL. points, normals: 3 count. strengths: inputs count.
 * targets: target_count. out: outputs target_count. With kappa, coefficients, strengths and out are complex.
 */
typedef int32_t (*zt_sum_callback)(void *context,
                                   int32_t terms,
                                   const int32_t *kernels,
                                   const double *coefficients,
                                   const double *kappa,
                                   int64_t count,
                                   const double *points,
                                   const double *normals,
                                   const double *strengths,
                                   int64_t target_count,
                                   const int64_t *targets,
                                   double *out);

/**
 * Hears the relative residual after each iteration of GMRES. It returns 0 to go on, and anything else to cancel.
 * During set-up and any other long step it hears the last figures again, two or three times a second; before the
 * first iteration those are 1 and 1.0.
 */
typedef int32_t (*zt_progress_callback)(void *context, int32_t iteration, double residual);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The version, as "major.minor.patch".
 */
const char *zt_version(void);

/**
 * The message of this thread's last failed call, or "". It stays valid until the thread's next call.
 */
const char *zt_last_error(void);

/**
 * zt_last_error with its indices counting from base: 1 for Fortran and MATLAB, and otherwise 0.
 */
const char *zt_last_error_from(int32_t base);

/**
 * What this thread's last successful call has to say about its result, or "". A warning means that the result is
 * doubtful, and names the mend. Every function that returns a status renews it, but for zt_progress.
 */
const char *zt_last_warning(void);

/**
 * Stops the calls that are running, on all threads, with ZT_ERROR_CANCELLED. Later calls are not affected.
 * It is safe in a signal handler.
 */
void zt_cancel(void);

/**
 * How much of the latest long step of any call is done, from 0 to 1. A call may have several such steps. It is for
 * another thread, a callback or a signal handler to ask.
 *
 * share: 1.
 */
int32_t zt_progress(double *share);

/**
 * The instruction set in use: "avx512", "avx2", "neon" or "scalar"; "" if ZT_SIMD names one that is not there.
 */
const char *zt_simd_level(void);

/**
 * Sets the thread count, at most 1024, of calls whose options set none. With 0 it comes from ZT_NUM_THREADS,
 * else OMP_NUM_THREADS, else the CPUs allowed.
 */
int32_t zt_set_threads(int32_t count);

/**
 * The number of values that a kernel's density has at a node, and that its result has at a target.
 *
 * inputs: 1, or NULL. outputs: 1, or NULL.
 */
int32_t zt_kernel_size(int32_t kernel, int32_t *inputs, int32_t *outputs);

/**
 * Z(s) = sum over (i, j) != (0, 0) of (E i^2 + 2 F i j + G j^2)^(-s/2), continued to every s != 2 with |s| <= 100.
 *
 * forms: 3 count, as (E, F, G). values: count.
 */
int32_t zt_epstein(double s, int64_t count, const double *forms, double *values);

/**
 * Z(s) at s = s_re + i s_im, with |s_re| <= 100 and |s_im| <= 500.
 *
 * forms: 3 count. values: 2 count.
 */
int32_t zt_epstein_complex(double s_re, double s_im, int64_t count, const double *forms, double *values);

/**
 * The derivatives of Z(s) of degree d = degree <= 10, for s >= -12: (d/dE)^(d-l) (d/dF / 2)^l Z for l <= d,
 * then (d/dF / 2)^(2d-l) (d/dG)^(l-d) Z for l <= 2d.
 *
 * forms: 3 count. values: (2 degree + 1) count.
 */
int32_t zt_epstein_derivatives(double s, int32_t degree, int64_t count, const double *forms, double *values);

/**
 * The unit normals, which point outward, and the weights of the trapezoidal rule.
 *
 * xyz: 3 nu nv. normals: 3 nu nv, or NULL. areas: nu nv, or NULL.
 */
int32_t zt_quadrature(int64_t nu, int64_t nv, const double *xyz, double *normals, double *areas);

/**
 * The stencil's size, and its offsets: all (du, dv) with |du| + |dv| <= K and |du|, |dv| < K, by rising dv and
 * then du. K is (order - 1)/2, or one more for the hypersingular, gradient, magnetic and curl curl kernels.
 *
 * size: 1. offsets: 2 size, or NULL.
 */
int32_t zt_stencil(int32_t kernel, int32_t order, int32_t *size, int32_t *offsets);

/**
 * The correction's weights for order 3, 5, 7, 9 or 11, with the areas and the 1/(4 pi). The weight
 * [b + inputs (a + outputs (k + size i))] takes component b of the density at node i's k-th neighbour to
 * component a of the result at node i; for a scalar kernel that is [k + size i].
 * This is the paper's rule. Where its series diverges, as on a stellarator, zt_last_warning says so.
 *
 * xyz: 3 nu nv. kappa: 2, or NULL. weights: inputs outputs size nu nv, twice that with kappa.
 */
int32_t zt_weights(int32_t kernel,
                   int64_t nu,
                   int64_t nv,
                   const double *xyz,
                   int32_t order,
                   const double *kappa,
                   double *weights,
                   int64_t weights_len);

/**
 * zt_weights that are safe on any shape, in the same format and for the same zt_apply_corrected. Each node at which
 * the paper's series misses the tolerance, from 1e-12 to 1e-3, gets the weights that come nearest to its refined row
 * for densities that the grid resolves well. If the stencil or the grid cannot carry the tolerance, zt_last_warning
 * gives the likely error. The single layers serve fluxes too; for any other kernel of a flux on a sharp shape, use an
 * operator with zt_options_set_flux.
 *
 * xyz: 3 nu nv. kappa: 2, or NULL. weights: as for zt_weights.
 */
int32_t zt_weights_refined(int32_t kernel,
                           int64_t nu,
                           int64_t nv,
                           const double *xyz,
                           int32_t order,
                           const double *kappa,
                           double tolerance,
                           double *weights,
                           int64_t weights_len);

/**
 * zt_weights for the single layer, G.
 *
 * xyz: 3 nu nv. kappa: 2, or NULL. weights: size nu nv, twice that with kappa.
 */
int32_t zt_weights_slp(int64_t nu,
                       int64_t nv,
                       const double *xyz,
                       int32_t order,
                       const double *kappa,
                       double *weights,
                       int64_t weights_len);

/**
 * zt_weights for the double layer, dG/dn_y.
 *
 * xyz: 3 nu nv. kappa: 2, or NULL. weights: size nu nv, twice that with kappa.
 */
int32_t zt_weights_dlp(int64_t nu,
                       int64_t nv,
                       const double *xyz,
                       int32_t order,
                       const double *kappa,
                       double *weights,
                       int64_t weights_len);

/**
 * zt_weights for the normal derivative of the single layer, dG/dn_x.
 *
 * xyz: 3 nu nv. kappa: 2, or NULL. weights: size nu nv, twice that with kappa.
 */
int32_t zt_weights_slpn(int64_t nu,
                        int64_t nv,
                        const double *xyz,
                        int32_t order,
                        const double *kappa,
                        double *weights,
                        int64_t weights_len);

/**
 * out[i] = punctured[i] + sum over k of weights[k + size i] density[k-th neighbour of i], where
 * punctured[i] = sum over j != i of kernel(i, j) areas[j] density[j]. Pass an FMM's result as punctured (it may
 * be out itself, and xyz may then be NULL), or NULL for the built-in sum.
 *
 * xyz: 3 nu nv, or NULL. kappa: 2, or NULL. weights: as for zt_weights. density: inputs nu nv.
 * punctured: outputs nu nv, or NULL. out: outputs nu nv. With kappa the last three are twice as long.
 */
int32_t zt_apply_corrected(int32_t kernel,
                           int64_t nu,
                           int64_t nv,
                           const double *xyz,
                           int32_t order,
                           const double *kappa,
                           const double *weights,
                           int64_t weights_len,
                           const double *density,
                           const double *punctured,
                           double *out);

/**
 * Makes options with the defaults.
 */
int32_t zt_options_create(struct zt_options **options);

/**
 * The order of the plain rule: 3, 5, 7, 9 or 11. A tolerance overrides it.
 */
int32_t zt_options_set_order(struct zt_options *options, int32_t order);

/**
 * The largest error of the quadrature, from 1e-12 to 1e-3, relative to the larger of max |density| and
 * max |result|. The library then picks the order, the refinement at each node and any oversampling.
 */
int32_t zt_options_set_tolerance(struct zt_options *options, double tolerance);

/**
 * With a tolerance and a nonzero on: the grid resolves the densities, so the correction is a small sparse matrix on
 * the nodes. The error is then at most the tolerance plus a few times the size of the density's highest modes.
 */
int32_t zt_options_set_compact(struct zt_options *options, int32_t on);

/**
 * With a nonzero on, densities are fluxes or currents, such as du/dn or n x B: the density times the area is
 * interpolated, and not the density. It serves operators, potentials and the estimate.
 */
int32_t zt_options_set_flux(struct zt_options *options, int32_t on);

/**
 * Poisson's ratio, above -1 and at most 1/2. The elastic kernels need it, and the others ignore it.
 */
int32_t zt_options_set_poisson(struct zt_options *options, double ratio);

/**
 * The zt_sum by which operators, potentials and solutions sum over all sources. The default is ZT_SUM_AUTOMATIC.
 */
int32_t zt_options_set_sum(struct zt_options *options, int32_t sum);

/**
 * The most threads to use; 0 leaves it to zt_set_threads.
 */
int32_t zt_options_set_threads(struct zt_options *options, int32_t count);

/**
 * Makes operators for the targets first to first + count - 1 alone, counting from 0.
 */
int32_t zt_options_set_rows(struct zt_options *options, int64_t first, int64_t count);

/**
 * Puts the targets of operators on a grid of another size over the same domain. It needs a tolerance.
 */
int32_t zt_options_set_target_grid(struct zt_options *options, int64_t nu, int64_t nv);

/**
 * The zt_parity of densities on a half period. The default is odd for the magnetic kernels and curl curl S, else
 * even. Without it, a density that is plainly of the other parity gets a warning, and the solver takes that parity.
 */
int32_t zt_options_set_parity(struct zt_options *options, int32_t parity);

/**
 * The most bytes of refined weights that an operator keeps. It remakes the rest at each use.
 * The default is 4 GiB, or less where that would fill over half of a control group's limit (SLURM, Docker).
 */
int32_t zt_options_set_memory(struct zt_options *options, int64_t bytes);

/**
 * The relative residual at which GMRES stops: by default 1e-12, or a tenth of the tolerance.
 */
int32_t zt_options_set_residual(struct zt_options *options, double residual);

/**
 * The most iterations of GMRES, 500 by default.
 */
int32_t zt_options_set_iterations(struct zt_options *options, int32_t iterations);

/**
 * Frees the handle. NULL does nothing.
 */
void zt_options_destroy(struct zt_options *options);

/**
 * A closed surface.
 *
 * xyz: 3 nu nv.
 */
int32_t zt_surface_create(int64_t nu, int64_t nv, const double *xyz, struct zt_surface **surface);

/**
 * A closed surface from any layout: node iu + nu iv is at (x[k], y[k], z[k]), k = iu stride_u + iv stride_v.
 *
 * x, y, z: (nu - 1) stride_u + (nv - 1) stride_v + 1 each; the strides are positive.
 */
int32_t zt_surface_create_strided(int64_t nu,
                                  int64_t nv,
                                  const double *x,
                                  const double *y,
                                  const double *z,
                                  int64_t stride_u,
                                  int64_t stride_v,
                                  struct zt_surface **surface);

/**
 * A torus with field periods about the z axis, from the part of it that the zt_domain names; u is poloidal and v
 * toroidal. Densities and results live on the same part, with vectors in Cartesian components. A tokamak needs only
 * one plane, nv = 1; densities on it are then axisymmetric too.
 *
 * x, y, z: as for zt_surface_create_strided.
 */
int32_t zt_surface_create_period(int64_t nu,
                                 int64_t nv,
                                 const double *x,
                                 const double *y,
                                 const double *z,
                                 int64_t stride_u,
                                 int64_t stride_v,
                                 int32_t periods,
                                 int32_t domain,
                                 struct zt_surface **surface);

/**
 * A patch, sheet or pipe. Past its end in u the grid repeats, moved by period_u: a zero vector closes it, and
 * NULL makes an open edge, towards which densities must vanish. Likewise in v.
 *
 * xyz: 3 nu nv. period_u: 3, or NULL. period_v: 3, or NULL.
 */
int32_t zt_surface_create_open(int64_t nu,
                               int64_t nv,
                               const double *xyz,
                               const double *period_u,
                               const double *period_v,
                               struct zt_surface **surface);

/**
 * A surface from the caller's derivatives, for parameters that step by hu and hv. Each node has the vectors r,
 * r_u, r_v, r_uu, r_uv, r_vv, r_uuu, ... up to a degree from 2 to 12. Order q needs degree q - 1, or q for
 * ZT_KERNEL_DLPN and ZT_KERNEL_CURL_CURL. The periods are those of zt_surface_create_open.
 *
 * derivatives: 3 (degree + 1)(degree + 2)/2 nu nv. period_u: 3, or NULL. period_v: 3, or NULL.
 */
int32_t zt_surface_create_derivatives(int64_t nu,
                                      int64_t nv,
                                      int32_t degree,
                                      const double *derivatives,
                                      double hu,
                                      double hv,
                                      const double *period_u,
                                      const double *period_v,
                                      struct zt_surface **surface);

/**
 * A torus from VMEC's output, sampled as for zt_surface_create_period: with a = xm theta - xn phi,
 * R = sum of rmnc cos a + rmns sin a, and Z = sum of zmns sin a + zmnc cos a. xn includes the periods, and has
 * the sign of the wout file: matlabVMEC's reader negates it, which gives the mirror image. Modes that the grid
 * cannot hold get a warning.
 *
 * xm, xn, rmnc, zmns: modes each. rmns: modes, or NULL. zmnc: modes, or NULL.
 */
int32_t zt_surface_create_fourier(int64_t nu,
                                  int64_t nv,
                                  int64_t modes,
                                  const double *xm,
                                  const double *xn,
                                  const double *rmnc,
                                  const double *zmns,
                                  const double *rmns,
                                  const double *zmnc,
                                  int32_t periods,
                                  int32_t domain,
                                  struct zt_surface **surface);

/**
 * The same closed body on a grid of another size, by interpolation. A sphere-like body keeps its kind of latitudes.
 */
int32_t zt_surface_resample(const struct zt_surface *original, int64_t nu, int64_t nv, struct zt_surface **surface);

/**
 * The closed bodies of two surfaces as one surface, with the nodes of the first and then of the second. Parts of
 * tori must have the same periods and domain.
 */
int32_t zt_surface_join(const struct zt_surface *first, const struct zt_surface *second, struct zt_surface **surface);

/**
 * The number of nodes that a density has values at.
 *
 * nodes: 1.
 */
int32_t zt_surface_size(const struct zt_surface *surface, int64_t *nodes);

/**
 * The nodes, their unit normals and the weights of their smooth rule.
 *
 * points: 3 nodes, or NULL. normals: 3 nodes, or NULL. areas: nodes, or NULL.
 */
int32_t zt_surface_nodes(const struct zt_surface *surface, double *points, double *normals, double *areas);

/**
 * Frees the handle. NULL does nothing.
 */
void zt_surface_destroy(struct zt_surface *surface);

/**
 * A sphere-like body. u is the longitude, uniform, with any origin and no repeated seam; v runs from either pole to
 * the other on the zt_latitudes, for a degree from 4 to 512. The body is the sum of those spherical harmonics of the
 * points that the grid determines. Without a tolerance its operators take 1e-8, and the stencil formats do not apply.
 *
 * xyz: 3 nu nv.
 */
int32_t zt_surface_create_sphere(int64_t nu,
                                 int64_t nv,
                                 const double *xyz,
                                 int32_t latitudes,
                                 struct zt_surface **surface);

/**
 * A sphere-like body from spherical harmonics up to a degree, in a zt_harmonics: those of its radius if fields is 1,
 * and of x, y and z, one after another, if it is 3. The nodes are at phi = 2 pi iu/nu, from the pole theta = 0 on. A
 * radius makes a body of one degree more. Harmonics that the grid cannot hold get a warning.
 *
 * coefficients: fields times the doubles that the zt_harmonics states.
 */
int32_t zt_surface_create_harmonics(int64_t nu,
                                    int64_t nv,
                                    int32_t latitudes,
                                    int32_t harmonics,
                                    int32_t degree,
                                    int32_t fields,
                                    const double *coefficients,
                                    struct zt_surface **surface);

/**
 * count rigid copies of whole, closed bodies, x -> R x + shift, as one surface, with the nodes of one copy after
 * another. With a tolerance, they share their own block of an operator, and the solver's preconditioner.
 *
 * rotations: 9 count, each by its columns. shifts: 3 count.
 */
int32_t zt_surface_copies(const struct zt_surface *original,
                          int64_t count,
                          const double *rotations,
                          const double *shifts,
                          struct zt_surface **surface);

/**
 * The operator of one kernel.
 *
 * kappa: 2, or NULL. options: a handle, or NULL.
 */
int32_t zt_operator_create(const struct zt_surface *surface,
                           int32_t kernel,
                           const double *kappa,
                           const struct zt_options *options,
                           struct zt_operator **op);

/**
 * The sum over t of coefficients[t] kernels[t], such as D - i eta S, with one set of weights. The kernels must
 * act on the same kind of field, and scalar ones share one pass.
 *
 * kernels: terms. coefficients: terms, twice that with kappa. kappa: 2, or NULL. options: a handle, or NULL.
 */
int32_t zt_operator_create_combination(const struct zt_surface *surface,
                                       int32_t terms,
                                       const int32_t *kernels,
                                       const double *coefficients,
                                       const double *kappa,
                                       const struct zt_options *options,
                                       struct zt_operator **op);

/**
 * The matrix has rows = outputs targets and columns = inputs nodes, and its punctured sum runs over sources.
 *
 * rows: 1, or NULL. columns: 1, or NULL. targets: 1, or NULL. nodes: 1, or NULL. sources: 1, or NULL.
 */
int32_t zt_operator_size(const struct zt_operator *op,
                         int64_t *rows,
                         int64_t *columns,
                         int64_t *targets,
                         int64_t *nodes,
                         int64_t *sources);

/**
 * The operator times each of count densities, which lie one after the other.
 *
 * densities: columns count. out: rows count. Twice that if the operator has a kappa, as in all that follow.
 */
int32_t zt_operator_apply(const struct zt_operator *op, int64_t count, const double *densities, double *out);

/**
 * zt_operator_apply with the caller's sum, called once a density, in place of the built-in one.
 *
 * context: anything, or NULL. densities: columns count. out: rows count.
 */
int32_t zt_operator_apply_with(const struct zt_operator *op,
                               zt_sum_callback sum,
                               void *context,
                               int64_t count,
                               const double *densities,
                               double *out);

/**
 * The transpose, not conjugated, times each of count vectors.
 *
 * values: rows count. out: columns count.
 */
int32_t zt_operator_apply_transpose(const struct zt_operator *op, int64_t count, const double *values, double *out);

/**
 * The correction alone: what zt_operator_apply adds to the punctured sum over zt_operator_sources.
 *
 * densities: columns count. out: rows count.
 */
int32_t zt_operator_apply_correction(const struct zt_operator *op, int64_t count, const double *densities, double *out);

/**
 * Each density at the sources, times their areas.
 *
 * densities: columns count. strengths: inputs sources count.
 */
int32_t zt_operator_strengths(const struct zt_operator *op, int64_t count, const double *densities, double *strengths);

/**
 * The points and unit normals that the punctured sum runs over: the nodes of the whole surface, or the finer
 * ones that a tolerance needs, followed by any nodes that are not among those, which have no strength.
 * Target k is the source indices[k], counting from 0.
 *
 * points: 3 sources, or NULL. normals: 3 sources, or NULL. indices: targets, or NULL.
 */
int32_t zt_operator_sources(const struct zt_operator *op, double *points, double *normals, int64_t *indices);

/**
 * Frees the handle. NULL does nothing.
 */
void zt_operator_destroy(struct zt_operator *op);

/**
 * The likely absolute error of the plain rule at each node, for a density on a closed surface at the order of the
 * options; the order whose largest error is least; and the sizes of the highest Fourier modes of the surface,
 * relative to its diameter, and of the density, relative to its largest value.
 *
 * kappa: 2, or NULL. options: a handle, or NULL. density: inputs nodes, twice that with kappa.
 * errors: nodes, or NULL. best_order: 1, or NULL. surface_tail: 1, or NULL. density_tail: 1, or NULL.
 */
int32_t zt_estimate(const struct zt_surface *surface,
                    int32_t kernel,
                    const double *kappa,
                    const struct zt_options *options,
                    const double *density,
                    double *errors,
                    int32_t *best_order,
                    double *surface_tail,
                    double *density_tail);

/**
 * The layer potential of a density at count points anywhere, to the tolerance of the options, else 1e-10. A
 * point on the surface gets the limit from the zt_side. Only kernels with n_x read normals. Off the surface,
 * ZT_KERNEL_VIRTUAL_CASING gives the field of the outer currents inside, and minus that of the inner ones outside.
 * Without a tolerance, a patch has only the plain sum, and refuses targets within five cells.
 *
 * kappa: 2, or NULL. options: a handle, or NULL. density: inputs nodes. targets: 3 count.
 * normals: 3 count, or NULL. values: outputs count. With kappa, density and values are twice as long.
 */
int32_t zt_potential(const struct zt_surface *surface,
                     int32_t kernel,
                     const double *kappa,
                     const struct zt_options *options,
                     const double *density,
                     int32_t side,
                     int64_t count,
                     const double *targets,
                     const double *normals,
                     double *values);

/**
 * zt_potential with the caller's sum in place of the built-in one. It is called once, and a few times more for points
 * that are very near the surface. The points follow the sources, with no strength.
 *
 * kappa: 2, or NULL. options: a handle, or NULL. density: inputs nodes. targets: 3 count.
 * normals: 3 count, or NULL. sum: a function, or NULL. context: anything, or NULL.
 * values: outputs count. With kappa, density and values are twice as long.
 */
int32_t zt_potential_with(const struct zt_surface *surface,
                          int32_t kernel,
                          const double *kappa,
                          const struct zt_options *options,
                          const double *density,
                          int32_t side,
                          int64_t count,
                          const double *targets,
                          const double *normals,
                          zt_sum_callback sum,
                          void *context,
                          double *values);

/**
 * The number of entries of the correction as a sparse matrix. It needs the plain rule or the compact option, as do
 * the three that follow. Targets on a grid of their own have entries, but no sparse matrix.
 *
 * entries: 1.
 */
int32_t zt_operator_csr_size(const struct zt_operator *op, int64_t *entries);

/**
 * The correction in compressed rows, with rising columns and indices from base, which is 0 or 1. It refuses
 * a matrix that 32 bits cannot index.
 *
 * starts: rows + 1. columns: entries. values: entries, twice that if the operator has a kappa.
 */
int32_t zt_operator_csr32(const struct zt_operator *op,
                          int32_t base,
                          int64_t entries,
                          int32_t *starts,
                          int32_t *columns,
                          double *values);

/**
 * zt_operator_csr32 with 64-bit indices.
 *
 * starts: rows + 1. columns: entries. values: entries, twice that if the operator has a kappa.
 */
int32_t zt_operator_csr64(const struct zt_operator *op,
                          int32_t base,
                          int64_t entries,
                          int64_t *starts,
                          int64_t *columns,
                          double *values);

/**
 * A block of the whole matrix: block[i + row_count j] is its entry (rows[i], columns[j]), counting from base.
 *
 * rows: row_count. columns: column_count. block: row_count column_count, twice that if the operator has a kappa.
 */
int32_t zt_operator_entries(const struct zt_operator *op,
                            int32_t base,
                            int64_t row_count,
                            const int64_t *rows,
                            int64_t column_count,
                            const int64_t *columns,
                            double *block);

/**
 * Solves a zt_problem for Laplace's equation, or with kappa Helmholtz's, by GMRES. Neumann data is the derivative
 * along each body's outward normal. With a tolerance, the solver refines its own grid until the density is resolved to
 * that tolerance, or as well as the data are; where they limit it, zt_last_warning gives the likely error. Bodies
 * may lie inside bodies: a point is then inside if an odd number of surfaces surround it.
 *
 * kappa: 2, or NULL. options: a handle, or NULL. data: nodes, twice that with kappa.
 */
int32_t zt_solve(const struct zt_surface *surface,
                 int32_t problem,
                 const double *kappa,
                 const struct zt_options *options,
                 const double *data,
                 struct zt_solution **solution);

/**
 * zt_solve with the caller's sum, or a watch on the progress, or both. The sum must know the scalar kernels;
 * it meets ZT_KERNEL_DLPN only in a Neumann problem whose field lies outside a body, at a nearly real kappa,
 * and then also ZT_KERNEL_SLP at the wavenumber i |kappa|.
 *
 * kappa: 2, or NULL. options: a handle, or NULL. data: nodes, twice that with kappa.
 * sum: a function, or NULL. progress: a function, or NULL. context: anything, or NULL.
 */
int32_t zt_solve_with(const struct zt_surface *surface,
                      int32_t problem,
                      const double *kappa,
                      const struct zt_options *options,
                      const double *data,
                      zt_sum_callback sum,
                      zt_progress_callback progress,
                      void *context,
                      struct zt_solution **solution);

/**
 * Sets a zt_problem up once, for zt_solver_solve. The solver keeps the finest grid that any data have needed, so a
 * result depends on the solves before it, within the tolerance.
 *
 * kappa: 2, or NULL. options: a handle, or NULL.
 */
int32_t zt_solver_create(const struct zt_surface *surface,
                         int32_t problem,
                         const double *kappa,
                         const struct zt_options *options,
                         struct zt_solver **solver);

/**
 * zt_solve for a problem that is set up. GMRES starts from the guess: a solution of the same kind of problem on
 * as many bodies, with the same symmetry. Their shapes, their grids and kappa may differ.
 *
 * data: nodes, twice that if the problem has a kappa. guess: a handle, or NULL.
 */
int32_t zt_solver_solve(const struct zt_solver *solver,
                        const double *data,
                        const struct zt_solution *guess,
                        struct zt_solution **solution);

/**
 * zt_solver_solve with the callbacks of zt_solve_with.
 *
 * data: nodes, twice that if the problem has a kappa. guess: a handle, or NULL.
 * sum: a function, or NULL. progress: a function, or NULL. context: anything, or NULL.
 */
int32_t zt_solver_solve_with(const struct zt_solver *solver,
                             const double *data,
                             const struct zt_solution *guess,
                             zt_sum_callback sum,
                             zt_progress_callback progress,
                             void *context,
                             struct zt_solution **solution);

/**
 * Frees the handle. NULL does nothing.
 */
void zt_solver_destroy(struct zt_solver *solver);

/**
 * The field at points of the problem's domain, however near the surface, and on it. A point on the other side
 * is refused.
 *
 * targets: 3 count. values: count, twice that if the problem has a kappa.
 */
int32_t zt_solution_evaluate(const struct zt_solution *solution, int64_t count, const double *targets, double *values);

/**
 * The gradient of the field at such points. At the nodes, zt_solution_boundary is faster.
 *
 * targets: 3 count. gradients: 3 count, twice that if the problem has a kappa.
 */
int32_t zt_solution_gradient(const struct zt_solution *solution,
                             int64_t count,
                             const double *targets,
                             double *gradients);

/**
 * At the caller's nodes: the field, its outward normal derivative and its gradient. The last two of a Dirichlet
 * problem cost one more operator, once.
 *
 * values: nodes, or NULL. normal_derivatives: nodes, or NULL. gradients: 3 nodes, or NULL. Each is twice that if the
 * problem has a kappa.
 */
int32_t zt_solution_boundary(const struct zt_solution *solution,
                             double *values,
                             double *normal_derivatives,
                             double *gradients);

/**
 * The integral of the outward normal derivative over each whole body, of which there must be count. For a conductor
 * at the potential 1 among others at 0, that is minus a column of the capacitance matrix.
 *
 * fluxes: count, twice that if the problem has a kappa.
 */
int32_t zt_solution_fluxes(const struct zt_solution *solution, int64_t count, double *fluxes);

/**
 * The far-field pattern F of an exterior problem, whose field tends to F exp(i kappa r)/r in each direction. The
 * directions may have any length but 0.
 *
 * directions: 3 count. values: count, twice that if the problem has a kappa.
 */
int32_t zt_solution_far_field(const struct zt_solution *solution,
                              int64_t count,
                              const double *directions,
                              double *values);

/**
 * 1 for each point that lies in the problem's domain or on its boundary, where the field can be evaluated, and 0 for
 * any other.
 *
 * targets: 3 count. contained: count.
 */
int32_t zt_solution_contains(const struct zt_solution *solution,
                             int64_t count,
                             const double *targets,
                             int32_t *contained);

/**
 * The iterations of GMRES, its relative residual, and the relative size of the density's highest Fourier modes.
 * The field next to the surface is no more accurate than that last figure; a finer grid lowers it.
 *
 * iterations: 1, or NULL. residual: 1, or NULL. density_tail: 1, or NULL.
 */
int32_t zt_solution_report(const struct zt_solution *solution,
                           int32_t *iterations,
                           double *residual,
                           double *density_tail);

/**
 * Frees the handle. NULL does nothing.
 */
void zt_solution_destroy(struct zt_solution *solution);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* ZETATRAP_H */

/* Each MPI rank builds its share of the rows of S', and together they solve the exterior Neumann problem
 * (-1/2 + S') sigma = g by BiCGStab. The data are those of a charge inside, whose field is the answer. */
#include "torus.h"
#include <mpi.h>

enum { NU = 81, NV = 41, N = NU * NV, MAX_RANKS = 64 };
static int rank, firsts[MAX_RANKS], counts[MAX_RANKS];
static zt_options *options;
static zt_operator *share;

/* [begin] */
static void build_share(const zt_surface *surface) {
    check(zt_options_create(&options));
    check(zt_options_set_tolerance(options, 1e-7));
    check(zt_options_set_compact(options, 1));
    check(zt_options_set_flux(options, 1)); /* sigma is the jump of a normal derivative */
    check(zt_options_set_rows(options, firsts[rank], counts[rank]));
    check(zt_options_set_threads(options, 1));
    check(zt_operator_create(surface, ZT_KERNEL_SLPN, NULL, options, &share));
}

static void apply(const double *sigma, double *out) {
    check(zt_operator_apply(share, 1, sigma, out + firsts[rank]));
    MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, out, counts, firsts, MPI_DOUBLE, MPI_COMM_WORLD);
    for (int i = 0; i < N; i++) out[i] -= sigma[i] / 2;
}
/* [end] */

static double dot(const double *a, const double *b) {
    double sum = 0;
    for (int i = 0; i < N; i++) sum += a[i] * b[i];
    return sum;
}

static void bicgstab(const double *b, double *x) {
    static double r[N], p[N], v[N], t[N];
    for (int i = 0; i < N; i++) r[i] = p[i] = b[i];
    for (int step = 0; step < 100 && dot(r, r) > 1e-18 * dot(b, b); step++) {
        const double rho = dot(b, r);
        apply(p, v);
        const double alpha = rho / dot(b, v);
        for (int i = 0; i < N; i++) r[i] -= alpha * v[i];
        apply(r, t);
        const double omega = dot(t, r) / dot(t, t);
        for (int i = 0; i < N; i++) x[i] += alpha * p[i] + omega * r[i], r[i] -= omega * t[i];
        const double beta = dot(b, r) / rho * alpha / omega;
        for (int i = 0; i < N; i++) p[i] = r[i] + beta * (p[i] - omega * v[i]);
    }
}

int main(int argc, char **argv) {
    static double normals[3 * N], data[N], sigma[N];
    double *xyz = torus(NU, NV), field;
    int ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (ranks > MAX_RANKS) MPI_Abort(MPI_COMM_WORLD, 1);
    for (int k = 0; k < ranks; k++) firsts[k] = k * N / ranks, counts[k] = (k + 1) * N / ranks - firsts[k];

    zt_surface *surface;
    check(zt_surface_create(NU, NV, xyz, &surface));
    check(zt_surface_nodes(surface, NULL, normals, NULL));
    for (int i = 0; i < 3 * N; i++)
        data[i / 3] -= normals[i] * (xyz[i] - INSIDE[0][i % 3]) / pow(distance(xyz + i / 3 * 3, INSIDE[0]), 3);
    build_share(surface);
    bicgstab(data, sigma);
    check(zt_potential(surface, ZT_KERNEL_SLP, NULL, options, sigma, ZT_SIDE_OUTSIDE, 1, OUTSIDE, NULL, &field));
    const double exact = 1 / distance(OUTSIDE, INSIDE[0]);
    if (rank == 0) printf("%d ranks: %.9f\nexact:   %.9f\n", ranks, field, exact);

    zt_operator_destroy(share);
    zt_options_destroy(options);
    zt_surface_destroy(surface);
    free(xyz);
    MPI_Finalize();
    return !(fabs(field - exact) < 1e-6);
}

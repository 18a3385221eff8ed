/* The interior Dirichlet problem (D - 1/2) sigma = f on a stellarator, solved by PETSc under MPI. Each rank makes a
 * compact operator for its own rows. Its correction becomes a sparse matrix, its far sum a shell matrix, and its
 * diagonal blocks the preconditioner. PETSc's options work as usual: try -ksp_monitor or -pc_type none. */
#include "torus.h"
#include <petscksp.h>

#ifdef PETSC_USE_64BIT_INDICES
#define operator_csr zt_operator_csr64
#else
#define operator_csr zt_operator_csr32
#endif

/* A cross-section has NU nodes. Each rank owns whole cross-sections. */
enum { NU = 36, NV = 120, N = NU * NV, PERIODS = 3 };
static const double TOLERANCE = 1e-7;
static const double CHARGE[3] = {6, 2, 3};

/* What a rank needs for its rows of the far sum. */
typedef struct {
    const zt_operator *op;
    int64_t rows, sources, *own_source;
    double *points, *normals, *strengths;
    VecScatter gather;
    Vec density;
} FarSum;

/* The punctured sum of the double layer. An FMM goes here. */
static void sum_dipoles(const FarSum *far, double *out) {
    for (int64_t row = 0; row < far->rows; row++) {
        const double *x = far->points + 3 * far->own_source[row];
        double sum = 0;
        for (int64_t j = 0; j < far->sources; j++) {
            if (j == far->own_source[row]) continue;
            const double *y = far->points + 3 * j, *n = far->normals + 3 * j;
            const double d[3] = {x[0] - y[0], x[1] - y[1], x[2] - y[2]};
            const double r2 = d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
            sum += far->strengths[j] * (d[0] * n[0] + d[1] * n[1] + d[2] * n[2]) / (r2 * sqrt(r2));
        }
        out[row] = sum / (4 * PI);
    }
}

/* Gives every rank the whole of a density, in far->density. */
static PetscErrorCode gather(const FarSum *far, Vec sigma) {
    PetscFunctionBeginUser;
    PetscCall(VecScatterBegin(far->gather, sigma, far->density, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecScatterEnd(far->gather, sigma, far->density, INSERT_VALUES, SCATTER_FORWARD));
    PetscFunctionReturn(0);
}

static PetscErrorCode multiply_far(Mat shell, Vec sigma, Vec result) {
    FarSum *far;
    const double *density;
    double *out;
    PetscFunctionBeginUser;
    PetscCall(MatShellGetContext(shell, &far));
    PetscCall(gather(far, sigma));
    PetscCall(VecGetArrayRead(far->density, &density));
    check(zt_operator_strengths(far->op, 1, density, far->strengths));
    PetscCall(VecRestoreArrayRead(far->density, &density));
    PetscCall(VecGetArrayWrite(result, &out));
    sum_dipoles(far, out);
    PetscCall(VecRestoreArrayWrite(result, &out));
    PetscFunctionReturn(0);
}

/* The sources are the nodes where the shape allows, and else finer ones; this serves both. */
static PetscErrorCode far_matrix(const zt_operator *op, Vec like, FarSum *far, Mat *matrix) {
    PetscFunctionBeginUser;
    far->op = op;
    check(zt_operator_size(op, &far->rows, NULL, NULL, NULL, &far->sources));
    PetscCall(PetscMalloc4(3 * far->sources, &far->points, 3 * far->sources, &far->normals, far->sources, &far->strengths,
                           far->rows, &far->own_source));
    check(zt_operator_sources(op, far->points, far->normals, far->own_source));
    PetscCall(VecScatterCreateToAll(like, &far->gather, &far->density));
    PetscCall(MatCreateShell(PETSC_COMM_WORLD, (PetscInt)far->rows, (PetscInt)far->rows, N, N, far, matrix));
    PetscCall(MatShellSetOperation(*matrix, MATOP_MULT, (void (*)(void))multiply_far));
    PetscFunctionReturn(0);
}

static PetscErrorCode destroy_far_sum(FarSum *far) {
    PetscFunctionBeginUser;
    PetscCall(PetscFree4(far->points, far->normals, far->strengths, far->own_source));
    PetscCall(VecScatterDestroy(&far->gather));
    PetscCall(VecDestroy(&far->density));
    PetscFunctionReturn(0);
}

/* [begin] */
static zt_operator *own_rows(const zt_surface *surface, PetscInt first, PetscInt rows) {
    zt_options *options;
    zt_operator *op;
    check(zt_options_create(&options));
    check(zt_options_set_tolerance(options, TOLERANCE));
    check(zt_options_set_compact(options, 1));
    check(zt_options_set_rows(options, first, rows));
    check(zt_options_set_threads(options, 1));
    check(zt_operator_create(surface, ZT_KERNEL_DLP, NULL, options, &op));
    zt_options_destroy(options);
    return op;
}

/* The operator's rows count from the rank's first, and its columns over all nodes, which is what PETSc takes. */
static PetscErrorCode correction_matrix(const zt_operator *op, PetscInt rows, Mat *matrix) {
    int64_t entries;
    PetscInt *starts, *columns;
    double *values;
    PetscFunctionBeginUser;
    check(zt_operator_csr_size(op, &entries));
    PetscCall(PetscMalloc3(rows + 1, &starts, entries, &columns, entries, &values));
    check(operator_csr(op, 0, entries, starts, columns, values));
    PetscCall(MatCreateMPIAIJWithArrays(PETSC_COMM_WORLD, rows, rows, N, N, starts, columns, values, matrix));
    PetscCall(PetscFree3(starts, columns, values));
    PetscFunctionReturn(0);
}
/* [end] */

/* The blocks of D that couple each cross-section with itself. */
static PetscErrorCode diagonal_blocks(const zt_operator *op, PetscInt first, PetscInt rows, Mat *matrix) {
    PetscFunctionBeginUser;
    PetscCall(MatCreateBAIJ(PETSC_COMM_WORLD, NU, rows, rows, N, N, 1, NULL, 0, NULL, matrix));
    /* zt_operator_entries writes column after column. */
    PetscCall(MatSetOption(*matrix, MAT_ROW_ORIENTED, PETSC_FALSE));
    for (PetscInt start = 0; start < rows; start += NU) {
        const PetscInt section = (first + start) / NU;
        int64_t own[NU], nodes[NU];
        double block[NU * NU];
        for (int k = 0; k < NU; k++) own[k] = start + k, nodes[k] = first + start + k;
        check(zt_operator_entries(op, 0, NU, own, NU, nodes, block));
        PetscCall(MatSetValuesBlocked(*matrix, 1, &section, 1, &section, block, INSERT_VALUES));
    }
    PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY));
    PetscFunctionReturn(0);
}

/* GMRES on the sum of two matrices, preconditioned by the inverses of the blocks. */
static PetscErrorCode solve(const Mat parts[2], Mat blocks, Vec data, Vec sigma) {
    Mat whole;
    KSP ksp;
    PC pc;
    PetscInt iterations;
    PetscFunctionBeginUser;
    PetscCall(MatCreateComposite(PETSC_COMM_WORLD, 2, parts, &whole));
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &ksp));
    PetscCall(KSPSetOperators(ksp, whole, blocks));
    PetscCall(KSPGetPC(ksp, &pc));
    PetscCall(PCSetType(pc, PCPBJACOBI));
    PetscCall(KSPSetTolerances(ksp, TOLERANCE / 10, PETSC_DEFAULT, PETSC_DEFAULT, 100));
    PetscCall(KSPSetErrorIfNotConverged(ksp, PETSC_TRUE));
    PetscCall(KSPSetFromOptions(ksp));
    PetscCall(KSPSolve(ksp, data, sigma));
    PetscCall(KSPGetIterationNumber(ksp, &iterations));
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%d iterations\n", (int)iterations));
    PetscCall(KSPDestroy(&ksp));
    PetscCall(MatDestroy(&whole));
    PetscFunctionReturn(0);
}

/* An ellipse that turns about a helical axis. */
static zt_surface *stellarator(void) {
    const double xm[4] = {0, 1, 1, 0}, xn[4] = {0, 0, PERIODS, PERIODS};
    const double rmnc[4] = {3, 0.6, 0.3, 0.2}, zmns[4] = {0, 0.6, -0.3, 0.2};
    zt_surface *surface;
    check(zt_surface_create_fourier(NU, NV, 4, xm, xn, rmnc, zmns, NULL, NULL, PERIODS, ZT_DOMAIN_WHOLE, &surface));
    return surface;
}

/* The largest relative error of D[sigma], a tenth inside some of the nodes. */
static double field_error(const zt_surface *surface, const double *points, const double *normals, const double *sigma) {
    enum { COUNT = 20, STEP = N / COUNT - 1 };
    double targets[3 * COUNT], values[COUNT], error = 0;
    for (int k = 0; k < 3 * COUNT; k++) {
        const int at = 3 * STEP * (k / 3) + k % 3;
        targets[k] = points[at] - normals[at] / 10;
    }
    check(zt_potential(surface, ZT_KERNEL_DLP, NULL, NULL, sigma, ZT_SIDE_INSIDE, COUNT, targets, NULL, values));
    for (int k = 0; k < COUNT; k++) error = fmax(error, fabs(values[k] * distance(targets + 3 * k, CHARGE) - 1));
    return error;
}

int main(int argc, char **argv) {
    static double points[3 * N], normals[3 * N];
    Vec data, sigma;
    PetscInt first, end;
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    zt_surface *surface = stellarator();
    check(zt_surface_nodes(surface, points, normals, NULL));

    PetscCall(VecCreate(PETSC_COMM_WORLD, &data));
    PetscCall(VecSetSizes(data, PETSC_DECIDE, N));
    PetscCall(VecSetBlockSize(data, NU));
    PetscCall(VecSetType(data, VECMPI));
    PetscCall(VecGetOwnershipRange(data, &first, &end));
    for (PetscInt i = first; i < end; i++) PetscCall(VecSetValue(data, i, 1 / distance(points + 3 * i, CHARGE), INSERT_VALUES));
    PetscCall(VecAssemblyBegin(data));
    PetscCall(VecAssemblyEnd(data));
    PetscCall(VecDuplicate(data, &sigma));

    zt_operator *op = own_rows(surface, first, end - first);
    FarSum far;
    Mat parts[2], blocks;
    PetscCall(far_matrix(op, data, &far, &parts[0]));
    PetscCall(correction_matrix(op, end - first, &parts[1]));
    PetscCall(diagonal_blocks(op, first, end - first, &blocks));
    /* The jump term. */
    PetscCall(MatShift(parts[0], -0.5));
    PetscCall(MatShift(blocks, -0.5));
    PetscCall(solve(parts, blocks, data, sigma));

    const double *density;
    PetscCall(gather(&far, sigma));
    PetscCall(VecGetArrayRead(far.density, &density));
    const double error = field_error(surface, points, normals, density);
    PetscCall(VecRestoreArrayRead(far.density, &density));
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "relative error of the field: %.1e\n", error));

    PetscCall(MatDestroy(&parts[0]));
    PetscCall(MatDestroy(&parts[1]));
    PetscCall(MatDestroy(&blocks));
    PetscCall(destroy_far_sum(&far));
    PetscCall(VecDestroy(&data));
    PetscCall(VecDestroy(&sigma));
    zt_operator_destroy(op);
    zt_surface_destroy(surface);
    PetscCall(PetscFinalize());
    return !(error < TOLERANCE);
}

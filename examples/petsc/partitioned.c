/*
 * The solver slot of libdgmesh filled with a distributed solve. The mesh and the adaptive loop live on rank
 * 0. On each level it partitions the cells with METIS and deals out their rows, and all ranks solve together.
 *
 *     mpirun -n 2 build/examples/petsc_partitioned [-pc_type asm]
 */
#include <bicgqoi_petsc.h>
#include <dgmesh.h>
#include <metis.h>
#include <stdbool.h>

enum {
    B,
    C,
    X,
    Y,
    VECTOR_COUNT
};

/* What rank 0 announces before each solve. No unknowns means that the loop is over. */
typedef struct {
    PetscInt unknowns;
    double accuracy;
} announcement;

/* Known on rank 0 only. */
typedef struct {
    PetscInt *place;  /* Of each unknown in the distributed numbering. */
    PetscInt *shares; /* The rows of each rank. */
    PetscInt width;   /* The longest row. */
} partition;

/* The cells are the block rows, and the blocks beside the diagonal are the edges of their graph. */
static PetscErrorCode assign_cells(const dgmesh_matrix *matrix, idx_t ranks, idx_t *owners, PetscInt *width)
{
    const int32_t *starts = dgmesh_matrix_block_starts(matrix), *columns = dgmesh_matrix_columns(matrix);
    const int64_t *offsets = dgmesh_matrix_offsets(matrix);
    idx_t cells = dgmesh_matrix_block_row_count(matrix), *first = NULL, *neighbours = NULL, *weights = NULL;
    PetscCall(PetscCalloc3(cells + 1, &first, offsets[cells], &neighbours, cells, &weights));
    for (idx_t cell = 0; cell < cells; cell++) {
        PetscInt length = 0;
        weights[cell] = starts[cell + 1] - starts[cell];
        first[cell + 1] = first[cell];
        for (int64_t k = offsets[cell]; k < offsets[cell + 1]; k++) {
            length += starts[columns[k] + 1] - starts[columns[k]];
            if (columns[k] != cell)
                neighbours[first[cell + 1]++] = columns[k];
        }
        *width = PetscMax(*width, length);
        owners[cell] = cell; /* Stands only if there are too few cells to go round. */
    }
    idx_t constraints = 1, cut = 0;
    if (ranks == 1)
        PetscCall(PetscArrayzero(owners, cells));
    else if (cells > ranks)
        PetscCheck(METIS_PartGraphKway(&cells, &constraints, first, neighbours, weights, NULL, NULL, &ranks,
                                       NULL, NULL, NULL, &cut, owners) == METIS_OK,
                   PETSC_COMM_SELF, PETSC_ERR_LIB, "METIS failed");
    return PetscFree3(first, neighbours, weights);
}

static PetscErrorCode partition_system(const dgmesh_matrix *matrix, partition *parts)
{
    const int32_t cells = dgmesh_matrix_block_row_count(matrix), *starts = dgmesh_matrix_block_starts(matrix);
    int ranks = 1;
    idx_t *owners = NULL;
    PetscInt *next = NULL;
    PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &ranks));
    PetscCall(PetscCalloc2(starts[cells], &parts->place, ranks, &parts->shares));
    PetscCall(PetscCalloc2(cells, &owners, ranks, &next));
    PetscCall(assign_cells(matrix, ranks, owners, &parts->width));
    for (int32_t cell = 0; cell < cells; cell++)
        parts->shares[owners[cell]] += starts[cell + 1] - starts[cell];
    for (int rank = 1; rank < ranks; rank++)
        next[rank] = next[rank - 1] + parts->shares[rank - 1];
    for (int32_t cell = 0; cell < cells; cell++)
        for (int32_t i = starts[cell]; i < starts[cell + 1]; i++)
            parts->place[i] = next[owners[cell]]++;
    return PetscFree2(owners, next);
}

static PetscErrorCode insert_blocks(const dgmesh_matrix *source, const PetscInt *place, Mat target)
{
    const int32_t *starts = dgmesh_matrix_block_starts(source), *columns = dgmesh_matrix_columns(source);
    const int64_t *offsets = dgmesh_matrix_offsets(source);
    const double *block = dgmesh_matrix_values(source);
    for (int32_t row = 0; row < dgmesh_matrix_block_row_count(source); row++) {
        for (int64_t k = offsets[row]; k < offsets[row + 1]; k++) {
            const int32_t m = starts[row + 1] - starts[row], n = starts[columns[k] + 1] - starts[columns[k]];
            PetscCall(MatSetValues(target, m, place + starts[row], n, place + starts[columns[k]], block,
                                   INSERT_VALUES));
            block += m * n;
        }
    }
    return 0;
}

/* Rank 0, which alone has a system, sets every entry. PETSc's assembly sends each to its owner. */
static PetscErrorCode deal_out(dgmesh_system *system, partition *parts, PetscInt unknowns, Mat *matrix,
                               Vec vectors[VECTOR_COUNT])
{
    PetscInt rows = 0;
    PetscCallMPI(MPI_Scatter(parts->shares, 1, MPIU_INT, &rows, 1, MPIU_INT, 0, PETSC_COMM_WORLD));
    PetscCallMPI(MPI_Bcast(&parts->width, 1, MPIU_INT, 0, PETSC_COMM_WORLD));
    PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, rows, rows, unknowns, unknowns, PetscMin(parts->width, rows),
                           NULL, PetscMin(parts->width, unknowns - rows), NULL, matrix));
    PetscCall(MatSetOption(*matrix, MAT_ROW_ORIENTED, PETSC_FALSE));
    if (system)
        PetscCall(insert_blocks(dgmesh_system_matrix(system), parts->place, *matrix));
    PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY));
    for (int k = 0; k < VECTOR_COUNT; k++) {
        PetscCall(MatCreateVecs(*matrix, &vectors[k], NULL));
        if (system) {
            const double *entries[] = {dgmesh_system_rhs(system), dgmesh_system_goal(system),
                                       dgmesh_system_primal(system), dgmesh_system_dual(system)};
            PetscCall(VecSetValues(vectors[k], unknowns, parts->place, entries[k], INSERT_VALUES));
        }
        PetscCall(VecAssemblyBegin(vectors[k]));
        PetscCall(VecAssemblyEnd(vectors[k]));
    }
    return 0;
}

/* `target` is NULL except on rank 0. */
static PetscErrorCode collect(Vec source, const partition *parts, PetscInt unknowns, double *target)
{
    VecScatter scatter = NULL;
    Vec whole = NULL;
    PetscCall(VecScatterCreateToZero(source, &scatter, &whole));
    PetscCall(VecScatterBegin(scatter, source, whole, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecScatterEnd(scatter, source, whole, INSERT_VALUES, SCATTER_FORWARD));
    if (target)
        PetscCall(VecGetValues(whole, unknowns, parts->place, target));
    PetscCall(VecScatterDestroy(&scatter));
    return VecDestroy(&whole);
}

/* The estimator uses x and y, so y'r and s'x must be as small as the error of the goal. */
static PetscErrorCode solve(Mat matrix, Vec vectors[VECTOR_COUNT], double accuracy, dgmesh_system *system)
{
    PC pc = NULL;
    PetscCall(PCCreate(PETSC_COMM_WORLD, &pc));
    PetscCall(PCSetType(pc, BICGQOI_PETSC_PC));
    PetscCall(PCSetFromOptions(pc));

    bicgqoi_petsc *handle = NULL;
    bicgqoi_stop *goal = NULL, *corrections = NULL, *both = NULL;
    /* clang-format off */
    const int failed = bicgqoi_petsc_create(&handle, matrix, pc)
        || bicgqoi_stop_safe(&goal, accuracy)
        || bicgqoi_stop_eta(&corrections, accuracy, 1)
        || bicgqoi_stop_all(&both, goal, corrections)
        || bicgqoi_solver_set_stop(bicgqoi_petsc_solver(handle), both)
        || bicgqoi_petsc_solve(handle, vectors[B], vectors[C], vectors[X], vectors[Y]);
    /* clang-format on */
    PetscCheck(!failed, PETSC_COMM_WORLD, PETSC_ERR_LIB, "%s", bicgqoi_error_message());

    const bicgqoi_solver *solver = bicgqoi_petsc_solver(handle);
    if (system)
        PetscCheck(!dgmesh_system_report(system, bicgqoi_solver_iterations(solver),
                                         bicgqoi_solver_goal_error(solver)),
                   PETSC_COMM_SELF, PETSC_ERR_LIB, "%s", dgmesh_error_message());
    bicgqoi_stop_destroy(goal);
    bicgqoi_stop_destroy(corrections);
    bicgqoi_stop_destroy(both);
    bicgqoi_petsc_destroy(handle);
    return PCDestroy(&pc);
}

/* One level, on all ranks. `system` is NULL except on rank 0, and there too once the loop is over. */
static PetscErrorCode take_part(dgmesh_system *system, bool *over)
{
    announcement level = {0};
    partition parts = {0};
    if (system) {
        level = (announcement){dgmesh_system_size(system), dgmesh_system_accuracy(system)};
        PetscCall(partition_system(dgmesh_system_matrix(system), &parts));
    }
    PetscCallMPI(MPI_Bcast(&level, (int)sizeof level, MPI_BYTE, 0, PETSC_COMM_WORLD));
    *over = level.unknowns == 0;
    if (*over)
        return 0;

    Mat matrix = NULL;
    Vec vectors[VECTOR_COUNT] = {NULL};
    PetscCall(deal_out(system, &parts, level.unknowns, &matrix, vectors));
    PetscCall(solve(matrix, vectors, level.accuracy, system));
    PetscCall(collect(vectors[X], &parts, level.unknowns, system ? dgmesh_system_primal(system) : NULL));
    PetscCall(collect(vectors[Y], &parts, level.unknowns, system ? dgmesh_system_dual(system) : NULL));
    for (int k = 0; k < VECTOR_COUNT; k++)
        PetscCall(VecDestroy(&vectors[k]));
    PetscCall(MatDestroy(&matrix));
    return PetscFree2(parts.place, parts.shares);
}

static dgmesh_status solve_distributed(void *context, dgmesh_system *system)
{
    (void)context;
    bool over = false;
    PetscCallAbort(PETSC_COMM_WORLD, take_part(system, &over));
    return DGMESH_OK;
}

/* The integral of u for -div(grad u) = 1 on the unit square, which is 0.0351442537... Returns the exit
 * status. */
static int run_adaptive_loop(void)
{
    dgmesh_mesh *mesh = NULL;
    dgmesh_problem *problem = NULL;
    dgmesh_adapt *adapt = NULL;

    /* clang-format off */
    const int failed = dgmesh_mesh_box(&mesh, 2, (double[]){0, 0}, (double[]){1, 1}, (int32_t[]){4, 4})
        || dgmesh_problem_create(&problem, mesh)
        || dgmesh_problem_set_value(problem, DGMESH_DIFFUSION, "all", 1)
        || dgmesh_problem_set_value(problem, DGMESH_SOURCE, "all", 1)
        || dgmesh_problem_set_value(problem, DGMESH_DIRICHLET, "all", 0)
        || dgmesh_problem_set_goal(problem, DGMESH_GOAL_INTEGRAL, "all")
        || dgmesh_adapt_create(&adapt, problem)
        || dgmesh_adapt_set_degree(adapt, 3)
        || dgmesh_adapt_set_tolerance(adapt, 1e-8)
        || dgmesh_adapt_set_threads(adapt, 1)
        || dgmesh_adapt_set_solver(adapt, solve_distributed, NULL, NULL)
        || dgmesh_adapt_run(adapt);
    /* clang-format on */

    const dgmesh_reason reason = dgmesh_adapt_reason(adapt);
    if (failed)
        fprintf(stderr, "partitioned: %s\n", dgmesh_error_message());
    else
        printf("%.12e +- %.1e (%s after %d levels)\n", dgmesh_adapt_goal(adapt),
               dgmesh_adapt_error_estimate(adapt), dgmesh_reason_name(reason),
               dgmesh_adapt_level_count(adapt));

    dgmesh_adapt_destroy(adapt);
    dgmesh_problem_destroy(problem);
    dgmesh_mesh_destroy(mesh);
    return failed ? 2 : reason != DGMESH_REASON_CONVERGED;
}

int main(int argc, char **argv)
{
    int rank = 0;
    PetscCall(
        PetscInitialize(&argc, &argv, NULL, "An adaptive loop whose systems are solved on all ranks.\n"));
    PetscCall(bicgqoi_petsc_register());
    PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
    const int status = rank == 0 ? run_adaptive_loop() : 0;
    for (bool over = false; !over;)
        PetscCall(take_part(NULL, &over));
    PetscCall(PetscFinalize());
    return status;
}

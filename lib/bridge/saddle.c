/*
 * The automatic choice. A small system is factored. A larger one gets the block preconditioner, which takes
 * 10 to 30 iterations with diffusion, but more as advection dominates and the degree rises. Once a level has
 * been slow, LU is preferred again for as long as its fill stays as modest as in two dimensions.
 */
#include "bridge/saddle.h"

#include "bridge/exact.h"
#include "common/status.h"

enum {
    SMALL_ENTRIES = 30000,
    SLOW_ITERATIONS = 120
};

static void release_precond(void *precond)
{
    bicgqoi_precond_destroy(precond);
}

static int keep_precond(dgmesh_bicgqoi_precond kind, dgmesh_system *part)
{
    bicgqoi_precond *precond = NULL;
    TRY(bridge_build_precond(kind, part, &precond));
    return from_dgmesh(dgmesh_system_keep(part, precond, release_precond));
}

static int create_blocks(dgmesh_bicgqoi_precond kind, dgmesh_system *system, bicgqoi_matrix *matrix,
                         bicgqoi_precond **precond)
{
    dgmesh_system *gram = dgmesh_system_gram(system), *schur = dgmesh_system_schur(system);
    TRY(keep_precond(kind, gram));
    TRY(keep_precond(kind, schur));
    return bicgqoi_precond_saddle_point(precond, matrix, dgmesh_system_kept(gram), dgmesh_system_kept(schur));
}

int bridge_saddle_precond(const dgmesh_bicgqoi *options, dgmesh_system *system, bicgqoi_matrix *matrix,
                          bicgqoi_precond **precond)
{
    const int64_t entries = bicgqoi_matrix_entry_count(matrix);
    const bool is_automatic = options->precond == DGMESH_BICGQOI_PRECOND_AUTO;
    if (is_automatic ? entries <= SMALL_ENTRIES : options->precond == DGMESH_BICGQOI_PRECOND_LU)
        return bicgqoi_precond_lu(precond, matrix, 0);
    if (!is_automatic)
        return create_blocks(options->precond, system, matrix, precond);
    if (options->saddle_was_slow)
        TRY(bridge_modest_lu(matrix, precond));
    return *precond ? STATUS_OK : create_blocks(DGMESH_BICGQOI_PRECOND_MULTILEVEL, system, matrix, precond);
}

int bridge_saddle_finish(dgmesh_bicgqoi *options, dgmesh_system *system, bicgqoi_matrix *matrix,
                         bicgqoi_solver *solver, int64_t *iterations)
{
    const bicgqoi_reason reason = bicgqoi_solver_reason(solver);
    const bool was_exact = !dgmesh_system_kept(dgmesh_system_gram(system));
    if (options->precond != DGMESH_BICGQOI_PRECOND_AUTO || was_exact)
        return STATUS_OK;
    options->saddle_was_slow = *iterations > SLOW_ITERATIONS;
    if (reason != BICGQOI_REASON_STAGNATION && reason != BICGQOI_REASON_BREAKDOWN)
        return STATUS_OK;

    bicgqoi_precond *exact = NULL;
    TRY(bridge_any_lu(matrix, &exact));
    if (!exact)
        return STATUS_OK; /* the solver's best iterates and its figure for their error stand */
    const int status = bicgqoi_solver_set_precond(solver, exact);
    bicgqoi_precond_destroy(exact);
    TRY(status);
    TRY(bicgqoi_solve(solver, dgmesh_system_rhs(system), dgmesh_system_goal(system),
                      dgmesh_system_primal(system), dgmesh_system_dual(system)));
    *iterations += bicgqoi_solver_iterations(solver);
    return STATUS_OK;
}

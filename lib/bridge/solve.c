/* One level's solve. */
#include "bridge/energy.h"

#include "bridge/exact.h"
#include "bridge/saddle.h"
#include "common/clock.h"
#include "common/status.h"

#include <math.h>

typedef struct {
    bicgqoi_matrix *matrix;
    bicgqoi_coarsening *coarsening;
    bicgqoi_precond *precond;
    bicgqoi_stop *stop;
    bicgqoi_solver *solver;
    energy_level energy;
    const dgmesh_bicgqoi *options;
    const dgmesh_system *system;
} handles;

static int borrow_matrix(bicgqoi_matrix **matrix, const dgmesh_matrix *source)
{
    const int32_t *starts = dgmesh_matrix_block_starts(source);
    const int64_t *offsets = dgmesh_matrix_offsets(source);
    const int32_t *columns = dgmesh_matrix_columns(source);
    const double *values = dgmesh_matrix_values(source);
    if (starts)
        return bicgqoi_matrix_from_block_csr(matrix, dgmesh_matrix_block_row_count(source), starts, offsets,
                                             columns, values, BICGQOI_BORROW);
    return bicgqoi_matrix_from_rectangular_csr(matrix, dgmesh_matrix_row_count(source),
                                               dgmesh_matrix_column_count(source), offsets, columns, values,
                                               BICGQOI_BORROW | BICGQOI_NO_BLOCKS);
}

static int create_coarsening(const dgmesh_system *system, handles *h)
{
    TRY(bicgqoi_coarsening_create(&h->coarsening));
    for (int k = 0; k < dgmesh_system_prolongation_count(system); k++) {
        bicgqoi_matrix *prolongation;
        TRY(borrow_matrix(&prolongation, dgmesh_system_prolongation(system, k)));
        const int status = bicgqoi_coarsening_add_prolongation(h->coarsening, prolongation);
        bicgqoi_matrix_destroy(prolongation);
        TRY(status);
    }
    return bicgqoi_coarsening_set_threads(h->coarsening, dgmesh_system_threads(system));
}

static int create_precond(dgmesh_bicgqoi_precond kind, handles *h)
{
    switch (kind) {
    case DGMESH_BICGQOI_PRECOND_NONE:
        return bicgqoi_precond_none(&h->precond, bicgqoi_matrix_row_count(h->matrix));
    case DGMESH_BICGQOI_PRECOND_JACOBI:
        return bicgqoi_precond_block_jacobi(&h->precond, h->matrix);
    case DGMESH_BICGQOI_PRECOND_ILU0:
        return bicgqoi_precond_block_ilu0(&h->precond, h->matrix);
    case DGMESH_BICGQOI_PRECOND_LU:
        return bicgqoi_precond_lu(&h->precond, h->matrix, 0);
    case DGMESH_BICGQOI_PRECOND_MULTILEVEL:
        return bicgqoi_precond_multilevel(&h->precond, h->matrix, h->coarsening);
    default:
        return BICGQOI_OK; /* the solver picks one */
    }
}

int bridge_build_precond(dgmesh_bicgqoi_precond kind, const dgmesh_system *system, bicgqoi_precond **precond)
{
    handles h = {0};
    int status = borrow_matrix(&h.matrix, dgmesh_system_matrix(system));
    if (status == BICGQOI_OK)
        status = create_coarsening(system, &h);
    if (status == BICGQOI_OK)
        status = create_precond(kind, &h);
    *precond = h.precond;
    bicgqoi_coarsening_destroy(h.coarsening);
    bicgqoi_matrix_destroy(h.matrix);
    return status;
}

/* The delayed difference of zeta can be far below the error, so it gets the second term of sigma back. */
static double goal_error(const dgmesh_bicgqoi *options, const bicgqoi_solver *solver)
{
    double corrections = 0;
    for (bicgqoi_side side = BICGQOI_PRIMAL;
         options->stop == DGMESH_BICGQOI_STOP_ZETA && side <= BICGQOI_DUAL; side++)
        corrections = fmax(corrections, fabs(bicgqoi_solver_get(solver, BICGQOI_QUANTITY_CORRECTION, side)));
    return bicgqoi_solver_goal_error(solver) + corrections;
}

static bicgqoi_status watch(void *context, bicgqoi_iteration *iteration)
{
    const handles *h = context;
    if (dgmesh_system_seconds_left(h->system) == 0)
        bicgqoi_solver_cancel(h->solver);
    return h->options->monitor ? h->options->monitor(h->options->monitor_context, iteration) : BICGQOI_OK;
}

/* Told of the limit, the solver also starts no factorisation that would outlast it. */
static int set_stop_in_time(handles *h)
{
    bicgqoi_stop *limit = NULL, *either = NULL;
    const double seconds = dgmesh_system_seconds_left(h->system);
    if (isinf(seconds))
        return bicgqoi_solver_set_stop(h->solver, h->stop);
    int status = bicgqoi_stop_time_limit(&limit, seconds);
    if (status == BICGQOI_OK)
        status = bicgqoi_stop_any(&either, h->stop, limit);
    if (status == BICGQOI_OK)
        status = bicgqoi_solver_set_stop(h->solver, either);
    bicgqoi_stop_destroy(either);
    bicgqoi_stop_destroy(limit);
    return status;
}

static int solve_with(dgmesh_bicgqoi *options, dgmesh_system *system, handles *h)
{
    const bool is_energy = dgmesh_system_target(system) == DGMESH_TARGET_ENERGY;
    const bool bounds_matrix = options->lambda != DGMESH_BICGQOI_LAMBDA_LANCZOS;
    TRY(bridge_check_target(options, system));
    TRY(borrow_matrix(&h->matrix, dgmesh_system_matrix(system)));
    TRY(create_coarsening(system, h));
    bicgqoi_precond *kept = dgmesh_system_kept(system);
    const bool may_repeat_lu =
        options->precond == DGMESH_BICGQOI_PRECOND_AUTO && !kept && !is_energy && !dgmesh_system_gram(system);
    const double start = clock_seconds();
    if (dgmesh_system_gram(system))
        TRY(bridge_saddle_precond(options, system, h->matrix, &h->precond));
    else if (may_repeat_lu)
        TRY(bridge_repeat_lu(options, system, h->matrix, &h->precond));
    else if (!kept)
        TRY(create_precond(bounds_matrix ? DGMESH_BICGQOI_PRECOND_NONE : options->precond, h));
    const double setup_seconds = clock_seconds() - start;
    if (h->precond)
        TRY(bicgqoi_precond_set_threads(h->precond, dgmesh_system_threads(system)));
    h->energy = (energy_level){.system = system, .matrix = h->matrix, .coarsening = h->coarsening};
    TRY(is_energy ? bridge_energy_criterion(options, &h->energy, &h->stop)
                  : bridge_criterion(options, system, &h->stop));
    TRY(bicgqoi_solver_create(&h->solver, h->matrix));
    TRY(bicgqoi_solver_set_method(h->solver, options->method));
    TRY(bicgqoi_solver_set_precond(h->solver, kept ? kept : h->precond));
    TRY(bicgqoi_solver_set_coarsening(h->solver, h->coarsening));
    TRY(set_stop_in_time(h));
    TRY(bicgqoi_solver_set_max_iterations(h->solver, options->max_iterations));
    TRY(bicgqoi_solver_set_threads(h->solver, dgmesh_system_threads(system)));
    TRY(bicgqoi_solver_set_monitor(h->solver, watch, h));
    /* The other criteria need the tolerance or the estimates of each goal, and so get a call for each. */
    const int goals = options->stop == DGMESH_BICGQOI_STOP_SAFE ? dgmesh_system_goal_count(system) : 1;
    TRY(bicgqoi_solve_many(h->solver, 1, dgmesh_system_rhs(system), goals, dgmesh_system_goal(system),
                           dgmesh_system_primal(system), dgmesh_system_dual(system)));
    for (int goal = 1; goal < goals; goal++) {
        const double error =
            bicgqoi_solver_entry_get(h->solver, goal, 0, BICGQOI_QUANTITY_GOAL_ERROR, BICGQOI_PRIMAL);
        TRY(from_dgmesh(dgmesh_system_report_goal(system, goal, isnan(error) ? INFINITY : error)));
    }
    if (may_repeat_lu)
        bridge_remember_lu(options, h->matrix, h->solver,
                           setup_seconds + bicgqoi_solver_setup_seconds(h->solver));
    if (is_energy)
        return bridge_energy_report(options, system, h->solver);
    int64_t iterations = bicgqoi_solver_iterations(h->solver);
    if (dgmesh_system_gram(system))
        TRY(bridge_saddle_finish(options, system, h->matrix, h->solver, &iterations));

    const double error = goal_error(options, h->solver);
    return from_dgmesh(dgmesh_system_report(system, iterations, isnan(error) ? INFINITY : error));
}

dgmesh_status bridge_solve(void *context, dgmesh_system *system)
{
    handles h = {.options = context, .system = system};
    const dgmesh_status status = to_dgmesh(solve_with(context, system, &h));
    bicgqoi_solver_destroy(h.solver);
    energy_level_release(&h.energy);
    bicgqoi_stop_destroy(h.stop);
    bicgqoi_precond_destroy(h.precond);
    bicgqoi_coarsening_destroy(h.coarsening);
    bicgqoi_matrix_destroy(h.matrix);
    return status;
}

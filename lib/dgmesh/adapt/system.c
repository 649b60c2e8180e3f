#include "dgmesh/adapt/system.h"

#include "common/clock.h"
#include "common/status.h"

#include <inttypes.h>
#include <math.h>

static int check_iterate(int32_t size, const double *vector, const char *name)
{
    for (int32_t i = 0; vector && i < size; i++)
        if (!isfinite(vector[i]))
            return FAIL(STATUS_CALLBACK, "the linear solver left %g in entry %" PRId32 " of %s", vector[i], i,
                        name);
    return STATUS_OK;
}

static void add_to_figure(level_record *record, dgmesh_figure figure, double value)
{
    record->figures[figure] = isnan(record->figures[figure]) ? value : record->figures[figure] + value;
}

void system_release(dgmesh_system *system)
{
    if (system->release_kept)
        system->release_kept(system->kept);
    system->kept = NULL;
    system->release_kept = NULL;
}

int system_call_solver(const dgmesh_adapt *adapt, dgmesh_system *system, level_record *record)
{
    system->adapt = adapt;
    system->tolerance = system->tolerance > 0 ? system->tolerance : record->figures[DGMESH_FIGURE_TOLERANCE];
    system->iterations = 0;
    system->algebraic_error = 0;
    system->is_guaranteed = false;
    TRY(interruption_check(&adapt->interruption));
    const double start = clock_seconds();
    message_clear();
    const int status = adapt->solver(adapt->solver_context, system);
    if (status != STATUS_OK)
        return FAIL_IN_CALLBACK(status, "linear solver");
    TRY(interruption_check(&adapt->interruption));
    add_to_figure(record, DGMESH_FIGURE_SOLVE_SECONDS, clock_seconds() - start);
    add_to_figure(record, DGMESH_FIGURE_ITERATIONS, (double)system->iterations);
    TRY(check_iterate(system->matrix->row_count, system->primal, "x"));
    for (int64_t k = 0; k <= system->further_goals; k++)
        TRY(check_iterate(system->matrix->row_count, system->dual + k * system->matrix->row_count, "y"));
    return STATUS_OK;
}

int system_solve(const dgmesh_adapt *adapt, dgmesh_system *system, level_record *record)
{
    const int status = system_call_solver(adapt, system, record);
    system_release(system);
    return status;
}

void system_guess_tolerance(const dgmesh_system *system, double relative_tolerance, level_record *record)
{
    /* Data on the boundary make the guess too large by about the penalty. */
    const double caution = 1e-3;
    if (record->figures[DGMESH_FIGURE_TOLERANCE] > 0)
        return;
    const dgmesh_matrix *matrix = system->matrix;
    double rhs = 0, goal = 0;
    for (int32_t block = 0; block < matrix->block_row_count; block++) {
        const int32_t row = matrix->block_starts ? matrix->block_starts[block] : block;
        const double diagonal = fabs(*matrix_block(matrix, block, block));
        if (diagonal > 0) {
            rhs += system->rhs[row] / diagonal * system->rhs[row];
            goal += system->goal[row] / diagonal * system->goal[row];
        }
    }
    const double size = system->target == DGMESH_TARGET_ENERGY ? sqrt(rhs) : sqrt(rhs) * sqrt(goal);
    record->figures[DGMESH_FIGURE_TOLERANCE] = fmax(1e-150, caution * relative_tolerance * size);
}

dgmesh_status dgmesh_system_report(dgmesh_system *system, int64_t iterations, double algebraic_error)
{
    REQUIRE_POINTER(system);
    REQUIRE(iterations >= 0, "the number of iterations is negative");
    REQUIRE(algebraic_error >= 0, "the algebraic error must be at least 0, not %g", algebraic_error);
    system->iterations = iterations;
    system->algebraic_error = algebraic_error;
    system->is_guaranteed = false;
    return DGMESH_OK;
}

dgmesh_status dgmesh_system_report_goal(dgmesh_system *system, int goal, double algebraic_error)
{
    REQUIRE_POINTER(system);
    REQUIRE(goal >= 1 && goal <= system->further_goals,
            "%d is not one of the system's %d goals after the first", goal, system->further_goals);
    REQUIRE(algebraic_error >= 0, "the algebraic error must be at least 0, not %g", algebraic_error);
    system->further_errors[goal - 1] = algebraic_error;
    return DGMESH_OK;
}

int dgmesh_system_goal_count(const dgmesh_system *system)
{
    return system ? 1 + system->further_goals : 0;
}

dgmesh_status dgmesh_system_report_bound(dgmesh_system *system, int64_t iterations, double bound)
{
    TRY(dgmesh_system_report(system, iterations, bound));
    system->is_guaranteed = true;
    return DGMESH_OK;
}

int32_t dgmesh_system_size(const dgmesh_system *system)
{
    return system ? system->matrix->row_count : 0;
}

const dgmesh_matrix *dgmesh_system_matrix(const dgmesh_system *system)
{
    return system ? system->matrix : NULL;
}

int dgmesh_system_is_symmetric(const dgmesh_system *system)
{
    return system && system->is_symmetric;
}

int dgmesh_system_prolongation_count(const dgmesh_system *system)
{
    return system ? system->prolongation_count : 0;
}

const dgmesh_matrix *dgmesh_system_prolongation(const dgmesh_system *system, int index)
{
    return system && index >= 0 && index < system->prolongation_count ? &system->prolongations[index] : NULL;
}

dgmesh_status dgmesh_system_keep(dgmesh_system *system, void *data, dgmesh_release_callback release)
{
    REQUIRE_POINTER(system);
    if (system->kept != data)
        system_release(system);
    system->kept = data;
    system->release_kept = release;
    return DGMESH_OK;
}

void *dgmesh_system_kept(const dgmesh_system *system)
{
    return system ? system->kept : NULL;
}

const double *dgmesh_system_rhs(const dgmesh_system *system)
{
    return system ? system->rhs : NULL;
}

const double *dgmesh_system_goal(const dgmesh_system *system)
{
    return system ? system->goal : NULL;
}

double *dgmesh_system_primal(dgmesh_system *system)
{
    return system ? system->primal : NULL;
}

double *dgmesh_system_dual(dgmesh_system *system)
{
    return system ? system->dual : NULL;
}

dgmesh_target dgmesh_system_target(const dgmesh_system *system)
{
    return system ? system->target : DGMESH_TARGET_GOAL;
}

double dgmesh_system_accuracy(const dgmesh_system *system)
{
    return system ? system->accuracy : NAN;
}

double dgmesh_system_tolerance(const dgmesh_system *system)
{
    return system ? system->tolerance : NAN;
}

double dgmesh_system_seconds_left(const dgmesh_system *system)
{
    return system ? interruption_seconds_left(&system->adapt->interruption) : (double)NAN;
}

int dgmesh_system_threads(const dgmesh_system *system)
{
    return system ? system->adapt->threads : 0;
}

#include "bicgqoi/solver/solver.h"

#include "common/format.h"

#include <string.h>

void result_release(solve_result *result)
{
    bicgqoi_precond_destroy(result->precond);
    free(result->table.entries);
    free(result->table.norms[PRIMAL]);
}

entry_result result_entry(const solve_result *result)
{
    const error_report report = result->errors[BICGQOI_TARGET_GOAL];
    return (entry_result){result->values[BICGQOI_QUANTITY_GOAL][PRIMAL], report.error, result->reason,
                          report.guaranteed};
}

system_norms result_norms(const solve_result *result, int side)
{
    return (system_norms){result->values[BICGQOI_QUANTITY_RESIDUAL][side],
                          result->values[BICGQOI_QUANTITY_RHS][side]};
}

int table_allocate(entry_table *table, const int32_t counts[2])
{
    TRY(ALLOCATE(table->entries, (int64_t)counts[PRIMAL] * counts[DUAL]));
    TRY(ALLOCATE(table->norms[PRIMAL], (int64_t)counts[PRIMAL] + counts[DUAL]));
    table->norms[DUAL] = table->norms[PRIMAL] + counts[PRIMAL];
    memcpy(table->counts, counts, sizeof table->counts);
    return STATUS_OK;
}

void result_log(solve_result *result, const char *format, ...)
{
    const size_t used = strlen(result->attempts);
    va_list arguments;
    va_start(arguments, format);
    format_text_list(result->attempts + used, sizeof result->attempts - used, format, arguments);
    va_end(arguments);
}

bicgqoi_reason bicgqoi_solver_reason(const bicgqoi_solver *solver)
{
    return solver ? solver->result.reason : BICGQOI_REASON_NONE;
}

int bicgqoi_solver_converged(const bicgqoi_solver *solver)
{
    return bicgqoi_solver_reason(solver) == BICGQOI_REASON_CONVERGED;
}

static bool has_result(const bicgqoi_solver *solver)
{
    return bicgqoi_solver_reason(solver) != BICGQOI_REASON_NONE;
}

double bicgqoi_solver_get(const bicgqoi_solver *solver, bicgqoi_quantity quantity, bicgqoi_side side)
{
    return has_result(solver) && (unsigned)quantity < QUANTITY_COUNT && (unsigned)side < 2
               ? solver->result.values[quantity][side]
               : (double)NAN;
}

double bicgqoi_solver_goal(const bicgqoi_solver *solver)
{
    return bicgqoi_solver_get(solver, BICGQOI_QUANTITY_GOAL, BICGQOI_PRIMAL);
}

double bicgqoi_solver_goal_error(const bicgqoi_solver *solver)
{
    return has_result(solver) ? solver->result.errors[BICGQOI_TARGET_GOAL].error : (double)NAN;
}

/* Its reason is NONE if there is no such entry. */
static entry_result find_entry(const bicgqoi_solver *solver, int32_t goal, int32_t source)
{
    const entry_table *table = has_result(solver) ? &solver->result.table : NULL;
    if (table && !table->entries && goal == 0 && source == 0)
        return result_entry(&solver->result);
    return table && goal >= 0 && goal < table->counts[DUAL] && source >= 0 && source < table->counts[PRIMAL]
               ? *table_entry(table, goal, source)
               : (entry_result){0};
}

bicgqoi_reason bicgqoi_solver_entry_reason(const bicgqoi_solver *solver, int32_t goal, int32_t source)
{
    return find_entry(solver, goal, source).reason;
}

double bicgqoi_solver_entry_get(const bicgqoi_solver *solver, int32_t goal, int32_t source,
                                bicgqoi_quantity quantity, bicgqoi_side side)
{
    const entry_result entry = find_entry(solver, goal, source);
    if (entry.reason == BICGQOI_REASON_NONE || (unsigned)side >= 2)
        return NAN;
    const entry_table *table = &solver->result.table;
    const system_norms norms = table->entries ? table->norms[side][side == BICGQOI_PRIMAL ? source : goal]
                                              : result_norms(&solver->result, side);
    switch (quantity) {
    case BICGQOI_QUANTITY_GOAL:
        return entry.goal;
    case BICGQOI_QUANTITY_GOAL_ERROR:
        return entry.error;
    case BICGQOI_QUANTITY_RESIDUAL:
        return norms.residual;
    case BICGQOI_QUANTITY_RHS:
        return norms.rhs;
    default:
        return NAN;
    }
}

double bicgqoi_solver_energy_error(const bicgqoi_solver *solver)
{
    return has_result(solver) ? solver->result.errors[BICGQOI_TARGET_ENERGY].error : (double)NAN;
}

int bicgqoi_solver_is_guaranteed(const bicgqoi_solver *solver, bicgqoi_target target)
{
    return solver && (unsigned)target <= BICGQOI_TARGET_ENERGY && solver->result.errors[target].guaranteed;
}

int64_t bicgqoi_solver_iterations(const bicgqoi_solver *solver)
{
    return solver ? solver->result.iterations : 0;
}

int64_t bicgqoi_solver_check_iterations(const bicgqoi_solver *solver)
{
    return solver ? solver->result.check_iterations : 0;
}

bicgqoi_method bicgqoi_solver_method(const bicgqoi_solver *solver)
{
    return solver ? solver->result.method : BICGQOI_METHOD_AUTO;
}

const bicgqoi_precond *bicgqoi_solver_precond(const bicgqoi_solver *solver)
{
    return solver ? solver->result.precond : NULL;
}

const char *bicgqoi_solver_attempts(const bicgqoi_solver *solver)
{
    return solver ? solver->result.attempts : NULL;
}

double bicgqoi_solver_setup_seconds(const bicgqoi_solver *solver)
{
    return solver ? solver->result.setup_seconds : (double)NAN;
}

double bicgqoi_solver_solve_seconds(const bicgqoi_solver *solver)
{
    return solver ? solver->result.solve_seconds : (double)NAN;
}

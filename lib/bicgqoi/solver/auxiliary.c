#include "bicgqoi/solver/auxiliary.h"

#include "bicgqoi/stop/stop.h"
#include "common/clock.h"

/* The measure is not the recurrence's norm, so a forecast from that norm aims a little lower. */
static const double forecast_margin = 1.5;

typedef struct {
    const solve_state *parent;
    const auxiliary_task *task;
    double enough[2]; /* The recurrence's norms, in the caller's units, at which the measure should be met. */
} auxiliary_test;

static double recurrence_norm(const recurrence *state, int side)
{
    return state->now.scale[side] * state->now.norm[side];
}

static int judge_recomputed(auxiliary_test *test, recurrence *state, bicgqoi_reason *verdict)
{
    double shortfall[2];
    TRY(test->task->measure(test->task->measure_context, state, shortfall));
    if (isnan(shortfall[PRIMAL]) || isnan(shortfall[DUAL]))
        *verdict = BICGQOI_REASON_CANCELLED;
    else if (shortfall[PRIMAL] <= 1 && shortfall[DUAL] <= 1)
        *verdict = BICGQOI_REASON_CONVERGED;
    for (int side = 0; side < 2; side++)
        test->enough[side] = isgreater(shortfall[side], 0)
                                 ? recurrence_norm(state, side) / (forecast_margin * shortfall[side])
                                 : HUGE_VAL;
    return STATUS_OK;
}

static bicgqoi_status judge(void *context, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    auxiliary_test *test = context;
    const solve_state *parent = test->parent;
    recurrence *state = &iteration->krylov;
    /* The goal does not matter, but residuals that stall at rounding level call for extended precision. */
    bicgqoi_iteration_aim(iteration, INFINITY);
    if (state->recomputed)
        TRY(judge_recomputed(test, state, verdict));
    else if (recurrence_norm(state, PRIMAL) <= test->enough[PRIMAL] &&
             recurrence_norm(state, DUAL) <= test->enough[DUAL])
        *verdict = BICGQOI_REASON_CONVERGED;
    if (*verdict != BICGQOI_REASON_NONE)
        return BICGQOI_OK;
    if (atomic_load(&parent->settings->cancelled))
        *verdict = BICGQOI_REASON_CANCELLED;
    else if (clock_seconds() - parent->iteration.start_time >= stop_seconds(parent->settings->stop))
        *verdict = BICGQOI_REASON_TIME_LIMIT;
    return BICGQOI_OK;
}

static int run(solve_state *solve, const auxiliary_task *task, bicgqoi_reason *reason)
{
    recurrence *state = &solve->iteration.krylov;
    TRY(solve_state_load(solve, &task->vectors));
    if (task->is_rigorous && state->system.matrix)
        TRY(recurrence_extend(state));
    TRY(task->drive(task->driver_context, solve, reason));
    if (*reason == BICGQOI_REASON_CONVERGED)
        solve_state_store(solve, &task->vectors);
    return STATUS_OK;
}

int auxiliary_solve(solve_state *parent, const auxiliary_task *task, bicgqoi_reason *reason)
{
    const working_system *model = &parent->iteration.krylov.system;
    const working_system system = {.space = {model->space.n, model->space.threads, 2},
                                   .ranks = {.sum = model->ranks.sum, .context = model->ranks.context},
                                   .matrix = task->matrix ? task->matrix : model->matrix,
                                   .op = model->op,
                                   .kernel = model->kernel,
                                   .weighted = model->weighted,
                                   .typical_diagonal = model->typical_diagonal};
    auxiliary_test test = {parent, task, {0, 0}};
    bicgqoi_stop stop = {.callback = judge, .context = &test, .built_in = true};
    const iteration_settings settings = {
        .stop = &stop, .max_iterations = task->max_iterations, .restart = parent->settings->restart};
    solve_state solve;
    solve_state_init(&solve, system, &settings, parent->iteration.evidence.known);
    const int status = run(&solve, task, reason);
    parent->check_iterations += solve.iteration.number + solve.check_iterations;
    iteration_release(&solve.iteration);
    return status;
}

typedef struct {
    random_probes *probes;
    probe_accuracy wanted;
} probe_request;

static int measure_probes(void *context, recurrence *state, double shortfall[2])
{
    const probe_request *request = context;
    return probes_measure(request->probes, state->recomputed, &state->system, request->wanted, shortfall);
}

int auxiliary_solve_probes(solve_state *parent, probe_accuracy wanted, auxiliary_task task,
                           bicgqoi_reason *reason)
{
    recurrence *state = &parent->iteration.krylov;
    random_probes *probes = &parent->iteration.evidence.known->probes;
    TRY(probes_prepare(probes, &state->system, parent->settings->seed, &state->rhs));
    task.vectors = (solve_vectors){{probes->rhs[PRIMAL], probes->rhs[DUAL]},
                                   {probes->solution[PRIMAL], probes->solution[DUAL]}};
    task.is_rigorous = wanted == PROBES_FOR_BOUND;
    task.measure = measure_probes;
    task.measure_context = &(probe_request){probes, wanted};
    const int status = auxiliary_solve(parent, &task, reason);
    if (status != STATUS_OK || *reason != BICGQOI_REASON_CONVERGED)
        probes->accuracy = PROBES_UNSOLVED;
    return status;
}

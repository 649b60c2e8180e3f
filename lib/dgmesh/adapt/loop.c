/* The adaptive loop. */
#include "dgmesh/adapt/adapt.h"

#include "common/clock.h"
#include "common/memory.h"
#include "dgmesh/assemble/posedness.h"
#include "dgmesh/estimate/exact.h"

#include <math.h>

/* A level that is this quick is worth waiting for, and the results of small runs do not depend on the clock.
 */
static const double GRACE_SECONDS = 0.5;

static bool is_interrupted(const dgmesh_adapt *adapt)
{
    return interruption_seconds_left(&adapt->interruption) == 0;
}

static int prepare_first_level(dgmesh_adapt *adapt, adapt_level *level)
{
    TRY(adapt->method->check(adapt));
    if (adapt->refinement->check)
        TRY(adapt->refinement->check(adapt));
    if (!adapt->deviation)
        TRY(deviation_create(&adapt->deviation, adapt->problem->mesh));
    TRY(space_create(&level->space, adapt->problem->mesh, adapt->initial_degrees, 0));
    TRY(adapt_review(adapt));
    const dg_form form = adapt_form(adapt, level->space);
    /* A body that should have been joined often has no condition of its own. */
    return adapt->reason == DGMESH_REASON_MESH ? STATUS_OK : check_posedness(&form);
}

/* Set the space of the next level, or else a reason why there is none. */
static int prepare_level(dgmesh_adapt *adapt, adapt_level *next)
{
    for (int figure = 0; figure < FIGURE_COUNT; figure++)
        next->record.figures[figure] = NAN;
    if (adapt->level_count == 0) {
        TRY(prepare_first_level(adapt, next));
    } else {
        const bool follows_data = adapt->level.is_led_by_unseen && adapt->refinement != &UNIFORM_REFINEMENT;
        const int status = follows_data ? narrow_refine(&adapt->level, next)
                                        : adapt->refinement->refine(adapt, &adapt->level, next);
        /* The limit is that of the size of a cell; the unknowns run out long before 2^31 cells. */
        if (status == STATUS_LIMIT && !is_interrupted(adapt)) {
            adapt->reason = DGMESH_REASON_ROUNDING;
            adapt_diagnose(adapt, true);
            return STATUS_OK;
        }
        TRY(status);
    }
    if (adapt->reason == DGMESH_REASON_NONE)
        TRY(narrow_prepare(adapt, next));
    int64_t dofs;
    TRY(adapt->method->count_unknowns(adapt, next, &dofs));
    if (adapt->level_count > 0 && dofs > adapt->max_dofs)
        adapt->reason = DGMESH_REASON_MAX_DOFS;
    next->record.figures[DGMESH_FIGURE_DOFS] = (double)dofs;
    next->record.figures[DGMESH_FIGURE_CELLS] = next->space->mesh->cell_count;
    next->record.figures[DGMESH_FIGURE_MAX_DEGREE] = next->space->max_degree;
    return STATUS_OK;
}

static int measure_true_errors(const dgmesh_adapt *adapt, adapt_level *level)
{
    if (!problem_has_exact_solution(adapt->problem))
        return STATUS_OK;
    const dg_form form = adapt_form(adapt, level->space);
    exact_figures exact;
    TRY(compare_with_exact(&form, level->solution, &exact));
    double *figures = level->record.figures;
    figures[DGMESH_FIGURE_TRUE_GOAL_ERROR] = exact.goal - figures[DGMESH_FIGURE_GOAL];
    figures[DGMESH_FIGURE_TRUE_L2_ERROR] = exact.l2_error;
    return adapt->method->compare ? adapt->method->compare(level) : STATUS_OK;
}

/* Mark and refine, solve, estimate. `next` becomes the last level only if all of that succeeds. */
static int add_level(dgmesh_adapt *adapt, adapt_level *next)
{
    const double start = clock_seconds();
    TRY(RESERVE(adapt->records, adapt->record_capacity, adapt->level_count + 1));
    TRY(prepare_level(adapt, next));
    if (adapt->reason != DGMESH_REASON_NONE)
        return STATUS_OK;
    TRY(adapt->method->solve(adapt, adapt->level_count > 0 ? &adapt->level : NULL, next));
    TRY(adapt->method->estimate(adapt, next));
    TRY(narrow_estimate(adapt, next));
    double *figures = next->record.figures;
    if (adapt_counts_geometry(adapt))
        figures[DGMESH_FIGURE_ERROR_ESTIMATE] += figures[DGMESH_FIGURE_GEOMETRY_ERROR];
    figures[DGMESH_FIGURE_SECONDS] = clock_seconds() - start;
    TRY(measure_true_errors(adapt, next));

    const adapt_level previous = adapt->level;
    adapt->level = *next;
    adapt->records[adapt->level_count++] = next->record;
    *next = previous;
    return STATUS_OK;
}

static int notify_monitor(dgmesh_adapt *adapt)
{
    if (!adapt->monitor)
        return STATUS_OK;
    message_clear();
    const int status = adapt->monitor(adapt->monitor_context, adapt);
    return status == STATUS_OK ? STATUS_OK : FAIL_IN_CALLBACK(status, "monitor");
}

/* The first level is never given up, since there would be no result. */
static int add_level_in_time(dgmesh_adapt *adapt)
{
    const double start = clock_seconds();
    interruption *limits = &adapt->interruption;
    limits->immune_until = adapt->level_count == 0 ? HUGE_VAL : start + GRACE_SECONDS;
    limits->deadline = start + (adapt->time_limit - adapt->seconds_spent);
    adapt_level spare = {0};
    const int status = add_level(adapt, &spare);
    level_release(adapt->method, &spare);
    adapt->seconds_spent += clock_seconds() - start;
    const bool was_given_up = status == STATUS_LIMIT && is_interrupted(adapt);
    limits->immune_until = HUGE_VAL;
    if (!was_given_up)
        return status;
    adapt->reason =
        atomic_exchange(&limits->is_requested, false) ? DGMESH_REASON_CANCELLED : DGMESH_REASON_TIME_LIMIT;
    return STATUS_OK;
}

static int take_step(dgmesh_adapt *adapt)
{
    adapt_judge(adapt);
    if (adapt->reason != DGMESH_REASON_NONE)
        return STATUS_OK;
    const int status = add_level_in_time(adapt);
    if (status != STATUS_OK || adapt->reason != DGMESH_REASON_NONE)
        return status;

    adapt_judge(adapt);
    TRY(notify_monitor(adapt));
    if (atomic_exchange(&adapt->interruption.is_requested, false) && adapt->reason == DGMESH_REASON_NONE)
        adapt->reason = DGMESH_REASON_CANCELLED;
    return STATUS_OK;
}

dgmesh_status dgmesh_adapt_step(dgmesh_adapt *adapt)
{
    REQUIRE_POINTER(adapt);
    REQUIRE(!adapt->is_busy, "a callback cannot start a level of the loop that called it");
    REQUIRE(adapt->solver,
            "there is no linear solver: call dgmesh_bicgqoi_attach or dgmesh_adapt_set_solver");
    adapt->is_busy = true;
    const int status = take_step(adapt);
    if (adapt->reason != DGMESH_REASON_NONE && adapt->reason != DGMESH_REASON_CONVERGED && !adapt->advice[0])
        adapt_diagnose(adapt, false);
    adapt->is_busy = false;
    return status;
}

dgmesh_status dgmesh_adapt_run(dgmesh_adapt *adapt)
{
    do
        TRY(dgmesh_adapt_step(adapt));
    while (adapt->reason == DGMESH_REASON_NONE);
    return DGMESH_OK;
}

void dgmesh_adapt_cancel(dgmesh_adapt *adapt)
{
    if (adapt)
        atomic_store(&adapt->interruption.is_requested, true);
}

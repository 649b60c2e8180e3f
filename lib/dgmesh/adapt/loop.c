/* The adaptive loop. */
#include "dgmesh/adapt/adapt.h"

#include "common/clock.h"
#include "common/memory.h"
#include "common/parallel.h"
#include "dgmesh/adapt/first_guess.h"
#include "dgmesh/assemble/lay_out.h"
#include "dgmesh/assemble/mean.h"
#include "dgmesh/assemble/posedness.h"

#include <math.h>

/* A level that is this quick is worth waiting for, and the results of small runs do not depend on the clock.
 */
static const double GRACE_SECONDS = 0.5;

/* Neumann data may be out of balance by this share, as when they are typed with eight digits, and by this
 * many times what the rules are known to miss. */
static const double IMBALANCE = 1e-8, NARROW_DOUBT = 100;

static bool is_interrupted(const dgmesh_adapt *adapt)
{
    return interruption_seconds_left(&adapt->interruption) == 0;
}

/* The workspaces are large, so that fresh ones for each pass over the cells would show in small runs. */
static int prepare_workspaces(dgmesh_adapt *adapt)
{
    const int threads = parallel_thread_count(adapt->threads);
    if (threads <= adapt->work_count)
        return STATUS_OK;
    free(adapt->works);
    adapt->work_count = 0;
    TRY(ALLOCATE_ALIGNED(adapt->works, threads));
    adapt->work_count = threads;
    return STATUS_OK;
}

static int prepare_first_level(dgmesh_adapt *adapt, adapt_level *level)
{
    if (adapt->is_guaranteed && adapt->method != &DWR_METHOD)
        return FAIL(STATUS_UNSUPPORTED, "no guaranteed bound: it needs the method dwr, not %s",
                    adapt->method->name);
    if (problem_linearised_parts(adapt->problem))
        TRY(check_nonlinear(adapt));
    TRY(adapt->method->check(adapt));
    if (adapt->refinement->check)
        TRY(adapt->refinement->check(adapt));
    if (!adapt->deviation)
        TRY(deviation_create(&adapt->deviation, adapt->problem->mesh));
    TRY(space_create(&level->space, adapt->problem->mesh, adapt->initial_degrees, 0));
    TRY(level_tie(adapt->problem, level));
    TRY(lay_out(adapt->problem, NULL, &level->lineage, level->space));
    TRY(adapt_review(adapt));
    /* A body that should have been joined often has no condition of its own. */
    if (adapt->reason == DGMESH_REASON_MESH)
        return STATUS_OK;
    if (problem_linearised_parts(adapt->problem))
        TRY(first_guess_choose(adapt, level->space));
    const dg_form form = adapt_form_at(adapt, level->space, adapt->first_guess);
    TRY(adapt_check_questions(adapt, &form));
    if (!adapt->first_guess) /* which was chosen by that check */
        TRY(check_posedness(&form));
    return adapt->is_guaranteed ? bounds_prepare(&adapt->bounds, &form, adapt->deviation) : STATUS_OK;
}

/* The limit is that of the size of a cell; the unknowns run out long before 2^31 cells. */
static int prepare_later_level(dgmesh_adapt *adapt, adapt_level *next)
{
    int status;
    for (int tries = 0; (status = adapt_refine(adapt, next)) == STATUS_LIMIT && !is_interrupted(adapt) &&
                        tries < adapt->goal_count;
         tries++) {
        level_release(adapt->method, next);
        adapt_give_up_finest(adapt);
        adapt_judge(adapt);
        if (adapt->reason != DGMESH_REASON_NONE)
            return STATUS_OK;
    }
    TRY(status);
    return lay_out(adapt->problem, adapt->level->space, &next->lineage, next->space);
}

/* Data that balance on the true shape are out of balance by about the share of the domain that is in doubt.
 */
static int balance_data(const dgmesh_adapt *adapt, const adapt_level *level)
{
    const dgmesh_mesh *mesh = adapt->problem->mesh;
    double doubt = 0;
    for (int32_t cell = 0; adapt->deviation && cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            double distance;
            if (deviation_on_face(adapt->deviation, mesh, cell, face, &distance))
                doubt += distance * mesh_measure_of(mesh, cell, face) / adapt->problem->domain_measure;
        }
    const dg_form form = adapt_form(adapt, level->space);
    return mean_balance_load(&form, IMBALANCE + 2 * doubt + NARROW_DOUBT * level->unseen.total);
}

/* Set the space of the next level, or else a reason why there is none. */
static int prepare_level(dgmesh_adapt *adapt, adapt_level *next)
{
    TRY(prepare_workspaces(adapt));
    TRY(adapt->level_count == 0 ? prepare_first_level(adapt, next) : prepare_later_level(adapt, next));
    if (adapt->reason != DGMESH_REASON_NONE)
        return STATUS_OK;
    for (int figure = 0; figure < FIGURE_COUNT; figure++)
        next->record.figures[figure] = NAN;
    for (next->goal = adapt->goals; next->goal->verdict != DGMESH_REASON_NONE;)
        next->goal++;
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

/* Mark and refine, solve, estimate. */
static int add_level(dgmesh_adapt *adapt, adapt_level *next)
{
    const double start = clock_seconds();
    TRY(prepare_level(adapt, next));
    if (adapt->reason != DGMESH_REASON_NONE)
        return STATUS_OK;
    if (problem_has_mean(adapt->problem))
        TRY(balance_data(adapt, next));
    return adapt_add_level(adapt, next, start);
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
    adapt_advise(adapt);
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
    adapt_advise(adapt);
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

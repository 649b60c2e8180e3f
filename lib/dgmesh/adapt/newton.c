#include "dgmesh/adapt/newton.h"

#include "common/format.h"
#include "common/memory.h"
#include "dgmesh/adapt/dwr_method.h"
#include "dgmesh/adapt/newton_run.h"

/* Of a fallback: in steps, and in unknowns times steps, or on a fine mesh it would cost more than all the
 * rest. */
static const double MAX_SLOW_STEPS = 120, STEP_BUDGET = 3e5;

/* The cells of a finer mesh have other points, at which an overshoot may leave the domain of a term. */
static int begin(newton_run *run, bool *is_refused)
{
    const dg_space *space = run->n.batch->levels->space;
    newton_copy(run, run->n.u, run->start);
    for (int attempt = 0; attempt < 4; attempt++) {
        TRY(unless_refused(run, newton_linearise(&run->n), is_refused));
        if (!*is_refused)
            break;
        for (int32_t cell = 0; cell < space->mesh->cell_count; cell++)
            for (int32_t i = space->starts[cell] + 1; i < space->starts[cell + 1]; i++)
                run->n.u[i] /= attempt + 2;
    }
    return STATUS_OK;
}

/* A first guess is far from the boundary values, and the derivative of the diffusion there says nothing. */
static int start_newton(newton_run *run)
{
    bool is_refused;
    TRY(begin(run, &is_refused));
    if (!is_refused && !run->is_warm && problem_linearised_parts(run->n.adapt->problem) & PART_FLUX_REST) {
        TRY(newton_hold(run, 1, &(bool){false}, &is_refused));
        TRY(is_refused ? begin(run, &is_refused) : STATUS_OK);
    }
    return is_refused ? STATUS_OK : newton_damped(run, true);
}

static int iterate(newton_run *run)
{
    TRY(start_newton(run));
    run->is_warm = false;
    const int steps = (int)fmin(MAX_SLOW_STEPS, STEP_BUDGET / run->n.size);
    for (int fallback = 0; fallback < 2 && !run->is_solved; fallback++) {
        bool is_refused, has_settled = false;
        TRY(begin(run, &is_refused));
        if (is_refused)
            break;
        TRY(fallback == 0 ? newton_hold(run, steps, &has_settled, &is_refused)
                          : newton_march(run, steps, &has_settled));
        if (has_settled && !is_refused)
            TRY(newton_damped(run, false));
    }
    return STATUS_OK;
}

static void describe_failure(const newton_run *run, dgmesh_adapt *adapt)
{
    char history[16 * SHOWN_RESIDUALS] = "";
    for (int k = 0; k < run->residual_count; k++)
        format_text(history + strlen(history), sizeof history - strlen(history), "%s%.1e",
                    k == 0                     ? ": its residual went "
                    : k == SHOWN_RESIDUALS / 2 ? ", ..., "
                                               : ", ",
                    run->residuals[k]);
    format_text(adapt->newton_failure, sizeof adapt->newton_failure,
                "Newton's method found no solution with %d unknowns%s, and neither Picard's iteration nor "
                "steps in pseudo-time found one. There may be none, as past a fold; otherwise give a better "
                "initial guess%s%s",
                run->n.size, history, run->obstacle[0] ? ". On the way, " : "", run->obstacle);
}

static void deliver(newton_run *run, dgmesh_adapt *adapt)
{
    const level_batch *batch = run->n.batch;
    for (adapt_level *level = batch->levels; level < batch->levels + batch->count; level++) {
        double *figures = level->record.figures;
        figures[DGMESH_FIGURE_NEWTON_STEPS] = run->n.solves;
        figures[DGMESH_FIGURE_ALGEBRAIC_ERROR] += figures[DGMESH_FIGURE_NEWTON_ERROR];
        level->record.is_unsolved = !run->is_solved;
        if (level->method_state)
            ((dwr_state *)level->method_state)->form.state = (linearisation){.coefficients = run->n.u};
    }
    if (run->is_solved)
        return;
    newton_copy(run, run->n.u, run->start);
    describe_failure(run, adapt);
}

static int run_newton(newton_run *run, dgmesh_adapt *adapt, const level_batch *batch)
{
    TRY(newton_open(&run->n, adapt, batch));
    if (adapt->level_count == 0)
        newton_copy(run, run->n.u, adapt->first_guess->coefficients);
    TRY(DUPLICATE(run->start, run->n.u, run->n.size));
    TRY(ALLOCATE(run->kept_origin, run->n.size));
    TRY(ALLOCATE(run->kept_step, run->n.size));
    for (int level = 0; level < adapt->level_count; level++)
        run->is_warm |= batch->previous[0] && !batch->levels->goal->records[level].is_unsolved;
    TRY(iterate(run));
    deliver(run, adapt);
    return STATUS_OK;
}

int newton_solve(dgmesh_adapt *adapt, const level_batch *batch)
{
    newton_run run = {0};
    const int status = run_newton(&run, adapt, batch);
    newton_close(&run.n);
    free(run.start);
    free(run.kept_origin);
    free(run.kept_step);
    return status;
}

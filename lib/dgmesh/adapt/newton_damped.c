/* Newton's method with damping, and when it has converged. */
#include "common/format.h"
#include "dgmesh/adapt/dwr_method.h"
#include "dgmesh/adapt/newton_run.h"

enum {
    MAX_STEPS = 60,
    PATIENCE = 8 /* steps in which neither the step nor the residual is halved */
};

/*
 * Newton's method may leave this many times what the linear solver may, once its part of the residual is too
 * small to show in the indicators; and otherwise the second.
 */
static const double ALLOWANCE = 3, NEGLIGIBLE = 0.03, SETTLED = 0.05;

/* A step that undoes this share of the one before is damped. */
static const double SWING = 0.3;

/* The last step is at most this share of the solution. */
static const double SMALL_STEP = 0.02;

/* A step may raise the residual this much, if the next one is shorter for it. */
static const double TOLERATED_RISE = 100;

int unless_refused(newton_run *run, int status, bool *is_refused)
{
    *is_refused = status == STATUS_SINGULAR;
    if (*is_refused)
        format_text(run->obstacle, sizeof run->obstacle, "%s", message_get());
    return *is_refused ? STATUS_OK : status;
}

/*
 * Shorten the step until its residual is finite and does not explode. *share is 0 if it cannot be, and the
 * problem is then linearised nowhere.
 */
static int retreat(newton_run *run, double *share)
{
    newton_work *n = &run->n;
    const double before = newton_residual_norm(n, n->before);
    for (int count = 0; count < MAX_RETREATS; count++) {
        bool is_refused;
        TRY(unless_refused(run, newton_move(n, *share), &is_refused));
        const double surprise = is_refused ? 0 : newton_surprise(n, *share);
        if (!is_refused && surprise <= TOLERATED_RISE * before)
            return STATUS_OK;
        *share /= surprise > TOLERATED_RISE * TOLERATED_RISE * before ? 8 : 2;
    }
    *share = 0;
    return STATUS_OK;
}

/* On the way to a solution of zero, each step is as long as the iterate. */
bool newton_step_is_small(const newton_run *run)
{
    const newton_work *n = &run->n;
    return newton_length(n, n->step) <=
           SMALL_STEP * fmax(newton_length(n, n->u), SMALL_STEP * newton_length(n, run->start));
}

/* The iteration contracts at the `rate`, and the share `left` of the level's first residual is Newton's. */
static bool has_converged(newton_work *n, double rate, double left)
{
    bool is_accurate = rate < 2;
    for (int goal = 0; goal < n->batch->count; goal++) {
        adapt_level *level = &n->batch->levels[goal];
        const double error = newton_goal_error(n, goal) / fmax(1 - rate, NEGLIGIBLE);
        const double affordable = ((const dwr_state *)level->method_state)->affordable;
        level->record.figures[DGMESH_FIGURE_NEWTON_ERROR] = error;
        is_accurate &= error <= (left <= SETTLED ? ALLOWANCE : NEGLIGIBLE) * affordable;
    }
    return is_accurate;
}

typedef struct {
    double length, share; /* of the last step that was taken */
    bool is_doubtful;     /* it has raised the residual */
    bool is_near;         /* it was small, so the next is for the goals */
    double first_residual, least_length, least_residual;
    int idle_steps;
} progress;

static void note_residual(newton_run *run, double residual)
{
    if (run->residual_count == SHOWN_RESIDUALS)
        memmove(run->residuals + SHOWN_RESIDUALS / 2, run->residuals + SHOWN_RESIDUALS / 2 + 1,
                sizeof *run->residuals * (--run->residual_count - SHOWN_RESIDUALS / 2));
    run->residuals[run->residual_count++] = residual;
}

static bool is_stuck(progress *p, double length, double residual)
{
    const bool gains = length < p->least_length / 2 || residual < p->least_residual / 2;
    p->least_length = length < p->least_length / 2 ? length : p->least_length;
    p->least_residual = residual < p->least_residual / 2 ? residual : p->least_residual;
    p->idle_steps = gains ? 0 : p->idle_steps + 1;
    return p->idle_steps > PATIENCE;
}

/* Take a quarter of the step before this one instead. */
static int go_back(newton_run *run, progress *p)
{
    newton_work *n = &run->n;
    p->share /= 4;
    for (int32_t i = 0; i < n->size; i++)
        n->u[i] = run->kept_origin[i] + p->share * run->kept_step[i];
    bool is_refused;
    TRY(unless_refused(run, newton_linearise(n), &is_refused));
    p->share *= !is_refused;
    return STATUS_OK;
}

/* Where a step turns back on the one before, the secant through the two gives the share that ends the swing.
 */
double share_against_swing(const newton_run *run, double last_share, double last_length)
{
    const double length = newton_length(&run->n, run->n.step);
    const double overlap = newton_function_product(&run->n, run->n.step, run->kept_step),
                 before = last_length * last_length;
    if (overlap >= -SWING * before)
        return 1;
    return fmin(1, fmax(0.1, last_share * (before - overlap) / (before - 2 * overlap + length * length)));
}

/* Go on from the step that has been found. p->share is 0 if that is not possible. */
static int advance(newton_run *run, progress *p, double length, double residual)
{
    newton_work *n = &run->n;
    double share = share_against_swing(run, p->share, p->length);
    TRY(retreat(run, &share));
    const double surprise = share > 0 ? newton_surprise(n, share) : HUGE_VAL;
    const double rate =
        surprise == 0 ? 0 : fmin(surprise / residual, p->share == 1 ? length / p->length : HUGE_VAL);
    const bool is_small = share == 1 && newton_step_is_small(run);
    p->first_residual = fmax(p->first_residual, residual);
    run->is_solved =
        p->is_near && is_small && has_converged(n, rate, surprise == 0 ? 0 : surprise / p->first_residual);
    p->is_near = share > 0 && newton_step_is_small(run);
    p->is_doubtful = surprise > share * residual;
    p->length = length;
    p->share = share;
    newton_copy(run, run->kept_origin, n->origin);
    newton_copy(run, run->kept_step, n->step);
    return STATUS_OK;
}

/*
 * A step stands if it lowers the residual, or else if the next one is shorter. The residual alone would
 * refuse good steps, since it weighs the rough errors that the next step removes at once.
 */
int newton_damped(newton_run *run, bool takes_notes)
{
    newton_work *n = &run->n;
    progress p = {.is_near = run->is_warm, .least_length = INFINITY, .least_residual = INFINITY};
    memset(run->kept_step, 0, sizeof *run->kept_step * n->size);
    for (int count = 0; count < MAX_STEPS && !run->is_solved && (count == 0 || p.share > 0); count++) {
        bool is_refused;
        TRY(unless_refused(run, newton_find_step(n, 0, p.is_near), &is_refused));
        const double length = is_refused ? HUGE_VAL : newton_length(n, n->step);
        const double residual = newton_residual_norm(n, n->before);
        if (takes_notes)
            note_residual(run, residual);
        if (is_stuck(&p, length, residual) || (is_refused && count == 0))
            break;
        if (is_refused || (p.is_doubtful && length > p.length))
            TRY(go_back(run, &p));
        else
            TRY(advance(run, &p, length, residual));
    }
    return STATUS_OK;
}

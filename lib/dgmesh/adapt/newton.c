#include "dgmesh/adapt/newton.h"

#include "common/format.h"
#include "common/memory.h"
#include "dgmesh/adapt/dwr_method.h"
#include "dgmesh/adapt/newton_step.h"

#include <math.h>

enum {
    MAX_STEPS = 60,
    PATIENCE = 8, /* steps in which neither the step nor the residual is halved */
    MAX_RETREATS = 24,
    MAX_TIME_STEPS = 120,
    SHOWN_RESIDUALS = 8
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

/* In unknowns times steps. On a fine mesh a long march would cost more than all the levels before it. */
static const double TIME_STEP_BUDGET = 3e5;

/* A step may raise the residual this much, if the next one is shorter for it. */
static const double TOLERATED_RISE = 100;

typedef struct {
    newton_work n;
    double *start, *kept_origin, *kept_step;
    double residuals[SHOWN_RESIDUALS];
    int residual_count;
    char obstacle[MESSAGE_CAPACITY]; /* the last state that a term or the linear solver refused */
    bool is_warm, is_solved;
} newton_run;

static void copy(const newton_run *run, double *to, const double *from)
{
    memcpy(to, from, sizeof *to * run->n.size);
}

/* A state that does not do is no failure yet. */
static int unless_refused(newton_run *run, int status, bool *is_refused)
{
    *is_refused = status == STATUS_SINGULAR;
    if (*is_refused)
        format_text(run->obstacle, sizeof run->obstacle, "%s", message_get());
    return *is_refused ? STATUS_OK : status;
}

/* The cells of a finer mesh have other points, at which an overshoot may leave the domain of a term. */
static int begin(newton_run *run, bool *is_refused)
{
    const dg_space *space = run->n.batch->levels->space;
    copy(run, run->n.u, run->start);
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

static double length_of(const newton_work *n, const double *function)
{
    return sqrt(newton_function_product(n, function, function));
}

static bool is_small_step(const newton_work *n)
{
    return length_of(n, n->step) <= SMALL_STEP * length_of(n, n->u);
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
    double length, residual, share; /* of the last step that was taken */
    bool is_doubtful;               /* it has raised the residual */
    bool is_near;                   /* it was small, so the next is for the goals */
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
static double share_against_swing(const newton_run *run, const progress *p, double length)
{
    const double overlap = newton_function_product(&run->n, run->n.step, run->kept_step),
                 before = p->length * p->length;
    if (overlap >= -SWING * before)
        return 1;
    return fmin(1, fmax(0.1, p->share * (before - overlap) / (before - 2 * overlap + length * length)));
}

/* Go on from the step that has been found. p->share is 0 if that is not possible. */
static int advance(newton_run *run, progress *p, double length, double residual)
{
    newton_work *n = &run->n;
    double share = share_against_swing(run, p, length);
    TRY(retreat(run, &share));
    const double surprise = share > 0 ? newton_surprise(n, share) : HUGE_VAL;
    const double rate =
        surprise == 0 ? 0 : fmin(surprise / residual, p->share == 1 ? length / p->length : HUGE_VAL);
    const bool is_small = share == 1 && is_small_step(n);
    p->first_residual = fmax(p->first_residual, residual);
    run->is_solved =
        p->is_near && is_small && has_converged(n, rate, surprise == 0 ? 0 : surprise / p->first_residual);
    p->is_near = share > 0 && is_small_step(n);
    p->is_doubtful = surprise > share * residual;
    p->length = length;
    p->share = share;
    copy(run, run->kept_origin, n->origin);
    copy(run, run->kept_step, n->step);
    return STATUS_OK;
}

/*
 * A step stands if it lowers the residual, or else if the next one is shorter. The residual alone would
 * refuse good steps, since it weighs the rough errors that the next step removes at once.
 */
static int damped_newton(newton_run *run, bool takes_notes)
{
    newton_work *n = &run->n;
    progress p = {.is_near = run->is_warm, .least_length = INFINITY, .least_residual = INFINITY};
    memset(run->kept_step, 0, sizeof *run->kept_step * n->size);
    for (int count = 0; count < MAX_STEPS && !run->is_solved && (count == 0 || p.share > 0); count++) {
        bool is_refused;
        TRY(unless_refused(run, newton_find_step(n, 0, p.is_near), &is_refused));
        const double length = is_refused ? HUGE_VAL : length_of(n, n->step);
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

/* A first guess is far from the boundary values, and the derivative of the diffusion there says nothing. */
static int hold_diffusion_once(newton_run *run, bool *is_refused)
{
    newton_work *n = &run->n;
    n->holds_diffusion = true;
    int status = newton_linearise(n);
    n->holds_diffusion = false;
    if (status == STATUS_OK)
        status = newton_find_step(n, 0, false);
    TRY(unless_refused(run, status, is_refused));
    if (*is_refused)
        return begin(run, is_refused);
    for (int count = 0; count < MAX_RETREATS; count++) {
        TRY(unless_refused(run, newton_move(n, ldexp(1, -count)), is_refused));
        if (!*is_refused)
            break;
    }
    return STATUS_OK;
}

/*
 * Implicit Euler steps, each as long as the linear model holds, until the mass matrix no longer counts. They
 * follow the transient to a stable solution, where Newton's method may jump past it.
 */
static int march_in_pseudo_time(newton_run *run, bool *has_settled)
{
    newton_work *n = &run->n;
    const double first = newton_natural_shift(n) / 100;
    double shift = first;
    for (int count = 0; count < fmin(MAX_TIME_STEPS, TIME_STEP_BUDGET / n->size) && shift < 1e12 * first;
         count++) {
        bool is_refused;
        int status = newton_find_step(n, shift, false);
        if (status == STATUS_OK)
            status = newton_move(n, 1);
        TRY(unless_refused(run, status, &is_refused));
        const double before = newton_residual_norm(n, n->before);
        const double miss = is_refused ? HUGE_VAL : newton_surprise(n, 1) / before;
        if (miss > 1) {
            copy(run, n->u, n->origin);
            TRY(newton_linearise(n));
        } else if (!(newton_residual_norm(n, n->residual) > before / 10) && is_small_step(n)) {
            *has_settled = true;
            break;
        }
        shift *= miss > 1 ? 8 : fmax(0.1, 2.5 * miss);
    }
    return STATUS_OK;
}

static int iterate(newton_run *run)
{
    bool is_refused, has_settled = false;
    TRY(begin(run, &is_refused));
    if (is_refused)
        return STATUS_OK;
    if (!run->is_warm && problem_linearised_parts(run->n.adapt->problem) & PART_FLUX_REST)
        TRY(hold_diffusion_once(run, &is_refused));
    if (!is_refused)
        TRY(damped_newton(run, true));
    if (run->is_solved)
        return STATUS_OK;
    run->is_warm = false;
    TRY(begin(run, &is_refused));
    TRY(march_in_pseudo_time(run, &has_settled));
    return has_settled ? damped_newton(run, false) : STATUS_OK;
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
    format_text(
        adapt->newton_failure, sizeof adapt->newton_failure,
        "Newton's method found no solution with %d unknowns%s, and steps in pseudo-time did not settle. "
        "There may be none, as past a fold; otherwise give a better initial guess%s%s",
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
    copy(run, run->n.u, run->start);
    describe_failure(run, adapt);
}

static int run_newton(newton_run *run, dgmesh_adapt *adapt, const level_batch *batch)
{
    TRY(newton_open(&run->n, adapt, batch));
    if (adapt->level_count == 0)
        copy(run, run->n.u, adapt->first_guess->coefficients);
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

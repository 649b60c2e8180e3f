/* Slower iterations, for where Newton's method finds no way. */
#include "dgmesh/adapt/newton_run.h"

/* Picard's iteration hands over at this share of the solution. */
static const double HELD_REST = 1e-3;

int newton_hold(newton_run *run, int steps, bool *has_settled, bool *is_refused)
{
    newton_work *n = &run->n;
    double share = 0, before = 0;
    n->is_held = true;
    memset(run->kept_step, 0, sizeof *run->kept_step * n->size);
    TRY(unless_refused(run, newton_linearise(n), is_refused));
    for (int count = 0; count < steps && !*is_refused && !*has_settled; count++) {
        TRY(unless_refused(run, newton_find_step(n, 0, false), is_refused));
        if (*is_refused)
            break;
        const double length = newton_length(n, n->step);
        share = share_against_swing(run, share, before);
        newton_copy(run, run->kept_step, n->step);
        for (int retreats = 0; retreats < MAX_RETREATS; retreats++) {
            TRY(unless_refused(run, newton_move(n, share), is_refused));
            if (!*is_refused)
                break;
            share /= 2;
        }
        /* At the present rate, the rest of the way is small. */
        *has_settled = !*is_refused && length < before &&
                       length <= HELD_REST * (1 - length / before) * newton_length(n, n->u);
        before = length;
    }
    n->is_held = false;
    return *is_refused ? STATUS_OK : unless_refused(run, newton_linearise(n), is_refused);
}

int newton_march(newton_run *run, int steps, bool *has_settled)
{
    newton_work *n = &run->n;
    const double first = newton_natural_shift(n) / 100;
    double shift = first;
    for (int count = 0; count < steps && shift < 1e12 * first; count++) {
        bool is_refused;
        int status = newton_find_step(n, shift, false);
        if (status == STATUS_OK)
            status = newton_move(n, 1);
        TRY(unless_refused(run, status, &is_refused));
        const double before = newton_residual_norm(n, n->before);
        const double miss = is_refused ? HUGE_VAL : newton_surprise(n, 1) / before;
        if (miss > 1) {
            newton_copy(run, n->u, n->origin);
            TRY(newton_linearise(n));
        } else if (!(newton_residual_norm(n, n->residual) > before / 10) && newton_step_is_small(run)) {
            *has_settled = true;
            break;
        }
        shift *= miss > 1 ? 8 : fmax(0.1, 2.5 * miss);
    }
    return STATUS_OK;
}

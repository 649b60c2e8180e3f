/*
 * Preconditioned BiCG for the primal and the dual system at once: Algorithm 1 of Dolejší and Tichý.
 *
 *     p = z + beta p,  q = z~ + beta q        beta = rho / previous rho,  rho = s'z
 *     x += alpha p,    y += alpha q           alpha = rho / q'B p
 *     r -= alpha B p,  s -= alpha B'q         the goal grows by alpha rho
 *     z = inv(M) r,    z~ = inv(M') s
 */
#include "bicgqoi/krylov/recurrence.h"

#include <float.h>
#include <math.h>

/*
 * An inner product is judged against the sum of its terms' sizes, which no scaling of rows or columns
 * changes. Late in a cycle small values are common and harmless; at its start a restart costs nothing, so the
 * test is stricter.
 */
static bool vanishes(const cycle *now, double product, double magnitude)
{
    return !(fabs(product) > (now->age == 0 ? 1e-8 : DBL_EPSILON) * magnitude) || !isfinite(magnitude);
}

static int step(recurrence *state, step_outcome *outcome)
{
    working_system *system = &state->system;
    cycle *now = &state->now;
    double *const *product = cycle_step_product(state);
    const double rho = now->rho[PRIMAL], beta = now->age == 0 ? 0 : rho / now->previous_rho[PRIMAL];
    *outcome = STEP_BROKE_DOWN;
    if (vanishes(now, rho, now->overlap))
        return STATUS_OK;

    sides_redirect(system->space, now->preconditioned, (double[2]){beta, beta}, now->direction);
    system_multiply(system, now->direction, product);
    double *curvature = state->sums;
    vector_dot(system->space, now->direction[DUAL], product[PRIMAL], curvature);
    TRY(ranks_sum(&system->ranks, 2, curvature));
    const double alpha = rho / curvature[0];
    if (vanishes(now, curvature[0], curvature[1]) || !isfinite(alpha))
        return STATUS_OK;

    double squares[2];
    now->step[PRIMAL] = now->step[DUAL] = alpha;
    sides_advance(system->space, now->step, now->direction, product, now->correction, now->residual, squares);
    system_precondition(system, now->residual, now->preconditioned);
    TRY(cycle_measure(state, squares, 0));
    cycle_count_step(state, alpha * rho);
    *outcome = STEP_TAKEN;
    return STATUS_OK;
}

const krylov_method method_bicg = {.name = BICGQOI_METHOD_BICG, .erratic = true, .step = step};

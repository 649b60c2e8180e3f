#include "bicgqoi/system/pair.h"

#include "bicgqoi/kernels/kernels.h"

#include <float.h>
#include <math.h>

enum {
    P1,
    P1_MAGNITUDE,
    CORRECTION,
    CORRECTION_MAGNITUDE,
    FORM,
    FORM_MAGNITUDE,
    WORK,
    WORK_MAGNITUDE,
    DEFECT,
    DEFECT_MAGNITUDE,
    NORM,
    SIDE_SUMS = NORM + NORM_PARTS
};

int pair_evaluate(iterate_pair *at, working_system *system, const right_sides *rhs, bool at_zero)
{
    const vector_space space = system->space;
    double sums[2 * SIDE_SUMS + RANK_SLOTS] = {0};
    if (!at_zero)
        system_multiply_original(system, (const double *const[2]){at->solution[PRIMAL], at->solution[DUAL]},
                                 at->residual);
    OMP(parallel for num_threads(2) if (space.threads > 1))
    for (int side = 0; side < 2; side++) {
        double *own = sums + side * SIDE_SUMS, *residual = at->residual[side];
        /* Without the entries, |y|'|A x| stands in for |y|'|A||x|. */
        if (!at_zero && !system->matrix)
            vector_dot_accurately(space, at->solution[!side], residual, own + FORM);
        vector_combine(space, 1, rhs->vector[side], at_zero ? 0 : -1, residual);
        vector_norm_parts(space, NULL, residual, own + NORM);
        if (at_zero)
            continue;
        vector_dot_accurately(space, rhs->vector[!side], at->solution[side], own + P1);
        vector_dot_accurately(space, at->solution[!side], residual, own + CORRECTION);
        if (!system->for_cg)
            continue;
        vector_dot_accurately(space, at->solution[side], rhs->vector[side], own + WORK);
        vector_dot_accurately(space, at->solution[side], residual, own + DEFECT);
    }
    TRY(ranks_sum(&system->ranks, 2 * SIDE_SUMS, sums));
    at->magnitude = sums[FORM_MAGNITUDE];
    at->defect = sums[CORRECTION_MAGNITUDE] + sums[SIDE_SUMS + CORRECTION_MAGNITUDE];
    at->magnitude_is_complete = at_zero || !system->matrix;
    for (int side = 0; side < 2; side++) {
        const double *own = sums + side * SIDE_SUMS;
        at->p1[side] = own[P1];
        at->correction[side] = own[CORRECTION];
        at->energy[side] = own[WORK] + own[DEFECT];
        at->norm[side] = norm_from_parts(own + NORM);
        at->magnitude += own[P1_MAGNITUDE];
    }
    return STATUS_OK;
}

bool pair_is_finite(const iterate_pair *at)
{
    return isfinite(pair_goal(at)) && isfinite(at->norm[PRIMAL]) && isfinite(at->norm[DUAL]);
}

double pair_scaled_norm(const iterate_pair *at, const working_system *system, int side)
{
    if (!system->weighted || at->norm[side] == 0)
        return at->norm[side];
    const int32_t *order = system->split ? system->split->order[0] : NULL;
    double square = 0;
    for (int32_t i = 0; i < system->space.n; i++) {
        const double entry =
            system->weights[DUAL][i] * (at->residual[side][order ? order[i] : i] / at->norm[side]);
        square += entry * entry;
    }
    return at->norm[side] * sqrt(square);
}

double pair_rounding(iterate_pair *at, const working_system *system)
{
    if (!at->magnitude_is_complete)
        at->magnitude += best_block_kernels()->absolute_form(&system->matrix->storage.view,
                                                             at->solution[DUAL], at->solution[PRIMAL]);
    at->magnitude_is_complete = true;
    /* The primal and the dual P2 differ by rounding alone, which shows what an operator's entries do not. */
    return fmax(DBL_EPSILON * at->magnitude, fabs(pair_goal(at) - (at->p1[DUAL] + at->correction[DUAL])));
}

bool pair_is_backward_stable(const iterate_pair *at, const working_system *system, int side, bool otherwise)
{
    if (!system->matrix)
        return otherwise || at->norm[side] == 0;
    double residual = 0, *ones = system->scratch[side];
    for (int32_t i = 0; i < system->space.n; i++) {
        residual += fabs(at->residual[side][i]);
        ones[i] = 1;
    }
    const double *left = side == DUAL ? at->solution[DUAL] : ones,
                 *right = side == DUAL ? ones : at->solution[PRIMAL];
    return residual <= 100 * DBL_EPSILON *
                           best_block_kernels()->absolute_form(&system->matrix->storage.view, left, right);
}

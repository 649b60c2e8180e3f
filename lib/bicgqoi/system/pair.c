#include "bicgqoi/system/pair.h"

#include "bicgqoi/kernels/kernels.h"
#include "bicgqoi/system/entries.h"
#include "bicgqoi/system/residual.h"

#include <float.h>
#include <math.h>

/* Each product comes with the sum of its terms' sizes. */
enum {
    P1,
    P1_MAGNITUDE,
    CORRECTION,
    CORRECTION_MAGNITUDE,
    NOISE, /* The other solution with the residual's uncertainty. */
    NOISE_MAGNITUDE,
    WORK,
    WORK_MAGNITUDE,
    DEFECT,
    DEFECT_MAGNITUDE,
    NOISE_NORM,
    NORM = NOISE_NORM + NORM_PARTS,
    SIDE_SUMS = NORM + NORM_PARTS
};

/* From one sample of a rounding error to a size that it is unlikely to pass. */
static const double sample_margin = 4;

/* A residual within this many units of rounding is noise. */
static const double noise_units = 100;

void pair_assign(iterate_pair *at, const working_system *system, const double *const solutions[2])
{
    for (int side = 0; side < 2; side++) {
        if (solutions[side])
            vector_copy(system->space, solutions[side], at->solution[side]);
        else
            vector_clear(system->space, at->solution[side]);
        if (system->extended)
            vector_clear(system->space, at->tail[side]);
    }
}

void pair_share_sides(iterate_pair *at, const working_system *system)
{
    if (system->space.sides == 2)
        return;
    vector_copy(system->space, at->solution[PRIMAL], at->solution[DUAL]);
    if (system->extended)
        vector_copy(system->space, at->tail[PRIMAL], at->tail[DUAL]);
}

static void compute_residuals(iterate_pair *at, working_system *system, const right_sides *rhs, bool at_zero)
{
    const residual_operands on = {rhs->vector, at->solution, at->tail, at->residual, at->uncertainty};
    for (int side = 0; side < 2 && at_zero; side++) {
        vector_copy(system->space, rhs->vector[side], at->residual[side]);
        if (at->uncertainty[side])
            vector_clear(system->space, at->uncertainty[side]);
    }
    if (at_zero)
        return;
    if (system->extended)
        residuals_extended(system, on, at->stored_norm);
    else if (system->matrix)
        residuals_plain(system, on);
    else
        residuals_sampled(system, on);
    system_project_residuals(system, at->residual);
    /* The projections of the right-hand side and of the residual are in working precision. */
    for (int side = 0; side < 2 && system->extended && system->kernel; side++)
        for (int32_t i = 0; i < system->space.n; i++)
            at->uncertainty[side][i] +=
                2 * DBL_EPSILON * (fabs(rhs->vector[side][i]) + fabs(at->residual[side][i]));
}

/* Take the sizes that the sample of an operator's rounding shows, and turn the sample into an uncertainty. */
static void measure_sample(const iterate_pair *at, const working_system *system, const double *rhs, int side,
                           double *sums)
{
    double *sample = at->uncertainty[side];
    vector_dot_accurately(system->space, at->solution[!side], sample, sums + NOISE);
    vector_norm_parts(system->space, at->solution[!side], sample, sums + NOISE_NORM);
    for (int32_t i = 0; i < system->space.n; i++)
        sample[i] =
            sample_margin * fabs(sample[i]) + DBL_EPSILON * (fabs(rhs[i]) + fabs(at->residual[side][i]));
}

typedef struct {
    const iterate_pair *at;
    const working_system *system;
    const right_sides *rhs;
    bool at_zero;
    double *sums;
} side_job;

static void sum_side(void *context, int side)
{
    const side_job *job = context;
    const iterate_pair *at = job->at;
    const working_system *system = job->system;
    const right_sides *rhs = job->rhs;
    const vector_space space = {system->space.n, 1, 1};
    double *sums = job->sums + side * SIDE_SUMS;
    vector_norm_parts(space, NULL, at->residual[side], sums + NORM);
    if (job->at_zero)
        return;
    if (system->extended) {
        vector_dot_twofold(space, rhs->vector[!side], at->solution[side], at->tail[side], sums + P1);
        vector_dot_twofold(space, at->residual[side], at->solution[!side], at->tail[!side],
                           sums + CORRECTION);
        vector_dot(space, at->solution[!side], at->uncertainty[side], sums + NOISE);
    } else {
        vector_dot_accurately(space, rhs->vector[!side], at->solution[side], sums + P1);
        vector_dot_accurately(space, at->solution[!side], at->residual[side], sums + CORRECTION);
    }
    if (!system->matrix)
        measure_sample(at, system, rhs->vector[side], side, sums);
    if (!system->for_cg)
        return;
    vector_dot_accurately(space, at->solution[side], rhs->vector[side], sums + WORK);
    vector_dot_accurately(space, at->solution[side], at->residual[side], sums + DEFECT);
}

/* For a matrix in working precision, pair_rounding() has the largest term still to add. */
static double rounding_from_sums(const working_system *system, const double *sums)
{
    const double *dual = sums + SIDE_SUMS;
    if (system->extended)
        return 2 * sums[NOISE_MAGNITUDE] + DBL_EPSILON * (fabs(sums[P1]) + fabs(sums[CORRECTION])) +
               pow((system->space.n + 2.0) * DBL_EPSILON, 2) *
                   (sums[P1_MAGNITUDE] + sums[CORRECTION_MAGNITUDE]) +
               (system->kernel ? 2 * DBL_EPSILON * sums[P1_MAGNITUDE] : 0);
    /* The sum of a sample shows the errors that have one sign, and its norm those that have either. */
    const double sampled = fmax(fabs(sums[NOISE]) + norm_from_parts(sums + NOISE_NORM),
                                fabs(dual[NOISE]) + norm_from_parts(dual + NOISE_NORM));
    return DBL_EPSILON * (sums[P1_MAGNITUDE] + dual[P1_MAGNITUDE]) + sample_margin * sampled;
}

int pair_evaluate(iterate_pair *at, working_system *system, const right_sides *rhs, bool at_zero)
{
    double sums[2 * SIDE_SUMS + RANK_SLOTS] = {0};
    compute_residuals(at, system, rhs, at_zero);
    parallel_tasks(system->space.threads, 2, sum_side, &(side_job){at, system, rhs, at_zero, sums});
    TRY(ranks_sum(&system->ranks, 2 * SIDE_SUMS, sums));
    at->magnitude = sums[P1_MAGNITUDE] + sums[SIDE_SUMS + P1_MAGNITUDE];
    at->defect = sums[CORRECTION_MAGNITUDE] + sums[SIDE_SUMS + CORRECTION_MAGNITUDE];
    for (int side = 0; side < 2; side++) {
        const double *own = sums + side * SIDE_SUMS;
        at->p1[side] = own[P1];
        at->correction[side] = own[CORRECTION];
        at->energy[side] = own[WORK] + own[DEFECT];
        at->norm[side] = norm_from_parts(own + NORM);
        if (at_zero || !system->extended)
            at->stored_norm[side] = at->norm[side];
    }
    at->rounding = rounding_from_sums(system, sums);
    at->rounding_is_complete = at_zero || system->extended || !system->matrix;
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

static double absolute_form(const working_system *system, const double *left, const double *right)
{
    return best_block_kernels()->absolute_form(&system->matrix->storage.view, left, right);
}

double pair_rounding(iterate_pair *at, const working_system *system)
{
    if (!at->rounding_is_complete)
        at->rounding += DBL_EPSILON * absolute_form(system, at->solution[DUAL], at->solution[PRIMAL]);
    at->rounding_is_complete = true;
    /* The primal and the dual P2 differ by rounding alone. */
    const double disagreement = fabs(pair_goal(at) - (at->p1[DUAL] + at->correction[DUAL]));
    return system->extended ? at->rounding : fmax(at->rounding, disagreement);
}

static double sum_of_sizes(int32_t n, const double *v)
{
    double sum = 0;
    for (int32_t i = 0; i < n; i++)
        sum += fabs(v[i]);
    return sum;
}

bool pair_is_backward_stable(const iterate_pair *at, const working_system *system, int side)
{
    double *ones = system->scratch[side];
    for (int32_t i = 0; i < system->space.n; i++)
        ones[i] = 1;
    const double magnitude = side == DUAL ? absolute_form(system, at->solution[DUAL], ones)
                                          : absolute_form(system, ones, at->solution[PRIMAL]);
    return sum_of_sizes(system->space.n, at->residual[side]) <= noise_units * DBL_EPSILON * magnitude;
}

bool pair_is_at_floor(const iterate_pair *at, const working_system *system, int side, bool otherwise)
{
    if (!system->matrix)
        return otherwise || at->norm[side] == 0;
    if (!system->extended)
        return pair_is_backward_stable(at, system, side);
    return sum_of_sizes(system->space.n, at->residual[side]) <=
           noise_units * sum_of_sizes(system->space.n, at->uncertainty[side]);
}

typedef struct {
    const double *x;
    double *sums;
} row_magnitudes;

static inline void add_magnitude(void *context, int32_t row, int32_t column, double value)
{
    const row_magnitudes *rows = context;
    rows->sums[row] += DBL_EPSILON * fabs(value * rows->x[column]);
}

void pair_doubt(const iterate_pair *at, const working_system *system, const right_sides *rhs, double *doubt)
{
    if (at->uncertainty[PRIMAL]) {
        vector_copy(system->space, at->uncertainty[PRIMAL], doubt);
        return;
    }
    for (int32_t i = 0; i < system->space.n; i++)
        doubt[i] = DBL_EPSILON * fabs(rhs->vector[PRIMAL][i]);
    visit_entries(system->matrix, add_magnitude, &(row_magnitudes){at->solution[PRIMAL], doubt});
}

int pair_cross(const iterate_pair *at, working_system *system, const double *doubt, const double *c,
               const double *y, crossed_goal *goal)
{
    double sums[2 * SIDE_SUMS + RANK_SLOTS] = {0};
    if (system->extended) {
        vector_dot_twofold(system->space, c, at->solution[PRIMAL], at->tail[PRIMAL], sums + P1);
        vector_dot_twofold(system->space, at->residual[PRIMAL], y, at->tail[DUAL], sums + CORRECTION);
    } else {
        vector_dot_accurately(system->space, c, at->solution[PRIMAL], sums + P1);
        vector_dot_accurately(system->space, y, at->residual[PRIMAL], sums + CORRECTION);
    }
    vector_dot(system->space, y, doubt, sums + NOISE);
    TRY(ranks_sum(&system->ranks, NOISE_MAGNITUDE + 1, sums));
    const double rounding = system->extended ? rounding_from_sums(system, sums)
                                             : DBL_EPSILON * sums[P1_MAGNITUDE] + sums[NOISE_MAGNITUDE];
    *goal = (crossed_goal){sums[P1], sums[CORRECTION], rounding};
    return STATUS_OK;
}

/*
 * Restarted GMRES with right preconditioning, for each side in lock step.
 *
 * The basis is orthogonalised by classical Gram-Schmidt, twice. The first pass for the next vector travels
 * with the last sum of this step, so a step has two sums like those of the other methods. Criteria want the
 * iterate and its residual at every step: with the rotation (c, s) and the right-hand side g of the
 * least-squares problem, r = s^2 r + c g v.
 */
#include "bicgqoi/krylov/recurrence.h"

#include "common/memory.h"

#include <float.h>
#include <math.h>

typedef struct {
    double *vectors;        /* V: restart + 1 of them. */
    double *preconditioned; /* inv(M) V, or V itself if M = I. */
    double *triangle;       /* The rotated Hessenberg matrix, by columns of restart + 1. */
    double *cosines, *sines, *rhs, *solution;
} side_basis;

struct gmres_basis {
    side_basis sides[2];
    int64_t stride, height;
    int32_t size; /* The columns that are complete. */
    double *memory;
};

void gmres_release(gmres_basis *basis)
{
    if (basis)
        free(basis->memory);
    free(basis);
}

static int allocate_basis(recurrence *state)
{
    gmres_release(state->basis);
    TRY(ALLOCATE(state->basis, 1));
    gmres_basis *basis = state->basis;
    const int64_t height = basis->height = state->restart + INT64_C(1);
    const int64_t stride = basis->stride = ((int64_t)state->system.space.n + 15) / 8 * 8;
    const int64_t vectors = height * stride, copies = state->system.identity ? 1 : 2;
    const int64_t each = copies * vectors + (height + 4) * ((height + 7) / 8 * 8);
    TRY(ALLOCATE_ALIGNED(basis->memory, 2 * each));
    for (int side = 0; side < 2; side++) {
        double *first = basis->memory + side * each, *small = first + copies * vectors;
        basis->sides[side] = (side_basis){first,
                                          first + (copies - 1) * vectors,
                                          small + 4 * height,
                                          small,
                                          small + height,
                                          small + 2 * height,
                                          small + 3 * height};
    }
    return STATUS_OK;
}

static vector_space serial_space(const recurrence *state)
{
    return (vector_space){state->system.space.n, 1, 1};
}

static void on_both_sides(recurrence *state, parallel_task task)
{
    parallel_tasks(state->system.space.threads, 2, task, state);
}

/* sums = the products of the next vector with the first `count`, the primal side's before the dual's. */
static void project(recurrence *state, int side, int32_t count)
{
    const gmres_basis *basis = state->basis;
    const double *vectors = basis->sides[side].vectors, *next = vectors + (basis->size + 1) * basis->stride;
    for (int32_t k = 0; k < count; k++) {
        double sums[2];
        vector_dot(serial_space(state), vectors + k * basis->stride, next, sums);
        state->sums[side * count + k] = sums[0];
    }
}

static void project_first(void *context, int side)
{
    recurrence *state = context;
    project(state, side, state->basis->size + 1);
}

/* target += sign * the combination of `count` vectors. */
static void add_combination(const recurrence *state, const double *vectors, int32_t count, double sign,
                            const double *weights, double *target)
{
    for (int32_t k = 0; k < count; k++)
        vector_combine(serial_space(state), sign * weights[k], vectors + k * state->basis->stride, 1, target);
}

static void pick(const gmres_basis *basis, bool preconditioned, int32_t index, double *pair[2])
{
    for (int side = 0; side < 2; side++)
        pair[side] = (preconditioned ? basis->sides[side].preconditioned : basis->sides[side].vectors) +
                     index * basis->stride;
}

/* Start the basis again from the residuals, whose norms are given. */
static void restart(recurrence *state, const double norms[2])
{
    const cycle *now = &state->now;
    for (int side = 0; side < 2; side++) {
        const side_basis *own = &state->basis->sides[side];
        const double factor = norms[side] > 0 ? 1 / norms[side] : 0;
        vector_combine(state->system.space, factor, now->residual[side], 0, own->vectors);
        vector_combine(state->system.space, factor, now->preconditioned[side], 0, own->preconditioned);
        vector_copy(state->system.space, now->correction[side], now->spare[side]);
        own->rhs[0] = norms[side];
    }
    state->basis->size = 0;
}

/* The next vector and its first projections, which travel with the measurements of the present iterate. */
static int look_ahead(recurrence *state)
{
    gmres_basis *basis = state->basis;
    const int32_t count = basis->size + 1;
    double *in[2], *out[2];
    pick(basis, true, basis->size, in);
    pick(basis, false, count, out);
    system_multiply(&state->system, in, out);
    on_both_sides(state, project_first);
    TRY(cycle_measure(state, NULL, 2 * count));
    for (int side = 0; side < 2; side++)
        for (int32_t k = 0; k < count; k++)
            basis->sides[side].triangle[k + basis->size * basis->height] = state->sums[side * count + k];
    return STATUS_OK;
}

/* Remove the first projections, and take the second ones and the square of what is left. */
static void project_again(void *context, int side)
{
    recurrence *state = context;
    const gmres_basis *basis = state->basis;
    const side_basis *own = &basis->sides[side];
    const int32_t count = basis->size + 1;
    add_combination(state, own->vectors, count, -1, own->triangle + basis->size * basis->height,
                    own->vectors + count * basis->stride);
    project(state, side, count + 1);
}

static void normalise(void *context, int side)
{
    const recurrence *state = context;
    const gmres_basis *basis = state->basis;
    const side_basis *own = &basis->sides[side];
    const int32_t count = basis->size + 1;
    const double *again = state->sums + side * (count + 1);
    double *column = own->triangle + basis->size * basis->height,
           *next = own->vectors + count * basis->stride;
    double square = again[count];
    add_combination(state, own->vectors, count, -1, again, next);
    for (int32_t k = 0; k < count; k++) {
        column[k] += again[k];
        square -= again[k] * again[k];
    }
    /* If the second pass removes nearly everything, the vector lay in the span: the space is complete. */
    column[count] = square > 1e-4 * again[count] || isnan(square) ? sqrt(square) : 0;
    vector_combine(serial_space(state), column[count] > 0 ? 1 / column[count] : 0, next, 0, next);
}

/* Finish the next vector, and with it the next column of the Hessenberg matrix. */
static int orthogonalise(recurrence *state)
{
    on_both_sides(state, project_again);
    TRY(ranks_sum(&state->system.ranks, 2 * (state->basis->size + 2), state->sums));
    on_both_sides(state, normalise);
    return STATUS_OK;
}

/* Rotate column j into the triangle. False if the least-squares problem has become singular. */
static bool rotate(const side_basis *own, int32_t j, int64_t height)
{
    double *column = own->triangle + j * height, size = fabs(column[j + 1]);
    for (int32_t k = 0; k < j; k++) {
        const double upper = own->cosines[k] * column[k] + own->sines[k] * column[k + 1];
        column[k + 1] = own->cosines[k] * column[k + 1] - own->sines[k] * column[k];
        column[k] = upper;
        size = fmax(size, fabs(upper));
    }
    const double diagonal = hypot(column[j], column[j + 1]);
    own->cosines[j] = column[j] / diagonal;
    own->sines[j] = column[j + 1] / diagonal;
    own->rhs[j + 1] = -own->sines[j] * own->rhs[j];
    own->rhs[j] *= own->cosines[j];
    column[j] = diagonal;
    return diagonal > DBL_EPSILON * size && isfinite(diagonal);
}

static void update_iterate(void *context, int side)
{
    const recurrence *state = context;
    const gmres_basis *basis = state->basis;
    const side_basis *own = &basis->sides[side];
    const cycle *now = &state->now;
    const int32_t size = basis->size;
    for (int32_t i = size - 1; i >= 0; i--) {
        double value = own->rhs[i];
        for (int32_t j = i + 1; j < size; j++)
            value -= own->triangle[i + j * basis->height] * own->solution[j];
        own->solution[i] = value / own->triangle[i + i * basis->height];
    }
    vector_copy(state->system.space, now->spare[side], now->correction[side]);
    add_combination(state, own->preconditioned, size, 1, own->solution, now->correction[side]);
    const double weight = own->cosines[size - 1] * own->rhs[size],
                 decay = own->sines[size - 1] * own->sines[size - 1];
    vector_combine(state->system.space, weight, own->vectors + size * basis->stride, decay,
                   now->residual[side]);
    if (!state->system.identity)
        vector_combine(state->system.space, weight, own->preconditioned + size * basis->stride, decay,
                       now->preconditioned[side]);
}

static int step(recurrence *state, step_outcome *outcome)
{
    if (state->now.age == 0) {
        TRY(ranks_agree(&state->system.ranks, allocate_basis(state)));
        restart(state, (double[2]){sqrt(cycle_dot(state, DOT_RESIDUAL, PRIMAL)),
                                   sqrt(cycle_dot(state, DOT_RESIDUAL, DUAL))});
        TRY(look_ahead(state));
    }
    gmres_basis *basis = state->basis;
    TRY(orthogonalise(state));
    const bool regular = rotate(&basis->sides[PRIMAL], basis->size, basis->height) &&
                         rotate(&basis->sides[DUAL], basis->size, basis->height);
    *outcome = regular ? STEP_TAKEN : STEP_BROKE_DOWN;
    if (!regular)
        return STATUS_OK;

    const int32_t size = ++basis->size;
    double *vector[2], *preconditioned[2];
    pick(basis, false, size, vector);
    pick(basis, true, size, preconditioned);
    system_precondition(&state->system, vector, preconditioned);
    on_both_sides(state, update_iterate);
    if (size == state->restart)
        restart(state, (double[2]){fabs(basis->sides[PRIMAL].rhs[size]), fabs(basis->sides[DUAL].rhs[size])});
    TRY(look_ahead(state));
    cycle_count_step(state, cycle_increment(state));
    return STATUS_OK;
}

const krylov_method method_gmres = {.name = BICGQOI_METHOD_GMRES, .step = step};

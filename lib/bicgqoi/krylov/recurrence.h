/*
 * The recurrence of a Krylov method. It knows nothing of errors, criteria or restarts.
 *
 * A cycle takes a base pair (x0, y0) with recomputed residuals and runs the method from zero on the
 * corrections, in the working system:
 *
 *     c' inv(A) b = c'x0 + y0'r0 + s0' inv(A) r0.
 *
 * Its working residuals are scaled to a norm near 1, so that the methods need not care about the units of b
 * and c.
 */
#ifndef BICGQOI_KRYLOV_RECURRENCE_H
#define BICGQOI_KRYLOV_RECURRENCE_H

#include "bicgqoi/system/pair.h"

typedef struct recurrence recurrence;

/* Inner products of working vectors, for one side; "other" is the other side. */
typedef enum {
    DOT_RHS,            /* The correction with the other right-hand side. */
    DOT_FIRST_RESIDUAL, /* The correction with the other first residual. */
    DOT_CROSS,          /* The residual with the other correction. */
    DOT_RESIDUAL,       /* These three with themselves. */
    DOT_PRECONDITIONED,
    DOT_CORRECTION,
    DOT_COUNT
} dot_name;

typedef enum {
    STEP_TAKEN,
    STEP_BROKE_DOWN, /* Nothing has moved, but the cycle cannot go on. */
    STEP_INDEFINITE  /* CG met a direction of curvature that is not positive; nothing has moved. */
} step_outcome;

/* What the methods work on. With one side, the dual pointers are the primal ones. */
typedef struct {
    double *correction[2], *residual[2];
    double *preconditioned[2]; /* inv(M) residual, or the residual itself if M = I. */
    double *direction[2], *product[2], *spare[2];
    double *first_residual[2], *rhs[2]; /* These two are in the caller's units. */
    double scale[2]; /* From working units to the caller's. It is 0 for a side that only shadows the other. */
    double first_norm[2]; /* The norms of the working residuals, at the start and now. */
    double norm[2];
    double true_norm[2]; /* The same of the residuals that were last recomputed. */
    double gap[2];       /* The natural norm of those minus the recurrence's, in the caller's units, or 0. */
    double rho[2],
        previous_rho[2]; /* BiCG and GMRES: s' inv(M) r on both sides. CG: r' inv(M) r and s' inv(M) s. */
    double overlap;      /* |s|'|inv(M) r|; under CG its bound by Cauchy-Schwarz. */
    double reach;        /* At the start, what overlap / (|r| |s|) would be if s lay along r. */
    double step[2];
    double energy[2]; /* CG: the sum of step * rho. */
    double sum;       /* The running approximation of s0' inv(A) r0, in working units. */
    double increment; /* What the last step added to it. */
    double drift;     /* P2 - P3 when the residuals were last recomputed. */
    double dots[DOT_COUNT][2];
    bool dot_known[DOT_COUNT][2], rhs_known;
    int64_t age;
} cycle;

typedef struct {
    bicgqoi_method name;
    bool erratic; /* A later iterate may be worse than an earlier one. */
    /* Takes one step and, unless that fails, ends with cycle_measure() and cycle_count_step(). */
    int (*step)(recurrence *state, step_outcome *outcome);
} krylov_method;

extern const krylov_method method_bicg, method_cg, method_gmres;

/*
 * The vectors of a cycle. No method needs its product to outlast a step, so that one is scratch in between.
 */
enum {
    ROOM_CORRECTION,
    ROOM_RESIDUAL,
    ROOM_DIRECTION,
    ROOM_PRODUCT,
    ROOM_FIRST_RESIDUAL,
    ROOM_SPARE,
    ROOM_PRECONDITIONED,
    ROOM_RHS,
    ROOM_COUNT
};

typedef struct gmres_basis gmres_basis;

struct recurrence {
    working_system system;
    right_sides rhs;
    const krylov_method *method;
    int32_t restart; /* Of GMRES. */

    iterate_pair base, trial;
    cycle now;
    iterate_pair
        *recomputed; /* `base` or `trial` while the state is that of recomputed residuals, else NULL. */
    bool trial_is_formed, trial_is_evaluated; /* For the present iterate. */
    bool frozen[2];                           /* A frozen side is at rounding level and is not corrected. */

    double *sums; /* Room for what one call of cycle_measure() sums. */
    double *room[2][ROOM_COUNT], *memory, *extra_memory;
    double *saved[2][2]; /* Two pairs of vectors for the caller to keep iterates in. */
    gmres_basis *basis;
};

/* Allocate the vectors, once `restart` and the system's space are set. `memory` may be that of an earlier
 * one. Release them whether or not it fails.
 */
int recurrence_allocate(recurrence *state);

/* Go on in extended precision, which needs a matrix. The pairs are left to be evaluated again. */
int recurrence_extend(recurrence *state);

void recurrence_release(recurrence *state);

void gmres_release(gmres_basis *basis);

/* Start a cycle of `method` from the base pair. */
int cycle_begin(recurrence *state, const krylov_method *method);

/*
 * The last sum of a step, once the corrections, the residuals and their preconditioned forms are in place.
 * The method's own `extra` values in state->sums travel with it. `squares` are the local r'r and s's, or
 * NULL.
 */
int cycle_measure(recurrence *state, const double *squares, int32_t extra);

void cycle_count_step(recurrence *state, double increment);

/* An inner product of the present iterate. A distributed solve has them all from cycle_measure(). */
double cycle_dot(recurrence *state, dot_name name, int side);

/* By how much s0'(x - x0) + (y - y0)'r exceeds the running sum, in working units. */
double cycle_increment(recurrence *state);

/* A product of a primal and a dual working vector, in the caller's units. */
static inline double cycle_unscale(const cycle *now, double product)
{
    return now->scale[PRIMAL] * (now->scale[DUAL] * product);
}

/*
 * Where a step puts its product. Once the direction is formed, the preconditioned residual is not needed
 * until it is computed anew, so unless it is the residual itself its pages serve for both.
 */
static inline double *const *cycle_step_product(const recurrence *state)
{
    return state->system.identity ? state->now.product : state->now.preconditioned;
}

/* |r| |s| of the working residuals. */
static inline double cycle_size(const double norms[2])
{
    return norms[PRIMAL] * norms[DUAL];
}

/* Put the present iterates into the trial pair; and evaluate it. */
void cycle_form_trial(recurrence *state);
int cycle_evaluate_trial(recurrence *state);

/* Make the state that of the trial pair's recomputed residuals. The recurrence is not disturbed. */
int cycle_recompute(recurrence *state, bool with_gap);

/* Go back to earlier corrections of this cycle. They can be recomputed, but the recurrence cannot go on. */
void cycle_set_corrections(recurrence *state, double *const corrections[2]);

/* Make the evaluated trial pair the base of the next cycle. */
void cycle_adopt_trial(recurrence *state);

/*
 * Move the base of a cycle that has just begun, to get away from a breakdown: by a step of minimal residual,
 * or at random by `seed` > 0.
 */
int nudge_base(recurrence *state, int seed);

/* The norms of inv(P) v[0] and inv(P') v[1]. */
int measure_preconditioned(recurrence *state, const double *const v[2], double norms[2]);

#endif

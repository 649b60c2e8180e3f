/*
 * The state of a solve.
 *
 * A solve is a series of attempts, each with one method and one preconditioner, and an attempt is a series of
 * cycles. A cycle takes a base point (x0, y0) with recomputed residuals and runs the method from zero on the
 * corrections, in the working system:
 *
 *     c' inv(A) b = c'x0 + y0'r0 + s0' inv(A) r0.
 *
 * Its working residuals are scaled to a norm near 1, so that the methods need not care about the units of b
 * and c.
 */
#ifndef BICGQOI_KRYLOV_STATE_H
#define BICGQOI_KRYLOV_STATE_H

#include "bicgqoi/krylov/estimate.h"
#include "bicgqoi/krylov/history.h"
#include "bicgqoi/krylov/point.h"

enum {
    QUANTITY_COUNT = BICGQOI_QUANTITY_REPORTED_ENERGY_ERROR + 1
};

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
    STEP_BROKE_DOWN, /* Nothing has moved. */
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
    double rho[2],
        previous_rho[2]; /* BiCG and GMRES: s' inv(M) r on both sides. CG: r' inv(M) r and s' inv(M) s. */
    double overlap;      /* |s|'|inv(M) r|; under CG its bound by Cauchy-Schwarz. */
    double step[2];
    double energy[2]; /* CG: the sum of step * rho. */
    double sum;       /* The running approximation of s0' inv(A) r0, in working units. */
    double drift;     /* P2 - P3 when the residuals were last recomputed. */
    double dots[DOT_COUNT][2];
    bool dot_known[DOT_COUNT][2], rhs_known;
    int64_t age;
} cycle;

typedef struct {
    bicgqoi_method name;
    bool erratic;   /* A later iterate may be worse than an earlier one. */
    double caution; /* A factor on the estimate of the goal's error. */
    /* Takes one step and, unless that fails, ends with cycle_measure() and cycle_count_step(). */
    int (*step)(bicgqoi_iteration *state, step_outcome *outcome);
} krylov_method;

extern const krylov_method method_bicg, method_cg, method_gmres;

/* The caller's choices that the iteration itself needs. */
typedef struct {
    bicgqoi_stop *stop;
    bicgqoi_monitor_callback monitor;
    void *monitor_context;
    int64_t max_iterations;
    int32_t restart;
    atomic_bool cancelled;
} iteration_settings;

typedef struct {
    double error; /* NaN if there is none. */
    bool guaranteed;
} error_report;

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

struct bicgqoi_iteration {
    iteration_settings *settings;
    working_system system;
    right_sides rhs;
    bool same_sides, guess_is_zero; /* c = b; x0 = y0 = 0. */
    double first_size;              /* The logarithm of |r||s| at the starting guesses. */
    const krylov_method *method;
    double start_time;
    double unknowns; /* On all ranks together. */
    int64_t number, attempt_start, monitored;

    point base, trial;
    cycle now;
    point *recomputed; /* `base` or `trial` while the state is that of recomputed residuals, else NULL. */
    bool trial_is_formed, trial_is_evaluated; /* For the present iterate. */
    bool final, frozen[2];                    /* A frozen side is at rounding level and is not corrected. */
    double true_norm[2], gap[2];              /* Of the recomputed residuals, in working units. */

    goal_evidence evidence;
    double goal_error, rough_rounding, ritz_min[2];
    double preconditioned_norm[2], preconditioned_rhs[2]; /* NaN until they are known. */
    error_report reports[2];
    history past[QUANTITY_COUNT][2];
    bool residual_was_read, prefers_plain;

    double *snapshot[2]; /* The best corrections of this cycle. */
    double *best[2];     /* The best iterates of the cycles that have ended, if best_error is finite. */
    double best_error;

    double *sums; /* Room for what one call of cycle_measure() sums. */
    double *room[2][ROOM_COUNT], *memory;
    gmres_basis *basis;
};

/*
 * Allocate the vectors, once `settings` and the system's space are set. Release them whether or not it fails.
 */
int state_allocate(bicgqoi_iteration *state);
void state_release(bicgqoi_iteration *state);

void gmres_release(gmres_basis *basis);

/* Start a cycle of `method` from the base point. */
int cycle_begin(bicgqoi_iteration *state, const krylov_method *method);

/*
 * The last sum of a step, once the corrections, the residuals and their preconditioned forms are in place.
 * The method's own `extra` values in state->sums travel with it. `squares` are the local r'r and s's, or
 * NULL.
 */
int cycle_measure(bicgqoi_iteration *state, const double *squares, int32_t extra);

/* Count the step that has been taken, and bring the estimate and the histories up to date. */
void cycle_count_step(bicgqoi_iteration *state, double increment);

/* An inner product of the present iterate. A distributed solve has them all from cycle_measure(). */
double cycle_dot(bicgqoi_iteration *state, dot_name name, int side);

/* By how much s0'(x - x0) + (y - y0)'r exceeds the running sum, in working units. */
double cycle_increment(bicgqoi_iteration *state);

/* A product of a primal and a dual working vector, in the caller's units. */
static inline double cycle_unscale(const cycle *now, double product)
{
    return now->scale[PRIMAL] * (now->scale[DUAL] * product);
}

/* Put the present iterates into the trial point; and evaluate it. */
void cycle_form_trial(bicgqoi_iteration *state);
int cycle_evaluate_trial(bicgqoi_iteration *state);

/* Make the state that of the trial point's recomputed residuals. The recurrence is not disturbed. */
int cycle_recompute(bicgqoi_iteration *state);

/* Make the evaluated trial point the base of the next cycle. */
void cycle_adopt_trial(bicgqoi_iteration *state);

/*
 * Move the base point, to get away from a breakdown: by a step of minimal residual, or at random by `seed` >
 * 0.
 */
int nudge_base(bicgqoi_iteration *state, int seed);

/* The norms of inv(P) v[0] and inv(P') v[1]. */
int measure_preconditioned(bicgqoi_iteration *state, const double *const v[2], double norms[2]);

/* Store the present value of each quantity whose past is kept. */
void quantities_record(bicgqoi_iteration *state);

/* The smallest eigenvalue of this cycle's Lanczos matrix and of the attempt's earlier ones, or NaN. */
double lanczos_smallest_eigenvalue(const bicgqoi_iteration *state, int side);

#endif

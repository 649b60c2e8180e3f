/*
 * What criteria and monitors see: the recurrence, the evidence about its error, and the past of both. The
 * functions here move the three on together, and decide nothing.
 */
#ifndef BICGQOI_ITERATION_ITERATION_PRIVATE_H
#define BICGQOI_ITERATION_ITERATION_PRIVATE_H

#include "bicgqoi/evidence/evidence.h"
#include "bicgqoi/iteration/history.h"

enum {
    QUANTITY_COUNT = BICGQOI_QUANTITY_FAILURE_PROBABILITY + 1
};

typedef struct {
    double error; /* NaN if there is none. */
    bool guaranteed;
} error_report;

struct bicgqoi_iteration {
    recurrence krylov;
    error_evidence evidence;
    int64_t number, attempt_start;
    double start_time;
    bool needs_gap; /* The criterion reads BICGQOI_QUANTITY_RESIDUAL_GAP. */
    bool final;

    double rough_rounding, ritz_min[2];
    double preconditioned_norm[2], preconditioned_rhs[2]; /* NaN until they are known. */
    history past[QUANTITY_COUNT][2];

    /* What the criterion has said and read since iteration_clear_reports(). */
    error_report reports[2];
    double aim; /* NaN if it has none. */
    bool residual_was_read, error_was_read;
};

void iteration_release(bicgqoi_iteration *iteration);

/* Evaluate the base pair for a new preconditioner. `at_zero` says that both its solutions are zero. */
int iteration_begin_attempt(bicgqoi_iteration *iteration, bool at_zero);

int iteration_begin_cycle(bicgqoi_iteration *iteration, const krylov_method *method);
int iteration_step(bicgqoi_iteration *iteration, step_outcome *outcome);
int iteration_recompute(bicgqoi_iteration *iteration);
void iteration_clear_reports(bicgqoi_iteration *iteration);

/*
 * Show a pair that no recurrence has reached, as the starting pair of a solve. It has the quantities of the
 * primal goal and of both residuals; the others are NaN, or so large that no criterion is met.
 */
void iteration_present(bicgqoi_iteration *iteration, crossed_goal goal, const system_norms norms[2],
                       double *const solutions[2]);

/* The figure of the recomputed pair, for a criterion that has reported none. */
double iteration_goal_error(bicgqoi_iteration *iteration);

/* Store the present value of each quantity whose past is kept. */
void quantities_record(bicgqoi_iteration *iteration);

/* The smallest eigenvalue of this cycle's Lanczos matrix and of the attempt's earlier ones, or NaN. */
double lanczos_smallest_eigenvalue(const bicgqoi_iteration *iteration, int side);

#endif

/*
 * A solve in the service of another, which wants small residuals in a measure of its own. It shares the
 * other's threads, ranks, time limit and cancellation, and shows nothing to the caller's criterion or
 * monitor.
 */
#ifndef BICGQOI_SOLVER_AUXILIARY_H
#define BICGQOI_SOLVER_AUXILIARY_H

#include "bicgqoi/solver/state.h"

/*
 * By what factor each recomputed residual must still fall; NaN if that is hopeless. It is called on all ranks
 * together.
 */
typedef int (*residual_measure)(void *context, recurrence *state, double shortfall[2]);

/* Runs the attempts. */
typedef int (*auxiliary_driver)(void *context, solve_state *solve, bicgqoi_reason *reason);

typedef struct {
    bicgqoi_matrix *matrix; /* NULL for that of the other solve. */
    solve_vectors vectors;  /* The solutions are the starting guesses, and change only on convergence. */
    int64_t max_iterations;
    bool is_rigorous; /* The measure needs the residuals' uncertainties. */
    residual_measure measure;
    void *measure_context;
    auxiliary_driver drive;
    void *driver_context;
} auxiliary_task;

int auxiliary_solve(solve_state *parent, const auxiliary_task *task, bicgqoi_reason *reason);

/* Bring the probes to an accuracy, by a task that has only its limit and its driver. */
int auxiliary_solve_probes(solve_state *parent, probe_accuracy wanted, auxiliary_task task,
                           bicgqoi_reason *reason);

#endif

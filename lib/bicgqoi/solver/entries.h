/* The entries of C'inv(A)B, judged from the iterates that their rows and columns share. */
#ifndef BICGQOI_SOLVER_ENTRIES_H
#define BICGQOI_SOLVER_ENTRIES_H

#include "bicgqoi/solver/solver.h"

/* A source with its x, or a goal with its y. */
typedef struct {
    const double *rhs;
    double *solution;
    bool is_pending;  /* An entry of its own has no reason yet. */
    double shortfall; /* The most that such an entry's figure is above its aim, as a factor; 0 if none can
                         say. */
    bool is_consistent;
    residual_figures figures;
} shared_system;

typedef struct {
    bicgqoi_solver *solver;
    double start_time;
    bool extended;
    shared_system *systems[2]; /* The first owns both. */
    solve_result result;       /* With the table of entries. */
} many_solves;

/* Bring is_pending up to date, and return whether any system is. */
bool entries_find_pending(many_solves *many);

/*
 * Give each pending entry the goal and the figure of the present iterates, and the reason `converged` if the
 * criterion accepts them as it would a starting guess.
 */
int entries_review(many_solves *many);

#endif

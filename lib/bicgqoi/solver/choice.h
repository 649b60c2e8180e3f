/*
 * Which preconditioner to try next, and when to give up on one that works but slowly. The costs are nominal
 * and depend on the matrix and on iteration counts alone, so that the choices repeat.
 */
#ifndef BICGQOI_SOLVER_CHOICE_H
#define BICGQOI_SOLVER_CHOICE_H

#include "bicgqoi/multilevel/cost.h"
#include "bicgqoi/solver/solver.h"

/* The first four compete by cost. The others are last resorts. */
typedef enum {
    RUNG_MULTILEVEL,
    RUNG_NATURAL,
    RUNG_MDF,
    RUNG_LU,
    RUNG_SHIFTED,
    RUNG_NONE,
    RUNG_COUNT
} rung;

typedef enum {
    RUNG_UNTRIED,
    RUNG_TOO_SLOW, /* It gets another turn if what promised to be cheaper fails. */
    RUNG_FAILED
} rung_record;

/* Start from zero but for the solver and the time limit. */
typedef struct {
    const bicgqoi_solver *solver;
    double time_limit; /* Exact LU cannot be interrupted, so it is passed over if it would take longer. */
    rung_record records[RUNG_COUNT];
    double ilu_steps; /* That ILU has taken without success. */
    precond_cost cycle;
    bool is_network; /* A finite-volume or graph matrix, whose hierarchy costs no more than ILU. */
    bool has_forecast;
    lu_forecast lu;
} rung_choice;

/* The one that promises to be cheapest, or RUNG_COUNT if none is left. */
int choice_next(rung_choice *choice, rung *next);

/* Whether `current` should give way to another, after `steps` and with about `ahead` to go. */
int choice_gives_way(rung_choice *choice, rung current, double steps, double ahead, bool *gives_way);

void choice_record(rung_choice *choice, rung tried, rung_record outcome, int64_t steps);

#endif

/* For a method that runs DWR_METHOD on levels of its own, and for Newton's. */
#ifndef LIB_DGMESH_ADAPT_DWR_METHOD_H
#define LIB_DGMESH_ADAPT_DWR_METHOD_H

#include "dgmesh/adapt/system.h"

/* The leading goal of a level has the system and the prolongation for all. */
typedef struct {
    dg_form form;
    discrete_goal goal;
    dg_system own_system, *system;
    dgmesh_matrix prolongation;
    double affordable; /* the algebraic error, once it has been solved */
} dwr_state;

/* The system and the goals of a batch, in place of any that it has. */
int dwr_assemble(const dgmesh_adapt *adapt, const level_batch *batch, linearisation state);

/* Improve its solution and its adjoints, as far as the level needs. */
int dwr_solve_assembled(const dgmesh_adapt *adapt, const level_batch *batch);

/* What that gives the solver for one of its levels. */
dgmesh_system dwr_view_of(const dgmesh_adapt *adapt, const adapt_level *lead, adapt_level *level);

/* From the level's solve to its estimate. It has no history and no deviation. */
solved_level dwr_solved_level(const adapt_level *level);

/* The method's estimate step, with the records of the levels before this one. */
int dwr_estimate_level(const dgmesh_adapt *adapt, adapt_level *level, level_history history);

#endif

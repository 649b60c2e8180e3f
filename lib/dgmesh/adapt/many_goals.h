/* One matrix and one load with several goals, through the solver slot. */
#ifndef LIB_DGMESH_ADAPT_MANY_GOALS_H
#define LIB_DGMESH_ADAPT_MANY_GOALS_H

#include "dgmesh/adapt/system.h"

/*
 * The systems differ only in their goals, duals, accuracies, tolerances and method states. Each gets its
 * algebraic error, and the record gets the work for all.
 */
int systems_solve(const dgmesh_adapt *adapt, int count, dgmesh_system *systems, level_record *record);

#endif

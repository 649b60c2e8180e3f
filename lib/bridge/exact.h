/* When the automatic choice turns to exact factors. */
#ifndef LIB_BRIDGE_EXACT_H
#define LIB_BRIDGE_EXACT_H

#include "bridge/options.h"

/* Leaves *precond NULL unless the fill is as modest as in two dimensions. */
int bridge_modest_lu(bicgqoi_matrix *matrix, bicgqoi_precond **precond);

/* The same, for any fill that a computer is likely to hold. */
int bridge_any_lu(bicgqoi_matrix *matrix, bicgqoi_precond **precond);

/*
 * What defeats the multilevel cycle on one level does so on the next. So once the solver has ended up with
 * LU, this starts with it, if there is time. Otherwise it leaves *precond NULL.
 */
int bridge_repeat_lu(const dgmesh_bicgqoi *options, const dgmesh_system *system, bicgqoi_matrix *matrix,
                     bicgqoi_precond **precond);
void bridge_remember_lu(dgmesh_bicgqoi *options, const bicgqoi_matrix *matrix, const bicgqoi_solver *solver,
                        double seconds);

#endif

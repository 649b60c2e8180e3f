/* Preconditioning the saddle points of AS-FEM. */
#ifndef LIB_BRIDGE_SADDLE_H
#define LIB_BRIDGE_SADDLE_H

#include "bridge/options.h"

/* Exact LU, or the block preconditioner, whose two parts the systems that they come from then keep. */
int bridge_saddle_precond(const dgmesh_bicgqoi *options, dgmesh_system *system, bicgqoi_matrix *matrix,
                          bicgqoi_precond **precond);

/*
 * After the solve. If the choice was automatic and progress has stopped, solve again by exact LU if that
 * fits, and add the iterations.
 */
int bridge_saddle_finish(dgmesh_bicgqoi *options, dgmesh_system *system, bicgqoi_matrix *matrix,
                         bicgqoi_solver *solver, int64_t *iterations);

#endif

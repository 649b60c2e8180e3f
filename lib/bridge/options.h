#ifndef LIB_BRIDGE_OPTIONS_H
#define LIB_BRIDGE_OPTIONS_H

#include <dgmesh_bicgqoi.h>

#include <stdbool.h>

struct dgmesh_bicgqoi {
    bicgqoi_method method;
    dgmesh_bicgqoi_precond precond;
    dgmesh_bicgqoi_stop stop;
    dgmesh_bicgqoi_lambda lambda;
    double tolerance, factor;
    int32_t delay;
    int64_t max_iterations;
    bicgqoi_monitor_callback monitor;
    void *monitor_context;

    double ritz_min;             /* the smallest eigenvalue that CG saw on the last level, or 0 */
    bool saddle_was_slow;        /* with the block preconditioner, when that was last used */
    double lu_seconds_per_entry; /* if the last dG system needed LU, and otherwise 0 */
};

/*
 * Each library has its own message. The bridge works in libbicgqoi's terms, and these two carry a failure of
 * libdgmesh, or of the bridge itself, across.
 */
static inline bicgqoi_status from_dgmesh(dgmesh_status status)
{
    return status == DGMESH_OK ? BICGQOI_OK : bicgqoi_fail((bicgqoi_status)status, dgmesh_error_message());
}

static inline dgmesh_status to_dgmesh(bicgqoi_status status)
{
    return status == BICGQOI_OK ? DGMESH_OK : dgmesh_fail((dgmesh_status)status, bicgqoi_error_message());
}

/* solve.c: a dgmesh_solver_callback whose context is the options. */
dgmesh_status bridge_solve(void *context, dgmesh_system *system);

/* A preconditioner for the system's matrix, of any kind but the automatic one. */
int bridge_build_precond(dgmesh_bicgqoi_precond kind, const dgmesh_system *system, bicgqoi_precond **precond);

/* criterion.c. The caller destroys *stop, which is NULL on entry, also after a failure. */
int bridge_criterion(const dgmesh_bicgqoi *options, dgmesh_system *system, bicgqoi_stop **stop);

#endif

/* What the command line of bicgqoi asks for, and the parts of the program that act on it. */
#ifndef BICGQOI_PROGRAM_REQUEST_H
#define BICGQOI_PROGRAM_REQUEST_H

#include "common/status.h"

#include <bicgqoi.h>

#include <stdbool.h>

/* An option that was not given is NULL or 0, unless it says otherwise. */
typedef struct {
    const char *matrix, *rhs, *goal, *coarse, *null_space, *stop;
    const char *primal, *dual, *history;
    double absolute, relative, factor, lambda_min, lu_gigabytes;
    int method, precond, ordering;
    int delay, max_iterations; /* -1 */
    int block_size, restart, threads;
    bool info, json;
} request;

/* The library keeps a message of its own; make it the program's. */
static inline int from_library(bicgqoi_status status)
{
    return status == BICGQOI_OK ? STATUS_OK : FAIL((int)status, "%s", bicgqoi_error_message());
}

const char *precond_name(int precond);

/* That of the criterion; 0 if there is only an absolute one. */
double relative_tolerance(const request *asked);

/* The criterion that was asked for. The caller destroys it in any case. */
int create_stop(bicgqoi_stop **stop, const request *asked);

/* The coarsening that --coarse names, or NULL if none was asked for. The caller destroys it in any case. */
int read_coarsening(bicgqoi_coarsening **coarsening, int32_t n, const request *asked);

/* Give the solver the method, preconditioner, null space and limits that were asked for. */
int configure_solver(bicgqoi_solver *solver, bicgqoi_matrix *matrix, const bicgqoi_coarsening *coarsening,
                     const request *asked);

int run_info(const request *asked);
int run_solve(const request *asked, bool *converged);

#endif

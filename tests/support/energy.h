/* Runs of the method energy, and dense references for its systems. */
#ifndef TESTS_SUPPORT_ENERGY_H
#define TESTS_SUPPORT_ENERGY_H

#include "support/discrete.h"

/* For run->known, which the caller has made. Release it with gallery_run_release. */
void energy_run_start(gallery_run *run, int degree, double tolerance);

/* For a problem of ENERGY_GALLERY. */
void energy_run_create(gallery_run *run, const char *name, int degree, double tolerance);

static inline double run_figure(const gallery_run *run, int level, dgmesh_figure figure)
{
    return dgmesh_adapt_figure(run->adapt, level, figure);
}

/* By LAPACK. The arrays are released when the test ends. */
double dense_smallest_eigenvalue(const dgmesh_system *system);
double *dense_solution(const dgmesh_system *system, const double *rhs);

#endif

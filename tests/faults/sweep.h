/*
 * Making each allocation fail in turn. The linker sends our calls of malloc and its kin to sweep.c.
 *
 * A scenario runs twice for each of its allocations. First that one alone fails: the call must say so, and
 * when it is repeated on the same handles the scenario must end with the usual result. Then all fail from
 * that one on, and the handles are destroyed as the failure left them. No block may be left either time.
 */
#ifndef TESTS_FAULTS_SWEEP_H
#define TESTS_FAULTS_SWEEP_H

#include "common/status.h"
#include "gallery/gallery.h"
#include "support/test.h"

#include <dgmesh_bicgqoi.h>

/* What a scenario makes. It starts as zeros, and the sweep destroys it. */
typedef struct {
    bicgqoi_matrix *matrices[4];
    bicgqoi_operator *op;
    bicgqoi_coarsening *coarsening;
    bicgqoi_precond *preconds[3];
    bicgqoi_stop *stops[3];
    bicgqoi_solver *solver;
    dgmesh_mesh *meshes[4];
    dgmesh_remesher *remesher;
    dgmesh_shapes *shapes;
    dgmesh_problem *problem;
    dgmesh_adapt *adapt;
    dgmesh_plot *plot;
    double result;
} handles;

/* It must not use CHECK or borrow from the test, whose memory would count as a leak. */
typedef int (*scenario)(handles *made, const void *context);

void sweep_allocations(const char *name, scenario body, const void *context);

/* True once in a run, for the status that reports its single failure. */
bool deserves_repeat(int status);

/* TRY, with a second chance. */
#define STEP(call)                                                                                           \
    do {                                                                                                     \
        const int step_status = (call);                                                                      \
        TRY(deserves_repeat(step_status) ? (int)(call) : step_status);                                       \
    } while (0)

#endif

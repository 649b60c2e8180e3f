/* The solver slot. */
#ifndef LIB_DGMESH_ADAPT_SYSTEM_H
#define LIB_DGMESH_ADAPT_SYSTEM_H

#include "dgmesh/adapt/adapt.h"
#include "dgmesh/assemble/matrix.h"

struct dgmesh_system {
    /* Set by the method */
    const dgmesh_matrix *matrix;
    bool is_symmetric;
    const dgmesh_matrix *prolongations; /* an array */
    int prolongation_count;
    const double *rhs, *goal;
    double *primal, *dual;
    dgmesh_target target;
    double accuracy;

    /* The public functions that serve one method alone are in its files, and reach its state through these.
     * Both are NULL if the system has nothing more to offer. */
    const adapt_method *method;
    void *method_state;

    /* Set by system_solve and the solver */
    const dgmesh_adapt *adapt;
    int64_t iterations;
    double algebraic_error;
    bool is_guaranteed;
    void *kept;
    void (*release_kept)(void *kept);
};

/* Call the user's solver, check what it left, and add its iterations and its time to the record. */
int system_solve(const dgmesh_adapt *adapt, dgmesh_system *system, level_record *record);

/* Release what the solver has left with a system. system_solve does so for the one that it solves. */
void system_release(dgmesh_system *system);

#endif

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

    /* The goals after the first, and the error of each, which is negative until it is reported */
    int further_goals;
    double *further_errors;

    /* The public functions that serve one method alone are in its files, and reach its state through these.
     * Both are NULL if the system has nothing more to offer. */
    const adapt_method *method;
    void *method_state;

    /* Set by system_solve and the solver */
    const dgmesh_adapt *adapt;
    double tolerance;
    int64_t iterations;
    double algebraic_error;
    bool is_guaranteed;
    void *kept;
    void (*release_kept)(void *kept);
};

/* Call the user's solver, check what it left, and add its iterations and its time to the record. */
int system_solve(const dgmesh_adapt *adapt, dgmesh_system *system, level_record *record);

/* The same, but what the solver keeps stays for another call. */
int system_call_solver(const dgmesh_adapt *adapt, dgmesh_system *system, level_record *record);

/*
 * A relative tolerance comes to nothing until there is a result. For the first solve, set the record's from
 * the size that the diagonal of the matrix gives to c' inv(A) b, or to its root for an energy.
 */
void system_guess_tolerance(const dgmesh_system *system, double relative_tolerance, level_record *record);

/* Release what the solver has left with a system. system_solve does so for the one that it solves. */
void system_release(dgmesh_system *system);

#endif

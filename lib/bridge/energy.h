/* Systems whose error counts in the energy norm. */
#ifndef LIB_BRIDGE_ENERGY_H
#define LIB_BRIDGE_ENERGY_H

#include "bridge/options.h"

/* What the criterion of one level needs. The first three are borrowed, and the rest starts as zero. */
typedef struct {
    dgmesh_system *system;
    bicgqoi_matrix *matrix;
    bicgqoi_coarsening *coarsening;

    bicgqoi_solver *helper; /* for criteria that need solves of their own */
    double *vectors;        /* three */
    double tolerance;
} energy_level;

/* energy.c: fail if the options do not suit the system's target, whichever that is. */
int bridge_check_target(const dgmesh_bicgqoi *options, const dgmesh_system *system);

/* As bridge_criterion. */
int bridge_energy_criterion(const dgmesh_bicgqoi *options, energy_level *level, bicgqoi_stop **stop);

/* Tell the loop how the solve went, and keep what the next level can use. */
int bridge_energy_report(dgmesh_bicgqoi *options, dgmesh_system *system, const bicgqoi_solver *solver);

/* oracle.c: the criterion that knows the solution. It borrows the level. */
int oracle_true_error(energy_level *level, double tolerance, bicgqoi_stop **stop);

/* Just below the smallest eigenvalue, by inverse iteration. */
int oracle_smallest_eigenvalue(energy_level *level, double *lambda);

/* Gershgorin's bound for the weights A^-1 (1, ..., 1). */
int oracle_gershgorin_bound(energy_level *level, double *lambda);

void energy_level_release(energy_level *level);

#endif

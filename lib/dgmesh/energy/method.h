/* What the method energy keeps: its options, and the state of a level. */
#ifndef LIB_DGMESH_ENERGY_METHOD_H
#define LIB_DGMESH_ENERGY_METHOD_H

#include "dgmesh/adapt/adapt.h"
#include "dgmesh/energy/galerkin.h"

/* See dgmesh/energy.h. */
typedef struct {
    double mu, nu;
} energy_options;

typedef struct {
    dg_form form;
    galerkin_system system;
    dgmesh_field *before;   /* the solution of the level before, on this mesh */
    double *dual;           /* room for a solver that insists on the second system */
    const int32_t *parents; /* of the cells, if the level before has an adaptive bound */

    /* These outlive the level's system. */
    double work;            /* entries times iterations, of all levels so far */
    double adaptive_lambda; /* infinity until a solver asks for it */
    bool has_adaptive_lambda;
} energy_state;

#endif

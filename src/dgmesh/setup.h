/* From the settings of a problem file to an adaptive loop that is ready to run. */
#ifndef DGMESH_PROGRAM_SETUP_H
#define DGMESH_PROGRAM_SETUP_H

#include "term.h"

#include <dgmesh_bicgqoi.h>

/* Start from zero and fill in `settings`. */
typedef struct {
    settings settings;
    dgmesh_parameters *parameters;
    char *mesh_path;
    dgmesh_mesh *mesh;
    int touching, geometry; /* See domain.h. */
    int coordinates;
    const setting *coordinates_item;
    dgmesh_problem *problem;
    dgmesh_adapt *adapt;
    dgmesh_bicgqoi *solver;     /* Borrowed from `adapt`. */
    const char **sensitivities; /* The names are borrowed from `settings`. */
    int sensitivity_count;
} setup;

int setup_build(setup *self);
void setup_release(setup *self);

#endif

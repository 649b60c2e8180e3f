/*
 * What each cell predicts. If `density` cells of the best shape and of degree p + k replace it, their error
 * is
 *
 *     error  decay^k  density^-(order + k).
 *
 * At a singular corner the order is low whatever the degree, and the density is that at the corner alone.
 */
#ifndef LIB_DGMESH_ANISOTROPIC_MODEL_H
#define LIB_DGMESH_ANISOTROPIC_MODEL_H

#include "dgmesh/assemble/form.h"
#include "dgmesh/refine/remesh/tensor.h"
#include "dgmesh/space/field.h"

typedef struct {
    tensor log_metric; /* at density 1 */
    double log_error, log_decay, order;
    uint8_t degree;
    bool keeps_degree;
    uint8_t singular; /* bit i stands for vertex i of the cell */
} cell_model;

/* A solved level. The errors are one degree above the fields; both pairs have the solution first. */
typedef struct {
    dg_form form;
    const dgmesh_field *fields[2], *errors[2];
    const double *indicators, *defects;
} model_source;

/* The models know of no singular corner yet. */
int model_cells(const model_source *source, cell_model *models);

#endif

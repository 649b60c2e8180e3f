/*
 * The sizes and the degrees that the next mesh should have, at the vertices of the present one.
 *
 * The size tensor M^(-1/2) is linear on each cell. Towards a singular corner it is multiplied by a factor
 * that falls linearly to a tiny value. That gives rings of cells in geometric progression, whose number grows
 * only with the logarithm of that value, even where two such corners share an edge.
 */
#ifndef LIB_DGMESH_ANISOTROPIC_SIZES_H
#define LIB_DGMESH_ANISOTROPIC_SIZES_H

#include "dgmesh/anisotropic/budget.h"
#include "dgmesh/core/interruption.h"
#include "dgmesh/refine/remesh/seams.h"

typedef struct {
    dgmesh_mesh *mesh; /* borrowed */
    mesh_seams seams;  /* borrowed */
    const interruption *interruption;
    tensor *sizes;
    double *degrees;
    double *factors; /* 1 except at singular corners */
    mesh_locator *locator;
} size_field;

/* Set `mesh` and `seams` first, and release the field in any case. */
int size_field_fill(size_field *field, const cell_model *models, const replacement *replacements);
void size_field_release(size_field *field);

/* About how many unknowns the field asks for. */
double size_field_unknowns(const size_field *field);

/* Remesh, with `density` times the cells that the field asks for. */
int size_field_make_space(const size_field *field, double density, dg_space **space);

#endif

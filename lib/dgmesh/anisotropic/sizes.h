/*
 * The sizes and the degrees that the next mesh should have, at the vertices of the present one.
 *
 * What is linear on each cell is the size tensor M^(-1/2). A vertex with a tiny size then gets rings of cells
 * in geometric progression, which is what a singularity needs, and their number grows only with the logarithm
 * of that size.
 */
#ifndef LIB_DGMESH_ANISOTROPIC_SIZES_H
#define LIB_DGMESH_ANISOTROPIC_SIZES_H

#include "dgmesh/anisotropic/budget.h"
#include "dgmesh/refine/remesh/seams.h"

typedef struct {
    dgmesh_mesh *mesh; /* borrowed */
    mesh_seams seams;  /* borrowed */
    tensor *sizes;
    double *degrees;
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

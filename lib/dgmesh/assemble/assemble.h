/* The dG system: A_ij = a(phi_j, phi_i) and b_i = l(phi_i). */
#ifndef LIB_DGMESH_ASSEMBLE_ASSEMBLE_H
#define LIB_DGMESH_ASSEMBLE_ASSEMBLE_H

#include "dgmesh/assemble/form.h"
#include "dgmesh/assemble/matrix.h"

typedef struct {
    dgmesh_matrix matrix;
    bool is_symmetric;
    double *rhs;
    int32_t pinned_cell; /* see mean.h */
} dg_system;

/* The caller releases the system, also after a failure. */
int assemble_system(const dg_form *form, dg_system *system);

void dg_system_release(dg_system *system);

#endif

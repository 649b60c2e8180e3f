/* True errors, for a problem whose exact solution is given. */
#ifndef LIB_DGMESH_ESTIMATE_EXACT_H
#define LIB_DGMESH_ESTIMATE_EXACT_H

#include "dgmesh/assemble/functional.h"
#include "dgmesh/space/field.h"

typedef struct {
    double goal; /* of the exact solution; NaN if there is none, or if it needs the gradient */
    double l2_error;
} exact_figures;

int compare_with_exact(const dg_form *form, const goal_functional *goal, const dgmesh_field *solution,
                       exact_figures *figures);

#endif

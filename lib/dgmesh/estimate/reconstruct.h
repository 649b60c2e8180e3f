/* Estimated errors from residuals, by a small problem on each cell and its upwind neighbours. */
#ifndef LIB_DGMESH_ESTIMATE_RECONSTRUCT_H
#define LIB_DGMESH_ESTIMATE_RECONSTRUCT_H

#include "dgmesh/estimate/local_operator.h"
#include "dgmesh/space/field.h"

enum {
    PRIMAL,
    DUAL
};

/* Release `cells` with free(), also after a failure. */
typedef struct {
    int32_t *cells;
    int32_t count;
} cell_order;

/* The cells that the operators' inflows couple, upwind first; or all, by any flow however weak. */
int order_downwind(const dg_space *space, const local_operator *operators, bool takes_all, cell_order *order);

/*
 * Solve with the cells' operators for errors[PRIMAL], and with their transposes for the others. All the
 * fields share one space. The residuals hold the values of functionals on its basis; the errors are zero on
 * entry.
 */
int reconstruct_errors(const dg_form *form, const local_operator *operators, int count,
                       dgmesh_field *const *residuals, dgmesh_field *const *errors);

#endif

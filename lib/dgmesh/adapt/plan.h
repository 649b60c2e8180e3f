/* Refinement by Doerfler marking and a plan for each marked cell. */
#ifndef LIB_DGMESH_ADAPT_PLAN_H
#define LIB_DGMESH_ADAPT_PLAN_H

#include "dgmesh/adapt/adapt.h"

/* `bisections` and `focus` are those of mesh_bisect_towards; the cell's pieces get `degree`. */
typedef struct {
    int bisections, degree;
    uint8_t focus;
} cell_plan;

/*
 * Revise the plan for a marked cell, whose indicator is `excess` times the threshold of the marking. On entry
 * it keeps the degree, and bisects until the pieces are expected to fall below the threshold; it has a focus
 * if the cell has a singular vertex.
 */
typedef void (*plan_reviser)(const adapt_level *level, int32_t cell, double excess, cell_plan *plan);

/* `revise` may be NULL. */
int refine_by_plan(const dgmesh_adapt *adapt, const adapt_level *level, plan_reviser revise,
                   adapt_level *next);

#endif

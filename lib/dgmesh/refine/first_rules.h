/* The first bisection rules of a mesh that has none. */
#ifndef LIB_DGMESH_REFINE_FIRST_RULES_H
#define LIB_DGMESH_REFINE_FIRST_RULES_H

#include "dgmesh/mesh/mesh.h"

/*
 * One rule for each cell, such that every closure ends and adds a bounded share of cells. `classes` is NULL,
 * or has for each vertex the least of those that count as the same; tied faces then split alike.
 */
int choose_bisection_rules(const dgmesh_mesh *mesh, const int32_t *classes, uint16_t *rules);

#endif

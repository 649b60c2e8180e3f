/* Enclosures of a graph over a box. */
#ifndef LIB_DGMESH_FORMULA_ENCLOSE_H
#define LIB_DGMESH_FORMULA_ENCLOSE_H

#include "dgmesh/formula/expression.h"
#include "dgmesh/formula/interval.h"

/* As formula_enclose. */
int enclose_expression(const expression *self, int count, const interval *box, enclosure *components);

/* The same for every node. The caller suspends floating-point traps. */
void enclose_nodes(const expression *self, int count, const interval *box, enclosure *found);

#endif

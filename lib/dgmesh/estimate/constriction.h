/*
 * A current that spreads from small faces into far larger cells, as round a thin wire or a pinhole.
 *
 * It meets the same resistance in each octave of distance in 2D, and most of it in the first one in 3D. A
 * polynomial of degree p + 1 on a cell of size h follows that only down to h / (p + 1)^2, so the method and
 * the reconstruction both lack the resistance R of the octaves below. The goal lacks R F F*, where F and F*
 * are the currents of u and of the adjoint.
 *
 * A neck is a face that is narrower than that fraction of its cell's height. The corners of the cells round
 * adjoining necks make up a fan. Its net current comes through the necks, so one that merely passes along
 * thin cells cancels, and R is that of a cone with the fan's angle and the necks' measure. It reaches as far
 * as the longest cell does, since a sliver holds the solution to its own polynomial whatever lies beside it.
 * What the slopes in the fan drive through the necks anyway does not spread, and is left out.
 */
#ifndef LIB_DGMESH_ESTIMATE_CONSTRICTION_H
#define LIB_DGMESH_ESTIMATE_CONSTRICTION_H

#include "dgmesh/estimate/hidden_layer.h"

/* Once the shares have their currents: add to the cells' errors. */
int constrictions_add(const dg_form *form, const local_operator *operators, hidden_share *shares);

/*
 * The same between a point source and a goal at a point, while a cell at either is larger than their
 * distance. Each Green's function is then unresolved at the pole of the other, which a neighbouring cell does
 * not see.
 */
int close_points_add(const dg_form *form, const goal_functional *goal, const local_operator *operators,
                     hidden_share *shares);

#endif

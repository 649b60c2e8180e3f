/* Laying a problem on the mesh of a level. */
#ifndef LIB_DGMESH_ASSEMBLE_LAY_OUT_H
#define LIB_DGMESH_ASSEMBLE_LAY_OUT_H

#include "dgmesh/problem/problem.h"
#include "dgmesh/refine/bisect.h"
#include "dgmesh/space/space.h"

/*
 * Give a new space its layout. The lineage has the ties of its mesh. `before` is the space of the last level,
 * or NULL if this one has the cells of the problem's mesh.
 */
int lay_out(const dgmesh_problem *problem, const dg_space *before, const mesh_lineage *lineage,
            dg_space *space);

#endif

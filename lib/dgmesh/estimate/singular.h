/*
 * Singular vertices, found from how the indicators around a vertex fall as its patch shrinks.
 *
 * If their sum goes like the patch's volume to the power alpha, then alpha = 1 + 2p/d where the solution and
 * the adjoint are smooth, and 2 lambda / d < 1 where both go like r^lambda. Bisection keeps vertex numbers,
 * so alpha can be measured from one level to the next.
 */
#ifndef LIB_DGMESH_ESTIMATE_SINGULAR_H
#define LIB_DGMESH_ESTIMATE_SINGULAR_H

#include "dgmesh/mesh/mesh.h"

typedef struct {
    double indicator, volume; /* of the patch, when alpha was last measured */
    double alpha;             /* infinity until then */
} vertex_trend;

typedef struct {
    int32_t count;
    vertex_trend *vertices; /* free it */
} vertex_trends;

/* The trends of an ancestor of `mesh`, brought up to date with its indicators. */
int trends_update(vertex_trends *updated, const vertex_trends *before, const dgmesh_mesh *mesh,
                  const double *indicators);

/*
 * The bisections, and their focus as in mesh_bisect_towards, that should divide a cell's indicator by
 * `excess`. It returns 0, and no focus, for a cell without a singular vertex.
 */
int trends_plan_grading(const vertex_trends *trends, const dgmesh_mesh *mesh, int32_t cell, double excess,
                        uint8_t *focus);

#endif

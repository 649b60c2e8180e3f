/*
 * Singular vertices, found from how the indicators around a vertex fall as its patch shrinks.
 *
 * If their sum goes like the patch's volume to the power alpha, then alpha = 1 + 2p/d where the solution and
 * the adjoint are smooth, and 2 lambda / d < 1 where both go like r^lambda. Bisection keeps all vertices
 * and the remesher keeps corners, so alpha can be measured there from one level to the next.
 */
#ifndef LIB_DGMESH_ESTIMATE_SINGULAR_H
#define LIB_DGMESH_ESTIMATE_SINGULAR_H

#include "dgmesh/mesh/mesh.h"

typedef struct {
    double indicator, volume; /* of the patch, when alpha was last measured */
    double alpha;             /* infinity until then */
    bool is_presumed;         /* to be singular, by the slow decay of the modes around it */
} vertex_trend;

typedef struct {
    int32_t count;
    vertex_trend *vertices; /* free it */
} vertex_trends;

/* What one level shows. */
typedef struct {
    const dgmesh_mesh *mesh;
    const double *indicators;
    double shrinkage;         /* a patch is measured anew once it has shrunk to this share */
    const bool *candidates;   /* the vertices that are followed; NULL for all */
    const double *log_decays; /* of each cell's modes, see decay.h; NULL to presume nothing */
} trend_evidence;

/*
 * The trends of the levels before, in this mesh's numbering, brought up to date. The caller frees the new
 * ones, also after a failure.
 */
int trends_update(vertex_trends *updated, const vertex_trends *before, const trend_evidence *evidence);

typedef struct {
    uint8_t vertices; /* bit i stands for vertex i of the cell */
    double alpha;     /* the least of theirs; infinity if there are none */
} singularity;

/* The vertices of a cell whose alpha is below `smooth_alpha`, or that are presumed singular. */
singularity trends_find_singularity(const vertex_trends *trends, const dgmesh_mesh *mesh, int32_t cell,
                                    double smooth_alpha);

#endif

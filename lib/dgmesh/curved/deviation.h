/*
 * How far the true boundaries and interfaces may be from those of a mesh: the uncertainty of a reconstructed
 * shape, and in a straight mesh also the shape that it ignores.
 */
#ifndef LIB_DGMESH_CURVED_DEVIATION_H
#define LIB_DGMESH_CURVED_DEVIATION_H

#include "dgmesh/mesh/mesh.h"

typedef struct shape_deviation shape_deviation;

/*
 * Serves `mesh` and every mesh that is refined or remeshed from it. Gives NULL if all their faces are exact.
 * For a straight mesh from a file this recognises its shapes, so call it once for a run.
 */
int deviation_create(shape_deviation **deviation, const dgmesh_mesh *mesh);
void deviation_destroy(shape_deviation *deviation);

/*
 * Returns the line that describes the shape of a face, or NULL if the face is exact or has no shape. In the
 * first case it sets *distance, unless that is NULL, to a bound on the distance from the initial face to the
 * true shape. Threads may call it at once.
 */
const char *deviation_on_face(const shape_deviation *deviation, const dgmesh_mesh *mesh, int32_t cell,
                              int face, double *distance);

#endif

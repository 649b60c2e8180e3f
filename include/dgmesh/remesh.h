/**
 * @file
 * Remeshing a triangle mesh to a metric.
 *
 * A metric is a field of symmetric positive definite tensors M, each given as `dimension` x `dimension`
 * entries. It measures an edge e as sqrt(e' M e), so an eigenvalue 1 / h^2 asks for the size h along its
 * eigenvector. The remesher makes the edges about 1 long and the triangles nearly equilateral in that
 * measure, refining or coarsening as needed. That takes about 2.3 cells for each unit of the integral of
 * sqrt(det M).
 *
 * The domain, the regions and the boundaries stay exactly where they are, with their tags and names. Wherever
 * their outlines bend or meet there is a corner, and corners stay, so a polygon that stands for a curve is
 * never coarsened. A curved mesh stays curved: the metric measures true lengths at true points, and the sides
 * of its curved initial cells stay too, so that thin cells bend with the boundary.
 */
#ifndef DGMESH_REMESH_H
#define DGMESH_REMESH_H

#include <dgmesh/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A mesh, a metric on it and options. Release it with dgmesh_remesher_destroy(). */
typedef struct dgmesh_remesher dgmesh_remesher;

/** Set @p tensor to the metric at @p point, which lies in the domain to within rounding. */
typedef dgmesh_status (*dgmesh_metric_callback)(void *context, const double *point, double *tensor);

/**
 * Prepare to remesh @p mesh, which is retained and does not change.
 *
 * @retval DGMESH_ERROR_UNSUPPORTED  The mesh has three dimensions.
 */
DGMESH_API dgmesh_status dgmesh_remesher_create(dgmesh_remesher **remesher, dgmesh_mesh *mesh);

/** Release @p remesher, which may be NULL. */
DGMESH_API void dgmesh_remesher_destroy(dgmesh_remesher *remesher);

/**
 * Take the metric from a function, which dgmesh_mesh_from_remesher() calls on the calling thread. It is
 * sampled at vertices, old and new, so a feature that no vertex comes near is missed.
 */
DGMESH_API dgmesh_status dgmesh_remesher_set_metric_function(dgmesh_remesher *remesher,
                                                             dgmesh_metric_callback function, void *context);

/**
 * Take the metric from one tensor for each vertex of the mesh; they are copied. Its matrix logarithm is
 * linear on each cell, so sizes vary geometrically between vertices.
 *
 * @retval DGMESH_ERROR_ARGUMENT  A tensor is not finite, symmetric and positive definite.
 */
DGMESH_API dgmesh_status dgmesh_remesher_set_vertex_metric(dgmesh_remesher *remesher, const double *tensors);

/**
 * Lower the sizes that the metric asks for until they grow by at most about @p growth from one cell to the
 * next. It must exceed 1. The default is 2; INFINITY takes the metric as it is.
 */
DGMESH_API dgmesh_status dgmesh_remesher_set_gradation(dgmesh_remesher *remesher, double growth);

/**
 * Fail rather than work on more than @p count cells, unless the mesh has them already. The default is 10^7.
 */
DGMESH_API dgmesh_status dgmesh_remesher_set_max_cells(dgmesh_remesher *remesher, int32_t count);

/**
 * Build the new mesh. Its cells are numbered so that neighbours are close in memory, and bisection will start
 * with their longest edges in the metric. No edge is split into cells too thin for double precision.
 *
 * @param[out] mesh      New handle; release it with dgmesh_mesh_destroy().
 * @param[in]  remesher  With a metric.
 * @retval DGMESH_ERROR_CALLBACK  The metric function gave a tensor that is no metric.
 * @retval DGMESH_ERROR_LIMIT     The metric asks for too many cells.
 */
DGMESH_API dgmesh_status dgmesh_mesh_from_remesher(dgmesh_mesh **mesh, const dgmesh_remesher *remesher);

#ifdef __cplusplus
}
#endif

#endif

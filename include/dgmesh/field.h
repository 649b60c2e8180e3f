/**
 * @file
 * A computed function: a polynomial in the barycentric coordinates of each cell of a mesh.
 */
#ifndef DGMESH_FIELD_H
#define DGMESH_FIELD_H

#include <dgmesh/mesh.h>

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A field never changes, so threads may share it. */
typedef struct dgmesh_field dgmesh_field;

/** Become an owner of a borrowed field, until dgmesh_field_destroy(). Returns its argument. */
DGMESH_API dgmesh_field *dgmesh_field_retain(dgmesh_field *field);

/** Give up a share that dgmesh_field_retain() took. NULL is allowed. */
DGMESH_API void dgmesh_field_destroy(dgmesh_field *field);

/** The mesh, borrowed from the field. */
DGMESH_API dgmesh_mesh *dgmesh_field_mesh(const dgmesh_field *field);

/** The polynomial degree on a cell; 0 if there is no such cell. */
DGMESH_API int dgmesh_field_degree(const dgmesh_field *field, int32_t cell);

/**
 * Evaluate at points of the true domain, curved or not. A point on a face takes the value from one of its
 * cells.
 *
 * @param[in]  points  d coordinates for each point, point after point.
 * @param[out] values  One for each point.
 * @retval DGMESH_ERROR_ARGUMENT  A point is outside the mesh; the message names it.
 */
DGMESH_API dgmesh_status dgmesh_field_evaluate(dgmesh_field *field, int64_t count, const double *points,
                                               double *values);

/**
 * Evaluate the polynomial of one cell.
 *
 * @param[in]  barycentric  d + 1 weights for each point, of the cell's vertices in the mesh's order.
 * @param[out] values       One for each point.
 */
DGMESH_API dgmesh_status dgmesh_field_evaluate_in_cell(const dgmesh_field *field, int32_t cell, int64_t count,
                                                       const double *barycentric, double *values);

#ifdef __cplusplus
}
#endif

#endif

/* The affine map of one straight cell. site.h takes it on to the true cell. */
#ifndef LIB_DGMESH_ELEMENT_GEOMETRY_H
#define LIB_DGMESH_ELEMENT_GEOMETRY_H

#include "dgmesh/element/tables.h"
#include "dgmesh/mesh/mesh.h"

#include <math.h>

/* A displacement of the true cell: the vector times the barycentric coordinate of the corner. */
typedef struct {
    int corner;
    double vector[MAX_DIMENSION];
} corner_shift;

/* In 2D the third coordinates are zero. */
typedef struct {
    int dimension;
    double corners[MAX_CORNERS][MAX_DIMENSION];
    double gradients[MAX_CORNERS][MAX_DIMENSION]; /* of the barycentric coordinates */
    double inverse_heights[MAX_CORNERS];          /* their lengths */
    double volume;

    const dgmesh_mesh *mesh; /* borrowed */
    int32_t cell;
    const corner_shift *shift; /* borrowed, or NULL */
    bool is_revolved;          /* about the second axis, so measures have the factor 2 pi x */
    bool is_affine;            /* the true cell is the straight one */
} cell_geometry;

void geometry_of_cell(const dgmesh_mesh *mesh, int32_t cell, cell_geometry *geometry);

static inline void geometry_shift_corner(cell_geometry *geometry, const corner_shift *shift)
{
    geometry->shift = shift;
    geometry->is_affine = false;
}

static inline void geometry_revolve(cell_geometry *geometry)
{
    geometry->is_revolved = true;
    geometry->is_affine = false;
}

/* About what turning it multiplies the measures of the cell by: 2 pi x at its centroid, or 1. */
static inline double geometry_circumference(const cell_geometry *geometry)
{
    const double(*corners)[MAX_DIMENSION] = geometry->corners;
    return geometry->is_revolved ? 2 * M_PI * (corners[0][0] + corners[1][0] + corners[2][0]) / 3 : 1;
}

static inline double geometry_face_measure(const cell_geometry *geometry, int face)
{
    return geometry->dimension * geometry->volume * geometry->inverse_heights[face];
}

/* The outward unit normal. */
void geometry_face_normal(const cell_geometry *geometry, int face, double normal[MAX_DIMENSION]);

/* The measure of the boundary over that of the cell. */
double geometry_surface_ratio(const cell_geometry *geometry);

double geometry_diameter(const cell_geometry *geometry);

/* The largest magnitude of a coordinate, which sets the spacing of the floating-point numbers in the cell. */
double geometry_magnitude(const cell_geometry *geometry);

void geometry_barycentric(const cell_geometry *geometry, const double *point, double *barycentric);

/*
 * The d straight coordinates of each point of `table`. Points on a face are moved into the cell by a few
 * units of rounding, so that a function which jumps at the face gives this cell's value.
 */
void geometry_points(const cell_geometry *geometry, int face, const tabulation *table, double *points);

/* Put the point in front of the message, and return the status. */
int fail_at_point(int status, int dimension, const double *x);

#endif

/* The geometry of single cells and faces. */
#ifndef LIB_DGMESH_MESH_MEASURE_H
#define LIB_DGMESH_MESH_MEASURE_H

#include "dgmesh/mesh/mesh.h"

/* Stands for the cell itself where a face number is expected. */
enum {
    WHOLE_CELL = -1
};

static inline double dot3(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void cross_product(const double *a, const double *b, double *product)
{
    product[0] = a[1] * b[2] - a[2] * b[1];
    product[1] = a[2] * b[0] - a[0] * b[2];
    product[2] = a[0] * b[1] - a[1] * b[0];
}

/* The vertices of a face in ascending order, or those of the whole cell. Returns how many. */
int mesh_vertices_of(const dgmesh_mesh *mesh, int32_t cell, int face, int32_t *vertices);

double mesh_measure_of(const dgmesh_mesh *mesh, int32_t cell, int face);
void mesh_centroid_of(const dgmesh_mesh *mesh, int32_t cell, int face, double *centroid);

/*
 * The orientation of the simplex with these dimension + 1 corners: 1, -1, or 0 if it is degenerate, that is
 * so flat or so small that rounding its coordinates could turn it over. Scaling does not change the answer.
 */
int simplex_orientation(int dimension, const double *const *corners);
int mesh_cell_orientation(const dgmesh_mesh *mesh, int32_t cell);

/* The dimension + 1 barycentric coordinates of a point, which may lie outside the cell. */
void mesh_barycentric(const dgmesh_mesh *mesh, int32_t cell, const double *point, double *barycentric);

/* Those of the cell's nearest point. Returns the squared distance to it. */
double mesh_nearest_point(const dgmesh_mesh *mesh, int32_t cell, const double *point, double *barycentric);

/* The same two for the simplex with these dimension + 1 corners. */
void simplex_barycentric(int dimension, const double *const *corners, const double *point,
                         double *barycentric);
double simplex_nearest_point(int dimension, const double *const *corners, const double *point,
                             double *barycentric);

/* "(x, y)" or "(x, y, z)", for messages. */
typedef struct {
    char text[80];
} point_text;

point_text point_as_text(int dimension, const double *point);
point_text mesh_place_of(const dgmesh_mesh *mesh, int32_t cell, int face);

#endif

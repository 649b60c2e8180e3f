#include "dgmesh/mesh/measure.h"

#include "common/format.h"

#include <float.h>
#include <math.h>

/* A height counts as zero below this share of the largest coordinate. */
static const double HEIGHT_ROUNDING = 64 * DBL_EPSILON;

/* Keeps a determinant and its reciprocal well inside the range of normal numbers. */
static const double SMALLEST_DETERMINANT = 1e-280;

static double larger(double a, double b)
{
    return a > b ? a : b;
}

/* The edges from the first corner. In 2D the third is a unit normal, so that one formula serves both. */
typedef struct {
    double row[3][3];
} edge_matrix;

static edge_matrix edges_of(int dimension, int count, const double *const *corners)
{
    edge_matrix edges = {{{0}, {0}, {0, 0, 1}}};
    for (int i = 1; i < count; i++)
        for (int k = 0; k < dimension; k++)
            edges.row[i - 1][k] = corners[i][k] - corners[0][k];
    return edges;
}

/* The sum of the magnitudes of the determinant's terms, which bounds its rounding error. */
static double permanent(const edge_matrix *edges)
{
    const double *a = edges->row[0], *b = edges->row[1], *c = edges->row[2];
    return fabs(a[0]) * (fabs(b[1] * c[2]) + fabs(b[2] * c[1])) +
           fabs(a[1]) * (fabs(b[2] * c[0]) + fabs(b[0] * c[2])) +
           fabs(a[2]) * (fabs(b[0] * c[1]) + fabs(b[1] * c[0]));
}

int simplex_orientation(int dimension, const double *const *corners)
{
    const edge_matrix edges = edges_of(dimension, dimension + 1, corners);
    double normals[3][3], largest_face = 0, largest_coordinate = 0;
    cross_product(edges.row[1], edges.row[2], normals[0]);
    cross_product(edges.row[2], edges.row[0], normals[1]);
    cross_product(edges.row[0], edges.row[1], normals[2]);
    const int used = dimension == 2 ? 2 : 3; /* not the row and the column that pad a triangle */
    for (int k = 0; k < used; k++) {
        for (int i = 0; i < used; i++)
            largest_face = larger(largest_face, fabs(normals[i][k]));
        for (int i = 0; i <= used; i++)
            largest_coordinate = larger(largest_coordinate, fabs(corners[i][k]));
    }
    const double determinant = dot3(edges.row[0], normals[0]);
    const double noise = HEIGHT_ROUNDING * largest_coordinate * largest_face +
                         4 * DBL_EPSILON * permanent(&edges) + SMALLEST_DETERMINANT;
    return (determinant > noise) - (determinant < -noise);
}

int mesh_vertices_of(const dgmesh_mesh *mesh, int32_t cell, int face, int32_t *vertices)
{
    int count = 0;
    for (int i = 0; i <= mesh->dimension; i++)
        if (i != face)
            vertices[count++] = mesh->cells[mesh_slot(mesh, cell, i)];
    return count;
}

/* Entries beyond the count are valid pointers too. */
static int corners_of(const dgmesh_mesh *mesh, int32_t cell, int face, const double **corners)
{
    int32_t vertices[MAX_CORNERS] = {0};
    const int count = mesh_vertices_of(mesh, cell, face, vertices);
    for (int i = 0; i < MAX_CORNERS; i++)
        corners[i] = mesh_point(mesh, vertices[i]);
    return count;
}

int mesh_cell_orientation(const dgmesh_mesh *mesh, int32_t cell)
{
    const double *corners[MAX_CORNERS];
    corners_of(mesh, cell, WHOLE_CELL, corners);
    return simplex_orientation(mesh->dimension, corners);
}

double mesh_measure_of(const dgmesh_mesh *mesh, int32_t cell, int face)
{
    const double *corners[MAX_CORNERS];
    const int count = corners_of(mesh, cell, face, corners);
    const edge_matrix edges = edges_of(mesh->dimension, count, corners);
    if (count == 2)
        return hypot(edges.row[0][0], edges.row[0][1]);
    double normal[3];
    cross_product(edges.row[0], edges.row[1], normal);
    if (face != WHOLE_CELL)
        return hypot(hypot(normal[0], normal[1]), normal[2]) / 2;
    return fabs(dot3(normal, edges.row[2])) / (count == 3 ? 2 : 6);
}

void mesh_centroid_of(const dgmesh_mesh *mesh, int32_t cell, int face, double *centroid)
{
    const double *corners[MAX_CORNERS];
    const int count = corners_of(mesh, cell, face, corners);
    /* Summing differences keeps a coordinate exact where all the corners agree in it. */
    for (int k = 0; k < mesh->dimension; k++) {
        double offset = 0;
        for (int i = 1; i < count; i++)
            offset += corners[i][k] - corners[0][k];
        centroid[k] = corners[0][k] + offset / count;
    }
}

/* The weights of the corners in the projection of a point on the line, plane or space that they span. */
static void project(int dimension, int count, const double *const *corners, const double *point,
                    double *weights)
{
    edge_matrix edges = edges_of(dimension, count, corners);
    double offset[3] = {0};
    for (int k = 0; k < dimension; k++)
        offset[k] = point[k] - corners[0][k];
    if (count == 2) {
        weights[1] = dot3(offset, edges.row[0]) / dot3(edges.row[0], edges.row[0]);
    } else if (count > 2) {
        if (count == 3 && dimension == 3)
            cross_product(edges.row[0], edges.row[1], edges.row[2]);
        for (int i = 1; i < count; i++) {
            double normal[3];
            cross_product(edges.row[i % 3], edges.row[(i + 1) % 3], normal);
            weights[i] = dot3(offset, normal) / dot3(edges.row[i - 1], normal);
        }
    }
    weights[0] = 1;
    for (int i = 1; i < count; i++)
        weights[0] -= weights[i];
}

void mesh_barycentric(const dgmesh_mesh *mesh, int32_t cell, const double *point, double *barycentric)
{
    const double *corners[MAX_CORNERS];
    const int count = corners_of(mesh, cell, WHOLE_CELL, corners);
    project(mesh->dimension, count, corners, point, barycentric);
}

/* If the projection lies outside, the nearest point is on a side that faces it. */
static double nearest_point(int dimension, int count, const double *const *corners, const double *point,
                            double *weights)
{
    double projected[MAX_CORNERS], best = HUGE_VAL;
    project(dimension, count, corners, point, projected);
    bool inside = true;
    for (int out = 0; out < count; out++) {
        weights[out] = inside ? projected[out] : weights[out];
        if (count == 1 || projected[out] >= 0)
            continue;
        inside = false;
        const double *side[MAX_CORNERS];
        double side_weights[MAX_CORNERS] = {0};
        for (int i = 0; i < count - 1; i++)
            side[i] = corners[i + (i >= out)];
        const double square = nearest_point(dimension, count - 1, side, point, side_weights);
        for (int i = 0; i < count && square <= best; i++)
            weights[i] = i == out ? 0 : side_weights[i - (i > out)];
        best = fmin(best, square);
    }
    if (!inside)
        return best;
    double square = 0;
    for (int k = 0; k < dimension && count <= dimension; k++) {
        double gap = point[k] - corners[0][k];
        for (int i = 1; i < count; i++)
            gap -= weights[i] * (corners[i][k] - corners[0][k]);
        square += gap * gap;
    }
    return square;
}

double mesh_nearest_point(const dgmesh_mesh *mesh, int32_t cell, const double *point, double *barycentric)
{
    const double *corners[MAX_CORNERS];
    const int count = corners_of(mesh, cell, WHOLE_CELL, corners);
    return nearest_point(mesh->dimension, count, corners, point, barycentric);
}

void simplex_barycentric(int dimension, const double *const *corners, const double *point,
                         double *barycentric)
{
    project(dimension, dimension + 1, corners, point, barycentric);
}

double simplex_nearest_point(int dimension, const double *const *corners, const double *point,
                             double *barycentric)
{
    return nearest_point(dimension, dimension + 1, corners, point, barycentric);
}

point_text point_as_text(int dimension, const double *point)
{
    point_text place;
    if (dimension == 2)
        format_text(place.text, sizeof place.text, "(%.9g, %.9g)", point[0], point[1]);
    else
        format_text(place.text, sizeof place.text, "(%.9g, %.9g, %.9g)", point[0], point[1], point[2]);
    return place;
}

point_text mesh_place_of(const dgmesh_mesh *mesh, int32_t cell, int face)
{
    double centroid[MAX_DIMENSION] = {0};
    mesh_centroid_of(mesh, cell, face, centroid);
    return point_as_text(mesh->dimension, centroid);
}

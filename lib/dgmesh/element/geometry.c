#include "dgmesh/element/geometry.h"

#include "common/status.h"
#include "dgmesh/mesh/map.h"

#include <float.h>
#include <math.h>

void geometry_of_cell(const dgmesh_mesh *mesh, int32_t cell, cell_geometry *geometry)
{
    const int d = geometry->dimension = mesh->dimension;
    geometry->mesh = mesh;
    geometry->cell = cell;
    geometry->shift = NULL;
    geometry->is_revolved = false;
    geometry->is_affine = !mesh_cell_is_curved(mesh, cell);
    const int32_t *vertices = mesh->cells + (int64_t)cell * (d + 1);
    for (int i = 0; i < MAX_CORNERS; i++)
        for (int k = 0; k < MAX_DIMENSION; k++)
            geometry->corners[i][k] = i <= d && k < d ? mesh->coordinates[(int64_t)vertices[i] * d + k] : 0;

    /* A unit third edge lets a triangle use the formulas of a tetrahedron. */
    double edges[3][3] = {{0}, {0}, {0, 0, 1}};
    for (int m = 0; m < d; m++)
        for (int k = 0; k < 3; k++)
            edges[m][k] = geometry->corners[m + 1][k] - geometry->corners[0][k];
    cross_product(edges[1], edges[2], geometry->gradients[1]);
    cross_product(edges[2], edges[0], geometry->gradients[2]);
    cross_product(edges[0], edges[1], geometry->gradients[3]);
    const double determinant = dot3(edges[0], geometry->gradients[1]), inverse = 1 / determinant;
    geometry->volume = fabs(determinant) / (d == 2 ? 2 : 6);

    for (int k = 0; k < 3; k++) {
        geometry->gradients[0][k] = 0;
        for (int m = 1; m <= d; m++)
            geometry->gradients[0][k] -= geometry->gradients[m][k] *= inverse;
    }
    for (int i = 0; i <= d; i++)
        geometry->inverse_heights[i] = sqrt(dot3(geometry->gradients[i], geometry->gradients[i]));
}

void geometry_face_normal(const cell_geometry *geometry, int face, double normal[MAX_DIMENSION])
{
    for (int k = 0; k < MAX_DIMENSION; k++)
        normal[k] = -geometry->gradients[face][k] / geometry->inverse_heights[face];
}

double geometry_surface_ratio(const cell_geometry *geometry)
{
    double sum = 0;
    for (int i = 0; i <= geometry->dimension; i++)
        sum += geometry->inverse_heights[i];
    return geometry->dimension * sum;
}

double geometry_diameter(const cell_geometry *geometry)
{
    double longest = 0;
    for (int i = 1; i <= geometry->dimension; i++)
        for (int j = 0; j < i; j++) {
            const double *a = geometry->corners[i], *b = geometry->corners[j];
            const double edge[3] = {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
            longest = fmax(longest, dot3(edge, edge));
        }
    return sqrt(longest);
}

double geometry_magnitude(const cell_geometry *geometry)
{
    double largest = 0;
    for (int i = 0; i <= geometry->dimension; i++)
        for (int k = 0; k < geometry->dimension; k++)
            if (fabs(geometry->corners[i][k]) > largest)
                largest = fabs(geometry->corners[i][k]);
    return largest;
}

void geometry_barycentric(const cell_geometry *geometry, const double *point, double *barycentric)
{
    double offset[MAX_DIMENSION] = {0};
    for (int k = 0; k < geometry->dimension; k++)
        offset[k] = point[k] - geometry->corners[0][k];
    barycentric[0] = 1;
    for (int m = 1; m <= geometry->dimension; m++)
        barycentric[0] -= barycentric[m] = dot3(geometry->gradients[m], offset);
}

static void map_points(int d, const cell_geometry *geometry, const tabulation *table, double *restrict points)
{
    const double(*c)[MAX_DIMENSION] = geometry->corners;
    const double *w = table->barycentric;
    for (int q = 0; d == 2 && q < table->count; q++, w += 3, points += 2) {
        points[0] = w[0] * c[0][0] + w[1] * c[1][0] + w[2] * c[2][0];
        points[1] = w[0] * c[0][1] + w[1] * c[1][1] + w[2] * c[2][1];
    }
    for (int q = 0; d == 3 && q < table->count; q++, w += 4, points += 3) {
        points[0] = w[0] * c[0][0] + w[1] * c[1][0] + w[2] * c[2][0] + w[3] * c[3][0];
        points[1] = w[0] * c[0][1] + w[1] * c[1][1] + w[2] * c[2][1] + w[3] * c[3][1];
        points[2] = w[0] * c[0][2] + w[1] * c[1][2] + w[2] * c[2][2] + w[3] * c[3][2];
    }
}

void geometry_points(const cell_geometry *geometry, int face, const tabulation *table, double *points)
{
    const int d = geometry->dimension;
    map_points(d, geometry, table, points);
    if (face == WHOLE_CELL)
        return;
    const double inward =
        fmin(1e-3, 16 * DBL_EPSILON * geometry_magnitude(geometry) * geometry->inverse_heights[face]);
    for (int q = 0; q < table->count; q++)
        for (int k = 0; k < d; k++)
            points[q * d + k] += inward * (geometry->corners[face][k] - points[q * d + k]);
}

int fail_at_point(int status, int dimension, const double *x)
{
    return FAIL_AT(status, "at %s", point_as_text(dimension, x).text);
}

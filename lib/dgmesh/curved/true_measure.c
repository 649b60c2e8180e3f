/* Gauss rules of rising order for det F in a cell, and for |cof(F) n| on a face. */
#include "dgmesh/curved/true_measure.h"

#include "dgmesh/element/quadrature.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/mesh/true_shape.h"
#include "dgmesh/shape/vector.h"

enum {
    BATCH = 32
};

typedef struct {
    const dgmesh_mesh *mesh;
    int32_t cell;
    int count, corners[MAX_CORNERS]; /* of the cell or the face */
    vec normal;                      /* of the face */
    bool is_revolved;                /* the measure has the factor x */
} region;

/* A rule is collapsed at its last corner, and so integrates the map at the apex of a cone if that is there.
 */
static region region_of(const dgmesh_mesh *mesh, int32_t cell, int face)
{
    const map_patch *patch = &mesh->truth->patches[mesh->patches[cell]];
    region found = {.mesh = mesh, .cell = cell};
    vec points[MAX_CORNERS] = {{{0}}};
    for (int i = 0; i <= mesh->dimension; i++)
        if (i != face) {
            points[found.count] = vec_of_vertex(mesh, mesh->cells[mesh_slot(mesh, cell, i)]);
            found.corners[found.count++] = i;
        }
    const vec second = mesh->dimension == 2 ? (vec){{0, 0, 1}} : vec_sub(points[2], points[0]);
    found.normal = vec_unit(vec_cross(vec_unit(vec_sub(points[1], points[0])), second));
    for (int i = 0; i < found.count && patch->apex != NO_APEX; i++)
        if (vec_distance(points[i], vec_load(3, patch->corners[patch->apex])) == 0) {
            const int apex = found.corners[i];
            found.corners[i] = found.corners[found.count - 1];
            found.corners[found.count - 1] = apex;
        }
    return found;
}

static double stretch(const region *where, const double *jacobian)
{
    const int d = where->mesh->dimension;
    if (where->count > d)
        return jacobian_determinant(d, jacobian);
    double cofactors[9];
    vec normal = {{0}};
    jacobian_cofactors(d, jacobian, cofactors);
    for (int k = 0; k < d; k++)
        normal.x[k] = vec_dot(vec_load(d, cofactors + k * d), where->normal);
    return vec_length(normal);
}

static double mean_stretch(const region *where, int order)
{
    const int d = where->mesh->dimension, size = quadrature_size(where->count - 1, order);
    double rule[MAX_CELL_POINTS * MAX_CORNERS], weights[MAX_CELL_POINTS], sum = 0;
    quadrature_rule(where->count - 1, order, rule, weights);
    for (int first = 0; first < size; first += BATCH) {
        const int count = size - first < BATCH ? size - first : BATCH;
        double barycentric[BATCH * MAX_CORNERS] = {0}, points[BATCH * 3], jacobians[BATCH * 9];
        for (int q = 0; q < count; q++)
            for (int i = 0; i < where->count; i++)
                barycentric[q * (d + 1) + where->corners[i]] = rule[(first + q) * where->count + i];
        mesh_map_points(where->mesh, where->cell, count, barycentric, where->is_revolved ? points : NULL,
                        jacobians);
        for (int q = 0; q < count; q++)
            sum += weights[first + q] * (where->is_revolved
                                             ? stretch(where, jacobians + q * d * d) * points[q * d]
                                             : stretch(where, jacobians + q * d * d) - 1);
    }
    return where->is_revolved ? sum : 1 + sum;
}

static double curved_measure(const dgmesh_mesh *mesh, int32_t cell, int face, bool is_revolved)
{
    region where = region_of(mesh, cell, face);
    where.is_revolved = is_revolved;
    const int highest = quadrature_max_order(where.count - 1);
    double mean = mean_stretch(&where, 2), change = 1;
    for (int order = 2; order < highest && change > 1e-13 * mean;) {
        order = order + (order + 1) / 2 < highest ? order + (order + 1) / 2 : highest;
        const double better = mean_stretch(&where, order);
        change = fabs(better - mean);
        mean = better;
    }
    return mean * mesh_measure_of(mesh, cell, face);
}

double mesh_true_measure_of(const dgmesh_mesh *mesh, int32_t cell, int face)
{
    return mesh_cell_is_curved(mesh, cell) ? curved_measure(mesh, cell, face, false)
                                           : mesh_measure_of(mesh, cell, face);
}

double mesh_revolved_measure_of(const dgmesh_mesh *mesh, int32_t cell, int face)
{
    if (mesh_cell_is_curved(mesh, cell))
        return 2 * M_PI * curved_measure(mesh, cell, face, true);
    double centroid[MAX_DIMENSION];
    mesh_centroid_of(mesh, cell, face, centroid);
    return 2 * M_PI * centroid[0] * mesh_measure_of(mesh, cell, face);
}

#include "dgmesh/curved/deviation.h"

#include "common/memory.h"
#include "dgmesh/curved/curve.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/shape/vector.h"

struct shape_deviation {
    true_shape *map;
    patch_finder finder; /* for a straight mesh */
};

static bool is_uncertain(const true_shape *map)
{
    for (int32_t i = 0; i < map->shape_count; i++)
        if (map->shapes[i].uncertainty > 0)
            return true;
    return false;
}

int deviation_create(shape_deviation **deviation, const dgmesh_mesh *mesh)
{
    shape_deviation *created;
    TRY(ALLOCATE(created, 1));
    int status = mesh_find_map(mesh, false, &created->map);
    if (status == STATUS_OK && created->map && !mesh_is_curved(mesh))
        status = patch_finder_create(&created->finder, created->map);
    const bool is_needed =
        status == STATUS_OK && created->map && (!mesh_is_curved(mesh) || is_uncertain(created->map));
    if (status == STATUS_OK)
        *deviation = is_needed ? created : NULL;
    if (!is_needed)
        deviation_destroy(created);
    return status;
}

void deviation_destroy(shape_deviation *deviation)
{
    if (!deviation)
        return;
    patch_finder_release(&deviation->finder);
    true_shape_destroy(deviation->map);
    free(deviation);
}

/* The face with a shape that a straight point lies on, or WHOLE_CELL. */
static int face_through(const map_patch *patch, const double *point)
{
    double barycentric[MAX_CORNERS], nearest = patch_slack(patch);
    int found = WHOLE_CELL;
    patch_barycentric(patch, point, barycentric);
    for (int i = 0; i <= patch->dimension; i++) {
        const double distance = fabs(barycentric[i]) / vec_length(vec_load(3, patch->gradients[i]));
        if (distance <= nearest) {
            nearest = distance;
            found = i;
        }
    }
    return found != WHOLE_CELL && patch->shapes[found] != NO_SHAPE ? found : WHOLE_CELL;
}

/* A straight mesh may have been remeshed across the patches, so they are searched. */
static int32_t patch_at_face(const shape_deviation *deviation, const dgmesh_mesh *mesh, int32_t cell,
                             int face, const double *centroid)
{
    const int64_t slot = mesh_slot(mesh, cell, face);
    const int32_t neighbor = mesh->neighbors[slot];
    if (mesh_is_curved(mesh))
        return neighbor == NO_NEIGHBOR || mesh->patches[neighbor] != mesh->patches[cell] ? mesh->patches[cell]
                                                                                         : NO_PATCH;
    if (neighbor != NO_NEIGHBOR && mesh->face_labels[slot] == 0 &&
        mesh->cell_labels[neighbor] == mesh->cell_labels[cell])
        return NO_PATCH;
    mesh_location where = {.cell = NO_HINT};
    return mesh_locate(deviation->finder.locator, centroid, patch_slack(deviation->map->patches), &where)
               ? where.cell
               : NO_PATCH;
}

/* The furthest that the map would move a face of a patch along its normal, on a lattice of order 6. */
static double ignored_distance(const map_patch *patch, int face)
{
    enum {
        ORDER = 6,
        MAX_POINTS = (ORDER + 1) * (ORDER + 2) / 2
    };
    const int d = patch->dimension;
    double barycentric[MAX_POINTS * MAX_CORNERS] = {0}, displacements[MAX_POINTS * MAX_DIMENSION],
                                    largest = 0;
    int count = 0;
    for (int i = 0; i <= ORDER; i++)
        for (int j = 0; j <= (d == 3 ? ORDER - i : 0); j++, count++) {
            const int steps[] = {i, ORDER - i - j, j};
            for (int k = 0; k < d; k++)
                barycentric[count * (d + 1) + k + (k >= face)] = (double)steps[k] / ORDER;
        }
    patch_displace(patch, count, barycentric, displacements, NULL);
    const vec normal = vec_unit(vec_load(3, patch->gradients[face]));
    for (int q = 0; q < count; q++)
        largest = fmax(largest, fabs(vec_dot(vec_load(d, displacements + q * d), normal)));
    return largest;
}

const char *deviation_on_face(const shape_deviation *deviation, const dgmesh_mesh *mesh, int32_t cell,
                              int face, double *distance)
{
    double point[MAX_DIMENSION] = {0};
    mesh_centroid_of(mesh, cell, face, point);
    const int32_t index = patch_at_face(deviation, mesh, cell, face, point);
    const map_patch *patch = index == NO_PATCH ? NULL : &deviation->map->patches[index];
    const int own = patch ? face_through(patch, point) : WHOLE_CELL;
    if (own == WHOLE_CELL || (mesh_is_curved(mesh) && patch->uncertainties[own] == 0))
        return NULL;
    if (distance)
        *distance = patch->uncertainties[own] + (mesh_is_curved(mesh) ? 0 : ignored_distance(patch, own));
    return deviation->map->shapes[patch->shapes[own]].text;
}

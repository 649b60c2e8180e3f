/* Giving a map to a mesh that was refined, or saved, without it. */
#include "common/memory.h"
#include "dgmesh/curved/curve.h"
#include "dgmesh/curved/quality.h"
#include "dgmesh/shape/shape.h"

static const char ADVICE[] = "curve the mesh as it came from Gmsh, before refining or saving it";

int patch_finder_create(patch_finder *finder, const true_shape *map)
{
    const int d = map->patches[0].dimension;
    *finder = (patch_finder){0};
    if (map->patch_count > INT32_MAX / MAX_CORNERS)
        return FAIL(STATUS_LIMIT, "the mesh has too many curved cells");
    TRY(mesh_allocate(&finder->cells, d, (d + 1) * map->patch_count, map->patch_count));
    dgmesh_mesh *cells = finder->cells;
    for (int32_t slot = 0; slot < cells->vertex_count; slot++) {
        cells->cells[slot] = slot;
        cells->neighbors[slot] = NO_NEIGHBOR;
        for (int k = 0; k < d; k++)
            cells->coordinates[(int64_t)slot * d + k] =
                map->patches[slot / (d + 1)].corners[slot % (d + 1)][k];
    }
    return mesh_locator_create(&finder->locator, cells);
}

void patch_finder_release(patch_finder *finder)
{
    mesh_locator_destroy(finder->locator);
    dgmesh_mesh_destroy(finder->cells);
}

/* How far a point is inside a patch; negative outside. */
static double depth_in(const map_patch *patch, const double *point)
{
    double barycentric[MAX_CORNERS], depth = HUGE_VAL;
    patch_barycentric(patch, point, barycentric);
    for (int i = 0; i <= patch->dimension; i++)
        depth = fmin(depth, barycentric[i] / vec_length(vec_load(3, patch->gradients[i])));
    return depth;
}

static int refuse_cell(const dgmesh_mesh *mesh, int32_t cell)
{
    return FAIL(STATUS_UNSUPPORTED, "the cells near %s do not fit the curved cells that they came from; %s",
                mesh_place_of(mesh, cell, WHOLE_CELL).text, ADVICE);
}

static int find_patches(const dgmesh_mesh *mesh, const true_shape *map, const patch_finder *finder,
                        double *volumes)
{
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        double centroid[MAX_DIMENSION] = {0};
        mesh_location where = {.cell = NO_HINT};
        mesh_centroid_of(mesh, cell, WHOLE_CELL, centroid);
        mesh->patches[cell] = NO_PATCH;
        if (!mesh_locate(finder->locator, centroid, 0, &where) ||
            depth_in(&map->patches[where.cell], centroid) <= 0)
            continue;
        const map_patch *patch = &map->patches[where.cell];
        for (int i = 0; i <= mesh->dimension; i++)
            if (depth_in(patch, mesh_point(mesh, mesh->cells[mesh_slot(mesh, cell, i)])) <
                -patch_slack(patch))
                return refuse_cell(mesh, cell);
        mesh->patches[cell] = where.cell;
        volumes[where.cell] += mesh_measure_of(mesh, cell, WHOLE_CELL);
    }
    for (int32_t i = 0; i < map->patch_count; i++) {
        if (fabs(volumes[i] / mesh_measure_of(finder->cells, i, WHOLE_CELL) - 1) > 1e-4)
            return refuse_cell(finder->cells, i);
        TRY(patch_require_sound(&map->patches[i], ADVICE));
    }
    return STATUS_OK;
}

int mesh_attach_map(dgmesh_mesh *mesh, true_shape *map)
{
    double *volumes;
    TRY(ALLOCATE(mesh->patches, mesh->cell_count));
    TRY(ALLOCATE(volumes, map->patch_count));
    patch_finder finder;
    int status = patch_finder_create(&finder, map);
    if (status == STATUS_OK)
        status = find_patches(mesh, map, &finder, volumes);
    patch_finder_release(&finder);
    free(volumes);
    mesh_set_truth(mesh, true_shape_retain(map));
    return status;
}

/* Curving a mesh: outline, recognition, draft, mending, map. */
#include "dgmesh/curved/curve.h"

#include "common/memory.h"
#include "dgmesh/curved/draft.h"
#include "dgmesh/curved/quality.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/recognise/recognise.h"

#include <string.h>

typedef struct {
    placed_shapes placed;
    outline lines;
    draft sketch;
    true_shape *map;
    dgmesh_mesh *result;
} curving;

static void release(curving *work)
{
    true_shape_destroy(work->map);
    draft_release(&work->sketch);
    outline_release(&work->lines);
    placed_shapes_release(&work->placed);
}

static bool is_any_curved(const outline *lines)
{
    for (int32_t i = 0; i < lines->edge_count; i++)
        if (locus_is_curved(&lines->edges[i].where) ||
            face_at_edge(lines, &lines->edges[i], 0)->class != FACE_FLAT)
            return true;
    return false;
}

static int mend_again(curving *work, mending means, double ambition, bool *is_turned)
{
    draft_release(&work->sketch);
    TRY(draft_create(&work->sketch, &work->lines));
    work->sketch.ambition = ambition;
    return draft_mend(&work->sketch, means, is_turned);
}

/* The draft stays empty if nothing is curved. */
static int make_draft(curving *work, const dgmesh_mesh *mesh, const mesh_samples *samples, mending means)
{
    TRY(outline_build(&work->lines, mesh, samples, &work->placed));
    TRY(outline_recognise(&work->lines));
    if (!is_any_curved(&work->lines))
        return STATUS_OK;
    bool is_turned = false;
    TRY(draft_create(&work->sketch, &work->lines));
    TRY(draft_mend(&work->sketch, means, &is_turned));
    if (!is_turned || means != MEND_BY_SPLITTING)
        return STATUS_OK;
    if (mesh->dimension == 3)
        return mend_again(work, MEND_BY_SLIDING, 1, &is_turned);
    /* A gap that is far narrower than its straight cells leaves no room for the usual determinants. Aiming at
     * them there raises some at the cost of turning others over. */
    TRY(mend_again(work, means, 0.1, &is_turned));
    return is_turned ? mend_again(work, means, 0.01, &is_turned) : STATUS_OK;
}

static int survey(curving *work, const mesh_samples *samples, mending means)
{
    TRY(make_draft(work, samples->mesh, samples, means));
    return work->sketch.cells ? draft_to_map(&work->map, NULL, &work->sketch, samples->mesh) : STATUS_OK;
}

int mesh_find_map(const dgmesh_mesh *mesh, bool bends, true_shape **map)
{
    *map = NULL;
    if (!mesh->truth || !mesh->truth->samples.mesh) {
        *map = true_shape_retain(mesh->truth);
        return STATUS_OK;
    }
    curving work = {0};
    const int status = survey(&work, &mesh->truth->samples, bends ? MEND_BY_BENDING : MEND_NOTHING);
    if (work.map && work.map->patch_count > 0)
        *map = true_shape_retain(work.map);
    release(&work);
    return status;
}

static int copy_without_shapes(dgmesh_mesh **copy, const dgmesh_mesh *mesh)
{
    TRY(dgmesh_mesh_copy(copy, mesh));
    mesh_set_truth(*copy, NULL);
    return STATUS_OK;
}

static int curve_initial(curving *work, const dgmesh_mesh *mesh)
{
    if (mesh->truth || work->placed.count > 0)
        TRY(make_draft(work, mesh, mesh->truth ? &mesh->truth->samples : NULL, MEND_BY_SPLITTING));
    if (!work->sketch.cells)
        return copy_without_shapes(&work->result, mesh);
    TRY(draft_to_mesh(&work->result, &work->sketch));
    TRY(ALLOCATE(work->result->patches, work->result->cell_count));
    TRY(draft_to_map(&work->map, work->result->patches, &work->sketch, work->result));
    mesh_set_truth(work->result, true_shape_retain(work->map));
    for (int32_t i = 0; i < work->map->patch_count; i++)
        TRY(patch_require_sound(&work->map->patches[i], "it could not be mended, so mesh finer there"));
    return STATUS_OK;
}

/* A given shape may only repeat what the map follows already. */
static int confirm_face(const placed_shapes *placed, const dgmesh_mesh *mesh, int32_t cell, int face)
{
    const int32_t given = placed_shape_of(placed, cell, face);
    if (given == NOT_GIVEN || placed->forms[given].kind == DGMESH_SHAPE_NONE)
        return STATUS_OK;
    vec point = {{0}};
    double tolerance = 0;
    mesh_map_centroid(mesh, cell, face, point.x);
    if (mesh->truth && mesh_cell_is_curved(mesh, cell)) {
        const map_patch *patch = &mesh->truth->patches[mesh->patches[cell]];
        tolerance = patch_slack(patch);
        for (int i = 0; i <= mesh->dimension; i++)
            if (patch->shapes[i] != NO_SHAPE &&
                mesh->truth->shapes[patch->shapes[i]].kind == DGMESH_SHAPE_LEVEL_SET)
                tolerance += 4 * patch->uncertainties[i];
    }
    const int status = placed_shape_require(placed, given, point, tolerance);
    if (status == STATUS_ARGUMENT)
        message_set(
            "%s; a mesh that has been curved, refined or saved takes no new shape, so start from Gmsh's file",
            message_get());
    return status;
}

static int curve_descendant(curving *work, const dgmesh_mesh *mesh)
{
    TRY(mesh_find_map(mesh, true, &work->map));
    if (!work->map)
        TRY(copy_without_shapes(&work->result, mesh));
    else
        TRY(dgmesh_mesh_copy(&work->result, mesh));
    if (work->map && !mesh_is_curved(mesh))
        TRY(mesh_attach_map(work->result, work->map));
    for (int32_t cell = 0; cell < mesh->cell_count && work->placed.count > 0; cell++)
        for (int face = 0; face <= mesh->dimension; face++)
            TRY(confirm_face(&work->placed, work->result, cell, face));
    return STATUS_OK;
}

static bool is_initial(const dgmesh_mesh *mesh)
{
    const dgmesh_mesh *read = mesh->truth ? mesh->truth->samples.mesh : mesh;
    return read && read->cell_count == mesh->cell_count && read->vertex_count == mesh->vertex_count &&
           memcmp(read->cells, mesh->cells, sizeof *mesh->cells * mesh_slot(mesh, mesh->cell_count, 0)) ==
               0 &&
           memcmp(read->coordinates, mesh->coordinates,
                  sizeof(double) * mesh->dimension * mesh->vertex_count) == 0;
}

dgmesh_status dgmesh_mesh_curve(dgmesh_mesh **curved, const dgmesh_mesh *mesh, const dgmesh_shapes *shapes)
{
    REQUIRE_POINTER(curved);
    REQUIRE_POINTER(mesh);
    curving work = {0};
    int status = shapes_place(&work.placed, shapes, mesh);
    if (status == STATUS_OK)
        status = is_initial(mesh) ? curve_initial(&work, mesh) : curve_descendant(&work, mesh);
    release(&work);
    return mesh_deliver(curved, work.result, status);
}

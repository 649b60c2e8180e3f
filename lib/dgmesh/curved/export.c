/* From a finished draft to a mesh and a map. */
#include "common/memory.h"
#include "dgmesh/curved/draft.h"
#include "dgmesh/mesh/connect.h"
#include "dgmesh/shape/describe.h"

static int write_mesh(dgmesh_mesh *mesh, const draft *work)
{
    const int d = work->dimension;
    for (int64_t vertex = 0; vertex < work->vertex_count; vertex++)
        for (int k = 0; k < d; k++)
            mesh->coordinates[vertex * d + k] = work->vertices[vertex].point.x[k];
    for (int32_t cell = 0; cell < work->cell_count; cell++) {
        mesh->cell_labels[cell] = work->cells[cell].label;
        for (int i = 0; i <= d; i++) {
            mesh->cells[mesh_slot(mesh, cell, i)] = work->cells[cell].vertices[i];
            mesh->face_labels[mesh_slot(mesh, cell, i)] = work->cells[cell].face_labels[i];
        }
    }
    return mesh_connect_numbered(mesh);
}

int draft_to_mesh(dgmesh_mesh **mesh, const draft *work)
{
    const dgmesh_mesh *model = work->lines->mesh;
    if (work->cell_count == model->cell_count)
        return dgmesh_mesh_copy(mesh, model);
    dgmesh_mesh *built;
    TRY(mesh_allocate_like(&built, model, (int32_t)work->vertex_count, (int32_t)work->cell_count));
    return mesh_deliver(mesh, built, write_mesh(built, work));
}

/* The shape of a face is its own, unless a curve that is drawn along it is less certain. */
static void describe_face(const draft *work, const int32_t *vertices, int32_t *record, double *uncertainty)
{
    const int d = work->dimension;
    const draft_simplex *face = draft_find(work, vertices[0], vertices[1], d == 3 ? vertices[2] : NO_VERTEX);
    if (!face)
        return;
    if (locus_is_curved(&face->where)) {
        *record = (face->where.curve ? face->where.curve : face->where.surfaces[0])->record;
        *uncertainty = locus_uncertainty(&face->where) + face->fit.error;
    }
    for (int k = 0; k < 3 && d == 3; k++) {
        const draft_simplex *edge = draft_find(work, vertices[k], vertices[(k + 1) % 3], NO_VERTEX);
        const shape *curve = edge->where.curve;
        if (!curve || (!edge->is_drawn && *record == NO_SHAPE) ||
            (*record != NO_SHAPE && curve->uncertainty <= *uncertainty))
            continue;
        *record = edge->is_drawn ? curve->record : *record;
        *uncertainty = curve->uncertainty;
    }
}

typedef struct {
    true_shape *map;
    int32_t *numbers;    /* for each of the outline's records: one more than its place in the map, or 0 */
    int32_t (*faces)[2]; /* for each shape of the map: a cell and its face */
    int64_t patch_capacity;
} exporter;

/* Returns whether any face has a shape. */
static bool add_shapes(exporter *out, const draft *work, const dgmesh_mesh *mesh, int32_t cell,
                       map_patch *patch)
{
    true_shape *map = out->map;
    bool has_shape = false;
    for (int face = 0; face <= work->dimension; face++) {
        int32_t vertices[MAX_CORNERS] = {0}, record = NO_SHAPE;
        mesh_vertices_of(mesh, cell, face, vertices);
        describe_face(work, vertices, &record, &patch->uncertainties[face]);
        if (record == NO_SHAPE)
            continue;
        if (out->numbers[record] == 0) {
            map->shapes[map->shape_count] = work->lines->records[record];
            out->faces[map->shape_count][0] = cell;
            out->faces[map->shape_count][1] = face;
            out->numbers[record] = ++map->shape_count;
        }
        shape_record *own = &map->shapes[patch->shapes[face] = out->numbers[record] - 1];
        own->uncertainty = fmax(own->uncertainty, patch->uncertainties[face]);
        has_shape = true;
    }
    return has_shape;
}

static int write_map(exporter *out, int32_t *patches, draft *work, const dgmesh_mesh *mesh)
{
    TRY(ALLOCATE(out->map, 1));
    true_shape *map = out->map;
    TRY(ALLOCATE(out->numbers, work->lines->record_count));
    TRY(ALLOCATE(out->faces, work->lines->record_count));
    TRY(ALLOCATE(map->shapes, work->lines->record_count));
    TRY(ALLOCATE(map->polynomials, work->simplex_count));
    for (int32_t cell = 0; cell < work->cell_count; cell++) {
        map_patch patch;
        const bool is_patch = draft_patch(work, cell, &patch) &&
                              (add_shapes(out, work, mesh, cell, &patch) || !patch_is_identity(&patch));
        if (patches)
            patches[cell] = is_patch ? map->patch_count : NO_PATCH;
        if (!is_patch)
            continue;
        TRY(RESERVE(map->patches, out->patch_capacity, map->patch_count + 1));
        map->patches[map->patch_count++] = patch;
    }
    for (int64_t i = 0; i < work->simplex_count; i++) {
        map_polynomial **polynomial = &work->simplices[i].fit.polynomial;
        if (!*polynomial || work->simplices[i].is_split)
            continue;
        (*polynomial)->number = map->polynomial_count;
        map->polynomials[map->polynomial_count++] = *polynomial;
        *polynomial = NULL;
    }
    for (int32_t i = 0; i < map->shape_count; i++)
        shape_record_finish(&map->shapes[i], mesh, out->faces[i][0], out->faces[i][1]);
    return STATUS_OK;
}

int draft_to_map(true_shape **map, int32_t *patches, draft *work, const dgmesh_mesh *mesh)
{
    exporter out = {0};
    const int status = write_map(&out, patches, work, mesh);
    if (status == STATUS_OK)
        *map = out.map;
    else
        true_shape_destroy(out.map);
    free(out.numbers);
    free(out.faces);
    return status;
}

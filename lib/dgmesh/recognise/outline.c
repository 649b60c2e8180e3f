#include "dgmesh/recognise/outline.h"

#include "common/memory.h"
#include "dgmesh/shape/describe.h"

#include <string.h>

enum {
    MAX_SEARCHED = 4096 /* of the recognised shapes, for each fragment */
};

static int add_face(outline *lines, int32_t cell, int face, const sampled_face *sample)
{
    if (lines->face_count == INT32_MAX / 3)
        return FAIL(STATUS_LIMIT, "the mesh has too many boundary faces to curve");
    TRY(RESERVE(lines->faces, lines->face_capacity, lines->face_count + 1));
    outline_face *added = &lines->faces[lines->face_count++];
    *added = (outline_face){.cell = cell,
                            .face = face,
                            .given = placed_shape_of(lines->placed, cell, face),
                            .entity = AS_IT_IS,
                            .other_entity = NO_ENTITY};
    int32_t vertices[MAX_CORNERS] = {0};
    mesh_vertices_of(lines->mesh, cell, face, vertices);
    memcpy(added->vertices, vertices, sizeof added->vertices);
    const vec first = outline_point(lines, vertices[0]),
              side = vec_sub(outline_point(lines, vertices[1]), first);
    const vec other =
        lines->mesh->dimension == 2 ? (vec){{0, 0, 1}} : vec_sub(outline_point(lines, vertices[2]), first);
    added->normal = vec_unit(vec_cross(vec_unit(side), vec_unit(other)));
    if (sample && added->given == NOT_GIVEN) {
        added->entity = sample->entity;
        added->other_entity = sample->other_entity;
        added->node_count = sample->node_count;
        added->nodes = sample->node_count > 0 ? lines->samples->nodes + sample->first_node : NULL;
    }
    if (added->given != NOT_GIVEN && lines->placed->forms[added->given].kind == DGMESH_SHAPE_NONE)
        added->given = NOT_GIVEN;
    return STATUS_OK;
}

/* The samples are in the order of the faces' slots. */
static int list_faces(outline *lines)
{
    const dgmesh_mesh *mesh = lines->mesh;
    const mesh_samples *samples = lines->samples;
    int64_t next = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            const int64_t slot = mesh_slot(mesh, cell, face);
            const int32_t neighbor = mesh->neighbors[slot];
            const bool is_sampled =
                samples && next < samples->face_count && samples->faces[next].slot == slot;
            if (is_sampled || (neighbor < cell && (neighbor == NO_NEIGHBOR || mesh->face_labels[slot] != 0 ||
                                                   mesh->cell_labels[neighbor] != mesh->cell_labels[cell])))
                TRY(add_face(lines, cell, face, is_sampled ? &samples->faces[next++] : NULL));
        }
    return STATUS_OK;
}

/* One side of a face. */
typedef struct {
    int32_t vertices[2], face, corner;
} side;

static int compare_sides(const void *left, const void *right)
{
    const side *a = left, *b = right;
    return a->vertices[0] != b->vertices[0]   ? a->vertices[0] - b->vertices[0]
           : a->vertices[1] != b->vertices[1] ? a->vertices[1] - b->vertices[1]
                                              : a->face - b->face;
}

static double turn_between(const outline *lines, const side *sides)
{
    const vec start = outline_point(lines, sides->vertices[0]);
    const vec along = vec_unit(vec_sub(outline_point(lines, sides->vertices[1]), start));
    vec wings[2];
    for (int i = 0; i < 2; i++) {
        const vec tip = outline_point(lines, lines->faces[sides[i].face].vertices[sides[i].corner]);
        wings[i] = vec_across(vec_sub(tip, start), along);
    }
    return vec_angle(wings[0], vec_scaled(wings[1], -1));
}

static void join_sides(outline *lines, side *sides, int32_t count)
{
    const int per_face = lines->mesh->dimension == 2 ? 1 : 3;
    for (int32_t i = 0; i < count; i++) {
        const int corner = 2 - i % per_face;
        const int32_t *vertices = lines->faces[i / per_face].vertices;
        sides[i] = (side){{vertices[corner == 0], vertices[corner == 2 ? 1 : 2]}, i / per_face, corner};
    }
    if (per_face == 3)
        qsort(sides, count, sizeof *sides, compare_sides);
    for (int32_t first = 0, end = 0; first < count; first = end) {
        for (; end < count && memcmp(sides[end].vertices, sides[first].vertices, sizeof sides->vertices) == 0;
             end++) {
            lines->edge_faces[end] = sides[end].face;
            lines->faces[sides[end].face].edges[sides[end].corner] = lines->edge_count;
        }
        lines->edges[lines->edge_count++] =
            (outline_edge){.vertices = {sides[first].vertices[0], sides[first].vertices[1]},
                           .first_face = first,
                           .face_count = end - first,
                           .turn = end - first == 2 ? turn_between(lines, sides + first) : M_PI};
    }
}

static int list_edges(outline *lines)
{
    const int32_t count = lines->face_count * (lines->mesh->dimension == 2 ? 1 : 3);
    side *sides;
    TRY(ALLOCATE(lines->edges, count));
    TRY(ALLOCATE(lines->edge_faces, count));
    TRY(ALLOCATE(sides, count));
    join_sides(lines, sides, count);
    free(sides);

    TRY(ALLOCATE(lines->vertex_starts, (int64_t)lines->mesh->vertex_count + 2));
    TRY(ALLOCATE(lines->vertex_edges, 2 * (int64_t)lines->edge_count));
    int64_t *starts = lines->vertex_starts + 1;
    for (int64_t i = 0; i < 2 * (int64_t)lines->edge_count; i++)
        starts[lines->edges[i / 2].vertices[i % 2] + 1]++;
    for (int32_t vertex = 0; vertex < lines->mesh->vertex_count; vertex++)
        starts[vertex + 1] += starts[vertex];
    for (int64_t i = 0; i < 2 * (int64_t)lines->edge_count; i++)
        lines->vertex_edges[starts[lines->edges[i / 2].vertices[i % 2]]++] = (int32_t)(i / 2);
    return STATUS_OK;
}

static bool is_bent(const outline *lines, const outline_face *face, const sampled_node *node)
{
    const vec point = vec_load(3, node->point);
    const vec start = outline_point(lines, node->ends[0] >= 0 ? node->ends[0] : face->vertices[0]);
    const vec offset = vec_sub(point, start);
    const double blur = 2 * outline_blur(lines, point) + 1e-9 * vec_length(offset);
    if (node->ends[0] < 0)
        return fabs(vec_dot(offset, face->normal)) > blur;
    return vec_length(vec_across(offset, vec_unit(vec_sub(outline_point(lines, node->ends[1]), start)))) >
           blur;
}

/*
 * Gmsh can be told to put high-order nodes on the straight faces, where they say nothing against an entity's
 * shape. Without an entity they are the best evidence that there is.
 */
static void weigh_high_order_nodes(outline *lines)
{
    for (int32_t i = 0; i < lines->face_count; i++)
        for (int32_t j = 0; j < lines->faces[i].node_count && !lines->has_bent_nodes; j++)
            lines->has_bent_nodes = is_bent(lines, &lines->faces[i], &lines->faces[i].nodes[j]);
    for (int32_t i = 0; i < lines->face_count && !lines->has_bent_nodes; i++) {
        if (lines->faces[i].entity == NO_ENTITY && lines->faces[i].node_count > 0)
            lines->faces[i].entity = AS_IT_IS;
        lines->faces[i].node_count = 0;
    }
}

int outline_build(outline *lines, const dgmesh_mesh *mesh, const mesh_samples *samples,
                  const placed_shapes *placed)
{
    *lines = (outline){.mesh = mesh,
                       .samples = samples,
                       .placed = placed,
                       .is_from_model = samples && samples->has_model_points};
    TRY(list_faces(lines));
    TRY(list_edges(lines));
    lines->noise = samples ? outline_noise(lines) : 0;
    weigh_high_order_nodes(lines);
    return STATUS_OK;
}

void outline_release(outline *lines)
{
    for (int64_t i = 0; i < lines->owned_count; i++)
        free(lines->owned[i]);
    free(lines->owned);
    free(lines->known);
    free(lines->records);
    free(lines->faces);
    free(lines->edges);
    free(lines->edge_faces);
    free(lines->vertex_starts);
    free(lines->vertex_edges);
}

int outline_edge_nodes(const outline *lines, const outline_edge *edge, vec *points)
{
    const vec start = outline_point(lines, edge->vertices[0]),
              chord = vec_sub(outline_point(lines, edge->vertices[1]), start);
    int count = 0;
    for (int32_t i = 0; i < edge->face_count && count == 0; i++) {
        const outline_face *face = face_at_edge(lines, edge, i);
        for (int32_t j = 0; j < face->node_count && count < MAX_EDGE_NODES; j++) {
            if (memcmp(face->nodes[j].ends, edge->vertices, sizeof edge->vertices) != 0)
                continue;
            const vec point = vec_load(3, face->nodes[j].point);
            int place = count++;
            for (; place > 0 && vec_dot(vec_sub(points[place - 1], point), chord) > 0; place--)
                points[place] = points[place - 1];
            points[place] = point;
        }
    }
    return count;
}

int outline_add_record(outline *lines, const shape *form, bool is_given, int32_t *record)
{
    TRY(RESERVE(lines->records, lines->record_capacity, lines->record_count + 1));
    *record = (int32_t)lines->record_count++;
    lines->records[*record] = shape_describe(form, lines->mesh->dimension, is_given);
    return STATUS_OK;
}

int outline_keep(outline *lines, const shape *form, int32_t record, shape **kept)
{
    struct {
        shape form;
        shape_graph graph;
    } * copy;
    const bool has_graph = form->kind == DGMESH_SHAPE_FREE_FORM;
    TRY(RESERVE(lines->owned, lines->owned_capacity, lines->owned_count + 1));
    TRY(has_graph ? ALLOCATE(copy, 1) : ALLOCATE(*kept, 1));
    if (has_graph)
        *kept = &copy->form;
    lines->owned[lines->owned_count++] = *kept;
    **kept = *form;
    (*kept)->record = record;
    if (has_graph) {
        copy->graph = *form->graph;
        copy->form.graph = &copy->graph;
    }
    return STATUS_OK;
}

int outline_keep_recognised(outline *lines, const shape *form, shape **kept)
{
    int32_t record;
    TRY(outline_add_record(lines, form, false, &record));
    TRY(outline_keep(lines, form, record, kept));
    TRY(RESERVE(lines->known, lines->known_capacity, lines->known_count + 1));
    lines->known[lines->known_count++] = *kept;
    return STATUS_OK;
}

const shape *outline_next_holder(const outline *lines, const node_cloud *cloud, bool is_curve, int64_t *next)
{
    const double reach = 1e-3 * vec_distance(cloud->nodes[0].point, cloud->nodes[cloud->count - 1].point);
    while (*next < lines->known_count && *next < MAX_SEARCHED) {
        const shape *form = lines->known[(*next)++];
        if ((form->kind <= DGMESH_SHAPE_ELLIPSE) == is_curve && form->uncertainty <= 10 * reach &&
            shape_distance(form, cloud->nodes[0].point) <= reach + form->uncertainty &&
            shape_holds(form, cloud))
            return form;
    }
    return NULL;
}

static int compare_boxes(const void *left, const void *right)
{
    const entity_box *a = left, *b = right;
    return (a->entity > b->entity) - (a->entity < b->entity);
}

/* A box that misses the nodes was not moved or scaled with them. */
box_verdict outline_judge_box(const outline *lines, int32_t entity, vec low, vec high, double margin)
{
    const mesh_samples *samples = lines->samples;
    const entity_box *box = lines->is_from_model ? bsearch(&(entity_box){.entity = entity}, samples->boxes,
                                                           samples->box_count, sizeof *box, compare_boxes)
                                                 : NULL;
    if (!box)
        return BOX_UNKNOWN;
    double excess = 0;
    for (int k = 0; k < lines->mesh->dimension; k++) {
        if (box->low[k] > high.x[k] + margin || box->high[k] < low.x[k] - margin)
            return BOX_UNKNOWN;
        excess = fmax(excess, fmax(low.x[k] - box->low[k], box->high[k] - high.x[k]));
    }
    return excess > vec_distance(low, high)                           ? BOX_UNKNOWN
           : excess > margin + BOX_PADDING + outline_blur(lines, low) ? BOX_BULGES
                                                                      : BOX_TIGHT;
}

int node_list_add(node_list *list, fit_node node)
{
    TRY(RESERVE(list->nodes, list->capacity, list->count + 1));
    list->nodes[list->count++] = node;
    return STATUS_OK;
}

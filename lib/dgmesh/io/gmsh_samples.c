/*
 * What a Gmsh file tells of the true shape: the entity of each face on the outline, and its high-order nodes.
 * A face without an element of its own has the entity that its nodes are filed under, which version 4
 * records.
 */
#include "common/memory.h"
#include "dgmesh/io/gmsh.h"
#include "dgmesh/mesh/connect.h"
#include "dgmesh/mesh/measure.h"

#include <math.h>
#include <string.h>

/* In Gmsh's order. A triangle has the first three edges; the faces are those opposite these corners. */
static const int EDGES[6][2] = {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}};
static const int FACES[4] = {3, 2, 1, 0};

/* A point or a curve that bounds a surface; in 2D a point that bounds a curve. */
typedef struct {
    int32_t dimension, tag, surface;
} incidence;

typedef struct {
    const gmsh_file *file;
    const gmsh_numbering *numbering;
    const dgmesh_mesh *mesh;
    mesh_samples *samples;
    int64_t face_capacity, node_capacity;
    int32_t *vertex_nodes;
    incidence *incidences;
    int64_t incidence_count, incidence_capacity;
} sampler;

static int compare_incidences(const void *left, const void *right)
{
    const incidence *a = left, *b = right;
    if (a->dimension != b->dimension)
        return a->dimension - b->dimension;
    return a->tag != b->tag ? (a->tag > b->tag) - (a->tag < b->tag)
                            : (a->surface > b->surface) - (a->surface < b->surface);
}

static int add_incidence(sampler *work, incidence added)
{
    TRY(RESERVE(work->incidences, work->incidence_capacity, work->incidence_count + 1));
    work->incidences[work->incidence_count++] = added;
    return STATUS_OK;
}

static int list_incidences(sampler *work)
{
    const gmsh_file *file = work->file;
    const int d = work->mesh->dimension;
    for (const gmsh_entity *surface = file->entities; surface < file->entities + file->entity_count;
         surface++)
        for (int64_t i = surface->first_bound; surface->dimension == d - 1 && i < surface->end_bound; i++) {
            const gmsh_entity *curve = d == 3 ? gmsh_find_entity(file, 1, file->entity_bounds[i]) : NULL;
            TRY(add_incidence(work, (incidence){d - 2, file->entity_bounds[i], surface->tag}));
            for (int64_t j = 0; curve && j < 2 && curve->first_bound + j < curve->end_bound; j++)
                TRY(add_incidence(work,
                                  (incidence){0, file->entity_bounds[curve->first_bound + j], surface->tag}));
        }
    if (work->incidence_count > 0)
        qsort(work->incidences, work->incidence_count, sizeof *work->incidences, compare_incidences);
    return STATUS_OK;
}

/* The first that is not below `wanted`. */
static int64_t find_incidence(const sampler *work, incidence wanted)
{
    int64_t low = 0, high = work->incidence_count;
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (compare_incidences(&work->incidences[middle], &wanted) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool bounds(const sampler *work, gmsh_part part, int32_t surface)
{
    const incidence wanted = {part.dimension, part.tag, surface};
    const int64_t at = find_incidence(work, wanted);
    return at < work->incidence_count && compare_incidences(&work->incidences[at], &wanted) == 0;
}

static gmsh_part part_of_node(const gmsh_file *file, const gmsh_node *node)
{
    return gmsh_unpartitioned(file, node->part);
}

static void find_entity(const sampler *work, const int32_t *vertices, sampled_face *face)
{
    const int d = work->mesh->dimension;
    gmsh_part parts[MAX_DIMENSION] = {{0}};
    for (int i = 0; i < d; i++) {
        parts[i] = part_of_node(work->file, &work->file->nodes[work->vertex_nodes[vertices[i]]]);
        if (parts[i].dimension == d - 1)
            face->entity = parts[i].tag;
    }
    if (face->entity != NO_ENTITY)
        return;
    for (int64_t i = find_incidence(work, (incidence){parts[0].dimension, parts[0].tag, INT32_MIN});
         i < work->incidence_count; i++) {
        const incidence at = work->incidences[i];
        if (at.dimension != parts[0].dimension || at.tag != parts[0].tag)
            break;
        if (at.surface != face->entity && bounds(work, parts[1], at.surface) &&
            bounds(work, parts[d - 1], at.surface))
            *(face->entity == NO_ENTITY ? &face->entity : &face->other_entity) = at.surface;
    }
}

/* A node that the file lacks is left out, as it always was from the straight mesh. */
static int add_nodes(sampler *work, sampled_face *face, const int64_t *tags, int count, int32_t a, int32_t b)
{
    mesh_samples *samples = work->samples;
    for (int i = 0; i < count; i++) {
        const gmsh_node *node = gmsh_find_node(work->file, tags[i]);
        if (!node || fabs(node->point[0]) + fabs(node->point[1]) + fabs(node->point[2]) > MAX_COORDINATE)
            continue;
        const gmsh_part part = part_of_node(work->file, node);
        if (face->entity == NO_ENTITY && part.dimension == work->mesh->dimension - 1 &&
            samples->has_model_points)
            face->entity = part.tag;
        TRY(RESERVE(samples->nodes, work->node_capacity, samples->node_count + 1));
        samples->nodes[samples->node_count++] =
            (sampled_node){{node->point[0], node->point[1], work->mesh->dimension == 3 ? node->point[2] : 0},
                           {a < b ? a : b, a < b ? b : a}};
        face->node_count++;
    }
    return STATUS_OK;
}

static int add_high_order_nodes(sampler *work, sampled_face *face, const gmsh_element *element,
                                int32_t opposite)
{
    const int d = work->mesh->dimension, per_edge = element->order - 1, edge_count = 3 * (d - 1);
    const int per_face = d == 3 && element->is_complete ? per_edge * (per_edge - 1) / 2 : 0;
    const int64_t *tags = work->file->high_order_nodes + element->first_high_order;
    int32_t vertices[MAX_CORNERS] = {0};
    for (int i = 0; i <= d; i++)
        vertices[i] =
            work->numbering
                ->node_vertices[gmsh_find_node(work->file, element->corners[i]) - work->file->nodes];
    for (int e = 0; e < edge_count; e++)
        if (vertices[EDGES[e][0]] != opposite && vertices[EDGES[e][1]] != opposite)
            TRY(add_nodes(work, face, tags + e * per_edge, per_edge, vertices[EDGES[e][0]],
                          vertices[EDGES[e][1]]));
    for (int f = 0; f < MAX_CORNERS && per_face > 0; f++)
        if (vertices[FACES[f]] == opposite)
            TRY(add_nodes(work, face, tags + edge_count * per_edge + f * per_face, per_face, -1, -1));
    return STATUS_OK;
}

static int add_face(sampler *work, int32_t cell, int side, int32_t entity)
{
    const dgmesh_mesh *mesh = work->mesh;
    mesh_samples *samples = work->samples;
    const gmsh_element *element =
        &work->file->elements[mesh->dimension].items[work->numbering->cell_elements[cell]];
    sampled_face face = {.slot = mesh_slot(mesh, cell, side),
                         .entity = entity,
                         .other_entity = NO_ENTITY,
                         .first_node = samples->node_count};
    int32_t vertices[MAX_CORNERS];
    mesh_vertices_of(mesh, cell, side, vertices);
    if (element->order > 1)
        TRY(add_high_order_nodes(work, &face, element, mesh->cells[face.slot]));
    if (face.entity == NO_ENTITY && samples->has_model_points)
        find_entity(work, vertices, &face);
    TRY(RESERVE(samples->faces, work->face_capacity, samples->face_count + 1));
    samples->faces[samples->face_count++] = face;
    return STATUS_OK;
}

static bool are_apart(const sampler *work, int32_t cell, int32_t other)
{
    const int d = work->mesh->dimension;
    const gmsh_element *items = work->file->elements[d].items;
    const gmsh_part a = {d, items[work->numbering->cell_elements[cell]].entity},
                    b = {d, items[work->numbering->cell_elements[other]].entity};
    return a.tag != b.tag && gmsh_unpartitioned(work->file, a).tag != gmsh_unpartitioned(work->file, b).tag;
}

static int sample_faces(sampler *work)
{
    const dgmesh_mesh *mesh = work->mesh;
    const gmsh_numbering *numbering = work->numbering;
    int64_t next = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int side = 0; side <= mesh->dimension; side++) {
            const int64_t slot = mesh_slot(mesh, cell, side);
            const int32_t neighbor = mesh->neighbors[slot];
            const int64_t first = next;
            while (next < numbering->face_count && numbering->faces[next].item == slot)
                next++;
            if (next > first ||
                (neighbor < cell && (neighbor == NO_NEIGHBOR ||
                                     (numbering->has_several_entities && are_apart(work, cell, neighbor)))))
                TRY(add_face(work, cell, side, next > first ? numbering->faces[first].tag : NO_ENTITY));
        }
    return STATUS_OK;
}

static int list_boxes(mesh_samples *samples, const gmsh_file *file)
{
    TRY(ALLOCATE(samples->boxes, file->entity_count));
    for (const gmsh_entity *entity = file->entities; entity < file->entities + file->entity_count; entity++) {
        const double *box = entity->box;
        if (entity->has_box && entity->dimension == samples->mesh->dimension - 1)
            samples->boxes[samples->box_count++] =
                (entity_box){entity->tag, {box[0], box[1], box[2]}, {box[3], box[4], box[5]}};
    }
    return STATUS_OK;
}

static int sample(sampler *work)
{
    const gmsh_file *file = work->file;
    mesh_samples *samples = work->samples;
    TRY(dgmesh_mesh_copy(&samples->mesh, work->mesh));
    TRY(ALLOCATE(work->vertex_nodes, work->mesh->vertex_count));
    TRY(ALLOCATE(samples->vertex_tags, work->mesh->vertex_count));
    TRY(ALLOCATE(samples->is_model_point, work->mesh->vertex_count));
    for (int32_t node = 0; node < file->node_count; node++) {
        const int32_t vertex = work->numbering->node_vertices[node];
        if (vertex < 0)
            continue;
        work->vertex_nodes[vertex] = node;
        samples->vertex_tags[vertex] = file->nodes[node].tag;
        samples->is_model_point[vertex] = part_of_node(file, &file->nodes[node]).dimension == 0;
    }
    for (int64_t i = 0; i < file->entity_count; i++)
        samples->has_model_points |=
            file->entities[i].dimension == 1 && file->entities[i].end_bound > file->entities[i].first_bound;
    if (samples->has_model_points)
        TRY(list_incidences(work));
    TRY(list_boxes(samples, file));
    return sample_faces(work);
}

/*
 * dgmesh_mesh_write makes an entity of each group, be it a whole polygon. It files all nodes under one entity
 * of cells, and lists no points and no bounds, as Gmsh never does for a mesh with faces of its own.
 */
static bool is_our_own(const gmsh_file *file, int dimension)
{
    return file->rule_place ||
           (file->version == 4 && file->entity_count > 0 && file->entities[0].dimension >= dimension - 1 &&
            file->entity_bound_count == 0 && file->node_block_count == 1 &&
            file->nodes[0].part.dimension == dimension && file->elements[dimension].order == 1);
}

int gmsh_keep_shape(dgmesh_mesh *mesh, const gmsh_file *file, const gmsh_numbering *numbering)
{
    if (file->map || is_our_own(file, mesh->dimension)) {
        mesh_set_truth(mesh, true_shape_retain(file->map));
        return STATUS_OK;
    }
    true_shape *truth;
    TRY(ALLOCATE(truth, 1));
    sampler work = {.file = file, .numbering = numbering, .mesh = mesh, .samples = &truth->samples};
    const int status = sample(&work);
    mesh_set_truth(mesh, truth);
    free(work.vertex_nodes);
    free(work.incidences);
    return status;
}

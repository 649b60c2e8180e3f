#include "dgmesh/conforming/conforming.h"

#include "common/memory.h"

#include <inttypes.h>

enum {
    UNNUMBERED = -1
};

/* The edges met so far, in a list for each lower vertex. Entry 0 ends a list. */
typedef struct {
    int32_t upper, unknown, next;
} edge_entry;

typedef struct {
    conforming_space *space;
    int64_t size;
    int32_t *edge_heads;
    edge_entry *edges;
    int64_t edge_count, edge_capacity;
    int32_t *renumbered;
} numbering;

static int32_t take_unknowns(numbering *n, const cell_part *part)
{
    const int32_t first = (int32_t)n->size;
    n->size += part->count;
    return first;
}

static int32_t number_edge(numbering *n, const int32_t *vertices, const cell_part *part)
{
    const int32_t lower = vertices[part->corners[0]], upper = vertices[part->corners[1]];
    for (int32_t e = n->edge_heads[lower]; e != 0; e = n->edges[e].next)
        if (n->edges[e].upper == upper)
            return n->edges[e].unknown;
    n->edges[++n->edge_count] = (edge_entry){upper, take_unknowns(n, part), n->edge_heads[lower]};
    n->edge_heads[lower] = (int32_t)n->edge_count;
    return n->edges[n->edge_count].unknown;
}

static int32_t number_face(numbering *n, int32_t cell, const cell_part *part)
{
    const dgmesh_mesh *mesh = n->space->mesh;
    int face = 0;
    while (!part_is_on_face(part, face))
        face++;
    const int64_t slot = mesh_slot(mesh, cell, face);
    const int32_t neighbor = mesh->neighbors[slot];
    if (neighbor == NO_NEIGHBOR || neighbor > cell)
        return take_unknowns(n, part);
    /* The faces are listed from the last to the first. */
    const cell_part *same = part + face - mesh->neighbor_faces[slot];
    return conforming_cell_unknowns(n->space, neighbor)[same->first];
}

/* The first of the part's unknowns, which are consecutive. */
static int32_t number_part(numbering *n, int32_t cell, const cell_part *part)
{
    const dgmesh_mesh *mesh = n->space->mesh;
    const int32_t *vertices = mesh->cells + mesh_slot(mesh, cell, 0);
    if (part->dimension == 0) {
        int32_t *unknown = &n->space->vertex_unknowns[vertices[part->corners[0]]];
        if (*unknown == UNNUMBERED)
            *unknown = take_unknowns(n, part);
        return *unknown;
    }
    if (part->dimension == mesh->dimension)
        return take_unknowns(n, part);
    return part->dimension == mesh->dimension - 1 ? number_face(n, cell, part)
                                                  : number_edge(n, vertices, part);
}

static int number_as_met(numbering *n)
{
    conforming_space *space = n->space;
    const shape_set *shapes = &space->shapes;
    const dgmesh_mesh *mesh = space->mesh;
    TRY(ALLOCATE(n->edge_heads, mesh->vertex_count));
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        space->vertex_unknowns[vertex] = UNNUMBERED;
    int32_t *unknown = space->unknowns;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        if (n->size > INT32_MAX - shapes->size)
            return FAIL(STATUS_LIMIT, "%" PRId32 " cells have more than %" PRId32 " unknowns",
                        mesh->cell_count, INT32_MAX);
        TRY(RESERVE(n->edges, n->edge_capacity, n->edge_count + MAX_PARTS));
        for (const cell_part *part = shapes->parts; part < shapes->parts + shapes->part_count; part++) {
            const int32_t first = number_part(n, cell, part);
            for (int j = 0; j < part->count; j++)
                *unknown++ = first + j;
        }
    }
    space->size = (int32_t)n->size;
    return STATUS_OK;
}

typedef enum {
    FREE_OTHER,
    FREE_VERTEX,
    FIXED,
    GROUP_COUNT
} unknown_group;

static void mark_fixed(const conforming_space *space, const dgmesh_problem *problem, int32_t *groups)
{
    const dgmesh_mesh *mesh = space->mesh;
    const shape_set *shapes = &space->shapes;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            if (mesh->neighbors[mesh_slot(mesh, cell, face)] != NO_NEIGHBOR ||
                !is_dirichlet(terms_of_face(problem, mesh, cell, face)))
                continue;
            for (const cell_part *part = shapes->parts; part < shapes->parts + shapes->part_count; part++)
                for (int j = 0; part_is_on_face(part, face) && j < part->count; j++)
                    groups[conforming_cell_unknowns(space, cell)[part->first + j]] = FIXED;
        }
}

static int sort_into_groups(numbering *n, const dgmesh_problem *fixing)
{
    conforming_space *space = n->space;
    TRY(ALLOCATE(n->renumbered, space->size));
    int32_t *map = n->renumbered; /* first to the group, then to the new number */
    for (int32_t vertex = 0; vertex < space->mesh->vertex_count; vertex++)
        map[space->vertex_unknowns[vertex]] = FREE_VERTEX;
    if (fixing)
        mark_fixed(space, fixing, map);

    int32_t counts[GROUP_COUNT] = {0};
    for (int32_t i = 0; i < space->size; i++)
        counts[map[i]]++;
    space->free_vertex_count = counts[FREE_VERTEX];
    space->free_count = space->size - counts[FIXED];
    int32_t next[GROUP_COUNT] = {[FREE_OTHER] = space->free_vertex_count, [FIXED] = space->free_count};
    for (int32_t i = 0; i < space->size; i++)
        map[i] = next[map[i]]++;

    for (int64_t i = 0; i < (int64_t)space->mesh->cell_count * space->shapes.size; i++)
        space->unknowns[i] = map[space->unknowns[i]];
    for (int32_t vertex = 0; vertex < space->mesh->vertex_count; vertex++)
        space->vertex_unknowns[vertex] = map[space->vertex_unknowns[vertex]];
    return STATUS_OK;
}

int conforming_build(conforming_space *space, dgmesh_mesh *mesh, int degree, element_tables *tables,
                     const dgmesh_problem *fixing)
{
    space->mesh = mesh_retain(mesh);
    TRY(shapes_build(&space->shapes, tables, mesh->dimension, degree));
    TRY(ALLOCATE(space->unknowns, (int64_t)mesh->cell_count * space->shapes.size));
    TRY(ALLOCATE(space->vertex_unknowns, mesh->vertex_count));
    numbering n = {.space = space};
    int status = number_as_met(&n);
    if (status == STATUS_OK)
        status = sort_into_groups(&n, fixing);
    free(n.edge_heads);
    free(n.edges);
    free(n.renumbered);
    return status;
}

void conforming_release(conforming_space *space)
{
    dgmesh_mesh_destroy(space->mesh);
    shapes_release(&space->shapes);
    free(space->unknowns);
    free(space->vertex_unknowns);
    *space = (conforming_space){0};
}

#include "dgmesh/conforming/conforming.h"

#include "common/memory.h"
#include "dgmesh/mesh/disjoint_sets.h"
#include "dgmesh/mesh/ties.h"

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
    int32_t *sets, *renumbered;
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

static void unite_across(const conforming_space *space, int32_t cell, int face, int32_t other, int other_face,
                         int32_t *sets)
{
    const shape_set *shapes = &space->shapes;
    for (const cell_part *part = shapes->parts; part < shapes->parts + shapes->part_count; part++) {
        if (!part_is_on_face(part, face))
            continue;
        unsigned mask = 0;
        for (int i = 0; i <= part->dimension; i++)
            mask |= 1u << corner_beyond(part->corners[i], face, other_face);
        const cell_part *same = shapes->parts;
        while (same->mask != mask)
            same++;
        for (int j = 0; j < part->count; j++)
            sets_unite(sets, conforming_cell_unknowns(space, cell)[part->first + j],
                       conforming_cell_unknowns(space, other)[same->first + j]);
    }
}

/* The first shape functions are the hats of the corners, which sum to 1. */
static void unite_conductors(conforming_space *space, const mesh_layout *layout, int32_t *sets)
{
    const int corners = space->mesh->dimension + 1;
    for (int pass = 0; pass < 2; pass++)
        for (const floating_face *face = layout->floating; face < layout->floating + layout->floating_count;
             face++)
            for (int i = 0; i < corners; i++) {
                const int32_t unknown = conforming_cell_unknowns(space, (int32_t)(face->slot / corners))[i];
                if (i != face->slot % corners && pass == 0)
                    space->conductor_unknowns[face->conductor] = unknown;
                else if (i != face->slot % corners)
                    sets_unite(sets, unknown, space->conductor_unknowns[face->conductor]);
            }
}

static void renumber(conforming_space *space, int32_t conductor_count, const int32_t *map)
{
    for (int64_t i = 0; i < (int64_t)space->mesh->cell_count * space->shapes.size; i++)
        space->unknowns[i] = map[space->unknowns[i]];
    for (int32_t vertex = 0; vertex < space->mesh->vertex_count; vertex++)
        space->vertex_unknowns[vertex] = map[space->vertex_unknowns[vertex]];
    for (int32_t k = 0; k < conductor_count; k++)
        space->conductor_unknowns[k] = map[space->conductor_unknowns[k]];
}

static int merge_unknowns(numbering *n, const dg_space *broken)
{
    conforming_space *space = n->space;
    const dgmesh_mesh *mesh = space->mesh;
    const mesh_layout *layout = broken->layout;
    if (!layout || !(layout->neighbors || layout->conductor_count > 0))
        return STATUS_OK;
    TRY(sets_create(&n->sets, space->size));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            const int64_t slot = mesh_slot(mesh, cell, face);
            if (mesh->neighbors[slot] == NO_NEIGHBOR && broken->neighbors[slot] != NO_NEIGHBOR)
                unite_across(space, cell, face, broken->neighbors[slot], broken->neighbor_faces[slot],
                             n->sets);
        }
    if (layout->conductor_count > 0)
        unite_conductors(space, layout, n->sets);
    space->size = sets_number(n->sets, space->size);
    renumber(space, layout->conductor_count, n->sets);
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
            const term_set *terms = terms_of_face(problem, mesh, cell, face);
            if (!holds_value(terms))
                continue;
            for (const cell_part *part = shapes->parts + (is_floating(terms) ? mesh->dimension + 1 : 0);
                 part < shapes->parts + shapes->part_count; part++)
                for (int j = 0; part_is_on_face(part, face) && j < part->count; j++)
                    groups[conforming_cell_unknowns(space, cell)[part->first + j]] = FIXED;
        }
}

static int sort_into_groups(numbering *n, int32_t conductor_count, const dgmesh_problem *fixing)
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
    renumber(space, conductor_count, map);
    return STATUS_OK;
}

int conforming_build(conforming_space *space, const dg_space *broken, element_tables *tables,
                     const dgmesh_problem *fixing)
{
    const dgmesh_mesh *mesh = space->mesh = mesh_retain(broken->mesh);
    const int32_t conductor_count = broken->block_count - mesh->cell_count;
    TRY(ALLOCATE(space->conductor_unknowns, conductor_count));
    TRY(shapes_build(&space->shapes, tables, mesh->dimension, broken->max_degree));
    TRY(ALLOCATE(space->unknowns, (int64_t)mesh->cell_count * space->shapes.size));
    TRY(ALLOCATE(space->vertex_unknowns, mesh->vertex_count));
    numbering n = {.space = space};
    int status = number_as_met(&n);
    if (status == STATUS_OK)
        status = merge_unknowns(&n, broken);
    if (status == STATUS_OK)
        status = sort_into_groups(&n, conductor_count, fixing);
    free(n.edge_heads);
    free(n.edges);
    free(n.sets);
    free(n.renumbered);
    return status;
}

void conforming_release(conforming_space *space)
{
    dgmesh_mesh_destroy(space->mesh);
    shapes_release(&space->shapes);
    free(space->unknowns);
    free(space->vertex_unknowns);
    free(space->conductor_unknowns);
    *space = (conforming_space){0};
}

/*
 * A vertex and all its copies form a class. With the vertices numbered class by class, a face and its copy
 * list theirs in the same order. Within a class they go by their place along a line, which a translation
 * keeps.
 */
#include "dgmesh/mesh/disjoint_sets.h"
#include "dgmesh/mesh/measure.h"
#include "dgmesh/mesh/reorder.h"
#include "dgmesh/periodic/match.h"
#include "dgmesh/refine/first_rules.h"

#include <math.h>

typedef struct {
    int32_t vertex, class;
    double place;
} ranked_vertex;

typedef struct {
    match_list matches;
    int32_t *classes, *numbers;
    ranked_vertex *ranked;
    dgmesh_mesh *tied;
} tying;

static int compare_vertices(const void *left, const void *right)
{
    const ranked_vertex *a = left, *b = right;
    if (a->class != b->class)
        return a->class < b->class ? -1 : 1;
    return a->place != b->place ? (a->place > b->place) - (a->place < b->place) : a->vertex - b->vertex;
}

static int number_by_class(tying *work, const dgmesh_mesh *mesh)
{
    TRY(sets_create(&work->classes, mesh->vertex_count));
    TRY(ALLOCATE(work->ranked, mesh->vertex_count));
    TRY(ALLOCATE(work->numbers, mesh->vertex_count));
    for (int64_t k = 0; k < work->matches.count; k++)
        for (int i = 0; i < mesh->dimension; i++)
            sets_unite(work->classes, work->matches.items[k].vertices[0][i],
                       work->matches.items[k].vertices[1][i]);
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        const double *x = mesh_point(mesh, vertex);
        work->ranked[vertex] = (ranked_vertex){vertex, sets_find(work->classes, vertex),
                                               x[0] + M_PI * x[1] + M_E * x[mesh->dimension - 1]};
    }
    qsort(work->ranked, (size_t)mesh->vertex_count, sizeof *work->ranked, compare_vertices);
    for (int32_t k = 0; k < mesh->vertex_count; k++) {
        work->numbers[work->ranked[k].vertex] = k;
        work->classes[k] =
            k > 0 && work->ranked[k].class == work->ranked[k - 1].class ? work->classes[k - 1] : k;
    }
    return STATUS_OK;
}

/* A face is known by the vertex opposite it. */
static int64_t renumbered_slot(const tying *work, const dgmesh_mesh *mesh, int64_t slot)
{
    int64_t moved = slot - slot % (mesh->dimension + 1);
    while (work->tied->cells[moved] != work->numbers[mesh->cells[slot]])
        moved++;
    return moved;
}

static int add_tie(const tying *work, const dgmesh_mesh *mesh, const face_match *match, tie_list *ties)
{
    const int32_t *numbers = work->numbers;
    const int corners = mesh->dimension + 1;
    for (int i = 0; i < mesh->dimension; i++)
        for (int j = 0; j < i; j++)
            REQUIRE(
                (numbers[match->vertices[0][i]] < numbers[match->vertices[0][j]]) ==
                    (numbers[match->vertices[1][i]] < numbers[match->vertices[1][j]]),
                "the periodic face at %s reaches from a vertex to its own copy; make the mesh finer there",
                mesh_place_of(mesh, (int32_t)(match->slots[0] / corners), (int)(match->slots[0] % corners))
                    .text);
    ties->items[ties->count++] = (face_tie){
        {renumbered_slot(work, mesh, match->slots[0]), renumbered_slot(work, mesh, match->slots[1])}};
    return STATUS_OK;
}

static int tie(tying *work, tie_list *ties, const dgmesh_mesh *mesh, int pair_count,
               const periodic_pair *pairs)
{
    for (int k = 0; k < pair_count; k++)
        TRY(periodic_match(mesh, &pairs[k], &work->matches));
    TRY(number_by_class(work, mesh));
    TRY(mesh_renumber_vertices(&work->tied, mesh, work->numbers));
    TRY(RESERVE(ties->items, ties->capacity, work->matches.count));
    for (int64_t k = 0; k < work->matches.count; k++)
        TRY(add_tie(work, mesh, &work->matches.items[k], ties));
    /* An edge is halved in one way only, but two triangles must be told to split alike. */
    if (mesh->dimension == 2)
        return STATUS_OK;
    if (!work->tied->bisection_rules)
        TRY(ALLOCATE(work->tied->bisection_rules, mesh->cell_count));
    return choose_bisection_rules(work->tied, work->classes, work->tied->bisection_rules);
}

int periodic_tie(dgmesh_mesh **tied, tie_list *ties, const dgmesh_mesh *mesh, int pair_count,
                 const periodic_pair *pairs)
{
    tying work = {0};
    const int status = tie(&work, ties, mesh, pair_count, pairs);
    free(work.matches.items);
    free(work.classes);
    free(work.numbers);
    free(work.ranked);
    return mesh_deliver(tied, work.tied, status);
}

/* The containers of a draft. */
#include "dgmesh/curved/draft.h"

#include "common/memory.h"
#include "dgmesh/mesh/faces.h"

#include <string.h>

enum {
    NO_LINK = -1
};

static int64_t place_in_table(const draft *work, const int32_t *vertices)
{
    uint64_t hash = 0;
    for (int k = 0; k < 3; k++)
        hash = (hash + (uint32_t)vertices[k]) * UINT64_C(0x9E3779B97F4A7C15);
    int64_t place = (int64_t)(hash >> 24) & (work->table_size - 1);
    while (work->table[place] != 0 &&
           memcmp(work->simplices[work->table[place] - 1].vertices, vertices, 3 * sizeof *vertices) != 0)
        place = (place + 1) & (work->table_size - 1);
    return place;
}

draft_simplex *draft_find(const draft *work, int32_t a, int32_t b, int32_t c)
{
    int32_t vertices[] = {a, b, c};
    sort_vertices(c == NO_VERTEX ? 2 : 3, vertices);
    const int64_t entry = work->table[place_in_table(work, vertices)];
    return entry != 0 ? &work->simplices[entry - 1] : NULL;
}

static int grow_table(draft *work)
{
    const int64_t size = work->table ? 4 * work->table_size : 64;
    int64_t *table;
    TRY(ALLOCATE(table, size));
    free(work->table);
    work->table = table;
    work->table_size = size;
    for (int64_t i = 0; i < work->simplex_count; i++)
        table[place_in_table(work, work->simplices[i].vertices)] = i + 1;
    return STATUS_OK;
}

int draft_add(draft *work, int32_t a, int32_t b, int32_t c, draft_simplex **added)
{
    if (2 * work->simplex_count >= work->table_size)
        TRY(grow_table(work));
    TRY(RESERVE(work->simplices, work->simplex_capacity, work->simplex_count + 1));
    *added = &work->simplices[work->simplex_count];
    **added = (draft_simplex){.vertices = {a, b, c}};
    sort_vertices(c == NO_VERTEX ? 2 : 3, (*added)->vertices);
    work->table[place_in_table(work, (*added)->vertices)] = ++work->simplex_count;
    return STATUS_OK;
}

static int check_count(int64_t count)
{
    return count < INT32_MAX
               ? STATUS_OK
               : FAIL(STATUS_LIMIT, "the curved mesh would have more than %d cells or vertices", INT32_MAX);
}

int draft_add_vertex(draft *work, draft_vertex vertex)
{
    TRY(check_count(work->vertex_count));
    TRY(RESERVE(work->vertices, work->vertex_capacity, work->vertex_count + 1));
    vertex.first_link = NO_LINK;
    work->vertices[work->vertex_count++] = vertex;
    return STATUS_OK;
}

int draft_link_cell(draft *work, int32_t vertex, int32_t cell)
{
    TRY(RESERVE(work->links, work->link_capacity, work->link_count + 1));
    work->links[work->link_count] = (draft_link){cell, work->vertices[vertex].first_link};
    work->vertices[vertex].first_link = work->link_count++;
    return STATUS_OK;
}

int draft_add_cell(draft *work, draft_cell cell)
{
    TRY(check_count(work->cell_count));
    TRY(RESERVE(work->cells, work->cell_capacity, work->cell_count + 1));
    for (int i = 0; i <= work->dimension; i++)
        TRY(draft_link_cell(work, cell.vertices[i], (int32_t)work->cell_count));
    work->cells[work->cell_count++] = cell;
    return STATUS_OK;
}

int draft_gather_star(draft *work, int32_t a, int32_t b)
{
    work->star_count = 0;
    for (int64_t at = work->vertices[a].first_link; at != NO_LINK; at = work->links[at].next) {
        const int32_t *vertices = work->cells[work->links[at].cell].vertices;
        int found = 0;
        for (int i = 0; i <= work->dimension; i++)
            found += (vertices[i] == a) + (vertices[i] == b);
        if (found < 2)
            continue;
        TRY(RESERVE(work->star, work->star_capacity, work->star_count + 1));
        work->star[work->star_count++] = work->links[at].cell;
    }
    return STATUS_OK;
}

static int copy_mesh(draft *work, const dgmesh_mesh *mesh)
{
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        TRY(draft_add_vertex(work, (draft_vertex){.point = vec_of_vertex(mesh, vertex)}));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        draft_cell copy = {.label = mesh->cell_labels[cell]};
        for (int i = 0; i <= mesh->dimension; i++) {
            copy.vertices[i] = mesh->cells[mesh_slot(mesh, cell, i)];
            copy.face_labels[i] = mesh->face_labels[mesh_slot(mesh, cell, i)];
        }
        TRY(draft_add_cell(work, copy));
    }
    return STATUS_OK;
}

static freedom freedom_in(const shape *surface)
{
    return (freedom){surface ? MOVES_ON_SURFACE : STAYS, surface};
}

static int copy_outline(draft *work, const outline *lines)
{
    draft_simplex *added;
    for (int32_t i = 0; i < lines->edge_count; i++) {
        const outline_edge *edge = &lines->edges[i];
        TRY(draft_add(work, edge->vertices[0], edge->vertices[1], NO_VERTEX, &added));
        added->where = edge->where;
        added->is_drawn = edge->is_drawn;
        added->moves = freedom_in(edge->bends_in);
        for (int k = 0; k < 2; k++) {
            freedom *moves = &work->vertices[edge->vertices[k]].moves;
            *moves = freedom_in(
                moves->kind == MOVES_FREELY || moves->surface == edge->bends_in ? edge->bends_in : NULL);
        }
    }
    for (int32_t i = 0; i < lines->face_count && work->dimension == 3; i++) {
        const outline_face *face = &lines->faces[i];
        TRY(draft_add(work, face->vertices[0], face->vertices[1], face->vertices[2], &added));
        added->where.surfaces[0] = face->class == FACE_FLAT ? NULL : face->form;
        added->moves = freedom_in(face->class <= FACE_EXACT ? face->form : NULL);
    }
    return STATUS_OK;
}

int draft_create(draft *work, const outline *lines)
{
    *work = (draft){.lines = lines, .dimension = lines->mesh->dimension, .ambition = 1};
    TRY(copy_mesh(work, lines->mesh));
    return copy_outline(work, lines);
}

void draft_release(draft *work)
{
    for (int64_t i = 0; i < work->simplex_count; i++)
        free(work->simplices[i].fit.polynomial);
    free(work->vertices);
    free(work->cells);
    free(work->simplices);
    free(work->links);
    free(work->table);
    free(work->star);
    term_fitter_release(&work->fitter);
}

/*
 * Tetrahedra start as in Diening, Gehring and Storn, which works for any conforming mesh: colour the vertices
 * so that the ends of each edge differ, order the corners of each cell by colour with the largest colour of
 * the whole mesh moved to the front, and give every cell the type d.
 *
 * Triangles start with their longest edges, which gives better shapes. Every closure still ends, since it
 * moves only to older edges, and among the first edges only to longer ones.
 */
#include "dgmesh/refine/first_rules.h"

#include "common/memory.h"
#include "dgmesh/mesh/measure.h"
#include "dgmesh/mesh/rule.h"

typedef struct {
    const int32_t *classes;
    int64_t *starts; /* for each vertex and one more: where the cells of its class start */
    int32_t *cells;
    int32_t *colors;   /* from 1; 0 until chosen */
    int32_t *taken_by; /* for each colour: 1 + the latest vertex that has it next door */
    int32_t largest;
} coloring;

static int32_t class_of(const coloring *work, int32_t vertex)
{
    return work->classes ? work->classes[vertex] : vertex;
}

static int list_cells_at_vertices(coloring *work, const dgmesh_mesh *mesh)
{
    const int64_t slots = mesh_slot(mesh, mesh->cell_count, 0);
    TRY(ALLOCATE(work->starts, (int64_t)mesh->vertex_count + 1));
    TRY(ALLOCATE(work->cells, slots));
    for (int64_t slot = 0; slot < slots; slot++)
        work->starts[class_of(work, mesh->cells[slot])]++;
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        work->starts[vertex + 1] += work->starts[vertex];
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int i = 0; i <= mesh->dimension; i++)
            work->cells[--work->starts[class_of(work, mesh->cells[mesh_slot(mesh, cell, i)])]] = cell;
    return STATUS_OK;
}

static int color_greedily(coloring *work, const dgmesh_mesh *mesh)
{
    TRY(list_cells_at_vertices(work, mesh));
    TRY(ALLOCATE(work->colors, mesh->vertex_count));
    TRY(ALLOCATE(work->taken_by, (int64_t)mesh->vertex_count + 1));
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        for (int64_t j = work->starts[vertex]; j < work->starts[vertex + 1]; j++)
            for (int i = 0; i <= mesh->dimension; i++)
                work->taken_by[work->colors[class_of(
                    work, mesh->cells[mesh_slot(mesh, work->cells[j], i)])]] = vertex + 1;
        int32_t color = class_of(work, vertex) < vertex ? work->colors[class_of(work, vertex)] : 1;
        while (work->taken_by[color] == vertex + 1)
            color++;
        work->colors[vertex] = color;
        work->largest = color > work->largest ? color : work->largest;
    }
    return STATUS_OK;
}

/* A vertex and its copy may share a cell. They go by their numbers, as if the colours were finer. */
static uint16_t rule_by_color(const coloring *work, int dimension, const int32_t *vertices)
{
    int corners[MAX_CORNERS] = {0};
    for (int i = 0; i <= dimension; i++) {
        int rank = 0;
        for (int j = 0; j <= dimension; j++)
            rank += work->colors[vertices[j]] % work->largest <
                    work->colors[vertices[i]] % work->largest + (j < i);
        corners[rank] = i;
    }
    return rule_pack(dimension, corners, dimension);
}

/* A tie goes to the edge with the higher vertices, so all cells rank their edges in one order. */
static uint16_t rule_by_length(const dgmesh_mesh *mesh, int32_t cell)
{
    int apex = 0;
    double longest = 0;
    for (int face = 0; face < 3; face++) {
        const double length = mesh_measure_of(mesh, cell, face);
        apex = length > longest ? face : apex;
        longest = length > longest ? length : longest;
    }
    return rule_pack(2, (const int[]){(apex + 1) % 3, apex, (apex + 2) % 3}, 2);
}

int choose_bisection_rules(const dgmesh_mesh *mesh, const int32_t *classes, uint16_t *rules)
{
    if (mesh->dimension == 2) {
        for (int32_t cell = 0; cell < mesh->cell_count; cell++)
            rules[cell] = rule_by_length(mesh, cell);
        return STATUS_OK;
    }
    coloring work = {.classes = classes, .largest = 1};
    const int status = color_greedily(&work, mesh);
    for (int32_t cell = 0; status == STATUS_OK && cell < mesh->cell_count; cell++)
        rules[cell] = rule_by_color(&work, mesh->dimension, mesh->cells + mesh_slot(mesh, cell, 0));
    free(work.starts);
    free(work.cells);
    free(work.colors);
    free(work.taken_by);
    return status;
}

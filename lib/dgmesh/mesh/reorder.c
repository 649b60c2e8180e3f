/*
 * Cells are numbered breadth first across faces, from a far end of each connected part (Cuthill and McKee),
 * and vertices as the cells meet them. This needs no geometry, so grading and stretching do not disturb it.
 */
#include "dgmesh/mesh/reorder.h"

#include "common/memory.h"
#include "dgmesh/mesh/rule.h"

#include <string.h>

/* Numbers are kept plus one, so that 0 means not yet met. */
typedef struct {
    int32_t *order, *cell_numbers, *vertex_numbers;
    uint8_t *corners; /* for each old slot: the corner that its vertex becomes */
    dgmesh_mesh *ordered;
} renumbering;

/* Number the part of the mesh that holds `start`, from `first` on. Returns the next free number. */
static int32_t sweep(renumbering *work, const dgmesh_mesh *mesh, int32_t start, int32_t first)
{
    int32_t end = first;
    work->order[end] = start;
    work->cell_numbers[start] = ++end;
    for (int32_t i = first; i < end; i++)
        for (int face = 0; face <= mesh->dimension; face++) {
            const int32_t neighbor = mesh->neighbors[mesh_slot(mesh, work->order[i], face)];
            if (neighbor != NO_NEIGHBOR && work->cell_numbers[neighbor] == 0) {
                work->order[end] = neighbor;
                work->cell_numbers[neighbor] = ++end;
            }
        }
    return end;
}

static void number_cells(renumbering *work, const dgmesh_mesh *mesh)
{
    for (int32_t cell = 0, first = 0; cell < mesh->cell_count; cell++) {
        if (work->cell_numbers[cell] != 0)
            continue;
        const int32_t end = sweep(work, mesh, cell, first);
        for (int32_t i = first; i < end; i++)
            work->cell_numbers[work->order[i]] = 0;
        first = sweep(work, mesh, work->order[end - 1], first);
    }
}

static void number_vertices(renumbering *work, const dgmesh_mesh *mesh)
{
    for (int32_t cell = 0, count = 0; cell < mesh->cell_count; cell++)
        for (int i = 0; i <= mesh->dimension; i++) {
            int32_t *number = &work->vertex_numbers[mesh->cells[mesh_slot(mesh, work->order[cell], i)]];
            *number = *number == 0 ? ++count : *number;
        }
}

static void move_vertices(renumbering *work, const dgmesh_mesh *mesh)
{
    const int dimension = mesh->dimension;
    const int32_t *numbers = work->vertex_numbers;
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        memcpy(work->ordered->coordinates + (int64_t)dimension * (numbers[vertex] - 1),
               mesh_point(mesh, vertex), dimension * sizeof(double));
    for (int64_t slot = 0; slot < mesh_slot(mesh, mesh->cell_count, 0); slot += dimension + 1)
        for (int i = 0; i <= dimension; i++)
            for (int j = 0; j <= dimension; j++)
                if (numbers[mesh->cells[slot + j]] < numbers[mesh->cells[slot + i]])
                    work->corners[slot + i]++;
}

static void move_cell(const renumbering *work, const dgmesh_mesh *mesh, int32_t old)
{
    dgmesh_mesh *ordered = work->ordered;
    const int32_t cell = work->cell_numbers[old] - 1;
    ordered->cell_labels[cell] = mesh->cell_labels[old];
    if (mesh->patches)
        ordered->patches[cell] = mesh->patches[old];
    for (int i = 0; i <= mesh->dimension; i++) {
        const int64_t from = mesh_slot(mesh, old, i), to = mesh_slot(mesh, cell, work->corners[from]);
        const int32_t neighbor = mesh->neighbors[from];
        ordered->cells[to] = work->vertex_numbers[mesh->cells[from]] - 1;
        ordered->face_labels[to] = mesh->face_labels[from];
        ordered->neighbors[to] = neighbor == NO_NEIGHBOR ? NO_NEIGHBOR : work->cell_numbers[neighbor] - 1;
        if (neighbor != NO_NEIGHBOR)
            ordered->neighbor_faces[to] =
                work->corners[mesh_slot(mesh, neighbor, mesh->neighbor_faces[from])];
    }
    if (!mesh->bisection_rules)
        return;
    const uint16_t rule = mesh->bisection_rules[old];
    int corners[MAX_CORNERS];
    for (int i = 0; i <= mesh->dimension; i++)
        corners[i] = work->corners[mesh_slot(mesh, old, rule_corner(rule, i))];
    ordered->bisection_rules[cell] = rule_pack(mesh->dimension, corners, rule_type(rule));
}

/* With `given` numbers of the vertices the cells stay in place. */
static int renumber(renumbering *work, const dgmesh_mesh *mesh, const int32_t *given)
{
    TRY(ALLOCATE(work->order, mesh->cell_count));
    TRY(ALLOCATE(work->cell_numbers, mesh->cell_count));
    TRY(ALLOCATE(work->vertex_numbers, mesh->vertex_count));
    TRY(ALLOCATE(work->corners, mesh_slot(mesh, mesh->cell_count, 0)));
    TRY(mesh_allocate_like(&work->ordered, mesh, mesh->vertex_count, mesh->cell_count));
    if (mesh->bisection_rules)
        TRY(ALLOCATE(work->ordered->bisection_rules, mesh->cell_count));
    if (given) {
        for (int32_t cell = 0; cell < mesh->cell_count; cell++)
            work->cell_numbers[cell] = cell + 1;
        for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
            work->vertex_numbers[vertex] = given[vertex] + 1;
    } else {
        number_cells(work, mesh);
        number_vertices(work, mesh);
    }
    move_vertices(work, mesh);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        move_cell(work, mesh, cell);
    return STATUS_OK;
}

static int finish(renumbering *work, dgmesh_mesh **ordered, int status)
{
    free(work->order);
    free(work->cell_numbers);
    free(work->vertex_numbers);
    free(work->corners);
    return mesh_deliver(ordered, work->ordered, status);
}

int mesh_reorder_and_tell(dgmesh_mesh **ordered, const dgmesh_mesh *mesh, int32_t *cell_numbers,
                          int32_t *vertex_numbers)
{
    renumbering work = {0};
    const int status = renumber(&work, mesh, NULL);
    for (int32_t cell = 0; status == STATUS_OK && cell_numbers && cell < mesh->cell_count; cell++)
        cell_numbers[cell] = work.cell_numbers[cell] - 1;
    for (int32_t vertex = 0; status == STATUS_OK && vertex_numbers && vertex < mesh->vertex_count; vertex++)
        vertex_numbers[vertex] = work.vertex_numbers[vertex] - 1;
    return finish(&work, ordered, status);
}

int mesh_renumber_vertices(dgmesh_mesh **renumbered, const dgmesh_mesh *mesh, const int32_t *numbers)
{
    renumbering work = {0};
    return finish(&work, renumbered, renumber(&work, mesh, numbers));
}

int mesh_reorder(dgmesh_mesh **ordered, const dgmesh_mesh *mesh)
{
    return mesh_reorder_and_tell(ordered, mesh, NULL, NULL);
}

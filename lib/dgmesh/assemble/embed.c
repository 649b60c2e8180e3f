/*
 * The basis is orthonormal and hierarchical, so a barycentric coordinate lies in the first d + 1 modes, and
 * its coefficients are its means against them:
 *
 *     mean(lambda_v phi) = (phi(vertex v) + (d + 1) mean(phi)) / ((d + 1)(d + 2)).
 */
#include "dgmesh/assemble/embed.h"

#include "common/memory.h"
#include "dgmesh/element/basis.h"

#include <math.h>

typedef struct {
    double of[MAX_CORNERS][MAX_CORNERS]; /* by corner, then by mode */
} hat_coefficients;

static hat_coefficients expand_hats(int d)
{
    hat_coefficients hats = {{{0}}};
    for (int corner = 0; corner <= d; corner++) {
        double vertex[MAX_CORNERS] = {0}, *modes = hats.of[corner];
        vertex[corner] = 1;
        basis_evaluate(d, 1, vertex, modes);
        modes[0] += d + 1;
        for (int mode = 0; mode <= d; mode++)
            modes[mode] = fabs(modes[mode]) < 1e-12 ? 0 : modes[mode] / ((d + 1) * (d + 2));
    }
    return hats;
}

/*
 * Sort the corners of a cell by their columns. `numbers` has each vertex's column plus 1, or 0 if it is new.
 */
static void number_corners(dgmesh_matrix *embedding, int count, const int32_t *vertices, int32_t *numbers,
                           int *corners)
{
    for (int corner = 0; corner < count; corner++) {
        if (numbers[vertices[corner]] == 0)
            numbers[vertices[corner]] = ++embedding->column_count;
        int place = corner;
        for (; place > 0 && numbers[vertices[corners[place - 1]]] > numbers[vertices[corner]]; place--)
            corners[place] = corners[place - 1];
        corners[place] = corner;
    }
}

static void fill_rows(dgmesh_matrix *embedding, const dg_space *space, int32_t *numbers)
{
    const dgmesh_mesh *mesh = space->mesh;
    const int d = mesh->dimension;
    const hat_coefficients hats = expand_hats(d);
    int64_t count = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        const int32_t *vertices = mesh->cells + mesh_slot(mesh, cell, 0);
        int corners[MAX_CORNERS] = {0};
        number_corners(embedding, d + 1, vertices, numbers, corners);
        for (int mode = 0; mode < space_cell_size(space, cell); mode++) {
            for (int k = 0; mode <= d && k <= d; k++) {
                if (hats.of[corners[k]][mode] == 0)
                    continue;
                embedding->columns[count] = numbers[vertices[corners[k]]] - 1;
                embedding->values[count++] = hats.of[corners[k]][mode];
            }
            embedding->offsets[space->starts[cell] + mode + 1] = count;
        }
    }
    for (int32_t row = space->starts[mesh->cell_count]; row < space->size; row++) {
        embedding->columns[count] = embedding->column_count++;
        embedding->values[count++] = 1;
        embedding->offsets[row + 1] = count;
    }
}

int embed_continuous_linears(dgmesh_matrix *embedding, const dg_space *space)
{
    const dgmesh_mesh *mesh = space->mesh;
    const int64_t most =
        mesh_slot(mesh, mesh->cell_count, 0) * (mesh->dimension + 1) + space->block_count - mesh->cell_count;
    *embedding = (dgmesh_matrix){.row_count = space->size, .block_row_count = space->size};
    TRY(ALLOCATE(embedding->offsets, space->size + INT64_C(1)));
    TRY(ALLOCATE_ALIGNED(embedding->columns, most));
    TRY(ALLOCATE_ALIGNED(embedding->values, most));
    int32_t *numbers;
    TRY(ALLOCATE(numbers, mesh->vertex_count));
    fill_rows(embedding, space, numbers);
    free(numbers);
    return STATUS_OK;
}

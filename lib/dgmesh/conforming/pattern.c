/* The sparse matrix of a continuous space: two unknowns are coupled if they share a cell. */
#include "dgmesh/conforming/conforming.h"

#include "common/memory.h"

#include <string.h>

/* The cells of each free unknown. */
typedef struct {
    int64_t *starts;
    int32_t *cells;
    int32_t *last_row; /* for each column, one more than the last row that had it */
} incidence;

static int find_cells(const conforming_space *space, incidence *in)
{
    const int32_t n = space->free_count;
    const int64_t entries = (int64_t)space->mesh->cell_count * space->shapes.size;
    TRY(ALLOCATE(in->starts, (int64_t)n + 2));
    for (int64_t k = 0; k < entries; k++)
        if (space->unknowns[k] < n)
            in->starts[space->unknowns[k] + 2]++;
    for (int32_t i = 0; i < n; i++)
        in->starts[i + 2] += in->starts[i + 1];
    TRY(ALLOCATE(in->cells, in->starts[n + 1]));
    for (int32_t cell = 0; cell < space->mesh->cell_count; cell++)
        for (int i = 0; i < space->shapes.size; i++) {
            const int32_t unknown = conforming_cell_unknowns(space, cell)[i];
            if (unknown < n)
                in->cells[in->starts[unknown + 1]++] = cell;
        }
    return ALLOCATE(in->last_row, n);
}

/*
 * Give each coupled pair the next place of its column, and store the row there if `rows` is not NULL. The
 * pattern is symmetric, so that lists the columns of each row, in ascending order without a sort.
 */
static void place_pairs(const conforming_space *space, incidence *in, int64_t *next, int32_t *rows)
{
    memset(in->last_row, 0, sizeof *in->last_row * space->free_count);
    for (int32_t row = 0; row < space->free_count; row++)
        for (int64_t k = in->starts[row]; k < in->starts[row + 1]; k++) {
            const int32_t *unknowns = conforming_cell_unknowns(space, in->cells[k]);
            for (int j = 0; j < space->shapes.size; j++) {
                const int32_t column = unknowns[j];
                if (column >= space->free_count || in->last_row[column] > row)
                    continue;
                in->last_row[column] = row + 1;
                if (rows)
                    rows[next[column]] = row;
                next[column]++;
            }
        }
}

static int fill_pattern(const conforming_space *space, incidence *in, dgmesh_matrix *matrix)
{
    const int32_t n = matrix->row_count = matrix->column_count = matrix->block_row_count = space->free_count;
    TRY(find_cells(space, in));
    TRY(ALLOCATE(matrix->offsets, (int64_t)n + 2));
    place_pairs(space, in, matrix->offsets + 2, NULL);
    for (int32_t i = 0; i < n; i++)
        matrix->offsets[i + 2] += matrix->offsets[i + 1];
    TRY(ALLOCATE(matrix->columns, matrix->offsets[n + 1]));
    place_pairs(space, in, matrix->offsets + 1, matrix->columns);
    return ALLOCATE(matrix->values, matrix->offsets[n]);
}

int conforming_matrix(const conforming_space *space, dgmesh_matrix *matrix)
{
    incidence in = {0};
    const int status = fill_pattern(space, &in, matrix);
    free(in.starts);
    free(in.cells);
    free(in.last_row);
    return status;
}

void conforming_add_matrix(const conforming_space *space, int32_t cell, const double *lines,
                           dgmesh_matrix *matrix)
{
    const int32_t *unknowns = conforming_cell_unknowns(space, cell);
    int sorted[MAX_BASIS_SIZE], count = 0; /* the free shape functions, by their unknowns */
    for (int i = 0; i < space->shapes.size; i++) {
        if (unknowns[i] >= space->free_count)
            continue;
        int place = count++;
        for (; place > 0 && unknowns[sorted[place - 1]] > unknowns[i]; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = i;
    }
    for (int i = 0; i < count; i++) {
        int64_t k = matrix->offsets[unknowns[sorted[i]]];
        for (int j = 0; j < count; j++) {
            while (matrix->columns[k] != unknowns[sorted[j]])
                k++;
            matrix->values[k] += lines[sorted[j] * space->shapes.stride + sorted[i]];
        }
    }
}

int conforming_embed_linears(const conforming_space *space, dgmesh_matrix *linears)
{
    const int32_t rows = space->free_count, columns = space->free_vertex_count;
    if (columns == rows)
        return STATUS_OK;
    *linears = (dgmesh_matrix){.row_count = rows, .column_count = columns, .block_row_count = rows};
    TRY(ALLOCATE(linears->offsets, (int64_t)rows + 1));
    TRY(ALLOCATE(linears->columns, columns));
    TRY(ALLOCATE(linears->values, columns));
    for (int32_t i = 0; i < rows; i++)
        linears->offsets[i + 1] = i < columns ? i + 1 : columns;
    for (int32_t i = 0; i < columns; i++) {
        linears->columns[i] = i;
        linears->values[i] = 1;
    }
    return STATUS_OK;
}

#include "dgmesh/assemble/matrix.h"

#include "common/memory.h"
#include "common/parallel.h"
#include "dgmesh/element/dense.h"

#include <string.h>

static int insert_sorted(int32_t *list, int count, int32_t value)
{
    int place = count;
    while (place > 0 && list[place - 1] > value)
        place--;
    if (place > 0 && list[place - 1] == value)
        return count;
    for (int i = count; i > place; i--)
        list[i] = list[i - 1];
    list[place] = value;
    return count + 1;
}

/* The cell, its neighbours and its conductors, in ascending order. */
static void list_cell_rows(dgmesh_matrix *matrix, const dg_space *space)
{
    const dgmesh_mesh *mesh = space->mesh;
    const mesh_layout *layout = space->layout;
    int64_t next = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        int32_t *list = matrix->columns + matrix->offsets[cell];
        int count = insert_sorted(list, 0, cell);
        for (int face = 0; face <= mesh->dimension; face++)
            if (space_neighbor(space, cell, face) != NO_NEIGHBOR)
                count = insert_sorted(list, count, space_neighbor(space, cell, face));
        for (; layout && next < layout->floating_count &&
               layout->floating[next].slot < mesh_slot(mesh, cell + 1, 0);
             next++)
            count = insert_sorted(list, count, mesh->cell_count + layout->floating[next].conductor);
        matrix->offsets[cell + 1] = matrix->offsets[cell] + count;
    }
}

/* They mirror the columns of the conductors. Each offset serves first as a count and then as a cursor. */
static void list_conductor_rows(dgmesh_matrix *matrix, int32_t cells)
{
    int64_t *offsets = matrix->offsets;
    for (int64_t k = 0; k < offsets[cells]; k++)
        if (matrix->columns[k] >= cells)
            offsets[matrix->columns[k] + 1]++;
    int64_t start = offsets[cells];
    for (int32_t row = cells; row < matrix->block_row_count; row++) {
        const int64_t length = offsets[row + 1] + 1;
        offsets[row + 1] = start;
        start += length;
    }
    for (int32_t cell = 0; cell < cells; cell++)
        for (int64_t k = offsets[cell]; k < offsets[cell + 1]; k++)
            if (matrix->columns[k] >= cells)
                matrix->columns[offsets[matrix->columns[k] + 1]++] = cell;
    for (int32_t row = cells; row < matrix->block_row_count; row++)
        matrix->columns[offsets[row + 1]++] = row;
}

int matrix_for_space(dgmesh_matrix *matrix, const dg_space *space)
{
    const int32_t cells = space->mesh->cell_count;
    const int64_t rows = space->block_count,
                  outer = rows > cells ? space->layout->floating_count + rows - cells : 0;
    *matrix = (dgmesh_matrix){
        .row_count = space->size, .column_count = space->size, .block_row_count = (int32_t)rows};
    TRY(DUPLICATE(matrix->block_starts, space->starts, rows + 1));
    TRY(ALLOCATE(matrix->offsets, rows + 1));
    TRY(ALLOCATE(matrix->value_starts, rows + 1));
    TRY(ALLOCATE_ALIGNED(matrix->columns, (int64_t)cells * (space->mesh->dimension + 2) + outer));
    list_cell_rows(matrix, space);
    if (outer > 0)
        list_conductor_rows(matrix, cells);
    for (int32_t row = 0; row < rows; row++) {
        int64_t width = 0;
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            width += space_cell_size(space, matrix->columns[k]);
        matrix->value_starts[row + 1] = matrix->value_starts[row] + width * space_cell_size(space, row);
    }
    return ALLOCATE_ALIGNED(matrix->values, matrix->value_starts[rows]);
}

void matrix_release(dgmesh_matrix *matrix)
{
    free(matrix->block_starts);
    free(matrix->offsets);
    free(matrix->columns);
    free(matrix->value_starts);
    free(matrix->values);
    *matrix = (dgmesh_matrix){0};
}

static int block_size(const dgmesh_matrix *matrix, int32_t block)
{
    return matrix->block_starts[block + 1] - matrix->block_starts[block];
}

double *matrix_block(const dgmesh_matrix *matrix, int32_t block_row, int32_t block_column)
{
    int64_t width = 0;
    for (int64_t k = matrix->offsets[block_row]; matrix->columns[k] != block_column; k++)
        width += matrix->block_starts ? block_size(matrix, matrix->columns[k]) : 1;
    if (!matrix->block_starts)
        return matrix->values + matrix->offsets[block_row] + width;
    return matrix->values + matrix->value_starts[block_row] + width * block_size(matrix, block_row);
}

void matrix_get_block(const dgmesh_matrix *matrix, int32_t block_row, int32_t block_column, double *lines)
{
    const int rows = block_size(matrix, block_row);
    const double *block = matrix_block(matrix, block_row, block_column);
    for (int j = 0; j < block_size(matrix, block_column); j++)
        dense_load_line(rows, block + j * rows, lines + j * dense_stride(rows));
}

void matrix_set_block(dgmesh_matrix *matrix, int32_t block_row, int32_t block_column, const double *lines)
{
    const int rows = block_size(matrix, block_row), columns = block_size(matrix, block_column),
              stride = dense_stride(rows);
    double *restrict block = matrix_block(matrix, block_row, block_column);
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < rows; i++)
            block[j * rows + i] = lines[j * stride + i];
}

void matrix_set_block_transposed(dgmesh_matrix *matrix, int32_t block_row, int32_t block_column,
                                 const double *lines)
{
    const int rows = block_size(matrix, block_row), columns = block_size(matrix, block_column),
              stride = dense_stride(columns);
    double *restrict block = matrix_block(matrix, block_row, block_column);
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < rows; i++)
            block[j * rows + i] = lines[i * stride + j];
}

int32_t dgmesh_matrix_row_count(const dgmesh_matrix *matrix)
{
    return matrix ? matrix->row_count : 0;
}

int32_t dgmesh_matrix_column_count(const dgmesh_matrix *matrix)
{
    return matrix ? matrix->column_count : 0;
}

int32_t dgmesh_matrix_block_row_count(const dgmesh_matrix *matrix)
{
    return matrix ? matrix->block_row_count : 0;
}

const int32_t *dgmesh_matrix_block_starts(const dgmesh_matrix *matrix)
{
    return matrix ? matrix->block_starts : NULL;
}

const int64_t *dgmesh_matrix_offsets(const dgmesh_matrix *matrix)
{
    return matrix ? matrix->offsets : NULL;
}

const int32_t *dgmesh_matrix_columns(const dgmesh_matrix *matrix)
{
    return matrix ? matrix->columns : NULL;
}

const double *dgmesh_matrix_values(const dgmesh_matrix *matrix)
{
    return matrix ? matrix->values : NULL;
}

void matrix_multiply(const dgmesh_matrix *matrix, const double *x, double *product)
{
    const int32_t *starts = matrix->block_starts;
    const double *restrict column = matrix->values;
    for (int32_t row = 0; row < matrix->block_row_count; row++) {
        const int size = starts[row + 1] - starts[row];
        double *restrict own = memset(product + starts[row], 0, sizeof *own * size);
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            for (int32_t j = starts[matrix->columns[k]]; j < starts[matrix->columns[k] + 1];
                 j++, column += size) {
                OMP(simd)
                for (int i = 0; i < size; i++)
                    own[i] += column[i] * x[j];
            }
    }
}

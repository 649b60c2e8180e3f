#include "dgmesh/assemble/matrix.h"

#include "common/memory.h"
#include "dgmesh/element/dense.h"

/* The cell and its neighbours in ascending order; returns their number. */
static int list_coupled_cells(const dgmesh_mesh *mesh, int32_t cell, int32_t *list)
{
    int count = 1;
    list[0] = cell;
    for (int face = 0; face <= mesh->dimension; face++) {
        const int32_t neighbor = mesh->neighbors[(int64_t)cell * (mesh->dimension + 1) + face];
        if (neighbor == NO_NEIGHBOR)
            continue;
        int place = count++;
        for (; place > 0 && list[place - 1] > neighbor; place--)
            list[place] = list[place - 1];
        list[place] = neighbor;
    }
    return count;
}

int matrix_for_space(dgmesh_matrix *matrix, const dg_space *space)
{
    const int64_t cells = space->mesh->cell_count;
    *matrix = (dgmesh_matrix){
        .row_count = space->size, .column_count = space->size, .block_row_count = (int32_t)cells};
    TRY(DUPLICATE(matrix->block_starts, space->starts, cells + 1));
    TRY(ALLOCATE(matrix->offsets, cells + 1));
    TRY(ALLOCATE(matrix->value_starts, cells + 1));
    TRY(ALLOCATE_ALIGNED(matrix->columns, cells * (space->mesh->dimension + 2)));
    for (int32_t cell = 0; cell < cells; cell++) {
        int32_t *columns = matrix->columns + matrix->offsets[cell];
        const int count = list_coupled_cells(space->mesh, cell, columns);
        int64_t width = 0;
        for (int i = 0; i < count; i++)
            width += space_cell_size(space, columns[i]);
        matrix->offsets[cell + 1] = matrix->offsets[cell] + count;
        matrix->value_starts[cell + 1] = matrix->value_starts[cell] + width * space_cell_size(space, cell);
    }
    return ALLOCATE_ALIGNED(matrix->values, matrix->value_starts[cells]);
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
        width += block_size(matrix, matrix->columns[k]);
    return matrix->values + matrix->value_starts[block_row] + width * block_size(matrix, block_row);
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

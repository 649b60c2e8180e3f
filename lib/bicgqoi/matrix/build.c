/* Matrices from the caller's arrays: checked, then borrowed as they are or copied into the stored form. */
#include "bicgqoi/matrix/matrix.h"

#include "bicgqoi/matrix/given.h"
#include "common/memory.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    FORMS = BICGQOI_BY_COLUMNS | BICGQOI_ONE_TRIANGLE
};

static int check_flags(unsigned flags, unsigned refused)
{
    REQUIRE(!(flags & ~(unsigned)(BICGQOI_BORROW | BICGQOI_ONE_BASED | BICGQOI_NO_BLOCKS | FORMS)),
            "the flags %#x are not known", flags);
    REQUIRE(!(flags & refused), "the flag %s does not apply to these arrays",
            flags & refused & BICGQOI_BY_COLUMNS ? "BICGQOI_BY_COLUMNS" : "BICGQOI_ONE_TRIANGLE");
    return STATUS_OK;
}

static int check_size(int32_t rows, int32_t columns)
{
    REQUIRE(rows > 0 && columns > 0, "the matrix is %d x %d; it needs at least one row and one column", rows,
            columns);
    return STATUS_OK;
}

/* Sort and drop duplicates; returns the number left. Rows that are sorted already cost one pass. */
static int64_t sort_distinct(int32_t *list, int64_t count)
{
    int64_t kept = 1;
    while (kept < count && list[kept] > list[kept - 1])
        kept++;
    if (kept >= count)
        return count;
    qsort(list, count, sizeof *list, compare_indices);
    kept = 1;
    for (int64_t k = 1; k < count; k++)
        if (list[k] != list[kept - 1])
            list[kept++] = list[k];
    return kept;
}

static int copy_pattern(block_storage *storage, const given_rows *given)
{
    TRY(storage_allocate_pattern(storage, given_offset(given, given->shape.rows)));
    for (int32_t i = 0; i < given->shape.rows; i++) {
        int32_t *list = storage->columns + storage->offsets[i];
        const int64_t begin = given_offset(given, i), count = given_offset(given, i + 1) - begin;
        for (int64_t k = 0; k < count; k++)
            list[k] = given->columns[begin + k] - given->base;
        storage->offsets[i + 1] = storage->offsets[i] + sort_distinct(list, count);
    }
    return STATUS_OK;
}

/* Sum the given entries, which are either blocks of `pattern` or scalars, into `values` in its layout. */
static int sum_values(const block_rows *pattern, const given_rows *given, double *values)
{
    memset(values, 0, block_value_count(pattern) * sizeof *values);
    const block_rows *shape = &given->shape;
    const double *source = given->values;
    if (!source) /* There are no entries then. */
        return STATUS_OK;
    for (int32_t row = 0; row < shape->rows; row++) {
        const int32_t i = blocks_locate(pattern, block_start(shape, row)),
                      r = block_start(shape, row) - block_start(pattern, i);
        for (int64_t k = given_offset(given, row); k < given_offset(given, row + 1); k++) {
            const int32_t column = given->columns[k] - given->base,
                          j = blocks_locate(pattern, block_start(shape, column));
            const double *block = blocks_find(pattern, i, j);
            REQUIRE(block, "row %d: column %d is not in the pattern of the matrix", row + given->base,
                    given->columns[k]);
            double *target =
                values + (block - pattern->values) + r +
                (int64_t)block_extent(pattern, i) * (block_start(shape, column) - block_start(pattern, j));
            const int64_t count = (int64_t)block_extent(shape, row) * block_extent(shape, column);
            for (int64_t e = 0; e < count; e++)
                target[e] += *source++;
            REQUIRE(all_finite(target, count), "%s %d: the duplicates in column %d overflow", row_word(given),
                    row + given->base, given->columns[k]);
        }
    }
    return STATUS_OK;
}

/* Fill a storage whose partition is set. */
static int store(block_storage *storage, const given_rows *given, unsigned flags)
{
    bool canonical = false;
    TRY(given_check(given, &canonical));
    const bool borrow = (flags & BICGQOI_BORROW) && canonical && given_offset(given, given->shape.rows) > 0;
    if (borrow && given->base == 0) {
        if (!given->offsets)
            TRY(ALLOCATE(storage->offsets, given->shape.rows + INT64_C(1)));
        for (int32_t i = 0; !given->offsets && i < given->shape.rows; i++)
            storage->offsets[i + 1] = given_offset(given, i + 1);
        storage->view.offsets = given->offsets ? given->offsets : storage->offsets;
        storage->view.columns = given->columns;
    } else {
        TRY(copy_pattern(storage, given));
    }
    if (borrow) {
        storage->view.values = given->values;
        return storage_index_values(storage);
    }
    TRY(storage_allocate_values(storage));
    if (!canonical)
        return sum_values(&storage->view, given, storage->values);
    if (given->values)
        memcpy(storage->values, given->values, block_value_count(&storage->view) * sizeof *storage->values);
    return STATUS_OK;
}

static int from_scalar_rows(bicgqoi_matrix **matrix, given_rows *given, unsigned flags)
{
    REQUIRE(matrix, "the place for the new matrix is NULL");
    TRY(check_flags(flags, 0));
    TRY(check_size(given->shape.rows, given->column_count));
    block_storage converted = {0};
    int status = given_to_rows(given, &converted);
    block_storage storage = {.view = given->shape};
    if (status == STATUS_OK)
        status = store(&storage, given, converted.offsets ? BICGQOI_COPY : flags);
    storage_release(&converted);
    if (status == STATUS_OK)
        status = matrix_adopt(matrix, given->shape.rows, given->column_count, &storage,
                              !(flags & BICGQOI_NO_BLOCKS));
    storage_release(&storage);
    return status;
}

bicgqoi_status bicgqoi_matrix_from_rectangular_csr(bicgqoi_matrix **matrix, int32_t row_count,
                                                   int32_t column_count, const int64_t *offsets,
                                                   const int32_t *columns, const double *values,
                                                   unsigned flags)
{
    given_rows given = given_scalars(row_count, column_count, columns, values, flags);
    given.offsets = offsets;
    return from_scalar_rows(matrix, &given, flags);
}

bicgqoi_status bicgqoi_matrix_from_csr(bicgqoi_matrix **matrix, int32_t n, const int64_t *offsets,
                                       const int32_t *columns, const double *values, unsigned flags)
{
    return bicgqoi_matrix_from_rectangular_csr(matrix, n, n, offsets, columns, values, flags);
}

bicgqoi_status bicgqoi_matrix_from_csr32(bicgqoi_matrix **matrix, int32_t n, const int32_t *offsets,
                                         const int32_t *columns, const double *values, unsigned flags)
{
    given_rows given = given_scalars(n, n, columns, values, flags);
    given.short_offsets = offsets;
    return from_scalar_rows(matrix, &given, flags);
}

bicgqoi_status bicgqoi_matrix_from_csr64(bicgqoi_matrix **matrix, int64_t n, const int64_t *offsets,
                                         const int64_t *columns, const double *values, unsigned flags)
{
    if (n > INT32_MAX)
        return FAIL(STATUS_LIMIT, "the matrix has %" PRId64 " rows; the most is %d", n, INT32_MAX);
    const int32_t rows = n < INT32_MIN ? INT32_MIN : (int32_t)n;
    given_rows given = given_scalars(rows, rows, NULL, values, flags);
    given.offsets = offsets;
    given.long_columns = columns;
    return from_scalar_rows(matrix, &given, flags);
}

static int partition_at(block_storage *storage, int32_t rows, const int32_t *starts, int32_t base)
{
    REQUIRE(starts[0] == base, "the first block starts at %d; it must start at %d", starts[0], base);
    for (int32_t i = 0; i < rows; i++)
        REQUIRE(starts[i + 1] > starts[i], "block row %d: it starts at %d and the next at %d", i + base,
                starts[i], starts[i + 1]);
    int32_t *shifted = NULL;
    TRY(ALLOCATE(shifted, rows + INT64_C(1)));
    for (int32_t i = 0; i < rows; i++)
        shifted[i + 1] = starts[i + 1] - base;
    const int status = storage_set_partition(storage, rows, shifted);
    free(shifted);
    return status;
}

bicgqoi_status bicgqoi_matrix_from_block_csr(bicgqoi_matrix **matrix, int32_t row_count,
                                             const int32_t *starts, const int64_t *offsets,
                                             const int32_t *columns, const double *values, unsigned flags)
{
    REQUIRE_POINTER(matrix);
    REQUIRE_POINTER(starts);
    TRY(check_flags(flags, FORMS));
    TRY(check_size(row_count, row_count));
    given_rows given = given_scalars(row_count, row_count, columns, values, flags);
    given.offsets = offsets;
    block_storage storage = {0};
    int status = partition_at(&storage, row_count, starts, given.base);
    given.shape = storage.view;
    if (status == STATUS_OK)
        status = store(&storage, &given, flags);
    if (status == STATUS_OK)
        status = matrix_adopt(matrix, starts[row_count] - given.base, starts[row_count] - given.base,
                              &storage, false);
    storage_release(&storage);
    return status;
}

/* Sort triplets by row into `sorted`, whose columns count from 0. */
static int bucket(block_storage *sorted, const given_rows *given, int64_t count, const int32_t *rows)
{
    const int32_t base = given->base, n = given->shape.rows;
    TRY(storage_allocate_pattern(sorted, count));
    TRY(ALLOCATE_ALIGNED(sorted->values, count));
    sorted->view.values = sorted->values;
    for (int64_t k = 0; k < count; k++) {
        const int32_t i = rows[k], j = given->columns[k];
        REQUIRE(i >= base && i - base < n, "entry %" PRId64 ": row %d is outside %d..%d", k + base, i, base,
                n - 1 + base);
        REQUIRE(j >= base && j - base < given->column_count, "entry %" PRId64 ": column %d is outside %d..%d",
                k + base, j, base, given->column_count - 1 + base);
        REQUIRE(isfinite(given->values[k]), "row %d: a value in column %d is not finite", i, j);
        sorted->offsets[i - base]++;
    }
    for (int32_t i = 0; i < n; i++)
        sorted->offsets[i + 1] += sorted->offsets[i];
    for (int64_t k = count - 1; k >= 0; k--) {
        const int64_t at = --sorted->offsets[rows[k] - base];
        sorted->columns[at] = given->columns[k] - base;
        sorted->values[at] = given->values[k];
    }
    return STATUS_OK;
}

/* `storage` holds one triangle. */
static int mirror_triangle(block_storage *storage, const given_rows *triplets)
{
    given_rows given = given_scalars(storage->view.rows, triplets->column_count, storage->columns,
                                     storage->values, BICGQOI_ONE_TRIANGLE);
    given.offsets = storage->offsets;
    block_storage whole = {0};
    const int status = given_to_rows(&given, &whole);
    storage_release(storage);
    *storage = whole;
    return status == STATUS_ARGUMENT ? FAIL_AT(status, "counting from 0") : status;
}

static int make_canonical(block_storage *storage, int32_t column_count)
{
    given_rows given = given_scalars(storage->view.rows, column_count, storage->columns, storage->values, 0);
    given.offsets = storage->offsets;
    block_storage canonical = {.view = given.shape};
    const int status = store(&canonical, &given, BICGQOI_BORROW);
    if (status != STATUS_OK || !canonical.values) {
        storage_release(&canonical);
        return status;
    }
    storage_release(storage);
    *storage = canonical;
    return STATUS_OK;
}

bicgqoi_status bicgqoi_matrix_from_triplets(bicgqoi_matrix **matrix, int32_t row_count, int32_t column_count,
                                            int64_t count, const int32_t *rows, const int32_t *columns,
                                            const double *values, unsigned flags)
{
    REQUIRE_POINTER(matrix);
    TRY(check_flags(flags, BICGQOI_BY_COLUMNS));
    TRY(check_size(row_count, column_count));
    REQUIRE(count >= 0, "the number of entries is %" PRId64 "; it must not be negative", count);
    REQUIRE(count == 0 || (rows && columns && values), "the rows, the columns or the values are NULL");
    const given_rows given = given_scalars(row_count, column_count, columns, values, flags);
    block_storage storage = {.view = given.shape};
    int status = bucket(&storage, &given, count, rows);
    if (status == STATUS_OK && given.triangle)
        status = mirror_triangle(&storage, &given);
    if (status == STATUS_OK)
        status = make_canonical(&storage, column_count);
    if (status == STATUS_OK)
        status = matrix_adopt(matrix, row_count, column_count, &storage, !(flags & BICGQOI_NO_BLOCKS));
    storage_release(&storage);
    return status;
}

/* `owned` is `values` or NULL. */
static void replace_values(bicgqoi_matrix *matrix, const double *values, double *owned)
{
    free(matrix->storage.values);
    matrix->storage.values = owned;
    matrix->storage.view.values = values;
    matrix->version++;
    matrix->symmetry = SYMMETRY_UNKNOWN;
}

static bool has_stored_pattern(const block_rows *blocks, const given_rows *given)
{
    for (int32_t i = 0; i < given->shape.rows; i++) {
        if (blocks->size != 1 || given_offset(given, i + 1) != blocks->offsets[i + 1])
            return false;
        for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++)
            if (given->columns[k] - given->base != blocks->columns[k])
                return false;
    }
    return true;
}

static int update_from_whole_rows(bicgqoi_matrix *matrix, const given_rows *given, unsigned flags)
{
    const block_rows *blocks = &matrix->storage.view;
    bool canonical = false;
    TRY(given_check(given, &canonical));
    if (given->values && has_stored_pattern(blocks, given))
        return bicgqoi_matrix_update_blocks(matrix, given->values, flags);
    double *values = NULL;
    TRY(ALLOCATE_ALIGNED(values, block_value_count(blocks)));
    const int status = sum_values(blocks, given, values);
    if (status == STATUS_OK)
        replace_values(matrix, values, values);
    else
        free(values);
    return status;
}

static int update_from_scalar_rows(bicgqoi_matrix *matrix, given_rows *given, unsigned flags)
{
    TRY(check_flags(flags, 0));
    block_storage converted = {0};
    int status = given_to_rows(given, &converted);
    if (status == STATUS_OK)
        status =
            update_from_whole_rows(matrix, given, converted.offsets ? BICGQOI_COPY : flags & BICGQOI_BORROW);
    storage_release(&converted);
    return status;
}

bicgqoi_status bicgqoi_matrix_update_csr(bicgqoi_matrix *matrix, const int64_t *offsets,
                                         const int32_t *columns, const double *values, unsigned flags)
{
    REQUIRE_POINTER(matrix);
    given_rows given = given_scalars(matrix->rows, matrix->columns, columns, values, flags);
    given.offsets = offsets;
    return update_from_scalar_rows(matrix, &given, flags);
}

bicgqoi_status bicgqoi_matrix_update_csr32(bicgqoi_matrix *matrix, const int32_t *offsets,
                                           const int32_t *columns, const double *values, unsigned flags)
{
    REQUIRE_POINTER(matrix);
    given_rows given = given_scalars(matrix->rows, matrix->columns, columns, values, flags);
    given.short_offsets = offsets;
    return update_from_scalar_rows(matrix, &given, flags);
}

bicgqoi_status bicgqoi_matrix_update_csr64(bicgqoi_matrix *matrix, const int64_t *offsets,
                                           const int64_t *columns, const double *values, unsigned flags)
{
    REQUIRE_POINTER(matrix);
    given_rows given = given_scalars(matrix->rows, matrix->columns, NULL, values, flags);
    given.offsets = offsets;
    given.long_columns = columns;
    return update_from_scalar_rows(matrix, &given, flags);
}

bicgqoi_status bicgqoi_matrix_update_blocks(bicgqoi_matrix *matrix, const double *values, unsigned flags)
{
    REQUIRE_POINTER(matrix);
    REQUIRE_POINTER(values);
    TRY(check_flags(flags, FORMS));
    const block_rows *blocks = &matrix->storage.view;
    const given_rows given = {.shape = *blocks,
                              .column_count = blocks->size == 1 ? matrix->columns : blocks->rows,
                              .offsets = blocks->offsets,
                              .columns = blocks->columns,
                              .values = values};
    bool canonical = false;
    TRY(given_check(&given, &canonical));
    double *copy = NULL;
    if (!(flags & BICGQOI_BORROW))
        TRY(DUPLICATE(copy, values, block_value_count(blocks)));
    replace_values(matrix, copy ? copy : values, copy);
    return BICGQOI_OK;
}

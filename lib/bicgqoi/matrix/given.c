#include "bicgqoi/matrix/given.h"

#include "common/memory.h"

#include <bicgqoi/matrix.h>

#include <inttypes.h>

given_rows given_scalars(int32_t row_count, int32_t column_count, const int32_t *columns,
                         const double *values, unsigned flags)
{
    const bool by_columns = flags & BICGQOI_BY_COLUMNS;
    return (given_rows){.shape = {.rows = by_columns ? column_count : row_count, .size = 1},
                        .column_count = by_columns ? row_count : column_count,
                        .base = (flags & BICGQOI_ONE_BASED) != 0,
                        .columns = columns,
                        .values = values,
                        .by_columns = by_columns,
                        .triangle = flags & BICGQOI_ONE_TRIANGLE};
}

static int64_t raw_offset(const given_rows *given, int32_t i)
{
    return given->offsets ? given->offsets[i] : given->short_offsets[i];
}

static int64_t raw_column(const given_rows *given, int64_t k)
{
    return given->columns ? given->columns[k] : given->long_columns[k];
}

static const char *column_word(const given_rows *given)
{
    return given->by_columns ? "row" : "column";
}

static int check_offsets(const given_rows *given)
{
    REQUIRE(given->offsets || given->short_offsets, "the offsets are NULL");
    REQUIRE(raw_offset(given, 0) == given->base, "the first offset is %" PRId64 "; it must be %d",
            raw_offset(given, 0), given->base);
    for (int32_t i = 0; i < given->shape.rows; i++)
        REQUIRE(raw_offset(given, i + 1) >= raw_offset(given, i), "%s %d: the offsets decrease, to %" PRId64,
                row_word(given), i + given->base, raw_offset(given, i + 1));
    if (given_offset(given, given->shape.rows) == 0)
        return STATUS_OK;
    REQUIRE(given->columns || given->long_columns, "the %ss are NULL", column_word(given));
    REQUIRE(given->values, "the values are NULL");
    return STATUS_OK;
}

int given_check(const given_rows *given, bool *canonical)
{
    TRY(check_offsets(given));
    const int32_t base = given->base;
    const double *block = given->values;
    bool sorted = true;
    for (int32_t i = 0; i < given->shape.rows; i++) {
        const int64_t end = given_offset(given, i + 1), m = block_extent(&given->shape, i);
        for (int64_t k = given_offset(given, i), last = -1; k < end; k++) {
            const int64_t j = raw_column(given, k);
            REQUIRE(j >= base && j - base < given->column_count, "%s %d: %s %" PRId64 " is outside %d..%d",
                    row_word(given), i + base, column_word(given), j, base, given->column_count - 1 + base);
            const int64_t count = m * block_extent(&given->shape, (int32_t)(j - base));
            REQUIRE(all_finite(block, count), "%s %d: a value in %s %" PRId64 " is not finite",
                    row_word(given), i + base, column_word(given), j);
            block += count;
            sorted &= j > last;
            last = j;
        }
    }
    *canonical = sorted;
    return STATUS_OK;
}

/* Mirroring a whole matrix would double it. */
static int check_triangle(const given_rows *given)
{
    REQUIRE(given->shape.rows == given->column_count,
            "a matrix that is given by one triangle must be square");
    bool seen[2] = {false, false};
    for (int32_t i = 0; i < given->shape.rows; i++) {
        for (int64_t k = given_offset(given, i); k < given_offset(given, i + 1); k++) {
            const int64_t j = raw_column(given, k) - given->base;
            seen[j > i] |= j != i && given->values[k] != 0;
            REQUIRE(!seen[0] || !seen[1],
                    "%s %d: %s %" PRId64 " is in the other triangle, but only one may be given",
                    row_word(given), i + given->base, column_word(given), j + given->base);
        }
    }
    return STATUS_OK;
}

static inline void take_entry(block_storage *rows, bool place, int32_t i, int32_t j, double value)
{
    if (!place) {
        rows->offsets[i]++;
        return;
    }
    const int64_t at = --rows->offsets[i];
    rows->columns[at] = j;
    rows->values[at] = value;
}

/* Counts the entries of each row into its offset, or places them and moves the offset back. */
static void take_entries(block_storage *rows, bool place, const given_rows *given)
{
    for (int32_t i = given->shape.rows - 1; i >= 0; i--) {
        for (int64_t k = given_offset(given, i + 1) - 1; k >= given_offset(given, i); k--) {
            const int32_t j = (int32_t)(raw_column(given, k) - given->base);
            if (given->by_columns || (given->triangle && j != i))
                take_entry(rows, place, j, i + given->base, given->values[k]);
            if (!given->by_columns || (given->triangle && j != i))
                take_entry(rows, place, i, j + given->base, given->values[k]);
        }
    }
}

int given_to_rows(given_rows *given, block_storage *room)
{
    if (!given->by_columns && !given->triangle && !given->long_columns)
        return STATUS_OK;
    bool canonical = false;
    TRY(given_check(given, &canonical));
    if (given->triangle)
        TRY(check_triangle(given));
    const int32_t rows = given->by_columns ? given->column_count : given->shape.rows,
                  columns = given->by_columns ? given->shape.rows : given->column_count, base = given->base;
    TRY(storage_allocate_scalars(room, rows,
                                 (given->triangle ? 2 : 1) * given_offset(given, given->shape.rows)));
    take_entries(room, false, given);
    for (int32_t i = 0; i < rows; i++)
        room->offsets[i + 1] += room->offsets[i];
    take_entries(room, true, given);
    for (int64_t i = 0; i <= rows; i++)
        room->offsets[i] += base;
    *given = given_scalars(rows, columns, room->columns, room->values, base ? BICGQOI_ONE_BASED : 0);
    given->offsets = room->offsets;
    return STATUS_OK;
}

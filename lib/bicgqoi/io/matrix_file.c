#include "bicgqoi/io/market.h"
#include "common/memory.h"
#include "common/output.h"

#include <bicgqoi/io.h>

#include <inttypes.h>

static int build(bicgqoi_matrix **matrix, const entry_list *entries, unsigned flags)
{
    const int32_t longer =
        entries->row_count > entries->column_count ? entries->row_count : entries->column_count;
    if (!entry_list_justifies(entries, longer, 16))
        return FAIL(STATUS_LIMIT,
                    "the header claims a %d x %d matrix, but the file has only %" PRId64 " entries",
                    entries->row_count, entries->column_count, entries->count);
    return bicgqoi_matrix_from_triplets(matrix, entries->row_count, entries->column_count, entries->count,
                                        entries->rows, entries->columns, entries->values, flags);
}

bicgqoi_status bicgqoi_matrix_read(bicgqoi_matrix **matrix, const char *path, unsigned flags)
{
    REQUIRE_POINTER(matrix);
    REQUIRE_POINTER(path);
    REQUIRE((flags & ~(unsigned)BICGQOI_NO_BLOCKS) == 0, "%s: the only flag is BICGQOI_NO_BLOCKS", __func__);
    input in;
    TRY(input_open(&in, path));
    entry_list entries;
    int status = market_read(&in, &entries);
    input_close(&in);
    if (status == STATUS_OK) {
        status = build(matrix, &entries, flags);
        if (status != STATUS_OK)
            message_locate("%s", path);
    }
    entry_list_release(&entries);
    return status;
}

static int write_rows(output *out, const bicgqoi_matrix *matrix, int32_t *columns, double *values)
{
    output_format(out, "%%%%MatrixMarket matrix coordinate real general\n%d %d %" PRId64 "\n",
                  bicgqoi_matrix_row_count(matrix), bicgqoi_matrix_column_count(matrix),
                  bicgqoi_matrix_entry_count(matrix));
    for (int32_t row = 0; row < bicgqoi_matrix_row_count(matrix); row++) {
        int32_t count;
        TRY(bicgqoi_matrix_get_row(matrix, row, &count, columns, values));
        for (int32_t k = 0; k < count; k++)
            output_format(out, "%d %d %.17g\n", row + 1, columns[k] + 1, values[k]);
    }
    return STATUS_OK;
}

bicgqoi_status bicgqoi_matrix_write(const bicgqoi_matrix *matrix, const char *path)
{
    REQUIRE_POINTER(matrix);
    REQUIRE_POINTER(path);
    output *out;
    TRY(output_open(&out, path));
    int32_t *columns = NULL;
    double *values = NULL;
    int status = ALLOCATE(columns, bicgqoi_matrix_column_count(matrix));
    if (status == STATUS_OK)
        status = ALLOCATE(values, bicgqoi_matrix_column_count(matrix));
    if (status == STATUS_OK)
        status = write_rows(out, matrix, columns, values);
    free(columns);
    free(values);
    return output_finish(out, status);
}

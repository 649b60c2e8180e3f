#include "bicgqoi/io/plain.h"
#include "common/memory.h"
#include "common/output.h"

#include <bicgqoi/io.h>

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* `values` is NULL or is to be freed, whether or not reading fails. */
typedef struct {
    int32_t n, count;
    bool only_one;
    double *values;
} vector_list;

static int scatter(const char *name, const entry_list *entries, vector_list *vectors)
{
    const int64_t n = vectors->n;
    const bool is_row = entries->row_count == 1 && entries->column_count == n;
    vectors->count = is_row ? 1 : entries->column_count;
    if (!is_row && (entries->row_count != n || (vectors->only_one && vectors->count > 1)))
        return FAIL(STATUS_FORMAT,
                    vectors->only_one ? "%s: its size is %d x %d, but a vector of %d entries is needed"
                                      : "%s: its size is %d x %d, but columns of %d entries are needed",
                    name, entries->row_count, entries->column_count, vectors->n);
    if (!entry_list_justifies(entries, n * (vectors->count - 1), n))
        return FAIL(STATUS_LIMIT,
                    "%s: the header claims %d columns, but the file has only %" PRId64 " entries", name,
                    vectors->count, entries->count);
    TRY(ALLOCATE(vectors->values, n * vectors->count));
    for (int64_t k = 0; k < entries->count; k++) {
        double *entry = vectors->values + entries->rows[k] + (is_row ? 1 : n) * entries->columns[k];
        *entry += entries->values[k];
        if (!isfinite(*entry))
            return FAIL(STATUS_FORMAT, "%s: the duplicates of entry (%d, %d) add up to infinity", name,
                        entries->rows[k] + 1, entries->columns[k] + 1);
    }
    return STATUS_OK;
}

static int read_entries(input *in, const vector_list *vectors, entry_list *entries)
{
    if (market_has_banner(in))
        return market_read(in, entries);
    TRY(plain_read(in, vectors->only_one, entries));
    if (entries->row_count != vectors->n && (entries->row_count != 1 || entries->column_count != vectors->n))
        return INPUT_FAIL(in, STATUS_FORMAT, "the file has %d %s, but %d are needed", entries->row_count,
                          entries->column_count == 1 ? "numbers" : "rows", vectors->n);
    return STATUS_OK;
}

static int read_vectors(const char *path, vector_list *vectors)
{
    input in;
    TRY(input_open(&in, path));
    entry_list entries;
    int status = read_entries(&in, vectors, &entries);
    input_close(&in);
    if (status == STATUS_OK)
        status = scatter(path, &entries, vectors);
    entry_list_release(&entries);
    return status;
}

bicgqoi_status bicgqoi_vector_read(double *values, int32_t n, const char *path)
{
    REQUIRE_POINTER(values);
    REQUIRE_POINTER(path);
    REQUIRE(n > 0, "%s: the length %d is not positive", __func__, n);
    vector_list vectors = {.n = n, .only_one = true};
    const int status = read_vectors(path, &vectors);
    if (status == STATUS_OK)
        memcpy(values, vectors.values, n * sizeof *values);
    free(vectors.values);
    return status;
}

bicgqoi_status bicgqoi_vectors_read(double **values, int32_t *count, int32_t n, const char *path)
{
    REQUIRE_POINTER(values);
    REQUIRE_POINTER(count);
    REQUIRE_POINTER(path);
    REQUIRE(n > 0, "%s: the length %d is not positive", __func__, n);
    vector_list vectors = {.n = n};
    const int status = read_vectors(path, &vectors);
    if (status != STATUS_OK) {
        free(vectors.values);
        return status;
    }
    *values = vectors.values;
    *count = vectors.count;
    return BICGQOI_OK;
}

void bicgqoi_vectors_free(double *values)
{
    free(values);
}

bicgqoi_status bicgqoi_vectors_write(const double *values, int32_t count, int32_t n, const char *path)
{
    REQUIRE_POINTER(values);
    REQUIRE_POINTER(path);
    REQUIRE(n > 0, "%s: the length %d is not positive", path, n);
    REQUIRE(count > 0, "%s: the number of vectors, %d, is not positive", path, count);
    for (int64_t k = 0; k < (int64_t)count * n; k++)
        REQUIRE(isfinite(values[k]), "%s: entry %" PRId64 " is not finite", path, k);
    output *out;
    TRY(output_open(&out, path));
    output_format(out, "%%%%MatrixMarket matrix array real general\n%d %d\n", n, count);
    for (int64_t k = 0; k < (int64_t)count * n; k++)
        output_format(out, "%.17g\n", values[k]);
    return output_finish(out, STATUS_OK);
}

bicgqoi_status bicgqoi_vector_write(const double *values, int32_t n, const char *path)
{
    return bicgqoi_vectors_write(values, 1, n, path);
}

#include "bicgqoi/io/market.h"
#include "common/memory.h"
#include "common/output.h"

#include <bicgqoi/io.h>

#include <inttypes.h>
#include <math.h>
#include <string.h>

static int read_plain(input *in, int32_t n, double *values)
{
    int64_t count = 0;
    for (market_skip_comments(in); !input_at_end(in); market_skip_comments(in)) {
        double value;
        TRY(input_real(in, "a finite number", &value));
        if (!input_at_line_end(in))
            return INPUT_EXPECTED(in, "one number a line, as the file has no Matrix Market banner");
        if (count < n)
            values[count] = value;
        count++;
    }
    if (count != n)
        return INPUT_FAIL(in, STATUS_FORMAT, "the file has %" PRId64 " numbers, but %d are needed", count, n);
    return STATUS_OK;
}

static int scatter(const char *name, const entry_list *entries, int32_t n, double *values)
{
    if ((int64_t)entries->row_count * entries->column_count != n ||
        (entries->row_count != 1 && entries->column_count != 1))
        return FAIL(STATUS_FORMAT, "%s: its size is %d x %d, but a vector of %d entries is needed", name,
                    entries->row_count, entries->column_count, n);
    for (int64_t k = 0; k < entries->count; k++) {
        const int32_t i = entries->rows[k] + entries->columns[k];
        values[i] += entries->values[k];
        if (!isfinite(values[i]))
            return FAIL(STATUS_FORMAT, "%s: the duplicates of entry %d add up to infinity", name, i + 1);
    }
    return STATUS_OK;
}

/* `values` starts as zeros. */
static int read_vector(input *in, int32_t n, double *values)
{
    if (!market_has_banner(in))
        return read_plain(in, n, values);
    entry_list entries;
    int status = market_read(in, &entries);
    if (status == STATUS_OK)
        status = scatter(in->name, &entries, n, values);
    entry_list_release(&entries);
    return status;
}

bicgqoi_status bicgqoi_vector_read(double *values, int32_t n, const char *path)
{
    REQUIRE_POINTER(values);
    REQUIRE_POINTER(path);
    REQUIRE(n > 0, "%s: the length %d is not positive", __func__, n);
    input in;
    TRY(input_open(&in, path));
    double *draft;
    int status = ALLOCATE(draft, n);
    if (status == STATUS_OK)
        status = read_vector(&in, n, draft);
    if (status == STATUS_OK)
        memcpy(values, draft, n * sizeof *values);
    free(draft);
    input_close(&in);
    return status;
}

bicgqoi_status bicgqoi_vector_write(const double *values, int32_t n, const char *path)
{
    REQUIRE_POINTER(values);
    REQUIRE_POINTER(path);
    REQUIRE(n > 0, "%s: the length %d is not positive", __func__, n);
    for (int32_t i = 0; i < n; i++)
        REQUIRE(isfinite(values[i]), "%s: entry %d is not finite", path, i);
    output *out;
    TRY(output_open(&out, path));
    output_format(out, "%%%%MatrixMarket matrix array real general\n%d 1\n", n);
    for (int32_t i = 0; i < n; i++)
        output_format(out, "%.17g\n", values[i]);
    return output_finish(out, STATUS_OK);
}

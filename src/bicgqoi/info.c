/* bicgqoi --info: sizes, and sums that show whether a matrix was read as its author meant it. */
#include "cli/report.h"
#include "common/memory.h"
#include "request.h"

#include <math.h>

/* The range of long double holds the square of any double, and its precision absorbs cancellation. */
typedef struct {
    long double plain, squares, row_weighted;
} sums;

static int add_rows(const bicgqoi_matrix *matrix, double *values, sums *total)
{
    for (int32_t row = 0; row < bicgqoi_matrix_row_count(matrix); row++) {
        int32_t count;
        TRY(from_library(bicgqoi_matrix_get_row(matrix, row, &count, NULL, values)));
        long double sum = 0;
        for (int32_t k = 0; k < count; k++) {
            const long double value = (long double)values[k];
            sum += value;
            total->squares += value * value;
        }
        total->plain += sum;
        total->row_weighted += (row + 1) * sum;
    }
    return STATUS_OK;
}

static int describe(const bicgqoi_matrix *matrix, bool as_json)
{
    double *values;
    TRY(ALLOCATE(values, bicgqoi_matrix_column_count(matrix)));
    sums total = {0};
    const int status = add_rows(matrix, values, &total);
    free(values);
    TRY(status);

    report out = report_begin(as_json);
    report_integer(&out, "rows", bicgqoi_matrix_row_count(matrix));
    report_integer(&out, "columns", bicgqoi_matrix_column_count(matrix));
    report_integer(&out, "nonzeros", bicgqoi_matrix_entry_count(matrix));
    report_real(&out, "sum", (double)total.plain, 15);
    report_real(&out, "frobenius", (double)sqrtl(total.squares), 15);
    report_real(&out, "row_weighted_sum", (double)total.row_weighted, 15);
    report_truth(&out, "symmetric", bicgqoi_matrix_is_symmetric(matrix, 0));
    report_end(&out);
    return STATUS_OK;
}

int run_info(const request *asked)
{
    bicgqoi_matrix *matrix;
    TRY(from_library(bicgqoi_matrix_read(&matrix, asked->matrix, BICGQOI_NO_BLOCKS)));
    const int status = describe(matrix, asked->json);
    bicgqoi_matrix_destroy(matrix);
    return status;
}

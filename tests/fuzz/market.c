/* Matrix Market files and plain vectors. A refusal must name the file. */
#include "fuzz/fuzz.h"

#include <bicgqoi.h>

#include <math.h>
#include <string.h>

static void check_refusal(bicgqoi_status status, const char *path)
{
    if (status != BICGQOI_OK && !strstr(bicgqoi_error_message(), path))
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file(data, size);
    bicgqoi_matrix *matrix = NULL;
    check_refusal(bicgqoi_matrix_read(&matrix, path, 0), path);
    bicgqoi_matrix_destroy(matrix);

    double vector[3] = {0};
    check_refusal(bicgqoi_vector_read(vector, 3, path), path);
    if (!isfinite(vector[0]) || !isfinite(vector[1]) || !isfinite(vector[2]))
        abort();
    return 0;
}

#include "bicgqoi/multilevel/coarsening.h"

#include "bicgqoi/matrix/matrix.h"
#include "common/memory.h"

bicgqoi_status bicgqoi_coarsening_create(bicgqoi_coarsening **coarsening)
{
    REQUIRE_POINTER(coarsening);
    return coarsening_copy(coarsening, &(bicgqoi_coarsening){0});
}

int coarsening_copy(bicgqoi_coarsening **copy, const bicgqoi_coarsening *source)
{
    bicgqoi_coarsening *made = NULL;
    TRY(DUPLICATE(made, source, 1));
    for (int k = 0; k < made->count; k++)
        matrix_retain(made->prolongations[k]);
    *copy = made;
    return STATUS_OK;
}

void bicgqoi_coarsening_destroy(bicgqoi_coarsening *coarsening)
{
    for (int k = 0; coarsening && k < coarsening->count; k++)
        bicgqoi_matrix_destroy(coarsening->prolongations[k]);
    free(coarsening);
}

static int check_fit(const bicgqoi_matrix *prolongation, int32_t n)
{
    REQUIRE(prolongation->rows == n, "the prolongation has %d rows, but the level above it has %d unknowns",
            prolongation->rows, n);
    return STATUS_OK;
}

int coarsening_check(const bicgqoi_coarsening *coarsening, int32_t n)
{
    return coarsening->count > 0 ? check_fit(coarsening->prolongations[0], n) : STATUS_OK;
}

bicgqoi_status bicgqoi_coarsening_add_prolongation(bicgqoi_coarsening *coarsening,
                                                   bicgqoi_matrix *prolongation)
{
    REQUIRE_POINTER(coarsening);
    REQUIRE_POINTER(prolongation);
    REQUIRE(prolongation->rows > prolongation->columns,
            "the prolongation is %d x %d, but it must have more rows than columns", prolongation->rows,
            prolongation->columns);
    if (coarsening->count > 0)
        TRY(check_fit(prolongation, coarsening->prolongations[coarsening->count - 1]->columns));
    if (coarsening->count == MAX_PROLONGATIONS)
        return FAIL(STATUS_LIMIT, "a coarsening holds at most %d prolongations", MAX_PROLONGATIONS);
    coarsening->prolongations[coarsening->count++] = matrix_retain(prolongation);
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_coarsening_set_threads(bicgqoi_coarsening *coarsening, int threads)
{
    REQUIRE_POINTER(coarsening);
    REQUIRE(threads >= 0, "the number of threads is %d; it must not be negative", threads);
    coarsening->threads = threads;
    return BICGQOI_OK;
}

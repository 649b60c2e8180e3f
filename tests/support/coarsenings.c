#include "support/coarsenings.h"

#include "support/test.h"

#include <math.h>

bicgqoi_coarsening *coarsening_from(const triplets *entries, int32_t columns)
{
    bicgqoi_matrix *prolongation;
    bicgqoi_coarsening *coarsening;
    CHECK_OK(bicgqoi_matrix_from_triplets(&prolongation, entries->n, columns, entries->count, entries->rows,
                                          entries->columns, entries->values, 0));
    CHECK_OK(bicgqoi_coarsening_create(&coarsening));
    CHECK_OK(bicgqoi_coarsening_add_prolongation(coarsening, prolongation));
    bicgqoi_matrix_destroy(prolongation);
    return coarsening;
}

bicgqoi_coarsening *coarsening_by_runs(int32_t n, int32_t run)
{
    triplets entries = triplets_create(n, n);
    for (int32_t i = 0; i < n; i++)
        triplets_add(&entries, i, i / run, 1 + 0.1 * sin(i));
    return coarsening_from(&entries, (n - 1) / run + 1);
}

/*
 * Positive pivots do not make ILU a smoother: with large positive entries off the diagonal, as anisotropy and
 * high degrees give, inv(M) A can have eigenvalues in the hundreds, and above 2 the cycle is indefinite.
 * Their eigenvectors are local, so a few steps of the power method find them.
 */
#include "bicgqoi/multilevel/convergent.h"

#include "bicgqoi/kernels/kernels.h"
#include "common/memory.h"

#include <math.h>

enum {
    POWER_STEPS = 8
};

static const double largest_allowed = 1.8, first_shift = 0.03, last_shift = 10;

/* Without these, ILU of a definite matrix is a regular splitting. */
static bool has_positive_couplings(const block_rows *rows)
{
    for (int32_t i = 0; i < rows->rows; i++)
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++)
            if (rows->values[k] > 0 && rows->columns[k] != i)
                return true;
    return false;
}

/* In the maximum norm a local eigenvector shows long before it would dominate a sum. */
static bool diverges(bicgqoi_precond *smoother, const bicgqoi_matrix *matrix, double *work)
{
    const int32_t n = matrix->rows;
    double *scale = work, *x = work + n, *product = x + n, largest = 1;
    matrix_diagonal(matrix, scale);
    for (int32_t i = 0; i < n; i++) {
        scale[i] = sqrt(fabs(scale[i]));
        x[i] =
            scale[i] > 0 ? (((uint32_t)i * (uint32_t)i * UINT32_C(2654435761)) >> 31 ? 1 : -1) / scale[i] : 0;
    }
    for (int step = 0; step < POWER_STEPS; step++) {
        bicgqoi_matrix_apply(matrix, x, product);
        bicgqoi_precond_apply(smoother, product, x);
        const double previous = largest;
        largest = 0;
        for (int32_t i = 0; i < n; i++)
            largest = fabs(x[i]) * scale[i] > largest ? fabs(x[i]) * scale[i] : largest;
        if (step >= 3 && !(largest <= largest_allowed * previous))
            return true;
    }
    return false;
}

int precond_convergent_ilu(bicgqoi_precond **smoother, bicgqoi_matrix *matrix, ilu_settings settings)
{
    TRY(precond_ilu(smoother, matrix, settings));
    const block_rows *rows = &matrix->storage.view;
    if (rows->size != 1 || precond_describe(*smoother).unfit_for_cg || !has_positive_couplings(rows))
        return STATUS_OK;
    double *work = NULL;
    int status = ALLOCATE_ALIGNED(work, 3 * (int64_t)matrix->rows);
    while (status == STATUS_OK && settings.shift < last_shift && diverges(*smoother, matrix, work)) {
        settings.shift = fmax(3 * precond_describe(*smoother).shift, first_shift);
        bicgqoi_precond_destroy(*smoother);
        *smoother = NULL;
        status = precond_ilu(smoother, matrix, settings);
    }
    free(work);
    if (status != STATUS_OK) {
        bicgqoi_precond_destroy(*smoother);
        *smoother = NULL;
    }
    return status;
}

#include "bicgqoi/evidence/comparison.h"

#include "common/memory.h"

#include <math.h>

/* It makes the bound at most twice as large as an exact v would. */
static const double allowed_defect = 0.5;

bool is_own_comparison(const bicgqoi_matrix *matrix)
{
    const block_rows *blocks = &matrix->storage.view;
    const double *value = blocks->values;
    for (int32_t i = 0; i < blocks->rows; i++) {
        const int64_t height = block_extent(blocks, i);
        for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++)
            for (int64_t at = 0; at < height * block_extent(blocks, blocks->columns[k]); at++, value++)
                if (blocks->columns[k] == i && at % (height + 1) == 0 ? *value < 0 : *value > 0)
                    return false;
    }
    return true;
}

static int build_comparison(bicgqoi_matrix **comparison, const bicgqoi_matrix *matrix)
{
    block_storage scalars = {0};
    const int status = matrix_to_scalars(matrix, &scalars);
    if (status != STATUS_OK) {
        storage_release(&scalars);
        return status;
    }
    for (int32_t i = 0; i < matrix->rows; i++)
        for (int64_t k = scalars.offsets[i]; k < scalars.offsets[i + 1]; k++)
            scalars.values[k] = copysign(scalars.values[k], scalars.columns[k] == i ? 1 : -1);
    return matrix_adopt(comparison, matrix->rows, matrix->columns, &scalars, false);
}

static bool is_positive(int32_t n, const double *v)
{
    for (int32_t i = 0; i < n; i++)
        if (!isgreater(v[i], 0))
            return false;
    return true;
}

/* The ILU(0) of an M-matrix exists and has an inverse without negative entries (Meijerink and van der Vorst).
 */
static int test_by_ilu(const comparison_proof *proof, bicgqoi_matrix *comparison, bool *is_plausible)
{
    bicgqoi_precond *ilu = NULL;
    int status = precond_ilu(&ilu, comparison, (ilu_settings){0});
    if (status == STATUS_OK)
        status = bicgqoi_precond_apply(ilu, proof->diagonal, proof->solution[PRIMAL]);
    bicgqoi_precond_destroy(ilu);
    *is_plausible = status == STATUS_OK && is_positive(comparison->rows, proof->solution[PRIMAL]);
    return status == STATUS_MEMORY ? status : STATUS_OK;
}

int comparison_prepare(comparison_proof *proof, bicgqoi_matrix *matrix, bicgqoi_matrix **comparison)
{
    const int32_t n = matrix->rows;
    *comparison = NULL;
    TRY(ALLOCATE(proof->diagonal, 3 * (int64_t)n));
    proof->solution[PRIMAL] = proof->diagonal + n;
    proof->solution[DUAL] = proof->solution[PRIMAL] + n;
    matrix_diagonal(matrix, proof->diagonal);
    for (int32_t i = 0; i < n; i++)
        proof->diagonal[i] = fabs(proof->diagonal[i]);
    if (!is_positive(n, proof->diagonal))
        return STATUS_OK;
    if (is_own_comparison(matrix)) {
        *comparison = matrix_retain(matrix);
        return STATUS_OK;
    }
    TRY(build_comparison(comparison, matrix));
    bool is_plausible = false;
    const int status = test_by_ilu(proof, *comparison, &is_plausible);
    if (!is_plausible) {
        bicgqoi_matrix_destroy(*comparison);
        *comparison = NULL;
    }
    return status;
}

static double residual_size(const iterate_pair *at, int side, int32_t i)
{
    return fabs(at->residual[side][i]) + (at->uncertainty[side] ? at->uncertainty[side][i] : 0);
}

/* max |r_i| / w_i. */
static double largest_share(const iterate_pair *at, int32_t n, int side, const double *w)
{
    double largest = 0;
    for (int32_t i = 0; i < n; i++) {
        const double share = residual_size(at, side, i) / w[i];
        largest = share > largest ? share : largest;
    }
    return largest;
}

/* |s|'v. */
static double weighted_sum(const iterate_pair *at, int32_t n, int side, const double *v)
{
    double sum = 0;
    for (int32_t i = 0; i < n; i++)
        sum += residual_size(at, side, i) * v[i];
    return sum;
}

void comparison_measure(comparison_proof *proof, const iterate_pair *at, int32_t n, double shortfall[2])
{
    proof->is_proof = true;
    for (int side = 0; side < 2; side++) {
        proof->defect[side] = largest_share(at, n, side, proof->diagonal);
        shortfall[side] = proof->defect[side] / allowed_defect;
        proof->is_proof &= shortfall[side] <= 1 && is_positive(n, at->solution[side]);
    }
}

comparison_figures comparison_weigh(const comparison_proof *proof, const iterate_pair *at, int32_t n,
                                    int side)
{
    return (comparison_figures){largest_share(at, n, side, proof->diagonal) / (1 - proof->defect[side]),
                                weighted_sum(at, n, side, proof->solution[!side])};
}

double comparison_bound(comparison_figures primal, comparison_figures dual)
{
    return fmin(dual.sum * primal.share, primal.sum * dual.share);
}

double comparison_bound_by_iterates(const iterate_pair *at, const right_sides *rhs, int32_t n)
{
    double bound = INFINITY;
    for (int side = 0; side < 2; side++) {
        if (!is_positive(n, rhs->vector[side]) || !is_positive(n, at->solution[side]))
            continue;
        const double share = largest_share(at, n, side, rhs->vector[side]);
        if (share <= allowed_defect)
            bound = fmin(bound, weighted_sum(at, n, !side, at->solution[side]) * share / (1 - share));
    }
    return bound;
}

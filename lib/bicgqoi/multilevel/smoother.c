/*
 * The order of minimum discarded fill makes ILU nearly exact along a flow or along lines of strong coupling.
 * It also takes time and scatters the vectors, so a sample of the rows decides whether there is anything to
 * follow.
 *
 * A cycle is positive definite only if the damped smoother converges. For an M-matrix the eigenvalues of
 * inv(M) A are below 2, and on the graphs of dG methods, which have no triangles, they are found to be so.
 * For other matrices a few Lanczos steps look for larger ones, and the pivots are shifted until there are
 * none.
 */
#include "bicgqoi/multilevel/smoother.h"

#include "bicgqoi/kernels/kernels.h"
#include "common/memory.h"

#include <math.h>

enum {
    SAMPLES = 256,
    LANCZOS_STEPS = 6
};

/* The order pays from this much flow on; penalty terms make a dG matrix look more symmetric than it is. */
static const double noticeable_flow = 0.03;

/* Lanczos steps mean nothing beyond this. */
static const double strong_flow = 0.3;

/* A block is weak below this share of another in its row. */
static const double weak_share = 0.1;

/* The share of the rows at which lines or triangles count. */
static const double common = 0.1;

/* Positive couplings up to this share of the diagonal leave a row as good as that of an M-matrix. */
static const double harmless = 0.1;

/* In dG matrices the eigenvalues crowd just below 2, where an undamped smoother would do nothing. */
static const double usual_damping = 0.8, m_matrix_damping = 0.9;

static const double largest_eigenvalue = 2, first_shift = 0.02, last_shift = 2;

static double block_magnitude(const block_rows *matrix, int32_t i, int32_t j)
{
    const double *block = blocks_find(matrix, i, j);
    double sum = 0;
    for (int64_t e = 0; block && e < (int64_t)block_extent(matrix, i) * block_extent(matrix, j); e++)
        sum += fabs(block[e]);
    return sum;
}

static bool is_network_row(const block_rows *matrix, int32_t i, double diagonal)
{
    double size = 0, sum = 0;
    for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++) {
        size += fabs(matrix->values[k]);
        sum += diagonal < 0 ? -matrix->values[k] : matrix->values[k];
    }
    return (size + sum) / 2 < (1 + harmless) * fabs(diagonal) && sum > -harmless * fabs(diagonal);
}

static void survey_row(const block_rows *matrix, int32_t i, double weight, matrix_survey *found)
{
    double weaker = 0, stronger = 0, net = 0, least = INFINITY, largest = 0;
    bool triangle = false;
    int32_t first = i;
    for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++) {
        const int32_t j = matrix->columns[k];
        if (j == i)
            continue;
        const double out = block_magnitude(matrix, i, j), in = block_magnitude(matrix, j, i);
        net += out - in;
        weaker += fmin(out, in);
        stronger += fmax(out, in);
        least = fmin(least, out + in);
        largest = fmax(largest, out + in);
        triangle |= first != i && blocks_find(matrix, first, j);
        first = first == i ? j : first;
    }
    found->flow += weaker < stronger ? weight * (1 - weaker / stronger) : 0;
    found->sources += weaker < stronger ? weight * fabs(net) / stronger : 0;
    found->conserving += fabs(net) < 1e-3 * (stronger - weaker) ? weight : 0;
    /* Scalar rows have small entries anyway, and aggregation follows their lines. */
    found->lines += matrix->size != 1 && least < weak_share * largest ? weight : 0;
    const double *diagonal = blocks_find(matrix, i, i);
    found->negative += diagonal && *diagonal > 0 ? 0 : weight;
    found->networks += matrix->size == 1 && diagonal && is_network_row(matrix, i, *diagonal) ? weight : 0;
    found->triangles += triangle ? weight : 0;
}

matrix_survey survey_matrix(const bicgqoi_matrix *matrix)
{
    const block_rows *blocks = &matrix->storage.view;
    const int samples = blocks->rows < SAMPLES ? blocks->rows : SAMPLES;
    matrix_survey found = {0};
    for (int k = 0; k < samples; k++)
        survey_row(blocks, (int32_t)(golden_fraction(k) * blocks->rows), 1.0 / samples, &found);
    return found;
}

static bool is_upwind(const block_rows *rows, int32_t i, int64_t k)
{
    const double *mirror = blocks_find(rows, rows->columns[k], i);
    return fabs(rows->values[k]) > (mirror ? 2 * fabs(*mirror) : 0);
}

/* Rows that nothing lies downwind of are taken away, until only loops and their sources are left. */
int has_closed_streamlines(const block_rows *rows, bool *closed)
{
    int32_t *downwind = NULL;
    TRY(ALLOCATE(downwind, 2 * (int64_t)rows->rows));
    int32_t *queue = downwind + rows->rows, count = 0;
    for (int32_t i = 0; i < rows->rows; i++)
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++)
            downwind[rows->columns[k]] += is_upwind(rows, i, k);
    for (int32_t i = 0; i < rows->rows; i++)
        if (downwind[i] == 0)
            queue[count++] = i;
    for (int32_t head = 0; head < count; head++)
        for (int64_t k = rows->offsets[queue[head]]; k < rows->offsets[queue[head] + 1]; k++)
            if (is_upwind(rows, queue[head], k) && --downwind[rows->columns[k]] == 0)
                queue[count++] = rows->columns[k];
    free(downwind);
    *closed = rows->rows - count > common * rows->rows;
    return STATUS_OK;
}

static bool is_nearly_m_matrix(const block_rows *matrix)
{
    for (int32_t i = 0; i < matrix->rows; i++) {
        double diagonal = 0, positive = 0;
        for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++) {
            diagonal += matrix->columns[k] == i ? matrix->values[k] : 0;
            positive += matrix->values[k] > 0 ? matrix->values[k] : 0;
        }
        if (!(positive < (1 + harmless) * diagonal))
            return false;
    }
    return true;
}

/*
 * CG's steps make the Lanczos matrix T, and the pivots of largest_eigenvalue - T say whether it is definite.
 */
static bool has_large_eigenvalue(bicgqoi_precond *smoother, const bicgqoi_matrix *matrix, double *room)
{
    const vector_kernels *kernels = best_vector_kernels();
    const int64_t n = matrix->rows;
    double *r = room, *z = r + n, *p = z + n, rho = 0, gamma = 1, pivot = 1, sums[2];
    matrix_diagonal(matrix, r);
    for (int64_t i = 0; i < n; i++)
        r[i] = sqrt(fabs(r[i])) * (golden_fraction(i * i + 1) - 0.5);
    for (int step = 0; step < LANCZOS_STEPS; step++) {
        bicgqoi_precond_apply(smoother, r, z);
        kernels->dot(n, r, z, sums);
        const double beta = step == 0 ? 0 : sums[0] / rho;
        if (step > 0 && !(beta > 1e-12))
            break;
        rho = sums[0];
        kernels->combine(n, 1, z, beta, p);
        bicgqoi_matrix_apply(matrix, p, z);
        kernels->dot(n, p, z, sums);
        pivot = largest_eigenvalue - sums[0] / rho - beta / gamma - beta / (gamma * gamma * pivot);
        if (pivot <= 0)
            return true;
        gamma = rho / sums[0];
        kernels->combine(n, -gamma, z, 1, r);
    }
    return false;
}

/* Where no shift helps, the matrix is too far from positive definite for the test, and the smoother stays. */
static int shift_until_stable(bicgqoi_precond **smoother, bicgqoi_matrix *matrix, ilu_settings settings,
                              double *room)
{
    bool is_stable = !has_large_eigenvalue(*smoother, matrix, room);
    settings.shift = bicgqoi_precond_shift(*smoother);
    while (!is_stable && settings.shift < last_shift) {
        bicgqoi_precond *shifted = NULL;
        settings.shift = fmax(first_shift, 4 * settings.shift);
        TRY(precond_ilu(&shifted, matrix, settings));
        is_stable = !has_large_eigenvalue(shifted, matrix, room);
        bicgqoi_precond_destroy(is_stable ? *smoother : shifted);
        *smoother = is_stable ? shifted : *smoother;
    }
    return STATUS_OK;
}

int smoother_create(bicgqoi_precond **smoother, double *damping, bicgqoi_matrix *matrix, matrix_survey survey,
                    int threads)
{
    const block_rows *blocks = &matrix->storage.view;
    const bool has_direction = survey.flow > noticeable_flow || survey.lines > common;
    const ilu_settings settings = {.ordering =
                                       has_direction ? BICGQOI_ORDERING_MDF : BICGQOI_ORDERING_NATURAL,
                                   .raise_shift = true,
                                   .rounded = survey.flow <= strong_flow,
                                   .definite = survey.negative == 0,
                                   .subdomains = subdomains_for(matrix, threads)};
    TRY(precond_ilu(smoother, matrix, settings));
    const bool is_m_matrix = blocks->size == 1 && is_nearly_m_matrix(blocks);
    /* Along a flow the factors are nearly exact, and damping would only spoil that. */
    *damping = is_m_matrix ? m_matrix_damping : usual_damping;
    *damping += (1 - *damping) * survey.flow;
    if (is_m_matrix || survey.flow > strong_flow || (blocks->size != 1 && survey.triangles < common))
        return STATUS_OK;
    double *room = NULL;
    TRY(ALLOCATE_ALIGNED(room, INT64_C(3) * matrix->rows));
    const int status = shift_until_stable(smoother, matrix, settings, room);
    free(room);
    return status;
}

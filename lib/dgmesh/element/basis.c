/*
 * With s_m = lambda_0 + ... + lambda_m and t_m = 2 lambda_m - s_m, the function of index (n_1, ..., n_d) is
 *
 *     product over m of  sqrt((2 (k + n_m) + m) / m)  s_m^n_m  P_n_m^(2k + m - 1, 0)(t_m / s_m),
 *
 * where k = n_1 + ... + n_(m-1).
 */
#include "dgmesh/element/basis.h"

#include <math.h>

static double scale_of_factor(int m, int k, int n)
{
    return sqrt((2.0 * (k + n) + m) / m);
}

/* of[m - 1][k][n] is factor m. Factors beyond the dimension are 1. */
typedef struct {
    jacobi_jet of[3][MAX_BASIS_DEGREE + 1][MAX_BASIS_DEGREE + 1];
} factor_table;

static void evaluate_factors(int dimension, int degree, const double *barycentric, factor_table *factors)
{
    double s = barycentric[0];
    for (int m = 1; m <= dimension; m++) {
        s += barycentric[m];
        for (int k = 0; k <= (m == 1 ? 0 : degree); k++) {
            jacobi_jet *jets = factors->of[m - 1][k];
            jacobi_evaluate(degree - k, 2 * k + m - 1, 2 * barycentric[m] - s, s, jets);
            for (int n = 0; n <= degree - k; n++) {
                const double scale = scale_of_factor(m, k, n);
                jets[n] = (jacobi_jet){scale * jets[n].value, scale * jets[n].by_t, scale * jets[n].by_s};
            }
        }
    }
    for (int m = dimension; m < 3; m++)
        for (int k = 0; k <= degree; k++)
            factors->of[m][k][0] = (jacobi_jet){1, 0, 0};
}

/* The partial sums n_1, n_1 + n_2 and n_1 + n_2 + n_3 of an index. */
typedef struct {
    int first, second, total;
} basis_index;

static inline basis_index next_index(int dimension, basis_index index)
{
    if (index.first < index.second)
        return (basis_index){index.first + 1, index.second, index.total};
    if (index.second < index.total)
        return (basis_index){0, index.second + 1, index.total};
    const int total = index.total + 1;
    return (basis_index){dimension == 1 ? total : 0, dimension == 3 ? 0 : total, total};
}

static void select_factors(const factor_table *factors, basis_index index, const jacobi_jet *selected[3])
{
    selected[0] = &factors->of[0][0][index.first];
    selected[1] = &factors->of[1][index.first][index.second - index.first];
    selected[2] = &factors->of[2][index.second][index.total - index.second];
}

void basis_prepare(basis_recurrence *recurrence, int dimension, int degree)
{
    recurrence->dimension = dimension;
    for (int m = 1; m <= dimension; m++)
        for (int k = 0; k <= (m == 1 ? 0 : degree); k++)
            for (int n = 0; n <= degree - k; n++) {
                recurrence->of[m - 1][k][n].step =
                    n > 0 ? jacobi_recurrence(n, 2 * k + m - 1) : (jacobi_step){0};
                recurrence->of[m - 1][k][n].scale = scale_of_factor(m, k, n);
            }
}

/* NOLINTBEGIN(clang-analyzer-core.*): it does not see that these loops read just what the earlier ones wrote.
 */
/* At `lanes` points at once, which is a constant in each caller. Both arrays have the point as their last
 * index. */
static inline __attribute__((always_inline)) void evaluate_lanes(const basis_recurrence *recurrence,
                                                                 int degree, const int lanes,
                                                                 const double *restrict barycentric,
                                                                 double *restrict values)
{
    const int d = recurrence->dimension;
    double factors[3][MAX_BASIS_DEGREE + 1][MAX_BASIS_DEGREE + 1][BASIS_BATCH], s[BASIS_BATCH],
        t[BASIS_BATCH];
    for (int q = 0; q < lanes; q++)
        s[q] = barycentric[q];
    for (int m = 0; m < d; m++) {
        for (int q = 0; q < lanes; q++) {
            s[q] += barycentric[(m + 1) * lanes + q];
            t[q] = 2 * barycentric[(m + 1) * lanes + q] - s[q];
        }
        for (int k = 0; k <= (m == 0 ? 0 : degree); k++) {
            double older[BASIS_BATCH], old[BASIS_BATCH];
            for (int q = 0; q < lanes; q++) {
                older[q] = 0;
                old[q] = 1;
                factors[m][k][0][q] = recurrence->of[m][k][0].scale;
            }
            for (int n = 1; n <= degree - k; n++) {
                const jacobi_step step = recurrence->of[m][k][n].step;
                for (int q = 0; q < lanes; q++) {
                    const double next =
                        (step.slope * t[q] + step.shift * s[q]) * old[q] - step.lag * s[q] * s[q] * older[q];
                    older[q] = old[q];
                    old[q] = next;
                    factors[m][k][n][q] = recurrence->of[m][k][n].scale * next;
                }
            }
        }
    }
    static const double ones[BASIS_BATCH] = {1, 1, 1, 1, 1, 1, 1, 1};
    for (basis_index i = {0, 0, 0}; i.total <= degree; i = next_index(d, i), values += lanes) {
        const double *second = d > 1 ? factors[1][i.first][i.second - i.first] : ones,
                     *third = d > 2 ? factors[2][i.second][i.total - i.second] : ones;
        for (int q = 0; q < lanes; q++)
            values[q] = factors[0][0][i.first][q] * second[q] * third[q];
    }
}
/* NOLINTEND(clang-analyzer-core.*) */

void basis_evaluate_batch(const basis_recurrence *recurrence, int degree, const double *barycentric,
                          double *values)
{
    evaluate_lanes(recurrence, degree, BASIS_BATCH, barycentric, values);
}

void basis_evaluate(int dimension, int degree, const double *barycentric, double *values)
{
    basis_recurrence recurrence;
    basis_prepare(&recurrence, dimension, degree);
    evaluate_lanes(&recurrence, degree, 1, barycentric, values);
}

void basis_differentiate(int dimension, int degree, const double *barycentric, double *const *derivatives)
{
    factor_table factors;
    evaluate_factors(dimension, degree, barycentric, &factors);
    int i = 0;
    for (basis_index index = {0, 0, 0}; index.total <= degree; index = next_index(dimension, index), i++) {
        const jacobi_jet *f[3];
        select_factors(&factors, index, f);
        const double others[3] = {f[1]->value * f[2]->value, f[0]->value * f[2]->value,
                                  f[0]->value * f[1]->value};
        /* Along edge m, t_m rises by 2; for each earlier factor t rises by 1 and s falls by 1. */
        double from_earlier = 0;
        for (int m = 0; m < dimension && m < 3; m++) {
            derivatives[m][i] = from_earlier + 2 * f[m]->by_t * others[m];
            from_earlier += (f[m]->by_t - f[m]->by_s) * others[m];
        }
    }
}

double basis_combine(int dimension, int degree, const double *barycentric, const double *coefficients)
{
    double values[MAX_BASIS_SIZE] = {0}, sum = 0;
    basis_evaluate(dimension, degree, barycentric, values);
    for (int i = basis_size(dimension, degree); i-- > 0;)
        sum += coefficients[i] * values[i];
    return sum;
}

#include "dgmesh/shape/algebra.h"

static void reflect(const qr_matrix *matrix, int column, int row, double *values)
{
    const double *v = qr_column(matrix, column);
    double product = 0;
    for (int i = row; i < matrix->rows; i++)
        product += v[i] * values[i];
    const double factor = product / (v[row] * matrix->diagonal[column]);
    for (int i = row; i < matrix->rows; i++)
        values[i] += factor * v[i];
}

int qr_factor(const qr_matrix *matrix, double smallest)
{
    int rank = 0;
    for (int j = 0; j < matrix->columns; j++) {
        double *v = qr_column(matrix, j), square = 0;
        for (int i = rank; i < matrix->rows; i++)
            square += v[i] * v[i];
        matrix->diagonal[j] = 0;
        if (sqrt(square) <= smallest)
            continue;
        matrix->diagonal[j] = -copysign(sqrt(square), v[rank]);
        v[rank] -= matrix->diagonal[j];
        for (int later = j + 1; later < matrix->columns; later++)
            reflect(matrix, j, rank, qr_column(matrix, later));
        rank++;
    }
    return rank;
}

void qr_solve(const qr_matrix *matrix, int count, double *values)
{
    int rank = 0;
    for (int j = 0; j < count; j++)
        if (matrix->diagonal[j] != 0)
            reflect(matrix, j, rank++, values);
    for (int j = count - 1; j >= 0; j--) {
        const double share = matrix->diagonal[j] != 0 ? values[--rank] / matrix->diagonal[j] : 0;
        for (int i = 0; i < rank; i++)
            values[i] -= qr_column(matrix, j)[i] * share;
        values[j] = share;
    }
}

/* Jacobi's rotation that zeroes entry (p, q). */
static void rotate(double a[3][3], vec *vectors, int p, int q)
{
    if (fabs(a[p][q]) <= 1e-30 * (fabs(a[p][p]) + fabs(a[q][q])))
        return;
    const double gap = a[q][q] - a[p][p], t = 2 * a[p][q] / (gap + copysign(hypot(gap, 2 * a[p][q]), gap));
    const double c = 1 / sqrt(1 + t * t), s = t * c;
    const int r = 3 - p - q;
    const double rp = a[r][p], rq = a[r][q];
    a[p][p] -= t * a[p][q];
    a[q][q] += t * a[p][q];
    a[p][q] = a[q][p] = 0;
    a[r][p] = a[p][r] = c * rp - s * rq;
    a[r][q] = a[q][r] = s * rp + c * rq;
    const vec first = vectors[p];
    vectors[p] = vec_step(vec_scaled(first, c), -s, vectors[q]);
    vectors[q] = vec_step(vec_scaled(first, s), c, vectors[q]);
}

void eigenvectors(double matrix[3][3], vec *vectors)
{
    vec found[3] = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
    for (int step = 0; step < 24; step++)
        rotate(matrix, found, step % 3, (step + 1) % 3);
    for (int i = 0; i < 3; i++) {
        int rank = 0;
        for (int j = 0; j < 3; j++)
            rank += matrix[j][j] < matrix[i][i] || (matrix[j][j] == matrix[i][i] && j < i);
        vectors[rank] = found[i];
    }
}

vec solve_damped(double matrix[3][3], double damping, vec b)
{
    const double trace = matrix[0][0] + matrix[1][1] + matrix[2][2];
    vec rows[3], solution = {{0}};
    if (trace < 1e-290)
        return solution;
    for (int i = 0; i < 3; i++) {
        rows[i] = vec_scaled(vec_load(3, matrix[i]), 1 / trace);
        rows[i].x[i] += damping;
    }
    for (int i = 0; i < 3; i++)
        solution = vec_step(solution, b.x[i] / trace, vec_cross(rows[(i + 1) % 3], rows[(i + 2) % 3]));
    const double determinant = vec_dot(rows[0], vec_cross(rows[1], rows[2]));
    return vec_scaled(solution, determinant > 0 ? 1 / determinant : 0);
}

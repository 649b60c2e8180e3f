/*
 * On the part with corners c_0, ..., c_k, with s_m = lambda_c_0 + ... + lambda_c_m, the functions start as
 *
 *     product over m = 1..k of  s_m^n_m  L_n_m^(2 (n_1 + ... + n_(m-1)))(lambda_c_m / s_m),
 *
 * with n_1 >= 2, n_m >= 1 and integrated Jacobi polynomials L (Beuchler and Schoeberl). Those of each part
 * are then made orthogonal in the energy of the regular simplex, and given the energy of a vertex function.
 * All parts of one dimension are congruent there, so all get the same combinations.
 */
#include "dgmesh/conforming/shapes.h"

#include "common/memory.h"
#include "dgmesh/element/jacobi.h"

#include <math.h>
#include <string.h>

static void list_parts(shape_set *shapes)
{
    for (int k = 0, first = 0; k <= shapes->dimension && k < shapes->degree; k++)
        for (unsigned mask = 1; mask < 2u << shapes->dimension; mask++) {
            cell_part part = {.dimension = -1, .mask = mask, .first = first};
            for (int i = 0; i <= shapes->dimension; i++)
                if (mask >> i & 1)
                    part.corners[++part.dimension] = i;
            if (part.dimension != k)
                continue;
            first += part.count = basis_size(k, shapes->degree - k - 1);
            shapes->parts[shapes->part_count++] = part;
        }
}

/* s^n times the integral of P_(n-1)^(alpha, 0)(2 y - 1) over 0 < y < x / s. */
static double integrated_jacobi(int n, int alpha, double x, double s)
{
    if (n == 1)
        return x;
    jacobi_jet p[MAX_BASIS_DEGREE + 1];
    jacobi_evaluate(n, alpha, 2 * x - s, s, p);
    const double sum = 2 * n + alpha;
    return (n + alpha) / ((sum - 1) * sum) * p[n].value + alpha / ((sum - 2) * sum) * s * p[n - 1].value -
           (n - 1) / ((sum - 2) * (sum - 1)) * s * s * p[n - 2].value;
}

/* `sums` are n_1, n_1 + n_2 and n_1 + n_2 + n_3. */
static double product_function(const cell_part *part, const int sums[3], const double *barycentric)
{
    double s = barycentric[part->corners[0]], value = 1;
    for (int m = 1, lower = 0; m <= part->dimension && m <= 3; lower = sums[m++ - 1]) {
        const double x = barycentric[part->corners[m]];
        s += x;
        value *= integrated_jacobi(sums[m - 1] - lower, 2 * lower, x, s);
    }
    return part->dimension == 0 ? s : value;
}

/* The next index of a part of dimension k, in the order of the total degree sums[k - 1]. */
static void next_sums(int k, int sums[3])
{
    int m = 0;
    for (; m < k - 1 && m < 2 && sums[m] + 1 == sums[m + 1]; m++)
        sums[m] = m + 2;
    sums[m]++;
}

static void project_part(shape_set *shapes, const cell_part *part, const tabulation *table)
{
    int sums[3] = {2, 3, 4};
    for (int j = 0; j < part->count; j++, next_sums(part->dimension, sums)) {
        double weighted[MAX_CELL_POINTS];
        for (int q = 0; q < table->count; q++)
            weighted[q] = table->weights[q] *
                          product_function(part, sums, table->barycentric + q * (table->dimension + 1));
        shapes->kernels->accumulate(shapes->stride, 1, table->count, table->lines, weighted, 1,
                                    shapes->embedding + (part->first + j) * shapes->stride);
    }
}

/* The stiffness matrix of the regular simplex times a line: the energy sums the squares along all edges. */
static void apply_regular_energy(const shape_set *shapes, const tabulation *table, const double *line,
                                 double *product)
{
    const int d = shapes->dimension;
    memset(product, 0, sizeof *product * shapes->stride);
    for (int a = 1; a <= d; a++)
        for (int b = 1; b <= d; b++) {
            double factors[MAX_BASIS_SIZE];
            for (int i = 0; i < shapes->size; i++)
                factors[i] = (a == b ? 1 : -1.0 / d) * line[i];
            shapes->kernels->accumulate(shapes->stride, 1, shapes->size,
                                        table->moments + (a * (d + 1) + b) * shapes->size * shapes->stride,
                                        factors, 1, product);
        }
}

static void orthonormalize_part(shape_set *shapes, const cell_part *part, const tabulation *table)
{
    const int stride = shapes->stride;
    double *lines = shapes->embedding + part->first * stride;
    for (int j = 0; j < part->count; j++) {
        _Alignas(64) double product[MAX_BASIS_SIZE];
        double overlaps[MAX_BASIS_SIZE];
        double *line = lines + j * stride;
        apply_regular_energy(shapes, table, line, product);
        shapes->kernels->dots(stride, part->count - j, stride, line, product, overlaps);
        for (int later = 1; later < part->count - j; later++)
            for (int i = 0; i < shapes->size; i++)
                line[later * stride + i] -= overlaps[later] / overlaps[0] * line[i];
        for (int i = 0; i < shapes->size; i++)
            line[i] /= sqrt(overlaps[0]);
    }
}

static int invert_embedding(shape_set *shapes)
{
    const int area = shapes->size * shapes->stride;
    double *factors;
    int pivots[MAX_BASIS_SIZE];
    TRY(ALLOCATE_ALIGNED(factors, area));
    memcpy(factors, shapes->embedding, sizeof *factors * area);
    memset(shapes->inverse, 0, sizeof *factors * area);
    const bool is_regular = shapes->kernels->factor(shapes->stride, shapes->size, factors, pivots);
    for (int i = 0; is_regular && i < shapes->size; i++) {
        double *line = shapes->inverse + i * shapes->stride;
        line[i] = 1;
        shapes->kernels->solve(shapes->stride, shapes->size, factors, pivots, line);
    }
    free(factors);
    return is_regular ? STATUS_OK : FAIL(STATUS_SINGULAR, "the shape functions are not a basis");
}

int shapes_build(shape_set *shapes, element_tables *tables, int dimension, int degree)
{
    const tabulation *table;
    TRY(element_tables_get(tables, WHOLE_CELL, degree, degree + 1, &table));
    *shapes = (shape_set){.dimension = dimension,
                          .degree = degree,
                          .size = table->size,
                          .stride = table->stride,
                          .kernels = element_tables_kernels(tables)};
    TRY(ALLOCATE_ALIGNED(shapes->embedding, shapes->size * shapes->stride));
    TRY(ALLOCATE_ALIGNED(shapes->inverse, shapes->size * shapes->stride));
    memset(shapes->embedding, 0, sizeof(double) * shapes->size * shapes->stride);
    list_parts(shapes);
    for (const cell_part *part = shapes->parts; part < shapes->parts + shapes->part_count; part++) {
        project_part(shapes, part, table);
        if (part->dimension > 0)
            orthonormalize_part(shapes, part, table);
    }
    return invert_embedding(shapes);
}

void shapes_release(shape_set *shapes)
{
    free(shapes->embedding);
    free(shapes->inverse);
    *shapes = (shape_set){0};
}

static void multiply(const shape_set *shapes, const double *matrix, const double *vector, double *line)
{
    memset(line, 0, sizeof *line * shapes->stride);
    shapes->kernels->accumulate(shapes->stride, 1, shapes->size, matrix, vector, 1, line);
}

void shapes_embed(const shape_set *shapes, const double *local, double *line)
{
    multiply(shapes, shapes->embedding, local, line);
}

void shapes_extract(const shape_set *shapes, const double *orthonormal, double *line)
{
    multiply(shapes, shapes->inverse, orthonormal, line);
}

void shapes_restrict(const shape_set *shapes, const double *line, double *local)
{
    shapes->kernels->dots(shapes->stride, shapes->size, shapes->stride, shapes->embedding, line, local);
}

void shapes_restrict_matrix(const shape_set *shapes, double *matrix, double *scratch)
{
    const int stride = shapes->stride;
    for (int j = 0; j < shapes->size; j++)
        multiply(shapes, matrix, shapes->embedding + j * stride, scratch + j * stride);
    for (int j = 0; j < shapes->size; j++)
        shapes_restrict(shapes, scratch + j * stride, matrix + j * stride);
}

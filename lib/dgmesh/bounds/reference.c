#include "dgmesh/bounds/reference.h"

#include "common/memory.h"
#include "common/parallel.h"

#include <string.h>

enum {
    MAX_UNKNOWNS = 3 * MAX_BASIS_SIZE,
    MAX_RELAXATIONS = 20
};

/* A step that lowers the squared norm by less than this share narrows the interval by too little to pay. */
static const double LEAST_GAIN = 0.02;

/* The gradients of the barycentric coordinates on the regular triangle and tetrahedron. */
static const double GRADIENTS[2][4][3] = {
    {{-0.5, -0.8660254037844386, 0}, {1, 0, 0}, {-0.5, 0.8660254037844386, 0}, {0, 0, 0}},
    {{-1.0 / 3, -0.4714045207910317, -0.816496580927726},
     {1, 0, 0},
     {-1.0 / 3, 0.9428090415820634, 0},
     {-1.0 / 3, -0.4714045207910317, 0.816496580927726}}};

static double dot(int size, const double *x, const double *y)
{
    double sum = 0;
    OMP(simd reduction(+ : sum))
    for (int i = 0; i < size; i++)
        sum += x[i] * y[i];
    return sum;
}

static void add_multiple(int size, double factor, const double *restrict x, double *restrict y)
{
    OMP(simd)
    for (int i = 0; i < size; i++)
        y[i] += factor * x[i];
}

/* p *= factor m of element/basis.c, of degree n, after factors of the degree `before`. */
static void multiply_by_jacobi(poly *p, int m, int before, int n)
{
    const int k = p->dimension;
    poly s = {k, 1, 0, {0}}, linear = s, older, next, scaled;
    poly_constant(&older, k, exactly(0));
    for (int j = 1; j <= n; j++) {
        const jacobi_step step = jacobi_recurrence(j, 2 * before + m - 1);
        for (int i = 0; i <= m; i++) {
            s.c[i] = 1;
            linear.c[i] = step.shift + (i == m ? step.slope : -step.slope);
        }
        poly_constant(&next, k, exactly(0));
        poly_constant(&scaled, k, exactly(0));
        poly_add_product(&scaled, 1, &s, &older);
        poly_add_product(&next, -step.lag, &s, &scaled);
        poly_add_product(&next, 1, &linear, p);
        poly_copy(&older, p);
        poly_copy(p, &next);
    }
    for (int i = poly_size(p); i-- > 0;)
        p->c[i] *= sqrt((2.0 * (before + n) + m) / m);
}

/* Row j is orthonormal function j. Those of lower degree come from the matrix before. */
static int build_modes(reference_operators *self, int k, int degree)
{
    const int size = basis_size(k, degree), lower = basis_size(k, degree - 1);
    TRY(ALLOCATE(self->modes[k][degree], size * size));
    powers e = {{degree}};
    for (int j = 0; j < size; j++, powers_next(k, &e)) {
        poly p;
        poly_constant(&p, k, exactly(1));
        if (j < lower) {
            p.degree = degree - 1;
            memcpy(p.c, self->modes[k][degree - 1] + j * lower, sizeof *p.c * lower);
        }
        for (int m = 1; j >= lower && m <= k; m++)
            multiply_by_jacobi(&p, m, p.degree, e.of[k + 1 - m]);
        poly_raise(&p, degree);
        memcpy(self->modes[k][degree] + j * size, p.c, sizeof *p.c * size);
    }
    return STATUS_OK;
}

void reference_from_modes(const reference_operators *self, int dimension, int degree, const double *modes,
                          poly *p)
{
    poly_constant(p, dimension, exactly(0));
    poly_raise(p, degree);
    for (int size = poly_size(p), j = size; j-- > 0;)
        add_multiple(size, modes[j], self->modes[dimension][degree] + j * size, p->c);
}

static void to_modes(const reference_operators *self, const poly *p, int degree, double *modes)
{
    double moments[MAX_POLY_SIZE];
    poly_moments(p, degree, moments);
    for (int size = basis_size(p->dimension, degree), j = 0; j < size; j++)
        modes[j] = dot(size, self->modes[p->dimension][degree] + j * size, moments);
}

/* row += the energy products of basis function i with all, summed over the edges. */
static void add_energy_row(int k, int degree, int i, double *row)
{
    poly unit = {k, degree, 0, {0}}, slope;
    unit.c[i] = 1;
    for (int to = 1; to <= k; to++)
        for (int from = 0; from < to; from++) {
            double moments[MAX_POLY_SIZE];
            poly_differentiate(&slope, &unit, from, to);
            poly_moments(&slope, degree - 1, moments);
            powers e = {{degree - 1}};
            for (int j = 0; j < poly_size(&slope); j++, powers_next(k, &e)) {
                powers start = e, end = e;
                start.of[from]++;
                end.of[to]++;
                row[powers_rank(k, end)] += moments[j];
                row[powers_rank(k, start)] -= moments[j];
            }
        }
}

/* The interior rows of the stiffness matrix, reduced until their interior columns are the identity. */
static int build_extension(reference_operators *self, int k, int degree)
{
    const int size = basis_size(k, degree);
    int interior[MAX_BASIS_SIZE], count = 0;
    powers e = {{degree}};
    for (int i = 0; i < size; i++, powers_next(k, &e))
        if (powers_are_interior(k, e))
            interior[count++] = i;
    TRY(ALLOCATE(self->extensions[k][degree], count * size));
    double *rows = self->extensions[k][degree];
    for (int r = 0; r < count; r++)
        add_energy_row(k, degree, interior[r], rows + r * size);
    for (int r = 0; r < count; r++) {
        double *row = rows + r * size;
        const double pivot = row[interior[r]];
        for (int i = 0; i < size; i++)
            row[i] /= pivot;
        for (int other = 0; other < count; other++)
            if (other != r)
                add_multiple(size, -rows[other * size + interior[r]], row, rows + other * size);
    }
    for (int r = 0; r < count; r++)
        rows[r * size + interior[r]] = 0;
    return STATUS_OK;
}

void reference_extend(const reference_operators *self, const poly *p, double *interior)
{
    const int k = p->dimension, size = poly_size(p);
    if (k == 0) {
        interior[0] = 0;
        return;
    }
    double varying[MAX_POLY_SIZE]; /* so that a constant comes out exactly */
    for (int i = 0; i < size; i++)
        varying[i] = p->c[i] - p->c[0];
    for (int r = 0; r < interior_size(k, p->degree); r++)
        interior[r] = p->c[0] - dot(size, self->extensions[k][p->degree] + r * size, varying);
}

/* A line of dense.h for each condition on the modes of the field's components, and then a triangular factor.
 */
typedef struct {
    int size, face_size, unknowns, conditions, width;
} lifting_shape;

static lifting_shape shape_of_lifting(int d, int degree)
{
    const int size = basis_size(d, degree + 1), face_size = basis_size(d - 1, degree + 1);
    const int conditions = (d + 1) * face_size + basis_size(d, degree) - 1;
    return (lifting_shape){size, face_size, d * size, conditions, dense_stride(d * size)};
}

static int list_conditions(element_tables *tables, int d, int degree, double *rows)
{
    const lifting_shape n = shape_of_lifting(d, degree);
    const tabulation *table;
    for (int face = 0; face <= d; face++, rows += n.face_size * n.width) {
        TRY(element_tables_get(tables, face, degree + 1, degree + 2, &table));
        for (int q = 0; q < table->count; q++) {
            double on_face[4] = {0}, tests[MAX_BASIS_SIZE];
            for (int i = 0; i < d; i++)
                on_face[i] = table->barycentric[q * (d + 1) + i + (i >= face)];
            basis_evaluate(d - 1, degree + 1, on_face, tests);
            for (int j = 0; j < n.face_size; j++)
                for (int k = 0; k < d; k++)
                    add_multiple(n.size, table->weights[q] * tests[j] * GRADIENTS[d == 3][face][k],
                                 table->lines + q * table->stride, rows + j * n.width + k * n.size);
        }
    }
    TRY(element_tables_get(tables, WHOLE_CELL, degree + 1, degree + 2, &table));
    for (int j = 1; j < basis_size(d, degree); j++, rows += n.width)
        for (int m = 1; m <= d; m++)
            for (int k = 0; k < d; k++)
                for (int i = 0; i < n.size; i++)
                    rows[k * n.size + i] +=
                        GRADIENTS[d == 3][m][k] * table->moments[(m * n.size + i) * table->stride + j];
    return STATUS_OK;
}

/* The least solution is a combination of the conditions, which Gram and Schmidt make orthonormal. */
static int build_lifting(reference_operators *self, element_tables *tables, int d, int degree)
{
    const lifting_shape n = shape_of_lifting(d, degree);
    TRY(ALLOCATE_ALIGNED(self->liftings[degree], n.conditions * (n.width + n.conditions)));
    double *rows = self->liftings[degree];
    memset(rows, 0, sizeof *rows * n.conditions * n.width);
    self->kernels = element_tables_kernels(tables);
    TRY(list_conditions(tables, d, degree, rows));
    for (int r = 0; r < n.conditions; r++) {
        double *row = rows + r * n.width, *factor = rows + n.conditions * (n.width + r);
        for (int earlier = 0; earlier < r; earlier++) {
            factor[earlier] = dot(n.unknowns, row, rows + earlier * n.width);
            add_multiple(n.unknowns, -factor[earlier], rows + earlier * n.width, row);
        }
        factor[r] = 1 / sqrt(dot(n.unknowns, row, row));
        for (int i = 0; i < n.unknowns; i++)
            row[i] *= factor[r];
    }
    return STATUS_OK;
}

/* The gradient of the squared norm in the metric, without what would change the conditions. */
static void free_gradient(const dense_kernels *kernels, const double *rows, lifting_shape n, int d,
                          double metric[3][3], const double *field, double *gradient)
{
    memset(gradient, 0, sizeof *gradient * n.unknowns);
    for (int i = 0; i < d; i++)
        for (int k = 0; k < d; k++)
            add_multiple(n.size, metric[i][k], field + k * n.size, gradient + i * n.size);
    double overlaps[MAX_UNKNOWNS] = {0};
    kernels->dots(n.width, n.conditions, n.width, rows, gradient, overlaps);
    for (int r = 0; r < n.conditions; r++)
        overlaps[r] = -overlaps[r];
    kernels->accumulate(n.width, 1, n.conditions, rows, overlaps, 1, gradient);
}

/* The products in the cell of the axes of the regular simplex, scaled to the trace 1. */
static void set_metric(int d, const double *edges, double metric[3][3])
{
    double axes[3][3] = {{0}}, trace = 0;
    for (int k = 0; k < d; k++) {
        for (int m = 0; m < d; m++)
            add_multiple(d, GRADIENTS[d == 3][m + 1][k], edges + m * d, axes[k]);
        trace += dot(d, axes[k], axes[k]);
    }
    for (int i = 0; i < d; i++)
        for (int k = 0; k < d; k++)
            metric[i][k] = dot(d, axes[i], axes[k]) / trace;
}

/* Conjugate gradients for the least field in the cell's own metric, for as long as a step gains. */
static void relax(const dense_kernels *kernels, const double *rows, lifting_shape n, int d,
                  const double *edges, double *field)
{
    double metric[3][3] = {{0}}, square = 0;
    set_metric(d, edges, metric);
    for (int i = 0; i < d; i++)
        for (int k = 0; k < d; k++)
            square += metric[i][k] * dot(n.size, field + i * n.size, field + k * n.size);
    _Alignas(64) double gradient[MAX_UNKNOWNS] = {0}, direction[MAX_UNKNOWNS] = {0},
                        image[MAX_UNKNOWNS] = {0};
    double before = INFINITY;
    free_gradient(kernels, rows, n, d, metric, field, gradient);
    for (int step = 0; step < MAX_RELAXATIONS; step++) {
        const double slope = dot(n.unknowns, gradient, gradient);
        if (!isgreater(slope, LEAST_GAIN * LEAST_GAIN * square))
            return;
        for (int i = 0; i < n.unknowns; i++)
            direction[i] = slope / before * direction[i] - gradient[i];
        free_gradient(kernels, rows, n, d, metric, direction, image);
        const double length = slope / dot(n.unknowns, direction, image);
        if (!isfinite(length)) /* the squares of a tiny field underflow */
            return;
        add_multiple(n.unknowns, length, direction, field);
        add_multiple(n.unknowns, length, image, gradient);
        before = slope;
        square -= length * slope;
        if (isless(length * slope, LEAST_GAIN * square))
            return;
    }
}

void reference_lift(const reference_operators *self, int degree, const double *edges, const poly *traces,
                    const poly *divergence, poly *along)
{
    const int d = divergence->dimension;
    const lifting_shape n = shape_of_lifting(d, degree);
    _Alignas(64) double wanted[MAX_UNKNOWNS] = {0}, field[MAX_UNKNOWNS] = {0};
    to_modes(self, divergence, degree,
             wanted + (d + 1) * n.face_size - 1); /* the last face replaces its mean */
    for (int face = 0; face <= d; face++)
        to_modes(self, &traces[face], degree + 1, wanted + face * n.face_size);
    const double *rows = self->liftings[degree], *factor = rows + n.conditions * n.width;
    for (int r = 0; r < n.conditions; r++, factor += n.conditions)
        wanted[r] = (wanted[r] - dot(r, factor, wanted)) * factor[r];
    self->kernels->accumulate(n.width, 1, n.conditions, rows, wanted, 1, field);
    relax(self->kernels, rows, n, d, edges, field);
    for (int m = 1; m <= d; m++) {
        double modes[MAX_BASIS_SIZE] = {0};
        for (int k = 0; k < d; k++)
            add_multiple(n.size, GRADIENTS[d == 3][m][k], field + k * n.size, modes);
        reference_from_modes(self, d, degree + 1, modes, &along[m - 1]);
    }
}

static int prepare_degree(reference_operators *self, element_tables *tables, int dimension, int degree)
{
    for (int k = 1; k <= dimension; k++) {
        for (int n = 0; n <= degree + 1; n++)
            if (!self->modes[k][n])
                TRY(build_modes(self, k, n));
        TRY(build_extension(self, k, degree));
    }
    return build_lifting(self, tables, dimension, degree);
}

int reference_prepare(reference_operators *self, element_tables *tables, int dimension, int degree)
{
    for (; self->ready < degree; self->ready++) {
        const int status = prepare_degree(self, tables, dimension, self->ready + 1);
        if (status != STATUS_OK) {
            reference_release(self);
            return status;
        }
    }
    return STATUS_OK;
}

void reference_release(reference_operators *self)
{
    for (int degree = 0; degree <= MAX_BASIS_DEGREE; degree++) {
        for (int k = 0; k < 4; k++) {
            free(self->modes[k][degree]);
            free(self->extensions[k][degree]);
        }
        free(self->liftings[degree]);
    }
    *self = (reference_operators){0};
}

#include "support/systems.h"

#include "support/test.h"

#include <math.h>
#include <stdlib.h>

void dgbtrf_(const int *m, const int *n, const int *below, const int *above, double *band, const int *height,
             int *pivots, int *info);
void dgbtrs_(const char *transposed, const int *n, const int *below, const int *above, const int *count,
             const double *band, const int *height, const int *pivots, double *b, const int *b_height,
             int *info, size_t length);

triplets triplets_create(int32_t n, int64_t capacity)
{
    return (triplets){n,
                      0,
                      capacity,
                      TEST_ARRAY(int32_t, capacity),
                      TEST_ARRAY(int32_t, capacity),
                      TEST_ARRAY(double, capacity)};
}

void triplets_add(triplets *entries, int32_t row, int32_t column, double value)
{
    if (entries->count == entries->capacity)
        test_fail(__FILE__, __LINE__, "no room for another entry");
    entries->rows[entries->count] = row;
    entries->columns[entries->count] = column;
    entries->values[entries->count++] = value;
}

bicgqoi_matrix *triplets_matrix(const triplets *entries, unsigned flags)
{
    bicgqoi_matrix *matrix = NULL;
    CHECK_OK(bicgqoi_matrix_from_triplets(&matrix, entries->n, entries->n, entries->count, entries->rows,
                                          entries->columns, entries->values, flags));
    return matrix;
}

/* The edge from i to j, which is -1 outside the grid. */
static void add_edge(triplets *entries, double *diagonal, int32_t i, int32_t j, double diffusion,
                     double speed, bool central)
{
    const double upwind = central ? speed / 2 : speed;
    diagonal[i] += diffusion + (central ? 0 : speed);
    if (j < 0)
        return;
    diagonal[j] += diffusion;
    triplets_add(entries, i, j, -diffusion + speed - upwind);
    triplets_add(entries, j, i, -diffusion - upwind);
}

triplets stencil_triplets(stencil shape, random_stream *stream)
{
    const int sizes[3] = {shape.nx, shape.ny ? shape.ny : 1, shape.nz ? shape.nz : 1};
    const int32_t strides[3] = {1, sizes[0], sizes[0] * sizes[1]}, n = strides[2] * sizes[2];
    triplets entries = triplets_create(n, 9 * (int64_t)n);
    double *diagonal = TEST_ARRAY(double, n);
    for (int32_t i = 0; i < n; i++) {
        const double k = pow(10, shape.contrast * random_real(stream, 0, 1));
        for (int axis = 0; axis < 3 && (axis == 0 || sizes[axis] > 1); axis++) {
            const int place = i / strides[axis] % sizes[axis];
            const double diffusion = axis == 1 ? k * pow(10, shape.anisotropy) : k;
            diagonal[i] += place == 0 ? diffusion : 0;
            add_edge(&entries, diagonal, i, place + 1 < sizes[axis] ? i + strides[axis] : -1, diffusion,
                     shape.speed / (1 << axis), shape.central);
        }
        if (shape.diagonals && i % sizes[0] + 1 < sizes[0] && i + sizes[0] + 1 < n)
            add_edge(&entries, diagonal, i, i + sizes[0] + 1, k / 2, 0, false);
    }
    for (int32_t i = 0; i < n; i++)
        triplets_add(&entries, i, i, diagonal[i] + shape.shift);
    return entries;
}

/* A_ij becomes G_i' G_j A_ij, where G_i is a random tall matrix near the identity. */
triplets triplets_in_blocks(const triplets *entries, const int *sizes, int count, random_stream *stream)
{
    int largest = 0;
    int32_t *starts = TEST_ARRAY(int32_t, entries->n + 1);
    for (int32_t i = 0; i < entries->n; i++) {
        starts[i + 1] = starts[i] + sizes[i % count];
        largest = sizes[i % count] > largest ? sizes[i % count] : largest;
    }
    double *basis = TEST_ARRAY(double, (int64_t)starts[entries->n] * largest);
    for (int32_t i = 0; i < entries->n; i++)
        for (int32_t row = starts[i]; row < starts[i + 1]; row++)
            for (int k = 0; k < largest; k++)
                basis[(int64_t)row * largest + k] =
                    (k == row - starts[i]) + random_real(stream, -0.5, 0.5) / sqrt(largest);
    triplets blocks = triplets_create(starts[entries->n], entries->count * largest * largest);
    for (int64_t e = 0; e < entries->count; e++)
        for (int32_t row = starts[entries->rows[e]]; row < starts[entries->rows[e] + 1]; row++)
            for (int32_t column = starts[entries->columns[e]]; column < starts[entries->columns[e] + 1];
                 column++)
                triplets_add(&blocks, row, column,
                             entries->values[e] * dot_product(largest, basis + (int64_t)row * largest,
                                                              basis + (int64_t)column * largest));
    return blocks;
}

void smooth_sides(int32_t n, double *b, double *c)
{
    for (int32_t i = 1; i <= n; i++) {
        b[i - 1] = 1 + 0.5 * sin(i);
        c[i - 1] = (1 + 0.5 * cos(2.0 * i)) / n;
    }
}

typedef struct {
    int width, height, *pivots;
    double *band, *scale; /* The factors are those of the matrix with its rows scaled. */
} banded_lu;

static banded_lu factor_banded(const triplets *entries)
{
    const int n = entries->n;
    banded_lu lu = {.pivots = TEST_ARRAY(int, n), .scale = TEST_ARRAY(double, n)};
    for (int64_t e = 0; e < entries->count; e++) {
        const int distance = abs(entries->rows[e] - entries->columns[e]);
        lu.width = distance > lu.width ? distance : lu.width;
        lu.scale[entries->rows[e]] += fabs(entries->values[e]);
    }
    lu.height = 3 * lu.width + 1;
    lu.band = calloc((size_t)lu.height * n + 1, sizeof *lu.band);
    CHECK(lu.band != NULL);
    for (int64_t e = 0; e < entries->count; e++)
        lu.band[2 * lu.width + entries->rows[e] + (int64_t)entries->columns[e] * (lu.height - 1)] +=
            entries->values[e] / lu.scale[entries->rows[e]];
    int info = 0;
    dgbtrf_(&n, &n, &lu.width, &lu.width, lu.band, &lu.height, lu.pivots, &info);
    return lu;
}

static void residual_of(const triplets *entries, bool transposed, const double *rhs, const double *solution,
                        long double *residual)
{
    for (int32_t i = 0; i < entries->n; i++)
        residual[i] = rhs[i];
    for (int64_t e = 0; e < entries->count; e++)
        residual[(transposed ? entries->columns : entries->rows)[e]] -=
            (long double)entries->values[e] * solution[(transposed ? entries->rows : entries->columns)[e]];
}

static double *solve_refined(const triplets *entries, const banded_lu *lu, bool transposed, const double *rhs,
                             long double *residual)
{
    const int n = entries->n, one = 1;
    double *solution = TEST_ARRAY(double, n), *correction = TEST_ARRAY(double, n);
    for (int pass = 0; pass < 4; pass++) {
        residual_of(entries, transposed, rhs, solution, residual);
        for (int i = 0; i < n; i++)
            correction[i] = (double)residual[i] / (transposed ? 1 : lu->scale[i]);
        int info = 0;
        dgbtrs_(transposed ? "T" : "N", &n, &lu->width, &lu->width, &one, lu->band, &lu->height, lu->pivots,
                correction, &n, &info, 1);
        for (int i = 0; i < n; i++)
            solution[i] += correction[i] / (transposed ? lu->scale[i] : 1);
    }
    residual_of(entries, transposed, rhs, solution, residual);
    return solution;
}

test_system system_solved(const triplets *entries, double *b, double *c)
{
    const int32_t n = entries->n;
    test_system system = {.name = "",
                          .n = n,
                          .matrix = triplets_matrix(entries, 0),
                          .b = TEST_ARRAY(double, n),
                          .c = TEST_ARRAY(double, n)};
    smooth_sides(n, system.b, system.c);
    system.b = b ? b : system.b;
    system.c = c ? c : system.c;
    const banded_lu lu = factor_banded(entries);
    long double *residual = TEST_ARRAY(long double, n), goal = 0;
    system.y = solve_refined(entries, &lu, true, system.c, residual);
    system.x = solve_refined(entries, &lu, false, system.b, residual);
    free(lu.band);
    double magnitude = 0;
    for (int32_t i = 0; i < n; i++) {
        goal += (long double)system.c[i] * system.x[i] + system.y[i] * residual[i];
        magnitude += fabs(system.c[i] * system.x[i]) + fabs(system.y[i] * system.b[i]);
    }
    for (int64_t e = 0; e < entries->count; e++)
        magnitude += fabs(system.y[entries->rows[e]] * entries->values[e] * system.x[entries->columns[e]]);
    system.goal = (double)goal;
    system.condition = magnitude / fabs(system.goal);
    return system;
}

static triplets random_band(random_stream *stream, int32_t n, double dominance)
{
    triplets entries = triplets_create(n, 7 * (int64_t)n);
    for (int32_t i = 0; i < n; i++) {
        const int32_t first = i - 30 + random_integer(stream, 0, 9);
        for (int32_t j = first; j < first + 60; j += 10)
            if (j >= 0 && j < n && j != i)
                triplets_add(&entries, i, j, random_real(stream, -1, 1));
        triplets_add(&entries, i, i, dominance * random_real(stream, 1, 2));
    }
    return entries;
}

/* Every third unknown of the result is a multiplier for a constraint on the two before it. */
static triplets with_constraints(const triplets *inner, random_stream *stream)
{
    const int32_t pairs = inner->n / 2;
    triplets entries = triplets_create(inner->n + pairs, inner->count + 4 * (int64_t)pairs);
    for (int64_t e = 0; e < inner->count; e++)
        triplets_add(&entries, inner->rows[e] + inner->rows[e] / 2, inner->columns[e] + inner->columns[e] / 2,
                     inner->values[e]);
    for (int32_t k = 0; k < 2 * pairs; k++) {
        const double weight = random_real(stream, 0.5, 1.5) * (k % 2 ? -1 : 1);
        triplets_add(&entries, k / 2 * 3 + 2, k + k / 2, weight);
        triplets_add(&entries, k + k / 2, k / 2 * 3 + 2, weight);
    }
    return entries;
}

enum {
    FAMILIES = 12
};

static triplets family_member(int family, random_stream *stream, double scale)
{
    const int side = (int)(scale * random_integer(stream, 12, 60)) + 3, small = side / 3 + 2;
    const double level = random_real(stream, 0, 1);
    stencil shape = {.nx = side,
                     .ny = side - random_integer(stream, 0, 2),
                     .diagonals = random_integer(stream, 0, 2) == 0};
    const int sizes[] = {random_integer(stream, 2, 6), 3, 6};
    switch (family) {
    case 0:
        shape.contrast = 6 * level;
        break;
    case 1:
        shape.anisotropy = 4 * level - 2;
        break;
    case 2:
        shape.speed = pow(10, 3 * level - 2.5);
        break;
    case 3:
        shape.speed = 6 * level;
        shape.central = true;
        break;
    case 4:
        shape.shift = -0.3 * level * level;
        break;
    case 5:
        shape = (stencil){small / 2 + 3, small / 2 + 3, small, .speed = level, .contrast = 2 * level};
        break;
    case 6:
        return random_band(stream, side * side / 2, 0.8 + level);
    case 7:
    case 8:
        shape = (stencil){small, small, .speed = family == 7 ? 0 : level, .diagonals = shape.diagonals};
        const triplets cells = stencil_triplets(shape, stream);
        return triplets_in_blocks(&cells, sizes, random_integer(stream, 1, 3), stream);
    case 9:
        shape = (stencil){small + 4, small + 4, .speed = level < 0.5 ? 0 : level};
        const triplets inner = stencil_triplets(shape, stream);
        return with_constraints(&inner, stream);
    case 10:
        shape.speed = 0.3 * level;
        shape.contrast = 4 * level;
        break;
    default:
        shape.speed = 0.2 * level;
        shape.shift = -0.05 * level;
    }
    return stencil_triplets(shape, stream);
}

static void choose_sides(int kind, random_stream *stream, int32_t n, double *b, double *c)
{
    CHECK(n > 0);
    smooth_sides(n, b, c);
    const int32_t source = random_integer(stream, 0, n - 1), sensor = random_integer(stream, 0, n - 1);
    for (int32_t i = 0; i < n; i++) {
        if (kind == 1) {
            b[i] = random_real(stream, -1, 1);
            c[i] = random_real(stream, -1, 1);
        }
        if ((kind == 2 || kind == 3) && abs(i - sensor) > 2)
            c[i] = 0;
        if (kind == 3)
            b[i] = i == source;
    }
}

/* Scale the equations, and the unknowns too unless `rows_only`, as a strongly graded mesh would. */
static void grade(triplets *entries, double decades, bool rows_only, double *b, double *c)
{
    double *scale = TEST_ARRAY(double, entries->n);
    for (int32_t i = 0; i < entries->n; i++) {
        scale[i] = exp2(round(decades * log2(10) * pow((double)i / entries->n, 4)));
        b[i] *= scale[i];
        c[i] *= rows_only ? 1 : scale[i];
    }
    for (int64_t e = 0; e < entries->count; e++)
        entries->values[e] *= scale[entries->rows[e]] * (rows_only ? 1 : scale[entries->columns[e]]);
}

test_system system_generated(uint64_t seed, double scale)
{
    static const char *const families[FAMILIES] = {
        "jumps",  "anisotropic",      "upwind", "central", "helmholtz",      "3d",
        "random", "symmetric blocks", "blocks", "saddle",  "advected jumps", "advected waves"};
    static const char *const sides[] = {"smooth", "random", "sensor", "source and sensor"};
    random_stream stream = {seed};
    const int family = (int)(seed % FAMILIES), kind = random_integer(&stream, 0, 3),
              grading = random_integer(&stream, 0, 5);
    triplets entries = family_member(family, &stream, scale);
    double *b = TEST_ARRAY(double, entries.n), *c = TEST_ARRAY(double, entries.n);
    choose_sides(kind, &stream, entries.n, b, c);
    if (grading < 2)
        grade(&entries, random_real(&stream, -8, 8), grading == 0, b, c);
    test_system system = system_solved(&entries, b, c);
    system.name = test_format("seed %d (%s, %s%s)", (int)seed, families[family], sides[kind],
                              grading < 2 ? ", graded" : "");
    return system;
}

double *dense_copy(const bicgqoi_matrix *matrix)
{
    const int64_t rows = bicgqoi_matrix_row_count(matrix), width = bicgqoi_matrix_column_count(matrix);
    double *dense = TEST_ARRAY(double, rows *width), *values = TEST_ARRAY(double, width);
    int32_t *columns = TEST_ARRAY(int32_t, width), count = 0;
    for (int32_t i = 0; i < rows; i++) {
        CHECK_OK(bicgqoi_matrix_get_row(matrix, i, &count, columns, values));
        for (int32_t k = 0; k < count; k++)
            dense[i + columns[k] * rows] = values[k];
    }
    return dense;
}

double dot_product(int32_t n, const double *u, const double *v)
{
    long double sum = 0;
    for (int32_t i = 0; i < n; i++)
        sum += (long double)u[i] * v[i];
    return (double)sum;
}

double largest_difference(int64_t n, const double *u, const double *v)
{
    double largest = 0;
    for (int64_t i = 0; i < n; i++)
        if (!(fabs(u[i] - v[i]) <= largest) && !isnan(largest))
            largest = fabs(u[i] - v[i]);
    return largest;
}

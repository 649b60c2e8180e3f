#include "support/hidden.h"

#include "support/media.h"
#include "support/quadruple.h"
#include "support/test.h"

#include <math.h>
#include <stdlib.h>

static triplets through_medium(void (*shape)(medium *, random_stream *, double), random_stream *stream,
                               int32_t size, double contrast)
{
    static const unsigned conditions[] = {1, 3, 4, 63};
    medium grid = medium_create(stream, size);
    shape(&grid, stream, contrast);
    const double speed = random_integer(stream, 0, 2) == 0 ? pow(contrast, random_real(stream, -1, 0)) : 0;
    return medium_triplets(&grid, conditions[random_integer(stream, 0, 3)], speed);
}

/* A rate from i to j, and one back unless that is 0. The diagonal is added last, so that it is summed as
 * usual. */
static void add_rates(triplets *entries, double *diagonal, int32_t i, int32_t j, double forth, double back)
{
    if (i == j)
        return;
    triplets_add(entries, i, j, -forth);
    diagonal[i] += forth;
    if (back > 0)
        triplets_add(entries, j, i, -back);
    diagonal[j] += back;
}

/* Clusters of nodes on a ring with chords, joined in a random tree by weak links, and drained at a few nodes.
 */
static triplets clusters(random_stream *stream, int32_t size, double contrast, bool is_directed)
{
    const int32_t count = random_integer(stream, 2, size < 60 ? 3 : 12), each = size / count,
                  n = count * each;
    const int32_t reach = random_integer(stream, 2, 40);
    triplets entries = triplets_create(n, 9 * (int64_t)n + 100);
    double *diagonal = TEST_ARRAY(double, n);
    for (int32_t i = 0; i < n; i++) {
        for (int k = 0; k < 3; k++) {
            const int32_t step = k == 0 ? 1 : random_integer(stream, -reach, reach) % each;
            const double rate = random_real(stream, 0.2, 1), back = k == 0 ? random_real(stream, 0.2, 1) : 0;
            add_rates(&entries, diagonal, i, i / each * each + (i + step + each) % each, rate,
                      is_directed ? back : rate);
        }
    }
    for (int32_t k = 3; k < 3 * count; k++) {
        const int32_t i = k / 3 * each + random_integer(stream, 0, each - 1),
                      j = random_integer(stream, 0, k / 3 * each - 1);
        const double rate = pow(contrast, -random_real(stream, 0.5, 1));
        add_rates(&entries, diagonal, i, j, rate, is_directed ? rate * random_real(stream, 0.1, 10) : rate);
    }
    for (int k = random_integer(stream, 1, 3); k > 0; k--)
        diagonal[random_integer(stream, 0, each - 1)] += 1;
    for (int32_t i = 0; i < n; i++)
        triplets_add(&entries, i, i, diagonal[i]);
    /* The rates of a chain become the probabilities of its steps: I - P. */
    for (int64_t e = 0; e < entries.count && is_directed; e++)
        entries.values[e] /= diagonal[entries.rows[e]];
    return entries;
}

/*
 * A Laplacian with upwinded advection, less nearly one of its eigenvalues: the lowest, or one of the next.
 * Without advection *mode is that eigenvector, if `mode` is not NULL.
 */
static triplets shifted(random_stream *stream, int32_t size, double contrast, double **mode)
{
    const int nx = (int)(sqrt(size) * random_real(stream, 1, 1.3)), ny = size / nx;
    const int highest = random_integer(stream, 0, 1) ? 1 : 3;
    const int modes[2] = {random_integer(stream, 1, highest), random_integer(stream, 1, highest)};
    const double speed = random_integer(stream, 0, 2) == 0 && !mode ? random_real(stream, 0, 4) / nx : 0;
    double eigenvalue = 0;
    for (int axis = 0; axis < 2; axis++) {
        const double own = speed / (1 << axis);
        eigenvalue += 2 + own - 2 * sqrt(1 + own) * cos(M_PI * modes[axis] / ((axis ? ny : nx) + 1));
    }
    if (mode)
        *mode = TEST_ARRAY(double, nx *ny);
    for (int32_t i = 0, row = 0; mode && i < nx * ny; row = ++i / nx)
        (*mode)[i] =
            sin(M_PI * modes[0] * (i % nx + 1) / (nx + 1)) * sin(M_PI * modes[1] * (row + 1) / (ny + 1));
    return stencil_triplets((stencil){nx, ny, .speed = speed, .shift = -eigenvalue * (1 - 1 / contrast)},
                            stream);
}

/* Leave v this share of its size along the mode. */
static void avoid_mode(int32_t n, const double *mode, double share, double *v)
{
    const double square = dot_product(n, mode, mode);
    const double change = share * sqrt(dot_product(n, v, v) / square) - dot_product(n, mode, v) / square;
    for (int32_t i = 0; i < n; i++)
        v[i] += change * mode[i];
}

/* A plane truss of crossed squares, pinned along one edge, with stiff bodies that are nearly free to turn. */
static triplets truss(random_stream *stream, int32_t size, double contrast)
{
    static const int bars[4][2] = {{1, 0}, {0, 1}, {1, 1}, {-1, 1}};
    const int side = (int)sqrt(size / 2.0) + 1;
    medium grid = {{side, side, 1}, side * side, TEST_ARRAY(double, side *side)};
    medium_add_islands(&grid, stream, contrast);
    triplets entries = triplets_create(2 * grid.n, 66 * (int64_t)grid.n);
    for (int32_t k = 0; k < 4 * grid.n; k++) {
        const int *along = bars[k % 4];
        const int32_t i = k / 4, column = i % side + along[0], ends[2] = {i, i + along[0] + side * along[1]};
        if (k % 4 < 2 && i < side)
            triplets_add(&entries, 2 * i + k % 4, 2 * i + k % 4, 1);
        if (column < 0 || column == side || ends[1] >= grid.n)
            continue;
        const double stiffness = round(fmax(1, fmin(grid.conductivity[i], grid.conductivity[ends[1]])));
        for (int e = 0; e < 16; e++) {
            const int sign = (e / 8 == e / 4 % 2 ? 1 : -1) * along[e / 2 % 2] * along[e % 2];
            if (sign != 0)
                triplets_add(&entries, 2 * ends[e / 8] + e / 2 % 2, 2 * ends[e / 4 % 2] + e % 2,
                             sign * stiffness);
        }
    }
    return entries;
}

/*
 * Drift into the wells of a potential and around the centre, with Scharfetter and Gummel's fluxes and an open
 * edge. No entry is small: only the rate of escape is.
 */
static triplets wells(random_stream *stream, int32_t size, double contrast)
{
    const int side = (int)sqrt(size) + 1, waves = random_integer(stream, 1, 3);
    const double swirl = random_real(stream, 0, 10) / (side * side);
    triplets entries = triplets_create(side * side, 5 * (int64_t)side * side);
    double *potential = TEST_ARRAY(double, entries.n), *diagonal = TEST_ARRAY(double, entries.n);
    for (int32_t i = 0, row = 0; i < entries.n; row = ++i / side)
        potential[i] = -log(contrast) *
                       pow(sin(M_PI * waves * (i % side + 0.5) / side) * sin(M_PI * (row + 0.5) / side), 2);
    for (int32_t k = 0; k < 2 * entries.n; k++) {
        const int32_t i = k / 2, place[2] = {i % side, i / side}, j = i + (k % 2 ? side : 1);
        diagonal[i] += place[k % 2] == 0;
        if (place[k % 2] == side - 1)
            continue;
        const double rise =
            potential[j] - potential[i] + (k % 2 ? swirl : -swirl) * (place[!(k % 2)] - side / 2.0);
        add_rates(&entries, diagonal, i, j, rise == 0 ? 1 : rise / expm1(rise),
                  rise == 0 ? 1 : -rise / expm1(-rise));
    }
    for (int32_t i = 0; i < entries.n; i++)
        triplets_add(&entries, i, i, diagonal[i]);
    /* The balance of mass is the transpose of the generator. */
    return (triplets){entries.n,       entries.count, entries.capacity,
                      entries.columns, entries.rows,  entries.values};
}

static triplets family_member(hidden_family family, random_stream *stream, int32_t size, double contrast,
                              double **mode)
{
    static void (*const shapes[])(medium *, random_stream *,
                                  double) = {medium_add_islands, medium_add_barriers, medium_add_pockets,
                                             medium_make_two_phase, medium_make_log_normal};
    if (family <= HIDDEN_LOG_NORMAL)
        return through_medium(shapes[family], stream, size, contrast);
    switch (family) {
    case HIDDEN_SHIFTS:
    case HIDDEN_AVOIDED_MODES:
        return shifted(stream, size, contrast, family == HIDDEN_SHIFTS ? NULL : mode);
    case HIDDEN_TRUSSES:
        return truss(stream, size, contrast);
    case HIDDEN_WELLS:
        return wells(stream, size, contrast);
    default:
        return clusters(stream, size, contrast, family == HIDDEN_MARKOV_CHAINS);
    }
}

enum {
    SIDE_KINDS = 6
};

static const char *const side_names[SIDE_KINDS] = {"ones", "smooth", "random", "edge", "point", "dipole"};

static double *random_side(int kind, random_stream *stream, int32_t n)
{
    const int32_t first = random_integer(stream, 0, n - 1),
                  second = (first + random_integer(stream, 1, n - 1)) % n;
    const double frequency = random_real(stream, 0.5, 3);
    double *v = TEST_ARRAY(double, n);
    for (int32_t i = 0; i < n; i++) {
        const double values[SIDE_KINDS] = {
            1,          1 + sin(frequency * i) / 2,  random_real(stream, -1, 1), i < sqrt(n),
            i == first, (i == first) - (i == second)};
        v[i] = values[kind];
    }
    return v;
}

/* Change the units of the equations, or the signs of equations and unknowns alike. */
static void rescale(triplets *entries, random_stream *stream, bool by_signs, double *b, double *c)
{
    double *scale = TEST_ARRAY(double, entries->n);
    for (int32_t i = 0; i < entries->n; i++) {
        scale[i] = by_signs ? 2 * random_integer(stream, 0, 1) - 1 : exp2(random_integer(stream, -6, 6));
        b[i] *= scale[i];
        c[i] *= by_signs ? scale[i] : 1;
    }
    for (int64_t e = 0; e < entries->count; e++)
        entries->values[e] *= scale[entries->rows[e]] * (by_signs ? scale[entries->columns[e]] : 1);
}

const char *hidden_family_name(hidden_family family)
{
    static const char *const names[HIDDEN_FAMILIES] = {"islands",
                                                       "barriers",
                                                       "sealed pockets",
                                                       "two-phase media",
                                                       "log-normal media",
                                                       "weakly joined graphs",
                                                       "Markov chains",
                                                       "nearly singular shifts",
                                                       "trusses with stiff bodies",
                                                       "modes that the data avoid",
                                                       "drift into wells"};
    return names[family];
}

test_system hidden_system(hidden_family family, uint64_t seed, int32_t size)
{
    static const char *const disguises[] = {", blocks", ", signs", ", scaled rows"};
    random_stream stream = {seed};
    const double decades = random_real(&stream, 2, 12);
    const int disguise = random_integer(&stream, 0, 11), b_kind = random_integer(&stream, 0, SIDE_KINDS - 1),
              c_kind = random_integer(&stream, 0, SIDE_KINDS - 1);
    double *mode = NULL;
    const bool in_blocks = disguise == 0 && family != HIDDEN_AVOIDED_MODES;
    triplets entries = family_member(family, &stream, in_blocks ? size / 2 : size, pow(10, decades), &mode);
    if (in_blocks)
        entries = triplets_in_blocks(&entries, (int[]){2}, 1, &stream);
    double *b = random_side(b_kind, &stream, entries.n), *c = random_side(c_kind, &stream, entries.n);
    for (int side = 0; mode && side < 2; side++)
        avoid_mode(entries.n, mode, pow(10, -decades / 2 - random_real(&stream, 0, 3)), side ? c : b);
    if (disguise == 1 || disguise == 2)
        rescale(&entries, &stream, disguise == 1, b, c);
    test_system system = system_solved_in_quadruple(&entries, b, c);
    system.name =
        test_format("seed %d (%s, %d unknowns, contrast 1e%.0f, %s and %s%s)", (int)seed,
                    hidden_family_name(family), entries.n, decades, side_names[b_kind], side_names[c_kind],
                    in_blocks || disguise == 1 || disguise == 2 ? disguises[disguise] : "");
    return system;
}

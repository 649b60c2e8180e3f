#include "support/media.h"

#include "support/test.h"

#include <math.h>
#include <stdlib.h>

medium medium_create(random_stream *stream, int32_t size)
{
    const bool is_solid = random_integer(stream, 0, 3) == 0 && size <= 30000;
    const int side = (int)(pow(size, is_solid ? 1.0 / 3 : 0.5) * random_real(stream, 0.8, 1.25)) + 1;
    const int depth = is_solid ? (int)cbrt(size) + 1 : 1, width = size / side / depth;
    medium grid = {.sizes = {side, width > 3 ? width : 3, depth}};
    grid.n = grid.sizes[0] * grid.sizes[1] * grid.sizes[2];
    grid.conductivity = TEST_ARRAY(double, grid.n);
    for (int32_t i = 0; i < grid.n; i++)
        grid.conductivity[i] = 1;
    return grid;
}

static int32_t stride_of(const medium *grid, int axis)
{
    return (axis > 0 ? grid->sizes[0] : 1) * (axis > 1 ? grid->sizes[1] : 1);
}

static int place_of(const medium *grid, int32_t i, int axis)
{
    return i / stride_of(grid, axis) % grid->sizes[axis];
}

/* Set the cells of a random box or ball, or only those in its outer `shell` layers if that is not 0. */
static void paint_body(medium *grid, random_stream *stream, double value, int shell)
{
    const bool is_round = random_integer(stream, 0, 1);
    const double radius = 1 + shell + random_real(stream, 0, 0.2) * grid->sizes[1];
    int centre[3];
    for (int axis = 0; axis < 3; axis++)
        centre[axis] = (int)(grid->sizes[axis] * random_real(stream, 0.15, 0.85));
    for (int32_t i = 0; i < grid->n; i++) {
        double distance = 0;
        for (int axis = 0; axis < 3; axis++) {
            const int offset = abs(place_of(grid, i, axis) - centre[axis]);
            distance = is_round ? hypot(distance, offset) : fmax(distance, offset);
        }
        if (distance <= radius && (shell == 0 || distance > radius - shell))
            grid->conductivity[i] = value;
    }
}

/* Half of the bodies have the whole contrast. */
static double some_of(random_stream *stream, double contrast)
{
    return pow(contrast, fmin(1, random_real(stream, 0.3, 1.7)));
}

void medium_add_islands(medium *grid, random_stream *stream, double contrast)
{
    for (int count = random_integer(stream, 1, 5); count > 0; count--)
        paint_body(grid, stream, some_of(stream, contrast), 0);
}

void medium_add_pockets(medium *grid, random_stream *stream, double contrast)
{
    for (int count = random_integer(stream, 1, 4); count > 0; count--)
        paint_body(grid, stream, 1 / some_of(stream, contrast), random_integer(stream, 1, 2));
}

void medium_add_barriers(medium *grid, random_stream *stream, double contrast)
{
    const int axis = random_integer(stream, 0, 1);
    for (int count = random_integer(stream, 1, 5); count > 0; count--) {
        const int first = random_integer(stream, 1, grid->sizes[axis] - 1),
                  last = first + random_integer(stream, 0, 2);
        const double value = 1 / some_of(stream, contrast);
        for (int32_t i = 0; i < grid->n; i++)
            if (place_of(grid, i, axis) >= first && place_of(grid, i, axis) <= last)
                grid->conductivity[i] = value;
    }
}

/* White noise, smoothed by a recursive filter along each axis, and brought to variance 1. */
static double *gaussian_field(const medium *grid, random_stream *stream)
{
    const double memory = exp(-1 / (grid->sizes[1] * random_real(stream, 0.01, 0.15)));
    double *field = TEST_ARRAY(double, grid->n), mean = 0, square = 0;
    for (int32_t i = 0; i < grid->n; i++)
        field[i] = sqrt(-2 * log(1 - random_real(stream, 0, 1))) * cos(random_real(stream, 0, 2 * M_PI));
    for (int axis = 0; axis < 3; axis++)
        for (int32_t i = 0; i < grid->n; i++)
            if (place_of(grid, i, axis) > 0)
                field[i] = memory * field[i - stride_of(grid, axis)] + sqrt(1 - memory * memory) * field[i];
    for (int32_t i = 0; i < grid->n; i++) {
        mean += field[i] / grid->n;
        square += field[i] * field[i] / grid->n;
    }
    for (int32_t i = 0; i < grid->n; i++)
        field[i] = (field[i] - mean) / sqrt(square - mean * mean);
    return field;
}

void medium_make_two_phase(medium *grid, random_stream *stream, double contrast)
{
    const double *field = gaussian_field(grid, stream), level = random_real(stream, -0.5, 1.5);
    for (int32_t i = 0; i < grid->n; i++)
        grid->conductivity[i] = field[i] > level ? contrast : 1;
}

void medium_make_log_normal(medium *grid, random_stream *stream, double contrast)
{
    const double *field = gaussian_field(grid, stream);
    for (int32_t i = 0; i < grid->n; i++)
        grid->conductivity[i] = pow(contrast, field[i] / 6);
}

triplets medium_triplets(const medium *grid, unsigned fixed, double speed)
{
    triplets entries = triplets_create(grid->n, 7 * (int64_t)grid->n);
    const double *k = grid->conductivity;
    for (int32_t i = 0; i < grid->n; i++) {
        double diagonal = speed;
        for (int face = 0; face < 6; face++) {
            const int axis = face / 2, place = place_of(grid, i, axis) + (face % 2 ? 1 : -1);
            const int32_t j = i + (face % 2 ? 1 : -1) * stride_of(grid, axis);
            if (place < 0 || place == grid->sizes[axis]) {
                diagonal += fixed >> face & 1 && grid->sizes[axis] > 1 ? 2 * k[i] : 0;
                continue;
            }
            const double conductance = 2 / (1 / k[i] + 1 / k[j]);
            diagonal += conductance;
            triplets_add(&entries, i, j, -conductance - (face == 0 ? speed : 0));
        }
        triplets_add(&entries, i, i, diagonal);
    }
    return entries;
}

triplets medium_central_island(int side, int width, double conductivity)
{
    const medium grid = {{side, side, 1}, side * side, TEST_ARRAY(double, side *side)};
    for (int32_t i = 0; i < grid.n; i++) {
        const bool is_inside =
            abs(2 * (i % side) + 1 - side) < width && abs(2 * (i / side) + 1 - side) < width;
        grid.conductivity[i] = is_inside ? conductivity : 1;
    }
    return medium_triplets(&grid, 15, 0);
}

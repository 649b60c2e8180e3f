#include "bicgqoi/system/vectors.h"

#include "bicgqoi/kernels/kernels.h"
#include "common/parallel.h"

#include <math.h>
#include <string.h>

enum {
    MAX_TASKS = 64,
    SHORT_RUN = 512
};

/* A task is one thread's stretch of one side. */
typedef struct {
    int side;
    int64_t begin, length;
} task;

static int task_count(vector_space space, int sides)
{
    const int threads = space.threads < MAX_TASKS ? space.threads : MAX_TASKS;
    return threads < sides ? sides : threads - threads % sides;
}

static task task_at(vector_space space, int sides, int index)
{
    const int64_t parts = task_count(space, sides) / sides, part = index % parts;
    const int64_t begin = space.n * part / parts / 8 * 8,
                  end = part + 1 == parts ? space.n : space.n * (part + 1) / parts / 8 * 8;
    return (task){(int)(index / parts), begin, end - begin};
}

void vector_dot(vector_space space, const double *u, const double *v, double sums[2])
{
    const int count = task_count(space, 1);
    if (count == 1) {
        best_vector_kernels()->dot(space.n, u, v, sums);
        return;
    }
    double partial[MAX_TASKS][2];
    OMP(parallel for num_threads(count))
    for (int index = 0; index < count; index++) {
        const task own = task_at(space, 1, index);
        best_vector_kernels()->dot(own.length, u + own.begin, v + own.begin, partial[index]);
    }
    sums[0] = sums[1] = 0;
    for (int index = 0; index < count; index++) {
        sums[0] += partial[index][0];
        sums[1] += partial[index][1];
    }
}

/* Short runs are summed plainly, and their sums with Knuth's error-free addition. */
void vector_dot_accurately(vector_space space, const double *u, const double *v, double sums[2])
{
    double sum = 0, lost = 0, absolute = 0;
    for (int64_t begin = 0; begin < space.n; begin += SHORT_RUN) {
        double run[2];
        best_vector_kernels()->dot(space.n - begin < SHORT_RUN ? space.n - begin : SHORT_RUN, u + begin,
                                   v + begin, run);
        const double next = sum + run[0], taken = next - sum;
        lost += (sum - (next - taken)) + (run[0] - taken);
        sum = next;
        absolute += run[1];
    }
    sums[0] = sum + lost;
    sums[1] = absolute;
}

void vector_combine(vector_space space, double a, const double *x, double b, double *y)
{
    best_vector_kernels()->combine(space.n, a, x, b, y);
}

void vector_copy(vector_space space, const double *x, double *y)
{
    if (space.n > 0 && x != y)
        memcpy(y, x, space.n * sizeof *y);
}

void vector_clear(vector_space space, double *y)
{
    memset(y, 0, space.n * sizeof *y);
}

static double scaled_square(vector_space space, double scale, const double *weights, const double *v)
{
    double sum = 0, run[SHORT_RUN];
    for (int64_t begin = 0; begin < space.n; begin += SHORT_RUN) {
        const int64_t length = space.n - begin < SHORT_RUN ? space.n - begin : SHORT_RUN;
        best_vector_kernels()->combine(length, scale, v + begin, 0, run);
        sum += best_vector_kernels()->square(length, weights ? weights + begin : NULL, run);
    }
    return sum;
}

double vector_square(vector_space space, const double *weights, const double *v)
{
    return best_vector_kernels()->square(space.n, weights, v);
}

void vector_norm_parts(vector_space space, const double *weights, const double *v, double parts[NORM_PARTS])
{
    const double square = vector_square(space, weights, v);
    const bool tiny = square<0x1p-800, huge = square> 0x1p800;
    parts[0] = tiny ? scaled_square(space, 0x1p600, weights, v) : 0;
    parts[1] = tiny || huge ? 0 : square;
    parts[2] = huge ? scaled_square(space, 0x1p-600, weights, v) : 0;
}

double norm_from_parts(const double parts[NORM_PARTS])
{
    return hypot(hypot(0x1p-600 * sqrt(parts[0]), sqrt(parts[1])), 0x1p600 * sqrt(parts[2]));
}

void sides_redirect(vector_space space, double *const z[2], const double beta[2], double *const p[2])
{
    const int count = task_count(space, space.sides);
    OMP(parallel for num_threads(count) if (space.threads > 1))
    for (int index = 0; index < count; index++) {
        const task own = task_at(space, space.sides, index);
        best_vector_kernels()->combine(own.length, 1, z[own.side] + own.begin, beta[own.side],
                                       p[own.side] + own.begin);
    }
}

void sides_advance(vector_space space, const double step[2], double *const p[2], double *const w[2],
                   double *const x[2], double *const r[2], double squares[2])
{
    const int count = task_count(space, space.sides);
    double partial[MAX_TASKS];
    OMP(parallel for num_threads(count) if (space.threads > 1))
    for (int index = 0; index < count; index++) {
        const task own = task_at(space, space.sides, index);
        const int side = own.side;
        partial[index] =
            best_vector_kernels()->advance(own.length, step[side], p[side] + own.begin, w[side] + own.begin,
                                           x[side] + own.begin, r[side] + own.begin);
    }
    squares[0] = squares[1] = 0;
    for (int index = 0; index < count; index++)
        squares[task_at(space, space.sides, index).side] += partial[index];
}

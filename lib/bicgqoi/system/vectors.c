#include "bicgqoi/system/vectors.h"

#include "bicgqoi/kernels/kernels.h"
#include "bicgqoi/system/twofold.h"
#include "common/parallel.h"
#include "common/status.h"

#include <math.h>
#include <string.h>

enum {
    MAX_TASKS = 64,
    SHORT_RUN = 512,
    LONG_RUN = 1 << 18 /* A huge page. */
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

/* The operands of a loop over stretches, and what each task sums. */
typedef struct {
    vector_space space;
    const double *u, *v;
    const double *factor; /* For each side, as are the rest. */
    double *const *p, *const *w, *const *x, *const *r;
    double (*partial)[2];
} stretch_job;

static void dot_stretch(void *context, int index)
{
    const stretch_job *job = context;
    const task own = task_at(job->space, 1, index);
    best_vector_kernels()->dot(own.length, job->u + own.begin, job->v + own.begin, job->partial[index]);
}

void vector_dot(vector_space space, const double *u, const double *v, double sums[2])
{
    const int count = task_count(space, 1);
    if (count == 1) {
        best_vector_kernels()->dot(space.n, u, v, sums);
        return;
    }
    double partial[MAX_TASKS][2];
    parallel_tasks(count, count, dot_stretch, &(stretch_job){space, u, v, .partial = partial});
    sums[0] = sums[1] = 0;
    for (int index = 0; index < count; index++) {
        sums[0] += partial[index][0];
        sums[1] += partial[index][1];
    }
}

/* Short runs are summed plainly, and their sums in twice the precision. */
void vector_dot_accurately(vector_space space, const double *u, const double *v, double sums[2])
{
    double sum = 0, lost = 0, absolute = 0;
    for (int64_t begin = 0; begin < space.n; begin += SHORT_RUN) {
        double run[2];
        best_vector_kernels()->dot(space.n - begin < SHORT_RUN ? space.n - begin : SHORT_RUN, u + begin,
                                   v + begin, run);
        twofold_add(&sum, &lost, run[0]);
        absolute += run[1];
    }
    sums[0] = sum + lost;
    sums[1] = absolute;
}

void vector_dot_twofold(vector_space space, const double *u, const double *v, const double *tail,
                        double sums[2])
{
    double high = 0, low = 0, absolute = 0;
    for (int32_t i = 0; i < space.n; i++) {
        twofold_add_product(&high, &low, u[i], v[i]);
        low += u[i] * tail[i];
        absolute += fabs(u[i] * v[i]);
    }
    sums[0] = high + low;
    sums[1] = absolute;
}

typedef struct {
    double a, b;
    const double *x;
    double *y;
} combination;

static int combine_piece(void *context, int thread, int64_t begin, int64_t end)
{
    (void)thread;
    const combination *job = context;
    if (!job->x)
        memset(job->y + begin, 0, (end - begin) * sizeof *job->y);
    else
        best_vector_kernels()->combine(end - begin, job->a, job->x + begin, job->b, job->y + begin);
    return STATUS_OK;
}

/* These are often the first to touch y, and the threads then share the clearing of its pages. */
static void combine_in_pieces(vector_space space, combination job)
{
    if (space.threads > 1 && space.n > LONG_RUN)
        parallel_for(space.threads, space.n, LONG_RUN, combine_piece, &job);
    else if (space.n > 0)
        combine_piece(&job, 0, 0, space.n);
}

void vector_combine(vector_space space, double a, const double *x, double b, double *y)
{
    combine_in_pieces(space, (combination){a, b, x, y});
}

void vector_copy(vector_space space, const double *x, double *y)
{
    if (x != y)
        vector_combine(space, 1, x, 0, y);
}

void vector_clear(vector_space space, double *y)
{
    combine_in_pieces(space, (combination){.y = y});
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

static void redirect_stretch(void *context, int index)
{
    const stretch_job *job = context;
    const task own = task_at(job->space, job->space.sides, index);
    best_vector_kernels()->combine(own.length, 1, job->w[own.side] + own.begin, job->factor[own.side],
                                   job->p[own.side] + own.begin);
}

void sides_redirect(vector_space space, double *const z[2], const double beta[2], double *const p[2])
{
    parallel_tasks(space.threads, task_count(space, space.sides), redirect_stretch,
                   &(stretch_job){space, .factor = beta, .p = p, .w = z});
}

static void advance_stretch(void *context, int index)
{
    const stretch_job *job = context;
    const task own = task_at(job->space, job->space.sides, index);
    const int side = own.side;
    job->partial[index][0] = best_vector_kernels()->advance(
        own.length, job->factor[side], job->p[side] + own.begin, job->w[side] + own.begin,
        job->x[side] + own.begin, job->r[side] + own.begin);
}

void sides_advance(vector_space space, const double step[2], double *const p[2], double *const w[2],
                   double *const x[2], double *const r[2], double squares[2])
{
    const int count = task_count(space, space.sides);
    double partial[MAX_TASKS][2];
    parallel_tasks(space.threads, count, advance_stretch,
                   &(stretch_job){space, NULL, NULL, step, p, w, x, r, partial});
    squares[0] = squares[1] = 0;
    for (int index = 0; index < count; index++)
        squares[task_at(space, space.sides, index).side] += partial[index][0];
}

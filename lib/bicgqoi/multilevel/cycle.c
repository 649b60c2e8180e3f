/*
 * One cycle, with the smoother M, the inverse Q of the next level, and W = A P:
 *
 *     plain:       x = inv(M) b;  r = b - A x;  e = Q P'r;  x += P e;  r -= W e;  x += inv(M) r
 *     transposed:  y = inv(M') c;  y += P Q' (P'c - W'y);  s = c - A'y;  y += inv(M') s
 *
 * Each is the other's exact transpose. W is much smaller than A, so A is read once and not twice, and the two
 * sides share that read. With a symmetric matrix both take the plain form.
 */
#include "bicgqoi/multilevel/hierarchy.h"

#include "bicgqoi/core/sides.h"
#include "bicgqoi/kernels/kernels.h"

#include <string.h>

/* The sides that a step works on, and the threads that it has. */
typedef struct {
    bool sides[2], symmetric;
    int threads;
    int width; /* The lanes of each vector: 1 or LANES. */
} pass;

#define ON(job, vectors)                                                                                     \
    ((const double *const[2]){(job).sides[PRIMAL] ? (vectors)[PRIMAL] : NULL,                                \
                              (job).sides[DUAL] ? (vectors)[DUAL] : NULL})

static void cycle(const grid *level, pass job, const double *const in[2], double *const out[2]);

/* y = a x + b y */
static void combine(const grid *level, pass job, double a, const double *const x[2], double b,
                    double *const y[2])
{
    for (int side = 0; side < 2; side++)
        if (job.sides[side])
            best_vector_kernels()->combine((int64_t)job.width * level->matrix->rows, a, x[side], b, y[side]);
}

/* residual = rhs - A x */
static void form_residual(const grid *level, pass job, const double *const rhs[2], double *const x[2],
                          double *const residual[2])
{
    if (job.width == 1)
        matrix_apply_pair(level->matrix, job.threads, ON(job, x), residual);
    else
        matrix_apply_lanes(level->matrix, job.threads, ON(job, x), residual);
    combine(level, job, 1, rhs, -1, residual);
}

/* Factors cannot fail. */
static void smooth(const grid *level, pass job, const double *const in[2], double *const out[2])
{
    if (job.width == 1)
        level->smoother->kind->apply(level->smoother->state, job.threads, in, out);
    else
        precond_apply_lanes(level->smoother, job.threads, in, out);
}

/* From the level's rhs to its solution. */
static void solve_coarse(const grid *level, pass job) /* NOLINT(misc-no-recursion): one call a level. */
{
    job.threads = matrix_thread_count(level->matrix, job.threads);
    cycle(level, job, ON(job, level->rhs), level->solution);
    if (!level->twice)
        return;
    form_residual(level, job, ON(job, level->rhs), level->solution, level->defect);
    cycle(level, job, ON(job, level->defect), level->update);
    combine(level, job, 1, ON(job, level->update), 1, level->solution);
}

/* x += P Q P'r and r -= W Q P'r; or, transposed, x += P Q' (P'r - W'x). */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void correct(const grid *level, pass job, bool transposed, const double *const r[2],
                    double *const x[2])
{
    const grid *next = level + 1;
    for (int side = 0; side < 2; side++)
        if (job.sides[side])
            memset(next->rhs[side], 0, sizeof(double) * job.width * next->matrix->rows);
    panels_apply(&level->basis, job.width, true, 1, ON(job, r), next->rhs);
    if (transposed)
        panels_apply(&level->image, job.width, true, -1, ON(job, x), next->rhs);
    solve_coarse(next, job);
    panels_apply(&level->basis, job.width, false, 1, ON(job, next->solution), x);
    if (!transposed)
        panels_apply(&level->image, job.width, false, -1, ON(job, next->solution), level->residual);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void cycle(const grid *level, pass job, const double *const in[2], double *const out[2])
{
    smooth(level, job, in, out);
    if (!level->prolongation)
        return;
    combine(level, job, 0, in, level->damping, out);
    pass plain = job, transposed = job;
    plain.sides[DUAL] &= job.symmetric;
    transposed.sides[PRIMAL] = false;
    if (job.sides[DUAL] && !job.symmetric)
        correct(level, transposed, true, in, out);
    form_residual(level, job, in, out, level->residual);
    if (plain.sides[PRIMAL] || plain.sides[DUAL])
        correct(level, plain, false, ON(plain, level->residual), out);
    smooth(level, job, ON(job, level->residual), level->step);
    combine(level, job, level->damping, ON(job, level->step), 1, out);
}

typedef struct {
    const hierarchy *grids;
    int width;
} application;

static bicgqoi_status apply(void *context, int threads, const double *const in[2], double *const out[2])
{
    const application *call = context;
    const pass job = {{in[PRIMAL] != NULL, in[DUAL] != NULL}, call->grids->symmetric, threads, call->width};
    cycle(call->grids->levels, job, in, out);
    return BICGQOI_OK;
}

void hierarchy_apply(const hierarchy *grids, int threads, int width, const double *const in[2],
                     double *const out[2])
{
    application call = {grids, width};
    if (threads != 2 || !in[PRIMAL] || !in[DUAL])
        apply(&call, threads, in, out);
    else
        sides_apply(apply, &call, threads, in, out);
}

/* Solves with triangular factors, and the product with the split matrix. */
#include "bicgqoi/precond/factors.h"

#include "bicgqoi/core/sides.h"
#include "bicgqoi/kernels/kernels.h"

#include <stdlib.h>
#include <string.h>

enum {
    ROWS,
    COLUMNS
};

void factors_release(factors *parts)
{
    storage_release(&parts->pivots);
    storage_release(&parts->lower);
    storage_release(&parts->upper);
    storage_release(&parts->excess);
    storage_release(&parts->remainder);
    if (parts->order[COLUMNS] != parts->order[ROWS])
        free(parts->order[COLUMNS]);
    free(parts->order[ROWS]);
    free(parts->bounds);
    *parts = (factors){0};
}

int64_t factors_bytes(const factors *parts)
{
    const int64_t orders = (parts->order[ROWS] != NULL) + (parts->order[COLUMNS] != parts->order[ROWS]);
    const int64_t starts = parts->pivots.starts ? parts->pivots.view.rows + 1 : 0;
    return blocks_bytes(&parts->pivots.view) + blocks_bytes(&parts->lower.view) +
           blocks_bytes(&parts->upper.view) + blocks_bytes(&parts->excess.view) +
           blocks_bytes(&parts->remainder.view) + 4 * (orders * parts->n + starts);
}

void expand_block_order(const block_rows *blocks, const int32_t *order, int32_t *scalar_order)
{
    for (int32_t k = 0; k < blocks->rows; k++)
        for (int32_t r = 0; r < block_extent(blocks, order[k]); r++)
            *scalar_order++ = block_start(blocks, order[k]) + r;
}

/* One side's share of an operation. */
typedef struct {
    const factors *parts;
    const block_kernels *kernels;
    int64_t width;
    bool transposed;
    const double *in;
    double *out, *work;
} task;

/* An operation is a list of passes over the rows, which ends with a NULL `visit`. */
typedef struct {
    void (*visit)(const task *job, row_range range);
    bool backward;
} pass;

/* The tasks take turns piece by piece, and so share what they both read. */
static void visit_range(const pass *step, const task *jobs, int count, int32_t begin, int32_t end)
{
    const int32_t length = cached_piece_length(&jobs->parts->pivots.view);
    for (int32_t piece = 0; (int64_t)piece * length < end - begin; piece++)
        for (int k = 0; k < count; k++)
            step->visit(&jobs[k], piece_of_range((row_range){begin, end, step->backward}, length, piece));
}

typedef struct {
    const pass *step;
    const task *jobs;
} shared_pass;

static void visit_interface(void *context, int k)
{
    const shared_pass *shared = context;
    const factors *parts = shared->jobs->parts;
    visit_range(shared->step, &shared->jobs[k], 1, parts->bounds[parts->subdomains], parts->pivots.view.rows);
}

static void visit_subdomain(void *context, int index)
{
    const shared_pass *shared = context;
    const factors *parts = shared->jobs->parts;
    const int32_t *bounds = parts->bounds + index % parts->subdomains;
    visit_range(shared->step, &shared->jobs[index / parts->subdomains], 1, bounds[0], bounds[1]);
}

static void run_on_subdomains(const pass *steps, const task *jobs, int count, int threads)
{
    for (shared_pass shared = {steps, jobs}; shared.step->visit; shared.step++) {
        if (shared.step->backward)
            parallel_tasks(threads, count, visit_interface, &shared);
        parallel_tasks(threads, count * jobs->parts->subdomains, visit_subdomain, &shared);
        if (!shared.step->backward)
            parallel_tasks(threads, count, visit_interface, &shared);
    }
}

static void run_serially(const pass *steps, const task *jobs, int count)
{
    for (const pass *step = steps; step->visit; step++)
        visit_range(step, jobs, count, 0, jobs->parts->pivots.view.rows);
}

static void run_side(void *context, int k)
{
    const shared_pass *shared = context;
    run_serially(shared->step, &shared->jobs[k], 1);
}

static void run_wide(const factors *parts, const pass *steps, factor_operands operands, int width,
                     const bool transposed[2])
{
    task jobs[2];
    int count = 0;
    for (int side = 0; side < 2; side++)
        if (operands.in[side])
            jobs[count++] = (task){parts,
                                   kernels_of_width(width),
                                   width,
                                   transposed[side],
                                   operands.in[side],
                                   operands.out[side],
                                   operands.scratch[side]};
    if (count > 0 && parts->bounds && operands.threads >= 2 * count) {
        run_on_subdomains(steps, jobs, count, operands.threads);
    } else if (count == 2 && parallel_team(operands.threads) >= 2) {
        parallel_tasks(2, 2, run_side, &(shared_pass){steps, jobs});
    } else if (count > 0) {
        run_serially(steps, jobs, count);
    }
}

static void run(const factors *parts, const pass *steps, factor_operands operands, bool primal_transposed,
                bool dual_transposed)
{
    run_wide(parts, steps, operands, 1, (const bool[2]){primal_transposed, dual_transposed});
}

static inline void copy_entry(const task *job, const double *source, int64_t from, double *target, int64_t to)
{
    if (job->width == 1)
        target[to] = source[from];
    else
        memcpy(target + to * LANES, source + from * LANES, LANES * sizeof *target);
}

/* target = source in the factors' order if `order` is set, and a plain copy otherwise. */
static void copy_in(const task *job, row_range range, const int32_t *order, const double *source,
                    double *target)
{
    const int32_t begin = block_start(&job->parts->pivots.view, range.begin),
                  end = block_start(&job->parts->pivots.view, range.end);
    for (int32_t i = begin; order && i < end; i++)
        copy_entry(job, source, order[i], target, i);
    if (!order)
        memcpy(target + job->width * begin, source + job->width * begin,
               job->width * (end - begin) * sizeof *target);
}

/* The vector that the second half of a solve works in. */
static double *leaving(const task *job)
{
    return job->transposed || job->parts->order[COLUMNS] ? job->work : job->out;
}

/* A transposed sweep adds to rows that it has not reached, so they must be in place before it starts. */
static void load_into(const task *job, row_range range, double *target)
{
    if (job->transposed)
        copy_in(job, range, job->parts->order[COLUMNS], job->in, target);
}

static void descend_into(const task *job, row_range range, double *target, double *room)
{
    const factors *parts = job->parts;
    if (job->transposed) {
        if (parts->upper.offsets)
            job->kernels->scatter(&parts->upper.view, range, -1, target, target);
        return;
    }
    if (parts->order[ROWS])
        copy_in(job, range, parts->order[ROWS], job->in, room);
    job->kernels->diagonal(&parts->pivots.view, range, false, NULL, parts->order[ROWS] ? room : job->in,
                           target);
    if (parts->lower.offsets)
        job->kernels->gather(&parts->lower.view, range, -1, target, target, target);
}

static void load_to_enter(const task *job, row_range range)
{
    load_into(job, range, job->out);
}

static void descend_to_enter(const task *job, row_range range)
{
    descend_into(job, range, job->out, job->work);
}

static void load_to_solve(const task *job, row_range range)
{
    load_into(job, range, leaving(job));
}

static void descend_to_solve(const task *job, row_range range)
{
    descend_into(job, range, leaving(job), job->out);
}

static void load_to_leave(const task *job, row_range range)
{
    copy_in(job, range, NULL, job->in, leaving(job));
}

static void ascend(const task *job, row_range range)
{
    const factors *parts = job->parts;
    double *work = leaving(job);
    if (!job->transposed) {
        if (parts->upper.offsets)
            job->kernels->gather(&parts->upper.view, range, -1, work, work, work);
        return;
    }
    if (parts->lower.offsets)
        job->kernels->scatter(&parts->lower.view, range, -1, work, work);
    job->kernels->diagonal(&parts->pivots.view, range, true, NULL, work, job->out);
    if (parts->order[ROWS])
        copy_in(job, range, NULL, job->out, work);
}

static void restore_order(const task *job, row_range range)
{
    const int32_t *order = job->parts->order[job->transposed ? ROWS : COLUMNS];
    const int32_t end = block_start(&job->parts->pivots.view, range.end);
    for (int32_t i = block_start(&job->parts->pivots.view, range.begin); order && i < end; i++)
        copy_entry(job, job->work, i, job->out, order[i]);
}

void factors_enter(const factors *parts, factor_operands operands)
{
    static const pass steps[] = {{load_to_enter, false}, {descend_to_enter, false}, {0}};
    run(parts, steps, operands, operands.alike, true);
}

void factors_leave(const factors *parts, factor_operands operands)
{
    static const pass steps[] = {{load_to_leave, false}, {ascend, true}, {restore_order, false}, {0}};
    run(parts, steps, operands, false, !operands.alike);
}

/* With symmetric factors the dual side is a second plain solve, which can share the read with the first. */
void factors_solve(const factors *parts, factor_operands operands, int width)
{
    static const pass steps[] = {
        {load_to_solve, false}, {descend_to_solve, false}, {ascend, true}, {restore_order, false}, {0}};
    run_wide(parts, steps, operands, width, (const bool[2]){false, !parts->symmetric});
}

/*
 * The split product, with t in `out` and the second term in `work`:
 *
 *   plain        t = inv(I + U) in,    out = t + inv(I + L) (in + K t + R t)
 *   transposed   t = inv(I + L') in,   out = t + inv(I + U') (in + K't + R't)
 */
static void split_load(const task *job, row_range range)
{
    if (job->transposed)
        copy_in(job, range, NULL, job->in, job->out);
}

static void split_ascend(const task *job, row_range range)
{
    if (job->transposed)
        job->kernels->scatter(&job->parts->lower.view, range, -1, job->out, job->out);
    else
        job->kernels->gather(&job->parts->upper.view, range, -1, job->in, job->out, job->out);
    job->kernels->diagonal(&job->parts->excess.view, range, job->transposed, job->in, job->out, job->work);
}

static void split_remainder(const task *job, row_range range)
{
    if (job->transposed)
        job->kernels->scatter(&job->parts->remainder.view, range, 1, job->out, job->work);
    else
        job->kernels->gather(&job->parts->remainder.view, range, 1, job->work, job->out, job->work);
}

static void split_descend(const task *job, row_range range)
{
    if (job->transposed)
        job->kernels->scatter(&job->parts->upper.view, range, -1, job->work, job->work);
    else
        job->kernels->gather(&job->parts->lower.view, range, -1, job->work, job->work, job->work);
    const int32_t begin = block_start(&job->parts->pivots.view, range.begin),
                  end = block_start(&job->parts->pivots.view, range.end);
    best_vector_kernels()->combine(end - begin, 1, job->work + begin, 1, job->out + begin);
}

void factors_split_product(const factors *parts, factor_operands operands)
{
    static const pass short_form[] = {{split_load, false}, {split_ascend, true}, {split_descend, false}, {0}};
    static const pass long_form[] = {
        {split_load, false}, {split_ascend, true}, {split_remainder, false}, {split_descend, false}, {0}};
    run(parts, parts->remainder.values ? long_form : short_form, operands, operands.alike, true);
}

static void apply_pivots(const task *job, row_range range)
{
    job->kernels->diagonal(&job->parts->pivots.view, range, false, NULL, job->in, job->out);
}

void factors_apply_pivots(const factors *parts, factor_operands operands)
{
    static const pass steps[] = {{apply_pivots, false}, {0}};
    run(parts, steps, operands, false, false);
}

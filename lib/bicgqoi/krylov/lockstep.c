/*
 * The recurrences of bicg.c and cg.c, lane by lane. They differ only in whether the inner products pair a
 * side with the other or with itself. Each lane solves for a correction, with its residual scaled to a norm
 * near 1.
 */
#include "bicgqoi/krylov/lockstep.h"

#include "common/memory.h"

#include <math.h>

/* Of its start: a lane's residual has nothing more to give below the first, and has lost its digits above the
 * second. */
static const double exhausted = 1e-15, diverged = 1e8;

typedef struct {
    double *correction, *residual, *direction;
    double *image; /* A p, and then inv(P) r. */
    double scale[LANES], square[LANES], first_square[LANES];
    double rho[LANES], sums[LANES];
    bool is_live[LANES];
} side_lanes;

typedef struct {
    const lockstep *runner;
    const lockstep_kernels *kernels;
    lane_system (*systems)[LANES];
    int32_t n;
    side_lanes sides[2];
} group;

static void on_both_sides(group *all, parallel_task task)
{
    parallel_tasks(all->runner->threads, 2, task, all);
}

static int partner_of(const group *all, int side)
{
    return all->runner->is_cg ? side : !side;
}

static void multiply(group *all)
{
    const side_lanes *sides = all->sides;
    matrix_apply_lanes(all->runner->matrix, all->runner->threads,
                       (const double *const[2]){sides[PRIMAL].direction, sides[DUAL].direction},
                       (double *const[2]){sides[PRIMAL].image, sides[DUAL].image});
}

static void load_guesses(void *context, int side)
{
    const group *all = context;
    const lane_system *systems = all->systems[side];
    double *entry = all->sides[side].direction;
    for (int32_t i = 0; i < all->n; i++)
        for (int l = 0; l < LANES; l++)
            *entry++ = systems[l].rhs ? systems[l].solution[i] : 0;
}

/* The sum of the sizes stands in for the norm, since it cannot overflow where the data do not. */
static void load_residuals(void *context, int side)
{
    group *all = context;
    const lane_system *systems = all->systems[side];
    side_lanes *own = &all->sides[side];
    double sizes[LANES] = {0};
    for (int64_t i = 0, at = 0; i < all->n; i++) {
        for (int l = 0; l < LANES; l++, at++) {
            own->residual[at] = systems[l].rhs ? systems[l].rhs[i] - own->image[at] : 0;
            sizes[l] += fabs(own->residual[at]);
        }
    }
    double inverses[LANES];
    for (int l = 0; l < LANES; l++) {
        own->scale[l] = isnormal(sizes[l]) ? ldexp(1, ilogb(sizes[l])) : 0;
        inverses[l] = own->scale[l] > 0 ? 1 / own->scale[l] : 0;
    }
    for (int64_t at = 0; at < (int64_t)all->n * LANES; at += LANES) {
        for (int l = 0; l < LANES; l++) {
            own->residual[at + l] = inverses[l] > 0 ? inverses[l] * own->residual[at + l] : 0;
            own->correction[at + l] = own->direction[at + l] = 0;
        }
    }
}

static void begin(group *all)
{
    on_both_sides(all, load_guesses);
    multiply(all);
    on_both_sides(all, load_residuals);
    for (int side = 0; side < 2; side++) {
        side_lanes *own = &all->sides[side];
        const side_lanes *partner = &all->sides[partner_of(all, side)];
        for (int l = 0; l < LANES; l++) {
            own->is_live[l] = own->scale[l] > 0 || partner->scale[l] > 0;
            for (int64_t i = 0; i < all->n && own->is_live[l] && own->scale[l] == 0; i++)
                own->residual[i * LANES + l] = partner->residual[i * LANES + l];
        }
        all->kernels->dot(all->n, own->residual, own->residual, own->first_square);
        for (int l = 0; l < LANES; l++)
            own->square[l] = own->first_square[l];
    }
}

static double quotient_if_live(side_lanes *own, int l, double numerator, double denominator)
{
    own->is_live[l] &= isnormal(numerator) && isnormal(denominator) && isfinite(numerator / denominator);
    return own->is_live[l] ? numerator / denominator : 0;
}

/* Under BiCG both sides need the same products, so each sums half of the entries. */
static void multiply_with_image(group *all, int side, bool of_residual)
{
    const bool is_cg = all->runner->is_cg;
    const side_lanes *left = &all->sides[is_cg ? side : DUAL], *right = &all->sides[is_cg ? side : PRIMAL];
    const int64_t begin = is_cg || side == PRIMAL ? 0 : all->n / 2,
                  end = is_cg || side == DUAL ? all->n : all->n / 2;
    all->kernels->dot(end - begin, (of_residual ? left->residual : left->direction) + begin * LANES,
                      right->image + begin * LANES, all->sides[side].sums);
}

static void sum_rho(void *all, int side)
{
    multiply_with_image(all, side, true);
}

static void sum_curvature(void *all, int side)
{
    multiply_with_image(all, side, false);
}

static double whole_sum(const group *all, int side, int l)
{
    return all->sides[side].sums[l] + (all->runner->is_cg ? 0 : all->sides[!side].sums[l]);
}

static void redirect(void *context, int side)
{
    group *all = context;
    side_lanes *own = &all->sides[side];
    double beta[LANES];
    for (int l = 0; l < LANES; l++) {
        const double rho = whole_sum(all, side, l);
        beta[l] = own->rho[l] == 0 ? 0 : quotient_if_live(own, l, rho, own->rho[l]);
        own->rho[l] = rho;
    }
    all->kernels->redirect(all->n, own->image, beta, own->direction);
}

static void advance(void *context, int side)
{
    group *all = context;
    side_lanes *own = &all->sides[side];
    double step[LANES];
    for (int l = 0; l < LANES; l++)
        step[l] = quotient_if_live(own, l, own->rho[l], whole_sum(all, side, l));
    all->kernels->advance(all->n, step, own->direction, own->image, own->correction, own->residual,
                          own->square);
}

/* Lanes that have reached their aim run on with the others, which costs nothing. */
static bool has_work(group *all)
{
    bool any = false;
    for (int k = 0; k < 2 * LANES; k++) {
        const int side = k / LANES, l = k % LANES;
        side_lanes *own = &all->sides[side], *partner = &all->sides[partner_of(all, side)];
        if (!isless(own->square[l], diverged * diverged * own->first_square[l]) ||
            !isgreater(own->square[l], exhausted * exhausted * own->first_square[l]))
            own->is_live[l] = partner->is_live[l] = false;
        any |= own->is_live[l] && own->scale[l] * sqrt(own->square[l]) > all->systems[side][l].enough;
    }
    return any;
}

static void store_solutions(void *context, int side)
{
    const group *all = context;
    const side_lanes *own = &all->sides[side];
    int lanes[LANES], count = 0;
    for (int l = 0; l < LANES; l++)
        if (own->scale[l] > 0 && isless(own->square[l], own->first_square[l]))
            lanes[count++] = l;
    for (int64_t i = 0; i < all->n; i++)
        for (int k = 0; k < count; k++)
            all->systems[side][lanes[k]].solution[i] +=
                own->scale[lanes[k]] * own->correction[i * LANES + lanes[k]];
}

int lockstep_run(lockstep *runner, lane_system systems[2][LANES], int64_t *steps)
{
    const simd_level level = simd_best_level();
    group all = {runner, SIMD_SELECT(lockstep_kernels, level), systems, runner->matrix->rows, {{0}}};
    /* The extra line keeps the vectors out of each other's cache sets. */
    const int64_t stride = (all.n + INT64_C(9)) * LANES;
    if (!runner->memory)
        TRY(ALLOCATE_ALIGNED(runner->memory, 8 * stride));
    for (int64_t side = 0; side < 2; side++) {
        double *first = runner->memory + 4 * side * stride;
        all.sides[side] =
            (side_lanes){first, first + stride, first + 2 * stride, .image = first + 3 * stride};
    }
    begin(&all);
    for (int64_t k = 0; k < runner->max_steps && has_work(&all) && !runner->must_end(runner->context); k++) {
        TRY(precond_apply_lanes(
            runner->precond, runner->threads,
            (const double *const[2]){all.sides[PRIMAL].residual, all.sides[DUAL].residual},
            (double *const[2]){all.sides[PRIMAL].image, all.sides[DUAL].image}));
        on_both_sides(&all, sum_rho);
        on_both_sides(&all, redirect);
        multiply(&all);
        on_both_sides(&all, sum_curvature);
        on_both_sides(&all, advance);
        ++*steps;
    }
    on_both_sides(&all, store_solutions);
    return STATUS_OK;
}

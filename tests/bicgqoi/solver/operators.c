/* Matrix-free solves, serial and over ranks that are played by threads. */
#include "support/solving.h"

#include <pthread.h>
#include <string.h>

enum {
    MAX_RANKS = 4,
    MAX_SUMS = 256
};

typedef struct {
    test_system system;
    int ranks;
    const int32_t *starts;
    bicgqoi_method method;
    pthread_barrier_t barrier;
    double *whole, contributions[MAX_RANKS][MAX_SUMS];
} world;

typedef enum {
    NO_FAULT,
    FAILS,
    GIVES_NAN,
    CANCELS,
    MANY /* No fault, but two sources and two goals under `certified`. */
} fault;

typedef struct {
    world *shared;
    int index, products, sums, most_sums;
    fault trouble; /* It strikes at the eighth product. */
    double *product, *x;
    bicgqoi_solver *solver;
    bicgqoi_status status;
    char message[200];
} rank;

static int32_t share(const rank *self)
{
    return self->shared->starts[self->index + 1] - self->shared->starts[self->index];
}

static bicgqoi_status multiply(rank *self, bool transposed, const double *in, double *out)
{
    world *shared = self->shared;
    const int32_t first = shared->starts[self->index];
    memcpy(shared->whole + first, in, share(self) * sizeof *in);
    pthread_barrier_wait(&shared->barrier);
    (transposed ? bicgqoi_matrix_apply_transpose : bicgqoi_matrix_apply)(shared->system.matrix, shared->whole,
                                                                         self->product);
    pthread_barrier_wait(&shared->barrier);
    memcpy(out, self->product + first, share(self) * sizeof *out);
    const fault now = ++self->products == 8 ? self->trouble : NO_FAULT;
    if (now == GIVES_NAN)
        out[2] = NAN;
    if (now == CANCELS)
        bicgqoi_solver_cancel(self->solver);
    return now == FAILS ? bicgqoi_fail(BICGQOI_ERROR_IO, "the disk is gone") : BICGQOI_OK;
}

static bicgqoi_status apply(void *self, const double *in, double *out)
{
    return multiply(self, false, in, out);
}

static bicgqoi_status transpose(void *self, const double *in, double *out)
{
    return multiply(self, true, in, out);
}

static bicgqoi_status quarter(void *self, const double *in, double *out)
{
    for (int32_t i = 0; i < share(self); i++)
        out[i] = in[i] / 4;
    return BICGQOI_OK;
}

static bicgqoi_status sum(void *context, int32_t count, double *values)
{
    rank *self = context;
    world *shared = self->shared;
    self->sums++;
    memcpy(shared->contributions[self->index], values, count * sizeof *values);
    pthread_barrier_wait(&shared->barrier);
    for (int32_t k = 0; k < count; k++) {
        values[k] = 0;
        for (int other = 0; other < shared->ranks; other++)
            values[k] += shared->contributions[other][k];
    }
    pthread_barrier_wait(&shared->barrier);
    return BICGQOI_OK;
}

/* Only one rank reads the quantities, which would hang if reading communicated. */
static bicgqoi_status count_sums(void *context, bicgqoi_iteration *iteration)
{
    rank *self = context;
    for (int k = 0; self->index == 0 && k <= 2 * BICGQOI_QUANTITY_SECONDS; k++)
        bicgqoi_iteration_get(iteration, (bicgqoi_quantity)(k / 2), (bicgqoi_side)(k % 2));
    if (bicgqoi_iteration_age(iteration) > 1 && bicgqoi_iteration_number(iteration) < 12 &&
        self->sums > self->most_sums)
        self->most_sums = self->sums;
    self->sums = 0;
    return BICGQOI_OK;
}

static void set_up(rank *self)
{
    bicgqoi_operator *op = NULL, *inverse = NULL;
    bicgqoi_precond *precond = NULL;
    self->product = TEST_ARRAY(double, self->shared->system.n);
    self->x = TEST_ARRAY(double, share(self));
    CHECK_OK(bicgqoi_operator_create(&op, share(self), apply, transpose, self));
    CHECK_OK(bicgqoi_operator_set_symmetric(op, self->shared->method == BICGQOI_METHOD_CG));
    CHECK_OK(bicgqoi_operator_create(&inverse, share(self), quarter, NULL, self));
    CHECK_OK(bicgqoi_operator_set_symmetric(inverse, 1));
    CHECK_OK(bicgqoi_precond_from_operator(&precond, inverse));
    CHECK_OK(bicgqoi_solver_from_operator(&self->solver, op));
    CHECK_OK(bicgqoi_solver_set_precond(self->solver, precond));
    CHECK_OK(bicgqoi_solver_set_method(self->solver, self->shared->method));
    CHECK_OK(bicgqoi_solver_set_monitor(self->solver, count_sums, self));
    CHECK_OK(bicgqoi_solver_set_sum(self->solver, self->shared->ranks > 1 ? sum : NULL, self));
    bicgqoi_stop *stop = NULL;
    if (self->trouble == MANY)
        CHECK_OK(bicgqoi_stop_certified(&stop, 1e-7));
    give_stop(self->solver, stop);
    bicgqoi_precond_destroy(precond);
    bicgqoi_operator_destroy(inverse);
    bicgqoi_operator_destroy(op);
}

static void *solve(void *context)
{
    rank *self = context;
    const int32_t first = self->shared->starts[self->index];
    const double *b = self->shared->system.b + first, *c = self->shared->system.c + first;
    double both[200];
    memcpy(both, b, share(self) * sizeof *b);
    memcpy(both + share(self), c, share(self) * sizeof *c);
    self->status = self->trouble == MANY ? bicgqoi_solve_many(self->solver, 2, both, 2, NULL, NULL, NULL)
                                         : bicgqoi_solve(self->solver, b, c, self->x, NULL);
    strncpy(self->message, bicgqoi_error_message(), sizeof self->message - 1);
    return NULL;
}

/* The second of four ranks owns no rows. The last has the fault. */
static rank *run_world(world *shared, int ranks, bicgqoi_method method, fault trouble)
{
    static const int32_t serial[] = {0, 100}, spread[] = {0, 13, 13, 60, 100};
    *shared = (world){.system = grid_system(10, method == BICGQOI_METHOD_CG ? 0 : 1),
                      .ranks = ranks,
                      .starts = ranks > 1 ? spread : serial,
                      .method = method,
                      .whole = TEST_ARRAY(double, 100)};
    rank *all = TEST_ARRAY(rank, ranks);
    pthread_t threads[MAX_RANKS];
    for (int k = 0; k < ranks; k++) {
        all[k] = (rank){
            .shared = shared, .index = k, .trouble = k + 1 == ranks || trouble == MANY ? trouble : NO_FAULT};
        set_up(&all[k]);
    }
    CHECK_EQUAL(pthread_barrier_init(&shared->barrier, NULL, ranks), 0);
    for (int k = 0; k < ranks; k++)
        CHECK_EQUAL(pthread_create(&threads[k], NULL, solve, &all[k]), 0);
    for (int k = 0; k < ranks; k++)
        pthread_join(threads[k], NULL);
    pthread_barrier_destroy(&shared->barrier);
    bicgqoi_matrix_destroy(shared->system.matrix);
    return all;
}

TEST(every_method_solves_without_a_matrix_with_two_sums_an_iteration)
{
    for (int variant = 0; variant < 6; variant++) {
        world shared;
        const rank *all =
            run_world(&shared, variant < 3 ? 1 : MAX_RANKS, (bicgqoi_method)(1 + variant % 3), NO_FAULT);
        const double goal = bicgqoi_solver_goal(all[0].solver);
        for (int k = 0; k < shared.ranks; k++) {
            CHECK_EQUAL(all[k].status, BICGQOI_OK);
            CHECK_GOAL(all[k].solver, shared.system.goal, 1e-8);
            CHECK_GOAL(all[k].solver, goal, 0);
            CHECK_EQUAL(all[k].most_sums, variant < 3 ? 0 : 2);
            bicgqoi_solver_destroy(all[k].solver);
        }
    }
}

TEST(ranks_agree_on_a_certificate_and_on_every_entry)
{
    world shared;
    const rank *all = run_world(&shared, MAX_RANKS, BICGQOI_METHOD_BICG, MANY);
    const double figure =
        bicgqoi_solver_entry_get(all[0].solver, 1, 0, BICGQOI_QUANTITY_GOAL_ERROR, BICGQOI_PRIMAL);
    CHECK_AT_MOST(figure, 1e-7);
    for (int k = 0; k < MAX_RANKS; k++) {
        CHECK_EQUAL(all[k].status, BICGQOI_OK);
        CHECK_REASON(all[k].solver, CONVERGED);
        CHECK_NEAR(bicgqoi_solver_entry_get(all[k].solver, 1, 0, BICGQOI_QUANTITY_GOAL, BICGQOI_PRIMAL),
                   shared.system.goal, figure);
        CHECK_NEAR(bicgqoi_solver_entry_get(all[k].solver, 1, 0, BICGQOI_QUANTITY_GOAL_ERROR, BICGQOI_PRIMAL),
                   figure, 0);
        bicgqoi_solver_destroy(all[k].solver);
    }
}

TEST(a_failure_a_nan_or_a_cancellation_on_one_rank_ends_the_solve_on_all)
{
    static const bicgqoi_status statuses[] = {
        [FAILS] = BICGQOI_ERROR_IO, [GIVES_NAN] = BICGQOI_ERROR_CALLBACK, [CANCELS] = BICGQOI_OK};
    for (int variant = 0; variant < 18; variant++) {
        world shared;
        const fault trouble = (fault)(1 + variant / 6);
        const rank *all =
            run_world(&shared, variant % 2 ? 1 : MAX_RANKS, (bicgqoi_method)(1 + variant % 3), trouble);
        for (int k = 0; k < shared.ranks; k++) {
            CHECK_EQUAL(all[k].status, statuses[trouble]);
            if (trouble == CANCELS) {
                CHECK_REASON(all[k].solver, CANCELLED);
                CHECK(bicgqoi_solver_iterations(all[k].solver) <= 5);
            } else {
                CHECK_CONTAINS(all[k].message, k + 1 < shared.ranks ? "another rank"
                                               : trouble == FAILS   ? "the disk is gone"
                                                                    : "entry 2");
                CHECK_NEAR(euclidean_norm(share(&all[k]), all[k].x), 0, 0);
            }
            bicgqoi_solver_destroy(all[k].solver);
        }
    }
}

static void count_release(void *count)
{
    ++*(int *)count;
}

TEST(an_operator_without_a_transpose_is_refused_and_released_once)
{
    int releases = 0;
    bicgqoi_operator *op = NULL;
    bicgqoi_solver *solver = NULL;
    CHECK_OK(bicgqoi_operator_create(&op, 1, apply, NULL, &releases));
    CHECK_OK(bicgqoi_operator_set_release(op, count_release));
    CHECK_OK(bicgqoi_solver_from_operator(&solver, op));
    bicgqoi_operator_destroy(op);
    CHECK_FAILS(bicgqoi_solve(solver, (double[]){1}, NULL, NULL, NULL), BICGQOI_ERROR_UNSUPPORTED,
                "no transpose");
    CHECK_EQUAL(releases, 0);
    bicgqoi_solver_destroy(solver);
    CHECK_EQUAL(releases, 1);
}

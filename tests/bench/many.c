/* Eight sources by eight goals against one by one, with default settings and the set-up included. */
#include "common/clock.h"
#include "support/solving.h"

#include <stdio.h>

enum {
    COUNT = 8,
    REPEATS = 5
};

/* Each is 1 on a stretch of the rows, or at a single one. */
static double *columns_of(random_stream *stream, int32_t n, bool are_points)
{
    double *v = TEST_ARRAY(double, (int64_t)COUNT *n);
    for (int64_t k = 0; k < COUNT; k++) {
        const int32_t length = are_points ? 1 : n / 20, first = random_integer(stream, n / 10, n - n / 5);
        for (int32_t i = first; i < first + length; i++)
            v[k * n + i] = 1;
    }
    return v;
}

/* The least of several runs. *last is the last entry. */
static double seconds_for(const triplets *entries, int threads, int32_t count, const double *b,
                          const double *c, double *last)
{
    double least = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        bicgqoi_solver *solver = solver_for(triplets_matrix(entries, 0), BICGQOI_METHOD_AUTO, NULL);
        CHECK_OK(bicgqoi_solver_set_threads(solver, threads));
        const double start = clock_seconds();
        CHECK_OK(bicgqoi_solve_many(solver, count, b, count, c, NULL, NULL));
        least = fmin(least, clock_seconds() - start);
        CHECK_REASON(solver, CONVERGED);
        *last = bicgqoi_solver_entry_get(solver, count - 1, count - 1, BICGQOI_QUANTITY_GOAL, BICGQOI_PRIMAL);
        bicgqoi_solver_destroy(solver);
    }
    return least;
}

TEST(many_goals)
{
    static const struct {
        const char *name;
        stencil shape;
    } cases[] = {{"2D diffusion", {400, 400, .speed = 0}},
                 {"3D diffusion, varying a hundredfold", {54, 54, 55, .contrast = 2}},
                 {"3D advection and diffusion", {54, 54, 55, .speed = 0.1}}};
    printf("| 160,000 unknowns | Sources and goals | Threads | One entry | 8 by 8 | Ratio "
           "|\n|---|---|--:|--:|--:|--:|\n");
    for (int k = 0; k < 4 * COUNT_OF(cases); k++) {
        random_stream stream = {1};
        const triplets entries = stencil_triplets(cases[k / 4].shape, &stream);
        const double *b = columns_of(&stream, entries.n, k & 2), *c = columns_of(&stream, entries.n, k & 2);
        const int64_t last = (int64_t)(COUNT - 1) * entries.n;
        double alone = 0, together = 0;
        const double one = seconds_for(&entries, 1 + k % 2, 1, b + last, c + last, &alone),
                     all = seconds_for(&entries, 1 + k % 2, COUNT, b, c, &together);
        CHECK_NEAR(together, alone, 2e-8 * fabs(alone));
        printf("| %s | %s | %d | %.0f ms | %.0f ms | %.1f |\n", cases[k / 4].name,
               k & 2 ? "points" : "regions", 1 + k % 2, 1e3 * one, 1e3 * all, all / one);
        test_release_scratch();
    }
}

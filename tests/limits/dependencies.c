/* SuperLU and METIS when memory really runs out. */
#include "limits/capped.h"

#include "common/status.h"
#include "support/systems.h"

#include <string.h>

static int factor(const void *matrix)
{
    bicgqoi_precond *precond = NULL;
    const int status = bicgqoi_precond_lu(&precond, *(bicgqoi_matrix *const *)matrix, 0);
    bicgqoi_precond_destroy(precond);
    return status;
}

/* Raise the cap until the work fits. Only SuperLU, whose factors cannot grow, may print. */
static void check_every_cap(int (*body)(const void *), const void *context)
{
    outcome result;
    int refusals = 0;
    for (int64_t cap = 0; (result = run_capped(cap, body, context)).status != STATUS_OK;
         cap += 500000 + cap / 32) {
        if (result.status != STATUS_MEMORY || (*result.err && !strstr(result.err, "expand")))
            test_fail(__FILE__, __LINE__, "status %d at step %d: %s %s", result.status, refusals, result.out,
                      result.err);
        CHECK(++refusals < 1000);
    }
    CHECK_AT_LEAST(refusals, 5);
}

static bicgqoi_matrix *grid_matrix(int nx, int ny, int nz)
{
    const triplets entries = stencil_triplets((stencil){nx, ny, nz, .speed = 1}, &(random_stream){1});
    return triplets_matrix(&entries, 0);
}

TEST(exact_lu_gives_a_status_under_any_cap)
{
    bicgqoi_matrix *flat = grid_matrix(100, 100, 1), *cube = grid_matrix(16, 16, 16);
    check_every_cap(factor, &flat);
    check_every_cap(factor, &cube);
    bicgqoi_matrix_destroy(flat);
    bicgqoi_matrix_destroy(cube);
}

#ifdef _OPENMP
static int split(const void *precond)
{
    return bicgqoi_precond_set_threads(*(bicgqoi_precond *const *)precond, 4);
}

TEST(subdomains_give_a_status_under_any_cap)
{
    bicgqoi_matrix *cube = grid_matrix(30, 30, 30);
    bicgqoi_precond *precond = NULL;
    CHECK_OK(bicgqoi_precond_block_ilu0(&precond, cube));
    check_every_cap(split, &precond);
    bicgqoi_precond_destroy(precond);
    bicgqoi_matrix_destroy(cube);
}
#endif

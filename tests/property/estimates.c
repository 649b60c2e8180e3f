#include "gallery/random_problem.h"
#include "support/discrete.h"
#include "support/test.h"

#include <math.h>

static void check_cover(uint64_t seed, dgmesh_refinement refinement, dgmesh_scheme scheme)
{
    manufactured data;
    gallery_case c;
    dgmesh_adapt *adapt;
    CHECK_OK(gallery_random_problem(seed, &data, &c));
    CHECK_OK(dgmesh_adapt_create(&adapt, c.problem));
    CHECK_OK(dgmesh_bicgqoi_attach(adapt, NULL));
    CHECK_OK(dgmesh_adapt_set_degree(adapt, 1 + (int)(seed % 4)));
    CHECK_OK(dgmesh_adapt_set_refinement(adapt, refinement));
    CHECK_OK(dgmesh_adapt_set_scheme(adapt, scheme));
    CHECK_OK(dgmesh_adapt_set_tolerance(adapt, 1e-9));
    CHECK_OK(dgmesh_adapt_set_max_dofs(adapt, 1500));
    CHECK_OK(dgmesh_adapt_run(adapt));
    for (int level = 0; level < dgmesh_adapt_level_count(adapt); level++)
        CHECK_AT_MOST(fabs(dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_TRUE_GOAL_ERROR)),
                      dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_ERROR_ESTIMATE));
    dgmesh_adapt_destroy(adapt);
    gallery_release(&c);
}

TEST(the_estimate_covers_the_error_on_every_level_of_random_problems)
{
    for (uint64_t seed = 0; seed < 18; seed++)
        check_cover(seed, seed % 2 ? DGMESH_REFINEMENT_H : DGMESH_REFINEMENT_HP,
                    (dgmesh_scheme)(seed / 2 % 3));
}

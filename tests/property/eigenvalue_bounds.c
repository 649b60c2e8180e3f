/* On randomly refined meshes, what is called a guaranteed bound is at most LAPACK's smallest eigenvalue. */
#include "support/energy.h"
#include "support/random.h"
#include "support/test.h"

#include <math.h>

typedef struct {
    random_stream stream;
    double sharpest[4]; /* the largest share of the eigenvalue: the three kinds, then Gershgorin's */
} survey;

/* The "solution" is noise, so that the loop marks at random. */
static dgmesh_status check_bounds(void *context, dgmesh_system *system)
{
    survey *s = context;
    const int32_t n = dgmesh_system_size(system);
    const double smallest = dense_smallest_eigenvalue(system);
    double lambda[4], *ones = TEST_ARRAY(double, n);
    for (int kind = 0; kind <= DGMESH_EIGENVALUE_ADAPTIVE; kind++) {
        int is_guaranteed;
        CHECK_OK(dgmesh_system_eigenvalue_bound(system, kind, &lambda[kind], &is_guaranteed));
        CHECK_EQUAL(is_guaranteed, kind != DGMESH_EIGENVALUE_ADAPTIVE);
        CHECK_AT_LEAST(lambda[kind], lambda[DGMESH_EIGENVALUE_POINCARE]);
    }
    for (int32_t i = 0; i < n; i++)
        ones[i] = 1;
    CHECK_OK(dgmesh_system_gershgorin_bound(system, dense_solution(system, ones), &lambda[3]));
    for (int kind = 0; kind < 4; kind++) {
        CHECK_AT_MOST(lambda[kind], smallest * (1 + 1e-13));
        s->sharpest[kind] = fmax(s->sharpest[kind], n > 20 ? lambda[kind] / smallest : 0);
    }
    random_fill(&s->stream, n, dgmesh_system_primal(system));
    return DGMESH_OK;
}

FORMULA(varying_2, 2, 2 + x, -0.4, -0.4, 1.5 + y)
FORMULA(varying_3, 3, 2 + x, -0.4, 0.2, -0.4, 1.5 + y, 0.1, 0.2, 0.1, 3 - z)

static void create_problem(random_stream *stream, int d, gallery_case *c)
{
    const int shape = random_integer(stream, 0, 2);
    if (shape == 0)
        c->mesh = irregular_unit_mesh(d, random_bits(stream));
    else if (shape == 1)
        CHECK_OK(dgmesh_mesh_l_shape(&c->mesh, d, 4 - d));
    else
        CHECK_OK(gallery_unit_mesh(c, d, 6 - d));
    CHECK_OK(dgmesh_problem_create(&c->problem, c->mesh));
    if (random_integer(stream, 0, 2) == 0)
        CHECK_OK(dgmesh_problem_set_function(c->problem, DGMESH_DIFFUSION_TENSOR, NULL,
                                             d == 2 ? varying_2 : varying_3, NULL));
    else
        CHECK_OK(
            dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, exp(random_real(stream, -5, 5))));
    const int conditions = random_integer(stream, 0, 3);
    if (conditions < 2)
        CHECK_OK(
            dgmesh_problem_set_value(c->problem, DGMESH_REACTION, NULL, exp(random_real(stream, -3, 8))));
    CHECK_OK(
        dgmesh_problem_set_value(c->problem, conditions == 0 ? DGMESH_ROBIN : DGMESH_DIRICHLET, NULL, 0));
}

TEST(no_bound_exceeds_the_smallest_eigenvalue)
{
    survey s = {.stream = {5}};
    for (int trial = 0; trial < 36; trial++) {
        const int d = trial % 3 == 2 ? 3 : 2;
        gallery_run run;
        create_problem(&s.stream, d, &run.known);
        energy_run_start(&run, trial % 2 ? 1 : random_integer(&s.stream, 1, 5 - d), 1e-9);
        CHECK_OK(dgmesh_adapt_set_theta(run.adapt, random_real(&s.stream, 0.05, 0.7)));
        CHECK_OK(dgmesh_adapt_set_max_dofs(run.adapt, 200));
        CHECK_OK(dgmesh_adapt_set_max_levels(run.adapt, 6));
        CHECK_OK(dgmesh_adapt_set_solver(run.adapt, check_bounds, &s, NULL));
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        gallery_run_release(&run);
    }
    /* A bound that is always tiny would pass too. */
    const double expected[] = {0.02, 0.2, 0.2, 0.6};
    for (int kind = 0; kind < 4; kind++)
        CHECK_AT_LEAST(s.sharpest[kind], expected[kind]);
}

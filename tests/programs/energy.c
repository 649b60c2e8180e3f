#include "programs/problems.h"

#include <math.h>
#include <string.h>

static const char *problem_without_goal(void)
{
    write_box(2);
    return write_problem(MESH_SECTION "[equation]\ndiffusion = 1\nsource = 2*pi^2*sin(pi*x)*sin(pi*y)\n"
                                      "exact = sin(pi*x)*sin(pi*y)\n[boundary all]\ndirichlet = 0\n"
                                      "[adapt]\nmethod = energy\ntolerance = 1e-2\n");
}

TEST(the_method_energy_reports_its_figures_and_writes_its_results)
{
    const outcome result =
        RUN(0, DGMESH_PROGRAM, problem_without_goal(), "--json", "--output", test_path("results"));
    CHECK(isnan(json_number(result.out, "goal")));
    CHECK_AT_MOST(json_number(result.out, "error_estimate"), 1e-2);
    CHECK_AT_MOST(json_number(result.out, "true_energy_error"), json_number(result.out, "error_estimate"));
    CHECK_AT_LEAST(json_number(result.out, "matvecs"), 1);
    CHECK_NEAR(json_number(result.out, "algebraic_guaranteed"), 0, 0);
    CHECK_CONTAINS(test_read_text(test_path("results/convergence.svg")), "true energy error");
}

TEST(its_keys_choose_a_guaranteed_criterion)
{
    const outcome result =
        RUN(0, DGMESH_PROGRAM, problem_without_goal(), "--json", "--set", "solver.stop=golub-meurant",
            "--set", "solver.lambda=patch", "--set", "adapt.energy_mu=1e4", "--set", "adapt.energy_nu=1",
            "--set", "adapt.max_bisections=1");
    CHECK_NEAR(json_number(result.out, "algebraic_guaranteed"), 1, 0);
    CHECK_REFUSED("dwr or asfem", DGMESH_PROGRAM, problem_without_goal(), "--set", "equation.velocity=1, 0");
}

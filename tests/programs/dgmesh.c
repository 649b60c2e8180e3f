#include "programs/problems.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* u = sin(pi x) sin(pi y), whose mean is 4 / pi^2. */
static const char *sine_problem(void)
{
    write_box(2);
    return write_problem(MESH_SECTION
                         "[equation]\ndiffusion = 1\nsource = 2*pi^2*sin(pi*x)*sin(pi*y)\n"
                         "exact = sin(pi*x)*sin(pi*y)\n[boundary all]\ndirichlet = 0\n[goal]\ntype = mean\n"
                         "[adapt]\ndegree = 2\ntolerance = 1e-4\n");
}

static int occurrences(const char *text, const char *part)
{
    int count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

TEST(the_json_has_the_result_and_every_level)
{
    static const char *const keys[] = {"dofs",           "cells",           "goal",
                                       "error_estimate", "algebraic_error", "iterations",
                                       "solve_seconds",  "seconds"};
    const outcome result = RUN(0, DGMESH_PROGRAM, sine_problem(), "--json");
    const double error = 4 / (M_PI * M_PI) - json_number(result.out, "goal");
    CHECK_NEAR(error, 0, 1e-4);
    CHECK_NEAR(json_number(result.out, "true_goal_error"), error, 1e-9);
    CHECK_NEAR(json_number(result.out, "dofs"), 6 * json_number(result.out, "cells"), 0);
    CHECK_CONTAINS(result.out, "\"converged\": true");
    for (int k = 0; k < COUNT_OF(keys); k++)
        CHECK_AT_LEAST(json_number(strstr(result.out, "\"levels\""), keys[k]), 0);
    CHECK_EQUAL(occurrences(result.err, "\n") - 1, occurrences(result.out, "\"iterations\""));
}

TEST(formulas_give_the_same_result_on_several_threads)
{
    const char *problem = sine_problem();
    double goals[2];
    for (int k = 0; k < 2; k++)
        goals[k] = json_number(RUN(1, DGMESH_PROGRAM, problem, "--json", "--threads", k ? "4" : "1", "--set",
                                   "adapt.refinement=uniform", "--set", "adapt.max_levels=4", "--set",
                                   "adapt.tolerance=1e-12", "--set", "solver.pc=lu")
                                   .out,
                               "goal");
    CHECK_NEAR(goals[1], goals[0], 1e-12);
}

TEST(a_limit_exits_with_1_and_faces_without_a_condition_are_noted)
{
    write_box(2);
    const outcome result =
        RUN(1, DGMESH_PROGRAM, write_problem(PARABOLA "[adapt]\ndegree = 1\nmax_dofs = 100\n"));
    CHECK_CONTAINS(result.err,
                   "covers 4 of the boundary's faces; they are zero Neumann (2 in \"ymin\", 2 in \"ymax\")");
    CHECK_CONTAINS(result.err, "not converged: the next level would pass adapt.max_dofs");
    CHECK_CONTAINS(result.out, "converged          no\n");
}

TEST(the_output_folder_has_every_file_and_its_mesh_continues_the_run)
{
    static const char *const files[][2] = {{"levels.csv", "level,dofs,cells,goal,"},
                                           {"solution.vtu", "Name=\"adjoint\""},
                                           {"convergence.svg", "true L2 error"},
                                           {"mesh.svg", "p = 2"},
                                           {"solution.svg", "image/png"},
                                           {"adjoint.svg", "p.ini: adjoint"}};
    const char *problem = sine_problem();
    const char *first = RUN(0, DGMESH_PROGRAM, problem, "--json", "--output", test_path("new/out")).out;
    for (int k = 0; k < COUNT_OF(files); k++)
        CHECK_CONTAINS(test_read_text(test_path(test_format("new/out/%s", files[k][0]))), files[k][1]);
    const char *second =
        RUN(0, DGMESH_PROGRAM, problem, "--json", "--set", "mesh.file=new/out/adapted.msh").out;
    CHECK_NEAR(json_number(strstr(second, "\"levels\""), "cells"), json_number(first, "cells"), 0);
    CHECK_REFUSED("Not a directory", DGMESH_PROGRAM, problem, "--output", problem);
}

TEST(an_interrupt_ends_the_level_and_still_writes_the_results)
{
    const int process = TEST_START(DGMESH_PROGRAM, sine_problem(), "--json", "--output", test_path("out"),
                                   "--set", "adapt.degree=1", "--set", "adapt.tolerance=1e-12");
    for (int waits = 0; waits < 6000 && !strstr(test_read_text(test_path("stderr")), "level"); waits++)
        nanosleep(&(struct timespec){0, 5000000}, NULL);
    CHECK_OK(kill(process, SIGINT));
    const outcome result = test_wait(process);
    CHECK_EQUAL(result.status, 1);
    CHECK_CONTAINS(result.out, "\"reason\": \"cancelled\"");
    CHECK_OK(access(test_path("out/solution.vtu"), R_OK));
}

TEST(info_lists_the_groups_with_their_names_escaped)
{
    dgmesh_mesh *mesh;
    const double low[] = {0, 0}, high[] = {2, 3};
    CHECK_OK(dgmesh_mesh_box(&mesh, 2, low, high, (const int32_t[]){1, 1}));
    CHECK_OK(dgmesh_mesh_tag_box(mesh, DGMESH_REGION, "a\\b\xe9\u00e9", low, high));
    CHECK_OK(dgmesh_mesh_tag_cells(mesh, (const int32_t[]){7, 0}));
    CHECK_OK(dgmesh_mesh_write(mesh, test_path("m.msh")));
    dgmesh_mesh_destroy(mesh);
    const char *json = RUN(0, DGMESH_PROGRAM, "--info", test_path("m.msh"), "--json").out;
    CHECK_CONTAINS(
        json,
        "\"dimension\": 2,\n  \"axes\": \"xy\",\n  \"cells\": 2,\n  \"vertices\": 4,\n  \"measure\": 6,\n  "
        "\"boundary_measure\": 10,");
    CHECK_CONTAINS(json, "\"regions\": [\n    \"bulk\",\n    \"a\\\\b\ufffd\u00e9\",\n    \"7\"\n  ]");
    CHECK_CONTAINS(json, "{\"kind\": \"region\", \"tag\": 7, \"name\": null, \"measure\": 3}");
}

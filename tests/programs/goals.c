/* Several goals, points and sensitivities in problem files. */
#include "programs/problems.h"

#include <math.h>
#include <string.h>

/* u = f x (1 - x) / (2 k) */
#define ROD                                                                                                  \
    MESH_SECTION "[parameters]\nk = 2\nf = 8\n[equation]\ndiffusion = k\nsource = f\n"                       \
                 "[boundary xmin]\ndirichlet = 0\n[boundary xmax]\ndirichlet = 0\n"

static const char *write_rod(const char *rest)
{
    write_box(2);
    return write_problem(test_format("%s%s", ROD, rest));
}

static const char *goal_in(const char *json, const char *name)
{
    const char *found = strstr(json, test_format("\"name\": \"%s\"", name));
    CHECK(found);
    return found;
}

TEST(each_goal_is_reported_by_name_with_its_tolerance_and_sensitivities)
{
    const char *problem = write_rod("[goal peak]\ntype = point\nat = 0.5, 0.3\n"
                                    "[goal loss]\ntype = flux\nboundary = xmax\nrelative_tolerance = 1e-3\n"
                                    "[adapt]\ndegree = 2\ntolerance = 1e-7\nsensitivities = k, f\n");
    const char *json = RUN(0, DGMESH_PROGRAM, problem, "--json").out;
    CHECK_NEAR(json_number(json, "goal"), 0.5, 1e-7);
    CHECK_NEAR(json_number(goal_in(json, "peak"), "tolerance"), 1e-7, 0);
    CHECK_NEAR(json_number(goal_in(json, "peak"), "k"), -0.25, 1e-6);
    CHECK_NEAR(json_number(goal_in(json, "loss"), "goal"), 4, 4e-3);
    CHECK_NEAR(json_number(goal_in(json, "loss"), "tolerance"), 4e-3, 1e-5);
    CHECK_NEAR(json_number(goal_in(json, "loss"), "f"), 0.5, 1e-3);
    const char *text = RUN(0, DGMESH_PROGRAM, problem).out;
    CHECK_CONTAINS(text, "peak = 0.5000000");
    CHECK_CONTAINS(text, "d(peak)/d(k) = -0.25 (the estimate does not cover it)");
}

TEST(a_goal_of_zero_has_a_reason_of_its_own)
{
    const char *problem = write_rod("[goal]\ntype = derivative\nat = 0.5, 0.3\ndirection = 1, 0\n"
                                    "[adapt]\nrelative_tolerance = 1e-4\n");
    const outcome result = RUN(1, DGMESH_PROGRAM, problem, "--json");
    CHECK_CONTAINS(result.out, "\"reason\": \"zero-goal\"");
    CHECK_CONTAINS(result.err, "absolute tolerance");
}

TEST(a_mistake_in_a_goal_or_a_source_is_named_with_its_line)
{
    const char *const mistakes[][2] = {
        {"[goal a]\ntype = point\n", "13: [goal a] needs \"at"},
        {"[goal a]\ntype = point\nat = 2, 0\n", "15: at: the point (2, 0) is outside"},
        {"[goal a]\ntype = point\nat = 0.5\n", "15: at: it takes 2 components"},
        {"[goal a]\ntype = point\nat = x, 0\n", "15: at: it cannot depend on x"},
        {"[goal a]\ntype = derivative\nat = 0.5, 0.5\n", "13: [goal a] needs \"direction"},
        {"[goal a]\ntype = mean\nat = 0.5, 0.5\n", "15: at: a goal of the type mean takes none"},
        {"[goal a]\ntype = mean\nrelative_tolerance = -1\n", "15: relative_tolerance: it must be positive"},
        {"[goal a]\ntype = flux\nboundary = xmax\nside = left part\n",
         "16: side: the region \"left part\" has none"},
        {"[goal a]\ntype = mean\n[source s]\nstrength = 1\n", "15: [source s] needs \"at"},
        {"[goal a]\ntype = mean\n[source s]\nat = 0.5, 0.5\n", "15: [source s] needs \"strength"},
        {"[goal a]\ntype = mean\n[boundary ymin]\nperiodic = nowhere\n",
         "16: periodic: the mesh has no boundary"},
        {"[goal a]\ntype = mean\n[adapt]\nsensitivities = k, rho\n", "16: sensitivities: \"rho\" is not in"}};
    for (int k = 0; k < COUNT_OF(mistakes); k++)
        CHECK_REFUSED(mistakes[k][1], DGMESH_PROGRAM, write_rod(mistakes[k][0]));
}

/* What dgmesh says about meshes that are not joined, and about input that it does not use. */
#include "programs/problems.h"
#include "support/bodies.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#define NO_WARNINGS "\"warnings\": []"

/* Conduction from x = 0 to x = 2 through two bodies. The flux is 1/2 if they are joined. */
#define CONDUCTION                                                                                           \
    MESH_SECTION "[equation]\ndiffusion = 1\n[boundary 11]\ndirichlet = 1\n[boundary 22]\ndirichlet = 0\n"   \
                 "[goal]\ntype = flux\nboundary = 22\n[adapt]\ndegree = 1\n"

static void save(dgmesh_mesh *mesh)
{
    CHECK_OK(dgmesh_mesh_write(mesh, test_path("box.msh")));
    dgmesh_mesh_destroy(mesh);
}

static void write_bodies(int dimension, double second_from, int32_t divisions)
{
    const body bodies[] = {{{0, 0, 0}, {1, 1, 1}, 2}, {{second_from, 0, 0}, {2, 1, 1}, divisions}};
    save(mesh_of_bodies(dimension, 2, bodies, NULL));
}

TEST(bodies_with_their_own_nodes_end_the_run_until_they_are_joined_or_accepted)
{
    const char *problem = write_problem(CONDUCTION);
    for (int d = 2; d <= 3; d++) {
        write_bodies(d, 1, 2);
        const outcome refused = RUN(1, DGMESH_PROGRAM, problem, "--json", "--output", test_path("out"));
        CHECK_CONTAINS(refused.out, "\"reason\": \"mesh\"");
        CHECK(isnan(json_number(refused.out, "goal")) && access(test_path("out/adapted.msh"), F_OK) != 0);
        CHECK_CONTAINS(refused.err, "two bodies touch at (1, ");
        CHECK_CONTAINS(refused.err, "in the regions 1 and 2");
        CHECK_CONTAINS(refused.err, "BooleanFragments");
        const char *joined = RUN(0, DGMESH_PROGRAM, problem, "--json", "--set", "mesh.touching=join").out;
        CHECK_NEAR(json_number(joined, "goal"), 0.5, 1e-6);
        CHECK_CONTAINS(joined, NO_WARNINGS);
        const char *apart = RUN(0, DGMESH_PROGRAM, problem, "--json", "--set", "mesh.touching=separate").out;
        CHECK_NEAR(json_number(apart, "goal"), 0, 1e-6);
    }
}

TEST(only_named_conditions_on_both_sides_cover_a_contact)
{
    const char *problem = write_problem(CONDUCTION "[boundary 21]\ndirichlet = 3\n");
    write_bodies(2, 1, 3);
    CHECK_CONTAINS(RUN(1, DGMESH_PROGRAM, problem).err, "hanging vertices");
    RUN(1, DGMESH_PROGRAM, problem, "--set", "boundary.all.neumann=0");
    RUN(1, DGMESH_PROGRAM, problem, "--set", "mesh.touching=join");
    CHECK_NEAR(
        json_number(RUN(0, DGMESH_PROGRAM, problem, "--json", "--set", "boundary.12.neumann=0").out, "goal"),
        3, 1e-6);
}

TEST(an_overlap_is_named_before_the_missing_condition_that_follows_from_it)
{
    write_bodies(2, 0.75, 2);
    const char *problem = write_problem(CONDUCTION);
    CHECK_CONTAINS(RUN(1, DGMESH_PROGRAM, problem, "--set", "boundary.22.neumann=1").err,
                   "cells overlap at (");
    CHECK_CONTAINS(RUN(0, DGMESH_PROGRAM, problem, "--json", "--set", "mesh.touching=separate").out,
                   "counts twice");
    const char *info = RUN(0, DGMESH_PROGRAM, "--info", test_path("box.msh"), "--json").out;
    CHECK_CONTAINS(info, "{\"index\": 1, \"cells\": 8, \"region_tag\": 2}");
    CHECK_CONTAINS(info, "{\"kind\": \"overlap\", \"pieces\": [0, 1], \"at\": [");
}

TEST(a_slit_is_a_warning_also_when_the_run_is_continued)
{
    dgmesh_mesh *whole;
    CHECK_OK(dgmesh_mesh_box(&whole, 2, (const double[]){-1, -1}, (const double[]){1, 1},
                             (const int32_t[]){2, 2}));
    save(mesh_with_slit(whole));
    dgmesh_mesh_destroy(whole);
    const char *problem = write_problem(
        MESH_SECTION "[equation]\ndiffusion = 1\nsource = x > 0\n[boundary all]\ndirichlet = 0\n"
                     "[goal]\ntype = mean\n[adapt]\ntolerance = 1e-5\n");
    CHECK_CONTAINS(RUN(0, DGMESH_PROGRAM, problem, "--json", "--output", test_path("out")).out,
                   "a slit at (0, 0.5)");
    CHECK_CONTAINS(RUN(0, DGMESH_PROGRAM, problem, "--json", "--set", "mesh.file=out/adapted.msh").out,
                   "a slit at (0, ");
    CHECK_CONTAINS(RUN(0, DGMESH_PROGRAM, problem, "--json", "--set", "mesh.touching=separate").out,
                   NO_WARNINGS);
}

/* A square of two triangles at height z. The boundary "wall" is its left side and its diagonal. */
static const char *run_on_square(const char *z, const char *more_sections, const char *assignment)
{
    test_write_text("box.msh",
                    test_format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 \"wall\"\n1 2 "
                                "\"left\"\n$EndPhysicalNames\n"
                                "$Nodes\n4\n1 0 0 %s\n2 1 0 %s\n3 1 1 %s\n4 0 1 "
                                "%s\n$EndNodes\n$Elements\n5\n1 1 2 1 1 1 4\n2 1 2 1 2 1 3\n3 1 2 2 1 1 4\n"
                                "4 2 2 3 1 1 2 3\n5 2 2 3 1 1 3 4\n$EndElements\n%s",
                                z, z, z, z, more_sections));
    const char *problem = write_problem(
        MESH_SECTION "[equation]\ndiffusion = 1\n[boundary left]\ndirichlet = 1\n[goal]\ntype = mean\n");
    const outcome result = RUN(0, DGMESH_PROGRAM, problem, "--json", "--set", assignment);
    CHECK_CONTAINS(result.err, "zero Neumann (3 in no group)");
    CHECK(!strstr(result.err, "dgmesh: warning: ") != !strstr(result.out, NO_WARNINGS));
    return result.out;
}

TEST(input_that_is_not_used_gives_a_warning)
{
    CHECK_CONTAINS(run_on_square("0", "$Periodic\n0\n$EndPeriodic\n", "goal.weight=1+z"), NO_WARNINGS);
    CHECK_CONTAINS(run_on_square("3", "", "goal.weight=1+x"), NO_WARNINGS);
    CHECK_CONTAINS(run_on_square("3", "", "goal.weight=1+z"),
                   "weight: z is 0 in a plane problem, although the mesh lies at z = 3");
    CHECK_CONTAINS(run_on_square("0", "$Periodic\n1\n1 2 1\n2\n2 1\n3 4\n$EndPeriodic\n", "goal.weight=1"),
                   "$Periodic section");
}

TEST(a_condition_acts_on_the_interior_faces_of_its_group)
{
    /* The value is 1 on the left side, and 0 at the far end of the diagonal. Without that it would be 1 all
     * over. */
    const char *result = run_on_square("0", "", "boundary.wall.dirichlet=1-x");
    CHECK_AT_MOST(json_number(result, "goal"), 0.7);
    CHECK_CONTAINS(result, NO_WARNINGS);
}

TEST(a_goal_that_the_tolerance_does_not_resolve_gives_a_warning)
{
    write_box(2);
    const char *problem = write_problem(PARABOLA "weight = 1e-12\n[adapt]\ndegree = 1\n");
    CHECK_CONTAINS(RUN(0, DGMESH_PROGRAM, problem, "--json").out, "over 1% of the goal");
    CHECK_CONTAINS(RUN(0, DGMESH_PROGRAM, problem, "--json", "--set", "adapt.tolerance=1e-15").out,
                   NO_WARNINGS);
}

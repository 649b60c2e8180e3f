/* Plane meshes that do not lie in the xy plane. */
#include "programs/problems.h"

#include <math.h>
#include <string.h>

#define ELLIPSE_MESH "tests/dgmesh/io/models/ellipse-xz.msh"
#define NO_WARNINGS "\"warnings\": []"

static const char *run_on_ellipse(int status, const char *mesh, const char *assignment)
{
    const char *problem = write_problem(
        MESH_SECTION "[equation]\ndiffusion = 1\nsource = 1\n[boundary rim]\ndirichlet = 0\n"
                     "[goal]\ntype = integral\nweight = z\n[adapt]\ntolerance = 1e-6\ndegree = 3\n");
    const outcome result = RUN(status, DGMESH_PROGRAM, problem, "--json", "--output", test_path("out"),
                               "--set", test_format("mesh.file=%s", mesh), "--set", assignment);
    return status == 0 ? result.out : result.err;
}

/* The torsion function has the integral pi a^3 b^3 / (4 (a^2 + b^2)), and is symmetric about z = 3. */
TEST(a_curved_mesh_in_the_xz_plane_is_solved_saved_and_continued)
{
    const char *first = run_on_ellipse(0, ELLIPSE_MESH, "goal.weight=z");
    CHECK_NEAR(json_number(first, "goal"), 3 * 0.4 * M_PI, 1e-6);
    CHECK_CONTAINS(first, "an ellipse with semi-axes 2 and 1 about (1, 3)");
    CHECK_CONTAINS(first, NO_WARNINGS);
    const char *saved = test_path("out/adapted.msh");
    CHECK_CONTAINS(test_read_text(saved), "\n3 -4 3\n");
    CHECK_CONTAINS(RUN(0, DGMESH_PROGRAM, "--info", saved, "--json").out, "\"axes\": \"xz\"");
    CHECK_NEAR(json_number(run_on_ellipse(0, saved, "goal.weight=z"), "goal"), 3 * 0.4 * M_PI, 1e-6);
}

TEST(formulas_use_the_names_of_the_file_and_mistakes_name_its_axes)
{
    const char *json = run_on_ellipse(0, ELLIPSE_MESH, "boundary.rim.shape=(x - 1)^2/4 + (z - 3)^2 - 1");
    CHECK_NEAR(json_number(json, "goal"), 3 * 0.4 * M_PI, 1e-6);
    CHECK_CONTAINS(json, "given a level set");
    CHECK_CONTAINS(run_on_ellipse(2, ELLIPSE_MESH, "boundary.rim.shape=(x - 1)^2/4 + (y - 3)^2 - 1"),
                   "y is 0 in a formula on the xz plane");
    CHECK_CONTAINS(run_on_ellipse(2, ELLIPSE_MESH, "equation.velocity=1, 0, 2"),
                   "has 3; the mesh's axes are xz");
}

/* The rectangle 0 < y < 2, 0 < z < 1. u = y + 3 z solves the equation only if b_y = 5 and b_z = 7. */
static const char *run_on_rectangle(const char *x, const char *assignment)
{
    test_write_text("box.msh",
                    test_format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 %s 0 0\n2 %s 2 0\n"
                                "3 %s 2 1\n4 %s 0 1\n$EndNodes\n$Elements\n2\n1 2 0 1 2 3\n"
                                "2 2 0 1 3 4\n$EndElements\n",
                                x, x, x, x));
    const char *problem =
        write_problem(MESH_SECTION "[equation]\ndiffusion = 1 + z\nvelocity = 5, 7\nsource = 26 - 3\n"
                                   "[boundary all]\ndirichlet = y + 3*z\n[goal]\ntype = mean\n");
    return RUN(0, DGMESH_PROGRAM, problem, "--json", "--set", assignment).out;
}

TEST(vectors_follow_the_axes_of_the_yz_plane_and_x_gives_a_warning)
{
    const char *json = run_on_rectangle("0", "goal.weight=1");
    CHECK_NEAR(json_number(json, "goal"), 2.5, 1e-9);
    CHECK_CONTAINS(json, NO_WARNINGS);
    CHECK_CONTAINS(run_on_rectangle("0", "goal.weight=1+x"),
                   "weight: x is 0 all over the mesh, whose coordinates are y and z");
    json = run_on_rectangle("-7", "goal.weight=1+x");
    CHECK_CONTAINS(json, "x is 0 in a plane problem, although the mesh lies at x = -7");
    CHECK_NEAR(json_number(json, "goal"), 2.5, 1e-9);
}

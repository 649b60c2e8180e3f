/* Curved shapes in problem files. */
#include "programs/problems.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define COAX DGMESH_PROGRAM, "examples/problems/coax.ini", "--json", "--set", "adapt.tolerance=1e-4"

static double coax_capacitance(void)
{
    return 2 * M_PI * 2.25 * 8.8541878 / log(1.475 / 0.45);
}

TEST(the_circles_of_a_cable_are_recognised_and_kept_in_the_saved_mesh)
{
    const outcome first = RUN(0, COAX, "--output", test_path("out"));
    CHECK_NEAR(json_number(first.out, "goal"), coax_capacitance(), 1e-4);
    CHECK_NEAR(json_number(first.out, "geometry_error"), 0, 0);
    CHECK_CONTAINS(first.err, "dgmesh: recognised a circle of radius 0.00045 about (0, 0) on \"core\"\n");
    CHECK_CONTAINS(first.out, "{\"kind\": \"circle\", \"parameters\": [");
    const char *second = RUN(0, COAX, "--set", test_format("mesh.file=%s", test_path("out/adapted.msh")),
                             "--set", "adapt.tolerance=1e-5")
                             .out;
    CHECK_NEAR(json_number(second, "goal"), coax_capacitance(), 1e-5);
    CHECK_NEAR(json_number(strstr(second, "\"levels\""), "cells"), json_number(first.out, "cells"), 0);
}

TEST(a_straight_run_solves_on_the_polygons_and_says_what_that_costs)
{
    const char *json = RUN(0, COAX, "--set", "mesh.geometry=straight", "--set", "adapt.tolerance=1e-2",
                           "--set", "boundary.core.shape=hypot(x, y) - 0.45e-3")
                           .out;
    CHECK_NEAR(json_number(json, "goal"), 100.7534, 1e-2);
    CHECK_AT_LEAST(json_number(json, "geometry_error"), coax_capacitance() - json_number(json, "goal"));
    CHECK_CONTAINS(json, "only approximate a curved shape");
    CHECK_CONTAINS(json, "shape is not used");
    CHECK_CONTAINS(json, "\"shapes\": []");
}

TEST(info_lists_the_shapes_and_keeps_the_straight_measures)
{
    const char *text = RUN(0, DGMESH_PROGRAM, "--info", "examples/problems/coax.msh").out;
    CHECK_CONTAINS(text, "\nshape              recognised a circle of radius 0.001475");
    const char *json = RUN(0, DGMESH_PROGRAM, "--info", "examples/problems/coax.msh", "--json").out;
    CHECK_NEAR(json_number(strstr(json, "\"core\", \"measure\""), "measure"), 14 * 0.45e-3 * sin(M_PI / 7),
               1e-12);
}

/*
 * A fan inside the curve x^n + y^n = 1, and a ring from there to twice its size. The ring has its own nodes
 * if `apart`. The regions are 1 and 2, the curves between them 1 and 2, and the outer curve 3.
 */
static void write_ring(double n, bool apart)
{
    enum {
        SIDES = 24
    };
    FILE *file = fopen(test_path("box.msh"), "w");
    CHECK(file != NULL);
    fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n400 0 0 0\n", 3 * SIDES + 1);
    for (int k = 0; k < 3 * SIDES; k++) {
        const double c = cos(2 * M_PI * k / SIDES), s = sin(2 * M_PI * k / SIDES);
        const double radius = (k < 2 * SIDES ? 1 : 2) / pow(pow(fabs(c), n) + pow(fabs(s), n), 1 / n);
        fprintf(file, "%d %.17g %.17g 0\n", 100 * (k / SIDES + 1) + k % SIDES, radius * c, radius * s);
    }
    fprintf(file, "$EndNodes\n$Elements\n%d\n", (apart ? 6 : 5) * SIDES);
    for (int k = 0, inner = apart ? 200 : 100; k < SIDES; k++) {
        const int next = (k + 1) % SIDES;
        for (int curve = 1; curve <= 3; curve += apart ? 1 : 2)
            fprintf(file, "%d 1 2 %d %d %d %d\n", 100 * curve + k, curve, curve, 100 * curve + k,
                    100 * curve + next);
        fprintf(file, "%d 2 2 1 1 400 %d %d\n", 400 + k, 100 + k, 100 + next);
        fprintf(file, "%d 2 2 2 2 %d %d %d\n", 500 + k, inner + k, inner + next, 300 + k);
        fprintf(file, "%d 2 2 2 2 %d %d %d\n", 600 + k, inner + next, 300 + next, 300 + k);
    }
    fputs("$EndElements\n", file);
    CHECK_OK(fclose(file));
}

/* u = 1, so the goal is the area inside the inner curve. */
#define AREA                                                                                                 \
    MESH_SECTION "[equation]\ndiffusion = 1\n[boundary 3]\ndirichlet = 1\n[goal]\ntype = integral\nregion "  \
                 "= 1\n[adapt]\ntolerance = 1e-9\n"

TEST(an_unknown_shape_ends_the_run_until_a_formula_gives_it)
{
    write_ring(4, false);
    const outcome unknown = RUN(1, DGMESH_PROGRAM, write_problem(AREA), "--json");
    CHECK_CONTAINS(unknown.out, "\"reason\": \"geometry\"");
    CHECK_CONTAINS(unknown.out, "\"warnings\": []");
    CHECK_CONTAINS(unknown.err, "not converged: a shape is not known well enough");
    const double area = 4 * tgamma(1.25) * tgamma(1.25) / tgamma(1.5);
    CHECK_AT_LEAST(json_number(unknown.out, "geometry_error"), fabs(json_number(unknown.out, "goal") - area));

    const char *problem = write_problem(AREA "[parameters]\nr = 2\n[boundary 1]\nshape = x^4 + y^4 - "
                                             "1\n[boundary all]\nshape = x^4 + y^4 - r^4\n");
    CHECK_NEAR(
        json_number(RUN(0, DGMESH_PROGRAM, problem, "--json", "--output", test_path("out")).out, "goal"),
        area, 1e-9);
    CHECK_NEAR(
        json_number(RUN(0, DGMESH_PROGRAM, problem, "--json", "--set", "mesh.file=out/adapted.msh").out,
                    "goal"),
        area, 1e-9);
}

TEST(a_bad_shape_is_refused)
{
    static const char *const cases[][2] = {
        {"[boundary 1]\nshape = x^2 +", "p.ini:13:14: shape, position 6: the formula ends too soon"},
        {"[boundary 1]\nshape = x, y", "p.ini:13: shape: "},
        {"[boundary 1]\nshape = x^2 + y^2 - 2", "p.ini: "},
        {"[boundary rim]\nshape = x", "no boundary \"rim\""},
    };
    write_ring(2, false);
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_REFUSED(cases[k][1], DGMESH_PROGRAM, write_problem(test_format(AREA "%s\n", cases[k][0])));
}

TEST(a_joined_interface_keeps_its_shape)
{
    write_ring(2, true);
    const char *problem = write_problem(AREA);
    CHECK_CONTAINS(RUN(1, DGMESH_PROGRAM, problem).err, "two bodies touch");
    CHECK_NEAR(
        json_number(RUN(0, DGMESH_PROGRAM, problem, "--json", "--set", "mesh.touching=join").out, "goal"),
        M_PI, 1e-9);
}

/* The geometry error, against the true effect of a shape. */
#include "support/discrete.h"
#include "support/test.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    dgmesh_term term;
    const char *where, *formula;
} setting;

typedef struct {
    dgmesh_goal goal;
    const char *where;
    setting settings[5];
} statement;

static dgmesh_adapt *solve(dgmesh_mesh *mesh, const statement *s, dgmesh_method method, double tolerance)
{
    dgmesh_problem *problem;
    CHECK_OK(dgmesh_problem_create(&problem, mesh));
    CHECK_OK(dgmesh_problem_set_value(problem, DGMESH_DIFFUSION, NULL, 1));
    for (const setting *t = s->settings; t < s->settings + COUNT_OF(s->settings) && t->formula; t++)
        CHECK_OK(dgmesh_problem_set_formula(problem, t->term, t->where, t->formula, NULL));
    CHECK_OK(dgmesh_problem_set_goal(problem, s->goal, s->where));
    dgmesh_adapt *adapt;
    CHECK_OK(dgmesh_adapt_create(&adapt, problem));
    dgmesh_problem_destroy(problem);
    CHECK_OK(dgmesh_bicgqoi_attach(adapt, NULL));
    CHECK_OK(dgmesh_adapt_set_method(adapt, method));
    CHECK_OK(dgmesh_adapt_set_tolerance(adapt, tolerance));
    CHECK_OK(dgmesh_adapt_run(adapt));
    return adapt;
}

static double geometry_error(const dgmesh_adapt *adapt)
{
    return dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_GEOMETRY_ERROR);
}

static void write_loop(FILE *file, int sides, int first, int entity)
{
    for (int i = 0; i < sides; i++)
        fprintf(file, "%d 1 2 %d %d %d %d\n", first + i, entity, entity, first + i, first + (i + 1) % sides);
}

/*
 * Gmsh's file of the disc r < 2 + wave cos(3 phi), "rim", around the circle r = 1, "ring", which holds the
 * region "core". Each curve is one entity.
 */
static dgmesh_mesh *read_disc(int n, double wave)
{
    const char *path = test_path("disc.msh");
    FILE *file = fopen(path, "w");
    CHECK(file != NULL);
    fprintf(file,
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n1 1 \"ring\"\n1 2 \"rim\"\n"
            "2 1 \"core\"\n$EndPhysicalNames\n$Nodes\n%d\n",
            2 * n + 1);
    for (int i = 0; i <= 2 * n; i++) {
        const double phi = 2 * M_PI * i / n, r = i < n ? 1 : i < 2 * n ? 2 + wave * cos(3 * phi) : 0;
        fprintf(file, "%d %.17g %.17g 0\n", i + 1, r * cos(phi), r * sin(phi));
    }
    fprintf(file, "$EndNodes\n$Elements\n%d\n", 5 * n);
    write_loop(file, n, 1, 1);
    write_loop(file, n, n + 1, 2);
    for (int i = 1; i <= n; i++) {
        const int next = i % n + 1;
        fprintf(file, "%d 2 2 1 1 %d %d %d\n", 2 * n + i, i, next, 2 * n + 1);
        fprintf(file, "%d 2 2 2 2 %d %d %d\n", 3 * n + i, i, next, n + next);
        fprintf(file, "%d 2 2 2 2 %d %d %d\n", 4 * n + i, i, n + i, n + next);
    }
    fprintf(file, "$EndElements\n");
    CHECK_EQUAL(fclose(file), 0);
    dgmesh_mesh *mesh;
    CHECK_OK(dgmesh_mesh_read(&mesh, path));
    return mesh;
}

static const statement TORSION = {
    DGMESH_GOAL_INTEGRAL, NULL, {{DGMESH_SOURCE, NULL, "1"}, {DGMESH_DIRICHLET, NULL, "0"}}};

/* The figure must hold on a fine mesh too, where the polygon's corners touch few of the cells. */
TEST(a_straight_run_reports_what_its_polygons_cost_for_each_condition_and_goal)
{
    const statement statements[] = {
        TORSION,
        {DGMESH_GOAL_MEAN, NULL, {{DGMESH_SOURCE, NULL, "1"}, {DGMESH_DIRICHLET, NULL, "300"}}},
        {DGMESH_GOAL_BOUNDARY_MEAN, NULL, {{DGMESH_SOURCE, NULL, "1"}, {DGMESH_ROBIN, NULL, "2"}}},
        {DGMESH_GOAL_INTEGRAL, NULL, {{DGMESH_REACTION, NULL, "1"}, {DGMESH_NEUMANN, NULL, "1"}}},
        {DGMESH_GOAL_FLUX, NULL, {{DGMESH_SOURCE, "core", "1"}, {DGMESH_DIRICHLET, NULL, "0"}}},
        {DGMESH_GOAL_FLUX,
         NULL,
         {{DGMESH_DIFFUSION, "core", "20"}, {DGMESH_DIRICHLET, NULL, "x"}, {DGMESH_GOAL_WEIGHT, NULL, "x"}}},
        {DGMESH_GOAL_OUTFLOW, NULL, {{DGMESH_VELOCITY, NULL, "x, y"}, {DGMESH_DIRICHLET, NULL, "1 + x^2"}}},
    };
    dgmesh_mesh *straight = read_disc(12, 0), *curved;
    CHECK_OK(dgmesh_mesh_curve(&curved, straight, NULL));
    for (int i = 0; i < COUNT_OF(statements); i++) {
        dgmesh_adapt *exact = solve(curved, &statements[i], DGMESH_METHOD_DWR, 1e-5);
        dgmesh_adapt *polygon = solve(straight, &statements[i], DGMESH_METHOD_DWR, 1e-5);
        const double effect = fabs(dgmesh_adapt_goal(polygon) - dgmesh_adapt_goal(exact));
        CHECK(geometry_error(exact) == 0);
        CHECK_AT_LEAST(geometry_error(polygon), effect);
        CHECK_AT_MOST(geometry_error(polygon), 10 * effect);
        CHECK(dgmesh_adapt_converged(polygon));
        CHECK_CONTAINS(dgmesh_adapt_advice(polygon), "dgmesh_mesh_curve");
        dgmesh_adapt_destroy(exact);
        dgmesh_adapt_destroy(polygon);
    }
    dgmesh_mesh_destroy(straight);
    dgmesh_mesh_destroy(curved);
}

/* u = x holds on any domain, and the weight vanishes near the rim. */
TEST(a_shape_that_does_not_matter_adds_next_to_nothing)
{
    const statement s = {
        DGMESH_GOAL_INTEGRAL,
        NULL,
        {{DGMESH_DIRICHLET, NULL, "x"}, {DGMESH_GOAL_WEIGHT, NULL, "x * exp(-8 * (x^2 + y^2))"}}};
    dgmesh_mesh *mesh = read_disc(12, 0);
    dgmesh_adapt *adapt = solve(mesh, &s, DGMESH_METHOD_DWR, 1e-6);
    CHECK_AT_MOST(geometry_error(adapt), 1e-3 * dgmesh_adapt_goal(adapt));
    dgmesh_adapt_destroy(adapt);
    dgmesh_mesh_destroy(mesh);
}

/* Only the rim is unknown. With the flux 1 through it, the goal is its length. */
TEST(a_reconstructed_shape_counts_in_the_estimate_and_may_end_the_run)
{
    const statement s = {
        DGMESH_GOAL_INTEGRAL, NULL, {{DGMESH_REACTION, NULL, "1"}, {DGMESH_NEUMANN, NULL, "1"}}};
    double length = 0;
    for (int i = 0; i < 200; i++)
        length += hypot(2 + 0.2 * cos(3 * M_PI * i / 100), 0.6 * sin(3 * M_PI * i / 100)) * M_PI / 100;
    dgmesh_mesh *straight = read_disc(40, 0.2), *mesh;
    CHECK_OK(dgmesh_mesh_curve(&mesh, straight, NULL));
    for (dgmesh_method method = 0; dgmesh_method_name(method); method++) {
        dgmesh_adapt *adapt = solve(mesh, &s, method, 1e-12);
        const double error = geometry_error(adapt);
        CHECK_EQUAL(dgmesh_adapt_reason(adapt), DGMESH_REASON_GEOMETRY);
        CHECK_CONTAINS(dgmesh_adapt_advice(adapt), "\"rim\"");
        CHECK_CONTAINS(dgmesh_adapt_advice(adapt), "true shape");
        CHECK_NEAR(dgmesh_adapt_error_estimate(adapt), 1.5 * error, 0.5 * error);
        if (method != DGMESH_METHOD_ENERGY)
            CHECK_NEAR(dgmesh_adapt_goal(adapt), length, error);

        CHECK_OK(dgmesh_adapt_set_tolerance(adapt, 2 * error));
        CHECK_OK(dgmesh_adapt_run(adapt));
        CHECK(dgmesh_adapt_converged(adapt));
        CHECK(dgmesh_adapt_advice(adapt) == NULL);
        dgmesh_adapt_destroy(adapt);
    }
    dgmesh_mesh_destroy(straight);
    dgmesh_mesh_destroy(mesh);
}

/* The true solution is known on the polygon as well. */
TEST(the_geometry_error_in_the_energy_norm_covers_the_true_one)
{
    const statement statements[] = {
        {DGMESH_GOAL_MEAN,
         NULL,
         {{DGMESH_SOURCE, NULL, "4"}, {DGMESH_DIRICHLET, NULL, "0"}, {DGMESH_EXACT, NULL, "4 - x^2 - y^2"}}},
        {DGMESH_GOAL_MEAN,
         NULL,
         {{DGMESH_SOURCE, NULL, "4"}, {DGMESH_ROBIN, NULL, "1"}, {DGMESH_EXACT, NULL, "8 - x^2 - y^2"}}},
    };
    for (int i = 0; i < 2 * COUNT_OF(statements); i++) {
        dgmesh_mesh *mesh = read_disc(i % 2 ? 9 : 24, 0);
        dgmesh_adapt *adapt = solve(mesh, &statements[i / 2], DGMESH_METHOD_ENERGY, 0.02);
        const double error = dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_TRUE_ENERGY_ERROR);
        CHECK_AT_LEAST(geometry_error(adapt), error);
        CHECK_AT_MOST(geometry_error(adapt), 6 * error);
        dgmesh_adapt_destroy(adapt);
        dgmesh_mesh_destroy(mesh);
    }
}

/* Pictures of meshes and fields, read back from their files. */
#include "dgmesh/curved/models.h"
#include "dgmesh/io/slice.h"
#include "dgmesh/problem/problem.h"
#include "dgmesh/space/field.h"

#include <dgmesh_bicgqoi.h>

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* Up to the first character that is no digit of base64. */
static uint8_t *decode_base64(const char *text, uLong *size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const size_t length = strspn(text, digits);
    uint8_t *bytes = TEST_ARRAY(uint8_t, length);
    for (size_t bit = 0; bit < 6 * length; bit++)
        bytes[bit / 8] |=
            (uint8_t)(((strchr(digits, text[bit / 6]) - digits) >> (5 - bit % 6) & 1) << (7 - bit % 8));
    *size = 6 * length / 8;
    return bytes;
}

typedef struct {
    int width, height;
    uint8_t *rows;
} bitmap;

static bitmap bitmap_of(const char *svg)
{
    const uLong before_data = 8 + 25 + (12 + 768) + 13 + 8; /* the signature, IHDR, PLTE, tRNS, IDAT's head */
    uLong size;
    const uint8_t *png = decode_base64(strstr(svg, "base64,") + 7, &size);
    bitmap image = {256 * png[18] + png[19], 256 * png[22] + png[23], NULL};
    uLongf plain = (uLongf)(image.width + 1) * image.height;
    image.rows = TEST_ARRAY(uint8_t, plain);
    CHECK_EQUAL(uncompress(image.rows, &plain, png + before_data, size - before_data), Z_OK);
    return image;
}

static const char *drawn(const dgmesh_adapt *adapt, dgmesh_picture picture)
{
    CHECK_OK(dgmesh_adapt_draw(adapt, picture, NULL, test_path("picture.svg")));
    return test_read_text(test_path("picture.svg"));
}

/* Takes over the mesh. */
static dgmesh_problem *laplace_problem(dgmesh_mesh *mesh, const char *dirichlet)
{
    dgmesh_problem *problem;
    CHECK_OK(dgmesh_problem_create(&problem, mesh));
    dgmesh_mesh_destroy(mesh);
    CHECK_OK(dgmesh_problem_set_value(problem, DGMESH_DIFFUSION, NULL, 1));
    CHECK_OK(dgmesh_problem_set_formula(problem, DGMESH_DIRICHLET, NULL, dirichlet, NULL));
    return problem;
}

/* Takes over the problem. */
static dgmesh_adapt *first_level(dgmesh_problem *problem, dgmesh_method method, dgmesh_refinement refinement)
{
    dgmesh_adapt *adapt;
    CHECK_OK(dgmesh_adapt_create(&adapt, problem));
    dgmesh_problem_destroy(problem);
    CHECK_OK(dgmesh_adapt_set_method(adapt, method));
    CHECK_OK(dgmesh_adapt_set_refinement(adapt, refinement));
    CHECK_OK(dgmesh_adapt_set_degree(adapt, 3));
    CHECK_OK(dgmesh_bicgqoi_attach(adapt, NULL));
    CHECK_OK(dgmesh_adapt_step(adapt));
    return adapt;
}

static dgmesh_mesh *box(int dimension, double length, double width, double height)
{
    dgmesh_mesh *mesh;
    CHECK_OK(dgmesh_mesh_box(&mesh, dimension, (const double[]){0, 0, 0},
                             (const double[]){length, width, height}, (const int32_t[]){2, 2, 2}));
    return mesh;
}

/*
 * In the slice, which runs along faces of the mesh, u goes from -1 to 1. That is ten steps of four bands, so
 * a value is at most 0.025 from the middle of its band.
 */
TEST(each_pixel_of_a_slice_has_the_colour_of_its_value)
{
    dgmesh_problem *problem = laplace_problem(box(3, 1, 0.5, 1), "4*y*(x^2 - z^2)");
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_MEAN, NULL));
    dgmesh_adapt *adapt = first_level(problem, DGMESH_METHOD_DWR, DGMESH_REFINEMENT_H);
    const char *svg = drawn(adapt, DGMESH_PICTURE_SOLUTION);
    dgmesh_adapt_destroy(adapt);
    CHECK(strstr(svg, ">slice at y = 0.25<") && strstr(svg, ">x<") && strstr(svg, ">z<"));
    const bitmap image = bitmap_of(svg);
    double worst = 0;
    for (int row = 0; row < image.height; row++)
        for (int column = 0; column < image.width; column++) {
            const double x = (column + 0.5) / image.width, z = 1 - (row + 0.5) / image.height;
            const double shown = -1 + 0.05 * (image.rows[row * (image.width + 1) + 1 + column] - 1);
            worst = fmax(worst, fabs(shown - (x * x - z * z)));
        }
    CHECK_AT_MOST(worst, 0.0252);
}

/* The shoelace formula for each loop of each cell. */
static double area_of_cells(const char *svg)
{
    char *at = strstr(strstr(svg, "evenodd"), "d=\"M") + 3;
    double total = 0;
    for (; *at == 'M'; at++) {
        const double x0 = strtod(at + 1, &at), y0 = strtod(at, &at);
        double twice = 0, x = 0, y = 0;
        while (*at != 'z') {
            const double next_x = strtod(at, &at) - x0, next_y = strtod(at, &at) - y0;
            twice += x * next_y - y * next_x;
            x = next_x;
            y = next_y;
        }
        total += fabs(twice) / 2;
    }
    return total;
}

TEST(the_curved_cells_of_a_ball_fill_its_slice_once_and_leave_no_holes)
{
    dgmesh_mesh *ball = read_curved(model_path("ball"));
    dg_space *space = NULL;
    dgmesh_field *field = NULL;
    CHECK_OK(space_create(&space, ball, NULL, 1));
    CHECK_OK(field_create(&field, space));
    CHECK_OK(dgmesh_field_draw_mesh(field, NULL, test_path("mesh.svg")));
    CHECK_OK(dgmesh_field_draw(field, NULL, test_path("field.svg")));
    dgmesh_field_destroy(field);
    space_destroy(space);
    dgmesh_mesh_destroy(ball);
    CHECK_NEAR(area_of_cells(test_read_text(test_path("mesh.svg"))) / (360 * 360), M_PI, 0.005);
    const bitmap image = bitmap_of(test_read_text(test_path("field.svg")));
    int wrong = 0;
    for (int row = 0; row < image.height; row++)
        for (int column = 0; column < image.width; column++) {
            const double radius =
                hypot(2 * (column + 0.5) / image.width - 1, 2 * (row + 0.5) / image.height - 1);
            wrong += image.rows[row * (image.width + 1) + 1 + column] ? radius > 1.005 : radius < 0.995;
        }
    CHECK_EQUAL(wrong, 0);
}

/* Takes over the problem. */
static void check_slice(dgmesh_problem *problem, int axis, double level)
{
    slice plane;
    CHECK_OK(slice_choose(&plane, problem->mesh, problem->goals));
    dgmesh_problem_destroy(problem);
    CHECK_EQUAL(plane.axes[2], axis);
    CHECK_NEAR(plane.level, level, 1e-12);
}

static dgmesh_status in_opposite_corners(void *unused, const double *x, int *inside)
{
    (void)unused;
    *inside = fmax(x[0], fmax(x[1], x[2])) < 0.2 || fmin(x[0], fmin(x[1], x[2])) > 0.8;
    return DGMESH_OK;
}

TEST(the_slice_goes_through_the_goal_and_across_its_faces)
{
    dgmesh_mesh *mesh = box(3, 4, 2, 1);
    CHECK_OK(dgmesh_mesh_tag_box(mesh, DGMESH_REGION, "corner", (const double[]){2, 1, 0.5},
                                 (const double[]){4, 2, 1}));
    dgmesh_problem *problem = laplace_problem(mesh, "0");
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_MEAN, "corner"));
    check_slice(problem, 2, 0.75);

    problem = laplace_problem(box(3, 4, 2, 1), "0");
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_FLUX, "zmax"));
    check_slice(problem, 1, 1);

    CHECK_OK(dgmesh_mesh_box(&mesh, 3, (const double[]){0, 0, 0}, (const double[]){1, 1, 1},
                             (const int32_t[]){5, 5, 5}));
    CHECK_OK(dgmesh_mesh_tag_where(mesh, DGMESH_REGION, "corners", in_opposite_corners, NULL));
    problem = laplace_problem(mesh, "0");
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_MEAN, "corners"));
    slice plane;
    CHECK_OK(slice_choose(&plane, problem->mesh, problem->goals));
    dgmesh_problem_destroy(problem);
    CHECK_NEAR(fabs(plane.level - 0.5), 0.4, 0.09);
}

static void check_slice_at(const double *point, const double *direction, int axis)
{
    dgmesh_problem *problem = laplace_problem(box(3, 4, 3, 2), "0");
    CHECK_OK(dgmesh_problem_add_point_goal(problem, "probe", point, direction));
    check_slice(problem, axis, point[axis]);
}

TEST(the_slice_through_a_point_holds_its_direction_and_avoids_a_side)
{
    check_slice_at((const double[]){1, 0.7, 0.123}, NULL, 2);
    check_slice_at((const double[]){1, 0.7, 0.123}, (const double[]){0, 0, -1}, 1);
    check_slice_at((const double[]){1, 0.7, 2}, NULL, 1);
    check_slice_at((const double[]){4, 3, 2}, NULL, 2);
}

/* The slice z = 0.9 has 225 pixels for a unit. */
static dgmesh_adapt *run_with_marks(void)
{
    dgmesh_mesh *mesh = box(3, 4, 2, 2);
    CHECK_OK(dgmesh_mesh_tag_box(mesh, DGMESH_REGION, "roof", (const double[]){0, 0, 1},
                                 (const double[]){4, 2, 2}));
    dgmesh_problem *problem = laplace_problem(mesh, "0");
    CHECK_OK(dgmesh_problem_add_point_goal(problem, "slope", (const double[]){1, 0.4, 0.9},
                                           (const double[]){0, 5, 0}));
    CHECK_OK(dgmesh_problem_add_goal(problem, "loss, \"east\"", DGMESH_GOAL_FLUX, "xmax"));
    CHECK_OK(dgmesh_problem_add_goal(problem, "above", DGMESH_GOAL_MEAN, "roof"));
    CHECK_OK(dgmesh_problem_add_point_source(problem, "pump", (const double[]){3, 1.2, 0.9}, 1));
    CHECK_OK(dgmesh_problem_add_point_source(problem, "deep", (const double[]){3, 1.2, 0.2}, 1));
    return first_level(problem, DGMESH_METHOD_DWR, DGMESH_REFINEMENT_H);
}

TEST(goals_and_sources_are_marked_in_their_places_or_listed_as_hidden)
{
    dgmesh_adapt *adapt = run_with_marks();
    const char *svg = drawn(adapt, DGMESH_PICTURE_MESH);
    CHECK_CONTAINS(drawn(adapt, DGMESH_PICTURE_ADJOINT), "adjoint of the goal &#34;slope&#34;");
    dgmesh_adapt_destroy(adapt);
    CHECK_CONTAINS(svg, "\"M225.0 360.0l0.0 -26.0m");
    CHECK_CONTAINS(svg, "\"M675.0 180.0m-6 0h12");
    CHECK(strstr(svg, ">goal slope<") && strstr(svg, ">pump<") && !strstr(svg, ">deep<"));
    CHECK_CONTAINS(svg, ">point sources (1 not in this slice)<");
    CHECK_CONTAINS(svg, ">goal above (not in this slice)<");
    double length = 0, y = 0;
    for (char *at = strstr(strstr(svg, "stroke-width=\"6\""), "d=\"M") + 3; *at != '"';) {
        const bool draws = *at != 'M';
        const double before = y;
        CHECK_NEAR(strtod(at + 1, &at), 900, 0);
        y = strtod(at, &at);
        length += draws ? fabs(y - before) : 0;
    }
    CHECK_NEAR(length, 450, 0.1);
}

TEST(further_goals_have_columns_and_a_line_against_their_own_tolerance)
{
    dgmesh_adapt *adapt = run_with_marks();
    CHECK_OK(dgmesh_adapt_set_goal_tolerances(adapt, 2, 0.25, 0));
    CHECK_OK(dgmesh_adapt_step(adapt));
    CHECK_OK(dgmesh_adapt_write_csv(adapt, test_path("levels.csv")));
    CHECK_OK(dgmesh_adapt_draw_convergence(adapt, NULL, test_path("levels.svg")));
    const double goal = dgmesh_adapt_goal_figure(adapt, 2, 1, DGMESH_FIGURE_GOAL);
    const double estimate = dgmesh_adapt_goal_figure(adapt, 2, 1, DGMESH_FIGURE_ERROR_ESTIMATE);
    dgmesh_adapt_destroy(adapt);
    const char *table = test_read_text(test_path("levels.csv")),
               *svg = test_read_text(test_path("levels.svg"));
    CHECK_CONTAINS(table, ",newton_error,\"goal.loss, \"\"east\"\"\",");
    CHECK_CONTAINS(table, ",goal.above,error_estimate.above,tolerance.above\n0,");
    CHECK_CONTAINS(table, test_format(",%.17g,%.17g,0.25\n", goal, estimate));
    CHECK(strstr(svg, ">above (tolerance 0.25)<") && strstr(svg, ">slope (tolerance 1e-06)<"));
}

TEST(the_energy_method_leaves_the_estimates_of_further_goals_empty)
{
    dgmesh_problem *problem = laplace_problem(box(2, 1, 1, 0), "0");
    CHECK_OK(dgmesh_problem_add_goal(problem, "inside", DGMESH_GOAL_MEAN, NULL));
    CHECK_OK(dgmesh_problem_add_goal(problem, "loss", DGMESH_GOAL_FLUX, "xmax"));
    dgmesh_adapt *adapt = first_level(problem, DGMESH_METHOD_ENERGY, DGMESH_REFINEMENT_H);
    CHECK_OK(dgmesh_adapt_write_csv(adapt, test_path("levels.csv")));
    dgmesh_adapt_destroy(adapt);
    CHECK_CONTAINS(test_read_text(test_path("levels.csv")), "0,,\n");
}

static const char *solution_on(dgmesh_mesh *mesh, dgmesh_method method, dgmesh_refinement refinement)
{
    dgmesh_problem *problem = laplace_problem(mesh, "0");
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_MEAN, NULL));
    dgmesh_adapt *adapt = first_level(problem, method, refinement);
    const char *svg = drawn(adapt, DGMESH_PICTURE_SOLUTION);
    CHECK(!strstr(drawn(adapt, DGMESH_PICTURE_MESH), "far off"));
    CHECK_FAILS(dgmesh_adapt_draw(adapt, (dgmesh_picture)3, NULL, "f"), DGMESH_ERROR_ARGUMENT,
                "not a picture");
    dgmesh_adapt_destroy(adapt);
    return svg;
}

TEST(the_solution_is_called_unreliable_only_on_a_mesh_for_the_goal)
{
    CHECK_CONTAINS(solution_on(box(2, 20, 1, 0), DGMESH_METHOD_DWR, DGMESH_REFINEMENT_H), "may be far off");
    CHECK(!strstr(solution_on(box(2, 20, 1, 0), DGMESH_METHOD_DWR, DGMESH_REFINEMENT_UNIFORM), "far off"));
    CHECK(!strstr(solution_on(box(2, 20, 1, 0), DGMESH_METHOD_ENERGY, DGMESH_REFINEMENT_H), "far off"));
}

/* The length fills 900 pixels, and the stretched width 240. */
TEST(ticks_stand_at_their_values_and_a_thin_domain_is_stretched)
{
    const char *svg = solution_on(box(2, 3000, 4, 0), DGMESH_METHOD_DWR, DGMESH_REFINEMENT_H);
    CHECK_CONTAINS(svg, "<text x=\"300.0\" y=\"270.5\" text-anchor=\"middle\">1000<");
    CHECK_CONTAINS(svg, "y=\"64.5\" text-anchor=\"end\">3<");
    CHECK_CONTAINS(svg, ">not to scale<");
}

TEST(the_vtu_and_the_axes_of_a_plane_mesh_are_those_of_its_file)
{
    dgmesh_problem *problem = laplace_problem(read_curved("tests/dgmesh/io/models/ellipse-xz.msh"), "0");
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_MEAN, NULL));
    dgmesh_adapt *adapt = first_level(problem, DGMESH_METHOD_DWR, DGMESH_REFINEMENT_H);
    CHECK_OK(dgmesh_adapt_write_vtu(adapt, test_path("u.vtu")));
    const char *svg = drawn(adapt, DGMESH_PICTURE_MESH);
    dgmesh_adapt_destroy(adapt);
    CHECK(strstr(svg, ">x<") && strstr(svg, ">z<") && !strstr(svg, ">y<") && !strstr(svg, "slice"));

    uLong size;
    uLongf room = 1 << 20;
    double *points = TEST_ARRAY(double, room / sizeof(double)), furthest = 0;
    const char *header = strstr(test_read_text(test_path("u.vtu")), "\"Points\">") + 9;
    const uint8_t *packed = decode_base64(header + 44, &size); /* after four words */
    CHECK_EQUAL(uncompress((Bytef *)points, &room, packed, size), Z_OK);
    for (const double *point = points; point < points + room / sizeof(double); point += 3) {
        CHECK_NEAR(point[1], -4, 1e-14);
        furthest = fmax(furthest, hypot((point[0] - 1) / 2, point[2] - 3));
    }
    CHECK_NEAR(furthest, 1, 1e-9);
}

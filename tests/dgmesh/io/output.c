#include "dgmesh/io/lagrange.h"
#include "dgmesh/io/svg.h"

#include "support/program.h"
#include "support/random.h"

#include <dgmesh_bicgqoi.h>

#include <math.h>
#include <string.h>

TEST(lagrange_nodes_fill_the_lattice_once)
{
    for (int d = 2; d <= 3; d++) {
        for (int degree = 1; degree <= 12; degree++) {
            const int count = lagrange_node_count(d, degree);
            double *weights = TEST_ARRAY(double, (d + 1) * count);
            bool *seen = TEST_ARRAY(bool, 1 << 16);
            lagrange_nodes(d, degree, weights);
            for (int i = 0; i < count; i++) {
                long code = 0, sum = 0;
                for (int k = 0; k <= d; k++) {
                    const long steps = lround(degree * weights[(d + 1) * i + k]);
                    code = 16 * code + steps;
                    sum += steps;
                }
                CHECK(sum == degree && !seen[code]);
                seen[code] = true;
            }
        }
    }
}

TEST(xml_text_is_escaped_and_base64_is_padded)
{
    output *out;
    CHECK_OK(output_open(&out, test_path("f")));
    xml_text(out, "<&\"\u00e9\x01\xe9\xc0\x80\xed\xa0\x80 ");
    for (int size = 0; size <= 6; size++)
        xml_base64(out, "foobar", size);
    CHECK_OK(output_finish(out, STATUS_OK));
    CHECK_CONTAINS(test_read_text(test_path("f")),
                   "&#60;&#38;&#34;\u00e9\ufffd\ufffd\ufffd\ufffd\ufffd\ufffd\ufffd "
                   "Zg=="
                   "Zm8="
                   "Zm9v"
                   "Zm9vYg=="
                   "Zm9vYmE="
                   "Zm9vYmFy");
}

TEST(ticks_enclose_any_range_in_a_few_steps)
{
    random_stream stream = {4};
    for (int trial = 0; trial < 5000; trial++) {
        const double low = random_real(&stream, -1, 1) * pow(10, random_integer(&stream, -320, 300));
        const double high = low + fabs(low) * pow(10, random_real(&stream, -18, 4));
        const ticks marks = ticks_around(low, high, 8, 0);
        CHECK(marks.count >= 2 && marks.count <= 11);
        CHECK_AT_MOST(marks.first - low, 0.01 * marks.step);
        CHECK_AT_MOST(high - ticks_at(marks, marks.count - 1), 0.01 * marks.step);
    }
}

static const char *drawn(const dgmesh_plot *plot)
{
    CHECK_OK(dgmesh_plot_draw(plot, test_path("plot.svg")));
    const char *svg = test_read_text(test_path("plot.svg"));
    CHECK(!strstr(svg, "nan") && !strstr(svg, "inf"));
    return svg;
}

TEST(a_plot_places_its_points_and_leaves_gaps_in_any_locale)
{
    dgmesh_plot *plot;
    CHECK_OK(dgmesh_plot_create(&plot, "a < b"));
    CHECK_CONTAINS(drawn(plot), ">a &#60; b</text>");
    CHECK_OK(dgmesh_plot_set_axis(plot, DGMESH_AXIS_X, "x", DGMESH_SCALE_LINEAR));
    CHECK_OK(dgmesh_plot_add(plot, "P & Q", DGMESH_LINE_SOLID, 5, (const double[]){0, 0.2, 0.4, 0.6, 0.8},
                             (const double[]){1, -1e-2, 0, (double)NAN, 1e-4}));
    test_use_decimal_comma(true);
    const char *svg = drawn(plot);
    test_use_decimal_comma(false);
    /* The frame runs from (84, 44) to (644, 444). */
    CHECK_CONTAINS(svg, "d=\"M84.0 44.0L224.0 244.0M644.0 444.0\"");
    CHECK_CONTAINS(svg, ">0.3</text>");
    CHECK_CONTAINS(svg, ">P &#38; Q</text>");
    dgmesh_plot_destroy(plot);
}

/* One level of u = x on the two cells of (0, 2) x (0, 1), or on the six of a box over it. */
static dgmesh_adapt *ramp(int dimension, const int *degrees)
{
    dgmesh_mesh *mesh;
    dgmesh_problem *problem;
    dgmesh_adapt *adapt;
    CHECK_OK(dgmesh_mesh_box(&mesh, dimension, (const double[]){0, 0, 0}, (const double[]){2, 1, 1},
                             (const int32_t[]){1, 1, 1}));
    CHECK_OK(dgmesh_problem_create(&problem, mesh));
    CHECK_OK(dgmesh_problem_set_value(problem, DGMESH_DIFFUSION, NULL, 1));
    CHECK_OK(dgmesh_problem_set_value(problem, DGMESH_DIRICHLET, "xmin", 0));
    CHECK_OK(dgmesh_problem_set_value(problem, DGMESH_DIRICHLET, "xmax", 2));
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_MEAN, NULL));
    CHECK_OK(dgmesh_adapt_create(&adapt, problem));
    dgmesh_problem_destroy(problem);
    dgmesh_mesh_destroy(mesh);
    CHECK_OK(dgmesh_adapt_set_cell_degrees(adapt, degrees));
    CHECK_OK(dgmesh_bicgqoi_attach(adapt, NULL));
    CHECK_FAILS(dgmesh_adapt_write_vtu(adapt, test_path("f")), DGMESH_ERROR_ARGUMENT, "no level");
    CHECK_OK(dgmesh_adapt_step(adapt));
    return adapt;
}

TEST(pictures_show_each_degree_and_the_range_of_the_values)
{
    dgmesh_adapt *adapt = ramp(2, (const int[]){1, 4});
    CHECK_OK(dgmesh_field_draw_mesh(dgmesh_adapt_solution(adapt), NULL, test_path("mesh")));
    CHECK_OK(dgmesh_field_draw(dgmesh_adapt_solution(adapt), NULL, test_path("values")));
    dgmesh_adapt_destroy(adapt);
    const char *mesh = test_read_text(test_path("mesh")), *values = test_read_text(test_path("values"));
    CHECK(strstr(mesh, ">p = 1<") && strstr(mesh, ">p = 4<") && !strstr(mesh, ">p = 2<"));
    CHECK_CONTAINS(mesh, "M0.00 450.00 900.00 450.00 900.00 0.00z");
    CHECK(strstr(values, ">0<") && strstr(values, ">2<") && !strstr(values, ">2.2<") &&
          !strstr(values, ">-0.2<"));
}

TEST(a_vtu_gives_each_cell_the_points_of_its_degree)
{
    dgmesh_adapt *adapt = ramp(3, (const int[]){1, 2, 3, 1, 4, 2});
    CHECK_OK(dgmesh_field_write_vtu(dgmesh_adapt_solution(adapt), "u\"<", test_path("f")));
    dgmesh_adapt_destroy(adapt);
    const char *vtu = test_read_text(test_path("f"));
    CHECK_CONTAINS(vtu, "NumberOfPoints=\"83\" NumberOfCells=\"6\"");
    CHECK_CONTAINS(vtu, "Name=\"u&#34;&#60;\"");
}

TEST(the_writers_refuse_bad_arguments)
{
    dgmesh_plot *plot;
    CHECK_OK(dgmesh_plot_create(&plot, NULL));
    const double one = 1;
    CHECK_FAILS(dgmesh_plot_add(plot, NULL, DGMESH_LINE_GUIDE, -1, &one, &one), DGMESH_ERROR_ARGUMENT,
                "negative");
    CHECK_FAILS(dgmesh_plot_add(plot, NULL, (dgmesh_line)3, 1, &one, &one), DGMESH_ERROR_ARGUMENT,
                "kind of line");
    CHECK_FAILS(dgmesh_plot_set_axis(plot, (dgmesh_axis)2, "z", DGMESH_SCALE_LOG), DGMESH_ERROR_ARGUMENT,
                "axis");
    CHECK_FAILS(dgmesh_plot_draw(plot, test_path("absent/f")), DGMESH_ERROR_IO, "cannot write");
    dgmesh_plot_destroy(plot);
    CHECK_FAILS(dgmesh_adapt_write_vtu(NULL, "f"), DGMESH_ERROR_ARGUMENT, "adapt is NULL");
    CHECK_FAILS(dgmesh_field_draw(NULL, NULL, "f"), DGMESH_ERROR_ARGUMENT, "field is NULL");
}

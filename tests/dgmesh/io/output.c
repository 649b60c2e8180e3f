#include "dgmesh/io/lagrange.h"
#include "dgmesh/io/svg.h"

#include "support/program.h"
#include "support/random.h"

#include <dgmesh.h>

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

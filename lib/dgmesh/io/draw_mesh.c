/* A 2D mesh as lines, with its cells coloured by degree. */
#include "common/format.h"
#include "dgmesh/io/view.h"

#include <dgmesh/output.h>

#include <math.h>

enum {
    CELLS_IN_A_PATH = 2000, /* XML parsers limit the length of an attribute. */
    LEGEND_WIDTH = 70,
    LEGEND_STEP = 22
};

/* A degree has the same colour in every picture. Its hue falls from blue to red and then turns purple. */
static const char *colour_of(int degree)
{
    static const char *const colours[] = {"#c9d6f2", "#9fd0ee", "#a5e0d2", "#b5e08c", "#f0e878", "#fbc665",
                                          "#f79d5c", "#ec6f5e", "#e06c9f", "#bd6fc9", "#8f72cf", "#8a8a9e"};
    const int count = (int)(sizeof colours / sizeof *colours);
    return colours[degree < 1 ? 0 : degree > count ? count - 1 : degree - 1];
}

/* The strokes of their neighbours cover such cells. */
static bool is_invisible(triangle t)
{
    return fabs(t.x[1] - t.x[0]) + fabs(t.x[2] - t.x[0]) + fabs(t.y[1] - t.y[0]) + fabs(t.y[2] - t.y[0]) <
           0.05;
}

/* Returns whether any cell has this degree. */
static bool draw_cells(output *out, const view *frame, const dgmesh_field *field, int degree)
{
    const double stroke = fmin(0.7, fmax(0.12, 20 / sqrt(frame->mesh->cell_count)));
    int64_t count = 0;
    for (int32_t cell = 0; cell < frame->mesh->cell_count; cell++) {
        if (dgmesh_field_degree(field, cell) != degree)
            continue;
        if (count % CELLS_IN_A_PATH == 0)
            output_format(out, "%s<path fill=\"%s\" stroke=\"#223\" stroke-width=\"%.2f\" d=\"",
                          count ? "\"/>\n" : "", colour_of(degree), stroke);
        count++;
        const triangle t = view_triangle(frame, cell);
        if (is_invisible(t))
            continue;
        output_format(out, "M%.2f %.2f", t.x[0], t.y[0]);
        for (int k = 0; k < (view_steps(frame, cell) > 1 ? 3 : 2); k++)
            view_trace_edge(out, frame, cell, k, (k + 1) % 3);
        output_text(out, "z");
    }
    if (count > 0)
        output_text(out, "\"/>\n");
    return count > 0;
}

static void draw_legend_entry(output *out, double left, int row, int degree)
{
    char text[16];
    format_text(text, sizeof text, "p = %d", degree);
    output_format(out, "<rect x=\"%.1f\" y=\"%d\" width=\"16\" height=\"16\" fill=\"%s\" stroke=\"#444\"/>\n",
                  left, LEGEND_STEP * row, colour_of(degree));
    svg_label(out, left + 24, LEGEND_STEP * row + 8, "start", text);
}

dgmesh_status dgmesh_field_draw_mesh(const dgmesh_field *field, const char *title, const char *path)
{
    REQUIRE_POINTER(field);
    REQUIRE_POINTER(path);
    view frame;
    TRY(view_fit(&frame, dgmesh_field_mesh(field)));
    int highest = 0;
    for (int32_t cell = 0; cell < frame.mesh->cell_count; cell++)
        highest = dgmesh_field_degree(field, cell) > highest ? dgmesh_field_degree(field, cell) : highest;

    output *out;
    TRY(output_open(&out, path));
    view_begin(out, &frame, title, LEGEND_WIDTH, LEGEND_STEP * highest);
    for (int degree = highest, row = 0; degree >= 0; degree--)
        if (draw_cells(out, &frame, field, degree))
            draw_legend_entry(out, view_legend_left(&frame), row++, degree);
    view_end(out, &frame);
    return output_finish(out, STATUS_OK);
}

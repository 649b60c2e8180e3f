#include "dgmesh/io/page.h"

#include "common/format.h"
#include "dgmesh/io/marks.h"

#include <math.h>

enum {
    MARGIN = 16,
    GAP = 10, /* between the view and its axes */
    TICK = 5,
    AXIS_ROOM = 66 /* below the view */
};

static bool is_on_axis(const view *frame, int axis, ticks marks, int k)
{
    const double value = ticks_at(marks, k), slack = 2 / frame->scales[axis];
    return value >= frame->low[axis] - slack && value <= frame->high[axis] + slack;
}

static double widest_label(ticks marks)
{
    double width = 0;
    for (int k = 0; k < marks.count; k++)
        width = fmax(width, svg_text_width(ticks_text(marks, k).text));
    return width;
}

static ticks ticks_of_axis(const view *frame, int axis)
{
    const ticks dense = ticks_around(frame->low[axis], frame->high[axis], 10, 0);
    const double room = axis == 0 ? widest_label(dense) + 12 : 20;
    return ticks_around(frame->low[axis], frame->high[axis], 10, room / frame->scales[axis]);
}

static double room_at_left(const view *frame)
{
    return GAP + TICK + 4 + widest_label(ticks_of_axis(frame, 1)) + 24;
}

static char letter_of(const view *frame, int axis)
{
    return dgmesh_mesh_axes(frame->mesh)[frame->cut.plane.axes[axis]];
}

static void draw_axis(output *out, const view *frame, int axis)
{
    const ticks marks = ticks_of_axis(frame, axis);
    const double bottom = frame->height + GAP;
    for (int k = 0; k < marks.count; k++) {
        if (!is_on_axis(frame, axis, marks, k))
            continue;
        const pixel at = view_pixel(frame, (const double[]){ticks_at(marks, k), ticks_at(marks, k)});
        const double x = axis == 0 ? at.x : -GAP - TICK, y = axis == 0 ? bottom : at.y;
        output_format(out, "<path d=\"M%.1f %.1f%c%d\" stroke=\"#444\"/>\n", x, y, "vh"[axis], TICK);
        svg_label(out, axis == 0 ? x : x - 4, axis == 0 ? y + TICK + 11 : y, axis == 0 ? "middle" : "end",
                  ticks_text(marks, k).text);
    }
    char name[16];
    const bool is_radius = axis == 0 && frame->problem && frame->problem->is_axisymmetric;
    format_text(name, sizeof name, "%c%s", letter_of(frame, axis), is_radius ? " (radius)" : "");
    svg_label(out, axis == 0 ? frame->width / 2 : 6 - room_at_left(frame),
              axis == 0 ? bottom + 36 : frame->height / 2, "middle", name);
}

typedef struct {
    char text[96];
} remark;

/* What the axes do not tell at a glance. It may be empty. */
static remark remark_on(const view *frame)
{
    remark said = {""};
    const bool is_stretched = frame->scales[0] != frame->scales[1];
    if (frame->mesh->dimension == 3)
        format_text(said.text, sizeof said.text, "slice at %c = %.9g%s", letter_of(frame, 2),
                    frame->cut.plane.level, is_stretched ? ", not to scale" : "");
    else if (is_stretched)
        format_text(said.text, sizeof said.text, "not to scale");
    return said;
}

static double top_of_notes(const page *sheet, const view *frame)
{
    return fmax(frame->height + AXIS_ROOM, sheet->legend_height + MARGIN);
}

void page_begin(output *out, const page *sheet, const view *frame)
{
    const remark said = remark_on(frame);
    const double left = MARGIN + room_at_left(frame), top = SVG_TOP + GAP + (said.text[0] ? SVG_ROW : 0);
    double width = fmax(page_legend_left(frame) + sheet->legend_width, marks_legend_width(frame->problem));
    int rows = marks_legend_rows(frame->problem);
    for (int k = 0; k < PAGE_NOTES; k++) {
        width = fmax(width, svg_text_width(sheet->notes[k]));
        rows += sheet->notes[k] != NULL;
    }
    svg_begin(out, left + fmax(width, svg_text_width(said.text)) + MARGIN,
              top + top_of_notes(sheet, frame) + SVG_ROW * rows + GAP, sheet->title);
    output_format(out, "<g transform=\"translate(%.0f %.0f)\">\n", left, top);
    if (said.text[0])
        svg_label(out, -GAP, -GAP - 0.6 * SVG_ROW, "start", said.text);
    output_format(out,
                  "<rect x=\"%d\" y=\"%d\" width=\"%.2f\" height=\"%.2f\" fill=\"none\" stroke=\"#444\"/>\n",
                  -GAP, -GAP, frame->width + 2 * GAP, frame->height + 2 * GAP);
    draw_axis(out, frame, 0);
    draw_axis(out, frame, 1);
}

static bool bounds_a_region(const void *unused, const dgmesh_mesh *mesh, int32_t cell, int face)
{
    (void)unused;
    const int32_t neighbor = mesh->neighbors[mesh_slot(mesh, cell, face)];
    return neighbor == NO_NEIGHBOR || mesh->cell_labels[cell] != mesh->cell_labels[neighbor];
}

void page_end(output *out, const page *sheet, const view *frame)
{
    output_text(out, "<g fill=\"none\" stroke=\"#111\" stroke-width=\"1.2\" stroke-linecap=\"round\">\n");
    view_trace_faces(out, frame, bounds_a_region, NULL);
    output_text(out, "</g>\n");
    const double top = top_of_notes(sheet, frame);
    marks_draw(out, frame, (pixel){-GAP, top});
    for (int k = 0, row = marks_legend_rows(frame->problem); k < PAGE_NOTES; k++)
        if (sheet->notes[k])
            svg_label(out, -GAP, top + SVG_ROW * (row++ + 0.5), "start", sheet->notes[k]);
    output_text(out, "</g>\n");
    svg_end(out);
}

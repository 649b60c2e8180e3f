/* A mesh as lines, with its cells coloured by degree. */
#include "common/format.h"
#include "common/memory.h"
#include "dgmesh/io/draw.h"

#include <math.h>
#include <string.h>

enum {
    CELLS_IN_A_PATH = 2000, /* XML parsers limit the length of an attribute. */
    LEGEND_WIDTH = 70
};

/* A degree has the same colour in every picture. Its hue falls from blue to red and then turns purple. */
static const char *colour_of(int degree)
{
    static const char *const colours[] = {"#c9d6f2", "#9fd0ee", "#a5e0d2", "#b5e08c", "#f0e878", "#fbc665",
                                          "#f79d5c", "#ec6f5e", "#e06c9f", "#bd6fc9", "#8f72cf", "#8a8a9e"};
    const int count = (int)(sizeof colours / sizeof *colours);
    return colours[degree < 1 ? 0 : degree > count ? count - 1 : degree - 1];
}

/* The segments around one cell, in any order and direction. */
typedef struct {
    const view *frame;
    pixel (*ends)[2];
    int count;
} outline;

static void add_segment(void *context, const section_point *ends)
{
    outline *lines = context;
    for (int i = 0; i < 2; i++)
        lines->ends[lines->count][i] = view_pixel(lines->frame, ends[i].x);
    lines->count++;
}

/* The strokes of their neighbours cover such cells. */
static bool is_invisible(const outline *lines)
{
    double length = 0;
    for (int k = 0; k < lines->count; k++)
        length +=
            fabs(lines->ends[k][1].x - lines->ends[k][0].x) + fabs(lines->ends[k][1].y - lines->ends[k][0].y);
    return length < 0.1;
}

static bool are_same(pixel a, pixel b)
{
    return a.x == b.x && a.y == b.y;
}

/* Remove a segment that ends at the pen, and move the pen to its other end. False if there is none. */
static bool follow_segment(outline *lines, pixel *pen)
{
    for (int k = lines->count - 1; k >= 0; k--)
        for (int i = 0; i < 2; i++)
            if (are_same(lines->ends[k][i], *pen)) {
                *pen = lines->ends[k][1 - i];
                memmove(lines->ends[k], lines->ends[--lines->count], sizeof *lines->ends);
                return true;
            }
    return false;
}

/* A plane may cut a curved cell in several loops. */
static void trace_loops(output *out, outline *lines)
{
    while (lines->count > 0) {
        const pixel start = lines->ends[lines->count - 1][0];
        output_format(out, "M%.2f %.2f", start.x, start.y);
        for (pixel pen = start; follow_segment(lines, &pen) && !are_same(pen, start);)
            output_format(out, " %.2f %.2f", pen.x, pen.y);
        output_text(out, "z");
    }
}

/* Returns whether any cell of this degree shows. */
static bool draw_degree(output *out, outline *lines, const dgmesh_field *field, int degree, double stroke)
{
    const view *frame = lines->frame;
    int64_t count = 0;
    for (int32_t cell = 0; cell < frame->mesh->cell_count; cell++) {
        lines->count = 0;
        for (int face = 0; face <= frame->mesh->dimension && dgmesh_field_degree(field, cell) == degree;
             face++)
            section_visit(&frame->cut, cell, face, add_segment, lines);
        if (lines->count == 0)
            continue;
        if (count % CELLS_IN_A_PATH == 0)
            output_format(
                out, "%s<path fill=\"%s\" fill-rule=\"evenodd\" stroke=\"#223\" stroke-width=\"%.2f\" d=\"",
                count ? "\"/>\n" : "", colour_of(degree), stroke);
        count++;
        if (!is_invisible(lines))
            trace_loops(out, lines);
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
                  left, SVG_ROW * row, colour_of(degree));
    svg_label(out, left + 24, SVG_ROW * row + 8, "start", text);
}

int draw_cells(output *out, page sheet, const view *frame, const dgmesh_field *field)
{
    int highest = 0;
    int32_t shown = 0;
    for (int32_t cell = 0; cell < frame->mesh->cell_count; cell++) {
        highest = dgmesh_field_degree(field, cell) > highest ? dgmesh_field_degree(field, cell) : highest;
        shown += frame->cut.steps[cell] > 0;
    }
    const double stroke = fmin(0.7, fmax(0.12, 20 / sqrt(shown + 1.0)));
    outline lines = {.frame = frame};
    TRY(ALLOCATE(lines.ends, SECTION_MAX_SEGMENTS));
    sheet.legend_width = LEGEND_WIDTH;
    sheet.legend_height = SVG_ROW * highest;
    page_begin(out, &sheet, frame);
    for (int degree = highest, row = 0; degree >= 0; degree--)
        if (draw_degree(out, &lines, field, degree, stroke))
            draw_legend_entry(out, page_legend_left(frame), row++, degree);
    page_end(out, &sheet, frame);
    free(lines.ends);
    return STATUS_OK;
}

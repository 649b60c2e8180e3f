#include "dgmesh/io/marks.h"

#include "common/format.h"

#include <math.h>
#include <string.h>

enum {
    SAMPLE_WIDTH = 28,
    TEXT_LEFT = SAMPLE_WIDTH + 10,
    ARROW_LENGTH = 26,
    MOST_NAMED_SOURCES = 20 /* More names would hide the picture. */
};

/* Paths from the point that they mark. */
#define RING "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0m6 0h0.01"
#define STAR "m-6 0h12m-9-5.2l6 10.4m0-10.4l-6 10.4"

typedef struct {
    char text[NAME_CAPACITY + 64];
} legend_text;

/* Warm colours, which the bands of a field lack. */
static const char *colour_of(int goal)
{
    static const char *const colours[] = {"#e4002b", "#f58200", "#d633c4", "#7a3e00", "#777"};
    return colours[goal % (int)(sizeof colours / sizeof *colours)];
}

static legend_text text_of_goal(const goal_functional *goal, bool is_shown)
{
    legend_text row;
    format_text(row.text, sizeof row.text, "%s%s%s", strcmp(goal->name, "goal") == 0 ? "" : "goal ",
                goal->name, is_shown ? "" : " (not in this slice)");
    return row;
}

static legend_text text_of_sources(int count, int hidden)
{
    legend_text row;
    format_text(row.text, sizeof row.text,
                hidden > 0 ? "point source%s (%d not in this slice)" : "point source%s", count > 1 ? "s" : "",
                hidden);
    return row;
}

int marks_legend_rows(const dgmesh_problem *problem)
{
    return problem ? problem->goal_count + (problem->source_count > 0) : 0;
}

double marks_legend_width(const dgmesh_problem *problem)
{
    if (!problem)
        return 0;
    const int sources = problem->source_count;
    double width = sources > 0 ? svg_text_width(text_of_sources(sources, sources).text) : 0;
    for (int k = 0; k < problem->goal_count; k++)
        width = fmax(width, svg_text_width(text_of_goal(&problem->goals[k], false).text));
    return TEXT_LEFT + width;
}

/* A white casing keeps it visible on any colour. */
static void draw_symbol(output *out, pixel at, const char *path, const char *colour)
{
    for (int pass = 0; pass < 2; pass++)
        output_format(out,
                      "<path d=\"M%.1f %.1f%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"%s\" "
                      "stroke-linecap=\"round\"/>\n",
                      at.x, at.y, path, pass == 0 ? "#fff" : colour, pass == 0 ? "4.5" : "2.2");
}

/* On the side of the point that has more room, and below it if `is_below` or if there is none above. */
static void draw_name(output *out, const view *frame, pixel at, const char *name, bool is_below)
{
    const bool is_left = at.x > frame->width / 2;
    const double x = at.x + (is_left ? -9 : 9);
    const double y = at.y + (at.y < SVG_ROW || (is_below && at.y < frame->height - SVG_ROW) ? 14 : -14);
    output_text(out, "<g fill=\"#fff\" stroke=\"#fff\" stroke-width=\"3.5\">");
    svg_label(out, x, y, is_left ? "end" : "start", name);
    output_text(out, "</g>");
    svg_label(out, x, y, is_left ? "end" : "start", name);
}

/* The part of the direction that lies in the slice, if there is one. */
static void draw_arrow(output *out, const view *frame, pixel at, const double *direction, const char *colour)
{
    const int *axes = frame->cut.plane.axes;
    const double right = frame->scales[0] * direction[axes[0]], down = -frame->scales[1] * direction[axes[1]];
    const double length = hypot(right, down);
    if (length == 0)
        return;
    const double x = right / length, y = down / length;
    char path[128];
    format_text(path, sizeof path, "l%.1f %.1fm%.1f %.1fl%.1f %.1f %.1f %.1f", ARROW_LENGTH * x,
                ARROW_LENGTH * y, -7 * x - 4 * y, -7 * y + 4 * x, 7 * x + 4 * y, 7 * y - 4 * x,
                -7 * x + 4 * y, -7 * y - 4 * x);
    draw_symbol(out, at, path, colour);
}

static bool mark_point(output *out, const view *frame, const goal_functional *goal, const char *colour,
                       pixel row)
{
    draw_symbol(out, (pixel){row.x + 0.5 * SAMPLE_WIDTH, row.y}, RING, colour);
    pixel at;
    if (!view_find(frame, terms_constant(&goal->terms, DGMESH_GOAL_POSITION), &at))
        return false;
    const double *direction = terms_constant(&goal->terms, DGMESH_GOAL_DIRECTION);
    draw_arrow(out, frame, at, direction, colour);
    draw_symbol(out, at, RING, colour);
    draw_name(out, frame, at, goal->name, direction[frame->cut.plane.axes[1]] > 0);
    return true;
}

static bool outlines_goal(const void *goal, const dgmesh_mesh *mesh, int32_t cell, int face)
{
    const int32_t neighbor = mesh->neighbors[mesh_slot(mesh, cell, face)];
    return goal_has_face(goal, mesh, cell, face) ||
           (goal_has_cell(goal, mesh, cell) &&
            (neighbor == NO_NEIGHBOR || !goal_has_cell(goal, mesh, neighbor)));
}

static bool mark_faces(output *out, const view *frame, const goal_functional *goal, const char *colour,
                       pixel row)
{
    output_format(out, "<g fill=\"none\" stroke=\"%s\" stroke-width=\"%s\" stroke-linecap=\"round\">\n",
                  colour, goal->kind->on_boundary ? "6" : "2.5");
    const bool is_shown = view_trace_faces(out, frame, outlines_goal, goal);
    if (goal->kind->on_boundary)
        output_format(out, "<path d=\"M%.1f %.1fh%d\"/>\n", row.x + 3, row.y, SAMPLE_WIDTH - 6);
    else
        output_format(out, "<path d=\"M%.1f %.1fh%dv12h-%dz\"/>\n", row.x, row.y - 6, SAMPLE_WIDTH,
                      SAMPLE_WIDTH);
    output_text(out, "</g>\n");
    return is_shown;
}

static void mark_sources(output *out, const view *frame, pixel row)
{
    const dgmesh_problem *problem = frame->problem;
    int hidden = 0;
    for (const point_source *source = problem->sources; source < problem->sources + problem->source_count;
         source++) {
        pixel at;
        if (!view_find(frame, terms_constant(&source->terms, DGMESH_SOURCE_POSITION), &at)) {
            hidden++;
            continue;
        }
        draw_symbol(out, at, STAR, "#000");
        if (problem->source_count <= MOST_NAMED_SOURCES)
            draw_name(out, frame, at, source->name, true);
    }
    draw_symbol(out, (pixel){row.x + 0.5 * SAMPLE_WIDTH, row.y}, STAR, "#000");
    svg_label(out, row.x + TEXT_LEFT, row.y, "start", text_of_sources(problem->source_count, hidden).text);
}

/* From the widest mark to the smallest, so that none hides another kind. */
static int layer_of(const goal_kind *kind)
{
    return kind->is_at_point ? 2 : kind->on_boundary ? 0 : 1;
}

void marks_draw(output *out, const view *frame, pixel legend)
{
    const dgmesh_problem *problem = frame->problem;
    if (!problem)
        return;
    for (int layer = 0; layer < 3; layer++)
        for (int k = 0; k < problem->goal_count; k++) {
            const goal_functional *goal = &problem->goals[k];
            if (layer_of(goal->kind) != layer)
                continue;
            const pixel row = {legend.x, legend.y + SVG_ROW * (k + 0.5)};
            const bool is_shown = goal->kind->is_at_point ? mark_point(out, frame, goal, colour_of(k), row)
                                                          : mark_faces(out, frame, goal, colour_of(k), row);
            svg_label(out, row.x + TEXT_LEFT, row.y, "start", text_of_goal(goal, is_shown).text);
        }
    if (problem->source_count > 0)
        mark_sources(out, frame, (pixel){legend.x, legend.y + SVG_ROW * (problem->goal_count + 0.5)});
}

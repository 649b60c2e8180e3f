#include "dgmesh/io/marks.h"

#include "common/format.h"

#include <math.h>

enum {
    SAMPLE_WIDTH = 28,
    TEXT_LEFT = SAMPLE_WIDTH + 10
};

#define NOT_SHOWN " (not in this slice)"

typedef struct {
    char text[256];
} legend_text;

/* Warm colours, which the bands of a field lack. */
static const char *colour_of(int goal)
{
    static const char *const colours[] = {"#e4002b", "#f58200", "#d633c4", "#7a3e00", "#000"};
    return colours[goal % (int)(sizeof colours / sizeof *colours)];
}

static legend_text text_of_goal(const goal_functional *goal, bool is_shown)
{
    legend_text row;
    (void)goal;
    format_text(row.text, sizeof row.text, "goal%s", is_shown ? "" : NOT_SHOWN);
    return row;
}

int marks_legend_rows(const dgmesh_problem *problem)
{
    return problem ? problem->goal_count : 0;
}

double marks_legend_width(const dgmesh_problem *problem)
{
    double width = 0;
    for (int k = 0; problem && k < problem->goal_count; k++)
        width = fmax(width, TEXT_LEFT + svg_text_width(text_of_goal(&problem->goals[k], false).text));
    return width;
}

static bool outlines_goal(const void *goal, const dgmesh_mesh *mesh, int32_t cell, int face)
{
    const int32_t neighbor = mesh->neighbors[mesh_slot(mesh, cell, face)];
    return goal_has_face(goal, mesh, cell, face) ||
           (goal_has_cell(goal, mesh, cell) &&
            (neighbor == NO_NEIGHBOR || !goal_has_cell(goal, mesh, neighbor)));
}

/* Faces are drawn wider than the outlines of regions, and before them, so that both show where they coincide.
 */
static void mark_goal(output *out, const view *frame, int index, pixel row)
{
    const goal_functional *goal = &frame->problem->goals[index];
    output_format(out, "<g fill=\"none\" stroke=\"%s\" stroke-width=\"%s\" stroke-linecap=\"round\">\n",
                  colour_of(index), goal->kind->on_boundary ? "6" : "2.5");
    const bool is_shown = view_trace_faces(out, frame, outlines_goal, goal);
    if (goal->kind->on_boundary)
        output_format(out, "<path d=\"M%.1f %.1fh%d\"/>\n", row.x + 3, row.y, SAMPLE_WIDTH - 6);
    else
        output_format(out, "<path d=\"M%.1f %.1fh%dv12h-%dz\"/>\n", row.x, row.y - 6, SAMPLE_WIDTH,
                      SAMPLE_WIDTH);
    output_text(out, "</g>\n");
    svg_label(out, row.x + TEXT_LEFT, row.y, "start", text_of_goal(goal, is_shown).text);
}

void marks_draw(output *out, const view *frame, pixel legend)
{
    for (int k = 0; frame->problem && k < frame->problem->goal_count; k++)
        mark_goal(out, frame, k, (pixel){legend.x, legend.y + SVG_ROW * (k + 0.5)});
}

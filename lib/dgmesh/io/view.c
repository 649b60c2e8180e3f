#include "dgmesh/io/view.h"

#include <math.h>

enum {
    MARGIN = 16,
    MAX_WIDTH = 900,
    MAX_HEIGHT = 720,
    EDGES_IN_A_PATH = 2000 /* XML parsers limit the length of an attribute. */
};

int view_fit(view *frame, const dgmesh_mesh *mesh)
{
    if (mesh->dimension != 2)
        return FAIL(STATUS_UNSUPPORTED, "only 2D meshes can be drawn; write VTU instead");
    double low[2] = {HUGE_VAL, HUGE_VAL}, high[2] = {-HUGE_VAL, -HUGE_VAL};
    for (int64_t i = 0; i < 3 * (int64_t)mesh->cell_count; i++) {
        for (int k = 0; k < 2; k++) {
            low[k] = fmin(low[k], mesh->coordinates[2 * (int64_t)mesh->cells[i] + k]);
            high[k] = fmax(high[k], mesh->coordinates[2 * (int64_t)mesh->cells[i] + k]);
        }
    }
    const double width = high[0] - low[0], height = high[1] - low[1];
    const double scale = fmin(MAX_WIDTH / width, MAX_HEIGHT / height);
    *frame = (view){mesh, low[0], high[1], scale, scale * width, scale * height};
    return STATUS_OK;
}

triangle view_triangle(const view *frame, int32_t cell)
{
    triangle corners;
    for (int k = 0; k < 3; k++) {
        const double *point =
            frame->mesh->coordinates + 2 * (int64_t)frame->mesh->cells[3 * (int64_t)cell + k];
        corners.x[k] = frame->scale * (point[0] - frame->left);
        corners.y[k] = frame->scale * (frame->top - point[1]);
    }
    return corners;
}

void view_begin(output *out, const view *frame, const char *title, double legend_width, double legend_height)
{
    svg_begin(out, view_legend_left(frame) + legend_width + 2 * MARGIN,
              SVG_TOP + fmax(frame->height, legend_height) + MARGIN, title);
    output_format(out, "<g transform=\"translate(%d %d)\">\n", MARGIN, SVG_TOP);
}

static bool is_outline(const dgmesh_mesh *mesh, int32_t cell, int face)
{
    const int32_t neighbor = mesh->neighbors[3 * (int64_t)cell + face];
    return neighbor == NO_NEIGHBOR || mesh->cell_labels[cell] < mesh->cell_labels[neighbor];
}

void view_end(output *out, const view *frame)
{
    output_text(
        out, "<g fill=\"none\" stroke=\"#111\" stroke-width=\"1.2\" stroke-linecap=\"round\">\n<path d=\"");
    int64_t count = 0;
    for (int32_t cell = 0; cell < frame->mesh->cell_count; cell++) {
        for (int face = 0; face < 3; face++) {
            if (!is_outline(frame->mesh, cell, face))
                continue;
            const triangle t = view_triangle(frame, cell);
            const int a = (face + 1) % 3, b = (face + 2) % 3;
            if (++count % EDGES_IN_A_PATH == 0)
                output_text(out, "\"/>\n<path d=\"");
            output_format(out, "M%.2f %.2f %.2f %.2f", t.x[a], t.y[a], t.x[b], t.y[b]);
        }
    }
    output_text(out, "\"/>\n</g>\n</g>\n");
    svg_end(out);
}

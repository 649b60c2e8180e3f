#include "dgmesh/io/view.h"

#include "dgmesh/mesh/map.h"

#include <math.h>

enum {
    MARGIN = 16,
    MAX_WIDTH = 900,
    MAX_HEIGHT = 720,
    MAX_STEPS = 64,
    EDGES_IN_A_PATH = 2000 /* XML parsers limit the length of an attribute. */
};

static void place_on_edge(int a, int b, double share, double *barycentric)
{
    barycentric[a] = 1 - share;
    barycentric[b] = share;
    barycentric[3 - a - b] = 0;
}

int view_fit(view *frame, const dgmesh_mesh *mesh)
{
    if (mesh->dimension != 2)
        return FAIL(STATUS_UNSUPPORTED, "only 2D meshes can be drawn; write VTU instead");
    double low[2] = {HUGE_VAL, HUGE_VAL}, high[2] = {-HUGE_VAL, -HUGE_VAL};
    for (int64_t slot = 0; slot < 3 * (int64_t)mesh->cell_count; slot++) {
        const int32_t cell = (int32_t)(slot / 3);
        const int steps =
            mesh->neighbors[slot] == NO_NEIGHBOR && mesh_cell_is_curved(mesh, cell) ? MAX_STEPS : 1;
        for (int step = 0; step < steps; step++) {
            double barycentric[3], point[2];
            place_on_edge((int)((slot + 1) % 3), (int)((slot + 2) % 3), (double)step / steps, barycentric);
            mesh_map_points(mesh, cell, 1, barycentric, point, NULL);
            for (int k = 0; k < 2; k++) {
                low[k] = fmin(low[k], point[k]);
                high[k] = fmax(high[k], point[k]);
            }
        }
    }
    const double width = high[0] - low[0], height = high[1] - low[1];
    const double scale = fmin(MAX_WIDTH / width, MAX_HEIGHT / height);
    *frame = (view){mesh, low[0], high[1], scale, scale * width, scale * height};
    return STATUS_OK;
}

static void find_pixel(const view *frame, int32_t cell, const double *barycentric, double *x, double *y)
{
    double point[2];
    mesh_map_points(frame->mesh, cell, 1, barycentric, point, NULL);
    *x = frame->scale * (point[0] - frame->left);
    *y = frame->scale * (frame->top - point[1]);
}

triangle view_points(const view *frame, int32_t cell, const double *barycentric)
{
    triangle points;
    for (int k = 0; k < 3; k++)
        find_pixel(frame, cell, barycentric + 3 * k, &points.x[k], &points.y[k]);
    return points;
}

triangle view_triangle(const view *frame, int32_t cell)
{
    return view_points(frame, cell, (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1});
}

int view_steps(const view *frame, int32_t cell)
{
    const double steps = ceil(sqrt(frame->scale * mesh_map_bulge(frame->mesh, cell) / VIEW_ACCURACY));
    return (int)fmin(fmax(steps, 1), MAX_STEPS);
}

void view_trace_edge(output *out, const view *frame, int32_t cell, int a, int b)
{
    for (int step = 1, steps = view_steps(frame, cell); step <= steps; step++) {
        double barycentric[3], x, y;
        place_on_edge(a, b, (double)step / steps, barycentric);
        find_pixel(frame, cell, barycentric, &x, &y);
        output_format(out, " %.2f %.2f", x, y);
    }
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
            output_format(out, "M%.2f %.2f", t.x[a], t.y[a]);
            view_trace_edge(out, frame, cell, a, b);
        }
    }
    output_text(out, "\"/>\n</g>\n</g>\n");
    svg_end(out);
}

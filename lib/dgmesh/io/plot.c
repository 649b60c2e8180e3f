/* Line plots. On a logarithmic axis, everything below works with log10 |value|. */
#include "common/memory.h"
#include "dgmesh/io/svg.h"

#include <dgmesh/output.h>

#include <math.h>
#include <string.h>

enum {
    LEFT = 84,
    WIDTH = 560,
    HEIGHT = 400,
    BELOW = 56,
    LEGEND_LEFT = LEFT + WIDTH + 24,
    LEGEND_SAMPLE = 36,
    MAX_MARKERS = 60
};

typedef struct {
    char *name;
    dgmesh_line line;
    int style; /* The number of its colour and its marker. */
    int64_t count;
    double *coordinates[2];
} series;

struct dgmesh_plot {
    char *title, *labels[2];
    dgmesh_scale scales[2];
    series *lines;
    int64_t count, capacity;
    int solid_count;
};

/* The part low..high is shown. */
typedef struct {
    ticks marks;
    double low, high;
    bool has_minor_ticks;
} axis_layout;

typedef struct {
    output *out;
    const dgmesh_plot *plot;
    axis_layout axes[2];
} drawing;

/* The palette of Okabe and Ito, which colour-blind readers can tell apart. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#000"};

/* Paths from the marker's centre. Their number is prime to that of the colours. */
static const char *const markers[] = {"m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0z", "m-2.7-2.7h5.4v5.4h-5.4z",
                                      "m0-3.8l3.5 6h-7z", "m0-3.8l3.8 3.8l-3.8 3.8l-3.8-3.8z"};

static int copy_optional(char **copy, const char *text)
{
    *copy = NULL;
    return text ? DUPLICATE(*copy, text, (int64_t)strlen(text) + 1) : STATUS_OK;
}

dgmesh_status dgmesh_plot_create(dgmesh_plot **plot, const char *title)
{
    REQUIRE_POINTER(plot);
    dgmesh_plot *created;
    TRY(ALLOCATE(created, 1));
    const int status = copy_optional(&created->title, title);
    if (status == STATUS_OK)
        *plot = created;
    else
        free(created);
    return status;
}

static void release_series(series *curve)
{
    free(curve->name);
    free(curve->coordinates[0]);
    free(curve->coordinates[1]);
}

void dgmesh_plot_destroy(dgmesh_plot *plot)
{
    if (!plot)
        return;
    for (int64_t k = 0; k < plot->count; k++)
        release_series(&plot->lines[k]);
    free(plot->lines);
    free(plot->title);
    free(plot->labels[0]);
    free(plot->labels[1]);
    free(plot);
}

dgmesh_status dgmesh_plot_set_axis(dgmesh_plot *plot, dgmesh_axis axis, const char *label, dgmesh_scale scale)
{
    REQUIRE_POINTER(plot);
    REQUIRE((unsigned)axis <= DGMESH_AXIS_Y, "%s: %d is not an axis", __func__, (int)axis);
    REQUIRE((unsigned)scale <= DGMESH_SCALE_LINEAR, "%s: %d is not a scale", __func__, (int)scale);
    char *copy;
    TRY(copy_optional(&copy, label));
    free(plot->labels[axis]);
    plot->labels[axis] = copy;
    plot->scales[axis] = scale;
    return DGMESH_OK;
}

static int fill_series(series *curve, const char *name, const double *x, const double *y)
{
    TRY(copy_optional(&curve->name, name));
    TRY(DUPLICATE(curve->coordinates[0], x, curve->count));
    return DUPLICATE(curve->coordinates[1], y, curve->count);
}

dgmesh_status dgmesh_plot_add(dgmesh_plot *plot, const char *name, dgmesh_line line, int64_t count,
                              const double *x, const double *y)
{
    REQUIRE_POINTER(plot);
    REQUIRE_POINTER(x);
    REQUIRE_POINTER(y);
    REQUIRE(count >= 0, "%s: the count is negative", __func__);
    REQUIRE((unsigned)line <= DGMESH_LINE_GUIDE, "%s: %d is not a kind of line", __func__, (int)line);
    TRY(RESERVE(plot->lines, plot->capacity, plot->count + 1));
    const int solid_count = plot->solid_count + (line == DGMESH_LINE_SOLID);
    series curve = {.line = line, .style = solid_count > 0 ? solid_count - 1 : 0, .count = count};
    const int status = fill_series(&curve, name, x, y);
    if (status != STATUS_OK) {
        release_series(&curve);
        return status;
    }
    plot->lines[plot->count++] = curve;
    plot->solid_count = solid_count;
    return DGMESH_OK;
}

/* False if the point cannot be shown. */
static bool scaled_point(const dgmesh_plot *plot, const series *curve, int64_t i, double point[2])
{
    for (int axis = 0; axis < 2; axis++) {
        const double value = curve->coordinates[axis][i];
        point[axis] = plot->scales[axis] == DGMESH_SCALE_LOG ? log10(fabs(value)) : value;
    }
    return fabs(point[0]) < 1e307 && fabs(point[1]) < 1e307;
}

/* With few decades, the axis ends at minor ticks, as long as two labels remain. */
static axis_layout logarithmic_layout(double low, double high)
{
    const ticks marks = ticks_around(low, high, 12, 1);
    axis_layout layout = {marks, marks.first, ticks_at(marks, marks.count - 1),
                          marks.step < 2 && marks.count <= 7};
    if (layout.has_minor_ticks && marks.count >= 3)
        layout.high = floor(high) + log10(ceil(pow(10, high - floor(high))));
    if (layout.has_minor_ticks && marks.count >= 4)
        layout.low = floor(low) + log10(floor(pow(10, low - floor(low))));
    return layout;
}

static axis_layout lay_out_axis(const dgmesh_plot *plot, int axis)
{
    double low = HUGE_VAL, high = -HUGE_VAL, point[2];
    for (int64_t k = 0; k < plot->count; k++) {
        for (int64_t i = 0; i < plot->lines[k].count; i++) {
            if (scaled_point(plot, &plot->lines[k], i, point)) {
                low = fmin(low, point[axis]);
                high = fmax(high, point[axis]);
            }
        }
    }
    if (low > high)
        low = high = 0;
    if (plot->scales[axis] == DGMESH_SCALE_LOG)
        return logarithmic_layout(low, high);
    const ticks marks = ticks_around(low, high, 8, 0);
    return (axis_layout){marks, marks.first, ticks_at(marks, marks.count - 1), false};
}

static double pixel_of(const drawing *page, int axis, double scaled)
{
    const double fraction = (scaled - page->axes[axis].low) / (page->axes[axis].high - page->axes[axis].low);
    return axis == 0 ? LEFT + WIDTH * fraction : SVG_TOP + HEIGHT * (1 - fraction);
}

/* False if it is outside the frame. */
static bool draw_grid_line(const drawing *page, int axis, double scaled, const char *colour)
{
    const axis_layout *layout = &page->axes[axis];
    if (scaled < layout->low - 1e-3 * layout->marks.step || scaled > layout->high + 1e-3 * layout->marks.step)
        return false;
    const double pixel = pixel_of(page, axis, scaled);
    if (axis == 0)
        output_format(page->out, "<path d=\"M%.1f %dv%d\" stroke=\"%s\"/>\n", pixel, SVG_TOP, HEIGHT, colour);
    else
        output_format(page->out, "<path d=\"M%d %.1fh%d\" stroke=\"%s\"/>\n", LEFT, pixel, WIDTH, colour);
    return true;
}

static void draw_axis(const drawing *page, int axis)
{
    const ticks marks = page->axes[axis].marks;
    const bool is_log = page->plot->scales[axis] == DGMESH_SCALE_LOG;
    const char *anchor = axis == 0 ? "middle" : "end";
    for (int k = 0; k < marks.count; k++) {
        const double scaled = ticks_at(marks, k), pixel = pixel_of(page, axis, scaled);
        for (int minor = 2; page->axes[axis].has_minor_ticks && minor < 10; minor++)
            draw_grid_line(page, axis, scaled + log10(minor), "#f0f0f0");
        if (!draw_grid_line(page, axis, scaled, "#d8d8d8"))
            continue;
        const double x = axis == 0 ? pixel : LEFT - 8, y = axis == 0 ? SVG_TOP + HEIGHT + 16 : pixel;
        if (is_log)
            output_format(
                page->out,
                "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">10<tspan dy=\"-5\" font-size=\"10\">%s%.0f"
                "</tspan></text>\n",
                x, y + 5, anchor, scaled < 0 ? "&#8722;" : "", fabs(scaled));
        else
            svg_label(page->out, x, y, anchor, ticks_text(marks, k).text);
    }
    if (!page->plot->labels[axis])
        return;
    output_text(page->out, axis == 0 ? "<g>" : "<g transform=\"rotate(-90)\">");
    svg_label(page->out, axis == 0 ? LEFT + 0.5 * WIDTH : -SVG_TOP - 0.5 * HEIGHT,
              axis == 0 ? SVG_TOP + HEIGHT + 40 : 18, "middle", page->plot->labels[axis]);
    output_text(page->out, "</g>\n");
}

static const char *colour_of(const series *curve)
{
    return curve->line == DGMESH_LINE_GUIDE ? "#777"
                                            : colours[curve->style % (sizeof colours / sizeof *colours)];
}

static void draw_marker(output *out, const series *curve, double x, double y)
{
    if (curve->line != DGMESH_LINE_GUIDE)
        output_format(out, "<path d=\"M%.1f %.1f%s\" fill=\"%s\" stroke=\"%s\"/>\n", x, y,
                      markers[curve->style % (sizeof markers / sizeof *markers)],
                      curve->line == DGMESH_LINE_SOLID ? colour_of(curve) : "#fff", colour_of(curve));
}

/* The caller goes on with the path's data. */
static void begin_line(output *out, const series *curve)
{
    static const char *const dashes[] = {"none", "6 4", "2 3"};
    output_format(out, "<path fill=\"none\" stroke=\"%s\" stroke-width=\"1.6\" stroke-dasharray=\"%s\" d=\"",
                  colour_of(curve), dashes[curve->line]);
}

static void draw_series(const drawing *page, const series *curve)
{
    double point[2];
    bool is_drawing = false;
    begin_line(page->out, curve);
    for (int64_t i = 0; i < curve->count; i++) {
        const bool is_shown = scaled_point(page->plot, curve, i, point);
        if (is_shown)
            output_format(page->out, "%c%.1f %.1f", is_drawing ? 'L' : 'M', pixel_of(page, 0, point[0]),
                          pixel_of(page, 1, point[1]));
        is_drawing = is_shown;
    }
    output_text(page->out, "\"/>\n");
    const int64_t stride = curve->count <= MAX_MARKERS ? 1 : curve->count / (MAX_MARKERS / 4);
    for (int64_t i = 0; i < curve->count; i += stride)
        if (scaled_point(page->plot, curve, i, point))
            draw_marker(page->out, curve, pixel_of(page, 0, point[0]), pixel_of(page, 1, point[1]));
}

static void draw_legend_entry(output *out, const series *curve, int row)
{
    const double y = SVG_TOP + SVG_ROW * (row + 0.5);
    begin_line(out, curve);
    output_format(out, "M%d %.1fh%d\"/>\n", LEGEND_LEFT, y, LEGEND_SAMPLE);
    draw_marker(out, curve, LEGEND_LEFT + 0.5 * LEGEND_SAMPLE, y);
    svg_label(out, LEGEND_LEFT + LEGEND_SAMPLE + 8, y, "start", curve->name);
}

static void draw(output *out, const dgmesh_plot *plot)
{
    const drawing page = {out, plot, {lay_out_axis(plot, 0), lay_out_axis(plot, 1)}};
    double legend_width = 0;
    int rows = 0;
    for (int64_t k = 0; k < plot->count; k++) {
        if (plot->lines[k].name) {
            legend_width = fmax(legend_width, LEGEND_SAMPLE + 16 + svg_text_width(plot->lines[k].name));
            rows++;
        }
    }
    svg_begin(out, LEGEND_LEFT + legend_width + 8, SVG_TOP + fmax(HEIGHT + BELOW, SVG_ROW * (rows + 1)),
              plot->title);
    draw_axis(&page, 0);
    draw_axis(&page, 1);
    output_format(out, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"none\" stroke=\"#444\"/>\n",
                  LEFT, SVG_TOP, WIDTH, HEIGHT);
    rows = 0;
    for (int64_t k = 0; k < plot->count; k++) {
        draw_series(&page, &plot->lines[k]);
        if (plot->lines[k].name)
            draw_legend_entry(out, &plot->lines[k], rows++);
    }
    svg_end(out);
}

dgmesh_status dgmesh_plot_draw(const dgmesh_plot *plot, const char *path)
{
    REQUIRE_POINTER(plot);
    REQUIRE_POINTER(path);
    output *out;
    TRY(output_open(&out, path));
    draw(out, plot);
    return output_finish(out, STATUS_OK);
}

/* A field in colour: each cell's polynomial is evaluated at the centres of the pixels that it covers. */
#include "common/memory.h"
#include "dgmesh/element/basis.h"
#include "dgmesh/io/draw.h"
#include "dgmesh/io/png.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/mesh/measure.h"

#include <math.h>

enum {
    OVERSAMPLING = 2, /* Samples across a pixel of the page, for dense screens. */
    BANDS_IN_A_STEP = 4,
    POLE_RADIUS =
        10, /* Pixels around a point where the field is infinite, which the colour bar leaves out. */
    BAR_WIDTH = 18,
    BAR_HEIGHT = 320,
    LEGEND_WIDTH = 110
};

typedef struct {
    const dgmesh_field *field;
    const view *frame;
    png_image image;
    double *values; /* For each sample; NaN outside the domain. */
    ticks range;
    int band_count;
    bool is_cut_off; /* Some values lie beyond the range. */
    int32_t cell;    /* that is being sampled */
    int status;
} painting;

/* A straight triangle that stands for a cell, or for a part of a curved one. */
typedef struct {
    const section_point *corners;
    double x[3], y[3]; /* their pixels */
    double overlap;    /* in pixels, since the chords of curved neighbours do not quite meet */
} tile;

/* Along a line the field is a polynomial in one variable. Newton's form of it is far cheaper than the basis.
 */
static int sample_line(const painting *work, const double *from, const double *to, int count, double *values)
{
    const int corners = work->frame->mesh->dimension + 1,
              degree = dgmesh_field_degree(work->field, work->cell);
    const int last = count - 1 < degree ? count - 1 : degree;
    double weights[(MAX_DEGREE_2D + 1) * MAX_CORNERS], differences[MAX_DEGREE_2D + 1];
    for (int i = 0; i <= last; i++)
        for (int k = 0; k < corners; k++)
            weights[corners * i + k] = from[k] + (to[k] - from[k]) * i / fmax(last, 1);
    TRY(dgmesh_field_evaluate_in_cell(work->field, work->cell, last + 1, weights, differences));
    for (int order = 1; order <= last; order++)
        for (int i = last; i >= order; i--)
            differences[i] = (differences[i] - differences[i - 1]) / order;
    const double step = last / fmax(count - 1, 1);
    for (int j = 0; j < count; j++) {
        values[j] = differences[last];
        for (int i = last - 1; i >= 0; i--)
            values[j] = differences[i] + (j * step - i) * values[j];
    }
    return STATUS_OK;
}

/* A point beyond an edge goes to its foot there. Clipping the weights would move it far along a sliver. */
static void move_into_tile(const tile *t, double x, double y, double *weights)
{
    for (int k = 0; k < 3; k++) {
        if (weights[k] >= 0)
            continue;
        const int a = (k + 1) % 3, b = (k + 2) % 3;
        const double dx = t->x[b] - t->x[a], dy = t->y[b] - t->y[a];
        weights[k] = 0;
        weights[b] = fmin(1, fmax(0, ((x - t->x[a]) * dx + (y - t->y[a]) * dy) / (dx * dx + dy * dy)));
        weights[a] = 1 - weights[b];
    }
}

/* Each barycentric weight is offset + slope * column along a row, and the tile is where none is negative. */
static int sample_row(painting *work, const tile *t, int row)
{
    const double dx = work->frame->width / work->image.width;
    const double y = (row + 0.5) * work->frame->height / work->image.height;
    const double area = (t->x[1] - t->x[0]) * (t->y[2] - t->y[0]) - (t->x[2] - t->x[0]) * (t->y[1] - t->y[0]);
    if (fabs(area) < 1e-30)
        return STATUS_OK;
    double first = fmax(0, floor(fmin(t->x[0], fmin(t->x[1], t->x[2])) / dx) - 1);
    double last = fmin(work->image.width - 1, ceil(fmax(t->x[0], fmax(t->x[1], t->x[2])) / dx));
    double offset[3], slope[3];
    for (int k = 0; k < 3; k++) {
        const int a = (k + 1) % 3, b = (k + 2) % 3;
        slope[k] = dx * (t->y[a] - t->y[b]) / area;
        offset[k] = (t->x[b] - t->x[a]) * (y - t->y[a]) / area + slope[k] * (0.5 - t->x[a] / dx);
        const double slack = 1e-9 + t->overlap * hypot(t->x[b] - t->x[a], t->y[b] - t->y[a]) / fabs(area);
        if (slope[k] > 0)
            first = fmax(first, ceil(-(offset[k] + slack) / slope[k]));
        else if (slope[k] < 0)
            last = fmin(last, floor(-(offset[k] + slack) / slope[k]));
    }
    if (first > last)
        return STATUS_OK;
    double ends[2][MAX_CORNERS] = {{0}};
    for (int i = 0; i < 2; i++) {
        const double column = i == 0 ? first : last;
        double own[3];
        for (int k = 0; k < 3; k++)
            own[k] = offset[k] + slope[k] * column;
        move_into_tile(t, (column + 0.5) * dx, y, own);
        for (int k = 0; k < 3; k++)
            for (int j = 0; j < MAX_CORNERS; j++)
                ends[i][j] += own[k] * t->corners[k].barycentric[j];
    }
    return sample_line(work, ends[0], ends[1], (int)(last - first) + 1,
                       work->values + row * work->image.width + (int)first);
}

static void sample_tile(void *context, const section_point *corners)
{
    painting *work = context;
    const view *frame = work->frame;
    tile part = {.corners = corners,
                 .overlap = mesh_cell_is_curved(frame->mesh, work->cell) ? 3 * frame->accuracy : 0};
    for (int k = 0; k < 3; k++) {
        const pixel at = view_pixel(frame, corners[k].x);
        part.x[k] = at.x;
        part.y[k] = at.y;
    }
    const double *y = part.y, rows_per_pixel = work->image.height / frame->height;
    const double top = rows_per_pixel * (fmin(y[0], fmin(y[1], y[2])) - part.overlap);
    const double bottom = rows_per_pixel * (fmax(y[0], fmax(y[1], y[2])) + part.overlap);
    for (int row = (int)fmin(fmax(0, ceil(top - 0.5)), work->image.height);
         row < work->image.height && row + 0.5 <= bottom && work->status == STATUS_OK; row++)
        work->status = sample_row(work, &part, row);
}

static int sample(painting *work)
{
    const int width = work->image.width, height = work->image.height;
    TRY(ALLOCATE(work->values, width * height));
    for (int i = 0; i < width * height; i++)
        work->values[i] = (double)NAN;
    for (work->cell = 0; work->cell < work->frame->mesh->cell_count; work->cell++)
        section_visit(&work->frame->cut, work->cell, WHOLE_CELL, sample_tile, work);
    return work->status;
}

/* From dark blue through green to yellow, ever lighter, so that it also reads in grey. */
static void set_colour(uint8_t colour[3], double fraction)
{
    static const double stops[][3] = {
        {38, 24, 96}, {40, 90, 160}, {24, 152, 152}, {120, 200, 96}, {252, 236, 110}};
    const int last = (int)(sizeof stops / sizeof *stops) - 1;
    const int below = (int)fmin(fraction * last, last - 1);
    const double part = fraction * last - below;
    for (int k = 0; k < 3; k++)
        colour[k] = (uint8_t)lround((1 - part) * stops[below][k] + part * stops[below + 1][k]);
}

static void flag_around(const painting *work, const double *point)
{
    const png_image *image = &work->image;
    pixel at;
    if (!view_find(work->frame, point, &at))
        return;
    const int reach = OVERSAMPLING * POLE_RADIUS;
    const int x = (int)(at.x * image->width / work->frame->width),
              y = (int)(at.y * image->height / work->frame->height);
    for (int row = y > reach ? y - reach : 0; row < y + reach && row < image->height; row++)
        for (int column = x > reach ? x - reach : 0; column < x + reach && column < image->width; column++)
            image->rows[row * (image->width + 1) + 1 + column] = 1;
}

/* The solution is infinite at a point source, and the adjoint at the point of its goal. */
static void flag_poles(const painting *work)
{
    const dgmesh_problem *problem = work->frame->problem;
    if (work->frame->is_of_adjoint && problem->goal_count > 0 && problem->goals->kind->is_at_point)
        flag_around(work, terms_constant(&problem->goals->terms, DGMESH_GOAL_POSITION));
    for (int k = 0; problem && !work->frame->is_of_adjoint && k < problem->source_count; k++)
        flag_around(work, terms_constant(&problem->sources[k].terms, DGMESH_SOURCE_POSITION));
}

/* Bands of one colour, centred on round values so that a plateau at such a value does not flicker. */
static int colour_in(painting *work)
{
    png_image *image = &work->image;
    TRY(ALLOCATE(image->rows, (image->width + 1) * image->height));
    flag_poles(work);
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (int i = 0; i < image->width * image->height; i++) {
        if (isfinite(work->values[i]) && !image->rows[i + i / image->width + 1]) {
            low = fmin(low, work->values[i]);
            high = fmax(high, work->values[i]);
        }
    }
    if (low > high)
        low = high = 0;
    /* A field that is constant but for rounding gets one colour. */
    if (high - low < 1e-9 * fabs(high))
        low = high;
    work->range = ticks_around(low, high, 12, 0);
    work->band_count = BANDS_IN_A_STEP * (work->range.count - 1) + 1;
    for (int band = 0; band < work->band_count; band++)
        set_colour(image->palette[band + 1], (double)band / (work->band_count - 1));

    for (int i = 0; i < image->width * image->height; i++) {
        const double band = (work->values[i] - work->range.first) / work->range.step * BANDS_IN_A_STEP + 0.5;
        const double shown = fmin(fmax(band, 0), work->band_count - 1);
        image->rows[i + i / image->width + 1] = isfinite(band) ? (uint8_t)(1 + shown) : 0;
        work->is_cut_off |= isgreater(fabs(band - shown), 1);
    }
    return STATUS_OK;
}

static void draw_colour_bar(output *out, const painting *work)
{
    const double left = page_legend_left(work->frame), band_height = (double)BAR_HEIGHT / work->band_count;
    /* Each band is drawn down to the foot and overpainted, which leaves no seams. */
    for (int band = work->band_count; band > 0; band--) {
        const uint8_t *colour = work->image.palette[band];
        output_format(
            out, "<rect x=\"%.1f\" y=\"%.2f\" width=\"%d\" height=\"%.2f\" fill=\"#%02x%02x%02x\"/>\n", left,
            BAR_HEIGHT - band * band_height, BAR_WIDTH, band * band_height, colour[0], colour[1], colour[2]);
    }
    for (int k = 0; k < work->range.count; k++) {
        const double y = BAR_HEIGHT - (k * BANDS_IN_A_STEP + 0.5) * band_height;
        output_format(out, "<path d=\"M%.1f %.2fh4\" stroke=\"#444\"/>\n", left + BAR_WIDTH, y);
        svg_label(out, left + BAR_WIDTH + 8, y, "start", ticks_text(work->range, k).text);
    }
}

static int paint(output *out, page sheet, painting *work)
{
    const view *frame = work->frame;
    work->image.width = (int)ceil(OVERSAMPLING * frame->width);
    work->image.height = (int)ceil(OVERSAMPLING * frame->height);
    TRY(sample(work));
    TRY(colour_in(work));
    if (work->is_cut_off)
        sheet.notes[NOTE_ON_COLOURS] =
            "The colours are cut off next to a point where the exact values are infinite.";
    sheet.legend_width = LEGEND_WIDTH;
    sheet.legend_height = BAR_HEIGHT;
    page_begin(out, &sheet, frame);
    output_format(out,
                  "<image width=\"%.2f\" height=\"%.2f\" preserveAspectRatio=\"none\" "
                  "xlink:href=\"data:image/png;base64,",
                  frame->width, frame->height);
    TRY(png_write_base64(out, &work->image));
    output_text(out, "\"/>\n");
    draw_colour_bar(out, work);
    page_end(out, &sheet, frame);
    return STATUS_OK;
}

int draw_values(output *out, page sheet, const view *frame, const dgmesh_field *field)
{
    painting work = {.field = field, .frame = frame};
    const int status = paint(out, sheet, &work);
    free(work.values);
    free(work.image.rows);
    return status;
}

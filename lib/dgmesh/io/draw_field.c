/* A 2D field in colour: each cell's polynomial is evaluated at the centres of the pixels that it covers. */
#include "common/memory.h"
#include "dgmesh/io/png.h"
#include "dgmesh/io/view.h"
#include "dgmesh/mesh/map.h"

#include <dgmesh/output.h>

#include <math.h>

enum {
    OVERSAMPLING = 2, /* Samples across a pixel of the page, for dense screens. */
    BANDS_IN_A_STEP = 4,
    BAR_WIDTH = 18,
    BAR_HEIGHT = 320,
    LEGEND_WIDTH = 110
};

typedef struct {
    const dgmesh_field *field;
    view frame;
    png_image image;
    double *values;  /* For each sample; NaN outside the domain. */
    double *weights; /* Barycentric, for one row. */
    ticks range;
    int band_count;
} painting;

/* A straight triangle that stands for a cell, or for a part of a curved one. */
typedef struct {
    int32_t cell;
    double barycentric[3][3]; /* of its corners */
    triangle pixels;
    double overlap; /* in pixels, since the chords of curved neighbours do not quite meet */
} tile;

/* Each barycentric weight is offset + slope * column along a row, and the tile is where none is negative. */
static int sample_row(painting *work, const tile *part, int row)
{
    const triangle *t = &part->pixels;
    const double dx = work->frame.width / work->image.width;
    const double y = (row + 0.5) * work->frame.height / work->image.height;
    const double area = (t->x[1] - t->x[0]) * (t->y[2] - t->y[0]) - (t->x[2] - t->x[0]) * (t->y[1] - t->y[0]);
    if (area == 0)
        return STATUS_OK;
    double first = fmax(0, floor(fmin(t->x[0], fmin(t->x[1], t->x[2])) / dx) - 1);
    double last = fmin(work->image.width - 1, ceil(fmax(t->x[0], fmax(t->x[1], t->x[2])) / dx));
    double offset[3], slope[3];
    for (int k = 0; k < 3; k++) {
        const int a = (k + 1) % 3, b = (k + 2) % 3;
        slope[k] = dx * (t->y[a] - t->y[b]) / area;
        offset[k] = (t->x[b] - t->x[a]) * (y - t->y[a]) / area + slope[k] * (0.5 - t->x[a] / dx);
        const double slack = 1e-9 + part->overlap * hypot(t->x[b] - t->x[a], t->y[b] - t->y[a]) / fabs(area);
        if (slope[k] > 0)
            first = fmax(first, ceil(-(offset[k] + slack) / slope[k]));
        else if (slope[k] < 0)
            last = fmin(last, floor(-(offset[k] + slack) / slope[k]));
    }
    if (first > last)
        return STATUS_OK;
    const int count = (int)(last - first) + 1;
    for (int i = 0; i < count; i++) {
        double own[3];
        for (int k = 0; k < 3; k++)
            own[k] = fmax(0, offset[k] + slope[k] * (first + i));
        for (int k = 0; k < 3; k++)
            work->weights[3 * i + k] = (own[0] * part->barycentric[0][k] + own[1] * part->barycentric[1][k] +
                                        own[2] * part->barycentric[2][k]) /
                                       fmax(1, own[0] + own[1] + own[2]);
    }
    return dgmesh_field_evaluate_in_cell(work->field, part->cell, count, work->weights,
                                         work->values + row * work->image.width + (int)first);
}

/* The tile whose right angle is at (i, j) of a lattice, and whose legs go one step up or down. */
static int sample_tile(painting *work, int32_t cell, int steps, int i, int j, int direction)
{
    tile part = {.cell = cell,
                 .overlap = mesh_cell_is_curved(work->frame.mesh, cell) ? 3 * VIEW_ACCURACY : 0};
    for (int k = 0; k < 3; k++) {
        part.barycentric[k][1] = (double)(i + direction * (k == 1)) / steps;
        part.barycentric[k][2] = (double)(j + direction * (k == 2)) / steps;
        part.barycentric[k][0] = 1 - part.barycentric[k][1] - part.barycentric[k][2];
    }
    part.pixels = view_points(&work->frame, cell, (const double *)part.barycentric);
    const double *y = part.pixels.y, rows_per_pixel = work->image.height / work->frame.height;
    const double top = rows_per_pixel * (fmin(y[0], fmin(y[1], y[2])) - part.overlap);
    const double bottom = rows_per_pixel * (fmax(y[0], fmax(y[1], y[2])) + part.overlap);
    for (int row = (int)fmin(fmax(0, ceil(top - 0.5)), work->image.height);
         row < work->image.height && row + 0.5 <= bottom; row++)
        TRY(sample_row(work, &part, row));
    return STATUS_OK;
}

static int sample_cell(painting *work, int32_t cell)
{
    const int steps = view_steps(&work->frame, cell);
    for (int i = 0; i < steps; i++)
        for (int j = 0; i + j < steps; j++) {
            TRY(sample_tile(work, cell, steps, i, j, 1));
            if (i + j + 1 < steps)
                TRY(sample_tile(work, cell, steps, i + 1, j + 1, -1));
        }
    return STATUS_OK;
}

static int sample(painting *work)
{
    const int width = work->image.width, height = work->image.height;
    TRY(ALLOCATE(work->values, width * height));
    TRY(ALLOCATE(work->weights, 3 * width));
    for (int i = 0; i < width * height; i++)
        work->values[i] = (double)NAN;
    for (int32_t cell = 0; cell < work->frame.mesh->cell_count; cell++)
        TRY(sample_cell(work, cell));
    return STATUS_OK;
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

/* Bands of one colour, centred on round values so that a plateau at such a value does not flicker. */
static int colour_in(painting *work)
{
    png_image *image = &work->image;
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (int i = 0; i < image->width * image->height; i++) {
        if (isfinite(work->values[i])) {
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

    TRY(ALLOCATE(image->rows, (image->width + 1) * image->height));
    for (int i = 0; i < image->width * image->height; i++) {
        const double band = (work->values[i] - work->range.first) / work->range.step * BANDS_IN_A_STEP;
        if (isfinite(band))
            image->rows[i + i / image->width + 1] =
                (uint8_t)(1 + fmin(fmax(band + 0.5, 0), work->band_count - 1));
    }
    return STATUS_OK;
}

static void draw_colour_bar(output *out, const painting *work)
{
    const double left = view_legend_left(&work->frame), band_height = (double)BAR_HEIGHT / work->band_count;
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
        svg_tick_label(out, left + BAR_WIDTH + 8, y, "start", work->range, k);
    }
}

static int write_page(output *out, const painting *work, const char *title)
{
    view_begin(out, &work->frame, title, LEGEND_WIDTH, BAR_HEIGHT);
    output_format(out,
                  "<image width=\"%.2f\" height=\"%.2f\" preserveAspectRatio=\"none\" "
                  "xlink:href=\"data:image/png;base64,",
                  work->frame.width, work->frame.height);
    TRY(png_write_base64(out, &work->image));
    output_text(out, "\"/>\n");
    draw_colour_bar(out, work);
    view_end(out, &work->frame);
    return STATUS_OK;
}

static int paint(painting *work, const char *title, const char *path)
{
    TRY(view_fit(&work->frame, dgmesh_field_mesh(work->field)));
    work->image.width = (int)ceil(OVERSAMPLING * work->frame.width);
    work->image.height = (int)ceil(OVERSAMPLING * work->frame.height);
    TRY(sample(work));
    TRY(colour_in(work));
    output *out;
    TRY(output_open(&out, path));
    return output_finish(out, write_page(out, work, title));
}

dgmesh_status dgmesh_field_draw(const dgmesh_field *field, const char *title, const char *path)
{
    REQUIRE_POINTER(field);
    REQUIRE_POINTER(path);
    painting work = {.field = field};
    const int status = paint(&work, title, path);
    free(work.values);
    free(work.weights);
    free(work.image.rows);
    return status;
}

/* A 2D field in colour: each cell's polynomial is evaluated at the centres of the pixels that it covers. */
#include "common/memory.h"
#include "dgmesh/io/png.h"
#include "dgmesh/io/view.h"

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

/* Each barycentric weight is offset + slope * column along a row, and the cell is where none is negative. */
static int sample_row(painting *work, int32_t cell, const triangle *t, int row)
{
    const double dx = work->frame.width / work->image.width;
    const double y = (row + 0.5) * work->frame.height / work->image.height;
    const double area = (t->x[1] - t->x[0]) * (t->y[2] - t->y[0]) - (t->x[2] - t->x[0]) * (t->y[1] - t->y[0]);
    double offset[3], slope[3], first = 0, last = work->image.width - 1;
    for (int k = 0; k < 3; k++) {
        const int a = (k + 1) % 3, b = (k + 2) % 3;
        slope[k] = dx * (t->y[a] - t->y[b]) / area;
        offset[k] = (t->x[b] - t->x[a]) * (y - t->y[a]) / area + slope[k] * (0.5 - t->x[a] / dx);
        const double crossing = -(offset[k] + 1e-9) / slope[k];
        if (slope[k] > 0)
            first = fmax(first, ceil(crossing));
        else if (slope[k] < 0)
            last = fmin(last, floor(crossing));
    }
    if (!(first <= last) || area == 0)
        return STATUS_OK;
    const int count = (int)(last - first) + 1;
    for (int i = 0; i < count; i++)
        for (int k = 0; k < 3; k++)
            work->weights[3 * i + k] = offset[k] + slope[k] * (first + i);
    return dgmesh_field_evaluate_in_cell(work->field, cell, count, work->weights,
                                         work->values + row * work->image.width + (int)first);
}

static int sample(painting *work)
{
    const int width = work->image.width, height = work->image.height;
    TRY(ALLOCATE(work->values, width * height));
    TRY(ALLOCATE(work->weights, 3 * width));
    for (int i = 0; i < width * height; i++)
        work->values[i] = (double)NAN;
    const double rows_per_pixel = height / work->frame.height;
    for (int32_t cell = 0; cell < work->frame.mesh->cell_count; cell++) {
        const triangle t = view_triangle(&work->frame, cell);
        const double top = rows_per_pixel * fmin(t.y[0], fmin(t.y[1], t.y[2]));
        const double bottom = rows_per_pixel * fmax(t.y[0], fmax(t.y[1], t.y[2]));
        for (int row = (int)ceil(top - 0.5); row < height && row + 0.5 <= bottom; row++)
            TRY(sample_row(work, cell, &t, row));
    }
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

/*
 * A panel is worked on in strips of four rows and a last, lower one, each of which has a kernel of its own.
 * For a single vector, as many rows as possible first go in strips of a whole register.
 */
#include "bicgqoi/multilevel/panels.h"

#include "bicgqoi/kernels/wide.h"

enum {
    STRIP = 4,
    LOOKAHEAD = 512 /* Values. */
};

typedef struct {
    const int32_t *columns;
    const double *values;
    int64_t width, stride;
    double sign;
} panel;

/* `height` is a constant. The vector of the tall side starts at the strip. */
SPECIALISED void visit_strip(bool transposed, panel part, int height, const double *restrict in,
                             double *restrict out)
{
    double sums[STRIP] = {0};
    for (int64_t c = 0; c < part.width; c++) {
        const double *column = part.values + c * part.stride;
        double sum = 0;
        __builtin_prefetch(column + LOOKAHEAD);
        for (int r = 0; r < height; r++) {
            if (transposed)
                sum += column[r] * in[r];
            else
                sums[r] += column[r] * in[part.columns[c]];
        }
        if (transposed)
            out[part.columns[c]] += part.sign * sum;
    }
    for (int r = 0; !transposed && r < height; r++)
        out[r] += part.sign * sums[r];
}

SPECIALISED void visit_register_strip(bool transposed, panel part, const double *restrict in,
                                      double *restrict out)
{
    lanes own = transposed ? part.sign * lanes_load(in) : (lanes){0};
    for (int64_t c = 0; c < part.width; c++) {
        const double *column = part.values + c * part.stride;
        __builtin_prefetch(column + LOOKAHEAD);
        if (transposed)
            out[part.columns[c]] += lanes_sum(lanes_load(column) * own);
        else
            own += lanes_load(column) * in[part.columns[c]];
    }
    if (!transposed)
        lanes_store(out, lanes_load(out) + part.sign * own);
}

SPECIALISED void visit_wide_strip(bool transposed, panel part, int height, const double *restrict in,
                                  double *restrict out)
{
    wide own[STRIP];
    for (int r = 0; r < height; r++)
        own[r] = transposed ? wide_load(in, r, part.sign) : wide_load(out, r, 1);
    for (int64_t c = 0; c < part.width; c++) {
        const double *column = part.values + c * part.stride;
        wide other =
            transposed ? wide_load(out, part.columns[c], 1) : wide_load(in, part.columns[c], part.sign);
        for (int r = 0; r < height; r++) {
            if (transposed)
                other = wide_add(other, column[r], own[r]);
            else
                own[r] = wide_add(own[r], column[r], other);
        }
        if (transposed)
            wide_store(out, part.columns[c], other);
    }
    for (int r = 0; !transposed && r < height; r++)
        wide_store(out, r, own[r]);
}

SPECIALISED void visit_panels(bool transposed, int width, const panel_rows *panels, row_range range,
                              double sign, const double *in, double *out)
{
    const block_rows *lists = &panels->lists.view;
    for (int32_t i = range.begin; i < range.end; i++) {
        panel part = {lists->columns + lists->offsets[i], lists->values + panels->value_offsets[i],
                      lists->offsets[i + 1] - lists->offsets[i], panel_height(panels, i), sign};
        int64_t row = block_start(panels->partition, i), left = part.stride;
        for (; width == 1 && SIMD_WIDTH > STRIP && left >= SIMD_WIDTH;
             left -= SIMD_WIDTH, row += SIMD_WIDTH, part.values += SIMD_WIDTH)
            visit_register_strip(transposed, part, transposed ? in + row : in, transposed ? out : out + row);
        for (; left > 0; left -= STRIP, row += STRIP, part.values += STRIP) {
            const double *from = transposed ? in + row * width : in;
            double *to = transposed ? out : out + row * width;
#pragma GCC unroll 4
            for (int height = STRIP; height > 0; height--) {
                if ((left < STRIP ? left : STRIP) == height && width == 1)
                    visit_strip(transposed, part, height, from, to);
                else if ((left < STRIP ? left : STRIP) == height)
                    visit_wide_strip(transposed, part, height, from, to);
            }
        }
    }
}

static void gather(const panel_rows *panels, row_range range, double sign, const double *in, double *out)
{
    visit_panels(false, 1, panels, range, sign, in, out);
}

static void scatter(const panel_rows *panels, row_range range, double sign, const double *in, double *out)
{
    visit_panels(true, 1, panels, range, sign, in, out);
}

static void gather_wide(const panel_rows *panels, row_range range, double sign, const double *in, double *out)
{
    visit_panels(false, LANES, panels, range, sign, in, out);
}

static void scatter_wide(const panel_rows *panels, row_range range, double sign, const double *in,
                         double *out)
{
    visit_panels(true, LANES, panels, range, sign, in, out);
}

const panel_kernels SIMD_NAME(panel_kernels) = {.gather = gather, .scatter = scatter};
const panel_kernels SIMD_NAME(wide_panel_kernels) = {.gather = gather_wide, .scatter = scatter_wide};

#include "dgmesh/curved/quality.h"

#include "common/status.h"
#include "dgmesh/mesh/measure.h"

#include <math.h>

/* By dimension. */
static const int COARSE_ORDERS[] = {[2] = 9, [3] = 5}, FINE_ORDERS[] = {[2] = 36, [3] = 15};

/* Between the probes the determinant falls by less than this share of its range. */
static const double DIP = 0.25;

/* Point `index` of a cube of side order + 1. False if it is outside the simplex. */
static bool lattice_point(int dimension, int order, int index, double *barycentric)
{
    int rest = order;
    for (int i = 1; i <= dimension; i++, index /= order + 1) {
        barycentric[i] = (double)(index % (order + 1)) / order;
        rest -= index % (order + 1);
    }
    barycentric[0] = (double)rest / order;
    return rest >= 0;
}

/* The next points of a lattice, at most MAX_PROBES. Returns how many. */
static int next_points(int dimension, int order, int *index, double *barycentric)
{
    const int end = (order + 1) * (order + 1) * (dimension == 3 ? order + 1 : 1);
    int count = 0;
    while (*index < end && count < MAX_PROBES)
        count += lattice_point(dimension, order, (*index)++, barycentric + count * (dimension + 1));
    return count;
}

int quality_probes(int dimension, double *barycentric)
{
    return next_points(dimension, COARSE_ORDERS[dimension], &(int){0}, barycentric);
}

typedef struct {
    double least, largest, least_inside;
} range;

static range range_on_lattice(const map_patch *patch, int order)
{
    const int d = patch->dimension;
    double barycentric[MAX_PROBES * MAX_CORNERS] = {0}, jacobians[MAX_PROBES * 9];
    range found = {HUGE_VAL, -HUGE_VAL, HUGE_VAL};
    for (int index = 0, count; (count = next_points(d, order, &index, barycentric)) > 0;) {
        patch_displace(patch, count, barycentric, NULL, jacobians);
        for (int q = 0; q < count; q++) {
            const double *l = barycentric + q * (d + 1), raw = jacobian_determinant(d, jacobians + q * d * d);
            const double determinant = isfinite(raw) ? raw : -1;
            found.least = fmin(found.least, determinant);
            found.largest = fmax(found.largest, determinant);
            if (l[0] * l[1] * l[2] * l[d] > 0)
                found.least_inside = fmin(found.least_inside, determinant);
        }
    }
    return found;
}

static range range_of(const map_patch *patch)
{
    const range coarse = range_on_lattice(patch, COARSE_ORDERS[patch->dimension]);
    const bool is_plain = coarse.least < -SLOPE_ERROR || coarse.least > DIP * (coarse.largest - coarse.least);
    return is_plain ? coarse : range_on_lattice(patch, FINE_ORDERS[patch->dimension]);
}

double patch_least_determinant(const map_patch *patch)
{
    return range_of(patch).least;
}

int patch_require_sound(const map_patch *patch, const char *advice)
{
    const range found = range_of(patch);
    if (found.least >= -SLOPE_ERROR && found.least_inside > 0)
        return STATUS_OK;
    double centroid[3] = {0};
    for (int i = 0; i < 3 * (patch->dimension + 1); i++)
        centroid[i % 3] += patch->corners[i / 3][i % 3] / (patch->dimension + 1);
    return FAIL(STATUS_UNSUPPORTED, "curving would turn over the cell at %s; %s",
                point_as_text(patch->dimension, centroid).text, advice);
}

/*
 * On a curved cell with the Jacobian F, the gradients of the barycentric coordinates are F^-T times the
 * straight ones and the volume is det F times it. Normals and areas follow from those as on an affine cell.
 */
#include "dgmesh/element/site.h"

#include "common/status.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/mesh/patch.h"

#include <float.h>
#include <math.h>
#include <string.h>

void frame_of_geometry(const cell_geometry *geometry, int face, point_frame *frame)
{
    memcpy(frame->gradients, geometry->gradients, sizeof frame->gradients);
    frame->volume = geometry->volume;
    if (face == WHOLE_CELL)
        return;
    geometry_face_normal(geometry, face, frame->normal);
    frame->area = geometry_face_measure(geometry, face);
}

/* Set the gradients and the volume from F, which is stored by rows. False unless det F is positive. */
static bool map_triangle(const cell_geometry *straight, const double *f, point_frame *frame)
{
    const double determinant = jacobian_determinant(2, f);
    if (!isgreater(determinant, 0))
        return false;
    const double inverse = 1 / determinant;
    frame->volume = determinant * straight->volume;
    for (int i = 0; i < 3; i++) {
        const double *g = straight->gradients[i];
        frame->gradients[i][0] = inverse * (f[3] * g[0] - f[2] * g[1]);
        frame->gradients[i][1] = inverse * (f[0] * g[1] - f[1] * g[0]);
        frame->gradients[i][2] = 0;
    }
    return true;
}

static bool map_tetrahedron(const cell_geometry *straight, const double *f, point_frame *frame)
{
    double cofactors[3][3];
    cross_product(f + 3, f + 6, cofactors[0]);
    cross_product(f + 6, f, cofactors[1]);
    cross_product(f, f + 3, cofactors[2]);
    const double determinant = dot3(f, cofactors[0]);
    if (!isgreater(determinant, 0))
        return false;
    const double inverse = 1 / determinant;
    frame->volume = determinant * straight->volume;
    for (int i = 0; i < 4; i++)
        for (int k = 0; k < 3; k++)
            frame->gradients[i][k] = inverse * dot3(cofactors[k], straight->gradients[i]);
    return true;
}

static void apply_shift(sample_site *site)
{
    const corner_shift *shift = site->geometry->shift;
    const double *gradient = site->geometry->gradients[shift->corner];
    const int d = site->table->dimension;
    for (int q = 0; q < site->table->count; q++)
        for (int i = 0; i < d; i++) {
            site->points[q * d + i] +=
                site->table->barycentric[q * (d + 1) + shift->corner] * shift->vector[i];
            for (int j = 0; j < d; j++)
                site->jacobians[(q * d + i) * d + j] += shift->vector[i] * gradient[j];
        }
}

/* Set the normal and the area, and move the point off the face as geometry_points does. */
static void finish_face_point(int d, int face, point_frame *frame, double *point, double magnitude)
{
    const double *gradient = frame->gradients[face];
    const double length = sqrt(dot3(gradient, gradient)), height = 1 / length;
    frame->area = d * frame->volume * length;
    for (int k = 0; k < MAX_DIMENSION; k++)
        frame->normal[k] = -gradient[k] * height;
    const double rounding = 16 * DBL_EPSILON * magnitude;
    for (int k = 0; k < d; k++)
        point[k] -= (rounding < 1e-3 * height ? rounding : 1e-3 * height) * frame->normal[k];
}

/*
 * The trace inequality of the straight cell holds for the gradient that F_c, the Jacobian at the centroid,
 * gives. The true normal derivative is at most |F_c F^-1 n| times that, and the measures bring the rest.
 */
static void find_trace_factors(sample_site *site)
{
    const cell_geometry *straight = site->geometry;
    const int d = straight->dimension;
    const double share = 1.0 / (d + 1), centroid[MAX_CORNERS] = {share, share, share, share};
    double central[MAX_DIMENSION * MAX_DIMENSION], edges[MAX_CORNERS][MAX_DIMENSION] = {{0}};
    mesh_map_points(straight->mesh, straight->cell, 1, centroid, NULL, central);
    for (int m = 1; m <= d; m++)
        for (int i = 0; i < d; i++)
            for (int j = 0; j < d; j++)
                edges[m][i] += central[i * d + j] * (straight->corners[m][j] - straight->corners[0][j]);
    const double central_volume = jacobian_determinant(d, central) * straight->volume;

    for (int q = 0; q < site->table->count; q++) {
        const point_frame *frame = &site->frames[q];
        double image[MAX_DIMENSION] = {0};
        for (int m = 1; m <= d; m++) {
            const double along = dot3(frame->gradients[m], frame->normal);
            for (int i = 0; i < MAX_DIMENSION; i++)
                image[i] += along * edges[m][i];
        }
        const double distortion = dot3(image, image) * frame->volume / central_volume;
        const double compression = frame->area / (d * frame->volume * straight->inverse_heights[site->face]);
        site->trace_factors[q] = distortion > 1 ? distortion * compression : compression;
    }
}

/*
 * The trace inequality needs no allowance for this weight: it is linear, and the penalty is that of one
 * degree more than the gradient has. A face on the axis keeps a trace of weight, so that one may divide by
 * it.
 */
static void revolve(sample_site *site)
{
    const double least = DBL_EPSILON * geometry_circumference(site->geometry);
    for (int q = 0; q < site->table->count; q++) {
        const double circumference = fmax(least, 2 * M_PI * site->points[2 * q]);
        site->frames[q].volume *= circumference;
        if (site->face != WHOLE_CELL)
            site->frames[q].area *= circumference;
    }
}

static int map_site(sample_site *site)
{
    const cell_geometry *geometry = site->geometry;
    const int d = geometry->dimension, count = site->table->count;
    mesh_map_points(geometry->mesh, geometry->cell, count, site->table->barycentric, site->points,
                    site->jacobians);
    if (geometry->shift)
        apply_shift(site);
    for (int q = 0; q < count; q++)
        if (!(d == 2 ? map_triangle(geometry, site->jacobians + 4 * q, &site->frames[q])
                     : map_tetrahedron(geometry, site->jacobians + 9 * q, &site->frames[q]))) {
            message_set("a curved cell is turned inside out; make the mesh finer there");
            return site_fail_at(site, q, STATUS_UNSUPPORTED);
        }
    if (site->face == WHOLE_CELL)
        return STATUS_OK;
    const double magnitude = geometry_magnitude(geometry);
    for (int q = 0; q < count; q++)
        finish_face_point(d, site->face, &site->frames[q], site->points + q * d, magnitude);
    find_trace_factors(site);
    return STATUS_OK;
}

int site_place(sample_site *site, const cell_geometry *geometry, int face, const tabulation *table)
{
    site->geometry = geometry;
    site->face = face;
    site->table = table;
    site->is_affine = geometry->is_affine;
    site->has_points = !geometry->is_affine;
    site->state.coefficients = NULL;
    site->has_states = false;
    if (geometry->is_affine)
        frame_of_geometry(geometry, face, site->frames);
    else
        TRY(map_site(site));
    if (geometry->is_revolved)
        revolve(site);
    return STATUS_OK;
}

const double *site_points(sample_site *site)
{
    if (!site->has_points)
        geometry_points(site->geometry, site->face, site->table, site->points);
    site->has_points = true;
    return site->points;
}

void site_evaluate(sample_site *site, const double *coefficients, int size, double *values)
{
    const tabulation *table = site->modes;
    const int d = table->dimension, count = table->count;
    _Alignas(64) double line[MAX_BASIS_SIZE];
    dense_load_line(size, coefficients, line);
    site->kernels->dots(table->stride, (d + 1) * count, dense_stride(size), table->lines, line,
                        site->components);
    for (int q = 0; q < count; q++, values += STATE_SIZE) {
        const point_frame *frame = site_frame(site, q);
        double gradient[MAX_DIMENSION] = {0};
        for (int m = 1; m <= d; m++)
            for (int k = 0; k < MAX_DIMENSION; k++)
                gradient[k] += site->components[m * count + q] * frame->gradients[m][k];
        values[0] = site->components[q];
        memcpy(values + 1, gradient, sizeof gradient);
    }
}

double *site_states(sample_site *site)
{
    if (!site->has_states)
        site_evaluate(site, site->state.coefficients, site->state.size, site->states);
    site->has_states = true;
    return site->states;
}

void site_mean_frame(const sample_site *site, point_frame *mean)
{
    if (site->is_affine) {
        *mean = site->frames[0];
        return;
    }
    *mean = (point_frame){0};
    for (int q = 0; q < site->table->count; q++)
        mean->volume += site_weight(site, q);
    for (int q = 0; q < site->table->count; q++) {
        const double share = site_weight(site, q) / mean->volume;
        for (int i = 0; i <= site->table->dimension; i++)
            for (int k = 0; k < MAX_DIMENSION; k++)
                mean->gradients[i][k] += share * site->frames[q].gradients[i][k];
    }
}

int site_fail_at(sample_site *site, int q, int status)
{
    const int d = site->table->dimension;
    return fail_at_point(status, d, site_points(site) + q * d);
}

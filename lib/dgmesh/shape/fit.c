#include "dgmesh/shape/fit.h"

#include "dgmesh/shape/algebra.h"
#include "dgmesh/shape/sample.h"

/* Nodes this close to a shape, as a share of their extent, sample it; what is left is its uncertainty. */
static const double FIT_TOLERANCE = 1e-9;

/* OpenCASCADE replaces the curve where two surfaces meet by a spline, which leaves rim nodes this far off. */
static const double RIM_TOLERANCE = 1e-4;

/* If too few nodes are exact to tell those apart, all may be this far off, provided that there are many. */
static const double STRAY_TOLERANCE = 1e-7;

/* By kind. */
static const int PARAMETER_COUNTS[] = {3, 3, 5, 4, 5, 6, 7, 9};

enum {
    SPARE_NODES = 3 /* beyond the parameters of a surface */
};

static double cloud_extent(const node_cloud *cloud)
{
    double extent = 0;
    for (int64_t i = 1; i < cloud->count; i++)
        extent = fmax(extent, vec_magnitude(vec_sub(cloud->nodes[i].point, cloud->nodes[0].point)));
    return extent;
}

double cloud_tolerance(const node_cloud *cloud)
{
    const double extent = cloud_extent(cloud);
    return FIT_TOLERANCE * extent + 4 * cloud->noise +
           rounding_level(vec_magnitude(cloud->nodes[0].point) + extent);
}

/* Steps of the golden ratio spread over the nodes in whatever order these come. */
static bool take_sample(node_sample *sample, const node_cloud *cloud)
{
    sample->count = cloud->count < SAMPLE_CAPACITY ? (int)cloud->count : SAMPLE_CAPACITY;
    sample->scale = cloud_extent(cloud);
    if (sample->scale == 0)
        return false;
    vec mean = {{0}};
    for (int i = 0; i < sample->count; i++) {
        const int64_t spread = (int64_t)(fmod(i * 0.6180339887498949, 1) * (double)cloud->count);
        sample->nodes[i] = cloud->nodes[sample->count == cloud->count ? i : spread];
        mean = vec_step(mean, 1.0 / sample->count, vec_sub(sample->nodes[i].point, cloud->nodes[0].point));
    }
    sample->origin = vec_add(cloud->nodes[0].point, mean);
    double spread[3][3] = {{0}};
    for (int i = 0; i < sample->count; i++) {
        vec *point = &sample->nodes[i].point;
        sample->nodes[i].normal = vec_unit(sample->nodes[i].normal);
        *point = vec_scaled(vec_sub(*point, sample->origin), 1 / sample->scale);
        add_outer_product(spread, *point);
    }
    eigenvectors(spread, sample->principal);
    return true;
}

static shape unscaled(shape form, const node_sample *sample)
{
    form.center = vec_step(sample->origin, sample->scale, form.center);
    form.a *= form.kind == DGMESH_SHAPE_CONE ? 1 : sample->scale;
    form.b *= sample->scale;
    return form;
}

typedef struct {
    double all, inner; /* the largest distances */
    int64_t exact;     /* the nodes that are within rounding */
    double rounding;
} misfit;

/* Gives up at the first node beyond `limit`. */
static misfit measure(const shape *form, const node_cloud *cloud, double limit)
{
    misfit found = {.rounding = shape_rounding(form, cloud->nodes[0].point)};
    for (int64_t i = 0; i < cloud->count; i++)
        found.rounding = fmax(found.rounding, rounding_level(vec_magnitude(cloud->nodes[i].point)));
    for (int64_t i = 0; i < cloud->count && found.all <= limit; i++) {
        const double distance = shape_distance(form, cloud->nodes[i].point);
        found.all = fmax(found.all, distance);
        found.inner = fmax(found.inner, cloud->nodes[i].is_border ? 0 : distance);
        found.exact += distance <= found.rounding;
    }
    return found;
}

static bool is_exact(const shape *form, misfit found, double rim_tolerance)
{
    return found.all <= found.rounding || (found.all <= rim_tolerance && found.inner <= found.rounding &&
                                           found.exact >= PARAMETER_COUNTS[form->kind] + SPARE_NODES);
}

bool shape_holds(const shape *form, const node_cloud *cloud)
{
    const double rim_tolerance = RIM_TOLERANCE * cloud_extent(cloud);
    const misfit found = measure(form, cloud, rim_tolerance + form->uncertainty);
    const double slack = form->kind <= DGMESH_SHAPE_ELLIPSE ? 0 : 10 * FIT_TOLERANCE * cloud_extent(cloud);
    return found.inner <= found.rounding + slack + form->uncertainty &&
           found.all <= found.rounding + rim_tolerance + form->uncertainty;
}

static bool is_sound(const shape *form)
{
    if (form->kind == DGMESH_SHAPE_CONE)
        return form->a > 0 && form->a < M_PI / 2;
    return form->kind == DGMESH_SHAPE_NONE ||
           (form->a > 0 && (form->kind != DGMESH_SHAPE_TORUS || form->b > 0));
}

static bool try_axis(shape *form, dgmesh_shape_kind kind, const node_cloud *cloud, const node_sample *sample,
                     axis_guess axis)
{
    const bool is_linear = kind == DGMESH_SHAPE_ELLIPSE || kind == DGMESH_SHAPE_QUADRIC;
    const double tolerance = cloud_tolerance(cloud), rim_tolerance = RIM_TOLERANCE * sample->scale;
    shape scaled;
    if (!guess_shape(&scaled, kind, sample, axis))
        return false;
    if (!is_linear)
        improve_shape(&scaled, sample, 0);
    *form = unscaled(scaled, sample);
    if (!is_sound(form))
        return false;
    const misfit found = measure(form, cloud, tolerance + rim_tolerance);
    if (found.all > found.rounding && found.all <= rim_tolerance && cloud->noise <= found.rounding &&
        !is_linear) {
        improve_shape(&scaled, sample, found.rounding / sample->scale);
        const shape robust = unscaled(scaled, sample);
        if (is_exact(&robust, measure(&robust, cloud, rim_tolerance), rim_tolerance)) {
            *form = robust;
            return true;
        }
    }
    const double blur = fmax(found.all, cloud->noise);
    form->uncertainty = blur > found.rounding ? 2 * blur : 0;
    const bool may_stray = kind > DGMESH_SHAPE_ELLIPSE && cloud->count >= 2 * PARAMETER_COUNTS[kind];
    return found.all <= tolerance + (may_stray ? STRAY_TOLERANCE * sample->scale : 0);
}

bool shape_fit_next(shape *form, dgmesh_shape_kind kind, const node_cloud *cloud, int *attempt)
{
    node_sample sample;
    if (cloud->count < PARAMETER_COUNTS[kind] || !take_sample(&sample, cloud))
        return false;
    axis_guess axes[MAX_AXES] = {{.direction = sample.principal[0]}};
    const bool has_axis = kind >= DGMESH_SHAPE_CYLINDER && kind <= DGMESH_SHAPE_TORUS;
    const int count = has_axis ? guess_axes(&sample, cloud, axes) : 1;
    while (*attempt < count)
        if (try_axis(form, kind, cloud, &sample, axes[(*attempt)++]))
            return true;
    return false;
}

bool shape_fit(shape *form, dgmesh_shape_kind kind, const node_cloud *cloud)
{
    return shape_fit_next(form, kind, cloud, &(int){0});
}

/* The number of places, up to `enough`, that the nodes take round the axis, or else in a plane through it. */
static int count_places(const shape *form, const node_cloud *cloud, bool is_round_axis, int enough)
{
    vec places[8];
    int count = 0;
    const double apart = 100 * cloud_tolerance(cloud);
    for (int64_t i = 0; i < cloud->count && count < enough; i++) {
        const vec offset = vec_sub(cloud->nodes[i].point, form->center),
                  radial = vec_across(offset, form->axis);
        const double radius = vec_length(radial);
        places[count] = is_round_axis ? radial : (vec){{radius, vec_dot(offset, form->axis)}};
        bool is_new = !is_round_axis || radius > apart;
        for (int j = 0; j < count && is_new; j++)
            is_new = is_round_axis ? vec_angle(places[j], places[count]) * radius > apart
                                   : vec_distance(places[j], places[count]) > apart;
        count += is_new;
    }
    return count;
}

/* A quadric fits any extrusion of five nodes, and any revolution of three. Those repeat their slopes. */
static bool has_many_slopes(const shape *form, const node_cloud *cloud)
{
    enum {
        ENOUGH = 7
    };
    const double apart = 1000 * cloud_tolerance(cloud) / cloud_extent(cloud);
    vec directions[3];
    quadric_axes(form, directions);
    for (int k = 0; k < 3; k++) {
        double slopes[ENOUGH];
        int count = 0;
        for (int64_t i = 0; i < cloud->count && count < ENOUGH; i++) {
            slopes[count] = vec_dot(shape_normal(form, cloud->nodes[i].point), directions[k]);
            bool is_new = true;
            for (int j = 0; j < count; j++)
                is_new &= fabs(slopes[j] - slopes[count]) > apart;
            count += is_new;
        }
        if (count > 1 && count < ENOUGH)
            return false;
    }
    return true;
}

/* Two coaxial circles always lie on a sphere, a cone and a torus, so of these only the cone is believed. */
bool shape_is_proven(const shape *form, const node_cloud *cloud)
{
    const bool has_spare_nodes = cloud->count >= PARAMETER_COUNTS[form->kind] + SPARE_NODES;
    switch (form->kind) {
    case DGMESH_SHAPE_CIRCLE:
    case DGMESH_SHAPE_ELLIPSE:
        return cloud->count >= PARAMETER_COUNTS[form->kind] + 2;
    case DGMESH_SHAPE_CYLINDER:
    case DGMESH_SHAPE_CONE:
        return has_spare_nodes && count_places(form, cloud, true, 5) == 5;
    case DGMESH_SHAPE_TORUS:
        return has_spare_nodes && count_places(form, cloud, false, 5) == 5 &&
               count_places(form, cloud, true, 3) == 3;
    case DGMESH_SHAPE_QUADRIC:
        return cloud->count >= 2 * PARAMETER_COUNTS[form->kind] && has_many_slopes(form, cloud);
    default:
        return has_spare_nodes;
    }
}

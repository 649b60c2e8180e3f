#include "dgmesh/shape/shape.h"

#include "common/format.h"
#include "dgmesh/shape/algebra.h"

enum {
    NEWTON_STEPS = 40
};

double shape_rounding(const shape *form, vec point)
{
    const double size = form->kind == DGMESH_SHAPE_CONE ? 0 : form->a;
    return rounding_level(fmax(vec_magnitude(point), fmax(vec_magnitude(form->center), size)));
}

/* The level of a function with this value and gradient. A critical point is on the shape or far from it. */
static double normalize(double value, vec gradient, double far, vec *normal)
{
    const double largest = vec_magnitude(gradient);
    *normal = (vec){{0}};
    if (largest <= DBL_MIN || fabs(value) / far > largest)
        return value == 0 ? 0 : far;
    gradient = vec_scaled(gradient, 1 / largest);
    *normal = vec_unit(gradient);
    return value / largest / vec_length(gradient);
}

static int call_function(level_set *zeros, int count, const double *points, double *values)
{
    message_clear();
    const int status = zeros->function(zeros->context, count, points, values);
    if (status != STATUS_OK)
        return FAIL_IN_CALLBACK(status, "shape");
    for (int i = 0; i < count; i++)
        if (!isfinite(values[i]) || fabs(values[i]) > 1e300)
            return FAIL(STATUS_CALLBACK, "its function is %g at %s", values[i],
                        point_as_text(zeros->dimension, points + i * zeros->dimension).text);
    return STATUS_OK;
}

/* The gradient only steers towards the zeros, so the error of its differences does not move them. */
static double level_of_function(level_set *zeros, vec point, vec *normal)
{
    const int d = zeros->dimension, count = 2 * d + 1;
    double points[7 * 3], values[7];
    for (int i = 0; i < count; i++) {
        values[i] = (double)NAN;
        for (int k = 0; k < d; k++)
            points[i * d + k] = point.x[k] + (i / 2 != k ? 0 : i % 2 ? zeros->step : -zeros->step);
    }
    if (zeros->status == STATUS_OK) {
        zeros->status = call_function(zeros, count, points, values);
        if (zeros->status != STATUS_OK)
            format_text(zeros->message, sizeof zeros->message, "%s", message_get());
    }
    vec gradient = {{0}};
    if (zeros->status != STATUS_OK)
        return normalize(0, gradient, 1, normal);
    for (int k = 0; k < d; k++)
        gradient.x[k] = (values[2 * k + 1] - values[2 * k]) / 2;
    return zeros->step * normalize(values[2 * d], gradient, 1e12, normal);
}

static double level_of_quadric(const shape *form, vec offset, vec *normal)
{
    const double *q = form->quadric;
    const vec y = vec_scaled(offset, 1 / form->a), linear = vec_load(3, q + 1);
    vec twice;
    for (int k = 0; k < 3; k++)
        twice.x[k] = 2 * q[4 + k] * y.x[k] + q[7 + (k + 2) % 3] * y.x[(k + 1) % 3] +
                     q[7 + (k + 1) % 3] * y.x[(k + 2) % 3];
    return form->a *
           normalize(q[0] + vec_dot(vec_step(linear, 0.5, twice), y), vec_add(linear, twice), 1e3, normal);
}

void quadric_axes(const shape *form, vec *directions)
{
    const double *q = form->quadric;
    eigenvectors((double[3][3]){{2 * q[4], q[9], q[8]}, {q[9], 2 * q[5], q[7]}, {q[8], q[7], 2 * q[6]}},
                 directions);
}

static double level_of_ellipse(const shape *form, vec offset, vec *normal)
{
    const double u = vec_dot(offset, form->axis) / form->a, v = vec_dot(offset, form->across) / form->b;
    const double radius = hypot(u, v);
    const vec gradient = vec_step(vec_scaled(form->axis, u), v * form->a / form->b, form->across);
    return form->a * normalize(radius > 0 ? (radius - 1) * radius : -1, gradient, 1e9, normal);
}

void graph_monomials(int count, double u, double v, double *monomials)
{
    monomials[0] = 1;
    for (int degree = 1, i = 1; i < count; degree++)
        for (int j = 0; j <= degree && i < count; j++, i++)
            monomials[i] = j < degree ? monomials[i - degree] * u : monomials[i - degree - 1] * v;
}

static double level_of_graph(const shape *form, vec offset, vec *normal)
{
    const vec up = vec_cross(form->axis, form->across), y = vec_scaled(offset, 1 / form->a);
    const double *c = form->graph->numbers;
    double monomials[GRAPH_CAPACITY], w = c[0], by_u = 0, by_v = 0;
    graph_monomials(form->graph->count, vec_dot(y, form->axis), vec_dot(y, form->across), monomials);
    for (int degree = 1, i = 1; i < form->graph->count; degree++)
        for (int j = 0; j <= degree && i < form->graph->count; j++, i++) {
            w += c[i] * monomials[i];
            by_u += j < degree ? (degree - j) * c[i] * monomials[i - degree] : 0;
            by_v += j > 0 ? j * c[i] * monomials[i - degree - 1] : 0;
        }
    const vec gradient = vec_step(vec_step(up, -by_u, form->axis), -by_v, form->across);
    return form->a * normalize(vec_dot(y, up) - w, gradient, 1e3, normal);
}

static double level_of_revolution(const shape *form, vec offset, vec *normal)
{
    const vec radial = vec_across(offset, form->axis), outward = vec_unit(radial);
    const double r = vec_length(radial), z = vec_dot(offset, form->axis);
    if (form->kind == DGMESH_SHAPE_CONE) {
        *normal = vec_step(vec_scaled(outward, cos(form->a)), r > 0 ? -sin(form->a) : 0, form->axis);
        return r * cos(form->a) - z * sin(form->a);
    }
    if (form->kind == DGMESH_SHAPE_TORUS) {
        *normal = vec_unit(vec_step(vec_scaled(outward, r - form->a), z, form->axis));
        return hypot(r - form->a, z) - form->b;
    }
    *normal = outward;
    return r - form->a;
}

double shape_level(const shape *form, vec point, vec *normal)
{
    const vec offset = vec_sub(point, form->center);
    switch (form->kind) {
    case DGMESH_SHAPE_CIRCLE:
    case DGMESH_SHAPE_CYLINDER:
    case DGMESH_SHAPE_CONE:
    case DGMESH_SHAPE_TORUS:
        return level_of_revolution(form, offset, normal);
    case DGMESH_SHAPE_SPHERE:
        *normal = vec_unit(offset);
        return vec_length(offset) - form->a;
    case DGMESH_SHAPE_ELLIPSE:
        return level_of_ellipse(form, offset, normal);
    case DGMESH_SHAPE_QUADRIC:
        return level_of_quadric(form, offset, normal);
    case DGMESH_SHAPE_LEVEL_SET:
        return level_of_function(form->zeros, point, normal);
    case DGMESH_SHAPE_FREE_FORM:
        return level_of_graph(form, offset, normal);
    default:
        *normal = form->axis;
        return vec_dot(offset, form->axis);
    }
}

vec shape_normal(const shape *form, vec point)
{
    vec normal;
    shape_level(form, point, &normal);
    return normal;
}

static bool is_free_curve(const shape *form)
{
    return form->kind == DGMESH_SHAPE_FREE_FORM && form->graph->is_curve;
}

static vec point_of_free_curve(const shape *form, vec point)
{
    const double u = vec_dot(vec_sub(point, form->center), form->axis) / form->a;
    double v = 0, w = 0;
    for (int i = form->graph->count - 1; i >= 0; i--) {
        const double *term = form->graph->numbers + 3 * i;
        v = v * (u - term[0]) + term[1];
        w = w * (u - term[0]) + term[2];
    }
    const vec flat = vec_step(vec_scaled(form->axis, u), v, form->across);
    return vec_step(form->center, form->a, vec_step(flat, w, vec_cross(form->axis, form->across)));
}

/* From the plane of a circle or an ellipse to the point; zero for other shapes. */
static vec height_above_plane(const shape *form, vec point)
{
    if (form->kind != DGMESH_SHAPE_CIRCLE && form->kind != DGMESH_SHAPE_ELLIPSE)
        return (vec){{0}};
    const vec up = form->kind == DGMESH_SHAPE_CIRCLE ? form->axis : vec_cross(form->axis, form->across);
    return vec_scaled(up, vec_dot(vec_sub(point, form->center), up));
}

/* A step that does not bring the point closer is halved. */
vec shape_project(const shape *form, vec point)
{
    if (is_free_curve(form))
        return point_of_free_curve(form, point);
    point = vec_sub(point, height_above_plane(form, point));
    const double rounding = shape_rounding(form, point);
    vec normal, next_normal;
    double level = shape_level(form, point, &normal), share = 1;
    for (int step = 0; step < NEWTON_STEPS && fabs(level) > rounding; step++) {
        const vec next = vec_step(point, -share * level, normal);
        const double next_level = shape_level(form, next, &next_normal);
        if (fabs(next_level) >= fabs(level)) {
            share /= 2;
            continue;
        }
        point = next;
        level = next_level;
        normal = next_normal;
        share = 1;
    }
    return fabs(level) <= rounding ? vec_step(point, -level, normal) : point;
}

double shape_distance(const shape *form, vec point)
{
    if (is_free_curve(form))
        return vec_distance(point, point_of_free_curve(form, point));
    vec normal;
    const double level = shape_level(form, point, &normal);
    return hypot(level, vec_length(height_above_plane(form, point)));
}

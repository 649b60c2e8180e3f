#include "dgmesh/shape/blend.h"

bool shape_can_blend(const shape *form, int count)
{
    return form->kind >= (count == 2 ? DGMESH_SHAPE_CIRCLE : DGMESH_SHAPE_CYLINDER) &&
           form->kind <= DGMESH_SHAPE_TORUS;
}

/* The mean of the angles of points (x, y), each taken near the first. */
static double blend_angles(int count, const double *x, const double *y, const double *weights)
{
    const double first = atan2(y[0], x[0]);
    double angle = first;
    for (int i = 1; i < count; i++)
        angle += weights[i] * remainder(atan2(y[i], x[i]) - first, 2 * M_PI);
    return angle;
}

static vec blend_on_ellipse(const shape *form, const vec *points, const double *weights)
{
    double x[2], y[2];
    for (int i = 0; i < 2; i++) {
        x[i] = vec_dot(vec_sub(points[i], form->center), form->axis) / form->a;
        y[i] = vec_dot(vec_sub(points[i], form->center), form->across) / form->b;
    }
    const double angle = blend_angles(2, x, y, weights);
    return vec_add(form->center, vec_step(vec_scaled(form->axis, form->a * cos(angle)), form->b * sin(angle),
                                          form->across));
}

/* On a sphere the axis is that of the great circle. */
vec shape_blend(const shape *form, int count, const vec *points, const double *weights)
{
    if (form->kind == DGMESH_SHAPE_ELLIPSE)
        return blend_on_ellipse(form, points, weights);
    const vec start = vec_sub(points[0], form->center);
    const vec axis = form->kind == DGMESH_SHAPE_SPHERE
                         ? vec_unit(vec_cross(vec_unit(start), vec_sub(points[1], points[0])))
                         : form->axis;
    const vec first = vec_unit(vec_across(start, axis)), second = vec_cross(axis, first);
    double x[3] = {0}, y[3] = {0}, z[3] = {0}, beyond_ring[3] = {0}, radius = 0, height = 0;
    for (int i = 0; i < count; i++) {
        const vec offset = vec_sub(points[i], form->center);
        x[i] = vec_dot(offset, first);
        y[i] = vec_dot(offset, second);
        z[i] = vec_dot(offset, axis);
        beyond_ring[i] = hypot(x[i], y[i]) - form->a;
        radius += weights[i] * hypot(x[i], y[i]);
        height += weights[i] * z[i];
    }
    if (form->kind == DGMESH_SHAPE_TORUS) {
        const double round_tube = blend_angles(count, beyond_ring, z, weights);
        radius = form->a + form->b * cos(round_tube);
        height = form->b * sin(round_tube);
    }
    const double angle = blend_angles(count, x, y, weights);
    const vec radial = vec_step(vec_scaled(first, radius * cos(angle)), radius * sin(angle), second);
    return vec_add(form->center, vec_step(radial, height, axis));
}

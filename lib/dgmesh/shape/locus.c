#include "dgmesh/shape/locus.h"

enum {
    NEWTON_STEPS = 30
};

/* The shortest step that zeroes the linearised levels, by Gram and Schmidt. */
static vec newton_step(int count, const shape *const *surfaces, double least_sine, vec point)
{
    vec basis[3], step = {{0}};
    for (int i = 0, rank = 0; i < count && rank < 3; i++) {
        vec normal;
        const double level = shape_level(surfaces[i], point, &normal);
        vec fresh = normal;
        for (int j = 0; j < rank; j++)
            fresh = vec_across(fresh, basis[j]);
        const double sine = vec_length(fresh);
        if (sine <= least_sine)
            continue;
        basis[rank] = vec_unit(fresh);
        step = vec_step(step, -(level + vec_dot(normal, step)) / sine, basis[rank++]);
    }
    return step;
}

vec project_on_all(int count, const shape *const *surfaces, double least_sine, vec point)
{
    const double rounding = shape_rounding(surfaces[0], point);
    double first = HUGE_VAL;
    for (int i = 0; i < NEWTON_STEPS; i++) {
        const vec step = newton_step(count, surfaces, least_sine, point);
        const double length = vec_length(step);
        if (length > first)
            break;
        first = i == 0 ? length : first;
        point = vec_add(point, step);
        if (length <= rounding)
            break;
    }
    return point;
}

/* The slope of the second surface along the first, in the direction `side`. */
static double slope_between(const locus *where, vec point, vec side)
{
    const vec first = shape_normal(where->surfaces[0], point);
    return vec_dot(shape_normal(where->surfaces[1], point), vec_across(side, first));
}

/* The distance between the surfaces has a double zero where they touch, but its slope has a simple one. */
static vec project_on_contact(const locus *where, vec point, vec chord)
{
    const double length = vec_length(chord), probe = 1e-4 * length;
    point = shape_project(where->surfaces[0], point);
    for (int i = 0; i < NEWTON_STEPS; i++) {
        const vec side = vec_unit(vec_cross(shape_normal(where->surfaces[0], point), chord));
        const vec beside = shape_project(where->surfaces[0], vec_step(point, probe, side));
        const double slope = slope_between(where, point, side),
                     change = slope_between(where, beside, side) - slope;
        if (fabs(slope) * probe >= fabs(change) * length)
            break;
        const double step = -slope * probe / change;
        point = shape_project(where->surfaces[0], vec_step(point, step, side));
        if (fabs(step) <= 1e-11 * length)
            break;
    }
    return point;
}

vec locus_project(const locus *where, vec point, vec chord)
{
    if (where->surfaces[1])
        return where->are_tangent ? project_on_contact(where, point, chord)
                                  : project_on_all(2, where->surfaces, 1e-9, point);
    if (where->curve)
        point = shape_project(where->curve, point);
    return where->surfaces[0] ? shape_project(where->surfaces[0], point) : point;
}

double locus_distance(const locus *where, vec point)
{
    if (where->curve && where->surfaces[0])
        return vec_distance(point, locus_project(where, point, (vec){{0}}));
    double distance = where->curve ? shape_distance(where->curve, point) : 0;
    for (int i = 0; i < 2 && where->surfaces[i]; i++)
        distance = fmax(distance, shape_distance(where->surfaces[i], point));
    return distance;
}

double locus_rounding(const locus *where, vec point)
{
    double rounding = where->curve ? shape_rounding(where->curve, point) : 0;
    for (int i = 0; i < 2 && where->surfaces[i]; i++)
        rounding = fmax(rounding, shape_rounding(where->surfaces[i], point));
    return rounding;
}

double locus_uncertainty(const locus *where)
{
    double uncertainty = where->curve ? where->curve->uncertainty : 0;
    for (int i = 0; i < 2 && where->surfaces[i]; i++)
        uncertainty = fmax(uncertainty, where->surfaces[i]->uncertainty);
    return uncertainty;
}

#include "dgmesh/recognise/polyline.h"

/* A turn is a corner if it is this many times those beside it, and not slight. */
static const double CORNER_RATIO = 6, SLIGHT_TURN = 0.1;

/* A curve is a graph over a chord as long as it keeps within 50 degrees of it. */
static const double LEAST_COSINE = 0.64;

/* The uncertainty over the last terms of the interpolant. Splines have few derivatives, so terms fall slowly.
 */
static const double SAFETY = 5;

enum {
    LEAST_POINTS = 8,
    MAX_POINTS = GRAPH_CAPACITY / 3
};

/* The change of the unit tangent. */
static vec bend_at(polyline path, int64_t i)
{
    if (!polyline_has(path, i - 1) || !polyline_has(path, i + 1))
        return (vec){{0}};
    const vec point = polyline_point(path, i);
    return vec_sub(vec_unit(vec_sub(polyline_point(path, i + 1), point)),
                   vec_unit(vec_sub(point, polyline_point(path, i - 1))));
}

double polyline_turn(polyline path, int64_t i)
{
    return 2 * asin(fmin(1, vec_length(bend_at(path, i)) / 2));
}

static bool is_straight_at(const outline *lines, polyline path, int64_t i)
{
    if (!polyline_has(path, i - 1) || !polyline_has(path, i + 1))
        return false;
    const vec point = polyline_point(path, i);
    const double shorter = fmin(vec_distance(point, polyline_point(path, i - 1)),
                                vec_distance(point, polyline_point(path, i + 1)));
    return polyline_turn(path, i) * shorter <= 4 * outline_blur(lines, point);
}

/* A lone straight point between opposite bends is an inflection. */
static bool ends_straight_stretch(const outline *lines, polyline path, int64_t i, int side)
{
    return is_straight_at(lines, path, i + side) &&
           (is_straight_at(lines, path, i + 2 * side) || is_straight_at(lines, path, i - side) ||
            vec_dot(bend_at(path, i), bend_at(path, i + 2 * side)) >= 0);
}

bool polyline_breaks_at(const outline *lines, polyline path, bool is_smooth, int64_t i)
{
    const double turn = polyline_turn(path, i),
                 beside = fmax(polyline_turn(path, i - 1), polyline_turn(path, i + 1));
    if (turn > SLIGHT_TURN && turn > CORNER_RATIO * beside && path.count > 3)
        return true;
    return !is_smooth && !is_straight_at(lines, path, i) &&
           (turn > SHARP_TURN || ends_straight_stretch(lines, path, i, -1) ||
            ends_straight_stretch(lines, path, i, 1));
}

/* Add a point to Newton's interpolant. Returns about the most that this changes it over the chord. */
static double add_point(const shape *form, shape_graph *graph, vec point)
{
    const vec y = vec_scaled(vec_sub(point, form->center), 1 / form->a);
    double *term = graph->numbers + 3 * graph->count;
    term[0] = vec_dot(y, form->axis);
    term[1] = vec_dot(y, form->across);
    term[2] = vec_dot(y, vec_cross(form->axis, form->across));
    for (const double *earlier = graph->numbers; earlier < term; earlier += 3) {
        if (fabs(term[0] - earlier[0]) < 1e-6)
            return 0;
        for (int k = 1; k < 3; k++)
            term[k] = (term[k] - earlier[k]) / (term[0] - earlier[0]);
    }
    double largest = 0;
    for (int j = 0; j < 16; j++) {
        double product = 1;
        for (const double *earlier = graph->numbers; earlier < term; earlier += 3)
            product *= (j + 0.5) / 16 - earlier[0];
        largest = fmax(largest, fabs(product));
    }
    graph->count++;
    return form->a * largest * hypot(term[1], term[2]);
}

/* How far the point beyond `end` is from the middle of the chord, or infinity if it cannot be used. */
static double reach_of_next(const shape *form, polyline path, int64_t end, int side)
{
    if (!polyline_has(path, end + side))
        return HUGE_VAL;
    const vec next = polyline_point(path, end + side), step = vec_sub(next, polyline_point(path, end));
    if (side * vec_dot(step, form->axis) <= LEAST_COSINE * vec_length(step))
        return HUGE_VAL;
    return vec_distance(next, vec_step(form->center, form->a / 2, form->axis));
}

/* Interpolation at the edge's own points and the nearest others. The last two terms measure its error. */
shape reconstruct_curve(polyline path, int64_t first, int64_t last, shape_graph *graph)
{
    const vec start = polyline_point(path, first), chord = vec_sub(polyline_point(path, last), start);
    shape form = {.kind = DGMESH_SHAPE_FREE_FORM,
                  .center = start,
                  .axis = vec_unit(chord),
                  .a = vec_length(chord),
                  .graph = graph};
    form.across = vec_any_normal(form.axis);
    *graph = (shape_graph){.is_curve = true};
    add_point(&form, graph, start);
    add_point(&form, graph, polyline_point(path, last));
    double terms[2] = {form.a / 4, form.a / 4};
    int added = 0;
    for (int64_t i = first + 1; i < last; i++)
        terms[added++ % 2] = add_point(&form, graph, polyline_point(path, i));
    for (int outer = 0; outer < 3 || added + 2 < LEAST_POINTS; outer++) {
        const double before = reach_of_next(&form, path, first, -1),
                     after = reach_of_next(&form, path, last, 1);
        if (fmin(before, after) == HUGE_VAL || graph->count == MAX_POINTS)
            break;
        terms[added++ % 2] = add_point(&form, graph, polyline_point(path, before < after ? --first : ++last));
    }
    form.uncertainty = fmin(SAFETY * fmax(terms[0], terms[1]), form.a / 2);
    return form;
}

/* First guesses at shapes, from equations that are linear in their unknowns. */
#include "dgmesh/shape/algebra.h"
#include "dgmesh/shape/sample.h"

enum {
    MAX_UNKNOWNS = 9
};

/* No shape is this many times larger than the part of it that the nodes cover. */
static const double LARGEST_SIZE = 1e7;

typedef struct {
    int rows, columns;
    double entries[MAX_UNKNOWNS * SAMPLE_CAPACITY], values[SAMPLE_CAPACITY];
} equations;

/* `row` ends with the right side. */
static void set_row(equations *system, int i, const double *row)
{
    for (int j = 0; j < system->columns; j++)
        system->entries[j * system->rows + i] = row[j];
    system->values[i] = row[system->columns];
}

/* Returns the solution, or NULL if it is not unique. */
static const double *solve(equations *system)
{
    double diagonal[MAX_UNKNOWNS];
    const qr_matrix matrix = {system->rows, system->columns, system->entries, diagonal};
    if (system->rows < system->columns || qr_factor(&matrix, 1e-8) < system->columns)
        return NULL;
    qr_solve(&matrix, system->columns, system->values);
    return system->values;
}

typedef struct {
    vec u, v, w;
} frame;

static frame frame_about(vec w)
{
    const vec u = vec_any_normal(w);
    return (frame){u, vec_cross(w, u), w};
}

static vec in_frame(frame axes, vec point)
{
    return (vec){{vec_dot(point, axes.u), vec_dot(point, axes.v), vec_dot(point, axes.w)}};
}

static vec from_frame(frame axes, double u, double v, double w)
{
    return vec_step(vec_step(vec_scaled(axes.u, u), v, axes.v), w, axes.w);
}

/* |p|^2 = c + 2 centre.p, in the first `dimension` coordinates. */
static bool fit_round(int dimension, int count, const vec *points, vec *center, double *radius)
{
    equations system = {.rows = count, .columns = dimension + 1};
    for (int i = 0; i < count; i++) {
        const vec p = vec_load(dimension, points[i].x);
        double row[5] = {1, 2 * p.x[0], 2 * p.x[1], 2 * p.x[2]};
        row[dimension + 1] = vec_dot(p, p);
        set_row(&system, i, row);
    }
    const double *solution = solve(&system);
    if (!solution)
        return false;
    *center = vec_load(dimension, solution + 1);
    *radius = sqrt(fmax(0, solution[0] + vec_dot(*center, *center)));
    return *radius > 0 && *radius < LARGEST_SIZE;
}

/* The point in the plane w = 0 where the normals come closest to meeting an axis along w. */
static vec axis_through_normals(const node_sample *sample, frame axes)
{
    double matrix[3][3] = {{0}};
    vec sum = {{0}};
    for (int i = 0; i < sample->count; i++) {
        const vec side = vec_cross(axes.w, sample->nodes[i].normal);
        add_outer_product(matrix, side);
        sum = vec_step(sum, vec_dot(side, sample->nodes[i].point), side);
    }
    return solve_damped(matrix, 1e-7, sum);
}

/* The radius is linear along the axis. */
static bool guess_cone(shape *form, int count, const vec *profile, vec origin)
{
    equations system = {.rows = count, .columns = 2};
    for (int i = 0; i < count; i++)
        set_row(&system, i, (double[]){1, profile[i].x[1], profile[i].x[0]});
    const double *line = solve(&system);
    if (!line || fabs(line[0]) >= LARGEST_SIZE * fabs(line[1]))
        return false;
    form->center = vec_step(origin, -line[0] / line[1], form->axis);
    form->axis = vec_scaled(form->axis, copysign(1, line[1]));
    form->a = atan(fabs(line[1]));
    return true;
}

/* The squared radius of a cone is quadratic along its axis. With two rims only, linear will do. */
static bool find_axis_of_cone(int count, const vec *local, frame axes, vec *origin)
{
    for (int columns = 5; columns >= 4; columns--) {
        equations system = {.rows = count, .columns = columns};
        for (int i = 0; i < count; i++) {
            const double *p = local[i].x;
            double row[6] = {2 * p[0], 2 * p[1], 1, p[2], p[2] * p[2]};
            row[columns] = p[0] * p[0] + p[1] * p[1];
            set_row(&system, i, row);
        }
        const double *solution = solve(&system);
        if (solution) {
            *origin = from_frame(axes, solution[0], solution[1], 0);
            return true;
        }
    }
    return false;
}

static bool guess_from_profile(shape *form, const node_sample *sample, const vec *local, axis_guess axis)
{
    const frame axes = frame_about(axis.direction);
    vec origin = axis.point, profile[SAMPLE_CAPACITY], center;
    if (!axis.has_point &&
        !(form->kind == DGMESH_SHAPE_CONE && find_axis_of_cone(sample->count, local, axes, &origin)))
        origin = axis_through_normals(sample, axes);
    for (int i = 0; i < sample->count; i++) {
        const vec offset = vec_sub(sample->nodes[i].point, origin);
        profile[i] = (vec){{vec_length(vec_across(offset, axes.w)), vec_dot(offset, axes.w)}};
    }
    if (form->kind == DGMESH_SHAPE_CONE)
        return guess_cone(form, sample->count, profile, origin);
    if (!fit_round(2, sample->count, profile, &center, &form->b))
        return false;
    form->center = vec_step(origin, center.x[1], axes.w);
    form->a = center.x[0];
    return true;
}

/* The trace of the quadratic part is 2, which every ellipse allows. */
static bool guess_ellipse(shape *form, int count, const vec *local, frame axes)
{
    equations system = {.rows = count, .columns = 5};
    for (int i = 0; i < count; i++) {
        const double u = local[i].x[0], v = local[i].x[1];
        set_row(&system, i, (double[]){1, 2 * u, 2 * v, u * u - v * v, 2 * u * v, -u * u - v * v});
    }
    const double *c = solve(&system);
    const double spread = c ? hypot(c[3], c[4]) : 1;
    if (!c || spread > 1 - 1 / LARGEST_SIZE)
        return false;
    const double determinant = (1 - spread) * (1 + spread), angle = atan2(-c[4], -c[3]) / 2;
    const double u = (c[4] * c[2] - (1 - c[3]) * c[1]) / determinant,
                 v = (c[4] * c[1] - (1 + c[3]) * c[2]) / determinant;
    const double depth = fmax(0, -(c[0] + c[1] * u + c[2] * v));
    form->center = from_frame(axes, u, v, 0);
    form->axis = from_frame(axes, cos(angle), sin(angle), 0);
    form->across = vec_cross(axes.w, form->axis);
    form->a = sqrt(depth / (1 - spread));
    form->b = sqrt(depth / (1 + spread));
    return depth > 0;
}

/* The trace of the quadratic part is 1. */
static bool guess_quadric(shape *form, const node_sample *sample)
{
    equations system = {.rows = sample->count, .columns = 9};
    for (int i = 0; i < sample->count; i++) {
        const double x = sample->nodes[i].point.x[0], y = sample->nodes[i].point.x[1],
                     z = sample->nodes[i].point.x[2];
        set_row(&system, i,
                (double[]){1, x, y, z, x * x - z * z, y * y - z * z, y * z, z * x, x * y, -z * z});
    }
    const double *c = solve(&system);
    for (int j = 0; c && j < 10; j++)
        form->quadric[j] = j < 6 ? c[j] : j == 6 ? 1 - c[4] - c[5] : c[j - 1];
    form->a = 1;
    return c != NULL;
}

bool guess_shape(shape *form, dgmesh_shape_kind kind, const node_sample *sample, axis_guess axis)
{
    const frame axes = frame_about(axis.direction);
    vec local[SAMPLE_CAPACITY], center;
    for (int i = 0; i < sample->count; i++)
        local[i] = in_frame(axes, sample->nodes[i].point);
    *form = (shape){.kind = kind, .axis = axis.direction};
    switch (kind) {
    case DGMESH_SHAPE_NONE:
        return true;
    case DGMESH_SHAPE_ELLIPSE:
        return guess_ellipse(form, sample->count, local, axes);
    case DGMESH_SHAPE_QUADRIC:
        return guess_quadric(form, sample);
    case DGMESH_SHAPE_CONE:
    case DGMESH_SHAPE_TORUS:
        return guess_from_profile(form, sample, local, axis);
    default:
        if (!fit_round(kind == DGMESH_SHAPE_SPHERE ? 3 : 2, sample->count, local, &center, &form->a))
            return false;
        form->center = from_frame(axes, center.x[0], center.x[1], center.x[2]);
        return true;
    }
}

/*
 * Every normal of a surface of revolution meets its axis: a.(p x n) + m.n = 0, with a the direction of the
 * axis and m its moment (Pottmann and Randrup). Eliminating m leaves a quadratic form in a.
 */
static void axes_from_normals(const node_sample *sample, vec *directions)
{
    double normals[3][3] = {{0}}, form[3][3] = {{0}};
    vec mixed[3] = {{{0}}};
    for (int i = 0; i < sample->count; i++) {
        const vec n = sample->nodes[i].normal, moment = vec_cross(sample->nodes[i].point, n);
        add_outer_product(normals, n);
        add_outer_product(form, moment);
        for (int k = 0; k < 3; k++)
            mixed[k] = vec_step(mixed[k], moment.x[k], n);
    }
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            form[i][j] -= vec_dot(mixed[i], solve_damped(normals, 1e-7, mixed[j]));
    eigenvectors(form, directions);
}

/* The normals of a cylinder or a cone all make one angle with the axis. */
static vec axis_at_constant_angle(const node_sample *sample, bool is_right_angle)
{
    vec mean = {{0}}, directions[3];
    for (int i = 0; !is_right_angle && i < sample->count; i++)
        mean = vec_step(mean, 1.0 / sample->count, sample->nodes[i].normal);
    double matrix[3][3] = {{0}};
    for (int i = 0; i < sample->count; i++)
        add_outer_product(matrix, vec_sub(sample->nodes[i].normal, mean));
    eigenvectors(matrix, directions);
    return directions[0];
}

int guess_axes(const node_sample *sample, const node_cloud *cloud, axis_guess *axes)
{
    int count = 0;
    vec directions[3];
    shape quadric;
    if (guess_quadric(&quadric, sample)) {
        quadric_axes(&quadric, directions);
        axes[count++] = (axis_guess){.direction = directions[0]};
        axes[count++] = (axis_guess){.direction = directions[2]};
    }
    for (int i = 0; i < cloud->hint_count; i++) {
        const shape *hint = cloud->hints[i];
        const vec point = vec_scaled(vec_sub(hint->center, sample->origin), 1 / sample->scale);
        axes[count++] = (axis_guess){.direction = hint->axis};
        if (hint->kind != DGMESH_SHAPE_NONE)
            axes[count++] = (axis_guess){hint->axis, point, true};
    }
    axes[count++] = (axis_guess){.direction = axis_at_constant_angle(sample, true)};
    axes[count++] = (axis_guess){.direction = axis_at_constant_angle(sample, false)};
    axes_from_normals(sample, directions);
    for (int i = 0; i < 3; i++) {
        axes[count++] = (axis_guess){.direction = directions[i]};
        axes[count++] = (axis_guess){.direction = sample->principal[i]};
    }
    return count;
}

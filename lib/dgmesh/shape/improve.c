/*
 * Gauss-Newton steps for every kind of shape at once: the unknowns are a translation, a rotation about the
 * centre and the two sizes. Damping keeps those still that do not change a shape.
 */
#include "dgmesh/shape/algebra.h"
#include "dgmesh/shape/sample.h"

enum {
    UNKNOWNS = 8,
    MAX_STEPS = 60,
    HALVINGS = 8
};

static const double DAMPING = 1e-8;

/* The level of a point, and how fast it falls with each unknown. */
static double linearize(const shape *form, vec point, double *row)
{
    vec normal;
    const double level = shape_level(form, point, &normal);
    const vec offset = vec_sub(point, form->center), radial = vec_across(offset, form->axis);
    const vec moment = vec_cross(offset, normal);
    for (int k = 0; k < 3; k++) {
        row[k] = normal.x[k];
        row[3 + k] = form->kind == DGMESH_SHAPE_CIRCLE ? 0 : moment.x[k];
    }
    row[6] = form->kind != DGMESH_SHAPE_NONE;
    row[7] = form->kind == DGMESH_SHAPE_TORUS;
    if (form->kind == DGMESH_SHAPE_TORUS)
        row[6] = vec_dot(normal, vec_unit(radial));
    if (form->kind == DGMESH_SHAPE_CONE)
        row[6] = vec_length(radial) * sin(form->a) + vec_dot(offset, form->axis) * cos(form->a);
    return level;
}

static void find_step(const shape *form, const node_sample *sample, const double *weights, double *step)
{
    double entries[UNKNOWNS * (SAMPLE_CAPACITY + UNKNOWNS)], diagonal[UNKNOWNS], row[UNKNOWNS];
    const qr_matrix matrix = {sample->count + UNKNOWNS, UNKNOWNS, entries, diagonal};
    for (int i = 0; i < matrix.rows; i++) {
        const bool is_node = i < sample->count;
        step[i] = is_node ? weights[i] * linearize(form, sample->nodes[i].point, row) : 0;
        for (int j = 0; j < UNKNOWNS; j++)
            qr_column(&matrix, j)[i] = is_node ? weights[i] * row[j] : i - sample->count == j ? DAMPING : 0;
    }
    qr_factor(&matrix, 0);
    qr_solve(&matrix, UNKNOWNS, step);
}

static shape moved(shape form, const double *step, double share)
{
    form.center = vec_step(form.center, share, vec_load(3, step));
    form.axis = vec_unit(vec_step(form.axis, share, vec_cross(vec_load(3, step + 3), form.axis)));
    form.a += share * step[6];
    form.b += share * step[7];
    return form;
}

static double misfit(const shape *form, const node_sample *sample, const double *weights)
{
    double sum = 0;
    for (int i = 0; i < sample->count; i++) {
        vec normal;
        const double level = weights[i] * shape_level(form, sample->nodes[i].point, &normal);
        sum += level * level;
    }
    return sum;
}

/* Rim nodes start with a low weight, since they are the ones that stray. */
static void weigh(const shape *form, const node_sample *sample, double rounding, bool is_first,
                  double *weights)
{
    double largest = 0;
    for (int i = 0; i < sample->count; i++) {
        weights[i] = rounding <= 0 ? 1
                     : is_first    ? (sample->nodes[i].is_border ? 1e-3 : 1)
                                   : 1 / (rounding + shape_distance(form, sample->nodes[i].point));
        largest = fmax(largest, weights[i]);
    }
    for (int i = 0; i < sample->count; i++)
        weights[i] /= largest;
}

void improve_shape(shape *form, const node_sample *sample, double rounding)
{
    double weights[SAMPLE_CAPACITY], step[SAMPLE_CAPACITY + UNKNOWNS];
    for (int i = 0, slow = 0; i < MAX_STEPS && slow < 4; i++) {
        weigh(form, sample, rounding, i == 0, weights);
        find_step(form, sample, weights, step);
        const double before = misfit(form, sample, weights);
        double after = before;
        for (int halving = 0; halving < HALVINGS && after >= before; halving++) {
            const shape trial = moved(*form, step, ldexp(1, -halving));
            after = misfit(&trial, sample, weights);
            if (after < before)
                *form = trial;
        }
        slow += after >= before ? 4 : after > 0.95 * before;
    }
}

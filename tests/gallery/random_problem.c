#include "gallery/random_problem.h"

#include "common/status.h"
#include "support/random.h"

#include <math.h>
#include <stdbool.h>

typedef struct {
    double value, gradient[3], flux_divergence, weight;
} jet;

static jet evaluate(const manufactured *m, const double *x)
{
    const int d = m->dimension;
    double angle = m->phase, height = m->offset, weight_angle = 0, wave_form = 0, front_form = 0;
    for (int i = 0; i < d; i++) {
        angle += m->wave[i] * x[i];
        height += m->front[i] * x[i];
        weight_angle += m->weight_wave[i] * x[i];
        for (int j = 0; j < d; j++) {
            wave_form += m->wave[i] * m->diffusion[i * d + j] * m->wave[j];
            front_form += m->front[i] * m->diffusion[i * d + j] * m->front[j];
        }
    }
    const double sine = sin(angle), cosine = cos(angle), step = tanh(height), slope = 1 - step * step;
    jet u = {sine + step, {0}, -wave_form * sine - 2 * front_form * step * slope, cos(weight_angle)};
    for (int i = 0; i < d; i++)
        u.gradient[i] = m->wave[i] * cosine + m->front[i] * slope;
    return u;
}

static double solution_at(const manufactured *m, const double *x)
{
    return evaluate(m, x).value;
}

static double weight_at(const manufactured *m, const double *x)
{
    return evaluate(m, x).weight;
}

static double source_at(const manufactured *m, const double *x)
{
    const jet u = evaluate(m, x);
    double source = m->reaction * u.value - u.flux_divergence;
    for (int i = 0; i < m->dimension; i++)
        source += m->velocity[i] * u.gradient[i];
    return source;
}

static double robin_data_at(const manufactured *m, const double *x)
{
    const jet u = evaluate(m, x);
    double data = m->robin * u.value;
    for (int j = 0; j < m->dimension; j++)
        data += m->diffusion[j] * u.gradient[j];
    return data;
}

#define OVER_POINTS(name)                                                                                    \
    static dgmesh_status name(void *context, int32_t count, const double *points, double *values)            \
    {                                                                                                        \
        const manufactured *m = context;                                                                     \
        for (int32_t i = 0; i < count; i++)                                                                  \
            values[i] = name##_at(m, points + i * m->dimension);                                             \
        return DGMESH_OK;                                                                                    \
    }
OVER_POINTS(solution)
OVER_POINTS(weight)
OVER_POINTS(source)
OVER_POINTS(robin_data)

static bool one_in(random_stream *stream, int n)
{
    return random_integer(stream, 1, n) == 1;
}

/* One in four lies along the x axis, and so along edges of the mesh. */
static void draw_vector(random_stream *stream, int dimension, double length, double *vector)
{
    const bool is_aligned = one_in(stream, 4);
    double square = 0;
    for (int i = 0; i < dimension; i++) {
        vector[i] = i == 0 ? random_real(stream, 0.05, 1) : is_aligned ? 0 : random_real(stream, -1, 1);
        square += vector[i] * vector[i];
    }
    for (int i = 0; i < dimension; i++)
        vector[i] *= length / sqrt(square);
}

static void draw_terms(random_stream *stream, manufactured *m)
{
    const int d = m->dimension;
    draw_vector(stream, d, random_real(stream, 1, 10), m->wave);
    draw_vector(stream, d, pow(10, random_real(stream, 0, d == 2 ? 1.7 : 1)), m->front);
    draw_vector(stream, d, one_in(stream, 2) ? 0 : random_real(stream, 0, 8), m->weight_wave);
    m->phase = random_real(stream, 0, 2 * M_PI);
    for (int i = 0; i < d; i++)
        m->offset -= m->front[i] * random_real(stream, 0.2, 0.8);

    const bool flows = !one_in(stream, 3);
    draw_vector(stream, d, flows, m->velocity);
    m->reaction = one_in(stream, 2) ? 0 : pow(10, random_real(stream, -1, 2));
    const double size = !flows ? 1 : one_in(stream, 5) ? 0 : pow(10, random_real(stream, -5, 0));
    const double across = one_in(stream, 3) ? pow(10, random_real(stream, -3, 0)) : 1;
    double fibre[3];
    draw_vector(stream, d, 1, fibre);
    for (int i = 0; i < d; i++)
        for (int j = 0; j < d; j++)
            m->diffusion[i * d + j] = size * (across * (i == j) + (1 - across) * (fibre[i] * fibre[j]));
    m->robin = one_in(stream, 2) ? 0 : size * random_real(stream, 0, 10);
}

int gallery_random_problem(uint64_t seed, manufactured *data, gallery_case *c)
{
    random_stream stream = {seed};
    *c = (gallery_case){.goal = NAN};
    *data = (manufactured){.dimension = one_in(&stream, 4) ? 3 : 2};
    draw_terms(&stream, data);
    TRY(gallery_unit_mesh(c, data->dimension, data->dimension == 3 ? 2 : 2 * random_integer(&stream, 1, 3)));
    TRY(dgmesh_mesh_tag_box(c->mesh, DGMESH_REGION, "sensor", (double[]){0.5, 0, 0}, (double[]){1, 0.5, 1}));
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    TRY(dgmesh_problem_set_values(c->problem, DGMESH_DIFFUSION_TENSOR, NULL, data->diffusion));
    TRY(dgmesh_problem_set_values(c->problem, DGMESH_VELOCITY, NULL, data->velocity));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_REACTION, NULL, data->reaction));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_SOURCE, NULL, source, data));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_EXACT, NULL, solution, data));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_DIRICHLET, NULL, solution, data));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_GOAL_WEIGHT, NULL, weight, data));

    const int kind = random_integer(&stream, 0, 3);
    if (kind > 0) {
        TRY(dgmesh_problem_set_function(c->problem, DGMESH_NEUMANN, "xmax", robin_data, data));
        TRY(dgmesh_problem_set_value(c->problem, DGMESH_ROBIN, "xmax", data->robin));
    }
    if (kind == 3)
        return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_BOUNDARY_INTEGRAL, "xmax");
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_MEAN, one_in(&stream, 3) ? NULL : "sensor");
}

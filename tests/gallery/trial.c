#include "gallery/trial.h"

#include "common/memory.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_TICKS = 64,
    MAX_FORMULA = 2048
};

/* Of the shorter step beside a vertex. No triangle or tetrahedron of the grid turns over below a sixth. */
static const double JITTER_2D = 0.24, JITTER_3D = 0.15;

#define UNLESS_FAILED(t, call) ((t)->status = (t)->status == STATUS_OK ? (int)(call) : (t)->status)

int trial_create(trial *t, const trial_kind *kind, uint64_t seed, int dimension)
{
    *t = (trial){.stream = {seed}, .dimension = dimension, .variant = ""};
    TRY(dgmesh_parameters_create(&t->parameters));
    t->length = trial_let(t, "L", trial_between(t, 1e-5, 1e2));
    t->depth = dimension == 3 ? t->length * trial_between(t, 0.3, 1) : 1;
    kind->draw(t);
    return t->status;
}

void trial_release(trial *t)
{
    gallery_release(&t->known);
    dgmesh_formula_destroy(t->hidden);
    dgmesh_parameters_destroy(t->parameters);
}

bool trial_one_in(trial *t, int n)
{
    return random_integer(&t->stream, 1, n) == 1;
}

double trial_between(trial *t, double low, double high)
{
    return exp(random_real(&t->stream, log(low), log(high)));
}

double trial_let(trial *t, const char *name, double value)
{
    UNLESS_FAILED(t, dgmesh_parameters_add_value(t->parameters, name, value));
    return value;
}

double trial_uniform(trial *t, double low, double high)
{
    return random_real(&t->stream, low, high);
}

int trial_choose(trial *t, int count, const char *const *variants)
{
    const int choice = random_integer(&t->stream, 0, count - 1);
    t->variant = variants[choice];
    return choice;
}

trial_scales trial_draw_scales(trial *t)
{
    trial_scales s = {.length = t->length};
    s.k = trial_let(t, "k", trial_between(t, 1e-12, 1e7));
    s.g = trial_let(t, "g", trial_between(t, 1e-3, 1e3));
    s.q = trial_let(t, "q", s.k * s.g / (s.length * s.length));
    return s;
}

void trial_draw_point(trial *t, double x0, double x1, double y0, double y1, double *point)
{
    point[0] = trial_uniform(t, x0, x1);
    point[1] = trial_uniform(t, y0, y1);
    point[2] = t->dimension == 3 ? t->depth * trial_uniform(t, 0.1, 0.9) : 0;
}

double trial_value(trial *t, const char *formula, const double *point)
{
    dgmesh_formula *compiled = NULL;
    double value = 0;
    UNLESS_FAILED(t, dgmesh_formula_create(&compiled, formula, t->parameters, NULL));
    UNLESS_FAILED(t, dgmesh_formula_evaluate(compiled, 3, 1, point, &value));
    dgmesh_formula_destroy(compiled);
    return value;
}

typedef struct {
    int32_t steps;
    double ticks[MAX_TICKS], play[MAX_TICKS]; /* the second is 0 on the lines that the mesh follows */
} axis;

static axis divide(mesh_lines lines, double size)
{
    axis a = {.ticks = {lines.at[0]}};
    for (int i = 1; i < lines.count; i++) {
        const double width = lines.at[i] - lines.at[i - 1];
        const int steps = (int)fmax(1, round(width / size));
        for (int k = 1; width > 0 && k <= steps; k++) {
            a.ticks[++a.steps] = lines.at[i] - width * (steps - k) / steps;
            a.play[a.steps] = k < steps ? width / steps : 0;
        }
    }
    return a;
}

static double play_at(const axis *a, double coordinate)
{
    int i = 0;
    while (i < a->steps && a->ticks[i] != coordinate)
        i++;
    return a->play[i];
}

/* Each pair of triangles is a box of the grid. */
static void turn_diagonals(trial *t, int32_t cell_count, int32_t *cells)
{
    for (int32_t *first = cells; first < cells + 3 * cell_count; first += 6) {
        int32_t shared[2] = {0}, apart[2] = {0};
        int count = 0;
        for (int i = 0; i < 6; i++) {
            const int32_t *other = first + (i < 3 ? 3 : 0);
            if (first[i] != other[0] && first[i] != other[1] && first[i] != other[2])
                apart[i / 3] = first[i];
            else if (i < 3)
                shared[count++ % 2] = first[i];
        }
        if (count == 2 && trial_one_in(t, 2))
            memcpy(first, (int32_t[]){apart[0], apart[1], shared[0], apart[0], apart[1], shared[1]},
                   6 * sizeof *first);
    }
}

static int roughen(trial *t, const dgmesh_mesh *grid, const axis *axes, double **points, int32_t **cells)
{
    const int d = t->dimension;
    const int32_t vertex_count = dgmesh_mesh_vertex_count(grid), cell_count = dgmesh_mesh_cell_count(grid);
    TRY(DUPLICATE(*points, dgmesh_mesh_coordinates(grid), d * vertex_count));
    TRY(DUPLICATE(*cells, dgmesh_mesh_cells(grid), (d + 1) * cell_count));
    for (double *point = *points; point < *points + d * vertex_count; point += d) {
        const bool stays =
            t->has_regular_sides && (play_at(&axes[0], point[0]) == 0 || play_at(&axes[1], point[1]) == 0);
        for (int k = 0; k < d && !stays; k++)
            point[k] += (d == 2 ? JITTER_2D : JITTER_3D) * play_at(&axes[k], point[k]) *
                        random_real(&t->stream, -1, 1);
    }
    if (d == 2)
        turn_diagonals(t, cell_count, *cells);
    return dgmesh_mesh_from_arrays(&t->known.mesh, d, vertex_count, *points, cell_count, *cells);
}

static int rough_grid(trial *t, const axis *axes)
{
    double ticks[3 * MAX_TICKS], *next = ticks, *points = NULL;
    for (int k = 0; k < t->dimension; next += axes[k++].steps + 1)
        memcpy(next, axes[k].ticks, sizeof *ticks * (axes[k].steps + 1));
    dgmesh_mesh *grid;
    TRY(dgmesh_mesh_grid(&grid, t->dimension, ticks,
                         (int32_t[]){axes[0].steps, axes[1].steps, axes[2].steps}));
    int32_t *cells = NULL;
    const int status = roughen(t, grid, axes, &points, &cells);
    free(points);
    free(cells);
    dgmesh_mesh_destroy(grid);
    return status;
}

void trial_rectangle(trial *t, mesh_lines x, mesh_lines y)
{
    const double x0 = x.at[0], x1 = x.at[x.count - 1], y0 = y.at[0], y1 = y.at[y.count - 1];
    const double across = t->dimension == 2 ? trial_between(t, 2, 7) : 2;
    const double size = fmax(sqrt((x1 - x0) * (y1 - y0)) / across, fmax(x1 - x0, y1 - y0) / (6 * across));
    const axis axes[] = {divide(x, size), divide(y, size),
                         divide((mesh_lines){2, {0, t->depth}}, fmax(size, t->depth / 2))};
    UNLESS_FAILED(t, rough_grid(t, axes));
    trial_tag(t, DGMESH_BOUNDARY, "left", x0, x0, y0, y1);
    trial_tag(t, DGMESH_BOUNDARY, "right", x1, x1, y0, y1);
    trial_tag(t, DGMESH_BOUNDARY, "bottom", x0, x1, y0, y0);
    trial_tag(t, DGMESH_BOUNDARY, "top", x0, x1, y1, y1);
}

void trial_square(trial *t)
{
    const mesh_lines sides = {2, {0, t->length}};
    trial_rectangle(t, sides, sides);
}

void trial_round(trial *t, round_body body)
{
    t->dimension = body.dimension;
    t->depth = 1;
    UNLESS_FAILED(t, gallery_round_problem(&t->known, &body));
    dgmesh_problem_destroy(t->known.problem); /* so that groups can be added */
    t->known.problem = NULL;
}

/* The ends of an extruded body stay out of every boundary. */
void trial_tag(trial *t, dgmesh_group_kind kind, const char *name, double x0, double x1, double y0, double y1)
{
    const double low[] = {x0, y0, 1e-3 * t->depth}, high[] = {x1, y1, (1 - 1e-3) * t->depth};
    UNLESS_FAILED(t, dgmesh_mesh_tag_box(t->known.mesh, kind, name, low, high));
}

void trial_tag_cut(trial *t, const char *name, double x)
{
    UNLESS_FAILED(t, gallery_tag_cut(t->known.mesh, name, x));
}

static dgmesh_problem *problem_of(trial *t)
{
    if (!t->known.problem)
        UNLESS_FAILED(t, dgmesh_problem_create(&t->known.problem, t->known.mesh));
    return t->known.problem;
}

void trial_set(trial *t, dgmesh_term term, const char *where, const char *formula)
{
    dgmesh_problem *problem = problem_of(t);
    char text[MAX_FORMULA];
    snprintf(text, sizeof text, "%s%s", formula, term == DGMESH_VELOCITY && t->dimension == 3 ? ", 0" : "");
    UNLESS_FAILED(t, dgmesh_problem_set_formula(problem, term, where, text, t->parameters));
}

static dgmesh_status evaluate_hidden(void *context, int32_t count, const double *points, double *values)
{
    const trial *t = context;
    return dgmesh_formula_evaluate(t->hidden, t->dimension, count, points, values);
}

void trial_set_callback(trial *t, dgmesh_term term, const char *where, const char *formula)
{
    dgmesh_problem *problem = problem_of(t);
    UNLESS_FAILED(t, dgmesh_formula_create(&t->hidden, formula, t->parameters, NULL));
    UNLESS_FAILED(t, dgmesh_problem_set_function(problem, term, where, evaluate_hidden, t));
}

void trial_set_value(trial *t, dgmesh_term term, const char *where, double value)
{
    dgmesh_problem *problem = problem_of(t);
    UNLESS_FAILED(t, dgmesh_problem_set_value(problem, term, where, value));
}

void trial_set_tensor(trial *t, const char *xx, const char *xy, const char *yy)
{
    char text[MAX_FORMULA / 2];
    if (t->dimension == 2)
        snprintf(text, sizeof text, "%s, %s, %s, %s", xx, xy, xy, yy);
    else
        snprintf(text, sizeof text, "%s, %s, 0, %s, %s, 0, 0, 0, min(%s, %s)", xx, xy, xy, yy, xx, yy);
    trial_set(t, DGMESH_DIFFUSION_TENSOR, NULL, text);
}

void trial_point_source(trial *t, const double *point, double strength)
{
    dgmesh_problem *problem = problem_of(t);
    t->refusals = ALL_BUT_DWR;
    UNLESS_FAILED(t, dgmesh_problem_add_point_source(problem, (char[]){(char)('a' + t->source_count++), 0},
                                                     point, strength));
}

void trial_periodic(trial *t, const char *copy, const char *original)
{
    dgmesh_problem *problem = problem_of(t);
    UNLESS_FAILED(t, dgmesh_problem_set_periodic(problem, copy, original));
}

void trial_revolve(trial *t)
{
    dgmesh_problem *problem = problem_of(t);
    UNLESS_FAILED(t, dgmesh_problem_set_coordinates(problem, DGMESH_COORDINATES_AXISYMMETRIC));
}

/* Returns its name. */
static const char *note_goal(trial *t, double value)
{
    static const char *const names[MAX_TRIAL_GOALS] = {"first", "second", "third", "fourth"};
    t->goals[t->goal_count].value = value;
    t->known.goal = t->goals[0].value;
    return names[t->goal_count++];
}

void trial_goal(trial *t, dgmesh_goal goal, const char *where, double value)
{
    dgmesh_problem *problem = problem_of(t);
    const char *name = note_goal(t, value);
    UNLESS_FAILED(t, dgmesh_problem_add_goal(problem, name, goal, where));
}

void trial_point_goal(trial *t, const double *point, const double *direction, double value)
{
    dgmesh_problem *problem = problem_of(t);
    const char *name = note_goal(t, value);
    t->refusals = ALL_BUT_DWR;
    UNLESS_FAILED(t, dgmesh_problem_add_point_goal(problem, name, point, direction));
}

void trial_goal_side(trial *t, const char *region)
{
    UNLESS_FAILED(t, dgmesh_problem_set_goal_side(t->known.problem, NULL, region));
}

void trial_set_compliance(trial *t, double load_per_goal)
{
    t->load_per_goal = load_per_goal;
    t->energy = load_per_goal * t->known.goal;
}

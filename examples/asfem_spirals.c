/*
 * Section 7.3 of Rojas and others: two discs of dye, carried up the unit cube on spirals with almost no
 * diffusion. The goal is the mean over a small box that one spiral crosses. The velocity has 0.6 pi where the
 * paper prints 0.6; with 0.6 the spiral only grazes the box.
 *
 * Usage: asfem_spirals PLOT.svg [UNKNOWNS [DEGREE [THETA [ESTIMATOR]...]]]
 *
 * The defaults are 200000, 2, 0.2 and adjoint-dg. Each estimator gets a table and a line in the plot.
 */
#include <dgmesh_bicgqoi.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

static const double REFERENCE = 1.377204;

enum {
    MAX_LEVELS = 200
};

typedef struct {
    int64_t max_unknowns;
    int degree;
    double theta;
    double unknowns[MAX_LEVELS], errors[MAX_LEVELS];
} study;

static dgmesh_status velocity(void *context, int32_t count, const double *points, double *values)
{
    (void)context;
    for (int32_t i = 0; i < count; i++, points += 3, values += 3) {
        const double angle = 6 * M_PI * points[2];
        values[0] = -0.6 * M_PI * sin(angle);
        values[1] = 0.6 * M_PI * cos(angle);
        values[2] = 1;
    }
    return DGMESH_OK;
}

static double disc(const double *point, double centre)
{
    const double x = point[0] - centre, y = point[1] - centre;
    return 1 + tanh(1000 * (0.01 - x * x - y * y));
}

static dgmesh_status inlet(void *context, int32_t count, const double *points, double *values)
{
    (void)context;
    for (int32_t i = 0; i < count; i++, points += 3)
        values[i] = disc(points, 0.35) + disc(points, 0.65);
    return DGMESH_OK;
}

static double last(const dgmesh_adapt *adapt, dgmesh_figure figure)
{
    return dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, figure);
}

static dgmesh_status print_level(void *context, dgmesh_adapt *adapt)
{
    study *s = context;
    const int level = dgmesh_adapt_level_count(adapt) - 1;
    s->unknowns[level] = last(adapt, DGMESH_FIGURE_DOFS);
    s->errors[level] = dgmesh_adapt_goal(adapt) / REFERENCE - 1;
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    printf("| %d | %.0f | %.6f | %.1e | %.6f | %.1e | %.0f | %.0f | %.1f | %.2f |\n", level,
           s->unknowns[level], dgmesh_adapt_goal(adapt), s->errors[level], last(adapt, DGMESH_FIGURE_DG_GOAL),
           dgmesh_adapt_error_estimate(adapt), last(adapt, DGMESH_FIGURE_ITERATIONS),
           last(adapt, DGMESH_FIGURE_AUXILIARY_ITERATIONS), last(adapt, DGMESH_FIGURE_SECONDS),
           (double)usage.ru_maxrss / (1 << 20));
    fflush(stdout);
    return DGMESH_OK;
}

/* clang-format off */
static bool run(study *s, const dgmesh_problem *problem, const char *name, dgmesh_plot *plot)
{
    dgmesh_asfem_estimator estimator = DGMESH_ASFEM_ADJOINT_DG;
    while (dgmesh_asfem_estimator_name(estimator) && strcmp(dgmesh_asfem_estimator_name(estimator), name) != 0)
        estimator++;
    if (!dgmesh_asfem_estimator_name(estimator))
        return !dgmesh_fail(DGMESH_ERROR_ARGUMENT, "the estimators are adjoint-dg, adjoint-residual and energy");
    printf("\n%s\n\n| Level | Unknowns | Goal | Relative error | dG goal | Estimate | Iterations | Other solves "
           "| Seconds | Peak GiB |\n|---|---|---|---|---|---|---|---|---|---|\n", name);
    dgmesh_adapt *adapt = NULL;
    const bool failed = dgmesh_adapt_create(&adapt, problem)
        || dgmesh_adapt_set_method(adapt, DGMESH_METHOD_ASFEM)
        || dgmesh_adapt_set_asfem_estimator(adapt, estimator)
        || dgmesh_adapt_set_degree(adapt, s->degree)
        || dgmesh_adapt_set_theta(adapt, s->theta)
        || dgmesh_adapt_set_tolerance(adapt, 1e-4)
        || dgmesh_adapt_set_max_dofs(adapt, s->max_unknowns)
        || dgmesh_adapt_set_max_levels(adapt, MAX_LEVELS)
        || dgmesh_adapt_set_monitor(adapt, print_level, s)
        || dgmesh_bicgqoi_attach(adapt, NULL)
        || dgmesh_adapt_run(adapt)
        || dgmesh_plot_add(plot, name, DGMESH_LINE_SOLID, dgmesh_adapt_level_count(adapt), s->unknowns, s->errors);
    dgmesh_adapt_destroy(adapt);
    return !failed;
}

static bool create_problem(dgmesh_mesh **mesh, dgmesh_problem **problem)
{
    return !(dgmesh_mesh_box(mesh, 3, (double[]){0, 0, 0}, (double[]){1, 1, 1}, (int32_t[]){8, 8, 8})
        || dgmesh_mesh_tag_box(*mesh, DGMESH_REGION, "sensor", (double[]){0.375, 0.625, 0.75},
                               (double[]){0.5, 0.75, 0.875})
        || dgmesh_problem_create(problem, *mesh)
        || dgmesh_problem_set_value(*problem, DGMESH_DIFFUSION, "all", 1e-6)
        || dgmesh_problem_set_value(*problem, DGMESH_REACTION, "all", 1e-6)
        || dgmesh_problem_set_function(*problem, DGMESH_VELOCITY, "all", velocity, NULL)
        || dgmesh_problem_set_value(*problem, DGMESH_DIRICHLET, "all", 0)
        || dgmesh_problem_set_function(*problem, DGMESH_DIRICHLET, "zmin", inlet, NULL)
        || dgmesh_problem_set_goal(*problem, DGMESH_GOAL_MEAN, "sensor"));
}
/* clang-format on */

int main(int argc, char **argv)
{
    if (argc < 2) {
        fprintf(stderr, "usage: asfem_spirals PLOT.svg [UNKNOWNS [DEGREE [THETA [ESTIMATOR]...]]]\n");
        return 2;
    }
    study s = {.max_unknowns = argc > 2 ? strtoll(argv[2], NULL, 10) : 200000,
               .degree = argc > 3 ? (int)strtol(argv[3], NULL, 10) : 2,
               .theta = argc > 4 ? strtod(argv[4], NULL) : 0.2};
    dgmesh_mesh *mesh = NULL;
    dgmesh_problem *problem = NULL;
    dgmesh_plot *plot = NULL;
    bool ok = create_problem(&mesh, &problem) && !dgmesh_plot_create(&plot, "spirals") &&
              !dgmesh_plot_set_axis(plot, DGMESH_AXIS_X, "unknowns", DGMESH_SCALE_LOG) &&
              !dgmesh_plot_set_axis(plot, DGMESH_AXIS_Y, "relative error", DGMESH_SCALE_LOG) &&
              run(&s, problem, argc > 5 ? argv[5] : "adjoint-dg", plot);
    for (int i = 6; i < argc && ok; i++)
        ok = run(&s, problem, argv[i], plot);
    ok = ok && !dgmesh_plot_draw(plot, argv[1]);
    if (!ok)
        fprintf(stderr, "asfem_spirals: %s\n", dgmesh_error_message());
    dgmesh_plot_destroy(plot);
    dgmesh_problem_destroy(problem);
    dgmesh_mesh_destroy(mesh);
    return ok ? 0 : 2;
}

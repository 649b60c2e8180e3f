/*
 * Table 1 and Figures 2 to 6 of Dolejsi and Tichy: how the three forms of the goal, P1 to P3, and their
 * estimates, E1 to E3, converge under BiCG on the cross problem.
 *
 * Usage: dolejsi_tichy_histories [FOLDER]. With a folder, the figures are also drawn there.
 */
#include "dolejsi_tichy.h"

#include <math.h>

enum {
    STEPS = 400,
    DELAY = 10,
    CAPACITY = STEPS + DELAY + 1
};

/* One solve, for one side. */
typedef struct {
    bicgqoi_side side;
    int size, count;
    double goals[3][CAPACITY], correction[CAPACITY], orthogonality_loss[CAPACITY];
} history;

static bicgqoi_status record(void *context, bicgqoi_iteration *iteration)
{
    history *h = context;
    const int k = (int)bicgqoi_iteration_number(iteration);
    h->count = k + 1;
    for (int form = 0; form < 3; form++)
        h->goals[form][k] = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_P1 + form, h->side);
    h->correction[k] = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_CORRECTION, h->side);

    /* From a zero start, the paper's measure is the cosine between y and r. */
    const double *y = bicgqoi_iteration_solution(iteration, BICGQOI_DUAL);
    double square = 0;
    for (int i = 0; i < h->size; i++)
        square += y[i] * y[i];
    h->orthogonality_loss[k] = h->correction[k] / sqrt(square) /
                               bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_RESIDUAL, h->side);
    return BICGQOI_OK;
}

typedef struct {
    const char *name;
    dgmesh_line line;
    double values[7 * CAPACITY];
} curve;

/* Print every stride-th point, and draw them all. */
static void show(const char *title, const char *folder, const char *file, const curve *curves,
                 int curve_count, int count, int stride)
{
    static double steps[7 * CAPACITY];
    printf("\n%s\n%5s", title, "k");
    for (int c = 0; c < curve_count; c++)
        printf(" %14s", curves[c].name);
    for (int k = 0; k < count; k++) {
        steps[k] = k;
        if (k % stride == 0)
            printf("\n%5d", k);
        for (int c = 0; k % stride == 0 && c < curve_count; c++)
            printf(" %14.2e", fabs(curves[c].values[k]));
    }
    printf("\n");
    if (!folder)
        return;
    dgmesh_plot *plot;
    check(dgmesh_plot_create(&plot, title));
    check(dgmesh_plot_set_axis(plot, DGMESH_AXIS_X, "BiCG iterations", DGMESH_SCALE_LINEAR));
    for (int c = 0; c < curve_count; c++)
        check(dgmesh_plot_add(plot, curves[c].name, curves[c].line, count, steps, curves[c].values));
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.svg", folder, file);
    check(dgmesh_plot_draw(plot, path));
    dgmesh_plot_destroy(plot);
}

static double delayed_change(const history *h, int form, int k)
{
    return k + DELAY < h->count ? h->goals[form][k + DELAY] - h->goals[form][k] : NAN;
}

/* A loop whose solver runs until rounding, or the room in the history, ends it. */
static dgmesh_adapt *recorded_loop(const dgmesh_problem *problem, history *h)
{
    dgmesh_bicgqoi *solver;
    dgmesh_adapt *adapt = paper_loop(problem, BICGQOI_METHOD_BICG, DGMESH_BICGQOI_STOP_RESIDUAL, &solver);
    check(dgmesh_bicgqoi_set_tolerance(solver, 1e-13));
    check(dgmesh_bicgqoi_set_max_iterations(solver, CAPACITY - 1));
    check(dgmesh_bicgqoi_set_monitor(solver, record, h));
    check(dgmesh_adapt_set_tolerance(adapt, 1e-10));
    return adapt;
}

static void fixed_mesh(dgmesh_mesh *mesh, const char *kind, int degree, int figure, const char *folder)
{
    dgmesh_problem *problem = cross_problem(mesh);
    dgmesh_adapt *exact;
    check(dgmesh_adapt_create(&exact, problem));
    check(dgmesh_bicgqoi_attach(exact, NULL));
    check(dgmesh_adapt_set_degree(exact, degree));
    check(dgmesh_adapt_set_tolerance(exact, 1e-13));
    check(dgmesh_adapt_step(exact));
    const double limit = dgmesh_adapt_goal(exact);

    static history h;
    h.size = (int)last(exact, DGMESH_FIGURE_DOFS);
    dgmesh_adapt *adapt = recorded_loop(problem, &h);
    check(dgmesh_adapt_set_degree(adapt, degree));
    check(dgmesh_adapt_step(adapt));

    static curve curves[] = {{"P1", DGMESH_LINE_SOLID, {0}},           {"E1", DGMESH_LINE_DASHED, {0}},
                             {"P2", DGMESH_LINE_SOLID, {0}},           {"E2", DGMESH_LINE_DASHED, {0}},
                             {"P3", DGMESH_LINE_SOLID, {0}},           {"E3", DGMESH_LINE_DASHED, {0}},
                             {"orthogonality", DGMESH_LINE_GUIDE, {0}}};
    for (int k = 0; k < h.count; k++) {
        for (int form = 0; form < 3; form++) {
            curves[2 * form].values[k] = h.goals[form][k] - limit;
            curves[2 * form + 1].values[k] = delayed_change(&h, form, k);
        }
        curves[6].values[k] = h.orthogonality_loss[k];
    }
    char title[100], file[20];
    snprintf(title, sizeof title, "Figure %d: %s mesh, P%d", figure, kind, degree);
    snprintf(file, sizeof file, "figure-%d", figure);
    show(title, folder, file, curves, 7, h.count, 40);
    printf("Table 1: %s mesh, P%d, %d unknowns, J(u_h) = %.13f\n", kind, degree, h.size, limit);
    dgmesh_adapt_destroy(adapt);
    dgmesh_adapt_destroy(exact);
    dgmesh_problem_destroy(problem);
}

static void adaptive_levels(const dgmesh_problem *problem, bicgqoi_side side, const char *folder)
{
    static history h;
    static curve curves[] = {{"total error", DGMESH_LINE_SOLID, {0}},
                             {"zeta_A", DGMESH_LINE_SOLID, {0}},
                             {"E2", DGMESH_LINE_DASHED, {0}},
                             {"E1", DGMESH_LINE_SOLID, {0}},
                             {"eta_A", DGMESH_LINE_SOLID, {0}}};
    h.side = side;
    dgmesh_adapt *adapt = recorded_loop(problem, &h);
    int count = 0;
    for (int level = 0; level <= 5; level++) {
        check(dgmesh_adapt_step(adapt));
        for (int k = 0; k < h.count; k++, count++) {
            const double values[] = {CROSS_GOAL - h.goals[0][k], dgmesh_adapt_goal(adapt) - h.goals[0][k],
                                     delayed_change(&h, 1, k), delayed_change(&h, 0, k), h.correction[k]};
            for (int c = 0; c < 5; c++)
                curves[c].values[count] = values[c];
        }
    }
    if (side == BICGQOI_PRIMAL)
        show("Figure 6: six levels, primal", folder, "figure-6-primal", curves, 5, count, 25);
    else
        show("Figure 6: six levels, dual", folder, "figure-6-dual", curves, 5, count, 25);
    dgmesh_adapt_destroy(adapt);
}

int main(int argc, char **argv)
{
    const char *folder = argc > 1 ? argv[1] : NULL;
    dgmesh_mesh *mesh, *uniform;
    check(dgmesh_mesh_read(&mesh, CROSS_MESH));
    check(dgmesh_mesh_refine_uniformly(&uniform, mesh, 2));
    fixed_mesh(uniform, "uniform", 2, 2, folder);
    fixed_mesh(uniform, "uniform", 4, 3, folder);

    /* The paper's adapted mesh has 4000 triangles. */
    dgmesh_problem *problem = cross_problem(mesh);
    dgmesh_adapt *adapt;
    check(dgmesh_adapt_create(&adapt, problem));
    check(dgmesh_bicgqoi_attach(adapt, NULL));
    check(dgmesh_adapt_set_degree(adapt, 2));
    check(dgmesh_adapt_set_theta(adapt, 0.5));
    check(dgmesh_adapt_set_tolerance(adapt, 1e-10));
    check(dgmesh_adapt_set_max_dofs(adapt, 6 * 4000));
    check(dgmesh_adapt_run(adapt));
    dgmesh_mesh *adapted = dgmesh_field_mesh(dgmesh_adapt_solution(adapt));
    fixed_mesh(adapted, "adapted", 2, 4, folder);
    fixed_mesh(adapted, "adapted", 4, 5, folder);

    adaptive_levels(problem, BICGQOI_PRIMAL, folder);
    adaptive_levels(problem, BICGQOI_DUAL, folder);
    dgmesh_adapt_destroy(adapt);
    dgmesh_problem_destroy(problem);
    dgmesh_mesh_destroy(uniform);
    dgmesh_mesh_destroy(mesh);
    return 0;
}

/*
 * Tables 2 to 5 of Dolejsi and Tichy: the adaptive loop under each solver and stopping criterion.
 *
 * Usage: dolejsi_tichy_tables TABLE [OMEGA [REFINEMENT]]
 *
 * Tables 2 and 3 are for the cross, and 4 and 5 for the layers. By default the tolerance OMEGA and the
 * REFINEMENT are the paper's; `h` or `hp` gives the same table on bisection meshes.
 */
#include "dolejsi_tichy.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *label;
    bicgqoi_method method;
    dgmesh_bicgqoi_stop stop;
} table_row;

static const table_row ROWS[] = {
    {"(a) GMRES, residual", BICGQOI_METHOD_GMRES, DGMESH_BICGQOI_STOP_PRECONDITIONED_RESIDUAL},
    {"(b) BiCG, residual", BICGQOI_METHOD_BICG, DGMESH_BICGQOI_STOP_PRECONDITIONED_RESIDUAL},
    {"(c) GMRES, goal-oriented", BICGQOI_METHOD_GMRES, DGMESH_BICGQOI_STOP_GOAL_ORIENTED},
    {"(d) BiCG, goal-oriented", BICGQOI_METHOD_BICG, DGMESH_BICGQOI_STOP_GOAL_ORIENTED},
    {"(e) BiCG, zeta", BICGQOI_METHOD_BICG, DGMESH_BICGQOI_STOP_ZETA},
    {"(f) BiCG, eta", BICGQOI_METHOD_BICG, DGMESH_BICGQOI_STOP_ETA},
    {"(g) BiCG, sigma", BICGQOI_METHOD_BICG, DGMESH_BICGQOI_STOP_SIGMA},
};

typedef struct {
    dgmesh_problem *problem;
    double goal, omega;
    dgmesh_refinement refinement;
} experiment;

static double total(const dgmesh_adapt *adapt, dgmesh_figure figure)
{
    double sum = 0;
    for (int level = 0; level < dgmesh_adapt_level_count(adapt); level++)
        sum += dgmesh_adapt_figure(adapt, level, figure);
    return sum;
}

/* The paper stops on the signed estimate alone, its (85), which comes before the loop's own rule. */
static int meets_paper_rule(const dgmesh_adapt *adapt, double omega)
{
    return fabs(last(adapt, DGMESH_FIGURE_ETA_S) + last(adapt, DGMESH_FIGURE_ETA_S_DUAL)) / 2 <= omega;
}

static void print_row(const experiment *e, const table_row *row, int looseness)
{
    dgmesh_bicgqoi *solver;
    dgmesh_adapt *adapt = paper_loop(e->problem, row->method, row->stop, &solver);
    const int by_residual = row->stop == DGMESH_BICGQOI_STOP_PRECONDITIONED_RESIDUAL;
    const double parameter = by_residual ? pow(10, 3 * looseness - 9) : pow(10, looseness - 2);
    check(by_residual ? dgmesh_bicgqoi_set_tolerance(solver, parameter)
                      : dgmesh_bicgqoi_set_factor(solver, parameter));
    check(dgmesh_bicgqoi_set_max_iterations(solver, 5000));
    check(dgmesh_adapt_set_refinement(adapt, e->refinement));
    check(dgmesh_adapt_set_tolerance(adapt, e->omega));
    check(dgmesh_adapt_set_max_dofs(adapt, 400000));
    check(dgmesh_adapt_set_max_levels(adapt, 40));
    do
        check(dgmesh_adapt_step(adapt));
    while (!meets_paper_rule(adapt, e->omega) && dgmesh_adapt_reason(adapt) == DGMESH_REASON_NONE);

    /* The paper's goal is c'x. Ours adds eta_A = y'r to it. */
    const double eta_s = last(adapt, DGMESH_FIGURE_ETA_S), eta_a = last(adapt, DGMESH_FIGURE_ETA_A);
    const double error = e->goal - dgmesh_adapt_goal(adapt);
    printf("| %-24s | %.0e | %6.0f | %.1e | %.1e | %.1e%s | %5.0f | %6.2f | %.1e | %s |\n",
           looseness == 0 ? row->label : "", parameter, last(adapt, DGMESH_FIGURE_DOFS), fabs(error + eta_a),
           fabs(eta_s), fabs(eta_a), fabs(eta_a) >= fabs(eta_s) ? " !" : "  ",
           total(adapt, DGMESH_FIGURE_ITERATIONS), total(adapt, DGMESH_FIGURE_SECONDS), fabs(error),
           meets_paper_rule(adapt, e->omega) ? "(85)" : dgmesh_reason_name(dgmesh_adapt_reason(adapt)));
    fflush(stdout);
    dgmesh_adapt_destroy(adapt);
}

int main(int argc, char **argv)
{
    const long table = argc > 1 ? strtol(argv[1], NULL, 10) : 0;
    const int is_cross = table <= 3;
    const char *refinement = argc > 3 ? argv[3] : table % 2 ? "anisotropic-hp" : "anisotropic";
    experiment e = {.goal = is_cross ? CROSS_GOAL : LAYERS_GOAL,
                    .omega = argc > 2   ? strtod(argv[2], NULL)
                             : is_cross ? 1e-8
                                        : 1e-10};
    while (dgmesh_refinement_name(e.refinement) &&
           strcmp(dgmesh_refinement_name(e.refinement), refinement) != 0)
        e.refinement++;
    if (table < 2 || table > 5 || !(e.omega > 0) || !dgmesh_refinement_name(e.refinement)) {
        fprintf(stderr, "usage: dolejsi_tichy_tables 2|3|4|5 [OMEGA [h|hp|anisotropic|anisotropic-hp]]\n");
        return 2;
    }

    dgmesh_mesh *mesh;
    check(dgmesh_mesh_read(&mesh, is_cross ? CROSS_MESH : LAYERS_MESH));
    e.problem = is_cross ? cross_problem(mesh) : layers_problem(mesh);
    printf("Table %ld: %s, %s refinement from P3, omega = %.0e\n\n", table, is_cross ? "cross" : "layers",
           refinement, e.omega);
    printf("| Solver and criterion | omega_A or c_A | Unknowns | Error of c'x | eta_S | eta_A | Iterations | "
           "Seconds | Error of c'x + y'r | Ended by |\n|---|---|---|---|---|---|---|---|---|---|\n");
    for (size_t row = 0; row < sizeof ROWS / sizeof *ROWS; row++)
        for (int looseness = 0; looseness < 3; looseness++)
            print_row(&e, &ROWS[row], looseness);
    dgmesh_problem_destroy(e.problem);
    dgmesh_mesh_destroy(mesh);
    return 0;
}

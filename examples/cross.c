/*
 * The mean temperature of a small square in a heated cross, to 1e-8:
 *
 *     -div(grad u) = 1, with u = 0 on the walls.
 *
 * Usage: cross cross.msh
 */
#include <dgmesh_bicgqoi.h>

#include <math.h>
#include <stdio.h>

static const double TOLERANCE = 1e-8, REFERENCE = 0.407617865152169;

static dgmesh_status print_level(void *context, dgmesh_adapt *adapt)
{
    (void)context;
    printf("level %2d  %7.0f unknowns  %4.0f iterations  goal %.12f +- %.1e\n",
           dgmesh_adapt_level_count(adapt) - 1,
           dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_DOFS),
           dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_ITERATIONS), dgmesh_adapt_goal(adapt),
           dgmesh_adapt_error_estimate(adapt));
    fflush(stdout);
    return DGMESH_OK;
}

int main(int argc, char **argv)
{
    dgmesh_mesh *mesh = NULL;
    dgmesh_problem *problem = NULL;
    dgmesh_adapt *adapt = NULL;
    dgmesh_bicgqoi *solver = NULL;

    /* clang-format off */
    const int failed = dgmesh_mesh_read(&mesh, argc > 1 ? argv[1] : "cross.msh")
        || dgmesh_problem_create(&problem, mesh)
        || dgmesh_problem_set_value(problem, DGMESH_DIFFUSION, "all", 1)
        || dgmesh_problem_set_value(problem, DGMESH_SOURCE, "all", 1)
        || dgmesh_problem_set_value(problem, DGMESH_DIRICHLET, "wall", 0)
        || dgmesh_problem_set_goal(problem, DGMESH_GOAL_MEAN, "sensor")
        || dgmesh_adapt_create(&adapt, problem)
        || dgmesh_adapt_set_degree(adapt, 3)
        || dgmesh_adapt_set_tolerance(adapt, TOLERANCE)
        || dgmesh_adapt_set_monitor(adapt, print_level, NULL)
        || dgmesh_bicgqoi_attach(adapt, &solver)
        || dgmesh_bicgqoi_set_method(solver, BICGQOI_METHOD_BICG)
        || dgmesh_bicgqoi_set_stop(solver, DGMESH_BICGQOI_STOP_SIGMA)
        || dgmesh_adapt_run(adapt);
    /* clang-format on */

    const int converged = dgmesh_adapt_converged(adapt);
    const double error = fabs(dgmesh_adapt_goal(adapt) - REFERENCE);
    if (failed)
        fprintf(stderr, "cross: %s\n", dgmesh_error_message());
    else
        printf("%s, %.1e from the reference value %.15f\n", dgmesh_reason_name(dgmesh_adapt_reason(adapt)),
               error, REFERENCE);

    dgmesh_adapt_destroy(adapt);
    dgmesh_problem_destroy(problem);
    dgmesh_mesh_destroy(mesh);
    return failed ? 2 : !converged || error > TOLERANCE;
}

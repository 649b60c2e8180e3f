/*
 * The two problems of Dolejsi and Tichy, "On efficient numerical solution of linear algebraic systems arising
 * in goal-oriented error estimates", for the examples that repeat their experiments. Run those from the top
 * folder.
 */
#ifndef EXAMPLES_DOLEJSI_TICHY_H
#define EXAMPLES_DOLEJSI_TICHY_H

#include <dgmesh_bicgqoi.h>

#include <stdio.h>
#include <stdlib.h>

#define CROSS_MESH "examples/problems/cross.msh"
#define CROSS_GOAL 0.407617865152169
#define LAYERS_MESH "examples/problems/layers.msh"
#define LAYERS_GOAL 0.0740812096

static inline void check(dgmesh_status status)
{
    if (status != DGMESH_OK) {
        fprintf(stderr, "%s\n", dgmesh_error_message());
        exit(2);
    }
}

static inline dgmesh_problem *cross_problem(dgmesh_mesh *mesh)
{
    dgmesh_problem *problem;
    check(dgmesh_problem_create(&problem, mesh));
    check(dgmesh_problem_set_value(problem, DGMESH_DIFFUSION, "all", 1));
    check(dgmesh_problem_set_value(problem, DGMESH_SOURCE, "all", 1));
    check(dgmesh_problem_set_value(problem, DGMESH_DIRICHLET, "wall", 0));
    check(dgmesh_problem_set_goal(problem, DGMESH_GOAL_MEAN, "sensor"));
    return problem;
}

static inline dgmesh_status rotation(void *context, int32_t count, const double *points, double *values)
{
    (void)context;
    for (int32_t i = 0; i < count; i++) {
        values[2 * i] = points[2 * i + 1];
        values[2 * i + 1] = -points[2 * i];
    }
    return DGMESH_OK;
}

static inline dgmesh_problem *layers_problem(dgmesh_mesh *mesh)
{
    dgmesh_problem *problem;
    check(dgmesh_problem_create(&problem, mesh));
    check(dgmesh_problem_set_value(problem, DGMESH_DIFFUSION, "all", 1e-3));
    check(dgmesh_problem_set_function(problem, DGMESH_VELOCITY, "all", rotation, NULL));
    check(dgmesh_problem_set_value(problem, DGMESH_DIRICHLET, "inlet", 1));
    check(dgmesh_problem_set_value(problem, DGMESH_DIRICHLET, "wall", 0));
    check(dgmesh_problem_set_goal(problem, DGMESH_GOAL_OUTFLOW, "right"));
    return problem;
}

/* A loop with the paper's preconditioner. */
static inline dgmesh_adapt *paper_loop(const dgmesh_problem *problem, bicgqoi_method method,
                                       dgmesh_bicgqoi_stop stop, dgmesh_bicgqoi **solver)
{
    dgmesh_adapt *adapt;
    check(dgmesh_adapt_create(&adapt, problem));
    check(dgmesh_bicgqoi_attach(adapt, solver));
    check(dgmesh_bicgqoi_set_method(*solver, method));
    check(dgmesh_bicgqoi_set_precond(*solver, DGMESH_BICGQOI_PRECOND_ILU0));
    check(dgmesh_bicgqoi_set_stop(*solver, stop));
    return adapt;
}

static inline double last(const dgmesh_adapt *adapt, dgmesh_figure figure)
{
    return dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, figure);
}

#endif

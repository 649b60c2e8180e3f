/* A problem that is stated in formulas, and its adaptive loop. */
#ifndef TESTS_DGMESH_STATEMENT_QUESTION_H
#define TESTS_DGMESH_STATEMENT_QUESTION_H

#include "support/test.h"

#include <dgmesh_bicgqoi.h>

#include <math.h>
#include <stddef.h>

typedef struct {
    dgmesh_parameters *parameters;
    dgmesh_problem *problem;
    dgmesh_adapt *adapt;
    dgmesh_bicgqoi *solver;
} question;

#define SET(q, term, where, text)                                                                            \
    CHECK_OK(dgmesh_problem_set_formula((q).problem, DGMESH_##term, (where), (text), (q).parameters))
#define ADD_GOAL(q, name, kind, where)                                                                       \
    CHECK_OK(dgmesh_problem_add_goal((q).problem, (name), DGMESH_GOAL_##kind, (where)))
#define POINT(...) ((const double[3]){__VA_ARGS__})
#define FIGURE(q, goal, figure)                                                                              \
    dgmesh_adapt_goal_figure((q).adapt, (goal), DGMESH_LAST_LEVEL, DGMESH_FIGURE_##figure)

/* The goal has converged, and its estimate covers its error. */
#define CHECK_ANSWER(q, goal, truth)                                                                         \
    (CHECK_EQUAL(dgmesh_adapt_goal_reason((q).adapt, (goal)), DGMESH_REASON_CONVERGED),                      \
     CHECK_NEAR(FIGURE(q, goal, GOAL), (truth), FIGURE(q, goal, ERROR_ESTIMATE)))

/* With the diffusion 1. It takes over the mesh. */
question question_on(dgmesh_mesh *mesh);

/* The unit square or cube, whose regions "left" and "right" meet in the boundary "wall" at x = 1/2. */
dgmesh_mesh *walled_box(int dimension, int32_t divisions);

/* Start a loop, in place of any earlier one. A tolerance of 0 is left unset. */
void question_pose(question *q, dgmesh_method method, int degree, double tolerance);

/* The same, and solve the first level to rounding. */
void question_solve_once(question *q, dgmesh_method method, dgmesh_scheme scheme, int degree);

/* The status with which a loop of this method starts. */
dgmesh_status question_try(question *q, dgmesh_method method);

void question_release(question *q);

#endif

/* A goal on the basis of a space: J(u) = c^T x + the sum of the offsets. */
#ifndef LIB_DGMESH_ASSEMBLE_FUNCTIONAL_H
#define LIB_DGMESH_ASSEMBLE_FUNCTIONAL_H

#include "dgmesh/assemble/form.h"

typedef struct {
    const goal_functional *functional; /* borrowed */
    double *vector;                    /* c */
    double *offsets;                   /* one for each cell */
} discrete_goal;

/* The caller releases the goal, also after a failure. */
int assemble_goal(const dg_form *form, const goal_functional *functional, discrete_goal *goal);
void discrete_goal_release(discrete_goal *goal);

/* J at the function with the coefficients x. */
double discrete_goal_value(const discrete_goal *goal, const dg_space *space, const double *x);

/* line += J(.), if the goal has work->cell. */
int cell_add_goal(const dg_form *form, const goal_functional *goal, form_work *work, double *line);

/* The same after face_form_sample, if the goal has the face. Its constant is added to *offset. */
int face_add_goal(const dg_form *form, const goal_functional *goal, form_work *work, double *line,
                  double *offset);

/* The goal_factors of a face. */
typedef struct {
    double factors[2 * MAX_FACE_POINTS]; /* `value` for each point, then `flux` */
    double offset;                       /* summed */
} face_goal;

/* After face_form_sample, on a face of the goal. */
int face_goal_sample(const goal_functional *goal, form_work *work, face_goal *sampled);

#endif

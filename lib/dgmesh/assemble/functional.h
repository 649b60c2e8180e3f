/* A goal on the basis of a space: J(u) = c^T x + the sum of the offsets. */
#ifndef LIB_DGMESH_ASSEMBLE_FUNCTIONAL_H
#define LIB_DGMESH_ASSEMBLE_FUNCTIONAL_H

#include "dgmesh/assemble/form.h"

typedef struct {
    goal_functional functional; /* it borrows what the problem's owns */
    double *vector;             /* c */
    double *offsets;            /* one for each cell and each conductor */
    double constant;            /* one more, that belongs to none */
} discrete_goal;

/* The caller releases the goal, also after a failure. */
int assemble_goal(const dg_form *form, const goal_functional *functional, discrete_goal *goal);
void discrete_goal_release(discrete_goal *goal);

/* J at the function with the coefficients x. */
double discrete_goal_value(const discrete_goal *goal, const dg_space *space, const double *x);

/* line += J(.), if the goal has work->cell. The constant of a linearised goal is added to *offset. */
int cell_add_goal(const dg_form *form, const goal_functional *goal, form_work *work, double *line,
                  double *offset);

/* Whether either side of the face counts. */
bool goal_applies_to_face(const dg_space *space, const goal_functional *goal, int32_t cell, int face);

/* ---- These come after face_form_sample. */

bool face_goal_applies(const dg_form *form, const goal_functional *goal, const form_work *work);

/* line += J(.) on side 0, if it applies. That side's constant is added to *offset. */
int face_add_goal(const dg_form *form, const goal_functional *goal, form_work *work, double *line,
                  double *offset);

/* The goal_factors of side 0. */
typedef struct {
    double factors[2 * MAX_FACE_POINTS]; /* `value` for each point, then `flux` */
    double traces[MAX_FACE_POINTS];      /* the factors of the trace alone, from both sides */
    double offset;                       /* summed */
    double on_conductor;                 /* the factor of its unknown, on a floating face */
    bool has_vectors;                    /* a nonlinear goal may also have factors of the gradient */
    double vectors[MAX_FACE_POINTS][MAX_DIMENSION];
    double on_data[MAX_FACE_POINTS]; /* how its weights change it with a Dirichlet value */
} face_goal;

int face_goal_sample(const dg_form *form, const goal_functional *goal, form_work *work, face_goal *sampled);

/* The weight on one side, times the goal's scale and that side's share. */
int face_goal_weights(const dg_form *form, const goal_functional *goal, form_work *work, int side,
                      double *weights);

boundary_point boundary_point_of(const face_form *f, int q, double data);
interface_point interface_point_of(const face_form *f, int side, int q, double data);

/* Side 0's part of the upwind value. */
static inline double face_upwind_share(const face_form *f, int q)
{
    return (1 + (f->sides[0].outflow[q] > 0) - (f->sides[0].outflow[q] < 0)) / 2.0;
}

#endif

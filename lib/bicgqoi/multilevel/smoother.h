/*
 * The smoother of a level: block ILU(0), damped, in an order that follows the flow or the strong couplings.
 */
#ifndef BICGQOI_MULTILEVEL_SMOOTHER_H
#define BICGQOI_MULTILEVEL_SMOOTHER_H

#include "bicgqoi/precond/precond.h"

/* What a sample of the rows shows. Each figure is a mean over them, between 0 and 1. */
typedef struct {
    double flow;      /* How much larger A_ij is than A_ji, or the other way round. */
    double lines;     /* The row has a block much smaller than another. */
    double triangles; /* Two of its neighbours are coupled. */
    double negative;  /* Its diagonal begins with an entry that is not positive. */
} matrix_survey;

matrix_survey survey_matrix(const bicgqoi_matrix *matrix);

/* The caller destroys the smoother, also after a failure. */
int smoother_create(bicgqoi_precond **smoother, double *damping, bicgqoi_matrix *matrix, matrix_survey survey,
                    int threads);

#endif

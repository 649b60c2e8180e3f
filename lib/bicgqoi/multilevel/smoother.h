/*
 * The smoother of a level: block ILU(0), damped, in an order that follows the flow or the strong couplings.
 */
#ifndef BICGQOI_MULTILEVEL_SMOOTHER_H
#define BICGQOI_MULTILEVEL_SMOOTHER_H

#include "bicgqoi/precond/precond.h"

/* Multiples of the golden ratio, modulo 1, have no period in common with any grid. */
static inline double golden_fraction(int64_t k)
{
    return (double)(uint32_t)((uint64_t)k * UINT32_C(2654435769)) * 0x1p-32;
}

/* What a sample of the rows shows. Each figure is a mean over them, between 0 and 1. */
typedef struct {
    double flow;       /* How much larger A_ij is than A_ji, or the other way round. */
    double sources;    /* The part of that which does not cancel along the row. */
    double conserving; /* It has a flow, and that cancels. */
    double lines;      /* The row has a block much smaller than another. */
    double triangles;  /* Two of its neighbours are coupled. */
    double negative;   /* Its diagonal begins with an entry that is not positive. */
    double networks;   /* It is a scalar row whose couplings are opposite to its diagonal, and no larger. */
} matrix_survey;

matrix_survey survey_matrix(const bicgqoi_matrix *matrix);

/* With more flow than this, ILU in downwind order is nearly exact and a coarse level is wasted. */
static const double pure_flow = 0.9;

/* For scalar rows: whether much of the flow returns to where it came from, and so has no downwind order. */
int has_closed_streamlines(const block_rows *rows, bool *closed);

/* The caller destroys the smoother, also after a failure. */
int smoother_create(bicgqoi_precond **smoother, double *damping, bicgqoi_matrix *matrix, matrix_survey survey,
                    int threads);

#endif

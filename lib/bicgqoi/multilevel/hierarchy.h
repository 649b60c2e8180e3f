/* The levels of the multilevel preconditioner, from the finest down. */
#ifndef BICGQOI_MULTILEVEL_HIERARCHY_H
#define BICGQOI_MULTILEVEL_HIERARCHY_H

#include "bicgqoi/multilevel/coarsening.h"
#include "bicgqoi/multilevel/panels.h"
#include "bicgqoi/multilevel/smoother.h"

enum {
    EXACT_SIZE = 100 /* A level of this many unknowns costs less to factor than to coarsen. */
};

/* Every handle is retained, and every vector is there once for each side. */
typedef struct {
    bicgqoi_matrix *matrix;
    bicgqoi_precond *smoother; /* On the last level it stands for the inverse. */

    /* But on the last level: */
    double damping;               /* Of the smoother. */
    bicgqoi_matrix *prolongation; /* P, from the next level. */
    panel_rows basis, image;      /* P and A P. */
    double *residual[2], *step[2];

    /* But on the first: */
    double *rhs[2], *solution[2];
    bool twice; /* The level above runs two cycles on this one, and needs the next two vectors. */
    double *defect[2], *update[2];

    double *vectors;      /* Holds them all. */
    int64_t vector_count; /* Of their lanes. */
} grid;

typedef struct {
    grid levels[MAX_PROLONGATIONS + 1];
    int count;
    bool symmetric, is_wide;
} hierarchy;

/* Fills a zeroed hierarchy, which is to be released whether or not this fails. */
int hierarchy_build(hierarchy *grids, bicgqoi_matrix *matrix, const bicgqoi_coarsening *coarsening,
                    matrix_survey survey);
void hierarchy_release(hierarchy *grids);

/* Make room for cycles on LANES lanes. */
int hierarchy_widen(hierarchy *grids);

/* One cycle on each side whose input is not NULL, on vectors of `width` lanes: 1 or LANES. */
void hierarchy_apply(const hierarchy *grids, int threads, int width, const double *const in[2],
                     double *const out[2]);

#endif

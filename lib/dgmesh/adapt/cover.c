/*
 * The signed estimate is no bound: the cells' shares cancel, and one more degree sees only part of the error
 * at a singularity or in an unresolved layer. So its uncertainty is added to it, and the sum is checked
 * against the levels so far. If the error is C times the sum, then between two levels the goal moves by C
 * times the fall of the sum; where that shows a C near 1 or above, the estimate is scaled up.
 */
#include "dgmesh/adapt/cover.h"

#include <math.h>

/* A level serves as a check once the indicated error has fallen by this factor. */
static const double FALL = 3;

/* Margins: on a checked sum, and on one that nothing confirms yet. */
static const double CHECKED = 1.5, UNCHECKED = 4;

/* The difference between two quadrature rules is a rough measure of their error, and on coarse meshes it may
 * be no more than a glimpse of a narrow peak. */
static const double CHECKED_DEFECT = 2, UNCHECKED_DEFECT = 100;

static double indicated_error(const level_record *record, double defect_weight)
{
    const double *figures = record->figures;
    const double signed_estimate = fabs(figures[DGMESH_FIGURE_CORRECTED_GOAL] - figures[DGMESH_FIGURE_GOAL]);
    return 1.25 * signed_estimate + record->residual_error + defect_weight * record->defect_error;
}

static double inexactness(const level_record *record)
{
    return record->figures[DGMESH_FIGURE_ALGEBRAIC_ERROR] + record->rounding_error;
}

double covering_estimate(const level_record *earlier, int earlier_count, const level_record *record)
{
    const double now = indicated_error(record, CHECKED_DEFECT);
    for (int k = earlier_count; k-- > 0;) {
        const double then = indicated_error(&earlier[k], CHECKED_DEFECT);
        if (then > FALL * now) {
            const double change =
                fabs(record->figures[DGMESH_FIGURE_GOAL] - earlier[k].figures[DGMESH_FIGURE_GOAL]);
            const double observed = (change - inexactness(record) - inexactness(&earlier[k])) / (then - now);
            return fmax(1, CHECKED * observed) * now + inexactness(record);
        }
    }
    return UNCHECKED * indicated_error(record, UNCHECKED_DEFECT / UNCHECKED) + inexactness(record);
}

double affordable_algebraic_error(const dgmesh_adapt *adapt)
{
    /* A level usually gains a factor of ten at most, and its indicators should not show the solver. */
    const double previous = adapt->level_count > 0 ? adapt->level.record.residual_error : 0;
    const double usual = fmax(0.02 * adapt->tolerance, 1e-3 * previous);
    return adapt->refinement->leaps ? usual / 10 : usual;
}

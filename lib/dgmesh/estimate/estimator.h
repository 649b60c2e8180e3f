/* An estimator turns a solved level into an estimate of its error. It knows nothing of the loop. */
#ifndef LIB_DGMESH_ESTIMATE_ESTIMATOR_H
#define LIB_DGMESH_ESTIMATE_ESTIMATOR_H

#include "dgmesh/assemble/assemble.h"
#include "dgmesh/assemble/functional.h"
#include "dgmesh/curved/deviation.h"
#include "dgmesh/estimate/record.h"
#include "dgmesh/space/field.h"

#include <stdlib.h>

/* Everything is borrowed, and the fields are in the form's space. */
typedef struct {
    const dg_form *form;
    const dgmesh_field *solution;
    level_history history;
    const shape_deviation *deviation; /* NULL if all faces are exact */

    /* For the error of a goal */
    const dg_system *system;
    const discrete_goal *goal;
    const dgmesh_field *adjoint;

    /* For the error in the energy norm: the solution of the level before */
    const dgmesh_field *before;
} solved_level;

/* What refinement goes by. An estimator that does not have the last two leaves them NULL. */
typedef struct {
    double *indicators;
    double *defects;         /* their parts that are errors of quadrature, or hidden layers */
    dgmesh_field *errors[2]; /* estimates of those of the solution and the adjoint, one degree higher */
} cell_estimates;

static inline void cell_estimates_release(cell_estimates *cells)
{
    free(cells->indicators);
    free(cells->defects);
    dgmesh_field_destroy(cells->errors[0]);
    dgmesh_field_destroy(cells->errors[1]);
    *cells = (cell_estimates){0};
}

typedef struct {
    solved_level level;
    cell_estimates *cells; /* they start zeroed, and the caller releases them also after a failure */
    level_record *record;  /* on entry it has the figures of the linear solver */
} estimate_task;

/*
 * Fill the cells of each task, and set the error estimate and its parts in its record. The geometry error is
 * set too, but left out of the estimate. The tasks are for different goals, with one form, system and
 * solution.
 */
typedef int (*error_estimator)(int count, const estimate_task *tasks);

#endif

/*
 * The signed estimate is no bound: the cells' shares cancel, and one more degree sees only part of the error
 * at a singularity or in an unresolved layer. So its uncertainty is added to it, and the sum is checked
 * against the levels so far: where they show a constant near 1 or above, the estimate is scaled up.
 */
#include "dgmesh/estimate/dwr.h"

#include "common/status.h"
#include "dgmesh/estimate/calibrate.h"
#include "dgmesh/estimate/shape_error.h"

#include <math.h>

/* A level serves as a check once the indicated error has fallen by this factor. */
static const double FALL = 3;

/*
 * The estimate is of first order in the errors of u and of the adjoint. While it is near the goal they may be
 * wrong by any factor, as where escape is exponentially slow. A goal that is really zero shows by a long
 * fall.
 */
static const double FALL_WITHOUT_DIGITS = 1000;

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

static double checked_error(const level_record *record)
{
    return indicated_error(record, CHECKED_DEFECT);
}

/* The part of the change that neither the solver nor rounding accounts for. */
static double change_of_goal(level_history since, const level_record *record)
{
    const level_record *then = since.records;
    const double change = fabs(record->figures[DGMESH_FIGURE_GOAL] - then->figures[DGMESH_FIGURE_GOAL]);
    return change - inexactness(record) - inexactness(then);
}

/* The hidden part is meant to be too large, and its fall would mask how far the rest is too small. */
static double visible_error(const level_record *record)
{
    return checked_error(record) - record->hidden_error;
}

static double safeguarded_estimate(level_history history, double goal_size, level_record *record)
{
    const calibration whole =
        calibrate(&(calibration_rule){checked_error, change_of_goal, false, FALL, FALL}, history, record);
    const calibration visible =
        calibrate(&(calibration_rule){visible_error, change_of_goal, false, FALL, FALL}, history, record);
    const double checked = checked_error(record);
    const bool has_digits = 2 * checked <= goal_size || visible.highest >= FALL_WITHOUT_DIGITS * checked;
    record->is_confirmed = (whole.is_trusted && has_digits) || checked <= record->rounding_error;
    if (!whole.is_trusted)
        return UNCHECKED * indicated_error(record, UNCHECKED_DEFECT / UNCHECKED) + inexactness(record);
    const double scaled =
        fmax(CHECKED * whole.constant * checked, CHECKED * visible.constant * visible_error(record));
    return fmax(checked, scaled) + inexactness(record);
}

static void record_estimates(const dwr_estimates *e, level_record *record)
{
    double *figures = record->figures;
    figures[DGMESH_FIGURE_GOAL] = e->goal;
    figures[DGMESH_FIGURE_CORRECTED_GOAL] = e->goal + (e->eta_s[PRIMAL] + e->eta_s[DUAL]) / 2 + e->defect;
    figures[DGMESH_FIGURE_ETA_S] = e->eta_s[PRIMAL];
    figures[DGMESH_FIGURE_ETA_S_DUAL] = e->eta_s[DUAL];
    figures[DGMESH_FIGURE_ETA_A] = e->eta_a[PRIMAL];
    figures[DGMESH_FIGURE_ETA_A_DUAL] = e->eta_a[DUAL];
    /* The goal has y'r in it, so eta_A only stands in for a solver that gives no figure of its own. */
    if (figures[DGMESH_FIGURE_ALGEBRAIC_ERROR] == 0)
        figures[DGMESH_FIGURE_ALGEBRAIC_ERROR] = fmax(fabs(e->eta_a[PRIMAL]), fabs(e->eta_a[DUAL]));
    record->residual_error = e->uncertainty;
    record->solver_share = e->solver_share;
    record->hidden_error = e->hidden;
    record->defect_error = e->unsigned_defect;
    record->rounding_error = e->rounding;
    record->floating = e->floating;
}

static int estimate_in_one_pass(int count, const estimate_task *tasks)
{
    goal_residuals goals[GOALS_IN_PASS];
    dwr_estimates results[GOALS_IN_PASS];
    for (int k = 0; k < count; k++)
        goals[k] = (goal_residuals){.goal = tasks[k].level.goal, .y = tasks[k].level.adjoint->coefficients};
    const int status =
        dwr_estimate_goals(&tasks->level, tasks->level.solution->coefficients, count, goals, results);
    for (int k = 0; k < count; k++)
        *tasks[k].cells = results[k].cells;
    TRY(status);
    for (int k = 0; k < count; k++) {
        level_record *record = tasks[k].record;
        record_estimates(&results[k], record);
        record->figures[DGMESH_FIGURE_ERROR_ESTIMATE] =
            safeguarded_estimate(tasks[k].level.history, results[k].goal_size, record);
        TRY(estimate_shape_error(&tasks[k].level, record));
    }
    return STATUS_OK;
}

int dwr_estimator(int count, const estimate_task *tasks)
{
    for (int first = 0; first < count; first += GOALS_IN_PASS)
        TRY(estimate_in_one_pass(count - first < GOALS_IN_PASS ? count - first : GOALS_IN_PASS,
                                 tasks + first));
    return STATUS_OK;
}

/*
 * The constant of an estimator, from the levels so far. If the error is C times an indicated error eta, then
 * from level k to the present one the result moves by
 *
 *     C (eta_k - eta)   for a goal,      C sqrt(eta_k^2 - eta^2)   in the energy norm, by orthogonality,
 *
 * in which only C is unknown.
 */
#ifndef LIB_DGMESH_ESTIMATE_CALIBRATE_H
#define LIB_DGMESH_ESTIMATE_CALIBRATE_H

#include "dgmesh/estimate/record.h"

#include <stdbool.h>

typedef struct {
    double (*indicated)(const level_record *record);
    double (*moved)(level_history since, const level_record *record); /* from the first level of `since` */
    bool is_orthogonal;

    /* Levels are compared if eta has fallen by the first factor, back to the latest with the second. */
    double least_fall, trusted_fall;
} calibration_rule;

typedef struct {
    double constant; /* the largest that those levels show, or 0 */
    double highest;  /* eta of any earlier level, or 0 */
    bool is_trusted; /* there is a level with the second factor */
} calibration;

calibration calibrate(const calibration_rule *rule, level_history history, const level_record *record);

#endif

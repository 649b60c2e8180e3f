/*
 * Spending unknowns where they remove the most error. At a given price of an unknown, each cell takes the
 * density and the degree that minimise  error + price * unknowns;  bisection finds the price that meets the
 * aim.
 */
#ifndef LIB_DGMESH_ANISOTROPIC_BUDGET_H
#define LIB_DGMESH_ANISOTROPIC_BUDGET_H

#include "dgmesh/anisotropic/model.h"

/*
 * Spend until the error is down to `error`, and then on up to `least_unknowns` unless it is down to
 * `final_error` as well; but never more than `most_unknowns`.
 */
typedef struct {
    double error, final_error;
    double least_unknowns, most_unknowns;
    bool may_change_degrees;
} budget;

typedef struct {
    double log_density;
    int degree;
} replacement;

/* Choose what replaces each cell, and return the unknowns that it all takes. */
double budget_spend(const budget *aim, int32_t count, const cell_model *models, replacement *replacements);

#endif

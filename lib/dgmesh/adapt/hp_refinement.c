/*
 * hp refinement: raise the degree of a marked cell, or bisect it, whichever gains more for the unknowns it
 * adds.
 *
 * If the modes of the solution fall by a factor decay_u from one degree to the next, and those of the adjoint
 * by decay_z, one more degree divides the indicator by about 1 / (decay_u decay_z). Bisection, where both are
 * smooth, makes the error fall like the unknowns to the power -2p/d. At a singular vertex neither holds, and
 * the mesh is graded instead.
 */
#include "dgmesh/adapt/plan.h"

#include <math.h>

static double norm_of_degree(const dgmesh_field *field, int32_t cell, int degree)
{
    const int d = field->space->mesh->dimension;
    const double *modes = field_on_cell(field, cell);
    double square = 0;
    for (int i = basis_size(d, degree - 1); i < basis_size(d, degree); i++)
        square += modes[i] * modes[i];
    return sqrt(square);
}

/* The next mode is that of the estimated error. Symmetry can remove every other degree, so two are compared.
 */
static double mode_decay(const dgmesh_field *field, const dgmesh_field *error, int32_t cell)
{
    const int degree = field->space->degrees[cell];
    const double next = norm_of_degree(error, cell, degree + 1), last = norm_of_degree(field, cell, degree);
    if (degree == 1)
        return next < last ? next / last : 1;
    const double before = norm_of_degree(field, cell, degree - 1);
    const double decay = fmin(next / last, sqrt(next / before));
    return fmin(1, decay);
}

static void choose_h_or_p(const adapt_level *level, int32_t cell, double excess, cell_plan *plan)
{
    const int d = level->space->mesh->dimension, degree = plan->degree;
    if (plan->focus) {
        if (degree > 2)
            plan->degree--;
        return;
    }
    const double gain = -log(mode_decay(level->solution, level->errors[0], cell) *
                             mode_decay(level->adjoint, level->errors[1], cell));
    const double cost = log((double)basis_size(d, degree + 1) / basis_size(d, degree));
    if (degree < basis_max_degree(d) && gain > cost * 2 * degree / d) {
        plan->bisections = 0;
        plan->degree = (int)fmin(basis_max_degree(d), degree + fmin(2, 1 + floor(log(excess) / gain)));
    }
}

static int refine(const dgmesh_adapt *adapt, const adapt_level *level, adapt_level *next)
{
    return refine_by_plan(adapt, level, choose_h_or_p, next);
}

const adapt_refinement HP_REFINEMENT = {.name = "hp", .check = adapt_require_dwr, .refine = refine};

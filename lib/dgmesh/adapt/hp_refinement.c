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

#include "dgmesh/estimate/decay.h"

#include <math.h>

enum {
    SINGULAR_DEGREE = 3, /* a higher one gains too little on the cells at a singularity */
    LARGEST_RAISE = 2
};

/* On coarse meshes a smooth vertex can look singular, but no singularity gains this much from one degree. */
static const double SMOOTH_GAIN = 25;

static void choose_h_or_p(const adapt_level *level, int32_t cell, double excess, cell_plan *plan)
{
    const int d = level->space->mesh->dimension, degree = plan->degree;
    if (degree == 1) { /* too few modes to judge by, and P2 is worth its cost on any function */
        *plan = (cell_plan){.degree = 2};
        return;
    }
    const double gain = -log(mode_decay(level->solution, level->cells.errors[0], cell) *
                             mode_decay(level->adjoint, level->cells.errors[1], cell));
    const double cost = log((double)basis_size(d, degree + 1) / basis_size(d, degree));
    const bool is_singular = plan->focus && degree >= SINGULAR_DEGREE && gain < log(SMOOTH_GAIN);
    if (is_singular) {
        plan->degree -= degree > SINGULAR_DEGREE;
    } else if (degree < basis_max_degree(d) && gain > cost * 2 * degree / d) {
        plan->bisections = 0;
        plan->degree =
            (int)fmin(basis_max_degree(d), degree + fmin(LARGEST_RAISE, 1 + floor(log(excess) / gain)));
    }
}

static int refine(const dgmesh_adapt *adapt, const adapt_level *level, adapt_level *next)
{
    return refine_by_plan(adapt, level, choose_h_or_p, next);
}

const adapt_refinement HP_REFINEMENT = {
    .name = "hp", .theta = 0.9, .reads_errors = true, .check = adapt_require_dwr, .refine = refine};

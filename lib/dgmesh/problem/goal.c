/*
 * Goals on the boundary take the form for which the scheme is adjoint consistent; any other halves the order
 * of convergence. Wherever the boundary condition gives the trace or the flux, the data replaces it, and on a
 * Dirichlet face the flux is the scheme's own: -n.K grad u + (sigma + max(b.n, 0)) (u - g).
 */
#include "dgmesh/problem/goal.h"

#include <stddef.h>

static goal_factors weigh_trace(const boundary_point *point, double density)
{
    if (point->is_dirichlet && (point->normal_diffusion > 0 || point->inflow > 0))
        return (goal_factors){.offset = density * point->data};
    return (goal_factors){.value = density};
}

static goal_factors trace(const boundary_point *point, double weight)
{
    return weigh_trace(point, weight * point->measure);
}

static goal_factors outflow(const boundary_point *point, double weight)
{
    return weigh_trace(point, weight * point->measure * point->outflow);
}

static goal_factors flux(const boundary_point *point, double weight)
{
    if (!point->is_dirichlet)
        return (goal_factors){.value = weight * point->penalty,
                              .offset = -weight * point->measure * point->data};
    if (point->normal_diffusion == 0)
        return (goal_factors){0};
    const double value = weight * (point->penalty + point->measure * point->outflow + point->inflow);
    return (goal_factors){value, -weight * point->measure, -value * point->data};
}

static const goal_kind KINDS[] = {
    [DGMESH_GOAL_MEAN] = {.is_mean = true},
    [DGMESH_GOAL_INTEGRAL] = {0},
    [DGMESH_GOAL_BOUNDARY_MEAN] = {.on_boundary = trace, .is_mean = true},
    [DGMESH_GOAL_BOUNDARY_INTEGRAL] = {.on_boundary = trace},
    [DGMESH_GOAL_OUTFLOW] = {.on_boundary = outflow},
    [DGMESH_GOAL_FLUX] = {.on_boundary = flux, .fixes_adjoint = true},
};

const goal_kind *goal_lookup(dgmesh_goal goal)
{
    return (size_t)goal < sizeof KINDS / sizeof *KINDS ? &KINDS[goal] : NULL;
}

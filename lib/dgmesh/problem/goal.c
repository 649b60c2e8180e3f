/*
 * Goals on the boundary take the form for which the scheme is adjoint consistent; any other halves the order
 * of convergence. Wherever the boundary condition gives the trace or the flux, the data replaces it, and on a
 * Dirichlet face the flux is the scheme's own: -n.K grad u + (sigma + max(b.n, 0)) (u - g).
 */
#include "dgmesh/problem/goal.h"

#include <math.h>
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

/* Across a resistance R the jump of u is -R F. */
static interface_factors inner_trace(const interface_point *point, double weight)
{
    const double density = weight * point->measure;
    if (!point->has_diffusion)
        return (interface_factors){.upwind = density};
    return (interface_factors){.trace = density, .flux = -density * (1 - point->share) * point->resistance};
}

static interface_factors inner_outflow(const interface_point *point, double weight)
{
    return inner_trace(point, weight * point->outflow);
}

/* The scheme conserves -F + b.n upwind. This side also gives off its share of what a sheet takes in. */
static interface_factors inner_flux(const interface_point *point, double weight)
{
    if (!point->has_diffusion)
        return (interface_factors){0};
    const double density = weight * point->measure;
    return (interface_factors){.trace = density * (point->share * point->alpha - point->outflow),
                               .flux = -density,
                               .upwind = density * point->outflow,
                               .offset = -density * point->share * point->data};
}

static const goal_kind KINDS[] = {
    [DGMESH_GOAL_MEAN] = {.is_mean = true},
    [DGMESH_GOAL_INTEGRAL] = {0},
    [DGMESH_GOAL_BOUNDARY_MEAN] = {trace, inner_trace, .is_mean = true},
    [DGMESH_GOAL_BOUNDARY_INTEGRAL] = {.on_boundary = trace, .on_interface = inner_trace},
    [DGMESH_GOAL_OUTFLOW] = {outflow, inner_outflow, .is_directed = true, .is_carried = true},
    [DGMESH_GOAL_FLUX] = {flux, inner_flux, .is_directed = true, .fixes_adjoint = true},
};

const goal_kind GOAL_AT_POINT = {.is_at_point = true};

const goal_kind *goal_lookup(dgmesh_goal goal)
{
    return (size_t)goal < sizeof KINDS / sizeof *KINDS ? &KINDS[goal] : NULL;
}

/* What such faces give off or take in is the sum of the fluxes out of both sides. */
static bool sums_both_sides(const goal_functional *goal, int32_t label)
{
    return goal->kind->fixes_adjoint && goal->interfaces[label].given & ~(unsigned)PART_RESISTANCE;
}

bool goal_is_oriented(const goal_functional *goal, int32_t label)
{
    return !goal->kind->is_directed || goal->side || goal->terms.given & PART_DIRECTION ||
           sums_both_sides(goal, label);
}

double goal_alignment(const goal_functional *goal, const dgmesh_mesh *mesh, int32_t cell, int face)
{
    const double *direction = terms_constant(&goal->terms, DGMESH_GOAL_DIRECTION);
    cell_geometry geometry;
    double normal[MAX_DIMENSION];
    geometry_of_cell(mesh, cell, &geometry);
    geometry_face_normal(&geometry, face, normal);
    return dot3(normal, direction) / sqrt(dot3(direction, direction));
}

double goal_share_of_side(const goal_functional *goal, const dgmesh_mesh *mesh, int32_t cell, int face)
{
    const int64_t slot = mesh_slot(mesh, cell, face);
    const int32_t other = mesh->neighbors[slot];
    if (goal->side && !goal->side[mesh->cell_labels[cell]])
        return 0;
    if (other == NO_NEIGHBOR)
        return 1;
    /* Only the whole boundary takes in label 0, that of the untagged faces. */
    if (goal->labels[0])
        return 0;
    if (!goal->kind->is_directed)
        return goal->side && !goal->side[mesh->cell_labels[other]] ? 1 : 0.5;
    if (goal->terms.given & PART_DIRECTION)
        return goal_alignment(goal, mesh, cell, face) > 0;
    if (goal_is_oriented(goal, mesh->face_labels[slot]))
        return 1;
    return dgmesh_mesh_cell_tag(mesh, cell) < dgmesh_mesh_cell_tag(mesh, other);
}

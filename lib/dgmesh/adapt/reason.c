/* Why the loop ends, and what would help. */
#include "dgmesh/adapt/adapt.h"

#include "common/format.h"

#include <math.h>

/* A warm start may let a weak solver catch up, so the loop goes on for as long as refinement still gains. */
static bool solver_holds_back(const dgmesh_adapt *adapt)
{
    const level_record *last = &adapt->records[adapt->level_count - 1];
    const double algebraic = last->figures[DGMESH_FIGURE_ALGEBRAIC_ERROR], half = adapt->tolerance / 2;
    if (algebraic <= fmax(half, last->accuracy) || algebraic <= discretization_error(last))
        return false;
    const bool has_stalled =
        adapt->level_count > 2 && discretization_error(last) >= discretization_error(last - 2);
    return has_stalled || last->figures[DGMESH_FIGURE_ERROR_ESTIMATE] - algebraic <= half;
}

/*
 * The loop goes on until the geometry error is the larger part of the estimate. The result is then as good as
 * the shape allows, and the solutions from which that error was computed are sound.
 */
static bool shape_holds_back(const dgmesh_adapt *adapt)
{
    const double *figures = adapt->level.record.figures, geometry = figures[DGMESH_FIGURE_GEOMETRY_ERROR];
    return adapt_counts_geometry(adapt) && geometry > adapt->tolerance &&
           2 * geometry >= figures[DGMESH_FIGURE_ERROR_ESTIMATE];
}

static dgmesh_reason reason_to_end(const dgmesh_adapt *adapt)
{
    if (adapt->level_count == 0)
        return DGMESH_REASON_NONE;
    const level_record *last = &adapt->level.record;
    if (last->is_confirmed && last->figures[DGMESH_FIGURE_ERROR_ESTIMATE] <= adapt->tolerance)
        return DGMESH_REASON_CONVERGED;
    if (shape_holds_back(adapt))
        return DGMESH_REASON_GEOMETRY;
    if (last->rounding_error > fmax(adapt->tolerance / 2, discretization_error(last)))
        return DGMESH_REASON_ROUNDING;
    if (solver_holds_back(adapt))
        return DGMESH_REASON_ALGEBRAIC;
    if (adapt->level_count >= adapt->max_levels)
        return DGMESH_REASON_MAX_LEVELS;
    return adapt->seconds_spent >= adapt->time_limit ? DGMESH_REASON_TIME_LIMIT : DGMESH_REASON_NONE;
}

static void write_advice(dgmesh_adapt *adapt)
{
    const level_record *last = &adapt->level.record;
    const double error = last->figures[DGMESH_FIGURE_GEOMETRY_ERROR];
    adapt->advice[0] = '\0';
    if (!last->is_confirmed && last->figures[DGMESH_FIGURE_ERROR_ESTIMATE] <= adapt->tolerance)
        format_text(adapt->advice, sizeof adapt->advice,
                    "the estimate is within the tolerance, but refinement has not confirmed it yet, and the "
                    "error may be much larger. Allow more levels or unknowns, or start from a coarser mesh");
    if (!last->worst_shape || error <= adapt->tolerance)
        return;
    if (adapt_counts_geometry(adapt))
        format_text(
            adapt->advice, sizeof adapt->advice,
            "a shape is not known well enough for this tolerance (%s). The result may be off by %.1e. Give "
            "that boundary its true shape (the key `shape`, or "
            "dgmesh_shapes in C), mesh it more finely or with elements of a higher order, or loosen the "
            "tolerance",
            last->worst_shape, error);
    else
        format_text(adapt->advice, sizeof adapt->advice,
                    "the straight cells only approximate a curved shape (%s). That may change the result by "
                    "%.1e, which the estimate does not count. To follow the shape, use geometry = auto, or "
                    "dgmesh_mesh_curve in C",
                    last->worst_shape, error);
}

void adapt_judge(dgmesh_adapt *adapt)
{
    adapt->reason = reason_to_end(adapt);
    write_advice(adapt);
    narrow_advise(adapt);
}

/* What a level of a nonlinear problem needs once it has been estimated. */
#include "dgmesh/adapt/newton.h"

#include "common/format.h"
#include "common/memory.h"
#include "dgmesh/adapt/first_guess.h"

#include <math.h>

/* The fall of the error since the level that the adjoint is compared with. */
static const double FALL = 3;

/* A fold is to be this many times the error away. An adjoint that has changed by less than the second has
 * none. */
static const double DISTANCE = 4, SETTLED = 0.0025;

enum {
    STEADY_FALLS = 3
};

/* Its norm in L1, which is finite for every goal. */
static double size_of_adjoint(const dgmesh_field *adjoint)
{
    const dgmesh_mesh *mesh = adjoint->space->mesh;
    double size = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        double square = 0;
        for (int i = 0; i < space_cell_size(adjoint->space, cell); i++)
            square += pow(field_on_cell(adjoint, cell)[i], 2);
        size += mesh_measure_of(mesh, cell, WHOLE_CELL) * sqrt(square);
    }
    return size;
}

/* The adjoint of a goal that is stationary at the solution is zero, and so never settles. */
static bool is_vanishing(level_history history, const level_record *now)
{
    double highest = 0, later = now->adjoint_size;
    int falls = 0;
    for (int k = history.count; k-- > 0;) {
        falls += falls == history.count - 1 - k && history.records[k].adjoint_size > later;
        later = history.records[k].adjoint_size;
        highest = fmax(highest, later);
    }
    return now->adjoint_size * (falls >= STEADY_FALLS ? 2 : 100) < highest;
}

/*
 * The estimate is of first order, so it holds only well away from a fold; nearer to one, the solution may
 * exist on this mesh alone. The adjoint grows as one over the distance of the goal from its value at the
 * fold. So the change of the goal over that of the adjoint's logarithm is this distance.
 */
static bool is_clear_of_folds(level_history history, const level_record *now)
{
    if (!history.records || discretization_error(now) <= now->rounding_error)
        return discretization_error(now) <= now->rounding_error;
    int k = history.count - 1;
    while (k > 0 && discretization_error(&history.records[k]) < FALL * discretization_error(now))
        k--;
    const level_record *then = &history.records[k];
    const double change = fabs(now->figures[DGMESH_FIGURE_GOAL] - then->figures[DGMESH_FIGURE_GOAL]);
    const double allowed = fmin(1, change / now->figures[DGMESH_FIGURE_ERROR_ESTIMATE]) / DISTANCE;
    return fabs(now->adjoint_size - then->adjoint_size) <= fmax(allowed, SETTLED) * then->adjoint_size ||
           is_vanishing(history, now);
}

static int leave_unsolved(adapt_level *level)
{
    level_record *record = &level->record;
    const level_record old = *record;
    *record = (level_record){.is_unsolved = true};
    for (int figure = 0; figure < FIGURE_COUNT; figure++)
        record->figures[figure] = NAN;
    static const dgmesh_figure KEPT[] = {DGMESH_FIGURE_DOFS,          DGMESH_FIGURE_CELLS,
                                         DGMESH_FIGURE_MAX_DEGREE,    DGMESH_FIGURE_ITERATIONS,
                                         DGMESH_FIGURE_SOLVE_SECONDS, DGMESH_FIGURE_NEWTON_STEPS};
    for (size_t k = 0; k < sizeof KEPT / sizeof *KEPT; k++)
        record->figures[KEPT[k]] = old.figures[KEPT[k]];
    record->figures[DGMESH_FIGURE_ERROR_ESTIMATE] = INFINITY;
    record->figures[DGMESH_FIGURE_GEOMETRY_ERROR] = 0;
    memset(level->adjoint->coefficients, 0, sizeof(double) * level->space->size);
    cell_estimates_release(&level->cells);
    return ALLOCATE(level->cells.indicators, level->space->mesh->cell_count);
}

int newton_review(dgmesh_adapt *adapt, const level_batch *batch, int status)
{
    adapt_level *lead = batch->levels;
    if (status == STATUS_SINGULAR)
        format_text(
            adapt->newton_failure, sizeof adapt->newton_failure,
            "the solution of Newton's method leaves the range of a term between its points: %s; extend the "
            "term, for instance with max(u, 0)",
            message_get());
    else
        TRY(status);
    const bool is_unsolved = status == STATUS_SINGULAR || lead->record.is_unsolved;
    for (adapt_level *level = lead; level < lead + batch->count; level++) {
        if (is_unsolved) {
            TRY(leave_unsolved(level));
            continue;
        }
        level->record.adjoint_size = size_of_adjoint(level->adjoint);
        level->record.is_confirmed &= is_clear_of_folds(level_history_of(adapt, level), &level->record);
    }
    if (is_unsolved || level_history_of(adapt, lead).count > 0)
        return STATUS_OK;
    /* The search for narrow data starts again, at a state that is typical of the solution. */
    free(lead->unseen.is_tame);
    lead->unseen.is_tame = NULL;
    return refer_to_field(adapt, lead->solution);
}

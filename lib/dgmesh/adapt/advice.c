/* What the levels say about a goal that has not converged, or that the true shape may change. */
#include "dgmesh/adapt/adapt.h"

#include "common/format.h"
#include "dgmesh/mesh/measure.h"

/* A stretch of levels over which a convergent run gains far more than a factor of 2. */
enum {
    STRETCH = 3
};

typedef struct {
    const dgmesh_adapt *adapt;
    const goal_run *goal;
    const level_record *last;
    double tolerance;
    bool has_ended; /* short of the tolerance */
    char text[MESSAGE_CAPACITY];
} consultation;

static PRINTF_LIKE(2, 3) bool say(consultation *c, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    format_text_list(c->text, sizeof c->text, format, arguments);
    va_end(arguments);
    return true;
}

static point_text place_of(const consultation *c, int32_t cell)
{
    return mesh_place_of(c->goal->level.space->mesh, cell, WHOLE_CELL);
}

static bool explain_zero(consultation *c)
{
    if (!c->has_ended || !goal_may_be_zero(c->adapt, c->goal))
        return false;
    const double size =
        fabs(c->last->figures[DGMESH_FIGURE_GOAL]) + c->last->figures[DGMESH_FIGURE_ERROR_ESTIMATE];
    if (c->goal->verdict == DGMESH_REASON_ZERO_GOAL)
        return say(c,
                   "the goal is zero to within %.1e, and a relative tolerance cannot be met for a goal of "
                   "zero. Give it an absolute tolerance too",
                   size);
    return c->goal->verdict == DGMESH_REASON_NONE &&
           say(c,
               "the goal has no digit yet, and is at most %.1e. If it should be zero, give it an absolute "
               "tolerance too",
               size);
}

static bool explain_shape(consultation *c)
{
    const double error = c->last->figures[DGMESH_FIGURE_GEOMETRY_ERROR];
    if (!c->last->worst_shape || error <= c->tolerance || c->goal->verdict == DGMESH_REASON_ZERO_GOAL)
        return false;
    if (adapt_counts_geometry(c->adapt))
        return say(
            c,
            "a shape is not known well enough for this tolerance (%s). The result may be off by %.1e. Give "
            "that boundary its true shape (the key `shape`, or dgmesh_shapes in C), mesh it more finely or "
            "with elements of a higher order, or loosen the tolerance",
            c->last->worst_shape, error);
    return say(
        c,
        "the straight cells only approximate a curved shape (%s). That may change the result by %.1e, which "
        "the estimate does not count. To follow the shape, use geometry = auto, or dgmesh_mesh_curve in C",
        c->last->worst_shape, error);
}

static bool explain_doubt(consultation *c)
{
    return !c->last->is_confirmed && c->last->figures[DGMESH_FIGURE_ERROR_ESTIMATE] <= c->tolerance &&
           say(c, "the estimate is within the tolerance, but refinement has not confirmed it yet, and the "
                  "error may "
                  "be much larger. Allow more levels or unknowns, or start from a coarser mesh");
}

static bool explain_narrow_data(consultation *c)
{
    const adapt_level *lead = c->adapt->level;
    return c->goal->level.is_led_by_unseen && c->goal->verdict != DGMESH_REASON_CONVERGED &&
           lead->unseen.worst_term &&
           say(c,
               "the %s has a feature near %s that is too narrow for the mesh so far; let the mesh follow it, "
               "or "
               "grade the mesh towards it",
               lead->unseen.worst_term,
               mesh_place_of(lead->space->mesh, lead->unseen.worst_cell, WHOLE_CELL).text);
}

static bool explain_floating(consultation *c)
{
    const floating_error floating = c->last->floating;
    return c->has_ended && floating.error > c->tolerance / 2 &&
           2 * floating.error >= c->last->rounding_error &&
           say(c,
               "the body at %s floats: it conducts so much better than whatever fixes its potential that "
               "rounding "
               "may change the result by %.1e. Such a body is all at one potential, so give its surface the "
               "condition `floating`, and leave its inside out of the mesh or give that the diffusion of its "
               "surroundings",
               place_of(c, floating.cell).text, floating.error);
}

static int32_t worst_cell(const adapt_level *level)
{
    int32_t worst = 0;
    for (int32_t cell = 1; cell < level->space->mesh->cell_count; cell++)
        worst = level->cells.indicators[cell] > level->cells.indicators[worst] ? cell : worst;
    return worst;
}

/* The cells at one place shrink and shrink, and yet the estimate does not fall. */
static bool has_stalled_at(const consultation *c, int32_t cell)
{
    const dgmesh_problem *problem = c->adapt->problem;
    const dgmesh_mesh *mesh = c->goal->level.space->mesh;
    const double first_volume = problem->domain_measure / problem->mesh->cell_count;
    return goal_history(c->goal).count > 2 * STRETCH &&
           mesh_measure_of(mesh, cell, WHOLE_CELL) < pow(64, -mesh->dimension) * first_volume &&
           2 * discretization_error(c->last) > discretization_error(c->last - STRETCH);
}

static bool explain_stall(consultation *c)
{
    const int32_t cell = c->has_ended ? worst_cell(&c->goal->level) : 0;
    if (!c->has_ended || !has_stalled_at(c, cell))
        return false;
    const double first = c->last[-2 * STRETCH].figures[DGMESH_FIGURE_GOAL],
                 middle = c->last[-STRETCH].figures[DGMESH_FIGURE_GOAL],
                 last = c->last->figures[DGMESH_FIGURE_GOAL];
    if (middle != first && isgreater((last - middle) / (middle - first), 0.5))
        return say(
            c,
            "the goal is probably infinite: it went from %.6g to %.6g over the last %d levels, without "
            "slowing, as the cells at %s shrank. The flux next to a jump in Dirichlet values is infinite, "
            "for "
            "one, and so is a derivative at a re-entrant corner; leave a gap, let the values change "
            "gradually, or move the point",
            first, last, 2 * STRETCH, place_of(c, cell).text);
    return say(
        c,
        "the error does not fall as the cells at %s shrink, so the solution or the data are too singular "
        "there. A jump in Dirichlet values has infinite energy, for one",
        place_of(c, cell).text);
}

static bool explain_small_cells(consultation *c)
{
    return c->has_ended && c->goal->cells_ran_out &&
           say(c,
               "double precision allows no smaller cells, and the error is largest at %s. Loosen the "
               "tolerance, or "
               "move the origin to that place, since coordinates near 0 are finer",
               place_of(c, worst_cell(&c->goal->level)).text);
}

static bool advise_on(dgmesh_adapt *adapt, const goal_run *goal)
{
    consultation c = {.adapt = adapt,
                      .goal = goal,
                      .last = &goal->records[goal->end_level - 1],
                      .tolerance = goal_tolerance(adapt, goal),
                      .has_ended =
                          adapt->reason != DGMESH_REASON_NONE && goal->verdict != DGMESH_REASON_CONVERGED};
    if (!(explain_shape(&c) || explain_doubt(&c) || explain_narrow_data(&c) || explain_floating(&c) ||
          explain_zero(&c) || explain_stall(&c) || explain_small_cells(&c)))
        return false;
    if (adapt_estimated_goals(adapt) > 1)
        format_text(adapt->advice, sizeof adapt->advice, "goal \"%s\": %s", goal->functional->name, c.text);
    else
        memcpy(adapt->advice, c.text, sizeof c.text);
    return true;
}

static void warn_of_rough_goal(dgmesh_adapt *adapt)
{
    adapt->rough_warning[0] = '\0';
    for (int k = adapt->goal_count;
         k-- > 0 && dgmesh_adapt_converged(adapt) && !adapt->method->estimates_energy;) {
        const goal_run *goal = &adapt->goals[k];
        const double *figures = goal->level.record.figures,
                     share = fmax(0.01, goal_relative_tolerance(adapt, goal));
        if (isgreater(figures[DGMESH_FIGURE_ERROR_ESTIMATE], share * fabs(figures[DGMESH_FIGURE_GOAL])))
            format_text(adapt->rough_warning, sizeof adapt->rough_warning,
                        "the error estimate is over 1%% of the goal \"%s\"; its tolerance is absolute, so "
                        "lower it or give "
                        "a relative one, unless the goal should be zero",
                        goal->functional->name);
    }
}

/* Before the first level only the review of the mesh gives advice. */
void adapt_advise(dgmesh_adapt *adapt)
{
    if (adapt->level_count == 0)
        return;
    warn_of_rough_goal(adapt);
    adapt->advice[0] = '\0';
    if (adapt->level->record.is_unsolved) {
        memcpy(adapt->advice, adapt->newton_failure, sizeof adapt->advice);
        return;
    }
    for (int converged = 0; converged < 2; converged++)
        for (const goal_run *goal = adapt->goals; goal < adapt->goals + adapt_estimated_goals(adapt); goal++)
            if ((goal->verdict == DGMESH_REASON_CONVERGED) == converged && advise_on(adapt, goal))
                return;
}

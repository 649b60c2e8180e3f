/* The history of an adaptive run, as a table and as a plot. */
#include "common/format.h"
#include "common/memory.h"
#include "common/output.h"
#include "dgmesh/adapt/adapt.h"

#include <dgmesh/output.h>

#include <math.h>
#include <string.h>

/* The columns of each goal after the first. */
static const dgmesh_figure GOAL_COLUMNS[] = {DGMESH_FIGURE_GOAL, DGMESH_FIGURE_ERROR_ESTIMATE,
                                             DGMESH_FIGURE_TOLERANCE};

enum {
    GOAL_COLUMN_COUNT = sizeof GOAL_COLUMNS / sizeof *GOAL_COLUMNS
};

/* Quoted as in RFC 4180 if the name needs it. */
static void write_goal_heading(output *out, dgmesh_figure figure, const char *name)
{
    const char *quote = strpbrk(name, ",\"\r\n") ? "\"" : "";
    output_format(out, ",%s%s.", quote, dgmesh_figure_name(figure));
    for (; *name; name++)
        output_bytes(out, *name == '"' ? "\"\"" : name, *name == '"' ? 2 : 1);
    output_text(out, quote);
}

static void write_table(output *out, const dgmesh_adapt *adapt)
{
    output_text(out, "level");
    for (dgmesh_figure figure = 0; dgmesh_figure_name(figure); figure++)
        output_format(out, ",%s", dgmesh_figure_name(figure));
    for (int goal = 1; goal < adapt->goal_count; goal++)
        for (int k = 0; k < GOAL_COLUMN_COUNT; k++)
            write_goal_heading(out, GOAL_COLUMNS[k], adapt->problem->goals[goal].name);
    for (int level = 0; level < dgmesh_adapt_level_count(adapt); level++) {
        output_format(out, "\n%d", level);
        for (dgmesh_figure figure = 0; dgmesh_figure_name(figure); figure++)
            output_csv_field(out, dgmesh_adapt_figure(adapt, level, figure));
        for (int goal = 1; goal < adapt->goal_count; goal++)
            for (int k = 0; k < GOAL_COLUMN_COUNT; k++) {
                const bool applies =
                    GOAL_COLUMNS[k] == DGMESH_FIGURE_GOAL || !adapt->method->estimates_energy;
                output_csv_field(out, applies ? dgmesh_adapt_goal_figure(adapt, goal, level, GOAL_COLUMNS[k])
                                              : (double)NAN);
            }
    }
    output_text(out, "\n");
}

dgmesh_status dgmesh_adapt_write_csv(const dgmesh_adapt *adapt, const char *path)
{
    REQUIRE_POINTER(adapt);
    REQUIRE_POINTER(path);
    REQUIRE(dgmesh_adapt_level_count(adapt) > 0, "%s: no level has been solved", __func__);
    output *out;
    TRY(output_open(&out, path));
    write_table(out, adapt);
    return output_finish(out, STATUS_OK);
}

/* A goal's figure in multiples of `unit`, up to the level that gave its result. */
static int add_figure(dgmesh_plot *plot, const char *name, dgmesh_line line, const dgmesh_adapt *adapt,
                      int goal, dgmesh_figure figure, double unit)
{
    const int count = adapt->goals[goal].end_level;
    double *dofs;
    TRY(ALLOCATE(dofs, 2 * count));
    double *figures = dofs + count;
    for (int level = 0; level < count; level++) {
        dofs[level] = dgmesh_adapt_goal_figure(adapt, goal, level, DGMESH_FIGURE_DOFS);
        figures[level] = dgmesh_adapt_goal_figure(adapt, goal, level, figure) / unit;
    }
    const int status = dgmesh_plot_add(plot, name, line, count, dofs, figures);
    free(dofs);
    return status;
}

dgmesh_status dgmesh_plot_add_levels(dgmesh_plot *plot, const char *name, dgmesh_line line,
                                     const dgmesh_adapt *adapt, dgmesh_figure figure)
{
    REQUIRE_POINTER(plot);
    REQUIRE_POINTER(adapt);
    REQUIRE(dgmesh_figure_name(figure), "%s: %d is not a figure", __func__, (int)figure);
    return add_figure(plot, name, line, adapt, 0, figure, 1);
}

static bool has_figure(const dgmesh_adapt *adapt, dgmesh_figure figure)
{
    for (int level = 0; level < dgmesh_adapt_level_count(adapt); level++)
        if (isgreater(fabs(dgmesh_adapt_figure(adapt, level, figure)), 0))
            return true;
    return false;
}

/* A relative tolerance changes a little from level to level; the last one is what the result was held to. */
static double tolerance_of(const dgmesh_adapt *adapt, int goal)
{
    return dgmesh_adapt_goal_figure(adapt, goal, DGMESH_LAST_LEVEL, DGMESH_FIGURE_TOLERANCE);
}

static int add_tolerance(dgmesh_plot *plot, const dgmesh_adapt *adapt, double height)
{
    const double dofs[] = {dgmesh_adapt_figure(adapt, 0, DGMESH_FIGURE_DOFS),
                           adapt->level->record.figures[DGMESH_FIGURE_DOFS]};
    return dgmesh_plot_add(plot, "tolerance", DGMESH_LINE_GUIDE, 2, dofs, (const double[]){height, height});
}

/* Goals may differ in their units, so each is measured by its tolerance. */
static int add_goals(dgmesh_plot *plot, const dgmesh_adapt *adapt)
{
    TRY(dgmesh_plot_set_axis(plot, DGMESH_AXIS_Y, "error estimate / tolerance", DGMESH_SCALE_LOG));
    for (int goal = 0; goal < adapt->goal_count; goal++) {
        const double tolerance = tolerance_of(adapt, goal);
        char name[NAME_CAPACITY + 64];
        format_text(name, sizeof name, "%s (tolerance %.2g)", adapt->problem->goals[goal].name, tolerance);
        TRY(add_figure(plot, name, DGMESH_LINE_SOLID, adapt, goal, DGMESH_FIGURE_ERROR_ESTIMATE,
                       isgreater(tolerance, 0) ? tolerance : (double)NAN));
    }
    return add_tolerance(plot, adapt, 1);
}

static int add_errors(dgmesh_plot *plot, const dgmesh_adapt *adapt)
{
    static const struct {
        const char *name;
        dgmesh_line line;
        dgmesh_figure figure;
    } curves[] = {
        {"error estimate", DGMESH_LINE_SOLID, DGMESH_FIGURE_ERROR_ESTIMATE},
        {"its algebraic part", DGMESH_LINE_DASHED, DGMESH_FIGURE_ALGEBRAIC_ERROR},
        {"true error of the goal", DGMESH_LINE_SOLID, DGMESH_FIGURE_TRUE_GOAL_ERROR},
        {"true energy error", DGMESH_LINE_SOLID, DGMESH_FIGURE_TRUE_ENERGY_ERROR},
        {"true L2 error", DGMESH_LINE_SOLID, DGMESH_FIGURE_TRUE_L2_ERROR},
    };
    TRY(dgmesh_plot_set_axis(plot, DGMESH_AXIS_Y, "error", DGMESH_SCALE_LOG));
    for (size_t k = 0; k < sizeof curves / sizeof *curves; k++)
        if (has_figure(adapt, curves[k].figure))
            TRY(dgmesh_plot_add_levels(plot, curves[k].name, curves[k].line, adapt, curves[k].figure));
    return add_tolerance(plot, adapt, tolerance_of(adapt, 0));
}

static int draw_errors(dgmesh_plot *plot, const dgmesh_adapt *adapt, const char *path)
{
    TRY(dgmesh_plot_set_axis(plot, DGMESH_AXIS_X, "unknowns", DGMESH_SCALE_LOG));
    TRY(adapt_estimated_goals(adapt) > 1 ? add_goals(plot, adapt) : add_errors(plot, adapt));
    return dgmesh_plot_draw(plot, path);
}

dgmesh_status dgmesh_adapt_draw_convergence(const dgmesh_adapt *adapt, const char *title, const char *path)
{
    REQUIRE_POINTER(adapt);
    REQUIRE_POINTER(path);
    REQUIRE(dgmesh_adapt_level_count(adapt) > 0, "%s: no level has been solved", __func__);
    dgmesh_plot *plot;
    TRY(dgmesh_plot_create(&plot, title));
    const int status = draw_errors(plot, adapt, path);
    dgmesh_plot_destroy(plot);
    return status;
}

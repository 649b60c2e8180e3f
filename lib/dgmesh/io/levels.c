/* The history of an adaptive run, as a table and as a plot. */
#include "common/memory.h"
#include "common/output.h"

#include <dgmesh/output.h>

#include <math.h>

static void write_table(output *out, const dgmesh_adapt *adapt)
{
    output_text(out, "level");
    for (dgmesh_figure figure = 0; dgmesh_figure_name(figure); figure++)
        output_format(out, ",%s", dgmesh_figure_name(figure));
    for (int level = 0; level < dgmesh_adapt_level_count(adapt); level++) {
        output_format(out, "\n%d", level);
        for (dgmesh_figure figure = 0; dgmesh_figure_name(figure); figure++)
            output_csv_field(out, dgmesh_adapt_figure(adapt, level, figure));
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

dgmesh_status dgmesh_plot_add_levels(dgmesh_plot *plot, const char *name, dgmesh_line line,
                                     const dgmesh_adapt *adapt, dgmesh_figure figure)
{
    REQUIRE_POINTER(plot);
    REQUIRE_POINTER(adapt);
    REQUIRE(dgmesh_figure_name(figure), "%s: %d is not a figure", __func__, (int)figure);
    const int count = dgmesh_adapt_level_count(adapt);
    double *dofs;
    TRY(ALLOCATE(dofs, 2 * count));
    double *figures = dofs + count;
    for (int level = 0; level < count; level++) {
        dofs[level] = dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_DOFS);
        figures[level] = dgmesh_adapt_figure(adapt, level, figure);
    }
    const dgmesh_status status = dgmesh_plot_add(plot, name, line, count, dofs, figures);
    free(dofs);
    return status;
}

static bool has_figure(const dgmesh_adapt *adapt, dgmesh_figure figure)
{
    for (int level = 0; level < dgmesh_adapt_level_count(adapt); level++)
        if (fabs(dgmesh_adapt_figure(adapt, level, figure)) > 0)
            return true;
    return false;
}

static int draw_errors(dgmesh_plot *plot, const dgmesh_adapt *adapt, const char *path)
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
    TRY(dgmesh_plot_set_axis(plot, DGMESH_AXIS_X, "unknowns", DGMESH_SCALE_LOG));
    TRY(dgmesh_plot_set_axis(plot, DGMESH_AXIS_Y, "error", DGMESH_SCALE_LOG));
    for (size_t k = 0; k < sizeof curves / sizeof *curves; k++)
        if (has_figure(adapt, curves[k].figure))
            TRY(dgmesh_plot_add_levels(plot, curves[k].name, curves[k].line, adapt, curves[k].figure));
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

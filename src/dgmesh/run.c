/* Run a problem file level by level, and give the results. */
#include "cli/files.h"
#include "cli/interrupt.h"
#include "cli/warnings.h"
#include "common/clock.h"
#include "request.h"
#include "save.h"
#include "setup.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static double last_figure(const dgmesh_adapt *adapt, dgmesh_figure figure)
{
    return dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, figure);
}

static void print_level(const dgmesh_adapt *adapt)
{
    const int level = dgmesh_adapt_level_count(adapt) - 1;
    const double energy_error = last_figure(adapt, DGMESH_FIGURE_TRUE_ENERGY_ERROR);
    const double true_error =
        isnan(energy_error) ? last_figure(adapt, DGMESH_FIGURE_TRUE_GOAL_ERROR) : energy_error;
    if (level == 0)
        fprintf(stderr,
                "level     cells  unknowns                   goal  estimate algebraic iterations seconds%s\n",
                isnan(true_error) ? "" : " true error");
    char goal[32] = "-";
    if (!isnan(dgmesh_adapt_goal(adapt)))
        snprintf(goal, sizeof goal, "%#.15g", dgmesh_adapt_goal(adapt));
    fprintf(stderr, "%5d %9.0f %9.0f %22s %9.2e %9.1e %10.0f %7.2f", level,
            last_figure(adapt, DGMESH_FIGURE_CELLS), last_figure(adapt, DGMESH_FIGURE_DOFS), goal,
            dgmesh_adapt_error_estimate(adapt), last_figure(adapt, DGMESH_FIGURE_ALGEBRAIC_ERROR),
            last_figure(adapt, DGMESH_FIGURE_ITERATIONS), last_figure(adapt, DGMESH_FIGURE_SECONDS));
    if (!isnan(true_error))
        fprintf(stderr, " %10.2e", fabs(true_error));
    fputc('\n', stderr);
}

static dgmesh_status watch(void *context, dgmesh_adapt *adapt)
{
    const request *asked = context;
    if (!asked->quiet)
        print_level(adapt);
    if (interrupt_requested())
        dgmesh_adapt_cancel(adapt);
    return DGMESH_OK;
}

static void report_figure(report *out, const dgmesh_adapt *adapt, dgmesh_figure figure, int digits)
{
    if (out->is_json || !isnan(last_figure(adapt, figure)))
        report_real(out, dgmesh_figure_name(figure), last_figure(adapt, figure), digits);
}

static void report_levels(report *out, const dgmesh_adapt *adapt)
{
    report_open(out, "levels", '[');
    for (int level = 0; level < dgmesh_adapt_level_count(adapt); level++) {
        report_open(out, NULL, '{');
        for (dgmesh_figure figure = 0; dgmesh_figure_name(figure); figure++)
            report_real(out, dgmesh_figure_name(figure), dgmesh_adapt_figure(adapt, level, figure), 15);
        report_close(out, '}');
    }
    report_close(out, ']');
}

static void print_result(const dgmesh_adapt *adapt, const char *reason, double seconds, bool as_json)
{
    report out = report_begin(as_json);
    report_figure(&out, adapt, DGMESH_FIGURE_GOAL, 15);
    report_figure(&out, adapt, DGMESH_FIGURE_ERROR_ESTIMATE, 3);
    report_figure(&out, adapt, DGMESH_FIGURE_CORRECTED_GOAL, 15);
    report_figure(&out, adapt, DGMESH_FIGURE_TRUE_GOAL_ERROR, 3);
    report_figure(&out, adapt, DGMESH_FIGURE_TRUE_L2_ERROR, 3);
    report_figure(&out, adapt, DGMESH_FIGURE_TRUE_ENERGY_ERROR, 3);
    report_truth(&out, "converged", dgmesh_adapt_reason(adapt) == DGMESH_REASON_CONVERGED);
    report_text(&out, "reason", reason);
    report_figure(&out, adapt, DGMESH_FIGURE_DOFS, 15);
    report_figure(&out, adapt, DGMESH_FIGURE_CELLS, 15);
    report_real(&out, "seconds", seconds, 3);
    report_warnings(&out);
    if (as_json)
        report_levels(&out, adapt);
    report_end(&out);
}

static const char *advice_on(dgmesh_reason reason)
{
    switch (reason) {
    case DGMESH_REASON_MAX_DOFS:
        return "the next level would pass adapt.max_dofs; raise that or the degree";
    case DGMESH_REASON_MAX_LEVELS:
        return "adapt.max_levels was reached";
    case DGMESH_REASON_TIME_LIMIT:
        return "adapt.time_limit was reached";
    case DGMESH_REASON_ALGEBRAIC:
        return "the linear solver leaves too large an error; see [solver]";
    case DGMESH_REASON_ROUNDING:
        return "double precision does not allow this tolerance";
    default:
        return dgmesh_reason_name(reason);
    }
}

/* A formula's failure comes with its place. Any other is a matter of the equation as a whole. */
static int blame_problem(const settings *all, int status)
{
    if (strstr(message_get(), all->path) || strstr(message_get(), "--set "))
        return status;
    const section *equation = settings_find(all, "equation", "");
    if (status == STATUS_SINGULAR && equation && equation->origin.line > 0)
        return origin_blame(equation->origin, status);
    return FAIL_AT(status, "%s", all->path);
}

static int prepare(setup *work, request *asked)
{
    TRY(settings_read(&work->settings, asked->file));
    for (int64_t k = 0; k < asked->overrides.count; k++)
        TRY(settings_override(&work->settings, asked->overrides.items[k]));
    TRY(setup_build(work));
    TRY(from_library(dgmesh_adapt_set_threads(work->adapt, asked->threads)));
    TRY(from_library(dgmesh_adapt_set_monitor(work->adapt, watch, asked)));
    TRY(warn_if_straightened(work->mesh));
    const int64_t unset = dgmesh_problem_unset_face_count(work->problem);
    if (unset > 0)
        fprintf(stderr,
                "dgmesh: note: no [boundary] section covers %" PRId64
                " of the boundary's faces; they are zero Neumann\n",
                unset);
    return asked->output ? save_prepare(asked->output) : STATUS_OK;
}

static int run(setup *work, request asked)
{
    TRY(prepare(work, &asked));
    interrupt_catch("\ndgmesh: finishing this level; interrupt again to quit at once\n");
    const double start = clock_seconds();
    const int status = from_library(dgmesh_adapt_run(work->adapt));
    const double seconds = clock_seconds() - start;

    /* A run that outgrows the machine is no fault of the input, and its last level is still a result. */
    const bool outgrown =
        (status == STATUS_MEMORY || status == STATUS_LIMIT) && dgmesh_adapt_level_count(work->adapt) > 0;
    if (status != STATUS_OK && !outgrown)
        return blame_problem(&work->settings, status);
    const dgmesh_reason reason = dgmesh_adapt_reason(work->adapt);
    if (reason != DGMESH_REASON_CONVERGED)
        fprintf(stderr, "dgmesh: not converged: %s\n", outgrown ? message_get() : advice_on(reason));
    print_result(work->adapt, outgrown ? "too-large" : dgmesh_reason_name(reason), seconds, asked.json);
    return asked.output ? save_results(asked.output, work->adapt, base_name(asked.file)) : STATUS_OK;
}

int run_problem(const request *asked, bool *converged)
{
    setup work = {0};
    const int status = run(&work, *asked);
    *converged = dgmesh_adapt_reason(work.adapt) == DGMESH_REASON_CONVERGED;
    setup_release(&work);
    return status;
}

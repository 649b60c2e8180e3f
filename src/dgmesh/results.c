#include "results.h"

#include "cli/warnings.h"
#include "common/clock.h"
#include "common/memory.h"
#include "domain.h"

#include <math.h>
#include <stdio.h>

static double figure_of(const setup *work, int goal, dgmesh_figure figure)
{
    return dgmesh_adapt_goal_figure(work->adapt, goal, DGMESH_LAST_LEVEL, figure);
}

/* The method energy estimates the error in its norm, and only evaluates the goals. */
static bool estimates_goals(const setup *work)
{
    return isnan(figure_of(work, 0, DGMESH_FIGURE_ETA));
}

/* A goal that has its result repeats it. */
static bool is_on_last_level(const setup *work, int goal)
{
    const int before = dgmesh_adapt_level_count(work->adapt) - 2;
    return before < 0 ||
           figure_of(work, goal, DGMESH_FIGURE_ERROR_ESTIMATE) !=
               dgmesh_adapt_goal_figure(work->adapt, goal, before, DGMESH_FIGURE_ERROR_ESTIMATE) ||
           figure_of(work, goal, DGMESH_FIGURE_GOAL) !=
               dgmesh_adapt_goal_figure(work->adapt, goal, before, DGMESH_FIGURE_GOAL);
}

/* The figures of the level stand on its first line only. */
static void print_line(const setup *work, int goal, bool is_first, bool has_several)
{
    const int level = dgmesh_adapt_level_count(work->adapt) - 1;
    const double true_error = figure_of(
        work, goal, estimates_goals(work) ? DGMESH_FIGURE_TRUE_GOAL_ERROR : DGMESH_FIGURE_TRUE_ENERGY_ERROR);
    const bool shows_true_error =
        !isnan(has_several ? figure_of(work, goal, DGMESH_FIGURE_TRUE_L2_ERROR) : true_error);
    const double newton_steps = figure_of(work, goal, DGMESH_FIGURE_NEWTON_STEPS);
    const bool is_nonlinear = !isnan(newton_steps);
    if (level == 0 && is_first)
        fprintf(
            stderr,
            "level     cells  unknowns                   goal  estimate algebraic iterations seconds%s%s%s\n",
            is_nonlinear ? " newton" : "", shows_true_error ? " true error" : "",
            has_several ? "  name" : "");
    char size[64] = "", value[32] = "-", cost[64] = "";
    if (!isnan(figure_of(work, goal, DGMESH_FIGURE_GOAL)))
        snprintf(value, sizeof value, "%#.15g", figure_of(work, goal, DGMESH_FIGURE_GOAL));
    if (is_first) {
        snprintf(size, sizeof size, "%5d %9.0f %9.0f", level, figure_of(work, goal, DGMESH_FIGURE_CELLS),
                 figure_of(work, goal, DGMESH_FIGURE_DOFS));
        snprintf(cost, sizeof cost, "%10.0f %7.2f", figure_of(work, goal, DGMESH_FIGURE_ITERATIONS),
                 figure_of(work, goal, DGMESH_FIGURE_SECONDS));
    }
    fprintf(stderr, "%25s %22s %9.2e %9.1e %18s", size, value,
            figure_of(work, goal, DGMESH_FIGURE_ERROR_ESTIMATE),
            figure_of(work, goal, DGMESH_FIGURE_ALGEBRAIC_ERROR), cost);
    if (is_nonlinear)
        fprintf(stderr, " %6.0f", newton_steps);
    if (shows_true_error)
        fprintf(stderr, " %10.2e", fabs(true_error));
    if (has_several)
        fprintf(stderr, "  %s", dgmesh_problem_goal_name(work->problem, goal));
    fputc('\n', stderr);
}

void print_level(const setup *work)
{
    const int count = estimates_goals(work) ? dgmesh_problem_goal_count(work->problem) : 1;
    int printed = 0;
    for (int goal = 0; goal < count; goal++)
        if (count == 1 || is_on_last_level(work, goal))
            print_line(work, goal, printed++ == 0, count > 1);
}

/* Down to the second digit of the estimate, so that rounding adds at most a twentieth to the error. */
static int supported_digits(const setup *work, int goal)
{
    const double value = figure_of(work, goal, DGMESH_FIGURE_GOAL),
                 error = figure_of(work, goal, DGMESH_FIGURE_ERROR_ESTIMATE);
    if (!estimates_goals(work) || !isnormal(value) || error == 0)
        return 15;
    return (int)fmax(2, fmin(15, floor(log10(fabs(value))) - floor(log10(error)) + 2));
}

static void report_figure(report *out, const setup *work, dgmesh_figure figure, int digits)
{
    if (out->is_json || !isnan(figure_of(work, 0, figure)))
        report_real(out, dgmesh_figure_name(figure), figure_of(work, 0, figure), digits);
}

static bool is_guaranteed(const setup *work, int goal)
{
    return !isnan(figure_of(work, goal, DGMESH_FIGURE_LOWER_BOUND));
}

static void report_goal(report *out, const setup *work, int goal, const double *sensitivities)
{
    const dgmesh_reason reason = dgmesh_adapt_goal_reason(work->adapt, goal);
    report_open(out, NULL, '{');
    report_text(out, "name", dgmesh_problem_goal_name(work->problem, goal));
    report_real(out, "goal", figure_of(work, goal, DGMESH_FIGURE_GOAL), 0);
    report_real(out, "error_estimate",
                estimates_goals(work) ? figure_of(work, goal, DGMESH_FIGURE_ERROR_ESTIMATE) : NAN, 0);
    report_real(out, "tolerance",
                estimates_goals(work) ? figure_of(work, goal, DGMESH_FIGURE_TOLERANCE) : NAN, 0);
    report_truth(out, "converged", reason == DGMESH_REASON_CONVERGED);
    report_text(out, "reason", dgmesh_reason_name(reason));
    report_truth(out, "guaranteed", is_guaranteed(work, goal));
    report_real(out, "lower", figure_of(work, goal, DGMESH_FIGURE_LOWER_BOUND), 0);
    report_real(out, "upper", figure_of(work, goal, DGMESH_FIGURE_UPPER_BOUND), 0);
    report_open(out, "sensitivities", '{');
    for (int k = 0; k < work->sensitivity_count; k++)
        report_real(out, work->sensitivities[k], sensitivities[k], 0);
    report_close(out, '}');
    report_close(out, '}');
}

static void describe_goal(report *out, const setup *work, int goal, const double *sensitivities)
{
    const char *name = dgmesh_problem_goal_name(work->problem, goal);
    char text[MESSAGE_CAPACITY], error[96] = " (not estimated by this method)";
    if (estimates_goals(work))
        snprintf(error, sizeof error, " +/- %.1e (tolerance %.2g%s)",
                 figure_of(work, goal, DGMESH_FIGURE_ERROR_ESTIMATE),
                 figure_of(work, goal, DGMESH_FIGURE_TOLERANCE),
                 dgmesh_adapt_goal_reason(work->adapt, goal) == DGMESH_REASON_CONVERGED ? "" : ", not met");
    char value[32];
    const int length = snprintf(value, sizeof value, "%#.*g", supported_digits(work, goal),
                                figure_of(work, goal, DGMESH_FIGURE_GOAL));
    snprintf(text, sizeof text, "%s = %.*s%s", name, length - (value[length - 1] == '.'), value, error);
    report_text(out, "result", text);
    if (is_guaranteed(work, goal)) {
        /* One step outwards covers the rounding to 17 digits. */
        snprintf(text, sizeof text, "%.17g <= %s <= %.17g",
                 nextafter(figure_of(work, goal, DGMESH_FIGURE_LOWER_BOUND), -INFINITY), name,
                 nextafter(figure_of(work, goal, DGMESH_FIGURE_UPPER_BOUND), INFINITY));
        report_text(out, "guaranteed", text);
    }
    for (int k = 0; k < work->sensitivity_count; k++) {
        snprintf(text, sizeof text, "d(%s)/d(%s) = %.5g (the estimate does not cover it)", name,
                 work->sensitivities[k], sensitivities[k]);
        report_text(out, "sensitivity", text);
    }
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

static void report_goals(report *out, const setup *work, const double *sensitivities)
{
    if (out->is_json)
        report_open(out, "goals", '[');
    for (int goal = 0; goal < dgmesh_problem_goal_count(work->problem); goal++)
        if (out->is_json || dgmesh_adapt_level_count(work->adapt) > 0)
            (out->is_json ? report_goal : describe_goal)(out, work, goal,
                                                         sensitivities + goal * work->sensitivity_count);
    if (out->is_json)
        report_close(out, ']');
}

static void report_all(const setup *work, const char *reason, double seconds, const double *sensitivities,
                       bool as_json)
{
    report out = report_begin(as_json);
    const int digits = supported_digits(work, 0);
    report_figure(&out, work, DGMESH_FIGURE_GOAL, digits);
    report_figure(&out, work, DGMESH_FIGURE_ERROR_ESTIMATE, 3);
    if (as_json || figure_of(work, 0, DGMESH_FIGURE_GEOMETRY_ERROR) != 0)
        report_figure(&out, work, DGMESH_FIGURE_GEOMETRY_ERROR, 3);
    report_figure(&out, work, DGMESH_FIGURE_CORRECTED_GOAL, digits < 15 ? digits + 1 : digits);
    report_figure(&out, work, DGMESH_FIGURE_TRUE_GOAL_ERROR, 3);
    report_figure(&out, work, DGMESH_FIGURE_TRUE_L2_ERROR, 3);
    report_figure(&out, work, DGMESH_FIGURE_TRUE_ENERGY_ERROR, 3);
    report_truth(&out, "converged", dgmesh_adapt_reason(work->adapt) == DGMESH_REASON_CONVERGED);
    report_text(&out, "reason", reason);
    report_figure(&out, work, DGMESH_FIGURE_DOFS, 15);
    report_figure(&out, work, DGMESH_FIGURE_CELLS, 15);
    report_real(&out, "seconds", seconds, 3);
    report_goals(&out, work, sensitivities);
    report_warnings(&out);
    if (as_json) {
        report_shapes(&out, work->mesh);
        report_levels(&out, work->adapt);
    }
    report_end(&out);
}

/* The goals are results without them, so a failure is only a warning. */
static int find_sensitivities(const setup *work, int goal, double *values)
{
    for (int k = 0; k < work->sensitivity_count; k++)
        values[k] = NAN;
    if (work->sensitivity_count == 0 || dgmesh_adapt_level_count(work->adapt) == 0 ||
        dgmesh_adapt_sensitivities(work->adapt, goal, work->sensitivity_count, work->sensitivities, values) ==
            DGMESH_OK)
        return STATUS_OK;
    return warn("%s", dgmesh_error_message());
}

int print_results(const setup *work, const char *reason, double seconds, bool as_json)
{
    const int goals = dgmesh_problem_goal_count(work->problem);
    const double start = clock_seconds();
    double *sensitivities;
    TRY(ALLOCATE(sensitivities, (int64_t)goals * work->sensitivity_count));
    int status = STATUS_OK;
    for (int goal = 0; goal < goals && status == STATUS_OK; goal++)
        status = find_sensitivities(work, goal, sensitivities + goal * work->sensitivity_count);
    if (status == STATUS_OK)
        report_all(work, reason, seconds + (clock_seconds() - start), sensitivities, as_json);
    free(sensitivities);
    return status;
}

#include "gallery/trial_run.h"

#include "common/status.h"

#include <dgmesh_bicgqoi.h>

#include <inttypes.h>
#include <math.h>

enum {
    MAX_LEVELS = 30
};

/* Relative to the answer. The error in the energy norm is the root of a difference, and so is known less
 * well. */
static const double GOAL_ROUNDING = 1e-12, ENERGY_ROUNDING = 1e-5;

const trial_setting TRIAL_SETTINGS[] = {
    {"dwr h", DGMESH_METHOD_DWR, DGMESH_REFINEMENT_H},
    {"dwr uniform", DGMESH_METHOD_DWR, DGMESH_REFINEMENT_UNIFORM},
    {"dwr hp", DGMESH_METHOD_DWR, DGMESH_REFINEMENT_HP},
    {"dwr anisotropic", DGMESH_METHOD_DWR, DGMESH_REFINEMENT_ANISOTROPIC},
    {"dwr anisotropic-hp", DGMESH_METHOD_DWR, DGMESH_REFINEMENT_ANISOTROPIC_HP},
    {"asfem h", DGMESH_METHOD_ASFEM, DGMESH_REFINEMENT_H},
    {"asfem uniform", DGMESH_METHOD_ASFEM, DGMESH_REFINEMENT_UNIFORM},
    {"energy h", DGMESH_METHOD_ENERGY, DGMESH_REFINEMENT_H},
    {"energy uniform", DGMESH_METHOD_ENERGY, DGMESH_REFINEMENT_UNIFORM},
};

typedef struct {
    const trial_plan *plan;
    trial problem;
    bool is_energy;
    int degree;
    double size, uncertainty; /* of the answer */
} run;

static double last(const dgmesh_adapt *adapt, dgmesh_figure figure)
{
    return dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, figure);
}

/* The run is told that the exact solution is 0, so its "true energy error" is the norm of its solution. */
static double true_error(const run *r, const dgmesh_adapt *adapt)
{
    const trial *t = &r->problem;
    if (!r->is_energy)
        return fabs(dgmesh_adapt_goal(adapt) - t->known.goal);
    const double norm = last(adapt, DGMESH_FIGURE_TRUE_ENERGY_ERROR);
    const double product = t->load_per_goal != 0 ? t->load_per_goal * dgmesh_adapt_goal(adapt) : t->energy;
    return sqrt(fabs(norm * norm - 2 * product + t->energy));
}

static dgmesh_status log_level(void *context, dgmesh_adapt *adapt)
{
    const run *r = context;
    const double error = true_error(r, adapt), estimate = dgmesh_adapt_error_estimate(adapt);
    const bool is_false =
        dgmesh_adapt_goal_reason(adapt, 0) == DGMESH_REASON_CONVERGED && error > estimate + r->uncertainty;
    fprintf(r->plan->log,
            "%s/%s, %s, seed %" PRIu64 ", %dD, P%d, level %d: dofs %.0f error %.3e estimate %.3e doubt %.3e",
            r->plan->kind->name, r->problem.variant, r->plan->setting->name, r->plan->seed,
            r->problem.dimension, r->degree, dgmesh_adapt_level_count(adapt) - 1,
            last(adapt, DGMESH_FIGURE_DOFS), error / r->size, estimate / r->size, r->uncertainty / r->size);
    const dgmesh_reason reason = dgmesh_adapt_reason(adapt);
    fprintf(r->plan->log, " %s\n", is_false ? "FALSE" : reason ? dgmesh_reason_name(reason) : "");
    return DGMESH_OK;
}

static int configure(run *r, dgmesh_adapt *adapt)
{
    const trial_plan *plan = r->plan;
    TRY(dgmesh_adapt_set_method(adapt, plan->setting->method));
    TRY(dgmesh_adapt_set_refinement(adapt, plan->setting->refinement));
    TRY(dgmesh_adapt_set_degree(adapt, r->degree));
    /* The saddle points of asfem are dear where the problem is hard. */
    const int effort = plan->setting->method == DGMESH_METHOD_ASFEM ? 1 : 2 * plan->kind->effort;
    TRY(dgmesh_adapt_set_max_dofs(adapt, plan->max_dofs * effort / 2));
    TRY(dgmesh_adapt_set_max_levels(adapt, MAX_LEVELS));
    TRY(dgmesh_adapt_set_time_limit(adapt, plan->seconds));
    TRY(dgmesh_adapt_set_monitor(adapt, plan->log ? log_level : NULL, r));
    return dgmesh_bicgqoi_attach(adapt, NULL);
}

static void count_stop(trial_outcome *outcome, double error, double estimate, double uncertainty)
{
    outcome->false_stops += !(error <= estimate + uncertainty);
    outcome->ratios[outcome->stops++] = (estimate + uncertainty) / fmax(error, uncertainty);
}

/* The goals after the first have relative tolerances. Each gets a tighter one once it has stopped. */
static int tighten_others(run *r, dgmesh_adapt *adapt, trial_outcome *outcome)
{
    trial *t = &r->problem;
    for (int k = 1; k < t->goal_count; k++) {
        const double value = t->goals[k].value,
                     uncertainty = GOAL_ROUNDING * fmax(fabs(value), t->goals[k].scale);
        const double error =
            fabs(dgmesh_adapt_goal_figure(adapt, k, DGMESH_LAST_LEVEL, DGMESH_FIGURE_GOAL) - value);
        const double estimate =
            dgmesh_adapt_goal_figure(adapt, k, DGMESH_LAST_LEVEL, DGMESH_FIGURE_ERROR_ESTIMATE);
        const bool has_stopped = dgmesh_adapt_goal_reason(adapt, k) == DGMESH_REASON_CONVERGED;
        if (has_stopped && outcome->stops < MAX_STOPS)
            count_stop(outcome, error, estimate, uncertainty);
        if (has_stopped && error > estimate + uncertainty && r->plan->log)
            fprintf(r->plan->log, "goal %d: error %.3e estimate %.3e FALSE\n", k, error, estimate);
        TRY(dgmesh_adapt_set_goal_tolerances(
            adapt, k, 0, has_stopped ? estimate / fabs(value) * trial_between(t, 0.1, 1) : 0.3));
    }
    return STATUS_OK;
}

static int tighten(run *r, dgmesh_adapt *adapt, trial_outcome *outcome)
{
    TRY(configure(r, adapt));
    TRY(tighten_others(r, adapt, outcome));
    for (double tolerance = 0.3 * r->size; tolerance > 10 * r->uncertainty && outcome->stops < MAX_STOPS;) {
        TRY(dgmesh_adapt_set_tolerance(adapt, tolerance));
        TRY(dgmesh_adapt_run(adapt));
        if (!dgmesh_adapt_converged(adapt))
            break;
        const double error = true_error(r, adapt), estimate = dgmesh_adapt_error_estimate(adapt);
        count_stop(outcome, error, estimate, r->uncertainty);
        TRY(tighten_others(r, adapt, outcome));
        tolerance = estimate * trial_between(&r->problem, 0.3, 1);
    }
    return STATUS_OK;
}

static int run_problem(run *r, trial_outcome *outcome)
{
    trial *t = &r->problem;
    r->size = r->is_energy ? sqrt(t->energy) : fabs(t->known.goal);
    if (r->size == 0 || t->refusals >> r->plan->setting->method & 1)
        return STATUS_OK;
    r->uncertainty = r->is_energy
                         ? r->size * (ENERGY_ROUNDING + sqrt(t->known.uncertainty / fabs(t->known.goal)))
                         : fmax(r->size, t->goals[0].scale) * GOAL_ROUNDING + t->known.uncertainty;
    r->degree = random_integer(&t->stream, 1, t->dimension == 2 ? 4 : 3);
    if (r->is_energy)
        TRY(dgmesh_problem_set_value(t->known.problem, DGMESH_EXACT, NULL, 0));
    dgmesh_adapt *adapt;
    TRY(dgmesh_adapt_create(&adapt, t->known.problem));
    const int status = tighten(r, adapt, outcome);
    dgmesh_adapt_destroy(adapt);
    return status;
}

int trial_run(const trial_plan *plan, trial_outcome *outcome)
{
    *outcome = (trial_outcome){0};
    run r = {.plan = plan, .is_energy = plan->setting->method == DGMESH_METHOD_ENERGY};
    random_stream stream = {plan->seed};
    stream.state = random_bits(&stream) + (uint64_t)(plan->setting - TRIAL_SETTINGS);
    stream.state = random_bits(&stream) + (uint64_t)(plan->kind - TRIAL_KINDS);
    const bool is_remeshed = plan->setting->refinement == DGMESH_REFINEMENT_ANISOTROPIC ||
                             plan->setting->refinement == DGMESH_REFINEMENT_ANISOTROPIC_HP;
    const int dimension = !is_remeshed && random_integer(&stream, 1, 8) == 1 ? 3 : 2;
    int status = trial_create(&r.problem, plan->kind, random_bits(&stream), dimension);
    if (status == STATUS_OK)
        status = run_problem(&r, outcome);
    trial_release(&r.problem);
    return status;
}

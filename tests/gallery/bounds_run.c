#include "gallery/bounds_run.h"

#include "dgmesh/problem/problem.h"

#include "common/status.h"

#include <dgmesh_bicgqoi.h>

#include <inttypes.h>
#include <string.h>

/* Of the known answer, and of the formulas' parameters that it was computed from. */
static const double ROUNDING = 1e-13;

typedef struct {
    const bounds_plan *plan;
    trial problem;
    int degree;
    bounds_outcome *outcome;
} run;

static void log_case(const run *r)
{
    fprintf(r->plan->log, "%s/%s, %s%s, seed %" PRIu64 ", %dD, P%d: ", r->plan->kind->name,
            r->problem.variant, dgmesh_refinement_name(r->plan->refinement),
            r->plan->solves_poorly ? ", poor" : "", r->plan->seed, r->problem.dimension, r->degree);
}

static dgmesh_status check_level(void *context, dgmesh_adapt *adapt)
{
    const run *r = context;
    const trial *t = &r->problem;
    const double exact = t->known.goal, size = fmax(fabs(exact), t->goals[0].scale);
    const double doubt = ROUNDING * size + t->known.uncertainty;
    const double lower = dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_LOWER_BOUND),
                 upper = dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_UPPER_BOUND),
                 error = fabs(dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_DG_GOAL) - exact);
    const bool holds = lower - doubt <= exact && exact <= upper + doubt;
    r->outcome->intervals++;
    r->outcome->misses += !holds;
    if (error > 100 * doubt)
        r->outcome->ratios[r->outcome->ratio_count++] = (upper - lower) / 2 / error;
    if (r->plan->log) {
        log_case(r);
        fprintf(r->plan->log, "dofs %.0f half-width %.2e centre's error %.2e dG error %.2e%s\n",
                dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_DOFS), (upper - lower) / 2 / size,
                fabs(dgmesh_adapt_goal(adapt) - exact) / size, error / size, holds ? "" : " OUTSIDE");
    }
    return DGMESH_OK;
}

static int run_loop(run *r, dgmesh_adapt *adapt)
{
    const trial *t = &r->problem;
    dgmesh_bicgqoi *solver;
    TRY(dgmesh_adapt_set_estimate(adapt, DGMESH_ESTIMATE_GUARANTEED));
    TRY(dgmesh_adapt_set_refinement(adapt, r->plan->refinement));
    TRY(dgmesh_adapt_set_degree(adapt, r->degree));
    TRY(dgmesh_adapt_set_max_dofs(adapt, r->plan->max_dofs));
    TRY(dgmesh_adapt_set_max_levels(adapt, MAX_BOUNDED_LEVELS));
    TRY(dgmesh_adapt_set_tolerance(adapt, 1e-10 * fmax(fabs(t->known.goal), t->goals[0].scale)));
    TRY(dgmesh_adapt_set_monitor(adapt, check_level, r));
    TRY(dgmesh_bicgqoi_attach(adapt, &solver));
    if (r->plan->solves_poorly) {
        TRY(dgmesh_bicgqoi_set_precond(solver, DGMESH_BICGQOI_PRECOND_ILU0));
        TRY(dgmesh_bicgqoi_set_max_iterations(solver, 1 + (int64_t)(r->plan->seed % 8)));
    }
    const int status = dgmesh_adapt_run(adapt);
    r->outcome->is_refused = status == STATUS_UNSUPPORTED && r->outcome->intervals == 0 &&
                             !strstr(dgmesh_error_message(), "are not finite");
    if (status != STATUS_OK && r->plan->log) {
        log_case(r);
        fprintf(r->plan->log, "%s\n", dgmesh_error_message());
    }
    const bool has_broken_down = r->plan->solves_poorly && status == STATUS_SINGULAR; /* as ILU may */
    return r->outcome->is_refused || has_broken_down ? STATUS_OK : status;
}

int bounds_run(const bounds_plan *plan, bounds_outcome *outcome)
{
    *outcome = (bounds_outcome){0};
    run r = {.plan = plan, .outcome = outcome};
    random_stream stream = {plan->seed};
    stream.state = random_bits(&stream) + plan->refinement;
    for (const char *letter = plan->kind->name; *letter; letter++)
        stream.state = random_bits(&stream) + (uint64_t)*letter;
    const int dimension =
        plan->refinement < DGMESH_REFINEMENT_ANISOTROPIC && random_integer(&stream, 1, 6) == 1 ? 3 : 2;
    r.degree = random_integer(&stream, 1, dimension == 2 ? 4 : 2);
    dgmesh_adapt *adapt = NULL;
    int status = trial_create(&r.problem, plan->kind, random_bits(&stream), dimension);
    if (status == STATUS_OK)
        status = dgmesh_adapt_create(&adapt, r.problem.known.problem);
    if (status == STATUS_OK) {
        outcome->has_flow = problem_has_advection(r.problem.known.problem);
        status = run_loop(&r, adapt);
    }
    dgmesh_adapt_destroy(adapt);
    trial_release(&r.problem);
    return status;
}

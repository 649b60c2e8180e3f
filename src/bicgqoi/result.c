#include "result.h"

#include "cli/warnings.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static void name_unconverged(const solve_facts *facts)
{
    int64_t count = 0, first = 0;
    const int64_t sources = facts->counts[BICGQOI_PRIMAL], all = sources * facts->counts[BICGQOI_DUAL];
    for (int64_t k = all - 1; k >= 0; k--) {
        if (bicgqoi_solver_entry_reason(facts->solver, (int32_t)(k / sources), (int32_t)(k % sources)) !=
            BICGQOI_REASON_CONVERGED) {
            count++;
            first = k;
        }
    }
    if (count > 0 && all > 1)
        fprintf(stderr,
                "bicgqoi: %" PRId64 " of %" PRId64
                " entries did not converge; that reason is for goal %" PRId64 " and source %" PRId64 "\n",
                count, all, first / sources + 1, first % sources + 1);
}

static void explain(const solve_facts *facts)
{
    const bicgqoi_solver *solver = facts->solver;
    const char *attempts = bicgqoi_solver_attempts(solver), *first_end = strchr(attempts, '\n');
    if (first_end && first_end[1])
        fprintf(stderr, "bicgqoi: the solve went as follows:\n%s%s", attempts,
                attempts[strlen(attempts) - 1] == '\n' ? "" : "\n");
    if (!bicgqoi_solver_converged(solver))
        fprintf(stderr, "bicgqoi: not converged: %s\n", bicgqoi_reason_text(bicgqoi_solver_reason(solver)));
    name_unconverged(facts);
}

/* The goal converges long before x and y do, and with a right-hand side of zero it needs neither. */
static int warn_if_inaccurate(const request *asked, const solve_facts *facts, bicgqoi_side side,
                              const char *path)
{
    double worst = 0;
    for (int32_t k = 0; path && k < facts->counts[side]; k++) {
        const int32_t goal = side == BICGQOI_DUAL ? k : 0, source = k - goal;
        const double residual = bicgqoi_solver_entry_get(facts->solver, goal, source,
                                                         BICGQOI_QUANTITY_RESIDUAL, side),
                     rhs = bicgqoi_solver_entry_get(facts->solver, goal, source, BICGQOI_QUANTITY_RHS, side);
        if (residual > fmax(asked->absolute, relative_tolerance(asked) * rhs))
            worst = fmax(worst, residual / rhs);
    }
    if (worst == 0)
        return STATUS_OK;
    return warn("%s: %s is less accurate than the tolerance: its residual is %.1e of %s%s", path,
                side == BICGQOI_PRIMAL ? "x" : "y", worst, side == BICGQOI_PRIMAL ? "b" : "c",
                bicgqoi_solver_converged(facts->solver) ? "; --stop safe,residual makes it accurate too"
                                                        : "");
}

static void report_entries(report *out, const char *key, const solve_facts *facts, bicgqoi_quantity quantity,
                           int digits)
{
    report_open(out, key, '[');
    for (int32_t goal = 0; goal < facts->counts[BICGQOI_DUAL]; goal++) {
        report_open(out, NULL, '[');
        for (int32_t source = 0; source < facts->counts[BICGQOI_PRIMAL]; source++)
            report_real(out, NULL,
                        bicgqoi_solver_entry_get(facts->solver, goal, source, quantity, BICGQOI_PRIMAL),
                        digits);
        report_close(out, ']');
    }
    report_close(out, ']');
}

int print_result(const request *asked, const solve_facts *facts)
{
    const bicgqoi_solver *solver = facts->solver;
    const bicgqoi_precond *precond = bicgqoi_solver_precond(solver);
    explain(facts);
    TRY(warn_if_inaccurate(asked, facts, BICGQOI_PRIMAL, asked->primal));
    TRY(warn_if_inaccurate(asked, facts, BICGQOI_DUAL, asked->dual));
    report out = report_begin(asked->json);
    report_real(&out, "goal", bicgqoi_solver_goal(solver), 15);
    report_real(&out, "error_estimate", bicgqoi_solver_goal_error(solver), 3);
    report_truth(&out, "guaranteed", bicgqoi_solver_is_guaranteed(solver, BICGQOI_TARGET_GOAL));
    const double doubt = bicgqoi_solver_get(solver, BICGQOI_QUANTITY_FAILURE_PROBABILITY, BICGQOI_PRIMAL);
    if (out.is_json || !isnan(doubt))
        report_real(&out, "failure_probability", doubt, 3);
    if (out.is_json || !isnan(bicgqoi_solver_energy_error(solver)))
        report_real(&out, "energy_error", bicgqoi_solver_energy_error(solver), 3);
    report_truth(&out, "converged", bicgqoi_solver_converged(solver));
    report_text(&out, "reason", bicgqoi_reason_name(bicgqoi_solver_reason(solver)));
    report_text(&out, "method", bicgqoi_method_name(bicgqoi_solver_method(solver)));
    report_text(&out, "preconditioner", bicgqoi_precond_name(precond));
    if (out.is_json || bicgqoi_precond_ordering(precond) != BICGQOI_ORDERING_NATURAL)
        report_text(&out, "ordering", bicgqoi_ordering_name(bicgqoi_precond_ordering(precond)));
    if (out.is_json || bicgqoi_precond_shift(precond) != 0)
        report_real(&out, "shift", bicgqoi_precond_shift(precond), 3);
    if (out.is_json || bicgqoi_precond_level_count(precond) > 1)
        report_integer(&out, "levels", bicgqoi_precond_level_count(precond));
    report_integer(&out, "block_size", facts->block_size);
    report_integer(&out, "iterations", bicgqoi_solver_iterations(solver));
    if (out.is_json || bicgqoi_solver_check_iterations(solver) > 0)
        report_integer(&out, "check_iterations", bicgqoi_solver_check_iterations(solver));
    report_real(&out, "setup_seconds", facts->setup_seconds + bicgqoi_solver_setup_seconds(solver), 3);
    report_real(&out, "solve_seconds", bicgqoi_solver_solve_seconds(solver), 3);
    if (out.is_json || facts->counts[BICGQOI_PRIMAL] > 1 || facts->counts[BICGQOI_DUAL] > 1) {
        report_entries(&out, "goals", facts, BICGQOI_QUANTITY_GOAL, 15);
        report_entries(&out, "error_estimates", facts, BICGQOI_QUANTITY_GOAL_ERROR, 3);
    }
    report_warnings(&out);
    report_end(&out);
    return STATUS_OK;
}

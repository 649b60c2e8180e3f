#include "support/energy.h"
#include "bridge/options.h"
#include "dgmesh/adapt/system.h"
#include "support/test.h"

#include <math.h>

enum {
    LAST = DGMESH_LAST_LEVEL
};

/* The bridge, with the true algebraic error of each of its solves measured by LAPACK. */
typedef struct {
    dgmesh_bicgqoi options;
    double errors[64], entries[64]; /* of each level */
    int solves;
} audit;

static dgmesh_status solve_and_audit(void *context, dgmesh_system *system)
{
    audit *a = context;
    CHECK_OK(bridge_solve(&a->options, system));
    const dgmesh_matrix *matrix = system->matrix;
    const double *exact = dense_solution(system, system->rhs), *x = system->primal;
    double square = 0;
    for (int32_t i = 0; i < matrix->row_count; i++)
        for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++)
            square +=
                (exact[i] - x[i]) * matrix->values[k] * (exact[matrix->columns[k]] - x[matrix->columns[k]]);
    a->errors[system->adapt->level_count] = sqrt(square);
    a->entries[system->adapt->level_count] = (double)matrix->offsets[matrix->row_count];
    a->solves++;
    return DGMESH_OK;
}

static void create_corner_run(gallery_run *run, dgmesh_bicgqoi_stop stop, dgmesh_bicgqoi_lambda lambda,
                              int levels)
{
    energy_run_create(run, "corner", 1, 1e-6);
    CHECK_OK(dgmesh_adapt_set_max_bisections(run->adapt, 1));
    CHECK_OK(dgmesh_adapt_set_max_levels(run->adapt, levels));
    CHECK_OK(dgmesh_bicgqoi_set_precond(run->solver, DGMESH_BICGQOI_PRECOND_NONE));
    CHECK_OK(dgmesh_bicgqoi_set_stop(run->solver, stop));
    CHECK_OK(dgmesh_bicgqoi_set_lambda(run->solver, lambda));
}

static void run_audited(gallery_run *run, audit *a)
{
    *a = (audit){.options = *run->solver};
    CHECK_OK(dgmesh_adapt_set_solver(run->adapt, solve_and_audit, a, NULL));
    CHECK_OK(dgmesh_adapt_run(run->adapt));
    CHECK_EQUAL(dgmesh_adapt_reason(run->adapt), DGMESH_REASON_MAX_LEVELS);
}

TEST(with_a_bound_the_true_algebraic_errors_meet_the_criterion)
{
    for (dgmesh_bicgqoi_lambda lambda = DGMESH_BICGQOI_LAMBDA_EXACT; dgmesh_bicgqoi_lambda_name(lambda);
         lambda++) {
        gallery_run run;
        audit a;
        create_corner_run(&run, DGMESH_BICGQOI_STOP_GOLUB_MEURANT, lambda, 8);
        run_audited(&run, &a);
        double work = a.entries[0] * run_figure(&run, 0, DGMESH_FIGURE_ITERATIONS);
        for (int m = 1; m < 8; m++) {
            CHECK_AT_MOST(a.errors[m], run_figure(&run, m, DGMESH_FIGURE_ALGEBRAIC_ERROR) + 1e-13);
            CHECK_AT_MOST(pow(a.errors[m - 1], 2) + 7.14e4 * pow(a.errors[m], 2),
                          2.44 * pow(run_figure(&run, m - 1, DGMESH_FIGURE_ETA), 2));
            CHECK_NEAR(run_figure(&run, m, DGMESH_FIGURE_ALGEBRAIC_GUARANTEED),
                       lambda >= DGMESH_BICGQOI_LAMBDA_POINCARE, 0);
            work += a.entries[m] * run_figure(&run, m, DGMESH_FIGURE_ITERATIONS);
            CHECK_NEAR(run_figure(&run, m, DGMESH_FIGURE_MATVECS), work / a.entries[m], 1e-10);
        }
        gallery_run_release(&run);
    }
}

TEST(the_ideal_criterion_reports_the_true_error_and_is_the_cheapest_that_meets_it)
{
    gallery_run ideal, bounded;
    audit a;
    create_corner_run(&ideal, DGMESH_BICGQOI_STOP_TRUE_ERROR, DGMESH_BICGQOI_LAMBDA_LANCZOS, 8);
    run_audited(&ideal, &a);
    for (int m = 0; m < 8; m++)
        CHECK_NEAR(run_figure(&ideal, m, DGMESH_FIGURE_ALGEBRAIC_ERROR), a.errors[m], 1e-12);
    create_corner_run(&bounded, DGMESH_BICGQOI_STOP_GOLUB_MEURANT, DGMESH_BICGQOI_LAMBDA_POINCARE, 8);
    CHECK_OK(dgmesh_adapt_run(bounded.adapt));
    CHECK_AT_MOST(run_figure(&ideal, LAST, DGMESH_FIGURE_MATVECS),
                  0.9 * run_figure(&bounded, LAST, DGMESH_FIGURE_MATVECS));
    gallery_run_release(&ideal);
    gallery_run_release(&bounded);
}

TEST(the_default_criterion_covers_the_algebraic_error_with_any_preconditioner)
{
    for (dgmesh_bicgqoi_precond precond = 0; dgmesh_bicgqoi_precond_name(precond); precond++) {
        gallery_run run;
        audit a;
        create_corner_run(&run, DGMESH_BICGQOI_STOP_SAFE, DGMESH_BICGQOI_LAMBDA_LANCZOS, 9);
        CHECK_OK(dgmesh_bicgqoi_set_precond(run.solver, precond));
        run_audited(&run, &a);
        for (int m = 0; m < 9; m++)
            CHECK_AT_MOST(a.errors[m], run_figure(&run, m, DGMESH_FIGURE_ALGEBRAIC_ERROR) + 1e-13);
        CHECK_NEAR(run_figure(&run, LAST, DGMESH_FIGURE_ALGEBRAIC_GUARANTEED), 0, 0);
        gallery_run_release(&run);
    }
}

/* With mu = 1 a level may spend its whole allowance, and then the next has none under (4.7). */
TEST(a_level_without_allowance_falls_back_on_its_own_estimator)
{
    const double nu = 1e-4;
    gallery_run run;
    audit a;
    create_corner_run(&run, DGMESH_BICGQOI_STOP_TRUE_ERROR, DGMESH_BICGQOI_LAMBDA_LANCZOS, 9);
    CHECK_OK(dgmesh_adapt_set_energy_mu(run.adapt, 1));
    CHECK_OK(dgmesh_adapt_set_energy_nu(run.adapt, nu));
    run_audited(&run, &a);
    int fall_backs = 0;
    for (int m = 1; m < 9; m++) {
        const double allowance =
            nu * pow(run_figure(&run, m - 1, DGMESH_FIGURE_ETA), 2) - pow(a.errors[m - 1], 2);
        const double own = nu * pow(run_figure(&run, m, DGMESH_FIGURE_ETA), 2);
        fall_backs += allowance <= 0;
        CHECK_AT_MOST(pow(a.errors[m], 2), allowance > 0 ? allowance : allowance + own);
    }
    CHECK_AT_LEAST(fall_backs, 1);
    gallery_run_release(&run);
}

TEST(a_solver_that_is_cut_short_does_not_converge)
{
    gallery_run run;
    energy_run_create(&run, "corner", 3, 1e-3);
    CHECK_OK(dgmesh_bicgqoi_set_precond(run.solver, DGMESH_BICGQOI_PRECOND_NONE));
    CHECK_OK(dgmesh_bicgqoi_set_max_iterations(run.solver, 3));
    CHECK_OK(dgmesh_adapt_set_max_dofs(run.adapt, 3000));
    CHECK_OK(dgmesh_adapt_run(run.adapt));
    CHECK(dgmesh_adapt_reason(run.adapt) != DGMESH_REASON_CONVERGED);
    CHECK_AT_LEAST(run_figure(&run, LAST, DGMESH_FIGURE_TRUE_ENERGY_ERROR), 1e-3);
    gallery_run_release(&run);
}

TEST(a_bound_of_the_matrix_is_never_used_with_a_preconditioner_or_without_its_premises)
{
    gallery_run run;
    energy_run_create(&run, "crack", 1, 1e-2);
    CHECK_OK(dgmesh_bicgqoi_set_lambda(run.solver, DGMESH_BICGQOI_LAMBDA_PATCH));
    CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_UNSUPPORTED, "with the criterion golub-meurant");
    CHECK_OK(dgmesh_bicgqoi_set_stop(run.solver, DGMESH_BICGQOI_STOP_GOLUB_MEURANT));
    CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_UNSUPPORTED,
                "Dirichlet data on the whole boundary");
    CHECK_OK(dgmesh_bicgqoi_set_precond(run.solver, DGMESH_BICGQOI_PRECOND_ILU0));
    CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_UNSUPPORTED, "preconditioned by ilu0");
    CHECK_OK(dgmesh_bicgqoi_set_stop(run.solver, DGMESH_BICGQOI_STOP_SIGMA));
    CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_UNSUPPORTED, "sigma is about the goal");
    CHECK_OK(dgmesh_bicgqoi_set_stop(run.solver, DGMESH_BICGQOI_STOP_TRUE_ERROR));
    CHECK_OK(dgmesh_adapt_set_method(run.adapt, DGMESH_METHOD_DWR));
    CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_UNSUPPORTED, "is for the method energy");
    gallery_run_release(&run);
}

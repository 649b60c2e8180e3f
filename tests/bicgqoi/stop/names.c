#include "support/solving.h"

static int64_t iterations_with(bicgqoi_stop *stop)
{
    const test_system system = grid_system(12, 0);
    bicgqoi_solver *solver = solver_for(system.matrix, BICGQOI_METHOD_AUTO, no_precond);
    give_stop(solver, stop);
    CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
    CHECK_GOAL(solver, system.goal, 1e-5);
    const int64_t iterations = bicgqoi_solver_iterations(solver);
    bicgqoi_solver_destroy(solver);
    return iterations;
}

TEST(a_name_with_parameters_is_the_criterion_of_its_constructor)
{
    bicgqoi_stop *named[3] = {NULL}, *made[3] = {NULL};
    CHECK_OK(bicgqoi_stop_from_names(&named[0], "Sigma", 1e-7));
    CHECK_OK(bicgqoi_stop_sigma(&made[0], 1e-7, 0.1, 10));
    CHECK_OK(bicgqoi_stop_from_names(&named[1], "eta,zeta", 1));
    CHECK_OK(bicgqoi_stop_set_tolerance(named[1], 1e-7, 0));
    CHECK_OK(bicgqoi_stop_set_parameter(named[1], BICGQOI_STOP_DELAY, 30));
    CHECK_OK(bicgqoi_stop_zeta(&made[1], 1e-7, 0.1, 30));
    CHECK_OK(bicgqoi_stop_from_names(&named[2], "golub-meurant", 1e-7));
    CHECK_OK(bicgqoi_stop_set_parameter(named[2], BICGQOI_STOP_LAMBDA_MIN, 1e-6));
    CHECK_OK(bicgqoi_stop_golub_meurant(&made[2], 1e-7, 1e-6));
    for (int k = 0; k < 3; k++)
        CHECK_EQUAL(iterations_with(named[k]), iterations_with(made[k]));
}

TEST(unknown_names_and_parameters_are_refused)
{
    bicgqoi_stop *stop = NULL;
    const int bad = BICGQOI_ERROR_ARGUMENT;
    CHECK_FAILS(bicgqoi_stop_from_names(&stop, "safe,sure", 1), bad,
                "\"sure\" is not one of safe, certified, ");
    CHECK_FAILS(bicgqoi_stop_from_names(&stop, "safe,", 1), bad, "\"\" is not one of");
    CHECK_FAILS(bicgqoi_stop_from_names(&stop, "safe,eta,safe", 1), bad, "named twice");
    CHECK_FAILS(bicgqoi_stop_from_names(&stop, "safe", -1), bad, "tolerance is -1");
    CHECK(!stop && !bicgqoi_stop_name_at(-1));
    CHECK_OK(bicgqoi_stop_from_names(&stop, "safe,eta", 1));
    CHECK_FAILS(bicgqoi_stop_set_parameter(stop, BICGQOI_STOP_DELAY, 3), BICGQOI_ERROR_UNSUPPORTED,
                "no such");
    CHECK_FAILS(bicgqoi_stop_set_parameter(stop, BICGQOI_STOP_DELAY, 0.5), bad, "whole number");
    CHECK_FAILS(bicgqoi_stop_set_parameter(stop, BICGQOI_STOP_FACTOR, 0), bad, "factor is 0");
    CHECK_FAILS(bicgqoi_stop_set_parameter(stop, BICGQOI_STOP_LAMBDA_MIN, NAN), bad, "lambda");
    CHECK_FAILS(bicgqoi_stop_set_parameter(stop, (bicgqoi_stop_parameter)3, 1), bad, "not a parameter");
    bicgqoi_stop_destroy(stop);
}

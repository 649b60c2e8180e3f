#include "support/program.h"

#include <bicgqoi.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    N = 40
};

/* With b = 1, the second difference has x_i = i (N + 1 - i) / 2, whose mean is this. */
static const double exact_mean = (N + 1) * (N + 2) / 12.0;

static const char *second_difference(void)
{
    const char *text =
        test_format("%%%%MatrixMarket matrix coordinate real symmetric\n%d %d %d\n1 1 2\n", N, N, 2 * N - 1);
    for (int i = 2; i <= N; i++)
        text = test_format("%s%d %d 2\n%d %d -1\n", text, i, i, i, i - 1);
    return test_write_text("A.mtx", text);
}

/* The inverse of [2 1; 0 4] is [1/2 -1/8; 0 1/4]. */
static const char *triangular(void)
{
    return test_write_text("T.mtx", "%%MatrixMarket matrix array real general\n2 2\n2\n0\n1\n4\n");
}

TEST(the_defaults_are_announced_and_give_the_mean)
{
    const outcome result = RUN(0, BICGQOI_PROGRAM, second_difference(), "--json");
    CHECK_NEAR(json_number(result.out, "goal"), exact_mean, 1e-8 * exact_mean);
    CHECK_AT_MOST(json_number(result.out, "error_estimate"), 1e-8 * exact_mean);
    CHECK_AT_LEAST(json_number(result.out, "setup_seconds"), 0);
    CHECK_AT_LEAST(json_number(result.out, "solve_seconds"), 0);
    CHECK_CONTAINS(result.out, "\"converged\": true,\n  \"reason\": \"converged\",\n  \"method\": \"cg\"");
    CHECK_CONTAINS(result.err, "no --rhs");
    CHECK_CONTAINS(result.err, "no --goal");
}

TEST(both_solutions_and_the_history_are_written)
{
    const outcome result =
        RUN(0, BICGQOI_PROGRAM, triangular(), "--rhs", test_write_text("b", "0\n8\n"), "--goal",
            test_write_text("c", "1\n0\n"), "--primal", test_path("x"), "--dual", test_path("y"), "--history",
            test_path("h"), "--tol=1e-12", "--pc", "none", "--json");
    CHECK_NEAR(json_number(result.out, "goal"), -1, 1e-12);
    double x[2], y[2];
    CHECK_OK(bicgqoi_vector_read(x, 2, test_path("x")));
    CHECK_OK(bicgqoi_vector_read(y, 2, test_path("y")));
    CHECK_NEAR(hypot(x[0] + 1, x[1] - 2), 0, 1e-10);
    CHECK_NEAR(hypot(y[0] - 0.5, y[1] + 0.125), 0, 1e-10);
    const char *history = test_read_text(test_path("h"));
    CHECK_CONTAINS(history, "iteration,goal,error_estimate,residual,dual_residual,");
    CHECK_CONTAINS(history, test_format("\n%.0f,", json_number(result.out, "iterations")));
}

TEST(every_criterion_method_and_preconditioner_is_reachable)
{
    static const char *const choices[][2] = {{"--stop", "residual"},
                                             {"--stop", "preconditioned-residual"},
                                             {"--stop", "sigma"},
                                             {"--stop", "zeta"},
                                             {"--stop", "eta"},
                                             {"--stop", "hestenes-stiefel"},
                                             {"--stop", "golub-meurant"},
                                             {"--stop", "anti-gauss"},
                                             {"--method", "bicg"},
                                             {"--method", "gmres"},
                                             {"--pc", "none"},
                                             {"--pc", "jacobi"},
                                             {"--pc", "ilu0"},
                                             {"--pc", "multilevel"},
                                             {"--pc", "lu"},
                                             {"--block-size", "7"}};
    const char *matrix = second_difference();
    for (int k = 0; k < COUNT_OF(choices); k++) {
        const outcome result = RUN(0, BICGQOI_PROGRAM, matrix, choices[k][0], choices[k][1], "--json");
        CHECK_NEAR(json_number(result.out, "goal"), exact_mean, 1e-6 * exact_mean);
        if (strcmp(choices[k][0], "--method") == 0 || strcmp(choices[k][0], "--pc") == 0)
            CHECK_CONTAINS(result.out, test_format("\"%s\"", choices[k][1]));
    }
}

TEST(a_coarse_space_is_read_used_and_checked)
{
    const int n = 120;
    const char *matrix = test_format("%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n", n, n, n),
               *coarse = test_format("%%%%MatrixMarket matrix coordinate pattern general\n%d 2 %d\n", n, n);
    for (int i = 1; i <= n; i++) {
        matrix = test_format("%s%d %d 4\n", matrix, i, i);
        coarse = test_format("%s%d %d\n", coarse, i, 1 + i % 2);
    }
    matrix = test_write_text("D.mtx", matrix);
    coarse = test_write_text("P.mtx", coarse);
    for (int k = 0; k < 2; k++) {
        const outcome result =
            RUN(0, BICGQOI_PROGRAM, matrix, "--pc", k ? "auto" : "multilevel", "--coarse", coarse, "--json");
        CHECK_NEAR(json_number(result.out, "goal"), 0.25, 1e-8);
        CHECK_NEAR(json_number(result.out, "levels"), 2, 0);
    }
    CHECK_CONTAINS(RUN(2, BICGQOI_PROGRAM, second_difference(), "--coarse", coarse).err,
                   "P.mtx: the prolongation has 120 rows");
    CHECK_CONTAINS(RUN(2, BICGQOI_PROGRAM, matrix, "--coarse", matrix).err, "more rows than columns");
    CHECK_CONTAINS(RUN(0, BICGQOI_PROGRAM, matrix, "--pc", "lu", "--coarse", coarse).err,
                   "--coarse has no effect");
}

TEST(a_given_eigenvalue_bound_makes_the_error_guaranteed)
{
    const outcome result = RUN(0, BICGQOI_PROGRAM, second_difference(), "--stop", "golub-meurant",
                               "--lambda-min", "0.005", "--rtol", "0.1", "--json");
    CHECK_CONTAINS(result.out, "\"guaranteed\": true");
    CHECK_NEAR(json_number(result.out, "goal"), exact_mean, json_number(result.out, "error_estimate"));
}

TEST(certified_states_its_failure_probability_and_other_criteria_have_none)
{
    const char *out = RUN(0, BICGQOI_PROGRAM, second_difference(), "--stop", "certified", "--json").out;
    CHECK_CONTAINS(out, "\"guaranteed\": true,\n  \"failure_probability\": 0,");
    const char *swap =
        test_write_text("S.mtx", "%%MatrixMarket matrix array real general\n2 2\n0\n2\n4\n0\n");
    out = RUN(0, BICGQOI_PROGRAM, swap, "--stop", "certified", "--json").out;
    CHECK_CONTAINS(out, "\"guaranteed\": false");
    CHECK_NEAR(json_number(out, "failure_probability"), 5.5e-7, 4.5e-7);
    CHECK_NEAR(json_number(out, "goal"), 0.375, json_number(out, "error_estimate"));
    CHECK_CONTAINS(RUN(0, BICGQOI_PROGRAM, swap, "--json").out, "\"failure_probability\": null");
}

TEST(a_vector_that_the_goal_did_not_need_gets_a_warning_or_a_second_criterion)
{
    const char *zero = test_write_text("b", "0\n0\n");
    const outcome result =
        RUN(0, BICGQOI_PROGRAM, triangular(), "--rhs", zero, "--dual", test_path("y"), "--json");
    CHECK_CONTAINS(result.err, "y is less accurate than the tolerance");
    CHECK_CONTAINS(result.out, "--stop safe,residual");
    CHECK_CONTAINS(RUN(0, BICGQOI_PROGRAM, triangular(), "--rhs", zero, "--dual", test_path("y"), "--stop",
                       "safe,residual", "--json")
                       .out,
                   "\"warnings\": []");
    double y[2];
    CHECK_OK(bicgqoi_vector_read(y, 2, test_path("y")));
    CHECK_NEAR(hypot(y[0] - 0.25, y[1] - 0.0625), 0, 1e-10);
}

TEST(a_singular_system_is_inconsistent_or_solved_beside_its_null_space)
{
    const char *edge =
        test_write_text("E.mtx", "%%MatrixMarket matrix array real general\n2 2\n1\n-1\n-1\n1\n");
    const char *point = test_write_text("p", "1\n0\n"), *dipole = test_write_text("d", "1\n-1\n");
    const outcome result = RUN(1, BICGQOI_PROGRAM, edge, "--rhs", point, "--json");
    CHECK_CONTAINS(result.out, "\"reason\": \"inconsistent\"");
    CHECK_CONTAINS(result.out, "\"error_estimate\": null");
    CHECK_CONTAINS(result.err, "every column sums to zero, but b does not");
    for (int k = 0; k < 2; k++) {
        const char *out = RUN(0, BICGQOI_PROGRAM, edge, "--rhs", dipole, "--goal", point, "--null-space",
                              k ? test_write_text("N", "2\n2\n") : "constant", "--json")
                              .out;
        CHECK_NEAR(json_number(out, "goal"), 0.5, 1e-8);
    }
    CHECK_REFUSED("no null vector of the matrix", BICGQOI_PROGRAM, edge, "--null-space", point);
}

TEST(several_columns_give_a_row_for_each_goal_and_an_entry_for_each_source)
{
    const char *b = test_write_text("b", "8,0,2\n0,8,4\n"), *c = test_write_text("c", "1 0\n0 1\n");
    const outcome result = RUN(0, BICGQOI_PROGRAM, triangular(), "--rhs", b, "--goal", c, "--primal",
                               test_path("x"), "--stop", "safe,residual", "--json");
    static const double expected[] = {4, -1, 0.5, 0, 2, 1};
    const char *cursor = strstr(result.out, "\"goals\"");
    double *x = NULL;
    int32_t count = 0;
    CHECK(cursor != NULL);
    CHECK_OK(bicgqoi_vectors_read(&x, &count, 2, test_path("x")));
    for (int k = 0; k < COUNT_OF(expected); k++) {
        char *end = NULL;
        CHECK_NEAR(strtod(cursor + strcspn(cursor, "-0123456789"), &end), expected[k], 1e-8);
        CHECK_NEAR(x[k % 3 * 2 + k / 3], expected[k], 1e-8);
        cursor = end;
    }
    bicgqoi_vectors_free(x);
    CHECK_NEAR(json_number(result.out, "goal"), 4, 1e-8);
    CHECK_CONTAINS(result.out, "\"error_estimates\"");
}

TEST(an_unconverged_run_exits_with_1_and_still_reports)
{
    const outcome result =
        RUN(1, BICGQOI_PROGRAM, second_difference(), "--pc", "none", "--max-iterations", "3", "--json");
    CHECK_CONTAINS(result.out, "\"converged\": false");
    CHECK_NEAR(json_number(result.out, "iterations"), 3, 0);
    CHECK(isfinite(json_number(result.out, "goal")));
    CHECK_CONTAINS(result.err, "not converged");
}

TEST(info_gives_the_sums_of_the_matrix)
{
    const char *expected =
        test_format("{\n  \"rows\": 2,\n  \"columns\": 2,\n  \"nonzeros\": 4,\n  \"sum\": 7,\n"
                    "  \"frobenius\": %.17g,\n  \"row_weighted_sum\": 11,\n  \"symmetric\": false\n}\n",
                    sqrt(21));
    CHECK_CONTAINS(RUN(0, BICGQOI_PROGRAM, "--info", triangular(), "--json").out, expected);
    CHECK_CONTAINS(RUN(0, BICGQOI_PROGRAM, "--info", second_difference()).out, "symmetric          yes\n");
}

TEST(bad_usage_exits_with_2_and_names_the_cause)
{
    const char *matrix = triangular();
    CHECK_REFUSED("no matrix file", BICGQOI_PROGRAM);
    CHECK_REFUSED("one matrix file is enough", BICGQOI_PROGRAM, matrix, matrix);
    CHECK_REFUSED("unknown option --tolerance", BICGQOI_PROGRAM, matrix, "--tolerance", "1");
    CHECK_REFUSED("--rhs needs a value", BICGQOI_PROGRAM, matrix, "--rhs", "--json");
    CHECK_REFUSED("--tol: \"0,1\" is not a finite number; write", BICGQOI_PROGRAM, matrix, "--tol", "0,1");
    CHECK_REFUSED("--tol: -1 is not positive", BICGQOI_PROGRAM, matrix, "--tol", "-1");
    CHECK_REFUSED("--delay: 1.5 is not a whole number", BICGQOI_PROGRAM, matrix, "--delay", "1.5");
    CHECK_REFUSED("--method: \"qmr\" is not one of auto, bicg", BICGQOI_PROGRAM, matrix, "--method", "qmr");
    CHECK_REFUSED("b:1: the file has 1 numbers", BICGQOI_PROGRAM, matrix, "--rhs",
                  test_write_text("b", "1\n"));
    CHECK_REFUSED("must be square", BICGQOI_PROGRAM,
                  test_write_text("R", "%%MatrixMarket matrix array real general\n1 2\n1\n1\n"));
    CHECK_REFUSED("symmetric", BICGQOI_PROGRAM, matrix, "--stop", "golub-meurant");
}

TEST(an_output_that_cannot_be_kept_is_refused_before_the_solve)
{
    const char *matrix = triangular();
    CHECK_REFUSED("will not be overwritten", BICGQOI_PROGRAM, matrix, "--primal", matrix);
    CHECK_REFUSED("will not be overwritten", BICGQOI_PROGRAM, matrix, "--primal", test_path("x"), "--dual",
                  test_path("x"));
    const outcome result = RUN(2, BICGQOI_PROGRAM, matrix, "--dual", test_path("absent/y"));
    CHECK_CONTAINS(result.err, "absent/y: cannot write");
    CHECK(!*result.out);
}

TEST(a_solution_sent_to_the_standard_output_follows_the_result)
{
    const char *out = RUN(0, BICGQOI_PROGRAM, triangular(), "--primal", "/dev/stdout").out;
    CHECK(strncmp(out, "goal", 4) == 0);
    CHECK_CONTAINS(out, "\n%%MatrixMarket matrix array real general\n2 1\n0.375");
}

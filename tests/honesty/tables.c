/*
 * The tables of docs/criteria.md. `safe` and `certified` must have no false stop, and the second no figure
 * below the error. SYSTEMS in the environment sets the members of each family, and SEED where their seeds
 * begin.
 */
#include "support/hidden.h"
#include "support/honesty.h"
#include "support/table.h"
#include "support/test.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    /* Constants were chosen, and faults mended, on lower seeds. */
    FIRST_SEED = 100000,
    SYSTEMS = 64,
    GENERATED_PER_SYSTEM = 5,
    LARGEST_SIZE = 100000,
    MAX_CRITERIA = 16
};

static int setting(const char *name, int fallback)
{
    const char *text = getenv(name);
    return text ? (int)strtol(text, NULL, 10) : fallback;
}

static void print_header(const char *title, const char *first_column)
{
    printf("\n%s\n\n| %s | Runs | Not converged | Rescued by LU | False stops | Worst error / tolerance | "
           "Iterations / needed |\n|---|--:|--:|--:|--:|--:|--:|\n",
           title, first_column);
}

static void print_row(const char *name, honesty_tally *tally)
{
    printf("| %s | %d | %d | %d | %d | %.2g | %.2f |\n", name, tally->runs, tally->unconverged,
           tally->rescued, tally->false_stops, tally->worst_miss, ratios_quantile(&tally->lateness, 0.5));
}

static void check_no_false_stop(const honesty_tally *tally)
{
    if (tally->false_stops > 0)
        test_fail(__FILE__, __LINE__, "%s", tally->first_false_stop);
}

/* The cost of `certified` over the default's: [with probes][later solve][in iterations, in CPU time]. */
typedef struct {
    honesty_tally families[HIDDEN_FAMILIES], whole, setups[SETUP_COUNT], observed, certified;
    ratio_list costs[2][2][2];
    int without_reference;
} hidden_tallies;

static void add_costs(hidden_tallies *all, int is_later, honesty_run run, honesty_run usual)
{
    if (run.reason != BICGQOI_REASON_CONVERGED || usual.reason != BICGQOI_REASON_CONVERGED)
        return;
    ratio_list *costs = all->costs[run.failure_probability > 0][is_later];
    ratios_add(&costs[0], (double)run.iterations / fmax((double)usual.iterations, 1));
    ratios_add(&costs[1], run.seconds / usual.seconds);
}

/* Each solve of `certified` is set against the same solve of the default: the first, and the third. */
static void compare_certified(hidden_tallies *all, const test_system *system, honesty_setup setup,
                              double tolerance, bicgqoi_solver *usual, honesty_run first, bool with_later)
{
    bicgqoi_solver *solver = honesty_solver(system, setup, "certified", tolerance);
    const honesty_run run = honesty_solve(solver, system, tolerance);
    honesty_count(&all->certified, system, run);
    add_costs(all, 0, run, first);
    if (with_later) {
        honesty_solve(usual, system, tolerance);
        add_costs(all, 1, honesty_solve(solver, system, tolerance), honesty_solve(usual, system, tolerance));
    }
    bicgqoi_solver_destroy(solver);
}

static void run_hidden(hidden_tallies *all, hidden_family family, const test_system *system,
                       honesty_setup setup, int digits, bool is_sampled)
{
    const double tolerance = pow(10, -digits);
    bicgqoi_solver *solver = honesty_solver(system, setup, "safe", tolerance);
    if (!solver)
        return;
    const honesty_run run = honesty_solve(solver, system, tolerance);
    honesty_count(&all->setups[setup], system, run);
    if (setup <= SETUP_ILU0) {
        honesty_count(&all->families[family], system, run);
        honesty_count(&all->whole, system, run);
    }
    compare_certified(all, system, setup, tolerance, solver, run, is_sampled && setup == SETUP_AUTO);
    if (setup == SETUP_AUTO)
        honesty_try(&all->observed, system, setup, "observed", tolerance);
    bicgqoi_solver_destroy(solver);
}

/* The last member is the large one, and gets two tolerances. The other setups get every third. */
static void run_member(hidden_tallies *all, hidden_family family, int member, int members)
{
    const bool is_large = member == members - 1 && members >= SYSTEMS;
    const int32_t size = is_large ? LARGEST_SIZE : (int32_t)(30 * pow(300, (double)member / members));
    const test_system system =
        hidden_system(family, setting("SEED", FIRST_SEED) + 1000 * family + member, size);
    all->without_reference += isnan(system.goal) != 0;
    for (int digits = 1; digits <= 10 && !isnan(system.goal); digits++) {
        const bool is_sampled = !is_large && (digits + member) % 3 == 0;
        for (int setup = 0; setup < SETUP_COUNT; setup++)
            if (is_sampled || (setup <= SETUP_ILU0 && (!is_large || digits == 2 || digits == 8)))
                run_hidden(all, family, &system, (honesty_setup)setup, digits, is_sampled);
    }
    bicgqoi_matrix_destroy(system.matrix);
    test_release_scratch();
}

static void print_costs(hidden_tallies *all)
{
    printf("\nThe cost of certified over the default's: median (ninth decile)\n\n"
           "| | Solves | Iterations | CPU time |\n|---|--:|--:|--:|\n");
    for (int row = 0; row < 4; row++) {
        ratio_list *costs = all->costs[row / 2][row % 2];
        printf("| %s, %s | %d | %.2f (%.2f) | %.2f (%.2f) |\n", row / 2 ? "Probes" : "A proof",
               row % 2 ? "later solves" : "first solve", costs[0].count, ratios_quantile(&costs[0], 0.5),
               ratios_quantile(&costs[0], 0.9), ratios_quantile(&costs[1], 0.5),
               ratios_quantile(&costs[1], 0.9));
    }
}

TEST(honesty_with_hidden_eigenvalues)
{
    static hidden_tallies all;
    const int members = setting("SYSTEMS", SYSTEMS);
    double lateness = NAN;
    print_header("safe, with the preconditioners auto and ilu0", "Family");
    for (int family = 0; family < HIDDEN_FAMILIES; family++) {
        for (int member = 0; member < members; member++)
            run_member(&all, (hidden_family)family, member, members);
        print_row(hidden_family_name((hidden_family)family), &all.families[family]);
        if (family == HIDDEN_SHIFTS) {
            print_row("**all so far**", &all.whole);
            lateness = ratios_quantile(&all.whole.lateness, 0.5);
        }
        fflush(stdout);
    }
    print_row("**all**", &all.whole);
    print_header("The same systems, by criterion and preconditioner", "");
    for (int setup = 0; setup < SETUP_COUNT; setup++)
        print_row(test_format("safe, %s", honesty_setup_name((honesty_setup)setup)), &all.setups[setup]);
    print_row("certified, all five", &all.certified);
    print_row("observed, auto", &all.observed);
    print_costs(&all);
    printf("\n%d systems had no reference. The figure of certified was below the error %d times. With auto "
           "and ilu0, "
           "safe ended for rounding within its tolerance %d times.\n",
           all.without_reference, all.certified.understated, all.whole.needless);
    for (int setup = 0; setup < SETUP_COUNT; setup++)
        check_no_false_stop(&all.setups[setup]);
    check_no_false_stop(&all.certified);
    CHECK_EQUAL(all.certified.understated, 0);
    CHECK_AT_MOST(lateness, 1.5);
}

/* Tolerances that the reference, or the matrix in working precision, cannot meet are left out. */
static void try_each_criterion(honesty_tally *tallies, const test_system *system)
{
    for (int which = 0; bicgqoi_stop_name_at(which); which++)
        for (int digits = 2; digits <= 10 && pow(10, -digits) >= 3e-15 * system->condition; digits += 2)
            honesty_try(&tallies[which], system, SETUP_AUTO, bicgqoi_stop_name_at(which), pow(10, -digits));
    bicgqoi_matrix_destroy(system->matrix);
}

static void print_each_criterion(const char *title, honesty_tally *tallies)
{
    print_header(title, "Criterion");
    for (int which = 0; bicgqoi_stop_name_at(which); which++)
        print_row(bicgqoi_stop_name_at(which), &tallies[which]);
    for (int which = 0; which < 2; which++) {
        check_no_false_stop(&tallies[which]);
        CHECK_EQUAL(tallies[which].unconverged, 0);
    }
}

TEST(honesty_on_generated_systems)
{
    honesty_tally *tallies = TEST_ARRAY(honesty_tally, MAX_CRITERIA);
    const int count = GENERATED_PER_SYSTEM * setting("SYSTEMS", SYSTEMS);
    for (int k = 0; k < count; k++) {
        const test_system system = system_generated(setting("SEED", FIRST_SEED) + k, 1);
        try_each_criterion(tallies, &system);
    }
    print_each_criterion(test_format("%d generated systems", count), tallies);
}

TEST(honesty_on_public_matrices)
{
    const table reference = table_read("matrices");
    honesty_tally *tallies = TEST_ARRAY(honesty_tally, MAX_CRITERIA);
    for (int row = 0; row < reference.rows; row++) {
        const test_system system = table_system(&reference, row);
        try_each_criterion(tallies, &system);
    }
    print_each_criterion(test_format("%d public matrices", reference.rows), tallies);
}

/*
 * Criteria for CG, from quadrature rules for the squared energy error of each side. With rho_k = r'inv(P) r
 * and the step gamma_k, step k lowers that error by exactly Delta_k = gamma_k rho_k. By Cauchy-Schwarz, the
 * error of the goal is at most the product of the two sides' energy errors.
 *
 * Indices count from the start of the recurrence, and rho is taken relative to its first value, so that
 * nothing overflows when it is squared.
 */
#include "bicgqoi/stop/stop.h"

#include <math.h>

typedef struct energy_test energy_test;

/* The squared error of one side, relative to the first rho, or NaN if the rule has nothing to say yet. */
typedef int (*quadrature_rule)(energy_test *test, bicgqoi_iteration *iteration, bicgqoi_side side,
                               double *square);

typedef struct {
    int64_t age;    /* Up to which the values below are valid. */
    double lambda;  /* Golub-Meurant: the node of the Gauss-Radau rule, */
    double factor;  /* and g, with the squared error at most g rho. */
    int64_t oldest; /* Hestenes-Stiefel: the first iterate that has no accepted estimate. */
} side_memory;

struct energy_test {
    threshold limit;
    quadrature_rule rule;
    int32_t delay;
    double lambda;
    bool guaranteed;
    side_memory sides[2];
};

/*
 * Keeps the Gauss-Radau node clear of the spectrum, and the bound clear of its own rounding, if lambda is
 * exact.
 */
static const double margin = 1e-6;

static double at_index(bicgqoi_iteration *iteration, bicgqoi_quantity quantity, bicgqoi_side side, int64_t k)
{
    return bicgqoi_iteration_past(iteration, quantity, side, bicgqoi_iteration_age(iteration) - k);
}

static double rho(bicgqoi_iteration *iteration, bicgqoi_side side, int64_t k)
{
    const double ratio = at_index(iteration, BICGQOI_QUANTITY_NATURAL_RESIDUAL, side, k) /
                         at_index(iteration, BICGQOI_QUANTITY_NATURAL_RESIDUAL, side, 0);
    return ratio * ratio;
}

static double step(bicgqoi_iteration *iteration, bicgqoi_side side, int64_t k)
{
    return at_index(iteration, BICGQOI_QUANTITY_STEP, side, k + 1);
}

static double gain(bicgqoi_iteration *iteration, bicgqoi_side side, int64_t k)
{
    return step(iteration, side, k) * rho(iteration, side, k);
}

/* Delta_first + ... + Delta_last, smallest terms first. */
static double sum_of_gains(bicgqoi_iteration *iteration, bicgqoi_side side, int64_t first, int64_t last)
{
    double sum = 0;
    for (int64_t k = last; k >= first; k--)
        sum += gain(iteration, side, k);
    return sum;
}

/*
 * The delay of Meurant, Papež and Tichý. S is the most that a single term has lately fallen short of the sum
 * from it on; an estimate is accepted once the last term, times S, is at most a quarter of it.
 */
static void advance_oldest(side_memory *memory, bicgqoi_iteration *iteration, bicgqoi_side side, int64_t last)
{
    const double newest = gain(iteration, side, last),
                 pending = sum_of_gains(iteration, side, memory->oldest, last);
    double sum = newest, shortfall = 1;
    for (int64_t j = last - 1; j >= 0 && pending > 1e-4 * sum; j--) {
        sum += gain(iteration, side, j);
        shortfall = fmax(shortfall, sum / gain(iteration, side, j));
    }
    sum = 0;
    for (int64_t j = last - 1; j >= memory->oldest; j--) {
        sum += gain(iteration, side, j);
        if (shortfall * newest <= 0.25 * sum)
            memory->oldest = j + 1;
    }
}

static int hestenes_stiefel(energy_test *test, bicgqoi_iteration *iteration, bicgqoi_side side,
                            double *square)
{
    side_memory *memory = &test->sides[side];
    const int64_t age = bicgqoi_iteration_age(iteration);
    if (test->delay == 0 && age > memory->age)
        advance_oldest(memory, iteration, side, age - 1);
    memory->age = age;
    const int64_t first = test->delay > 0 ? age - test->delay : memory->oldest - 1;
    *square = first >= 0 ? sum_of_gains(iteration, side, first, age - 1) : (double)NAN;
    return STATUS_OK;
}

/*
 * Carry the Gauss-Radau factor up to the present step. False if that shows lambda to be above the spectrum's
 * start.
 */
static bool advance_radau_factor(side_memory *memory, bicgqoi_iteration *iteration, bicgqoi_side side)
{
    if (memory->age == 0)
        memory->factor = 1 / memory->lambda;
    for (; memory->age < bicgqoi_iteration_age(iteration); memory->age++) {
        const int64_t k = memory->age;
        const double gap = memory->factor - step(iteration, side, k);
        if (!(gap > 0))
            return false;
        memory->factor = gap / (memory->lambda * gap + rho(iteration, side, k + 1) / rho(iteration, side, k));
    }
    return true;
}

static int golub_meurant(energy_test *test, bicgqoi_iteration *iteration, bicgqoi_side side, double *square)
{
    side_memory *memory = &test->sides[side];
    const int64_t age = bicgqoi_iteration_age(iteration);
    *square = NAN;
    if (memory->lambda == 0 || !advance_radau_factor(memory, iteration, side)) {
        const double ritz = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_RITZ_MIN, side);
        if (test->guaranteed)
            return FAIL(STATUS_UNSUPPORTED,
                        "the Golub-Meurant bound does not hold: lambda = %.9g is too large, since the "
                        "(preconditioned) matrix has an eigenvalue of at most %.9g",
                        test->lambda, ritz);
        if (!(ritz > 0))
            return STATUS_OK;
        *memory = (side_memory){.lambda = ritz / 2};
        if (!advance_radau_factor(memory, iteration, side))
            return STATUS_OK;
    }
    *square = (1 + margin) * memory->factor * rho(iteration, side, age);
    return STATUS_OK;
}

static int anti_gauss(energy_test *test, bicgqoi_iteration *iteration, bicgqoi_side side, double *square)
{
    (void)test;
    const int64_t age = bicgqoi_iteration_age(iteration);
    const double last = age >= 2 ? gain(iteration, side, age - 1) : (double)NAN,
                 ratio = last / gain(iteration, side, age - 2);
    *square = ratio < 1 ? last * (1 + ratio) / (1 - ratio) : (double)NAN;
    return STATUS_OK;
}

static int energy_error(energy_test *test, bicgqoi_iteration *iteration, bicgqoi_side side, double *error)
{
    side_memory *memory = &test->sides[side];
    if (bicgqoi_iteration_age(iteration) == 0)
        *memory =
            (side_memory){.lambda = bicgqoi_iteration_number(iteration) == 0 ? (1 - margin) * test->lambda
                                                                             : memory->lambda};
    const double first = at_index(iteration, BICGQOI_QUANTITY_NATURAL_RESIDUAL, side, 0);
    double square = 0;
    if (first > 0)
        TRY(test->rule(test, iteration, side, &square));
    *error = first * sqrt(square);

    /*
     * The rules speak of the recurrence's residual. What the true one has beyond it is bounded by the
     * spectrum.
     */
    double beyond = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_RESIDUAL_GAP, side);
    if (bicgqoi_iteration_is_final(iteration) && !test->guaranteed) {
        *error = 0;
        beyond += bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_NATURAL_RESIDUAL, side);
    }
    if (beyond > 0)
        *error +=
            beyond / sqrt(test->guaranteed
                              ? memory->lambda
                              : fmin(bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_RITZ_MIN, side),
                                     bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_RITZ_MIN, !side)));
    return STATUS_OK;
}

static bicgqoi_status judge(void *context, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    energy_test *test = context;
    double primal = NAN, dual = NAN;
    TRY(threshold_refresh(&test->limit, iteration));
    TRY(energy_error(test, iteration, BICGQOI_PRIMAL, &primal));
    TRY(energy_error(test, iteration, BICGQOI_DUAL, &dual));
    const double goal = primal == 0 || dual == 0 ? 0 : primal * dual;
    *verdict = test->guaranteed ? judge_goal_bound(&test->limit, iteration, goal, true)
                                : judge_goal_error(&test->limit, iteration, goal, 1);
    bicgqoi_iteration_report(iteration, BICGQOI_TARGET_ENERGY, primal, test->guaranteed);
    if (test->limit.target == BICGQOI_TARGET_ENERGY) {
        const double tolerance = threshold_value(
            &test->limit, bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_ENERGY, BICGQOI_PRIMAL));
        *verdict = primal <= tolerance ? BICGQOI_REASON_CONVERGED : BICGQOI_REASON_NONE;
    }
    return BICGQOI_OK;
}

static unsigned traits_of(const energy_test *test)
{
    return BICGQOI_STOP_NEEDS_CG | (test->guaranteed ? BICGQOI_STOP_NEEDS_KNOWN_PRECOND : 0);
}

static bool set_parameter(bicgqoi_stop *stop, bicgqoi_stop_parameter parameter, double value)
{
    energy_test *test = stop->context;
    if (parameter == BICGQOI_STOP_DELAY && test->rule == hestenes_stiefel) {
        test->delay = (int32_t)value;
        return true;
    }
    if (parameter != BICGQOI_STOP_LAMBDA_MIN || test->rule != golub_meurant)
        return false;
    test->lambda = value;
    test->guaranteed = value > 0;
    stop->traits = traits_of(test);
    return true;
}

static int create(bicgqoi_stop **stop, double tolerance, energy_test test)
{
    TRY(stop_create_with_tolerance(stop, judge, &test, sizeof test, traits_of(&test), tolerance));
    (*stop)->set = set_parameter;
    return STATUS_OK;
}

bicgqoi_status bicgqoi_stop_hestenes_stiefel(bicgqoi_stop **stop, double tolerance, int32_t delay)
{
    REQUIRE(delay >= 0, "the delay is %d; it must not be negative", delay);
    return create(stop, tolerance, (energy_test){.rule = hestenes_stiefel, .delay = delay});
}

bicgqoi_status bicgqoi_stop_golub_meurant(bicgqoi_stop **stop, double tolerance, double lambda_min)
{
    REQUIRE(isnormal(lambda_min) && lambda_min > 0, "lambda is %g; it must be positive and finite",
            lambda_min);
    return create(stop, tolerance,
                  (energy_test){.rule = golub_meurant, .lambda = lambda_min, .guaranteed = true});
}

bicgqoi_status bicgqoi_stop_golub_meurant_estimate(bicgqoi_stop **stop, double tolerance, double lambda_guess)
{
    REQUIRE(lambda_guess >= 0 && isfinite(lambda_guess), "lambda is %g; it must be finite and not negative",
            lambda_guess);
    return create(stop, tolerance, (energy_test){.rule = golub_meurant, .lambda = lambda_guess});
}

bicgqoi_status bicgqoi_stop_anti_gauss(bicgqoi_stop **stop, double tolerance)
{
    return create(stop, tolerance, (energy_test){.rule = anti_gauss});
}

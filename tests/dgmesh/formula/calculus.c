/* Derivatives and enclosures, where the right answer is known. */
#define _GNU_SOURCE /* NOLINT: for feenableexcept */
#include "dgmesh/formula/formula.h"
#include "support/random.h"
#include "support/test.h"

#include <fenv.h>
#include <stddef.h>

static enclosure enclosure_of(const char *text, double low, double high)
{
    dgmesh_formula *formula;
    enclosure found;
    CHECK_OK(dgmesh_formula_create(&formula, text, NULL, NULL));
    CHECK_OK(formula_enclose(formula, 1, &(interval){low, high}, &found));
    dgmesh_formula_destroy(formula);
    return found;
}

static bool is_just_below(double bound, double value)
{
    return bound == value || (bound < value && bound >= value - 1e-13 * fabs(value) - 1e-300);
}

TEST(enclosures_are_sharp_and_know_jumps_kinks_poles_and_edges)
{
    const struct {
        const char *text;
        interval box, range;
        regularity regularity;
    } cases[] = {
        {"(x - 1)*(x - 1)", {0, 3}, {0, 4}, SMOOTH},
        {"x^5 + x^3", {-1, 2}, {-2, 40}, SMOOTH},
        {"x^-2", {-4, -2}, {0.0625, 0.25}, SMOOTH},
        {"x^-2", {-1, 2}, {0.25, INFINITY}, MAY_JUMP},
        {"sin(x)", {1, 4}, {sin(4), 1}, SMOOTH},
        {"cos(x)", {1, 6}, {-1, cos(6)}, SMOOTH},
        {"tan(x)", {2, 4}, {tan(2), tan(4)}, SMOOTH},
        {"tan(x)", {1, 2}, WHOLE_LINE, MAY_JUMP},
        {"1/x", {-1, 2}, WHOLE_LINE, MAY_JUMP},
        {"x/x", {-1, 2}, WHOLE_LINE, MAY_BE_UNDEFINED},
        {"log(x)", {0, 1}, {-INFINITY, 0}, MAY_JUMP},
        {"sqrt(1 - x^2)", {0, 1}, {0, 1}, CONTINUOUS},
        {"sqrt(x)", {-1, 4}, {0, 2}, MAY_BE_UNDEFINED},
        {"x^1.5", {0, 4}, {0, 8}, CONTINUOUS},
        {"max(0, sqrt(1 - x^2))", {2, 3}, {0, 0}, SMOOTH},
        {"max(x, 0)^1.5", {-2, -1}, {0, 0}, SMOOTH},
        {"abs(x)", {-1, 2}, {0, 2}, CONTINUOUS},
        {"min(x, 1)", {0, 2}, {0, 1}, CONTINUOUS},
        {"min(x, 1)", {0, 1}, {0, 1}, SMOOTH},
        {"abs(x - 0.4) < 1e-9 ? 7 : 0", {0, 1}, {0, 7}, MAY_JUMP},
        {"x > 0 ? log(x) : x", {-2, -1}, {-2, -1}, SMOOTH},
        {"x > 1 && x < 2", {2, 3}, {0, 0}, SMOOTH},
        {"exp(-(x - 0.3)^2/1e-12)", {0, 1}, {0, 1}, SMOOTH},
        {"mod(x, 2)", {4.5, 5}, {0.5, 1}, SMOOTH},
        {"mod(x, 2)", {3, 5}, {0, 2}, MAY_JUMP},
        {"floor(x)", {1, 1.5}, {1, 1}, SMOOTH},
        {"atan2(x, 1)", {-1, 1}, {-M_PI_4, M_PI_4}, SMOOTH},
        {"atan2(x, -1)", {-1, 1}, {-M_PI, M_PI}, MAY_JUMP},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const enclosure found = enclosure_of(cases[k].text, cases[k].box.low, cases[k].box.high);
        if (!is_just_below(found.range.low, cases[k].range.low) ||
            !is_just_below(-found.range.high, -cases[k].range.high) ||
            found.regularity != cases[k].regularity)
            test_fail(__FILE__, __LINE__, "%s: [%.17g, %.17g], regularity %d", cases[k].text, found.range.low,
                      found.range.high, found.regularity);
    }
    CHECK(interval_is_empty(enclosure_of("1 + asin(x)", 2, 3).range));
}

/* Rounding to nearest alone would miss these values about half of the time. */
TEST(enclosures_hold_the_values_of_higher_precision)
{
    static const char *const texts[] = {
        "x + 0.1",  "x - 1e5",       "x*0.7",        "0.7/x",    "x^2",          "x^3",      "x^0.3",
        "sqrt(x)",  "cbrt(x)",       "exp(x)",       "expm1(x)", "log(x)",       "log2(x)",  "log10(x)",
        "log1p(x)", "sin(x)",        "cos(x)",       "tan(x)",   "asin(x)",      "acos(x)",  "atan(x)",
        "sinh(x)",  "cosh(x)",       "tanh(x)",      "asinh(x)", "acosh(1 + x)", "atanh(x)", "erf(x)",
        "erfc(x)",  "atan2(x, 0.7)", "hypot(x, 0.7)"};
    random_stream stream = {15};
    for (int trial = 0; trial < 100; trial++) {
        const double point = random_real(&stream, 0.01, 0.99);
        const long double x = point;
        const long double exact[] = {
            x + 0.1,   x - 1e5,       x * 0.7,   0.7 / x,  x * x,    x * x * x,      powl(x, 0.3),  sqrtl(x),
            cbrtl(x),  expl(x),       expm1l(x), logl(x),  log2l(x), log10l(x),      log1pl(x),     sinl(x),
            cosl(x),   tanl(x),       asinl(x),  acosl(x), atanl(x), sinhl(x),       coshl(x),      tanhl(x),
            asinhl(x), acoshl(1 + x), atanhl(x), erfl(x),  erfcl(x), atan2l(x, 0.7), hypotl(x, 0.7)};
        for (int k = 0; k < COUNT_OF(texts); k++) {
            const interval range = enclosure_of(texts[k], point, point).range;
            CHECK(range.low <= exact[k] && exact[k] <= range.high);
            CHECK_AT_MOST(range.high - range.low, 1e-13 * fabs(range.low));
        }
    }
}

static void differentiate_at(const char *text, dgmesh_parameters *parameters, int count,
                             const char *const *names, const double *variables, double *values)
{
    dgmesh_formula *formula, *derivatives;
    CHECK_OK(dgmesh_formula_create(&formula, text, parameters, NULL));
    CHECK_OK(formula_differentiate(&derivatives, formula, count, names));
    dgmesh_formula_destroy(formula);
    const formula_inputs inputs = inputs_at_points(VARIABLE_COUNT, variables);
    formula_evaluate(derivatives, &inputs, 1, values);
    dgmesh_formula_destroy(derivatives);
}

TEST(derivatives_come_by_component_for_any_variable)
{
    double values[8];
    differentiate_at("x*u^2, ux/x + uz", NULL, 4, (const char *[]){NULL, "x", "u", "ux"},
                     (const double[VARIABLE_COUNT]){2, 0, 0, 3, 5, 0, 1}, values);
    const double wanted[] = {18, 9, 12, 0, 3.5, -1.25, 0, 0.5};
    for (int k = 0; k < COUNT_OF(wanted); k++)
        CHECK_NEAR(values[k], wanted[k], 0);
}

TEST(a_flat_part_has_no_slope_even_under_a_root)
{
    double values[4];
    differentiate_at("sqrt(max(x, 0)), x > 0 ? log(x) : 1, hypot(x + 1, y), y^(x + 3)", NULL, 1,
                     (const char *[]){"x"}, (const double[VARIABLE_COUNT]){-1}, values);
    for (int k = 0; k < COUNT_OF(values); k++)
        CHECK_NEAR(values[k], 0, 0);
}

TEST(a_parameter_acts_through_those_that_it_defines)
{
    dgmesh_parameters *parameters;
    CHECK_OK(dgmesh_parameters_create(&parameters));
    CHECK_OK(dgmesh_parameters_add_value(parameters, "r", 3));
    CHECK_OK(dgmesh_parameters_add_formula(parameters, "area", "r^2", NULL));
    CHECK_OK(dgmesh_parameters_add_formula(parameters, "n", "2", NULL));
    dgmesh_formula *formula, *first, *second;
    CHECK_OK(dgmesh_formula_create(&formula, "r*area + x^n", parameters, NULL));
    dgmesh_parameters_destroy(parameters);
    CHECK_CONTAINS(formula_text(formula), "(3)*(9) + x^(2)");
    CHECK_FAILS(formula_differentiate(&first, formula, 1, (const char *[]){"q"}), DGMESH_ERROR_ARGUMENT,
                "\"q\" is neither");
    CHECK_OK(formula_differentiate(&first, formula, 3, (const char *[]){"r", "area", "n"}));
    CHECK_OK(formula_differentiate(&second, first, 1, (const char *[]){"r"}));
    double values[6];
    CHECK_OK(dgmesh_formula_evaluate(first, 1, 1, &(double){5}, values));
    CHECK_OK(dgmesh_formula_evaluate(second, 1, 1, &(double){5}, values + 3));
    const double wanted[] = {27, 3, 25 * log(5), 18, 1, 0};
    for (int k = 0; k < COUNT_OF(wanted); k++)
        CHECK_NEAR(values[k], wanted[k], 1e-13);
    dgmesh_formula_destroy(formula);
    dgmesh_formula_destroy(first);
    dgmesh_formula_destroy(second);
}

#ifdef __GLIBC__
TEST(a_formula_tells_which_parameters_it_uses_and_which_move_its_jumps)
{
    const struct {
        const char *text;
        bool uses, jumps;
    } cases[] = {
        {"x + other", false, false},
        {"a*x", true, false},
        {"x < 1 ? twice : 2", true, false},
        {"x < twice ? 1 : 2", true, true},
        {"1, sign(exp(a*y) - 2)", true, true},
        {"rint(x/a)", true, true},
        {"mod(x, a)", true, true},
        {"x < mod(a, 5)", true, true},
        {"a > 1 && x < 1", true, false},
        {"a ? x : y", true, false},
        {"max(x, a) + abs(x - a)", true, false},
        {"a*(x < other)", true, false},
    };
    dgmesh_parameters *parameters;
    CHECK_OK(dgmesh_parameters_create(&parameters));
    CHECK_OK(dgmesh_parameters_add_value(parameters, "a", 3));
    CHECK_OK(dgmesh_parameters_add_value(parameters, "other", 3));
    CHECK_OK(dgmesh_parameters_add_formula(parameters, "twice", "2*a", NULL));
    for (int k = 0; k < COUNT_OF(cases); k++) {
        dgmesh_formula *formula;
        CHECK_OK(dgmesh_formula_create(&formula, cases[k].text, parameters, NULL));
        CHECK_EQUAL(dgmesh_formula_uses(formula, "a"), cases[k].uses);
        CHECK_EQUAL(formula_jumps_with(formula, "a"), cases[k].jumps);
        CHECK(formula_knows(formula, "a") && !formula_knows(formula, "b") && !formula_knows(formula, "x"));
        CHECK(!dgmesh_formula_uses(formula, "b") && !formula_jumps_with(formula, "b"));
        dgmesh_formula_destroy(formula);
    }
    dgmesh_parameters_destroy(parameters);
}

TEST(formulas_set_off_no_trap_and_leave_the_traps_on)
{
    static const char text[] = "max(0, 0/0) + atan(1/x) + 1/exp(1e3 - x) + (sqrt(x - 1) < 1)";
    double slope;
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    const int before = fegetexcept();
    differentiate_at(text, NULL, 1, (const char *[]){"x"}, (const double[VARIABLE_COUNT]){0}, &slope);
    const enclosure found = enclosure_of(text, -1, 1);
    const int after = fegetexcept();
    fedisableexcept(FE_ALL_EXCEPT);
    CHECK_EQUAL(after, before);
    CHECK(interval_holds(found.range, M_PI_2));
}
#endif

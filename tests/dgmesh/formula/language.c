/* The values that formulas have, and the mistakes that are refused. */
#include "support/program.h"

#include <dgmesh.h>
#include <math.h>
#include <string.h>

static double value_at(const char *text, double x, double y)
{
    dgmesh_formula *formula;
    double value;
    CHECK_OK(dgmesh_formula_create(&formula, text, NULL, NULL));
    CHECK_EQUAL(dgmesh_formula_components(formula), 1);
    CHECK_OK(dgmesh_formula_evaluate(formula, 2, 1, (const double[]){x, y}, &value));
    dgmesh_formula_destroy(formula);
    return value;
}

typedef struct {
    const char *text;
    double value;
} example;

static void check_examples(const example *examples, int count, double x, double y)
{
    for (int k = 0; k < count; k++) {
        const double found = value_at(examples[k].text, x, y), wanted = examples[k].value;
        if (!(found == wanted || fabs(found - wanted) <= 1e-15 * fabs(wanted) ||
              (isnan(found) && isnan(wanted))))
            test_fail(__FILE__, __LINE__, "%s is %.17g, not %.17g", examples[k].text, found, wanted);
    }
}

TEST(operators_bind_and_group_as_in_mathematics)
{
    const example examples[] = {
        {"-x^2", -4},
        {"-2^2", -4},
        {"x^y^2", 512},
        {"x**-y*4", 0.5},
        {"x^-x^2", 0.0625},
        {"12/x/y", 2},
        {"12/-x*y", -18},
        {"1 - x - y", -4},
        {"x - -y", 5},
        {"+x*+y", 6},
        {"x < y == 1", 1},
        {"1 == x < y", 1},
        {"x + 1 >= y", 1},
        {"x > y || x < y && 0", 0},
        {"x || 0 && 0", 1},
        {"x != y", 1},
        {"x <= 2", 1},
        {"x > y ? 1 : 2 + 3", 5},
        {"x ? y ? 1 : 2 : 3", 1},
        {"z ? 1 : z ? 2 : 3", 3},
        {"x ? 1 : 0 ? 2 : 3", 1},
        {"1 + z ? 5 : 6", 5},
        {"(x < y) < 1", 0},
        {"x^3 + x^4 + x^1 + x^0", 27},
    };
    check_examples(examples, COUNT_OF(examples), 2, 3);
}

TEST(each_function_is_that_of_the_c_library)
{
    const double x = 0.3, y = 1.7;
    const example examples[] = {
        {"sin(x)", sin(x)},
        {"cos(x)", cos(x)},
        {"tan(x)", tan(x)},
        {"asin(x)", asin(x)},
        {"acos(x)", acos(x)},
        {"atan(x)", atan(x)},
        {"atan2(x, -y)", atan2(x, -y)},
        {"sinh(x)", sinh(x)},
        {"cosh(x)", cosh(x)},
        {"tanh(x)", tanh(x)},
        {"asinh(x)", asinh(x)},
        {"acosh(y)", acosh(y)},
        {"atanh(x)", atanh(x)},
        {"exp(x)", exp(x)},
        {"expm1(x)", expm1(x)},
        {"log(x)", log(x)},
        {"ln(x)", log(x)},
        {"log2(x)", log2(x)},
        {"log10(x)", log10(x)},
        {"log1p(x)", log1p(x)},
        {"sqrt(x)", sqrt(x)},
        {"cbrt(-x)", -cbrt(x)},
        {"pow(x, y)", pow(x, y)},
        {"hypot(x, y)", hypot(x, y)},
        {"erf(x)", erf(x)},
        {"erfc(x)", erfc(x)},
        {"abs(-x)", x},
        {"sign(-x)", -1},
        {"floor(-x)", -1},
        {"ceil(x)", 1},
        {"rint(y)", 2},
        {"mod(-y, 1)", 1 - y},
        {"min(y, x, 1)", x},
        {"max(x)", x},
        {"max(x, y, 1)", y},
        {"sum(x, y, 1)", 3},
        {"avg(x, y, 4)", 2},
        {"pi + _pi + _e", 2 * M_PI + M_E},
    };
    check_examples(examples, COUNT_OF(examples), x, y);
}

/* Each of these values was read from version 1.0.0, and a natural implementation would give another. */
TEST(stored_formulas_keep_their_values)
{
    const example examples[] = {
        {"1.5-100", -98.5},
        {"2.+.5+007+1.e1+1e-400", 19.5},
        {"rint(2.5) + 10*rint(-2.5)", -17},
        {"0.5 && 1", 0},
        {"0.5 || sin(1)", 0},
        {"0.5 && x^0", 0},
        {"0.5 && x", 1},
        {"max(0.5) && 1", 1},
        {"atan2(-2*y, x)", M_PI},
        {"atan2(-y, x)", -M_PI},
        {"atan2(y/-2, x)", -M_PI},
        {"atan2((x + 1)*-2, x)", M_PI},
        {"max(0, sqrt(x))", 0},
        {"max(sqrt(x), 0)", NAN},
        {"min(2, sqrt(x))", 2},
        {"sign(sqrt(x))", 0},
        {"sqrt(x) ? 1 : 2", 1},
        {"sqrt(x) && 1", 1},
        {"sqrt(x)^0", 1},
        {"0*sqrt(x)", NAN},
        {"cos\t(y)\xc2\xa0+\n1", 2},
        {"max(0,1)", 1},
    };
    check_examples(examples, COUNT_OF(examples), -1, 0);
}

TEST(numbers_take_a_point_in_every_locale)
{
    test_use_decimal_comma(true);
    const double value = value_at("1.25e1*x", 2, 0);
    test_use_decimal_comma(false);
    CHECK_NEAR(value, 25, 0);
}

TEST(a_mistake_is_refused_with_its_position)
{
    static const struct {
        const char *text;
        int position;
        const char *cause;
    } cases[] = {
        {"", 0, "the formula ends too soon"},
        {"1, -", 4, "the formula ends too soon"},
        {"2x", 1, "unexpected \"x\""},
        {"1d3", 1, "unexpected \"d3\""},
        {"x (1)", 2, "unexpected \"(\""},
        {"x)", 1, "unexpected \")\""},
        {"x : 1", 2, "unexpected \":\""},
        {"x * * 2", 4, "unexpected \"*\""},
        {"x & y", 2, "unexpected \"&\""},
        {"x = 1", 2, "unexpected \"=\"; a comparison"},
        {"2\xc3\x97x", 1, "unexpected character"},
        {"1 + Sin(x)", 4, "unknown name \"Sin\""},
        {"sin x", 0, "the function sin needs"},
        {"(x", 2, "a closing parenthesis"},
        {"(x ? 1) : 2", 3, "a \"?\" has no"},
        {"(1, 2)", 2, "a list of components"},
        {"1 + pow(x)", 4, "too few arguments for pow"},
        {"min()", 0, "too few"},
        {"exp(x, y)", 0, "too many"},
        {"x + 1e999", 4, "1e999 is too large"},
        {"0 < x + 1 <= 2", 2, "comparisons cannot be chained"},
        {"x < 1 == y > 1", 2, "comparisons cannot"},
        {"0,5*x", 1, "this comma could be"},
        {"max(0,5, x)", 5, "this comma could be"},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        dgmesh_formula *formula = NULL;
        int32_t position;
        CHECK_FAILS(dgmesh_formula_create(&formula, cases[k].text, NULL, &position), DGMESH_ERROR_FORMAT,
                    test_format("position %d: %s", cases[k].position + 1, cases[k].cause));
        CHECK_EQUAL(position, cases[k].position);
        CHECK(!formula);
    }
}

/* `count` times `before`, then x, then as many times `after`. */
static const char *nested(const char *before, const char *after, int count)
{
    char *text = TEST_ARRAY(char, count *(strlen(before) + strlen(after)) + 2), *end = text;
    for (int k = 0; k <= 2 * count; k++)
        end = stpcpy(end, k < count ? before : k == count ? "x" : after);
    return text;
}

TEST(only_the_length_limits_the_depth)
{
    CHECK_NEAR(value_at(nested("y?1:", "", 4999), 2, 0), 2, 0);
    CHECK_NEAR(value_at(nested("x?", ":1", 4999), 2, 0), 2, 0);
    CHECK_NEAR(value_at(nested("(", ")", 9999), 2, 0), 2, 0);
    CHECK_NEAR(value_at(nested("x+", "", 9999), 2, 0), 20000, 0);
    CHECK_NEAR(value_at(nested("1^", "", 9999), 2, 0), 1, 0);
    CHECK_NEAR(value_at(nested("-x+(", ")", 3999), 2, 0), -7996, 0);
    dgmesh_formula *formula;
    CHECK_FAILS(dgmesh_formula_create(&formula, nested("x+", "", 10000), NULL, NULL), DGMESH_ERROR_LIMIT,
                "at most 20000 characters");
}

TEST(a_batch_gives_each_point_its_components_and_its_branch)
{
    enum {
        COUNT = 1000
    };
    double *points = TEST_ARRAY(double, COUNT), *values = TEST_ARRAY(double, 2 * COUNT);
    for (int i = 0; i < COUNT; i++)
        points[i] = i;
    dgmesh_formula *formula;
    CHECK_OK(dgmesh_formula_create(&formula, "x + 1, (x + 1)*(mod(x, 2) ? x^2 : mod(x, 3) ? y : -1) + x^2",
                                   NULL, NULL));
    CHECK_OK(dgmesh_formula_evaluate(formula, 1, COUNT, points, values));
    for (int i = 0; i < COUNT; i++) {
        CHECK_NEAR(values[2 * i], i + 1, 0);
        CHECK_NEAR(values[2 * i + 1], (i + 1.0) * (i % 2 ? i * i : i % 3 ? 0 : -1) + i * i, 0);
    }
    CHECK(dgmesh_formula_uses(formula, "y") && dgmesh_formula_uses(formula, NULL) &&
          !dgmesh_formula_uses(formula, "z"));
    CHECK_FAILS(dgmesh_formula_evaluate(formula, 4, 1, points, values), DGMESH_ERROR_ARGUMENT, "dimension");
    dgmesh_formula_destroy(formula);
}

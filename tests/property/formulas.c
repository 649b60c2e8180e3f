/* Random formulas on random boxes: values, derivatives and enclosures must agree with each other. */
#include "dgmesh/formula/formula.h"
#include "support/random.h"
#include "support/test.h"

#include <stddef.h>

enum {
    FORMULAS = 4000,
    BOXES = 6,
    POINTS = 12
};

#define PICK(stream, array) ((array)[random_integer((stream), 0, COUNT_OF(array) - 1)])

/* In a pattern, each @ stands for a formula. */
static char *write_formula(random_stream *stream, int depth, char *end)
{
    static const char *const leaves[] = {"x", "y",  "x",   "y",   "x",  "y",     "0",     "1",
                                         "2", "-3", "0.5", "0.1", "pi", "1e300", "1e-300"};
    static const char *const patterns[] = {
        "(@ + @)",     "(@ - @)",     "(@ * @)",         "(@ / @)",     "(@ + @)",   "(@ - @)",   "(@ * @)",
        "(@ / @)",     "(@)^(@)",     "(@)^2",           "(@)^3",       "(@)^4",     "(@)^5",     "(@)^-1",
        "(@)^1.5",     "-(@)",        "(@ < @)",         "(@ >= @)",    "(@ == @)",  "(@ != @)",  "(@ && @)",
        "(@ || @)",    "(@ ? @ : @)", "(@ < @ ? @ : @)", "sin(@)",      "cos(@)",    "tan(@)",    "asin(@)",
        "acos(@)",     "atan(@)",     "atan2(@, @)",     "sinh(@)",     "cosh(@)",   "tanh(@)",   "asinh(@)",
        "acosh(@)",    "atanh(@)",    "exp(@)",          "expm1(@)",    "log(@)",    "log2(@)",   "log10(@)",
        "log1p(@)",    "sqrt(@)",     "cbrt(@)",         "hypot(@, @)", "erf(@)",    "erfc(@)",   "abs(@)",
        "sign(@)",     "floor(@)",    "ceil(@)",         "rint(@)",     "mod(@, @)", "min(@, @)", "max(@, @)",
        "avg(@, @, @)"};
    for (const char *at = depth == 0 ? PICK(stream, leaves) : PICK(stream, patterns); *at; at++) {
        if (*at == '@')
            end = write_formula(stream, random_integer(stream, 0, depth - 1), end);
        else
            *end++ = *at;
    }
    *end = '\0';
    return end;
}

/* Its ends often fall on the numbers where functions break down. */
static interval random_side(random_stream *stream)
{
    static const double special[] = {0, -0.0, 1, -1, 2, 0.5, M_PI_2, 1e-310, 1e200};
    const double end = random_integer(stream, 0, 2) ? random_real(stream, -3, 3) : PICK(stream, special);
    const double other = end + random_real(stream, -8, 8) * pow(10, -random_integer(stream, 0, 5));
    return random_integer(stream, 0, 15) ? (interval){fmin(end, other), fmax(end, other)}
                                         : (interval){end, end};
}

static double random_within(random_stream *stream, interval side)
{
    const int choice = random_integer(stream, 0, 5);
    const double inside = choice == 2 ? rint(side.low) : random_real(stream, side.low, side.high);
    return choice == 0 || !interval_holds(side, inside) ? side.low : choice == 1 ? side.high : inside;
}

typedef struct {
    char text[4096];
    dgmesh_formula *jet; /* f, df/dx, df/dy */
    interval box[2];
    enclosure over_box[3];
    int slopes_checked;
} trial;

static void require(const trial *t, bool holds, const char *claim)
{
    if (!holds)
        test_fail(__FILE__, __LINE__, "%s: %s on [%a, %a] x [%a, %a]", claim, t->text, t->box[0].low,
                  t->box[0].high, t->box[1].low, t->box[1].high);
    test_pass();
}

static void check_values(const trial *t, const double *points)
{
    double values[POINTS][3], alone[3];
    CHECK_OK(dgmesh_formula_evaluate(t->jet, 2, POINTS, points, values[0]));
    for (int q = 0; q < POINTS; q++) {
        CHECK_OK(dgmesh_formula_evaluate(t->jet, 2, 1, points + 2 * q, alone));
        for (int k = 0; k < 3; k++) {
            const double value = values[q][k];
            const enclosure e = t->over_box[k];
            require(t, isnan(value) ? isnan(alone[k]) : value == alone[k],
                    "a batch gives the values of its points");
            require(t, isnan(value) ? e.regularity == MAY_BE_UNDEFINED : interval_holds(e.range, value),
                    "the enclosure holds each value");
        }
    }
}

/* A continuous function changes by its mean slope times the step. A wrong derivative or an unseen jump breaks
 * this. */
static void check_mean_value_theorem(trial *t, const double *a, const double *b)
{
    if (t->over_box[0].regularity < CONTINUOUS || t->over_box[1].regularity < MAY_JUMP ||
        t->over_box[2].regularity < MAY_JUMP)
        return;
    enclosure at_a[3], at_b[3];
    CHECK_OK(formula_enclose(t->jet, 2, (const interval[]){{a[0], a[0]}, {a[1], a[1]}}, at_a));
    CHECK_OK(formula_enclose(t->jet, 2, (const interval[]){{b[0], b[0]}, {b[1], b[1]}}, at_b));
    interval reached = at_a[0].range;
    for (int k = 0; k < 2; k++) {
        const interval step = interval_add((interval){b[k], b[k]}, (interval){-a[k], -a[k]});
        reached = interval_add(reached, interval_multiply(t->over_box[1 + k].range, step));
    }
    /* Constants of a derivative, such as 1/log(2), are rounded. */
    const double slack =
        1e-14 * interval_abs(interval_add(reached, interval_negate(at_a[0].range))).high + 1e-100;
    reached = interval_add(reached, (interval){-slack, slack});
    require(t, !interval_is_empty(interval_intersect(reached, at_b[0].range)),
            "the mean value theorem holds");
    t->slopes_checked += interval_is_bounded(reached) && at_a[0].range.high < at_b[0].range.low;
}

TEST(values_derivatives_and_enclosures_agree)
{
    random_stream stream = {2026};
    trial t = {.slopes_checked = 0};
    for (int k = 0; k < FORMULAS; k++) {
        write_formula(&stream, 1 + k % 4, t.text);
        dgmesh_formula *formula;
        CHECK_OK(dgmesh_formula_create(&formula, t.text, NULL, NULL));
        CHECK_OK(formula_differentiate(&t.jet, formula, 3, (const char *[]){NULL, "x", "y"}));
        for (int j = 0; j < BOXES; j++) {
            t.box[0] = random_side(&stream);
            t.box[1] = random_side(&stream);
            CHECK_OK(formula_enclose(t.jet, 2, t.box, t.over_box));
            double points[2 * POINTS];
            for (int i = 0; i < 2 * POINTS; i++)
                points[i] = random_within(&stream, t.box[i % 2]);
            check_values(&t, points);
            check_mean_value_theorem(&t, points, points + 2);
        }
        dgmesh_formula_destroy(formula);
        dgmesh_formula_destroy(t.jet);
    }
    CHECK_AT_LEAST(t.slopes_checked, FORMULAS / 2.0);
}

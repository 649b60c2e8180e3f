/* The engineering cases of examples/problems, against the closed forms that their comments derive. */
#include "support/program.h"

#include <complex.h>
#include <math.h>
#include <string.h>

/* A parameter gets this imaginary part, so that an answer's is its derivative times that. */
#define STEP (1e-30 * (double complex)I)

static const char *run_example(const char *name)
{
    const outcome result = RUN(0, DGMESH_PROGRAM, test_format("examples/problems/%s.ini", name), "--json");
    CHECK_CONTAINS(result.out, "\"warnings\": []");
    CHECK(!strstr(result.err, "zero Neumann"));
    return strstr(result.out, "\"goals\"");
}

static const char *find_goal(const char *json, const char *name)
{
    CHECK_CONTAINS(json, test_format("\"name\": \"%s\"", name));
    return strstr(json, test_format("\"name\": \"%s\"", name));
}

static void check_goal(const char *json, const char *name, double complex answer)
{
    const char *goal = find_goal(json, name);
    CHECK_NEAR(json_number(goal, "goal"), creal(answer), json_number(goal, "error_estimate"));
    CHECK_AT_MOST(json_number(goal, "error_estimate"), 1e-3 * cabs(answer));
}

static void check_sensitivity(const char *json, const char *name, const char *parameter,
                              double complex stepped)
{
    const double derivative = cimag(stepped) / cimag(STEP);
    CHECK_NEAR(json_number(find_goal(json, name), parameter), derivative, 1e-4 * fabs(derivative));
}

static double complex through_layer(double complex impedance, double m, double thickness, double k)
{
    const double t = tanh(m * thickness);
    return (impedance + t / (k * m)) / (1 + impedance * k * m * t);
}

static double complex chip_rise(double sine, double complex paste, double complex cooler)
{
    const double m = 2 * M_PI / 4e-3;
    const double complex wavy =
        through_layer(through_layer(1 / cooler, m, 2e-3, 400) + paste, m, 0.5e-3, 130);
    return 5e5 * (1 / cooler + 2e-3 / 400 + paste + 0.5e-3 / 130 + sine * wavy);
}

TEST(the_chip_has_the_temperatures_of_its_two_modes)
{
    const char *json = run_example("chip");
    check_goal(json, "hot", chip_rise(1, 1e-5, 2e4));
    check_goal(json, "cool", chip_rise(-1, 1e-5, 2e4));
    check_sensitivity(json, "hot", "R", chip_rise(1, 1e-5 + STEP, 2e4));
    check_sensitivity(json, "cool", "h", chip_rise(-1, 1e-5, 2e4 + STEP));
}

TEST(the_particle_has_the_field_of_a_charge_and_a_dipole)
{
    const char *json = run_example("particle");
    const double a = 1e-3, b = 1e-2, charge = 1e-10 / (4 * M_PI * 8.8541878e-12);
    check_goal(json, "potential", charge * (1 / a - 1 / b));
    check_goal(json, "field", 3e6 / (1 - pow(a / b, 3)) + charge / (a * a));
}

static double complex well_head(double complex rate, double complex transmissivity)
{
    const double mound = 2e-3 * (500 * 500 - 100 * 100 - 150 * 150) / 4;
    return (mound - rate * log(0.5 * hypot(900, 150) / hypot(150, 150)) / (2 * M_PI)) / transmissivity;
}

static double complex well_slope(double complex rate)
{
    return (-2e-3 * 500 / 2 + rate * 750 / (2 * M_PI * 500 * 250)) / 200;
}

TEST(the_well_acts_with_its_image)
{
    const char *json = run_example("well");
    check_goal(json, "head", well_head(300, 200));
    check_goal(json, "slope", well_slope(300));
    check_sensitivity(json, "head", "T", well_head(300, 200 + STEP));
    check_sensitivity(json, "slope", "Q", well_slope(300 + STEP));
}

/* Ten pixels from the well, or 14 m, the head is -0.32 m. It falls by 0.55 m for each tenth of that distance.
 */
TEST(the_well_does_not_use_up_the_colours_of_its_picture)
{
    RUN(0, DGMESH_PROGRAM, "examples/problems/well.ini", "--output", test_path("out"));
    const char *svg = test_read_text(test_path("out/solution.svg"));
    CHECK(strstr(svg, ">-0.3<") && !strstr(svg, ">-0.6<") && strstr(svg, "colours are cut off"));
    CHECK(!strstr(test_read_text(test_path("out/mesh.svg")), "cut off"));
}

TEST(the_microdisc_draws_its_limiting_current)
{
    const char *json = run_example("microdisc");
    check_goal(json, "current", 4 * 96485.33212 * 7.2e-10 * 5e-6);
    check_goal(json, "concentration", 0.5);
}

TEST(the_pellet_has_the_effectiveness_of_its_thiele_modulus)
{
    const char *json = run_example("pellet");
    const double complex phi = 2e-3 * csqrt((4 + STEP) / 1e-6), g = phi / ctanh(phi) - 1;
    const double complex effectiveness = 3 * g / (phi * phi * (1 + g / 20));
    check_goal(json, "effectiveness", effectiveness);
    check_goal(json, "centre", phi / (csinh(phi) * (1 + g / 20)));
    check_sensitivity(json, "effectiveness", "k", effectiveness);
}

TEST(the_pile_has_a_steady_state_below_its_fold_and_none_above)
{
    const char *pile = "examples/problems/ignition.ini";
    check_goal(run_example("ignition"), "centre", 0.797109062752);
    const outcome past = RUN(1, DGMESH_PROGRAM, pile, "--json", "--set", "parameters.lambda=9", "--set",
                             "adapt.degree=1", "--output", test_path("out"));
    CHECK_CONTAINS(past.out, "\"reason\": \"nonlinear\"");
    CHECK(isnan(json_number(past.out, "goal")));
    CHECK_CONTAINS(past.err, "its residual went");
    CHECK_CONTAINS(RUN(0, DGMESH_PROGRAM, pile, "--set", "adapt.tolerance=1e-3").err, "seconds newton\n");
}

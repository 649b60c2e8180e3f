/* The kinds of trial.h that have periodic sides, a given mean or an axis. */
#include "gallery/trial.h"

#include <math.h>
#include <stddef.h>

/* ---- Periodic sides */

/* A wave along x, which a flow may carry round and round. On a torus the mean is given. */
static void ring_wave(trial *t, trial_scales s, bool is_torus)
{
    const double wave = trial_let(t, "n", 2 * M_PI * random_integer(&t->stream, 1, 2) / s.length);
    const double phase = trial_let(t, "c", trial_uniform(t, -1, 1)), area = s.length * t->depth;
    const double speed =
        trial_let(t, "speed", trial_one_in(t, 2) ? 0 : s.k / s.length * trial_between(t, 1, 1e4));
    const double stiffness = trial_let(t, "stiffness", s.k * (wave * wave + pow(2 * M_PI / s.length, 2)));
    trial_square(t);
    trial_periodic(t, "right", "left");
    trial_set(t, DGMESH_VELOCITY, NULL, "speed, 0");
    trial_set(t, DGMESH_SOURCE, NULL, "g*sin(2*pi*y/L)*(stiffness*sin(n*x + c) + speed*n*cos(n*x + c))");
    if (is_torus) {
        trial_periodic(t, "top", "bottom");
        trial_set(t, DGMESH_MEAN_VALUE, NULL, "g");
    } else {
        trial_set(t, DGMESH_DIRICHLET, "bottom", "0");
        trial_set(t, DGMESH_DIRICHLET, "top", "0");
    }
    const bool is_flux = trial_one_in(t, 2);
    trial_set(t, DGMESH_GOAL_WEIGHT, NULL, is_flux ? "sin(2*pi*y/L)" : "sin(2*pi*y/L)*sin(n*x + c)");
    trial_goal(t, is_flux ? DGMESH_GOAL_FLUX : DGMESH_GOAL_INTEGRAL, is_flux ? "left" : NULL,
               s.g * area / 2 * (is_flux ? s.k * wave * cos(phase) : s.length / 2));
    t->load_per_goal = s.g * stiffness;
    t->energy = is_flux || speed > 0 ? 0 : t->load_per_goal * t->known.goal;
}

/* A quarter of a disc or of a square, whose two sides at the origin are turned copies. */
static void sector(trial *t, trial_scales s, bool is_round)
{
    const char *exact = "g*(1.5 + ((x^4 - 6*x^2*y^2 + y^4)*cos(c) + 4*x*y*(x^2 - y^2)*sin(c))/(4*L^4))";
    const double phase = trial_let(t, "c", trial_uniform(t, 0, 6)), l = s.length;
    if (is_round) {
        trial_round(t, (round_body){2, random_integer(&t->stream, 1, 5), .outer = l, .opening = M_PI / 2});
        trial_tag(t, DGMESH_BOUNDARY, "left", -1e-9 * l, 1e-9 * l, 0, l);
        trial_tag(t, DGMESH_BOUNDARY, "bottom", 0, l, 0, 0);
    } else {
        t->dimension = 2;
        t->depth = 1;
        trial_square(t);
    }
    trial_set(t, DGMESH_DIRICHLET, "all", exact);
    trial_periodic(t, "left", "bottom");
    if (trial_one_in(t, 2)) {
        trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "left", s.g * (1.5 + cos(phase) / 20));
        return;
    }
    const double point[] = {l * trial_uniform(t, 0, 0.7),
                            trial_one_in(t, 2) ? 0 : l * trial_uniform(t, 0, 0.7), 0};
    trial_point_goal(t, point, NULL, trial_value(t, exact, point));
}

/* A heated patch repeats along a channel, and ends within a face. */
static void patches(trial *t, trial_scales s)
{
    const double part = trial_let(t, "c", trial_uniform(t, 0.1, 0.9));
    trial_square(t);
    trial_periodic(t, "right", "left");
    trial_set(t, DGMESH_DIRICHLET, "bottom", "0");
    trial_set(t, DGMESH_NEUMANN, "top", "x/L < c ? k*g/L : 0");
    trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "top", s.g * part);
}

void trial_periodic_sides(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant =
        trial_choose(t, 5, (const char *[]){"channel", "torus", "square-sector", "round-sector", "patches"});
    t->has_regular_sides = true;
    if (variant < 2)
        ring_wave(t, s, variant == 1);
    else if (variant < 4)
        sector(t, s, variant == 3);
    else
        patches(t, s);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
}

/* ---- A given mean */

/* A current from one point to another, whose adjoint is a wave. */
static void doublet(trial *t, trial_scales s)
{
    double points[2][3], difference = 0;
    for (int k = 0; k < 2; k++) {
        trial_draw_point(t, 0.6 * k * s.length, (0.4 + 0.6 * k) * s.length, 0, 0.3 * s.length, points[k]);
        trial_point_source(t, points[k], (1 - 2 * k) * s.k * s.g * t->depth);
        difference += (1 - 2 * k) * trial_value(t, "cos(pi*x/L)*cos(pi*y/L)", points[k]);
    }
    trial_set(t, DGMESH_GOAL_WEIGHT, NULL, "cos(pi*x/L)*cos(pi*y/L)");
    trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * difference / (2 * M_PI * M_PI));
}

void trial_given_mean(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 4, (const char *[]){"wave", "step", "doublet", "disc"});
    const double mean = trial_let(t, "level", trial_one_in(t, 2) ? 0 : s.g * trial_between(t, 1, 300));
    const double part = trial_let(t, "c", trial_uniform(t, 0.2, 0.8));
    if (variant == 3)
        trial_round(t, (round_body){t->dimension, random_integer(&t->stream, 5, 12), .outer = s.length});
    else
        trial_square(t);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_MEAN_VALUE, NULL, "level");
    if (variant == 0) {
        trial_set(t, DGMESH_NEUMANN, "right", "k*g*pi/L*tanh(pi)*cos(pi*y/L)");
        trial_set(t, DGMESH_GOAL_WEIGHT, NULL, "cos(pi*y/L)");
        trial_goal(t, DGMESH_GOAL_BOUNDARY_INTEGRAL, "right", s.g * s.length * t->depth / 2);
        t->load_per_goal = s.k * s.g * M_PI / s.length * tanh(M_PI);
        t->energy = t->load_per_goal * t->known.goal;
    } else if (variant == 1) { /* the source is a step that cuts through the cells */
        trial_set(t, DGMESH_SOURCE, NULL, "y/L < c ? q : 0");
        trial_set(t, DGMESH_NEUMANN, "right", "-q*c*L");
        trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "left", mean + s.g * part / 6);
    } else if (variant == 2) {
        doublet(t, s);
    } else {
        trial_let(t, "d", t->dimension);
        trial_set(t, DGMESH_SOURCE, NULL, "-q*d");
        trial_set(t, DGMESH_NEUMANN, "outer", "q*L");
        trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "outer", mean + s.g / (t->dimension + 2));
    }
    t->goals[0].scale = mean;
}

/* ---- Axisymmetry */

static void stand_up(double *point)
{
    const double x = point[0];
    point[0] = point[1];
    point[1] = -x;
}

static void pellet(trial *t, trial_scales s)
{
    const double modulus = trial_let(t, "phi", trial_between(t, 0.3, 1e3));
    trial_round(t, (round_body){2, random_integer(&t->stream, 3, 8), .outer = s.length, .opening = M_PI,
                                .deform = stand_up});
    trial_revolve(t);
    trial_set(t, DGMESH_REACTION, NULL, "k*phi^2/L^2");
    trial_set(t, DGMESH_DIRICHLET, "outer", "g");
    const double effectiveness = 3 * (modulus / tanh(modulus) - 1) / (modulus * modulus);
    trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * effectiveness);
    t->energy = 4 * M_PI / 3 * s.k * s.length * pow(modulus * s.g, 2) * effectiveness;
}

/* A disc electrode in an insulating plane, with the values of the half space on the far sides. */
static void microdisc(trial *t, trial_scales s)
{
    const char *exact = "2*g/pi*asin(2*a/(sqrt((x - a)^2 + y^2) + sqrt((x + a)^2 + y^2)))";
    const double l = s.length, radius = trial_let(t, "a", l * trial_between(t, 0.02, 0.6));
    trial_rectangle(t, (mesh_lines){3, {0, radius, l}}, (mesh_lines){2, {0, l}});
    trial_tag(t, DGMESH_BOUNDARY, "electrode", 0, radius, 0, 0);
    trial_revolve(t);
    trial_set(t, DGMESH_DIRICHLET, "electrode", "g");
    trial_set(t, DGMESH_DIRICHLET, "right", exact);
    trial_set(t, DGMESH_DIRICHLET, "top", exact);
    trial_goal(t, DGMESH_GOAL_FLUX, "electrode", -4 * s.k * radius * s.g);
}

/* The value on the axis or off it, from a point source on the axis. */
static void source_on_axis(trial *t, trial_scales s)
{
    const char *exact = "g*L/(4*pi*sqrt(x^2 + (y - Y)^2))";
    const double l = s.length, source[] = {0, trial_let(t, "Y", l * trial_uniform(t, 0.1, 0.4)), 0};
    const double point[] = {trial_one_in(t, 2) ? 0 : l * trial_uniform(t, 0, 1),
                            l * trial_uniform(t, 0.45, 0.9), 0};
    trial_square(t);
    trial_revolve(t);
    trial_set(t, DGMESH_DIRICHLET, "all", exact);
    trial_point_source(t, source, s.k * s.g * l);
    trial_point_goal(t, point, NULL, trial_value(t, exact, point));
}

static void tube(trial *t, trial_scales s)
{
    const double l = s.length, inner = l * trial_between(t, 1e-4, 0.7);
    trial_rectangle(t, (mesh_lines){2, {inner, l}}, (mesh_lines){2, {0, l}});
    trial_revolve(t);
    trial_set(t, DGMESH_DIRICHLET, "left", "g");
    trial_set(t, DGMESH_DIRICHLET, "right", "0");
    trial_goal(t, DGMESH_GOAL_FLUX, "right", 2 * M_PI * s.k * s.g * l / log(l / inner));
    t->energy = s.g * t->known.goal;
}

void trial_axisymmetric(trial *t)
{
    static void (*const variants[])(trial *, trial_scales) = {pellet, microdisc, source_on_axis, tube};
    const trial_scales s = trial_draw_scales(t);
    t->dimension = 2;
    t->depth = 1;
    variants[trial_choose(t, 4, (const char *[]){"pellet", "microdisc", "source", "pipe"})](t, s);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
}

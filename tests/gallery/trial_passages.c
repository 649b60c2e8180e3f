/* Trials of escape, of round bodies, and of the small openings that both have. */
#include "gallery/trial.h"

#include <math.h>
#include <stddef.h>

/* ---- Slow escape */

/* Against a uniform drift, from a wall to an exit: -k u'' + c u' = q. */
static void escape_upstream(trial *t, trial_scales s)
{
    const double p = trial_let(t, "p", trial_between(t, 2, 20));
    trial_square(t);
    trial_set(t, DGMESH_VELOCITY, NULL, "p*k/L, 0");
    trial_set(t, DGMESH_SOURCE, NULL, "q");
    trial_set(t, DGMESH_DIRICHLET, "right", "0");
    trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * ((exp(p) * (p - 1) + 1) / (p * p * p) - 0.5 / p));
}

/* From a parabolic well whose rim is p above its centre. */
static void escape_well(trial *t, trial_scales s)
{
    const double p = trial_let(t, "p", trial_between(t, 2, 18));
    trial_round(t,
                (round_body){2, random_integer(&t->stream, 6, 14), .inner = s.length / 2, .outer = s.length});
    trial_set(t, DGMESH_VELOCITY, NULL, "2*p*k*x/L^2, 2*p*k*y/L^2");
    trial_set(t, DGMESH_SOURCE, NULL, "q");
    trial_set(t, DGMESH_DIRICHLET, NULL, "0");
    trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (expm1(p) / p - 1) / (4 * p));
}

/* Through a window in the floor of a channel, whose constriction resistance comes from a conformal map. */
static void channel_with_window(trial *t, trial_scales s, double share)
{
    const double l = s.length, height = 4;
    trial_rectangle(t, (mesh_lines){3, {0, share * l, l}}, (mesh_lines){3, {0, share * l, height * l}});
    trial_tag(t, DGMESH_BOUNDARY, "window", 0, share * l, 0, 0);
    trial_set(t, DGMESH_DIRICHLET, "window", "0");
    trial_set(t, DGMESH_NEUMANN, "top", "k*g/L");
    trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "top", s.g * (height - 2 / M_PI * log(sin(M_PI * share / 2))));
    t->known.uncertainty = s.g * 10 * exp(-2 * M_PI * height);
    trial_set_compliance(t, s.k * s.g * t->depth);
}

static void escape_window(trial *t, trial_scales s)
{
    channel_with_window(t, s, trial_between(t, 3e-3, 0.5));
}

void trial_escape(trial *t)
{
    static void (*const variants[])(trial *, trial_scales) = {escape_upstream, escape_well, escape_window};
    const trial_scales s = trial_draw_scales(t);
    variants[trial_choose(t, 3, (const char *[]){"upstream", "well", "window"})](t, s);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
}

/* ---- Curved shapes */

/* In a uniform field, u = slope x inside a round inclusion of radius r L. */
static void inclusion(trial *t, trial_scales s, int sides)
{
    const int d = t->dimension;
    const double r = random_real(&t->stream, 0.3, 0.7),
                 ratio = trial_let(t, "ratio", trial_between(t, 1e-8, 1e8));
    trial_round(t, (round_body){d, sides, .inner = r * s.length, .outer = s.length});
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_DIFFUSION, "core", "k*ratio");
    trial_set(t, DGMESH_DIRICHLET, "outer", "g*x/L");
    trial_set(t, DGMESH_GOAL_WEIGHT, NULL, "x/L");
    const double slope = d / (d - 1 + ratio + (1 - ratio) * pow(r, d));
    trial_goal(t, DGMESH_GOAL_MEAN, "core", s.g * slope * r * r / (d + 2));
}

static void cable_round(trial *t, trial_scales s, int sides, double r)
{
    const double offset = random_real(&t->stream, 0, 0.6) * (1 - r);
    trial_round(t, (round_body){2, sides, r * s.length, s.length, 1, .centres = {offset * s.length}});
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_DIRICHLET, "inner", "0");
    trial_set(t, DGMESH_DIRICHLET, "outer", "g");
    trial_goal(t, DGMESH_GOAL_FLUX, "inner",
               2 * M_PI * s.k * s.g / acosh((1 + r * r - offset * offset) / (2 * r)));
    t->energy = s.g * t->known.goal;
}

static void eccentric_cable(trial *t, trial_scales s, int sides)
{
    cable_round(t, s, sides, trial_between(t, 0.02, 0.5));
}

/* The mean time to leave a disc by an arc (Caginalp and Chen). The arc takes one side of the polygon. */
static void leaky_disc(trial *t, trial_scales s, int sides)
{
    const double l = s.length, angle = 2 * M_PI / sides;
    trial_round(t, (round_body){2, sides, .inner = 0.6 * l, .outer = l});
    const double x = l * (1 + cos(angle)) / 2, y = l * sin(angle) / 2, reach = l * angle / 4;
    trial_tag(t, DGMESH_BOUNDARY, "arc", x - reach, x + reach, y - reach, y + reach);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_SOURCE, NULL, "q");
    trial_set(t, DGMESH_DIRICHLET, "arc", "0");
    trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (0.125 - log(sin(angle / 4))));
    trial_set_compliance(t, s.q * M_PI * l * l);
}

void trial_curved(trial *t)
{
    static void (*const variants[])(trial *, trial_scales, int) = {inclusion, eccentric_cable, leaky_disc};
    const trial_scales s = trial_draw_scales(t);
    const int sides = random_integer(&t->stream, 8, 20);
    variants[trial_choose(t, 3, (const char *[]){"inclusion", "cable", "leaky-disc"})](t, s, sides);
}

/* ---- Pinholes, with cells round them that are far longer than they are wide */

/* The mean of u = g exp(a x / L) cos(a y / L) on a small square, whose sides go on through the whole mesh. */
static void small_probe(trial *t, trial_scales s, double r)
{
    const double l = s.length, a = trial_let(t, "a", trial_between(t, 1, 8));
    const double x = random_real(&t->stream, 0.3, 0.7);
    trial_rectangle(t, (mesh_lines){4, {0, (x - r) * l, (x + r) * l, l}},
                    (mesh_lines){4, {-l / 2, -r * l, r * l, l / 2}});
    trial_tag(t, DGMESH_REGION, "probe", (x - r) * l, (x + r) * l, -r * l, r * l);
    for (int side = 0; side < 4; side++)
        trial_set(t, DGMESH_DIRICHLET, (const char *[]){"left", "right", "bottom", "top"}[side],
                  "g*exp(a*x/L)*cos(a*y/L)");
    trial_goal(t, DGMESH_GOAL_MEAN, "probe", s.g * exp(a * x) * sinh(a * r) * sin(a * r) / (a * r * a * r));
}

void trial_pinhole(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant =
        trial_choose(t, 5, (const char *[]){"wire", "window", "heated-hole", "heated-core", "probe"});
    const int d = t->dimension, sides = random_integer(&t->stream, 7, 20);
    const double r = trial_let(t, "r", trial_between(t, 1e-4, 3e-2)), l = s.length;
    if (variant == 0) {
        cable_round(t, s, sides, r);
        return;
    }
    if (variant == 1) {
        channel_with_window(t, s, r / 10);
    } else if (variant == 4) {
        small_probe(t, s, r);
    } else {
        const double surface = d == 2 ? 2 * M_PI * r * l : 4 * M_PI * r * l * r * l;
        const double at_rim = d == 2 ? -log(r) : 1 - r;
        trial_round(t, (round_body){d, sides, r * l, l, .is_hollow = variant == 2});
        trial_set(t, DGMESH_DIRICHLET, "outer", "0");
        if (variant == 2) {
            trial_set(t, DGMESH_NEUMANN, "inner", "k*g/(r*L)");
            trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "inner", s.g * at_rim);
        } else {
            trial_set_value(t, DGMESH_SOURCE, "core", d * s.q / (r * r));
            trial_goal(t, DGMESH_GOAL_MEAN, "core", s.g * (at_rim + 1.0 / (d + 2)));
        }
        trial_set_compliance(t, s.k * s.g * surface / (r * l));
    }
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
}

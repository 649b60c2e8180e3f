/* Trials with singular, narrow or broken data. */
#include "gallery/trial.h"

#include <math.h>
#include <stddef.h>

/* ---- Singularities along a boundary line */

/* u = g (x / L)^a, from a source that is infinite at x = 0 or from a diffusion that vanishes there. */
void trial_boundary_line(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 3, (const char *[]){"source", "source-walls", "degenerate"});
    const double a = trial_let(t, "a", random_real(&t->stream, 0.55, variant == 2 ? 0.95 : 1.6));
    trial_square(t);
    for (int side = 0; side < (variant == 0 ? 4 : 2); side++)
        trial_set(t, DGMESH_DIRICHLET, (const char *[]){"left", "right", "bottom", "top"}[side],
                  "g*abs(x/L)^a");
    if (variant == 2) {
        trial_set(t, DGMESH_DIFFUSION, NULL, "k*abs(x/L)^(1 - a)");
        trial_goal(t, DGMESH_GOAL_FLUX, "right", -a * s.k * s.g * t->depth);
        return;
    }
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_SOURCE, NULL, "q*a*(1 - a)*(x/L)^(a - 2)");
    trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g / (1 + a));
}

/* ---- Narrow data */

/* Features of width w L about x = c L, between two walls. The share 1 - c of a source leaves by the left. */
void trial_narrow(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 5, (const char *[]){"spot", "heater", "absorption", "film", "probe"});
    const double w = trial_let(t, "w", trial_between(t, 1e-4, 2e-2));
    const double c = trial_let(t, "c", random_real(&t->stream, 0.2, 0.8)), unit = s.k * s.g * t->depth;
    trial_let(t, "d", random_real(&t->stream, 0.2, 0.8));
    const double film = trial_let(t, "film", w * trial_between(t, 0.1, 10));
    trial_square(t);
    trial_set(t, DGMESH_DIFFUSION, NULL, variant == 3 ? "abs(x/L - c) < w/2 ? k*film : k" : "k");
    trial_set(t, DGMESH_DIRICHLET, "left", "0");
    trial_set(t, DGMESH_DIRICHLET, "right", variant == 3 ? "g" : "0");
    trial_set(t, DGMESH_SOURCE, NULL,
              (const char *[]){"q*exp(-((x/L - c)^2 + (y/L - d)^2)/w^2)/(pi*w^2)",
                               "abs(x/L - c) < w/2 ? q/w : 0", "q*exp(-x/(w*L))/w", "0", "q"}[variant]);
    if (variant == 4) {
        trial_set(t, DGMESH_GOAL_WEIGHT, NULL, "exp(-((x/L - c)^2 + (y/L - d)^2)/w^2)/(pi*w^2)");
        trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (c * (1 - c) - w * w / 2) / 2);
    } else {
        const double shares[] = {1 - c, 1 - c, 1 - w, 1 / (1 - w + w / film)};
        trial_goal(t, DGMESH_GOAL_FLUX, "left", unit * shares[variant]);
    }
    if (variant == 3)
        t->energy = s.g * t->known.goal;
}

/* ---- Weights and data with an edge that the mesh does not follow */

static void set_either_way(trial *t, dgmesh_term term, const char *where, const char *formula)
{
    (trial_one_in(t, 2) ? trial_set_callback : trial_set)(t, term, where, formula);
}

/* Torsion of a disc, with a weight that falls to zero at the rim like a power of the distance. */
static void rim_weight(trial *t, trial_scales s)
{
    const double a = trial_let(t, "a", trial_one_in(t, 2) ? 0.5 : random_real(&t->stream, 0.1, 1.5));
    const double rim = trial_let(t, "rim", trial_one_in(t, 2));
    const double inner = trial_one_in(t, 2) ? s.length / 2 : 0;
    trial_round(t, (round_body){2, random_integer(&t->stream, 7, 14), inner, .outer = s.length});
    trial_set(t, DGMESH_SOURCE, NULL, "q");
    trial_set(t, DGMESH_DIRICHLET, "outer", "rim*g");
    set_either_way(t, DGMESH_GOAL_WEIGHT, NULL, "max(0, 1 - (x^2 + y^2)/L^2)^a");
    trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (rim / (1 + a) + 1 / (4 * (2 + a))));
}

/* The flux through a part of a side, of u = g exp(a x / L) cos(a y / L) or of u = g x / L. */
static void flux_weight(trial *t, trial_scales s, double c)
{
    const bool is_linear = trial_one_in(t, 3);
    const double a = trial_let(t, "a", trial_between(t, 0.5, 2.5));
    trial_square(t);
    for (int side = 0; side < 4; side++)
        trial_set(t, DGMESH_DIRICHLET, (const char *[]){"left", "right", "bottom", "top"}[side],
                  is_linear ? "g*x/L" : "g*exp(a*x/L)*cos(a*y/L)");
    set_either_way(t, DGMESH_GOAL_WEIGHT, NULL, "y/L < c");
    trial_goal(t, DGMESH_GOAL_FLUX, "left", s.k * s.g * t->depth * (is_linear ? c : sin(a * c)));
}

void trial_edge(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 4, (const char *[]){"rim-weight", "flux-weight", "inflow", "source"});
    const double c = trial_let(t, "c", random_real(&t->stream, 0.2, 0.8));
    if (variant == 0) {
        rim_weight(t, s);
    } else if (variant == 1) {
        flux_weight(t, s, c);
    } else { /* the mean over y depends only on the total that enters */
        trial_square(t);
        trial_set(t, DGMESH_DIRICHLET, "left", "0");
        if (variant == 2)
            set_either_way(t, DGMESH_NEUMANN, "right", "y/L < c ? k*g/L : 0");
        else
            set_either_way(t, DGMESH_SOURCE, NULL, "y/L < c ? q : 0");
        trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * c / variant);
    }
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
}

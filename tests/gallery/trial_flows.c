/* Trials with a flow or a layer. */
#include "gallery/trial.h"

#include <math.h>
#include <stddef.h>

/* ---- Electrodes in a flow */

/*
 * The flux over k g is a function of the Peclet number. In shear flow it is Leveque's term with Newman's two
 * corrections for the edges; in plug flow it is that of a half space, with or without a surface resistance.
 * By the balance, the same leaves with the flow. Or else the flux is given, and the goal is the wall's mean
 * value.
 */
void trial_electrode(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 4, (const char *[]){"shear", "plug", "kinetic", "heated"});
    const double peclet = trial_between(t, 1e4, 1e10), l = s.length;
    const double before = l * trial_between(t, 0.2, 1), after = l * trial_between(t, 0.2, 1);
    trial_rectangle(t, (mesh_lines){4, {-before, 0, l, l + after}},
                    (mesh_lines){2, {0, l * trial_between(t, 0.3, 1)}});
    trial_tag(t, DGMESH_BOUNDARY, "electrode", 0, l, 0, 0);
    trial_let(t, "speed", peclet * s.k / l);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_VELOCITY, NULL, variant == 0 ? "speed*y/L, 0" : "speed, 0");
    if (variant == 3) {
        trial_set(t, DGMESH_DIRICHLET, "left", "0");
        trial_set(t, DGMESH_NEUMANN, "electrode", "k*g/L");
        trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "electrode", 4 * s.g / (3 * sqrt(M_PI * peclet)));
        t->known.uncertainty = t->known.goal * log(peclet) / peclet;
        return;
    }

    double flux = 2 * sqrt(peclet / M_PI), doubt = 1 / sqrt(peclet);
    if (variant == 0) {
        flux =
            cbrt(3 * peclet) / (2 * tgamma(4.0 / 3)) + 0.7058 / pow(peclet, 1.0 / 6) - 0.1984 / cbrt(peclet);
        /* Converged runs from 1e3 to 1e7 agree on a second coefficient of 0.738, so it is not relied on. */
        doubt = 0.05 / pow(peclet, 1.0 / 6);
    }
    const bool is_outflow = trial_one_in(t, 3);
    trial_set(t, DGMESH_DIRICHLET, "left", is_outflow ? "0" : "g");
    if (variant == 2) {
        const double b = trial_between(t, 0.1, 20);
        flux = sqrt(peclet) * (exp(b * b) * erfc(b) - 1 + 2 * b / sqrt(M_PI)) / b;
        doubt *= (1 + b * b) * log(peclet);
        trial_let(t, "alpha", b * sqrt(peclet) * s.k / l);
        trial_set(t, DGMESH_ROBIN, "electrode", "alpha");
        trial_set(t, DGMESH_NEUMANN, "electrode", is_outflow ? "alpha*g" : "0");
    } else {
        trial_set(t, DGMESH_DIRICHLET, "electrode", is_outflow ? "g" : "0");
    }
    const double unit = s.k * s.g * t->depth;
    t->known.uncertainty = unit * doubt;
    trial_goal(t, is_outflow ? DGMESH_GOAL_OUTFLOW : DGMESH_GOAL_FLUX, is_outflow ? "right" : "electrode",
               unit * flux);
}

/* ---- Boundary layers */

void trial_layer(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 3, (const char *[]){"reaction", "outflow", "decay"});
    const double p = trial_let(t, "p", trial_between(t, 10, 1e4)), unit = s.k * s.g * t->depth;
    trial_square(t);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_DIRICHLET, "left", "g");
    if (variant == 0) {
        trial_set(t, DGMESH_REACTION, NULL, "k*(p/L)^2");
        t->energy = s.g * unit * p * tanh(p);
        if (trial_one_in(t, 2))
            trial_goal(t, DGMESH_GOAL_FLUX, "left", -unit * p * tanh(p));
        else
            trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * tanh(p) / p);
        return;
    }
    trial_set(t, DGMESH_VELOCITY, NULL, "p*k/L, 0");
    if (variant == 1) {
        trial_set(t, DGMESH_DIRICHLET, "right", "0");
        trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (-1 / expm1(-p) - 1 / p));
        return;
    }
    const double m = trial_let(t, "m", trial_between(t, 1, 15)); /* u = g exp(-m x / L) */
    trial_set(t, DGMESH_REACTION, NULL, "k*m*(m + p)/L^2");
    trial_set(t, DGMESH_ROBIN, "right", "k*m/L");
    trial_goal(t, DGMESH_GOAL_OUTFLOW, "right", unit * p * exp(-m));
}

/* ---- What diffuses against a flow */

/* The goal is that of a uniform u, but for a part that has decayed exponentially on its way upstream. */
void trial_upstream(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 2, (const char *[]){"outlet", "source"});
    const double l = s.length, p = trial_let(t, "p", (variant + 1) * random_real(&t->stream, 6, 24));
    const double a = random_real(&t->stream, 0.1, 0.3), c = random_real(&t->stream, 0.7, 0.9);
    if (variant == 0) {
        trial_square(t);
        trial_set(t, DGMESH_DIRICHLET, "right", "0");
        trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (-1 / expm1(-p) - 1 / p));
    } else {
        trial_rectangle(t, (mesh_lines){4, {0, a * l, c * l, l}}, (mesh_lines){2, {0, l}});
        trial_tag(t, DGMESH_REGION, "sensor", 0, a * l, 0, l);
        trial_tag(t, DGMESH_REGION, "heater", c * l, l, 0, l);
        trial_set(t, DGMESH_SOURCE, "heater", "q*p^2");
        trial_goal(t, DGMESH_GOAL_MEAN, "sensor",
                   s.g * (1 + (expm1(p * a) / (p * a) - 1) * (exp(-p * c) - exp(-p))));
    }
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_VELOCITY, NULL, "p*k/L, 0");
    trial_set(t, DGMESH_DIRICHLET, "left", "g");
}

/* The kinds of trial.h that have conditions or goals on interior faces, or floating conductors. */
#include "gallery/trial.h"

#include <math.h>
#include <stddef.h>

/* ---- Interior faces */

/* u = X(x) cos(n y) in a slab whose far side is held. Its near side takes `own` X, less `passed` X there. */
typedef struct {
    double own, passed;
} slab;

static slab slab_of(double k, double rate, double wave, double thickness)
{
    const double lambda = fmax(sqrt(wave * wave + rate / k), 1e-9 / thickness), depth = lambda * thickness;
    return (slab){k * lambda / tanh(depth), depth < 700 ? k * lambda / sinh(depth) : 0};
}

static void mesh_two_slabs(trial *t, double before, double after)
{
    trial_rectangle(t, (mesh_lines){3, {-before, 0, after}}, (mesh_lines){2, {0, t->length}});
    trial_tag(t, DGMESH_REGION, "a", -before, 0, 0, t->length);
    trial_tag(t, DGMESH_REGION, "b", 0, after, 0, t->length);
    trial_tag_cut(t, "joint", 0);
}

/* A sheet source in a flow, which carries nearly all of it downstream. */
static void sheet_in_flow(trial *t, trial_scales s, double before)
{
    const double peclet = trial_let(t, "peclet", trial_between(t, 1, 1e5)), area = s.length * t->depth;
    const double value = s.g * -expm1(-peclet * before / s.length);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_VELOCITY, NULL, "peclet*k/L, 0");
    trial_set(t, DGMESH_DIRICHLET, "left", "0");
    trial_set(t, DGMESH_NEUMANN, "joint", "g*peclet*k/L*(1 + cos(pi*y/L))");
    if (trial_one_in(t, 2))
        trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "joint", value);
    else
        trial_goal(t, DGMESH_GOAL_OUTFLOW, trial_one_in(t, 2) ? "joint" : "right",
                   value * peclet * s.k / s.length * area);
}

/* The mean on the joint, that of one side, or the flux out of one side, from the two values and that flux. */
static void add_joint_goal(trial *t, double area, double left, double right, double flux)
{
    const int choice = random_integer(&t->stream, 0, 2);
    trial_goal(t, choice == 2 ? DGMESH_GOAL_FLUX : DGMESH_GOAL_BOUNDARY_INTEGRAL, "joint",
               area * (choice == 0   ? (left + right) / 2
                       : choice == 1 ? left
                                     : flux));
    if (choice > 0)
        trial_goal_side(t, "a");
}

void trial_sheet(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant =
        trial_choose(t, 6, (const char *[]){"source", "cooled", "held", "resistance", "plain", "flow"});
    const double l = s.length, before = l * trial_uniform(t, 0.2, 1), after = l * trial_uniform(t, 0.2, 1);
    mesh_two_slabs(t, before, after);
    if (variant == 5) {
        sheet_in_flow(t, s, before);
        return;
    }
    const int waves = random_integer(&t->stream, 1, 2);
    const double wave = trial_let(t, "n", waves * M_PI / l), area = l * t->depth / 2;
    const double other = trial_let(t, "m", s.k * trial_between(t, 1e-4, 1e4));
    const double rate = trial_let(
        t, "rate", trial_one_in(t, 2) ? 0 : s.k / (l * l) * trial_between(t, 1, variant < 3 ? 1e7 : 30));
    const slab a = slab_of(s.k, rate, wave, before), b = slab_of(other, rate, wave, after);
    trial_set(t, DGMESH_DIFFUSION, "a", "k");
    trial_set(t, DGMESH_DIFFUSION, "b", "m");
    trial_set(t, DGMESH_REACTION, NULL, "rate");
    trial_set(t, DGMESH_DIRICHLET, "left", variant >= 3 ? "g*cos(n*y)" : "0");
    trial_set(t, DGMESH_DIRICHLET, "right", "0");
    trial_set(t, DGMESH_GOAL_WEIGHT, NULL, "cos(n*y)");
    if (variant == 2) {
        trial_set(t, DGMESH_DIRICHLET, "joint", "g*cos(n*y)");
        trial_goal(t, DGMESH_GOAL_FLUX, "joint", -area * s.g * (a.own + b.own));
    } else if (variant < 2) {
        const double alpha = trial_let(t, "alpha", variant == 0 ? 0 : a.own * trial_between(t, 1e-2, 1e4));
        const double source = trial_let(t, "sheet", s.g * (a.own + b.own + alpha));
        trial_set(t, DGMESH_NEUMANN, "joint", "sheet*cos(n*y)");
        trial_set(t, DGMESH_ROBIN, "joint", "alpha");
        add_joint_goal(t, area, s.g, s.g, -a.own * s.g);
        t->energy = source * s.g * area;
        t->load_per_goal = t->energy / t->known.goal;
        t->energy *= t->known.goal > 0; /* the flux is no multiple of the load's work */
    } else {
        const double resistance = trial_let(t, "R", variant == 4 ? 0 : trial_between(t, 1e-8, 1e4) / a.own);
        const double flux = a.passed * s.g / (1 + a.own * (resistance + 1 / b.own));
        t->refusals = variant == 3 ? ALL_BUT_DWR : 0;
        if (variant == 3)
            trial_set(t, DGMESH_RESISTANCE, "joint", "R");
        add_joint_goal(t, area, flux * (resistance + 1 / b.own), flux / b.own, flux);
    }
}

/* ---- Floating conductors */

/* A charged core in a shield, with its inside meshed or not. In 3D a field from outside adds nothing to it.
 */
static void charged_core(trial *t, trial_scales s, bool is_hollow)
{
    const double l = s.length, radius = l * trial_uniform(t, 0.2, 0.6),
                 shift = t->dimension == 2 ? (l - radius) * trial_uniform(t, 0, 0.5) : 0;
    trial_round(t, (round_body){t->dimension, random_integer(&t->stream, 7, 14), radius, l, is_hollow,
                                .centres = {shift, 0}});
    const double resistance =
        t->dimension == 2
            ? acosh((l * l + radius * radius - shift * shift) / (2 * l * radius)) / (2 * M_PI * s.k)
            : (1 / radius - 1 / l) / (4 * M_PI * s.k);
    trial_let(t, "charge", s.g / resistance);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_DIRICHLET, "outer", "0");
    trial_set(t, DGMESH_FLOATING, "inner", "charge");
    trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "inner", s.g);
    t->load_per_goal = s.g / resistance;
    t->energy = s.g * t->load_per_goal;
}

/* A plate between two media screens the second from all but the mean of the first's data. */
static void screen(trial *t, trial_scales s, bool has_flow)
{
    const double l = s.length, before = l * trial_uniform(t, 0.2, 1), after = l * trial_uniform(t, 0.2, 1),
                 area = l * t->depth;
    mesh_two_slabs(t, before, after);
    const double other = trial_let(t, "m", s.k * trial_between(t, 1e-6, 1e6));
    const double speed = trial_let(t, "speed", has_flow ? s.k / l * trial_between(t, 0.1, 100) : 0);
    const double first = has_flow ? speed / -expm1(-speed * before / s.k) : s.k / before,
                 second = other / after;
    const double fed = trial_let(t, "fed", trial_uniform(t, 0, 1) * s.g * first * area);
    const double value = (s.g * first + fed / area) / (first + second);
    trial_set(t, DGMESH_DIFFUSION, "a", "k");
    trial_set(t, DGMESH_DIFFUSION, "b", "m");
    trial_set(t, DGMESH_VELOCITY, "a", "speed, 0");
    trial_set(t, DGMESH_DIRICHLET, "left", "g*(1 + cos(pi*y/L))");
    trial_set(t, DGMESH_DIRICHLET, "right", "0");
    trial_set(t, DGMESH_FLOATING, "joint", "fed");
    if (trial_one_in(t, 2))
        trial_goal(t, DGMESH_GOAL_FLUX, "right", value * second * area);
    else
        trial_goal(t, DGMESH_GOAL_MEAN, "b", value / 2);
}

void trial_conductor(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 4, (const char *[]){"hollow", "meshed", "screen", "flow"});
    t->refusals = 1 << DGMESH_METHOD_ASFEM;
    if (variant < 2)
        charged_core(t, s, variant == 0);
    else
        screen(t, s, variant == 3);
}

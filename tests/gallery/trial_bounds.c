/* Trials that guaranteed bounds cover. The smooth ones have whatever data make U the solution on a square. */
#include "gallery/bounds_run.h"

#include "dgmesh/element/quadrature.h"

#include <math.h>

#define U "(g*exp(a*x/L)*cos(w*y/L+p))"
#define UX "(a/L*" U ")"
#define UY "(-w/L*g*exp(a*x/L)*sin(w*y/L+p))"
#define SHAPE "(1+m*x/L)" /* of K */
#define FLUX_X "(" SHAPE "*(kxx*" UX "+kxy*" UY "))"
#define FLUX_Y "(" SHAPE "*(kxy*" UX "+kyy*" UY "))"
#define BX "(bx*(1+e*x/L))"
#define REACTION "(c*(1+m*y/L)+bx*e/L)"
#define WEIGHT "(1+v*sin(2*y/L+x/L))"

enum {
    ORDER = 20
};

/* Over the square, or over its right side. */
static double integrate(trial *t, const char *formula, bool is_on_side)
{
    double nodes[2 * ORDER], weights[ORDER], sum = 0;
    quadrature_rule(1, ORDER, nodes, weights);
    for (int i = 0; i < (is_on_side ? 1 : ORDER); i++)
        for (int j = 0; j < ORDER; j++) {
            const double point[3] = {t->length * (is_on_side ? 1 : nodes[2 * i]), t->length * nodes[2 * j]};
            sum += (is_on_side ? 1 : t->length * weights[i]) * weights[j] * trial_value(t, formula, point);
        }
    return sum * t->length * t->depth;
}

static void draw_equation(trial *t, trial_scales s, bool has_flow)
{
    const bool is_tensor = trial_one_in(t, 2);
    const double speed = has_flow ? s.k / s.length * trial_between(t, 1, 1e4) : 0;
    trial_let(t, "a", trial_uniform(t, -2, 2));
    trial_let(t, "w", trial_uniform(t, 0.5, 5));
    trial_let(t, "p", trial_uniform(t, 0, 6));
    trial_let(t, "m", trial_one_in(t, 2) ? 0 : trial_uniform(t, 0, 0.5));
    trial_let(t, "v", trial_one_in(t, 2) ? 0 : 0.5);
    trial_let(t, "e", trial_one_in(t, 2) ? 0 : 0.5);
    trial_let(t, "kxx", s.k);
    trial_let(t, "kxy", is_tensor ? s.k * trial_uniform(t, -0.4, 0.4) : 0);
    trial_let(t, "kyy", is_tensor ? s.k * trial_between(t, 0.5, 5) : s.k);
    trial_let(t, "bx", speed);
    trial_let(t, "by", trial_one_in(t, 2) ? 0 : speed * trial_uniform(t, 0, 1));
    trial_let(t, "c", trial_one_in(t, 2) ? 0 : s.k / (s.length * s.length) * trial_between(t, 0.01, 1e4));
    trial_let(t, "alpha", trial_one_in(t, 2) ? 0 : s.k / s.length * trial_between(t, 0.01, 1e3));
    if (is_tensor)
        trial_set_tensor(t, "kxx*" SHAPE, "kxy*" SHAPE, "kyy*" SHAPE);
    else
        trial_set(t, DGMESH_DIFFUSION, NULL, "kxx*" SHAPE);
    if (has_flow)
        trial_set(t, DGMESH_VELOCITY, NULL, BX ", by");
    trial_set(t, DGMESH_REACTION, NULL, REACTION);
    trial_set(t, DGMESH_SOURCE, NULL,
              "-" SHAPE "*((kxx*a*a-kyy*w*w)/(L*L)*" U "+2*kxy*a/L*" UY ")-m/L*(kxx*" UX "+kxy*" UY ")+" BX
              "*" UX "+by*" UY "+" REACTION "*" U);
}

static void draw_condition(trial *t, const char *side, bool is_dirichlet, const char *natural)
{
    trial_set(t, is_dirichlet ? DGMESH_DIRICHLET : DGMESH_NEUMANN, side, is_dirichlet ? U : natural);
    if (!is_dirichlet)
        trial_set(t, DGMESH_ROBIN, side, "alpha");
}

static void draw(trial *t, bool has_flow)
{
    static const char *const GOALS[] = {"integral", "boundary-mean", "flux", "outflow"};
    const trial_scales s = trial_draw_scales(t);
    const int goal = trial_choose(t, has_flow ? 4 : 3, GOALS);
    trial_square(t);
    draw_equation(t, s, has_flow);

    /* A flow enters on the left and at the bottom. A flux needs a side that meets no other Dirichlet side. */
    const bool is_flux = goal == 2, has_fixed_right = trial_one_in(t, 2) && !(is_flux && has_flow);
    const bool are_walls_free = is_flux && has_fixed_right;
    draw_condition(t, "left", true, NULL);
    draw_condition(t, "right", has_fixed_right, FLUX_X "+alpha*" U);
    draw_condition(t, "bottom", has_flow || (!are_walls_free && trial_one_in(t, 2)), "-" FLUX_Y "+alpha*" U);
    draw_condition(t, "top", !are_walls_free && trial_one_in(t, 2), FLUX_Y "+alpha*" U);

    static const dgmesh_goal KINDS[] = {DGMESH_GOAL_INTEGRAL, DGMESH_GOAL_BOUNDARY_MEAN, DGMESH_GOAL_FLUX,
                                        DGMESH_GOAL_OUTFLOW};
    static const char *const DENSITIES[] = {WEIGHT "*" U, WEIGHT "*" U, "-" WEIGHT "*" FLUX_X,
                                            WEIGHT "*" BX "*" U};
    char magnitude[256];
    snprintf(magnitude, sizeof magnitude, "abs(%s)", DENSITIES[goal]);
    const double measure = goal == 1 ? t->length * t->depth : 1;
    trial_goal(t, KINDS[goal], goal > 0 ? "right" : NULL, integrate(t, DENSITIES[goal], goal > 0) / measure);
    t->goals[0].scale = integrate(t, magnitude, goal > 0) / measure;
    trial_set(t, DGMESH_GOAL_WEIGHT, NULL, WEIGHT);
}

static void draw_still(trial *t)
{
    draw(t, false);
}

static void draw_flowing(trial *t)
{
    draw(t, true);
}

/* A uniform source between cold walls, with the integral of u from its sine series in x. */
static void draw_plain(trial *t)
{
    static const char *const VARIANTS[] = {"diffusion", "reaction"};
    const trial_scales s = trial_draw_scales(t);
    const double a = s.length, b = a * trial_between(t, 0.3, 3);
    const double c = trial_choose(t, 2, VARIANTS) ? s.k / (a * a) * trial_between(t, 1, 1e3) : 0;
    trial_rectangle(t, (mesh_lines){2, {0, a}}, (mesh_lines){2, {0, b}});
    trial_set_value(t, DGMESH_DIFFUSION, NULL, s.k);
    trial_set_value(t, DGMESH_REACTION, NULL, c);
    trial_set_value(t, DGMESH_SOURCE, NULL, s.q);
    static const char *const WALLS[] = {"left", "right", "bottom", "top"};
    for (int i = 0; i < 4; i++)
        trial_set_value(t, DGMESH_DIRICHLET, WALLS[i], 0);
    double sum = 0;
    for (int m = 200001; m > 0; m -= 2) {
        const double wave = m * M_PI / a, decay = sqrt(wave * wave + c / s.k);
        sum += 8 / (a * wave * wave * decay * decay) * (b - 2 * tanh(decay * b / 2) / decay);
    }
    trial_goal(t, DGMESH_GOAL_INTEGRAL, NULL, s.q / s.k * sum * t->depth);
}

const trial_kind BOUNDS_KINDS[] = {
    {"smooth", "tensors, formulas, and every condition and goal", draw_still, 1},
    {"smooth-flow", "the same at Péclet numbers from 1 to 1e4", draw_flowing, 1},
    {"plain", "constant diffusion, reaction and source on a rectangle", draw_plain, 1}};

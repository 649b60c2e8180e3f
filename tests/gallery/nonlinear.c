/* Nonlinear problems with known answers. None is given an initial guess. */
#include "gallery/gallery.h"

#include "common/status.h"

#include <math.h>
#include <stddef.h>

typedef struct {
    dgmesh_term term;
    const char *where, *text;
} formula_term;

/* On the unit square or cube, or in the unit disc or ball. */
#define POSE(c, dimension, is_round, ...)                                                                    \
    pose((c), (dimension), (is_round), (const formula_term[]){__VA_ARGS__, {0}})

static int pose(gallery_case *c, int dimension, int is_round, const formula_term *terms)
{
    if (is_round) {
        TRY(gallery_round_problem(c, &(round_body){.dimension = dimension, .sides = 7, .outer = 1}));
    } else {
        TRY(gallery_unit_mesh(c, dimension, dimension == 2 ? 3 : 2));
        TRY(dgmesh_problem_create(&c->problem, c->mesh));
        TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1));
    }
    for (; terms->text; terms++)
        TRY(dgmesh_problem_set_formula(c->problem, terms->term, terms->where, terms->text, NULL));
    return STATUS_OK;
}

static int ask_at(gallery_case *c, double x, double y, double z, double value)
{
    c->goal = value;
    return dgmesh_problem_add_point_goal(c->problem, "value", (double[]){x, y, z}, NULL);
}

static int ask(gallery_case *c, dgmesh_goal goal, const char *where, double value)
{
    c->goal = value;
    return dgmesh_problem_set_goal(c->problem, goal, where);
}

/* The value is from Chebyshev collocation. */
static int bratu(gallery_case *c)
{
    TRY(POSE(c, 2, 0, {DGMESH_SOURCE, NULL, "6*exp(u)"}, {DGMESH_DIRICHLET, NULL, "0"}));
    c->uncertainty = 1e-12;
    return ask_at(c, 0.5, 0.5, 0, 0.797109062752);
}

/* u = 2 log((1 + b)/(1 + b r^2)) with lambda = 8 b/(1 + b)^2, whose fold is at 2. */
static int bratu_at_fold(gallery_case *c)
{
    const double lambda = 1.999, b = (4 - lambda - sqrt(16 - 8 * lambda)) / lambda;
    TRY(POSE(c, 2, 1, {DGMESH_SOURCE, NULL, "1.999*exp(u)"}, {DGMESH_DIRICHLET, NULL, "0"}));
    return ask_at(c, 0, 0, 0, 2 * log1p(b));
}

/* Here and in the next, 1000^u is harmonic. */
static int conductivity(gallery_case *c)
{
    TRY(POSE(c, 2, 0, {DGMESH_DIFFUSION, NULL, "1000^u"},
             {DGMESH_DIRICHLET, NULL, "ln(1 + 999*x*y)/ln(1000)"}));
    return ask_at(c, 0.3, 0.4, 0, log1p(999 * 0.12) / log(1000));
}

static int wall_loss(gallery_case *c)
{
    TRY(POSE(c, 2, 0, {DGMESH_DIFFUSION, NULL, "1000^(u - 1)"}, {DGMESH_DIRICHLET, "xmin", "0"},
             {DGMESH_DIRICHLET, "xmax", "1"}));
    return ask(c, DGMESH_GOAL_FLUX, "xmin", 0.999 / log(1000));
}

/* In kilokelvin. Nothing but the radiation fixes u, and that vanishes at u = 0. */
static int radiation(gallery_case *c)
{
    TRY(POSE(c, 2, 1, {DGMESH_SOURCE, NULL, "8*exp(-x^2 - y^2)*(1 - x^2 - y^2) + 20"},
             {DGMESH_NEUMANN, NULL, "-5.67*(u^4 - 0.3^4)"}));
    const double rim = pow((10 + 4 / M_E) / 5.67 + pow(0.3, 4), 0.25);
    return ask_at(c, 0, 0, 0, rim + 5 + 2 - 2 / M_E);
}

/* Michaelis and Menten's rate, with the source that makes u = 1 - 0.99 sin(pi x) sin(pi y). */
static int saturation(gallery_case *c)
{
    TRY(POSE(
        c, 2, 0, {DGMESH_REACTION, NULL, "100/(0.02 + abs(u))"}, {DGMESH_DIRICHLET, NULL, "1"},
        {DGMESH_SOURCE, NULL, "100 - 2/(1.02 - 0.99*sin(pi*x)*sin(pi*y)) - 1.98*pi^2*sin(pi*x)*sin(pi*y)"}));
    return ask(c, DGMESH_GOAL_MEAN, NULL, 1 - 3.96 / (M_PI * M_PI));
}

static int second_order(gallery_case *c)
{
    TRY(POSE(c, 2, 0, {DGMESH_REACTION, NULL, "600*u"}, {DGMESH_DIRICHLET, NULL, "1/(1 + 6*x + 8*y)^2"}));
    return ask(c, DGMESH_GOAL_MEAN, NULL, log(63.0 / 15) / 48);
}

/* Burgers' equation with y for the time. The shock travels at the speed 1/4. */
static int shock(gallery_case *c)
{
    TRY(POSE(c, 2, 0, {DGMESH_DIFFUSION, NULL, "0.01"}, {DGMESH_VELOCITY, NULL, "u, 1"},
             {DGMESH_DIRICHLET, NULL, "0.25 - 0.75*tanh(600/17*(x - 0.4 - y/4))"}));
    c->uncertainty = 1e-13;
    return ask(c, DGMESH_GOAL_MEAN, NULL, 0.2875);
}

/* In these three, u = (p - 1)/p d^(-1/(p - 1)) (1 - r^(p/(p - 1))). At u = 0 the diffusion is 0 or infinite.
 */
static int thickening(gallery_case *c)
{
    TRY(POSE(c, 2, 1, {DGMESH_DIFFUSION, NULL, "sqrt(ux^2 + uy^2)"}, {DGMESH_SOURCE, NULL, "1"},
             {DGMESH_DIRICHLET, NULL, "0"}));
    return ask(c, DGMESH_GOAL_MEAN, NULL, sqrt(2) / 7);
}

static int thinning(gallery_case *c)
{
    TRY(POSE(c, 2, 1, {DGMESH_DIFFUSION, NULL, "(ux^2 + uy^2)^-0.25"}, {DGMESH_SOURCE, NULL, "1"},
             {DGMESH_DIRICHLET, NULL, "0"}));
    return ask(c, DGMESH_GOAL_MEAN, NULL, 0.05);
}

static int thickening_in_ball(gallery_case *c)
{
    TRY(POSE(c, 3, 1, {DGMESH_DIFFUSION, NULL, "ux^2 + uy^2 + uz^2"}, {DGMESH_SOURCE, NULL, "1"},
             {DGMESH_DIRICHLET, NULL, "0"}));
    return ask(c, DGMESH_GOAL_MEAN, NULL, 3 / cbrt(3) / 13);
}

static int scherk(gallery_case *c)
{
    TRY(POSE(c, 2, 0, {DGMESH_DIFFUSION, NULL, "1/sqrt(1 + ux^2 + uy^2)"},
             {DGMESH_DIRICHLET, NULL, "ln(cos(1.3*y)/cos(1.3*x))/1.3"}));
    return ask_at(c, 0.8, 0.3, 0, log(cos(0.39) / cos(1.04)) / 1.3);
}

/* exp(-u) = 2 + 4 x y, and the goal is the integral of exp(-2 u) |grad u|^2. */
static int cole_hopf(gallery_case *c)
{
    TRY(POSE(c, 2, 0, {DGMESH_SOURCE, NULL, "-ux^2 - uy^2"}, {DGMESH_DIRICHLET, NULL, "-ln(2 + 4*x*y)"},
             {DGMESH_GOAL_WEIGHT, NULL, "exp(-2*u)*(ux^2 + uy^2)/(32*u)"}));
    return ask(c, DGMESH_GOAL_INTEGRAL, NULL, 1.0 / 3);
}

static int lane_emden(gallery_case *c)
{
    TRY(POSE(c, 3, 0, {DGMESH_SOURCE, NULL, "3*u^5"},
             {DGMESH_DIRICHLET, NULL, "1/sqrt(1 + x^2 + y^2 + z^2)"}));
    return ask_at(c, 0.4, 0.5, 0.6, 1 / sqrt(1.77));
}

const gallery_entry GALLERY_NONLINEAR[] = {
    {"bratu", "Bratu's problem on a square", bratu},
    {"bratu-fold", "The same on a disc, 0.05% below its fold", bratu_at_fold},
    {"conductivity", "K varies a thousandfold with u", conductivity},
    {"wall-loss", "The flux through such a wall", wall_loss},
    {"radiation", "A disc that is cooled by radiation alone", radiation},
    {"saturation", "Saturating kinetics", saturation},
    {"second-order", "Second-order kinetics", second_order},
    {"shock", "A viscous shock", shock},
    {"thickening", "The p-Laplacian, p = 3", thickening},
    {"thinning", "The p-Laplacian, p = 1.5", thinning},
    {"scherk", "Scherk's minimal surface", scherk},
    {"cole-hopf", "A source and a goal that depend on the gradient", cole_hopf},
    {"lane-emden", "The Lane-Emden equation in a cube", lane_emden},
    {"thickening-ball", "The p-Laplacian in a ball, p = 4", thickening_in_ball},
    {0}};

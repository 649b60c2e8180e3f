/* Problems on exact curved cells. A circle has seven sides, and a sphere is an icosahedron. */
#include "gallery/gallery.h"

#include "common/status.h"
#include "gallery/round_meshes.h"

#include <math.h>

enum {
    SIDES = 7
};

/* Curve c->mesh, unless `status` is a failure to give the shapes, and pose Laplace's equation on it. */
static int pose(gallery_case *c, dgmesh_shapes *shapes, int status)
{
    dgmesh_mesh *straight = c->mesh;
    c->mesh = NULL;
    if (status == STATUS_OK)
        status = dgmesh_mesh_curve(&c->mesh, straight, shapes);
    dgmesh_mesh_destroy(straight);
    dgmesh_shapes_destroy(shapes);
    TRY(status);
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    return dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1);
}

static int pose_with(gallery_case *c, dgmesh_shape_kind kind, const double *parameters)
{
    dgmesh_shapes *shapes;
    TRY(dgmesh_shapes_create(&shapes));
    return pose(c, shapes, dgmesh_shapes_set_built_in(shapes, "outer", kind, parameters));
}

int gallery_round_problem(gallery_case *c, const round_body *body)
{
    const dgmesh_shape_kind kind = body->dimension == 2 ? DGMESH_SHAPE_CIRCLE : DGMESH_SHAPE_SPHERE;
    const double outer[DGMESH_SHAPE_PARAMETERS] = {body->centres[1], [6] = body->outer},
                 inner[DGMESH_SHAPE_PARAMETERS] = {body->centres[0], [6] = body->inner};
    dgmesh_shapes *shapes;
    TRY(round_mesh(&c->mesh, body));
    TRY(dgmesh_shapes_create(&shapes));
    int status = dgmesh_shapes_set_built_in(shapes, "outer", kind, outer);
    if (status == STATUS_OK && body->inner > 0)
        status = dgmesh_shapes_set_built_in(shapes, "inner", kind, inner);
    return pose(c, shapes, status);
}

static int unit_ball(gallery_case *c, int dimension)
{
    return gallery_round_problem(c, &(round_body){dimension, SIDES, .outer = 1});
}

static void stretch(double *point)
{
    point[0] *= 2;
}

/* u = 0.4 (1 - x^2 / 4 - y^2) */
static int ellipse(gallery_case *c)
{
    c->goal = 0.2;
    TRY(round_mesh(&c->mesh, &(round_body){2, SIDES, .outer = 1, .deform = stretch}));
    TRY(pose_with(c, DGMESH_SHAPE_ELLIPSE, (double[]){0, 0, 0, 1, 0, 0, 2, 1}));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_SOURCE, NULL, 1));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, NULL, 0));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_MEAN, NULL);
}

static int capacitor(gallery_case *c, int dimension)
{
    TRY(gallery_round_problem(c, &(round_body){dimension, SIDES, 0.5, 1, .is_hollow = 1}));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, "inner", 0));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, "outer", 1));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_FLUX, "inner");
}

static int coax(gallery_case *c)
{
    c->goal = 2 * M_PI / log(2);
    return capacitor(c, 2);
}

static int shell(gallery_case *c)
{
    c->goal = 4 * M_PI;
    return capacitor(c, 3);
}

FORMULA(abscissa_2d, 2, x)
FORMULA(abscissa_3d, 3, x)

/* u = A x in the core of radius 1, where K = 10, and (B + C / r^d) x around it, with u = x at radius 2. */
static int inclusion_in(gallery_case *c, int d)
{
    const double k = 10, slope = d / (d - 1 + k + (1 - k) / pow(2, d));
    const dgmesh_term_callback abscissa = d == 2 ? abscissa_2d : abscissa_3d;
    c->goal = slope * (d == 2 ? M_PI / 4 : 4 * M_PI / 15);
    TRY(gallery_round_problem(c, &(round_body){d, SIDES, .inner = 1, .outer = 2}));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, "core", k));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_DIRICHLET, "outer", abscissa, NULL));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_GOAL_WEIGHT, NULL, abscissa, NULL));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_INTEGRAL, "core");
}

static int inclusion(gallery_case *c)
{
    return inclusion_in(c, 2);
}

static int bead(gallery_case *c)
{
    return inclusion_in(c, 3);
}

/* The mean of u is d / phi times I_(d/2)(phi) / I_(d/2 - 1)(phi), here by its continued fraction. */
static int catalyst(gallery_case *c, int dimension, double phi)
{
    double ratio = 0;
    for (int n = 1000; n >= 0; n--)
        ratio = 1 / ((dimension + 2 * n) / phi + ratio);
    c->goal = dimension * ratio / phi;
    TRY(unit_ball(c, dimension));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_REACTION, NULL, phi * phi));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, NULL, 1));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_MEAN, NULL);
}

static int rim_layer(gallery_case *c)
{
    return catalyst(c, 2, 50);
}

static int pellet(gallery_case *c)
{
    return catalyst(c, 3, 3);
}

/* u = e^x cos y */
FORMULA(cooling_data, 2, exp(x) * ((3 + x) * cos(y) - y * sin(y)))

static int cooling(gallery_case *c)
{
    c->goal = 0.5;
    TRY(unit_ball(c, 2));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_ROBIN, NULL, 3));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_NEUMANN, NULL, cooling_data, NULL));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_GOAL_WEIGHT, NULL, abscissa_2d, NULL));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_BOUNDARY_MEAN, NULL);
}

/* The net outflow is the integral of -u over the disc. */
FORMULA(stream_solution, 2, exp(-x) * cos(3 * y))

static int stream(gallery_case *c)
{
    c->goal = -2 * M_PI * j1(sqrt(8)) / sqrt(8);
    TRY(unit_ball(c, 2));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 0));
    TRY(dgmesh_problem_set_values(c->problem, DGMESH_VELOCITY, NULL, (double[]){1, 0}));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_REACTION, NULL, 1));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_DIRICHLET, NULL, stream_solution, NULL));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_OUTFLOW, NULL);
}

FORMULA(sector_solution, 2, sin(2 * (atan2(-y - x, y - x) + 0.75 * M_PI) / 3))

/* u = r^(2/3) sin(2 phi / 3) */
static int sector(gallery_case *c)
{
    c->goal = 9.0 / 8;
    TRY(gallery_round_problem(c, &(round_body){2, 5, .outer = 1, .opening = 1.5 * M_PI}));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, NULL, 0));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_DIRICHLET, "outer", sector_solution, NULL));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_INTEGRAL, NULL);
}

FORMULA(quartic_level, 2, pow(x, 4) + pow(y, 4) - 1)
FORMULA(quartic_source, 2, 12 * (x * x + y * y))

static void onto_quartic(double *point)
{
    const double norm = pow(pow(point[0], 4) + pow(point[1], 4), 0.25);
    for (int k = 0; norm > 0 && k < 2; k++)
        point[k] /= norm;
}

/* u = 1 - x^4 - y^4, whose integral is two thirds of the area. */
static int quartic(gallery_case *c)
{
    c->goal = 8 * pow(tgamma(1.25), 2) / (3 * tgamma(1.5));
    dgmesh_shapes *shapes;
    TRY(round_mesh(&c->mesh, &(round_body){2, 11, .outer = 1, .deform = onto_quartic}));
    TRY(dgmesh_shapes_create(&shapes));
    TRY(pose(c, shapes, dgmesh_shapes_set_function(shapes, "outer", quartic_level, NULL)));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_SOURCE, NULL, quartic_source, NULL));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, NULL, 0));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_INTEGRAL, NULL);
}

/* u = (1 - x^2 - y^2) cos(pi z), with insulated ends. */
FORMULA(rod_weight, 3, cos(M_PI *z))
FORMULA(rod_source, 3, (4 + M_PI * M_PI * (1 - x * x - y * y)) * cos(M_PI * z))

static int rod(gallery_case *c)
{
    c->goal = M_PI / 4;
    TRY(rod_mesh(&c->mesh, SIDES));
    TRY(pose_with(c, DGMESH_SHAPE_CYLINDER, (double[]){0, 0, 0, 0, 0, 1, 1, 0}));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_SOURCE, NULL, rod_source, NULL));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, "outer", 0));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_GOAL_WEIGHT, NULL, rod_weight, NULL));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_INTEGRAL, NULL);
}

const gallery_entry GALLERY_CURVED[] = {
    {"curved-ellipse", "torsion of an ellipse, mean", ellipse},
    {"curved-coax", "between two circles, flux", coax},
    {"curved-inclusion", "K jumps by 10 across a circle", inclusion},
    {"curved-layer", "a reaction layer of width 0.02 on a circle", rim_layer},
    {"curved-robin", "Robin data on a circle, boundary mean", cooling},
    {"curved-stream", "no diffusion, outflow from a disc", stream},
    {"curved-sector", "three quarters of a disc, r^(2/3)", sector},
    {"curved-quartic", "the level set x⁴ + y⁴ = 1", quartic},
    {"curved-pellet-3d", "reaction in a ball, mean", pellet},
    {"curved-shell-3d", "between two spheres, flux", shell},
    {"curved-bead-3d", "K jumps by 10 across a sphere", bead},
    {"curved-rod-3d", "a cylinder with flat ends", rod},
    {0},
};

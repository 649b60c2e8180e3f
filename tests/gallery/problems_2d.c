#include "gallery/gallery.h"

#include "common/status.h"

#include <math.h>

static int cross(gallery_case *c)
{
    c->goal = 0.407617865152169;
    TRY(dgmesh_mesh_read(&c->mesh, "examples/problems/cross.msh"));
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_SOURCE, NULL, 1));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, "wall", 0));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_MEAN, "sensor");
}

FORMULA(rotation, 2, y, -x)

static int layers(gallery_case *c)
{
    c->goal = 0.0740812096;
    c->uncertainty = 1e-10;
    TRY(dgmesh_mesh_read(&c->mesh, "examples/problems/layers.msh"));
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1e-3));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_VELOCITY, NULL, rotation, NULL));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, "inlet", 1));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, "wall", 0));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_OUTFLOW, "right");
}

static double fronts(double x, double y)
{
    return 2 + tanh(10 * (y - x / 3 - 0.25)) + tanh(1000 * (y - x / 3 - 0.75));
}

FORMULA(fronts_solution, 2, fronts(x, y))
FORMULA(fronts_source, 2, 1000 * fronts(x, y))

static int advection(gallery_case *c)
{
    const double ticks[] = {0, 0.35, 0.7, 0.8, 1, 0, 0.3, 0.5, 0.75, 1};
    TRY(dgmesh_mesh_grid(&c->mesh, 2, ticks, (int32_t[]){4, 4}));
    TRY(gallery_mean_problem(c, &(gallery_box){{0.7, 0.3}, {0.8, 0.5}}, fronts_solution));
    return dgmesh_problem_set_values(c->problem, DGMESH_VELOCITY, NULL, (double[]){3, 1});
}

static int reaction(gallery_case *c)
{
    TRY(advection(c));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_REACTION, NULL, 1000));
    return dgmesh_problem_set_function(c->problem, DGMESH_SOURCE, NULL, fronts_source, NULL);
}

/* u = e^x sin 3y, with a velocity whose divergence is not zero. */
FORMULA(smooth_solution, 2, exp(x) * sin(3 * y))
FORMULA(smooth_diffusion, 2, 1 + x, 0.5, 0.5, 1 + y)
FORMULA(smooth_velocity, 2, 1 + x, 2 * y)
FORMULA(smooth_source, 2, exp(x) * ((10 + 9 * y) * sin(3 * y) + 6 * (y - 1) * cos(3 * y)))
FORMULA(smooth_weight, 2, 1 + x * cos(y))
FORMULA(smooth_integrand, 2, (1 + x * cos(y)) * exp(x) * sin(3 * y))

static int smooth_equation(gallery_case *c)
{
    TRY(gallery_unit_mesh(c, 2, 3));
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_DIFFUSION_TENSOR, NULL, smooth_diffusion, NULL));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_VELOCITY, NULL, smooth_velocity, NULL));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_REACTION, NULL, 2));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_SOURCE, NULL, smooth_source, NULL));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_DIRICHLET, NULL, smooth_solution, NULL));
    return dgmesh_problem_set_function(c->problem, DGMESH_GOAL_WEIGHT, NULL, smooth_weight, NULL);
}

static int smooth(gallery_case *c)
{
    c->goal = gallery_integrate(2, &(gallery_box){{0, 0}, {1, 1}}, smooth_integrand);
    TRY(smooth_equation(c));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_INTEGRAL, NULL);
}

FORMULA(robin_data, 2, exp(x) * ((4 + x) * sin(3 * y) + 1.5 * cos(3 * y)))
FORMULA(neumann_data, 2, exp(x) * (0.5 * sin(3 * y) + 3 * (1 + y) * cos(3 * y)))

static int robin(gallery_case *c)
{
    c->goal = gallery_integrate(2, &(gallery_box){{1, 0}, {1, 1}}, smooth_integrand);
    TRY(smooth_equation(c));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_ROBIN, "xmax", 3));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_NEUMANN, "xmax", robin_data, NULL));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_NEUMANN, "ymax", neumann_data, NULL));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_BOUNDARY_MEAN, "xmax");
}

/* The adjoint jumps where the goal's side meets the other Dirichlet sides. */
FORMULA(flux_integrand, 2, -(1 + x * cos(y)) * exp(x) * ((1 + x) * sin(3 * y) + 1.5 * cos(3 * y)))

static int flux(gallery_case *c)
{
    c->goal = gallery_integrate(2, &(gallery_box){{1, 0}, {1, 1}}, flux_integrand);
    TRY(smooth_equation(c));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_FLUX, "xmax");
}

FORMULA(corner_solution, 2, gallery_corner(2.0 / 3, x, y))

static int corner(gallery_case *c)
{
    TRY(dgmesh_mesh_l_shape(&c->mesh, 2, 2));
    TRY(gallery_mean_problem(c, &(gallery_box){{-1, 0}, {-0.5, 0.5}}, corner_solution));
    return dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1);
}

FORMULA(crack_solution, 2, gallery_corner(0.5, x, y))

static int crack(gallery_case *c)
{
    TRY(dgmesh_mesh_box(&c->mesh, 2, (double[]){-1, 0}, (double[]){1, 1}, (int32_t[]){4, 2}));
    TRY(dgmesh_mesh_tag_box(c->mesh, DGMESH_BOUNDARY, "free", (double[]){-1, 0}, (double[]){0, 0}));
    TRY(gallery_mean_problem(c, &(gallery_box){{0, 0.5}, {0.5, 1}}, crack_solution));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_NEUMANN, "free", 0));
    return dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1);
}

/* Kellogg's solution r^(1/4) mu(phi), for K = cot^2(pi / 16) in the odd quadrants and 1 in the even ones. */
static double kellogg(double x, double y)
{
    const double exponent = 0.25, rho = M_PI / 4, sigma = rho - M_PI / (2 * exponent);
    const double phi = atan2(-y, -x) + M_PI;
    const double amplitudes[] = {M_PI / 2 - sigma, rho, sigma, M_PI / 2 - rho};
    const double shifts[] = {M_PI / 2 - rho, M_PI - sigma, M_PI + rho, 3 * M_PI / 2 + sigma};
    const int quadrant = (int)fmin(3, phi / (M_PI / 2));
    return pow(x * x + y * y, exponent / 2) * cos(exponent * amplitudes[quadrant]) *
           cos(exponent * (phi - shifts[quadrant]));
}

FORMULA(checkerboard_solution, 2, kellogg(x, y))
FORMULA(checkerboard_diffusion, 2, (x * y) > 0 ? 1 / (tan(M_PI / 16) * tan(M_PI / 16)) : 1)

static int checkerboard(gallery_case *c)
{
    TRY(dgmesh_mesh_box(&c->mesh, 2, (double[]){-1, -1}, (double[]){1, 1}, (int32_t[]){4, 4}));
    TRY(gallery_mean_problem(c, &(gallery_box){{0.5, 0}, {1, 0.5}}, checkerboard_solution));
    return dgmesh_problem_set_function(c->problem, DGMESH_DIFFUSION, NULL, checkerboard_diffusion, NULL);
}

FORMULA(jump_solution, 2, sinh(M_PI *(x - 0.5)) * sin(M_PI * y) / (x < 0.5 ? 1 : 1e6))

static int jump(gallery_case *c)
{
    TRY(gallery_unit_mesh(c, 2, 4));
    TRY(dgmesh_mesh_tag_box(c->mesh, DGMESH_REGION, "stiff", (double[]){0.5, 0}, (double[]){1, 1}));
    TRY(gallery_mean_problem(c, &(gallery_box){{0.25, 0.25}, {0.75, 0.5}}, jump_solution));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1));
    return dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, "stiff", 1e6);
}

FORMULA(outflow_layer_source, 2, gallery_layer(0.01, x) + gallery_layer(0.01, y))

static int outflow_layer(gallery_case *c)
{
    c->goal = pow(gallery_layer_integral(0.01), 2);
    TRY(gallery_unit_mesh(c, 2, 4));
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 0.01));
    TRY(dgmesh_problem_set_values(c->problem, DGMESH_VELOCITY, NULL, (double[]){1, 1}));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_SOURCE, NULL, outflow_layer_source, NULL));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, NULL, 0));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_INTEGRAL, NULL);
}

/* u = 1 - cosh((x - 1) / w) / cosh(1 / w) with w = 2e-4. On coarse meshes the discrete solution is 1. */
static int thin_layer(gallery_case *c)
{
    c->goal = 1 - 2e-4;
    TRY(gallery_unit_mesh(c, 2, 4));
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 4e-8));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_REACTION, NULL, 1));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_SOURCE, NULL, 1));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, "xmin", 0));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_MEAN, NULL);
}

/* u = erf(y / (2 sqrt(K x))) but for terms of relative size K, and its integral is 1 - 4 sqrt(K / pi) / 3. */
static int wall_layer(gallery_case *c)
{
    c->goal = 1 - 4 * sqrt(1e-7 / M_PI) / 3;
    c->uncertainty = 1e-7;
    TRY(gallery_unit_mesh(c, 2, 4));
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1e-7));
    TRY(dgmesh_problem_set_values(c->problem, DGMESH_VELOCITY, NULL, (double[]){1, 0}));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, "xmin", 1));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, "ymin", 0));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_MEAN, NULL);
}

/* With this weight the adjoint is sin(pi x) sin(pi y), so the goal is its integral against the source. */
FORMULA(sine_weight, 2, 2 * M_PI * M_PI * sin(M_PI * x) * sin(M_PI * y))

static int sine_adjoint(gallery_case *c, dgmesh_term_callback source)
{
    TRY(gallery_unit_mesh(c, 2, 2));
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_SOURCE, NULL, source, NULL));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, NULL, 0));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_GOAL_WEIGHT, NULL, sine_weight, NULL));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_INTEGRAL, NULL);
}

FORMULA(analytic_source, 2, (x * (3 + x) * y * (1 - y) + 2 * x * (1 - x)) * exp(x))
FORMULA(analytic_integrand, 2,
        2 * M_PI * M_PI * sin(M_PI * x) * sin(M_PI * y) * x * (1 - x) * exp(x) * y * (1 - y))

static int analytic(gallery_case *c)
{
    c->goal = gallery_integrate(2, &(gallery_box){{0, 0}, {1, 1}}, analytic_integrand);
    return sine_adjoint(c, analytic_source);
}

FORMULA(peak_source, 2, exp(-(pow(x - 0.37, 2) + pow(y - 0.58, 2)) / 9e-6) / (M_PI * 9e-6))

static int peak(gallery_case *c)
{
    c->goal = sin(0.37 * M_PI) * sin(0.58 * M_PI) * exp(-M_PI * M_PI * 9e-6 / 2);
    return sine_adjoint(c, peak_source);
}

FORMULA(disc_source, 2, hypot(x - 0.37, y - 0.58) < 0.2)

static int disc(gallery_case *c)
{
    const double wave_number = M_PI * sqrt(2);
    c->goal = sin(0.37 * M_PI) * sin(0.58 * M_PI) * 2 * M_PI * 0.2 * j1(0.2 * wave_number) / wave_number;
    return sine_adjoint(c, disc_source);
}

/* The flow follows the edges of the mesh, so the residuals of u and of the adjoint lie in different cells. */
FORMULA(channel_solution, 2, 1 / (1 + 25 * (y - 0.4) * (y - 0.4)))
FORMULA(channel_weight, 2, cos(7 * y))
FORMULA(channel_integrand, 2, cos(7 * y) / (1 + 25 * (y - 0.4) * (y - 0.4)))

static int channel(gallery_case *c)
{
    c->goal = gallery_integrate(2, &(gallery_box){{1, 0}, {1, 1}}, channel_integrand);
    TRY(gallery_unit_mesh(c, 2, 4));
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    TRY(dgmesh_problem_set_values(c->problem, DGMESH_VELOCITY, NULL, (double[]){1, 0}));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_DIRICHLET, "xmin", channel_solution, NULL));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_GOAL_WEIGHT, NULL, channel_weight, NULL));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_OUTFLOW, "xmax");
}

/* K is 1 along the unit vector (along, across), and 1e-4 at right angles to it. */
static int fibres(gallery_case *c, double along, double across, dgmesh_term_callback solution)
{
    const double k = 1 - 1e-4;
    const double tensor[] = {1e-4 + k * along * along, k * along * across, k * along * across,
                             1e-4 + k * across * across};
    TRY(gallery_unit_mesh(c, 2, 4));
    TRY(gallery_mean_problem(c, &(gallery_box){{0.25, 0.25}, {0.75, 0.5}}, solution));
    return dgmesh_problem_set_values(c->problem, DGMESH_DIFFUSION_TENSOR, NULL, tensor);
}

FORMULA(aligned_solution, 2, exp(0.08 * x) * sin(8 * y))
FORMULA(oblique_solution, 2, exp(0.08 * (0.8 * x + 0.6 * y)) * sin(8 * (0.8 * y - 0.6 * x)))

static int aligned(gallery_case *c)
{
    return fibres(c, 1, 0, aligned_solution);
}

static int oblique(gallery_case *c)
{
    return fibres(c, 0.8, 0.6, oblique_solution);
}

const gallery_entry GALLERY_2D[] = {
    {"cross", "Poisson, four re-entrant corners (Dolejší and Tichý)", cross},
    {"layers", "rotating flow, K = 1e-3, outflow (Dolejší and Tichý)", layers},
    {"advection", "no diffusion, two fronts (Rojas and others)", advection},
    {"reaction", "the same with reaction 1000", reaction},
    {"channel", "no diffusion, flow along the edges, outflow", channel},
    {"smooth", "variable tensor K and velocity, weighted integral", smooth},
    {"robin", "the same with Robin and Neumann sides, boundary mean", robin},
    {"flux", "the same, flux through one Dirichlet side", flux},
    {"corner", "L shape, r^(2/3)", corner},
    {"crack", "Dirichlet meets Neumann, r^(1/2)", crack},
    {"checkerboard", "Kellogg's four materials, r^(1/4)", checkerboard},
    {"jump", "K jumps by 1e6", jump},
    {"aligned", "K anisotropic by 1e4, along the edges", aligned},
    {"oblique", "the same, across them", oblique},
    {"outflow-layer", "boundary layers of width 0.01", outflow_layer},
    {"thin-layer", "a reaction layer of width 2e-4", thin_layer},
    {"wall-layer", "flow along a wall, K = 1e-7", wall_layer},
    {"analytic", "u and the adjoint analytic", analytic},
    {"peak", "a source of width 0.003 on cells of size 0.5", peak},
    {"disc", "a source that jumps inside the cells", disc},
    {0},
};

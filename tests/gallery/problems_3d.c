#include "gallery/gallery.h"

#include "common/status.h"

#include <math.h>

FORMULA(smooth_solution, 3, exp(x) * sin(2 * y + z))
FORMULA(smooth_source, 3, exp(x) * (7 * sin(2 * y + z) + 3 * cos(2 * y + z)))

static int smooth(gallery_case *c)
{
    TRY(gallery_unit_mesh(c, 3, 2));
    TRY(gallery_mean_problem(c, &(gallery_box){{0, 0.5, 0}, {0.5, 1, 1}}, smooth_solution));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1));
    TRY(dgmesh_problem_set_values(c->problem, DGMESH_VELOCITY, NULL, (double[]){1, 2, -1}));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_REACTION, NULL, 2));
    return dgmesh_problem_set_function(c->problem, DGMESH_SOURCE, NULL, smooth_source, NULL);
}

FORMULA(edge_solution, 3, (1 + z) * gallery_corner(2.0 / 3, x, y))

static int edge(gallery_case *c)
{
    TRY(dgmesh_mesh_l_shape(&c->mesh, 3, 2));
    TRY(gallery_mean_problem(c, &(gallery_box){{-1, 0, 0}, {-0.5, 0.5, 0.5}}, edge_solution));
    return dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1);
}

/* The four sides without a Dirichlet condition are insulated. */
FORMULA(wall_solution, 3,
        (x - 0.5 + sinh(M_PI * M_SQRT2 * (x - 0.5)) * cos(M_PI * y) * cos(M_PI * z) / 4) /
            (x < 0.5 ? 1 : 1e6))
FORMULA(wall_weight, 3, 1 + cos(M_PI * y) * cos(M_PI * z))

static int wall(gallery_case *c)
{
    c->goal = 1 + M_PI * M_SQRT2 * cosh(M_PI * M_SQRT2 / 2) / 16;
    TRY(gallery_unit_mesh(c, 3, 2));
    TRY(dgmesh_mesh_tag_box(c->mesh, DGMESH_REGION, "stiff", (double[]){0.5, 0, 0}, (double[]){1, 1, 1}));
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, "stiff", 1e6));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_DIRICHLET, "xmin", wall_solution, NULL));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_DIRICHLET, "xmax", wall_solution, NULL));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_GOAL_WEIGHT, NULL, wall_weight, NULL));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_FLUX, "xmin");
}

FORMULA(plume_solution, 3, exp(-x) / (1 + 8 * (pow(y - 0.3 * x - 0.3, 2) + pow(z - 0.2 * x - 0.4, 2))))

static int plume(gallery_case *c)
{
    c->goal = gallery_integrate(3, &(gallery_box){{1, 0, 0}, {1, 1, 1}}, plume_solution);
    TRY(gallery_unit_mesh(c, 3, 2));
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    TRY(dgmesh_problem_set_values(c->problem, DGMESH_VELOCITY, NULL, (double[]){1, 0.3, 0.2}));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_REACTION, NULL, 1));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_DIRICHLET, NULL, plume_solution, NULL));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_OUTFLOW, "xmax");
}

FORMULA(layer_solution, 3, gallery_layer(0.05, x) * (1 + y * z))
FORMULA(layer_source, 3, 1 + y * z)

static int outflow_layer(gallery_case *c)
{
    c->goal = 1.25 * gallery_layer_integral(0.05);
    TRY(gallery_unit_mesh(c, 3, 2));
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    TRY(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 0.05));
    TRY(dgmesh_problem_set_values(c->problem, DGMESH_VELOCITY, NULL, (double[]){1, 0, 0}));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_SOURCE, NULL, layer_source, NULL));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_DIRICHLET, NULL, layer_solution, NULL));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_INTEGRAL, NULL);
}

const gallery_entry GALLERY_3D[] = {
    {"smooth-3d", "all three terms, mean over a quarter", smooth},
    {"edge-3d", "a re-entrant edge, r^(2/3)", edge},
    {"wall-3d", "K jumps by 1e6, weighted flux", wall},
    {"plume-3d", "no diffusion, outflow", plume},
    {"layer-3d", "a boundary layer of width 0.05", outflow_layer},
    {0},
};

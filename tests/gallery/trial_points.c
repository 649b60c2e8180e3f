/* The kinds of trial.h that have goals or sources at points. */
#include "gallery/trial.h"

#include <math.h>
#include <stddef.h>

/* Move the point to a vertex of the mesh, or to the middle of an edge. */
static void snap_to_mesh(trial *t, int corners, double *point)
{
    const dgmesh_mesh *mesh = t->known.mesh;
    const int d = t->dimension;
    if (t->status != DGMESH_OK)
        return;
    const int32_t *cell =
        dgmesh_mesh_cells(mesh) + (d + 1) * random_integer(&t->stream, 0, dgmesh_mesh_cell_count(mesh) - 1);
    for (int k = 0; k < d; k++)
        point[k] = (dgmesh_mesh_coordinates(mesh)[d * cell[0] + k] +
                    dgmesh_mesh_coordinates(mesh)[d * cell[corners - 1] + k]) /
                   2;
}

/* ---- Points */

/* A wave that grows along x, with a flow and a reaction or without. The bottom has Neumann data. */
static void set_wave(trial *t, trial_scales s)
{
    trial_let(t, "a", trial_between(t, 0.3, 4) / s.length);
    trial_let(t, "b", trial_between(t, 0.5, 9) / s.length);
    trial_let(t, "c", trial_uniform(t, 0, 6));
    trial_let(t, "speed", trial_one_in(t, 2) ? 0 : s.k / s.length * trial_between(t, 1, 1e4));
    trial_let(t, "rate", trial_one_in(t, 2) ? 0 : s.k / (s.length * s.length) * trial_between(t, 1, 1e5));
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_VELOCITY, NULL, "speed, 0");
    trial_set(t, DGMESH_REACTION, NULL, "rate");
    trial_set(t, DGMESH_SOURCE, NULL,
              "g*exp(a*(x - L))*cos(b*y + c)*(k*(b^2 - a^2) + speed*a + rate) + 2*g*rate");
    static const char *const sides[] = {"left", "right", "top"};
    for (int k = 0; k < 3; k++)
        trial_set(t, DGMESH_DIRICHLET, sides[k], "g*(exp(a*(x - L))*cos(b*y + c) + 2)");
    trial_set(t, DGMESH_NEUMANN, "bottom", "k*g*b*exp(a*(x - L))*sin(c)");
}

static void add_wave_value(trial *t, const double *point)
{
    trial_point_goal(t, point, NULL, trial_value(t, "g*(exp(a*(x - L))*cos(b*y + c) + 2)", point));
}

static void add_wave_slope(trial *t, const double *point)
{
    const double angle = trial_uniform(t, 0, 2 * M_PI), direction[] = {cos(angle), sin(angle), 0};
    const double along = trial_value(t, "g*a*exp(a*(x - L))*cos(b*y + c)", point),
                 across = trial_value(t, "-g*b*exp(a*(x - L))*sin(b*y + c)", point);
    trial_point_goal(t, point, direction, direction[0] * along + direction[1] * across);
    t->goals[t->goal_count - 1].scale = trial_value(t, "g*(a + b)", point);
}

/* u = sqrt(r) sin(angle / 2) about the end of an electrode, which may be very near the point. */
static void near_junction(trial *t, trial_scales s)
{
    const double l = s.length, distance = l * trial_between(t, 1e-3, 0.5),
                 angle = trial_uniform(t, 0.3, M_PI);
    const char *exact = "g*sqrt((sqrt(x^2 + y^2) - x)/(2*L))";
    double point[3];
    trial_rectangle(t, (mesh_lines){3, {-l, 0, l}}, (mesh_lines){2, {0, l}});
    trial_tag(t, DGMESH_BOUNDARY, "electrode", 0, l, 0, 0);
    trial_draw_point(t, distance * cos(angle), distance * cos(angle), distance * sin(angle),
                     distance * sin(angle), point);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_DIRICHLET, "electrode", "0");
    trial_set(t, DGMESH_DIRICHLET, "left", exact);
    trial_set(t, DGMESH_DIRICHLET, "right", exact);
    trial_set(t, DGMESH_DIRICHLET, "top", exact);
    trial_point_goal(t, point, NULL, trial_value(t, exact, point));
}

/* A heated ball or disc that loses heat at its surface. */
static void in_round_body(trial *t, trial_scales s)
{
    trial_round(t, (round_body){.dimension = t->dimension,
                                .sides = random_integer(&t->stream, 5, 12),
                                .outer = s.length});
    const double biot = trial_let(t, "biot", trial_between(t, 0.1, 100)),
                 angle = trial_uniform(t, 0, 2 * M_PI);
    const double radius = trial_one_in(t, 2) ? 1 : trial_uniform(t, 0, 1), d = t->dimension;
    const double point[] = {s.length * radius * cos(angle), s.length * radius * sin(angle), 0};
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_SOURCE, NULL, "q");
    trial_set(t, DGMESH_ROBIN, "outer", "biot*k/L");
    trial_point_goal(t, point, NULL, s.g / d * ((1 - radius * radius) / 2 + 1 / biot));
}

void trial_at_point(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 8,
                                     (const char *[]){"inside", "vertex", "edge", "boundary", "slope",
                                                      "vertex-slope", "junction", "round"});
    if (variant >= 6) {
        (variant == 6 ? near_junction : in_round_body)(t, s);
        return;
    }
    double point[3];
    trial_square(t);
    trial_draw_point(t, 0, s.length, 0, variant == 3 ? 0 : s.length, point);
    if (variant == 1 || variant == 2 || variant == 5)
        snap_to_mesh(t, variant == 2 ? 2 : 1, point);
    set_wave(t, s);
    (variant >= 4 ? add_wave_slope : add_wave_value)(t, point);
}

void trial_several(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 2, (const char *[]){"points", "integrals"});
    const double l = s.length, origin[3] = {0};
    double point[3];
    trial_square(t);
    set_wave(t, s);
    const double along = trial_value(t, "(1 - exp(-a*L))/(a*L)", origin);
    const double across = trial_value(t, "(sin(b*L + c) - sin(c))/(b*L)", origin);
    trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (along * across + 2));
    trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "bottom", trial_value(t, "g*cos(c)", origin) * along + 2 * s.g);
    for (int k = 0; variant == 0 && k < 2; k++) {
        trial_draw_point(t, 0, l, 0, l, point);
        (k == 0 ? add_wave_value : add_wave_slope)(t, point);
    }
    if (variant == 1) {
        trial_goal(t, DGMESH_GOAL_FLUX, "top",
                   trial_value(t, "k*g*b*sin(b*L + c)", origin) * along * l * t->depth);
        t->goals[t->goal_count - 1].scale = trial_value(t, "k*g*b*L", origin) * t->depth;
    }
}

/* ---- Point sources */

/* The Dirichlet values are those of the source in free space. In 3D that allows a flow and a reaction. */
static void free_source(trial *t, trial_scales s, const double *source)
{
    const bool is_plain = t->dimension == 2 || trial_one_in(t, 2);
    const double speed = trial_let(t, "v", is_plain ? 0 : trial_between(t, 0.5, 10) / s.length);
    trial_let(t, "decay", is_plain ? 0 : speed * trial_uniform(t, 1, 1.5));
    const char *exact = t->dimension == 2
                            ? "g*log(8*L/sqrt((x - X)^2 + (y - Y)^2))/(2*pi)"
                            : "g*L*exp(v*(x - X) - decay*sqrt((x - X)^2 + (y - Y)^2 + (z - Z)^2))/"
                              "(4*pi*sqrt((x - X)^2 + (y - Y)^2 + (z - Z)^2))";
    const double near = trial_between(t, 3e-3, 1);
    double point[3];
    trial_draw_point(t, 0, s.length, 0, s.length, point);
    for (int k = 0; k < 3; k++)
        point[k] = source[k] + near * (point[k] - source[k]);
    trial_set(t, DGMESH_VELOCITY, NULL, "2*k*v, 0");
    trial_set(t, DGMESH_REACTION, NULL, "k*(decay^2 - v^2)");
    trial_set(t, DGMESH_DIRICHLET, "all", exact);
    trial_point_source(t, source, s.k * s.g * (t->dimension == 2 ? 1 : s.length));
    trial_point_goal(t, point, NULL, trial_value(t, exact, point));
}

/* The other goals have adjoints that are known, and by reciprocity they are the adjoint at the source. */
void trial_well(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 4, (const char *[]){"mode", "flux", "pair", "plume"});
    const double l = s.length, strength = s.k * s.g * t->depth;
    double source[3];
    trial_square(t);
    trial_draw_point(t, 0.1 * l, 0.9 * l, variant == 2 ? 0.1 * l : 0, variant == 2 ? 0.9 * l : 0.3 * l,
                     source);
    if (variant != 2 && trial_one_in(t, 3))
        source[1] = 0;
    trial_let(t, "X", source[0]);
    trial_let(t, "Y", source[1]);
    trial_let(t, "Z", source[2]);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    if (variant == 2) {
        free_source(t, s, source);
        return;
    }
    trial_point_source(t, source, strength);
    trial_set(t, DGMESH_DIRICHLET, "left", "0");
    if (variant == 3) { /* what has not decayed when the flow leaves */
        const double peclet = trial_let(t, "peclet", trial_between(t, 10, 1e5)),
                     decay = trial_let(t, "decay", trial_uniform(t, 0, 3));
        const double root = sqrt(peclet * peclet + 4 * peclet * decay),
                     slow = 2 * peclet * decay / (root + peclet);
        const double fast = -(root + peclet) / 2, x = source[0] / l;
        const double z = exp(slow * x) - exp(fast * x),
                     outflow = (peclet + slow) * exp(slow) - (peclet + fast) * exp(fast);
        trial_set(t, DGMESH_VELOCITY, NULL, "peclet*k/L, 0");
        trial_set(t, DGMESH_REACTION, NULL, "decay*peclet*k/L^2");
        trial_goal(t, DGMESH_GOAL_OUTFLOW, "right", strength * peclet * z / outflow);
        return;
    }
    trial_set(t, DGMESH_DIRICHLET, "right", "0");
    const char *adjoint =
        variant == 0 ? "L^2*sin(pi*x/L)*cos(pi*y/L)/(2*pi^2*k)" : "sinh(pi*x/L)*cos(pi*y/L)/sinh(pi)";
    trial_goal(t, variant == 0 ? DGMESH_GOAL_INTEGRAL : DGMESH_GOAL_FLUX, variant == 0 ? NULL : "right",
               strength * trial_value(t, adjoint, source));
    trial_set(t, DGMESH_GOAL_WEIGHT, NULL, variant == 0 ? "sin(pi*x/L)*cos(pi*y/L)" : "cos(pi*y/L)");
}

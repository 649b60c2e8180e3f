/* Points and vectors in space, by value. In 2D the third component is zero. */
#ifndef LIB_DGMESH_SHAPE_VECTOR_H
#define LIB_DGMESH_SHAPE_VECTOR_H

#include "dgmesh/mesh/measure.h"

#include <math.h>

typedef struct {
    double x[3];
} vec;

static inline vec vec_load(int dimension, const double *x)
{
    return (vec){{x[0], x[1], dimension == 3 ? x[2] : 0}};
}

static inline vec vec_of_vertex(const dgmesh_mesh *mesh, int32_t vertex)
{
    return vec_load(mesh->dimension, mesh_point(mesh, vertex));
}

/* a + factor b */
static inline vec vec_step(vec a, double factor, vec b)
{
    return (vec){{a.x[0] + factor * b.x[0], a.x[1] + factor * b.x[1], a.x[2] + factor * b.x[2]}};
}

static inline vec vec_add(vec a, vec b)
{
    return vec_step(a, 1, b);
}

static inline vec vec_sub(vec a, vec b)
{
    return vec_step(a, -1, b);
}

static inline vec vec_scaled(vec a, double factor)
{
    return (vec){{factor * a.x[0], factor * a.x[1], factor * a.x[2]}};
}

static inline vec vec_middle(vec a, vec b)
{
    return vec_scaled(vec_add(a, b), 0.5);
}

static inline double vec_dot(vec a, vec b)
{
    return dot3(a.x, b.x);
}

static inline vec vec_cross(vec a, vec b)
{
    vec product;
    cross_product(a.x, b.x, product.x);
    return product;
}

static inline double vec_length(vec a)
{
    return sqrt(vec_dot(a, a));
}

static inline double vec_distance(vec a, vec b)
{
    return vec_length(vec_sub(a, b));
}

/* The largest magnitude of a component. */
static inline double vec_magnitude(vec a)
{
    return fmax(fmax(fabs(a.x[0]), fabs(a.x[1])), fabs(a.x[2]));
}

/* Zero stays zero. */
static inline vec vec_unit(vec a)
{
    const double length = vec_length(a);
    return length > 0 ? (vec){{a.x[0] / length, a.x[1] / length, a.x[2] / length}} : (vec){{0}};
}

/* The part of a that is normal to a unit vector. */
static inline vec vec_across(vec a, vec unit)
{
    return vec_step(a, -vec_dot(a, unit), unit);
}

/* Some unit vector that is normal to a unit vector; in the plane z = 0 if that is, or if it is normal to it.
 */
static inline vec vec_any_normal(vec unit)
{
    return fabs(unit.x[2]) < 0.7 ? vec_unit((vec){{-unit.x[1], unit.x[0], 0}})
                                 : vec_unit((vec){{unit.x[2], 0, -unit.x[0]}});
}

/* From 0 to pi. */
static inline double vec_angle(vec a, vec b)
{
    a = vec_unit(a);
    b = vec_unit(b);
    return atan2(vec_length(vec_cross(a, b)), vec_dot(a, b));
}

#endif

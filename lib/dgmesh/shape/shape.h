/* One curve or surface: the distance to it, and the way onto it. */
#ifndef LIB_DGMESH_SHAPE_SHAPE_H
#define LIB_DGMESH_SHAPE_SHAPE_H

#include "common/status.h"
#include "dgmesh/shape/vector.h"

#include <dgmesh/shapes.h>

#include <float.h>

/* A caller's function. After a failure it is not called again, and keeps the status and the message. */
typedef struct {
    dgmesh_level_set_callback function;
    void *context;
    int dimension, status;
    double step; /* for differences */
    char message[MESSAGE_CAPACITY];
} level_set;

enum {
    GRAPH_CAPACITY = 48
};

/*
 * A free-form shape near one face, in the coordinates (u, v, w) of the shape's frame, divided by its size a.
 * A surface is w(u, v), with the monomials by ascending degree. A curve is v(u) and w(u) in Newton's form,
 * with a node and two divided differences for each term.
 */
typedef struct {
    bool is_curve;
    int count;
    double numbers[GRAPH_CAPACITY];
} shape_graph;

/*
 * The parameters are those of dgmesh_shape_kind. DGMESH_SHAPE_NONE is the plane or line through the centre
 * that is normal to the axis, and a circle's plane is normal to its axis too.
 */
typedef struct {
    dgmesh_shape_kind kind;
    vec center, axis;
    double a, b;
    vec across; /* of an ellipse or a graph: the second direction of its frame, after the axis */
    double uncertainty;
    int32_t record; /* its number in a list of shapes, for whoever keeps one */
    union {
        double
            quadric[10]; /* of 1, x, y, z, xx, yy, zz, yz, zx, xy, measured from the centre in units of a */
        const shape_graph *graph;
        level_set *zeros;
    };
} shape;

/* Distances up to this are put down to the rounding of coordinates of this magnitude, and of computing them.
 */
static inline double rounding_level(double magnitude)
{
    return 64 * DBL_EPSILON * magnitude;
}

/* The same for a point of a shape. */
double shape_rounding(const shape *form, vec point);

/*
 * The signed distance to first order, and the unit normal, which is zero where there is none. For a circle or
 * an ellipse both are taken within its plane. Not for free-form curves.
 */
double shape_level(const shape *form, vec point, vec *normal);

vec shape_normal(const shape *form, vec point);

/* A nearby point of the shape, which depends smoothly on the given one. */
vec shape_project(const shape *form, vec point);

/* To first order. */
double shape_distance(const shape *form, vec point);

/* What the uncertainty of a free-form shape says of a neighbour, which may be smaller. */
static inline double shared_uncertainty(const shape *from, const shape *to)
{
    const double ratio = fmin(1, to->a / from->a);
    return from->uncertainty * ratio * ratio;
}

/* The three principal directions of a quadric. */
void quadric_axes(const shape *form, vec *directions);

/* The monomials of a surface's graph. */
void graph_monomials(int count, double u, double v, double *monomials);

#endif

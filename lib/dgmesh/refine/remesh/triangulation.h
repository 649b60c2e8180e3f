/*
 * A triangle mesh that can be edited. Triangle t has the half-edges 3t, 3t + 1 and 3t + 2, counterclockwise.
 *
 * An edge is on an outline if it lies on the boundary of the domain, between regions or patches, in a group
 * or on a seam. Outlines never move. The edits here keep the connections right; their callers see to the
 * geometry.
 */
#ifndef LIB_DGMESH_REFINE_REMESH_TRIANGULATION_H
#define LIB_DGMESH_REFINE_REMESH_TRIANGULATION_H

#include "dgmesh/refine/remesh/seams.h"
#include "dgmesh/refine/remesh/tensor.h"

#include <float.h>
#include <math.h>

enum {
    NO_EDGE = -1,
    NO_OUTLINE = -1,
    MAX_TRIANGLES = INT32_MAX / 4,
    MAX_SPOKES = 48
};

typedef enum {
    NODE_FREE,
    NODE_SLIDING, /* within a straight piece of one outline */
    NODE_CORNER,
    NODE_REMOVED
} node_kind;

typedef struct {
    double point[2];
    tensor metric;
    node_kind kind;
    int32_t edge; /* one that starts here */
    int32_t hint; /* for evaluating the metric nearby */
} node;

typedef struct {
    int32_t origin;  /* -1 in a removed triangle */
    int32_t twin;    /* or NO_EDGE */
    int32_t outline; /* the face label, or NO_OUTLINE */
    int32_t region;  /* the label of the triangle */
    int32_t patch;   /* its patch of the map, or NO_PATCH */
} half_edge;

typedef struct {
    node *nodes;
    half_edge *edges;
    int32_t *changed; /* for each node: the `clock` at the last edit of a triangle that has it */
    int64_t node_capacity, edge_capacity, changed_capacity;
    int32_t node_count, edge_count; /* with the removed ones */
    int32_t triangle_count;         /* without */
    int32_t clock;
} triangulation;

/* The triangles round a node, counterclockwise. Triangle i has the node, tips[i] and tips[i + 1]. */
typedef struct {
    int32_t center;
    int count, tip_count; /* on the boundary there is one more tip; otherwise tips[count] repeats tips[0] */
    int32_t spokes[MAX_SPOKES +
                   1]; /* a half-edge between the centre and each tip, in triangle i if there is one */
    int32_t tips[MAX_SPOKES + 1];
} fan;

static inline int32_t next_edge(int32_t edge)
{
    return edge % 3 == 2 ? edge - 2 : edge + 1;
}

static inline int32_t previous_edge(int32_t edge)
{
    return edge % 3 == 0 ? edge + 2 : edge - 1;
}

static inline node *origin_of(const triangulation *net, int32_t edge)
{
    return &net->nodes[net->edges[edge].origin];
}

/* The length in the metric, as the logarithmic mean of its values at the ends, to second order. */
static inline double length_between(const node *a, const node *b)
{
    const double first = sqrt(tensor_square(a->metric, a->point, b->point));
    const double second = sqrt(tensor_square(b->metric, a->point, b->point));
    return (first + second) / 6 + 2 * sqrt(first * second) / 3;
}

static inline double larger_size(double size, double x)
{
    return fabs(x) > size ? fabs(x) : size;
}

static inline double twice_area_of(const node *a, const node *b, const node *c)
{
    const double *p = a->point, *q = b->point, *r = c->point;
    return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
}

/*
 * The area over the sum of the squared sides in the mean metric, scaled to be 1 for an equilateral triangle.
 * It is 0 if the triangle is inverted, or within a factor of being degenerate to simplex_orientation.
 */
static inline double quality_of(const node *a, const node *b, const node *c)
{
    const double *p = a->point, *q = b->point, *r = c->point;
    const double u[] = {q[0] - p[0], q[1] - p[1]}, v[] = {r[0] - p[0], r[1] - p[1]};
    const double twice_area = twice_area_of(a, b, c);
    const double side = larger_size(larger_size(larger_size(fabs(u[0]), u[1]), v[0]), v[1]);
    if (twice_area <= 256 * DBL_EPSILON * side * (side + larger_size(fabs(p[0]), p[1])))
        return 0;
    const tensor metric = tensor_sum(tensor_sum(a->metric, b->metric), c->metric);
    const double squares =
        tensor_square(metric, p, q) + tensor_square(metric, q, r) + tensor_square(metric, r, p);
    return twice_area * sqrt(12 * fabs(tensor_determinant(metric))) / squares;
}

/* Leaves the metrics unset; each hint is a cell of the mesh. Release the triangulation in any case. */
int triangulation_from_mesh(triangulation *net, const dgmesh_mesh *mesh, mesh_seams seams);
void triangulation_release(triangulation *net);

/* Needs a compact triangulation, whose numbers the mesh keeps. The groups are those of `model`. */
int triangulation_to_mesh(dgmesh_mesh **mesh, const triangulation *net, const dgmesh_mesh *model);

/* Drop the removed nodes and triangles, and number the rest so that neighbours are close. */
int triangulation_compact(triangulation *net);

/* False if there are more than MAX_SPOKES triangles. Where the domain is pinched, it finds one side. */
bool triangulation_fan(const triangulation *net, int32_t center, fan *around);

/* Insert a node in an edge. */
int triangulation_split(triangulation *net, int32_t edge, node middle);

/* Replace an edge that is on no outline by the other diagonal of its two triangles. */
void triangulation_swap(triangulation *net, int32_t edge);

/* Merge the centre of a fan into one of its tips; along its outline, if it is on one. */
void triangulation_collapse(triangulation *net, const fan *around, int tip);

/* Mark the centre and the tips as changed. */
void triangulation_touch(triangulation *net, const fan *around);

#endif

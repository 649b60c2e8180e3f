/* A simplex lists its corners, its edges, its faces, and then its inside as a simplex of lower order. */
#include "dgmesh/io/lagrange.h"

/* Multiples of 1 / degree. */
typedef struct {
    int weights[4];
} node;

typedef struct {
    int corners, degree;
    double *next;
} node_list;

/* The first three are the triangle's. */
static const int edges[6][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
static const int faces[4][3] = {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}};

static node moved(node from, int corner, int steps)
{
    from.weights[corner] += steps;
    return from;
}

static node inset(node base, const int *corners, int count)
{
    for (int k = 0; k < count; k++)
        base.weights[corners[k]]++;
    return base;
}

static void add_node(node_list *list, node point)
{
    for (int k = 0; k < list->corners; k++)
        *list->next++ = (double)point.weights[k] / list->degree;
}

/* The nodes that `order` more steps towards `corners` reach from `base`. */
static void add_simplex(node_list *list, node base, const int *corners, int count, int order)
{
    if (order == 0)
        add_node(list, base);
    if (order <= 0)
        return;
    for (int k = 0; k < count; k++)
        add_node(list, moved(base, corners[k], order));
    for (int e = 0; e < (count == 4 ? 6 : 3); e++)
        for (int step = 1; step < order; step++)
            add_node(list,
                     moved(moved(base, corners[edges[e][0]], order - step), corners[edges[e][1]], step));
    for (int f = 0; count == 4 && f < 4; f++)
        add_simplex(list, inset(base, faces[f], 3), faces[f], 3, order - 3);
    add_simplex(list, inset(base, corners, count), corners, count, order - count);
}

int lagrange_node_count(int dimension, int degree)
{
    const int triangle = (degree + 1) * (degree + 2) / 2;
    return dimension == 2 ? triangle : triangle * (degree + 3) / 3;
}

void lagrange_nodes(int dimension, int degree, double *weights)
{
    static const int corners[] = {0, 1, 2, 3};
    node_list list = {dimension == 2 ? 3 : 4, degree, weights};
    add_simplex(&list, (node){{0}}, corners, list.corners, degree);
}

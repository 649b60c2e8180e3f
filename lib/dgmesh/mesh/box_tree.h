/* A tree of bounding boxes. It splits at medians, so grading does not deepen it. */
#ifndef LIB_DGMESH_MESH_BOX_TREE_H
#define LIB_DGMESH_MESH_BOX_TREE_H

#include "dgmesh/mesh/mesh.h"

#include <math.h>

enum {
    LEAF_SIZE = 6
};

typedef struct {
    double low[MAX_DIMENSION], high[MAX_DIMENSION];
} bounds;

#define EMPTY_BOUNDS ((bounds){{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}})

static inline void bounds_include(bounds *box, int dimension, const double *point)
{
    for (int k = 0; k < dimension; k++) {
        box->low[k] = point[k] < box->low[k] ? point[k] : box->low[k];
        box->high[k] = point[k] > box->high[k] ? point[k] : box->high[k];
    }
}

static inline bounds bounds_of_vertices(const dgmesh_mesh *mesh)
{
    bounds box = EMPTY_BOUNDS;
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        bounds_include(&box, mesh->dimension, mesh_point(mesh, vertex));
    return box;
}

/* What a tree is built over. */
typedef struct {
    int dimension;
    int32_t count;
    const void *context;
    void (*find_centroid)(const void *context, int32_t item, double *centroid);
    void (*include)(const void *context, int32_t item, bounds *box);
} tree_items;

typedef struct {
    int32_t count;
    int32_t *items;
    bounds *boxes; /* for each node */
    int64_t box_count;
} box_tree;

/* Node i covers a range of `items`, and its children 2i and 2i + 1 the two halves. The root is 1. */
typedef struct {
    int64_t index;
    int32_t begin, end;
} tree_node;

/* Takes time n log n. Release the tree even after a failure. */
int box_tree_build(box_tree *tree, const tree_items *source);
void box_tree_release(box_tree *tree);

static inline tree_node tree_root(const box_tree *tree)
{
    return (tree_node){1, 0, tree->count};
}

static inline bool is_leaf(tree_node range)
{
    return range.end - range.begin <= LEAF_SIZE;
}

static inline tree_node child_of(tree_node parent, int side)
{
    const int32_t middle = parent.begin + (parent.end - parent.begin) / 2;
    return (tree_node){2 * parent.index + side, side ? middle : parent.begin, side ? parent.end : middle};
}

#endif

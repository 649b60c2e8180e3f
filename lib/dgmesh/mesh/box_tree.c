#include "dgmesh/mesh/box_tree.h"

#include "common/memory.h"

typedef struct {
    double centroid[MAX_DIMENSION];
    int32_t item;
} site;

/* Hoare's selection: no site before `middle` lies beyond one after it. */
static void split_at(site *sites, int64_t first, int64_t last, int64_t middle, int axis)
{
    while (first < last) {
        const double pivot = sites[middle].centroid[axis];
        int64_t i = first, j = last;
        while (i <= j) {
            while (sites[i].centroid[axis] < pivot)
                i++;
            while (sites[j].centroid[axis] > pivot)
                j--;
            if (i <= j) {
                const site moved = sites[i];
                sites[i++] = sites[j];
                sites[j--] = moved;
            }
        }
        first = j < middle ? i : first;
        last = middle < i ? j : last;
    }
}

static int widest_axis(const site *sites, tree_node range, int dimension)
{
    bounds box = EMPTY_BOUNDS;
    for (int32_t i = range.begin; i < range.end; i++)
        bounds_include(&box, dimension, sites[i].centroid);
    int axis = 0;
    for (int k = 1; k < dimension; k++)
        axis = box.high[k] - box.low[k] > box.high[axis] - box.low[axis] ? k : axis;
    return axis;
}

static void build_node(box_tree *tree, const tree_items *source, site *sites, tree_node range)
{
    bounds *box = &tree->boxes[range.index];
    *box = EMPTY_BOUNDS;
    if (is_leaf(range)) {
        for (int32_t i = range.begin; i < range.end; i++) {
            tree->items[i] = sites[i].item;
            source->include(source->context, sites[i].item, box);
        }
        return;
    }
    split_at(sites, range.begin, range.end - 1, child_of(range, 1).begin,
             widest_axis(sites, range, source->dimension));
    for (int side = 0; side < 2; side++) {
        const tree_node child = child_of(range, side);
        build_node(tree, source, sites, child);
        bounds_include(box, source->dimension, tree->boxes[child.index].low);
        bounds_include(box, source->dimension, tree->boxes[child.index].high);
    }
}

int box_tree_build(box_tree *tree, const tree_items *source)
{
    *tree = (box_tree){.count = source->count};
    int64_t leaf_count = 1;
    while (leaf_count * LEAF_SIZE < source->count)
        leaf_count *= 2;
    TRY(ALLOCATE(tree->items, source->count));
    tree->box_count = 2 * leaf_count;
    TRY(ALLOCATE(tree->boxes, tree->box_count));
    site *sites;
    TRY(ALLOCATE(sites, source->count));
    for (int32_t item = 0; item < source->count; item++) {
        sites[item].item = item;
        source->find_centroid(source->context, item, sites[item].centroid);
    }
    build_node(tree, source, sites, tree_root(tree));
    free(sites);
    return STATUS_OK;
}

void box_tree_release(box_tree *tree)
{
    free(tree->items);
    free(tree->boxes);
}

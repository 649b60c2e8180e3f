#include "dgmesh/bounds/imbalance.h"

#include "common/memory.h"

typedef struct {
    double resistance; /* of the way to the ground */
    int32_t parent;    /* NO_NEIGHBOR at a root */
    int32_t place;     /* in the heap */
    ball flow;         /* towards the ground */
    double traffic;    /* through the cell's faces, without signs */
    double drop;       /* of the potential on that way */
} tree_node;

/* The heap shrinks from its end, which leaves the cells there with each before its parent. */
typedef struct {
    tree_node *nodes;
    int32_t *order;
    int32_t count;
} tree;

static void put(const tree *t, int32_t cell, int32_t place)
{
    t->order[t->nodes[cell].place = place] = cell;
}

static double key_at(const tree *t, int64_t place)
{
    return t->nodes[t->order[place]].resistance;
}

static void sift_up(const tree *t, int32_t cell, int32_t place)
{
    for (; place > 0 && isless(t->nodes[cell].resistance, key_at(t, (place - 1) / 2));
         place = (place - 1) / 2)
        put(t, t->order[(place - 1) / 2], place);
    put(t, cell, place);
}

static int32_t take_nearest(const tree *t, int32_t last)
{
    const int32_t nearest = t->order[0];
    int32_t place = 0;
    for (int64_t child = 1; child < last; child = 2 * child + 1) {
        child += child + 1 < last && isless(key_at(t, child + 1), key_at(t, child));
        put(t, t->order[child], place);
        place = (int32_t)child;
    }
    if (last > 0)
        sift_up(t, t->order[last], place);
    put(t, nearest, last);
    return nearest;
}

/* Dijkstra's tree of least resistance, which avoids poor conductors. */
static void grow(const tree *t, const dg_space *space, const cell_residuals *cells)
{
    for (int32_t cell = 0; cell < t->count; cell++) {
        t->nodes[cell] =
            (tree_node){.resistance = cells[cell].grounding + cells[cell].reach * cells[cell].reach,
                        .parent = NO_NEIGHBOR};
        sift_up(t, cell, cell);
    }
    for (int32_t last = t->count; last-- > 0;) {
        const int32_t cell = take_nearest(t, last);
        for (int face = 0; face <= space->mesh->dimension; face++) {
            const int32_t other = space_neighbor(space, cell, face);
            if (other == NO_NEIGHBOR || t->nodes[other].place >= last)
                continue;
            const double reach = cells[cell].reach + cells[other].reach;
            tree_node *node = &t->nodes[other];
            if (isless(t->nodes[cell].resistance + reach * reach, node->resistance)) {
                node->resistance = t->nodes[cell].resistance + reach * reach;
                node->parent = cell;
                sift_up(t, other, node->place);
            }
        }
    }
}

static double bound_flow(const tree *t, const cell_residuals *cells, int side)
{
    for (int32_t cell = 0; cell < t->count; cell++) {
        t->nodes[cell].flow = cells[cell].of[side].imbalance;
        t->nodes[cell].traffic = 0;
    }
    double energy = 0;
    for (int32_t place = 0; place < t->count; place++) {
        const int32_t cell = t->order[place];
        tree_node *node = &t->nodes[cell];
        const double flow = ball_magnitude(node->flow),
                     norm = above(cells[cell].reach * (node->traffic + flow));
        energy = above(energy + norm * norm);
        if (node->parent == NO_NEIGHBOR) {
            const double grounded = above(flow * sqrt(cells[cell].grounding));
            energy = above(energy + grounded * grounded);
            continue;
        }
        tree_node *parent = &t->nodes[node->parent];
        parent->flow = ball_add(parent->flow, node->flow);
        parent->traffic = above(parent->traffic + flow);
    }
    return above(sqrt(energy));
}

static void share_out(const tree *t, const cell_residuals *cells, int side, double *shares)
{
    double total = 0;
    for (int32_t place = t->count; place-- > 0;) {
        const int32_t cell = t->order[place];
        tree_node *node = &t->nodes[cell];
        const tree_node *parent = node->parent == NO_NEIGHBOR ? &(tree_node){0} : &t->nodes[node->parent];
        node->drop = parent->drop + ball_magnitude(node->flow) * (node->resistance - parent->resistance);
        total += shares[2 * (int64_t)cell + side] =
            node->drop * ball_magnitude(cells[cell].of[side].imbalance);
    }
    for (int64_t cell = 0; cell < t->count; cell++)
        shares[2 * cell + side] = isnormal(total) ? shares[2 * cell + side] / total : 0;
}

int imbalances_bound(const dg_space *space, const cell_residuals *cells, double norms[2], double *shares)
{
    tree t = {.count = space->mesh->cell_count};
    TRY(ALLOCATE(t.nodes, t.count));
    const int status = ALLOCATE(t.order, t.count);
    if (status == STATUS_OK)
        grow(&t, space, cells);
    for (int side = 0; side < 2 && status == STATUS_OK; side++) {
        norms[side] = bound_flow(&t, cells, side);
        share_out(&t, cells, side, shares);
    }
    free(t.nodes);
    free(t.order);
    return status;
}

#include "dgmesh/refine/tie_tree.h"

#include "common/memory.h"

static int32_t node_of(int32_t ticket)
{
    return (-1 - ticket) / 2;
}

static int side_of(int32_t ticket)
{
    return (-1 - ticket) % 2;
}

static int make_room(tie_tree *tree, int64_t count)
{
    if (count > INT32_MAX / 2)
        return FAIL(STATUS_LIMIT, "the refined mesh would have too many periodic faces");
    return RESERVE(tree->nodes, tree->capacity, count);
}

int tie_tree_plant(tie_tree *tree, const dgmesh_mesh *mesh, const tie_list *ties)
{
    TRY(make_room(tree, ties->count));
    for (; tree->count < ties->count; tree->count++) {
        const int64_t *slots = ties->items[tree->count].slots;
        tree->nodes[tree->count] =
            (tie_node){.labels = {mesh->face_labels[slots[0]], mesh->face_labels[slots[1]]}};
    }
    return STATUS_OK;
}

int tie_tree_split(tie_tree *tree, int32_t ticket, int low, int high, int32_t *at_low, int32_t *at_high)
{
    TRY(make_room(tree, tree->count + 2));
    tie_node *node = &tree->nodes[node_of(ticket)];
    const int32_t edge = 1 << low | 1 << high;
    if (node->children == 0) {
        tree->nodes[tree->count] = tree->nodes[tree->count + 1] = *node;
        node->children = (int32_t)tree->count;
        node->edge = edge;
        tree->count += 2;
    }
    if (node->edge != edge)
        return FAIL(STATUS_FORMAT, "the bisection state of the mesh splits two periodic faces differently");
    *at_low = ticket_for(node->children, side_of(ticket));
    *at_high = ticket_for(node->children + 1, side_of(ticket));
    return STATUS_OK;
}

bool tie_tree_is_behind(const tie_tree *tree, int32_t ticket)
{
    return tree->nodes[node_of(ticket)].children != 0;
}

int32_t tie_tree_redeem(tie_tree *tree, int32_t ticket, int64_t slot)
{
    tie_node *node = &tree->nodes[node_of(ticket)];
    node->tie.slots[side_of(ticket)] = slot;
    return node->labels[side_of(ticket)];
}

int tie_tree_harvest(const tie_tree *tree, tie_list *ties)
{
    TRY(RESERVE(ties->items, ties->capacity, tree->count));
    for (int64_t k = 0; k < tree->count; k++)
        if (tree->nodes[k].children == 0)
            ties->items[ties->count++] = tree->nodes[k].tie;
    return STATUS_OK;
}

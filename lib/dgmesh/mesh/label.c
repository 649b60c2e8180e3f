/*
 * Adding groups, by partition refinement: each new group splits every label that it meets in two. The labels
 * form a forest in which a child has the tags of its parent and one more. Those still in use are then
 * numbered afresh.
 */
#include "common/memory.h"
#include "dgmesh/mesh/groups.h"

#include <string.h>

typedef struct {
    int32_t parent, tag;       /* the tag is 0 for the labels that were there before */
    int32_t child, child_tag;  /* the latest child */
    int32_t number, tag_count; /* the new label, or 0 if out of use */
} label_node;

typedef struct {
    const mesh_groups *old;
    mesh_groups groups;
    int32_t *labels;
    int64_t item_count;
    label_node *nodes;
    int64_t node_count, node_capacity;
} labelling;

int member_list_add(member_list *list, int64_t item, int32_t tag)
{
    TRY(RESERVE(list->members, list->capacity, list->count + 1));
    list->members[list->count++] = (group_member){item, tag};
    return STATUS_OK;
}

static int compare_tags(const void *left, const void *right)
{
    const int32_t a = *(const int32_t *)left, b = *(const int32_t *)right;
    return (a > b) - (a < b);
}

static int compare_members(const void *left, const void *right)
{
    return compare_tags(&((const group_member *)left)->tag, &((const group_member *)right)->tag);
}

static int compare_groups(const void *left, const void *right)
{
    return compare_tags(&((const mesh_group *)left)->tag, &((const mesh_group *)right)->tag);
}

static bool opens_group(const member_list *list, int64_t i)
{
    return i == 0 || list->members[i].tag != list->members[i - 1].tag;
}

static void sort_members(member_list *list)
{
    for (int64_t i = 1; i < list->count; i++)
        if (list->members[i].tag < list->members[i - 1].tag) {
            qsort(list->members, list->count, sizeof *list->members, compare_members);
            return;
        }
}

static int list_groups(labelling *work, dgmesh_group_kind kind, const member_list *list)
{
    mesh_groups *groups = &work->groups;
    int64_t count = work->old->count;
    for (int64_t i = 0; i < list->count; i++)
        count += opens_group(list, i);
    TRY(ALLOCATE(groups->list, count));
    groups->count = work->old->count;
    memcpy(groups->list, work->old->list, groups->count * sizeof *groups->list);
    for (int64_t i = 0; i < list->count; i++)
        if (opens_group(list, i)) {
            const int32_t tag = list->members[i].tag;
            REQUIRE(!groups_find(work->old, tag), "the mesh already has a %s with tag %d", group_noun(kind),
                    tag);
            groups->list[groups->count++].tag = tag;
        }
    qsort(groups->list, groups->count, sizeof *groups->list, compare_groups);
    return STATUS_OK;
}

static int add_node(labelling *work, label_node node)
{
    if (work->node_count == INT32_MAX)
        return FAIL(STATUS_LIMIT, "the groups overlap in too many ways");
    TRY(RESERVE(work->nodes, work->node_capacity, work->node_count + 1));
    work->nodes[work->node_count++] = node;
    return STATUS_OK;
}

static int join_group(labelling *work, int64_t item, int32_t tag)
{
    const int32_t label = work->labels[item];
    const label_node node = work->nodes[label];
    if (node.tag == tag)
        return STATUS_OK;
    if (node.child_tag != tag) {
        TRY(add_node(work, (label_node){.parent = label, .tag = tag, .tag_count = node.tag_count + 1}));
        work->nodes[label].child = (int32_t)work->node_count - 1;
        work->nodes[label].child_tag = tag;
    }
    work->labels[item] = work->nodes[label].child;
    return STATUS_OK;
}

static int split_labels(labelling *work, const dgmesh_mesh *mesh, dgmesh_group_kind kind,
                        const member_list *list)
{
    const int64_t *starts = work->old->label_starts;
    TRY(add_node(work, (label_node){0}));
    for (int32_t label = 1; label < work->old->label_count; label++)
        TRY(add_node(work, (label_node){.tag_count = (int32_t)(starts[label + 1] - starts[label])}));
    for (int64_t i = 0; i < list->count; i++) {
        const int64_t item = list->members[i].item;
        if (item == NO_ITEM)
            continue;
        TRY(join_group(work, item, list->members[i].tag));
        if (kind == DGMESH_BOUNDARY && mesh->neighbors[item] != NO_NEIGHBOR)
            work->labels[mesh_slot(mesh, mesh->neighbors[item], mesh->neighbor_faces[item])] =
                work->labels[item];
    }
    return STATUS_OK;
}

static void collect_tags(const labelling *work, int32_t label, int32_t *tags)
{
    int32_t count = 0;
    for (; work->nodes[label].tag != 0; label = work->nodes[label].parent)
        tags[count++] = work->nodes[label].tag;
    const int32_t inherited = work->nodes[label].tag_count;
    memcpy(tags + count, work->old->label_tags + work->old->label_starts[label], inherited * sizeof *tags);
    qsort(tags, count + inherited, sizeof *tags, compare_tags);
}

static int renumber_labels(labelling *work)
{
    mesh_groups *groups = &work->groups;
    int64_t tag_count = 0;
    groups->label_count = 1;
    for (int64_t item = 0; item < work->item_count; item++) {
        label_node *node = &work->nodes[work->labels[item]];
        if (node->tag_count > 0 && node->number == 0) {
            node->number = groups->label_count++;
            tag_count += node->tag_count;
        }
        work->labels[item] = node->number;
    }
    TRY(ALLOCATE(groups->label_starts, (int64_t)groups->label_count + 1));
    TRY(ALLOCATE(groups->label_tags, tag_count));
    for (int64_t i = 0; i < work->node_count; i++)
        if (work->nodes[i].number > 0)
            groups->label_starts[work->nodes[i].number + 1] = work->nodes[i].tag_count;
    for (int32_t label = 0; label < groups->label_count; label++)
        groups->label_starts[label + 1] += groups->label_starts[label];
    for (int32_t i = 0; i < work->node_count; i++)
        if (work->nodes[i].number > 0)
            collect_tags(work, i, groups->label_tags + groups->label_starts[work->nodes[i].number]);
    return STATUS_OK;
}

static int relabel(labelling *work, dgmesh_mesh *mesh, dgmesh_group_kind kind, const member_list *list)
{
    const bool of_cells = kind == DGMESH_REGION;
    int32_t *labels = of_cells ? mesh->cell_labels : mesh->face_labels;
    work->item_count = of_cells ? mesh->cell_count : mesh_slot(mesh, mesh->cell_count, 0);
    TRY(list_groups(work, kind, list));
    TRY(DUPLICATE(work->labels, labels, work->item_count));
    TRY(split_labels(work, mesh, kind, list));
    TRY(renumber_labels(work));

    memcpy(labels, work->labels, work->item_count * sizeof *labels);
    *(of_cells ? &mesh->cell_label_count : &mesh->face_label_count) = work->groups.label_count;
    groups_release(&mesh->groups[kind]);
    mesh->groups[kind] = work->groups;
    work->groups = (mesh_groups){0};
    return STATUS_OK;
}

int mesh_add_groups(dgmesh_mesh *mesh, dgmesh_group_kind kind, member_list *list)
{
    sort_members(list);
    labelling work = {.old = &mesh->groups[kind]};
    const int status = relabel(&work, mesh, kind, list);
    groups_release(&work.groups);
    free(work.labels);
    free(work.nodes);
    return status;
}

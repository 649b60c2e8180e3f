/* The regions or the boundaries of a mesh, and which of them each label stands for. */
#ifndef LIB_DGMESH_MESH_GROUPS_H
#define LIB_DGMESH_MESH_GROUPS_H

#include "dgmesh/mesh/mesh.h"

enum {
    GROUP_KINDS = 2,
    GROUP_NAME_CAPACITY = 128 /* Gmsh's limit */
};

typedef struct {
    int32_t tag;
    char name[GROUP_NAME_CAPACITY]; /* empty if it has none */
} mesh_group;

struct mesh_groups {
    int32_t count, label_count;
    mesh_group *list;      /* ascending by tag */
    int64_t *label_starts; /* for each label and one more: where its tags start */
    int32_t *label_tags;   /* ascending for each label */
};

/* No groups, and label 0 alone. Release the result of either call even after a failure. */
int groups_create(mesh_groups *groups);
int groups_copy(mesh_groups *copy, const mesh_groups *groups);
void groups_release(mesh_groups *groups);

mesh_group *groups_find(const mesh_groups *groups, int32_t tag);
bool groups_label_has(const mesh_groups *groups, int32_t label, int32_t tag);

typedef struct {
    char text[2 * GROUP_NAME_CAPACITY];
} label_text;

/* For messages: the quoted names or the tags of a label's groups, joined by " / ", and cut if it is long. */
label_text groups_of_label(const mesh_groups *groups, int32_t label);

/* "region" or "boundary". */
const char *group_noun(dgmesh_group_kind kind);

/* The item is a cell, or the slot of either side of a face. With NO_ITEM the group exists even if empty. */
enum {
    NO_ITEM = -1
};

typedef struct {
    int64_t item;
    int32_t tag;
} group_member;

typedef struct {
    group_member *members;
    int64_t count, capacity;
} member_list;

int member_list_add(member_list *list, int64_t item, int32_t tag);

/* Add unnamed groups, whose tags must be positive and new, and label the mesh anew. Sorts the list. */
int mesh_add_groups(dgmesh_mesh *mesh, dgmesh_group_kind kind, member_list *list);

#endif

/* Looking groups up by tag, name and label. */
#include "dgmesh/mesh/groups.h"

#include "common/format.h"
#include "common/memory.h"

#include <string.h>

int groups_create(mesh_groups *groups)
{
    *groups = (mesh_groups){.label_count = 1};
    TRY(ALLOCATE(groups->list, 0));
    TRY(ALLOCATE(groups->label_starts, 2));
    return ALLOCATE(groups->label_tags, 0);
}

int groups_copy(mesh_groups *copy, const mesh_groups *groups)
{
    *copy = (mesh_groups){.count = groups->count, .label_count = groups->label_count};
    TRY(DUPLICATE(copy->list, groups->list, groups->count));
    TRY(DUPLICATE(copy->label_starts, groups->label_starts, (int64_t)groups->label_count + 1));
    return DUPLICATE(copy->label_tags, groups->label_tags, groups->label_starts[groups->label_count]);
}

void groups_release(mesh_groups *groups)
{
    free(groups->list);
    free(groups->label_starts);
    free(groups->label_tags);
    *groups = (mesh_groups){0};
}

static int compare_tag_with_group(const void *key, const void *entry)
{
    const int32_t tag = *(const int32_t *)key, other = ((const mesh_group *)entry)->tag;
    return (tag > other) - (tag < other);
}

mesh_group *groups_find(const mesh_groups *groups, int32_t tag)
{
    return bsearch(&tag, groups->list, groups->count, sizeof *groups->list, compare_tag_with_group);
}

bool groups_label_has(const mesh_groups *groups, int32_t label, int32_t tag)
{
    for (int64_t i = groups->label_starts[label]; i < groups->label_starts[label + 1]; i++)
        if (groups->label_tags[i] == tag)
            return true;
    return false;
}

label_text groups_of_label(const mesh_groups *groups, int32_t label)
{
    label_text shown = {""};
    for (int64_t i = groups->label_starts[label]; i < groups->label_starts[label + 1]; i++) {
        const mesh_group *group = groups_find(groups, groups->label_tags[i]);
        const size_t used = strlen(shown.text), room = sizeof shown.text - used;
        if (group->name[0])
            format_text(shown.text + used, room, "%s\"%s\"", used ? " / " : "", group->name);
        else
            format_text(shown.text + used, room, "%s%d", used ? " / " : "", group->tag);
    }
    return shown;
}

const char *group_noun(dgmesh_group_kind kind)
{
    return kind == DGMESH_REGION ? "region" : "boundary";
}

static int refuse_name(const mesh_groups *groups, dgmesh_group_kind kind, const char *name)
{
    char choices[MESSAGE_CAPACITY / 2 + 2 * GROUP_NAME_CAPACITY] = "";
    int length = 0;
    int32_t shown = 0;
    for (; shown < groups->count && length < MESSAGE_CAPACITY / 2; shown++) {
        const mesh_group *group = &groups->list[shown];
        char *end = choices + length;
        const size_t room = sizeof choices - length;
        length += group->name[0] ? format_text(end, room, "\"%s\" (%d), ", group->name, group->tag)
                                 : format_text(end, room, "%d, ", group->tag);
    }
    return FAIL(STATUS_ARGUMENT, "the mesh has no %s \"%.127s\"; valid names are %s%s\"all\"",
                group_noun(kind), name, choices, shown < groups->count ? "..., " : "");
}

/* The tag that the text spells, or 0. */
static int32_t parse_tag(const char *text)
{
    int64_t tag = 0;
    for (; *text >= '0' && *text <= '9' && tag <= INT32_MAX; text++)
        tag = 10 * tag + (*text - '0');
    return *text == '\0' && tag <= INT32_MAX ? (int32_t)tag : 0;
}

static bool is_named(const mesh_group *group, const char *name)
{
    return name[0] != '\0' && strcmp(group->name, name) == 0;
}

static int select_labels(const dgmesh_mesh *mesh, dgmesh_group_kind kind, const char *name, bool *selected)
{
    const mesh_groups *groups = &mesh->groups[kind];
    bool by_name = false;
    for (int32_t i = 0; i < groups->count; i++)
        by_name |= is_named(&groups->list[i], name);
    const bool all = !by_name && strcmp(name, "all") == 0;
    const int32_t tag = parse_tag(name);
    if (!by_name && !all && !groups_find(groups, tag))
        return refuse_name(groups, kind, name);

    /* A file may give one name to several tags. */
    bool any = false;
    for (int32_t label = 0; label < groups->label_count; label++) {
        selected[label] = all;
        for (int64_t i = groups->label_starts[label]; i < groups->label_starts[label + 1]; i++)
            selected[label] |= by_name ? is_named(groups_find(groups, groups->label_tags[i]), name)
                                       : groups->label_tags[i] == tag;
        any |= selected[label];
    }
    REQUIRE(any, "the %s \"%s\" is empty: the mesh has none of its %s", group_noun(kind), name,
            kind == DGMESH_REGION ? "cells" : "faces");
    return STATUS_OK;
}

int mesh_select_region(const dgmesh_mesh *mesh, const char *name, bool *selected)
{
    return select_labels(mesh, DGMESH_REGION, name, selected);
}

int mesh_select_boundary(const dgmesh_mesh *mesh, const char *name, bool *selected)
{
    return select_labels(mesh, DGMESH_BOUNDARY, name, selected);
}

int32_t dgmesh_mesh_group_count(const dgmesh_mesh *mesh, dgmesh_group_kind kind)
{
    return mesh && (kind == DGMESH_REGION || kind == DGMESH_BOUNDARY) ? mesh->groups[kind].count : 0;
}

static const mesh_group *group_at(const dgmesh_mesh *mesh, dgmesh_group_kind kind, int32_t index)
{
    return index >= 0 && index < dgmesh_mesh_group_count(mesh, kind) ? &mesh->groups[kind].list[index] : NULL;
}

int32_t dgmesh_mesh_group_tag(const dgmesh_mesh *mesh, dgmesh_group_kind kind, int32_t index)
{
    const mesh_group *group = group_at(mesh, kind, index);
    return group ? group->tag : 0;
}

const char *dgmesh_mesh_group_name(const dgmesh_mesh *mesh, dgmesh_group_kind kind, int32_t index)
{
    const mesh_group *group = group_at(mesh, kind, index);
    return group && group->name[0] ? group->name : NULL;
}

static int32_t highest_tag(const mesh_groups *groups, int32_t label)
{
    return label == 0 ? 0 : groups->label_tags[groups->label_starts[label + 1] - 1];
}

int32_t dgmesh_mesh_cell_tag(const dgmesh_mesh *mesh, int32_t cell)
{
    if (!mesh || cell < 0 || cell >= mesh->cell_count)
        return 0;
    return highest_tag(&mesh->groups[DGMESH_REGION], mesh->cell_labels[cell]);
}

int32_t dgmesh_mesh_face_tag(const dgmesh_mesh *mesh, int32_t cell, int face)
{
    if (!mesh || cell < 0 || cell >= mesh->cell_count || face < 0 || face > mesh->dimension)
        return 0;
    return highest_tag(&mesh->groups[DGMESH_BOUNDARY], mesh->face_labels[mesh_slot(mesh, cell, face)]);
}

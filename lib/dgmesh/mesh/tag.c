/* The public ways to add groups to a mesh. */
#include "common/memory.h"
#include "dgmesh/mesh/faces.h"
#include "dgmesh/mesh/groups.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/mesh/measure.h"

#include <float.h>
#include <math.h>
#include <string.h>

static int check_changeable(const dgmesh_mesh *mesh, dgmesh_group_kind kind)
{
    REQUIRE(kind == DGMESH_REGION || kind == DGMESH_BOUNDARY,
            "the kind of group is %d, but must be DGMESH_REGION or DGMESH_BOUNDARY", (int)kind);
    REQUIRE(atomic_load(&mesh->references) == 0,
            "the mesh cannot be tagged while another handle uses it; tag it first, or tag a copy");
    return STATUS_OK;
}

static int check_name(const mesh_groups *groups, dgmesh_group_kind kind, int32_t tag, const char *name)
{
    const size_t length = strlen(name);
    REQUIRE(length > 0 && length < GROUP_NAME_CAPACITY, "the name has %zu bytes, but must have 1 to %d",
            length, GROUP_NAME_CAPACITY - 1);
    for (size_t i = 0; i < length; i++)
        REQUIRE((unsigned char)name[i] >= ' ' && name[i] != '"',
                "byte %zu of the name is a control character or a double quote", i);
    for (int32_t i = 0; i < groups->count; i++)
        REQUIRE(groups->list[i].tag == tag || strcmp(groups->list[i].name, name) != 0,
                "the mesh already has a %s named \"%s\"", group_noun(kind), name);
    return STATUS_OK;
}

dgmesh_status dgmesh_mesh_name_group(dgmesh_mesh *mesh, dgmesh_group_kind kind, int32_t tag, const char *name)
{
    REQUIRE_POINTER(mesh);
    REQUIRE_POINTER(name);
    TRY(check_changeable(mesh, kind));
    mesh_group *group = groups_find(&mesh->groups[kind], tag);
    REQUIRE(group, "the mesh has no %s with tag %d", group_noun(kind), tag);
    TRY(check_name(&mesh->groups[kind], kind, tag, name));
    memmove(group->name, name, strlen(name) + 1);
    return STATUS_OK;
}

/* Add the list's groups if it was gathered without a failure, and release it. */
static int adopt_list(dgmesh_mesh *mesh, dgmesh_group_kind kind, member_list *list, int status)
{
    if (status == STATUS_OK)
        status = mesh_add_groups(mesh, kind, list);
    free(list->members);
    return status;
}

static int gather_cells(member_list *list, const dgmesh_mesh *mesh, const int32_t *tags)
{
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        REQUIRE(tags[cell] >= 0, "cell %d: tag %d is negative", cell, tags[cell]);
        if (tags[cell] > 0)
            TRY(member_list_add(list, cell, tags[cell]));
    }
    return STATUS_OK;
}

dgmesh_status dgmesh_mesh_tag_cells(dgmesh_mesh *mesh, const int32_t *tags)
{
    REQUIRE_POINTER(mesh);
    REQUIRE_POINTER(tags);
    TRY(check_changeable(mesh, DGMESH_REGION));
    member_list list = {0};
    return adopt_list(mesh, DGMESH_REGION, &list, gather_cells(&list, mesh, tags));
}

static int gather_face(member_list *list, const dgmesh_mesh *mesh, const face_table *table,
                       const int32_t *vertices, int32_t tag)
{
    REQUIRE(tag >= 0, "tag %d is negative", tag);
    for (int k = 0; k < mesh->dimension; k++)
        REQUIRE(vertices[k] >= 0 && vertices[k] < mesh->vertex_count, "vertex %d is outside 0..%d",
                vertices[k], mesh->vertex_count - 1);
    const face_entry *entry = face_table_find(table, vertices);
    REQUIRE(entry, "no cell has a face with these vertices");
    return tag > 0 ? member_list_add(list, mesh_slot(mesh, entry->cell, entry->face), tag) : STATUS_OK;
}

dgmesh_status dgmesh_mesh_tag_faces(dgmesh_mesh *mesh, int32_t count, const int32_t *faces,
                                    const int32_t *tags)
{
    REQUIRE_POINTER(mesh);
    REQUIRE(count >= 0, "the number of faces is %d, but must not be negative", count);
    if (count == 0)
        return STATUS_OK;
    REQUIRE_POINTER(faces);
    REQUIRE_POINTER(tags);
    TRY(check_changeable(mesh, DGMESH_BOUNDARY));
    member_list list = {0};
    face_table table;
    int status = face_table_build(&table, mesh);
    for (int32_t i = 0; i < count && status == STATUS_OK; i++) {
        status = gather_face(&list, mesh, &table, faces + (int64_t)mesh->dimension * i, tags[i]);
        if (status != STATUS_OK)
            message_locate("face %d", i);
    }
    face_table_release(&table);
    return adopt_list(mesh, DGMESH_BOUNDARY, &list, status);
}

typedef struct {
    dgmesh_predicate_callback predicate;
    void *context;
    int32_t tag;
    member_list list;
} selection;

static int consider(selection *chosen, const dgmesh_mesh *mesh, int32_t cell, int face)
{
    double centroid[MAX_DIMENSION] = {0};
    mesh_map_centroid(mesh, cell, face, centroid);
    int inside = 0;
    const int status = chosen->predicate(chosen->context, centroid, &inside);
    if (status != STATUS_OK)
        return FAIL_IN_CALLBACK(status, "predicate");
    if (!inside)
        return STATUS_OK;
    return member_list_add(&chosen->list, face == WHOLE_CELL ? cell : mesh_slot(mesh, cell, face),
                           chosen->tag);
}

static int gather_where(selection *chosen, const dgmesh_mesh *mesh, dgmesh_group_kind kind, const char *name)
{
    message_clear();
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        if (kind == DGMESH_REGION)
            TRY(consider(chosen, mesh, cell, WHOLE_CELL));
        for (int face = 0; kind == DGMESH_BOUNDARY && face <= mesh->dimension; face++)
            if (mesh->neighbors[mesh_slot(mesh, cell, face)] == NO_NEIGHBOR)
                TRY(consider(chosen, mesh, cell, face));
    }
    REQUIRE(chosen->list.count > 0, "the %s \"%s\" would be empty: no %s has its centroid there",
            group_noun(kind), name, kind == DGMESH_REGION ? "cell" : "boundary face");
    return STATUS_OK;
}

dgmesh_status dgmesh_mesh_tag_where(dgmesh_mesh *mesh, dgmesh_group_kind kind, const char *name,
                                    dgmesh_predicate_callback predicate, void *context)
{
    REQUIRE_POINTER(mesh);
    REQUIRE_POINTER(name);
    REQUIRE_POINTER(predicate);
    TRY(check_changeable(mesh, kind));
    const int32_t highest = dgmesh_mesh_group_tag(mesh, kind, mesh->groups[kind].count - 1);
    if (highest == INT32_MAX)
        return FAIL(STATUS_LIMIT, "no tag is left above %d", highest);
    mesh_group group = {.tag = highest + 1};
    TRY(check_name(&mesh->groups[kind], kind, group.tag, name));
    memcpy(group.name, name, strlen(name) + 1);

    selection chosen = {.predicate = predicate, .context = context, .tag = group.tag};
    TRY(adopt_list(mesh, kind, &chosen.list, gather_where(&chosen, mesh, kind, name)));
    *groups_find(&mesh->groups[kind], group.tag) = group;
    return STATUS_OK;
}

typedef struct {
    int dimension;
    const double *low, *high;
    double slack;
} closed_box;

static dgmesh_status is_in_box(void *context, const double *point, int *inside)
{
    const closed_box *box = context;
    *inside = 1;
    for (int k = 0; k < box->dimension; k++)
        *inside &= point[k] >= box->low[k] - box->slack && point[k] <= box->high[k] + box->slack;
    return DGMESH_OK;
}

dgmesh_status dgmesh_mesh_tag_box(dgmesh_mesh *mesh, dgmesh_group_kind kind, const char *name,
                                  const double *low, const double *high)
{
    REQUIRE_POINTER(mesh);
    REQUIRE_POINTER(name);
    REQUIRE_POINTER(low);
    REQUIRE_POINTER(high);
    closed_box box = {mesh->dimension, low, high, 0};
    for (int k = 0; k < mesh->dimension; k++)
        REQUIRE(low[k] <= high[k], "the box runs from %g to %g in %c", low[k], high[k], "xyz"[k]);
    for (int64_t i = 0; i < (int64_t)mesh->dimension * mesh->vertex_count; i++)
        box.slack = fmax(box.slack, 16 * DBL_EPSILON * fabs(mesh->coordinates[i]));
    return dgmesh_mesh_tag_where(mesh, kind, name, is_in_box, &box);
}

/* The regions and boundaries of a mesh, from the entities and physical groups of its Gmsh file. */
#include "dgmesh/io/gmsh_build.h"

#include "common/memory.h"

static int compare_entities(const void *left, const void *right)
{
    const gmsh_entity *a = left, *b = right;
    return a->dimension != b->dimension ? a->dimension - b->dimension : (a->tag > b->tag) - (a->tag < b->tag);
}

const gmsh_entity *gmsh_find_entity(const gmsh_file *file, int dimension, int32_t tag)
{
    const gmsh_entity wanted = {.dimension = dimension, .tag = tag};
    return file->entity_count > 0
               ? bsearch(&wanted, file->entities, file->entity_count, sizeof wanted, compare_entities)
               : NULL;
}

gmsh_part gmsh_unpartitioned(const gmsh_file *file, gmsh_part part)
{
    const gmsh_entity *entity =
        file->is_partitioned ? gmsh_find_entity(file, part.dimension, part.tag) : NULL;
    return entity ? entity->parent : part;
}

/* Put an item in the groups of its element. Physical tag 0 stands for none. */
static int join_groups(gmsh_builder *work, dgmesh_group_kind kind, int64_t item, const gmsh_element *element)
{
    const gmsh_file *file = work->file;
    member_list *members = &work->members[kind];
    if (file->version == 2)
        return element->owner ? member_list_add(members, item, element->owner) : STATUS_OK;
    const gmsh_entity *entity =
        gmsh_find_entity(file, work->dimension - (kind == DGMESH_BOUNDARY), element->owner);
    for (int64_t i = entity ? entity->first_group : 0; entity && i < entity->end_group; i++)
        if (file->entity_groups[i] != 0)
            TRY(member_list_add(members, item, file->entity_groups[i]));
    return STATUS_OK;
}

/* An element that is no face of a cell belongs to a part of the model that was not saved, and is left out. */
static int gather_face(gmsh_builder *work, const gmsh_element *element)
{
    int32_t vertices[MAX_DIMENSION];
    TRY(gmsh_find_nodes(work->file, element, work->dimension, vertices));
    for (int k = 0; k < work->dimension; k++) {
        vertices[k] = work->node_vertices[vertices[k]];
        if (vertices[k] < 0)
            return STATUS_OK;
    }
    const face_entry *face = face_table_find(&work->faces, vertices);
    if (!face)
        return STATUS_OK;
    const int64_t slot = mesh_slot(work->mesh, face->cell, face->face);
    const gmsh_part part = gmsh_unpartitioned(work->file, (gmsh_part){work->dimension - 1, element->entity});
    if (part.dimension == work->dimension - 1)
        TRY(member_list_add(&work->face_entities, slot, part.tag));
    return join_groups(work, DGMESH_BOUNDARY, slot, element);
}

static int add_named_groups(gmsh_builder *work, dgmesh_group_kind kind)
{
    const gmsh_file *file = work->file;
    const int dimension = work->dimension - (kind == DGMESH_BOUNDARY);
    for (int64_t i = 0; i < file->name_count; i++)
        if (file->names[i].dimension == dimension && file->names[i].group.tag != 0)
            TRY(member_list_add(&work->members[kind], NO_ITEM, file->names[i].group.tag));
    TRY(mesh_add_groups(work->mesh, kind, &work->members[kind]));
    for (int64_t i = 0; i < file->name_count; i++) {
        mesh_group *group = groups_find(&work->mesh->groups[kind], file->names[i].group.tag);
        if (group && file->names[i].dimension == dimension)
            *group = file->names[i].group;
    }
    return STATUS_OK;
}

int gmsh_add_groups(gmsh_builder *work)
{
    gmsh_file *file = work->file;
    if (file->entity_count > 0)
        qsort(file->entities, file->entity_count, sizeof *file->entities, compare_entities);
    for (int64_t i = 0; i < work->elements->count; i++)
        TRY(join_groups(work, DGMESH_REGION, work->element_cells[i], &work->elements->items[i]));
    const gmsh_elements *faces = &file->elements[work->dimension - 1];
    for (int64_t i = 0; i < faces->count; i++)
        TRY(gather_face(work, &faces->items[i]));
    TRY(add_named_groups(work, DGMESH_REGION));
    return add_named_groups(work, DGMESH_BOUNDARY);
}

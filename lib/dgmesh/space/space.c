#include "dgmesh/space/space.h"

#include "common/memory.h"
#include "dgmesh/element/basis.h"

#include <inttypes.h>

static int number_unknowns(dg_space *space, const uint8_t *degrees, int raise)
{
    const dgmesh_mesh *mesh = space->mesh;
    TRY(ALLOCATE(space->degrees, mesh->cell_count));
    TRY(ALLOCATE(space->starts, (int64_t)mesh->cell_count + 1));
    int64_t size = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        const int degree = (degrees ? degrees[cell] : 0) + raise;
        size += basis_size(mesh->dimension, degree);
        if (size > INT32_MAX)
            return FAIL(STATUS_LIMIT, "%" PRId32 " cells have more than %" PRId32 " unknowns",
                        mesh->cell_count, INT32_MAX);
        space->degrees[cell] = (uint8_t)degree;
        space->starts[cell + 1] = (int32_t)size;
        if (degree > space->max_degree)
            space->max_degree = degree;
    }
    space->size = (int32_t)size;
    return STATUS_OK;
}

int space_create(dg_space **space, dgmesh_mesh *mesh, const uint8_t *degrees, int raise)
{
    dg_space *created;
    TRY(ALLOCATE(created, 1));
    created->mesh = mesh_retain(mesh);
    created->neighbors = mesh->neighbors;
    created->neighbor_faces = mesh->neighbor_faces;
    created->block_count = mesh->cell_count;
    const int status = number_unknowns(created, degrees, raise);
    if (status == STATUS_OK)
        *space = created;
    else
        space_destroy(created);
    return status;
}

int space_set_layout(dg_space *space, mesh_layout *layout)
{
    if ((int64_t)space->size + layout->conductor_count > INT32_MAX)
        return FAIL(STATUS_LIMIT, "there are more than %" PRId32 " unknowns", INT32_MAX);
    int64_t capacity = space->block_count + INT64_C(1);
    TRY(RESERVE(space->starts, capacity, space->block_count + INT64_C(1) + layout->conductor_count));
    for (int32_t k = 0; k < layout->conductor_count; k++)
        space->starts[++space->block_count] = ++space->size;
    refcount_retain(&layout->references);
    space->layout = layout;
    if (layout->neighbors) {
        space->neighbors = layout->neighbors;
        space->neighbor_faces = layout->neighbor_faces;
    }
    return STATUS_OK;
}

int space_create_raised(dg_space **space, const dg_space *model, int raise)
{
    dg_space *created;
    TRY(space_create(&created, model->mesh, model->degrees, raise));
    const int status = model->layout ? space_set_layout(created, model->layout) : STATUS_OK;
    if (status == STATUS_OK)
        *space = created;
    else
        space_destroy(created);
    return status;
}

dg_space *space_retain(dg_space *space)
{
    refcount_retain(&space->references);
    return space;
}

void space_destroy(dg_space *space)
{
    if (!space || !refcount_release(&space->references))
        return;
    dgmesh_mesh_destroy(space->mesh);
    layout_destroy(space->layout);
    free(space->degrees);
    free(space->has_narrow_data);
    free(space->starts);
    free(space);
}

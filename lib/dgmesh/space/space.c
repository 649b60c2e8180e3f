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
    const int status = number_unknowns(created, degrees, raise);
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
    free(space->degrees);
    free(space->has_narrow_data);
    free(space->starts);
    free(space);
}

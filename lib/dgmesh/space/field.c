#include "dgmesh/space/field.h"

#include "common/memory.h"
#include "dgmesh/element/geometry.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

int field_create(dgmesh_field **field, dg_space *space)
{
    dgmesh_field *created;
    TRY(ALLOCATE(created, 1));
    if (ALLOCATE(created->coefficients, space->size)) {
        free(created);
        return STATUS_MEMORY;
    }
    created->space = space_retain(space);
    *field = created;
    return STATUS_OK;
}

dgmesh_field *dgmesh_field_retain(dgmesh_field *field)
{
    if (field)
        refcount_retain(&field->references);
    return field;
}

void dgmesh_field_destroy(dgmesh_field *field)
{
    if (!field || !refcount_release(&field->references))
        return;
    mesh_locator_destroy(field->locator);
    space_destroy(field->space);
    free(field->coefficients);
    free(field);
}

dgmesh_mesh *dgmesh_field_mesh(const dgmesh_field *field)
{
    return field ? field->space->mesh : NULL;
}

int dgmesh_field_degree(const dgmesh_field *field, int32_t cell)
{
    return field && cell >= 0 && cell < field->space->mesh->cell_count ? field->space->degrees[cell] : 0;
}

dgmesh_status dgmesh_field_evaluate_in_cell(const dgmesh_field *field, int32_t cell, int64_t count,
                                            const double *barycentric, double *values)
{
    REQUIRE_POINTER(field);
    REQUIRE_POINTER(barycentric);
    REQUIRE_POINTER(values);
    const dgmesh_mesh *mesh = field->space->mesh;
    REQUIRE(cell >= 0 && cell < mesh->cell_count, "cell %" PRId32 " is outside 0..%" PRId32, cell,
            mesh->cell_count - 1);
    REQUIRE(count >= 0, "the number of points is negative");
    for (int64_t i = 0; i < count; i++)
        values[i] = basis_combine(mesh->dimension, field->space->degrees[cell],
                                  barycentric + i * (mesh->dimension + 1), field_on_cell(field, cell));
    return DGMESH_OK;
}

static int get_locator(dgmesh_field *field, const mesh_locator **locator)
{
    mesh_locator *cached = atomic_load(&field->locator), *fresh;
    if (!cached) {
        TRY(mesh_locator_create_curved(&fresh, field->space->mesh));
        if (atomic_compare_exchange_strong(&field->locator, &cached, fresh))
            cached = fresh;
        else
            mesh_locator_destroy(fresh); /* another thread came first */
    }
    *locator = cached;
    return STATUS_OK;
}

static int evaluate_at_points(dgmesh_field *field, int64_t count, const double *points, double *values)
{
    const int d = field->space->mesh->dimension;
    const mesh_locator *locator;
    TRY(get_locator(field, &locator));
    mesh_location where = {.cell = NO_HINT};
    for (int64_t i = 0; i < count; i++, points += d) {
        const bool is_finite = isfinite(points[0]) && isfinite(points[1]) && isfinite(points[d - 1]);
        if (!is_finite || !mesh_locate(locator, points, 0, &where)) {
            message_set("point %" PRId64 " is outside the mesh", i);
            return fail_at_point(STATUS_ARGUMENT, d, points);
        }
        values[i] = basis_combine(d, field->space->degrees[where.cell], where.barycentric,
                                  field_on_cell(field, where.cell));
    }
    return STATUS_OK;
}

dgmesh_status dgmesh_field_evaluate(dgmesh_field *field, int64_t count, const double *points, double *values)
{
    REQUIRE_POINTER(field);
    REQUIRE_POINTER(points);
    REQUIRE_POINTER(values);
    REQUIRE(count >= 0, "the number of points is negative");
    double *results; /* a failure leaves the caller's values as they were */
    TRY(ALLOCATE(results, count));
    const int status = evaluate_at_points(field, count, points, results);
    if (status == STATUS_OK)
        memcpy(values, results, sizeof *values * count);
    free(results);
    return status;
}

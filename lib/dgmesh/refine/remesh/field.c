/*
 * Log-Euclidean interpolation of a metric, and its gradation after Alauzet: at a distance l from p, measured
 * in M(p), the metric must be at least M(p) / (1 + l log(growth))^2.
 */
#include "dgmesh/refine/remesh/field.h"

#include "common/memory.h"
#include "dgmesh/mesh/measure.h"

#include <math.h>

/* Gradation ignores an excess below this factor in the squared lengths, and so comes to an end. */
static const double GRADATION_SLACK = 1.03;

typedef struct {
    const dgmesh_mesh *mesh;
    tensor *metrics;
    double rate;
    int32_t *changed; /* for each vertex: the last sweep that changed it */
    int32_t sweep;
} grading;

static bool spread(grading *work, int32_t from, int32_t to)
{
    if (work->changed[from] < work->sweep - 1)
        return false;
    const tensor source = work->metrics[from];
    const double length =
        sqrt(tensor_square(source, mesh_point(work->mesh, from), mesh_point(work->mesh, to)));
    const double factor = 1 + work->rate * length;
    if (!tensor_intersect(&work->metrics[to], tensor_scaled(source, 1 / (factor * factor)), GRADATION_SLACK))
        return false;
    work->changed[to] = work->sweep;
    return true;
}

/* The sweeps alternate in direction, since each carries a bound far only along the order of the cells. */
int grade_metrics(const dgmesh_mesh *mesh, tensor *metrics, double growth)
{
    grading work = {.mesh = mesh, .metrics = metrics, .rate = log(growth)};
    TRY(ALLOCATE(work.changed, mesh->vertex_count));
    for (bool again = true; again;) {
        again = false;
        work.sweep++;
        for (int32_t i = 0; i < mesh->cell_count; i++) {
            const int32_t cell = work.sweep % 2 ? i : mesh->cell_count - 1 - i;
            const int32_t *vertices = mesh->cells + mesh_slot(mesh, cell, 0);
            for (int face = 0; face < 3; face++)
                if (mesh_owns_face(mesh, cell, face)) {
                    again |= spread(&work, vertices[(face + 1) % 3], vertices[(face + 2) % 3]);
                    again |= spread(&work, vertices[(face + 2) % 3], vertices[(face + 1) % 3]);
                }
        }
    }
    free(work.changed);
    return STATUS_OK;
}

int field_from_vertices(metric_field *field, const dgmesh_mesh *background, const tensor *metrics,
                        double growth)
{
    *field = (metric_field){.background = background};
    TRY(DUPLICATE(field->logarithms, metrics, background->vertex_count));
    if (isfinite(growth))
        TRY(grade_metrics(background, field->logarithms, growth));
    for (int32_t vertex = 0; vertex < background->vertex_count; vertex++)
        field->logarithms[vertex] = tensor_log(field->logarithms[vertex]);
    return mesh_locator_create(&field->locator, background);
}

void field_release(metric_field *field)
{
    mesh_locator_destroy(field->locator);
    free(field->logarithms);
}

static int call_function(const metric_field *field, const double *point, tensor *metric)
{
    double entries[4] = {(double)NAN, (double)NAN, (double)NAN, (double)NAN};
    message_clear();
    const int status = field->function(field->context, point, entries);
    if (status != STATUS_OK)
        return FAIL_IN_CALLBACK(status, "metric");
    if (!tensor_from_entries(metric, entries))
        return FAIL_AT(STATUS_CALLBACK, "at %s", point_as_text(2, point).text);
    return STATUS_OK;
}

int field_evaluate(const metric_field *field, const double *point, int32_t *hint, tensor *metric)
{
    if (field->function)
        return call_function(field, point, metric);
    mesh_location where = {.cell = *hint};
    mesh_locate(field->locator, point, HUGE_VAL, &where);
    const int32_t *vertices = field->background->cells + mesh_slot(field->background, where.cell, 0);
    tensor logarithm = {0};
    for (int i = 0; i < 3; i++)
        logarithm =
            tensor_sum(logarithm, tensor_scaled(field->logarithms[vertices[i]], where.barycentric[i]));
    *metric = tensor_exp(logarithm);
    *hint = where.cell;
    return STATUS_OK;
}

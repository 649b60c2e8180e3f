/*
 * Log-Euclidean interpolation of a metric, and its gradation after Alauzet: at a distance l from p, measured
 * in M(p), the metric must be at least M(p) / (1 + l log(growth))^2.
 */
#include "dgmesh/refine/remesh/field.h"

#include "common/memory.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/mesh/measure.h"
#include "dgmesh/mesh/patch.h"

#include <math.h>

/* Gradation ignores an excess below this factor in the squared lengths, and so comes to an end. */
static const double GRADATION_SLACK = 1.03;

/* F' M F */
static tensor pulled_back(tensor m, const double *f)
{
    const double first[] = {m.xx * f[0] + m.xy * f[2], m.xy * f[0] + m.yy * f[2]};
    const double second[] = {m.xx * f[1] + m.xy * f[3], m.xy * f[1] + m.yy * f[3]};
    return (tensor){.xx = f[0] * first[0] + f[2] * first[1],
                    .xy = f[1] * first[0] + f[3] * first[1],
                    .yy = f[1] * second[0] + f[3] * second[1]};
}

/* F is singular at the tip of a cusp, and is then taken a little inside the cell. */
static void find_jacobian(const dgmesh_mesh *curved, mesh_location where, double *jacobian)
{
    mesh_map_points(curved, where.cell, 1, where.barycentric, NULL, jacobian);
    if (jacobian_determinant(2, jacobian) > 1e-4)
        return;
    for (int i = 0; i < 3; i++)
        where.barycentric[i] += 1e-3 * (1.0 / 3 - where.barycentric[i]);
    mesh_map_points(curved, where.cell, 1, where.barycentric, NULL, jacobian);
}

/* From the true metric at a corner of a cell to the straight one, or back. */
static tensor converted(const dgmesh_mesh *mesh, int32_t cell, int corner, tensor metric, bool to_straight)
{
    if (!mesh_cell_is_curved(mesh, cell))
        return metric;
    mesh_location where = {.cell = cell};
    double f[4];
    where.barycentric[corner] = 1;
    find_jacobian(mesh, where, f);
    const double scale = 1 / jacobian_determinant(2, f);
    return pulled_back(
        metric, to_straight ? f : (double[]){scale * f[3], -scale * f[1], -scale * f[2], scale * f[0]});
}

typedef struct {
    const dgmesh_mesh *mesh;
    tensor *metrics;
    bool are_straight;
    double rate;
    int32_t *changed; /* for each vertex: the last sweep that changed it */
    int32_t sweep;
} grading;

/* Between two corners of a cell. In a curved one the metric is carried along the straight edge, and so turns.
 */
static bool spread(grading *work, int32_t cell, int first, int second)
{
    const int32_t from = work->mesh->cells[mesh_slot(work->mesh, cell, first)],
                  to = work->mesh->cells[mesh_slot(work->mesh, cell, second)];
    if (work->changed[from] < work->sweep - 1)
        return false;
    const tensor source = work->are_straight ? work->metrics[from]
                                             : converted(work->mesh, cell, first, work->metrics[from], true);
    const double length =
        sqrt(tensor_square(source, mesh_point(work->mesh, from), mesh_point(work->mesh, to)));
    const double factor = 1 + work->rate * length;
    const tensor grown = tensor_scaled(source, 1 / (factor * factor));
    const tensor bound = work->are_straight ? grown : converted(work->mesh, cell, second, grown, false);
    if (!tensor_intersect(&work->metrics[to], bound, GRADATION_SLACK))
        return false;
    work->changed[to] = work->sweep;
    return true;
}

/* The sweeps alternate in direction, since each carries a bound far only along the order of the cells. */
int grade_metrics(const dgmesh_mesh *mesh, tensor *metrics, bool are_straight, double growth)
{
    grading work = {.mesh = mesh, .are_straight = are_straight, .metrics = metrics, .rate = log(growth)};
    TRY(ALLOCATE(work.changed, mesh->vertex_count));
    for (bool again = true; again;) {
        again = false;
        work.sweep++;
        for (int32_t i = 0; i < mesh->cell_count; i++) {
            const int32_t cell = work.sweep % 2 ? i : mesh->cell_count - 1 - i;
            for (int face = 0; face < 3; face++)
                if (mesh_owns_face(mesh, cell, face)) {
                    again |= spread(&work, cell, (face + 1) % 3, (face + 2) % 3);
                    again |= spread(&work, cell, (face + 2) % 3, (face + 1) % 3);
                }
        }
    }
    free(work.changed);
    return STATUS_OK;
}

int field_follow_map(metric_field *field, const dgmesh_mesh *curved)
{
    field->background = curved;
    return mesh_locator_create(&field->locator, curved);
}

int field_from_vertices(metric_field *field, const dgmesh_mesh *background, const tensor *metrics,
                        double growth)
{
    field_release(field);
    *field = (metric_field){.background = background};
    TRY(DUPLICATE(field->logarithms, metrics, background->vertex_count));
    if (isfinite(growth))
        TRY(grade_metrics(background, field->logarithms, false, growth));
    if (mesh_is_curved(background)) {
        TRY(ALLOCATE(field->corner_logarithms, mesh_slot(background, background->cell_count, 0)));
        for (int64_t slot = 0; slot < mesh_slot(background, background->cell_count, 0); slot++)
            field->corner_logarithms[slot] =
                tensor_log(converted(background, (int32_t)(slot / 3), (int)(slot % 3),
                                     field->logarithms[background->cells[slot]], true));
    }
    for (int32_t vertex = 0; vertex < background->vertex_count; vertex++)
        field->logarithms[vertex] = tensor_log(field->logarithms[vertex]);
    return mesh_locator_create(&field->locator, background);
}

void field_release(metric_field *field)
{
    mesh_locator_destroy(field->locator);
    free(field->logarithms);
    free(field->corner_logarithms);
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

int field_sample_vertices(const metric_field *field, const dgmesh_mesh *curved, tensor *metrics)
{
    for (int64_t slot = 0; slot < mesh_slot(curved, curved->cell_count, 0); slot++) {
        double barycentric[3] = {0}, point[2];
        if (metrics[curved->cells[slot]].xx > 0)
            continue;
        barycentric[slot % 3] = 1;
        mesh_map_points(curved, (int32_t)(slot / 3), 1, barycentric, point, NULL);
        TRY(call_function(field, point, &metrics[curved->cells[slot]]));
    }
    return STATUS_OK;
}

int field_evaluate(const metric_field *field, const double *point, int32_t *hint, tensor *metric)
{
    if (!field->background)
        return call_function(field, point, metric);
    mesh_location where = {.cell = *hint};
    mesh_locate(field->locator, point, HUGE_VAL, &where);
    *hint = where.cell;
    if (field->function) {
        double true_point[2], jacobian[4];
        mesh_map_points(field->background, where.cell, 1, where.barycentric, true_point, NULL);
        find_jacobian(field->background, where, jacobian);
        TRY(call_function(field, true_point, metric));
        *metric = pulled_back(*metric, jacobian);
        return STATUS_OK;
    }
    tensor logarithm = {0};
    for (int i = 0; i < 3; i++) {
        const int64_t slot = mesh_slot(field->background, where.cell, i);
        const tensor corner = field->corner_logarithms ? field->corner_logarithms[slot]
                                                       : field->logarithms[field->background->cells[slot]];
        logarithm = tensor_sum(logarithm, tensor_scaled(corner, where.barycentric[i]));
    }
    *metric = tensor_exp(logarithm);
    return STATUS_OK;
}

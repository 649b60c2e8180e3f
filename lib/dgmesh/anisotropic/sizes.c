#include "dgmesh/anisotropic/sizes.h"

#include "common/memory.h"
#include "dgmesh/refine/remesh/field.h"

#include <math.h>

/* Loose, since the cells across a layer should grow fast. */
static const double GRADATION = 4;

/* The area of an equilateral triangle with unit sides. */
static const double UNIT_AREA = 0.4330127018922193;

/* Beyond this, a metric at a slant loses its low eigenvalue to rounding. */
static const double MOST_STRETCH = 1e5;

/* The least size, relative to the coordinates; and anywhere, within the range of a metric. */
static const double LEAST_RELATIVE_SIZE = 1e-13, LEAST_SIZE = 1e-45;

/*
 * Sum the logarithms of the metrics and of the factors, and the degrees, over the cells at each vertex. Each
 * new cell has one vote, so that a cell which alone holds a small feature is not outvoted by its neighbours.
 */
static void gather(size_field *field, const cell_model *models, const replacement *replacements,
                   double *weights)
{
    const dgmesh_mesh *mesh = field->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int i = 0; i < 3; i++) {
            const cell_model *model = &models[cell];
            const double wanted = replacements[cell].log_density;
            const double log_density = model->singular ? fmin(0, wanted) : wanted;
            const int32_t vertex = mesh->cells[mesh_slot(mesh, cell, i)];
            const double weight = model->singular ? 1 : exp(log_density);
            const tensor logarithm = tensor_sum(model->log_metric, (tensor){log_density, 0, log_density});
            field->sizes[vertex] = tensor_sum(field->sizes[vertex], tensor_scaled(logarithm, weight));
            field->degrees[vertex] += weight * replacements[cell].degree;
            field->factors[vertex] -= model->singular >> i & 1 ? weight * (wanted - log_density) / 2 : 0;
            weights[vertex] += weight;
        }
}

/* Turn the sums into a metric, a factor and a degree that double precision can hold. */
static void average(size_field *field, int32_t vertex, double weight)
{
    const double *point = mesh_point(field->mesh, vertex);
    const double least_size = fmax(LEAST_SIZE, LEAST_RELATIVE_SIZE * hypot(point[0], point[1]));
    const tensor logarithm = tensor_scaled(field->sizes[vertex], 1 / weight);
    const tensor metric = tensor_exp(tensor_clamped(logarithm, -2 * log(least_size), 2 * log(MOST_STRETCH)));
    const double least_factor = fmin(1, least_size * sqrt(metric.xx + metric.yy));
    field->sizes[vertex] = metric;
    field->factors[vertex] = fmax(least_factor, exp(field->factors[vertex] / weight));
    field->degrees[vertex] /= weight;
}

int size_field_fill(size_field *field, const cell_model *models, const replacement *replacements)
{
    const dgmesh_mesh *mesh = field->mesh;
    double *weights;
    TRY(ALLOCATE(field->sizes, mesh->vertex_count));
    TRY(ALLOCATE(field->degrees, mesh->vertex_count));
    TRY(ALLOCATE(field->factors, mesh->vertex_count));
    TRY(ALLOCATE(weights, mesh->vertex_count));
    gather(field, models, replacements, weights);
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        average(field, vertex, weights[vertex]);
    free(weights);

    TRY(grade_metrics(mesh, field->sizes, true, GRADATION));
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        field->sizes[vertex] = tensor_exp(tensor_scaled(tensor_log(field->sizes[vertex]), -0.5));
    return mesh_locator_create(&field->locator, mesh);
}

void size_field_release(size_field *field)
{
    free(field->sizes);
    free(field->degrees);
    free(field->factors);
    mesh_locator_destroy(field->locator);
}

static tensor size_at(const size_field *field, const mesh_location *where)
{
    const int32_t *vertices = field->mesh->cells + mesh_slot(field->mesh, where->cell, 0);
    tensor size = {0};
    for (int i = 0; i < 3; i++)
        size = tensor_sum(size, tensor_scaled(field->sizes[vertices[i]], where->barycentric[i]));
    return size;
}

static double factor_at(const size_field *field, const mesh_location *where)
{
    const int32_t *vertices = field->mesh->cells + mesh_slot(field->mesh, where->cell, 0);
    double factor = 1;
    for (int i = 0; i < 3; i++) {
        const double away = where->barycentric[(i + 1) % 3] + where->barycentric[(i + 2) % 3];
        factor = fmin(factor, away + field->factors[vertices[i]] * where->barycentric[i]);
    }
    return factor;
}

/* The mean over a cell of the factor to the power -2, with the rings of each corner counted by themselves. */
static double ring_density(const size_field *field, int32_t cell)
{
    double density = 1;
    for (int i = 0; i < 3; i++) {
        const double least = field->factors[field->mesh->cells[mesh_slot(field->mesh, cell, i)]],
                     drop = 1 - least;
        if (drop > 0.01)
            density += -2 * (log(least) + drop) / (drop * drop) - 1;
    }
    return density;
}

static double degree_at(const size_field *field, const mesh_location *where)
{
    const int32_t *vertices = field->mesh->cells + mesh_slot(field->mesh, where->cell, 0);
    double degree = 0;
    for (int i = 0; i < 3; i++)
        degree += field->degrees[vertices[i]] * where->barycentric[i];
    return degree;
}

double size_field_unknowns(const size_field *field)
{
    double sum = 0;
    for (int32_t cell = 0; cell < field->mesh->cell_count; cell++) {
        cell_geometry geometry;
        geometry_of_cell(field->mesh, cell, &geometry);
        const double share = ring_density(field, cell) * geometry.volume / (3 * UNIT_AREA);
        for (int i = 0; i < 3; i++) {
            mesh_location where = {cell, {1.0 / 6, 1.0 / 6, 1.0 / 6}};
            where.barycentric[i] = 2.0 / 3;
            const double degree = degree_at(field, &where);
            sum += share * (degree + 1) * (degree + 2) / 2 / tensor_determinant(size_at(field, &where));
        }
    }
    return sum;
}

typedef struct {
    const size_field *field;
    double density;
    mesh_location where; /* of the last point */
    uint32_t calls;
} sampler;

static dgmesh_status sample_metric(void *context, const double *point, double *entries)
{
    sampler *s = context;
    if (++s->calls % 1024 == 0 && interruption_seconds_left(s->field->interruption) == 0)
        return DGMESH_ERROR_LIMIT;
    mesh_locate(s->field->locator, point, HUGE_VAL, &s->where);
    const tensor h = tensor_scaled(size_at(s->field, &s->where), factor_at(s->field, &s->where));
    const double determinant = tensor_determinant(h), scale = s->density / (determinant * determinant);
    entries[0] = scale * (h.yy * h.yy + h.xy * h.xy);
    entries[1] = entries[2] = -scale * h.xy * (h.xx + h.yy);
    entries[3] = scale * (h.xx * h.xx + h.xy * h.xy);
    return DGMESH_OK;
}

static int remesh(const size_field *field, double density, dgmesh_mesh **mesh)
{
    sampler s = {field, density, {.cell = NO_HINT}, 0};
    dgmesh_remesher *remesher;
    TRY(dgmesh_remesher_create(&remesher, field->mesh));
    remesher_keep_seams(remesher, field->seams);
    remesher_use_straight_metric(remesher);
    dgmesh_remesher_set_metric_function(remesher, sample_metric, &s);
    dgmesh_remesher_set_gradation(remesher, HUGE_VAL);
    dgmesh_remesher_set_max_cells(remesher, INT32_MAX / 4);
    const int status = dgmesh_mesh_from_remesher(mesh, remesher);
    dgmesh_remesher_destroy(remesher);
    return status;
}

static int assign_degrees(const size_field *field, dgmesh_mesh *mesh, dg_space **space)
{
    uint8_t *degrees;
    TRY(ALLOCATE(degrees, mesh->cell_count));
    mesh_location where = {.cell = NO_HINT};
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        double centroid[2] = {0, 0};
        for (int i = 0; i < 3; i++)
            for (int k = 0; k < 2; k++)
                centroid[k] += mesh_point(mesh, mesh->cells[mesh_slot(mesh, cell, i)])[k] / 3;
        mesh_locate(field->locator, centroid, HUGE_VAL, &where);
        degrees[cell] = (uint8_t)lround(degree_at(field, &where));
    }
    const int status = space_create(space, mesh, degrees, 0);
    free(degrees);
    return status;
}

int size_field_make_space(const size_field *field, double density, dg_space **space)
{
    dgmesh_mesh *mesh;
    TRY(remesh(field, density, &mesh));
    const int status = assign_degrees(field, mesh, space);
    dgmesh_mesh_destroy(mesh);
    return status;
}

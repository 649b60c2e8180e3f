#include "dgmesh/space/transfer.h"

#include "common/parallel.h"
#include "common/status.h"
#include "dgmesh/element/geometry.h"

#include <math.h>
#include <string.h>

typedef struct {
    const field_transfer *fields;
    const dg_space *from, *to;
    element_tables *tables;
    mesh_locator *locator; /* of the old mesh, if there are no parents */
    basis_recurrence recurrence;
} transfer_job;

static void copy_cell(const transfer_job *job, int32_t cell, int32_t parent)
{
    const int old_size = space_cell_size(job->from, parent), new_size = space_cell_size(job->to, cell);
    for (int f = 0; f < job->fields->count; f++)
        memcpy(field_on_cell(job->fields->targets[f], cell), field_on_cell(job->fields->sources[f], parent),
               sizeof(double) * (old_size < new_size ? old_size : new_size));
}

/* Successive points of a new cell that lie in one old cell. Lanes beyond `count` hold earlier points, or
 * zeros. */
typedef struct {
    const tabulation *table;
    int32_t cell, parent;
    int first, count;
    double barycentric[MAX_CORNERS * BASIS_BATCH]; /* in the old cell */
} point_batch;

/* Add the share of the points to the new cell, and empty the batch. */
static void project_batch(const transfer_job *job, point_batch *batch)
{
    const tabulation *table = batch->table;
    const int old_size = space_cell_size(job->from, batch->parent);
    double old_basis[MAX_BASIS_SIZE * BASIS_BATCH];
    basis_evaluate_batch(&job->recurrence, job->from->degrees[batch->parent], batch->barycentric, old_basis);
    for (int f = 0; f < job->fields->count; f++) {
        const double *source = field_on_cell(job->fields->sources[f], batch->parent);
        double *target = field_on_cell(job->fields->targets[f], batch->cell), values[BASIS_BATCH] = {0};
        for (int i = 0; i < old_size; i++)
            for (int q = 0; q < BASIS_BATCH; q++)
                values[q] += source[i] * old_basis[i * BASIS_BATCH + q];
        for (int q = 0; q < batch->count; q++) {
            const double *new_basis = table->lines + (batch->first + q) * table->stride;
            const double value = values[q] * table->weights[batch->first + q];
            OMP(simd)
            for (int i = 0; i < table->size; i++)
                target[i] += value * new_basis[i];
        }
    }
    batch->first += batch->count;
    batch->count = 0;
}

/* The next point of the table lies at `barycentric` in the old cell `parent`. The last one ends the batch. */
static void project_point(const transfer_job *job, point_batch *batch, int32_t parent,
                          const double *barycentric)
{
    if (batch->count > 0 && parent != batch->parent)
        project_batch(job, batch);
    batch->parent = parent;
    for (int i = 0; i <= batch->table->dimension; i++)
        batch->barycentric[i * BASIS_BATCH + batch->count] = barycentric[i];
    if (++batch->count == BASIS_BATCH || batch->first + batch->count == batch->table->count)
        project_batch(job, batch);
}

static int project_from_parent(const transfer_job *job, int32_t cell, int32_t parent)
{
    const int corners = job->to->mesh->dimension + 1;
    const int old_degree = job->from->degrees[parent], new_degree = job->to->degrees[cell];
    const tabulation *table;
    TRY(element_tables_get(job->tables, WHOLE_CELL, new_degree,
                           (old_degree > new_degree ? old_degree : new_degree) + 1, &table));

    cell_geometry inner, outer;
    geometry_of_cell(job->to->mesh, cell, &inner);
    geometry_of_cell(job->from->mesh, parent, &outer);
    double in_parent[MAX_CORNERS][MAX_CORNERS] = {{0}};
    for (int i = 0; i < corners; i++)
        geometry_barycentric(&outer, inner.corners[i], in_parent[i]);

    point_batch batch = {.table = table, .cell = cell};
    for (int q = 0; q < table->count; q++) {
        double barycentric[MAX_CORNERS] = {0};
        for (int i = 0; i < corners; i++)
            for (int j = 0; j < MAX_CORNERS; j++)
                barycentric[j] += table->barycentric[q * corners + i] * in_parent[i][j];
        project_point(job, &batch, parent, barycentric);
    }
    return STATUS_OK;
}

static bool has_same_vertices(const transfer_job *job, int32_t cell, int32_t parent)
{
    const int64_t corners = job->to->mesh->dimension + 1;
    return memcmp(job->to->mesh->cells + cell * corners, job->from->mesh->cells + parent * corners,
                  sizeof(int32_t) * corners) == 0;
}

static int transfer_cells(void *context, int thread, int64_t begin, int64_t end)
{
    (void)thread;
    const transfer_job *job = context;
    for (int32_t cell = (int32_t)begin; cell < end; cell++) {
        const int32_t parent = job->fields->parents[cell];
        if (has_same_vertices(job, cell, parent))
            copy_cell(job, cell, parent);
        else
            TRY(project_from_parent(job, cell, parent));
    }
    return STATUS_OK;
}

static int transfer_unrelated_cells(void *context, int thread, int64_t begin, int64_t end)
{
    (void)thread;
    const transfer_job *job = context;
    const int d = job->to->mesh->dimension;
    mesh_location where = {.cell = NO_HINT};
    for (int32_t cell = (int32_t)begin; cell < end; cell++) {
        const int degree = job->to->degrees[cell];
        const tabulation *table;
        TRY(element_tables_get(job->tables, WHOLE_CELL, degree, degree + 1, &table));
        cell_geometry geometry;
        geometry_of_cell(job->to->mesh, cell, &geometry);
        double points[MAX_DIMENSION * MAX_CELL_POINTS];
        geometry_points(&geometry, WHOLE_CELL, table, points);
        point_batch batch = {.table = table, .cell = cell};
        for (int q = 0; q < table->count; q++) {
            mesh_locate(job->locator, points + q * d, HUGE_VAL, &where);
            project_point(job, &batch, where.cell, where.barycentric);
        }
    }
    return STATUS_OK;
}

int transfer_fields(const field_transfer *transfer, element_tables *tables, int threads)
{
    transfer_job job = {.fields = transfer,
                        .from = transfer->sources[0]->space,
                        .to = transfer->targets[0]->space,
                        .tables = tables};
    basis_prepare(&job.recurrence, job.from->mesh->dimension, job.from->max_degree);
    const int32_t cell_count = job.to->mesh->cell_count;
    for (int32_t k = 0; k < job.to->block_count - cell_count; k++)
        copy_cell(&job, cell_count + k, job.from->mesh->cell_count + k);
    if (transfer->parents)
        return parallel_for(threads, cell_count, 64, transfer_cells, &job);
    TRY(mesh_locator_create(&job.locator, job.from->mesh));
    const int status = parallel_for(threads, cell_count, 64, transfer_unrelated_cells, &job);
    mesh_locator_destroy(job.locator);
    return status;
}

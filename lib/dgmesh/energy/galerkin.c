/* Threads compute a batch of cells, and one adds it up in order, so the sums do not depend on them. */
#include "dgmesh/energy/galerkin.h"

#include "common/memory.h"
#include "dgmesh/assemble/conductor.h"
#include "dgmesh/energy/material.h"

#include <float.h>
#include <math.h>

enum {
    BATCH_DOUBLES = 1 << 19,
    MIN_BATCH = 128
};

/* What a cell hands over. Its matrix and its load follow as lines of dense.h. */
typedef struct {
    material range;
    _Alignas(64) double lines[];
} cell_result;

typedef struct {
    const dg_form *form;
    galerkin_system *system;
    double *batch;
    int64_t result_doubles;
    int32_t first;
} assembly;

static cell_result *result_of(const assembly *a, int32_t cell)
{
    return (cell_result *)(a->batch + (cell - a->first) * a->result_doubles);
}

void galerkin_constant_matrix(const galerkin_system *system, const double *couplings, double *matrix)
{
    const shape_set *shapes = &system->space.shapes;
    const int area = shapes->size * shapes->stride, n = shapes->dimension + 1;
    memset(matrix, 0, sizeof *matrix * area);
    shapes->kernels->accumulate(area, 1, n * n, system->moments, couplings, 1, matrix);
}

static int add_condition(const dg_form *form, int face, form_work *work, double *load, bool *block_is_used)
{
    const term_set *terms = terms_of_face(form->problem, form->space->mesh, work->cell.index, face);
    if (holds_value(terms) || !terms->given)
        return STATUS_OK;
    TRY(face_form_sample(form, face, work));
    TRY(face_add_load(work, load));
    if (terms_vanish(terms, PART_ROBIN))
        return STATUS_OK;
    face_form_keep_robin(&work->face);
    for (int q = 0; q < work->face.count; q++)
        if (work->face.penalty[q] < 0) {
            message_set(
                "the Robin coefficient is negative, so the problem has no energy norm; use the method "
                "dwr or asfem");
            return site_fail_at(&work->face.site, q, STATUS_UNSUPPORTED);
        }
    face_form_add_matrix(work, 0, 0, work->block);
    *block_is_used = true;
    return STATUS_OK;
}

/* work->block has the terms that were computed on the orthonormal basis, if it is used. */
static void finish_matrix(const galerkin_system *system, form_work *work, bool block_is_used, double *matrix)
{
    const shape_set *shapes = &system->space.shapes;
    const int size = shapes->size, stride = shapes->stride;
    if (work->volume.is_constant)
        galerkin_constant_matrix(system, work->volume.couplings, matrix);
    else
        memset(matrix, 0, sizeof *matrix * size * stride);
    if (block_is_used) {
        shapes_restrict_matrix(shapes, work->block, work->other_block);
        for (int i = 0; i < size * stride; i++)
            matrix[i] += work->block[i];
    }
    dense_symmetrize(size, stride, matrix);
}

static int compute_cell(void *context, form_work *work)
{
    const assembly *a = context;
    const conforming_space *space = &a->system->space;
    const int32_t cell = work->cell.index;
    const int size = space->shapes.size, stride = space->shapes.stride;
    cell_result *result = result_of(a, cell);
    _Alignas(64) double moments[MAX_BASIS_SIZE]; /* the load on the orthonormal basis */
    memset(moments, 0, sizeof *moments * stride);
    memset(work->block, 0, sizeof(double) * size * stride);

    TRY(material_sample(a->form, work, &result->range));
    bool block_is_used = !work->volume.is_constant;
    if (block_is_used)
        cell_form_add_matrix(work, work->block);
    TRY(cell_add_load(a->form, work, moments));
    for (int face = 0; face <= space->mesh->dimension; face++)
        TRY(add_condition(a->form, face, work, moments, &block_is_used));

    double *matrix = result->lines, *load = matrix + size * stride;
    finish_matrix(a->system, work, block_is_used, matrix);
    shapes_restrict(&space->shapes, moments, load);
    const int32_t *unknowns = conforming_cell_unknowns(space, cell);
    for (int j = 0; j < size; j++)
        for (int i = 0; unknowns[j] >= space->free_count && i < size; i++)
            load[i] -= matrix[j * stride + i] * a->system->solution[unknowns[j]];
    return STATUS_OK;
}

static void add_cell(galerkin_system *system, int32_t cell, const cell_result *result)
{
    const shape_set *shapes = &system->space.shapes;
    const int32_t *unknowns = conforming_cell_unknowns(&system->space, cell);
    const double *load = result->lines + shapes->size * shapes->stride;
    conforming_add_matrix(&system->space, cell, result->lines, &system->matrix);
    for (int i = 0; i < shapes->size; i++)
        system->rhs[unknowns[i]] += load[i];
    system->least_diffusion = fmin(system->least_diffusion, result->range.least_diffusion);
    system->least_reaction = fmin(system->least_reaction, result->range.least_reaction);
}

static int restrict_moments(const dg_form *form, galerkin_system *system)
{
    const shape_set *shapes = &system->space.shapes;
    const int area = shapes->size * shapes->stride, pairs = (shapes->dimension + 1) * (shapes->dimension + 1);
    const tabulation *table;
    TRY(element_tables_get(form->tables, WHOLE_CELL, shapes->degree, shapes->degree + 1, &table));
    TRY(ALLOCATE_ALIGNED(system->moments, (pairs + 1) * area));
    memcpy(system->moments, table->moments, sizeof(double) * pairs * area);
    for (int pair = 0; pair < pairs; pair++)
        shapes_restrict_matrix(shapes, system->moments + pair * area, system->moments + pairs * area);
    return STATUS_OK;
}

static int assemble_in_batches(assembly *a)
{
    const shape_set *shapes = &a->system->space.shapes;
    const int32_t cell_count = a->system->space.mesh->cell_count;
    a->result_doubles = (int64_t)(sizeof(cell_result) / sizeof(double)) + (shapes->size + 1) * shapes->stride;
    const int32_t batch = (int32_t)(BATCH_DOUBLES / a->result_doubles) + MIN_BATCH;
    TRY(ALLOCATE_ALIGNED(a->batch, (batch < cell_count ? batch : cell_count) * a->result_doubles));
    while (a->first < cell_count) {
        const int32_t end = cell_count - a->first > batch ? a->first + batch : cell_count;
        TRY(form_visit_range(a->form, a->first, end, compute_cell, a));
        for (int32_t cell = a->first; cell < end; cell++)
            add_cell(a->system, cell, result_of(a, cell));
        a->first = end;
    }
    return STATUS_OK;
}

static int add_conductor_loads(const dg_form *form, galerkin_system *system)
{
    const int32_t count = form->space->block_count - form->space->mesh->cell_count;
    double *fluxes;
    TRY(ALLOCATE(fluxes, count));
    conductors_set_loads(form, fluxes);
    for (int32_t k = 0; k < count; k++)
        system->rhs[system->space.conductor_unknowns[k]] += fluxes[k];
    free(fluxes);
    return STATUS_OK;
}

/* As in assemble/mean.h, at a vertex. The constants are the sums of all the hats. */
static void pin(galerkin_system *system)
{
    const dgmesh_matrix *matrix = &system->matrix;
    int32_t pinned = 0;
    for (int32_t i = 1; i < system->space.free_vertex_count; i++)
        pinned = *matrix_block(matrix, i, i) > *matrix_block(matrix, pinned, pinned) ? i : pinned;
    *matrix_block(matrix, pinned, pinned) *= 2;
    const double value = system->solution[pinned];
    for (int32_t i = 0; i < system->space.free_vertex_count; i++)
        system->solution[i] -= value;
}

int galerkin_assemble(const dg_form *form, galerkin_system *system)
{
    TRY(restrict_moments(form, system));
    TRY(conforming_matrix(&system->space, &system->matrix));
    TRY(conforming_embed_linears(&system->space, &system->linears));
    TRY(ALLOCATE(system->rhs, system->space.size));
    system->least_diffusion = system->least_reaction = INFINITY;
    assembly a = {.form = form, .system = system};
    const int status = assemble_in_batches(&a);
    free(a.batch);
    TRY(status);
    if (problem_has_mean(form->problem))
        pin(system);
    return add_conductor_loads(form, system);
}

/*
 * Rounding the unknowns costs epsilon times the energy of the diagonal. Rounding the matrix is like a small
 * reaction, whose effect adds up along the width of the mesh.
 */
double galerkin_rounding(const galerkin_system *system)
{
    const dgmesh_matrix *matrix = &system->matrix;
    double energy = 0;
    for (int32_t i = 0; i < matrix->row_count; i++)
        for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1] && matrix->columns[k] <= i; k++)
            if (matrix->columns[k] == i)
                energy += matrix->values[k] * system->solution[i] * system->solution[i];
    const double width = pow(system->space.size, 1.0 / system->space.mesh->dimension);
    return DBL_EPSILON * (64 + width) * sqrt(energy);
}

void galerkin_outweigh_rounding(galerkin_system *system)
{
    dgmesh_matrix *matrix = &system->matrix;
    for (int32_t i = 0; i < matrix->row_count; i++) {
        double size = 0;
        for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++)
            size += fabs(matrix->values[k]);
        for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++)
            matrix->values[k] += matrix->columns[k] == i ? 64 * DBL_EPSILON * size : 0;
    }
}

void galerkin_release(galerkin_system *system)
{
    conforming_release(&system->space);
    matrix_release(&system->matrix);
    matrix_release(&system->linears);
    free(system->solution);
    free(system->rhs);
    free(system->moments);
    *system = (galerkin_system){0};
}

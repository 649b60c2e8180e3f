#include "support/discrete.h"

#include "support/random.h"
#include "support/test.h"

#include <math.h>

dgmesh_mesh *irregular_unit_mesh(int dimension, uint64_t seed)
{
    random_stream stream = {seed};
    gallery_case box = {0};
    CHECK_OK(gallery_unit_mesh(&box, dimension, dimension == 2 ? 3 : 1));
    uint8_t *bisections = TEST_ARRAY(uint8_t, box.mesh->cell_count);
    for (int32_t cell = 0; cell < box.mesh->cell_count; cell++)
        bisections[cell] = (uint8_t)random_integer(&stream, 0, 2);
    dgmesh_mesh *mesh;
    CHECK_OK(dgmesh_mesh_refine(&mesh, box.mesh, bisections));
    gallery_release(&box);
    for (int i = 0; i < dimension * mesh->vertex_count; i++)
        if (mesh->coordinates[i] > 0 && mesh->coordinates[i] < 1)
            mesh->coordinates[i] += random_real(&stream, -0.03, 0.03);
    return mesh;
}

void discretization_create(discretization *d, int dimension, int lowest, int highest)
{
    *d = (discretization){0};
    dgmesh_mesh *mesh = irregular_unit_mesh(dimension, 1);
    random_stream stream = {2};
    uint8_t *degrees = TEST_ARRAY(uint8_t, mesh->cell_count);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        degrees[cell] = (uint8_t)random_integer(&stream, lowest, highest);
    CHECK_OK(dgmesh_problem_create(&d->problem, mesh));
    CHECK_OK(space_create(&d->space, mesh, degrees, 0));
    d->form = (dg_form){.problem = d->problem, .space = d->space, .symmetry = -1, .threads = 1};
    CHECK_OK(element_tables_create(&d->form.tables, dimension));
    dgmesh_mesh_destroy(mesh);
}

void discretization_release(discretization *d)
{
    dg_system_release(&d->system);
    discrete_goal_release(&d->goal);
    element_tables_destroy(d->form.tables);
    space_destroy(d->space);
    dgmesh_problem_destroy(d->problem);
}

dgmesh_field *project_function(const dg_form *form, dgmesh_term_callback function)
{
    dgmesh_field *field;
    CHECK_OK(field_create(&field, form->space));
    double *points = TEST_ARRAY(double, MAX_DIMENSION *MAX_CELL_POINTS),
           *values = TEST_ARRAY(double, MAX_CELL_POINTS);
    for (int32_t index = 0; index < form->space->mesh->cell_count; index++) {
        form_cell cell;
        const tabulation *table;
        form_describe_cell(form, index, &cell);
        CHECK_OK(element_tables_get(form->tables, WHOLE_CELL, cell.degree, cell.degree + 2, &table));
        geometry_points(&cell.geometry, WHOLE_CELL, table, points);
        CHECK_OK(function(NULL, table->count, points, values));
        for (int q = 0; q < table->count; q++)
            for (int i = 0; i < table->size; i++)
                field_on_cell(field, index)[i] +=
                    table->weights[q] * values[q] * table->lines[q * table->stride + i];
    }
    return field;
}

double relative_residual(const dg_system *system, const double *rhs, bool transposed, const double *x)
{
    const dgmesh_matrix *matrix = &system->matrix;
    const int32_t *starts = matrix->block_starts;
    const double *value = matrix->values;
    double *product = TEST_ARRAY(double, matrix->row_count), scale = 0, largest = 0;
    for (int32_t row = 0; row < matrix->block_row_count; row++)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            for (int32_t j = starts[matrix->columns[k]]; j < starts[matrix->columns[k] + 1]; j++)
                for (int32_t i = starts[row]; i < starts[row + 1]; i++) {
                    const double term = *value++ * x[transposed ? i : j];
                    product[transposed ? j : i] += term;
                    scale = fmax(scale, fabs(term));
                }
    for (int32_t i = 0; i < matrix->row_count; i++) {
        CHECK(isfinite(product[i]));
        largest = fmax(largest, fabs(rhs[i] - product[i]));
    }
    return largest / scale;
}

double bilinear_form(const dgmesh_matrix *matrix, const double *w, const double *v)
{
    const int32_t *starts = matrix->block_starts;
    const double *value = matrix->values;
    double sum = 0;
    for (int32_t row = 0; row < matrix->block_row_count; row++)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            for (int32_t j = starts[matrix->columns[k]]; j < starts[matrix->columns[k] + 1]; j++)
                for (int32_t i = starts[row]; i < starts[row + 1]; i++)
                    sum += v[i] * *value++ * w[j];
    return sum;
}

void gallery_run_create(gallery_run *run, const char *name, int degree, double tolerance)
{
    CHECK_OK(gallery_create(name, &run->known));
    CHECK_OK(dgmesh_adapt_create(&run->adapt, run->known.problem));
    CHECK_OK(dgmesh_bicgqoi_attach(run->adapt, &run->solver));
    CHECK_OK(dgmesh_adapt_set_degree(run->adapt, degree));
    CHECK_OK(dgmesh_adapt_set_tolerance(run->adapt, tolerance));
}

void gallery_run_release(gallery_run *run)
{
    dgmesh_adapt_destroy(run->adapt);
    gallery_release(&run->known);
}

double gallery_run_error(const gallery_run *run, int level)
{
    return fabs(run->known.goal - dgmesh_adapt_figure(run->adapt, level, DGMESH_FIGURE_GOAL));
}

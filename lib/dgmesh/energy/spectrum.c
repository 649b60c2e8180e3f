/*
 * With the mass matrix M, coercivity gives A >= c M. Each cell's M is at least `mass` times its measure, so
 * M >= mass diag(measure of the support of each unknown) >= mass (smallest measure of a cell).
 * All of it is on the straight mesh, where a curved cell only has other coefficients.
 */
#include "dgmesh/energy/spectrum.h"

#include "common/memory.h"
#include "dgmesh/energy/material.h"

#include <float.h>
#include <math.h>

void dsyev_(const char *vectors, const char *triangle, const int *n, double *a, const int *lda,
            double *values, double *work, const int *work_size, int *info, size_t vectors_length,
            size_t triangle_length);

int smallest_eigenvalue(int size, int stride, double *matrix, double *lambda)
{
    const int work_size = 34 * size;
    double *values;
    TRY(ALLOCATE(values, size + work_size));
    int info;
    dsyev_("N", "L", &size, matrix, &stride, values, values + size, &work_size, &info, 1, 1);
    *lambda = fmax(0, values[0] - size * DBL_EPSILON * values[size - 1]);
    free(values);
    return info == 0 ? STATUS_OK : FAIL(STATUS_SINGULAR, "LAPACK's dsyev failed with code %d", info);
}

static bool is_all_dirichlet(const dg_form *form)
{
    const dgmesh_mesh *mesh = form->problem->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++)
            if (mesh->neighbors[mesh_slot(mesh, cell, face)] == NO_NEIGHBOR &&
                !is_dirichlet(terms_of_face(form->problem, mesh, cell, face)))
                return false;
    return true;
}

/* Neither the box around the domain nor, by Faber and Krahn, the ball of its measure has a larger one. */
static double least_dirichlet_eigenvalue(const dgmesh_problem *problem)
{
    const dgmesh_mesh *mesh = problem->mesh;
    double of_box = 0;
    for (int k = 0; k < mesh->dimension; k++) {
        double low = INFINITY, high = -INFINITY;
        for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
            low = fmin(low, mesh_point(mesh, vertex)[k]);
            high = fmax(high, mesh_point(mesh, vertex)[k]);
        }
        of_box += M_PI * M_PI / ((high - low) * (high - low));
    }
    const double bessel_root = 2.404825557695772, measure = problem->domain_measure;
    const double of_ball = mesh->dimension == 2 ? M_PI * bessel_root * bessel_root / measure
                                                : M_PI * M_PI * pow(4 * M_PI / (3 * measure), 2.0 / 3);
    return fmax(of_box, of_ball);
}

int coercivity_of(const dg_form *form, const galerkin_system *system, coercivity *constants)
{
    const shape_set *shapes = &system->space.shapes;
    *constants =
        (coercivity){.diffusion = system->least_diffusion,
                     .reaction = system->least_reaction,
                     .laplace = is_all_dirichlet(form) ? least_dirichlet_eigenvalue(form->problem) : 0};
    TRY(material_straighten(form, &constants->diffusion, &constants->reaction));
    double *mass;
    TRY(DUPLICATE(mass, system->moments, shapes->size * shapes->stride));
    const int status = smallest_eigenvalue(shapes->size, shapes->stride, mass, &constants->mass);
    free(mass);
    return status;
}

static double measure_of(const dgmesh_mesh *mesh, int32_t cell)
{
    cell_geometry geometry;
    geometry_of_cell(mesh, cell, &geometry);
    return geometry.volume;
}

static double bound_from_measure(const coercivity *c, double measure)
{
    return (c->diffusion * c->laplace + c->reaction) * c->mass * measure;
}

double poincare_bound(const galerkin_system *system, const coercivity *constants)
{
    double smallest = INFINITY;
    for (int32_t cell = 0; cell < system->space.mesh->cell_count; cell++)
        smallest = fmin(smallest, measure_of(system->space.mesh, cell));
    return bound_from_measure(constants, smallest);
}

int patch_bound(const galerkin_system *system, const coercivity *constants, double *lambda)
{
    const conforming_space *space = &system->space;
    double *supports, smallest = INFINITY;
    TRY(ALLOCATE(supports, space->size));
    for (int32_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const double measure = measure_of(space->mesh, cell);
        for (int i = 0; i < space->shapes.size; i++)
            supports[conforming_cell_unknowns(space, cell)[i]] += measure;
    }
    for (int32_t i = 0; i < space->free_count; i++)
        smallest = fmin(smallest, supports[i]);
    free(supports);
    *lambda = bound_from_measure(constants, smallest);
    return STATUS_OK;
}

double gershgorin_bound(const dgmesh_matrix *matrix, const double *weights)
{
    double lambda = INFINITY;
    for (int32_t i = 0; i < matrix->row_count; i++) {
        if (!(weights[i] > 0 && isfinite(weights[i])))
            return 0;
        double centre = 0, radius = 0;
        for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++) {
            if (matrix->columns[k] == i)
                centre = matrix->values[k];
            else
                radius += fabs(matrix->values[k]) * (weights[matrix->columns[k]] / weights[i]);
        }
        const double rounding = (double)(matrix->offsets[i + 1] - matrix->offsets[i] + 2) * DBL_EPSILON;
        if (!(centre > (1 + rounding) * radius))
            return 0;
        lambda = fmin(lambda, centre - (1 + rounding) * radius);
    }
    return lambda;
}

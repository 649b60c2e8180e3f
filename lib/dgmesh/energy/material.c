#include "dgmesh/energy/material.h"

#include "common/memory.h"
#include "dgmesh/mesh/map.h"

#include <math.h>

/* Of a symmetric matrix, by the mean and the variance of its eigenvalues. It is exact in 2D. */
static double above_eigenvalues(int d, const double *matrix)
{
    double mean = 0, variance = 0;
    for (int i = 0; i < d; i++)
        mean += matrix[i * d + i] / d;
    for (int i = 0; i < d * d; i++) {
        const double deviation = matrix[i] - (i % (d + 1) == 0 ? mean : 0);
        variance += deviation * deviation / d;
    }
    return mean + sqrt((d - 1) * variance);
}

/* The inverse is the adjugate over the determinant. */
static double below_eigenvalues(int d, const double *k)
{
    if (d == 2)
        return (k[0] * k[3] - k[1] * k[2]) / above_eigenvalues(d, k);
    double adjugate[MAX_COMPONENTS];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            const double *next = k + (i + 1) % 3 * 3, *last = k + (i + 2) % 3 * 3;
            adjugate[i * 3 + j] =
                next[(j + 1) % 3] * last[(j + 2) % 3] - next[(j + 2) % 3] * last[(j + 1) % 3];
        }
    return dot3(k, adjugate) / above_eigenvalues(d, adjugate);
}

static int refuse(form_work *work, int q, const char *what)
{
    message_set("%s, so the problem has no energy norm; use the method dwr or asfem", what);
    return site_fail_at(&work->volume.site, q, STATUS_UNSUPPORTED);
}

int material_sample(const dg_form *form, form_work *work, material *range)
{
    TRY(cell_form_sample(form, work));
    const cell_form *volume = &work->volume;
    const int d = work->cell.geometry.dimension;
    const bool is_scalar = !has_tensor_diffusion(work->cell.terms);
    *range = (material){INFINITY, 0, INFINITY};
    for (int q = 0; q < (volume->is_constant ? 1 : volume->table->count); q++) {
        const double *k = sample_at(volume->diffusion, q), reaction = *sample_at(volume->reaction, q);
        const double least = is_scalar ? k[0] : below_eigenvalues(d, k);
        if (!(least > 0))
            return refuse(work, q, "the diffusion is not positive definite");
        if (reaction < 0)
            return refuse(work, q, "the reaction is negative");
        range->least_diffusion = fmin(range->least_diffusion, least);
        range->most_diffusion = fmax(range->most_diffusion, is_scalar ? k[0] : above_eigenvalues(d, k));
        range->least_reaction = fmin(range->least_reaction, reaction);
    }
    return STATUS_OK;
}

typedef struct {
    double diffusion, reaction;
} least_factors;

typedef struct {
    const dg_form *form;
    least_factors *of_cells;
} straightening;

/* The smallest eigenvalue of F^-1 F^-T is one over the largest of F^T F. */
static int straighten_cell(void *context, form_work *work)
{
    const straightening *s = context;
    least_factors *least = &s->of_cells[work->cell.index];
    *least = (least_factors){1, 1};
    if (work->cell.geometry.is_affine)
        return STATUS_OK;
    TRY(cell_form_sample(s->form, work));
    const sample_site *site = &work->volume.site;
    const int d = site->table->dimension;
    for (int q = 0; q < site->table->count; q++) {
        const double *f = site->jacobians + q * d * d;
        double metric[MAX_COMPONENTS] = {0};
        for (int i = 0; i < d * d; i++)
            for (int k = 0; k < d; k++)
                metric[i] += f[k * d + i / d] * f[k * d + i % d];
        const double determinant = site->frames[q].volume / work->cell.geometry.volume;
        least->diffusion = fmin(least->diffusion, determinant / above_eigenvalues(d, metric));
        least->reaction = fmin(least->reaction, determinant);
    }
    return STATUS_OK;
}

int material_straighten(const dg_form *form, double *least_diffusion, double *least_reaction)
{
    const dgmesh_mesh *mesh = form->space->mesh;
    if (!mesh_is_curved(mesh))
        return STATUS_OK;
    straightening s = {form, NULL};
    TRY(ALLOCATE(s.of_cells, mesh->cell_count));
    const int status = form_visit_cells(form, straighten_cell, &s);
    least_factors least = {1, 1};
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        least.diffusion = fmin(least.diffusion, s.of_cells[cell].diffusion);
        least.reaction = fmin(least.reaction, s.of_cells[cell].reaction);
    }
    free(s.of_cells);
    *least_diffusion *= least.diffusion;
    *least_reaction *= least.reaction;
    return status;
}

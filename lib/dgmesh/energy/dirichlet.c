/*
 * The Dirichlet data is projected in L2 on each face, and each fixed unknown is a mean over its faces, in
 * the manner of Scott and Zhang. Unlike interpolation, that never asks for the value at a corner, which may
 * have several. A face counts as much as a wrong value would cost it in energy.
 */
#include "dgmesh/energy/galerkin.h"

#include "common/memory.h"
#include "dgmesh/energy/material.h"

typedef struct {
    const dg_form *form;
    galerkin_system *system;
    form_work *work;
    double *weights; /* of the fixed unknowns */

    /* For each face of a cell: the factored mass matrix of the shape functions that do not vanish on it. */
    double *factors;
    int pivots[MAX_CORNERS][MAX_BASIS_SIZE];
} projection;

static int factor_mass(projection *p, int face)
{
    const shape_set *shapes = &p->system->space.shapes;
    const int area = shapes->size * shapes->stride;
    const tabulation *table;
    TRY(element_tables_get(p->form->tables, face, shapes->degree, shapes->degree + 1, &table));
    double *mass = memcpy(p->factors + face * area, table->moments, sizeof(double) * area);
    shapes_restrict_matrix(shapes, mass, p->work->block);
    for (const cell_part *part = shapes->parts; part < shapes->parts + shapes->part_count; part++)
        for (int i = part->first; !part_is_on_face(part, face) && i < part->first + part->count; i++)
            mass[i * shapes->stride + i] = 1;
    if (!shapes->kernels->factor(shapes->stride, shapes->size, mass, p->pivots[face]))
        return FAIL(STATUS_SINGULAR, "the shape functions of a face are not a basis");
    return STATUS_OK;
}

/* `local` is a line, of which only the entries of the face mean something. */
static int project_on_face(const projection *p, int face, const term_set *terms, double *local)
{
    const shape_set *shapes = &p->system->space.shapes;
    form_work *work = p->work;
    sample_site *site = &work->data_site;
    const int order =
        terms_vary(terms, PART_DATA) ? form_data_order(p->form, &work->cell) : shapes->degree + 1;
    TRY(form_place(p->form, &work->cell, face, shapes->degree, order, site));
    samples values;
    TRY(terms_sample(terms, PART_DATA, site, work->data, &values));

    /* A constant is split off, so that a large one leaves no rounding in the other modes. */
    const double offset = *sample_at(values, 0);
    for (int q = 0; q < site->table->count; q++)
        work->data[q] = site->table->weights[q] * (*sample_at(values, q) - offset);
    _Alignas(64) double load[MAX_BASIS_SIZE] = {0};
    shapes->kernels->accumulate(shapes->stride, 1, site->table->count, site->table->lines, work->data, 1,
                                load);
    shapes_restrict(shapes, load, local);
    shapes->kernels->solve(shapes->stride, shapes->size, p->factors + face * shapes->size * shapes->stride,
                           p->pivots[face], local);
    for (int corner = 0; corner <= shapes->dimension; corner++)
        local[corner] += offset;
    return STATUS_OK;
}

static int add_face(projection *p, int32_t cell, int face, const term_set *terms)
{
    const conforming_space *space = &p->system->space;
    const shape_set *shapes = &space->shapes;
    material range;
    _Alignas(64) double local[MAX_BASIS_SIZE] = {0};
    form_enter_cell(p->form, cell, p->work);
    TRY(material_sample(p->form, p->work, &range));
    TRY(project_on_face(p, face, terms, local));

    const cell_geometry *geometry = &p->work->cell.geometry;
    const double weight = range.most_diffusion * geometry_surface_ratio(geometry);
    for (const cell_part *part = shapes->parts; part < shapes->parts + shapes->part_count; part++)
        for (int i = part->first; part_is_on_face(part, face) && i < part->first + part->count; i++) {
            const int32_t unknown = conforming_cell_unknowns(space, cell)[i];
            double *mean = &p->system->solution[unknown], *total = &p->weights[unknown - space->free_count];
            *mean = *total == 0 ? local[i] : *mean + weight / (*total + weight) * (local[i] - *mean);
            *total += weight;
        }
    return STATUS_OK;
}

static int project(void *context, form_work *work)
{
    projection *p = context;
    p->work = work;
    const conforming_space *space = &p->system->space;
    const dgmesh_mesh *mesh = space->mesh;
    TRY(ALLOCATE_ALIGNED(p->factors, MAX_CORNERS * space->shapes.size * space->shapes.stride));
    TRY(ALLOCATE(p->weights, space->size - space->free_count));
    memset(p->system->solution + space->free_count, 0, sizeof(double) * (space->size - space->free_count));
    for (int face = 0; face <= mesh->dimension; face++)
        TRY(factor_mass(p, face));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            const term_set *terms = terms_of_face(p->form->problem, mesh, cell, face);
            if (is_dirichlet(terms))
                TRY(add_face(p, cell, face, terms));
        }
    return STATUS_OK;
}

int galerkin_set_dirichlet(const dg_form *form, galerkin_system *system)
{
    projection p = {.form = form, .system = system};
    const int status = form_with_work(form, project, &p);
    free(p.factors);
    free(p.weights);
    return status;
}

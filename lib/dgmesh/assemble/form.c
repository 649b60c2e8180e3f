#include "dgmesh/assemble/form.h"

#include "common/memory.h"
#include "common/parallel.h"

#include <math.h>

enum {
    CELLS_BETWEEN_CHECKS = 16
};

typedef struct {
    const dg_form *form;
    cell_visitor visit;
    void *context;
    int32_t first;
    form_work *works;
} traversal;

void form_describe_cell(const dg_form *form, int32_t index, form_cell *cell)
{
    cell->index = index;
    cell->degree = form->space->degrees[index];
    cell->terms = terms_of_cell(form->problem, form->space->mesh, index);
    geometry_of_cell(form->space->mesh, index, &cell->geometry);
    if (form->problem->is_axisymmetric)
        geometry_revolve(&cell->geometry);
}

void form_enter_cell(const dg_form *form, int32_t index, form_work *work)
{
    form_describe_cell(form, index, &work->cell);
    work->volume.site.table = work->data_site.table = NULL;
}

int form_place(const dg_form *form, const form_cell *cell, int face, int degree, int order, sample_site *site)
{
    const tabulation *table;
    TRY(element_tables_get(form->tables, face, degree, order, &table));
    TRY(site_place(site, &cell->geometry, face, table));
    site->kernels = element_tables_kernels(form->tables);
    site->modes = table;
    if (!form->state.coefficients)
        return STATUS_OK;
    site->state = form->state;
    site->state.coefficients += form->space->starts[cell->index];
    site->state.size = space_cell_size(form->space, cell->index);
    return degree < cell->degree ? element_tables_get(form->tables, face, cell->degree, order, &site->modes)
                                 : STATUS_OK;
}

int form_site_in_cell(const dg_form *form, form_work *work, int degree, int order, sample_site **site)
{
    const tabulation *table;
    TRY(element_tables_get(form->tables, WHOLE_CELL, degree, order, &table));
    *site = work->volume.site.table == table ? &work->volume.site : &work->data_site;
    return (*site)->table == table ? STATUS_OK
                                   : form_place(form, &work->cell, WHOLE_CELL, degree, order, *site);
}

static int visit_range(void *context, int thread, int64_t begin, int64_t end)
{
    const traversal *t = context;
    form_work *work = &t->works[thread];
    work->kernels = element_tables_kernels(t->form->tables);
    for (int32_t cell = t->first + (int32_t)begin; cell < t->first + end; cell++) {
        if (cell % CELLS_BETWEEN_CHECKS == 0)
            TRY(interruption_check(t->form->interruption));
        form_enter_cell(t->form, cell, work);
        TRY(t->visit(t->context, work));
    }
    return STATUS_OK;
}

int form_visit_range(const dg_form *form, int32_t begin, int32_t end, cell_visitor visit, void *context)
{
    traversal t = {form, visit, context, begin, form->works};
    if (!form->works)
        TRY(ALLOCATE_ALIGNED(t.works, form->threads));
    const int status = parallel_for(form->threads, end - begin, 32, visit_range, &t);
    if (!form->works)
        free(t.works);
    return status;
}

int form_with_work(const dg_form *form, cell_visitor body, void *context)
{
    form_work *work = form->works;
    if (!form->works)
        TRY(ALLOCATE_ALIGNED(work, 1));
    work->kernels = element_tables_kernels(form->tables);
    const int status = body(context, work);
    if (!form->works)
        free(work);
    return status;
}

int form_visit_cells(const dg_form *form, cell_visitor visit, void *context)
{
    return form_visit_range(form, 0, form->space->mesh->cell_count, visit, context);
}

int form_order(int degree, bool is_variable)
{
    return degree + (is_variable ? 2 : 1);
}

int form_cell_order(const dg_form *form, const form_cell *cell, bool has_variable_terms)
{
    if (has_variable_terms)
        return form_data_order(form, cell);
    return cell->geometry.is_affine ? form_order(cell->degree, false)
                                    : form_order(cell->degree, true) + form->enrichment;
}

int form_nonlinear_order(const dg_form *form, const form_cell *cell, const term_set *terms)
{
    return terms->spatial & ~(unsigned)IDLE_PARTS ? form_data_order(form, cell)
                                                  : form_order(cell->degree, true) + form->enrichment;
}

int form_data_order(const dg_form *form, const form_cell *cell)
{
    const int d = cell->geometry.dimension;
    const double share = cell->geometry.volume / form->problem->domain_measure;
    const double wanted = d == 2 ? 192 * sqrt(share) : 40 * cbrt(share);

    /* Few distinct orders, so that few tables are built; the enriched rule stays finer at the cap too. */
    const int step = d == 2 ? 4 : 3, cap = (quadrature_max_order(d) - 2) / step * step;
    const bool is_narrow = form->space->has_narrow_data && form->space->has_narrow_data[cell->index];
    const int dense = wanted < cap && !is_narrow ? step * (int)ceil(wanted / step) : cap;
    return (dense > cell->degree + 3 ? dense : cell->degree + 3) + form->enrichment;
}

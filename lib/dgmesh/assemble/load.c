/* The right-hand side l(v). */
#include "dgmesh/assemble/form.h"

#include "common/status.h"
#include "dgmesh/assemble/newton_terms.h"

int cell_add_integral(const dg_form *form, form_work *work, const term_set *terms, term_part part,
                      double scale, double *line)
{
    const form_cell *cell = &work->cell;
    samples density;
    if (terms_vanish(terms, part))
        return STATUS_OK;
    if (!terms_vary(terms, part) && cell->geometry.is_affine) {
        TRY(terms_evaluate(terms, part, cell->geometry.dimension, 1, NULL, NULL, &density));
        line[0] += scale * cell->geometry.volume * density.values[0]; /* the other modes have mean zero */
        return STATUS_OK;
    }
    sample_site *site;
    TRY(form_site_in_cell(form, work, cell->degree + form->enrichment,
                          terms->linearised ? form_nonlinear_order(form, cell, terms)
                                            : form_cell_order(form, cell, terms_vary(terms, part)),
                          &site));
    TRY(terms_sample(terms, part, site, work->data, &density));
    const tabulation *table = site->table;
    for (int q = 0; q < table->count; q++)
        work->data[q] = *sample_at(density, q) * (scale * site_frame(site, q)->volume * table->weights[q]);
    work->kernels->accumulate(table->stride, 1, table->count, table->lines, work->data, 1, line);
    return STATUS_OK;
}

int cell_add_uniform(const dg_form *form, form_work *work, double value, double *line)
{
    static const term_set ONE = {.of[DGMESH_SOURCE].constant = {1},
                                 .terms = 1 << DGMESH_SOURCE,
                                 .given = PART_SOURCE,
                                 .nonzero = PART_SOURCE};
    return value == 0 ? STATUS_OK : cell_add_integral(form, work, &ONE, PART_SOURCE, value, line);
}

static int add_point_source(const dg_form *form, form_work *work, const placed_source *source, double *line)
{
    const double strength =
        *terms_constant(&form->problem->sources[source->index].terms, DGMESH_SOURCE_STRENGTH);
    point_basis basis;
    TRY(point_basis_at(form, work, source->at.barycentric, &basis));
    for (int i = 0; i < basis.size; i++)
        line[i] += strength * basis.values[i];
    return STATUS_OK;
}

int cell_add_load(const dg_form *form, form_work *work, double *line)
{
    const mesh_layout *layout = form->space->layout;
    TRY(cell_add_integral(form, work, work->cell.terms, PART_SOURCE, 1, line));
    TRY(cell_add_uniform(form, work, layout ? layout->uniform_source : 0, line));
    if (work->cell.terms->linearised & PART_FLUX_REST)
        cell_add_flux_offset(work, line);
    const placed_source *end;
    for (const placed_source *source = layout_sources(layout, work->cell.index, &end); source != end;
         source++)
        TRY(add_point_source(form, work, source, line));
    return STATUS_OK;
}

int face_add_load(form_work *work, double *line)
{
    face_form *f = &work->face;
    const face_side *side = &f->sides[0];
    const term_set *terms = f->boundary ? f->boundary : f->inner;
    if (side_has_flux_rest(side) || side_has_flux_rest(&f->sides[f->side_count - 1]))
        face_add_flux_offset(work, line);
    if (face_is_oblique(f))
        face_add_oblique_load(work, line);
    if (!terms || terms_vanish(terms, PART_DATA))
        return STATUS_OK;
    samples data;
    TRY(terms_sample(terms, PART_DATA, &f->site, work->data, &data));
    double *factors = work->at_points[0];
    for (int q = 0; q < f->count; q++) {
        const double g = *sample_at(data, q);
        factors[q] = g * (f->inner              ? face_share(f, q) * f->weights[q]
                          : is_dirichlet(terms) ? f->penalty[q] + side->inflow[q]
                                                : f->weights[q]);
        factors[f->count + q] = f->inner ? 0 : g * f->symmetry * side->average[q];
    }
    work->kernels->accumulate(side->table->stride, 1, 2 * f->count, side->tests, factors, 1, line);
    return STATUS_OK;
}

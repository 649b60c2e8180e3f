#include "dgmesh/assemble/norm.h"

#include "common/memory.h"

#include <math.h>

typedef struct {
    const dg_form *form;
    double *squares; /* the largest |b|^2 in each cell */
} speed_search;

static int find_cell_speed(void *context, form_work *work)
{
    const speed_search *search = context;
    const form_cell *cell = &work->cell;
    sample_site *site = &work->data_site;
    const int order = terms_vary(cell->terms, PART_VELOCITY) ? form_data_order(search->form, cell) : 1;
    TRY(form_place(search->form, cell, WHOLE_CELL, 1, order, site));
    samples velocity;
    TRY(terms_sample(cell->terms, PART_VELOCITY, site, work->velocity, &velocity));
    for (int q = 0; q < site->table->count; q++) {
        double square = 0;
        for (int i = 0; i < cell->geometry.dimension; i++)
            square += sample_at(velocity, q)[i] * sample_at(velocity, q)[i];
        search->squares[cell->index] = fmax(search->squares[cell->index], square);
    }
    return STATUS_OK;
}

int norm_measure_scales(const dg_form *form, dg_norm *norm)
{
    const dgmesh_mesh *mesh = form->space->mesh;
    speed_search search = {form, NULL};
    TRY(ALLOCATE(search.squares, mesh->cell_count));
    const int status = form_visit_cells(form, find_cell_speed, &search);
    norm->speed = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        norm->speed = fmax(norm->speed, sqrt(search.squares[cell]));
    free(search.squares);
    norm->length = problem_width(form->problem);
    return status;
}

void norm_replace_cell_form(const dg_norm *norm, form_work *work)
{
    cell_form *volume = &work->volume;
    const cell_geometry *geometry = &work->cell.geometry;
    const int n = geometry->dimension + 1, count = volume->is_constant ? 1 : volume->table->count;
    const double streamline = norm->speed > 0 ? geometry_diameter(geometry) / norm->speed : 0;
    if (norm->speed > 0)
        volume->first_component = 0;
    for (int q = 0; q < count; q++) {
        const double measure = volume->is_constant ? geometry->volume : site_weight(&volume->site, q);
        double *at = volume->couplings + q; /* pair b holds the measure times b.grad of component b */
        for (int a = 1; a < n; a++)
            for (int b = 1; b < n; b++)
                at[(a * n + b) * count] += streamline * at[a * count] * (at[b * count] / measure);
        for (int b = 1; b < n; b++)
            at[b * count] = 0;
        at[0] = fabs(at[0]) + measure * norm->speed / norm->length;
    }
}

void norm_replace_face_form(face_form *face)
{
    const int sides = face->boundary ? 1 : 2;
    for (int q = 0; q < face->count; q++) {
        double flow = 0;
        for (int s = 0; s < sides; s++) {
            face_side *side = &face->sides[s];
            flow += fabs(side->outflow[q]) / sides;
            side->average[q] = side->inflow[q] = 0;
        }
        face->penalty[q] = fabs(face->penalty[q]) + face->weights[q] * flow / 2;
        if (face->inner)
            face->robin[q] = fabs(face->robin[q]);
    }
}

typedef struct {
    const dg_form *form;
    const double *w, *v;
    local_products *products;
} localization;

static void add_products(double weight, double w, double v, local_products *products)
{
    products->ww += weight * w * w;
    products->vv += weight * v * v;
    products->wv += weight * w * v;
}

static void add_face_products(const localization *l, form_work *work, local_products *products)
{
    const face_form *face = &work->face;
    const int count = face->count, sides = face->boundary ? 1 : 2;
    for (int s = 0; s < sides; s++) {
        const face_side *side = &face->sides[s];
        const int stride = side->table->stride;
        line_pair pair;
        line_pair_load(l->form->space, side->cell, l->w, l->v, &pair);
        work->kernels->dots(stride, count, stride, side->traces, pair.primal, work->at_points[s]);
        work->kernels->dots(stride, count, stride, side->traces, pair.dual, work->at_points[2 + s]);
    }
    for (int q = 0; q < count; q++) {
        const double w = work->at_points[0][q] - (face->boundary ? 0 : work->at_points[1][q]);
        const double v = work->at_points[2][q] - (face->boundary ? 0 : work->at_points[3][q]);
        add_products(face->penalty[q] / sides, w, v, products);
        if (face->inner)
            add_products(face->robin[q] / sides, work->at_points[1][q] + face_share(face, q) * w,
                         work->at_points[3][q] + face_share(face, q) * v, products);
    }
}

static int localize_on_cell(void *context, form_work *work)
{
    const localization *l = context;
    const int size = space_cell_size(l->form->space, work->cell.index);
    line_pair pair = {{0}, {0}}, negated = pair;
    line_pair_load(l->form->space, work->cell.index, l->w, l->v, &pair);
    TRY(cell_form_sample(l->form, work));
    cell_form_subtract(work, &pair, &negated);

    local_products products = {0};
    for (int i = 0; i < size; i++) {
        products.ww -= pair.primal[i] * negated.primal[i];
        products.vv -= pair.dual[i] * negated.dual[i];
        products.wv -= pair.dual[i] * negated.primal[i];
    }
    for (int face = 0; face <= work->cell.geometry.dimension; face++) {
        TRY(face_form_sample(l->form, face, work));
        add_face_products(l, work, &products);
    }
    l->products[work->cell.index] = (local_products){fmax(0, products.ww), fmax(0, products.vv), products.wv};
    return STATUS_OK;
}

int norm_localize(const dg_form *form, const double *w, const double *v, local_products *products)
{
    return form_visit_cells(form, localize_on_cell, &(localization){form, w, v, products});
}

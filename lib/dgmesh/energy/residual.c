/*
 * The equation's residual in a cell needs neither second derivatives nor those of K: integrating the form by
 * parts gives its moments against the orthonormal basis.
 */
#include "dgmesh/energy/residual.h"

#include "common/memory.h"
#include "dgmesh/energy/material.h"
#include "dgmesh/estimate/film.h"
#include "dgmesh/mesh/map.h"

#include <math.h>

typedef struct {
    double by_diameter, by_largest_k, change, energy;
} cell_squares;

typedef struct {
    dg_form form;
    const dgmesh_field *solution, *before;
    double *indicators;
    cell_squares *squares;
    hidden_share *hidden;
} estimation;

/* The form is symmetric, so the dual slot of the lines is free to carry the change of the solution. */
typedef struct {
    line_pair function, applied;
    material range;
    int length; /* of the function's lines */
    double indicator, change, energy;
} cell_state;

static double flux_weight(const form_work *work, const material *range)
{
    const cell_geometry *geometry = &work->cell.geometry;
    const double measure = geometry_face_measure(geometry, work->face.site.face);
    const double size = geometry->dimension == 2 ? measure : sqrt(measure), k = range->least_diffusion;
    const double weight = size / (work->cell.degree * k);
    return range->least_reaction > 0 ? fmin(weight, 1 / sqrt(k * range->least_reaction)) : weight;
}

/* The other side's fluxes become those that the condition asks of this side. */
static int add_sheet(form_work *work, const double *traces, double *fluxes, cell_state *state)
{
    face_form *f = &work->face;
    const face_side *side = &f->sides[0];
    samples data;
    double *changes = work->at_points[2];
    TRY(terms_sample(f->inner, PART_DATA, &f->site, work->data, &data));
    work->kernels->dots(side->table->stride, f->count, state->length, side->traces, state->function.dual,
                        changes);
    for (int q = 0; q < f->count; q++) {
        fluxes[q] += *sample_at(data, q) - f->robin[q] / f->weights[q] * traces[q];
        state->change += f->robin[q] / 2 * changes[q] * changes[q];
        state->energy += f->robin[q] / 2 * traces[q] * traces[q];
    }
    return STATUS_OK;
}

/* `traces` has the values of the solution and then its fluxes, as all the arrays of that name. */
static int add_jump(const estimation *e, form_work *work, const double *traces, cell_state *state)
{
    face_form *f = &work->face;
    const face_side *other = &f->sides[1];
    const int stride = other->table->stride;
    _Alignas(64) double neighbor[MAX_BASIS_SIZE];
    double *fluxes = work->at_points[1], square = 0;
    field_load_line(e->solution, other->cell, neighbor);
    work->kernels->dots(stride, f->count, stride, other->traces + f->count * stride, neighbor, fluxes);
    if (f->inner)
        TRY(add_sheet(work, traces, fluxes, state));
    for (int q = 0; q < f->count; q++) {
        const double share = 2 * other->average[q] * (traces[f->count + q] - fluxes[q]);
        square += share * share / f->weights[q];
    }
    state->indicator += flux_weight(work, &state->range) * square;
    return STATUS_OK;
}

static int add_boundary(form_work *work, const double *traces, cell_state *state)
{
    face_form *f = &work->face;
    const face_side *side = &f->sides[0];
    const material *range = &state->range;
    samples data;
    TRY(terms_sample(f->boundary, PART_DATA, &f->site, work->data, &data));
    double *changes = work->at_points[1], square = 0;
    work->kernels->dots(side->table->stride, f->count, state->length, side->traces, state->function.dual,
                        changes);
    for (int q = 0; q < f->count; q++) {
        double misfit = *sample_at(data, q) - traces[q];
        if (!is_dirichlet(f->boundary)) {
            misfit = *sample_at(data, q) - traces[f->count + q] - f->penalty[q] / f->weights[q] * traces[q];
            state->change += f->penalty[q] * changes[q] * changes[q];
            state->energy += f->penalty[q] * traces[q] * traces[q];
        }
        square += f->weights[q] * misfit * misfit;
    }
    const double sigma = penalty_factor(&work->cell) * range->most_diffusion +
                         sqrt(range->most_diffusion * range->least_reaction);
    state->indicator += square * (is_dirichlet(f->boundary) ? sigma : 4 * flux_weight(work, range));
    return STATUS_OK;
}

static int add_face(const estimation *e, int face, form_work *work, cell_state *state)
{
    TRY(face_form_sample(&e->form, face, work));
    const face_form *f = &work->face;
    const face_side *side = &f->sides[0];
    const int stride = side->table->stride;
    double *traces = work->at_points[0], *outflow = work->at_points[1];
    work->kernels->dots(stride, 2 * f->count, state->length, side->traces, state->function.primal, traces);
    for (int q = 0; q < f->count; q++)
        outflow[q] = f->weights[q] * traces[f->count + q];
    work->kernels->accumulate(stride, 1, f->count, side->traces, outflow, 1, state->applied.primal);
    if (!f->boundary)
        return add_jump(e, work, traces, state);
    return is_floating(f->boundary) ? STATUS_OK : add_boundary(work, traces, state);
}

/*
 * The integral of (f + rest / det F)^2 over the true cell, divided by the straight cell's volume. The
 * polynomial `rest` is overwritten.
 */
static int mean_square_residual(const dg_form *form, form_work *work, double *rest, double *square)
{
    const form_cell *cell = &work->cell;
    const int stride = work->volume.table->stride;
    const double uniform = form->space->layout ? form->space->layout->uniform_source : 0;
    samples f;
    const bool varies = terms_vary(cell->terms, PART_SOURCE);
    if (!varies && cell->geometry.is_affine) {
        TRY(terms_sample(cell->terms, PART_SOURCE, &work->volume.site, work->data, &f));
        rest[0] += f.values[0] + uniform;
        work->kernels->dots(stride, 1, stride, rest, rest, square);
        return STATUS_OK;
    }
    sample_site *site;
    TRY(form_site_in_cell(form, work, cell->degree + form->enrichment, form_cell_order(form, cell, varies),
                          &site));
    const tabulation *table = site->table;
    TRY(terms_sample(cell->terms, PART_SOURCE, site, work->data, &f));
    double *values = work->at_points[0];
    work->kernels->dots(stride, table->count, stride, table->lines, rest, values);
    *square = 0;
    for (int q = 0; q < table->count; q++) {
        const double determinant = site_frame(site, q)->volume / cell->geometry.volume;
        const double residual = *sample_at(f, q) + uniform + values[q] / determinant;
        *square += table->weights[q] * determinant * residual * residual;
    }
    return STATUS_OK;
}

static int estimate_cell(void *context, form_work *work)
{
    const estimation *e = context;
    const form_cell *cell = &work->cell;
    const int d = cell->geometry.dimension;
    cell_state state;
    TRY(material_sample(&e->form, work, &state.range));
    const int stride = work->volume.table->stride;
    state.length = dense_stride(space_cell_size(e->form.space, cell->index));
    state.indicator = 0;
    field_load_line(e->solution, cell->index, state.function.primal);
    memcpy(state.function.dual, state.function.primal, sizeof state.function.dual);
    film_sample(work, &state.function, &e->hidden[cell->index]);
    field_load_line(e->before, cell->index, state.function.dual);
    for (int i = 0; i < state.length; i++)
        state.function.dual[i] -= state.function.primal[i];
    line_pair_clear(&state.applied, stride);
    cell_form_subtract(work, &state.function, &state.applied);
    work->kernels->dots(stride, 1, state.length, state.applied.dual, state.function.dual, &state.change);
    work->kernels->dots(stride, 1, state.length, state.applied.primal, state.function.primal, &state.energy);
    state.change = fabs(state.change);
    state.energy = fabs(state.energy);

    for (int face = 0; face <= d; face++)
        TRY(add_face(e, face, work, &state));

    const double volume = cell->geometry.volume, size = d == 2 ? sqrt(volume) : cbrt(volume);
    double square;
    for (int i = 0; i < stride; i++)
        state.applied.primal[i] /= volume;
    TRY(mean_square_residual(&e->form, work, state.applied.primal, &square));
    const double stiffness = state.range.least_diffusion * cell->degree * cell->degree / (size * size);
    state.indicator += volume * square / fmax(stiffness, state.range.least_reaction);

    const double stretch = geometry_diameter(&cell->geometry) / size;
    const double isotropy = state.range.least_diffusion / state.range.most_diffusion;
    e->indicators[cell->index] = state.indicator;
    e->squares[cell->index] = (cell_squares){stretch * stretch * state.indicator, isotropy * state.indicator,
                                             state.change, state.energy};
    return STATUS_OK;
}

/* Then the residual is no polynomial, and other points than the matrix's may see what those have missed. */
static bool has_variable_terms(const dgmesh_problem *problem)
{
    for (int32_t label = 0; label < problem->mesh->cell_label_count; label++)
        if (terms_vary(&problem->regions[label], PARTS_OF_EQUATION))
            return true;
    return mesh_is_curved(problem->mesh) || problem->is_axisymmetric;
}

static int measure_residual(const solved_level *level, double *indicators, residual_estimate *estimate)
{
    const dg_form *form = level->form;
    estimation e = {*form, level->solution, level->before, indicators, NULL, NULL};
    e.form.enrichment = has_variable_terms(form->problem);
    const int32_t cell_count = form->space->mesh->cell_count;
    TRY(ALLOCATE(e.squares, cell_count));
    int status = ALLOCATE(e.hidden, cell_count);
    if (status == STATUS_OK)
        status = form_visit_cells(&e.form, estimate_cell, &e);
    if (status == STATUS_OK)
        status = films_add(form->space->mesh, e.hidden);
    double sum = 0, by_diameter = 0, by_largest_k = 0, largest = 0, change = 0, films = 0, energy = 0;
    for (int32_t cell = 0; status == STATUS_OK && cell < cell_count; cell++) {
        sum += indicators[cell];
        by_diameter += e.squares[cell].by_diameter;
        by_largest_k += e.squares[cell].by_largest_k;
        largest = fmax(largest, e.squares[cell].by_largest_k);
        change += e.squares[cell].change;
        energy += e.squares[cell].energy;
        films += e.hidden[cell].error;
        indicators[cell] += e.hidden[cell].error;
    }
    free(e.squares);
    free(e.hidden);
    TRY(status);
    REQUIRE(isfinite(by_diameter + change), "the energy of the error overflows; scale the data");
    *estimate = (residual_estimate){sqrt(sum),    sqrt(by_diameter), sqrt(by_largest_k), sqrt(largest),
                                    sqrt(change), sqrt(films),       sqrt(energy)};
    return STATUS_OK;
}

int residual_estimator(int count, const estimate_task *task)
{
    (void)count; /* there is one energy norm */
    const solved_level *level = &task->level;
    cell_estimates *cells = task->cells;
    level_record *record = task->record;
    const dg_space *space = level->form->space;
    residual_estimate residual;
    TRY(ALLOCATE(cells->indicators, space->mesh->cell_count));
    TRY(measure_residual(level, cells->indicators, &residual));
    double *figures = record->figures;
    record->energy = residual.energy;
    record->isotropy = residual.eta > 0 ? residual.eta_by_largest_k / residual.eta : 1;
    figures[DGMESH_FIGURE_ETA] = residual.eta;
    figures[DGMESH_FIGURE_ENERGY_CHANGE] = residual.change;
    record->residual_error = scale_residual(level->history, record, space->max_degree, &residual);

    /* The algebraic error is orthogonal to that of the discretisation. */
    figures[DGMESH_FIGURE_ERROR_ESTIMATE] =
        hypot(record->residual_error, figures[DGMESH_FIGURE_ALGEBRAIC_ERROR]) + record->rounding_error;
    return estimate_shape_energy(level, record);
}

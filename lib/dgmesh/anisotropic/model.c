#include "dgmesh/anisotropic/model.h"

#include "common/memory.h"
#include "dgmesh/anisotropic/shape.h"

#include <float.h>
#include <math.h>

/* Bounds on the factor by which the modes of one field fall from degree to degree. */
static const double FASTEST_DECAY = 0.02, SLOWEST_DECAY = 1;

/* The power of the gain from a better shape that is expected to come true. */
static const double TRUST = 0.5;

typedef struct {
    const model_source *source;
    shape_table *tables; /* by the cell's degree */
    cell_model *models;
} modelling;

static const double *modes_of_degree(const dgmesh_field *field, int32_t cell, int degree)
{
    return field_on_cell(field, cell) + basis_size(2, degree - 1);
}

static double size_of_modes(const dgmesh_field *field, int32_t cell, int degree)
{
    const double *modes = modes_of_degree(field, cell, degree);
    double square = 0;
    for (int i = 0; i <= degree; i++)
        square += modes[i] * modes[i];
    return sqrt(square);
}

/* Over two degrees where there are two, since a symmetry can empty every other one. */
static double decay_of(const model_source *source, int side, int32_t cell, int degree)
{
    const int span = degree > 1 ? 2 : 1;
    const double high = size_of_modes(source->errors[side], cell, degree + 1),
                 low = size_of_modes(source->fields[side], cell, degree + 1 - span);
    const double ratio = high < low ? high / low : high > 0 ? 1 : 0;
    return fmin(SLOWEST_DECAY, fmax(FASTEST_DECAY, span == 2 ? sqrt(ratio) : ratio));
}

static int model_cell(void *context, form_work *work)
{
    const modelling *m = context;
    const model_source *source = m->source;
    const int32_t cell = work->cell.index;
    const int degree = work->cell.degree;
    double couplings[COUPLINGS];
    TRY(cell_form_sample(&source->form, work));
    const int count = work->volume.is_constant ? 1 : work->volume.table->count;
    for (int pair = 0; pair < 9; pair++) {
        couplings[pair] = 0;
        for (int q = 0; q < count; q++)
            couplings[pair] += work->volume.couplings[pair * count + q];
    }

    const double *const modes[] = {modes_of_degree(source->errors[0], cell, degree + 1),
                                   modes_of_degree(source->errors[1], cell, degree + 1)};
    const cell_shape shape = best_shape(&m->tables[degree], couplings, modes);
    const cell_geometry *geometry = &work->cell.geometry;
    const double *const corners[] = {geometry->corners[0], geometry->corners[1], geometry->corners[2]};
    m->models[cell] =
        (cell_model){.log_metric = tensor_log(metric_of_triangle(corners, shape.stretch)),
                     .log_error = log(fmax(source->indicators[cell], DBL_MIN)) + TRUST * log(shape.gain),
                     .log_decay = log(decay_of(source, 0, cell, degree) * decay_of(source, 1, cell, degree)),
                     .order = shape.order,
                     .degree = (uint8_t)degree};
    return STATUS_OK;
}

int model_cells(const model_source *source, cell_model *models)
{
    const int max_degree = source->form.space->max_degree;
    modelling m = {.source = source, .models = models};
    TRY(ALLOCATE(m.tables, max_degree + 1));
    for (int degree = 1; degree <= max_degree; degree++)
        shape_table_fill(&m.tables[degree], degree + 1);
    const int status = form_visit_cells(&source->form, model_cell, &m);
    free(m.tables);
    return status;
}

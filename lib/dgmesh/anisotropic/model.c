#include "dgmesh/anisotropic/model.h"

#include "common/memory.h"
#include "dgmesh/anisotropic/shape.h"
#include "dgmesh/estimate/decay.h"

#include <float.h>
#include <math.h>

/* The modes of a field are not trusted to fall by more than this factor from degree to degree. */
static const double FASTEST_DECAY = 0.02;

/* The order of a quadrature error, where the data have a jump or a feature that the cell does not resolve. */
static const double DEFECT_ORDER = 1;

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

static double log_decay_of(const model_source *source, int32_t cell)
{
    double product = 1;
    for (int side = 0; side < 2; side++)
        product *= fmax(FASTEST_DECAY, mode_decay(source->fields[side], source->errors[side], cell));
    return log(product);
}

/* The couplings of the form with its coefficients averaged. */
static void average_couplings(const cell_form *volume, double *couplings)
{
    const int count = volume->is_constant ? 1 : volume->table->count;
    for (int pair = 0; pair < 3 * 3; pair++) {
        couplings[pair] = 0;
        for (int q = 0; q < count; q++)
            couplings[pair] += volume->couplings[pair * count + q];
    }
}

static int model_cell(void *context, form_work *work)
{
    const modelling *m = context;
    const model_source *source = m->source;
    const int32_t cell = work->cell.index;
    const int degree = work->cell.degree;
    double couplings[COUPLINGS];
    TRY(cell_form_sample(&source->form, work));
    average_couplings(&work->volume, couplings);

    const double *const modes[] = {modes_of_degree(source->errors[0], cell, degree + 1),
                                   modes_of_degree(source->errors[1], cell, degree + 1)};
    const cell_shape shape = best_shape(&m->tables[degree], couplings, modes);
    const cell_geometry *geometry = &work->cell.geometry;
    const double *const corners[] = {geometry->corners[0], geometry->corners[1], geometry->corners[2]};
    m->models[cell] =
        (cell_model){.log_metric = tensor_log(metric_of_triangle(corners, shape.stretch)),
                     .log_error = log(fmax(source->indicators[cell], DBL_MIN)) + TRUST * log(shape.gain),
                     .log_decay = log_decay_of(source, cell),
                     .order = shape.order,
                     .degree = (uint8_t)degree};
    /* With the other schemes the defect is mostly their adjoint inconsistency, which a higher degree does
     * mend. */
    if (source->form.symmetry < 0 && source->defects[cell] > source->indicators[cell] / 2) {
        m->models[cell].order = fmin(shape.order, DEFECT_ORDER);
        m->models[cell].keeps_degree = true;
    }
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

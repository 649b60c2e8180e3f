#include "dgmesh/assemble/mean.h"

#include "common/memory.h"
#include "dgmesh/assemble/conductor.h"

/* Two rules may happen to agree, as on a jump. */
static const double QUADRATURE_MARGIN = 100;

typedef struct {
    double volume, load, finer_load, size;
} cell_totals;

typedef struct {
    const dg_form *form;
    const dgmesh_field *field;
    cell_totals *totals;
} summation;

/* The norm of each line shows the size of data whose own integral vanishes. */
static void count_line(const double *line, int size, double *load, double *magnitude)
{
    double square = 0;
    for (int i = 0; i < size; i++)
        square += line[i] * line[i];
    *load += line[0];
    *magnitude += sqrt(square);
}

static int sum_load(const dg_form *form, form_work *work, double *load, double *magnitude)
{
    const int size = space_cell_size(form->space, work->cell.index);
    for (int face = WHOLE_CELL; face <= work->cell.geometry.dimension; face++) {
        if (face != WHOLE_CELL &&
            terms_vanish(terms_of_face(form->problem, form->space->mesh, work->cell.index, face), PART_DATA))
            continue;
        _Alignas(64) double line[MAX_BASIS_SIZE] = {0};
        if (face != WHOLE_CELL)
            TRY(face_form_sample(form, face, work));
        TRY(face == WHOLE_CELL ? cell_add_load(form, work, line) : face_add_load(work, line));
        count_line(line, size, load, magnitude);
    }
    return STATUS_OK;
}

/* With a field, `load` is its integral. */
static int sum_cell(void *context, form_work *work)
{
    const summation *s = context;
    const int32_t cell = work->cell.index;
    cell_totals *totals = &s->totals[cell];
    _Alignas(64) double line[MAX_BASIS_SIZE] = {0};
    TRY(cell_add_uniform(s->form, work, 1, line));
    totals->volume = line[0];
    for (int i = 0; s->field && i < space_cell_size(s->form->space, cell); i++)
        totals->load += line[i] * field_on_cell(s->field, cell)[i];
    if (s->field)
        return STATUS_OK;
    dg_form finer = *s->form;
    finer.enrichment = 1;
    TRY(sum_load(s->form, work, &totals->load, &totals->size));
    return sum_load(&finer, work, &totals->finer_load, &(double){0});
}

/* In the result, `finer_load` is the sum of the cells' differences between the two rules. */
static int sum_cells(const dg_form *form, const dgmesh_field *field, cell_totals *whole)
{
    summation s = {form, field, NULL};
    TRY(ALLOCATE(s.totals, form->space->mesh->cell_count));
    const int status = form_visit_cells(form, sum_cell, &s);
    long double volume = 0, load = 0;
    *whole = (cell_totals){0};
    for (const cell_totals *cell = s.totals; cell < s.totals + form->space->mesh->cell_count; cell++) {
        volume += cell->volume;
        load += cell->load;
        whole->size += cell->size;
        whole->finer_load += fabs(cell->finer_load - cell->load);
    }
    whole->volume = (double)volume;
    whole->load = (double)load;
    free(s.totals);
    return status;
}

int mean_balance_load(const dg_form *form, double slack)
{
    mesh_layout *layout = form->space->layout;
    cell_totals whole;
    double *fluxes;
    TRY(sum_cells(form, NULL, &whole));
    TRY(ALLOCATE(fluxes, layout->conductor_count));
    conductors_set_loads(form, fluxes);
    for (int32_t k = 0; k < layout->conductor_count; k++)
        count_line(&fluxes[k], 1, &whole.load, &whole.size);
    free(fluxes);
    REQUIRE(
        fabs(whole.load) <= slack * whole.size + QUADRATURE_MARGIN * whole.finer_load,
        "the Neumann data do not balance: with the sources they sum to %.6g, and a problem with a given mean "
        "has a solution only if they sum to 0",
        whole.load);
    layout->volume = whole.volume;
    layout->uniform_source = -whole.load / whole.volume;
    return STATUS_OK;
}

int assemble_balanced_goal(const dg_form *form, const goal_functional *functional, discrete_goal *goal)
{
    TRY(assemble_goal(form, functional, goal));
    if (!problem_has_mean(form->problem))
        return STATUS_OK;
    long double of_one = 0;
    for (int32_t block = 0; block < form->space->block_count; block++)
        of_one += goal->vector[form->space->starts[block]];
    goal_functional balanced = *functional;
    balanced.uniform = (double)-of_one / form->space->layout->volume;
    discrete_goal_release(goal);
    TRY(assemble_goal(form, &balanced, goal));
    goal->constant = (double)of_one * given_mean(form->problem);
    return STATUS_OK;
}

static double *constant_entry(const dg_system *system, int32_t cell)
{
    return matrix_block(&system->matrix, cell, cell);
}

void mean_pin_system(const dg_space *space, dg_system *system)
{
    system->pinned_cell = 0;
    for (int32_t cell = 1; cell < space->mesh->cell_count; cell++)
        if (*constant_entry(system, cell) > *constant_entry(system, system->pinned_cell))
            system->pinned_cell = cell;
    *constant_entry(system, system->pinned_cell) *= 2;
}

void mean_unpin_system(dg_system *system)
{
    *constant_entry(system, system->pinned_cell) /= 2;
}

static void add_constant(dgmesh_field *field, double constant)
{
    for (int32_t block = 0; block < field->space->block_count; block++)
        *field_on_cell(field, block) += constant;
}

void mean_pin_field(const dg_system *system, dgmesh_field *field)
{
    add_constant(field, -*field_on_cell(field, system->pinned_cell));
}

int mean_set(const dg_form *form, double mean, dgmesh_field *field)
{
    dg_form own = *form;
    own.space = field->space;
    cell_totals whole;
    TRY(sum_cells(&own, field, &whole));
    add_constant(field, mean - whole.load / whole.volume);
    return STATUS_OK;
}

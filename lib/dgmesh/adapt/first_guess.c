#include "dgmesh/adapt/first_guess.h"

#include "common/format.h"
#include "dgmesh/assemble/posedness.h"
#include "dgmesh/mesh/box_tree.h"

#include <math.h>

/* The slope has no symmetry, and raises a guess by about a quarter of its size across the domain. */
static const double SLOPE[MAX_DIMENSION] = {0.2, 0.13, 0.07};

typedef struct {
    dg_form form;
    const dgmesh_field *field;
    bool takes_given; /* on the regions that have a guess */
    bounds box;
    double value, slope;
    double measure, sums[STATE_SIZE];
} guessing;

static int add_dirichlet_values(void *context, form_work *work)
{
    guessing *g = context;
    const dgmesh_mesh *mesh = g->form.space->mesh;
    sample_site *site = &work->data_site;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            const term_set *terms = terms_of_face(g->form.problem, mesh, cell, face);
            if (!is_dirichlet(terms))
                continue;
            samples data;
            form_enter_cell(&g->form, cell, work);
            TRY(form_place(&g->form, &work->cell, face, 1, form_order(1, true), site));
            TRY(terms_sample(terms, PART_DATA, site, work->data, &data));
            for (int q = 0; q < site->table->count; q++) {
                g->measure += site_weight(site, q);
                g->value += site_weight(site, q) / g->measure * (*sample_at(data, q) - g->value);
            }
        }
    return STATUS_OK;
}

/* A constant stays one exactly, so that a term which vanishes with the gradient is seen to. */
static int project_cell(void *context, form_work *work)
{
    const guessing *g = context;
    const form_cell *cell = &work->cell;
    const dgmesh_mesh *mesh = g->form.space->mesh;
    sample_site *site;
    samples values = {&g->value, 0};
    TRY(form_site_in_cell(&g->form, work, cell->degree, form_order(cell->degree, true), &site));
    if (g->takes_given && cell->terms->given & PART_INITIAL)
        TRY(terms_sample(cell->terms, PART_INITIAL, site, work->data, &values));
    const tabulation *table = site->table;
    double *own = memset(field_on_cell(g->field, cell->index), 0, sizeof *own * table->size);
    own[0] = values.values[0];
    for (int q = 0; q < table->count; q++) {
        double change = *sample_at(values, q) - values.values[0];
        for (int k = 0; k < mesh->dimension && k < MAX_DIMENSION; k++)
            change += g->slope * SLOPE[k] * (site_points(site)[q * mesh->dimension + k] - g->box.low[k]);
        for (int i = 0; i < table->size; i++)
            own[i] += table->weights[q] * change * table->lines[q * table->stride + i];
    }
    return STATUS_OK;
}

static int try_guess(dgmesh_adapt *adapt, guessing *g)
{
    dg_space *space = g->form.space;
    TRY(form_visit_cells(&g->form, project_cell, g));
    for (int32_t block = space->mesh->cell_count; block < space->block_count; block++)
        *field_on_cell(g->field, block) = g->value;
    TRY(refer_to_field(adapt, g->field));
    dg_form form = adapt_form_at(adapt, space, g->field);
    TRY(check_posedness(&form));
    dg_system system;
    int status = assemble_system(&form, &system);
    dg_system_release(&system);
    for (int k = 0; k < adapt->problem->goal_count && status == STATUS_OK; k++) {
        discrete_goal goal;
        status = assemble_goal(&form, &adapt->problem->goals[k], &goal);
        discrete_goal_release(&goal);
    }
    return status;
}

int first_guess_choose(dgmesh_adapt *adapt, dg_space *space)
{
    dgmesh_field_destroy(adapt->first_guess);
    adapt->first_guess = NULL;
    TRY(field_create(&adapt->first_guess, space));
    guessing g = {.form = adapt_form(adapt, space), .field = adapt->first_guess};
    g.box = bounds_of_vertices(space->mesh);
    TRY(form_with_work(&g.form, add_dirichlet_values, &g));
    const double values[] = {g.value, g.value, 1, 0.5, -1, 1000};
    const double extent = pow(adapt->problem->domain_measure, 1.0 / space->mesh->dimension);
    char first_fault[MESSAGE_CAPACITY];
    for (size_t k = 0; k < 2 * sizeof values / sizeof *values; k++) {
        g.takes_given = k < 2;
        g.value = values[k / 2];
        g.slope = k % 2 == 0 ? 0 : (g.value == 0 ? 1 : fabs(g.value)) / extent;
        const int status = try_guess(adapt, &g);
        if (status != STATUS_SINGULAR)
            return status;
        if (k == 0)
            format_text(first_fault, sizeof first_fault, "%s", message_get());
    }
    return FAIL(STATUS_SINGULAR, "%s. Newton's method found no other start either; give it an initial guess",
                first_fault);
}

static int add_states(void *context, form_work *work)
{
    guessing *g = context;
    for (int32_t cell = 0; cell < g->form.space->mesh->cell_count; cell++) {
        sample_site *site;
        form_enter_cell(&g->form, cell, work);
        TRY(form_site_in_cell(&g->form, work, work->cell.degree, form_order(work->cell.degree, false),
                              &site));
        for (int q = 0; q < site->table->count; q++) {
            const double *state = site_states(site) + q * STATE_SIZE;
            g->measure += site_weight(site, q);
            for (int k = 0; k < STATE_SIZE; k++)
                g->sums[k] += site_weight(site, q) * (k == 0 ? state[k] : fabs(state[k]));
        }
    }
    return STATUS_OK;
}

int refer_to_field(dgmesh_adapt *adapt, const dgmesh_field *field)
{
    guessing g = {.form = adapt_form_at(adapt, field->space, field)};
    TRY(form_with_work(&g.form, add_states, &g));
    for (int k = 0; k < STATE_SIZE; k++)
        g.sums[k] /= g.measure;
    return problem_refer(adapt->problem, g.sums);
}

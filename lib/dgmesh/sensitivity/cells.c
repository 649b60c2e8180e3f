/* The Lagrangian inside a cell:  w u + f z - K grad u.grad z - b.grad u z - gamma u z. */
#include "common/status.h"
#include "dgmesh/sensitivity/densities.h"

void lagrangian_load(const lagrangian *l, int32_t block, line_pair *pair)
{
    line_pair_clear(pair, dense_stride(space_cell_size(l->adjoint->space, block)));
    field_load_line(l->solution, block, pair->primal);
    field_load_line(l->adjoint, block, pair->dual);
}

void components_at(const form_work *work, const sample_site *site, const double *line, double *components)
{
    const tabulation *table = site->table;
    work->kernels->dots(table->stride, (table->dimension + 1) * table->count, table->stride, table->lines,
                        line, components);
}

void gradient_at(const sample_site *site, const double *components, int q, double *gradient)
{
    for (int k = 0; k < MAX_DIMENSION; k++) {
        gradient[k] = 0;
        for (int m = 1; m <= site->table->dimension; m++)
            gradient[k] += components[m * site->table->count + q] * site_frame(site, q)->gradients[m][k];
    }
}

void diffusion_density(const form_cell *cell, const double *const left[2], const double *const right[2],
                       int q, double *densities)
{
    const int d = cell->geometry.dimension;
    if (!has_tensor_diffusion(cell->terms)) {
        densities[q] = dot3(left[0], right[0]) + dot3(left[1], right[1]);
        return;
    }
    for (int i = 0; i < d; i++)
        for (int j = 0; j < d; j++)
            densities[(q * d + i) * d + j] = left[0][i] * right[0][j] + left[1][i] * right[1][j];
}

/* u and z have the components of the two functions. */
static void fill_densities(const lagrangian *l, const form_work *work, const sample_site *site,
                           term_part part, const double *u, const double *z, double *densities)
{
    static const double NONE[MAX_DIMENSION];
    const int d = site->table->dimension;
    for (int q = 0; q < site->table->count; q++) {
        const double measure = site_weight(site, q);
        double of_u[MAX_DIMENSION] = {0}, of_z[MAX_DIMENSION] = {0};
        if (part & PARTS_OF_FLUX)
            gradient_at(site, u, q, of_u);
        for (int k = 0; k < d; k++)
            of_u[k] *= -measure;
        if (part == PART_DIFFUSION) {
            gradient_at(site, z, q, of_z);
            diffusion_density(&work->cell, (const double *[]){of_z, NONE}, (const double *[]){of_u, NONE}, q,
                              densities);
        } else if (part == PART_VELOCITY) {
            for (int k = 0; k < d; k++)
                densities[q * d + k] = of_u[k] * z[q];
        } else {
            densities[q] = measure * (part == PART_REACTION ? -u[q] * z[q]
                                      : part == PART_SOURCE ? z[q]
                                                            : l->goal->scale * u[q]);
        }
    }
}

int add_cell_densities(const lagrangian *l, form_work *work, double *sums)
{
    static const term_part PARTS[] = {PART_DIFFUSION, PART_VELOCITY, PART_REACTION, PART_SOURCE, PART_WEIGHT};
    enum {
        PART_COUNT = sizeof PARTS / sizeof *PARTS
    };
    const form_cell *cell = &work->cell;
    const bool has_goal = goal_has_cell(l->goal, l->form->space->mesh, cell->index);
    const formula_slopes *slopes[PART_COUNT];
    bool is_touched = false, varies = false;
    for (int k = 0; k < PART_COUNT; k++) {
        const bool is_weight = PARTS[k] == PART_WEIGHT;
        slopes[k] = is_weight && !has_goal
                        ? NULL
                        : slopes_of(&l->slopes, is_weight ? &l->goal->terms : cell->terms, PARTS[k]);
        is_touched |= slopes[k] != NULL;
        varies |= slopes[k] && !slopes[k]->is_constant;
    }
    if (!is_touched)
        return STATUS_OK;
    sample_site *site;
    line_pair functions;
    TRY(form_site_in_cell(l->form, work, cell->degree, form_cell_order(l->form, cell, varies), &site));
    lagrangian_load(l, cell->index, &functions);
    components_at(work, site, functions.primal, work->at_points[0]);
    components_at(work, site, functions.dual, work->at_points[1]);
    for (int k = 0; k < PART_COUNT; k++)
        if (slopes[k]) {
            fill_densities(l, work, site, PARTS[k], work->at_points[0], work->at_points[1], work->diffusion);
            TRY(slopes_contract_on(slopes[k], site, work->diffusion, sums));
        }
    return STATUS_OK;
}

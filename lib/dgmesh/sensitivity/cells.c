/* The Lagrangian inside a cell:  w u + f z - K grad u.grad z - b.grad u z - gamma u z. */
#include "common/status.h"
#include "dgmesh/sensitivity/densities.h"

void lagrangian_load(const lagrangian *l, int32_t block, line_pair *pair)
{
    line_pair_clear(pair, dense_stride(space_cell_size(l->adjoint->space, block)));
    field_load_line(l->solution, block, pair->primal);
    field_load_line(l->adjoint, block, pair->dual);
}

void lagrangian_evaluate(const lagrangian *l, form_work *work, sample_site *site)
{
    const int32_t cell = work->cell.index;
    for (int k = 0; k < 2; k++) {
        const dgmesh_field *field = k == 0 ? l->solution : l->adjoint;
        site_evaluate(site, field_on_cell(field, cell), space_cell_size(field->space, cell),
                      work->at_points[k]);
    }
}

void diffusion_density(const form_cell *cell, const double *const left[2], const double *const right[2],
                       int q, double *densities)
{
    const int d = cell->geometry.dimension == 2 ? 2 : 3;
    if (terms_find(cell->terms, PART_DIFFUSION)->kind->rank == 0) {
        densities[q] = dot3(left[0], right[0]) + dot3(left[1], right[1]);
        return;
    }
    for (int i = 0; i < d; i++)
        for (int j = 0; j < d; j++)
            densities[(q * d + i) * d + j] = left[0][i] * right[0][j] + left[1][i] * right[1][j];
}

static void fill_densities(const lagrangian *l, const form_work *work, const sample_site *site,
                           term_part part, double *densities)
{
    static const double NONE[MAX_DIMENSION];
    const int d = site->table->dimension == 2 ? 2 : 3;
    for (int q = 0; q < site->table->count; q++) {
        const double *u = work->at_points[0] + q * STATE_SIZE, *z = work->at_points[1] + q * STATE_SIZE;
        const double measure = site_weight(site, q),
                     of_u[] = {-measure * u[1], -measure * u[2], -measure * u[3]};
        if (part == PART_DIFFUSION) {
            diffusion_density(&work->cell, (const double *[]){z + 1, NONE}, (const double *[]){of_u, NONE}, q,
                              densities);
        } else if (part == PART_VELOCITY) {
            for (int k = 0; k < d; k++)
                densities[q * d + k] = of_u[k] * z[0];
        } else {
            densities[q] = measure * (part == PART_REACTION ? -u[0] * z[0]
                                      : part == PART_SOURCE ? z[0]
                                                            : l->goal->scale * u[0]);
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
    TRY(form_site_in_cell(l->form, work, cell->degree, form_cell_order(l->form, cell, varies), &site));
    lagrangian_evaluate(l, work, site);
    for (int k = 0; k < PART_COUNT; k++)
        if (slopes[k]) {
            fill_densities(l, work, site, PARTS[k], work->diffusion);
            slopes_contract_on(slopes[k], site, work->diffusion, sums);
        }
    return STATUS_OK;
}

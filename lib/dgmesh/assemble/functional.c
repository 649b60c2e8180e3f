#include "dgmesh/assemble/functional.h"

#include "common/memory.h"

int cell_add_goal(const dg_form *form, const goal_functional *goal, form_work *work, double *line)
{
    if (!goal_has_cell(goal, form->space->mesh, work->cell.index))
        return STATUS_OK;
    return cell_add_integral(form, work, &goal->terms, PART_WEIGHT, goal->scale, line);
}

int face_goal_sample(const goal_functional *goal, form_work *work, face_goal *sampled)
{
    face_form *f = &work->face;
    const face_side *side = &f->sides[0];
    samples data, weight;
    TRY(terms_sample(f->boundary, PART_DATA, &f->site, work->data, &data));
    TRY(terms_sample(&goal->terms, PART_WEIGHT, &f->site, work->at_points[0], &weight));
    sampled->offset = 0;
    for (int q = 0; q < f->count; q++) {
        const boundary_point point = {.is_dirichlet = is_dirichlet(f->boundary),
                                      .data = *sample_at(data, q),
                                      .normal_diffusion = side->normal_diffusion[q],
                                      .outflow = side->outflow[q],
                                      .measure = f->weights[q],
                                      .inflow = side->inflow[q],
                                      .penalty = f->penalty[q]};
        const goal_factors factors = goal->kind->on_boundary(&point, goal->scale * *sample_at(weight, q));
        sampled->factors[q] = factors.value;
        sampled->factors[f->count + q] = factors.flux;
        sampled->offset += factors.offset;
    }
    return STATUS_OK;
}

int face_add_goal(const dg_form *form, const goal_functional *goal, form_work *work, double *line,
                  double *offset)
{
    const face_form *f = &work->face;
    if (!goal_has_face(goal, form->space->mesh, work->cell.index, f->site.face))
        return STATUS_OK;
    face_goal sampled;
    TRY(face_goal_sample(goal, work, &sampled));
    const face_side *side = &f->sides[0];
    work->kernels->accumulate(side->table->stride, 1, 2 * f->count, side->traces, sampled.factors, 1, line);
    *offset += sampled.offset;
    return STATUS_OK;
}

typedef struct {
    const dg_form *form;
    discrete_goal *goal;
} assembly;

static int assemble_cell(void *context, form_work *work)
{
    const dg_form *form = ((assembly *)context)->form;
    discrete_goal *goal = ((assembly *)context)->goal;
    const dg_space *space = form->space;
    const int32_t cell = work->cell.index;
    const int size = space_cell_size(space, cell);
    _Alignas(64) double line[MAX_BASIS_SIZE];
    memset(line, 0, sizeof *line * dense_stride(size));
    TRY(cell_add_goal(form, goal->functional, work, line));
    for (int face = 0; face <= space->mesh->dimension; face++)
        if (goal_has_face(goal->functional, space->mesh, cell, face)) {
            TRY(face_form_sample(form, face, work));
            TRY(face_add_goal(form, goal->functional, work, line, &goal->offsets[cell]));
        }
    memcpy(goal->vector + space->starts[cell], line, sizeof *line * size);
    return STATUS_OK;
}

int assemble_goal(const dg_form *form, const goal_functional *functional, discrete_goal *goal)
{
    *goal = (discrete_goal){.functional = functional};
    TRY(ALLOCATE_ALIGNED(goal->vector, form->space->size));
    TRY(ALLOCATE(goal->offsets, form->space->mesh->cell_count));
    return form_visit_cells(form, assemble_cell, &(assembly){form, goal});
}

void discrete_goal_release(discrete_goal *goal)
{
    free(goal->vector);
    free(goal->offsets);
    *goal = (discrete_goal){0};
}

double discrete_goal_value(const discrete_goal *goal, const dg_space *space, const double *x)
{
    long double value = 0; /* the terms of a flux cancel */
    for (int32_t cell = 0; cell < space->mesh->cell_count; cell++) {
        value += goal->offsets[cell];
        for (int32_t i = space->starts[cell]; i < space->starts[cell + 1]; i++)
            value += (long double)goal->vector[i] * x[i];
    }
    return (double)value;
}

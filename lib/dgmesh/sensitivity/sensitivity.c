#include "dgmesh/sensitivity/sensitivity.h"

#include "common/memory.h"
#include "dgmesh/assemble/mean.h"
#include "dgmesh/sensitivity/densities.h"

typedef struct {
    lagrangian l;
    int count;
    double *shares;   /* `count` for each cell, so that the sums do not depend on the threads */
    bool *is_counted; /* for each conductor */
} summation;

static int add_cell(void *context, form_work *work)
{
    const summation *s = context;
    double *sums = s->shares + (int64_t)work->cell.index * s->count;
    TRY(add_cell_densities(&s->l, work, sums));
    for (int face = 0; face <= work->cell.geometry.dimension; face++)
        TRY(add_face_densities(&s->l, face, work, sums));
    return add_point_densities(&s->l, work, sums);
}

/* The given flux of each times its adjoint. */
static int add_conductors(summation *s, double *sums)
{
    const dg_space *space = s->l.form->space;
    const dgmesh_mesh *mesh = space->mesh;
    const int corners = mesh->dimension + 1;
    TRY(ALLOCATE(s->is_counted, space->layout->conductor_count));
    for (int64_t k = 0; k < space->layout->floating_count; k++) {
        const floating_face face = space->layout->floating[k];
        const term_set *terms = terms_of_face(s->l.form->problem, mesh, (int32_t)(face.slot / corners),
                                              (int)(face.slot % corners));
        if (!s->is_counted[face.conductor])
            slopes_contract(slopes_of(&s->l.slopes, terms, PART_TOTAL), 0, 1, NULL, NULL,
                            field_on_cell(s->l.adjoint, mesh->cell_count + face.conductor), sums);
        s->is_counted[face.conductor] = true;
    }
    return STATUS_OK;
}

/* A given mean times J(1). */
static int add_mean(const lagrangian *l, double *sums)
{
    const formula_slopes *slopes = slopes_of(&l->slopes, &l->form->problem->domain, PART_TOTAL);
    if (!slopes)
        return STATUS_OK;
    discrete_goal goal;
    const int status = assemble_balanced_goal(l->form, l->goal, &goal);
    const double of_one = -goal.functional.uniform * l->form->space->layout->volume;
    discrete_goal_release(&goal);
    TRY(status);
    slopes_contract(slopes, 0, 1, NULL, NULL, &of_one, sums);
    return STATUS_OK;
}

static int sum_up(summation *s, const char *const *names, double *sums)
{
    const int32_t cell_count = s->l.form->space->mesh->cell_count;
    TRY(slopes_build(&s->l.slopes, s->l.form->problem, s->count, names));
    TRY(ALLOCATE(s->shares, (int64_t)cell_count * s->count));
    TRY(form_visit_cells(s->l.form, add_cell, s));
    for (int64_t cell = 0; cell < cell_count; cell++)
        for (int k = 0; k < s->count; k++)
            sums[k] += s->shares[cell * s->count + k];
    TRY(add_conductors(s, sums));
    TRY(add_mean(&s->l, sums));
    for (int k = 0; k < s->count; k++)
        REQUIRE(isfinite(sums[k]), "there is no sensitivity to %s: a formula has no finite derivative by it",
                names[k]);
    return STATUS_OK;
}

int sensitivities_of(const dg_form *form, const goal_functional *goal, const dgmesh_field *solution,
                     const dgmesh_field *adjoint, int count, const char *const *names, double *values)
{
    double *sums;
    TRY(ALLOCATE(sums, count));
    int status = STATUS_OK;
    for (int first = 0; first < count && status == STATUS_OK; first += MAX_SLOPES) {
        summation s = {.l = {.form = form, .goal = goal, .solution = solution, .adjoint = adjoint},
                       .count = count - first < MAX_SLOPES ? count - first : MAX_SLOPES};
        status = sum_up(&s, names + first, sums + first);
        slopes_release(&s.l.slopes);
        free(s.shares);
        free(s.is_counted);
    }
    if (status == STATUS_OK)
        memcpy(values, sums, sizeof *sums * count);
    free(sums);
    return status;
}

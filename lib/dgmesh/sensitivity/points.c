/* The Lagrangian at points: the strength of each source times z, and a goal there. */
#include "common/status.h"
#include "dgmesh/sensitivity/densities.h"

/* The steps of central differences, as shares of the cell for a polynomial and of the domain for a weight. */
static const double CELL_STEP = 1e-3, DOMAIN_STEP = 1e-6;

typedef struct {
    double value, gradient[MAX_DIMENSION];
} jet;

static int evaluate(const lagrangian *l, form_work *work, const double *barycentric, const double *line,
                    jet *found)
{
    point_basis basis;
    TRY(point_basis_at(l->form, work, barycentric, &basis));
    *found = (jet){0};
    for (int i = 0; i < basis.size; i++) {
        found->value += line[i] * basis.values[i];
        for (int k = 0; k < MAX_DIMENSION; k++)
            found->gradient[k] += line[i] * basis.gradients[k][i];
    }
    return STATUS_OK;
}

static int add(const lagrangian *l, const term_set *terms, term_part part, const double *densities,
               double *sums)
{
    return slopes_contract(slopes_of(&l->slopes, terms, part), l->form->space->mesh->dimension, 1,
                           terms_constant(terms, DGMESH_GOAL_POSITION), densities, sums);
}

static int add_source(const lagrangian *l, form_work *work, const placed_source *source,
                      const double *adjoint, double *sums)
{
    const term_set *terms = &l->form->problem->sources[source->index].terms;
    jet z;
    TRY(evaluate(l, work, source->at.barycentric, adjoint, &z));
    for (int k = 0; k < MAX_DIMENSION; k++)
        z.gradient[k] *= *terms_constant(terms, DGMESH_SOURCE_STRENGTH);
    TRY(add(l, terms, PART_TOTAL, &z.value, sums));
    return add(l, terms, PART_POSITION, z.gradient, sums);
}

/* The derivative along the unit vector `along`, and the gradient of that. */
static int differentiate(const lagrangian *l, form_work *work, const double *barycentric,
                         const double *solution, const double *along, jet *found)
{
    const int d = work->cell.geometry.dimension;
    if (work->cell.degree < 2 && slopes_of(&l->slopes, &l->goal->terms, PART_POSITION))
        return FAIL(STATUS_UNSUPPORTED,
                    "the sensitivity of the derivative \"%s\" to its position needs degree 2 or more",
                    l->goal->name);
    point_frame frame;
    jet ends[2];
    TRY(point_frame_at(work, barycentric, &frame));
    const double step = CELL_STEP / geometry_surface_ratio(&work->cell.geometry);
    for (int side = 0; side < 2; side++) {
        double moved[MAX_CORNERS];
        for (int i = 0; i <= d; i++)
            moved[i] = barycentric[i] + (2 * side - 1) * step * dot3(frame.gradients[i], along);
        TRY(evaluate(l, work, moved, solution, &ends[side]));
    }
    found->value = dot3(found->gradient, along);
    for (int k = 0; k < MAX_DIMENSION; k++)
        found->gradient[k] = (ends[1].gradient[k] - ends[0].gradient[k]) / (2 * step);
    return STATUS_OK;
}

static int weight_at(const lagrangian *l, int axis, double shift, double *weight)
{
    const int d = l->form->space->mesh->dimension;
    double point[MAX_DIMENSION], storage;
    memcpy(point, terms_constant(&l->goal->terms, DGMESH_GOAL_POSITION), sizeof point);
    point[axis] += shift;
    samples found;
    TRY(terms_evaluate(&l->goal->terms, PART_WEIGHT, d, 1, point, &storage, &found));
    *weight = *found.values;
    return STATUS_OK;
}

static int add_goal(const lagrangian *l, form_work *work, const double *solution, double *sums)
{
    const term_set *terms = &l->goal->terms;
    const double *barycentric = l->form->space->layout->goal_points[l->goal->index].barycentric;
    const double *direction = terms_constant(terms, DGMESH_GOAL_DIRECTION),
                 length = sqrt(dot3(direction, direction));
    const int d = work->cell.geometry.dimension;
    jet u;
    double weight, densities[MAX_DIMENSION] = {0};
    TRY(weight_at(l, 0, 0, &weight));
    TRY(evaluate(l, work, barycentric, solution, &u));
    if (length > 0) {
        const double along[] = {direction[0] / length, direction[1] / length, direction[2] / length};
        for (int k = 0; k < d; k++)
            densities[k] = weight * (u.gradient[k] - dot3(u.gradient, along) * along[k]) / length;
        TRY(add(l, terms, PART_DIRECTION, densities, sums));
        TRY(differentiate(l, work, barycentric, solution, along, &u));
    }
    TRY(add(l, terms, PART_WEIGHT, &u.value, sums));
    const double step = DOMAIN_STEP * pow(l->form->problem->domain_measure, 1.0 / d);
    for (int k = 0; k < d && slopes_of(&l->slopes, terms, PART_POSITION); k++) {
        double before, after;
        TRY(weight_at(l, k, -step, &before));
        TRY(weight_at(l, k, step, &after));
        densities[k] = weight * u.gradient[k] + (after - before) / (2 * step) * u.value;
    }
    return add(l, terms, PART_POSITION, densities, sums);
}

int add_point_densities(const lagrangian *l, form_work *work, double *sums)
{
    const mesh_layout *layout = l->form->space->layout;
    const placed_source *end, *source = layout_sources(layout, work->cell.index, &end);
    const bool has_goal =
        l->goal->kind->is_at_point && layout->goal_points[l->goal->index].cell == work->cell.index;
    if (source == end && !has_goal)
        return STATUS_OK;
    line_pair functions;
    lagrangian_load(l, work->cell.index, &functions);
    for (; source != end; source++)
        TRY(add_source(l, work, source, functions.dual, sums));
    return has_goal ? add_goal(l, work, functions.primal, sums) : STATUS_OK;
}

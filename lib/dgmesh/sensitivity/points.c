/* The Lagrangian at points: the strength of each source times z, and a goal there. */
#include "common/status.h"
#include "dgmesh/assemble/newton_goals.h"
#include "dgmesh/sensitivity/densities.h"

/* The steps of central differences, as shares of the cell for a polynomial and of the domain for a weight. */
static const double CELL_STEP = 1e-3, DOMAIN_STEP = 1e-6;

static int evaluate(const lagrangian *l, form_work *work, const double *barycentric, const double *line,
                    double *found)
{
    point_basis basis;
    TRY(point_basis_at(l->form, work, barycentric, &basis));
    point_evaluate(&basis, line, basis.size, found);
    return STATUS_OK;
}

static void add(const lagrangian *l, const term_set *terms, term_part part, const double *state,
                const double *densities, double *sums)
{
    slopes_contract(slopes_of(&l->slopes, terms, part), l->form->space->mesh->dimension, 1,
                    terms_constant(terms, DGMESH_GOAL_POSITION), state, densities, sums);
}

static int add_source(const lagrangian *l, form_work *work, const placed_source *source,
                      const double *adjoint, double *sums)
{
    const term_set *terms = &l->form->problem->sources[source->index].terms;
    double z[STATE_SIZE];
    TRY(evaluate(l, work, source->at.barycentric, adjoint, z));
    for (int k = 1; k < STATE_SIZE; k++)
        z[k] *= *terms_constant(terms, DGMESH_SOURCE_STRENGTH);
    add(l, terms, PART_TOTAL, NULL, z, sums);
    add(l, terms, PART_POSITION, NULL, z + 1, sums);
    return STATUS_OK;
}

/* The rate at which the gradient changes along a vector. */
static int second_derivative(const lagrangian *l, form_work *work, const double *barycentric,
                             const double *solution, const double *along, double *rate)
{
    const int d = work->cell.geometry.dimension;
    if (work->cell.degree < 2)
        return FAIL(STATUS_UNSUPPORTED,
                    "the sensitivity of the derivative \"%s\" to its position needs degree 2 or more",
                    l->goal->name);
    point_frame frame;
    double ends[2][STATE_SIZE];
    TRY(point_frame_at(work, barycentric, &frame));
    const double step = CELL_STEP / geometry_surface_ratio(&work->cell.geometry) / sqrt(dot3(along, along));
    for (int side = 0; side < 2; side++) {
        double moved[MAX_CORNERS];
        for (int i = 0; i <= d; i++)
            moved[i] = barycentric[i] + (2 * side - 1) * step * dot3(frame.gradients[i], along);
        TRY(evaluate(l, work, moved, solution, ends[side]));
    }
    for (int k = 0; k < MAX_DIMENSION; k++)
        rate[k] = (ends[1][1 + k] - ends[0][1 + k]) / (2 * step);
    return STATUS_OK;
}

static int weight_at(const lagrangian *l, const double *u, int axis, double shift, double *jet)
{
    double point[MAX_DIMENSION];
    memcpy(point, terms_constant(&l->goal->terms, DGMESH_GOAL_POSITION), sizeof point);
    point[axis] += shift;
    return point_weight_jet(l->goal, l->form->space->mesh->dimension, point, u, jet);
}

static int add_goal(const lagrangian *l, form_work *work, const double *solution, double *sums)
{
    const term_set *terms = &l->goal->terms;
    const double *barycentric = l->form->space->layout->goal_points[l->goal->index].barycentric;
    const double *direction = terms_constant(terms, DGMESH_GOAL_DIRECTION),
                 length = sqrt(dot3(direction, direction));
    const int d = work->cell.geometry.dimension;
    double u[STATE_SIZE], weight[JET_SIZE], densities[MAX_DIMENSION] = {0}, on_gradient[MAX_DIMENSION];
    TRY(evaluate(l, work, barycentric, solution, u));
    TRY(weight_at(l, u, 0, 0, weight));
    const double value = length > 0 ? dot3(direction, u + 1) / length : u[0];
    add(l, terms, PART_WEIGHT, u, &value, sums);
    for (int k = 0; k < MAX_DIMENSION; k++) {
        const double along = length > 0 ? direction[k] / length : 0;
        densities[k] = length > 0 ? weight[0] * (u[1 + k] - value * along) / length : 0;
        on_gradient[k] = weight[0] * along + value * weight[2 + k];
    }
    add(l, terms, PART_DIRECTION, NULL, densities, sums);
    if (!slopes_of(&l->slopes, terms, PART_POSITION))
        return STATUS_OK;

    memset(densities, 0, sizeof densities);
    if (dot3(on_gradient, on_gradient) > 0)
        TRY(second_derivative(l, work, barycentric, solution, on_gradient, densities));
    const double on_value = (length > 0 ? 0 : weight[0]) + value * weight[1];
    const double step = DOMAIN_STEP * pow(l->form->problem->domain_measure, 1.0 / d);
    for (int k = 0; k < d; k++) {
        double before[JET_SIZE], after[JET_SIZE];
        TRY(weight_at(l, u, k, -step, before));
        TRY(weight_at(l, u, k, step, after));
        densities[k] += on_value * u[1 + k] + (after[0] - before[0]) / (2 * step) * value;
    }
    add(l, terms, PART_POSITION, NULL, densities, sums);
    return STATUS_OK;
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

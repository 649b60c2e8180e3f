#include "dgmesh/assemble/functional.h"

#include "common/memory.h"
#include "dgmesh/assemble/conductor.h"
#include "dgmesh/assemble/newton_goals.h"
#include "dgmesh/assemble/newton_terms.h"

/* The value, or the derivative along the direction, from the value and the gradient. */
static double measure_at_point(const goal_functional *goal, const double *state)
{
    const double *direction = terms_constant(&goal->terms, DGMESH_GOAL_DIRECTION);
    const double length = sqrt(dot3(direction, direction));
    return length > 0 ? dot3(direction, state + 1) / length : state[0];
}

static int add_point_goal(const dg_form *form, const goal_functional *goal, form_work *work, double *line,
                          double *offset)
{
    const int32_t cell = work->cell.index;
    point_basis basis;
    double state[STATE_SIZE] = {0}, weight[JET_SIZE];
    TRY(point_basis_at(form, work, form->space->layout->goal_points[goal->index].barycentric, &basis));
    if (goal->terms.linearised)
        point_evaluate(&basis, form->state.coefficients + form->space->starts[cell],
                       space_cell_size(form->space, cell), state);
    TRY(point_weight_jet(goal, work->cell.geometry.dimension,
                         terms_constant(&goal->terms, DGMESH_GOAL_POSITION), state, weight));
    const double density = measure_at_point(goal, state);
    for (int i = 0; i < basis.size; i++) {
        const double mode[] = {basis.values[i], basis.gradients[0][i], basis.gradients[1][i],
                               basis.gradients[2][i]};
        line[i] += weight[0] * measure_at_point(goal, mode) + density * jet_slope(weight, mode);
    }
    *offset -= density * jet_slope(weight, state);
    return STATUS_OK;
}

int cell_add_goal(const dg_form *form, const goal_functional *goal, form_work *work, double *line,
                  double *offset)
{
    TRY(cell_add_uniform(form, work, goal->uniform, line));
    if (goal->kind->is_at_point && form->space->layout->goal_points[goal->index].cell == work->cell.index)
        return add_point_goal(form, goal, work, line, offset);
    if (!goal_has_cell(goal, form->space->mesh, work->cell.index))
        return STATUS_OK;
    if (goal->terms.linearised)
        return cell_add_nonlinear_goal(form, goal, work, line, offset);
    return cell_add_integral(form, work, &goal->terms, PART_WEIGHT, goal->scale, line);
}

bool goal_applies_to_face(const dg_space *space, const goal_functional *goal, int32_t cell, int face)
{
    const int64_t slot = mesh_slot(space->mesh, cell, face);
    const int32_t other = space->neighbors[slot];
    if (!goal->kind->on_boundary && goal->terms.on_gradient)
        return goal_has_cell(goal, space->mesh, cell) ||
               (other != NO_NEIGHBOR && goal_has_cell(goal, space->mesh, other));
    return goal->kind->on_boundary &&
           (goal_has_face(goal, space->mesh, cell, face) ||
            (space->neighbors[slot] != NO_NEIGHBOR && space->mesh->face_labels[slot] != 0 &&
             goal_has_face(goal, space->mesh, space->neighbors[slot], space->neighbor_faces[slot])));
}

bool face_goal_applies(const dg_form *form, const goal_functional *goal, const form_work *work)
{
    return goal_applies_to_face(form->space, goal, work->cell.index, work->face.site.face);
}

int face_goal_weights(const dg_form *form, const goal_functional *goal, form_work *work, int side,
                      double *weights)
{
    face_form *f = &work->face;
    sample_site *site = side == 0 ? &f->site : &f->other_site;
    const double share = goal_share_of_face(goal, form->space->mesh, f->sides[side].cell, site->face);
    samples weight = {&share, 0};
    if (share > 0)
        TRY(terms_sample(&goal->terms, PART_WEIGHT, site, weights, &weight));
    for (int q = 0; q < f->count; q++)
        weights[q] = share * goal->scale * *sample_at(weight, q);
    return STATUS_OK;
}

boundary_point boundary_point_of(const face_form *f, int q, double data)
{
    const face_side *side = &f->sides[0];
    return (boundary_point){.is_dirichlet = holds_value(f->boundary),
                            .data = data,
                            .normal_diffusion = side->normal_diffusion[q],
                            .outflow = side->outflow[q],
                            .measure = f->weights[q],
                            .inflow = side->inflow[q],
                            .penalty = f->penalty[q]};
}

interface_point interface_point_of(const face_form *f, int side, int q, double data)
{
    return (interface_point){.has_diffusion =
                                 f->sides[0].normal_diffusion[q] + f->sides[1].normal_diffusion[q] > 0,
                             .data = data,
                             .alpha = f->inner ? f->robin[q] / f->weights[q] : 0,
                             .resistance = f->inner ? f->resistance[q] : 0,
                             .outflow = f->sides[side].outflow[q],
                             .share = side == 0 ? face_share(f, q) : 1 - face_share(f, q),
                             .measure = f->weights[q]};
}

/* The offset is linear in the data, so with 1 for the value of a conductor it is the factor of that. */
static void sample_on_boundary(const goal_functional *goal, const face_form *f, samples data,
                               const double *weights, face_goal *sampled)
{
    const bool floats = is_floating(f->boundary);
    for (int q = 0; q < f->count; q++) {
        const boundary_point point = boundary_point_of(f, q, floats ? 1 : *sample_at(data, q));
        const goal_factors factors = goal->kind->on_boundary(&point, weights[q]);
        sampled->factors[q] = sampled->traces[q] = factors.value;
        sampled->factors[f->count + q] = factors.flux;
        *(floats ? &sampled->on_conductor : &sampled->offset) += factors.offset;
    }
}

/* The scheme's flux out of side 0 is {F(u)} - sigma [u], and that out of side 1 its negative. */
static void sample_on_interface(const goal_functional *goal, const face_form *f, samples data,
                                double *const weights[2], face_goal *sampled)
{
    for (int q = 0; q < f->count; q++) {
        interface_factors of[2];
        for (int side = 0; side < 2; side++) {
            const interface_point point = interface_point_of(f, side, q, *sample_at(data, q));
            of[side] = goal->kind->on_interface(&point, weights[side][q]);
        }
        const double flux = (of[0].flux - of[1].flux) / f->weights[q];
        sampled->factors[q] = (of[0].trace + of[1].trace) * face_share(f, q) +
                              (of[0].upwind + of[1].upwind) * face_upwind_share(f, q) - flux * f->penalty[q];
        sampled->factors[f->count + q] = flux * f->sides[0].average[q];
        sampled->traces[q] = of[0].trace + of[1].trace + of[0].upwind + of[1].upwind;
        sampled->offset += of[0].offset;
    }
}

int face_goal_sample(const dg_form *form, const goal_functional *goal, form_work *work, face_goal *sampled)
{
    face_form *f = &work->face;
    double *const weights[2] = {work->at_points[0], work->at_points[1]};
    sampled->offset = sampled->on_conductor = 0;
    sampled->has_vectors = false;
    if (!goal->kind->on_boundary)
        return face_goal_of_gradient(form, goal, work, sampled);
    samples data;
    TRY(terms_sample(terms_of_face(form->problem, form->space->mesh, work->cell.index, f->site.face),
                     PART_DATA, &f->site, work->data, &data));
    for (int side = 0; side < (f->boundary ? 1 : 2); side++)
        TRY(face_goal_weights(form, goal, work, side, weights[side]));
    if (f->boundary)
        sample_on_boundary(goal, f, data, weights[0], sampled);
    else
        sample_on_interface(goal, f, data, weights, sampled);
    return form->state.coefficients ? face_goal_linearise(form, goal, work, sampled) : STATUS_OK;
}

int face_add_goal(const dg_form *form, const goal_functional *goal, form_work *work, double *line,
                  double *offset)
{
    if (!face_goal_applies(form, goal, work))
        return STATUS_OK;
    face_goal sampled;
    TRY(face_goal_sample(form, goal, work, &sampled));
    const face_side *side = &work->face.sides[0];
    work->kernels->accumulate(side->table->stride, 1, 2 * work->face.count, side->traces, sampled.factors, 1,
                              line);
    if (sampled.has_vectors)
        site_add_gradients(work, &work->face.site, sampled.vectors[0], line);
    for (int q = 0; side_has_flux_rest(side) && q < work->face.count; q++)
        *offset += sampled.factors[work->face.count + q] * side->flux_offset[q];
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
    TRY(cell_add_goal(form, &goal->functional, work, line, &goal->offsets[cell]));
    for (int face = 0; face <= space->mesh->dimension; face++)
        if (goal_applies_to_face(space, &goal->functional, cell, face)) {
            TRY(face_form_sample(form, face, work));
            TRY(face_add_goal(form, &goal->functional, work, line, &goal->offsets[cell]));
        }
    memcpy(goal->vector + space->starts[cell], line, sizeof *line * size);
    return STATUS_OK;
}

int assemble_goal(const dg_form *form, const goal_functional *functional, discrete_goal *goal)
{
    *goal = (discrete_goal){.functional = *functional};
    TRY(ALLOCATE_ALIGNED(goal->vector, form->space->size));
    TRY(ALLOCATE(goal->offsets, form->space->block_count));
    TRY(form_visit_cells(form, assemble_cell, &(assembly){form, goal}));
    const int32_t first = form->space->starts[form->space->mesh->cell_count];
    memset(goal->vector + first, 0, sizeof(double) * (form->space->size - first));
    return conductors_add_goal(form, functional, goal->vector + first);
}

void discrete_goal_release(discrete_goal *goal)
{
    free(goal->vector);
    free(goal->offsets);
    *goal = (discrete_goal){0};
}

double discrete_goal_value(const discrete_goal *goal, const dg_space *space, const double *x)
{
    long double value = goal->constant; /* the terms of a flux cancel */
    for (int32_t cell = 0; cell < space->block_count; cell++) {
        value += goal->offsets[cell];
        for (int32_t i = space->starts[cell]; i < space->starts[cell + 1]; i++)
            value += (long double)goal->vector[i] * x[i];
    }
    return (double)value;
}

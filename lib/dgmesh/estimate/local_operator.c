#include "dgmesh/estimate/local_operator.h"

#include "common/memory.h"

#include <math.h>

/* By about this factor the aspect varies among the cells at a vertex of an ordinary mesh. */
static const double GRADATION = 4;

static double trace_of(const double *diffusion, int components, int dimension)
{
    double trace = 0;
    for (int i = 0; i < components; i += dimension + 1)
        trace += diffusion[i];
    return trace;
}

/* Where K jumps inside a cell the error lives on the soft side, so the size of K is its harmonic mean, down
 * to a hundredth of the arithmetic one. */
static void freeze_diffusion(const form_work *work, double *diffusion)
{
    const cell_form *volume = &work->volume;
    const int d = volume->table->dimension, components = has_tensor_diffusion(work->cell.terms) ? d * d : 1;
    samples_mean(volume->diffusion, volume->table, components, diffusion);
    const double arithmetic = trace_of(diffusion, components, d);
    if (volume->diffusion.step == 0 || arithmetic == 0)
        return;
    double ratio = 0;
    for (int q = 0; q < volume->table->count; q++)
        ratio += volume->table->weights[q] /
                 (trace_of(sample_at(volume->diffusion, q), components, d) / arithmetic + 1e-2);
    for (int i = 0; i < components; i++)
        diffusion[i] /= ratio;
}

/* What the mean velocity leaves out counts as a reaction, or a stagnation point would have no operator. */
static double freeze_reaction(const form_work *work, const double *mean_velocity)
{
    const cell_form *volume = &work->volume;
    if (volume->is_constant)
        return fabs(volume->reaction.values[0]);
    double reaction = 0, variance = 0;
    for (int q = 0; q < volume->table->count; q++) {
        reaction += volume->table->weights[q] * fabs(*sample_at(volume->reaction, q));
        for (int k = 0; k < volume->table->dimension; k++) {
            const double deviation = sample_at(volume->velocity, q)[k] - mean_velocity[k];
            variance += volume->table->weights[q] * deviation * deviation;
        }
    }
    return reaction + sqrt(variance) / geometry_diameter(&work->cell.geometry);
}

void local_operator_freeze(const form_work *work, local_operator *op)
{
    const cell_geometry *geometry = &work->cell.geometry;
    const int d = geometry->dimension;
    double diffusion[MAX_COMPONENTS] = {0}, velocity[MAX_DIMENSION] = {0};
    freeze_diffusion(work, diffusion);
    samples_mean(work->volume.velocity, work->volume.table, d, velocity);
    const double reaction = freeze_reaction(work, velocity), speed = sqrt(dot3(velocity, velocity));
    const bool is_tensor = has_tensor_diffusion(work->cell.terms);
    const double along_fibres = is_tensor ? trace_of(diffusion, d * d, d) : 0;
    const double diameter = geometry_diameter(geometry);
    *op = (local_operator){.rate = reaction + (speed + along_fibres / diameter) / diameter,
                           .reaction = reaction,
                           .transport = speed / diameter,
                           .diffusion = is_tensor ? along_fibres / d : diffusion[0],
                           .diameter = diameter};
    point_frame frame;
    site_mean_frame(&work->volume.site, &frame);
    op->volume = frame.volume;
    cell_couplings(&(point_operator){d, is_tensor, diffusion, velocity, reaction}, &frame, op->couplings);

    /* A mass term of the size of the stiffness barely touches the oscillating modes. It stands in for the
     * neighbours on the modes that the cell hardly resists: constants, and those along a thin cell or across
     * an anisotropic K. */
    double stiffness = 0;
    for (int a = 1; a <= d; a++)
        stiffness += op->couplings[a * (d + 2)];
    op->mass = stiffness;
    op->couplings[0] += op->mass;

    for (int face = 0; face <= d; face++) {
        op->rho[face] = fmax(0, d * frame.volume * dot3(velocity, frame.gradients[face]));
        op->throughput += op->rho[face];
        op->inflow[face] = op->rho[face] > stiffness ? op->rho[face] : 0;
        const double *normal = frame.gradients[face];
        op->aspect = fmax(op->aspect, diameter * sqrt(dot3(normal, normal)));
    }
}

void local_operator_add_face(const face_form *face, local_operator *op)
{
    if (face->boundary)
        op->inflow[face->site.face] = 0;
    for (int q = 0; (face->boundary || face->inner) && q < face->count; q++)
        op->rho[face->site.face] +=
            fabs(face->boundary ? face->penalty[q] : face->robin[q] * face_share(face, q));
}

/* How firmly a cell holds a thin neighbour of its own length. */
static double hold_of(const local_operator *op)
{
    return op->aspect * op->diffusion;
}

/* A poorer conductor counts as an equal one, since the cells on the other side still hold. */
static void release_sliver(const dgmesh_mesh *mesh, int32_t cell, const int32_t *weakest,
                           local_operator *operators)
{
    local_operator *op = &operators[cell];
    double share = 1;
    for (int corner = 0; corner <= mesh->dimension; corner++) {
        const local_operator *other = &operators[weakest[mesh->cells[mesh_slot(mesh, cell, corner)]] - 1];
        share = fmin(share, GRADATION * other->aspect * fmax(op->diffusion, other->diffusion) / hold_of(op));
    }
    op->couplings[0] -= (1 - share) * op->mass;
}

int local_operators_release_slivers(const dgmesh_mesh *mesh, local_operator *operators)
{
    int32_t *weakest; /* one more than that cell of each vertex */
    TRY(ALLOCATE(weakest, mesh->vertex_count));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int corner = 0; corner <= mesh->dimension; corner++) {
            int32_t *at = &weakest[mesh->cells[mesh_slot(mesh, cell, corner)]];
            if (*at == 0 || hold_of(&operators[cell]) < hold_of(&operators[*at - 1]))
                *at = cell + 1;
        }
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        if (operators[cell].aspect > GRADATION && operators[cell].diffusion > 0)
            release_sliver(mesh, cell, weakest, operators);
    free(weakest);
    return STATUS_OK;
}

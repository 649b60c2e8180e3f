/*
 * Layers that are too thin for the penalty to notice.
 *
 * Where diffusion is weak, the discrete solution jumps across a face, or ignores its boundary condition, and
 * one more degree would do the same. The true solution has a layer there, with the impedance
 * sqrt(n.K n rate), where `rate` is that of the reaction and of the transport along the face. The layer is
 * worth, to the goal,
 *
 *     impedance [u] [z]                     inside, and on a Dirichlet face;
 *     r(u) r(z) / (alpha + impedance)       on another, where r is the residual of the boundary condition.
 *
 * Round a thin core on the axis of a revolved body, u goes like the logarithm of the radius. The method lacks
 * the resistance of the octaves that its polynomials do not follow, and on a Dirichlet face their conductance
 * too.
 *
 * An interior face with a condition or a goal has both kinds. A flow through a condition leaves a layer
 * upstream of it, with the impedance b.n.
 *
 * There is such a layer too where a scalar K falls towards a Dirichlet face, since the penalty falls with it.
 *
 * Along a wall, a coarse cell thickens the layer of u for all the way downstream, and that of the adjoint for
 * all the way upstream. Each then looks smooth where the other is wrong, and refining one place alone does
 * not move the goal. So on walls the two factors are also paired from afar, as a product of norms.
 */
#ifndef LIB_DGMESH_ESTIMATE_HIDDEN_LAYER_H
#define LIB_DGMESH_ESTIMATE_HIDDEN_LAYER_H

#include "dgmesh/estimate/local_operator.h"

/* A cell's share of the errors that no residual shows. It starts as zero. */
typedef struct {
    double error;
    double wall; /* from 0 to 1: how far the cell has a Dirichlet wall with such a layer */
    double carried_primal, carried_dual; /* the squared jumps in the flow, which count if it has */
    double wall_primal, wall_dual;       /* the cell's shares of the squares of those norms */
    struct {
        double error, mean, least; /* the last two are of K in the cell */
    } film;
    double currents[MAX_CORNERS]
                   [2];  /* the scheme's diffusive fluxes of u and of the adjoint, into each face */
    double densities[2]; /* the largest of those, over the measure of its face */
} hidden_share;

/* After face_form_sample, with the solutions as for face_form_subtract. Adds to the cell's share. */
int hidden_layer_add(const dg_form *form, const goal_functional *goal, form_work *work,
                     const local_operator *op, const line_pair solutions[2], hidden_share *share);

/* Once all faces are in: add the product of the norms to the cells' errors. */
void hidden_layers_pair_walls(const dg_space *space, hidden_share *shares);

/*
 * Beyond a Dirichlet face u is its data, and the adjoint is the weight of a flux goal, or else zero. Beyond
 * a floating one the conductor's values are added. After
 * face_form_sample; the samples are in work->at_points[2] and [3].
 */
int sample_outside(const dg_form *form, const goal_functional *goal, form_work *work,
                   const line_pair *conductor, samples *primal, samples *dual);

#endif

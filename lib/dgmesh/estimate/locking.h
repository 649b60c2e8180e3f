/*
 * Locking. Where K is much larger along curved lines than across them, u is nearly constant along the lines.
 * Polynomials of degree p follow lines that turn by theta only to theta^p, so they meet the diffusion
 * K_along theta^2p across them. Where that exceeds K_across, the solution and the adjoint come out flat. One
 * more degree is flat too, and the residuals are small against K_along, so they show nothing.
 *
 * The rise that is lost in such a cell is about theta^2 of the whole rise across lines of that curvature.
 */
#ifndef LIB_DGMESH_ESTIMATE_LOCKING_H
#define LIB_DGMESH_ESTIMATE_LOCKING_H

#include "dgmesh/assemble/form.h"

/* After cell_form_sample: the share of the cell's (f, z) and (j, u) that may be lost, from 0 to 1. */
double locked_share(const form_work *work);

#endif

/*
 * The saddle points (37) and (48) of Rojas and others, as one matrix with two right-hand sides:
 *
 *     | G    A E | | epsilon |   | l |        | G    A E | | v* |   |  0   |
 *     | E'A'  0  | |   u_h   | = | 0 |,       | E'A'  0  | | w* | = | E' q |.
 *
 * A, l and q are the dG system on the test space, G is the Gram matrix of its norm, and E embeds the
 * continuous trial space in it. By inf-sup stability E'G E is close to the Schur complement E'A' inv(G) A E.
 */
#ifndef LIB_DGMESH_ASFEM_SADDLE_H
#define LIB_DGMESH_ASFEM_SADDLE_H

#include "dgmesh/assemble/assemble.h"
#include "dgmesh/assemble/functional.h"
#include "dgmesh/conforming/conforming.h"

typedef struct {
    const dg_form *form; /* with a norm; on the test space, which has one degree */
    const dg_system *dg;
    const dgmesh_matrix *gram;
    const conforming_space *trial; /* with no fixed unknowns */
} saddle_parts;

/*
 * The system has a block row for each cell and then one for each trial unknown. `schur` becomes E'G E, with
 * more mass where advection dominates. Both start zeroed, and the caller releases them also after a failure.
 */
int saddle_assemble(const saddle_parts *parts, dg_system *system, dgmesh_matrix *schur);

/* A goal of the test space as one of the saddle point, with an offset for each block row. Release it
 * likewise. */
int saddle_restrict_goal(const saddle_parts *parts, const discrete_goal *dg, discrete_goal *goal);

#endif

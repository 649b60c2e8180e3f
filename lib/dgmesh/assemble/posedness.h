/* The ways in which a problem plainly fails to have a unique solution. */
#ifndef LIB_DGMESH_ASSEMBLE_POSEDNESS_H
#define LIB_DGMESH_ASSEMBLE_POSEDNESS_H

#include "dgmesh/assemble/form.h"

/*
 * Fails with STATUS_SINGULAR and the place if the equation has no term on a cell, if flow without diffusion
 * enters where there is no Dirichlet data, or if a constant solves the homogeneous problem on a connected
 * part and no mean is given for it. Fails too for a flow through a resistance, and for a mean that the
 * problem cannot take: it must have no other anchor, and its flow must conserve.
 */
int check_posedness(const dg_form *form);

#endif

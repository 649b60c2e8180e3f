/*
 * Diagonal matrices R and C, of powers of two, that give the rows and columns of R A C about one size. Any
 * would do for the arguments that use them; a good pair makes their norms sharp.
 */
#ifndef BICGQOI_EVIDENCE_SCALING_H
#define BICGQOI_EVIDENCE_SCALING_H

#include "bicgqoi/system/system.h"

/* scale[PRIMAL] = R, which suits r, and scale[DUAL] = C, which suits s. `work` has two pairs of vectors. */
int scaling_find(working_system *system, uint64_t key, double *const scale[2], double *const work[4]);

/* The norms over all ranks of scale[side] v[side], for each side. */
int scaled_norms(working_system *system, double *const scale[2], double *const v[2], double norms[2]);

#endif

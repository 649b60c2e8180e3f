/* Incomplete factors that are safe to smooth with. */
#ifndef BICGQOI_MULTILEVEL_CONVERGENT_H
#define BICGQOI_MULTILEVEL_CONVERGENT_H

#include "bicgqoi/precond/precond.h"

/* precond_ilu(), with the shift raised for a symmetric scalar matrix until x += inv(M) (b - A x) converges.
 */
int precond_convergent_ilu(bicgqoi_precond **smoother, bicgqoi_matrix *matrix, ilu_settings settings);

#endif

/**
 * @file
 * A block preconditioner for saddle points, as mixed and minimum-residual methods and constrained problems
 * give them.
 */
#ifndef BICGQOI_SADDLE_H
#define BICGQOI_SADDLE_H

#include <bicgqoi/precond.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * For a matrix A of four parts, the block triangular P:
 *
 *     A = | G   B |      P = | G~   0  |      G~ ≈ G,   S~ ≈ S = C inv(G) B + D.
 *         | C  -D |          | C   -S~ |
 *
 * Usually G is symmetric positive definite, C = B' and D = 0. With exact parts every eigenvalue of inv(P) A
 * is 1, and two iterations solve the system. P is not symmetric, so it serves BiCG and GMRES.
 *
 * S~ is best made from a sparse matrix that is spectrally close to S: if the problem is inf-sup stable, the
 * Gram matrix of the second unknown's norm, such as the pressure mass matrix for Stokes flow.
 *
 * All three arguments are retained. P reads C from @p matrix as it is at the time; to follow new values in
 * the parts, call bicgqoi_precond_update() on them.
 *
 * @param[out] precond  New handle; release it with bicgqoi_precond_destroy().
 * @param gram          G~. Its size says where the second unknown begins.
 * @param schur         S~, with the sign of S above.
 * @retval BICGQOI_ERROR_ARGUMENT  The sizes of the parts do not add up to that of the matrix.
 */
BICGQOI_API bicgqoi_status bicgqoi_precond_saddle_point(bicgqoi_precond **precond, bicgqoi_matrix *matrix,
                                                        bicgqoi_precond *gram, bicgqoi_precond *schur);

#ifdef __cplusplus
}
#endif

#endif

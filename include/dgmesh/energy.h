/**
 * @file
 * The options of ::DGMESH_METHOD_ENERGY, and what it can tell a linear solver about the spectrum.
 *
 * Numbers in brackets are those of Arioli, Georgoulis and Loghin, "Stopping criteria for adaptive finite
 * element solvers". With the algebraic error E and the residual estimator eta, level m + 1 is solved until
 *
 *     E_m^2 + mu E_(m+1)^2 <= nu eta_m^2.    (4.7)
 */
#ifndef DGMESH_ENERGY_H
#define DGMESH_ENERGY_H

#include <dgmesh/adapt.h>

#ifdef __cplusplus
extern "C" {
#endif

/** mu in (4.7), positive. The default is 7.14e4 in 2D and 1.38e5 in 3D. It may change between levels. */
DGMESH_API dgmesh_status dgmesh_adapt_set_energy_mu(dgmesh_adapt *adapt, double mu);

/** nu in (4.7), likewise. The default is 2.44 in 2D and 2.17 in 3D. With 0, levels are solved to rounding. */
DGMESH_API dgmesh_status dgmesh_adapt_set_energy_nu(dgmesh_adapt *adapt, double nu);

/** Ways to get below the smallest eigenvalue of A. None of them holds for a preconditioned matrix. */
typedef enum dgmesh_eigenvalue_bound {
    DGMESH_EIGENVALUE_POINCARE = 0, /**< (4.9), from Poincaré's inequality and the smallest cell. A bound. */
    DGMESH_EIGENVALUE_PATCH = 1,    /**< The same from the smallest support of an unknown. A sharper bound. */
    DGMESH_EIGENVALUE_ADAPTIVE = 2  /**< (4.11) and (4.12), from the refined subdomains. An estimate. */
} dgmesh_eigenvalue_bound;

/**
 * For a solver: a positive number below the smallest eigenvalue of the system's matrix.
 *
 * @param[out] is_guaranteed  Whether that is proven.
 * @retval DGMESH_ERROR_UNSUPPORTED  The method is another one, or the problem has neither Dirichlet data on
 *                                   the whole boundary nor a positive reaction everywhere.
 */
DGMESH_API dgmesh_status dgmesh_system_eigenvalue_bound(dgmesh_system *system, dgmesh_eigenvalue_bound kind,
                                                        double *lambda, int *is_guaranteed);

/**
 * Gershgorin's guaranteed bound of that eigenvalue, with the unknowns scaled by @p weights. It is sharp for
 * weights near A^-1 (1, ..., 1) if no entry off the diagonal is positive. It is 0 if it proves nothing, as
 * when a weight is not positive.
 *
 * @retval DGMESH_ERROR_UNSUPPORTED  The method is another one.
 */
DGMESH_API dgmesh_status dgmesh_system_gershgorin_bound(const dgmesh_system *system, const double *weights,
                                                        double *lambda);

#ifdef __cplusplus
}
#endif

#endif

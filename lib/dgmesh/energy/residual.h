/*
 * The residual estimator of the error in the energy norm. On a cell of size h = |cell|^(1/d) and degree p,
 * with k the smallest eigenvalue of K,
 *
 *     eta^2 = min(h^2 / (p^2 k), 1 / gamma) |f + div K grad u - gamma u|^2
 *           + sum over faces of  min(h_e / (p k), 1 / sqrt(k gamma)) |jump of n.K grad u|^2
 *           + sum over Dirichlet faces of  sigma |g - u|^2.
 *
 * For p = k = 1 and gamma = 0 the first two terms are those of Arioli, Georgoulis and Loghin, with a length
 * for h_e. Where K jumps, the stiffer side takes the jump; a Neumann or Robin face has no other side.
 */
#ifndef LIB_DGMESH_ENERGY_RESIDUAL_H
#define LIB_DGMESH_ENERGY_RESIDUAL_H

#include "dgmesh/estimate/estimator.h"

typedef struct {
    double eta;
    double eta_by_diameter;  /* with the diameter for h, which keeps it above the error on stretched cells */
    double eta_by_largest_k; /* with the largest eigenvalue for k, which keeps it small under anisotropy */
    double largest;          /* of one cell, in the same terms */
    double change;           /* the energy norm of the solution minus the one before */
    double films;  /* that of what insulating films inside cells would change; see estimate/film.h */
    double energy; /* the norm of the solution */
} residual_estimate;

/* The estimator. The solution and the one before are continuous. The indicators are the cells' eta^2. */
int residual_estimator(int count, const estimate_task *task);

/*
 * scaling.c: from eta, whose constant is unknown, to an estimate of the discretisation error. The level's
 * space contains those of the earlier ones, and `record` has its eta and its change.
 */
double scale_residual(level_history history, level_record *record, int degree,
                      const residual_estimate *residual);

/* shape_error.c: set the geometry error of `record`, in the energy norm, and its worst shape. */
int estimate_shape_energy(const solved_level *level, level_record *record);

/* exact_error.c: the energy norm of the problem's exact solution minus a field. */
int exact_energy_error(const dg_form *form, const dgmesh_field *solution, double *error);

#endif

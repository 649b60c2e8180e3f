/**
 * @file
 * libbicgqoi as the linear solver of libdgmesh's adaptive loop. Link with `pkg-config dgmesh-bicgqoi`.
 */
#ifndef DGMESH_BICGQOI_H
#define DGMESH_BICGQOI_H

#include <bicgqoi.h>
#include <dgmesh.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The solver's options. The adaptive loop owns them. */
typedef struct dgmesh_bicgqoi dgmesh_bicgqoi;

/** The preconditioner. Only the first is ever replaced by another. */
typedef enum dgmesh_bicgqoi_precond {
    DGMESH_BICGQOI_PRECOND_AUTO = 0,      /**< Multilevel, and others if progress stops. The default. */
    DGMESH_BICGQOI_PRECOND_NONE = 1,      /**< None. */
    DGMESH_BICGQOI_PRECOND_JACOBI = 2,    /**< The diagonal blocks. */
    DGMESH_BICGQOI_PRECOND_ILU0 = 3,      /**< Block-ILU(0). */
    DGMESH_BICGQOI_PRECOND_LU = 4,        /**< Exact LU. */
    DGMESH_BICGQOI_PRECOND_MULTILEVEL = 5 /**< Multigrid on the coarse spaces that the loop supplies. */
} dgmesh_bicgqoi_precond;

/**
 * When the solver stops; bicgqoi/stop.h describes each. Numbers in brackets are those of Dolejší and Tichý.
 */
typedef enum dgmesh_bicgqoi_stop {
    /** The goal is safely within the level's accuracy, and x and y are fit for the estimator. The default. */
    DGMESH_BICGQOI_STOP_SAFE = 0,
    DGMESH_BICGQOI_STOP_RESIDUAL = 1,                /**< (75) */
    DGMESH_BICGQOI_STOP_PRECONDITIONED_RESIDUAL = 2, /**< (76) */
    DGMESH_BICGQOI_STOP_GOAL_ORIENTED = 3,           /**< (77), fed by the loop's own estimator. */
    DGMESH_BICGQOI_STOP_SIGMA = 4,                   /**< (82) */
    DGMESH_BICGQOI_STOP_ZETA = 5,                    /**< The first term of (81). */
    DGMESH_BICGQOI_STOP_ETA = 6,                     /**< The second term of (81). */
    DGMESH_BICGQOI_STOP_HESTENES_STIEFEL = 7,        /**< As the default, for CG. */
    DGMESH_BICGQOI_STOP_GOLUB_MEURANT = 8,           /**< Likewise. */
    DGMESH_BICGQOI_STOP_ANTI_GAUSS = 9,              /**< Likewise. */
    DGMESH_BICGQOI_STOP_TRUE_ERROR = 10 /**< The energy error against an exact solve. For comparisons. */
} dgmesh_bicgqoi_stop;

/**
 * Where ::DGMESH_BICGQOI_STOP_GOLUB_MEURANT gets the smallest eigenvalue under ::DGMESH_METHOD_ENERGY. All
 * but the first are about A itself, so with them CG runs without a preconditioner, and naming one is an
 * error.
 */
typedef enum dgmesh_bicgqoi_lambda {
    DGMESH_BICGQOI_LAMBDA_LANCZOS = 0,  /**< Half of what CG saw on the level before. The default. */
    DGMESH_BICGQOI_LAMBDA_EXACT = 1,    /**< By inverse iteration. For comparisons. */
    DGMESH_BICGQOI_LAMBDA_ADAPTIVE = 2, /**< ::DGMESH_EIGENVALUE_ADAPTIVE. */
    DGMESH_BICGQOI_LAMBDA_POINCARE = 3, /**< ::DGMESH_EIGENVALUE_POINCARE. Guaranteed. */
    DGMESH_BICGQOI_LAMBDA_PATCH = 4,    /**< ::DGMESH_EIGENVALUE_PATCH. Guaranteed. */
    DGMESH_BICGQOI_LAMBDA_GERSHGORIN =
        5 /**< dgmesh_system_gershgorin_bound(), else the patches. Guaranteed. */
} dgmesh_bicgqoi_lambda;

/**
 * Make libbicgqoi the solver of @p adapt. It works on the loop's matrix in place.
 *
 * @param[out] options  NULL, or where to put a handle for the setters below. It is borrowed from @p adapt
 *                      until that is destroyed or given another solver.
 */
DGMESH_API dgmesh_status dgmesh_bicgqoi_attach(dgmesh_adapt *adapt, dgmesh_bicgqoi **options);

/** The Krylov method. The default is ::BICGQOI_METHOD_AUTO. */
DGMESH_API dgmesh_status dgmesh_bicgqoi_set_method(dgmesh_bicgqoi *options, bicgqoi_method method);

/** The preconditioner. The default is ::DGMESH_BICGQOI_PRECOND_AUTO. */
DGMESH_API dgmesh_status dgmesh_bicgqoi_set_precond(dgmesh_bicgqoi *options, dgmesh_bicgqoi_precond precond);

/** The stopping criterion. The default is ::DGMESH_BICGQOI_STOP_SAFE. */
DGMESH_API dgmesh_status dgmesh_bicgqoi_set_stop(dgmesh_bicgqoi *options, dgmesh_bicgqoi_stop stop);

/** The source of the smallest eigenvalue. The default is ::DGMESH_BICGQOI_LAMBDA_LANCZOS. */
DGMESH_API dgmesh_status dgmesh_bicgqoi_set_lambda(dgmesh_bicgqoi *options, dgmesh_bicgqoi_lambda lambda);

/**
 * The criterion's own tolerance: omega_A of the residual criteria, omega of sigma, zeta and eta. With 0, the
 * default, those three take the loop's tolerance and the others the accuracy that the level needs.
 */
DGMESH_API dgmesh_status dgmesh_bicgqoi_set_tolerance(dgmesh_bicgqoi *options, double tolerance);

/** c_A of the goal-oriented, sigma, zeta and eta criteria. The default is 0.1. */
DGMESH_API dgmesh_status dgmesh_bicgqoi_set_factor(dgmesh_bicgqoi *options, double factor);

/**
 * The delay of sigma, zeta (10 by default) and Hestenes-Stiefel (adaptive), or the iterations between two
 * goal-oriented tests (100, and one restart for GMRES). 0 stands for the default.
 */
DGMESH_API dgmesh_status dgmesh_bicgqoi_set_delay(dgmesh_bicgqoi *options, int32_t iterations);

/** Limit the iterations on each level. The default is 100000. */
DGMESH_API dgmesh_status dgmesh_bicgqoi_set_max_iterations(dgmesh_bicgqoi *options, int64_t iterations);

/** Watch the iterations of every level; NULL for no monitor. The context is borrowed. */
DGMESH_API dgmesh_status dgmesh_bicgqoi_set_monitor(dgmesh_bicgqoi *options, bicgqoi_monitor_callback monitor,
                                                    void *context);

/** As problem files spell it, in static storage. The first value past the end gives NULL. */
DGMESH_API const char *dgmesh_bicgqoi_precond_name(dgmesh_bicgqoi_precond precond);

/** As dgmesh_bicgqoi_precond_name(). */
DGMESH_API const char *dgmesh_bicgqoi_stop_name(dgmesh_bicgqoi_stop stop);

/** As dgmesh_bicgqoi_precond_name(). */
DGMESH_API const char *dgmesh_bicgqoi_lambda_name(dgmesh_bicgqoi_lambda lambda);

#ifdef __cplusplus
}
#endif

#endif

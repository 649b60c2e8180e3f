/**
 * @file
 * The equation -div(K grad u) + b.grad u + gamma u = f, its conditions and the goals J(u).
 *
 * A new problem has every term zero, zero Neumann data on the whole boundary, and no goal.
 *
 * A `where` argument names a region or a boundary of the mesh, by its name or by its tag in decimal. NULL
 * and "all" mean the whole domain or the whole boundary, tagged or not. Where two calls overlap, the later
 * one holds.
 *
 * A named boundary may have interior faces. Conditions and goals act on those too.
 */
#ifndef DGMESH_PROBLEM_H
#define DGMESH_PROBLEM_H

#include <dgmesh/formula.h>
#include <dgmesh/mesh.h>

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** An equation on a mesh, with its conditions and its goals. */
typedef struct dgmesh_problem dgmesh_problem;

/** The data of a problem. Each has one component unless it says otherwise; d is the dimension. */
typedef enum dgmesh_term {
    /* On regions */
    DGMESH_DIFFUSION = 0, /**< K as a scalar, at least 0. Replaces a tensor. */
    DGMESH_DIFFUSION_TENSOR =
        1,               /**< K as d x d components, symmetric positive semidefinite. Replaces a scalar. */
    DGMESH_VELOCITY = 2, /**< b, with d components. It need not be free of divergence. */
    DGMESH_REACTION = 3, /**< gamma. */
    DGMESH_SOURCE = 4,   /**< f. */
    DGMESH_EXACT = 5,    /**< The exact solution, if known. It serves only to report true errors. */

    /* On boundaries. On interior faces K grad u.n stands for its sum out of both sides. */
    DGMESH_DIRICHLET = 6, /**< g in u = g. Without diffusion it acts only on inflow. Replaces the next two. */
    DGMESH_NEUMANN = 7,   /**< g in K grad u.n + alpha u = g. Replaces a Dirichlet condition. */
    DGMESH_ROBIN = 8,     /**< alpha in that condition. Replaces a Dirichlet condition. */

    /* Of a goal; `where` is its name, or NULL for the first */
    DGMESH_GOAL_WEIGHT = 9,    /**< w in the goal. 1 unless set. */
    DGMESH_GOAL_POSITION = 10, /**< The d constant coordinates of a goal at a point. */
    DGMESH_GOAL_DIRECTION =
        11, /**< d constants: that of a derivative, or of a flux through interior faces. */

    /* On boundaries. Each replaces the other conditions. */
    DGMESH_RESISTANCE = 12, /**< On interior faces: the jump of u over the flux through them, at least 0. */
    DGMESH_FLOATING =
        13, /**< u is one unknown constant here, and this constant is the integral of K grad u.n. */

    /* Of a point source; `where` is its name */
    DGMESH_SOURCE_POSITION = 14, /**< Its d constant coordinates. */
    DGMESH_SOURCE_STRENGTH = 15, /**< A constant: its share of the integral of f. */

    /**
     * A constant: the mean of u over the domain, which makes a pure Neumann problem unique. `where` must be
     * NULL. The sources and the Neumann data must balance.
     */
    DGMESH_MEAN_VALUE = 16,

    /** On regions: where Newton's method starts. It chooses among several solutions. */
    DGMESH_INITIAL = 17
} dgmesh_term;

/** How the coordinates of a mesh are to be read. */
typedef enum dgmesh_coordinates {
    DGMESH_COORDINATES_CARTESIAN = 0, /**< The default. */

    /**
     * The plane mesh is turned about its second axis, so the first coordinate is the radius. Integrals are
     * over the whole revolution, a point source off the axis is a ring, and faces on the axis take no
     * condition.
     */
    DGMESH_COORDINATES_AXISYMMETRIC = 1
} dgmesh_coordinates;

/**
 * A quantity of interest. R is a region, S a boundary, n its outward normal and w the goal's weight.
 *
 * On interior faces u is the mean of the two sides. Fluxes there are summed over both sides if the faces have
 * a Dirichlet, Neumann, Robin or floating condition, and otherwise n points out of the region with the lower
 * tag. dgmesh_problem_set_goal_side() and ::DGMESH_GOAL_DIRECTION choose one side instead.
 */
typedef enum dgmesh_goal {
    DGMESH_GOAL_MEAN = 0,              /**< The integral of w u over R, divided by the measure of R. */
    DGMESH_GOAL_INTEGRAL = 1,          /**< The integral of w u over R. */
    DGMESH_GOAL_BOUNDARY_MEAN = 2,     /**< The integral of w u over S, divided by the measure of S. */
    DGMESH_GOAL_BOUNDARY_INTEGRAL = 3, /**< The integral of w u over S. */
    DGMESH_GOAL_OUTFLOW = 4,           /**< The integral of w u b.n over S. */
    DGMESH_GOAL_FLUX = 5               /**< The integral of -w K grad u.n over S. */
} dgmesh_goal;

/**
 * Evaluate a term at a batch of points. It is called from several threads at once, unless
 * dgmesh_adapt_set_threads() allows only one.
 *
 * @param[in]  points  d coordinates for each point, point after point.
 * @param[out] values  The term's components for each point, point after point.
 * @return DGMESH_OK, or a failure from dgmesh_fail(), which ends the computation.
 */
typedef dgmesh_status (*dgmesh_term_callback)(void *context, int32_t count, const double *points,
                                              double *values);

/** What a ::dgmesh_nonlinear_callback does. Flags, which can be combined. */
enum dgmesh_dependence {
    DGMESH_USES_VALUE = 1,       /**< The term depends on u. */
    DGMESH_USES_GRADIENT = 2,    /**< It depends on the gradient of u. */
    DGMESH_GIVES_DERIVATIVES = 4 /**< It gives its derivatives. Otherwise they are taken by differences. */
};

/**
 * As ::dgmesh_term_callback, for a term that depends on the solution. Where the term is undefined, give NaN:
 * Newton's method then takes a shorter step.
 *
 * @param[in]  u            The solution at each point.
 * @param[in]  gradients    Its d derivatives at each point.
 * @param[out] derivatives  NULL if they are not wanted. Otherwise d + 1 for each entry of @p values, by u and
 *                          then by each component of the gradient. They are zero on entry.
 */
typedef dgmesh_status (*dgmesh_nonlinear_callback)(void *context, int32_t count, const double *points,
                                                   const double *u, const double *gradients, double *values,
                                                   double *derivatives);

/**
 * @param[out] problem  New handle; release it with dgmesh_problem_destroy().
 * @param[in]  mesh     The initial mesh. Retained by the handle.
 */
DGMESH_API dgmesh_status dgmesh_problem_create(dgmesh_problem **problem, dgmesh_mesh *mesh);

/** Free the problem, which may be NULL, and release its mesh. */
DGMESH_API void dgmesh_problem_destroy(dgmesh_problem *problem);

/**
 * Make a term with one component constant.
 *
 * @retval DGMESH_ERROR_ARGUMENT  The name is unknown (the message lists the valid ones) or has no cell or
 *                                face; the value is not finite; the diffusion is negative.
 */
DGMESH_API dgmesh_status dgmesh_problem_set_value(dgmesh_problem *problem, dgmesh_term term,
                                                  const char *where, double value);

/**
 * Make any term constant. @p values holds its components and is copied. Fails as dgmesh_problem_set_value().
 */
DGMESH_API dgmesh_status dgmesh_problem_set_values(dgmesh_problem *problem, dgmesh_term term,
                                                   const char *where, const double *values);

/**
 * Make a term a function of position. Its values are checked as they are computed, and a bad one fails the
 * computation with the term and the point. A jump is best placed on faces of the mesh.
 *
 * @param context  Borrowed for as long as the problem, or a dgmesh_adapt made from it, is in use.
 */
DGMESH_API dgmesh_status dgmesh_problem_set_function(dgmesh_problem *problem, dgmesh_term term,
                                                     const char *where, dgmesh_term_callback function,
                                                     void *context);

/**
 * Make a coefficient, a source, a Neumann or Robin datum or a goal's weight depend on the solution. On the
 * first levels the derivatives and the flags are checked against differences, and a run fails with
 * ::DGMESH_ERROR_CALLBACK where they are wrong.
 *
 * @param context  Borrowed, as for dgmesh_problem_set_function().
 * @param flags    See ::dgmesh_dependence.
 */
DGMESH_API dgmesh_status dgmesh_problem_set_nonlinear_function(dgmesh_problem *problem, dgmesh_term term,
                                                               const char *where,
                                                               dgmesh_nonlinear_callback function,
                                                               void *context, unsigned flags);

/**
 * Make a term a formula in x, y and z, such as `"y, -x"`; those that may depend on the solution also in u,
 * ux, uy and uz. Its values are checked as those of a function are. Unlike a function, it is searched for
 * features that are too narrow for the mesh.
 * ::DGMESH_DIFFUSION takes one component, or d x d for a tensor.
 *
 * @param text        Copied; see formula.h.
 * @param parameters  The names that it may use. Retained by the problem. May be NULL.
 * @retval DGMESH_ERROR_FORMAT    The text is no formula; the message gives the position.
 * @retval DGMESH_ERROR_ARGUMENT  It has the wrong number of components, or as for dgmesh_problem_set_value().
 */
DGMESH_API dgmesh_status dgmesh_problem_set_formula(dgmesh_problem *problem, dgmesh_term term,
                                                    const char *where, const char *text,
                                                    dgmesh_parameters *parameters);

/** The same for a formula from dgmesh_formula_create(), which the problem retains. */
DGMESH_API dgmesh_status dgmesh_problem_set_compiled_formula(dgmesh_problem *problem, dgmesh_term term,
                                                             const char *where, dgmesh_formula *formula);

/**
 * Add a source at a point of the domain or of its boundary.
 *
 * @param name   1 to 127 bytes that no other source has. Copied.
 * @param point  d coordinates. Copied.
 * @retval DGMESH_ERROR_ARGUMENT  The point is outside the domain.
 */
DGMESH_API dgmesh_status dgmesh_problem_add_point_source(dgmesh_problem *problem, const char *name,
                                                         const double *point, double strength);

/**
 * Join the boundary @p copy to @p original, of which it is a translated or rotated copy, face for face. u and
 * its flux are then continuous from one to the other, and refinement keeps them matched. A condition for
 * "all" leaves them out.
 *
 * @retval DGMESH_ERROR_ARGUMENT  They do not match, overlap, have interior faces, or have a condition by
 * name.
 */
DGMESH_API dgmesh_status dgmesh_problem_set_periodic(dgmesh_problem *problem, const char *copy,
                                                     const char *original);

/** @retval DGMESH_ERROR_ARGUMENT  An axisymmetric mesh is not plane, or has a negative radius. */
DGMESH_API dgmesh_status dgmesh_problem_set_coordinates(dgmesh_problem *problem,
                                                        dgmesh_coordinates coordinates);

/** As problem files spell it, in static storage. The first value past the end gives NULL. */
DGMESH_API const char *dgmesh_coordinates_name(dgmesh_coordinates coordinates);

/**
 * Choose the first goal, on a region or on a boundary as its kind requires. A new one is named "goal".
 *
 * @retval DGMESH_ERROR_ARGUMENT  @p where is unknown, or has no cell or face.
 */
DGMESH_API dgmesh_status dgmesh_problem_set_goal(dgmesh_problem *problem, dgmesh_goal goal,
                                                 const char *where);

/**
 * Add a goal after the others. Goals are numbered from 0. Fails as dgmesh_problem_set_goal().
 *
 * @param name  1 to 127 bytes that no other goal has. Copied.
 */
DGMESH_API dgmesh_status dgmesh_problem_add_goal(dgmesh_problem *problem, const char *name, dgmesh_goal goal,
                                                 const char *where);

/**
 * Add the goal w u at a point of the domain or of its boundary, or the derivative w direction.grad u there.
 *
 * @param point      d coordinates. Copied.
 * @param direction  NULL for the value. Otherwise d components, which are copied and scaled to length 1.
 * @retval DGMESH_ERROR_ARGUMENT  The point is outside the domain, or the direction is zero.
 */
DGMESH_API dgmesh_status dgmesh_problem_add_point_goal(dgmesh_problem *problem, const char *name,
                                                       const double *point, const double *direction);

/**
 * Take a goal on faces from the side of @p region only: u has its value there, and n points out of it.
 *
 * @param name  The goal's, or NULL for the first.
 * @retval DGMESH_ERROR_ARGUMENT  The region has none of the goal's faces.
 */
DGMESH_API dgmesh_status dgmesh_problem_set_goal_side(dgmesh_problem *problem, const char *name,
                                                      const char *region);

/** The number of goals. */
DGMESH_API int dgmesh_problem_goal_count(const dgmesh_problem *problem);

/** The name of a goal, borrowed until one is added; NULL if there is no such goal. */
DGMESH_API const char *dgmesh_problem_goal_name(const dgmesh_problem *problem, int goal);

/** The boundary faces of the initial mesh that were given no condition, and so have zero Neumann data. */
DGMESH_API int64_t dgmesh_problem_unset_face_count(const dgmesh_problem *problem);

/**
 * The same for each of the mesh's boundaries, in the order of dgmesh_mesh_group_tag().
 *
 * @param[out] counts  One for each boundary, and then one for the faces that are in none.
 */
DGMESH_API dgmesh_status dgmesh_problem_unset_faces_by_group(const dgmesh_problem *problem, int64_t *counts);

/**
 * Unless @p accept is 0, solve on bodies that touch or overlap without being joined as if they were apart.
 * By default the loop ends with ::DGMESH_REASON_MESH; see contacts.h.
 */
DGMESH_API dgmesh_status dgmesh_problem_accept_contacts(dgmesh_problem *problem, int accept);

#ifdef __cplusplus
}
#endif

#endif

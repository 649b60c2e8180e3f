/**
 * @file
 * Curved boundaries and interfaces.
 *
 * A curved mesh is a straight mesh with a map that carries each cell to its true place. The map is fixed on
 * the initial cells, so refinement keeps the shape exact. dgmesh_mesh_coordinates() gives the straight
 * vertices. Everything else sees the true shape: terms, goals, measures, tagging, metrics, points at which a
 * field is evaluated, and pictures.
 *
 *     dgmesh_mesh_read(&straight, "coax.msh");
 *     dgmesh_mesh_curve(&mesh, straight, NULL);
 */
#ifndef DGMESH_SHAPES_H
#define DGMESH_SHAPES_H

#include <dgmesh/formula.h>
#include <dgmesh/mesh.h>

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * The number of parameters of a shape: a centre (x, y, z), an axis (x, y, z), and the sizes a and b. Those
 * that a kind does not mention are ignored when given and 0 when returned, as is z in two dimensions.
 */
#define DGMESH_SHAPE_PARAMETERS 8

/** The kinds of shape. Those up to the torus are built in. Later versions may add kinds. */
typedef enum dgmesh_shape_kind {
    DGMESH_SHAPE_NONE = 0,     /**< The faces are the true shape, as they are. */
    DGMESH_SHAPE_CIRCLE = 1,   /**< A curve with a centre and the radius a; in 3D about the axis. */
    DGMESH_SHAPE_ELLIPSE = 2,  /**< A curve with a centre, the semi-axis a along the axis, and b across it. */
    DGMESH_SHAPE_SPHERE = 3,   /**< With a centre and the radius a. */
    DGMESH_SHAPE_CYLINDER = 4, /**< With the radius a about the axis through the centre. */
    DGMESH_SHAPE_CONE = 5,     /**< With its apex at the centre, opening at a radians from the axis. */
    DGMESH_SHAPE_TORUS = 6,    /**< The tube of radius b round a circle of radius a about the axis. */
    DGMESH_SHAPE_QUADRIC = 7,  /**< Another quadric, such as an ellipsoid. */
    DGMESH_SHAPE_LEVEL_SET = 8, /**< The zeros of a given formula or function. */
    DGMESH_SHAPE_FREE_FORM = 9, /**< Reconstructed from the nodes. */
    DGMESH_SHAPE_UNKNOWN = 10   /**< Left straight, although the nodes may be samples of a smooth shape. */
} dgmesh_shape_kind;

/** "circle", "level-set" and so on; NULL for another value. */
DGMESH_API const char *dgmesh_shape_kind_name(dgmesh_shape_kind kind);

/** Shapes that the caller knows, each for a boundary. Release it with dgmesh_shapes_destroy(). */
typedef struct dgmesh_shapes dgmesh_shapes;

/**
 * Evaluate a smooth function that is zero on a curve or surface and has a gradient there. It is called only
 * during dgmesh_mesh_curve(), on the calling thread, at points near the faces.
 *
 * @param[in]  points  d coordinates for each point, point after point.
 * @param[out] values  One for each point.
 */
typedef dgmesh_status (*dgmesh_level_set_callback)(void *context, int32_t count, const double *points,
                                                   double *values);

/**
 * @name Giving shapes
 * `where` is copied, and names a boundary by its name or its tag in decimal. It may hold interior faces. NULL
 * and "all" mean the whole boundary of the domain. Where two calls overlap, the later one holds.
 */
/** @{ */

/** Start with no shapes. */
DGMESH_API dgmesh_status dgmesh_shapes_create(dgmesh_shapes **shapes);

/** Release @p shapes, which may be NULL. Meshes that were curved with it do not need it. */
DGMESH_API void dgmesh_shapes_destroy(dgmesh_shapes *shapes);

/**
 * Give a built-in shape. The ::DGMESH_SHAPE_PARAMETERS @p parameters are copied, and may be NULL for
 * ::DGMESH_SHAPE_NONE. The axis need not have unit length.
 */
DGMESH_API dgmesh_status dgmesh_shapes_set_built_in(dgmesh_shapes *shapes, const char *where,
                                                    dgmesh_shape_kind kind, const double *parameters);

/**
 * Give the zeros of a formula, such as `x^4 + y^4 - 1`, which needs a gradient there. Fails as
 * dgmesh_formula_create(), to which @p text and @p parameters are passed.
 */
DGMESH_API dgmesh_status dgmesh_shapes_set_formula(dgmesh_shapes *shapes, const char *where, const char *text,
                                                   dgmesh_parameters *parameters);

/** Give the zeros of a function. @p context is borrowed for as long as @p shapes is in use. */
DGMESH_API dgmesh_status dgmesh_shapes_set_function(dgmesh_shapes *shapes, const char *where,
                                                    dgmesh_level_set_callback function, void *context);

/** @} */

/** @name Curving */
/** @{ */

/**
 * Make the curved mesh. Boundaries and interfaces take their shapes from @p shapes, which may be NULL, or
 * else from what the Gmsh file showed: a shape is recognised if the nodes prove it, and reconstructed if not.
 * A mesh that was saved with its shapes gets them back. One with no curved shape is copied.
 *
 * Cells that curving would invert are bent further or split, so the numbers of cells and vertices may
 * change. Curve a mesh before refining it: afterwards no cell can be split and no new shape can be given.
 *
 * @param[out] curved  New handle; release it with dgmesh_mesh_destroy().
 * @retval DGMESH_ERROR_ARGUMENT     A boundary is unknown, or a vertex is off its given shape.
 * @retval DGMESH_ERROR_UNSUPPORTED  An inverted cell could not be mended; the message gives its place.
 */
DGMESH_API dgmesh_status dgmesh_mesh_curve(dgmesh_mesh **curved, const dgmesh_mesh *mesh,
                                           const dgmesh_shapes *shapes);

/**
 * The true places of points of a cell, curved or not.
 *
 * @param[in]  barycentric  d + 1 weights for each point, of the cell's vertices in the mesh's order.
 * @param[out] points       d coordinates for each point.
 */
DGMESH_API dgmesh_status dgmesh_mesh_map_points(const dgmesh_mesh *mesh, int32_t cell, int32_t count,
                                                const double *barycentric, double *points);

/** @} */

/**
 * @name Inspecting
 * Lines and planes are not listed. Arrays and texts are borrowed from the mesh. A NULL mesh or an index out
 * of range gives 0, NaN or NULL.
 */
/** @{ */

/** The number of shapes that the mesh follows; 0 if it is straight. */
DGMESH_API int32_t dgmesh_mesh_shape_count(const dgmesh_mesh *mesh);

/** The kind of a shape. */
DGMESH_API dgmesh_shape_kind dgmesh_mesh_shape_kind(const dgmesh_mesh *mesh, int32_t index);

/** Its ::DGMESH_SHAPE_PARAMETERS parameters. The axis has unit length. */
DGMESH_API const double *dgmesh_mesh_shape_parameters(const dgmesh_mesh *mesh, int32_t index);

/** How far the true shape may be from the curved faces; 0 if they are exact to rounding. */
DGMESH_API double dgmesh_mesh_shape_uncertainty(const dgmesh_mesh *mesh, int32_t index);

/** One line, such as `recognised a circle of radius 1 about (0, 0) on "skin"`. */
DGMESH_API const char *dgmesh_mesh_shape_text(const dgmesh_mesh *mesh, int32_t index);

/** @} */

#ifdef __cplusplus
}
#endif

#endif

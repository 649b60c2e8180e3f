/**
 * @file
 * Meshes of triangles or tetrahedra: building, tagging, inspecting and refining them.
 *
 * A face is a side of a cell: an edge in 2D, a triangle in 3D. Cells and vertices are numbered from 0.
 * Cells are gathered in groups called regions, and faces in groups called boundaries. A group has a positive
 * tag and may have a name. Groups may overlap, and a boundary may hold interior faces.
 *
 * Any number of threads may read or refine one mesh at once. Only the calls under "Tagging" change a mesh.
 */
#ifndef DGMESH_MESH_H
#define DGMESH_MESH_H

#include <dgmesh/status.h>

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A conforming simplicial mesh. Release it with dgmesh_mesh_destroy(). */
typedef struct dgmesh_mesh dgmesh_mesh;

/** The two kinds of group. Each has its own tags and names. */
typedef enum dgmesh_group_kind {
    DGMESH_REGION = 0,  /**< A group of cells. */
    DGMESH_BOUNDARY = 1 /**< A group of faces. */
} dgmesh_group_kind;

/** @name Building */
/** @{ */

/**
 * Build a mesh from arrays, which are copied. Cells and vertices keep their numbers.
 *
 * @param[out] mesh         New handle.
 * @param[in]  dimension    2 or 3.
 * @param[in]  vertex_count The number of vertices; each must belong to a cell.
 * @param[in]  coordinates  @p dimension for each vertex.
 * @param[in]  cell_count   The number of cells.
 * @param[in]  cells        @p dimension + 1 vertices for each cell, in any order and either orientation.
 * @retval DGMESH_ERROR_ARGUMENT  A coordinate is not finite, an index is out of range, a cell is flat to
 *         within rounding, two neighbours coincide or overlap, or more than two cells share a face.
 */
DGMESH_API dgmesh_status dgmesh_mesh_from_arrays(dgmesh_mesh **mesh, int dimension, int32_t vertex_count,
                                                 const double *coordinates, int32_t cell_count,
                                                 const int32_t *cells);

/**
 * Divide the box from @p low to @p high into divisions[k] equal steps along axis k, and cut each small box
 * into 2 triangles or 6 tetrahedra. The region is "bulk" (tag 1). The boundaries are "xmin", "xmax", "ymin",
 * "ymax", "zmin" and "zmax" (tags 1 to 6).
 */
DGMESH_API dgmesh_status dgmesh_mesh_box(dgmesh_mesh **mesh, int dimension, const double *low,
                                         const double *high, const int32_t *divisions);

/**
 * As dgmesh_mesh_box(), with steps of any size, so that the cells can follow a goal region or a jump in a
 * coefficient. @p ticks holds divisions[0] + 1 ascending values of x, then those of y, then those of z.
 */
DGMESH_API dgmesh_status dgmesh_mesh_grid(dgmesh_mesh **mesh, int dimension, const double *ticks,
                                          const int32_t *divisions);

/**
 * The square (-1, 1)^2 without its quadrant x > 0, y < 0, with @p divisions steps to a unit of length; in 3D
 * the prism over it with 0 < z < 1. The region is "bulk" (tag 1). The boundaries are "outer" (1) and
 * "reentrant" (2), the two sides that meet at x = y = 0.
 */
DGMESH_API dgmesh_status dgmesh_mesh_l_shape(dgmesh_mesh **mesh, int dimension, int32_t divisions);

/**
 * The cross (-2, 2) x (-1, 1) joined with (-1, 1) x (-2, 2). The regions are "sensor" (tag 2), the square
 * (1.2, 1.4) x (0.2, 0.4), and "bulk" (1), the rest. The boundary is "wall" (1).
 */
DGMESH_API dgmesh_status dgmesh_mesh_cross(dgmesh_mesh **mesh);

/** A copy that shares nothing with @p mesh, and so can be tagged. */
DGMESH_API dgmesh_status dgmesh_mesh_copy(dgmesh_mesh **copy, const dgmesh_mesh *mesh);

/** Give up the caller's share of @p mesh, which may be NULL. Handles that retain it keep it alive. */
DGMESH_API void dgmesh_mesh_destroy(dgmesh_mesh *mesh);

/** @} */

/** @name Gmsh files */
/** @{ */

/**
 * Read a Gmsh file of version 2.2 or 4.1, ASCII or binary, gzipped or not. Its physical groups of cells and
 * of faces become regions and boundaries. Cells and vertices are renumbered so that neighbours are close in
 * memory.
 *
 * @retval DGMESH_ERROR_FORMAT       The file is malformed, or dgmesh_mesh_from_arrays() would refuse its
 * cells.
 * @retval DGMESH_ERROR_UNSUPPORTED  It has cells that are no simplices, or triangles outside a plane of
 *                                   constant x, y or z and no tetrahedra.
 * @see dgmesh_mesh_curve()
 */
DGMESH_API dgmesh_status dgmesh_mesh_read(dgmesh_mesh **mesh, const char *path);

/**
 * The names of the mesh's coordinates, a letter for each: "xy" or "xyz", or "xz" or "yz" for triangles that
 * were read from such a plane. Formulas use these names. Points, vectors and tensors have their components in
 * this order, and files are written in the plane that was read.
 */
DGMESH_API const char *dgmesh_mesh_axes(const dgmesh_mesh *mesh);

/**
 * Write an ASCII Gmsh 4.1 file, gzipped if @p path ends in ".gz". Reading it back gives the same cells and
 * groups, bisection continues as it would have, and dgmesh_mesh_curve() restores the shapes. A failure leaves
 * an earlier file as it was.
 */
DGMESH_API dgmesh_status dgmesh_mesh_write(const dgmesh_mesh *mesh, const char *path);

/** @} */

/**
 * @name Tagging
 * These calls add groups or name them. They refuse a tag or a name that is in use, and a mesh that another
 * handle retains: tag first, or tag a copy. Arrays and names are copied.
 */
/** @{ */

/** Put each cell i in a new region with tags[i], or in none where that is 0. */
DGMESH_API dgmesh_status dgmesh_mesh_tag_cells(dgmesh_mesh *mesh, const int32_t *tags);

/**
 * Put each of @p count faces in a new boundary with tags[i], or in none where that is 0. @p faces holds
 * `dimension` vertices for each, in any order. A face may be listed several times.
 */
DGMESH_API dgmesh_status dgmesh_mesh_tag_faces(dgmesh_mesh *mesh, int32_t count, const int32_t *faces,
                                               const int32_t *tags);

/** Name the group with this tag. A name has 1 to 127 bytes, and no control character or double quote. */
DGMESH_API dgmesh_status dgmesh_mesh_name_group(dgmesh_mesh *mesh, dgmesh_group_kind kind, int32_t tag,
                                                const char *name);

/** Set `*inside`, which is 0 on entry, to say whether @p point (`dimension` coordinates) is in a set. */
typedef dgmesh_status (*dgmesh_predicate_callback)(void *context, const double *point, int *inside);

/**
 * Add a group with this name and a tag above all others. It takes the cells, or the faces on the boundary of
 * the domain, whose centroids @p predicate accepts. Cells are not cut, so the mesh should follow the outline
 * of the set. It is an error if the group would be empty.
 */
DGMESH_API dgmesh_status dgmesh_mesh_tag_where(dgmesh_mesh *mesh, dgmesh_group_kind kind, const char *name,
                                               dgmesh_predicate_callback predicate, void *context);

/**
 * As dgmesh_mesh_tag_where(), for the closed box from @p low to @p high, with allowance for rounding. The box
 * may be flat or infinite.
 */
DGMESH_API dgmesh_status dgmesh_mesh_tag_box(dgmesh_mesh *mesh, dgmesh_group_kind kind, const char *name,
                                             const double *low, const double *high);

/** @} */

/**
 * @name Inspecting
 * Arrays and names are borrowed from the mesh. A NULL mesh or an index out of range gives 0, NaN or NULL.
 */
/** @{ */

/** 2 or 3. */
DGMESH_API int dgmesh_mesh_dimension(const dgmesh_mesh *mesh);

/** The number of vertices. */
DGMESH_API int32_t dgmesh_mesh_vertex_count(const dgmesh_mesh *mesh);

/** The number of cells. */
DGMESH_API int32_t dgmesh_mesh_cell_count(const dgmesh_mesh *mesh);

/** `dimension` coordinates for each vertex; of a curved mesh, before its map. */
DGMESH_API const double *dgmesh_mesh_coordinates(const dgmesh_mesh *mesh);

/**
 * `dimension` + 1 vertices for each cell, ascending, so in either orientation. Face i is opposite vertex i.
 */
DGMESH_API const int32_t *dgmesh_mesh_cells(const dgmesh_mesh *mesh);

/** `dimension` + 1 entries for each cell: the cell across each face, or -1 on the boundary of the domain. */
DGMESH_API const int32_t *dgmesh_mesh_neighbors(const dgmesh_mesh *mesh);

/** The area or the volume of the domain. */
DGMESH_API double dgmesh_mesh_measure(const dgmesh_mesh *mesh);

/** The length or the area of the whole boundary of the domain, tagged or not. */
DGMESH_API double dgmesh_mesh_boundary_measure(const dgmesh_mesh *mesh);

/**
 * The highest order of the cells in the file that the mesh came from, and 1 for other meshes. Cells are read
 * by their corners; dgmesh_mesh_curve() restores their curvature.
 */
DGMESH_API int dgmesh_mesh_source_order(const dgmesh_mesh *mesh);

/** The number of regions or of boundaries. They are indexed from 0 in the order of their tags. */
DGMESH_API int32_t dgmesh_mesh_group_count(const dgmesh_mesh *mesh, dgmesh_group_kind kind);

/** The tag of a group. */
DGMESH_API int32_t dgmesh_mesh_group_tag(const dgmesh_mesh *mesh, dgmesh_group_kind kind, int32_t index);

/** The name of a group, or NULL if it has none. It lasts until the mesh is next tagged. */
DGMESH_API const char *dgmesh_mesh_group_name(const dgmesh_mesh *mesh, dgmesh_group_kind kind, int32_t index);

/** The total measure of the cells or the faces of a group. Each call passes over the mesh. */
DGMESH_API double dgmesh_mesh_group_measure(const dgmesh_mesh *mesh, dgmesh_group_kind kind, int32_t index);

/** The highest tag among the regions that hold a cell, or 0 if none does. */
DGMESH_API int32_t dgmesh_mesh_cell_tag(const dgmesh_mesh *mesh, int32_t cell);

/** The highest tag among the boundaries that hold a face of a cell, or 0 if none does. */
DGMESH_API int32_t dgmesh_mesh_face_tag(const dgmesh_mesh *mesh, int32_t cell, int face);

/** @} */

/**
 * @name Refining
 * Newest-vertex bisection gives a new conforming mesh with the same groups. Shapes stay bounded however often
 * it is repeated. Old vertices keep their numbers. The calls fail with DGMESH_ERROR_LIMIT if there would be
 * 2^31 cells, or cells too small for double precision.
 */
/** @{ */

/** Cut each cell i into at least 2^bisections[i] cells, and others as conformity requires. */
DGMESH_API dgmesh_status dgmesh_mesh_refine(dgmesh_mesh **fine, const dgmesh_mesh *coarse,
                                            const uint8_t *bisections);

/** Halve the mesh size @p times times, by bisecting each cell `dimension` times for each. */
DGMESH_API dgmesh_status dgmesh_mesh_refine_uniformly(dgmesh_mesh **fine, const dgmesh_mesh *coarse,
                                                      int times);

/** @} */

#ifdef __cplusplus
}
#endif

#endif

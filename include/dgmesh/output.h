/**
 * @file
 * Results as files: VTU for ParaView and VisIt, CSV, and SVG pictures.
 *
 * Each file appears whole or not at all, and a failure (DGMESH_ERROR_IO) leaves an earlier one as it was.
 * A path that ends in ".gz" is compressed. Texts are UTF-8 and may hold any character.
 */
#ifndef DGMESH_OUTPUT_H
#define DGMESH_OUTPUT_H

#include <dgmesh/adapt.h>

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** @name An adaptive run
 * These fail with DGMESH_ERROR_ARGUMENT before the first level.
 * @{ */

/**
 * The last level as VTK's Lagrange cells, which hold its polynomials exactly. Cells share no points, so jumps
 * show. Point data: `solution`, and `adjoint` if there is one. Cell data: `indicator`, `degree` and `region`.
 */
DGMESH_API dgmesh_status dgmesh_adapt_write_vtu(const dgmesh_adapt *adapt, const char *path);

/**
 * A row for each level and a column for each dgmesh_figure. A figure that does not apply is left empty. Each
 * goal after the first adds the columns `goal.NAME`, `error_estimate.NAME` and `tolerance.NAME`.
 */
DGMESH_API dgmesh_status dgmesh_adapt_write_csv(const dgmesh_adapt *adapt, const char *path);

/**
 * The estimates, the tolerance, and the true errors if known, against the unknowns. With several goals, the
 * estimate of each over its tolerance. @p title may be NULL.
 */
DGMESH_API dgmesh_status dgmesh_adapt_draw_convergence(const dgmesh_adapt *adapt, const char *title,
                                                       const char *path);

/** What a picture of a run shows. */
typedef enum dgmesh_picture {
    DGMESH_PICTURE_MESH = 0,
    DGMESH_PICTURE_SOLUTION = 1,
    DGMESH_PICTURE_ADJOINT = 2 /**< Of the first goal. */
} dgmesh_picture;

/**
 * The last level, as by dgmesh_field_draw_mesh() or dgmesh_field_draw(), with the goals and the point sources
 * marked. In 3D the slice goes through the first goal. @p title may be NULL.
 */
DGMESH_API dgmesh_status dgmesh_adapt_draw(const dgmesh_adapt *adapt, dgmesh_picture picture,
                                           const char *title, const char *path);

/** @}
 * @name A field
 * The pictures are SVG. In 3D they show a slice through the centroid of the mesh. @p title may be NULL.
 * @{ */

/** As dgmesh_adapt_write_vtu(), with the point data @p name and the cell data `degree` and `region`. */
DGMESH_API dgmesh_status dgmesh_field_write_vtu(const dgmesh_field *field, const char *name,
                                                const char *path);

/** The values in colour. The polynomials are evaluated at every pixel, so the size does not grow with the
 * mesh. */
DGMESH_API dgmesh_status dgmesh_field_draw(const dgmesh_field *field, const char *title, const char *path);

/** The field's mesh, with each cell coloured by its degree. */
DGMESH_API dgmesh_status dgmesh_field_draw_mesh(const dgmesh_field *field, const char *title,
                                                const char *path);

/** @}
 * @name Line plots, to compare runs
 * @{ */

/** Lines in a pair of axes, with a legend. */
typedef struct dgmesh_plot dgmesh_plot;

/** The horizontal or the vertical axis. */
typedef enum dgmesh_axis {
    DGMESH_AXIS_X = 0,
    DGMESH_AXIS_Y = 1
} dgmesh_axis;

/** How values are placed along an axis. */
typedef enum dgmesh_scale {
    DGMESH_SCALE_LOG = 0, /**< Of the absolute values. The default. */
    DGMESH_SCALE_LINEAR = 1
} dgmesh_scale;

/** How a line is drawn. */
typedef enum dgmesh_line {
    DGMESH_LINE_SOLID = 0,  /**< In the next colour. */
    DGMESH_LINE_DASHED = 1, /**< In the colour of the last solid line, as for the estimate of an error. */
    DGMESH_LINE_GUIDE = 2   /**< Grey and without markers, as for a tolerance or a slope. */
} dgmesh_line;

/**
 * @param[out] plot   New handle; release it with dgmesh_plot_destroy().
 * @param[in]  title  Copied; may be NULL.
 */
DGMESH_API dgmesh_status dgmesh_plot_create(dgmesh_plot **plot, const char *title);

/** Free the plot, which may be NULL. */
DGMESH_API void dgmesh_plot_destroy(dgmesh_plot *plot);

/** @param label  Copied; may be NULL. */
DGMESH_API dgmesh_status dgmesh_plot_set_axis(dgmesh_plot *plot, dgmesh_axis axis, const char *label,
                                              dgmesh_scale scale);

/**
 * Add a line. Points that the scales cannot show (NaN, infinity, zero on a logarithmic one) leave a gap.
 *
 * @param name  For the legend, or NULL for no entry. It is copied, as are @p x and @p y.
 */
DGMESH_API dgmesh_status dgmesh_plot_add(dgmesh_plot *plot, const char *name, dgmesh_line line, int64_t count,
                                         const double *x, const double *y);

/** Add one figure of a run's levels against its unknowns. */
DGMESH_API dgmesh_status dgmesh_plot_add_levels(dgmesh_plot *plot, const char *name, dgmesh_line line,
                                                const dgmesh_adapt *adapt, dgmesh_figure figure);

/** Write the plot as SVG. */
DGMESH_API dgmesh_status dgmesh_plot_draw(const dgmesh_plot *plot, const char *path);

/** @} */

#ifdef __cplusplus
}
#endif

#endif

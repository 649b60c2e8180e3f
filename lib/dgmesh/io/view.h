/* A 2D mesh fitted to the page, for pictures with a legend to their right. */
#ifndef LIB_DGMESH_IO_VIEW_H
#define LIB_DGMESH_IO_VIEW_H

#include "dgmesh/io/svg.h"
#include "dgmesh/mesh/mesh.h"

/* In pixels. */
#define VIEW_ACCURACY 0.05

typedef struct {
    const dgmesh_mesh *mesh;
    double left, top, scale; /* In the mesh's coordinates, and the pixels for a unit of them. */
    double width, height;
} view;

typedef struct {
    double x[3], y[3];
} triangle;

int view_fit(view *frame, const dgmesh_mesh *mesh);

/* The true places of three points of a cell, in pixels from the top left of the mesh. */
triangle view_points(const view *frame, int32_t cell, const double *barycentric);

/* Those of its corners. */
triangle view_triangle(const view *frame, int32_t cell);

/* The number of straight steps that follow an edge of the cell to within VIEW_ACCURACY. */
int view_steps(const view *frame, int32_t cell);

/* Add to a path the points of an edge, after corner a and up to corner b. */
void view_trace_edge(output *out, const view *frame, int32_t cell, int a, int b);

/* Start a page with room for a legend of this size, and put the origin at the top left of the mesh. */
void view_begin(output *out, const view *frame, const char *title, double legend_width, double legend_height);

static inline double view_legend_left(const view *frame)
{
    return frame->width + 24;
}

/* Outline the domain and its regions, and end the page. */
void view_end(output *out, const view *frame);

#endif

/* A section of a mesh, fitted to the page. Pixels count from its top left. */
#ifndef LIB_DGMESH_IO_VIEW_H
#define LIB_DGMESH_IO_VIEW_H

#include "dgmesh/io/section.h"
#include "dgmesh/io/svg.h"
#include "dgmesh/problem/problem.h"

typedef struct {
    const dgmesh_mesh *mesh;
    const dgmesh_problem *problem; /* whose goals and sources are marked; may be NULL */
    bool is_of_adjoint;            /* that of the first goal */
    section cut;
    double low[2], high[2]; /* along the axes of the slice */
    double scales[2];       /* the pixels for a unit of them; they differ only for a very thin domain */
    double width, height;
    double accuracy; /* of curves, in pixels */
} view;

typedef struct {
    double x, y;
} pixel;

/* Release the result in any case. */
int view_create(view *frame, const dgmesh_mesh *mesh, const dgmesh_problem *problem);
void view_release(view *frame);

/* Of a place along the axes of the slice. */
static inline pixel view_pixel(const view *frame, const double *x)
{
    return (pixel){frame->scales[0] * (x[0] - frame->low[0]), frame->scales[1] * (frame->high[1] - x[1])};
}

/* Of a point of the mesh's space. False if the slice does not hold it. */
bool view_find(const view *frame, const double *point, pixel *at);

/* Write paths, without a style, of the faces that `is_chosen` takes from either side. False if none shows. */
typedef bool (*face_test)(const void *context, const dgmesh_mesh *mesh, int32_t cell, int face);
bool view_trace_faces(output *out, const view *frame, face_test is_chosen, const void *context);

#endif

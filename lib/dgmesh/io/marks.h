/* The goals and the point sources in a picture, and their legend. A NULL problem has none. */
#ifndef LIB_DGMESH_IO_MARKS_H
#define LIB_DGMESH_IO_MARKS_H

#include "dgmesh/io/view.h"

int marks_legend_rows(const dgmesh_problem *problem);
double marks_legend_width(const dgmesh_problem *problem);

/* `legend` is its top left. */
void marks_draw(output *out, const view *frame, pixel legend);

#endif

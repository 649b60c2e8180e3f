/* The two kinds of picture of a field. Each fills in the size of the page's legend. */
#ifndef LIB_DGMESH_IO_DRAW_H
#define LIB_DGMESH_IO_DRAW_H

#include "dgmesh/io/page.h"

#include <dgmesh/field.h>

int draw_values(output *out, page sheet, const view *frame, const dgmesh_field *field);
int draw_cells(output *out, page sheet, const view *frame, const dgmesh_field *field);

#endif

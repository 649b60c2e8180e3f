/* Finding the shapes of an outline. */
#ifndef LIB_DGMESH_RECOGNISE_RECOGNISE_H
#define LIB_DGMESH_RECOGNISE_RECOGNISE_H

#include "dgmesh/recognise/outline.h"

/* Give every edge its locus, and in 3D every face its class and its shape. */
int outline_recognise(outline *lines);

#endif

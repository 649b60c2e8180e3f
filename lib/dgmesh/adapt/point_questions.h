/* Goals and sources at points where the solution, or the adjoint, has no single finite value. */
#ifndef LIB_DGMESH_ADAPT_POINT_QUESTIONS_H
#define LIB_DGMESH_ADAPT_POINT_QUESTIONS_H

#include "dgmesh/adapt/adapt.h"

int check_points(dgmesh_adapt *adapt, const dg_form *form);

#endif

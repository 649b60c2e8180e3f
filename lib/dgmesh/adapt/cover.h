/* The estimate that the goal-oriented loops stop on. */
#ifndef LIB_DGMESH_ADAPT_COVER_H
#define LIB_DGMESH_ADAPT_COVER_H

#include "dgmesh/adapt/adapt.h"

/* From the goal and the errors in `record`, and of the levels before it. */
double covering_estimate(const level_record *earlier, int earlier_count, const level_record *record);

/* The accuracy to ask of the linear solver on the next level. */
double affordable_algebraic_error(const dgmesh_adapt *adapt);

#endif

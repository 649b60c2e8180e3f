/* For a method that runs DWR_METHOD on levels of its own. */
#ifndef LIB_DGMESH_ADAPT_DWR_METHOD_H
#define LIB_DGMESH_ADAPT_DWR_METHOD_H

#include "dgmesh/adapt/adapt.h"

/* From the level's solve to its estimate. It has no history and no deviation. */
solved_level dwr_solved_level(const adapt_level *level);

/* The method's estimate step, with the records of the levels before this one. */
int dwr_estimate_level(const dgmesh_adapt *adapt, adapt_level *level, level_history history);

#endif

/* For a method that runs DWR_METHOD on levels of its own. */
#ifndef LIB_DGMESH_ADAPT_DWR_METHOD_H
#define LIB_DGMESH_ADAPT_DWR_METHOD_H

#include "dgmesh/adapt/adapt.h"
#include "dgmesh/assemble/assemble.h"

/* From the level's solve to its estimate. */
const dg_system *dwr_level_system(const adapt_level *level);

/* The method's estimate step, with the records of the levels before this one. */
int dwr_estimate_level(adapt_level *level, const level_record *earlier, int earlier_count);

#endif

/* From the residual estimator, whose constant is unknown, to an estimate that covers the error. */
#ifndef LIB_DGMESH_ENERGY_CALIBRATE_H
#define LIB_DGMESH_ENERGY_CALIBRATE_H

#include "dgmesh/adapt/adapt.h"

/* Of the discretisation error of `record`. The levels are nested. */
double calibrated_error(const level_record *earlier, int earlier_count, const level_record *record,
                        double cautious_eta);

#endif

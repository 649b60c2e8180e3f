/* From the residual estimator, whose constant is unknown, to an estimate that covers the error. */
#ifndef LIB_DGMESH_ENERGY_CALIBRATE_H
#define LIB_DGMESH_ENERGY_CALIBRATE_H

#include "dgmesh/adapt/adapt.h"
#include "dgmesh/energy/residual.h"

/* Of the discretisation error of a level, whose space contains those of the earlier ones. */
double calibrated_error(const level_record *earlier, int earlier_count, int degree,
                        const residual_estimate *residual);

#endif

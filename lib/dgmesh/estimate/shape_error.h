/* The error that comes from boundaries and interfaces whose true shape the mesh does not follow. */
#ifndef LIB_DGMESH_ESTIMATE_SHAPE_ERROR_H
#define LIB_DGMESH_ESTIMATE_SHAPE_ERROR_H

#include "dgmesh/estimate/estimator.h"

/* Set the geometry error of `record`, which has the goal, and its worst shape. */
int estimate_shape_error(const solved_level *level, level_record *record);

/* What some cell, face or vertex on a shape adds to the error. */
typedef struct {
    const char *shape; /* its line from deviation_on_face, or NULL for no entry */
    double share;
} shape_share;

/* Return the sum of the shares, and set *worst to the shape that has the most. It reorders them. */
double sum_shape_shares(shape_share *shares, int32_t count, const char **worst);

#endif

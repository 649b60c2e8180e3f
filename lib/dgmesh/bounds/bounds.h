/* Bounds on a goal that are theorems. docs/bounds.md has the statement and the proof. */
#ifndef LIB_DGMESH_BOUNDS_BOUNDS_H
#define LIB_DGMESH_BOUNDS_BOUNDS_H

#include "dgmesh/estimate/estimator.h"

/* What the levels of one run share. */
typedef struct bounds_cache bounds_cache;

/*
 * Fail with STATUS_UNSUPPORTED, and say why and where, unless the theorem covers the problem of the first
 * level's form. *cache starts as NULL or as an earlier one; destroy it also after a failure.
 */
int bounds_prepare(bounds_cache **cache, const dg_form *form, const shape_deviation *deviation);
void bounds_destroy(bounds_cache *cache);

/* As an error_estimator. It replaces the indicators and the estimate that another may have left. */
int bounds_estimate(bounds_cache *cache, int count, const estimate_task *tasks);

#endif

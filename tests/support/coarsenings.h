/* Coarse levels for tests. */
#ifndef TESTS_SUPPORT_COARSENINGS_H
#define TESTS_SUPPORT_COARSENINGS_H

#include "support/systems.h"

/* One prolongation, which sums `run` unknowns in a row with weights that are not all alike. Destroy it. */
bicgqoi_coarsening *coarsening_by_runs(int32_t n, int32_t run);

/* One prolongation with these entries and this many columns. Destroy it. */
bicgqoi_coarsening *coarsening_from(const triplets *entries, int32_t columns);

#endif

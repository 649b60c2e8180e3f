/* Doerfler marking. */
#ifndef LIB_DGMESH_ADAPT_MARK_H
#define LIB_DGMESH_ADAPT_MARK_H

#include <stdint.h>

/*
 * Set marks[i] to 1 for a smallest set whose indicators sum to at least theta times the total, and to 0 for
 * the rest. If all indicators are zero, all are marked. They must be finite and not negative. The time is
 * linear. Returns the smallest marked indicator, or 0 if all cells had to be marked.
 */
double mark_bulk(int32_t count, const double *indicators, double theta, uint8_t *marks);

#endif

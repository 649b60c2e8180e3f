/* Enclosures of the elementary functions. */
#ifndef LIB_DGMESH_FORMULA_RANGES_H
#define LIB_DGMESH_FORMULA_RANGES_H

#include "dgmesh/formula/interval.h"
#include "dgmesh/formula/operation.h"

/*
 * The arguments are not empty. The regularity is that of the function itself on them, but takes no account of
 * whether the range is bounded.
 */
enclosure enclose_unary(operation op, interval a);
enclosure enclose_power(interval a, interval b);
enclosure enclose_atan2(interval a, interval b);
enclosure enclose_hypot(interval a, interval b);
enclosure enclose_mod(interval a, interval b);

#endif

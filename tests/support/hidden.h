/* Systems with eigenvalues near zero that an incomplete factorisation leaves and an iteration finds late. */
#ifndef TESTS_SUPPORT_HIDDEN_H
#define TESTS_SUPPORT_HIDDEN_H

#include "support/systems.h"

typedef enum {
    HIDDEN_ISLANDS,
    HIDDEN_BARRIERS,
    HIDDEN_POCKETS,
    HIDDEN_TWO_PHASES,
    HIDDEN_LOG_NORMAL,
    HIDDEN_GRAPHS,
    HIDDEN_MARKOV_CHAINS,
    HIDDEN_SHIFTS,
    /* These three were made to break `safe`: their entries show nothing. */
    HIDDEN_TRUSSES,
    HIDDEN_AVOIDED_MODES,
    HIDDEN_WELLS,
    HIDDEN_FAMILIES
} hidden_family;

const char *hidden_family_name(hidden_family family);

/*
 * A member with about `size` unknowns and a contrast from 1e2 to 1e12. Some are disguised by blocks, signs or
 * scaling. Its goal is NaN if no reference could be had.
 */
test_system hidden_system(hidden_family family, uint64_t seed, int32_t size);

#endif

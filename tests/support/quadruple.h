/* Reference goals for systems whose condition number is beyond what refinement in long double can mend. */
#ifndef TESTS_SUPPORT_QUADRUPLE_H
#define TESTS_SUPPORT_QUADRUPLE_H

#include "support/systems.h"

/*
 * Solve both systems in quadruple precision. The library's exact LU is only the preconditioner: the goal is
 * checked by c'x = y'b, and is NaN unless that holds to 17 digits. It has no x, y or condition.
 */
test_system system_solved_in_quadruple(const triplets *entries, double *b, double *c);

#endif

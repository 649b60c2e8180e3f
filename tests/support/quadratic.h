/* The Laplacian on a grid of squares, in nodal elements of degree 2, with the boundary held at 0 by a
 * penalty. */
#ifndef TESTS_SUPPORT_QUADRATIC_H
#define TESTS_SUPPORT_QUADRATIC_H

#include "support/systems.h"

enum {
    QUADRATIC_CELLS = 14 /* Along each side. */
};

/* By interior penalties, in blocks of 9; or on the continuous functions. */
triplets quadratic_squares(bool continuous);

/* x and y count three nodes for each cell. */
int32_t quadratic_unknown(int x, int y, bool continuous);

#endif

#include "support/quadratic.h"

enum {
    CELLS = QUADRATIC_CELLS,
    SIDE = 3 * CELLS
};

/* Quadratic elements on a line of unit cells: stiffness, mass, and the slopes at the right end. */
static const double stiffness[3][3] = {{7 / 3., -8 / 3., 1 / 3.},
                                       {-8 / 3., 16 / 3., -8 / 3.},
                                       {1 / 3., -8 / 3., 7 / 3.}},
                    mass[3][3] = {{4 / 30., 2 / 30., -1 / 30.},
                                  {2 / 30., 16 / 30., 2 / 30.},
                                  {-1 / 30., 2 / 30., 4 / 30.}},
                    slopes[3] = {1, -4, 3}, penalty = 30;

/* The interior penalty form on the line, with both ends held at 0. */
static double line_form(int i, int j)
{
    double sum = i / 3 == j / 3 ? stiffness[i % 3][j % 3] : 0;
    for (int face = 0; face <= CELLS; face++) {
        double jump[2], flux[2];
        for (int k = 0; k < 2; k++) {
            const int local = (k ? j : i) - 3 * face;
            jump[k] = (local == -1) - (local == 0);
            flux[k] = local < -3 || local > 2 ? 0 : local < 0 ? slopes[local + 3] : -slopes[2 - local];
            flux[k] /= face % CELLS == 0 ? 1 : 2;
        }
        sum += penalty * jump[0] * jump[1] - flux[0] * jump[1] - jump[0] * flux[1];
    }
    return sum;
}

int32_t quadratic_unknown(int x, int y, bool continuous)
{
    return continuous ? (x - x / 3) + (2 * CELLS + 1) * (y - y / 3)
                      : 9 * (x / 3 + CELLS * (y / 3)) + x % 3 + 3 * (y % 3);
}

triplets quadratic_squares(bool continuous)
{
    triplets entries =
        triplets_create(quadratic_unknown(SIDE - 1, SIDE - 1, continuous) + 1, 60 * SIDE * SIDE);
    for (int i = 0; i < SIDE; i++) {
        for (int j = 0; j < SIDE; j++) {
            const int apart = i / 3 - j / 3;
            const double value = continuous
                                     ? stiffness[i % 3][j % 3] + (i == j && i % (SIDE - 1) == 0) * penalty
                                     : line_form(i, j);
            for (int k = 0; apart * apart <= !continuous && k < 3 * SIDE; k++) {
                const int row = k / 3, column = row / 3 * 3 + k % 3;
                const double entry = value * mass[row % 3][column % 3];
                triplets_add(&entries, quadratic_unknown(i, row, continuous),
                             quadratic_unknown(j, column, continuous), entry);
                triplets_add(&entries, quadratic_unknown(row, i, continuous),
                             quadratic_unknown(column, j, continuous), entry);
            }
        }
    }
    return entries;
}

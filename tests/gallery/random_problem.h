/* Seeded problems with a manufactured solution: any mix of terms, boundary conditions and goals. */
#ifndef TESTS_GALLERY_RANDOM_PROBLEM_H
#define TESTS_GALLERY_RANDOM_PROBLEM_H

#include "gallery/gallery.h"

/* u is a plane wave plus a front: sin(wave.x + phase) + tanh(front.x + offset). */
typedef struct {
    int dimension;
    double wave[3], phase, front[3], offset;
    double diffusion[9], velocity[3], reaction, robin;
    double weight_wave[3];
} manufactured;

/* The problem borrows `data`. Its goal is not set in the case; DGMESH_FIGURE_TRUE_GOAL_ERROR gives the true
 * error.
 */
int gallery_random_problem(uint64_t seed, manufactured *data, gallery_case *c);

#endif

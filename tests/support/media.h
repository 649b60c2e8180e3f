/* Finite volumes for diffusion, and some advection, through media of high contrast. */
#ifndef TESTS_SUPPORT_MEDIA_H
#define TESTS_SUPPORT_MEDIA_H

#include "support/systems.h"

typedef struct {
    int sizes[3];
    int32_t n;
    double *conductivity; /* Of each cell. */
} medium;

/* Of conductivity 1 and with about `size` cells. One in four is three-dimensional, unless it is large. */
medium medium_create(random_stream *stream, int32_t size);

void medium_add_islands(medium *grid, random_stream *stream, double contrast);
void medium_add_barriers(medium *grid, random_stream *stream, double contrast);
void medium_add_pockets(medium *grid, random_stream *stream, double contrast);

/* From a correlated Gaussian field: cut at a level, or with +-3 deviations spanning the contrast. */
void medium_make_two_phase(medium *grid, random_stream *stream, double contrast);
void medium_make_log_normal(medium *grid, random_stream *stream, double contrast);

/* With harmonic means. Bit 2 a + e of `fixed` puts a Dirichlet condition on end e of axis a. */
triplets medium_triplets(const medium *grid, unsigned fixed, double speed);

/* A square of `side` cells with fixed edges, and in its middle a square of `width` with this conductivity. */
triplets medium_central_island(int side, int width, double conductivity);

#endif

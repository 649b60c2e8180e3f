/* Linear systems with goals that are known from LAPACK. Their arrays are released when the test ends. */
#ifndef TESTS_SUPPORT_SYSTEMS_H
#define TESTS_SUPPORT_SYSTEMS_H

#include "support/random.h"

#include <bicgqoi.h>
#include <stdbool.h>

typedef struct {
    int32_t n;
    int64_t count, capacity;
    int32_t *rows, *columns;
    double *values;
} triplets;

triplets triplets_create(int32_t n, int64_t capacity);
void triplets_add(triplets *entries, int32_t row, int32_t column, double value);
bicgqoi_matrix *triplets_matrix(const triplets *entries, unsigned flags);

/* -div(k grad u) + speed (1, 0.5, 0.25).grad u + shift u on a grid of unit spacing, upwinded. */
typedef struct {
    int nx, ny, nz; /* 0 counts as 1. */
    bool central;   /* Central differences for the advection. */
    bool diagonals; /* Add couplings across the cells, which puts triangles in the graph. */
    double speed, shift;
    double contrast;   /* k varies at random over this many decades. */
    double anisotropy; /* Diffusion along y is 10 to this power times that along x. */
} stencil;

triplets stencil_triplets(stencil shape, random_stream *stream);

/* Each entry becomes a block; row i gets sizes[i % count] rows. Symmetry and definiteness carry over. */
triplets triplets_in_blocks(const triplets *entries, const int *sizes, int count, random_stream *stream);

typedef struct {
    const char *name;
    int32_t n;
    bicgqoi_matrix *matrix; /* The test destroys it. */
    double *b, *c;
    double *x, *y; /* The solutions, unless the goal comes from a table. */
    double goal;
    double condition; /* (|y|'|A||x| + |y|'|b| + |c|'|x|) / |goal|. */
} test_system;

/* b_i = 1 + sin(i) / 2 and c_i = (1 + cos(2 i) / 2) / n, counting from 1. */
void smooth_sides(int32_t n, double *b, double *c);

/* Solve by banded LU, refined in long double. NULL sides are those of smooth_sides(). */
test_system system_solved(const triplets *entries, double *b, double *c);

/*
 * A system from one of a dozen families, with smooth, random or concentrated sides. `scale` 1 has up to 4000
 * rows.
 */
test_system system_generated(uint64_t seed, double scale);

/* The matrix by columns. */
double *dense_copy(const bicgqoi_matrix *matrix);

double dot_product(int32_t n, const double *u, const double *v);
double largest_difference(int64_t n, const double *u, const double *v);

#endif

/* How the estimate of the method energy compares with the true error, on every level of a run. */
#ifndef TESTS_GALLERY_ENERGY_COVER_H
#define TESTS_GALLERY_ENERGY_COVER_H

#include "gallery/random_problem.h"

#include <stdbool.h>

enum {
    MAX_COVER_LEVELS = 200
};

typedef struct {
    int count;
    double ratios[MAX_COVER_LEVELS]; /* estimate over error */
} cover_record;

/* The names of the gallery's symmetric problems that have an exact solution, and then NULL. */
extern const char *const ENERGY_GALLERY[];

/* gallery_create, with the exact solution set. */
int energy_gallery_create(const char *name, gallery_case *c);

/* gallery_random_problem for the next seed after *seed that has no flow. */
int energy_random_problem(uint64_t *seed, manufactured *data, gallery_case *c);

/* Run with the defaults up to `max_dofs`. Levels whose error is near rounding are left out. */
int energy_cover(const dgmesh_problem *problem, int degree, int64_t max_dofs, cover_record *record);

#endif

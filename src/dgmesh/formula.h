/* Formulas in x, y and z with one or more components, evaluated by muParser. */
#ifndef DGMESH_PROGRAM_FORMULA_H
#define DGMESH_PROGRAM_FORMULA_H

#include <stdbool.h>
#include <stdint.h>

typedef struct formula formula;

/* Components are separated by commas. On a syntax error *position is its offset in `text`. */
int formula_create(formula **created, const char *text, int *position);
void formula_destroy(formula *self);

int formula_components(const formula *self);
bool formula_is_constant(const formula *self);

/* Any number of threads may call this at once. Coordinates beyond `dimension` are zero. */
int formula_evaluate(formula *self, int dimension, int32_t count, const double *points, double *values);

#endif

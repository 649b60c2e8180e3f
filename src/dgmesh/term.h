/* A value of a problem file as a formula or as a number. Messages have the place. */
#ifndef DGMESH_PROGRAM_TERM_H
#define DGMESH_PROGRAM_TERM_H

#include "library.h"
#include "settings.h"

/* The formula is labelled with its place. The caller destroys it. */
int term_compile(dgmesh_formula **formula, const setting *item, dgmesh_parameters *parameters);

/* A formula with `count` components and no variable. */
int term_numbers(const setting *item, dgmesh_parameters *parameters, int count, double *values);

/* The same with one. */
int term_number(const setting *item, dgmesh_parameters *parameters, double *value);

/* Add the parameter that `item` defines. */
int term_define(const setting *item, dgmesh_parameters *parameters);

#endif

/* A value of a problem file as a number, or as a term of the equation. */
#ifndef DGMESH_PROGRAM_TERM_H
#define DGMESH_PROGRAM_TERM_H

#include "library.h"
#include "settings.h"

/* The formulas that a problem calls back; they must outlive it. The empty list is NULL. */
typedef struct term_list term_list;

void term_list_destroy(term_list *terms);

/* Compile `item`, and hand it to the problem as a constant if it is one. Messages have the place. */
int term_set(term_list **terms, dgmesh_problem *problem, int dimension, dgmesh_term term, const section *part,
             const setting *item);

/* A formula with one component and without x, y or z. Messages have the place. */
int term_number(const setting *item, double *value);

#endif

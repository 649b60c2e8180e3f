/* What the program says when a solve has ended. */
#ifndef BICGQOI_PROGRAM_RESULT_H
#define BICGQOI_PROGRAM_RESULT_H

#include "request.h"

typedef struct {
    const bicgqoi_solver *solver;
    int32_t counts[2]; /* Of the sources and of the goals. */
    int32_t block_size;
    double setup_seconds; /* Outside the solver. */
} solve_facts;

/* Explanations and warnings go to the standard error, and the result to the standard output. */
int print_result(const request *asked, const solve_facts *facts);

#endif

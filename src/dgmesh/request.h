/* What the command line of dgmesh asks for, and the parts of the program that act on it. */
#ifndef DGMESH_PROGRAM_REQUEST_H
#define DGMESH_PROGRAM_REQUEST_H

#include "cli/options.h"
#include "library.h"

typedef struct {
    const char *file, *output;
    text_list overrides;
    int threads;
    bool info, json, quiet;
} request;

int run_info(const request *asked);
int run_problem(const request *asked, bool *converged);

#endif

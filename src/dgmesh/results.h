/* What a run prints of its levels and its goals. */
#ifndef DGMESH_PROGRAM_RESULTS_H
#define DGMESH_PROGRAM_RESULTS_H

#include "setup.h"

/* A line on the standard error for each goal that the last level was solved for. */
void print_level(const setup *work);

/* The summary on the standard output. It computes the sensitivities. */
int print_results(const setup *work, const char *reason, double seconds, bool as_json);

#endif

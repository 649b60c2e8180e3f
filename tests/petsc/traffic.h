/* The global reductions of this process, PETSc's too, counted through MPI's profiling interface. */
#ifndef TESTS_PETSC_TRAFFIC_H
#define TESTS_PETSC_TRAFFIC_H

#include <stdint.h>

typedef struct {
    int64_t count, bytes;
} reductions;

reductions reductions_so_far(void);

#endif

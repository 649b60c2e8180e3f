#ifndef DGMESH_PROGRAM_LIBRARY_H
#define DGMESH_PROGRAM_LIBRARY_H

#include "common/status.h"

#include <dgmesh.h>

/* The library keeps a message of its own; make it the program's. */
static inline int from_library(dgmesh_status status)
{
    return status == DGMESH_OK ? STATUS_OK : FAIL(status, "%s", dgmesh_error_message());
}

#endif

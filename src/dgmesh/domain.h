/* From the mesh of a file to the one that a problem is solved on: joined if asked, and with its true shapes.
 */
#ifndef DGMESH_PROGRAM_DOMAIN_H
#define DGMESH_PROGRAM_DOMAIN_H

#include "cli/report.h"
#include "setup.h"

/* The choices of the keys `touching` and `geometry`. The first of each is the default. */
enum {
    TOUCHING_CHECK,
    TOUCHING_JOIN,
    TOUCHING_SEPARATE
};

enum {
    GEOMETRY_AUTO,
    GEOMETRY_STRAIGHT
};

const char *touching_name(int choice);
const char *geometry_name(int choice);

/* Replace self->mesh as those keys and the `shape` of each boundary ask. */
int domain_build(setup *self);

/* The first few shapes of a mesh, on the standard error. */
void print_shapes(const dgmesh_mesh *mesh);

/* All of them: the JSON key "shapes", or a line "shape" for each. */
void report_shapes(report *out, const dgmesh_mesh *mesh);

#endif

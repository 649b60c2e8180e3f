/* A small problem for the tests of the dgmesh program. */
#ifndef TESTS_PROGRAMS_PROBLEMS_H
#define TESTS_PROGRAMS_PROBLEMS_H

#include "support/program.h"

#include <dgmesh.h>

#define MESH_SECTION "[mesh]\nfile = box.msh\n"

/* Writes box.msh: the unit square or cube, with its half x < 1/2 as the region "left part". */
static inline void write_box(int dimension)
{
    const double low[] = {0, 0, 0}, high[] = {1, 1, 1}, middle[] = {0.5, 1, 1};
    dgmesh_mesh *mesh;
    CHECK_OK(dgmesh_mesh_box(&mesh, dimension, low, high, (const int32_t[]){2, 2, 1}));
    CHECK_OK(dgmesh_mesh_tag_box(mesh, DGMESH_REGION, "left part", low, middle));
    CHECK_OK(dgmesh_mesh_write(mesh, test_path("box.msh")));
    dgmesh_mesh_destroy(mesh);
}

static inline const char *write_problem(const char *text)
{
    return test_write_text("p.ini", text);
}

/* -u'' = 2 with u = x (1 - x), whose mean is 1/6. It has 11 lines. */
#define PARABOLA                                                                                             \
    MESH_SECTION "[equation]\ndiffusion = 1\nsource = 2\n[boundary xmin]\ndirichlet = 0\n"                   \
                 "[boundary xmax]\ndirichlet = 0\n[goal]\ntype = mean\n"

#endif

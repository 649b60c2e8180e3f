/* The meshes that Gmsh 4.8 made from the files in models/. */
#ifndef TESTS_DGMESH_CURVED_MODELS_H
#define TESTS_DGMESH_CURVED_MODELS_H

#include "support/meshes.h"
#include "support/test.h"

#include <dgmesh.h>

#include <math.h>
#include <stddef.h>

static inline const char *model_path(const char *name)
{
    return test_format("tests/dgmesh/curved/models/%s.msh", name);
}

static inline dgmesh_mesh *read_straight(const char *path)
{
    dgmesh_mesh *mesh = NULL;
    CHECK_OK(dgmesh_mesh_read(&mesh, path));
    return mesh;
}

static inline dgmesh_mesh *read_curved(const char *path)
{
    dgmesh_mesh *straight = read_straight(path), *curved = NULL;
    CHECK_OK(dgmesh_mesh_curve(&curved, straight, NULL));
    dgmesh_mesh_destroy(straight);
    return curved;
}

/* A letter for each shape, by kind: circle, ellipse, sphere, cYlinder, cOne, torus, quadric, level set, ...
 */
static inline const char *kinds_of(const dgmesh_mesh *mesh)
{
    char *letters = TEST_ARRAY(char, dgmesh_mesh_shape_count(mesh) + 3), *next = letters;
    *next++ = '<';
    for (int kind = DGMESH_SHAPE_CIRCLE; kind <= DGMESH_SHAPE_UNKNOWN; kind++)
        for (int32_t i = 0; i < dgmesh_mesh_shape_count(mesh); i++)
            if ((int)dgmesh_mesh_shape_kind(mesh, i) == kind)
                *next++ = "-cesyotqlfu"[kind];
    *next = '>';
    return letters;
}

/* A random point of a face, or of the cell for -1. */
static inline void random_weights(random_stream *stream, int dimension, int face, double *weights)
{
    double sum = 0;
    for (int i = 0; i <= dimension; i++)
        sum += weights[i] = i == face ? 0 : random_real(stream, 0.01, 1);
    for (int i = 0; i <= dimension; i++)
        weights[i] /= sum;
}

#endif

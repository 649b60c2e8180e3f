/* Meshes for tests, and checks that rebuild what a mesh claims from its coordinates and cells alone. */
#ifndef TESTS_SUPPORT_MESHES_H
#define TESTS_SUPPORT_MESHES_H

#include "dgmesh/mesh/mesh.h"
#include "support/random.h"

/* The unit square or cube. */
dgmesh_mesh *test_unit_box(int dimension, int32_t divisions);

/*
 * The same with its inner vertices moved and all of them renumbered at random, built from arrays. The
 * region "left" is x < 1/2 (so `divisions` is even), and the boundary "floor" is y = 0.
 */
dgmesh_mesh *test_irregular_box(random_stream *stream, int dimension, int32_t divisions);

/* Sorted, sound cells that do not overlap their neighbours; right neighbours; equal labels across faces. */
void check_mesh_is_valid(const dgmesh_mesh *mesh);

/* The same measure of the domain and of its boundary (so no hanging vertex), and the same groups. */
void check_same_domain(const dgmesh_mesh *mesh, const dgmesh_mesh *original);

/* The smallest measure / diameter^dimension of a cell. */
double test_worst_shape(const dgmesh_mesh *mesh);

#endif

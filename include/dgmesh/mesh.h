/**
 * @file
 * Meshes of triangles or tetrahedra.
 */
#ifndef DGMESH_MESH_H
#define DGMESH_MESH_H

#include <dgmesh/status.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dgmesh_mesh dgmesh_mesh;

#ifdef __cplusplus
}
#endif

#endif

/**
 * @file
 * libdgmesh: adaptive finite elements that compute one number from a PDE, to a tolerance.
 */
#ifndef DGMESH_H
#define DGMESH_H

#include <dgmesh/mesh.h>
#include <dgmesh/remesh.h>
#include <dgmesh/status.h>

#endif

/**
 * @file
 * libdgmesh: adaptive finite elements that compute one number from a PDE, to a tolerance.
 */
#ifndef DGMESH_H
#define DGMESH_H

#include <dgmesh/adapt.h>
#include <dgmesh/asfem.h>
#include <dgmesh/contacts.h>
#include <dgmesh/energy.h>
#include <dgmesh/field.h>
#include <dgmesh/formula.h>
#include <dgmesh/mesh.h>
#include <dgmesh/output.h>
#include <dgmesh/problem.h>
#include <dgmesh/remesh.h>
#include <dgmesh/shapes.h>
#include <dgmesh/status.h>
#include <dgmesh/system.h>

#endif

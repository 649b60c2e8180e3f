/**
 * @file
 * libbicgqoi: the goal c' inv(A) b of a sparse linear system, with an error estimate.
 */
#ifndef BICGQOI_H
#define BICGQOI_H

#include <bicgqoi/io.h>
#include <bicgqoi/iteration.h>
#include <bicgqoi/matrix.h>
#include <bicgqoi/multilevel.h>
#include <bicgqoi/operator.h>
#include <bicgqoi/precond.h>
#include <bicgqoi/saddle.h>
#include <bicgqoi/solver.h>
#include <bicgqoi/status.h>
#include <bicgqoi/stop.h>

#endif

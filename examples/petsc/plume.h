/*
 * A plume in the unit cube: -div(grad u) + v.grad u = f with u = 0 on the boundary, by upwind differences.
 * The source f is a bump near one corner, v points at the opposite one, and the goal is a mean of u near
 * that.
 */
#ifndef EXAMPLES_PLUME_H
#define EXAMPLES_PLUME_H

#include <math.h>
#include <petscdmda.h>

typedef struct {
    Mat matrix;
    Vec b, c;
} plume;

/* A Gaussian bump round (centre, centre, centre), with integral 1. */
static inline double plume_bump(MatStencil point, double h, double centre)
{
    const double width = 0.1, x = (point.i + 1) * h - centre, y = (point.j + 1) * h - centre,
                 z = (point.k + 1) * h - centre;
    return exp(-(x * x + y * y + z * z) / (width * width)) / pow(sqrt(PETSC_PI) * width, 3);
}

/* The row of one point, times h^2. PETSc drops the neighbours that lie outside the grid. */
static inline PetscErrorCode plume_set_row(Mat matrix, MatStencil point, double h, double speed)
{
    const double velocity[3] = {speed, 0.8 * speed, 0.6 * speed};
    MatStencil columns[7] = {point, point, point, point, point, point, point};
    PetscScalar values[7] = {0};
    columns[1].i--, columns[2].i++, columns[3].j--, columns[4].j++, columns[5].k--, columns[6].k++;
    for (int axis = 0; axis < 3; axis++) {
        values[2 * axis + 1] = -1 - fmax(velocity[axis], 0) * h;
        values[2 * axis + 2] = -1 + fmin(velocity[axis], 0) * h;
        values[0] += 2 + fabs(velocity[axis]) * h;
    }
    return MatSetValuesStencil(matrix, 1, &point, 7, columns, values, INSERT_VALUES);
}

/* The system on points^3 interior points, of which each rank assembles its own box. */
static inline PetscErrorCode plume_assemble(plume *system, PetscInt points, double speed)
{
    DM grid = NULL;
    DMDALocalInfo own;
    PetscScalar ***b = NULL, ***c = NULL;
    const double h = 1.0 / (points + 1);
    PetscCall(DMDACreate3d(PETSC_COMM_WORLD, DM_BOUNDARY_GHOSTED, DM_BOUNDARY_GHOSTED, DM_BOUNDARY_GHOSTED,
                           DMDA_STENCIL_STAR, points, points, points, PETSC_DECIDE, PETSC_DECIDE,
                           PETSC_DECIDE, 1, 1, NULL, NULL, NULL, &grid));
    PetscCall(DMSetUp(grid));
    PetscCall(DMCreateMatrix(grid, &system->matrix));
    PetscCall(DMCreateGlobalVector(grid, &system->b));
    PetscCall(DMCreateGlobalVector(grid, &system->c));
    PetscCall(DMDAGetLocalInfo(grid, &own));
    PetscCall(DMDAVecGetArray(grid, system->b, &b));
    PetscCall(DMDAVecGetArray(grid, system->c, &c));
    for (PetscInt k = own.zs; k < own.zs + own.zm; k++) {
        for (PetscInt j = own.ys; j < own.ys + own.ym; j++) {
            for (PetscInt i = own.xs; i < own.xs + own.xm; i++) {
                const MatStencil point = {.i = i, .j = j, .k = k};
                PetscCall(plume_set_row(system->matrix, point, h, speed));
                b[k][j][i] = h * h * plume_bump(point, h, 0.25);
                c[k][j][i] = h * h * h * plume_bump(point, h, 0.7);
            }
        }
    }
    PetscCall(DMDAVecRestoreArray(grid, system->b, &b));
    PetscCall(DMDAVecRestoreArray(grid, system->c, &c));
    PetscCall(MatAssemblyBegin(system->matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(system->matrix, MAT_FINAL_ASSEMBLY));
    return DMDestroy(&grid);
}

static inline PetscErrorCode plume_destroy(plume *system)
{
    PetscCall(VecDestroy(&system->b));
    PetscCall(VecDestroy(&system->c));
    return MatDestroy(&system->matrix);
}

#endif

/* Every rank runs every test. These helpers spread a system, whose goal LAPACK knows, over the ranks. */
#ifndef TESTS_PETSC_WORLD_H
#define TESTS_PETSC_WORLD_H

#include "support/systems.h"
#include "support/test.h"

#include <bicgqoi_petsc.h>

#define CHECK_PETSC(call) CHECK_EQUAL((call), 0)

/* For calls that raise a PETSc error. */
#define CHECK_RAISES(call, code, message_part)                                                               \
    (errors_catch(), CHECK_EQUAL((call), (code)), CHECK_CONTAINS(errors_release(), (message_part)))

void errors_catch(void);
const char *errors_release(void);

int world_rank(void);
int world_size(void);
bool is_last_rank(void);

/* The number, or the text, is the same on all ranks, bit for bit. */
void check_unanimous(double value);
void check_unanimous_text(const char *text);

/* Replace the options database. */
void set_options(const char *options);

typedef enum {
    LAYOUT_EVEN,
    LAYOUT_FIRST_EMPTY, /* If there is more than one rank. */
    LAYOUT_ALL_ON_FIRST
} layout;

typedef struct {
    test_system serial;
    Mat matrix;
    Vec b, c, x, y;
    PetscInt first, end;
    PC pc; /* These three are NULL until they are made. */
    bicgqoi_petsc *handle;
    KSP ksp;
    bicgqoi_solver *solver; /* The handle's. */
} spread_system;

/* NULL sides are smooth. The rows are shared out in multiples of `block_size`, which PETSc is told. */
spread_system spread(const triplets *entries, double *b, double *c, layout shares, int block_size);

/* Convection and diffusion on 12 x 10 points; symmetric positive definite if the speed is 0. */
spread_system spread_flow(double speed, layout shares);

/* Make the PC, or the KSP, from these options. */
void spread_make_pc(spread_system *system, const char *options);
void spread_make_ksp(spread_system *system, const char *options);

/* Make the handle, with the PC if there is one; and solve with it from zero. */
void spread_connect(spread_system *system);
bicgqoi_status spread_solve(spread_system *system);

/* The largest error of a solution, relative to the largest entry of the exact one. */
double spread_error(const spread_system *system, Vec solution, const double *exact);

void spread_set_entry(spread_system *system, PetscInt row, PetscInt column, double value);
void spread_release(spread_system *system);

#endif

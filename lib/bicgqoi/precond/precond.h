/* The preconditioner handle, and what a kind of preconditioner must provide. */
#ifndef BICGQOI_PRECOND_PRECOND_PRIVATE_H
#define BICGQOI_PRECOND_PRECOND_PRIVATE_H

#include "bicgqoi/precond/factors.h"

#include <bicgqoi/precond.h>

typedef struct {
    int64_t bytes;
    bicgqoi_ordering ordering;
    double shift;
    bool identity;
    bool lacks_transpose;
    bool unfit_for_cg;    /* It is known not to be symmetric positive definite, even if the matrix is. */
    const factors *split; /* The factors, if they have a split form. */
} precond_facts;

typedef struct {
    const char *name;
    bicgqoi_apply_pair_callback apply;
    void (*describe)(const void *state, precond_facts *facts); /* The facts come zeroed. */
    int (*update)(void *state); /* May be NULL. It changes nothing if it fails. */
    bicgqoi_release_callback release;
    /* May be NULL. Its first call makes its workspace, even with no side given; later ones cannot fail. */
    int (*apply_lanes)(void *state, int threads, const double *const in[2], double *const out[2]);
} precond_kind;

struct bicgqoi_precond {
    refcount references;
    const precond_kind *kind;
    void *state;
    int32_t n;
    bicgqoi_matrix *matrix; /* What it was built from, or NULL. */
    int64_t version;        /* Of that matrix at the time. */
};

/* Make a handle that takes over `state`, on failure too, and retains `matrix` unless that is NULL. */
int precond_create(bicgqoi_precond **precond, const precond_kind *kind, void *state, int32_t n,
                   bicgqoi_matrix *matrix);

static inline bicgqoi_precond *precond_retain(bicgqoi_precond *precond)
{
    refcount_retain(&precond->references);
    return precond;
}

/* The preconditioner on vectors of LANES lanes, which are aligned to a cache line. */
int precond_apply_lanes(bicgqoi_precond *precond, int threads, const double *const in[2],
                        double *const out[2]);

precond_facts precond_describe(const bicgqoi_precond *precond);

/* The factors that give the split form of `matrix` as it is now, or NULL. */
const factors *precond_split_form(const bicgqoi_precond *precond, const bicgqoi_matrix *matrix);

/* How to build block ILU(0), with the choices that the public constructors do not offer. */
typedef struct {
    bicgqoi_ordering ordering;
    double shift;
    bool raise_shift;   /* Try larger shifts while a pivot is singular. */
    bool definite;      /* With raise_shift: and while a symmetric, positive diagonal gives other pivots. */
    bool split;         /* A smoother has no use for the split form. */
    int32_t subdomains; /* How many to cut the matrix into, if it is large enough; see subdomains_for(). */
    bool rounded;       /* Nor for the last digits of L and U, unless P is to be symmetric. */
} ilu_settings;

/* The subdomains that keep `threads` busy, with one thread for each side of each. 0 is OpenMP's default. */
static inline int32_t subdomains_for(const bicgqoi_matrix *matrix, int threads)
{
    return matrix_thread_count(matrix, threads) / 2;
}

int precond_ilu(bicgqoi_precond **precond, bicgqoi_matrix *matrix, ilu_settings settings);

#endif

/*
 * Multigrid for scalar M-matrices, such as those of finite volumes and of graphs, by plain aggregation. Its
 * set-up costs a few products with the matrix, and every level is an M-matrix again, upwinding included.
 */
#ifndef BICGQOI_PAIRWISE_PAIRWISE_H
#define BICGQOI_PAIRWISE_PAIRWISE_H

#include "bicgqoi/pairwise/sweeps.h"

enum {
    MAX_STAGES = 32
};

/* Of the correction from a level that is visited twice. It must stay below 2; see cycle.c. */
static const double enlargement = 1.8;

/* What the difference between a_ij and a_ji looks like. All but the first may be the trace of a scaling. */
typedef enum {
    SKEW_CONSERVING, /* A flow without sources. */
    SKEW_SMOOTH,     /* A flow with some. */
    SKEW_ROUGH,      /* No flow. */
    SKEW_WILD        /* No flow, and so strong that plain sums of rows mean little. */
} skew_kind;

/* A level with its vectors. */
typedef struct {
    network_level nodes;
    int width; /* The vectors have room for so many lanes. */
    double *x, *sum;
    double *zeros;          /* Holds `sum`, which is aligned within it. */
    double *rhs, *solution; /* But on the first. */
    bool twice;             /* The level above runs two cycles on this one. */
} stage;

typedef struct {
    stage *stages[MAX_STAGES];
    int count;
    network_form form;
    bool has_flow; /* The skew part of the matrix is advection, and not the trace of a scaling. */
    double *spare; /* Takes the result of a side that is not wanted. */
} pairwise;

/*
 * Fills a zeroed hierarchy, which is to be released whether or not this fails. It gets no stages if the
 * matrix is not of this kind. The aggregates of `previous` are kept if it has any.
 */
int pairwise_build(pairwise *levels, bicgqoi_matrix *matrix, const pairwise *previous, skew_kind skew,
                   int threads);

/* Make room for cycles on `width` lanes. */
int pairwise_reserve(pairwise *levels, int width);

void pairwise_release(pairwise *levels);
int64_t pairwise_bytes(const pairwise *levels);

static inline bool pairwise_is_definite(const pairwise *levels)
{
    return levels->stages[0]->nodes.regions->net.weight_count == 1 && levels->form.scale > 0 &&
           !levels->form.balance;
}

/* One cycle on each side whose input is not NULL. The results do not depend on `threads`. */
void pairwise_apply(const pairwise *levels, int threads, const double *const in[2], double *const out[2]);
int pairwise_apply_lanes(pairwise *levels, int threads, const double *const in[2], double *const out[2]);

#endif

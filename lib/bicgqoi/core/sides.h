/* The primal and the dual side of a solve, which are independent between inner products. */
#ifndef BICGQOI_CORE_SIDES_H
#define BICGQOI_CORE_SIDES_H

#include "common/parallel.h"
#include "common/status.h"

#include <bicgqoi/operator.h>

enum {
    PRIMAL = BICGQOI_PRIMAL,
    DUAL = BICGQOI_DUAL
};

typedef struct {
    bicgqoi_apply_pair_callback apply;
    void *context;
    const double *const *in;
    double *const *out;
} side_call;

static inline void apply_one_side(void *context, int side)
{
    const side_call *call = context;
    const double *alone[2] = {NULL, NULL};
    alone[side] = call->in[side];
    call->apply(call->context, 1, alone, call->out);
}

/* Run a serial `apply` that cannot fail: once for each side if each can have a thread, else once for both. */
static inline void sides_apply(bicgqoi_apply_pair_callback apply, void *context, int threads,
                               const double *const in[2], double *const out[2])
{
    if (threads < 2 || !in[PRIMAL] || !in[DUAL] || parallel_team(2) < 2)
        apply(context, 1, in, out);
    else
        parallel_tasks(2, 2, apply_one_side, &(side_call){apply, context, in, out});
}

static inline int require_distinct_vectors(const char *function, const double *in, const double *out)
{
    REQUIRE(in && out, "%s: %s is NULL", function, in ? "out" : "in");
    REQUIRE(in != out, "%s: in and out are the same vector", function);
    return STATUS_OK;
}

#endif

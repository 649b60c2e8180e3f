/* The operator handle. */
#ifndef BICGQOI_CORE_OPERATOR_H
#define BICGQOI_CORE_OPERATOR_H

#include "common/refcount.h"
#include "common/status.h"

#include <bicgqoi/operator.h>

struct bicgqoi_operator {
    refcount references;
    int32_t n;
    bool symmetric;
    bicgqoi_apply_callback apply, transpose;
    bicgqoi_apply_pair_callback apply_pair; /* In place of the two above. */
    bicgqoi_release_callback release;
    void *context;
};

static inline bicgqoi_operator *operator_retain(bicgqoi_operator *op)
{
    refcount_retain(&op->references);
    return op;
}

static inline bool operator_has_transpose(const bicgqoi_operator *op)
{
    return op->apply_pair || op->transpose || op->symmetric;
}

/*
 * The operator's bicgqoi_apply_pair_callback. Every side is applied even if one fails, since the callbacks of
 * a distributed solve are collective. A result that is not finite is a failure.
 */
bicgqoi_status operator_apply_pair(void *op, int threads, const double *const in[2], double *const out[2]);

/* Pass on the status of a callback, before which the message was cleared. */
static inline int callback_result(int status, const char *who)
{
    return status == STATUS_OK
               ? STATUS_OK
               : FAIL_IN_CALLBACK(status > 0 && status <= STATUS_LIMIT ? status : STATUS_CALLBACK, who);
}

#endif

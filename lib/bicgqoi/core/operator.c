#include "bicgqoi/core/operator.h"

#include "bicgqoi/core/sides.h"
#include "bicgqoi/kernels/kernels.h"
#include "common/memory.h"

#include <math.h>

static int create(bicgqoi_operator **op, int32_t n, void *context)
{
    REQUIRE(n >= 0, "the size of the operator is %d; it must not be negative", n);
    bicgqoi_operator *made = NULL;
    TRY(ALLOCATE(made, 1));
    made->n = n;
    made->context = context;
    *op = made;
    return STATUS_OK;
}

bicgqoi_status bicgqoi_operator_create(bicgqoi_operator **op, int32_t n, bicgqoi_apply_callback apply,
                                       bicgqoi_apply_callback transpose, void *context)
{
    REQUIRE_POINTER(op);
    REQUIRE_POINTER(apply);
    TRY(create(op, n, context));
    (*op)->apply = apply;
    (*op)->transpose = transpose;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_operator_create_paired(bicgqoi_operator **op, int32_t n,
                                              bicgqoi_apply_pair_callback apply, void *context)
{
    REQUIRE_POINTER(op);
    REQUIRE_POINTER(apply);
    TRY(create(op, n, context));
    (*op)->apply_pair = apply;
    return BICGQOI_OK;
}

void bicgqoi_operator_destroy(bicgqoi_operator *op)
{
    if (!op || !refcount_release(&op->references))
        return;
    if (op->release)
        op->release(op->context);
    free(op);
}

bicgqoi_status bicgqoi_operator_set_symmetric(bicgqoi_operator *op, int symmetric)
{
    REQUIRE_POINTER(op);
    op->symmetric = symmetric != 0;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_operator_set_release(bicgqoi_operator *op, bicgqoi_release_callback release)
{
    REQUIRE_POINTER(op);
    op->release = release;
    return BICGQOI_OK;
}

/* The first entry that is not finite, or -1. */
static int32_t first_not_finite(int32_t n, const double *v)
{
    double sums[2];
    best_vector_kernels()->dot(n, v, v, sums);
    for (int32_t i = 0; !isfinite(sums[0]) && i < n; i++)
        if (!isfinite(v[i]))
            return i;
    return -1;
}

static int call(const bicgqoi_operator *op, int threads, const double *const in[2], double *const out[2])
{
    if (op->apply_pair)
        return op->apply_pair(op->context, threads, in, out);
    if (in[DUAL] && !operator_has_transpose(op))
        return FAIL(STATUS_UNSUPPORTED, "it has no transpose");
    const int status = in[PRIMAL] ? op->apply(op->context, in[PRIMAL], out[PRIMAL]) : BICGQOI_OK;
    const bicgqoi_apply_callback transpose = op->transpose ? op->transpose : op->apply;
    const int dual_status = in[DUAL] ? transpose(op->context, in[DUAL], out[DUAL]) : BICGQOI_OK;
    return status != STATUS_OK ? status : dual_status;
}

bicgqoi_status operator_apply_pair(void *op, int threads, const double *const in[2], double *const out[2])
{
    const int32_t n = ((const bicgqoi_operator *)op)->n;
    TRY(call(op, threads, in, out));
    for (int side = 0; side < 2; side++) {
        const int32_t bad = in[side] ? first_not_finite(n, out[side]) : -1;
        if (bad >= 0 && first_not_finite(n, in[side]) < 0)
            return FAIL(STATUS_CALLBACK, "entry %d of its %sproduct is not finite", bad,
                        side == DUAL ? "transposed " : "");
    }
    return BICGQOI_OK;
}

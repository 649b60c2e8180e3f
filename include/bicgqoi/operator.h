/**
 * @file
 * Matrix-free operators. They serve as the system's matrix or as a preconditioner.
 */
#ifndef BICGQOI_OPERATOR_H
#define BICGQOI_OPERATOR_H

#include <bicgqoi/status.h>

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A square linear map M, given by callbacks. */
typedef struct bicgqoi_operator bicgqoi_operator;

/** The two systems of a solve. Pairs of vectors are indexed by it. */
typedef enum bicgqoi_side {
    BICGQOI_PRIMAL = 0, /**< A x = b, with the residual r = b - A x. */
    BICGQOI_DUAL = 1    /**< A'y = c, with the residual s = c - A'y. */
} bicgqoi_side;

/** out = M in, or M' in. The vectors do not overlap. It is called on the thread that called the library. */
typedef bicgqoi_status (*bicgqoi_apply_callback)(void *context, const double *in, double *out);

/**
 * out[0] = M in[0] and out[1] = M' in[1], on at most @p threads threads. A side whose input is NULL is left
 * out. Doing both at once lets them share a read of the data, or take a thread each.
 */
typedef bicgqoi_status (*bicgqoi_apply_pair_callback)(void *context, int threads, const double *const in[2],
                                                      double *const out[2]);

/** Frees a context when the last hold on its handle is released. */
typedef void (*bicgqoi_release_callback)(void *context);

/**
 * An operator on vectors of @p n entries. In a distributed solve n is this rank's share, and may be 0.
 *
 * @param[out] op    New handle; release it with bicgqoi_operator_destroy().
 * @param transpose  NULL if there is none. A solve then needs bicgqoi_operator_set_symmetric().
 * @param context    Borrowed, unless bicgqoi_operator_set_release() hands it over.
 */
BICGQOI_API bicgqoi_status bicgqoi_operator_create(bicgqoi_operator **op, int32_t n,
                                                   bicgqoi_apply_callback apply,
                                                   bicgqoi_apply_callback transpose, void *context);

/** bicgqoi_operator_create() with one callback for both products. */
BICGQOI_API bicgqoi_status bicgqoi_operator_create_paired(bicgqoi_operator **op, int32_t n,
                                                          bicgqoi_apply_pair_callback apply, void *context);

/** Release the caller's hold on the operator. */
BICGQOI_API void bicgqoi_operator_destroy(bicgqoi_operator *op);

/** Declare that M' = M (nonzero) or that it may not be (0, the default). CG needs it. */
BICGQOI_API bicgqoi_status bicgqoi_operator_set_symmetric(bicgqoi_operator *op, int symmetric);

/** Have @p release called on the context when the operator is freed. */
BICGQOI_API bicgqoi_status bicgqoi_operator_set_release(bicgqoi_operator *op,
                                                        bicgqoi_release_callback release);

#ifdef __cplusplus
}
#endif

#endif

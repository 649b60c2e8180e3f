/* The preconditioner handle, and the two kinds that have no matrix: none, and the caller's own. */
#include "bicgqoi/precond/precond.h"

#include "bicgqoi/core/operator.h"
#include "bicgqoi/core/sides.h"
#include "common/memory.h"

#include <string.h>

int precond_create(bicgqoi_precond **precond, const precond_kind *kind, void *state, int32_t n,
                   bicgqoi_matrix *matrix)
{
    bicgqoi_precond *made = NULL;
    if (ALLOCATE(made, 1) != STATUS_OK) {
        kind->release(state);
        return STATUS_MEMORY;
    }
    made->kind = kind;
    made->state = state;
    made->n = n;
    made->matrix = matrix ? matrix_retain(matrix) : NULL;
    made->version = matrix ? matrix->version : 0;
    *precond = made;
    return STATUS_OK;
}

void bicgqoi_precond_destroy(bicgqoi_precond *precond)
{
    if (!precond || !refcount_release(&precond->references))
        return;
    precond->kind->release(precond->state);
    bicgqoi_matrix_destroy(precond->matrix);
    free(precond);
}

precond_facts precond_describe(const bicgqoi_precond *precond)
{
    precond_facts facts = {0};
    if (precond)
        precond->kind->describe(precond->state, &facts);
    return facts;
}

const factors *precond_split_form(const bicgqoi_precond *precond, const bicgqoi_matrix *matrix)
{
    return matrix && precond->matrix == matrix && precond->version == matrix->version
               ? precond_describe(precond).split
               : NULL;
}

bicgqoi_status bicgqoi_precond_update(bicgqoi_precond *precond)
{
    REQUIRE_POINTER(precond);
    if (!precond->kind->update)
        return BICGQOI_OK;
    TRY(precond->kind->update(precond->state));
    precond->version = precond->matrix->version;
    return BICGQOI_OK;
}

static int apply_side(bicgqoi_precond *precond, int side, const double *in, double *out)
{
    const double *inputs[2] = {NULL, NULL};
    double *outputs[2] = {NULL, NULL};
    inputs[side] = in;
    outputs[side] = out;
    message_clear();
    return callback_result(precond->kind->apply(precond->state, 1, inputs, outputs), "preconditioner");
}

bicgqoi_status bicgqoi_precond_apply(bicgqoi_precond *precond, const double *in, double *out)
{
    REQUIRE_POINTER(precond);
    TRY(require_distinct_vectors(__func__, in, out));
    return apply_side(precond, PRIMAL, in, out);
}

bicgqoi_status bicgqoi_precond_apply_transpose(bicgqoi_precond *precond, const double *in, double *out)
{
    REQUIRE_POINTER(precond);
    TRY(require_distinct_vectors(__func__, in, out));
    return apply_side(precond, DUAL, in, out);
}

/* `room` has four vectors. Every lane is applied even if it is zero, since a callback may be collective. */
static int apply_lane_by_lane(bicgqoi_precond *precond, int threads, const double *const in[2],
                              double *const out[2], double *room)
{
    const int64_t n = precond->n;
    const double *const inputs[2] = {in[PRIMAL] ? room : NULL, in[DUAL] ? room + n : NULL};
    double *const outputs[2] = {room + 2 * n, room + 3 * n};
    for (int lane = 0; lane < LANES; lane++) {
        for (int side = 0; side < 2; side++)
            for (int64_t i = 0; in[side] && i < n; i++)
                room[side * n + i] = in[side][i * LANES + lane];
        message_clear();
        TRY(callback_result(precond->kind->apply(precond->state, threads, inputs, outputs),
                            "preconditioner"));
        for (int side = 0; side < 2; side++)
            for (int64_t i = 0; in[side] && i < n; i++)
                out[side][i * LANES + lane] = outputs[side][i];
    }
    return STATUS_OK;
}

int precond_apply_lanes(bicgqoi_precond *precond, int threads, const double *const in[2],
                        double *const out[2])
{
    if (precond->kind->apply_lanes)
        return precond->kind->apply_lanes(precond->state, threads, in, out);
    double *room = NULL;
    TRY(ALLOCATE_ALIGNED(room, 4 * (int64_t)precond->n));
    const int status = apply_lane_by_lane(precond, threads, in, out, room);
    free(room);
    return status;
}

const char *bicgqoi_precond_name(const bicgqoi_precond *precond)
{
    return precond ? precond->kind->name : NULL;
}

bicgqoi_ordering bicgqoi_precond_ordering(const bicgqoi_precond *precond)
{
    return precond_describe(precond).ordering;
}

double bicgqoi_precond_shift(const bicgqoi_precond *precond)
{
    return precond_describe(precond).shift;
}

int64_t bicgqoi_precond_bytes(const bicgqoi_precond *precond)
{
    return precond_describe(precond).bytes;
}

static bicgqoi_status apply_identity(void *size, int threads, const double *const in[2], double *const out[2])
{
    (void)threads;
    for (int side = 0; side < 2; side++)
        if (in[side])
            memcpy(out[side], in[side], *(const int32_t *)size * sizeof *out[side]);
    return BICGQOI_OK;
}

static void describe_identity(const void *size, precond_facts *facts)
{
    (void)size;
    facts->identity = true;
}

bicgqoi_status bicgqoi_precond_none(bicgqoi_precond **precond, int32_t n)
{
    static const precond_kind kind = {
        .name = "none", .apply = apply_identity, .describe = describe_identity, .release = free};
    REQUIRE_POINTER(precond);
    REQUIRE(n >= 0, "the size of the preconditioner is %d; it must not be negative", n);
    int32_t *size = NULL;
    TRY(DUPLICATE(size, &n, 1));
    return precond_create(precond, &kind, size, n, NULL);
}

static void describe_operator(const void *state, precond_facts *facts)
{
    const bicgqoi_operator *inverse = state;
    facts->lacks_transpose = !operator_has_transpose(inverse);
    facts->unfit_for_cg = !inverse->symmetric;
}

static void release_operator(void *inverse)
{
    bicgqoi_operator_destroy(inverse);
}

bicgqoi_status bicgqoi_precond_from_operator(bicgqoi_precond **precond, bicgqoi_operator *inverse)
{
    static const precond_kind kind = {.name = "user",
                                      .apply = operator_apply_pair,
                                      .describe = describe_operator,
                                      .release = release_operator};
    REQUIRE_POINTER(precond);
    REQUIRE_POINTER(inverse);
    return precond_create(precond, &kind, operator_retain(inverse), inverse->n, NULL);
}

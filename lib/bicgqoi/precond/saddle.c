/*
 * The block triangular preconditioner of a saddle point. For the right-hand side (f, g),
 *
 *     P:   z = inv(G~) f,         p = inv(S~) (C z - g)
 *     P':  q = -inv(S~') g,       w = inv(G~') (f - C'q)
 *
 * The two Gram solves fall in the middle, so they are done as a pair.
 */
#include "bicgqoi/core/operator.h"
#include "bicgqoi/core/sides.h"
#include "bicgqoi/kernels/kernels.h"
#include "bicgqoi/precond/precond.h"
#include "common/memory.h"

#include <bicgqoi/saddle.h>

#include <string.h>

typedef struct {
    const bicgqoi_matrix *matrix;
    bicgqoi_precond *gram, *schur;
    double *scratch;
} saddle;

/* The block rows that hold C. The first may begin in G, so its users keep the other unknown at zero. */
static row_range constraint_rows(const saddle *s)
{
    const block_rows *blocks = &s->matrix->storage.view;
    return (row_range){blocks_locate(blocks, s->gram->n), blocks->rows, false};
}

static int solve_schur(const saddle *s, int threads, int side, const double *in, double *out)
{
    const double *inputs[2] = {NULL, NULL};
    double *outputs[2] = {NULL, NULL};
    inputs[side] = in + s->gram->n;
    outputs[side] = out + s->gram->n;
    return s->schur->kind->apply(s->schur->state, threads, inputs, outputs);
}

/* Leaves q in `out`, and f - C'q in the scratch. */
static int begin_transposed(const saddle *s, int threads, const double *in, double *out)
{
    memset(out, 0, sizeof *out * s->gram->n);
    TRY(solve_schur(s, threads, DUAL, in, out));
    for (int32_t i = s->gram->n; i < s->matrix->rows; i++)
        out[i] = -out[i];
    memcpy(s->scratch, in, sizeof *in * s->matrix->rows);
    best_block_kernels()->scatter(&s->matrix->storage.view, constraint_rows(s), -1, out, s->scratch);
    return STATUS_OK;
}

/* `out` holds z. */
static int finish_plain(const saddle *s, int threads, const double *in, double *out)
{
    memset(out + s->gram->n, 0, sizeof *out * s->schur->n);
    best_block_kernels()->gather(&s->matrix->storage.view, constraint_rows(s), 1, NULL, out, s->scratch);
    for (int32_t i = s->gram->n; i < s->matrix->rows; i++)
        s->scratch[i] -= in[i];
    return solve_schur(s, threads, PRIMAL, s->scratch, out);
}

static bicgqoi_status apply(void *context, int threads, const double *const in[2], double *const out[2])
{
    const saddle *s = context;
    if (in[DUAL])
        TRY(begin_transposed(s, threads, in[DUAL], out[DUAL]));
    const double *const firsts[2] = {in[PRIMAL], in[DUAL] ? s->scratch : NULL};
    TRY(s->gram->kind->apply(s->gram->state, threads, firsts, out));
    return in[PRIMAL] ? finish_plain(s, threads, in[PRIMAL], out[PRIMAL]) : STATUS_OK;
}

static void describe(const void *context, precond_facts *facts)
{
    const saddle *s = context;
    const precond_facts gram = precond_describe(s->gram), schur = precond_describe(s->schur);
    facts->bytes = gram.bytes + schur.bytes + (int64_t)sizeof *s->scratch * s->matrix->rows;
    facts->lacks_transpose = gram.lacks_transpose || schur.lacks_transpose;
    facts->unfit_for_cg = true;
}

static void release(void *context)
{
    saddle *s = context;
    bicgqoi_precond_destroy(s->gram);
    bicgqoi_precond_destroy(s->schur);
    free(s->scratch);
    free(s);
}

bicgqoi_status bicgqoi_precond_saddle_point(bicgqoi_precond **precond, bicgqoi_matrix *matrix,
                                            bicgqoi_precond *gram, bicgqoi_precond *schur)
{
    static const precond_kind kind = {
        .name = "saddle-point", .apply = apply, .describe = describe, .release = release};
    REQUIRE_POINTER(precond);
    REQUIRE_POINTER(matrix);
    REQUIRE_POINTER(gram);
    REQUIRE_POINTER(schur);
    REQUIRE(gram->n > 0 && schur->n > 0 && (int64_t)gram->n + schur->n == matrix->rows &&
                matrix->rows == matrix->columns,
            "saddle-point: parts of size %d and %d do not make up a %d x %d matrix", gram->n, schur->n,
            matrix->rows, matrix->columns);
    saddle *s = NULL;
    TRY(ALLOCATE(s, 1));
    *s = (saddle){matrix, precond_retain(gram), precond_retain(schur), NULL};
    if (ALLOCATE_ALIGNED(s->scratch, matrix->rows) != STATUS_OK) {
        release(s);
        return BICGQOI_ERROR_MEMORY;
    }
    return precond_create(precond, &kind, s, matrix->rows, matrix);
}

/* The preconditioners that consist of triangular factors: block Jacobi, block ILU(0) and exact LU. */
#include "bicgqoi/core/sides.h"
#include "bicgqoi/matrix/graph.h"
#include "bicgqoi/precond/precond.h"
#include "common/memory.h"

#include <math.h>

static const double first_shift = 1e-3, last_shift = 1e3;

enum {
    MIN_SUBDOMAIN_ROWS = 500
};

typedef struct factored factored;

/* Fills `parts`, and sets `shift` if it uses one. */
typedef int (*factor_function)(factored *state, factors *parts, double *shift);

struct factored {
    bicgqoi_matrix *matrix;
    factor_function factor;
    ilu_settings settings;
    int64_t max_bytes;
    exact_order exact;
    int32_t *order;              /* Of the block rows, or NULL. It is kept for new values. */
    int32_t subdomains, *bounds; /* As in the factors. */
    factors parts;
    double shift;
    double *scratch[2];
    double *wide_scratch; /* For both sides; made when it is first needed. */
};

static int factor_jacobi(factored *state, factors *parts, double *shift)
{
    const incomplete_options options = {.symmetric = matrix_is_nearly_symmetric(state->matrix),
                                        .diagonal_only = true};
    *shift = 0;
    return factor_incomplete(parts, state->matrix, &options);
}

static int factor_ilu(factored *state, factors *parts, double *shift)
{
    const ilu_settings *settings = &state->settings;
    incomplete_options options = {.order = state->order,
                                  .shift = settings->shift,
                                  .symmetric = matrix_is_nearly_symmetric(state->matrix),
                                  .split = settings->split};
    options.rounded = settings->rounded && !options.symmetric && !options.split;
    for (;;) {
        const int status = factor_incomplete(parts, state->matrix, &options);
        const bool indefinite = status == STATUS_OK && settings->definite && options.symmetric &&
                                !parts->definite && matrix_has_positive_diagonal(state->matrix);
        *shift = options.shift;
        if (!settings->raise_shift || options.shift >= last_shift ||
            (status != STATUS_SINGULAR && !indefinite))
            return status;
        factors_release(parts);
        options.shift = fmax(10 * options.shift, first_shift);
    }
}

static int factor_lu(factored *state, factors *parts, double *shift)
{
    *shift = 0;
    return factor_exact(parts, state->matrix, &state->exact, state->max_bytes);
}

static int update(void *context)
{
    factored *state = context;
    factors parts = {0};
    double shift = 0;
    int status = state->factor(state, &parts, &shift);
    parts.subdomains = state->subdomains;
    if (status == STATUS_OK && state->bounds)
        status = DUPLICATE(parts.bounds, state->bounds, state->subdomains + 1);
    if (status != STATUS_OK) {
        factors_release(&parts);
        return status;
    }
    factors_release(&state->parts);
    state->parts = parts;
    state->shift = shift;
    return STATUS_OK;
}

static bicgqoi_status apply(void *context, int threads, const double *const in[2], double *const out[2])
{
    const factored *state = context;
    factors_solve(&state->parts, (factor_operands){in, out, state->scratch, threads, false}, 1);
    return BICGQOI_OK;
}

static int apply_lanes(void *context, int threads, const double *const in[2], double *const out[2])
{
    factored *state = context;
    const int64_t length = (int64_t)LANES * state->parts.n;
    if (!state->wide_scratch)
        TRY(ALLOCATE_ALIGNED(state->wide_scratch, 2 * length));
    double *const scratch[2] = {state->wide_scratch, state->wide_scratch + length};
    factors_solve(&state->parts, (factor_operands){in, out, scratch, threads, false}, LANES);
    return STATUS_OK;
}

static void describe(const void *context, precond_facts *facts)
{
    const factored *state = context;
    const int64_t vector_bytes = 8 * (int64_t)state->parts.n;
    facts->bytes =
        factors_bytes(&state->parts) + vector_bytes +
        (state->scratch[PRIMAL] ? vector_bytes + 4 * (int64_t)state->matrix->storage.view.rows : 0);
    facts->ordering = state->settings.ordering;
    facts->shift = state->shift;
    facts->unfit_for_cg = state->factor != factor_lu && !state->parts.definite;
    facts->split = state->parts.excess.values ? &state->parts : NULL;
}

static void release(void *context)
{
    factored *state = context;
    factors_release(&state->parts);
    free(state->order);
    free(state->exact.rows);
    free(state->bounds);
    free(state->scratch[PRIMAL]);
    free(state->scratch[DUAL]);
    free(state->wide_scratch);
    free(state);
}

/* Smaller subdomains would be mostly interface, which is serial and weakens the factors. */
static int32_t subdomain_count(const factored *state)
{
    const int64_t most = state->matrix->storage.view.rows / MIN_SUBDOMAIN_ROWS;
    return (int32_t)(state->settings.subdomains < most ? state->settings.subdomains : most);
}

static int order_graph(factored *state, const graph *pattern)
{
    for (int32_t i = 0; i < pattern->vertices; i++)
        state->order[i] = i;
    if (state->settings.ordering == BICGQOI_ORDERING_RCM)
        TRY(order_reverse_cuthill_mckee(pattern, state->order));
    if (state->settings.ordering == BICGQOI_ORDERING_MDF)
        TRY(order_minimum_discarded_fill(pattern, &state->matrix->storage.view, state->order));
    if (state->subdomains < 2)
        return STATUS_OK;
    TRY(ALLOCATE(state->bounds, state->subdomains + 1));
    return order_by_subdomains(pattern, state->subdomains, state->order, state->bounds);
}

static int order_rows(factored *state)
{
    const block_rows *blocks = &state->matrix->storage.view;
    TRY(ALLOCATE(state->order, blocks->rows));
    graph pattern = {0};
    int status = graph_from_blocks(&pattern, blocks);
    if (status == STATUS_OK)
        status = order_graph(state, &pattern);
    graph_release(&pattern);
    return status;
}

static int set_up(factored *state)
{
    state->subdomains = subdomain_count(state);
    if (state->settings.ordering != BICGQOI_ORDERING_NATURAL || state->subdomains > 1)
        TRY(order_rows(state));
    if (state->order || state->factor == factor_lu)
        TRY(ALLOCATE_ALIGNED(state->scratch[PRIMAL], state->matrix->rows));
    TRY(ALLOCATE_ALIGNED(state->scratch[DUAL], state->matrix->rows));
    return update(state);
}

static int create(bicgqoi_precond **precond, const precond_kind *kind, bicgqoi_matrix *matrix, factored plan)
{
    REQUIRE(precond && matrix, "the preconditioner %s: %s is NULL", kind->name,
            precond ? "the matrix" : "the place for the handle");
    REQUIRE(matrix->rows == matrix->columns,
            "a preconditioner needs a square matrix, and this one is %d x %d", matrix->rows, matrix->columns);
    plan.matrix = matrix;
    factored *state = NULL;
    TRY(DUPLICATE(state, &plan, 1));
    const int status = set_up(state);
    if (status == STATUS_OK)
        return precond_create(precond, kind, state, matrix->rows, matrix);
    release(state);
    return FAIL_AT(status, "%s", kind->name);
}

bicgqoi_status bicgqoi_precond_block_jacobi(bicgqoi_precond **precond, bicgqoi_matrix *matrix)
{
    static const precond_kind kind = {"jacobi", apply, describe, update, release, apply_lanes};
    return create(precond, &kind, matrix, (factored){.factor = factor_jacobi});
}

static const precond_kind ilu_kind = {"ilu0", apply, describe, update, release, apply_lanes};

int precond_ilu(bicgqoi_precond **precond, bicgqoi_matrix *matrix, ilu_settings settings)
{
    return create(precond, &ilu_kind, matrix, (factored){.factor = factor_ilu, .settings = settings});
}

bicgqoi_status bicgqoi_precond_block_ilu0(bicgqoi_precond **precond, bicgqoi_matrix *matrix)
{
    return precond_ilu(precond, matrix, (ilu_settings){.split = true});
}

bicgqoi_status bicgqoi_precond_block_ilu0_ordered(bicgqoi_precond **precond, bicgqoi_matrix *matrix,
                                                  bicgqoi_ordering ordering, double shift)
{
    const bool automatic = shift == BICGQOI_SHIFT_AUTO;
    REQUIRE(bicgqoi_ordering_name(ordering), "%d is not an ordering", (int)ordering);
    REQUIRE(automatic || (shift >= 0 && isfinite(shift)),
            "the shift is %g; it must be finite and not negative, or BICGQOI_SHIFT_AUTO", shift);
    return precond_ilu(
        precond, matrix,
        (ilu_settings){
            .ordering = ordering, .shift = automatic ? 0 : shift, .raise_shift = automatic, .split = true});
}

bicgqoi_status bicgqoi_precond_set_threads(bicgqoi_precond *precond, int threads)
{
    REQUIRE_POINTER(precond);
    REQUIRE(threads >= 0, "the number of threads is %d; it must not be negative", threads);
    if (precond->kind != &ilu_kind)
        return BICGQOI_OK;
    factored *state = precond->state,
             plan = {.matrix = state->matrix, .factor = factor_ilu, .settings = state->settings};
    plan.settings.subdomains = subdomains_for(state->matrix, threads);
    if (subdomain_count(&plan) == state->subdomains || (subdomain_count(&plan) < 2 && !state->bounds))
        return BICGQOI_OK;
    bicgqoi_precond *fresh = NULL;
    TRY(create(&fresh, &ilu_kind, state->matrix, plan));
    precond->state = fresh->state;
    precond->version = fresh->version;
    fresh->state = state;
    bicgqoi_precond_destroy(fresh);
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_precond_lu(bicgqoi_precond **precond, bicgqoi_matrix *matrix, int64_t max_bytes)
{
    static const precond_kind kind = {"lu", apply, describe, update, release, apply_lanes};
    REQUIRE(max_bytes >= 0, "the memory limit of exact LU must not be negative");
    return create(precond, &kind, matrix, (factored){.factor = factor_lu, .max_bytes = max_bytes});
}

const char *bicgqoi_ordering_name(bicgqoi_ordering ordering)
{
    static const char *const names[] = {"natural", "rcm", "mdf"};
    return (unsigned)ordering < sizeof names / sizeof *names ? names[ordering] : NULL;
}

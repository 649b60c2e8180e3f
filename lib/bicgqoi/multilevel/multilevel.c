/* The hierarchy as a preconditioner. */
#include "bicgqoi/multilevel/hierarchy.h"

#include "common/memory.h"

typedef struct {
    hierarchy grids;          /* First, so that the state is also the context of hierarchy_apply(). */
    bicgqoi_coarsening *plan; /* The caller's, and below it what aggregation has found. */
} multilevel;

static int update(void *context)
{
    multilevel *state = context;
    hierarchy grids = {0};
    const int status = hierarchy_build(&grids, state->grids.levels[0].matrix, state->plan);
    hierarchy_release(status == STATUS_OK ? &state->grids : &grids);
    if (status != STATUS_OK)
        return FAIL_AT(status, "multilevel");
    state->grids = grids;
    return STATUS_OK;
}

static void describe(const void *context, precond_facts *facts)
{
    const hierarchy *grids = context;
    facts->ordering = bicgqoi_precond_ordering(grids->levels[0].smoother);
    facts->shift = bicgqoi_precond_shift(grids->levels[0].smoother);
    facts->unfit_for_cg = !grids->symmetric;
    for (int k = 0; k < grids->count; k++) {
        const grid *level = &grids->levels[k];
        const precond_facts smoother = precond_describe(level->smoother);
        facts->unfit_for_cg |= smoother.unfit_for_cg;
        facts->bytes += smoother.bytes + (k > 0 ? bicgqoi_matrix_bytes(level->matrix) : 0) +
                        bicgqoi_matrix_bytes(level->prolongation) + panels_bytes(&level->basis) +
                        panels_bytes(&level->image) + 8 * level->vector_count * level->matrix->rows;
    }
}

static void release(void *context)
{
    multilevel *state = context;
    hierarchy_release(&state->grids);
    bicgqoi_coarsening_destroy(state->plan);
    free(state);
}

static const precond_kind multilevel_kind = {.name = "multilevel",
                                             .apply = hierarchy_apply,
                                             .describe = describe,
                                             .update = update,
                                             .release = release};

static int set_up(multilevel *state, bicgqoi_matrix *matrix, const bicgqoi_coarsening *coarsening)
{
    TRY(coarsening ? coarsening_copy(&state->plan, coarsening)
                   : (int)bicgqoi_coarsening_create(&state->plan));
    TRY(coarsening_check(state->plan, matrix->rows));
    TRY(hierarchy_build(&state->grids, matrix, state->plan));
    for (int k = state->plan->count; k + 1 < state->grids.count; k++)
        TRY(bicgqoi_coarsening_add_prolongation(state->plan, state->grids.levels[k].prolongation));
    return STATUS_OK;
}

bicgqoi_status bicgqoi_precond_multilevel(bicgqoi_precond **precond, bicgqoi_matrix *matrix,
                                          const bicgqoi_coarsening *coarsening)
{
    REQUIRE_POINTER(precond);
    REQUIRE_POINTER(matrix);
    REQUIRE(matrix->rows == matrix->columns,
            "a preconditioner needs a square matrix, and this one is %d x %d", matrix->rows, matrix->columns);
    multilevel *state = NULL;
    TRY(ALLOCATE(state, 1));
    const int status = set_up(state, matrix, coarsening);
    if (status == STATUS_OK)
        return precond_create(precond, &multilevel_kind, state, matrix->rows, matrix);
    release(state);
    return FAIL_AT(status, "multilevel");
}

static const hierarchy *hierarchy_of(const bicgqoi_precond *precond)
{
    return precond->kind == &multilevel_kind ? precond->state : NULL;
}

int bicgqoi_precond_level_count(const bicgqoi_precond *precond)
{
    if (!precond)
        return 0;
    return hierarchy_of(precond) ? hierarchy_of(precond)->count : 1;
}

int32_t bicgqoi_precond_level_size(const bicgqoi_precond *precond, int level)
{
    if (level < 0 || level >= bicgqoi_precond_level_count(precond))
        return 0;
    return level == 0 ? precond->n : hierarchy_of(precond)->levels[level].matrix->rows;
}

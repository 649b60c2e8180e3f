/* The multilevel preconditioner: pairwise aggregation for the matrices that suit it, else the general
 * hierarchy. */
#include "bicgqoi/multilevel/hierarchy.h"

#include "bicgqoi/pairwise/pairwise.h"
#include "common/memory.h"

/* One of the two has levels. */
typedef struct {
    pairwise pairs;
    hierarchy grids;
} cycle_kinds;

typedef struct {
    cycle_kinds levels;
    bicgqoi_matrix *matrix;
    bicgqoi_coarsening *plan; /* The caller's, and below it what smoothed aggregation has found. */
} multilevel;

static void release_levels(cycle_kinds *levels)
{
    pairwise_release(&levels->pairs);
    hierarchy_release(&levels->grids);
}

/* What flows into a node flows out again. Uneven scales and random rates look like sources and sinks. */
static skew_kind skew_of(matrix_survey survey)
{
    if (survey.sources < survey.flow / 3)
        return survey.conserving > 0.5 ? SKEW_CONSERVING : SKEW_SMOOTH;
    return survey.flow > 0.5 ? SKEW_WILD : SKEW_ROUGH;
}

static int build_levels(cycle_kinds *levels, const multilevel *state)
{
    const matrix_survey survey = survey_matrix(state->matrix);
    bool try_pairs =
        state->plan->count == 0 && state->matrix->rows > EXACT_SIZE && state->matrix->storage.view.size == 1;
    if (try_pairs && survey.flow > pure_flow && skew_of(survey) <= SKEW_SMOOTH)
        TRY(has_closed_streamlines(&state->matrix->storage.view, &try_pairs));
    if (try_pairs)
        TRY(pairwise_build(&levels->pairs, state->matrix, &state->levels.pairs, skew_of(survey),
                           state->plan->threads));
    return levels->pairs.count > 0 ? STATUS_OK
                                   : hierarchy_build(&levels->grids, state->matrix, state->plan, survey);
}

static int update(void *context)
{
    multilevel *state = context;
    cycle_kinds levels = {0};
    const int status = build_levels(&levels, state);
    release_levels(status == STATUS_OK ? &state->levels : &levels);
    if (status != STATUS_OK)
        return FAIL_AT(status, "multilevel");
    state->levels = levels;
    return STATUS_OK;
}

static bicgqoi_status apply(void *context, int threads, const double *const in[2], double *const out[2])
{
    multilevel *state = context;
    if (state->levels.pairs.count == 0)
        hierarchy_apply(&state->levels.grids, threads, 1, in, out);
    else
        pairwise_apply(&state->levels.pairs, threads, in, out);
    return BICGQOI_OK;
}

static int apply_lanes(void *context, int threads, const double *const in[2], double *const out[2])
{
    multilevel *state = context;
    if (state->levels.pairs.count > 0)
        return pairwise_apply_lanes(&state->levels.pairs, threads, in, out);
    TRY(hierarchy_widen(&state->levels.grids));
    hierarchy_apply(&state->levels.grids, threads, LANES, in, out);
    return STATUS_OK;
}

static void describe_grids(const hierarchy *grids, precond_facts *facts)
{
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

static void describe(const void *context, precond_facts *facts)
{
    const cycle_kinds *levels = &((const multilevel *)context)->levels;
    if (levels->pairs.count == 0) {
        describe_grids(&levels->grids, facts);
        return;
    }
    facts->bytes = pairwise_bytes(&levels->pairs);
    facts->unfit_for_cg = !pairwise_is_definite(&levels->pairs);
}

static void release(void *context)
{
    multilevel *state = context;
    release_levels(&state->levels);
    bicgqoi_coarsening_destroy(state->plan);
    free(state);
}

static const precond_kind multilevel_kind = {.name = "multilevel",
                                             .apply = apply,
                                             .describe = describe,
                                             .update = update,
                                             .release = release,
                                             .apply_lanes = apply_lanes};

static int set_up(multilevel *state, bicgqoi_matrix *matrix, const bicgqoi_coarsening *coarsening)
{
    TRY(coarsening ? coarsening_copy(&state->plan, coarsening)
                   : (int)bicgqoi_coarsening_create(&state->plan));
    TRY(coarsening_check(state->plan, matrix->rows));
    state->matrix = matrix;
    TRY(build_levels(&state->levels, state));
    const hierarchy *grids = &state->levels.grids;
    for (int k = state->plan->count; k + 1 < grids->count; k++)
        TRY(bicgqoi_coarsening_add_prolongation(state->plan, grids->levels[k].prolongation));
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

static const cycle_kinds *levels_of(const bicgqoi_precond *precond)
{
    return precond->kind == &multilevel_kind ? &((const multilevel *)precond->state)->levels : NULL;
}

int bicgqoi_precond_level_count(const bicgqoi_precond *precond)
{
    if (!precond)
        return 0;
    const cycle_kinds *levels = levels_of(precond);
    return levels ? levels->pairs.count + levels->grids.count : 1;
}

int32_t bicgqoi_precond_level_size(const bicgqoi_precond *precond, int level)
{
    if (level < 0 || level >= bicgqoi_precond_level_count(precond))
        return 0;
    if (level == 0)
        return precond->n;
    const cycle_kinds *levels = levels_of(precond);
    return levels->pairs.count > 0 ? levels->pairs.stages[level]->nodes.n
                                   : levels->grids.levels[level].matrix->rows;
}

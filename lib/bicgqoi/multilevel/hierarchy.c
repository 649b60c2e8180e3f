/* The set-up: coarsen until a level is small enough to factor, and give each level its smoother. */
#include "bicgqoi/multilevel/hierarchy.h"

#include "bicgqoi/multilevel/aggregate.h"
#include "bicgqoi/multilevel/galerkin.h"
#include "bicgqoi/multilevel/linear.h"
#include "common/memory.h"
#include "common/parallel.h"

/* Aggregation that leaves more than this share of the unknowns has stalled. */
static const double stalled = 0.7;

/* A level with at most this share of the entries of the one above is cheap enough to visit twice. */
static const double cheap = 0.33;

/* Leaves no prolongation if the level has nothing that aggregation could help with. */
static int aggregate(grid *level, bool symmetric, int32_t *block_size)
{
    const block_rows *matrix = &level->matrix->storage.view;
    aggregates groups = {0};
    int status = aggregates_find(&groups, matrix, symmetric);
    *block_size = groups.modes.count;
    if (status == STATUS_OK && groups.count > 0 &&
        (double)groups.count * groups.modes.count < stalled * level->matrix->rows)
        status = aggregates_prolongation(&level->prolongation, &groups, matrix);
    aggregates_release(&groups);
    return status;
}

static int store_in_blocks(grid *level, int32_t block_size)
{
    bicgqoi_matrix *blocked = NULL;
    TRY(bicgqoi_matrix_with_block_size(&blocked, level->matrix, block_size));
    bicgqoi_matrix_destroy(level->matrix);
    level->matrix = blocked;
    return STATUS_OK;
}

static int coarsen(hierarchy *grids, const bicgqoi_coarsening *coarsening)
{
    for (int k = 0; k < MAX_PROLONGATIONS && grids->levels[k].matrix->rows > EXACT_SIZE; k++) {
        grid *level = &grids->levels[k], *next = level + 1;
        int32_t block_size = 1;
        if (k < coarsening->count)
            level->prolongation = matrix_retain(coarsening->prolongations[k]);
        else if (k == 0)
            TRY(linear_prolongation(&level->prolongation, level->matrix));
        if (!level->prolongation)
            TRY(aggregate(level, grids->symmetric, &block_size));
        if (!level->prolongation)
            break;
        TRY(panels_from_rows(&level->basis, &level->matrix->storage.view, &level->prolongation->storage.view,
                             level->prolongation->columns));
        TRY(panels_multiply(&level->image, &level->basis));
        TRY(galerkin_matrix(&next->matrix, &level->basis, &level->image, grids->symmetric));
        grids->count++;
        if (block_size > 1)
            TRY(store_in_blocks(next, block_size));
    }
    return STATUS_OK;
}

typedef struct {
    hierarchy *grids;
    const bicgqoi_coarsening *coarsening;
    matrix_survey finest;
} set_up;

static int make_smoother(const set_up *job, int k)
{
    grid *level = &job->grids->levels[k];
    int status = STATUS_SINGULAR;
    if (level->matrix->rows <= EXACT_SIZE)
        status = bicgqoi_precond_lu(&level->smoother, level->matrix, 0);
    if (status == STATUS_SINGULAR)
        status =
            smoother_create(&level->smoother, &level->damping, level->matrix,
                            k == 0 ? job->finest : survey_matrix(level->matrix), job->coarsening->threads);
    return status == STATUS_OK ? STATUS_OK : FAIL_AT(status, "level %d", k);
}

/* The finest smoother and all that is below it do not depend on each other. Smoothers that call BLAS or METIS
 * are left for later. */
static int set_up_half(void *context, int thread, int64_t half, int64_t end)
{
    (void)thread, (void)end;
    const set_up *job = context;
    if (half == 0)
        return make_smoother(job, 0);
    TRY(coarsen(job->grids, job->coarsening));
    for (int k = 1; k < job->grids->count - 1; k++)
        if (subdomains_for(job->grids->levels[k].matrix, job->coarsening->threads) < 2)
            TRY(make_smoother(job, k));
    return STATUS_OK;
}

static int allocate_vectors(grid *level, bool is_first, int width)
{
    double **const pairs[] = {level->residual, level->step,   level->rhs,
                              level->solution, level->defect, level->update};
    const int first = level->prolongation ? 0 : 2, end = is_first ? 2 : level->twice ? 6 : 4;
    /* Whole cache lines, since each side may have a thread of its own. */
    const int64_t stride = (level->matrix->rows + INT64_C(7)) / 8 * 8 * width;
    double *vectors = NULL;
    TRY(ALLOCATE_ALIGNED(vectors, 2 * stride * (end - first)));
    free(level->vectors);
    level->vectors = vectors;
    level->vector_count = INT64_C(2) * width * (end - first);
    for (int k = first; k < end; k++)
        for (int side = 0; side < 2; side++)
            pairs[k][side] = level->vectors + stride * (side * (end - first) + k - first);
    return STATUS_OK;
}

int hierarchy_build(hierarchy *grids, bicgqoi_matrix *matrix, const bicgqoi_coarsening *coarsening,
                    matrix_survey survey)
{
    grids->levels[0].matrix = matrix_retain(matrix);
    grids->count = 1;
    grids->symmetric = matrix_is_nearly_symmetric(matrix);
    set_up job = {grids, coarsening, survey};
    if (matrix->rows <= EXACT_SIZE || job.finest.flow > pure_flow)
        return make_smoother(&job, 0);
    TRY(parallel_for(matrix_thread_count(matrix, coarsening->threads) > 1 ? 2 : 1, 2, 1, set_up_half, &job));
    for (int k = 0; k < grids->count; k++) {
        grid *level = &grids->levels[k];
        if (!level->smoother)
            TRY(make_smoother(&job, k));
        level->twice = k > 0 && level->prolongation &&
                       (double)bicgqoi_matrix_entry_count(level->matrix) <=
                           cheap * (double)bicgqoi_matrix_entry_count(level[-1].matrix);
        TRY(allocate_vectors(level, k == 0, 1));
    }
    return STATUS_OK;
}

int hierarchy_widen(hierarchy *grids)
{
    for (int k = 0; k < grids->count && !grids->is_wide; k++) {
        TRY(precond_apply_lanes(grids->levels[k].smoother, 1, (const double *const[2]){0},
                                (double *const[2]){0}));
        TRY(allocate_vectors(&grids->levels[k], k == 0, LANES));
    }
    grids->is_wide = true;
    return STATUS_OK;
}

void hierarchy_release(hierarchy *grids)
{
    for (int k = 0; k < grids->count; k++) {
        grid *level = &grids->levels[k];
        bicgqoi_matrix_destroy(level->matrix);
        bicgqoi_precond_destroy(level->smoother);
        bicgqoi_matrix_destroy(level->prolongation);
        panels_release(&level->basis);
        panels_release(&level->image);
        free(level->vectors);
    }
    *grids = (hierarchy){0};
}

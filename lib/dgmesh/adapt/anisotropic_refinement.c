/* Refinement by remeshing: model each cell's error, choose what replaces it, and fit a mesh to that. */
#include "dgmesh/adapt/adapt.h"

#include "common/memory.h"
#include "dgmesh/anisotropic/corners.h"
#include "dgmesh/anisotropic/jumps.h"
#include "dgmesh/anisotropic/sizes.h"

#include <math.h>

/* The last level aims at this share of the tolerance. */
static const double MARGIN = 0.7;

/* Bounds on the unknowns of a level over those of the one before; the lower one has its exceptions. */
static const double LEAST_GROWTH = 1.15;
static const double MOST_GROWTH = 4;

/* A mesh with fewer unknowns costs next to nothing, and coarsening it would only blunt the estimate. */
static const double FEW_UNKNOWNS = 2000;

/* Coarsening is the harder to predict, so it aims this much lower. */
static const double COARSENING_MARGIN = 0.1;

/* A mesh may fall short of the planned number of unknowns by this share. */
static const double SHORTFALL = 0.05;

enum {
    FITS = 4
};

static int check(const dgmesh_adapt *adapt)
{
    TRY(adapt_require_dwr(adapt));
    if (adapt->problem->mesh->dimension != 2)
        return FAIL(STATUS_UNSUPPORTED, "the refinement %s works on triangles only; in 3D use h or hp",
                    adapt->refinement->name);
    return STATUS_OK;
}

/* The factor by which the error should fall: equal steps of about the usual size that end at `needed`. */
static double choose_fall(const dgmesh_adapt *adapt, double needed)
{
    const double usual = fmax(1e-3, (1 - adapt_theta(adapt)) / 2);
    return needed > 0 ? pow(needed, 1 / fmax(1, round(log(needed) / log(usual)))) : usual;
}

/* Whether the last level was the best by far, and better than its size alone accounts for. */
static bool is_improving(level_history history, double order)
{
    const level_record *last = &history.records[history.count - 1];
    for (const level_record *earlier = history.records; earlier < last; earlier++) {
        const double growth = last->figures[DGMESH_FIGURE_DOFS] / earlier->figures[DGMESH_FIGURE_DOFS];
        const double expected = earlier + 1 == last ? pow(fmax(1, growth), -order) : 1;
        if (!(discretization_error(last) < expected * discretization_error(earlier) / 2))
            return false;
    }
    return true;
}

/*
 * The models promise gains from better shapes and a better distribution even when all they see is noise. So
 * once such gains have ceased, the mesh must grow as the order of convergence demands. Thus each level halves
 * the error or adds unknowns.
 */
static budget choose_budget(const dgmesh_adapt *adapt, const adapt_level *level, const cell_model *models)
{
    const double size = level->space->size, limit = (double)adapt->max_dofs;
    double sum = 0, order = 0;
    for (int32_t cell = 0; cell < level->space->mesh->cell_count; cell++) {
        sum += level->cells.indicators[cell];
        order += fmax(1, models[cell].order) * space_cell_size(level->space, cell) / size;
    }
    const double needed =
        MARGIN * goal_aim(adapt, level->goal) / level->record.figures[DGMESH_FIGURE_ERROR_ESTIMATE];
    const double fall = choose_fall(adapt, needed);
    budget aim = {
        .error = fall * sum, .least_unknowns = LEAST_GROWTH * size, .most_unknowns = MOST_GROWTH * size};
    if (!is_improving(goal_history(level->goal), order))
        aim.least_unknowns = fmax(aim.least_unknowns, size * pow(fall, -1 / order));
    else if (size > FEW_UNKNOWNS)
        aim.final_error = COARSENING_MARGIN * needed * sum;

    /*
     * Use what room the limit leaves. If there is too little, the mesh will be too large, and the loop ends.
     */
    if (limit >= LEAST_GROWTH * size)
        aim.most_unknowns = fmin(aim.most_unknowns, (1 - SHORTFALL / 2) * limit);
    return aim;
}

/* The remesher leaves an edge alone unless it is well off its length, so the count is met by trial. */
static int fit_space(const size_field *field, double unknowns, double limit, dg_space **space)
{
    const double asked = size_field_unknowns(field);
    double density = fmax(unknowns, unknowns <= limit ? fmin(asked, limit) : asked) / asked;
    bool was_too_large = false;
    for (int fit = 1;; fit++) {
        TRY(size_field_make_space(field, density, space));
        const double size = (*space)->size;
        const bool is_too_large = size > limit && unknowns <= limit;
        const bool is_too_small = size < (1 - SHORTFALL) * unknowns && !was_too_large;
        if (!(is_too_large && fit < 2 * FITS) && !(is_too_small && fit < FITS))
            return STATUS_OK;
        was_too_large |= is_too_large;
        density *= pow((is_too_large ? (1 - SHORTFALL / 2) * limit : unknowns) / size, 1 + 0.25 * fit);
        space_destroy(*space);
        *space = NULL;
    }
}

typedef struct {
    bool may_change_degrees;
    cell_model *models;
    replacement *replacements;
    size_field field;
} remeshing;

static int remesh_level(const dgmesh_adapt *adapt, const adapt_level *level, remeshing *work,
                        adapt_level *next)
{
    size_field *field = &work->field;
    const dgmesh_mesh *mesh = field->mesh;
    TRY(ALLOCATE(work->models, mesh->cell_count));
    TRY(ALLOCATE(work->replacements, mesh->cell_count));
    TRY(find_jumps(adapt->problem, mesh, &field->seams));

    const model_source source = {adapt_form_at(adapt, level->space, level->solution),
                                 {level->solution, level->adjoint},
                                 {level->cells.errors[0], level->cells.errors[1]},
                                 level->cells.indicators,
                                 level->cells.defects};
    TRY(model_cells(&source, work->models));
    TRY(corners_update(&next->trends, &level->trends, &source, field->seams, work->models));

    budget aim = choose_budget(adapt, level, work->models);
    aim.may_change_degrees = work->may_change_degrees;
    const double unknowns = budget_spend(&aim, mesh->cell_count, work->models, work->replacements);

    TRY(size_field_fill(field, work->models, work->replacements));
    TRY(fit_space(field, unknowns, (double)adapt->max_dofs, &next->space));
    TRY(level_tie(adapt->problem, next));
    return corners_carry_over(&next->trends, mesh, field->locator, next->space->mesh);
}

static int refine(const dgmesh_adapt *adapt, const adapt_level *level, adapt_level *next)
{
    remeshing work = {.may_change_degrees = adapt->refinement == &ANISOTROPIC_HP_REFINEMENT,
                      .field = {.mesh = level->space->mesh,
                                .seams.ties = &level->lineage.ties,
                                .interruption = &adapt->interruption}};
    const int status = remesh_level(adapt, level, &work, next);
    free(work.models);
    free(work.replacements);
    free(work.field.seams.faces);
    free(work.field.seams.vertices);
    size_field_release(&work.field);
    return status;
}

const adapt_refinement ANISOTROPIC_REFINEMENT = {
    .name = "anisotropic", .reads_errors = true, .takes_large_steps = true, .check = check, .refine = refine};
const adapt_refinement ANISOTROPIC_HP_REFINEMENT = {.name = "anisotropic-hp",
                                                    .reads_errors = true,
                                                    .takes_large_steps = true,
                                                    .check = check,
                                                    .refine = refine};

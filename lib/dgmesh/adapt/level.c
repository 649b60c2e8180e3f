/* Making one level from another. */
#include "dgmesh/adapt/adapt.h"

#include "common/memory.h"
#include "common/parallel.h"
#include "dgmesh/space/transfer.h"

dg_form adapt_form(const dgmesh_adapt *adapt, dg_space *space)
{
    static const double symmetries[] = {
        [DGMESH_SCHEME_SIPG] = -1, [DGMESH_SCHEME_NIPG] = 1, [DGMESH_SCHEME_IIPG] = 0};
    const int threads = parallel_thread_count(adapt->threads);
    return (dg_form){.problem = adapt->problem,
                     .space = space,
                     .tables = adapt->tables,
                     .symmetry = symmetries[adapt->scheme],
                     .threads = threads,
                     .works = adapt->is_busy && threads <= adapt->work_count ? adapt->works : NULL,
                     .interruption = &adapt->interruption};
}

dg_form adapt_form_at(const dgmesh_adapt *adapt, dg_space *space, const dgmesh_field *state)
{
    dg_form form = adapt_form(adapt, space);
    form.state.coefficients = adapt->first_guess ? state->coefficients : NULL;
    return form;
}

int level_transfer(const dgmesh_adapt *adapt, const adapt_level *level, int count,
                   dgmesh_field *const *sources, dg_space *space, dgmesh_field **targets)
{
    for (int i = 0; i < count; i++)
        TRY(field_create(&targets[i], space));
    if (!sources[0])
        return STATUS_OK;
    const field_transfer transfer = {count, sources, targets, level->lineage.parents};
    return transfer_fields(&transfer, adapt->tables, parallel_thread_count(adapt->threads));
}

int level_bisect(const adapt_level *level, const uint8_t *bisections, const uint8_t *focus,
                 const uint8_t *degrees, adapt_level *next)
{
    dgmesh_mesh *mesh;
    TRY(mesh_bisect_tied(&mesh, &next->lineage, level->space->mesh, &level->lineage.ties, bisections, focus));
    uint8_t *inherited;
    int status = ALLOCATE(inherited, mesh->cell_count);
    if (status == STATUS_OK) {
        for (int32_t cell = 0; cell < mesh->cell_count; cell++)
            inherited[cell] = degrees[next->lineage.parents[cell]];
        status = space_create(&next->space, mesh, inherited, 0);
    }
    free(inherited);
    dgmesh_mesh_destroy(mesh);
    return status;
}

int level_tie(const dgmesh_problem *problem, adapt_level *level)
{
    if (problem->pair_count == 0)
        return STATUS_OK;
    dgmesh_mesh *mesh;
    dg_space *loose = level->space;
    TRY(periodic_tie(&mesh, &level->lineage.ties, loose->mesh, problem->pair_count, problem->pairs));
    const int status = space_create(&level->space, mesh, loose->degrees, 0);
    if (status == STATUS_OK)
        space_destroy(loose);
    dgmesh_mesh_destroy(mesh);
    return status;
}

void level_release(const adapt_method *method, adapt_level *level)
{
    if (level->method_state)
        method->release(level->method_state);
    space_destroy(level->space);
    mesh_lineage_release(&level->lineage);
    dgmesh_field_destroy(level->solution);
    dgmesh_field_destroy(level->adjoint);
    cell_estimates_release(&level->cells);
    free(level->trends.vertices);
    unseen_release(&level->unseen);
    *level = (adapt_level){0};
}

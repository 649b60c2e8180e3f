#include "gallery/energy_cover.h"

#include "common/memory.h"
#include "dgmesh/adapt/adapt.h"
#include "dgmesh/energy/residual.h"

#include <dgmesh_bicgqoi.h>

const char *const ENERGY_GALLERY[] = {"corner",  "crack",   "checkerboard", "jump", "aligned",
                                      "oblique", "edge-3d", "wall-3d",      NULL};

/* Each of these problems takes its Dirichlet data from its solution. */
int energy_gallery_create(const char *name, gallery_case *c)
{
    TRY(gallery_create(name, c));
    for (int32_t label = 0; label < c->mesh->face_label_count; label++) {
        const term_set *terms = &c->problem->boundaries[label];
        if (terms->of[DGMESH_DIRICHLET].function)
            return dgmesh_problem_set_function(c->problem, DGMESH_EXACT, NULL,
                                               terms->of[DGMESH_DIRICHLET].function, NULL);
    }
    return FAIL(STATUS_ARGUMENT, "the solution of \"%s\" is not known", name);
}

int energy_random_problem(uint64_t *seed, manufactured *data, gallery_case *c)
{
    for (;; gallery_release(c)) {
        TRY(gallery_random_problem(++*seed, data, c));
        if (!problem_has_advection(c->problem))
            return STATUS_OK;
    }
}

/* The gallery's singularities lie at x = y = 0. No rule integrates them, so the mesh is graded there. */
static int grade_at_axis(const adapt_level *level, adapt_level *graded)
{
    const dgmesh_mesh *mesh = level->space->mesh;
    uint8_t *bisections;
    TRY(ALLOCATE(bisections, 2 * (int64_t)mesh->cell_count));
    uint8_t *focus = bisections + mesh->cell_count;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int i = 0; i <= mesh->dimension; i++) {
            const double *x = mesh_point(mesh, mesh->cells[mesh_slot(mesh, cell, i)]);
            if (x[0] == 0 && x[1] == 0) {
                bisections[cell] = mesh->dimension == 2 ? 30 : 3;
                focus[cell] |= (uint8_t)(1 << i);
            }
        }
    const int status = level_bisect(level, bisections, focus, level->space->degrees, graded);
    free(bisections);
    return status;
}

static int measure_on(const dgmesh_adapt *adapt, adapt_level *graded, double *error)
{
    TRY(grade_at_axis(adapt->level, graded));
    TRY(level_transfer(adapt, graded, 1, &adapt->level->solution, graded->space, &graded->solution));
    const dg_form form = adapt_form(adapt, graded->space);
    return exact_energy_error(&form, graded->solution, error);
}

static dgmesh_status record_level(void *context, dgmesh_adapt *adapt)
{
    cover_record *record = context;
    adapt_level graded = {0};
    double error = 0;
    const int status = measure_on(adapt, &graded, &error);
    level_release(adapt->method, &graded);
    if (error > adapt->level->record.rounding_error)
        record->ratios[record->count++] = dgmesh_adapt_error_estimate(adapt) / error;
    return status;
}

static int run(dgmesh_adapt *adapt, int degree, int64_t max_dofs, cover_record *record)
{
    TRY(dgmesh_adapt_set_method(adapt, DGMESH_METHOD_ENERGY));
    TRY(dgmesh_adapt_set_degree(adapt, degree));
    TRY(dgmesh_adapt_set_tolerance(adapt, 1e-8));
    TRY(dgmesh_adapt_set_max_dofs(adapt, max_dofs));
    TRY(dgmesh_adapt_set_max_levels(adapt, MAX_COVER_LEVELS));
    TRY(dgmesh_adapt_set_monitor(adapt, record_level, record));
    TRY(dgmesh_bicgqoi_attach(adapt, NULL));
    return dgmesh_adapt_run(adapt);
}

int energy_cover(const dgmesh_problem *problem, int degree, int64_t max_dofs, cover_record *record)
{
    record->count = 0;
    dgmesh_adapt *adapt;
    TRY(dgmesh_adapt_create(&adapt, problem));
    const int status = run(adapt, degree, max_dofs, record);
    dgmesh_adapt_destroy(adapt);
    return status;
}

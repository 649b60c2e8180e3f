/* Points of the domain, and the sources at them. */
#include "common/format.h"
#include "common/memory.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/problem/problem.h"

#include <math.h>
#include <string.h>

/* A point of a round boundary that was typed with six digits lies this far outside, in units of the domain.
 */
static const double TYPING_ERROR = 1e-6;

int problem_fix_point(dgmesh_problem *problem, const double *given, fixed_point *point)
{
    const dgmesh_mesh *mesh = problem->mesh;
    const int d = mesh->dimension;
    if (!problem->locator)
        TRY(mesh_locator_create_curved(&problem->locator, mesh));
    mesh_location at = {.cell = NO_HINT};
    const bool is_inside = mesh_locate(problem->locator, given, 0, &at);
    REQUIRE(is_inside || mesh_locate(problem->locator, given,
                                     TYPING_ERROR * pow(problem->domain_measure, 1.0 / d), &at),
            "the point %s is outside the domain", point_as_text(d, given).text);

    *point = (fixed_point){.cell = at.cell};
    double found[MAX_DIMENSION];
    mesh_map_points(mesh, at.cell, 1, at.barycentric, found, NULL);
    for (int k = 0; k < d; k++) {
        for (int i = 0; i <= d; i++)
            point->straight[k] +=
                at.barycentric[i] * mesh_point(mesh, mesh->cells[mesh_slot(mesh, at.cell, i)])[k];
        if (!is_inside)
            point->moved = hypot(point->moved, found[k] - given[k]);
        else if (!mesh_cell_is_curved(mesh, at.cell))
            point->straight[k] = given[k];
    }
    return STATUS_OK;
}

static point_source *find_source(const dgmesh_problem *problem, const char *name)
{
    for (int k = 0; name && k < problem->source_count; k++)
        if (strcmp(problem->sources[k].name, name) == 0)
            return &problem->sources[k];
    return NULL;
}

int source_assign(dgmesh_problem *problem, dgmesh_term term, const char *name, const coefficient *c)
{
    point_source *source = find_source(problem, name);
    REQUIRE(source, "no point source is named \"%s\"; add it first", name ? name : "");
    if (term == DGMESH_SOURCE_POSITION)
        TRY(problem_fix_point(problem, c->constant, &source->point));
    terms_assign(&source->terms, term, c);
    return STATUS_OK;
}

dgmesh_status dgmesh_problem_add_point_source(dgmesh_problem *problem, const char *name, const double *point,
                                              double strength)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(name);
    REQUIRE_POINTER(point);
    TRY(check_new_name("source", name, find_source(problem, name) != NULL));
    const int d = problem->mesh->dimension;
    coefficient position, total;
    TRY(coefficient_from_values(&position, &term_lookup(DGMESH_SOURCE_POSITION)->kind, d, point));
    TRY(coefficient_from_values(&total, &term_lookup(DGMESH_SOURCE_STRENGTH)->kind, d, &strength));
    point_source added = {0};
    TRY(problem_fix_point(problem, point, &added.point));
    TRY(RESERVE(problem->sources, problem->source_capacity, problem->source_count + 1));
    format_text(added.name, sizeof added.name, "%s", name);
    terms_assign(&added.terms, DGMESH_SOURCE_POSITION, &position);
    terms_assign(&added.terms, DGMESH_SOURCE_STRENGTH, &total);
    problem->sources[problem->source_count++] = added;
    return DGMESH_OK;
}

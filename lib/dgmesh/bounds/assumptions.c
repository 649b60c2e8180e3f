/* Whether the theorem covers a problem. What depends on the mesh is proved again on every level. */
#include "common/memory.h"
#include "dgmesh/bounds/potential.h"
#include "dgmesh/formula/traps.h"
#include "dgmesh/mesh/map.h"

#define REFUSE(...) FAIL_AT(FAIL(STATUS_UNSUPPORTED, __VA_ARGS__), "no guaranteed bound")

static int check_statement(const dgmesh_problem *problem)
{
    if (problem->is_axisymmetric)
        return REFUSE("the problem is axisymmetric, and the bounds need Cartesian coordinates");
    if (problem_has_mean(problem))
        return REFUSE(
            "the mean of u is given, and the bounds need a Dirichlet, Robin or reaction term instead");
    if (problem->source_count > 0)
        return REFUSE("the point source \"%s\" has infinite energy", problem->sources->name);
    for (const goal_functional *goal = problem->goals; goal < problem->goals + problem->goal_count; goal++)
        if (goal->kind->is_at_point)
            return REFUSE(
                "the goal \"%s\" is at a point, and so is not bounded in the energy norm; take a mean "
                "over a small region",
                goal->name);
    return STATUS_OK;
}

static int keep_gradient(bounds_cache *cache, int dimension, const coefficient *term)
{
    if (!term->function || !term->formula)
        return STATUS_OK;
    TRY(RESERVE(cache->gradients, cache->gradient_capacity, cache->gradient_count + 1));
    formula_gradient *entry = &cache->gradients[cache->gradient_count];
    entry->formula = term->formula;
    TRY(formula_exact_gradient(&entry->gradient, term->formula, dimension));
    cache->gradient_count++;
    return STATUS_OK;
}

static int keep_gradients(bounds_cache *cache, const dgmesh_problem *problem)
{
    const int d = problem->mesh->dimension;
    const term_set *terms;
    for (int64_t i = 0; (terms = problem_term_set(problem, i)); i++) {
        TRY(keep_gradient(cache, d, term_of(terms, PART_VELOCITY)));
        TRY(keep_gradient(cache, d, term_of(terms, is_dirichlet(terms) ? PART_DATA : PART_WEIGHT)));
    }
    return STATUS_OK;
}

static int check_terms(const term_set *terms, unsigned parts, const simplex *where)
{
    for (; parts; parts &= parts - 1) {
        const coefficient *term = term_of(terms, parts & -parts);
        enclosure range[MAX_COMPONENTS];
        if (!term->function)
            continue;
        if (!term->formula)
            return fail_on_simplex(
                FAIL(STATUS_UNSUPPORTED,
                     "the %s is a callback, which is known only where it is sampled; give it "
                     "as a formula",
                     term->kind->name),
                where);
        TRY(term_enclose(term, where, coefficient_components(term->kind, where->coordinate_count), range));
    }
    return STATUS_OK;
}

/* What the bounds do not cover on this face, or NULL. */
static const char *obstacle_on_face(const dg_form *form, const shape_deviation *deviation, int32_t cell,
                                    int face)
{
    const dgmesh_problem *problem = form->problem;
    const dgmesh_mesh *mesh = form->space->mesh;
    const term_set *terms = terms_of_face(problem, mesh, cell, face);
    const int32_t other = mesh->neighbors[mesh_slot(mesh, cell, face)];
    if (mesh_is_curved(mesh) && deviation && deviation_on_face(deviation, mesh, cell, face, NULL))
        return "a shape that is not known exactly; geometry = straight takes the cells as the domain";
    if (mesh_cell_is_curved(mesh, cell))
        return "curved cells; geometry = straight takes the straight ones as the domain";
    if (terms->is_periodic || is_floating(terms))
        return terms->is_periodic ? "periodic sides" : "a floating conductor";
    if (other == NO_NEIGHBOR)
        return NULL;
    for (int k = 0; k < problem->goal_count; k++)
        if (goal_has_face(&problem->goals[k], mesh, cell, face))
            return "a goal on interior faces";
    if (is_dirichlet(terms))
        return NULL;
    if (terms->given)
        return "a resistance, or a Neumann or Robin condition, on interior faces";
    return terms_are_alike(term_of(terms_of_cell(problem, mesh, cell), PART_VELOCITY),
                           term_of(terms_of_cell(problem, mesh, other), PART_VELOCITY))
               ? NULL
               : "a velocity that differs from one region to the next";
}

static int check_cell(const bounds_cache *cache, const dg_form *form, const shape_deviation *deviation,
                      int32_t index)
{
    const dgmesh_problem *problem = form->problem;
    const dgmesh_mesh *mesh = form->space->mesh;
    const goal_functional *goals = problem->goals;
    const simplex whole = simplex_of(mesh, index, mask_of_cell(mesh->dimension));
    TRY(check_terms(terms_of_cell(problem, mesh, index), PARTS_OF_EQUATION, &whole));
    for (int k = 0; k < problem->goal_count; k++)
        TRY(check_terms(&goals[k].terms, goal_has_cell(&goals[k], mesh, index) ? PART_WEIGHT : 0, &whole));
    proved_cell cell;
    TRY(prove_cell(cache, problem, mesh, index, &cell));
    for (int face = 0; face <= mesh->dimension; face++) {
        const simplex where = simplex_of(mesh, index, mask_of_face(mesh->dimension, face));
        const char *obstacle = obstacle_on_face(form, deviation, index, face);
        if (obstacle)
            return fail_on_simplex(FAIL(STATUS_UNSUPPORTED, "the bounds do not cover %s", obstacle), &where);
        const term_set *terms = terms_of_face(problem, mesh, index, face);
        TRY(check_terms(terms, PARTS_OF_CONDITION, &where));
        for (int k = 0; k < problem->goal_count; k++)
            TRY(check_terms(&goals[k].terms, goal_has_face(&goals[k], mesh, index, face) ? PART_WEIGHT : 0,
                            &where));
        if (space_neighbor(form->space, index, face) == NO_NEIGHBOR && !is_dirichlet(terms))
            TRY(prove_face(&cell, face, &where, terms, &(double){0}));
    }
    return STATUS_OK;
}

/* The Dirichlet values of the solution and of each adjoint have finite energy if potentials can be built. */
static int check_values(bounds_cache *cache, const dg_form *form, skeleton *parts, dgmesh_field **zero)
{
    TRY(skeleton_build(parts, form));
    TRY(reference_prepare(&cache->reference, form->tables, form->space->mesh->dimension, parts->max_degree));
    TRY(field_create(zero, form->space));
    for (int k = -1; k < form->problem->goal_count; k++) {
        potential trial = {0};
        const int status =
            potential_build(&trial, cache, parts, k < 0 ? NULL : &form->problem->goals[k], *zero);
        potential_release(&trial);
        TRY(status);
    }
    return STATUS_OK;
}

static int check_all(bounds_cache *cache, const dg_form *form, const shape_deviation *deviation)
{
    TRY(check_statement(form->problem));
    TRY(keep_gradients(cache, form->problem));
    for (int32_t cell = 0; cell < form->space->mesh->cell_count; cell++)
        TRY(check_cell(cache, form, deviation, cell));
    skeleton parts = {0};
    dgmesh_field *zero = NULL;
    const int status = check_values(cache, form, &parts, &zero);
    skeleton_release(&parts);
    dgmesh_field_destroy(zero);
    return status;
}

int bounds_prepare(bounds_cache **cache, const dg_form *form, const shape_deviation *deviation)
{
    bounds_destroy(*cache);
    TRY(ALLOCATE(*cache, 1));
    suspended_traps traps;
    traps_suspend(&traps);
    const int status = check_all(*cache, form, deviation);
    traps_restore(&traps);
    return status;
}

void bounds_destroy(bounds_cache *cache)
{
    if (!cache)
        return;
    for (int64_t i = 0; i < cache->gradient_count; i++)
        dgmesh_formula_destroy(cache->gradients[i].gradient);
    free(cache->gradients);
    reference_release(&cache->reference);
    free(cache);
}

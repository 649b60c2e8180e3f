/* Terms that are given as formulas. */
#include "common/status.h"
#include "dgmesh/formula/formula.h"
#include "dgmesh/problem/problem.h"

/* The number of components tells a scalar diffusion from a tensor. */
static int match_components(dgmesh_term *term, const dgmesh_mesh *mesh, int given)
{
    const int d = mesh->dimension;
    const int wanted = coefficient_components(&term_lookup(*term)->kind, d);
    if (*term == DGMESH_DIFFUSION) {
        REQUIRE(given == 1 || given == d * d,
                "%d values are given, but it takes 1, or %d for a tensor in %dD", given, d * d, d);
        *term = given == 1 ? DGMESH_DIFFUSION : DGMESH_DIFFUSION_TENSOR;
    } else if (wanted > 1) {
        REQUIRE(given == wanted,
                "it takes %d components in %dD, separated by commas, and has %d; the mesh's axes are %s",
                wanted, d, given, dgmesh_mesh_axes(mesh));
    } else {
        REQUIRE(given == 1, "%d values are given, but it takes 1", given);
    }
    return STATUS_OK;
}

static int assign_formula(dgmesh_problem *problem, dgmesh_term term, const char *where,
                          dgmesh_formula *formula)
{
    const int dimension = problem->mesh->dimension;
    REQUIRE(term_lookup(term) != NULL, "%d is not a dgmesh_term", (int)term);
    TRY(match_components(&term, problem->mesh, dgmesh_formula_components(formula)));
    coefficient c;
    int status = coefficient_from_formula(&c, &term_lookup(term)->kind, dimension, formula);
    if (status == STATUS_OK)
        status = problem_assign(problem, term, where, c);
    coefficient_release(&c);
    return status;
}

dgmesh_status dgmesh_problem_set_compiled_formula(dgmesh_problem *problem, dgmesh_term term,
                                                  const char *where, dgmesh_formula *formula)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(formula);
    dgmesh_formula *own;
    TRY(formula_on_axes(&own, formula, problem->mesh->plane.axes));
    const int status = formula_blame(own, assign_formula(problem, term, where, own));
    dgmesh_formula_destroy(own);
    return status;
}

dgmesh_status dgmesh_problem_set_formula(dgmesh_problem *problem, dgmesh_term term, const char *where,
                                         const char *text, dgmesh_parameters *parameters)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(text);
    dgmesh_formula *formula;
    TRY(dgmesh_formula_create(&formula, text, parameters, NULL));
    const dgmesh_status status = dgmesh_problem_set_compiled_formula(problem, term, where, formula);
    dgmesh_formula_destroy(formula);
    return status;
}

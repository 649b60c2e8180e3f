/* What each key does. A new option is a setter and a row at the end; a new choice needs only its name in the
 * library. */
#include "keys.h"

#include "cli/files.h"
#include "cli/warnings.h"
#include "domain.h"

#include <unistd.h>

static int blame(const entry *given, dgmesh_status status)
{
    return setting_blame(given->item, from_library(status));
}

int read_choice(const entry *given, int *choice)
{
    return setting_blame(given->item, parse_choice(given->item->value, given->key->names, choice));
}

/* [parameters] */

static int define_parameters(setup *self)
{
    TRY(from_library(dgmesh_parameters_create(&self->parameters)));
    const section *part = settings_find(&self->settings, "parameters", "");
    for (int64_t k = 0; part && k < part->count; k++) {
        const setting *item = &part->settings[k];
        TRY(term_define(item, self->parameters));
        /* A misspelt name would otherwise leave the result unchanged without a word. */
        if (item->origin.line == 0 && !settings_mention(&self->settings, item->key))
            TRY(warn("%s is used by no formula", setting_place(item).text));
    }
    return STATUS_OK;
}

/* [mesh] */

static int apply_mesh_file(const entry *given)
{
    setup *self = given->setup;
    const char *problem = self->settings.path, *name = given->item->value;
    TRY(join_path(&self->mesh_path, problem, name[0] == '/' ? 0 : (int)(base_name(problem) - problem), name));
    /* A path on the command line may also be meant as the shell completed it. */
    const bool is_local =
        given->item->origin.line == 0 && access(self->mesh_path, F_OK) != 0 && access(name, F_OK) == 0;
    const int status = from_library(dgmesh_mesh_read(&self->mesh, is_local ? name : self->mesh_path));
    return status == STATUS_IO ? origin_blame(given->item->origin, status) : status;
}

static int apply_touching(const entry *given)
{
    return read_choice(given, &given->setup->touching);
}

static int apply_geometry(const entry *given)
{
    return read_choice(given, &given->setup->geometry);
}

static int apply_coordinates(const entry *given)
{
    given->setup->coordinates_item = given->item;
    return read_choice(given, &given->setup->coordinates);
}

static int create_problem(setup *self)
{
    REQUIRE(self->mesh, "%s: no mesh is named; add \"file = NAME.msh\" under [mesh]", self->settings.path);
    TRY(domain_build(self));
    TRY(from_library(dgmesh_problem_create(&self->problem, self->mesh)));
    if (self->coordinates_item)
        TRY(setting_blame(self->coordinates_item,
                          from_library(dgmesh_problem_set_coordinates(self->problem, self->coordinates))));
    return from_library(dgmesh_problem_accept_contacts(self->problem, self->touching == TOUCHING_SEPARATE));
}

/* [equation], [region] and [boundary] */

/* Tried on a spare problem, so that a wrong name is blamed on its header and not on the first key. */
static int check_name(const setup *self, dgmesh_term term, const char *name)
{
    dgmesh_problem *spare;
    TRY(from_library(dgmesh_problem_create(&spare, self->mesh)));
    const int status = from_library(dgmesh_problem_set_value(spare, term, name, 0));
    dgmesh_problem_destroy(spare);
    return status;
}

static int begin_region(setup *self, const section *part)
{
    return origin_blame(part->origin, check_name(self, DGMESH_SOURCE, part->name));
}

static int begin_boundary(setup *self, const section *part)
{
    return origin_blame(part->origin, check_name(self, DGMESH_NEUMANN, part->name));
}

int apply_term_to(const entry *given, const char *where)
{
    setup *self = given->setup;
    dgmesh_formula *formula;
    TRY(term_compile(&formula, given->item, self->parameters));
    const int status =
        from_library(dgmesh_problem_set_compiled_formula(self->problem, given->key->term, where, formula));
    dgmesh_formula_destroy(formula);
    return status;
}

static int apply_term(const entry *given)
{
    return apply_term_to(given, *given->part->name ? given->part->name : NULL);
}

static int apply_periodic(const entry *given)
{
    return blame(given,
                 dgmesh_problem_set_periodic(given->setup->problem, given->part->name, given->item->value));
}

/* A section gives the whole condition, so the half that it leaves out is zero and not that of "all". */
static int apply_natural_condition(const entry *given)
{
    const bool is_robin = given->key->term == DGMESH_ROBIN;
    if (!section_find(given->part, is_robin ? "neumann" : "robin"))
        TRY(blame(given,
                  dgmesh_problem_set_value(given->setup->problem, is_robin ? DGMESH_NEUMANN : DGMESH_ROBIN,
                                           given->part->name, 0)));
    return apply_term(given);
}

/* [adapt] and [solver] */

static int create_adapt(setup *self)
{
    TRY(from_library(dgmesh_adapt_create(&self->adapt, self->problem)));
    TRY(apply_goal_tolerances(self));
    return from_library(dgmesh_bicgqoi_attach(self->adapt, &self->solver));
}

static int apply_real(const entry *given)
{
    double value;
    TRY(term_number(given->item, given->setup->parameters, &value));
    return blame(given, given->key->set(given->setup, value));
}

static int apply_whole(const entry *given, int64_t high)
{
    double value;
    int64_t whole;
    TRY(term_number(given->item, given->setup->parameters, &value));
    TRY(setting_blame(given->item, whole_number(value, 0, high, &whole)));
    return blame(given, given->key->set(given->setup, value));
}

static int apply_int32(const entry *given)
{
    return apply_whole(given, INT32_MAX);
}

static int apply_int64(const entry *given)
{
    return apply_whole(given, INT64_MAX);
}

static int apply_choice(const entry *given)
{
    int choice;
    TRY(read_choice(given, &choice));
    return blame(given, given->key->set(given->setup, choice));
}

/* These give the library's setters and name functions the one type that the tables hold. */
#define SETTER(prefix, handle, option, type)                                                                 \
    static dgmesh_status handle##_##option(const setup *self, double value)                                  \
    {                                                                                                        \
        return prefix##_set_##option(self->handle, (type)value);                                             \
    }
#define ADAPT_SETTER(option, type) SETTER(dgmesh_adapt, adapt, option, type)
#define SOLVER_SETTER(option, type) SETTER(dgmesh_bicgqoi, solver, option, type)
#define NAMER(type)                                                                                          \
    static const char *name_of_##type(int choice)                                                            \
    {                                                                                                        \
        return type##_name((type)choice);                                                                    \
    }

ADAPT_SETTER(method, dgmesh_method)
ADAPT_SETTER(refinement, dgmesh_refinement)
ADAPT_SETTER(scheme, dgmesh_scheme)
ADAPT_SETTER(estimate, dgmesh_estimate)
ADAPT_SETTER(degree, int)
ADAPT_SETTER(tolerance, double)
ADAPT_SETTER(relative_tolerance, double)
ADAPT_SETTER(theta, double)
ADAPT_SETTER(energy_mu, double)
ADAPT_SETTER(energy_nu, double)
ADAPT_SETTER(max_bisections, int)
ADAPT_SETTER(max_dofs, int64_t)
ADAPT_SETTER(max_levels, int)
ADAPT_SETTER(time_limit, double)
ADAPT_SETTER(asfem_estimator, dgmesh_asfem_estimator)
ADAPT_SETTER(asfem_enrichment, int)

SOLVER_SETTER(method, bicgqoi_method)
SOLVER_SETTER(stop, dgmesh_bicgqoi_stop)
SOLVER_SETTER(precond, dgmesh_bicgqoi_precond)
SOLVER_SETTER(lambda, dgmesh_bicgqoi_lambda)
SOLVER_SETTER(tolerance, double)
SOLVER_SETTER(factor, double)
SOLVER_SETTER(delay, int32_t)
SOLVER_SETTER(max_iterations, int64_t)

NAMER(dgmesh_coordinates)
NAMER(dgmesh_method)
NAMER(dgmesh_refinement)
NAMER(dgmesh_scheme)
NAMER(dgmesh_estimate)
NAMER(dgmesh_asfem_estimator)
NAMER(bicgqoi_method)
NAMER(dgmesh_bicgqoi_stop)
NAMER(dgmesh_bicgqoi_precond)
NAMER(dgmesh_bicgqoi_lambda)

static const key no_keys[] = {{0}};

static const key mesh_keys[] = {
    {"file", .apply = apply_mesh_file},
    {"geometry", apply_geometry, .names = geometry_name},
    {"touching", apply_touching, .names = touching_name},
    {"coordinates", apply_coordinates, .names = name_of_dgmesh_coordinates},
    {0},
};

/* A region takes all but the first. */
static const key equation_keys[] = {
    {"mean", apply_term, .term = DGMESH_MEAN_VALUE},   {"diffusion", apply_term, .term = DGMESH_DIFFUSION},
    {"velocity", apply_term, .term = DGMESH_VELOCITY}, {"reaction", apply_term, .term = DGMESH_REACTION},
    {"source", apply_term, .term = DGMESH_SOURCE},     {"exact", apply_term, .term = DGMESH_EXACT},
    {"initial", apply_term, .term = DGMESH_INITIAL},   {0},
};

static const key boundary_keys[] = {
    {"dirichlet", apply_term, .term = DGMESH_DIRICHLET, .choice = 1},
    {"neumann", apply_natural_condition, .term = DGMESH_NEUMANN, .choice = 2},
    {"robin", apply_natural_condition, .term = DGMESH_ROBIN, .choice = 2},
    {"resistance", apply_term, .term = DGMESH_RESISTANCE, .choice = 3},
    {"floating", apply_term, .term = DGMESH_FLOATING, .choice = 4},
    {"periodic", apply_periodic, .choice = 5},
    {"shape", .apply = NULL},
    {0},
};

static const key adapt_keys[] = {
    {"method", apply_choice, .set = adapt_method, .names = name_of_dgmesh_method},
    {"refinement", apply_choice, .set = adapt_refinement, .names = name_of_dgmesh_refinement},
    {"scheme", apply_choice, .set = adapt_scheme, .names = name_of_dgmesh_scheme},
    {"estimate", apply_choice, .set = adapt_estimate, .names = name_of_dgmesh_estimate},
    {"degree", apply_int32, .set = adapt_degree},
    {"tolerance", apply_real, .set = adapt_tolerance},
    {"relative_tolerance", apply_real, .set = adapt_relative_tolerance},
    {"theta", apply_real, .set = adapt_theta},
    {"energy_mu", apply_real, .set = adapt_energy_mu},
    {"energy_nu", apply_real, .set = adapt_energy_nu},
    {"max_bisections", apply_int32, .set = adapt_max_bisections},
    {"max_dofs", apply_int64, .set = adapt_max_dofs},
    {"max_levels", apply_int32, .set = adapt_max_levels},
    {"time_limit", apply_real, .set = adapt_time_limit},
    {"asfem_estimator", apply_choice, .set = adapt_asfem_estimator, .names = name_of_dgmesh_asfem_estimator},
    {"asfem_enrichment", apply_int32, .set = adapt_asfem_enrichment},
    {"sensitivities", .apply = apply_sensitivities},
    {0},
};

static const key solver_keys[] = {
    {"method", apply_choice, .set = solver_method, .names = name_of_bicgqoi_method},
    {"stop", apply_choice, .set = solver_stop, .names = name_of_dgmesh_bicgqoi_stop},
    {"pc", apply_choice, .set = solver_precond, .names = name_of_dgmesh_bicgqoi_precond},
    {"lambda", apply_choice, .set = solver_lambda, .names = name_of_dgmesh_bicgqoi_lambda},
    {"tolerance", apply_real, .set = solver_tolerance},
    {"factor", apply_real, .set = solver_factor},
    {"delay", apply_int32, .set = solver_delay},
    {"max_iterations", apply_int64, .set = solver_max_iterations},
    {0},
};

const section_rule section_rules[] = {
    {"parameters", no_keys, .prepare = define_parameters},
    {"mesh", mesh_keys, .prepare = NULL},
    {"equation", equation_keys, .prepare = create_problem},
    {"region", equation_keys + 1, .naming = NEEDS_GROUP, .begin = begin_region},
    {"boundary", boundary_keys, .naming = NEEDS_GROUP, .begin = begin_boundary},
    {"source", source_keys, .naming = NEEDS_NAME, .begin = begin_source},
    {"goal", goal_keys, .naming = MAY_HAVE_NAME, .begin = begin_goal},
    {"adapt", adapt_keys, .prepare = create_adapt},
    {"solver", solver_keys, .prepare = NULL},
    {0},
};

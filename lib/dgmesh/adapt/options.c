/* The handle of the adaptive loop and its options. */
#include "dgmesh/adapt/adapt.h"

#include "common/memory.h"

#include <inttypes.h>
#include <math.h>

#define ENTRY(table, index) ((size_t)(index) < sizeof(table) / sizeof *(table) ? (table)[index] : NULL)

static const adapt_method *const METHODS[METHOD_COUNT] = {
    [DGMESH_METHOD_DWR] = &DWR_METHOD,
    [DGMESH_METHOD_ENERGY] = &ENERGY_METHOD,
    [DGMESH_METHOD_ASFEM] = &ASFEM_METHOD,
};

static const adapt_refinement *const REFINEMENTS[] = {
    [DGMESH_REFINEMENT_H] = &H_REFINEMENT,
    [DGMESH_REFINEMENT_UNIFORM] = &UNIFORM_REFINEMENT,
    [DGMESH_REFINEMENT_HP] = &HP_REFINEMENT,
    [DGMESH_REFINEMENT_ANISOTROPIC] = &ANISOTROPIC_REFINEMENT,
    [DGMESH_REFINEMENT_ANISOTROPIC_HP] = &ANISOTROPIC_HP_REFINEMENT,
};

const char *dgmesh_method_name(dgmesh_method method)
{
    return ENTRY(METHODS, method) ? METHODS[method]->name : NULL;
}

const char *dgmesh_refinement_name(dgmesh_refinement refinement)
{
    return ENTRY(REFINEMENTS, refinement) ? REFINEMENTS[refinement]->name : NULL;
}

const char *dgmesh_scheme_name(dgmesh_scheme scheme)
{
    static const char *const names[] = {"sipg", "nipg", "iipg"};
    return ENTRY(names, scheme);
}

const char *dgmesh_estimate_name(dgmesh_estimate estimate)
{
    static const char *const names[] = {"default", "guaranteed"};
    return ENTRY(names, estimate);
}

const char *dgmesh_reason_name(dgmesh_reason reason)
{
    static const char *const names[] = {"none",       "converged", "max-dofs",  "max-levels",
                                        "time-limit", "cancelled", "algebraic", "rounding",
                                        "geometry",   "mesh",      "zero-goal", "nonlinear"};
    return ENTRY(names, reason);
}

const char *dgmesh_figure_name(dgmesh_figure figure)
{
    static const char *const names[FIGURE_COUNT] = {"dofs",
                                                    "cells",
                                                    "goal",
                                                    "error_estimate",
                                                    "algebraic_error",
                                                    "iterations",
                                                    "solve_seconds",
                                                    "seconds",
                                                    "corrected_goal",
                                                    "eta_s",
                                                    "eta_s_dual",
                                                    "eta_a",
                                                    "eta_a_dual",
                                                    "true_goal_error",
                                                    "true_l2_error",
                                                    "max_degree",
                                                    "eta",
                                                    "energy_change",
                                                    "true_energy_error",
                                                    "matvecs",
                                                    "algebraic_guaranteed",
                                                    "dg_goal",
                                                    "marking_estimate",
                                                    "auxiliary_iterations",
                                                    "geometry_error",
                                                    "tolerance",
                                                    "lower_bound",
                                                    "upper_bound",
                                                    "newton_steps",
                                                    "newton_error"};
    return ENTRY(names, figure);
}

static int initialize(dgmesh_adapt *adapt, const dgmesh_problem *problem)
{
    adapt->method = &DWR_METHOD;
    adapt->refinement = &H_REFINEMENT;
    adapt->time_limit = INFINITY;
    adapt->max_dofs = 2000000;
    adapt->max_levels = 200;
    for (int i = 0; i < METHOD_COUNT; i++) {
        TRY(ALLOCATED(adapt->method_options[i] = memory_zeroed((int64_t)METHODS[i]->options_size, 1)));
        if (METHODS[i]->set_defaults)
            METHODS[i]->set_defaults(adapt->method_options[i], problem->mesh->dimension);
    }
    TRY(problem_copy(&adapt->problem, problem));
    TRY(ALLOCATE(adapt->goals, problem->goal_count > 0 ? problem->goal_count : 1));
    adapt->goal_count = problem->goal_count > 0 ? problem->goal_count : 1;
    for (int k = 0; k < problem->goal_count; k++)
        adapt->goals[k].functional = &adapt->problem->goals[k];
    adapt->level = &adapt->goals->level;
    TRY(element_tables_create(&adapt->tables, problem->mesh->dimension));
    TRY(ALLOCATE(adapt->initial_degrees, problem->mesh->cell_count));
    return dgmesh_adapt_set_degree(adapt, 3);
}

dgmesh_status dgmesh_adapt_create(dgmesh_adapt **adapt, const dgmesh_problem *problem)
{
    REQUIRE_POINTER(adapt);
    REQUIRE_POINTER(problem);
    dgmesh_adapt *created;
    TRY(ALLOCATE(created, 1));
    const int status = initialize(created, problem);
    if (status == STATUS_OK)
        *adapt = created;
    else
        dgmesh_adapt_destroy(created);
    return status;
}

void dgmesh_adapt_destroy(dgmesh_adapt *adapt)
{
    if (!adapt)
        return;
    if (adapt->release_solver)
        adapt->release_solver(adapt->solver_context);
    for (int k = 0; k < adapt->goal_count; k++) {
        level_release(adapt->method, &adapt->goals[k].level);
        free(adapt->goals[k].records);
    }
    dgmesh_field_destroy(adapt->first_guess);
    dgmesh_problem_destroy(adapt->problem);
    bounds_destroy(adapt->bounds);
    deviation_destroy(adapt->deviation);
    element_tables_destroy(adapt->tables);
    for (int i = 0; i < METHOD_COUNT; i++)
        free(adapt->method_options[i]);
    free(adapt->initial_degrees);
    free(adapt->goals);
    free(adapt->works);
    free(adapt->warnings);
    free(adapt->sightings.items);
    free(adapt);
}

int adapt_require_idle(const dgmesh_adapt *adapt, const char *option)
{
    REQUIRE(adapt, "setting %s: the handle is NULL", option);
    REQUIRE(!adapt->is_busy, "a callback cannot change %s", option);
    return STATUS_OK;
}

int adapt_require_unstarted(const dgmesh_adapt *adapt, const char *option)
{
    TRY(adapt_require_idle(adapt, option));
    REQUIRE(adapt->level_count == 0, "%s cannot change after the first level", option);
    return STATUS_OK;
}

int adapt_require_dwr(const dgmesh_adapt *adapt)
{
    if (adapt->method != &DWR_METHOD)
        return FAIL(STATUS_UNSUPPORTED, "the refinement %s works with the method dwr, not with %s",
                    adapt->refinement->name, adapt->method->name);
    return STATUS_OK;
}

dgmesh_status dgmesh_adapt_set_method(dgmesh_adapt *adapt, dgmesh_method method)
{
    TRY(adapt_require_unstarted(adapt, "the method"));
    REQUIRE(ENTRY(METHODS, method), "%d is not a dgmesh_method", (int)method);
    adapt->method = METHODS[method];
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_refinement(dgmesh_adapt *adapt, dgmesh_refinement refinement)
{
    TRY(adapt_require_unstarted(adapt, "the refinement"));
    REQUIRE(ENTRY(REFINEMENTS, refinement), "%d is not a dgmesh_refinement", (int)refinement);
    adapt->refinement = REFINEMENTS[refinement];
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_scheme(dgmesh_adapt *adapt, dgmesh_scheme scheme)
{
    TRY(adapt_require_unstarted(adapt, "the scheme"));
    REQUIRE(dgmesh_scheme_name(scheme), "%d is not a dgmesh_scheme", (int)scheme);
    adapt->scheme = scheme;
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_estimate(dgmesh_adapt *adapt, dgmesh_estimate estimate)
{
    TRY(adapt_require_unstarted(adapt, "the estimate"));
    REQUIRE(dgmesh_estimate_name(estimate), "%d is not a dgmesh_estimate", (int)estimate);
    adapt->is_guaranteed = estimate == DGMESH_ESTIMATE_GUARANTEED;
    return DGMESH_OK;
}

static int check_degree(const dgmesh_mesh *mesh, int degree)
{
    const int highest = basis_max_degree(mesh->dimension);
    REQUIRE(degree >= 1 && degree <= highest, "degree %d is outside 1..%d, the range in %dD", degree, highest,
            mesh->dimension);
    return STATUS_OK;
}

dgmesh_status dgmesh_adapt_set_degree(dgmesh_adapt *adapt, int degree)
{
    TRY(adapt_require_unstarted(adapt, "the degree"));
    TRY(check_degree(adapt->problem->mesh, degree));
    memset(adapt->initial_degrees, degree, adapt->problem->mesh->cell_count);
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_cell_degrees(dgmesh_adapt *adapt, const int *degrees)
{
    TRY(adapt_require_unstarted(adapt, "the degrees"));
    REQUIRE_POINTER(degrees);
    const dgmesh_mesh *mesh = adapt->problem->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        if (check_degree(mesh, degrees[cell]) != STATUS_OK)
            return FAIL_AT(STATUS_ARGUMENT, "cell %" PRId32, cell);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        adapt->initial_degrees[cell] = (uint8_t)degrees[cell];
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_theta(dgmesh_adapt *adapt, double theta)
{
    TRY(adapt_require_idle(adapt, "theta"));
    REQUIRE(theta > 0 && theta <= 1, "theta must be in (0, 1], not %g", theta);
    adapt->theta = theta;
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_max_bisections(dgmesh_adapt *adapt, int bisections)
{
    TRY(adapt_require_idle(adapt, "the limit on bisections"));
    REQUIRE(bisections >= 0, "the limit on bisections must be at least 0, not %d", bisections);
    adapt->max_bisections = bisections;
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_max_dofs(dgmesh_adapt *adapt, int64_t max_dofs)
{
    TRY(adapt_require_idle(adapt, "the limit on unknowns"));
    REQUIRE(max_dofs > 0, "the limit on unknowns must be positive, not %" PRId64, max_dofs);
    adapt->max_dofs = max_dofs;
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_max_levels(dgmesh_adapt *adapt, int max_levels)
{
    TRY(adapt_require_idle(adapt, "the limit on levels"));
    REQUIRE(max_levels > 0, "the limit on levels must be positive, not %d", max_levels);
    adapt->max_levels = max_levels;
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_time_limit(dgmesh_adapt *adapt, double seconds)
{
    TRY(adapt_require_idle(adapt, "the time limit"));
    REQUIRE(seconds >= 0, "the time limit must be at least 0, not %g", seconds);
    adapt->time_limit = seconds;
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_threads(dgmesh_adapt *adapt, int threads)
{
    TRY(adapt_require_idle(adapt, "the number of threads"));
    REQUIRE(threads >= 0 && threads <= 1024, "the number of threads must be in 0..1024, not %d", threads);
    adapt->threads = threads;
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_solver(dgmesh_adapt *adapt, dgmesh_solver_callback solver, void *context,
                                      dgmesh_release_callback release)
{
    TRY(adapt_require_idle(adapt, "the solver"));
    REQUIRE_POINTER(solver);
    if (adapt->release_solver && adapt->solver_context != context)
        adapt->release_solver(adapt->solver_context);
    adapt->solver = solver;
    adapt->solver_context = context;
    adapt->release_solver = release;
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_monitor(dgmesh_adapt *adapt, dgmesh_monitor_callback monitor, void *context)
{
    TRY(adapt_require_idle(adapt, "the monitor"));
    adapt->monitor = monitor;
    adapt->monitor_context = context;
    return DGMESH_OK;
}

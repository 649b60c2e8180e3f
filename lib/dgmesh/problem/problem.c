#include "dgmesh/problem/problem.h"

#include "common/memory.h"

#include <string.h>

static const region_terms NO_REGION_TERMS = {.diffusion.term = DGMESH_DIFFUSION,
                                             .velocity.term = DGMESH_VELOCITY,
                                             .reaction.term = DGMESH_REACTION,
                                             .source.term = DGMESH_SOURCE,
                                             .exact.term = DGMESH_EXACT};
static const boundary_terms NO_BOUNDARY_TERMS = {.data.term = DGMESH_NEUMANN, .robin.term = DGMESH_ROBIN};

dgmesh_status dgmesh_problem_create(dgmesh_problem **problem, dgmesh_mesh *mesh)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(mesh);
    dgmesh_problem *created;
    TRY(ALLOCATE(created, 1));
    if (ALLOCATE(created->regions, mesh->cell_label_count) ||
        ALLOCATE(created->boundaries, mesh->face_label_count)) {
        dgmesh_problem_destroy(created);
        return DGMESH_ERROR_MEMORY;
    }
    created->mesh = mesh_retain(mesh);
    for (int32_t label = 0; label < mesh->cell_label_count; label++)
        created->regions[label] = NO_REGION_TERMS;
    for (int32_t label = 0; label < mesh->face_label_count; label++)
        created->boundaries[label] = NO_BOUNDARY_TERMS;
    created->goal_weight = (coefficient){.term = DGMESH_GOAL_WEIGHT, .constant = {1}};
    created->domain_measure = dgmesh_mesh_measure(mesh);
    *problem = created;
    return DGMESH_OK;
}

void dgmesh_problem_destroy(dgmesh_problem *problem)
{
    if (!problem)
        return;
    dgmesh_mesh_destroy(problem->mesh);
    free(problem->regions);
    free(problem->boundaries);
    free(problem);
}

int problem_copy(dgmesh_problem **copy, const dgmesh_problem *problem)
{
    TRY(dgmesh_problem_create(copy, problem->mesh));
    region_terms *regions = (*copy)->regions;
    boundary_terms *boundaries = (*copy)->boundaries;
    **copy = *problem;
    (*copy)->regions = memcpy(regions, problem->regions, sizeof *regions * problem->mesh->cell_label_count);
    (*copy)->boundaries =
        memcpy(boundaries, problem->boundaries, sizeof *boundaries * problem->mesh->face_label_count);
    return STATUS_OK;
}

/* The labels that a name stands for, with the measure of their cells or of their faces on the boundary. */
typedef struct {
    bool *labels;
    int32_t label_count;
    double measure;
    bool has_interior_faces;
} selection;

static void measure_selection(const dgmesh_mesh *mesh, bool on_boundary, selection *part)
{
    const int corners = mesh->dimension + 1;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        if (!on_boundary && part->labels[mesh->cell_labels[cell]])
            part->measure += mesh_measure_of(mesh, cell, WHOLE_CELL);
        for (int face = 0; on_boundary && face < corners; face++) {
            const int64_t side = (int64_t)cell * corners + face;
            if (!part->labels[mesh->face_labels[side]])
                continue;
            if (mesh->neighbors[side] == NO_NEIGHBOR)
                part->measure += mesh_measure_of(mesh, cell, face);
            else
                part->has_interior_faces = true;
        }
    }
}

static int fill_selection(const dgmesh_mesh *mesh, bool on_boundary, const char *name, selection *part)
{
    if (name)
        TRY(on_boundary ? mesh_select_boundary(mesh, name, part->labels)
                        : mesh_select_region(mesh, name, part->labels));
    else
        memset(part->labels, true, part->label_count);
    measure_selection(mesh, on_boundary, part);
    if (part->measure > 0)
        return STATUS_OK;
    if (part->has_interior_faces)
        return FAIL(STATUS_ARGUMENT, "\"%s\" lies inside the domain, not on its boundary", name);
    return FAIL(STATUS_ARGUMENT, "the %s \"%s\" is empty", on_boundary ? "boundary" : "region",
                name ? name : "all");
}

/* On success the caller frees part->labels. */
static int select_part(const dgmesh_mesh *mesh, bool on_boundary, const char *name, selection *part)
{
    *part = (selection){.label_count = on_boundary ? mesh->face_label_count : mesh->cell_label_count};
    TRY(ALLOCATE(part->labels, part->label_count));
    const int status = fill_selection(mesh, on_boundary, name, part);
    if (status != STATUS_OK)
        free(part->labels);
    return status;
}

static void assign_to_region(region_terms *terms, const coefficient *c)
{
    switch (c->term) {
    case DGMESH_VELOCITY:
        terms->velocity = *c;
        break;
    case DGMESH_REACTION:
        terms->reaction = *c;
        break;
    case DGMESH_SOURCE:
        terms->source = *c;
        break;
    case DGMESH_EXACT:
        terms->exact = *c;
        terms->has_exact = true;
        break;
    default:
        terms->diffusion = *c;
    }
}

static void assign_to_boundary(boundary_terms *terms, const coefficient *c)
{
    if (is_dirichlet(terms) != (c->term == DGMESH_DIRICHLET)) {
        terms->data = NO_BOUNDARY_TERMS.data;
        terms->robin = NO_BOUNDARY_TERMS.robin;
    }
    *(c->term == DGMESH_ROBIN ? &terms->robin : &terms->data) = *c;
    terms->is_set = true;
}

static int assign(dgmesh_problem *problem, const char *where, const coefficient *c)
{
    if (c->term == DGMESH_GOAL_WEIGHT) {
        REQUIRE(!where, "the goal's weight holds wherever the goal does: pass NULL, not \"%s\"", where);
        problem->goal_weight = *c;
        return STATUS_OK;
    }
    const bool on_boundary =
        c->term == DGMESH_DIRICHLET || c->term == DGMESH_NEUMANN || c->term == DGMESH_ROBIN;
    selection part;
    TRY(select_part(problem->mesh, on_boundary, where, &part));
    for (int32_t label = 0; label < part.label_count; label++) {
        if (part.labels[label] && on_boundary)
            assign_to_boundary(&problem->boundaries[label], c);
        else if (part.labels[label])
            assign_to_region(&problem->regions[label], c);
    }
    free(part.labels);
    return STATUS_OK;
}

static int require_term(dgmesh_term term)
{
    REQUIRE(term_name(term) != NULL, "%d is not a dgmesh_term", (int)term);
    return STATUS_OK;
}

dgmesh_status dgmesh_problem_set_values(dgmesh_problem *problem, dgmesh_term term, const char *where,
                                        const double *values)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(values);
    TRY(require_term(term));
    TRY(term_check(term, problem->mesh->dimension, values));
    coefficient c = {.term = term};
    memcpy(c.constant, values, sizeof *values * term_components(term, problem->mesh->dimension));
    return assign(problem, where, &c);
}

dgmesh_status dgmesh_problem_set_value(dgmesh_problem *problem, dgmesh_term term, const char *where,
                                       double value)
{
    REQUIRE_POINTER(problem);
    const int components = term_components(term, problem->mesh->dimension);
    REQUIRE(components == 1, "the %s has %d components: use dgmesh_problem_set_values", term_name(term),
            components);
    return dgmesh_problem_set_values(problem, term, where, &value);
}

dgmesh_status dgmesh_problem_set_function(dgmesh_problem *problem, dgmesh_term term, const char *where,
                                          dgmesh_term_callback function, void *context)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(function);
    TRY(require_term(term));
    return assign(problem, where, &(coefficient){.term = term, .function = function, .context = context});
}

dgmesh_status dgmesh_problem_set_goal(dgmesh_problem *problem, dgmesh_goal goal, const char *where)
{
    REQUIRE_POINTER(problem);
    REQUIRE((unsigned)goal <= DGMESH_GOAL_FLUX, "%d is not a dgmesh_goal", (int)goal);
    const bool on_boundary = goal != DGMESH_GOAL_MEAN && goal != DGMESH_GOAL_INTEGRAL;
    selection part;
    TRY(select_part(problem->mesh, on_boundary, where, &part));
    /* Only the whole boundary takes in label 0, that of the untagged faces. */
    if (part.has_interior_faces && !part.labels[0]) {
        free(part.labels);
        return FAIL(STATUS_UNSUPPORTED,
                    "part of \"%s\" lies inside the domain; a goal on faces must be on the boundary", where);
    }
    for (int32_t label = 0; label < problem->mesh->cell_label_count; label++)
        problem->regions[label].in_goal = !on_boundary && part.labels[label];
    for (int32_t label = 0; label < problem->mesh->face_label_count; label++)
        problem->boundaries[label].in_goal = on_boundary && part.labels[label];
    problem->has_goal = true;
    problem->goal = goal;
    problem->goal_scale =
        goal == DGMESH_GOAL_MEAN || goal == DGMESH_GOAL_BOUNDARY_MEAN ? 1 / part.measure : 1;
    free(part.labels);
    return DGMESH_OK;
}

int64_t dgmesh_problem_unset_face_count(const dgmesh_problem *problem)
{
    if (!problem)
        return 0;
    const dgmesh_mesh *mesh = problem->mesh;
    int64_t count = 0;
    for (int64_t side = 0; side < (int64_t)mesh->cell_count * (mesh->dimension + 1); side++)
        count += mesh->neighbors[side] == NO_NEIGHBOR && !problem->boundaries[mesh->face_labels[side]].is_set;
    return count;
}

/* A label may have no cell, so these two look at the cells. */
bool problem_has_advection(const dgmesh_problem *problem)
{
    for (int32_t cell = 0; cell < problem->mesh->cell_count; cell++)
        if (!coefficient_is_zero(&terms_of_cell(problem, problem->mesh, cell)->velocity))
            return true;
    return false;
}

bool problem_has_exact_solution(const dgmesh_problem *problem)
{
    for (int32_t cell = 0; cell < problem->mesh->cell_count; cell++)
        if (!terms_of_cell(problem, problem->mesh, cell)->has_exact)
            return false;
    return true;
}

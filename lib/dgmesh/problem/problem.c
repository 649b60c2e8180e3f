#include "dgmesh/problem/problem.h"

#include "common/memory.h"
#include "dgmesh/curved/true_measure.h"
#include "dgmesh/mesh/groups.h"

#include <string.h>

static int32_t most_labels(const dgmesh_mesh *mesh)
{
    return mesh->cell_label_count > mesh->face_label_count ? mesh->cell_label_count : mesh->face_label_count;
}

/* The total measure of the cells, or of the faces on the boundary, that have these labels; NULL takes all. */
static double measure_labels(const dgmesh_mesh *mesh, bool on_boundary, const bool *labels,
                             double (*measure_of)(const dgmesh_mesh *mesh, int32_t cell, int face))
{
    double sum = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        if (!on_boundary && (!labels || labels[mesh->cell_labels[cell]]))
            sum += measure_of(mesh, cell, WHOLE_CELL);
        for (int face = 0; on_boundary && face <= mesh->dimension; face++) {
            const int64_t slot = mesh_slot(mesh, cell, face);
            if (mesh->neighbors[slot] == NO_NEIGHBOR && (!labels || labels[mesh->face_labels[slot]]))
                sum += measure_of(mesh, cell, face);
        }
    }
    return sum;
}

static int initialize(dgmesh_problem *problem, dgmesh_mesh *mesh)
{
    problem->mesh = mesh_retain(mesh);
    problem->domain_measure = measure_labels(mesh, false, NULL, mesh_measure_of);
    TRY(ALLOCATE(problem->regions, mesh->cell_label_count));
    TRY(ALLOCATE(problem->boundaries, mesh->face_label_count));
    TRY(ALLOCATE(problem->goals, 1));
    TRY(ALLOCATE(problem->goals->labels, most_labels(mesh)));
    return dgmesh_problem_set_value(problem, DGMESH_GOAL_WEIGHT, NULL, 1);
}

dgmesh_status dgmesh_problem_create(dgmesh_problem **problem, dgmesh_mesh *mesh)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(mesh);
    dgmesh_problem *created;
    TRY(ALLOCATE(created, 1));
    const int status = initialize(created, mesh);
    if (status == STATUS_OK)
        *problem = created;
    else
        dgmesh_problem_destroy(created);
    return status;
}

void dgmesh_problem_destroy(dgmesh_problem *problem)
{
    if (!problem)
        return;
    terms_release(problem->regions, problem->mesh->cell_label_count);
    terms_release(problem->boundaries, problem->mesh->face_label_count);
    dgmesh_mesh_destroy(problem->mesh);
    free(problem->regions);
    free(problem->boundaries);
    if (problem->goals) {
        terms_release(&problem->goals->terms, 1);
        free(problem->goals->labels);
    }
    free(problem->goals);
    free(problem);
}

int problem_copy(dgmesh_problem **copy, const dgmesh_problem *problem)
{
    const dgmesh_mesh *mesh = problem->mesh;
    TRY(dgmesh_problem_create(copy, problem->mesh));
    memcpy((*copy)->regions, problem->regions, sizeof(term_set) * mesh->cell_label_count);
    memcpy((*copy)->boundaries, problem->boundaries, sizeof(term_set) * mesh->face_label_count);
    goal_functional *goal = (*copy)->goals;
    bool *labels = memcpy(goal->labels, problem->goals->labels, sizeof *labels * most_labels(mesh));
    *goal = *problem->goals;
    goal->labels = labels;
    (*copy)->accepts_contacts = problem->accepts_contacts;
    (*copy)->goal_count = problem->goal_count;
    terms_retain(problem->regions, mesh->cell_label_count);
    terms_retain(problem->boundaries, mesh->face_label_count);
    terms_retain(&goal->terms, 1);
    return STATUS_OK;
}

/* The labels that a name stands for. */
typedef struct {
    bool *labels;
    int32_t label_count;
    bool has_interior_faces;
} selection;

static bool has_interior_faces(const dgmesh_mesh *mesh, const bool *labels)
{
    for (int64_t slot = 0; slot < mesh_slot(mesh, mesh->cell_count, 0); slot++)
        if (mesh->neighbors[slot] != NO_NEIGHBOR && labels[mesh->face_labels[slot]])
            return true;
    return false;
}

static int fill_selection(const dgmesh_mesh *mesh, bool on_boundary, const char *name, selection *part)
{
    if (name)
        TRY(on_boundary ? mesh_select_boundary(mesh, name, part->labels)
                        : mesh_select_region(mesh, name, part->labels));
    else
        memset(part->labels, true, part->label_count);
    part->has_interior_faces = on_boundary && has_interior_faces(mesh, part->labels);
    if (measure_labels(mesh, on_boundary, part->labels, mesh_measure_of) > 0)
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

static int require_term(dgmesh_term term)
{
    REQUIRE(term_lookup(term) != NULL, "%d is not a dgmesh_term", (int)term);
    return STATUS_OK;
}

int problem_assign(dgmesh_problem *problem, dgmesh_term term, const char *where, coefficient c)
{
    TRY(require_term(term));
    const term_entry *entry = term_lookup(term);
    c.kind = &entry->kind;
    if (entry->part == PART_WEIGHT) {
        REQUIRE(!where, "the goal's weight holds wherever the goal does: pass NULL, not \"%s\"", where);
        terms_assign(&problem->goals->terms, term, &c);
        return STATUS_OK;
    }
    const bool on_boundary = entry->part & PARTS_OF_CONDITION;
    term_set *sets = on_boundary ? problem->boundaries : problem->regions;
    selection part;
    TRY(select_part(problem->mesh, on_boundary, where, &part));
    for (int32_t label = 0; label < part.label_count; label++)
        if (part.labels[label]) {
            terms_assign(&sets[label], term, &c);
            sets[label].is_named = !part.labels[0];
        }
    free(part.labels);
    return STATUS_OK;
}

dgmesh_status dgmesh_problem_set_values(dgmesh_problem *problem, dgmesh_term term, const char *where,
                                        const double *values)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(values);
    TRY(require_term(term));
    const coefficient_kind *kind = &term_lookup(term)->kind;
    TRY(coefficient_check(kind, problem->mesh->dimension, values));
    coefficient c = {0};
    memcpy(c.constant, values, sizeof *values * coefficient_components(kind, problem->mesh->dimension));
    return problem_assign(problem, term, where, c);
}

dgmesh_status dgmesh_problem_set_value(dgmesh_problem *problem, dgmesh_term term, const char *where,
                                       double value)
{
    REQUIRE_POINTER(problem);
    TRY(require_term(term));
    const coefficient_kind *kind = &term_lookup(term)->kind;
    const int components = coefficient_components(kind, problem->mesh->dimension);
    REQUIRE(components == 1, "the %s has %d components: use dgmesh_problem_set_values", kind->name,
            components);
    return dgmesh_problem_set_values(problem, term, where, &value);
}

dgmesh_status dgmesh_problem_set_function(dgmesh_problem *problem, dgmesh_term term, const char *where,
                                          dgmesh_term_callback function, void *context)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(function);
    return problem_assign(problem, term, where, (coefficient){.function = function, .context = context});
}

dgmesh_status dgmesh_problem_set_goal(dgmesh_problem *problem, dgmesh_goal goal, const char *where)
{
    REQUIRE_POINTER(problem);
    const goal_kind *kind = goal_lookup(goal);
    REQUIRE(kind != NULL, "%d is not a dgmesh_goal", (int)goal);
    selection part;
    const bool on_boundary = kind->on_boundary != NULL;
    TRY(select_part(problem->mesh, on_boundary, where, &part));
    /* Only the whole boundary takes in label 0, that of the untagged faces. */
    if (part.has_interior_faces && !part.labels[0]) {
        free(part.labels);
        return FAIL(STATUS_UNSUPPORTED,
                    "part of \"%s\" lies inside the domain; a goal on faces must be on the boundary", where);
    }
    goal_functional *first = problem->goals;
    memcpy(first->labels, part.labels, sizeof *part.labels * part.label_count);
    first->kind = kind;
    first->scale =
        kind->is_mean ? 1 / measure_labels(problem->mesh, on_boundary, part.labels, mesh_true_measure_of) : 1;
    problem->goal_count = 1;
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
        count += mesh->neighbors[side] == NO_NEIGHBOR && !problem->boundaries[mesh->face_labels[side]].given;
    return count;
}

double problem_width(const dgmesh_problem *problem)
{
    return 2 * problem->mesh->dimension * problem->domain_measure /
           measure_labels(problem->mesh, true, NULL, mesh_measure_of);
}

dgmesh_status dgmesh_problem_unset_faces_by_group(const dgmesh_problem *problem, int64_t *counts)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(counts);
    const dgmesh_mesh *mesh = problem->mesh;
    const mesh_groups *groups = &mesh->groups[DGMESH_BOUNDARY];
    memset(counts, 0, sizeof *counts * (groups->count + 1));
    for (int64_t side = 0; side < mesh_slot(mesh, mesh->cell_count, 0); side++) {
        const int32_t label = mesh->face_labels[side];
        if (mesh->neighbors[side] != NO_NEIGHBOR || problem->boundaries[label].given)
            continue;
        counts[groups->count] += label == 0;
        for (int64_t i = groups->label_starts[label]; i < groups->label_starts[label + 1]; i++)
            counts[groups_find(groups, groups->label_tags[i]) - groups->list]++;
    }
    return DGMESH_OK;
}

dgmesh_status dgmesh_problem_accept_contacts(dgmesh_problem *problem, int accept)
{
    REQUIRE_POINTER(problem);
    problem->accepts_contacts = accept != 0;
    return DGMESH_OK;
}

/* A label may have no cell, so these two look at the cells. */
bool problem_has_advection(const dgmesh_problem *problem)
{
    for (int32_t cell = 0; cell < problem->mesh->cell_count; cell++)
        if (!terms_vanish(terms_of_cell(problem, problem->mesh, cell), PART_VELOCITY))
            return true;
    return false;
}

bool problem_has_exact_solution(const dgmesh_problem *problem)
{
    for (int32_t cell = 0; cell < problem->mesh->cell_count; cell++)
        if (!(terms_of_cell(problem, problem->mesh, cell)->given & PART_EXACT))
            return false;
    return true;
}

/* Setting terms and periodic sides by the names of groups. */
#include "common/memory.h"
#include "dgmesh/mesh/groups.h"
#include "dgmesh/problem/nonlinear_term.h"
#include "dgmesh/problem/problem.h"

#include <string.h>

static int fill_selection(const dgmesh_mesh *mesh, bool of_faces, const char *name, selection *part)
{
    if (name)
        TRY(of_faces ? mesh_select_boundary(mesh, name, part->labels)
                     : mesh_select_region(mesh, name, part->labels));
    else
        memset(part->labels, true, part->label_count);
    bool has_cells = false;
    for (int32_t cell = 0; !of_faces && !has_cells && cell < mesh->cell_count; cell++)
        has_cells = part->labels[mesh->cell_labels[cell]];
    /* Only the whole boundary takes in label 0, that of the untagged faces. */
    for (int64_t slot = 0; of_faces && slot < mesh_slot(mesh, mesh->cell_count, 0); slot++)
        if (part->labels[mesh->face_labels[slot]]) {
            part->has_outer_faces |= mesh->neighbors[slot] == NO_NEIGHBOR;
            part->has_interior_faces |= mesh->neighbors[slot] != NO_NEIGHBOR && !part->labels[0];
        }
    REQUIRE(has_cells || part->has_outer_faces || part->has_interior_faces, "the %s \"%s\" is empty",
            of_faces ? "boundary" : "region", name ? name : "all");
    return STATUS_OK;
}

int problem_select(const dgmesh_mesh *mesh, bool of_faces, const char *name, selection *part)
{
    *part = (selection){.label_count = of_faces ? mesh->face_label_count : mesh->cell_label_count};
    TRY(ALLOCATE(part->labels, part->label_count));
    const int status = fill_selection(mesh, of_faces, name, part);
    if (status != STATUS_OK) {
        free(part->labels);
        part->labels = NULL;
    }
    return status;
}

static label_text name_of_label(const dgmesh_problem *problem, int32_t label)
{
    return groups_of_label(&problem->mesh->groups[DGMESH_BOUNDARY], label);
}

static int assign_to_faces(dgmesh_problem *problem, dgmesh_term term, const char *where,
                           const selection *part, const coefficient *c)
{
    const bool is_named = !part->labels[0];
    REQUIRE(
        term != DGMESH_RESISTANCE || !part->has_outer_faces,
        "a resistance lies between two cells, but \"%s\" has faces on the boundary of the domain; there a "
        "Robin condition takes its place",
        where ? where : "all");
    REQUIRE(!part->has_interior_faces || !c->nonlinear || !(c->nonlinear->uses & DGMESH_USES_GRADIENT),
            "\"%s\" has interior faces, where the gradient has two values, so its condition cannot depend on "
            "that",
            where);
    for (int32_t label = 0; is_named && label < part->label_count; label++)
        REQUIRE(!part->labels[label] || !problem->boundaries[label].is_periodic,
                "the boundary %s is periodic, so it takes no condition", name_of_label(problem, label).text);
    problem->floating_calls += term == DGMESH_FLOATING;
    const dgmesh_mesh *mesh = problem->mesh;
    bool *is_due = part->labels;
    for (int32_t label = 0; label < part->label_count; label++)
        if (is_due[label] && part->has_outer_faces && !problem->boundaries[label].is_periodic) {
            terms_assign(&problem->boundaries[label], term, c);
            problem->boundaries[label].is_named = is_named;
            problem->boundaries[label].conductor = problem->floating_calls;
        }
    for (int64_t slot = 0; part->has_interior_faces && slot < mesh_slot(mesh, mesh->cell_count, 0); slot++) {
        const int32_t label = mesh->face_labels[slot];
        if (!is_due[label] || mesh->neighbors[slot] == NO_NEIGHBOR)
            continue;
        is_due[label] = false;
        terms_assign(&problem->interfaces[label], term, c);
        problem->interfaces[label].conductor = problem->floating_calls;
    }
    return STATUS_OK;
}

static int assign_to_group(dgmesh_problem *problem, dgmesh_term term, const char *where, const coefficient *c)
{
    const bool of_faces = term_lookup(term)->owner == OF_BOUNDARY;
    selection part;
    TRY(problem_select(problem->mesh, of_faces, where, &part));
    for (int32_t label = 0; !of_faces && label < part.label_count; label++)
        if (part.labels[label])
            terms_assign(&problem->regions[label], term, c);
    const int status = of_faces ? assign_to_faces(problem, term, where, &part, c) : STATUS_OK;
    free(part.labels);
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
    REQUIRE(!c.nonlinear || entry->part & PARTS_OF_EQUATION || term == DGMESH_NEUMANN ||
                term == DGMESH_ROBIN || term == DGMESH_GOAL_WEIGHT,
            "the %s cannot depend on u or its gradient", c.kind->name);
    REQUIRE(!c.function || !(entry->part & CONSTANT_PARTS),
            "the %s is a constant, and cannot depend on x, y or z", c.kind->name);
    switch (entry->owner) {
    case OF_GOAL:
        return goal_assign(problem, term, where, &c);
    case OF_SOURCE:
        return source_assign(problem, term, where, &c);
    case OF_DOMAIN:
        REQUIRE(!where, "the %s is that of the whole domain: pass NULL, not \"%s\"", c.kind->name, where);
        terms_assign(&problem->domain, term, &c);
        return STATUS_OK;
    default:
        return assign_to_group(problem, term, where, &c);
    }
}

dgmesh_status dgmesh_problem_set_values(dgmesh_problem *problem, dgmesh_term term, const char *where,
                                        const double *values)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(values);
    TRY(require_term(term));
    coefficient c;
    TRY(coefficient_from_values(&c, &term_lookup(term)->kind, problem->mesh->dimension, values));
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

dgmesh_status dgmesh_problem_set_nonlinear_function(dgmesh_problem *problem, dgmesh_term term,
                                                    const char *where, dgmesh_nonlinear_callback function,
                                                    void *context, unsigned flags)
{
    const unsigned uses = DGMESH_USES_VALUE | DGMESH_USES_GRADIENT;
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(function);
    TRY(require_term(term));
    REQUIRE(flags & uses && !(flags & ~(uses | DGMESH_GIVES_DERIVATIVES)),
            "the flags are %u; they need DGMESH_USES_VALUE, DGMESH_USES_GRADIENT or both", flags);
    const int d = problem->mesh->dimension;
    coefficient c = {0};
    TRY(nonlinear_from_function(&c.nonlinear, d, coefficient_components(&term_lookup(term)->kind, d),
                                function, context, flags));
    const int status = problem_assign(problem, term, where, c);
    coefficient_release(&c);
    return status;
}

static int add_side(const dgmesh_problem *problem, const char *name, const selection *part,
                    periodic_side side, periodic_pair *pair)
{
    REQUIRE(!part->labels[0], "a periodic boundary is named by its group, not as \"all\"");
    REQUIRE(!part->has_interior_faces, "\"%s\" has faces inside the domain, so it cannot be periodic", name);
    for (int32_t label = 0; label < part->label_count; label++) {
        const term_set *terms = &problem->boundaries[label];
        if (!part->labels[label])
            continue;
        REQUIRE(!pair->sides[label], "the two periodic boundaries share the faces of %s",
                name_of_label(problem, label).text);
        REQUIRE(!terms->is_periodic, "the boundary %s is periodic already",
                name_of_label(problem, label).text);
        REQUIRE(!terms->is_named, "the boundary %s has a condition, so it cannot be periodic",
                name_of_label(problem, label).text);
        pair->sides[label] = (uint8_t)side;
    }
    return STATUS_OK;
}

static int select_side(const dgmesh_problem *problem, const char *name, periodic_side side,
                       periodic_pair *pair)
{
    selection part;
    TRY(problem_select(problem->mesh, true, name, &part));
    const int status = add_side(problem, name, &part, side, pair);
    free(part.labels);
    return status;
}

static int find_pair(const dgmesh_problem *problem, const char *copy, const char *original,
                     periodic_pair *pair)
{
    TRY(ALLOCATE(pair->sides, problem->mesh->face_label_count));
    TRY(select_side(problem, original, ORIGINAL_SIDE, pair));
    TRY(select_side(problem, copy, COPIED_SIDE, pair));
    const int status = periodic_find_motion(problem->mesh, pair);
    return status == STATUS_ARGUMENT
               ? FAIL_AT(status, "the periodic boundaries \"%s\" and \"%s\" do not match", copy, original)
               : status;
}

dgmesh_status dgmesh_problem_set_periodic(dgmesh_problem *problem, const char *copy, const char *original)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(copy);
    REQUIRE_POINTER(original);
    TRY(RESERVE(problem->pairs, problem->pair_capacity, problem->pair_count + 1));
    periodic_pair pair = {0};
    const int status = find_pair(problem, copy, original, &pair);
    if (status != STATUS_OK) {
        free(pair.sides);
        return status;
    }
    problem->pairs[problem->pair_count++] = pair;
    for (int32_t label = 0; label < problem->mesh->face_label_count; label++)
        if (pair.sides[label]) {
            terms_release(&problem->boundaries[label], 1);
            problem->boundaries[label] = (term_set){.is_named = true, .is_periodic = true};
        }
    return DGMESH_OK;
}

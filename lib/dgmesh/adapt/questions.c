/* Goals and conditions that have no meaning where they lie. */
#include "common/memory.h"
#include "dgmesh/adapt/adapt.h"
#include "dgmesh/adapt/point_questions.h"
#include "dgmesh/mesh/groups.h"

/* A direction is along a face if the cosine to its normal is below this. */
static const double ALONG = 1e-9;

static label_text name_of_faces(const dgmesh_mesh *mesh, int64_t slot)
{
    return groups_of_label(&mesh->groups[DGMESH_BOUNDARY], mesh->face_labels[slot]);
}

/* *is_said notes that the run has told which way the goal counts. */
static int check_orientation(dgmesh_adapt *adapt, const goal_functional *goal, int32_t cell, int face,
                             bool *is_said)
{
    const dgmesh_mesh *mesh = adapt->problem->mesh;
    const int64_t slot = mesh_slot(mesh, cell, face);
    const int32_t other = mesh->neighbors[slot];
    REQUIRE(!(goal->terms.given & PART_DIRECTION) || fabs(goal_alignment(goal, mesh, cell, face)) > ALONG,
            "the direction of the goal \"%s\" runs along its face at %s, so it chooses neither side",
            goal->name, mesh_place_of(mesh, cell, face).text);
    REQUIRE(
        !goal->side || !goal->side[mesh->cell_labels[cell]] || !goal->side[mesh->cell_labels[other]] ||
            goal->terms.given & PART_DIRECTION || goal->interfaces[mesh->face_labels[slot]].given,
        "the side of the goal \"%s\" is a region on both sides of its face at %s; give a direction instead",
        goal->name, mesh_place_of(mesh, cell, face).text);
    if (goal_is_oriented(goal, mesh->face_labels[slot]))
        return STATUS_OK;
    REQUIRE(dgmesh_mesh_cell_tag(mesh, cell) != dgmesh_mesh_cell_tag(mesh, other),
            "the goal \"%s\" is a flux through %s, which lies inside one region at %s; give the direction in "
            "which it "
            "counts",
            goal->name, name_of_faces(mesh, slot).text, mesh_place_of(mesh, cell, face).text);
    if (*is_said || !goal_has_face(goal, mesh, cell, face))
        return STATUS_OK;
    *is_said = true;
    const mesh_groups *regions = &mesh->groups[DGMESH_REGION];
    return adapt_warn(
        adapt, "the goal \"%s\" counts from the region %s into %s; give it a side or a direction to choose",
        goal->name, groups_of_label(regions, mesh->cell_labels[cell]).text,
        groups_of_label(regions, mesh->cell_labels[other]).text);
}

static int check_face_goal(dgmesh_adapt *adapt, const goal_functional *goal)
{
    const dgmesh_mesh *mesh = adapt->problem->mesh;
    bool is_said = false, has_measure = false, is_inside = false;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            const int64_t slot = mesh_slot(mesh, cell, face);
            if (!goal->labels[mesh->face_labels[slot]])
                continue;
            has_measure |= !face_is_on_axis(adapt->problem, mesh, cell, face);
            if (mesh->neighbors[slot] == NO_NEIGHBOR || goal->labels[0] || !goal->kind->is_directed)
                continue;
            is_inside = true;
            TRY(check_orientation(adapt, goal, cell, face, &is_said));
        }
    REQUIRE(has_measure,
            "the goal \"%s\" lies on the axis, which has no area; take the value at a point there",
            goal->name);
    REQUIRE(is_inside || !(goal->terms.given & PART_DIRECTION),
            "the goal \"%s\" has a direction, but no interior face; on the boundary a flux counts outwards",
            goal->name);
    return STATUS_OK;
}

/* `holders` has for each vertex 0, the number of a conductor, or -1 for a Dirichlet face. */
static int check_holders(const dgmesh_problem *problem, int *holders)
{
    const dgmesh_mesh *mesh = problem->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            const term_set *terms = terms_of_face(problem, mesh, cell, face);
            const int holder = is_floating(terms) ? terms->conductor : -1;
            for (int i = 0; holds_value(terms) && i <= mesh->dimension; i++) {
                const int32_t vertex = mesh->cells[mesh_slot(mesh, cell, i)];
                if (i == face)
                    continue;
                REQUIRE(holders[vertex] == 0 || holders[vertex] == holder,
                        "a floating conductor touches %s at %s, so it does not float; leave a gap",
                        holder < 0 || holders[vertex] < 0 ? "a Dirichlet boundary" : "another one",
                        point_as_text(mesh->dimension, mesh_point(mesh, vertex)).text);
                holders[vertex] = holder;
            }
        }
    return STATUS_OK;
}

static int check_conductors(const dgmesh_problem *problem)
{
    if (problem->floating_calls == 0)
        return STATUS_OK;
    int *holders;
    TRY(ALLOCATE(holders, problem->mesh->vertex_count));
    const int status = check_holders(problem, holders);
    free(holders);
    return status;
}

static int check_axis(dgmesh_adapt *adapt)
{
    const dgmesh_problem *problem = adapt->problem;
    const dgmesh_mesh *mesh = problem->mesh;
    for (const periodic_pair *pair = problem->pairs; pair < problem->pairs + problem->pair_count; pair++)
        REQUIRE(fabs(pair->motion.to[0] - pair->motion.from[0]) <= pair->tolerance &&
                    pair->motion.rotation[0][0] == 1,
                "in an axisymmetric problem a periodic boundary must be a copy along the axis");
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            const int64_t slot = mesh_slot(mesh, cell, face);
            const term_set *terms = &problem->boundaries[mesh->face_labels[slot]];
            if (terms->is_named && (terms->nonzero || holds_value(terms)) &&
                face_is_on_axis(problem, mesh, cell, face))
                return adapt_warn(adapt,
                                  "the boundary %s has faces on the axis, where its condition does not act",
                                  name_of_faces(mesh, slot).text);
        }
    return STATUS_OK;
}

static int check_nonlinear_goal(const dgmesh_problem *problem, const goal_functional *goal)
{
    const dgmesh_mesh *mesh = problem->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            if (!goal_has_face(goal, mesh, cell, face))
                continue;
            if (goal->kind->is_carried &&
                terms_of_cell(problem, mesh, cell)->on_gradient & ~(unsigned)PART_DIFFUSION)
                return FAIL(
                    STATUS_UNSUPPORTED,
                    "the goal \"%s\" is an outflow, but at %s a velocity, a reaction or a source depends on "
                    "the gradient and so carries u too; take a boundary integral with the weight that you "
                    "mean",
                    goal->name, mesh_place_of(mesh, cell, face).text);
            const bool is_inside = mesh->neighbors[mesh_slot(mesh, cell, face)] != NO_NEIGHBOR;
            const bool jumps = terms_of_face(problem, mesh, cell, face)->given & PART_RESISTANCE;
            REQUIRE(!is_inside || !(goal->terms.on_gradient || (jumps && goal->terms.on_value)),
                    "the weight of the goal \"%s\" depends on %s, which has two values on its face at %s",
                    goal->name, goal->terms.on_gradient ? "the gradient" : "u",
                    mesh_place_of(mesh, cell, face).text);
        }
    return STATUS_OK;
}

static const coefficient *first_nonlinear_term(const dgmesh_problem *problem)
{
    const term_set *set = problem_term_set(problem, 0);
    for (int64_t k = 1; !terms_nonlinear(set); k++)
        set = problem_term_set(problem, k);
    return terms_find(set, 1u << __builtin_ctz(terms_nonlinear(set)));
}

int check_nonlinear(const dgmesh_adapt *adapt)
{
    const dgmesh_problem *problem = adapt->problem;
    if (adapt->is_guaranteed)
        return FAIL(STATUS_UNSUPPORTED,
                    "no guaranteed bound: the %s depends on u, and the bounds are for linear problems",
                    first_nonlinear_term(problem)->kind->name);
    if (!adapt->method->solves_nonlinear)
        return FAIL(STATUS_UNSUPPORTED,
                    "a term depends on u, but the method %s is for linear problems; use the method dwr",
                    adapt->method->name);
    if (problem_has_mean(problem))
        return FAIL(STATUS_UNSUPPORTED,
                    "a term depends on u, but a given mean is for linear problems; fix u on a boundary");
    for (const goal_functional *goal = problem->goals; goal < problem->goals + problem->goal_count; goal++)
        TRY(check_nonlinear_goal(problem, goal));
    return STATUS_OK;
}

int adapt_check_questions(dgmesh_adapt *adapt, const dg_form *form)
{
    const dgmesh_problem *problem = adapt->problem;
    for (const goal_functional *goal = problem->goals; goal < problem->goals + problem->goal_count; goal++)
        if (goal->kind->on_boundary)
            TRY(check_face_goal(adapt, goal));
    if (problem->is_axisymmetric)
        TRY(check_axis(adapt));
    TRY(check_conductors(problem));
    return check_points(adapt, form);
}

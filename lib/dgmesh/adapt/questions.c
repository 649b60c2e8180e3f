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

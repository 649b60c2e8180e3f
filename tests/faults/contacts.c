/* Allocations that fail while bodies that touch are found and joined. */
#include "faults/sweep.h"

static int find_contacts(handles *made)
{
    dgmesh_contacts *contacts;
    STEP(dgmesh_contacts_find(&contacts, made->meshes[0]));
    made->result += dgmesh_contacts_count(contacts);
    dgmesh_contacts_destroy(contacts);
    return STATUS_OK;
}

static int join_and_solve(handles *made, const void *path)
{
    STEP(dgmesh_mesh_read(&made->meshes[0], path));
    TRY(find_contacts(made));
    STEP(dgmesh_mesh_join(&made->meshes[1], made->meshes[0]));
    STEP(dgmesh_problem_create(&made->problem, made->meshes[1]));
    STEP(dgmesh_problem_set_value(made->problem, DGMESH_DIFFUSION, NULL, 1));
    STEP(dgmesh_problem_set_value(made->problem, DGMESH_DIRICHLET, "1", 1));
    STEP(dgmesh_problem_set_goal(made->problem, DGMESH_GOAL_MEAN, NULL));
    STEP(dgmesh_adapt_create(&made->adapt, made->problem));
    STEP(dgmesh_adapt_set_threads(made->adapt, 1));
    STEP(dgmesh_bicgqoi_attach(made->adapt, NULL));
    STEP(dgmesh_adapt_step(made->adapt));
    REQUIRE(!dgmesh_adapt_warning(made->adapt, 0), "the joined mesh gives a warning");
    made->result += dgmesh_adapt_goal(made->adapt);
    return STATUS_OK;
}

TEST(joining_survives_each_failure)
{
    sweep_allocations("contacts", join_and_solve, "tests/fuzz/seeds/gmsh/unjoined-2.2.msh");
}

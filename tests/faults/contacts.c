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

static int join_two_triangles(handles *made, const void *context)
{
    (void)context;
    const double points[] = {0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 1, 1};
    STEP(dgmesh_mesh_from_arrays(&made->meshes[0], 2, 6, points, 2, (const int32_t[]){0, 1, 2, 3, 4, 5}));
    STEP(dgmesh_mesh_tag_faces(made->meshes[0], 2, (const int32_t[]){0, 1, 1, 2}, (const int32_t[]){1, 1}));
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
    REQUIRE(dgmesh_adapt_warning(made->adapt, 0) && !dgmesh_adapt_warning(made->adapt, 1),
            "the interior face gives one warning");
    made->result += dgmesh_adapt_goal(made->adapt);
    return STATUS_OK;
}

TEST(joining_survives_each_failure)
{
    sweep_allocations("contacts", join_two_triangles, NULL);
}

/* Allocations that fail while meshes are built, tagged and refined. */
#include "faults/sweep.h"

static int tag_and_refine(handles *made, const void *context)
{
    const int dimension = *(const int *)context;
    const double low[] = {-1, -1, 0}, high[] = {0, 1, 1};
    STEP(dgmesh_mesh_l_shape(&made->meshes[0], dimension, 1));
    STEP(dgmesh_mesh_copy(&made->meshes[1], made->meshes[0]));
    dgmesh_mesh *mesh = made->meshes[1];
    const int32_t tags[18] = {7, 0, 8};
    STEP(dgmesh_mesh_tag_cells(mesh, tags));
    STEP(dgmesh_mesh_tag_faces(mesh, 1, dgmesh_mesh_cells(mesh), tags));
    STEP(dgmesh_mesh_name_group(mesh, DGMESH_REGION, 7, "first"));
    STEP(dgmesh_mesh_tag_box(mesh, DGMESH_BOUNDARY, "left", low, high));
    STEP(dgmesh_mesh_refine(&made->meshes[2], mesh, (const uint8_t[18]){5}));
    STEP(dgmesh_mesh_refine_uniformly(&made->meshes[3], made->meshes[2], 1));
    made->result = dgmesh_mesh_cell_count(made->meshes[3]) +
                   dgmesh_mesh_group_measure(made->meshes[3], DGMESH_BOUNDARY, 3);
    return STATUS_OK;
}

TEST(tagging_and_bisection_survive_each_failure)
{
    for (int dimension = 2; dimension <= 3; dimension++)
        sweep_allocations("bisection", tag_and_refine, &dimension);
}

static dgmesh_status stretched(void *context, const double *point, double *tensor)
{
    (void)context;
    tensor[0] = 4 + 8 * point[1] * point[1];
    tensor[1] = tensor[2] = 0;
    tensor[3] = 1;
    return DGMESH_OK;
}

static int remesh(handles *made, const void *context)
{
    (void)context;
    STEP(dgmesh_mesh_cross(&made->meshes[0]));
    STEP(dgmesh_remesher_create(&made->remesher, made->meshes[0]));
    STEP(dgmesh_remesher_set_metric_function(made->remesher, stretched, NULL));
    STEP(dgmesh_mesh_from_remesher(&made->meshes[1], made->remesher));
    made->result = dgmesh_mesh_cell_count(made->meshes[1]);
    return STATUS_OK;
}

TEST(remeshing_survives_each_failure)
{
    sweep_allocations("remeshing", remesh, NULL);
}

/* The lifetime of a mesh, and its arrays. */
#include "dgmesh/mesh/mesh.h"

#include "common/memory.h"
#include "dgmesh/mesh/groups.h"
#include "dgmesh/mesh/true_shape.h"

#include <string.h>

static int allocate_arrays(dgmesh_mesh *mesh)
{
    const int64_t slots = mesh_slot(mesh, mesh->cell_count, 0);
    TRY(ALLOCATE(mesh->coordinates, (int64_t)mesh->dimension * mesh->vertex_count));
    TRY(ALLOCATE(mesh->cells, slots));
    TRY(ALLOCATE(mesh->neighbors, slots));
    TRY(ALLOCATE(mesh->neighbor_faces, slots));
    TRY(ALLOCATE(mesh->face_labels, slots));
    TRY(ALLOCATE(mesh->cell_labels, mesh->cell_count));
    TRY(ALLOCATE(mesh->groups, GROUP_KINDS));
    TRY(groups_create(&mesh->groups[DGMESH_REGION]));
    return groups_create(&mesh->groups[DGMESH_BOUNDARY]);
}

int mesh_allocate(dgmesh_mesh **mesh, int dimension, int32_t vertex_count, int32_t cell_count)
{
    dgmesh_mesh *built;
    TRY(ALLOCATE(built, 1));
    built->dimension = dimension;
    built->vertex_count = vertex_count;
    built->cell_count = cell_count;
    built->cell_label_count = built->face_label_count = 1;
    built->source_order = 1;
    built->plane = (mesh_plane){{0, 1, 2}, 0};
    return mesh_deliver(mesh, built, allocate_arrays(built));
}

static int inherit(dgmesh_mesh *mesh, const dgmesh_mesh *model)
{
    mesh->cell_label_count = model->cell_label_count;
    mesh->face_label_count = model->face_label_count;
    mesh->source_order = model->source_order;
    mesh->source_is_periodic = model->source_is_periodic;
    mesh->plane = model->plane;
    mesh->truth = true_shape_retain(model->truth);
    if (model->patches)
        TRY(ALLOCATE(mesh->patches, mesh->cell_count));
    for (int kind = 0; kind < GROUP_KINDS; kind++) {
        groups_release(&mesh->groups[kind]);
        TRY(groups_copy(&mesh->groups[kind], &model->groups[kind]));
    }
    return STATUS_OK;
}

int mesh_allocate_like(dgmesh_mesh **mesh, const dgmesh_mesh *model, int32_t vertex_count, int32_t cell_count)
{
    dgmesh_mesh *built;
    TRY(mesh_allocate(&built, model->dimension, vertex_count, cell_count));
    return mesh_deliver(mesh, built, inherit(built, model));
}

static void mesh_free(dgmesh_mesh *mesh)
{
    for (int kind = 0; mesh->groups && kind < GROUP_KINDS; kind++)
        groups_release(&mesh->groups[kind]);
    free(mesh->groups);
    free(mesh->coordinates);
    free(mesh->cells);
    free(mesh->neighbors);
    free(mesh->neighbor_faces);
    free(mesh->face_labels);
    free(mesh->cell_labels);
    free(mesh->bisection_rules);
    free(mesh->patches);
    true_shape_destroy(mesh->truth);
    free(mesh);
}

int mesh_deliver(dgmesh_mesh **result, dgmesh_mesh *mesh, int status)
{
    if (status == STATUS_OK)
        *result = mesh;
    else if (mesh)
        mesh_free(mesh);
    return status;
}

dgmesh_mesh *mesh_retain(dgmesh_mesh *mesh)
{
    refcount_retain(&mesh->references);
    return mesh;
}

void dgmesh_mesh_destroy(dgmesh_mesh *mesh)
{
    if (mesh && refcount_release(&mesh->references))
        mesh_free(mesh);
}

static int copy_arrays(dgmesh_mesh *copy, const dgmesh_mesh *mesh)
{
    const size_t slots = mesh_slot(mesh, mesh->cell_count, 0);
    memcpy(copy->coordinates, mesh->coordinates, sizeof(double) * mesh->dimension * mesh->vertex_count);
    memcpy(copy->cells, mesh->cells, sizeof *mesh->cells * slots);
    memcpy(copy->neighbors, mesh->neighbors, sizeof *mesh->neighbors * slots);
    memcpy(copy->neighbor_faces, mesh->neighbor_faces, sizeof *mesh->neighbor_faces * slots);
    memcpy(copy->face_labels, mesh->face_labels, sizeof *mesh->face_labels * slots);
    memcpy(copy->cell_labels, mesh->cell_labels, sizeof *mesh->cell_labels * mesh->cell_count);
    if (mesh->patches)
        memcpy(copy->patches, mesh->patches, sizeof *mesh->patches * mesh->cell_count);
    if (mesh->bisection_rules)
        TRY(DUPLICATE(copy->bisection_rules, mesh->bisection_rules, mesh->cell_count));
    return STATUS_OK;
}

dgmesh_status dgmesh_mesh_copy(dgmesh_mesh **copy, const dgmesh_mesh *mesh)
{
    REQUIRE_POINTER(copy);
    REQUIRE_POINTER(mesh);
    dgmesh_mesh *built;
    TRY(mesh_allocate_like(&built, mesh, mesh->vertex_count, mesh->cell_count));
    return mesh_deliver(copy, built, copy_arrays(built, mesh));
}

int dgmesh_mesh_dimension(const dgmesh_mesh *mesh)
{
    return mesh ? mesh->dimension : 0;
}

const char *dgmesh_mesh_axes(const dgmesh_mesh *mesh)
{
    static const char *const planes[] = {"yz", "xz", "xy"};
    return !mesh ? NULL : mesh->dimension == 3 ? "xyz" : planes[mesh->plane.axes[2]];
}

void mesh_point_in_file(const dgmesh_mesh *mesh, const double *point, double *in_file)
{
    const double own[3] = {point[0], point[1], mesh->dimension == 3 ? point[2] : mesh->plane.offset};
    for (int k = 0; k < 3; k++)
        in_file[mesh->plane.axes[k]] = own[k];
}

int32_t dgmesh_mesh_vertex_count(const dgmesh_mesh *mesh)
{
    return mesh ? mesh->vertex_count : 0;
}

int32_t dgmesh_mesh_cell_count(const dgmesh_mesh *mesh)
{
    return mesh ? mesh->cell_count : 0;
}

const double *dgmesh_mesh_coordinates(const dgmesh_mesh *mesh)
{
    return mesh ? mesh->coordinates : NULL;
}

const int32_t *dgmesh_mesh_cells(const dgmesh_mesh *mesh)
{
    return mesh ? mesh->cells : NULL;
}

const int32_t *dgmesh_mesh_neighbors(const dgmesh_mesh *mesh)
{
    return mesh ? mesh->neighbors : NULL;
}

int dgmesh_mesh_source_order(const dgmesh_mesh *mesh)
{
    return mesh ? mesh->source_order : 0;
}

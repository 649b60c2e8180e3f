#include "support/bodies.h"

#include "dgmesh/mesh/measure.h"
#include "support/test.h"

#include <string.h>

enum {
    MAX_CELLS = 4096
};

typedef struct {
    double points[MAX_CELLS * 3];
    int32_t cells[MAX_CELLS * 4], cell_tags[MAX_CELLS], faces[MAX_CELLS * 3], face_tags[MAX_CELLS];
    int32_t point_count, cell_count, face_count;
} arrays;

static void append(arrays *all, const dgmesh_mesh *part, int32_t tag, const double *map)
{
    const int d = part->dimension;
    CHECK_AT_MOST(all->cell_count + part->cell_count, MAX_CELLS / 4.0);
    for (int32_t cell = 0; cell < part->cell_count; cell++) {
        for (int i = 0; i <= d; i++) {
            all->cells[all->cell_count * (d + 1) + i] =
                all->point_count + part->cells[mesh_slot(part, cell, i)];
            int32_t vertices[MAX_CORNERS];
            mesh_vertices_of(part, cell, i, vertices);
            for (int j = 0; j < d; j++)
                all->faces[all->face_count * d + j] = all->point_count + vertices[j];
            all->face_tags[all->face_count] = 10 * tag + dgmesh_mesh_face_tag(part, cell, i);
            all->face_count += dgmesh_mesh_face_tag(part, cell, i) != 0;
        }
        all->cell_tags[all->cell_count++] = tag;
    }
    for (int32_t vertex = 0; vertex < part->vertex_count; vertex++, all->point_count++) {
        double x[3] = {0};
        memcpy(x, mesh_point(part, vertex), sizeof *x * d);
        for (int k = 0; k < d; k++)
            all->points[all->point_count * d + k] = map ? dot3(map + 3 * k, x) + map[9 + k] : x[k];
    }
}

dgmesh_mesh *mesh_of_bodies(int dimension, int count, const body *bodies, const double *map)
{
    arrays *all = TEST_ARRAY(arrays, 1);
    dgmesh_mesh *mesh;
    for (int k = 0; k < count; k++) {
        const int32_t n = bodies[k].divisions;
        CHECK_OK(
            dgmesh_mesh_box(&mesh, dimension, bodies[k].low, bodies[k].high, (const int32_t[]){n, n, n}));
        append(all, mesh, k + 1, map);
        dgmesh_mesh_destroy(mesh);
    }
    CHECK_OK(dgmesh_mesh_from_arrays(&mesh, dimension, all->point_count, all->points, all->cell_count,
                                     all->cells));
    CHECK_OK(dgmesh_mesh_tag_cells(mesh, all->cell_tags));
    CHECK_OK(dgmesh_mesh_tag_faces(mesh, all->face_count, all->faces, all->face_tags));
    return mesh;
}

dgmesh_mesh *mesh_with_slit(const dgmesh_mesh *whole)
{
    const int d = whole->dimension;
    arrays *all = TEST_ARRAY(arrays, 1);
    append(all, whole, 1, NULL);
    int32_t *twins = TEST_ARRAY(int32_t, whole->vertex_count);
    for (int32_t vertex = 0; vertex < whole->vertex_count; vertex++) {
        const double *x = mesh_point(whole, vertex);
        twins[vertex] = x[0] == 0 && x[1] > 0 ? all->point_count++ : vertex;
        memcpy(all->points + d * twins[vertex], x, sizeof *x * d);
    }
    for (int32_t cell = 0; cell < whole->cell_count; cell++) {
        double centroid[3];
        mesh_centroid_of(whole, cell, WHOLE_CELL, centroid);
        for (int i = 0; i <= d && centroid[0] > 0; i++)
            all->cells[cell * (d + 1) + i] = twins[all->cells[cell * (d + 1) + i]];
    }
    dgmesh_mesh *mesh;
    CHECK_OK(dgmesh_mesh_from_arrays(&mesh, d, all->point_count, all->points, all->cell_count, all->cells));
    return mesh;
}

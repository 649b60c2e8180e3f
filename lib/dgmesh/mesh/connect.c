#include "dgmesh/mesh/connect.h"

#include "common/memory.h"
#include "dgmesh/mesh/measure.h"

#include <math.h>
#include <string.h>

static int orient_cells(dgmesh_mesh *mesh, bool *positive, mesh_fault *fault)
{
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        sort_vertices(mesh->dimension + 1, mesh->cells + mesh_slot(mesh, cell, 0));
        const int orientation = mesh_cell_orientation(mesh, cell);
        positive[cell] = orientation > 0;
        if (orientation == 0) {
            fault->cell = cell;
            return FAIL(STATUS_ARGUMENT, "the cell at %s is degenerate: its %s is zero to within rounding",
                        mesh_place_of(mesh, cell, WHOLE_CELL).text, mesh->dimension == 2 ? "area" : "volume");
        }
    }
    return STATUS_OK;
}

/* The `count` entries are all those of one face. */
static int check_face(const dgmesh_mesh *mesh, const face_entry *entries, int64_t count, const bool *positive,
                      mesh_fault *fault)
{
    for (int64_t j = 1; j < count && j < 3; j++)
        for (int64_t i = 0; i < j; i++) {
            const face_entry a = entries[i], b = entries[j];
            if (mesh->cells[mesh_slot(mesh, a.cell, a.face)] ==
                mesh->cells[mesh_slot(mesh, b.cell, b.face)]) {
                *fault = (mesh_fault){b.cell, a.cell};
                return FAIL(STATUS_ARGUMENT, "duplicate cells at %s: they have the same vertices",
                            mesh_place_of(mesh, a.cell, WHOLE_CELL).text);
            }
        }
    const face_entry a = entries[0], b = entries[1];
    if (count > 2) {
        *fault = (mesh_fault){entries[2].cell, a.cell};
        return FAIL(STATUS_ARGUMENT, "the mesh is not a manifold: %lld cells share the face at %s",
                    (long long)count, mesh_place_of(mesh, a.cell, a.face).text);
    }
    /* Moving the opposite vertex to the front takes `face` swaps, and leaves the side that it lies on. */
    if ((positive[a.cell] + a.face) % 2 == (positive[b.cell] + b.face) % 2) {
        *fault = (mesh_fault){b.cell, a.cell};
        return FAIL(STATUS_ARGUMENT, "the cells overlap: both lie on one side of their common face at %s",
                    mesh_place_of(mesh, a.cell, a.face).text);
    }
    return STATUS_OK;
}

static void set_neighbor(dgmesh_mesh *mesh, face_entry side, int32_t neighbor, int face)
{
    mesh->neighbors[mesh_slot(mesh, side.cell, side.face)] = neighbor;
    mesh->neighbor_faces[mesh_slot(mesh, side.cell, side.face)] = (uint8_t)face;
}

static int pair_faces(dgmesh_mesh *mesh, const face_table *faces, const bool *positive, mesh_fault *fault)
{
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        const face_entry *first = faces->entries + faces->starts[vertex];
        const face_entry *end = faces->entries + faces->starts[vertex + 1];
        for (int64_t count; first < end; first += count) {
            for (count = 1; first + count < end && first[count].key == first->key;)
                count++;
            if (count == 1) {
                set_neighbor(mesh, first[0], NO_NEIGHBOR, 0);
                continue;
            }
            TRY(check_face(mesh, first, count, positive, fault));
            set_neighbor(mesh, first[0], first[1].cell, first[1].face);
            set_neighbor(mesh, first[1], first[0].cell, first[0].face);
        }
    }
    return STATUS_OK;
}

static int connect_with(dgmesh_mesh *mesh, face_table *faces, bool *positive, mesh_fault *fault)
{
    TRY(orient_cells(mesh, positive, fault));
    TRY(face_table_build(faces, mesh));
    return pair_faces(mesh, faces, positive, fault);
}

int mesh_connect(dgmesh_mesh *mesh, face_table *faces, mesh_fault *fault)
{
    *fault = (mesh_fault){-1, -1};
    bool *positive;
    TRY(ALLOCATE(positive, mesh->cell_count));
    const int status = connect_with(mesh, faces, positive, fault);
    free(positive);
    return status;
}

int mesh_connect_numbered(dgmesh_mesh *mesh)
{
    face_table faces = {0};
    mesh_fault fault;
    const int status = mesh_connect(mesh, &faces, &fault);
    face_table_release(&faces);
    if (fault.other >= 0)
        message_locate("cells %d and %d", fault.other, fault.cell);
    else if (fault.cell >= 0)
        message_locate("cell %d", fault.cell);
    return status;
}

static int check_ranges(const dgmesh_mesh *mesh, bool *used)
{
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int i = 0; i <= mesh->dimension; i++) {
            const int32_t vertex = mesh->cells[mesh_slot(mesh, cell, i)];
            REQUIRE(vertex >= 0 && vertex < mesh->vertex_count, "cell %d: vertex %d is outside 0..%d", cell,
                    vertex, mesh->vertex_count - 1);
            used[vertex] = true;
        }
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        for (int k = 0; k < mesh->dimension; k++)
            REQUIRE(fabs(mesh_point(mesh, vertex)[k]) <= MAX_COORDINATE,
                    "vertex %d: %c is %g, but must be finite and at most %g in size", vertex, "xyz"[k],
                    mesh_point(mesh, vertex)[k], MAX_COORDINATE);
        REQUIRE(used[vertex], "vertex %d belongs to no cell", vertex);
    }
    return STATUS_OK;
}

static int fill(dgmesh_mesh *mesh, const double *coordinates, const int32_t *cells)
{
    memcpy(mesh->coordinates, coordinates, sizeof *coordinates * mesh->dimension * mesh->vertex_count);
    memcpy(mesh->cells, cells, sizeof *cells * mesh_slot(mesh, mesh->cell_count, 0));
    bool *used;
    TRY(ALLOCATE(used, mesh->vertex_count));
    const int status = check_ranges(mesh, used);
    free(used);
    return status == STATUS_OK ? mesh_connect_numbered(mesh) : status;
}

dgmesh_status dgmesh_mesh_from_arrays(dgmesh_mesh **mesh, int dimension, int32_t vertex_count,
                                      const double *coordinates, int32_t cell_count, const int32_t *cells)
{
    REQUIRE_POINTER(mesh);
    REQUIRE_POINTER(coordinates);
    REQUIRE_POINTER(cells);
    REQUIRE(dimension == 2 || dimension == 3, "the dimension is %d, but must be 2 or 3", dimension);
    REQUIRE(vertex_count > dimension && cell_count > 0,
            "a mesh needs at least %d vertices and one cell, but has %d and %d", dimension + 1, vertex_count,
            cell_count);
    dgmesh_mesh *built;
    TRY(mesh_allocate(&built, dimension, vertex_count, cell_count));
    return mesh_deliver(mesh, built, fill(built, coordinates, cells));
}

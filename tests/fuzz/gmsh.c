/* The Gmsh reader, and bisection and curving of whatever it accepts, since a file brings its rules and
 * shapes. */
#include "fuzz/fuzz.h"

#include <dgmesh.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    dgmesh_mesh *mesh = NULL, *fine = NULL;
    if (dgmesh_mesh_read(&mesh, fuzz_file(data, size)) != DGMESH_OK) {
        if (mesh || dgmesh_error_message()[0] == '\0')
            abort();
        return 0;
    }
    for (int kind = DGMESH_REGION; kind <= DGMESH_BOUNDARY; kind++)
        for (int32_t i = 0; i < dgmesh_mesh_group_count(mesh, kind); i++)
            if (!(dgmesh_mesh_group_measure(mesh, kind, i) >= 0))
                abort();
    if (dgmesh_mesh_refine_uniformly(&fine, mesh, 1) == DGMESH_OK &&
        dgmesh_mesh_cell_count(fine) < dgmesh_mesh_cell_count(mesh) << dgmesh_mesh_dimension(mesh))
        abort();
    dgmesh_mesh *joined = NULL;
    if (dgmesh_mesh_join(&joined, mesh) == DGMESH_OK &&
        dgmesh_mesh_cell_count(joined) != dgmesh_mesh_cell_count(mesh))
        abort();
    dgmesh_mesh_destroy(joined);
    dgmesh_mesh *curved = NULL;
    if (dgmesh_mesh_curve(&curved, mesh, NULL) == DGMESH_OK &&
        dgmesh_mesh_cell_count(curved) < dgmesh_mesh_cell_count(mesh))
        abort();
    dgmesh_mesh_destroy(curved);
    dgmesh_mesh_destroy(mesh);
    dgmesh_mesh_destroy(fine);
    return 0;
}

/* The measures of the whole mesh, of its boundary and of its groups. */
#include "dgmesh/curved/true_measure.h"
#include "dgmesh/mesh/groups.h"

#include <math.h>

/* Kahan's sum, since a graded mesh adds millions of tiny terms to a large one. */
typedef struct {
    double value, excess;
} careful_sum;

static void add(careful_sum *sum, double term)
{
    const double corrected = term - sum->excess, value = sum->value + corrected;
    sum->excess = (value - sum->value) - corrected;
    sum->value = value;
}

double dgmesh_mesh_measure(const dgmesh_mesh *mesh)
{
    if (!mesh)
        return (double)NAN;
    careful_sum sum = {0};
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        add(&sum, mesh_true_measure_of(mesh, cell, WHOLE_CELL));
    return sum.value;
}

double dgmesh_mesh_boundary_measure(const dgmesh_mesh *mesh)
{
    if (!mesh)
        return (double)NAN;
    careful_sum sum = {0};
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++)
            if (mesh->neighbors[mesh_slot(mesh, cell, face)] == NO_NEIGHBOR)
                add(&sum, mesh_true_measure_of(mesh, cell, face));
    return sum.value;
}

double dgmesh_mesh_group_measure(const dgmesh_mesh *mesh, dgmesh_group_kind kind, int32_t index)
{
    const int32_t tag = dgmesh_mesh_group_tag(mesh, kind, index);
    if (!mesh || tag == 0)
        return (double)NAN;
    const mesh_groups *groups = &mesh->groups[kind];
    careful_sum sum = {0};
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        if (kind == DGMESH_REGION && groups_label_has(groups, mesh->cell_labels[cell], tag))
            add(&sum, mesh_true_measure_of(mesh, cell, WHOLE_CELL));
        for (int face = 0; kind == DGMESH_BOUNDARY && face <= mesh->dimension; face++)
            if (groups_label_has(groups, mesh->face_labels[mesh_slot(mesh, cell, face)], tag) &&
                mesh_owns_face(mesh, cell, face))
                add(&sum, mesh_true_measure_of(mesh, cell, face));
    }
    return sum.value;
}

/* Broken polynomials: a mesh with a degree for each cell. A space does not change once it is made. */
#ifndef LIB_DGMESH_SPACE_SPACE_H
#define LIB_DGMESH_SPACE_SPACE_H

#include "dgmesh/space/layout.h"

typedef struct {
    refcount references;
    dgmesh_mesh *mesh;
    uint8_t *degrees;
    int32_t *starts; /* the first unknown of each cell and each conductor, and their count after the last */
    int32_t size;
    int max_degree;
    bool *has_narrow_data; /* for each cell, or NULL: whether its data need the finest rule; set before use */

    mesh_layout *layout;      /* NULL for none; set before use */
    const int32_t *neighbors; /* across which the form couples: those of the layout, or else of the mesh */
    const uint8_t *neighbor_faces;
    int32_t block_count; /* the cells and the conductors */
} dg_space;

/* The degree of cell i is degrees[i] + raise, or `raise` alone if degrees is NULL. The mesh is retained. */
int space_create(dg_space **space, dgmesh_mesh *mesh, const uint8_t *degrees, int raise);

/* The same with the mesh, the layout and the degrees of `model`, and those raised. */
int space_create_raised(dg_space **space, const dg_space *model, int raise);

/* Give a new space its layout, and the unknowns of that. The layout is retained. */
int space_set_layout(dg_space *space, mesh_layout *layout);

dg_space *space_retain(dg_space *space);
void space_destroy(dg_space *space);

/* NO_NEIGHBOR where the face has a boundary condition. It may be the cell itself. */
static inline int32_t space_neighbor(const dg_space *space, int32_t cell, int face)
{
    return space->neighbors[mesh_slot(space->mesh, cell, face)];
}

static inline bool space_cell_is_at_boundary(const dg_space *space, int32_t cell)
{
    for (int face = 0; face <= space->mesh->dimension; face++)
        if (space_neighbor(space, cell, face) == NO_NEIGHBOR)
            return true;
    return false;
}

static inline int space_cell_size(const dg_space *space, int32_t cell)
{
    return space->starts[cell + 1] - space->starts[cell];
}

#endif

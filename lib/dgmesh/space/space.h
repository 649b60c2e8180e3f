/* Broken polynomials: a mesh with a degree for each cell. A space does not change once it is made. */
#ifndef LIB_DGMESH_SPACE_SPACE_H
#define LIB_DGMESH_SPACE_SPACE_H

#include "dgmesh/mesh/mesh.h"

typedef struct {
    refcount references;
    dgmesh_mesh *mesh;
    uint8_t *degrees;
    int32_t *starts; /* the first unknown of each cell, and their count after the last */
    int32_t size;
    int max_degree;
    bool *has_narrow_data; /* for each cell, or NULL: whether its data need the finest rule; set before use */
} dg_space;

/* The degree of cell i is degrees[i] + raise, or `raise` alone if degrees is NULL. The mesh is retained. */
int space_create(dg_space **space, dgmesh_mesh *mesh, const uint8_t *degrees, int raise);

dg_space *space_retain(dg_space *space);
void space_destroy(dg_space *space);

static inline int space_cell_size(const dg_space *space, int32_t cell)
{
    return space->starts[cell + 1] - space->starts[cell];
}

#endif

/* The shapes that a caller gives. */
#ifndef LIB_DGMESH_SHAPE_GIVEN_H
#define LIB_DGMESH_SHAPE_GIVEN_H

#include "dgmesh/shape/shape.h"

#include <dgmesh/formula.h>

enum {
    NOT_GIVEN = -1
};

typedef struct {
    char *where;
    shape form; /* a level set has no `zeros` yet */
    dgmesh_level_set_callback function;
    void *context;
    dgmesh_formula *formula; /* in place of the function */
} given_shape;

struct dgmesh_shapes {
    given_shape *list;
    int64_t count, capacity;
};

/* The given shapes on one mesh. */
typedef struct {
    const dgmesh_mesh *mesh;
    const dgmesh_shapes *given;
    int32_t count;
    shape *forms;
    level_set *functions;
    dgmesh_formula **formulas; /* on the axes of the mesh; NULL for a shape without one */
    int32_t *of_faces;         /* by mesh_slot: the shape, or NOT_GIVEN; NULL if the count is 0 */
} placed_shapes;

/* `given` may be NULL. Release the result in any case. */
int shapes_place(placed_shapes *placed, const dgmesh_shapes *given, const dgmesh_mesh *mesh);
void placed_shapes_release(placed_shapes *placed);

static inline int32_t placed_shape_of(const placed_shapes *placed, int32_t cell, int face)
{
    return placed->of_faces ? placed->of_faces[mesh_slot(placed->mesh, cell, face)] : NOT_GIVEN;
}

/* The failure of a function, if there was one. */
int placed_shapes_status(const placed_shapes *placed);

/* Fail if a point of the mesh is further than `tolerance` from a shape. */
int placed_shape_require(const placed_shapes *placed, int32_t index, vec point, double tolerance);

#endif

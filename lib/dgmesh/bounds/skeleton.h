/* The vertices, edges, faces and cells of a mesh, each once, with the degree that a potential has on it. */
#ifndef LIB_DGMESH_BOUNDS_SKELETON_H
#define LIB_DGMESH_BOUNDS_SKELETON_H

#include "dgmesh/bounds/data.h"

typedef struct {
    int64_t start; /* of its interior coefficients */
    int32_t cell;  /* one that has it, at the corners in `mask` */
    uint8_t mask, degree;
} skeleton_part;

/* An edge has the highest degree of its cells, and anything larger the highest of its edges. */
typedef struct {
    const dg_form *form;
    int64_t *indices; /* for each cell, by the mask */
    skeleton_part *parts;
    int64_t part_count, coefficient_count;
    int max_degree;
} skeleton;

/* It starts zeroed. Release it also after a failure. */
int skeleton_build(skeleton *self, const dg_form *form);
void skeleton_release(skeleton *self);

static inline int64_t skeleton_index(const skeleton *self, int32_t cell, unsigned mask)
{
    return self->indices[((int64_t)cell << (self->form->space->mesh->dimension + 1)) + mask];
}

static inline int skeleton_degree(const skeleton *self, int32_t cell, unsigned mask)
{
    return self->parts[skeleton_index(self, cell, mask)].degree;
}

/* What the solution is on a Dirichlet face, or with a goal its adjoint. NULL on any other face. */
const coefficient *value_on_face(const dg_form *form, const goal_functional *goal, int32_t cell, int face);

/* The same for each part, which starts as NULL. Fails where the values may jump: the energy is infinite then.
 */
int skeleton_list_values(const skeleton *self, const goal_functional *goal, const coefficient **values);

/* Whether they are the same constants, or the same formula. */
bool terms_are_alike(const coefficient *a, const coefficient *b);

#endif

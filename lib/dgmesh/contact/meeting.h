/* How one face on the boundary meets one cell other than its own. */
#ifndef LIB_DGMESH_CONTACT_MEETING_H
#define LIB_DGMESH_CONTACT_MEETING_H

#include "dgmesh/mesh/box_tree.h"

#include <dgmesh/contacts.h>

/* A cell as an intersection of half-spaces. Vectors have three components, also in 2D. */
typedef struct {
    int32_t index;
    int dimension;
    double corners[MAX_CORNERS][3];
    double normals[MAX_CORNERS][3]; /* of unit length, from face i towards corner i */
    double height;                  /* the least distance of a corner from its face */
    bounds box;
    double rounding; /* the uncertainty of its coordinates */
} solid_cell;

/* A face without a neighbour. */
typedef struct {
    int32_t cell;
    int face;
    double corners[MAX_DIMENSION][3], normal[3], height; /* the last two as in its cell */
} exposed_face;

void solid_cell_create(solid_cell *self, const dgmesh_mesh *mesh, int32_t cell);
exposed_face exposed_face_of(const solid_cell *owner, int face);

/* A box along the first of the faces in it. An upright one is far too large round long oblique faces. */
typedef struct {
    double origin[3], axes[3][3];
    bounds extent;
} tilted_box;

/* The box round faces[chosen[0]], ..., faces[chosen[count - 1]]. */
tilted_box tilted_box_round(const exposed_face *faces, const int32_t *chosen, int32_t count, int dimension);

/* False if the cell can meet no face that lies in both boxes. */
bool may_reach(const solid_cell *self, const bounds *upright, const tilted_box *tilted);

typedef struct {
    dgmesh_contact_kind kind; /* MATCHING for slits too */
    int32_t cell;
    double place[3];
    int32_t partners[MAX_DIMENSION]; /* if it matches: the cell's vertex at each of its corners */
} meeting;

meeting find_meeting(const dgmesh_mesh *mesh, const exposed_face *side, const solid_cell *other);

/* In 2D: whether an exposed side of the cell leaves this end of `side` at less than 45 degrees to it. */
bool runs_alongside(const dgmesh_mesh *mesh, const exposed_face *side, int end, const solid_cell *other);

#endif

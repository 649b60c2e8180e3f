/* The pieces of a mesh, and what each face on its boundary meets. */
#ifndef LIB_DGMESH_CONTACT_SURVEY_H
#define LIB_DGMESH_CONTACT_SURVEY_H

#include "dgmesh/contact/meeting.h"

typedef struct {
    int32_t *pieces; /* for each cell */
    exposed_face *faces;
    meeting *meetings; /* for each of those */
    int32_t piece_count, face_count;
} mesh_survey;

/* Release the survey even after a failure. */
int survey_mesh(mesh_survey *survey, const dgmesh_mesh *mesh);
void survey_release(mesh_survey *survey);

/* The kind of the contact of a face, with slits told apart. */
dgmesh_contact_kind survey_kind(const mesh_survey *survey, const dgmesh_mesh *mesh, int32_t face);

#endif

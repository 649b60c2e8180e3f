/*
 * Wherever cells touch or overlap without being joined, a face on the boundary meets a cell. So those faces
 * go into a tree, in which each cell looks for the few that are near it.
 */
#include "dgmesh/contact/survey.h"

#include "common/memory.h"
#include "dgmesh/mesh/disjoint_sets.h"
#include "dgmesh/mesh/measure.h"

enum {
    /* A cell that has so many faces inside it looks for no more. A heap of cells would take quadratic time.
     */
    ENOUGH_OVERLAPS = 64
};

typedef struct {
    const dgmesh_mesh *mesh;
    mesh_survey *survey;
    box_tree tree;
    tilted_box *tilted;      /* for each of its nodes */
    int32_t (*alongside)[2]; /* in 2D, for each end of each face: a cell of another piece there, plus one */
    solid_cell cell;
    int overlap_count;
} search;

static int find_pieces(mesh_survey *survey, const dgmesh_mesh *mesh)
{
    TRY(sets_create(&survey->pieces, mesh->cell_count));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++)
            if (!mesh_owns_face(mesh, cell, face))
                sets_unite(survey->pieces, cell, mesh->neighbors[mesh_slot(mesh, cell, face)]);
    survey->piece_count = sets_number(survey->pieces, mesh->cell_count);
    return STATUS_OK;
}

static int list_faces(mesh_survey *survey, const dgmesh_mesh *mesh)
{
    int64_t count = 0;
    for (int64_t slot = 0; slot < mesh_slot(mesh, mesh->cell_count, 0); slot++)
        count += mesh->neighbors[slot] == NO_NEIGHBOR;
    if (count > INT32_MAX)
        return FAIL(STATUS_LIMIT, "the boundary has more than %d faces", INT32_MAX);
    TRY(ALLOCATE(survey->faces, count));
    TRY(ALLOCATE(survey->meetings, count));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++)
            if (mesh->neighbors[mesh_slot(mesh, cell, face)] == NO_NEIGHBOR) {
                solid_cell owner;
                solid_cell_create(&owner, mesh, cell);
                survey->faces[survey->face_count++] = exposed_face_of(&owner, face);
            }
    return STATUS_OK;
}

static void find_centroid(const void *context, int32_t face, double *centroid)
{
    const search *self = context;
    mesh_centroid_of(self->mesh, self->survey->faces[face].cell, self->survey->faces[face].face, centroid);
}

static void include_face(const void *context, int32_t face, bounds *box)
{
    const search *self = context;
    for (int j = 0; j < self->mesh->dimension; j++)
        bounds_include(box, self->mesh->dimension, self->survey->faces[face].corners[j]);
}

static void tilt_boxes(const search *self, tree_node range)
{
    self->tilted[range.index] = tilted_box_round(self->survey->faces, self->tree.items + range.begin,
                                                 range.end - range.begin, self->mesh->dimension);
    for (int side = 0; side < 2 && !is_leaf(range); side++)
        tilt_boxes(self, child_of(range, side));
}

/* A match stands, since noise may also push the face a little into the neighbours of its partner. */
static bool outranks(dgmesh_contact_kind found, dgmesh_contact_kind known)
{
    return known != DGMESH_CONTACT_MATCHING && (found == DGMESH_CONTACT_MATCHING || found > known);
}

static void try_face(search *self, int32_t face)
{
    const exposed_face *side = &self->survey->faces[face];
    const int32_t *pieces = self->survey->pieces, cell = self->cell.index;
    if (side->cell == cell)
        return;
    const meeting found = find_meeting(self->mesh, side, &self->cell);
    self->overlap_count += found.kind == DGMESH_CONTACT_OVERLAP;
    if (outranks(found.kind, self->survey->meetings[face].kind))
        self->survey->meetings[face] = found;
    for (int end = 0; end < 2 && self->mesh->dimension == 2 && pieces[cell] != pieces[side->cell]; end++)
        if (runs_alongside(self->mesh, side, end, &self->cell))
            self->alongside[face][end] = cell + 1;
}

static void search_node(search *self, tree_node range)
{
    if (self->overlap_count >= ENOUGH_OVERLAPS ||
        !may_reach(&self->cell, &self->tree.boxes[range.index], &self->tilted[range.index]))
        return;
    if (is_leaf(range)) {
        for (int32_t i = range.begin; i < range.end; i++)
            try_face(self, self->tree.items[i]);
        return;
    }
    search_node(self, child_of(range, 0));
    search_node(self, child_of(range, 1));
}

/*
 * If a hole has the nodes of the disc in it and more between them, the two polygons meet only at points, with
 * a thin gap along each side of the disc.
 */
static void add_gaps(const search *self)
{
    const mesh_survey *survey = self->survey;
    for (int32_t face = 0; face < survey->face_count; face++) {
        const int32_t first = self->alongside[face][0] - 1, second = self->alongside[face][1] - 1;
        meeting *found = &survey->meetings[face];
        if (!found->kind && first >= 0 && second >= 0 && survey->pieces[first] == survey->pieces[second]) {
            *found = (meeting){.kind = DGMESH_CONTACT_HANGING, .cell = first};
            find_centroid(self, face, found->place);
        }
    }
}

static int find_meetings(search *self)
{
    const dgmesh_mesh *mesh = self->mesh;
    TRY(find_pieces(self->survey, mesh));
    TRY(list_faces(self->survey, mesh));
    TRY(ALLOCATE(self->alongside, self->survey->face_count));
    TRY(box_tree_build(&self->tree, &(tree_items){mesh->dimension, self->survey->face_count, self,
                                                  find_centroid, include_face}));
    TRY(ALLOCATE(self->tilted, self->tree.box_count));
    tilt_boxes(self, tree_root(&self->tree));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        solid_cell_create(&self->cell, mesh, cell);
        self->overlap_count = 0;
        search_node(self, tree_root(&self->tree));
    }
    add_gaps(self);
    return STATUS_OK;
}

int survey_mesh(mesh_survey *survey, const dgmesh_mesh *mesh)
{
    *survey = (mesh_survey){0};
    search self = {.mesh = mesh, .survey = survey};
    const int status = find_meetings(&self);
    box_tree_release(&self.tree);
    free(self.tilted);
    free(self.alongside);
    return status;
}

void survey_release(mesh_survey *survey)
{
    free(survey->pieces);
    free(survey->faces);
    free(survey->meetings);
}

dgmesh_contact_kind survey_kind(const mesh_survey *survey, const dgmesh_mesh *mesh, int32_t face)
{
    const meeting *found = &survey->meetings[face];
    /* Refinement, which leaves rules for bisection, treats the two sides of a slit apart. */
    const bool may_be_slit = found->kind == DGMESH_CONTACT_MATCHING ||
                             (found->kind == DGMESH_CONTACT_HANGING && mesh->bisection_rules);
    return may_be_slit && survey->pieces[found->cell] == survey->pieces[survey->faces[face].cell]
               ? DGMESH_CONTACT_SLIT
               : found->kind;
}

/* Merging the vertices of faces that match. */
#include "common/memory.h"
#include "dgmesh/contact/survey.h"
#include "dgmesh/mesh/connect.h"
#include "dgmesh/mesh/disjoint_sets.h"
#include "dgmesh/mesh/groups.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/mesh/measure.h"
#include "dgmesh/mesh/true_shape.h"

#include <string.h>

typedef struct {
    const dgmesh_mesh *mesh;
    mesh_survey survey;
    int32_t *numbers; /* for each old vertex the new one */
    int32_t vertex_count;
    member_list members;
    dgmesh_mesh *joined;
} joining;

static int merge_vertices(joining *self)
{
    const dgmesh_mesh *mesh = self->mesh;
    TRY(survey_mesh(&self->survey, mesh));
    TRY(sets_create(&self->numbers, mesh->vertex_count));
    for (int32_t i = 0; i < self->survey.face_count; i++) {
        if (self->survey.meetings[i].kind != DGMESH_CONTACT_MATCHING)
            continue;
        int32_t vertices[MAX_CORNERS];
        mesh_vertices_of(mesh, self->survey.faces[i].cell, self->survey.faces[i].face, vertices);
        for (int j = 0; j < mesh->dimension; j++)
            sets_unite(self->numbers, vertices[j], self->survey.meetings[i].partners[j]);
    }
    self->vertex_count = sets_number(self->numbers, mesh->vertex_count);
    return STATUS_OK;
}

/* The slot of an old face in the joined mesh, from the side that owns it there. */
static int64_t joined_slot(const joining *self, int64_t slot)
{
    const dgmesh_mesh *joined = self->joined;
    const int d = joined->dimension;
    const int32_t cell = (int32_t)(slot / (d + 1)), opposite = self->numbers[self->mesh->cells[slot]];
    int face = 0;
    while (joined->cells[mesh_slot(joined, cell, face)] != opposite)
        face++;
    const int64_t own = mesh_slot(joined, cell, face);
    return mesh_owns_face(joined, cell, face)
               ? own
               : mesh_slot(joined, joined->neighbors[own], joined->neighbor_faces[own]);
}

/* A merged face is in the groups of both of its sides, so the labels are made anew. */
static int label_faces(joining *self)
{
    const dgmesh_mesh *mesh = self->mesh;
    const mesh_groups *old = &mesh->groups[DGMESH_BOUNDARY];
    for (int32_t k = 0; k < old->count; k++)
        TRY(member_list_add(&self->members, NO_ITEM, old->list[k].tag));
    for (int64_t slot = 0; slot < mesh_slot(mesh, mesh->cell_count, 0); slot++) {
        const int32_t label = mesh->face_labels[slot];
        for (int64_t i = old->label_starts[label]; i < old->label_starts[label + 1]; i++)
            TRY(member_list_add(&self->members, joined_slot(self, slot), old->label_tags[i]));
    }
    mesh_groups *groups = &self->joined->groups[DGMESH_BOUNDARY];
    groups_release(groups);
    TRY(groups_create(groups));
    TRY(mesh_add_groups(self->joined, DGMESH_BOUNDARY, &self->members));
    memcpy(groups->list, old->list, sizeof *old->list * old->count);
    return STATUS_OK;
}

static int join(joining *self)
{
    const dgmesh_mesh *mesh = self->mesh;
    const int d = mesh->dimension;
    TRY(merge_vertices(self));
    if (self->vertex_count == mesh->vertex_count)
        return dgmesh_mesh_copy(&self->joined, mesh);
    REQUIRE(!mesh_is_curved(mesh),
            "a curved mesh cannot be joined; join the straight one, and then curve it");
    TRY(mesh_allocate_like(&self->joined, mesh, self->vertex_count, mesh->cell_count));
    dgmesh_mesh *joined = self->joined;
    for (int32_t vertex = mesh->vertex_count - 1; vertex >= 0; vertex--)
        memcpy(joined->coordinates + (int64_t)d * self->numbers[vertex], mesh_point(mesh, vertex),
               sizeof(double) * d);
    for (int64_t slot = 0; slot < mesh_slot(mesh, mesh->cell_count, 0); slot++)
        joined->cells[slot] = self->numbers[mesh->cells[slot]];
    memcpy(joined->cell_labels, mesh->cell_labels, sizeof *mesh->cell_labels * mesh->cell_count);
    const int status = mesh_connect_numbered(joined);
    return status == STATUS_OK ? label_faces(self) : FAIL_AT(status, "joining the mesh");
}

static void release(joining *self)
{
    survey_release(&self->survey);
    free(self->numbers);
    free(self->members.members);
}

/* Of the two samples of a merged face, one with an entity comes first, and always that of the same side. */
static int compare_samples(const void *left, const void *right)
{
    const sampled_face *a = left, *b = right;
    if (a->slot != b->slot)
        return a->slot < b->slot ? -1 : 1;
    return a->entity != b->entity ? (a->entity < b->entity ? 1 : -1)
                                  : (a->first_node > b->first_node) - (a->first_node < b->first_node);
}

/* `self` has joined the mesh of the old samples. */
static int renumber_samples(mesh_samples *samples, const mesh_samples *old, const joining *self)
{
    TRY(ALLOCATE(samples->vertex_tags, self->vertex_count));
    TRY(ALLOCATE(samples->is_model_point, self->vertex_count));
    for (int32_t vertex = self->mesh->vertex_count - 1; vertex >= 0; vertex--) {
        samples->vertex_tags[self->numbers[vertex]] = old->vertex_tags[vertex];
        samples->is_model_point[self->numbers[vertex]] |= old->is_model_point[vertex];
    }
    samples->has_model_points = old->has_model_points;
    TRY(DUPLICATE(samples->boxes, old->boxes, old->box_count));
    samples->box_count = old->box_count;
    TRY(ALLOCATE(samples->nodes, old->node_count));
    for (; samples->node_count < old->node_count; samples->node_count++) {
        sampled_node *node = &samples->nodes[samples->node_count];
        *node = old->nodes[samples->node_count];
        for (int end = 0; end < 2 && node->ends[end] >= 0; end++)
            node->ends[end] = self->numbers[node->ends[end]];
        sort_vertices(2, node->ends);
    }
    TRY(DUPLICATE(samples->faces, old->faces, old->face_count));
    for (int64_t i = 0; i < old->face_count; i++)
        samples->faces[i].slot = joined_slot(self, old->faces[i].slot);
    qsort(samples->faces, (size_t)old->face_count, sizeof *samples->faces, compare_samples);
    for (int64_t i = 0; i < old->face_count; i++)
        if (i == 0 || samples->faces[i].slot != samples->faces[samples->face_count - 1].slot)
            samples->faces[samples->face_count++] = samples->faces[i];
    return STATUS_OK;
}

/* The samples of the true shape belong to the mesh as it was read, so that is joined too. */
static int join_samples(dgmesh_mesh *joined, const mesh_samples *old)
{
    true_shape *truth;
    TRY(ALLOCATE(truth, 1));
    joining self = {.mesh = old->mesh};
    int status = join(&self);
    if (status == STATUS_OK)
        status = renumber_samples(&truth->samples, old, &self);
    truth->samples.mesh = self.joined;
    mesh_set_truth(joined, truth);
    release(&self);
    return status;
}

dgmesh_status dgmesh_mesh_join(dgmesh_mesh **joined, const dgmesh_mesh *mesh)
{
    REQUIRE_POINTER(joined);
    REQUIRE_POINTER(mesh);
    joining self = {.mesh = mesh};
    int status = join(&self);
    release(&self);
    if (status == STATUS_OK && self.vertex_count < mesh->vertex_count && mesh->truth &&
        mesh->truth->samples.mesh)
        status = join_samples(self.joined, &mesh->truth->samples);
    return mesh_deliver(joined, self.joined, status);
}

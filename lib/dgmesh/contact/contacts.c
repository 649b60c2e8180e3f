/* The contacts of faces, gathered by their kind and their pieces. */
#include "common/memory.h"
#include "dgmesh/contact/survey.h"

#include <string.h>

typedef struct {
    dgmesh_contact_kind kind;
    int32_t pieces[2], face;
    double place[3];
} contact;

struct dgmesh_contacts {
    int32_t *cell_pieces;
    contact *list;
    int32_t piece_count, count;
};

const char *dgmesh_contact_kind_name(dgmesh_contact_kind kind)
{
    static const char *const names[] = {"none", "slit", "matching", "hanging", "overlap"};
    return (size_t)kind < sizeof names / sizeof *names ? names[kind] : NULL;
}

static int compare_groups(const contact *a, const contact *b)
{
    if (a->kind != b->kind)
        return (int)b->kind - (int)a->kind;
    return a->pieces[0] != b->pieces[0] ? a->pieces[0] - b->pieces[0] : a->pieces[1] - b->pieces[1];
}

static int compare_contacts(const void *left, const void *right)
{
    const contact *a = left, *b = right;
    const int order = compare_groups(a, b);
    return order != 0 ? order : a->face - b->face;
}

static int gather(dgmesh_contacts *self, mesh_survey *survey, const dgmesh_mesh *mesh)
{
    TRY(survey_mesh(survey, mesh));
    int64_t count = 0, capacity = 0;
    for (int32_t face = 0; face < survey->face_count; face++) {
        const meeting *found = &survey->meetings[face];
        if (!found->kind)
            continue;
        const int32_t a = survey->pieces[survey->faces[face].cell], b = survey->pieces[found->cell];
        TRY(RESERVE(self->list, capacity, count + 1));
        self->list[count] =
            (contact){survey_kind(survey, mesh, face), {a < b ? a : b, a < b ? b : a}, face, {0}};
        memcpy(self->list[count++].place, found->place, sizeof found->place);
    }
    if (count > 0)
        qsort(self->list, (size_t)count, sizeof *self->list, compare_contacts);
    for (int64_t i = 0; i < count; i++)
        if (i == 0 || compare_groups(&self->list[i], &self->list[self->count - 1]) != 0)
            self->list[self->count++] = self->list[i];
    self->piece_count = survey->piece_count;
    self->cell_pieces = survey->pieces;
    survey->pieces = NULL;
    return STATUS_OK;
}

dgmesh_status dgmesh_contacts_find(dgmesh_contacts **contacts, const dgmesh_mesh *mesh)
{
    REQUIRE_POINTER(contacts);
    REQUIRE_POINTER(mesh);
    dgmesh_contacts *self;
    TRY(ALLOCATE(self, 1));
    mesh_survey survey;
    const int status = gather(self, &survey, mesh);
    survey_release(&survey);
    if (status == STATUS_OK)
        *contacts = self;
    else
        dgmesh_contacts_destroy(self);
    return status;
}

void dgmesh_contacts_destroy(dgmesh_contacts *contacts)
{
    if (!contacts)
        return;
    free(contacts->cell_pieces);
    free(contacts->list);
    free(contacts);
}

int32_t dgmesh_contacts_piece_count(const dgmesh_contacts *contacts)
{
    return contacts ? contacts->piece_count : 0;
}

const int32_t *dgmesh_contacts_cell_pieces(const dgmesh_contacts *contacts)
{
    return contacts ? contacts->cell_pieces : NULL;
}

int32_t dgmesh_contacts_count(const dgmesh_contacts *contacts)
{
    return contacts ? contacts->count : 0;
}

static bool has_contact(const dgmesh_contacts *contacts, int32_t index)
{
    return contacts && index >= 0 && index < contacts->count;
}

dgmesh_contact_kind dgmesh_contacts_kind(const dgmesh_contacts *contacts, int32_t index)
{
    return has_contact(contacts, index) ? contacts->list[index].kind : DGMESH_CONTACT_NONE;
}

const int32_t *dgmesh_contacts_pieces(const dgmesh_contacts *contacts, int32_t index)
{
    return has_contact(contacts, index) ? contacts->list[index].pieces : NULL;
}

const double *dgmesh_contacts_place(const dgmesh_contacts *contacts, int32_t index)
{
    return has_contact(contacts, index) ? contacts->list[index].place : NULL;
}

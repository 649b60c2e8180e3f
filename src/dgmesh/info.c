/* dgmesh --info: the size and the pieces of a mesh, and the names that a problem file can use. */
#include "cli/warnings.h"
#include "common/memory.h"
#include "domain.h"
#include "request.h"

#include <stdio.h>

/* A group without a name goes by its tag. */
static void report_names(report *out, const char *key, const dgmesh_mesh *mesh, dgmesh_group_kind kind)
{
    report_open(out, key, '[');
    for (int32_t k = 0; k < dgmesh_mesh_group_count(mesh, kind); k++) {
        char tag[16];
        snprintf(tag, sizeof tag, "%d", dgmesh_mesh_group_tag(mesh, kind, k));
        const char *name = dgmesh_mesh_group_name(mesh, kind, k);
        report_text(out, NULL, name ? name : tag);
    }
    report_close(out, ']');
}

static void report_groups(report *out, const dgmesh_mesh *mesh, dgmesh_group_kind kind)
{
    const char *word = kind == DGMESH_REGION ? "region" : "boundary";
    for (int32_t k = 0; k < dgmesh_mesh_group_count(mesh, kind); k++) {
        report_open(out, out->is_json ? NULL : word, '{');
        if (out->is_json)
            report_text(out, "kind", word);
        report_integer(out, "tag", dgmesh_mesh_group_tag(mesh, kind, k));
        report_text(out, "name", dgmesh_mesh_group_name(mesh, kind, k));
        report_real(out, "measure", dgmesh_mesh_group_measure(mesh, kind, k), 6);
        report_close(out, '}');
    }
}

/* JSON has a list under the plural. Text has a line for each item, under the singular. */
static void open_list(report *out, const char *plural)
{
    if (out->is_json)
        report_open(out, plural, '[');
}

static void close_list(report *out)
{
    if (out->is_json)
        report_close(out, ']');
}

typedef struct {
    int32_t cells, region_tag;
} piece;

/* What is found out about a mesh. */
typedef struct {
    dgmesh_mesh *mesh, *curved;
    dgmesh_contacts *contacts;
    piece *pieces;
} findings;

static void report_pieces(report *out, const findings *found)
{
    open_list(out, "pieces");
    for (int32_t k = 0; k < dgmesh_contacts_piece_count(found->contacts); k++) {
        report_open(out, out->is_json ? NULL : "piece", '{');
        report_integer(out, "index", k);
        report_integer(out, "cells", found->pieces[k].cells);
        report_integer(out, "region_tag", found->pieces[k].region_tag);
        report_close(out, '}');
    }
    close_list(out);
}

static void report_contacts(report *out, const findings *found)
{
    open_list(out, "contacts");
    for (int32_t k = 0; k < dgmesh_contacts_count(found->contacts); k++) {
        report_open(out, out->is_json ? NULL : "contact", '{');
        report_text(out, "kind", dgmesh_contact_kind_name(dgmesh_contacts_kind(found->contacts, k)));
        report_open(out, "pieces", '[');
        for (int side = 0; side < 2; side++)
            report_integer(out, NULL, dgmesh_contacts_pieces(found->contacts, k)[side]);
        report_close(out, ']');
        report_reals(out, "at", dgmesh_mesh_dimension(found->mesh), dgmesh_contacts_place(found->contacts, k),
                     6);
        report_close(out, '}');
    }
    close_list(out);
}

static int examine(findings *found, const char *path)
{
    TRY(from_library(dgmesh_mesh_read(&found->mesh, path)));
    TRY(from_library(dgmesh_contacts_find(&found->contacts, found->mesh)));
    TRY(ALLOCATE(found->pieces, dgmesh_contacts_piece_count(found->contacts)));
    for (int32_t cell = 0; cell < dgmesh_mesh_cell_count(found->mesh); cell++) {
        piece *own = &found->pieces[dgmesh_contacts_cell_pieces(found->contacts)[cell]];
        const int32_t tag = dgmesh_mesh_cell_tag(found->mesh, cell);
        own->cells++;
        own->region_tag = tag > own->region_tag ? tag : own->region_tag;
    }
    /* A mesh that cannot be curved is still worth describing. */
    const int status = from_library(dgmesh_mesh_curve(&found->curved, found->mesh, NULL));
    return status == STATUS_OK || status == STATUS_MEMORY ? status : warn("%s", message_get());
}

static void describe(const findings *found, const request *asked)
{
    const dgmesh_mesh *mesh = found->mesh;
    report out = report_begin(asked->json);
    report_integer(&out, "dimension", dgmesh_mesh_dimension(mesh));
    report_text(&out, "axes", dgmesh_mesh_axes(mesh));
    report_integer(&out, "cells", dgmesh_mesh_cell_count(mesh));
    report_integer(&out, "vertices", dgmesh_mesh_vertex_count(mesh));
    report_real(&out, "measure", dgmesh_mesh_measure(mesh), 15);
    report_real(&out, "boundary_measure", dgmesh_mesh_boundary_measure(mesh), 15);
    if (asked->json) {
        report_names(&out, "regions", mesh, DGMESH_REGION);
        report_names(&out, "boundaries", mesh, DGMESH_BOUNDARY);
    }
    open_list(&out, "groups");
    report_groups(&out, mesh, DGMESH_REGION);
    report_groups(&out, mesh, DGMESH_BOUNDARY);
    close_list(&out);
    report_shapes(&out, found->curved);
    report_pieces(&out, found);
    report_contacts(&out, found);
    report_warnings(&out);
    report_end(&out);
}

int run_info(const request *asked)
{
    findings found = {0};
    const int status = examine(&found, asked->file);
    if (status == STATUS_OK)
        describe(&found, asked);
    dgmesh_mesh_destroy(found.mesh);
    dgmesh_mesh_destroy(found.curved);
    dgmesh_contacts_destroy(found.contacts);
    free(found.pieces);
    return status;
}

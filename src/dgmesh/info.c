/* dgmesh --info: the size of a mesh, and the names that a problem file can use. */
#include "cli/warnings.h"
#include "request.h"

#include <stdio.h>

int warn_if_straightened(const dgmesh_mesh *mesh)
{
    if (dgmesh_mesh_source_order(mesh) <= 1)
        return STATUS_OK;
    return warn("cells of order %d are read by their corners, so the geometry is straight-sided",
                dgmesh_mesh_source_order(mesh));
}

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

static int describe(const dgmesh_mesh *mesh, const request *asked)
{
    TRY(warn_if_straightened(mesh));
    report out = report_begin(asked->json);
    report_integer(&out, "dimension", dgmesh_mesh_dimension(mesh));
    report_integer(&out, "cells", dgmesh_mesh_cell_count(mesh));
    report_integer(&out, "vertices", dgmesh_mesh_vertex_count(mesh));
    report_real(&out, "measure", dgmesh_mesh_measure(mesh), 15);
    report_real(&out, "boundary_measure", dgmesh_mesh_boundary_measure(mesh), 15);
    if (asked->json) {
        report_names(&out, "regions", mesh, DGMESH_REGION);
        report_names(&out, "boundaries", mesh, DGMESH_BOUNDARY);
        report_open(&out, "groups", '[');
    }
    report_groups(&out, mesh, DGMESH_REGION);
    report_groups(&out, mesh, DGMESH_BOUNDARY);
    if (asked->json)
        report_close(&out, ']');
    report_warnings(&out);
    report_end(&out);
    return STATUS_OK;
}

int run_info(const request *asked)
{
    dgmesh_mesh *mesh;
    TRY(from_library(dgmesh_mesh_read(&mesh, asked->file)));
    const int status = describe(mesh, asked);
    dgmesh_mesh_destroy(mesh);
    return status;
}

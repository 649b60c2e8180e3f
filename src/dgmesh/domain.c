#include "domain.h"

#include "cli/warnings.h"

#include <stdio.h>

enum {
    SHAPES_PRINTED = 8
};

const char *touching_name(int choice)
{
    static const char *const names[] = {"check", "join", "separate", NULL};
    return names[choice];
}

const char *geometry_name(int choice)
{
    static const char *const names[] = {"auto", "straight", NULL};
    return names[choice];
}

/* `status` is that of the call that made `mesh`. */
static int replace_mesh(setup *self, dgmesh_mesh *mesh, int status)
{
    if (status != STATUS_OK)
        return FAIL_AT(status, "%s", self->settings.path);
    dgmesh_mesh_destroy(self->mesh);
    self->mesh = mesh;
    return STATUS_OK;
}

static int add_shape(const setup *self, const section *part, dgmesh_shapes *shapes)
{
    const setting *item = section_find(part, "shape");
    if (!item)
        return STATUS_OK;
    /* Compiled here first, for the line and the column of a mistake. */
    dgmesh_formula *formula;
    TRY(term_compile(&formula, item, self->parameters));
    dgmesh_formula_destroy(formula);
    if (self->geometry == GEOMETRY_STRAIGHT)
        return warn("%s is not used, since the geometry is straight", setting_place(item).text);
    return setting_blame(
        item, from_library(dgmesh_shapes_set_formula(shapes, part->name, item->value, self->parameters)));
}

static int curve(setup *self, dgmesh_shapes *shapes)
{
    for (const section *part = NULL; (part = settings_next(&self->settings, "boundary", part));)
        TRY(add_shape(self, part, shapes));
    if (self->geometry == GEOMETRY_AUTO) {
        dgmesh_mesh *curved = NULL;
        const int status = from_library(dgmesh_mesh_curve(&curved, self->mesh, shapes));
        return replace_mesh(self, curved, status);
    }
    const int order = dgmesh_mesh_source_order(self->mesh);
    return order > 1
               ? warn("cells of order %d are read by their corners, so the geometry is straight-sided", order)
               : STATUS_OK;
}

int domain_build(setup *self)
{
    if (self->touching == TOUCHING_JOIN) {
        dgmesh_mesh *joined = NULL;
        const int status = from_library(dgmesh_mesh_join(&joined, self->mesh));
        TRY(replace_mesh(self, joined, status));
    }
    dgmesh_shapes *shapes;
    TRY(from_library(dgmesh_shapes_create(&shapes)));
    const int status = curve(self, shapes);
    dgmesh_shapes_destroy(shapes);
    return status;
}

void print_shapes(const dgmesh_mesh *mesh)
{
    const int32_t count = dgmesh_mesh_shape_count(mesh);
    const int32_t shown = count > SHAPES_PRINTED ? SHAPES_PRINTED - 1 : count;
    for (int32_t k = 0; k < shown; k++)
        fprintf(stderr, "dgmesh: %s\n", dgmesh_mesh_shape_text(mesh, k));
    if (shown < count)
        fprintf(stderr, "dgmesh: and %d more shapes, which --json lists\n", count - shown);
}

void report_shapes(report *out, const dgmesh_mesh *mesh)
{
    if (!out->is_json) {
        for (int32_t k = 0; k < dgmesh_mesh_shape_count(mesh); k++)
            report_text(out, "shape", dgmesh_mesh_shape_text(mesh, k));
        return;
    }
    report_open(out, "shapes", '[');
    for (int32_t k = 0; k < dgmesh_mesh_shape_count(mesh); k++) {
        report_open(out, NULL, '{');
        report_text(out, "kind", dgmesh_shape_kind_name(dgmesh_mesh_shape_kind(mesh, k)));
        report_reals(out, "parameters", DGMESH_SHAPE_PARAMETERS, dgmesh_mesh_shape_parameters(mesh, k), 6);
        report_real(out, "uncertainty", dgmesh_mesh_shape_uncertainty(mesh, k), 3);
        report_text(out, "text", dgmesh_mesh_shape_text(mesh, k));
        report_close(out, '}');
    }
    report_close(out, ']');
}

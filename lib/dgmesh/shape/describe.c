#include "dgmesh/shape/describe.h"

#include "common/format.h"
#include "dgmesh/mesh/groups.h"

#include <string.h>

const char *shape_noun(dgmesh_shape_kind kind)
{
    static const char *const nouns[] = {"plane",     "circle",       "ellipse",      "sphere",
                                        "cylinder",  "cone",         "torus",        "quadric",
                                        "level set", "smooth shape", "unknown shape"};
    return nouns[kind];
}

/* Without the digits that are only the noise of a fit. */
static point_text clean_text(int dimension, vec point, double noise)
{
    for (int k = 0; k < 3; k++)
        point.x[k] = fabs(point.x[k]) > noise ? point.x[k] : 0;
    return point_as_text(dimension, point.x);
}

static void describe_parameters(char *text, size_t room, const shape *form, int dimension)
{
    const double size = form->kind == DGMESH_SHAPE_CONE ? vec_magnitude(form->center) + 1e-3 : form->a;
    const point_text center = clean_text(dimension, form->center, 1e-11 * size + form->uncertainty),
                     axis = clean_text(dimension, form->axis, 1e-11 + form->uncertainty / size);
    const double a = form->a, b = form->b;
    if (form->kind == DGMESH_SHAPE_CIRCLE || form->kind == DGMESH_SHAPE_SPHERE)
        format_text(text, room, " of radius %.9g about %s", a, center.text);
    else if (form->kind == DGMESH_SHAPE_ELLIPSE)
        format_text(text, room, " with semi-axes %.9g and %.9g about %s", a, b, center.text);
    else if (form->kind == DGMESH_SHAPE_CYLINDER)
        format_text(text, room, " of radius %.9g through %s along %s", a, center.text, axis.text);
    else if (form->kind == DGMESH_SHAPE_CONE)
        format_text(text, room, " of half-angle %.9g degrees from %s along %s", a * 180 / M_PI, center.text,
                    axis.text);
    else if (form->kind == DGMESH_SHAPE_TORUS)
        format_text(text, room, " with radii %.9g and %.9g about %s and the axis %s", a, b, center.text,
                    axis.text);
}

/* A fit leaves the sign of an axis to chance, and the centre of a cylinder anywhere on its axis. */
static shape standardized(shape form)
{
    int largest = 0;
    for (int k = 1; k < 3; k++)
        largest = fabs(form.axis.x[k]) > fabs(form.axis.x[largest]) + 1e-9 ? k : largest;
    if (form.kind != DGMESH_SHAPE_CONE && form.axis.x[largest] < 0)
        form.axis = vec_sub((vec){{0}}, form.axis);
    if (form.kind == DGMESH_SHAPE_CYLINDER)
        form.center = vec_across(form.center, form.axis);
    return form;
}

shape_record shape_describe(const shape *form, int dimension, bool is_given)
{
    const dgmesh_shape_kind kind = form->kind;
    const shape shown = is_given ? *form : standardized(*form);
    shape_record record = {.kind = kind};
    char parameters[SHAPE_TEXT_CAPACITY] = "";
    if (kind <= DGMESH_SHAPE_TORUS) {
        const bool has_axis = kind != DGMESH_SHAPE_SPHERE && (kind != DGMESH_SHAPE_CIRCLE || dimension == 3);
        for (int k = 0; k < dimension; k++) {
            record.parameters[k] = shown.center.x[k];
            record.parameters[3 + k] = has_axis ? shown.axis.x[k] : 0;
        }
        record.parameters[6] = shown.a;
        record.parameters[7] = shown.b;
        describe_parameters(parameters, sizeof parameters, &shown, dimension);
    }
    const char *verb = is_given                         ? "given"
                       : kind == DGMESH_SHAPE_FREE_FORM ? "reconstructed"
                       : kind == DGMESH_SHAPE_UNKNOWN   ? "left straight"
                                                        : "recognised";
    const char *noun = shape_noun(kind);
    format_text(record.text, sizeof record.text, "%s %s %s%s", verb, strchr("eu", noun[0]) ? "an" : "a", noun,
                parameters);
    return record;
}

void shape_record_finish(shape_record *record, const dgmesh_mesh *mesh, int32_t cell, int face)
{
    const int32_t tag = dgmesh_mesh_face_tag(mesh, cell, face);
    const mesh_group *group = groups_find(&mesh->groups[DGMESH_BOUNDARY], tag);
    const bool is_outer = mesh->neighbors[mesh_slot(mesh, cell, face)] == NO_NEIGHBOR;
    size_t length = strlen(record->text);
    char *text = record->text;
    if (group && group->name[0])
        format_text(text + length, sizeof record->text - length, " on \"%s\"", group->name);
    else if (group)
        format_text(text + length, sizeof record->text - length, " on boundary %d", tag);
    else
        format_text(text + length, sizeof record->text - length, " on the %s near %s",
                    is_outer ? "boundary" : "interface", mesh_place_of(mesh, cell, face).text);
    length = strlen(text);
    if (record->uncertainty > 0)
        format_text(text + length, sizeof record->text - length, ", uncertain by %.1e", record->uncertainty);
}

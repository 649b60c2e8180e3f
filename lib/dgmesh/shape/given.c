#include "dgmesh/shape/given.h"

#include "common/memory.h"
#include "dgmesh/formula/formula.h"
#include "dgmesh/mesh/connect.h"
#include "dgmesh/mesh/groups.h"
#include "dgmesh/shape/describe.h"

#include <string.h>

dgmesh_status dgmesh_shapes_create(dgmesh_shapes **shapes)
{
    REQUIRE_POINTER(shapes);
    dgmesh_shapes *created;
    TRY(ALLOCATE(created, 1));
    *shapes = created;
    return DGMESH_OK;
}

void dgmesh_shapes_destroy(dgmesh_shapes *shapes)
{
    if (!shapes)
        return;
    for (int64_t i = 0; i < shapes->count; i++) {
        free(shapes->list[i].where);
        dgmesh_formula_destroy(shapes->list[i].formula);
    }
    free(shapes->list);
    free(shapes);
}

static int add_shape(dgmesh_shapes *shapes, const char *where, given_shape entry)
{
    where = where ? where : "all";
    TRY(RESERVE(shapes->list, shapes->capacity, shapes->count + 1));
    TRY(DUPLICATE(entry.where, where, (int64_t)strlen(where) + 1));
    shapes->list[shapes->count++] = entry;
    return STATUS_OK;
}

static int read_parameters(shape *form, const double *parameters)
{
    const dgmesh_shape_kind kind = form->kind;
    const char *noun = shape_noun(kind);
    const bool is_curve = kind <= DGMESH_SHAPE_ELLIPSE,
               has_b = kind == DGMESH_SHAPE_ELLIPSE || kind == DGMESH_SHAPE_TORUS;
    const bool has_axis = kind != DGMESH_SHAPE_CIRCLE && kind != DGMESH_SHAPE_SPHERE;
    double used[DGMESH_SHAPE_PARAMETERS] = {0};
    for (int i = 0; i < DGMESH_SHAPE_PARAMETERS; i++) {
        if ((is_curve && i % 3 == 2) || (!has_axis && i / 3 == 1) || (!has_b && i == 7))
            continue;
        REQUIRE(isfinite(parameters[i]) && fabs(parameters[i]) <= MAX_COORDINATE,
                "parameter %d of the %s is %g, but must be finite and at most %g in size", i, noun,
                parameters[i], MAX_COORDINATE);
        REQUIRE(i < 6 || parameters[i] >= 1 / MAX_COORDINATE,
                "the size %c of the %s is %g, but must be positive", "ab"[i % 2], noun, parameters[i]);
        used[i] = parameters[i];
    }
    form->center = vec_load(3, used);
    form->axis = has_axis ? vec_unit(vec_load(3, used + 3)) : (vec){{0, 0, 1}};
    form->across = vec_any_normal(form->axis);
    form->a = used[6];
    form->b = used[7];
    REQUIRE(vec_length(form->axis) > 0, "the axis of the %s is zero", noun);
    REQUIRE(kind != DGMESH_SHAPE_CONE || form->a < M_PI / 2,
            "the cone opens at %g radians, but must open at less than pi/2", form->a);
    return STATUS_OK;
}

dgmesh_status dgmesh_shapes_set_built_in(dgmesh_shapes *shapes, const char *where, dgmesh_shape_kind kind,
                                         const double *parameters)
{
    REQUIRE_POINTER(shapes);
    REQUIRE((int)kind >= DGMESH_SHAPE_NONE && kind <= DGMESH_SHAPE_TORUS, "%d is no kind of built-in shape",
            (int)kind);
    given_shape entry = {.form.kind = kind};
    if (kind != DGMESH_SHAPE_NONE) {
        REQUIRE_POINTER(parameters);
        TRY(read_parameters(&entry.form, parameters));
    }
    return add_shape(shapes, where, entry);
}

dgmesh_status dgmesh_shapes_set_function(dgmesh_shapes *shapes, const char *where,
                                         dgmesh_level_set_callback function, void *context)
{
    REQUIRE_POINTER(shapes);
    REQUIRE_POINTER(function);
    return add_shape(
        shapes, where,
        (given_shape){.form.kind = DGMESH_SHAPE_LEVEL_SET, .function = function, .context = context});
}

dgmesh_status dgmesh_shapes_set_formula(dgmesh_shapes *shapes, const char *where, const char *text,
                                        dgmesh_parameters *parameters)
{
    REQUIRE_POINTER(shapes);
    REQUIRE_POINTER(text);
    given_shape entry = {.form.kind = DGMESH_SHAPE_LEVEL_SET};
    TRY(dgmesh_formula_create(&entry.formula, text, parameters, NULL));
    const int32_t components = dgmesh_formula_components(entry.formula);
    const int status =
        components == 1
            ? add_shape(shapes, where, entry)
            : FAIL(STATUS_ARGUMENT, "a shape is one formula, but this has %d components", components);
    if (status != STATUS_OK)
        dgmesh_formula_destroy(entry.formula);
    return status;
}

static dgmesh_status evaluate_in_2d(void *formula, int32_t count, const double *points, double *values)
{
    return dgmesh_formula_evaluate(formula, 2, count, points, values);
}

static dgmesh_status evaluate_in_3d(void *formula, int32_t count, const double *points, double *values)
{
    return dgmesh_formula_evaluate(formula, 3, count, points, values);
}

/* Small against the faces, so that the gradient is accurate, and large against their rounding. */
static double difference_step(const dgmesh_mesh *mesh, int32_t cell, int face)
{
    int32_t vertices[MAX_CORNERS];
    mesh_vertices_of(mesh, cell, face, vertices);
    const vec first = vec_of_vertex(mesh, vertices[0]);
    return 1e-5 * vec_distance(first, vec_of_vertex(mesh, vertices[1])) +
           100 * rounding_level(vec_magnitude(first));
}

static int place_shape(placed_shapes *placed, int32_t index, bool *selected)
{
    const dgmesh_mesh *mesh = placed->mesh;
    const given_shape *given = &placed->given->list[index];
    const dgmesh_shape_kind kind = given->form.kind;
    const int d = mesh->dimension;
    REQUIRE(kind == DGMESH_SHAPE_NONE || kind == DGMESH_SHAPE_LEVEL_SET ||
                (kind >= DGMESH_SHAPE_SPHERE) == (d == 3),
            "the %s does not suit a mesh of dimension %d", shape_noun(kind), d);
    TRY(mesh_select_boundary(mesh, given->where, selected));
    level_set *zeros = &placed->functions[index];
    *zeros = (level_set){given->function, given->context, d, STATUS_OK, HUGE_VAL, ""};
    if (given->formula) {
        TRY(formula_on_axes(&placed->formulas[index], given->formula, mesh->plane.axes));
        zeros->function = d == 2 ? evaluate_in_2d : evaluate_in_3d;
        zeros->context = placed->formulas[index];
    }
    placed->forms[index] = given->form;
    placed->forms[index].zeros = zeros;
    const bool is_all = selected[0];
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= d; face++) {
            const int64_t slot = mesh_slot(mesh, cell, face);
            if (!(is_all ? mesh->neighbors[slot] == NO_NEIGHBOR : selected[mesh->face_labels[slot]]))
                continue;
            placed->of_faces[slot] = index;
            zeros->step = fmin(zeros->step, difference_step(mesh, cell, face));
        }
    return STATUS_OK;
}

static int fail_for(const placed_shapes *placed, int32_t index, int status)
{
    return FAIL_AT(status, "the shape of \"%.127s\"", placed->given->list[index].where);
}

int shapes_place(placed_shapes *placed, const dgmesh_shapes *given, const dgmesh_mesh *mesh)
{
    *placed = (placed_shapes){.mesh = mesh, .given = given};
    if (!given || given->count == 0)
        return STATUS_OK;
    const int64_t slots = mesh_slot(mesh, mesh->cell_count, 0);
    TRY(ALLOCATE(placed->forms, given->count));
    TRY(ALLOCATE(placed->functions, given->count));
    TRY(ALLOCATE(placed->formulas, given->count));
    TRY(ALLOCATE(placed->of_faces, slots));
    for (int64_t slot = 0; slot < slots; slot++)
        placed->of_faces[slot] = NOT_GIVEN;
    bool *selected;
    TRY(ALLOCATE(selected, mesh->face_label_count));
    int status = STATUS_OK;
    while (status == STATUS_OK && placed->count < given->count)
        status = place_shape(placed, placed->count++, selected);
    free(selected);
    return status == STATUS_OK ? status : fail_for(placed, placed->count - 1, status);
}

void placed_shapes_release(placed_shapes *placed)
{
    for (int32_t i = 0; i < placed->count; i++)
        dgmesh_formula_destroy(placed->formulas[i]);
    free(placed->formulas);
    free(placed->forms);
    free(placed->functions);
    free(placed->of_faces);
}

int placed_shapes_status(const placed_shapes *placed)
{
    for (int32_t i = 0; i < placed->count; i++)
        if (placed->functions[i].status != STATUS_OK)
            return FAIL(placed->functions[i].status, "the shape of \"%.127s\": %s",
                        placed->given->list[i].where, placed->functions[i].message);
    return STATUS_OK;
}

int placed_shape_require(const placed_shapes *placed, int32_t index, vec point, double tolerance)
{
    const shape *form = &placed->forms[index];
    const double distance = shape_distance(form, point);
    TRY(placed_shapes_status(placed));
    if (distance <= tolerance + shape_rounding(form, point))
        return STATUS_OK;
    message_set("the mesh passes through %s, which is about %.2g away from this shape",
                point_as_text(placed->mesh->dimension, point.x).text, distance);
    if (placed->mesh->dimension == 2 && dgmesh_formula_uses(placed->formulas[index], "z"))
        message_set("%s; %c is 0 in a formula on the %s plane", message_get(),
                    "xyz"[placed->mesh->plane.axes[2]], dgmesh_mesh_axes(placed->mesh));
    return fail_for(placed, index, STATUS_ARGUMENT);
}

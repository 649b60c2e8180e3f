/* The pictures of a field and of a run. */
#include "dgmesh/io/draw.h"

#include "dgmesh/adapt/adapt.h"

#include <dgmesh/output.h>

typedef int (*painter)(output *out, page sheet, const view *frame, const dgmesh_field *field);

static int draw(painter paint, page sheet, const dgmesh_field *field, const dgmesh_problem *problem,
                const char *path)
{
    view frame;
    output *out;
    int status = view_create(&frame, dgmesh_field_mesh(field), problem);
    if (status == STATUS_OK)
        status = output_open(&out, path);
    if (status == STATUS_OK)
        status = output_finish(out, paint(out, sheet, &frame, field));
    view_release(&frame);
    return status;
}

dgmesh_status dgmesh_field_draw(const dgmesh_field *field, const char *title, const char *path)
{
    REQUIRE_POINTER(field);
    REQUIRE_POINTER(path);
    return draw(draw_values, (page){.title = title}, field, NULL, path);
}

dgmesh_status dgmesh_field_draw_mesh(const dgmesh_field *field, const char *title, const char *path)
{
    REQUIRE_POINTER(field);
    REQUIRE_POINTER(path);
    return draw(draw_cells, (page){.title = title}, field, NULL, path);
}

dgmesh_status dgmesh_adapt_draw(const dgmesh_adapt *adapt, dgmesh_picture picture, const char *title,
                                const char *path)
{
    REQUIRE_POINTER(adapt);
    REQUIRE_POINTER(path);
    REQUIRE((unsigned)picture <= DGMESH_PICTURE_ADJOINT, "%s: %d is not a picture", __func__, (int)picture);
    REQUIRE(dgmesh_adapt_solution(adapt), "%s: no level has been solved", __func__);
    const dgmesh_field *field =
        picture == DGMESH_PICTURE_ADJOINT ? dgmesh_adapt_adjoint(adapt) : dgmesh_adapt_solution(adapt);
    REQUIRE(field, "%s: the run has no adjoint", __func__);
    page sheet = {.title = title};
    if (picture == DGMESH_PICTURE_SOLUTION && adapt->method != &ENERGY_METHOD &&
        adapt->refinement != &UNIFORM_REFINEMENT)
        sheet.notes[0] =
            adapt->problem->goal_count > 1
                ? "The mesh was adapted for the goals. Away from them the solution may be far off."
                : "The mesh was adapted for the goal. Away from it the solution may be far off.";
    return draw(picture == DGMESH_PICTURE_MESH ? draw_cells : draw_values, sheet, field, adapt->problem,
                path);
}

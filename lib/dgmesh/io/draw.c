/* The pictures of a field and of a run. */
#include "dgmesh/io/draw.h"

#include "common/format.h"
#include "dgmesh/adapt/adapt.h"

#include <dgmesh/output.h>

/* `problem` may be NULL, but not for an adjoint. */
static int draw(dgmesh_picture picture, page sheet, const dgmesh_field *field, const dgmesh_problem *problem,
                const char *path)
{
    view frame;
    output *out;
    int status = view_create(&frame, dgmesh_field_mesh(field), problem);
    frame.is_of_adjoint = picture == DGMESH_PICTURE_ADJOINT;
    if (status == STATUS_OK)
        status = output_open(&out, path);
    if (status == STATUS_OK)
        status = output_finish(out, picture == DGMESH_PICTURE_MESH ? draw_cells(out, sheet, &frame, field)
                                                                   : draw_values(out, sheet, &frame, field));
    view_release(&frame);
    return status;
}

dgmesh_status dgmesh_field_draw(const dgmesh_field *field, const char *title, const char *path)
{
    REQUIRE_POINTER(field);
    REQUIRE_POINTER(path);
    return draw(DGMESH_PICTURE_SOLUTION, (page){.title = title}, field, NULL, path);
}

dgmesh_status dgmesh_field_draw_mesh(const dgmesh_field *field, const char *title, const char *path)
{
    REQUIRE_POINTER(field);
    REQUIRE_POINTER(path);
    return draw(DGMESH_PICTURE_MESH, (page){.title = title}, field, NULL, path);
}

dgmesh_status dgmesh_adapt_draw(const dgmesh_adapt *adapt, dgmesh_picture picture, const char *title,
                                const char *path)
{
    REQUIRE_POINTER(adapt);
    REQUIRE_POINTER(path);
    REQUIRE((unsigned)picture <= DGMESH_PICTURE_ADJOINT, "%s: %d is not a picture", __func__, (int)picture);
    REQUIRE(dgmesh_adapt_solution(adapt), "%s: no level has been solved", __func__);
    const dgmesh_field *field = picture == DGMESH_PICTURE_ADJOINT ? dgmesh_adapt_goal_adjoint(adapt, 0)
                                                                  : dgmesh_adapt_solution(adapt);
    REQUIRE(field, "%s: the run has no adjoint", __func__);
    const bool has_several = adapt->problem->goal_count > 1;
    char note[NAME_CAPACITY + 64] = "";
    if (picture == DGMESH_PICTURE_ADJOINT && has_several)
        format_text(note, sizeof note, "This is the adjoint of the goal \"%s\".",
                    adapt->problem->goals->name);
    if (picture == DGMESH_PICTURE_SOLUTION && !adapt->method->estimates_energy &&
        adapt->refinement != &UNIFORM_REFINEMENT)
        format_text(note, sizeof note, "The mesh was adapted for the %s the solution may be far off.",
                    has_several ? "goals. Away from them" : "goal. Away from it");
    const page sheet = {.title = title, .notes[NOTE_ON_RUN] = note[0] ? note : NULL};
    return draw(picture, sheet, field, adapt->problem, path);
}

#include "dgmesh/curved/models.h"
#include "dgmesh/io/view.h"
#include "dgmesh/space/field.h"

#include <stdlib.h>
#include <string.h>

static bool is_outer(const void *unused, const dgmesh_mesh *mesh, int32_t cell, int face)
{
    (void)unused;
    return mesh->neighbors[mesh_slot(mesh, cell, face)] == NO_NEIGHBOR;
}

/* The disc, or the ball's slice, fills a square of 720 pixels. */
static void check_round_outline(const char *model, double tolerance)
{
    dgmesh_mesh *mesh = read_curved(model_path(model));
    view frame;
    output *out;
    CHECK_OK(view_create(&frame, mesh, NULL));
    CHECK_NEAR(frame.width, frame.height, tolerance);
    CHECK_OK(output_open(&out, test_path("outline.svg")));
    CHECK(view_trace_faces(out, &frame, is_outer, NULL));
    CHECK_OK(output_finish(out, STATUS_OK));
    char *at = strstr(test_read_text(test_path("outline.svg")), "d=\"M") + 3;
    int count = 0;
    for (; *at != '"'; count++) {
        const double x = strtod(at + 1, &at), y = strtod(at, &at);
        CHECK_NEAR(hypot(x - 360, y - 360), 360, tolerance);
    }
    CHECK_AT_LEAST(count, 150);
    view_release(&frame);
    dgmesh_mesh_destroy(mesh);
}

TEST(the_outline_in_a_picture_is_the_true_one)
{
    check_round_outline("heptagon", 0.1);
    check_round_outline("ball", 0.6);
}

/* Seven cells of order 6 have 28 points each, where the field alone would need 3. */
TEST(vtu_cells_take_the_order_that_their_shape_needs)
{
    dgmesh_mesh *disc = read_curved(model_path("heptagon"));
    dg_space *space = NULL;
    dgmesh_field *field = NULL;
    CHECK_OK(space_create(&space, disc, NULL, 1));
    CHECK_OK(field_create(&field, space));
    CHECK_OK(dgmesh_field_write_vtu(field, "u", test_path("u.vtu")));
    CHECK_CONTAINS(test_read_text(test_path("u.vtu")), "NumberOfPoints=\"196\"");
    CHECK_OK(dgmesh_field_draw(field, "u", test_path("u.svg")));
    dgmesh_field_destroy(field);
    space_destroy(space);
    dgmesh_mesh_destroy(disc);
}

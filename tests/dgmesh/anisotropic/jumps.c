#include "dgmesh/anisotropic/jumps.h"

#include "support/discrete.h"
#include "support/test.h"

#include <math.h>
#include <stdlib.h>

FORMULA(layered, 2, x < 0.5 ? 1 : 1.001)
FORMULA(kinked, 2, 1 + fabs(x - 0.5) + sqrt(fabs(y - 0.5)) + tanh(1000 * (y - 0.25)) / 2)
FORMULA(crossing, 2, x < 0.375 ? 1 : 2)

/* On a 4 x 4 grid: the seams, which must be on x = 1/2, and the pinned vertices. */
static void check_jumps(dgmesh_term term, dgmesh_term_callback function, int edges, int vertices)
{
    gallery_case c = {0};
    CHECK_OK(gallery_unit_mesh(&c, 2, 4));
    CHECK_OK(dgmesh_problem_create(&c.problem, c.mesh));
    CHECK_OK(dgmesh_problem_set_function(c.problem, term, NULL, function, NULL));
    mesh_seams seams = {0};
    CHECK_OK(find_jumps(c.problem, c.mesh, &seams));
    int sides = 0, pinned = 0;
    for (int slot = 0; slot < 3 * c.mesh->cell_count; slot++) {
        sides += seams.faces[slot];
        for (int i = 1; i <= 2 && seams.faces[slot]; i++)
            CHECK_NEAR(mesh_point(c.mesh, c.mesh->cells[slot / 3 * 3 + (slot + i) % 3])[0], 0.5, 0);
    }
    for (int vertex = 0; vertex < c.mesh->vertex_count; vertex++)
        pinned += seams.vertices[vertex];
    free(seams.faces);
    free(seams.vertices);
    gallery_release(&c);
    CHECK_EQUAL(sides, 2 * edges);
    CHECK_EQUAL(pinned, vertices);
}

TEST(a_small_jump_along_edges_is_found)
{
    check_jumps(DGMESH_DIFFUSION, layered, 4, 0);
    check_jumps(DGMESH_REACTION, layered, 4, 0);
    check_jumps(DGMESH_SOURCE, layered, 4, 0);
    check_jumps(DGMESH_DIRICHLET, layered, 0, 2);
}

TEST(kinks_steep_fronts_and_jumps_through_cells_are_no_seams)
{
    check_jumps(DGMESH_DIFFUSION, kinked, 0, 0);
    check_jumps(DGMESH_DIRICHLET, kinked, 0, 0);
    check_jumps(DGMESH_DIFFUSION, crossing, 0, 0);
}

#include "dgmesh/anisotropic/sizes.h"

#include "support/discrete.h"
#include "support/test.h"

#include <math.h>

/* Remesh the unit square to cells of size 1/2, with all four corners singular and this much finer there. */
static void check_rings(double factor, int most_cells)
{
    gallery_case c = {0};
    CHECK_OK(gallery_unit_mesh(&c, 2, 1));
    const cell_model model = {.log_metric = {log(4), 0, log(4)}, .degree = 2, .singular = 7};
    const replacement chosen = {-2 * log(factor), 2};
    size_field field = {.mesh = c.mesh};
    dg_space *space;
    CHECK_OK(size_field_fill(&field, (cell_model[]){model, model}, (replacement[]){chosen, chosen}));
    CHECK_OK(size_field_make_space(&field, 1, &space));
    double smallest = 1;
    for (int32_t cell = 0; cell < space->mesh->cell_count; cell++) {
        cell_geometry geometry;
        geometry_of_cell(space->mesh, cell, &geometry);
        smallest = fmin(smallest, geometry_diameter(&geometry));
    }
    CHECK_NEAR(log2(smallest / (factor / 2)), 0, 1);
    CHECK_AT_MOST(space->mesh->cell_count, most_cells);
    CHECK_NEAR(size_field_unknowns(&field) / space->size, 1, 0.3);
    space_destroy(space);
    size_field_release(&field);
    gallery_release(&c);
}

TEST(singular_corners_cost_the_logarithm_of_their_size_even_on_one_edge)
{
    check_rings(1e-3, 500);
    check_rings(1e-6, 1000);
}

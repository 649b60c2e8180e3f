/* The matrix on curved cells. */
#include "support/discrete.h"
#include "support/test.h"

#include "dgmesh/refine/bisect.h"

#include <math.h>

void dpotrf_(const char *triangle, const int *n, double *a, const int *lda, int *info,
             size_t triangle_length);

/* Laplace's equation with u = 1, on the mesh of the body bisected `depth` times towards its vertex 0. */
static void assemble_on(discretization *d, const round_body *body, int degree, uint8_t depth)
{
    gallery_case c = {0};
    CHECK_OK(gallery_round_problem(&c, body));
    uint8_t *bisections = TEST_ARRAY(uint8_t, c.mesh->cell_count),
            *focus = TEST_ARRAY(uint8_t, c.mesh->cell_count);
    for (int32_t cell = 0; cell < c.mesh->cell_count; cell++) {
        focus[cell] = c.mesh->cells[mesh_slot(c.mesh, cell, 0)] == 0;
        bisections[cell] = focus[cell] ? depth : 0;
    }
    dgmesh_mesh *mesh;
    mesh_lineage lineage = {0};
    CHECK_OK(mesh_bisect_towards(&mesh, &lineage, c.mesh, bisections, focus));
    mesh_lineage_release(&lineage);
    gallery_release(&c);

    *d = (discretization){0};
    CHECK_OK(dgmesh_problem_create(&d->problem, mesh));
    CHECK_OK(dgmesh_problem_set_value(d->problem, DGMESH_DIFFUSION, NULL, 1));
    CHECK_OK(dgmesh_problem_set_value(d->problem, DGMESH_DIRICHLET, NULL, 1));
    CHECK_OK(space_create(&d->space, mesh, NULL, degree));
    dgmesh_mesh_destroy(mesh);
    d->form = (dg_form){.problem = d->problem, .space = d->space, .symmetry = -1, .threads = 1};
    CHECK_OK(element_tables_create(&d->form.tables, body->dimension));
    CHECK_OK(assemble_system(&d->form, &d->system));
}

/* The maps of two initial cells disagree on a small face by the rounding of its vertices over its size. */
TEST(a_constant_solves_the_system_on_tiny_cells_far_from_the_origin)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        discretization d;
        const round_body body = {dimension, 7, 0.5, 1, .is_hollow = 1, .centres = {1000, 1000}};
        assemble_on(&d, &body, 1, dimension == 2 ? 40 : 15);
        double *one = TEST_ARRAY(double, d.space->size);
        for (int32_t cell = 0; cell < d.space->mesh->cell_count; cell++)
            one[d.space->starts[cell]] = 1;
        CHECK_AT_MOST(relative_residual(&d.system, d.system.rhs, false, one), 1e-14);
        discretization_release(&d);
    }
}

static bool is_positive_definite(const dgmesh_matrix *matrix)
{
    const int n = matrix->row_count;
    const int32_t *starts = matrix->block_starts;
    const double *value = matrix->values;
    double *dense = TEST_ARRAY(double, n *n);
    for (int32_t row = 0; row < matrix->block_row_count; row++)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            for (int32_t j = starts[matrix->columns[k]]; j < starts[matrix->columns[k] + 1]; j++)
                for (int32_t i = starts[row]; i < starts[row + 1]; i++)
                    dense[j * n + i] = *value++;
    int info;
    dpotrf_("L", &n, dense, &n, &info, 1);
    return info == 0;
}

TEST(the_matrix_is_positive_definite_on_cells_that_the_map_nearly_flattens)
{
    for (int sides = 3; sides <= 7; sides++)
        for (int digits = 1; digits <= 3; digits++)
            for (int degree = 1; degree <= 3; degree++) {
                discretization d;
                const double offset = 0.5 - pow(10, -digits);
                assemble_on(&d, &(round_body){2, sides, 0.5, 1, .is_hollow = 1, .centres = {offset}}, degree,
                            0);
                CHECK(is_positive_definite(&d.system.matrix));
                discretization_release(&d);
            }
}

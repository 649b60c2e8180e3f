#include "dgmesh/assemble/norm.h"
#include "support/discrete.h"
#include "support/random.h"
#include "support/test.h"

#include <math.h>

static void assemble_gram(discretization *d, dg_norm *norm)
{
    CHECK_OK(norm_measure_scales(&d->form, norm));
    d->form.norm = norm;
    CHECK_OK(assemble_system(&d->form, &d->system));
}

FORMULA(ramp, 2, x)

/* With no Dirichlet face there is no penalty, and a continuous function has no jumps. */
TEST(the_norm_of_a_ramp_is_the_sum_of_its_integrals)
{
    discretization d;
    dg_norm norm;
    discretization_create(&d, 2, 1, 3);
    CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_DIFFUSION, NULL, 2));
    CHECK_OK(dgmesh_problem_set_values(d.problem, DGMESH_VELOCITY, NULL, (double[]){3, 4}));
    CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_REACTION, NULL, 7));
    assemble_gram(&d, &norm);
    CHECK_NEAR(norm.speed, 5, 1e-14);
    CHECK_NEAR(norm.length, 1, 1e-14);

    double mean_diameter = 0;
    for (int32_t index = 0; index < d.space->mesh->cell_count; index++) {
        form_cell cell;
        form_describe_cell(&d.form, index, &cell);
        mean_diameter += cell.geometry.volume * geometry_diameter(&cell.geometry);
    }
    const double on_boundary = (3 + 2 * 4.0 / 3) / 2;
    dgmesh_field *w = project_function(&d.form, ramp);
    CHECK_NEAR(bilinear_form(&d.system.matrix, w->coefficients, w->coefficients),
               2 + (7 + 5) / 3.0 + mean_diameter * 9 / 5 + on_boundary, 1e-10);
    dgmesh_field_destroy(w);
    discretization_release(&d);
}

FORMULA(swirl_2d, 2, 0.5 - y, x - 0.3)
FORMULA(swirl_3d, 3, 0.5 - y, x - 0.3, z)

TEST(the_cells_shares_add_up_to_the_gram_matrix)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        discretization d;
        dg_norm norm;
        discretization_create(&d, dimension, 1, 3);
        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_DIFFUSION, NULL, 0.01));
        CHECK_OK(dgmesh_problem_set_function(d.problem, DGMESH_VELOCITY, NULL,
                                             dimension == 2 ? swirl_2d : swirl_3d, NULL));
        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_DIRICHLET, "xmin", 1));
        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_ROBIN, "xmax", 2));
        assemble_gram(&d, &norm);

        random_stream stream = {5};
        double *w = TEST_ARRAY(double, d.space->size), *v = TEST_ARRAY(double, d.space->size);
        for (int32_t i = 0; i < d.space->size; i++) {
            w[i] = random_real(&stream, -1, 1);
            v[i] = random_real(&stream, -1, 1);
        }
        local_products *shares = TEST_ARRAY(local_products, d.space->mesh->cell_count), sum = {0};
        CHECK_OK(norm_localize(&d.form, w, v, shares));
        for (int32_t cell = 0; cell < d.space->mesh->cell_count; cell++) {
            sum = (local_products){sum.ww + shares[cell].ww, sum.vv + shares[cell].vv,
                                   sum.wv + shares[cell].wv};
            CHECK_AT_MOST(fabs(shares[cell].wv), sqrt(shares[cell].ww * shares[cell].vv));
        }
        CHECK_NEAR(sum.ww, bilinear_form(&d.system.matrix, w, w), 1e-12 * sum.ww);
        CHECK_NEAR(sum.vv, bilinear_form(&d.system.matrix, v, v), 1e-12 * sum.ww);
        CHECK_NEAR(sum.wv, bilinear_form(&d.system.matrix, w, v), 1e-12 * sum.ww);
        discretization_release(&d);
    }
}

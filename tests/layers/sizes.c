/*
 * The anisotropic refinements on the layers problem of Dolejsi and Tichy. It prints each level, and fails
 * unless the true error is below ERROR_BOUND from a level within the allowed size onwards. The runs go on
 * well beyond that level, and the uncertainty of the reference value counts as error.
 */
#include "gallery/gallery.h"

#include "common/status.h"

#include <dgmesh_bicgqoi.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

static const double ERROR_BOUND = 4e-10, LAST_TOLERANCE = 1e-11;

typedef struct {
    dgmesh_refinement refinement;
    double allowed_dofs;
} row;

static const row ROWS[] = {{DGMESH_REFINEMENT_ANISOTROPIC, 72000}, {DGMESH_REFINEMENT_ANISOTROPIC_HP, 20000}};

/* Returns the unknowns of the level from which the error stays below the bound, or infinity. */
static double print_levels(const gallery_case *known, const dgmesh_adapt *adapt)
{
    double sufficient = INFINITY;
    printf("| Unknowns | Highest degree | Error | Signed estimate | Estimate | Iterations "
           "|\n|---|---|---|---|---|---|\n");
    for (int level = 0; level < dgmesh_adapt_level_count(adapt); level++) {
        const double dofs = dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_DOFS),
                     goal = dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_GOAL);
        printf("| %.0f | %.0f | %.1e | %.1e | %.1e | %.0f |\n", dofs,
               dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_MAX_DEGREE), known->goal - goal,
               dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_CORRECTED_GOAL) - goal,
               dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_ERROR_ESTIMATE),
               dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_ITERATIONS));
        if (!(fabs(known->goal - goal) + known->uncertainty <= ERROR_BOUND))
            sufficient = INFINITY;
        else if (isinf(sufficient))
            sufficient = dofs;
    }
    return sufficient;
}

static int run(dgmesh_adapt *adapt, dgmesh_refinement refinement)
{
    TRY(dgmesh_bicgqoi_attach(adapt, NULL));
    TRY(dgmesh_adapt_set_refinement(adapt, refinement));
    TRY(dgmesh_adapt_set_degree(adapt, 3));
    TRY(dgmesh_adapt_set_tolerance(adapt, ERROR_BOUND));
    TRY(dgmesh_adapt_run(adapt));
    TRY(dgmesh_adapt_set_tolerance(adapt, LAST_TOLERANCE));
    return dgmesh_adapt_run(adapt);
}

static int check_row(const gallery_case *known, const row *wanted, bool *is_met)
{
    dgmesh_adapt *adapt;
    TRY(dgmesh_adapt_create(&adapt, known->problem));
    const int status = run(adapt, wanted->refinement);
    if (status == STATUS_OK) {
        const double sufficient = print_levels(known, adapt);
        printf("\n%s: the error stays below %g from %.0f unknowns on; %.0f are allowed\n\n",
               dgmesh_refinement_name(wanted->refinement), ERROR_BOUND, sufficient, wanted->allowed_dofs);
        *is_met &= sufficient <= wanted->allowed_dofs;
    }
    dgmesh_adapt_destroy(adapt);
    return status;
}

int main(void)
{
    gallery_case known;
    bool is_met = true;
    int status = gallery_create("layers", &known);
    for (size_t i = 0; i < sizeof ROWS / sizeof *ROWS && status == STATUS_OK; i++)
        status = check_row(&known, &ROWS[i], &is_met);
    gallery_release(&known);
    if (status != STATUS_OK) {
        fprintf(stderr, "layers: %s\n", dgmesh_error_message());
        return 2;
    }
    return is_met ? 0 : 1;
}

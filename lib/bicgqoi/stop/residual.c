/* Criteria on the norms of both residuals: (75) and (76) of Dolejší and Tichý. */
#include "bicgqoi/stop/stop.h"

typedef struct {
    threshold limit;
    bicgqoi_quantity residual, rhs;
} residual_test;

static bicgqoi_status judge(void *context, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    residual_test *test = context;
    TRY(threshold_refresh(&test->limit, iteration));
    for (bicgqoi_side side = BICGQOI_PRIMAL; side <= BICGQOI_DUAL; side++) {
        const double size = test->limit.relative > 0 ? bicgqoi_iteration_get(iteration, test->rhs, side) : 0;
        if (!(bicgqoi_iteration_get(iteration, test->residual, side) <= threshold_value(&test->limit, size)))
            return BICGQOI_OK;
    }
    *verdict = BICGQOI_REASON_CONVERGED;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_stop_residual(bicgqoi_stop **stop, double tolerance)
{
    const residual_test test = {.residual = BICGQOI_QUANTITY_RESIDUAL, .rhs = BICGQOI_QUANTITY_RHS};
    return stop_create_with_tolerance(stop, judge, &test, sizeof test, BICGQOI_STOP_STATELESS, tolerance);
}

bicgqoi_status bicgqoi_stop_preconditioned_residual(bicgqoi_stop **stop, double tolerance)
{
    const residual_test test = {.residual = BICGQOI_QUANTITY_PRECONDITIONED_RESIDUAL,
                                .rhs = BICGQOI_QUANTITY_PRECONDITIONED_RHS};
    return stop_create_with_tolerance(stop, judge, &test, sizeof test, BICGQOI_STOP_STATELESS, tolerance);
}

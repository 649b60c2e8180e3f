/* The public functions of dgmesh/energy.h. */
#include <dgmesh/energy.h>

#include "common/status.h"
#include "dgmesh/adapt/system.h"
#include "dgmesh/energy/method.h"
#include "dgmesh/energy/spectrum.h"

#include <math.h>

/* Refinement lowers the smallest eigenvalue a little even where (4.11) and (4.12) say that it does not. */
static const double ADAPTIVE_SAFETY = 0.9;

static energy_options *options_of(dgmesh_adapt *adapt)
{
    return adapt_options(adapt, DGMESH_METHOD_ENERGY);
}

dgmesh_status dgmesh_adapt_set_energy_mu(dgmesh_adapt *adapt, double mu)
{
    TRY(adapt_require_idle(adapt, "mu"));
    REQUIRE(mu > 0 && isfinite(mu), "mu must be positive and finite, not %g", mu);
    options_of(adapt)->mu = mu;
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_energy_nu(dgmesh_adapt *adapt, double nu)
{
    TRY(adapt_require_idle(adapt, "nu"));
    REQUIRE(nu >= 0 && isfinite(nu), "nu must be finite and at least 0, not %g", nu);
    options_of(adapt)->nu = nu;
    return DGMESH_OK;
}

static int require_bounds(const dgmesh_system *system)
{
    if (system->method != &ENERGY_METHOD)
        return FAIL(STATUS_UNSUPPORTED, "the method %s has no bounds of eigenvalues",
                    system->adapt->method->name);
    return STATUS_OK;
}

static int bound_eigenvalues(energy_state *state, dgmesh_eigenvalue_bound kind, double *lambda)
{
    if (state->form.problem->is_axisymmetric)
        return FAIL(STATUS_UNSUPPORTED,
                    "there is no bound from Poincare's inequality for an axisymmetric problem");
    coercivity constants;
    TRY(coercivity_of(&state->form, &state->system, &constants));
    if (constants.laplace == 0 && constants.reaction == 0)
        return FAIL(STATUS_UNSUPPORTED,
                    "a bound from Poincare's inequality needs Dirichlet data on the whole "
                    "boundary, or a positive reaction everywhere");
    *lambda = poincare_bound(&state->system, &constants);
    if (kind == DGMESH_EIGENVALUE_PATCH)
        return patch_bound(&state->system, &constants, lambda);
    if (kind == DGMESH_EIGENVALUE_ADAPTIVE) {
        if (!state->has_adaptive_lambda)
            TRY(lower_by_subdomains(&state->form, &state->system, &constants, state->parents,
                                    &state->adaptive_lambda));
        state->has_adaptive_lambda = true;
        *lambda = fmax(*lambda, ADAPTIVE_SAFETY * state->adaptive_lambda);
    }
    return STATUS_OK;
}

dgmesh_status dgmesh_system_eigenvalue_bound(dgmesh_system *system, dgmesh_eigenvalue_bound kind,
                                             double *lambda, int *is_guaranteed)
{
    REQUIRE_POINTER(system);
    REQUIRE_POINTER(lambda);
    REQUIRE_POINTER(is_guaranteed);
    REQUIRE((unsigned)kind <= DGMESH_EIGENVALUE_ADAPTIVE, "%d is not a dgmesh_eigenvalue_bound", (int)kind);
    TRY(require_bounds(system));
    double bound;
    TRY(bound_eigenvalues(system->method_state, kind, &bound));
    if (!isnormal(bound))
        return FAIL(STATUS_UNSUPPORTED, "the bound of the smallest eigenvalue is lost in rounding");
    *lambda = bound;
    *is_guaranteed = kind != DGMESH_EIGENVALUE_ADAPTIVE;
    return DGMESH_OK;
}

dgmesh_status dgmesh_system_gershgorin_bound(const dgmesh_system *system, const double *weights,
                                             double *lambda)
{
    REQUIRE_POINTER(system);
    REQUIRE_POINTER(weights);
    REQUIRE_POINTER(lambda);
    TRY(require_bounds(system));
    *lambda = gershgorin_bound(system->matrix, weights);
    return DGMESH_OK;
}

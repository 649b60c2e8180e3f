/* The public functions of dgmesh/energy.h. */
#include "dgmesh/adapt/system.h"

#include "common/status.h"
#include "dgmesh/energy/spectrum.h"

#include <math.h>

dgmesh_status dgmesh_adapt_set_energy_mu(dgmesh_adapt *adapt, double mu)
{
    TRY(adapt_require_idle(adapt, "mu"));
    REQUIRE(mu > 0 && isfinite(mu), "mu must be positive and finite, not %g", mu);
    adapt->mu = mu;
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_energy_nu(dgmesh_adapt *adapt, double nu)
{
    TRY(adapt_require_idle(adapt, "nu"));
    REQUIRE(nu >= 0 && isfinite(nu), "nu must be finite and at least 0, not %g", nu);
    adapt->nu = nu;
    return DGMESH_OK;
}

static int require_bounds(const dgmesh_system *system)
{
    if (!system->bound_eigenvalues)
        return FAIL(STATUS_UNSUPPORTED, "the method %s has no bounds of eigenvalues",
                    system->adapt->method->name);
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
    TRY(system->bound_eigenvalues(system->context, kind, &bound));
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

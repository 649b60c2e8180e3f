/* The public functions that serve AS-FEM alone. */
#include "dgmesh/asfem/state.h"

#include "common/status.h"

const char *dgmesh_asfem_estimator_name(dgmesh_asfem_estimator estimator)
{
    static const char *const names[] = {"adjoint-dg", "adjoint-residual", "energy"};
    return (size_t)estimator < sizeof names / sizeof *names ? names[estimator] : NULL;
}

dgmesh_status dgmesh_adapt_set_asfem_estimator(dgmesh_adapt *adapt, dgmesh_asfem_estimator estimator)
{
    TRY(adapt_require_idle(adapt, "the estimator"));
    REQUIRE(dgmesh_asfem_estimator_name(estimator), "%d is not a dgmesh_asfem_estimator", (int)estimator);
    asfem_options_of(adapt)->estimator = estimator;
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_asfem_enrichment(dgmesh_adapt *adapt, int enrichment)
{
    TRY(adapt_require_unstarted(adapt, "the enrichment"));
    REQUIRE(enrichment == 0 || enrichment == 1, "the enrichment of the test space must be 0 or 1, not %d",
            enrichment);
    asfem_options_of(adapt)->enrichment = enrichment;
    return DGMESH_OK;
}

static asfem_systems *parts_of(dgmesh_system *system)
{
    return system && system->method == &ASFEM_METHOD ? &((asfem_state *)system->method_state)->systems : NULL;
}

dgmesh_system *dgmesh_system_gram(dgmesh_system *system)
{
    return parts_of(system) ? &parts_of(system)->gram_view : NULL;
}

dgmesh_system *dgmesh_system_schur(dgmesh_system *system)
{
    return parts_of(system) ? &parts_of(system)->schur_view : NULL;
}

#include "dgmesh/problem/terms.h"

#include "common/status.h"
#include "dgmesh/problem/linearise.h"

#define BIT(term) (1u << (term))

#define NATURAL (BIT(DGMESH_NEUMANN) | BIT(DGMESH_ROBIN))
#define CONDITIONS (NATURAL | BIT(DGMESH_DIRICHLET) | BIT(DGMESH_RESISTANCE) | BIT(DGMESH_FLOATING))

static const term_entry TERMS[] = {
    [DGMESH_DIFFUSION] = {{"diffusion", 0, true}, PART_DIFFUSION, OF_REGION, BIT(DGMESH_DIFFUSION_TENSOR)},
    [DGMESH_DIFFUSION_TENSOR] = {{"diffusion", 2, true}, PART_DIFFUSION, OF_REGION, BIT(DGMESH_DIFFUSION)},
    [DGMESH_VELOCITY] = {{"velocity", 1, false}, PART_VELOCITY, OF_REGION, 0},
    [DGMESH_REACTION] = {{"reaction", 0, false}, PART_REACTION, OF_REGION, 0},
    [DGMESH_SOURCE] = {{"source", 0, false}, PART_SOURCE, OF_REGION, 0},
    [DGMESH_EXACT] = {{"exact solution", 0, false}, PART_EXACT, OF_REGION, 0},
    [DGMESH_DIRICHLET] = {{"Dirichlet value", 0, false}, PART_DATA, OF_BOUNDARY, CONDITIONS},
    [DGMESH_NEUMANN] = {{"Neumann value", 0, false}, PART_DATA, OF_BOUNDARY, CONDITIONS & ~NATURAL},
    [DGMESH_ROBIN] = {{"Robin coefficient", 0, false}, PART_ROBIN, OF_BOUNDARY, CONDITIONS & ~NATURAL},
    [DGMESH_RESISTANCE] = {{"resistance", 0, true}, PART_RESISTANCE, OF_BOUNDARY, CONDITIONS},
    [DGMESH_FLOATING] = {{"flux of a floating conductor", 0, false}, PART_TOTAL, OF_BOUNDARY, CONDITIONS},
    [DGMESH_GOAL_WEIGHT] = {{"goal weight", 0, false}, PART_WEIGHT, OF_GOAL, 0},
    [DGMESH_GOAL_POSITION] = {{"position of a goal", 1, false}, PART_POSITION, OF_GOAL, 0},
    [DGMESH_GOAL_DIRECTION] = {{"direction of a goal", 1, false}, PART_DIRECTION, OF_GOAL, 0},
    [DGMESH_SOURCE_POSITION] = {{"position of a source", 1, false}, PART_POSITION, OF_SOURCE, 0},
    [DGMESH_SOURCE_STRENGTH] = {{"strength of a source", 0, false}, PART_TOTAL, OF_SOURCE, 0},
    [DGMESH_MEAN_VALUE] = {{"mean value", 0, false}, PART_TOTAL, OF_DOMAIN, 0},
    [DGMESH_INITIAL] = {{"initial guess", 0, false}, PART_INITIAL, OF_REGION, 0},
};

enum {
    TERM_COUNT = sizeof TERMS / sizeof *TERMS
};

_Static_assert((int)TERM_COUNT <= (int)MAX_TERMS_OF_A_SET, "a term_set has room for every term");

const term_entry *term_lookup(dgmesh_term term)
{
    return (size_t)term < TERM_COUNT ? &TERMS[term] : NULL;
}

void terms_assign(term_set *set, dgmesh_term term, const coefficient *c)
{
    coefficient_retain(c);
    coefficient_release(&set->of[term]);
    set->of[term] = *c;
    set->terms = (set->terms & ~TERMS[term].replaces) | BIT(term);
    set->given = set->spatial = set->nonzero = set->on_value = set->on_gradient = 0;
    for (int i = 0; i < TERM_COUNT; i++) {
        if (!(set->terms & BIT(i))) {
            coefficient_release(&set->of[i]);
            set->of[i] = (coefficient){0};
            continue;
        }
        set->given |= TERMS[i].part;
        set->spatial |= set->of[i].function ? TERMS[i].part : 0;
        set->nonzero |= coefficient_is_zero(&set->of[i]) ? 0 : TERMS[i].part;
        const unsigned uses = set->of[i].nonlinear ? set->of[i].nonlinear->uses : 0;
        set->on_value |= uses & DGMESH_USES_VALUE ? TERMS[i].part : 0;
        set->on_gradient |= uses & DGMESH_USES_GRADIENT ? TERMS[i].part : 0;
    }
    set->linearised = linearised_parts(set);
    set->varying = set->spatial | set->linearised;
    set->nonzero |= set->linearised;
}

void terms_retain(const term_set *sets, int32_t count)
{
    for (int32_t k = 0; k < count; k++)
        for (int i = 0; i < TERM_COUNT; i++)
            coefficient_retain(&sets[k].of[i]);
}

void terms_release(const term_set *sets, int32_t count)
{
    for (int32_t k = 0; sets && k < count; k++)
        for (int i = 0; i < TERM_COUNT; i++)
            coefficient_release(&sets[k].of[i]);
}

/* Terms of one part replace each other, so at most one of them is set. */
const coefficient *terms_find(const term_set *set, term_part part)
{
    for (unsigned rest = set->given & part ? set->terms : 0; rest; rest &= rest - 1)
        if (TERMS[__builtin_ctz(rest)].part == part)
            return &set->of[__builtin_ctz(rest)];
    return NULL;
}

int terms_evaluate(const term_set *set, term_part part, int dimension, int count, const double *points,
                   double *storage, samples *result)
{
    static const double ZERO[MAX_COMPONENTS];
    *result = (samples){ZERO, 0};
    const coefficient *term = terms_vanish(set, part) ? NULL : terms_find(set, part);
    return term ? coefficient_evaluate(term, dimension, count, points, storage, result) : STATUS_OK;
}

int terms_sample(const term_set *set, term_part part, sample_site *site, double *storage, samples *result)
{
    if (set->linearised & part)
        return linearised_sample(set, part, site, storage, result);
    return terms_evaluate(set, part, site->table->dimension, site->table->count,
                          terms_vary(set, part) ? site_points(site) : NULL, storage, result);
}

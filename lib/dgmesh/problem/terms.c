#include "dgmesh/problem/terms.h"

#include "common/status.h"
#include "dgmesh/formula/formula.h"

#define BIT(term) (1u << (term))

static const term_entry TERMS[] = {
    [DGMESH_DIFFUSION] = {{"diffusion", 0, true}, PART_DIFFUSION, BIT(DGMESH_DIFFUSION_TENSOR)},
    [DGMESH_DIFFUSION_TENSOR] = {{"diffusion", 2, true}, PART_DIFFUSION, BIT(DGMESH_DIFFUSION)},
    [DGMESH_VELOCITY] = {{"velocity", 1, false}, PART_VELOCITY, 0},
    [DGMESH_REACTION] = {{"reaction", 0, false}, PART_REACTION, 0},
    [DGMESH_SOURCE] = {{"source", 0, false}, PART_SOURCE, 0},
    [DGMESH_EXACT] = {{"exact solution", 0, false}, PART_EXACT, 0},
    [DGMESH_DIRICHLET] = {{"Dirichlet value", 0, false}, PART_DATA, BIT(DGMESH_NEUMANN) | BIT(DGMESH_ROBIN)},
    [DGMESH_NEUMANN] = {{"Neumann value", 0, false}, PART_DATA, BIT(DGMESH_DIRICHLET)},
    [DGMESH_ROBIN] = {{"Robin coefficient", 0, false}, PART_ROBIN, BIT(DGMESH_DIRICHLET)},
    [DGMESH_GOAL_WEIGHT] = {{"goal weight", 0, false}, PART_WEIGHT, 0},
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
    formula_retain(c->formula);
    dgmesh_formula_destroy(set->of[term].formula);
    set->of[term] = *c;
    set->terms = (set->terms & ~TERMS[term].replaces) | BIT(term);
    set->given = set->varying = set->nonzero = 0;
    for (int i = 0; i < TERM_COUNT; i++) {
        if (!(set->terms & BIT(i))) {
            dgmesh_formula_destroy(set->of[i].formula);
            set->of[i] = (coefficient){0};
            continue;
        }
        set->given |= TERMS[i].part;
        set->varying |= set->of[i].function ? TERMS[i].part : 0;
        set->nonzero |= coefficient_is_zero(&set->of[i]) ? 0 : TERMS[i].part;
    }
}

void terms_retain(const term_set *sets, int32_t count)
{
    for (int32_t k = 0; k < count; k++)
        for (int i = 0; i < TERM_COUNT; i++)
            formula_retain(sets[k].of[i].formula);
}

void terms_release(const term_set *sets, int32_t count)
{
    for (int32_t k = 0; sets && k < count; k++)
        for (int i = 0; i < TERM_COUNT; i++)
            dgmesh_formula_destroy(sets[k].of[i].formula);
}

/* Terms of one part replace each other, so at most one of them is set. */
int terms_evaluate(const term_set *set, term_part part, int dimension, int count, const double *points,
                   double *storage, samples *result)
{
    static const double ZERO[MAX_COMPONENTS];
    *result = (samples){ZERO, 0};
    for (unsigned rest = set->nonzero & part ? set->terms : 0; rest; rest &= rest - 1) {
        const int term = __builtin_ctz(rest);
        if (TERMS[term].part == part)
            return coefficient_evaluate(&set->of[term], dimension, count, points, storage, result);
    }
    return STATUS_OK;
}

int terms_sample(const term_set *set, term_part part, sample_site *site, double *storage, samples *result)
{
    return terms_evaluate(set, part, site->table->dimension, site->table->count,
                          terms_vary(set, part) ? site_points(site) : NULL, storage, result);
}

/*
 * The terms at the points. A user sets terms; the form reads parts, which are the symbols of
 *
 *     -div(K grad u) + b.grad u + gamma u = f,      u = g   or   n.K grad u + alpha u = g.
 *
 * Only terms.c knows which terms there are, and how they make up the parts.
 */
#ifndef LIB_DGMESH_PROBLEM_TERMS_H
#define LIB_DGMESH_PROBLEM_TERMS_H

#include "dgmesh/element/site.h"
#include "dgmesh/problem/coefficient.h"

enum {
    MAX_TERMS_OF_A_SET = 18
};

/* Flags, which can be combined. */
typedef enum {
    PART_DIFFUSION = 1 << 0,
    PART_VELOCITY = 1 << 1,
    PART_REACTION = 1 << 2,
    PART_SOURCE = 1 << 3,
    PART_EXACT = 1 << 4,
    PART_DATA = 1 << 5, /* g */
    PART_ROBIN = 1 << 6,
    PART_WEIGHT = 1 << 7, /* of a goal */
    PART_RESISTANCE = 1 << 8,
    PART_POSITION = 1 << 9,
    PART_DIRECTION = 1 << 10,
    PART_TOTAL = 1 << 11, /* the flux of a conductor, the strength of a point source, or the mean of u */
    PART_INITIAL = 1 << 12,

    /* These have no term; see linearise.h. */
    PART_FLUX_REST = 1 << 13,
    PART_OBLIQUE = 1 << 14,

    PARTS_OF_FLUX = PART_DIFFUSION | PART_VELOCITY,
    PARTS_OF_OPERATOR = PARTS_OF_FLUX | PART_REACTION,
    PARTS_OF_EQUATION = PARTS_OF_OPERATOR | PART_SOURCE,
    PARTS_OF_CONDITION = PART_DATA | PART_ROBIN | PART_RESISTANCE,
    IDLE_PARTS = PART_EXACT | PART_INITIAL, /* the answer does not depend on them */
    CONSTANT_PARTS = PART_POSITION | PART_DIRECTION | PART_TOTAL
} term_part;

/* What a term belongs to, and so what the name that it is set by stands for. */
typedef enum {
    OF_REGION,
    OF_BOUNDARY,
    OF_GOAL,
    OF_SOURCE,
    OF_DOMAIN
} term_owner;

typedef struct {
    coefficient_kind kind;
    term_part part;
    term_owner owner;
    unsigned replaces; /* bit i stands for term i */
} term_entry;

/* The terms on the cells or the faces of one label, or of a goal or a source. A zeroed set has every part
 * zero. */
typedef struct {
    coefficient of[MAX_TERMS_OF_A_SET]; /* by dgmesh_term */
    unsigned terms;                     /* bit i says that term i is set */
    unsigned given, varying, nonzero;   /* parts */
    unsigned on_value, on_gradient;     /* the parts whose terms depend on u, and on its gradient */
    unsigned linearised, spatial;       /* those that vary with the state, and with the point */
    bool is_named;                      /* its last term was set by the name of a group, and not for "all" */
    bool is_periodic;                   /* its faces are tied to others, and it has no terms */
    int conductor;                      /* floating faces that were set together have the same number */
} term_set;

/* NULL if there is no such term. */
const term_entry *term_lookup(dgmesh_term term);

static inline bool term_is_idle(int term)
{
    return term == DGMESH_EXACT || term == DGMESH_INITIAL;
}

void terms_assign(term_set *set, dgmesh_term term, const coefficient *c);

/* A set holds a reference to each of its formulas. Call these after copying sets, and before freeing them. */
void terms_retain(const term_set *sets, int32_t count);
void terms_release(const term_set *sets, int32_t count); /* `sets` may be NULL */

static inline bool terms_vary(const term_set *set, unsigned parts)
{
    return set->varying & parts;
}

static inline bool terms_vanish(const term_set *set, unsigned parts)
{
    return !(set->nonzero & parts);
}

static inline unsigned terms_nonlinear(const term_set *set)
{
    return set->on_value | set->on_gradient;
}

/* K has d x d components if so, and otherwise one. */
static inline bool has_tensor_diffusion(const term_set *set)
{
    return set->terms >> DGMESH_DIFFUSION_TENSOR & 1 || set->on_gradient & PART_DIFFUSION;
}

static inline bool is_dirichlet(const term_set *set)
{
    return set->terms >> DGMESH_DIRICHLET & 1;
}

static inline bool is_floating(const term_set *set)
{
    return set->terms >> DGMESH_FLOATING & 1;
}

/* u has a value on such a face, known or not, so nothing couples its two sides. */
static inline bool holds_value(const term_set *set)
{
    return is_dirichlet(set) || is_floating(set);
}

/* The components of a term of one of the CONSTANT_PARTS; zero if it is not set. */
static inline const double *terms_constant(const term_set *set, dgmesh_term term)
{
    return set->of[term].constant;
}

/* The term that makes up a part, or NULL if none is set. */
const coefficient *terms_find(const term_set *set, term_part part);

/* One part at the points of a site, linearised at its state. `storage` has room for its components at all. */
int terms_sample(const term_set *set, term_part part, sample_site *site, double *storage, samples *result);

/* The same at any points, where a nonlinear term has its reference state. */
int terms_evaluate(const term_set *set, term_part part, int dimension, int count, const double *points,
                   double *storage, samples *result);

#endif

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
    MAX_TERMS_OF_A_SET = 16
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

    PARTS_OF_FLUX = PART_DIFFUSION | PART_VELOCITY,
    PARTS_OF_OPERATOR = PARTS_OF_FLUX | PART_REACTION,
    PARTS_OF_EQUATION = PARTS_OF_OPERATOR | PART_SOURCE,
    PARTS_OF_CONDITION = PART_DATA | PART_ROBIN
} term_part;

typedef struct {
    coefficient_kind kind;
    term_part part;
    unsigned replaces; /* bit i stands for term i */
} term_entry;

/* The terms on the cells or the faces of one label. A zeroed set has every part zero. */
typedef struct {
    coefficient of[MAX_TERMS_OF_A_SET]; /* by dgmesh_term */
    unsigned terms;                     /* bit i says that term i is set */
    unsigned given, varying, nonzero;   /* parts */
    bool is_named;                      /* its last term was set by the name of a group, and not for "all" */
} term_set;

/* NULL if there is no such term. */
const term_entry *term_lookup(dgmesh_term term);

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

/* K has d x d components if so, and otherwise one. */
static inline bool has_tensor_diffusion(const term_set *set)
{
    return set->terms >> DGMESH_DIFFUSION_TENSOR & 1;
}

static inline bool is_dirichlet(const term_set *set)
{
    return set->terms >> DGMESH_DIRICHLET & 1;
}

/* One part at the points of a site. `storage` has room for its components at all of them. */
int terms_sample(const term_set *set, term_part part, sample_site *site, double *storage, samples *result);

/* The same at any points. */
int terms_evaluate(const term_set *set, term_part part, int dimension, int count, const double *points,
                   double *storage, samples *result);

#endif

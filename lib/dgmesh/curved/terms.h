/* The polynomial that carries one edge or one face onto its locus. */
#ifndef LIB_DGMESH_CURVED_TERMS_H
#define LIB_DGMESH_CURVED_TERMS_H

#include "dgmesh/mesh/patch.h"
#include "dgmesh/shape/algebra.h"
#include "dgmesh/shape/locus.h"

enum {
    TERM_LEVELS = 12
};

/* The points at which the polynomials of one degree are fitted, and their factored matrix. */
typedef struct {
    qr_matrix matrix;
    double *barycentric; /* MAX_CORNERS for each; its block also holds the matrix */
} term_level;

/* Starts zeroed. */
typedef struct {
    term_level levels[2][TERM_LEVELS]; /* for edges and for faces; made when first needed */
} term_fitter;

void term_fitter_release(term_fitter *fitter);

typedef struct {
    map_polynomial *polynomial; /* NULL if none is needed */
    double error;               /* the distance that is left; 0 if it is rounding */
    bool needs_split;           /* no degree was high enough */
} term_fit;

typedef struct {
    /* Of dimension 3, with the edge (0, 1), or the face (0, 1, 2) and the terms of its edges. */
    const map_patch *simplex;
    int variables;
    const locus *where;
    vec bend; /* an edge runs l_0 l_1 times this beside its usual path */
} term_task;

/* With an apex, only the error is measured. */
int fit_term(term_fitter *fitter, const term_task *task, term_fit *fit);

#endif

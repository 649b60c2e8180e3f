/* A pass over the varying terms of a level, which unseen.c and sightings.c share. */
#ifndef LIB_DGMESH_ESTIMATE_DATA_SURVEY_H
#define LIB_DGMESH_ESTIMATE_DATA_SURVEY_H

#include "dgmesh/estimate/probe.h"
#include "dgmesh/estimate/unseen.h"

typedef struct survey survey;

/* Called with the place and the term of the probe set. */
typedef int (*term_visitor)(survey *self, int term);

typedef struct {
    const dgmesh_formula *formula;
    dgmesh_formula *curvatures;
} differentiated;

struct survey {
    probe *probe;
    double integrals[MAX_TERMS_OF_A_SET]; /* of the size of each term, as far as it varies */
    bool *is_suspect;                     /* for each cell */
    bool is_last_rule;
    screening verdict; /* on the present cell, with the integrals of its formulas */
    double cell_integrals[MAX_TERMS_OF_A_SET];
    differentiated *formulas;
    int64_t formula_count, formula_capacity;
    unseen_data *result;
    sighting_list *list;
    term_part part;
    const char *name;
    bool is_nonzero;
};

/* unseen.c */

bool has_varying_terms(const dgmesh_problem *problem);

/* Run `body` with a probe, and release what the survey has gathered. */
int with_probe(const dg_form *form, survey *self, int (*body)(survey *self, const void *input),
               const void *input);

int visit_terms(survey *self, int32_t cell, term_visitor visit);
int sample_fully(const survey *self, int term);
void add_miss(survey *self, int term, double mass);

/* sightings.c */

int locate_sightings(sighting_list *list, const dgmesh_mesh *mesh);
int recall(survey *self);
int include_neighbors(const dg_space *space);

#endif

/* Features of the data that lie between the points of the quadrature rules. */
#ifndef LIB_DGMESH_ESTIMATE_UNSEEN_H
#define LIB_DGMESH_ESTIMATE_UNSEEN_H

#include "dgmesh/assemble/form.h"

/* A narrow peak of a callback, which one level's rule happened to meet. */
typedef struct {
    const coefficient *term;
    int kind; /* its dgmesh_term */
    bool is_on_face;
    int component;
    double point[MAX_DIMENSION]; /* in the straight mesh */
    double value, measure;       /* the second is the weight of the point */
    int32_t cell;                /* where it lies on the present level */
    int face;
} sighting;

/* It starts zeroed. Release `items` with free(). */
typedef struct {
    sighting *items;
    int64_t count, capacity;
} sighting_list;

/* It starts zeroed. Release it also after a failure. The arrays stay NULL if no term varies. */
typedef struct {
    double *shares; /* for each cell: its unseen mass of each term, over the term's integral */
    double total;
    int32_t worst_cell;
    const char *worst_term;

    /* The cells whose formulas need no further look, nor do those of their descendants, and the integrals
     * there. */
    bool *is_tame;
    bool are_all_tame;
    double tame_integrals[MAX_TERMS_OF_A_SET];
} unseen_data;

void unseen_release(unseen_data *data);

/* Take over what the level before has settled. `parents` is NULL after remeshing. */
int unseen_inherit(unseen_data *data, const unseen_data *before, const int32_t *parents, int32_t cell_count);

/*
 * Before a level is assembled: search its formulas, and look again at what callbacks have shown. Cells with a
 * feature that their rule misses get the finest rule, in form->space. What that misses too is the result.
 */
int find_unseen(const dg_form *form, sighting_list *earlier, unseen_data *result);

/* After its estimate: note the narrow peaks of callbacks, in the cells with the largest indicators or the
 * finest rule. */
int note_sightings(const dg_form *form, const double *indicators, sighting_list *list);

/* The name of a source or a weight whose callbacks are zero at every point of the rules, or NULL. */
int find_vanishing_callback(const dg_form *form, term_part part, const char **name);

#endif

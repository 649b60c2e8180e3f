/* One term on one cell or boundary face: what the form's rule sees of it, and a search for what it does not.
 */
#ifndef LIB_DGMESH_ESTIMATE_PROBE_H
#define LIB_DGMESH_ESTIMATE_PROBE_H

#include "dgmesh/assemble/form.h"
#include "dgmesh/formula/interval.h"

/* Large, so allocate it. Set the first four fields, and then sample. */
typedef struct {
    const dg_form *form;
    int32_t cell;
    int face; /* or WHOLE_CELL */
    const coefficient *term;

    int count, components;
    double measure, size;          /* of the cell or the face, and the mean size of the term on it */
    interval seen[MAX_COMPONENTS]; /* the samples' range, widened by its own width on each side */
    double barycentric[MAX_CORNERS * MAX_CELL_POINTS], weights[MAX_CELL_POINTS];
    double points[MAX_DIMENSION * MAX_CELL_POINTS], values[MAX_COMPONENTS * MAX_CELL_POINTS];
} probe;

/* Sample at the points of the rule for data, or only at a few of them. The estimate's rule is one finer. */
int probe_sample(probe *self, int enrichment, bool is_sparse);

/*
 * How far the values of a component pass what was seen. That of a diffusion is relative, since a layer that
 * conducts a millionth as well counts a million times.
 */
double probe_excess(const probe *self, int component, interval values);

typedef enum {
    TAME,  /* It is smooth, and bends so little that no refinement will uncover a feature. */
    CLEAR, /* Its enclosure leaves no room for an excess. */
    SUSPECT,
    BENT /* It is smooth, and may bend more than a short rule follows. It is suspect too. */
} screening;

/* For a formula, with its second derivatives, or NULL if they are too long. */
int probe_screen(probe *self, const dgmesh_formula *curvatures, screening *verdict);

/*
 * The integral of the excess, as far as points confirm it. Each feature is taken for a layer across the whole
 * cell. The search does not look for less than `negligible`. A callback is searched only on a face, for a
 * jump between a corner and the nearest points of the rule.
 */
int probe_search(probe *self, double negligible, double *mass);

#endif

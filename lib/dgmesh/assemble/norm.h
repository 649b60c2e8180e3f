/*
 * The inner product in whose norm the dG form is inf-sup stable: (20) of Rojas and others, with the jumps
 * that its face term needs.
 *
 *     (w, v) = sum over cells of  (K grad w, grad v) + (|gamma| + beta / L) (w, v)
 *                                 + h / beta (b.grad w, b.grad v)
 *            + sum over faces of  <(|sigma| + |b.n| / 2) [w], [v]>.
 *
 * It has the shape of the form, so a sampled cell or face of the form is turned into it in place.
 */
#ifndef LIB_DGMESH_ASSEMBLE_NORM_H
#define LIB_DGMESH_ASSEMBLE_NORM_H

#include "dgmesh/assemble/form.h"

struct dg_norm {
    double speed;  /* beta, the largest |b| */
    double length; /* L, the width of the domain */
};

int norm_measure_scales(const dg_form *form, dg_norm *norm);

/* After cell_form_sample and face_form_sample. */
void norm_replace_cell_form(const dg_norm *norm, form_work *work);
void norm_replace_face_form(face_form *face);

/* One cell's share of (w, w), (v, v) and (w, v). Two neighbours each take half of their face. */
typedef struct {
    double ww, vv, wv;
} local_products;

/* `form` has a norm, and `products` an entry for each cell. */
int norm_localize(const dg_form *form, const double *w, const double *v, local_products *products);

#endif

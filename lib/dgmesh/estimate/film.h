/*
 * Insulating films inside cells. A polynomial cannot drop across a film that is much thinner than its cell,
 * so the method takes the arithmetic mean of a scalar K, and so does one more degree. The film's resistance
 * is lost, and is worth the integral of 1 / K over it times the fluxes of u and of the adjoint.
 *
 * The edge of a thick insulator looks the same from one cell. But a cell nearby then lies within it, and the
 * method has its resistance.
 */
#ifndef LIB_DGMESH_ESTIMATE_FILM_H
#define LIB_DGMESH_ESTIMATE_FILM_H

#include "dgmesh/estimate/hidden_layer.h"

/* After cell_form_sample: set the share's film. */
void film_sample(const form_work *work, const line_pair *solution, hidden_share *share);

/* Once all cells are in: add the films that are no edges to the cells' errors. */
int films_add(const dgmesh_mesh *mesh, hidden_share *shares);

#endif

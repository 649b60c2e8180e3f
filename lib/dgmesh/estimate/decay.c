#include "dgmesh/estimate/decay.h"

#include "dgmesh/element/basis.h"

#include <math.h>

static double norm_of_degree(const dgmesh_field *field, int32_t cell, int degree)
{
    const int d = field->space->mesh->dimension;
    const double *modes = field_on_cell(field, cell);
    double square = 0;
    for (int i = basis_size(d, degree - 1); i < basis_size(d, degree); i++)
        square += modes[i] * modes[i];
    return sqrt(square);
}

/* Symmetry can remove every other degree, so it looks back two; but not to the mean, which says nothing. */
double mode_decay(const dgmesh_field *field, const dgmesh_field *error, int32_t cell)
{
    const int degree = field->space->degrees[cell];
    const double next = norm_of_degree(error, cell, degree + 1),
                 before = norm_of_degree(field, cell, degree > 1 ? degree - 1 : 1);
    if (!(next < before))
        return 1;
    return degree > 1 ? sqrt(next / before) : next / before;
}

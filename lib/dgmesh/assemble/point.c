/* The basis at one point of a cell, for sources and goals there. */
#include "dgmesh/assemble/form.h"

#include "common/status.h"

int point_frame_at(form_work *work, const double *barycentric, point_frame *frame)
{
    const int d = work->cell.geometry.dimension;
    double place[MAX_CORNERS] = {0};
    memcpy(place, barycentric, sizeof *place * (d + 1));
    const tabulation table = {.dimension = d, .count = 1, .barycentric = place, .weights = &(double){1}};
    sample_site *site = &work->data_site;
    const int status = site_place(site, &work->cell.geometry, WHOLE_CELL, &table);
    site->table = NULL;
    *frame = site->frames[0];
    return status;
}

int point_basis_at(const dg_form *form, form_work *work, const double *barycentric, point_basis *basis)
{
    const int d = work->cell.geometry.dimension, degree = work->cell.degree + form->enrichment;
    double along_edges[MAX_DIMENSION][MAX_BASIS_SIZE];
    point_frame frame;
    TRY(point_frame_at(work, barycentric, &frame));
    basis->size = basis_size(d, degree);
    basis_evaluate(d, degree, barycentric, basis->values);
    basis_differentiate(d, degree, barycentric,
                        (double *const[]){along_edges[0], along_edges[1], along_edges[2]});
    for (int k = 0; k < MAX_DIMENSION; k++)
        for (int i = 0; i < basis->size; i++) {
            basis->gradients[k][i] = 0;
            for (int m = 0; m < d; m++)
                basis->gradients[k][i] += along_edges[m][i] * frame.gradients[m + 1][k];
        }
    return STATUS_OK;
}

void point_evaluate(const point_basis *basis, const double *coefficients, int size, double *values)
{
    for (int k = 0; k < STATE_SIZE; k++) {
        values[k] = 0;
        for (int i = 0; i < size; i++)
            values[k] += coefficients[i] * (k == 0 ? basis->values : basis->gradients[k - 1])[i];
    }
}

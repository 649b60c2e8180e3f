#include "dgmesh/estimate/film.h"

#include "common/memory.h"

#include <math.h>

/* The harmonic mean in the cell's own problem covers a K that dips by less than this factor. */
static const double DIP = 4;

static double slope_at(const form_work *work, int q, const double *coefficients)
{
    const tabulation *table = work->volume.table;
    const int size = basis_size(table->dimension, work->cell.degree);
    double gradient[MAX_DIMENSION] = {0};
    for (int m = 1; m <= table->dimension; m++) {
        const double *line = table->lines + ((int64_t)m * table->count + q) * table->stride;
        for (int i = 0; i < size; i++)
            for (int k = 0; k < table->dimension; k++)
                gradient[k] += line[i] * coefficients[i] * site_frame(&work->volume.site, q)->gradients[m][k];
    }
    return sqrt(dot3(gradient, gradient));
}

void film_sample(const form_work *work, const line_pair *solution, hidden_share *share)
{
    const cell_form *volume = &work->volume;
    double mean = INFINITY;
    if (!has_tensor_diffusion(work->cell.terms))
        samples_mean(volume->diffusion, volume->table, 1, &mean);
    share->film.mean = share->film.least = mean;
    for (int q = 0; volume->diffusion.step > 0 && isfinite(mean) && q < volume->table->count; q++) {
        const double diffusion = *sample_at(volume->diffusion, q);
        if (diffusion <= 0 || DIP * diffusion >= mean)
            continue;
        share->film.least = fmin(share->film.least, diffusion);
        share->film.error += site_weight(&volume->site, q) * (mean / diffusion) * mean *
                             slope_at(work, q, solution->primal) * slope_at(work, q, solution->dual);
    }
}

int films_add(const dgmesh_mesh *mesh, hidden_share *shares)
{
    const int corners = mesh->dimension + 1;
    double *nearby; /* the least mean of the cells at each vertex */
    TRY(ALLOCATE_ALIGNED(nearby, mesh->vertex_count));
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        nearby[vertex] = INFINITY;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int i = 0; i < corners; i++) {
            double *least = &nearby[mesh->cells[mesh_slot(mesh, cell, i)]];
            *least = shares[cell].film.mean < *least ? shares[cell].film.mean : *least;
        }
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        bool is_film = shares[cell].film.error > 0;
        for (int i = 0; is_film && i < corners; i++)
            is_film = nearby[mesh->cells[mesh_slot(mesh, cell, i)]] > DIP * shares[cell].film.least;
        shares[cell].error += is_film ? shares[cell].film.error : 0;
    }
    free(nearby);
    return STATUS_OK;
}

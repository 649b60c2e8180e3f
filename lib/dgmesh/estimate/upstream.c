#include "dgmesh/estimate/upstream.h"

#include "common/memory.h"
#include "dgmesh/estimate/reconstruct.h"

#include <math.h>

/* A tail that has decayed by this exponent is below rounding. */
static const double EXTINCT = 80;

typedef struct {
    const local_operator *operators;
    dgmesh_field *const *residuals;
    const dgmesh_field *error;
    double *arrived; /* at each cell, from downstream */
} transport;

/* The exponent by which the tail falls across the cell, for b / K and the mean length of a streamline. */
static double decay_in(const local_operator *op)
{
    if (op->throughput == 0 || op->diffusion == 0)
        return EXTINCT;
    const double speed = op->transport * op->diameter, length = op->volume * speed / op->throughput;
    return length * (speed + hypot(speed, 2 * sqrt(op->diffusion) * sqrt(op->reaction))) /
           (2 * op->diffusion);
}

/* The coefficient of exp(peclet t) on the orthonormal polynomial of a degree over 0 < t < 1, to first order.
 */
static double mode_of_exponential(int degree, double peclet)
{
    double size = 1 / sqrt(2 * degree + 1);
    for (int k = degree + 1; k <= 2 * degree; k++)
        size *= peclet / k;
    return fmin(1, size);
}

/* The residuals vanish on the other modes. */
static double norm_of_top_modes(const dgmesh_field *field, int32_t cell)
{
    const dg_space *space = field->space;
    const double *values = field_on_cell(field, cell);
    double square = 0;
    for (int i = basis_size(space->mesh->dimension, space->degrees[cell] - 1);
         i < space_cell_size(space, cell); i++)
        square += values[i] * values[i];
    return sqrt(square);
}

static void pass_cell(const transport *t, int32_t cell, hidden_share *share)
{
    const local_operator *op = &t->operators[cell];
    const dg_space *space = t->error->space;
    const dgmesh_mesh *mesh = space->mesh;
    const double decay = decay_in(op), speed = op->transport * op->diameter;
    if (decay >= EXTINCT)
        return;
    /* The longest streamline in a simplex is d times the mean one. */
    const double peclet = mesh->dimension * (op->volume * speed / op->throughput) * (speed / op->diffusion);
    const double mode = mode_of_exponential(space->degrees[cell], peclet), half = exp(-decay / 2);
    const double at_centre = half * t->arrived[cell];
    share->error += norm_of_top_modes(t->residuals[DUAL], cell) *
                    fmax(0, mode * at_centre / op->throughput - norm_of_top_modes(t->error, cell));
    const double leaving = half * (at_centre + mode * norm_of_top_modes(t->residuals[PRIMAL], cell));
    for (int face = 0; face <= mesh->dimension; face++) {
        const int32_t upwind = space_neighbor(space, cell, face);
        if (upwind != NO_NEIGHBOR)
            t->arrived[upwind] += leaving * (op->rho[face] / op->throughput);
    }
}

int upstream_tails_add(const local_operator *operators, dgmesh_field *const residuals[2],
                       const dgmesh_field *error, hidden_share *shares)
{
    const dgmesh_mesh *mesh = error->space->mesh;
    int32_t first = 0;
    while (first < mesh->cell_count && decay_in(&operators[first]) >= EXTINCT)
        first++;
    if (first == mesh->cell_count)
        return STATUS_OK;
    transport t = {operators, residuals, error, NULL};
    cell_order order = {0};
    int status = order_downwind(error->space, operators, true, &order);
    if (status == STATUS_OK)
        status = ALLOCATE(t.arrived, mesh->cell_count);
    for (int32_t i = order.count; status == STATUS_OK && i-- > 0;)
        pass_cell(&t, order.cells[i], &shares[order.cells[i]]);
    free(order.cells);
    free(t.arrived);
    return status;
}

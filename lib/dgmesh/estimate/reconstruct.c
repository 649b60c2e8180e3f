/*
 * Cells that no flow couples are solved in parallel. The others are swept downwind for the primal error and
 * upwind for the dual one, which is an exact solve unless the flow has closed loops.
 */
#include "dgmesh/estimate/reconstruct.h"

#include "common/memory.h"
#include "common/parallel.h"

#include <inttypes.h>

typedef struct {
    _Alignas(64) double factors[MAX_BLOCK_SIZE];
    _Alignas(64) double vector[MAX_BASIS_SIZE], neighbor[MAX_BASIS_SIZE];
    int pivots[MAX_BASIS_SIZE];
} local_work;

typedef struct {
    element_tables *tables;
    const dense_kernels *kernels;
    const dg_space *space;
    const local_operator *operators;
    int count;
    dgmesh_field *const *residuals, *const *errors;
    local_work *works;
    cell_order order;
} reconstruction;

/*
 * What the cell across the face hands this one: the primal error comes from upwind, the dual from downwind.
 */
static double coupling_of(const dg_space *space, const local_operator *operators, int side, int32_t cell,
                          int face)
{
    const int64_t slot = mesh_slot(space->mesh, cell, face);
    if (side == PRIMAL || space->neighbors[slot] == NO_NEIGHBOR)
        return operators[cell].inflow[face];
    return operators[space->neighbors[slot]].inflow[space->neighbor_faces[slot]];
}

static bool is_coupled(const dg_space *space, const local_operator *operators, int32_t cell)
{
    for (int face = 0; face <= space->mesh->dimension; face++)
        if (coupling_of(space, operators, PRIMAL, cell, face) > 0 ||
            coupling_of(space, operators, DUAL, cell, face) > 0)
            return true;
    return false;
}

static int factor_cell(const reconstruction *r, int32_t cell, local_work *work)
{
    const local_operator *op = &r->operators[cell];
    const int degree = r->space->degrees[cell], corners = r->space->mesh->dimension + 1;
    const tabulation *table;
    TRY(element_tables_get(r->tables, WHOLE_CELL, degree, degree + 1, &table));
    const int area = table->size * table->stride;
    memset(work->factors, 0, sizeof(double) * area);
    r->kernels->accumulate(area, 1, corners * corners, table->moments, op->couplings, 1, work->factors);
    for (int face = 0; face < corners; face++)
        if (op->rho[face] > 0) {
            TRY(element_tables_get(r->tables, face, degree, degree + 1, &table));
            r->kernels->accumulate(area, 1, 1, table->moments, &op->rho[face], 1, work->factors);
        }
    if (!r->kernels->factor(table->stride, table->size, work->factors, work->pivots))
        return FAIL(STATUS_SINGULAR, "cell %" PRId32 ": diffusion, velocity and reaction are all zero", cell);
    return STATUS_OK;
}

static int add_neighbor_error(const reconstruction *r, int side, int32_t cell, int face, double coupling,
                              local_work *work)
{
    const int64_t slot = mesh_slot(r->space->mesh, cell, face);
    const int32_t neighbor = r->space->neighbors[slot];
    const int degree = r->space->degrees[cell], other_degree = r->space->degrees[neighbor];
    const int order = (degree > other_degree ? degree : other_degree) + 1;
    const tabulation *own, *other;
    TRY(element_tables_get(r->tables, face, degree, order, &own));
    TRY(element_tables_get(r->tables, r->space->neighbor_faces[slot], other_degree, order, &other));
    double trace[MAX_FACE_POINTS];
    field_load_line(r->errors[side], neighbor, work->neighbor);
    r->kernels->dots(other->stride, other->count, other->stride, other->lines, work->neighbor, trace);
    for (int q = 0; q < own->count; q++)
        trace[q] *= coupling * own->weights[q];
    r->kernels->accumulate(own->stride, 1, own->count, own->lines, trace, 1, work->vector);
    return STATUS_OK;
}

/* After factor_cell. Every side from DUAL on is that of an adjoint. */
static int solve_cell(const reconstruction *r, int side, int32_t cell, local_work *work)
{
    field_load_line(r->residuals[side], cell, work->vector);
    for (int face = 0; face <= r->space->mesh->dimension; face++) {
        const double coupling = coupling_of(r->space, r->operators, side, cell, face);
        if (coupling > 0)
            TRY(add_neighbor_error(r, side, cell, face, coupling, work));
    }
    const int size = space_cell_size(r->space, cell);
    (side == PRIMAL ? r->kernels->solve : r->kernels->solve_transposed)(
        dense_stride(size), size, work->factors, work->pivots, work->vector);
    memcpy(field_on_cell(r->errors[side], cell), work->vector, sizeof(double) * size);
    return STATUS_OK;
}

static int solve_uncoupled(void *context, int thread, int64_t begin, int64_t end)
{
    const reconstruction *r = context;
    for (int32_t cell = (int32_t)begin; cell < end; cell++)
        if (!is_coupled(r->space, r->operators, cell)) {
            TRY(factor_cell(r, cell, &r->works[thread]));
            for (int side = 0; side < r->count; side++)
                TRY(solve_cell(r, side, cell, &r->works[thread]));
        }
    return STATUS_OK;
}

static int sweep(void *context, int thread, int64_t side, int64_t end)
{
    (void)end;
    const reconstruction *r = context;
    for (int32_t i = 0; i < r->order.count; i++) {
        const int32_t cell = r->order.cells[side == PRIMAL ? i : r->order.count - 1 - i];
        TRY(factor_cell(r, cell, &r->works[thread]));
        for (int k = (int)side; k < (side == PRIMAL ? DUAL : r->count); k++)
            TRY(solve_cell(r, k, cell, &r->works[thread]));
    }
    return STATUS_OK;
}

/*
 * Depth-first search against the flow; a cell is listed once all that feed it are. The stack grows down from
 * the end of the list. progress[cell] is 0 until the cell is reached, and then 1 + the next face to follow.
 */
int order_downwind(const dg_space *space, const local_operator *operators, bool takes_all, cell_order *order)
{
    const dgmesh_mesh *mesh = space->mesh;
    uint8_t *progress;
    TRY(ALLOCATE_ALIGNED(order->cells, mesh->cell_count));
    TRY(ALLOCATE(progress, mesh->cell_count));
    int32_t *const bottom = order->cells + mesh->cell_count, *top = bottom;
    for (int32_t root = 0; root < mesh->cell_count; root++) {
        if (progress[root] == 0 && (takes_all || is_coupled(space, operators, root)))
            progress[ *--top = root] = 1;
        while (top < bottom) {
            const int32_t cell = *top;
            const int face = progress[cell]++ - 1;
            if (face > mesh->dimension) {
                top++;
                order->cells[order->count++] = cell;
            } else if ((takes_all ? operators[cell].rho : operators[cell].inflow)[face] > 0) {
                const int32_t upwind = space_neighbor(space, cell, face);
                if (upwind != NO_NEIGHBOR && progress[upwind] == 0)
                    progress[ *--top = upwind] = 1;
            }
        }
    }
    free(progress);
    return STATUS_OK;
}

static int reconstruct(reconstruction *r, int threads)
{
    TRY(ALLOCATE_ALIGNED(r->works, threads));
    TRY(order_downwind(r->space, r->operators, false, &r->order));
    TRY(parallel_for(threads, r->space->mesh->cell_count, 64, solve_uncoupled, r));
    return r->order.count > 0 ? parallel_for(threads, 2, 1, sweep, r) : STATUS_OK;
}

int reconstruct_errors(const dg_form *form, const local_operator *operators, int count,
                       dgmesh_field *const *residuals, dgmesh_field *const *errors)
{
    reconstruction r = {.tables = form->tables,
                        .kernels = element_tables_kernels(form->tables),
                        .space = errors[0]->space,
                        .operators = operators,
                        .count = count,
                        .residuals = residuals,
                        .errors = errors};
    const int status = reconstruct(&r, form->threads);
    free(r.works);
    free(r.order.cells);
    return status;
}

/*
 * The adaptive Poincare inequalities of Arioli, Georgoulis and Loghin, on subdomains from METIS.
 *
 * For 0 < t < 1, coercivity gives A >= (1 - t) diffusion L + (t diffusion laplace + reaction) M, with the
 * Laplacian L and the mass matrix M. That is a sum over subdomains, so the least of their smallest
 * eigenvalues is below that of A. This is (4.12) with chi = t laplace / (1 - t). A subdomain on a Dirichlet
 * boundary may use its own Poincare constant instead, (4.11), which is estimated from its diameter.
 */
#include "dgmesh/energy/spectrum.h"

#include "common/memory.h"
#include "common/metis_guard.h"

#include <math.h>
#include <metis.h>

void dpotrf_(const char *triangle, const int *n, double *a, const int *lda, int *info,
             size_t triangle_length);

enum {
    UNKNOWNS_PER_SUBDOMAIN = 48 /* before those of its boundary are shared out */
};

static const double MASS_SHARE = 0.9; /* t */

typedef struct {
    const galerkin_system *system;
    const coercivity *constants;
    const int32_t *parents;

    idx_t part_count, *parts, *graph;
    int32_t *starts, *cells; /* of each subdomain */

    /* The present subdomain: one more than the row of each unknown, or 0. */
    int32_t *rows;
    int size;
    double *matrix, *block;
    int64_t capacity;
} decomposition;

static int partition_cells(decomposition *d)
{
    const conforming_space *space = &d->system->space;
    const dgmesh_mesh *mesh = space->mesh;
    const int64_t slots = mesh_slot(mesh, mesh->cell_count, 0);
    if (slots > IDX_MAX)
        return FAIL(STATUS_LIMIT, "the mesh has more faces than METIS can partition");
    idx_t cell_count = mesh->cell_count, constraints = 1, cut;
    d->part_count = space->size / UNKNOWNS_PER_SUBDOMAIN + 1;
    TRY(ALLOCATE(d->parts, cell_count));
    if (d->part_count == 1 || d->part_count > cell_count / 4) { /* METIS cannot make such small parts */
        const bool is_whole = d->part_count == 1;
        d->part_count = is_whole ? 1 : cell_count;
        for (idx_t cell = 0; !is_whole && cell < cell_count; cell++)
            d->parts[cell] = cell;
        return STATUS_OK;
    }
    TRY(ALLOCATE(d->graph, cell_count + 1 + slots));
    idx_t *offsets = d->graph, *adjacent = offsets + cell_count + 1, edge_count = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; offsets[++cell] = edge_count)
        for (int face = 0; face <= mesh->dimension; face++)
            if (mesh->neighbors[mesh_slot(mesh, cell, face)] != NO_NEIGHBOR)
                adjacent[edge_count++] = mesh->neighbors[mesh_slot(mesh, cell, face)];
    metis_guard guard;
    TRY(metis_enter(&guard, cell_count, edge_count));
    const int result = METIS_PartGraphRecursive(&cell_count, &constraints, offsets, adjacent, NULL, NULL,
                                                NULL, &d->part_count, NULL, NULL, NULL, &cut, d->parts);
    metis_leave(&guard);
    return result == METIS_OK ? STATUS_OK
                              : FAIL(STATUS_MEMORY, "METIS could not partition the mesh (code %d)", result);
}

static int list_cells(decomposition *d)
{
    const int32_t cell_count = d->system->space.mesh->cell_count;
    TRY(ALLOCATE(d->starts, (int64_t)d->part_count + 2));
    TRY(ALLOCATE(d->cells, cell_count));
    for (int32_t cell = 0; cell < cell_count; cell++)
        d->starts[d->parts[cell] + 2]++;
    for (idx_t part = 0; part < d->part_count; part++)
        d->starts[part + 2] += d->starts[part + 1];
    for (int32_t cell = 0; cell < cell_count; cell++)
        d->cells[d->starts[d->parts[cell] + 1]++] = cell;
    return STATUS_OK;
}

/* Siblings are consecutive. */
static bool is_refined(const decomposition *d, idx_t part)
{
    for (int32_t k = d->starts[part]; d->parents && k < d->starts[part + 1]; k++) {
        const int32_t cell = d->cells[k], parent = d->parents[cell];
        if ((cell > 0 && d->parents[cell - 1] == parent) ||
            (cell + 1 < d->system->space.mesh->cell_count && d->parents[cell + 1] == parent))
            return true;
    }
    return !d->parents;
}

/* (4.11), with the Poincare constant of a strip that is held at one end; 0 without a Dirichlet face. */
static double local_poincare_estimate(const dg_form *form, const decomposition *d, idx_t part)
{
    const dgmesh_mesh *mesh = d->system->space.mesh;
    double low[] = {INFINITY, INFINITY, INFINITY}, high[] = {-INFINITY, -INFINITY, -INFINITY};
    double smallest = INFINITY;
    bool is_held = false;
    for (int32_t k = d->starts[part]; k < d->starts[part + 1]; k++) {
        cell_geometry geometry;
        geometry_of_cell(mesh, d->cells[k], &geometry);
        smallest = fmin(smallest, geometry.volume);
        for (int i = 0; i <= mesh->dimension; i++) {
            is_held |= mesh->neighbors[mesh_slot(mesh, d->cells[k], i)] == NO_NEIGHBOR &&
                       is_dirichlet(terms_of_face(form->problem, mesh, d->cells[k], i));
            for (int axis = 0; axis < MAX_DIMENSION; axis++) {
                low[axis] = fmin(low[axis], geometry.corners[i][axis]);
                high[axis] = fmax(high[axis], geometry.corners[i][axis]);
            }
        }
    }
    const double diagonal[] = {high[0] - low[0], high[1] - low[1], high[2] - low[2]};
    const double laplace = M_PI * M_PI / (4 * dot3(diagonal, diagonal));
    return is_held ? d->constants->diffusion * laplace * d->constants->mass * smallest : 0;
}

/* Give the free unknowns of the subdomain their rows, or take them away again. */
static void number_rows(decomposition *d, idx_t part, bool is_entering)
{
    const conforming_space *space = &d->system->space;
    d->size = 0;
    for (int32_t k = d->starts[part]; k < d->starts[part + 1]; k++)
        for (int i = 0; i < space->shapes.size; i++) {
            const int32_t unknown = conforming_cell_unknowns(space, d->cells[k])[i];
            if (unknown < space->free_count && (d->rows[unknown] == 0) == is_entering)
                d->rows[unknown] = is_entering ? ++d->size : 0;
        }
}

static void assemble_subdomain(decomposition *d, idx_t part)
{
    const conforming_space *space = &d->system->space;
    const coercivity *c = d->constants;
    const double diffusion = (1 - MASS_SHARE) * c->diffusion, at_rest[MAX_DIMENSION] = {0};
    const point_operator op = {space->mesh->dimension, false, &diffusion, at_rest,
                               MASS_SHARE * c->diffusion * c->laplace + c->reaction};
    memset(d->matrix, 0, sizeof(double) * d->size * d->size);
    for (int32_t k = d->starts[part]; k < d->starts[part + 1]; k++) {
        cell_geometry geometry;
        point_frame frame;
        double couplings[COUPLINGS];
        geometry_of_cell(space->mesh, d->cells[k], &geometry);
        frame_of_geometry(&geometry, WHOLE_CELL, &frame);
        cell_couplings(&op, &frame, couplings);
        galerkin_constant_matrix(d->system, couplings, d->block);
        const int32_t *unknowns = conforming_cell_unknowns(space, d->cells[k]);
        for (int j = 0; j < space->shapes.size; j++)
            for (int i = 0; d->rows[unknowns[j]] > 0 && i < space->shapes.size; i++)
                if (d->rows[unknowns[i]] > 0)
                    d->matrix[(d->rows[unknowns[j]] - 1) * d->size + d->rows[unknowns[i]] - 1] +=
                        d->block[j * space->shapes.stride + i];
    }
}

/* Cholesky's factorisation tells that much sooner than the eigenvalues would. */
static bool is_above(const decomposition *d, double lambda)
{
    const int n = d->size;
    double *shifted = memcpy(d->matrix + n * n, d->matrix, sizeof(double) * n * n);
    for (int i = 0; i < n; i++)
        shifted[i * n + i] -= lambda;
    int info;
    dpotrf_("L", &n, shifted, &n, &info, 1);
    return info == 0;
}

static int lower_by_subdomain(decomposition *d, idx_t part, double at_least, double *lambda)
{
    number_rows(d, part, true);
    if (d->size == 0)
        return STATUS_OK;
    TRY(RESERVE(d->matrix, d->capacity, 2 * (int64_t)d->size * d->size));
    assemble_subdomain(d, part);
    if (isinf(*lambda) || !is_above(d, *lambda)) {
        double smallest;
        TRY(smallest_eigenvalue(d->size, d->size, d->matrix, &smallest));
        *lambda = fmin(*lambda, fmax(smallest, at_least));
    }
    number_rows(d, part, false);
    return STATUS_OK;
}

static int visit_subdomains(const dg_form *form, decomposition *d, double *lambda)
{
    const conforming_space *space = &d->system->space;
    TRY(partition_cells(d));
    TRY(list_cells(d));
    TRY(ALLOCATE(d->rows, space->size));
    TRY(ALLOCATE_ALIGNED(d->block, space->shapes.size * space->shapes.stride));
    for (idx_t part = 0; part < d->part_count; part++) {
        if (!is_refined(d, part))
            continue;
        const double local = local_poincare_estimate(form, d, part);
        if (local < *lambda)
            TRY(lower_by_subdomain(d, part, local, lambda));
    }
    return STATUS_OK;
}

int lower_by_subdomains(const dg_form *form, const galerkin_system *system, const coercivity *constants,
                        const int32_t *parents, double *lambda)
{
    decomposition d = {.system = system, .constants = constants, .parents = parents};
    const int status = visit_subdomains(form, &d, lambda);
    free(d.parts);
    free(d.graph);
    free(d.starts);
    free(d.cells);
    free(d.rows);
    free(d.matrix);
    free(d.block);
    return status;
}

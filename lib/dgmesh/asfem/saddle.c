#include "dgmesh/asfem/saddle.h"

#include "common/memory.h"
#include "common/parallel.h"
#include "dgmesh/assemble/norm.h"

#include <inttypes.h>
#include <math.h>

enum {
    MAX_REACH = (MAX_CORNERS + 1) * MAX_BASIS_SIZE
};

/* The extra mass is this factor times p^2 beta / L, but on coarse cells at most this share of their flow. */
static const double MASS_FACTOR = 12, MASS_SHARE_OF_FLOW = 0.3;

typedef struct {
    saddle_parts parts;
    dgmesh_matrix *matrix;
    int32_t cells;
    int size; /* of a cell's test basis */
} saddle_assembly;

/* Trial unknowns, ascending. */
typedef struct {
    int count;
    int32_t unknowns[MAX_REACH];
} reach;

static int lower_bound(const int32_t *sorted, int count, int32_t value)
{
    int low = 0;
    for (int high = count; low < high;) {
        const int middle = (low + high) / 2;
        if (sorted[middle] < value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void extend_reach(const conforming_space *trial, int32_t cell, reach *r)
{
    for (int j = 0; j < trial->shapes.size; j++) {
        const int32_t unknown = conforming_cell_unknowns(trial, cell)[j];
        const int place = lower_bound(r->unknowns, r->count, unknown);
        if (place < r->count && r->unknowns[place] == unknown)
            continue;
        memmove(r->unknowns + place + 1, r->unknowns + place, sizeof unknown * (r->count++ - place));
        r->unknowns[place] = unknown;
    }
}

/* A trial function has no jumps, so a cell's tests see it beyond the cell only through its diffusive flux. */
static void find_reach(const saddle_assembly *a, int32_t cell, reach *r)
{
    const dgmesh_matrix *gram = a->parts.gram;
    r->count = 0;
    for (int64_t k = gram->offsets[cell]; k < gram->offsets[cell + 1]; k++) {
        const int32_t other = gram->columns[k];
        const term_set *terms = terms_of_cell(a->parts.form->problem, a->parts.trial->mesh, other);
        if (other == cell || !terms_vanish(terms, PART_DIFFUSION))
            extend_reach(a->parts.trial, other, r);
    }
}

/* The cell's rows of M E, in the columns of the reach; the others are zero. They are stored by columns. */
static void multiply_by_embedding(const saddle_assembly *a, const dgmesh_matrix *m, int32_t cell,
                                  const reach *r, double *product)
{
    const shape_set *shapes = &a->parts.trial->shapes;
    const int size = a->size;
    memset(product, 0, sizeof *product * size * r->count);
    const double *block = m->values + m->value_starts[cell];
    for (int64_t k = m->offsets[cell]; k < m->offsets[cell + 1]; k++, block += size * size)
        for (int j = 0; j < shapes->size; j++) {
            const int32_t unknown = conforming_cell_unknowns(a->parts.trial, m->columns[k])[j];
            const int place = lower_bound(r->unknowns, r->count, unknown);
            if (place == r->count || r->unknowns[place] != unknown)
                continue;
            double *restrict column = product + place * size;
            for (int mode = 0; mode < shapes->size; mode++) {
                const double weight = shapes->embedding[j * shapes->stride + mode];
                OMP(simd)
                for (int i = 0; i < size; i++)
                    column[i] += weight * block[mode * size + i];
            }
        }
}

static int64_t gram_block_count(const saddle_assembly *a, int32_t cell)
{
    return a->parts.gram->offsets[cell + 1] - a->parts.gram->offsets[cell];
}

static int allocate_matrix(const saddle_assembly *a)
{
    dgmesh_matrix *matrix = a->matrix;
    const int64_t unknowns = (int64_t)a->parts.gram->row_count + a->parts.trial->size;
    if (unknowns > INT32_MAX)
        return FAIL(STATUS_LIMIT, "the saddle point would have %" PRId64 " unknowns", unknowns);
    const int32_t rows = matrix->block_row_count = a->cells + a->parts.trial->size;
    matrix->row_count = matrix->column_count = (int32_t)unknowns;
    TRY(ALLOCATE(matrix->block_starts, (int64_t)rows + 1));
    TRY(ALLOCATE(matrix->offsets, (int64_t)rows + 1));
    TRY(ALLOCATE(matrix->value_starts, (int64_t)rows + 1));

    /* First the lengths of the rows, then their sums. */
    for (int32_t cell = 0; cell < a->cells; cell++) {
        reach r;
        find_reach(a, cell, &r);
        matrix->offsets[cell + 1] = gram_block_count(a, cell) + r.count;
        matrix->value_starts[cell + 1] = (gram_block_count(a, cell) * a->size + r.count) * a->size;
        for (int k = 0; k < r.count; k++) {
            matrix->offsets[a->cells + r.unknowns[k] + 1]++;
            matrix->value_starts[a->cells + r.unknowns[k] + 1] += a->size;
        }
    }
    for (int32_t row = 0; row < rows; row++) {
        matrix->block_starts[row + 1] = matrix->block_starts[row] + (row < a->cells ? a->size : 1);
        matrix->offsets[row + 1] += matrix->offsets[row];
        matrix->value_starts[row + 1] += matrix->value_starts[row];
    }
    TRY(ALLOCATE_ALIGNED(matrix->columns, matrix->offsets[rows]));
    return ALLOCATE_ALIGNED(matrix->values, matrix->value_starts[rows]);
}

static int fill_test_rows(void *context, int thread, int64_t begin, int64_t end)
{
    (void)thread;
    const saddle_assembly *a = context;
    const dgmesh_matrix *gram = a->parts.gram;
    for (int32_t cell = (int32_t)begin; cell < end; cell++) {
        const int64_t blocks = gram_block_count(a, cell), entries = blocks * a->size * a->size;
        int32_t *columns = a->matrix->columns + a->matrix->offsets[cell];
        double *values = a->matrix->values + a->matrix->value_starts[cell];
        memcpy(columns, gram->columns + gram->offsets[cell], sizeof *columns * blocks);
        memcpy(values, gram->values + gram->value_starts[cell], sizeof *values * entries);
        reach r;
        find_reach(a, cell, &r);
        for (int k = 0; k < r.count; k++)
            columns[blocks + k] = a->cells + r.unknowns[k];
        multiply_by_embedding(a, &a->parts.dg->matrix, cell, &r, values + entries);
    }
    return STATUS_OK;
}

static int mirror_into_trial_rows(const saddle_assembly *a)
{
    dgmesh_matrix *matrix = a->matrix;
    int32_t *filled;
    TRY(ALLOCATE(filled, a->parts.trial->size));
    for (int32_t cell = 0; cell < a->cells; cell++) {
        const int64_t blocks = gram_block_count(a, cell);
        const double *column = matrix->values + matrix->value_starts[cell] + blocks * a->size * a->size;
        for (int64_t k = matrix->offsets[cell] + blocks; k < matrix->offsets[cell + 1]; k++) {
            const int32_t row = matrix->columns[k];
            const int64_t place = filled[row - a->cells]++;
            matrix->columns[matrix->offsets[row] + place] = cell;
            memcpy(matrix->values + matrix->value_starts[row] + place * a->size, column,
                   sizeof *column * a->size);
            column += a->size;
        }
    }
    free(filled);
    return STATUS_OK;
}

/*
 * Along a flow the Schur complement exceeds E'G E by up to L / h, on waves of length sqrt(h L). More mass
 * takes that growth away. It lowers the eigenvalues of the longest waves instead, which is free until they
 * reach those of the shortest, and those fall with the degree.
 */
static double extra_mass(const saddle_assembly *a, int32_t cell)
{
    const dgmesh_matrix *dg = &a->parts.dg->matrix;
    double flow = 0; /* between the constant modes only advection is not symmetric */
    for (int64_t k = dg->offsets[cell]; k < dg->offsets[cell + 1]; k++)
        flow += fabs(*matrix_block(dg, cell, dg->columns[k]) - *matrix_block(dg, dg->columns[k], cell)) / 2;
    if (flow == 0)
        return 0;
    const dg_norm *norm = a->parts.form->norm;
    cell_geometry geometry;
    geometry_of_cell(a->parts.trial->mesh, cell, &geometry);
    const double share = flow / *matrix_block(a->parts.gram, cell, cell), p = a->parts.trial->shapes.degree;
    const double most = MASS_FACTOR * p * p * geometry.volume * norm->speed / norm->length;
    return share * fmin(MASS_SHARE_OF_FLOW * flow, share * most);
}

/* The jump terms cancel in G E, so a cell's share of E'G E involves its own unknowns only. */
static void add_schur_share(const saddle_assembly *a, int32_t cell, double *product, double *lines,
                            dgmesh_matrix *schur)
{
    const conforming_space *trial = a->parts.trial;
    const shape_set *shapes = &trial->shapes;
    reach r;
    r.count = 0;
    extend_reach(trial, cell, &r);
    multiply_by_embedding(a, a->parts.gram, cell, &r, product);
    const double mass = extra_mass(a, cell);
    for (int j = 0; j < shapes->size; j++) {
        const double *column =
            product + a->size * lower_bound(r.unknowns, r.count, conforming_cell_unknowns(trial, cell)[j]);
        for (int i = 0; i <= j; i++) {
            double sum = 0;
            for (int mode = 0; mode < shapes->size; mode++)
                sum += shapes->embedding[i * shapes->stride + mode] *
                       (column[mode] + mass * shapes->embedding[j * shapes->stride + mode]);
            lines[j * shapes->stride + i] = lines[i * shapes->stride + j] = sum;
        }
    }
    conforming_add_matrix(trial, cell, lines, schur);
}

static int assemble_schur(const saddle_assembly *a, dgmesh_matrix *schur)
{
    const shape_set *shapes = &a->parts.trial->shapes;
    TRY(conforming_matrix(a->parts.trial, schur));
    double *lines;
    TRY(ALLOCATE(lines, (int64_t)shapes->size * (shapes->stride + a->size)));
    for (int32_t cell = 0; cell < a->cells; cell++)
        add_schur_share(a, cell, lines + shapes->size * shapes->stride, lines, schur);
    free(lines);
    return STATUS_OK;
}

int saddle_assemble(const saddle_parts *parts, dg_system *system, dgmesh_matrix *schur)
{
    const dg_space *test = parts->form->space;
    saddle_assembly a = {*parts, &system->matrix, test->mesh->cell_count, space_cell_size(test, 0)};
    system->is_symmetric = true;
    TRY(allocate_matrix(&a));
    TRY(parallel_for(parts->form->threads, a.cells, 64, fill_test_rows, &a));
    TRY(mirror_into_trial_rows(&a));

    TRY(ALLOCATE(system->rhs, system->matrix.row_count));
    memcpy(system->rhs, parts->dg->rhs, sizeof(double) * test->size);
    return assemble_schur(&a, schur);
}

int saddle_restrict_goal(const saddle_parts *parts, const discrete_goal *dg, discrete_goal *goal)
{
    const dg_space *test = parts->form->space;
    goal->functional = dg->functional;
    goal->constant = dg->constant;
    TRY(ALLOCATE(goal->vector, (int64_t)test->size + parts->trial->size));
    TRY(ALLOCATE(goal->offsets, (int64_t)test->mesh->cell_count + parts->trial->size));
    conforming_add_functional(parts->trial, test, dg->vector, goal->vector + test->size);
    memcpy(goal->offsets, dg->offsets, sizeof(double) * test->mesh->cell_count);
    return STATUS_OK;
}

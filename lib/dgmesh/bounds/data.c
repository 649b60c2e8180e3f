#include "dgmesh/bounds/data.h"

#include "common/status.h"

const dgmesh_formula *gradient_of(const bounds_cache *cache, const coefficient *term)
{
    const formula_gradient *entry = cache->gradients;
    while (entry->formula != term->formula)
        entry++;
    return entry->gradient;
}

simplex simplex_of(const dgmesh_mesh *mesh, int32_t cell, unsigned mask)
{
    simplex part = {.dimension = -1, .coordinate_count = mesh->dimension};
    for (int i = 0; i <= mesh->dimension; i++)
        if (mask >> i & 1)
            part.corners[++part.dimension] = mesh_point(mesh, mesh->cells[mesh_slot(mesh, cell, i)]);
    return part;
}

int fail_on_simplex(int status, const simplex *where)
{
    double centre[MAX_DIMENSION] = {0};
    for (int i = 0; i <= where->dimension; i++)
        for (int k = 0; k < where->coordinate_count; k++)
            centre[k] += where->corners[i][k] / (where->dimension + 1);
    return FAIL_AT(status, "no guaranteed bound near %s",
                   point_as_text(where->coordinate_count, centre).text);
}

const coefficient *term_of(const term_set *terms, term_part part)
{
    static const coefficient ZERO;
    return terms_vanish(terms, part) ? &ZERO : terms_find(terms, part);
}

static int fail_unbounded(const coefficient *term, const simplex *where)
{
    return fail_on_simplex(FAIL(STATUS_UNSUPPORTED, "the %s, %s, cannot be shown to be finite there",
                                term->kind->name, formula_label(term->formula)),
                           where);
}

int term_enclose(const coefficient *term, const simplex *where, int count, enclosure *components)
{
    for (int i = 0; i < count; i++)
        components[i] = (enclosure){point_interval(term->constant[i]), SMOOTH};
    if (!term->function)
        return STATUS_OK;
    interval box[BOX_SIZE];
    simplex_box(where, box);
    TRY(formula_enclose(term->formula, BOX_SIZE, box, components));
    for (int i = 0; i < count; i++)
        if (components[i].regularity == MAY_BE_UNDEFINED || !interval_is_bounded(components[i].range))
            return fail_unbounded(term, where);
    return STATUS_OK;
}

int term_expand(const coefficient *term, const simplex *where, int degree, int count, poly *components)
{
    for (int i = 0; i < count; i++)
        poly_constant(&components[i], where->dimension, exactly(term->constant[i]));
    if (!term->function)
        return STATUS_OK;
    TRY(taylor_expand(term->formula, where, degree, count, components));
    for (int i = 0; i < count; i++)
        if (!isfinite(components[i].error))
            return fail_unbounded(term, where);
    return STATUS_OK;
}

static ball ball_dot(int count, const ball *a, const ball *b)
{
    ball sum = ball_multiply(a[0], b[0]);
    for (int k = 1; k < count; k++)
        sum = ball_add(sum, ball_multiply(a[k], b[k]));
    return sum;
}

/* Component k of the product of all edges but one, which is the determinant times a gradient. */
static ball cofactor(const proved_cell *cell, int m, int k)
{
    if (cell->dimension == 2)
        return m == k ? cell->edges[1 - m][1 - k] : ball_negate(cell->edges[1 - m][1 - k]);
    const ball *a = cell->edges[(m + 1) % 3], *b = cell->edges[(m + 2) % 3];
    return ball_subtract(ball_multiply(a[(k + 1) % 3], b[(k + 2) % 3]),
                         ball_multiply(a[(k + 2) % 3], b[(k + 1) % 3]));
}

static int prove_geometry(proved_cell *cell)
{
    const int d = cell->dimension;
    for (int m = 0; m < d; m++)
        for (int k = 0; k < d; k++)
            cell->edges[m][k] =
                ball_subtract(exactly(cell->whole.corners[m + 1][k]), exactly(cell->whole.corners[0][k]));
    for (int m = 0; m < d; m++)
        for (int k = 0; k < d; k++)
            cell->gradients[m + 1][k] = cofactor(cell, m, k);
    const ball determinant = ball_dot(d, cell->edges[0], cell->gradients[1]),
               inverse = ball_invert(determinant);
    if (!isfinite(inverse.radius))
        return FAIL(STATUS_UNSUPPORTED, "a cell is flat to within rounding");
    cell->volume = ball_multiply((ball){fabs(determinant.mid), determinant.radius},
                                 ball_invert(exactly(d == 2 ? 2 : 6)));
    for (int k = 0; k < d; k++)
        for (int m = 1; m <= d; m++) {
            cell->gradients[m][k] = ball_multiply(cell->gradients[m][k], inverse);
            cell->gradients[0][k] = ball_subtract(cell->gradients[0][k], cell->gradients[m][k]);
        }
    return STATUS_OK;
}

ball face_area(const proved_cell *cell, int face)
{
    const int d = cell->dimension;
    return ball_multiply(ball_multiply(exactly(d), cell->volume),
                         ball_sqrt(ball_dot(d, cell->gradients[face], cell->gradients[face])));
}

/* Rows that are about orthonormal in the middle of the tensor's range. False if that is not definite. */
static bool whiten(int d, const ball *tensor, double rows[][MAX_DIMENSION])
{
    double images[MAX_DIMENSION][MAX_DIMENSION] = {{0}};
    for (int i = 0; i < d; i++) {
        for (int j = 0; j < i; j++)
            for (int k = 0; k < d; k++)
                rows[i][k] -= images[j][i] * rows[j][k];
        for (int k = 0; k < d; k++)
            for (int j = 0; j < d; j++)
                images[i][k] += tensor[k * d + j].mid * rows[i][j];
        const double square = dot3(images[i], rows[i]);
        if (!isgreater(square, 0))
            return false;
        for (int k = 0; k < d; k++) {
            rows[i][k] /= sqrt(square);
            images[i][k] /= sqrt(square);
        }
    }
    return true;
}

/* Gershgorin's bound on the least eigenvalue of L K L^T. */
static double bound_tensor(proved_cell *cell, const enclosure *range)
{
    const int d = cell->dimension;
    ball tensor[MAX_COMPONENTS] = {{0}};
    for (int i = 0; i < d * d; i++)
        tensor[i] = ball_of_interval(range[i].range);
    if (!whiten(d, tensor, cell->whitening))
        return 0;
    double least = INFINITY;
    for (int i = 0; i < d; i++) {
        ball margin = exactly(0);
        for (int j = 0; j < d; j++) {
            ball entry = exactly(0);
            for (int k = 0; k < d * d; k++)
                entry = ball_add(entry,
                                 ball_multiply(ball_multiply(tensor[k], exactly(cell->whitening[i][k / d])),
                                               exactly(cell->whitening[j][k % d])));
            margin = ball_add(margin, i == j ? entry : exactly(-ball_magnitude(entry)));
        }
        least = isfinite(margin.radius) ? fmin(least, interval_of_ball(margin).low) : 0;
    }
    return least;
}

static double whitened_diameter(const proved_cell *cell)
{
    const int d = cell->dimension;
    double longest = 0;
    for (int to = 0; to < d; to++)
        for (int from = -1; from < to; from++) {
            double square = 0;
            for (int i = 0; i < d; i++) {
                ball sum = exactly(0);
                for (int k = 0; k <= i; k++) {
                    const ball edge =
                        ball_subtract(cell->edges[to][k], from < 0 ? exactly(0) : cell->edges[from][k]);
                    sum = ball_add(sum, ball_multiply(exactly(cell->whitening[i][k]), edge));
                }
                square += ball_magnitude(sum) * ball_magnitude(sum);
            }
            longest = larger(longest, square);
        }
    return above(sqrt(longest) / sqrt(cell->least_diffusion));
}

/* The theorem is for a symmetric K, and the check of a problem's terms allows for rounding. */
static bool is_symmetric(const coefficient *term, int d)
{
    for (int i = 0; i < d; i++)
        for (int j = 0; j < i; j++)
            if (term->function ? formula_graph(term->formula)->roots[i * d + j] !=
                                     formula_graph(term->formula)->roots[j * d + i]
                               : term->constant[i * d + j] != term->constant[j * d + i])
                return false;
    return true;
}

static int prove_diffusion(proved_cell *cell)
{
    const int d = cell->dimension;
    const bool is_tensor = has_tensor_diffusion(cell->terms);
    const coefficient *term = term_of(cell->terms, PART_DIFFUSION);
    enclosure range[MAX_COMPONENTS] = {0};
    TRY(term_enclose(term, &cell->whole, is_tensor ? d * d : 1, range));
    if (is_tensor && !is_symmetric(term, d))
        return fail_on_simplex(
            FAIL(STATUS_UNSUPPORTED, "the diffusion is not written alike on both sides of its diagonal"),
            &cell->whole);
    for (int k = 0; k < d; k++)
        cell->whitening[k][k] = 1;
    cell->least_diffusion = is_tensor ? bound_tensor(cell, range) : range->range.low;
    if (!isgreater(cell->least_diffusion, 0))
        return fail_on_simplex(FAIL(STATUS_UNSUPPORTED, "the diffusion %s",
                                    term->function
                                        ? "cannot be shown to be positive definite on the cell there"
                                        : "is not positive definite"),
                               &cell->whole);
    cell->diameter = whitened_diameter(cell);
    return STATUS_OK;
}

static int prove_reaction(const bounds_cache *cache, proved_cell *cell)
{
    const int d = cell->dimension;
    const coefficient *velocity = term_of(cell->terms, PART_VELOCITY);
    enclosure reaction, range[MAX_COMPONENTS] = {0};
    TRY(term_enclose(term_of(cell->terms, PART_REACTION), &cell->whole, 1, &reaction));
    if (velocity->function) {
        TRY(term_enclose(velocity, &cell->whole, d, range));
        bool is_known = true;
        for (int k = 0; k < d; k++)
            is_known &= range[k].regularity >= CONTINUOUS;
        interval box[BOX_SIZE];
        simplex_box(&cell->whole, box);
        TRY(formula_enclose(gradient_of(cache, velocity), BOX_SIZE, box, range));
        for (int k = 0; k < d && is_known; k++) {
            const enclosure slope = range[k * d + k];
            is_known = slope.regularity != MAY_BE_UNDEFINED && interval_is_bounded(slope.range);
            if (is_known)
                reaction.range =
                    interval_add(reaction.range, interval_multiply(slope.range, point_interval(-0.5)));
        }
        if (!is_known)
            return fail_on_simplex(
                FAIL(STATUS_UNSUPPORTED, "the velocity may jump there, or have an unbounded divergence"),
                &cell->whole);
    }
    cell->least_reaction = reaction.range.low;
    if (cell->least_reaction < 0)
        return fail_on_simplex(FAIL(STATUS_UNSUPPORTED, "the reaction%s may be negative there, down to %.3g",
                                    velocity->function ? " less half the divergence of the velocity" : "",
                                    cell->least_reaction),
                               &cell->whole);
    return STATUS_OK;
}

int prove_cell(const bounds_cache *cache, const dgmesh_problem *problem, const dgmesh_mesh *mesh,
               int32_t index, proved_cell *cell)
{
    *cell = (proved_cell){.dimension = mesh->dimension,
                          .terms = terms_of_cell(problem, mesh, index),
                          .whole = simplex_of(mesh, index, mask_of_cell(mesh->dimension))};
    const int status = prove_geometry(cell);
    if (status != STATUS_OK)
        return fail_on_simplex(status, &cell->whole);
    TRY(prove_diffusion(cell));
    return prove_reaction(cache, cell);
}

static interval interval_subtract(interval a, interval b)
{
    return interval_add(a, interval_negate(b));
}

/* In intervals, which keep it exactly zero along a wall. */
static interval outflow_through(const proved_cell *cell, int face, const simplex *where,
                                const enclosure *velocity)
{
    const int d = cell->dimension;
    interval edges[2][3] = {{{0, 0}}, {{0, 0}, {0, 0}, {1, 1}}}, flow = {0, 0}, square = {0, 0};
    for (int m = 1; m < d; m++)
        for (int k = 0; k < d; k++)
            edges[m - 1][k] =
                interval_subtract(point_interval(where->corners[m][k]), point_interval(where->corners[0][k]));
    double inward = 0;
    for (int k = 0; k < d; k++) {
        const interval normal =
            interval_subtract(interval_multiply(edges[0][(k + 1) % 3], edges[1][(k + 2) % 3]),
                              interval_multiply(edges[0][(k + 2) % 3], edges[1][(k + 1) % 3]));
        flow = interval_add(flow, interval_multiply(normal, velocity[k].range));
        square = interval_add(square, interval_multiply(interval_abs(normal), interval_abs(normal)));
        inward += normal.low * cell->gradients[face][k].mid;
    }
    return interval_divide(inward > 0 ? interval_negate(flow) : flow, interval_sqrt(square));
}

int prove_face(const proved_cell *cell, int face, const simplex *where, const term_set *terms, double *least)
{
    enclosure sum, velocity[MAX_DIMENSION] = {0};
    TRY(term_enclose(term_of(terms, PART_ROBIN), where, 1, &sum));
    const bool has_flow = !terms_vanish(cell->terms, PART_VELOCITY);
    if (has_flow) {
        TRY(term_enclose(term_of(cell->terms, PART_VELOCITY), where, cell->dimension, velocity));
        sum.range = interval_add(
            sum.range, interval_multiply(outflow_through(cell, face, where, velocity), point_interval(0.5)));
    }
    *least = sum.range.low;
    if (*least >= 0)
        return STATUS_OK;
    return fail_on_simplex(FAIL(STATUS_UNSUPPORTED, "%s may be negative there, down to %.3g",
                                has_flow ? "the flow may enter without a Dirichlet value: alpha + b.n / 2"
                                         : "the Robin coefficient",
                                *least),
                           where);
}

/*
 * Moving a vertex, or adding a constant to the polynomial of an edge, changes F by a matrix of rank one. So
 * each determinant is linear in the change, and the sum of the cubes of their shortfalls is convex.
 */
#include "common/memory.h"
#include "dgmesh/curved/draft.h"
#include "dgmesh/curved/quality.h"

/* Determinants above this are left alone. */
static const double AIM = 0.6;

enum {
    NEWTON_STEPS = 8,
    HALVINGS = 10,
    SLIDE_EFFORT = 100 /* new polynomials take about as long as so many cells */
};

typedef struct {
    double shortfall;
    vec slope; /* of the determinant */
} probe;

/* The same patch with only a unit change in x, so that the first row of F - I is the gradient of its weight.
 */
static map_patch unit_change(map_patch patch, const int32_t *vertices, int32_t a, int32_t b,
                             const map_polynomial *one)
{
    for (int i = 0; i <= patch.dimension; i++)
        for (int k = 0; k < 3; k++)
            patch.shifts[i][k] = k == 0 && a == b && vertices[i] == a;
    for (int term = 0; term < PATCH_TERMS; term++) {
        const int *corners = TERM_CORNERS[term];
        const bool is_own = corners[2] < 0 && corners[1] <= patch.dimension && vertices[corners[0]] == a &&
                            vertices[corners[1]] == b;
        patch.terms[term] = is_own ? one : NULL;
    }
    return patch;
}

static int probe_star(const draft *work, int32_t a, int32_t b, const map_polynomial *one, vec normal,
                      probe *probes)
{
    const int d = work->dimension;
    double barycentric[MAX_PROBES * MAX_CORNERS], jacobians[MAX_PROBES * 9], changes[MAX_PROBES * 9],
        cofactors[9];
    const int count = quality_probes(d, barycentric);
    for (int64_t i = 0; i < work->star_count; i++) {
        map_patch patch;
        draft_patch(work, work->star[i], &patch);
        const map_patch unit = unit_change(patch, work->cells[work->star[i]].vertices, a, b, one);
        patch_displace(&patch, count, barycentric, NULL, jacobians);
        patch_displace(&unit, count, barycentric, NULL, changes);
        for (int q = 0; q < count; q++) {
            const vec gradient = vec_sub(vec_load(d, changes + q * d * d), (vec){{1}});
            vec slope = {{0}};
            jacobian_cofactors(d, jacobians + q * d * d, cofactors);
            for (int k = 0; k < d; k++)
                slope.x[k] = vec_dot(vec_load(d, cofactors + k * d), gradient);
            *probes++ = (probe){work->ambition * AIM - jacobian_determinant(d, jacobians + q * d * d),
                                vec_across(slope, normal)};
        }
    }
    return count;
}

static double penalty(const probe *probes, int64_t count, vec change)
{
    double sum = 0;
    for (int64_t q = 0; q < count; q++) {
        const double shortfall = probes[q].shortfall - vec_dot(probes[q].slope, change);
        sum += shortfall > 0 ? shortfall * shortfall * shortfall : 0;
    }
    return sum;
}

static vec newton_step(const probe *probes, int64_t count, vec change)
{
    double hessian[3][3] = {{0}};
    vec descent = {{0}};
    for (int64_t q = 0; q < count; q++) {
        const double shortfall = probes[q].shortfall - vec_dot(probes[q].slope, change);
        if (shortfall <= 0)
            continue;
        add_outer_product(hessian, vec_scaled(probes[q].slope, sqrt(2 * shortfall)));
        descent = vec_step(descent, shortfall * shortfall, probes[q].slope);
    }
    return solve_damped(hessian, 1e-3, descent);
}

static vec best_change(const probe *probes, int64_t count)
{
    vec change = {{0}};
    double least = penalty(probes, count, change);
    for (int i = 0; i < NEWTON_STEPS; i++) {
        const vec step = newton_step(probes, count, change);
        int halving = 0;
        double trial = least;
        while (halving < HALVINGS &&
               (trial = penalty(probes, count, vec_step(change, ldexp(1, -halving), step))) >= 0.999 * least)
            halving++;
        if (halving == HALVINGS)
            break;
        change = vec_step(change, ldexp(1, -halving), step);
        least = trial;
    }
    return change;
}

static int find_change(draft *work, int32_t a, int32_t b, vec normal, vec *change)
{
    map_polynomial *one;
    probe *probes;
    TRY(draft_gather_star(work, a, b));
    TRY(polynomial_create(&one, 1, 0));
    one->coefficients[0] = 1;
    const int status = ALLOCATE(probes, work->star_count * MAX_PROBES);
    if (status == STATUS_OK)
        *change = vec_across(
            best_change(probes, work->star_count * probe_star(work, a, b, one, normal, probes)), normal);
    free(probes);
    free(one);
    return status;
}

static int bend_edge(draft *work, int32_t a, int32_t b, vec change)
{
    draft_simplex *edge = draft_find(work, a, b, NO_VERTEX);
    if (!edge)
        TRY(draft_add(work, a, b, NO_VERTEX, &edge));
    if (!edge->fit.polynomial)
        TRY(polynomial_create(&edge->fit.polynomial, 1, 0));
    for (int k = 0; k < 3; k++)
        edge->fit.polynomial->coefficients[k] += change.x[k];
    return STATUS_OK;
}

/* The change was found in the tangent plane, which holds only nearby. */
static int slide(draft *work, int32_t a, int32_t b, const shape *surface, vec change)
{
    double shortest = HUGE_VAL;
    for (int64_t i = 0; i < MAX_CORNERS * work->star_count; i++) {
        const int32_t other = work->cells[work->star[i / MAX_CORNERS]].vertices[i % MAX_CORNERS];
        if (other != a && (a == b || other == b))
            shortest = fmin(shortest, vec_distance(draft_true_point(work, a), draft_true_point(work, other)));
    }
    change = vec_scaled(change, fmin(1, shortest / 3 / vec_length(change)));
    draft_vertex *vertex = &work->vertices[a];
    draft_simplex *edge = draft_find(work, a, b, NO_VERTEX);
    if (edge)
        edge->bend = vec_add(edge->bend, change);
    else
        vertex->shift =
            vec_sub(shape_project(surface, vec_add(draft_true_point(work, a), change)), vertex->point);
    work->effort += SLIDE_EFFORT;
    return draft_refit_star(work, a, b);
}

int draft_bend(draft *work, int32_t a, int32_t b, bool may_slide)
{
    const draft_simplex *edge = draft_find(work, a, b, NO_VERTEX);
    const freedom moves = a == b ? work->vertices[a].moves
                          : edge ? edge->moves
                                 : (freedom){.kind = MOVES_FREELY};
    const bool slides = moves.surface && moves.surface->kind != DGMESH_SHAPE_NONE;
    if (moves.kind == STAYS || (slides && !may_slide) || work->vertices[a].is_apex ||
        work->vertices[b].is_apex)
        return STATUS_OK;
    work->vertices[a].is_near_curve = true;
    const vec middle = vec_middle(draft_true_point(work, a), draft_true_point(work, b));
    vec change;
    TRY(find_change(work, a, b, moves.surface ? shape_normal(moves.surface, middle) : (vec){{0}}, &change));
    work->effort += work->star_count;
    if (vec_length(change) == 0)
        return STATUS_OK;
    for (int64_t i = 0; i < work->star_count; i++)
        work->cells[work->star[i]].is_measured = false;
    if (slides)
        return slide(work, a, b, moves.surface, change);
    if (a != b)
        return bend_edge(work, a, b, change);
    work->vertices[a].shift = vec_add(work->vertices[a].shift, change);
    return STATUS_OK;
}

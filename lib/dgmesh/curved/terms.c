/*
 * Each degree projects points of the last approximation onto the locus and fits the corrections. So the
 * parametrisation stays near a polynomial of low degree, and the coefficients fall fast. That also keeps the
 * monomials stable.
 */
#include "dgmesh/curved/terms.h"

#include "common/memory.h"
#include "dgmesh/shape/blend.h"

static const int DEGREES[2][TERM_LEVELS] = {{0, 1, 2, 4, 6, 8, 10, 12, 15, 18, 23, 30},
                                            {0, 1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18}};

/* An error of this share of an edge is worth neither a split nor a mention. */
static const double NEGLIGIBLE = 1e-12;

/* Beyond this many times its floor, the error of a term is worth a split. */
static const double SPLIT_RATIO = 30;

enum {
    SPARE_DEGREES = 2, /* the points would suffice for so many more */
    ROUGH_LEVELS = 3,  /* for which an edge follows a guide that is only near its locus */
    MAX_POINTS = 231,
    RIM_POINTS = 9
};

void term_fitter_release(term_fitter *fitter)
{
    for (int i = 0; i < 2 * TERM_LEVELS; i++)
        free(fitter->levels[i % 2][i / 2].barycentric);
}

static double chebyshev_point(int i, int order)
{
    return (1 - cos(M_PI * i / order)) / 2;
}

/* The inner Chebyshev points of an edge, or their spread over a triangle after Blyth and Pozrikidis. */
static void place_points(int variables, int degree, double *l)
{
    const int order = degree + variables + 1;
    for (int i = 1; variables == 1 && i < order; i++, l += MAX_CORNERS)
        l[0] = 1 - (l[1] = chebyshev_point(i, order));
    for (int i = 1; variables == 2 && i < order; i++)
        for (int j = 1; i + j < order; j++, l += MAX_CORNERS) {
            const double c[] = {chebyshev_point(i, order), chebyshev_point(j, order),
                                chebyshev_point(order - i - j, order)};
            for (int k = 0; k < 3; k++)
                l[k] = c[k] + (1 - c[0] - c[1] - c[2]) / 3;
        }
}

static int prepare_level(term_level *level, int variables, int degree)
{
    if (level->barycentric)
        return STATUS_OK;
    const int rows = polynomial_size(variables, degree + SPARE_DEGREES),
              columns = polynomial_size(variables, degree);
    TRY(ALLOCATE(level->barycentric, rows * (MAX_CORNERS + columns) + columns));
    double *entries = level->barycentric + rows * MAX_CORNERS;
    level->matrix = (qr_matrix){rows, columns, entries, entries + rows * columns};
    place_points(variables, degree + SPARE_DEGREES, level->barycentric);
    for (int q = 0; q < rows; q++) {
        const double *l = level->barycentric + q * MAX_CORNERS, u = l[1] - l[0], v = l[2] - (l[0] + l[1]) / 2;
        double first = l[0] * l[1] * (variables == 2 ? l[2] : 1);
        for (int i = 0, column = 0; i <= degree; i++) {
            double value = first;
            for (int j = 0; j <= (variables == 2 ? degree - i : 0); j++) {
                qr_column(&level->matrix, column++)[q] = value;
                value *= v;
            }
            first *= u;
        }
    }
    qr_factor(&level->matrix, 0);
    return STATUS_OK;
}

typedef struct {
    map_patch patch;
    int variables, term;
    const locus *where;
    vec bend;
    const shape *guide; /* whose own parametrisation the term follows, or NULL */
    vec points[MAX_POINTS];
    map_polynomial *latest, *best; /* they may be the same */
} fitting;

/* Map points, and return their largest distance from the locus. */
static double map_and_measure(fitting *work, int count, const double *barycentric)
{
    const map_patch *patch = &work->patch;
    const vec origin = vec_load(3, patch->corners[0]);
    double displacements[3 * MAX_POINTS] = {0}, largest = 0;
    patch_displace(patch, count, barycentric, displacements, NULL);
    for (int q = 0; q < count; q++) {
        vec offset = vec_load(3, displacements + 3 * q);
        for (int i = 1; i <= work->variables; i++)
            offset = vec_step(offset, barycentric[q * MAX_CORNERS + i],
                              vec_sub(vec_load(3, patch->corners[i]), origin));
        work->points[q] = vec_add(origin, offset);
        largest = fmax(largest, locus_distance(work->where, work->points[q]));
    }
    return largest;
}

static vec guided_point(const fitting *work, const double *barycentric)
{
    vec corners[3] = {{{0}}};
    for (int i = 0; i <= work->variables; i++)
        corners[i] = vec_add(vec_load(3, work->patch.corners[i]), vec_load(3, work->patch.shifts[i]));
    return shape_blend(work->guide, work->variables + 1, corners, barycentric);
}

/* Points on the rim of a face. The first two are the ends of an edge, and the next two lie within it. */
static const double RIM[RIM_POINTS][MAX_CORNERS] = {{1, 0, 0},     {0, 1, 0},     {0.7, 0.3, 0},
                                                    {0.4, 0.6, 0}, {0, 0, 1},     {0, 0.7, 0.3},
                                                    {0, 0.4, 0.6}, {0.3, 0, 0.7}, {0.6, 0, 0.4}};

/* Whether the guide's edge is on the locus, or its face has the edges that this one has. */
static bool guide_fits(fitting *work, double tolerance)
{
    const int count = work->variables == 1 ? 4 : RIM_POINTS;
    map_and_measure(work, count, (const double *)RIM);
    for (int q = 0; q < count; q++) {
        const vec point = guided_point(work, RIM[q]);
        if ((work->variables == 1 ? locus_distance(work->where, point)
                                  : vec_distance(point, work->points[q])) > tolerance)
            return false;
    }
    return true;
}

static void add_polynomial(map_polynomial *sum, const map_polynomial *lower)
{
    const bool is_face = sum->variables == 2;
    const double *source = lower->coefficients;
    double *target = sum->coefficients;
    for (int i = 0; i <= lower->degree; i++, target += is_face ? 3 * (sum->degree - lower->degree) : 0)
        for (int j = 0; j < 3 * (is_face ? lower->degree - i + 1 : 1); j++)
            *target++ += *source++;
}

static int raise_degree(fitting *work, const term_level *level, int degree)
{
    map_polynomial *raised;
    TRY(polynomial_create(&raised, work->variables, degree));
    const vec chord = vec_sub(vec_load(3, work->patch.corners[1]), vec_load(3, work->patch.corners[0]));
    double corrections[3][MAX_POINTS];
    for (int q = 0; q < level->matrix.rows; q++) {
        const double *l = level->barycentric + q * MAX_CORNERS;
        const vec start = vec_step(work->guide ? guided_point(work, l) : work->points[q],
                                   work->guide || !work->latest ? l[0] * l[1] : 0, work->bend);
        const vec target = locus_project(work->where, start, chord);
        for (int k = 0; k < 3; k++)
            corrections[k][q] = target.x[k] - work->points[q].x[k];
    }
    for (int k = 0; k < 3; k++) {
        qr_solve(&level->matrix, level->matrix.columns, corrections[k]);
        for (int j = 0; j < level->matrix.columns; j++)
            raised->coefficients[3 * j + k] = corrections[k][j];
    }
    if (work->latest)
        add_polynomial(raised, work->latest);
    if (work->latest != work->best)
        free(work->latest);
    work->patch.terms[work->term] = work->latest = raised;
    return STATUS_OK;
}

/* Each degree is judged at the points of the next, where it was not fitted. */
static int fit_by_degrees(term_fitter *fitter, fitting *work, term_fit *fit)
{
    const int variables = work->variables;
    const double tolerance = patch_tolerance(variables + 1, (const double(*)[3])work->patch.corners);
    const double size =
        vec_distance(vec_load(3, work->patch.corners[0]), vec_load(3, work->patch.corners[1]));
    const double rounding =
        NEGLIGIBLE * size + 8 * tolerance + locus_rounding(work->where, vec_load(3, work->patch.corners[0]));
    const double floor = 2 * map_and_measure(work, variables == 1 ? 2 : RIM_POINTS, (const double *)RIM) +
                         locus_uncertainty(work->where) / 8,
                 aim = fmax(variables * variables * tolerance, floor);
    const shape *first = work->where->curve ? work->where->curve : work->where->surfaces[0];
    work->guide = shape_can_blend(first, variables + 1) && work->patch.apex == NO_APEX ? first : NULL;
    const bool is_bent = vec_magnitude(work->bend) > 0;
    const int guided_levels = work->guide && !is_bent && guide_fits(work, rounding + floor) ? TERM_LEVELS
                              : variables == 1                                              ? ROUGH_LEVELS
                                                                                            : 0;
    double error = HUGE_VAL;
    for (int i = 0; i < TERM_LEVELS; i++) {
        term_level *level = &fitter->levels[variables - 1][i];
        TRY(prepare_level(level, variables, DEGREES[variables - 1][i]));
        const double latest = fmax(map_and_measure(work, level->matrix.rows, level->barycentric),
                                   i == 0 ? vec_length(work->bend) : 0);
        const bool has_stalled = latest > error / 2 && error <= rounding;
        if (latest < error && !has_stalled) {
            free(work->best);
            work->best = work->latest;
            error = latest;
        }
        if (error <= aim || has_stalled || latest > 100 * error || i == TERM_LEVELS - 1 ||
            work->patch.apex != NO_APEX)
            break;
        work->guide = i < guided_levels ? work->guide : NULL;
        TRY(raise_degree(work, level, DEGREES[variables - 1][i]));
    }
    *fit = (term_fit){work->best, error > rounding ? error : 0,
                      error > fmax(rounding, SPLIT_RATIO * floor) && work->patch.apex == NO_APEX};
    return STATUS_OK;
}

int fit_term(term_fitter *fitter, const term_task *task, term_fit *fit)
{
    fitting work = {.patch = *task->simplex,
                    .variables = task->variables,
                    .term = task->variables == 1 ? 0 : PATCH_TERMS - 1,
                    .where = task->where,
                    .bend = task->bend};
    const int status = fit_by_degrees(fitter, &work, fit);
    if (work.latest != work.best)
        free(work.latest);
    if (status != STATUS_OK)
        free(work.best);
    return status;
}

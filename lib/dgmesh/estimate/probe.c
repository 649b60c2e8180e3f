/*
 * The search bisects the cell and follows the half whose enclosure has the larger excess, so it reaches a
 * feature of width w in about d log2(h / w) steps. Only values at points count. An enclosure alone cannot
 * tell a thin layer from a jump along an oblique face, which the box of every piece at that face reaches
 * across.
 */
#include "dgmesh/estimate/probe.h"

#include "common/memory.h"
#include "dgmesh/formula/formula.h"
#include "dgmesh/mesh/box_tree.h"
#include "dgmesh/mesh/map.h"

#include <float.h>

enum {
    SPARSE_POINTS = 12,
    MOST_SPLITS =
        4096, /* in 3D some thirty boxes of each size hold one point, and a descent passes ninety sizes */
    MOST_TRAILS = 4, /* descents to the smallest size that confirm nothing */
    MOST_RUNGS = 15  /* of points towards a corner, each four times nearer; the last is at about INSET */
};

/* Points keep this share of the cell from its faces, where formulas often jump. */
static const double INSET = 1e-9;

/* The smallest piece, as a share of the domain's size. Gmsh's nodes miss an interface by up to about 1e-11.
 */
static const double SMALLEST = 1e-9;

/* Where refinement has chased a jump that far, the pieces go on down to this share of the cell. */
static const double SMALLEST_IN_CELL = 1e-6;

/*
 * A tame term has second derivatives below this many times its seen range over the square of the diameter. A
 * bump of width w in it is then lower than about that range times (4 w / h)^2.
 */
static const double MOST_BEND = 16;

/* Less than this is underflow. */
static const double VANISHING = 1e-290;

static int dimension_of(const probe *self)
{
    return self->form->space->mesh->dimension;
}

static void move_inside(int dimension, const double *barycentric, double *inside)
{
    for (int i = 0; i <= dimension; i++)
        inside[i] = (1 - INSET) * barycentric[i] + INSET / (dimension + 1);
}

static bool is_on_diagonal_of_diffusion(const probe *self, int component)
{
    return self->term->kind->is_semidefinite && component % (dimension_of(self) + 1) == 0;
}

static void summarize(probe *self)
{
    self->size = 0;
    for (int c = 0; c < self->components; c++) {
        interval range = EMPTY_INTERVAL;
        for (int q = 0; q < self->count; q++) {
            const double value = self->values[q * self->components + c];
            range =
                (interval){value < range.low ? value : range.low, value > range.high ? value : range.high};
            self->size += self->weights[q] * fabs(value);
        }
        const double width = range.high - range.low + 1e-12 * fmax(-range.low, range.high) + VANISHING;
        self->seen[c] = (interval){range.low - width, range.high + width};
        if (is_on_diagonal_of_diffusion(self, c))
            self->seen[c].low = fmax(self->seen[c].low, range.low / 2);
    }
}

int probe_sample(probe *self, int enrichment, bool is_sparse)
{
    const dgmesh_mesh *mesh = self->form->space->mesh;
    const int d = mesh->dimension;
    form_cell cell;
    form_describe_cell(self->form, self->cell, &cell);
    const int order = form_data_order(self->form, &cell);
    const tabulation *table;
    TRY(element_tables_get(self->form->tables, self->face, 1, order + enrichment, &table));
    self->count = is_sparse && table->count > SPARSE_POINTS ? SPARSE_POINTS : table->count;
    double total = 0;
    for (int q = 0; q < self->count; q++) {
        const int chosen = q * (table->count - 1) / (self->count - 1);
        move_inside(d, table->barycentric + chosen * (d + 1), self->barycentric + q * (d + 1));
        total += self->weights[q] = table->weights[chosen];
    }
    for (int q = 0; q < self->count; q++)
        self->weights[q] /= total;
    mesh_map_points(mesh, self->cell, self->count, self->barycentric, self->points, NULL);
    samples found;
    TRY(coefficient_evaluate(self->term, d, self->count, self->points, self->values, &found));
    self->components = found.step;
    self->measure = mesh_measure_of(mesh, self->cell, self->face);
    summarize(self);
    return STATUS_OK;
}

double probe_excess(const probe *self, int component, interval values)
{
    const interval seen = self->seen[component];
    const double above = fmax(0, values.high - seen.high), below = fmax(0, seen.low - values.low);
    if (!self->term->kind->is_semidefinite)
        return fmax(above, below);
    const bool insulates = is_on_diagonal_of_diffusion(self, component);
    return fmin(
        1 / SMALLEST / SMALLEST,
        fmax(above / fmax(self->size, SMALLEST * SMALLEST * above + VANISHING),
             below / fmax(insulates ? values.low : self->size, SMALLEST * SMALLEST * below + VANISHING)));
}

/* A simplex within the cell or the face. */
typedef struct {
    double corners[MAX_CORNERS][MAX_CORNERS]; /* barycentric in the cell */
    int longest[2];                           /* the ends of its longest edge */
    interval sides[MAX_DIMENSION];            /* of its box */
    double diameter, excess;                  /* the second is that of the enclosure */
} piece;

typedef struct {
    probe *probe;
    int corner_count;
    double diameter, bulge; /* of the whole */
    bool is_smooth;
    bool has_pole[MAX_COMPONENTS];
    double found; /* the largest excess at a point, times the size of its piece over that of the whole */
} search;

/* Set the longest edge, and enclose the term. */
static int enclose_piece(const search *self, piece *part, enclosure *ranges, double *centre)
{
    const int d = dimension_of(self->probe), n = self->corner_count;
    double barycentric[(MAX_CORNERS + 1) * MAX_CORNERS] = {0}, points[(MAX_CORNERS + 1) * MAX_DIMENSION];
    for (int j = 0; j < n; j++)
        for (int i = 0; i <= d; i++) {
            barycentric[j * (d + 1) + i] = part->corners[j][i];
            barycentric[n * (d + 1) + i] += part->corners[j][i] / n;
        }
    mesh_map_points(self->probe->form->space->mesh, self->probe->cell, n + 1, barycentric, points, NULL);
    memcpy(centre, points + n * d, sizeof *centre * d);
    bounds box = EMPTY_BOUNDS;
    double longest = -1;
    for (int j = 0; j < n; j++) {
        bounds_include(&box, d, points + j * d);
        for (int i = 0; i < j; i++) {
            double square = 0;
            for (int k = 0; k < d; k++)
                square += (points[j * d + k] - points[i * d + k]) * (points[j * d + k] - points[i * d + k]);
            if (square > longest) {
                longest = square;
                part->longest[0] = i;
                part->longest[1] = j;
            }
        }
    }
    part->diameter = sqrt(longest);
    const double share = self->diameter > 0 ? part->diameter / self->diameter : 1;
    const double margin = 2 * self->bulge * share * share;
    for (int k = 0; k < d; k++)
        part->sides[k] = (interval){box.low[k] - margin, box.high[k] + margin};
    return formula_enclose(self->probe->term->formula, d, part->sides, ranges);
}

static double largest_excess(const search *self, const enclosure *ranges)
{
    double excess = 0;
    for (int c = 0; c < self->probe->components; c++)
        if (!self->has_pole[c] && !interval_is_empty(ranges[c].range))
            excess = fmax(excess, probe_excess(self->probe, c, ranges[c].range));
    return excess;
}

/* The samples see the rise towards a pole, and the estimate follows it. No refinement would bound its excess.
 */
static bool rises_to_pole(const probe *self, int component, interval range)
{
    const bool vanishes =
        is_on_diagonal_of_diffusion(self, component) && range.low <= 2 * INSET * self->seen[component].high;
    const interval seen = self->seen[component];
    return (vanishes || !interval_is_bounded(range)) &&
           seen.high - seen.low > 1e-6 * fabs(seen.high) + 4 * VANISHING;
}

static int start(search *self, probe *owner, piece *whole)
{
    const dgmesh_mesh *mesh = owner->form->space->mesh;
    *self = (search){.probe = owner,
                     .bulge = mesh_cell_is_curved(mesh, owner->cell) ? mesh_map_bulge(mesh, owner->cell) : 0};
    *whole = (piece){.excess = 0};
    for (int i = 0; i <= mesh->dimension; i++) {
        double corner[MAX_CORNERS] = {0};
        corner[i] = 1;
        if (i != owner->face)
            move_inside(mesh->dimension, corner, whole->corners[self->corner_count++]);
    }
    enclosure ranges[MAX_COMPONENTS];
    double centre[MAX_DIMENSION];
    TRY(enclose_piece(self, whole, ranges, centre));
    self->diameter = whole->diameter;
    whole->excess = largest_excess(self, ranges);
    self->is_smooth = true;
    for (int c = 0; c < owner->components; c++)
        self->is_smooth &= ranges[c].regularity == SMOOTH;
    return STATUS_OK;
}

/* Poles often lie on a face, so this looks at a box a little larger than the cell. */
static int find_poles(search *self, piece whole)
{
    const int d = dimension_of(self->probe);
    for (int j = 0; j < self->corner_count; j++)
        for (int i = 0; i <= d; i++)
            whole.corners[j][i] += 4 * INSET * ((d + 1) * whole.corners[j][i] - 1);
    enclosure ranges[MAX_COMPONENTS];
    double centre[MAX_DIMENSION];
    TRY(enclose_piece(self, &whole, ranges, centre));
    for (int c = 0; c < self->probe->components; c++)
        self->has_pole[c] = rises_to_pole(self->probe, c, ranges[c].range);
    return STATUS_OK;
}

int probe_screen(probe *self, const dgmesh_formula *curvatures, screening *verdict)
{
    search state;
    piece whole;
    TRY(start(&state, self, &whole));
    *verdict = whole.excess > 0 ? SUSPECT : CLEAR;
    if (!state.is_smooth || !curvatures)
        return STATUS_OK;
    const int d = dimension_of(self);
    enclosure bends[MAX_COMPONENTS * MAX_COMPONENTS];
    TRY(formula_enclose(curvatures, d, whole.sides, bends));
    for (int k = 0; k < self->components * d * d; k++) {
        const interval seen = self->seen[k / (d * d)];
        if (bends[k].regularity < CONTINUOUS ||
            interval_abs(bends[k].range).high * whole.diameter * whole.diameter >
                MOST_BEND * (seen.high - seen.low)) {
            *verdict = BENT;
            return STATUS_OK;
        }
    }
    /* A conductivity that falls towards zero matters by its reciprocal. */
    if (!self->term->kind->is_semidefinite || *verdict == CLEAR)
        *verdict = TAME;
    return STATUS_OK;
}

static int examine(search *self, piece *part)
{
    enclosure ranges[MAX_COMPONENTS];
    double centre[MAX_DIMENSION], values[MAX_COMPONENTS];
    TRY(enclose_piece(self, part, ranges, centre));
    part->excess = largest_excess(self, ranges);
    if (part->excess == 0)
        return STATUS_OK;
    TRY(dgmesh_formula_evaluate(self->probe->term->formula, dimension_of(self->probe), 1, centre, values));
    for (int c = 0; c < self->probe->components; c++)
        ranges[c].range = isfinite(values[c]) ? (interval){values[c], values[c]} : EMPTY_INTERVAL;
    self->found = fmax(self->found, largest_excess(self, ranges) * part->diameter / self->diameter);
    return STATUS_OK;
}

/* Put the halves of `part` at `halves`, the more promising one second. */
static int split(search *self, piece part, piece *halves)
{
    for (int side = 0; side < 2; side++) {
        halves[side] = part;
        for (int i = 0; i < MAX_CORNERS; i++)
            halves[side].corners[part.longest[side]][i] =
                (part.corners[part.longest[0]][i] + part.corners[part.longest[1]][i]) / 2;
        TRY(examine(self, &halves[side]));
    }
    if (halves[0].excess > halves[1].excess) {
        part = halves[0];
        halves[0] = halves[1];
        halves[1] = part;
    }
    return STATUS_OK;
}

static double smallest_piece(const probe *self)
{
    cell_geometry geometry;
    geometry_of_cell(self->form->space->mesh, self->cell, &geometry);
    const double extent = pow(self->form->problem->domain_measure, 1.0 / geometry.dimension);
    return fmax(fmin(SMALLEST * extent, SMALLEST_IN_CELL * geometry_diameter(&geometry)),
                256 * DBL_EPSILON * geometry_magnitude(&geometry));
}

static int descend(search *self, double negligible, piece *waiting)
{
    const probe *owner = self->probe;
    const double smallest = smallest_piece(owner);
    for (int end = 1, splits = 0, trails = 0; end > 0 && splits < MOST_SPLITS && trails < MOST_TRAILS;) {
        const piece part = waiting[--end];
        if (part.excess * (part.diameter / self->diameter) <=
            fmax(4 * self->found, negligible / owner->measure))
            continue;
        if (part.diameter > smallest) {
            TRY(split(self, part, &waiting[end]));
            end += 2;
            splits++;
        } else if (end > 0) {
            /* The neighbours of a false trail are false too, so go on with the largest piece. */
            const piece largest = waiting[0];
            memmove(waiting, waiting + 1, sizeof *waiting * (end - 1));
            waiting[end - 1] = largest;
            trails++;
        }
    }
    return STATUS_OK;
}

/* The values level off behind a jump. The rise to a pole does not, and the estimate follows that. */
static int approach_corner(const probe *self, int corner, int rungs, double *mass)
{
    const int d = dimension_of(self);
    double barycentric[MOST_RUNGS * MAX_CORNERS], points[MOST_RUNGS * MAX_DIMENSION];
    double storage[MOST_RUNGS * MAX_COMPONENTS];
    for (int k = 0; k < rungs; k++) {
        const double share = ldexp(1, -2 * (k + 1));
        double on_face[MAX_CORNERS];
        for (int i = 0; i <= d; i++)
            on_face[i] = i == self->face ? 0 : share / d + (i == corner) * (1 - share);
        move_inside(d, on_face, barycentric + k * (d + 1));
    }
    mesh_map_points(self->form->space->mesh, self->cell, rungs, barycentric, points, NULL);
    samples values;
    TRY(coefficient_evaluate(self->term, d, rungs, points, storage, &values));
    for (int c = 0; c < self->components; c++) {
        const double last = sample_at(values, rungs - 1)[c];
        const double beyond = fmax(last - self->seen[c].high, self->seen[c].low - last);
        if (100 * fabs(last - sample_at(values, rungs - 2)[c]) >= beyond)
            continue;
        for (int k = 0; k < rungs; k++) {
            const double value = sample_at(values, k)[c];
            *mass = fmax(*mass, ldexp(self->measure, -2 * (k + 1)) *
                                    probe_excess(self, c, (interval){value, value}));
        }
    }
    return STATUS_OK;
}

static int search_corners(const probe *self, double *mass)
{
    const double size = pow(self->measure, 1.0 / (dimension_of(self) - 1));
    /* The last two lie within the smallest piece. */
    const int rungs = (int)fmin(MOST_RUNGS, 2 + log2(size / smallest_piece(self)) / 2);
    for (int corner = 0; corner <= dimension_of(self) && rungs > 2; corner++)
        if (corner != self->face)
            TRY(approach_corner(self, corner, rungs, mass));
    return STATUS_OK;
}

int probe_search(probe *self, double negligible, double *mass)
{
    *mass = 0;
    if (!self->term->formula)
        return search_corners(self, mass);
    search state;
    piece whole, *waiting;
    TRY(start(&state, self, &whole));
    if (whole.excess * self->measure <= negligible)
        return STATUS_OK;
    TRY(find_poles(&state, whole));
    TRY(ALLOCATE_ALIGNED(waiting, MOST_SPLITS + 1));
    waiting[0] = whole;
    const int status = descend(&state, negligible, waiting);
    free(waiting);
    *mass = state.found * self->measure;
    return status;
}

/*
 * Mending a draft. A corner whose edges are all held by a smooth shape is flat whatever else moves, so its
 * cell is split. Other poor cells have their free edges bent and their free vertices moved, and are split at
 * their most curved edge only if that fails.
 */
#include "dgmesh/curved/draft.h"
#include "dgmesh/curved/quality.h"

/* Below these determinants of F a cell is bent, and split. */
static const double POOR = 0.3, BAD = 0.1;

/* Edges that leave a corner at less than this angle form a cusp, which no split opens. */
static const double CUSP_ANGLE = 0.3;

/* Two edges at more than this angle continue one curve. */
static const double FLAT_ANGLE = 2.7;

enum {
    ROUNDS = 12,
    GENTLE_ROUNDS = 5, /* later ones split only cells that are turned over */
    SWEEPS = 30,
    EDGE_SWEEPS = 2 /* a vertex curves all its cells, so edges go first */
};

static double least_of(draft *work, int32_t index)
{
    draft_cell *cell = &work->cells[index];
    map_patch patch;
    if (!cell->is_measured)
        cell->least = draft_patch(work, index, &patch) && !patch_is_identity(&patch)
                          ? patch_least_determinant(&patch)
                          : 1;
    cell->is_measured = true;
    return cell->least;
}

static int bend_cell(draft *work, int32_t cell, bool moves_vertices)
{
    const int32_t *vertices = work->cells[cell].vertices;
    for (int i = 0; i <= work->dimension; i++)
        for (int j = i + !moves_vertices; j <= work->dimension; j++)
            TRY(draft_bend(work, vertices[i], vertices[j]));
    return STATUS_OK;
}

static int bend_poor_cells(draft *work)
{
    double earlier = HUGE_VAL;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        double shortfall = 0;
        for (int32_t cell = 0; cell < work->cell_count; cell++)
            shortfall += fmax(0, POOR - least_of(work, cell));
        if (shortfall == 0 || (sweep > EDGE_SWEEPS + 1 && shortfall > 0.97 * earlier))
            break;
        earlier = shortfall;
        for (int32_t cell = 0; cell < work->cell_count; cell++)
            if (least_of(work, cell) < POOR)
                TRY(bend_cell(work, cell, sweep >= EDGE_SWEEPS));
    }
    return STATUS_OK;
}

/* The edges that leave one corner of a cell. */
typedef struct {
    int32_t vertex, ends[3];
    vec tangents[3];
    int held[3]; /* the kind of freedom */
    double determinant;
} corner;

static corner corner_of(const draft *work, const map_patch *patch, const int32_t *vertices, int i)
{
    const int d = work->dimension;
    double barycentric[MAX_CORNERS] = {0}, jacobian[9];
    barycentric[i] = 1;
    patch_displace(patch, 1, barycentric, NULL, jacobian);
    corner found = {.vertex = vertices[i], .determinant = jacobian_determinant(d, jacobian)};
    for (int j = 0; j < d; j++) {
        found.ends[j] = vertices[j + (j >= i)];
        const vec chord = vec_sub(work->vertices[found.ends[j]].point, work->vertices[found.vertex].point);
        const draft_simplex *edge = draft_find(work, found.vertex, found.ends[j], NO_VERTEX);
        found.held[j] = edge ? (int)edge->moves.kind : MOVES_FREELY;
        for (int k = 0; k < d; k++)
            found.tangents[j].x[k] = vec_dot(vec_load(d, jacobian + k * d), chord);
    }
    return found;
}

/* If bending cannot open a corner, the far ends of the two edges between which to cut it. */
static bool find_cut(const draft *work, const corner *at, int32_t *ends)
{
    const int d = work->dimension;
    const bool is_held =
        at->held[0] != MOVES_FREELY && at->held[1] != MOVES_FREELY && at->held[d - 1] != MOVES_FREELY;
    double best = 0;
    for (int j = 0; j < (d == 2 ? 1 : 3); j++) {
        const int k = (j + 1) % 3;
        const double angle = vec_angle(at->tangents[j], at->tangents[k]);
        const bool is_ear = at->held[j] == STAYS && at->held[k] == STAYS && angle > FLAT_ANGLE;
        const bool is_outline = d == 3 && draft_find(work, at->vertex, at->ends[j], at->ends[k]);
        const bool is_flat = d == 3 && is_held && at->determinant < BAD && angle > CUSP_ANGLE;
        const double merit = is_ear ? 2 * M_PI + angle : !is_flat ? 0 : is_outline ? angle : M_PI + angle;
        if (merit > best) {
            best = merit;
            ends[0] = at->ends[j];
            ends[1] = at->ends[k];
        }
    }
    return best > 0;
}

static bool find_flat_corner(const draft *work, int32_t cell, int32_t *ends)
{
    map_patch patch;
    draft_patch(work, cell, &patch);
    for (int i = 0; i <= work->dimension; i++) {
        const corner at = corner_of(work, &patch, work->cells[cell].vertices, i);
        if (i != patch.apex && at.determinant < POOR && find_cut(work, &at, ends))
            return true;
    }
    return false;
}

/* The edge on a shape that strays furthest from its chord, or else the longest edge. */
static bool find_bulging_edge(const draft *work, int32_t cell, int32_t *ends)
{
    const int32_t *vertices = work->cells[cell].vertices;
    double best = 0;
    for (int term = 0; term < 3 * (work->dimension - 1); term++) {
        const int32_t a = vertices[TERM_CORNERS[term][0]], b = vertices[TERM_CORNERS[term][1]];
        const draft_simplex *edge = draft_find(work, a, b, NO_VERTEX);
        double merit = 1e-3 * vec_distance(work->vertices[a].point, work->vertices[b].point);
        if (edge && edge->moves.kind == STAYS && edge->fit.polynomial)
            merit += vec_length(vec_load(3, edge->fit.polynomial->coefficients));
        if (merit > best) {
            best = merit;
            ends[0] = a;
            ends[1] = b;
        }
    }
    return best > 0;
}

/* A cell that an earlier split has changed waits for the next call. */
static int split_cells_below(draft *work, double limit,
                             bool (*find)(const draft *work, int32_t cell, int32_t *ends))
{
    const int32_t count = (int32_t)work->cell_count;
    for (int32_t cell = 0; cell < count; cell++)
        least_of(work, cell);
    for (int32_t cell = 0, ends[2]; cell < count; cell++)
        if (work->cells[cell].is_measured && work->cells[cell].least < limit && find(work, cell, ends))
            TRY(draft_split(work, ends[0], ends[1]));
    return draft_fit(work);
}

/* A simplex that no polynomial fits is halved at its longest edge. */
static int split_unfitted(draft *work)
{
    for (int64_t i = 0, count = work->simplex_count; i < count; i++) {
        const draft_simplex own = work->simplices[i];
        if (own.is_split || !own.fit.needs_split)
            continue;
        double lengths[3] = {0};
        int longest = 0;
        for (int k = 0; k < 3 && own.vertices[2] != NO_VERTEX; k++) {
            lengths[k] = vec_distance(draft_true_point(work, own.vertices[k]),
                                      draft_true_point(work, own.vertices[(k + 1) % 3]));
            longest = lengths[k] > lengths[longest] ? k : longest;
        }
        TRY(draft_split(work, own.vertices[longest], own.vertices[(longest + 1) % 3]));
    }
    return draft_fit(work);
}

/* A patch has one apex at most. */
static int separate_apexes(draft *work, bool may_split)
{
    for (int32_t cell = 0; cell < work->cell_count; cell++)
        for (int term = 0; term < PATCH_EDGES && work->dimension == 3; term++) {
            const int32_t a = work->cells[cell].vertices[TERM_CORNERS[term][0]],
                          b = work->cells[cell].vertices[TERM_CORNERS[term][1]];
            if (!work->vertices[a].is_apex || !work->vertices[b].is_apex)
                continue;
            if (may_split)
                TRY(draft_split(work, a, b));
            else
                work->vertices[b].is_apex = false;
        }
    return STATUS_OK;
}

int draft_mend(draft *work, mending means)
{
    draft_place_vertices(work);
    TRY(separate_apexes(work, means == MEND_BY_SPLITTING));
    TRY(draft_fit(work));
    for (int round = 0; round < GENTLE_ROUNDS && means == MEND_BY_SPLITTING; round++)
        TRY(split_unfitted(work));
    for (int round = 0; round < ROUNDS && means == MEND_BY_SPLITTING; round++) {
        const double limit = round < GENTLE_ROUNDS ? BAD : -1e-6;
        for (int pass = 0; pass < 3; pass++)
            TRY(split_cells_below(work, round < GENTLE_ROUNDS ? POOR : limit, find_flat_corner));
        TRY(bend_poor_cells(work));
        const int64_t count = work->cell_count;
        if (count > 64 * (int64_t)work->lines->mesh->cell_count + 1000)
            return STATUS_OK;
        TRY(split_cells_below(work, limit, find_flat_corner));
        if (work->cell_count == count)
            TRY(split_cells_below(work, limit, find_bulging_edge));
        if (work->cell_count == count)
            return STATUS_OK;
    }
    return means == MEND_NOTHING ? STATUS_OK : bend_poor_cells(work);
}

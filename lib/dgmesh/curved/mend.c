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

static int bend_cell(draft *work, int32_t cell, bool moves_vertices, bool may_slide)
{
    const int32_t *vertices = work->cells[cell].vertices;
    for (int i = 0; i <= work->dimension; i++)
        for (int j = i + !moves_vertices; j <= work->dimension; j++)
            TRY(draft_bend(work, vertices[i], vertices[j], may_slide));
    return STATUS_OK;
}

/* A surface that is folded all over would use up any effort. */
static bool is_exhausted(const draft *work)
{
    return work->effort > 200000 + 300 * (int64_t)work->lines->face_count;
}

static int bend_poor_cells(draft *work, mending means)
{
    double earlier = HUGE_VAL;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        double shortfall = 0;
        for (int32_t cell = 0; cell < work->cell_count; cell++)
            shortfall += fmax(0, work->ambition * POOR - least_of(work, cell));
        if (shortfall == 0 || (sweep > EDGE_SWEEPS + 3 && shortfall > 0.97 * earlier))
            break;
        earlier = shortfall;
        for (int32_t cell = 0; cell < work->cell_count; cell++)
            if (least_of(work, cell) < work->ambition * POOR && !is_exhausted(work))
                TRY(bend_cell(work, cell, sweep >= EDGE_SWEEPS,
                              means == MEND_BY_SLIDING && sweep > EDGE_SWEEPS &&
                                  work->cells[cell].least < work->ambition * BAD));
    }
    return STATUS_OK;
}

/* The edges that leave one corner of a cell. */
typedef struct {
    int32_t vertex, ends[3];
    vec tangents[3];
    const draft_simplex *edges[3]; /* NULL unless on the outline */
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
        found.edges[j] = edge && edge->moves.kind != MOVES_FREELY ? edge : NULL;
        for (int k = 0; k < d; k++)
            found.tangents[j].x[k] = vec_dot(vec_load(d, jacobian + k * d), chord);
    }
    return found;
}

static bool is_rigid(const draft_simplex *edge)
{
    return edge->moves.kind == STAYS || locus_is_curved(&edge->where);
}

static bool share_surface(const draft_simplex *first, const draft_simplex *second)
{
    for (int i = 0; i < 4; i++) {
        const shape *a = first->where.surfaces[i / 2], *b = second->where.surfaces[i % 2];
        if (a && b && a->record == b->record && a->record != NO_SHAPE)
            return true;
    }
    return false;
}

/*
 * How much a corner needs a cut between its edges j and k. Two edges on one curve make it flat. So do two on
 * one surface, unless the face between them is on it too. The other reasons hold only if bending has failed.
 */
static double need_of_cut(const draft *work, const corner *at, int j, int k, bool is_bent)
{
    if (!at->edges[j] || !at->edges[k])
        return 0;
    const double angle = vec_angle(at->tangents[j], at->tangents[k]);
    if (is_rigid(at->edges[j]) && is_rigid(at->edges[k]) && angle > FLAT_ANGLE &&
        at->determinant < work->ambition * POOR)
        return 2 * M_PI + angle;
    if (work->dimension == 2 || angle < CUSP_ANGLE)
        return 0;
    const bool is_stuck = is_bent && at->determinant < work->ambition * BAD;
    if (draft_find(work, at->vertex, at->ends[j], at->ends[k]))
        return is_stuck && at->edges[3 - j - k] ? angle : 0;
    return is_stuck || share_surface(at->edges[j], at->edges[k]) ? M_PI + angle : 0;
}

/* The far ends of the two edges between which to cut a corner. */
static bool find_corner(const draft *work, int32_t cell, bool is_bent, int32_t *ends)
{
    map_patch patch;
    double best = 0;
    for (int i = 0; i <= work->dimension && (i > 0 || draft_patch(work, cell, &patch)); i++) {
        const corner at = corner_of(work, &patch, work->cells[cell].vertices, i);
        for (int j = 0; j < 2 * work->dimension - 3 && i != patch.apex; j++) {
            const double need = need_of_cut(work, &at, j, (j + 1) % 3, is_bent);
            if (need > best) {
                best = need;
                ends[0] = at.ends[j];
                ends[1] = at.ends[(j + 1) % 3];
            }
        }
    }
    return best > 0;
}

static bool find_flat_corner(const draft *work, int32_t cell, int32_t *ends)
{
    return find_corner(work, cell, false, ends);
}

static bool has_cusp(const draft *work, int32_t cell)
{
    map_patch patch;
    for (int i = 0; i <= work->dimension && (i > 0 || draft_patch(work, cell, &patch)); i++) {
        const corner at = corner_of(work, &patch, work->cells[cell].vertices, i);
        for (int j = 0; j < 2 * work->dimension - 3; j++)
            if (at.edges[j] && at.edges[(j + 1) % 3] &&
                vec_angle(at.tangents[j], at.tangents[(j + 1) % 3]) < CUSP_ANGLE &&
                at.determinant < work->ambition * BAD)
                return true;
    }
    return false;
}

/* A corner that is stuck, or else the edge that is longest and most curved. */
static bool find_remedy(const draft *work, int32_t cell, int32_t *ends)
{
    if (work->cells[cell].least >= -SLOPE_ERROR && has_cusp(work, cell))
        return false;
    if (find_corner(work, cell, true, ends))
        return true;
    const int32_t *vertices = work->cells[cell].vertices;
    double best = 0;
    for (int term = 0; term < 3 * (work->dimension - 1); term++) {
        const int32_t a = vertices[TERM_CORNERS[term][0]], b = vertices[TERM_CORNERS[term][1]];
        const draft_simplex *edge = draft_find(work, a, b, NO_VERTEX);
        double merit = vec_distance(draft_true_point(work, a), draft_true_point(work, b));
        if (edge && edge->fit.polynomial)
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

static int64_t count_turned(draft *work)
{
    int64_t count = 0;
    for (int32_t cell = 0; cell < work->cell_count; cell++)
        count += least_of(work, cell) < -SLOPE_ERROR;
    return count;
}

static int bend_and_split(draft *work, mending means)
{
    for (int round = 0; round < GENTLE_ROUNDS; round++)
        TRY(split_unfitted(work));
    int64_t fewest = INT32_MAX;
    for (int round = 0; round < ROUNDS; round++) {
        const double limit = round < GENTLE_ROUNDS ? work->ambition * BAD : -SLOPE_ERROR;
        for (int pass = 0; pass < 3; pass++)
            TRY(split_cells_below(work, round == 0 ? HUGE_VAL : limit, find_flat_corner));
        TRY(bend_poor_cells(work, means));
        const int64_t count = work->cell_count, turned = count_turned(work);
        fewest = turned < fewest ? turned : fewest;
        if (turned > 2 * fewest + 30 || is_exhausted(work))
            return STATUS_OK; /* splitting cannot unfold the surface itself */
        TRY(split_cells_below(work, limit, find_remedy));
        if (means == MEND_BY_SLIDING && round < GENTLE_ROUNDS)
            TRY(split_unfitted(work));
        if (work->cell_count == count)
            return STATUS_OK;
    }
    return bend_poor_cells(work, means);
}

int draft_mend(draft *work, mending means, bool *is_turned)
{
    draft_place_vertices(work);
    TRY(separate_apexes(work, means >= MEND_BY_SPLITTING));
    TRY(draft_fit(work));
    if (means == MEND_NOTHING)
        return STATUS_OK;
    TRY(means == MEND_BY_BENDING ? bend_poor_cells(work, means) : bend_and_split(work, means));
    *is_turned = count_turned(work) > 0;
    return STATUS_OK;
}

/*
 * The cycle of the remesher: split, collapse, swap and smooth until the edges are near unit length. Each
 * round about doubles or halves the density where it is far off. A fixed number of calm rounds then settles
 * the shapes.
 */
#include "common/memory.h"
#include "dgmesh/refine/remesh/passes.h"

enum {
    MAX_ROUNDS = 400,
    CALM_ROUNDS = 8,
    LOOSE_ROUNDS = 3, /* the first of the calm ones */
    REMEMBERED_ROUNDS = 6,
    RESOLVED_TRIANGLES = 4096
};

/* What the last splits tolerate; a lower limit would undo the smoothing. */
static const double FINAL_LENGTH = 2;

/*
 * Refuse an absurd metric early. A coarser mesh may have all its nodes in thin layers, and says too little.
 */
static int check_demand(const remeshing *work)
{
    const triangulation *net = work->net;
    double demand = 0;
    for (int32_t edge = 0; edge < net->edge_count && net->triangle_count >= RESOLVED_TRIANGLES; edge += 3) {
        double determinant = HUGE_VAL;
        for (int i = 0; i < 3; i++)
            determinant = fmin(determinant, fabs(tensor_determinant(origin_of(net, edge + i)->metric)));
        const double twice_area =
            twice_area_of(origin_of(net, edge), origin_of(net, edge + 1), origin_of(net, edge + 2));
        demand += twice_area * sqrt(determinant * 4 / 3);
    }
    if (demand > 4.0 * work->max_triangles)
        return FAIL(STATUS_LIMIT, "the metric asks for about %.2g cells, more than the limit of %d", demand,
                    work->max_triangles);
    return STATUS_OK;
}

static int run_round(remeshing *work, bool loose)
{
    work->edits = work->drastic_edits = 0;
    TRY(split_long_edges(work, M_SQRT2));
    swap_edges(work, HUGE_VAL);
    collapse_short_edges(work, loose);
    swap_edges(work, HUGE_VAL);
    return smooth_nodes(work);
}

/*
 * At a jump in the metric, drastic splits and collapses undo each other for ever, and the count only wavers.
 */
static bool is_wavering(const int32_t *earlier_counts, int32_t count)
{
    bool was_lower = false, was_higher = false;
    for (int i = 0; i < REMEMBERED_ROUNDS; i++) {
        was_lower |= earlier_counts[i] <= count;
        was_higher |= earlier_counts[i] >= count;
    }
    return was_lower && was_higher;
}

static int settle(remeshing *work)
{
    triangulation *net = work->net;
    int32_t counts[REMEMBERED_ROUNDS];
    for (int i = 0; i < REMEMBERED_ROUNDS; i++)
        counts[i] = net->triangle_count;
    int64_t disorder = 0;
    for (int round = 0, calm = 0; round < MAX_ROUNDS && calm < CALM_ROUNDS; round++) {
        TRY(run_round(work, calm < LOOSE_ROUNDS));
        const bool is_slow = work->drastic_edits <= net->triangle_count / 100;
        calm += work->drastic_edits == 0 || (is_slow && is_wavering(counts, net->triangle_count));
        counts[round % REMEMBERED_ROUNDS] = net->triangle_count;
        disorder += work->edits;
        if (disorder > net->triangle_count / 4) {
            TRY(triangulation_compact(net));
            TRY(check_demand(work));
            disorder = 0;
        }
    }
    return STATUS_OK;
}

/* With no collapses or swaps to undo them, these splits leave no long edge, whatever the rounds before
 * achieved. */
static int finish(remeshing *work)
{
    swap_edges(work, FINAL_LENGTH);
    for (int round = 0; round < MAX_ROUNDS; round++) {
        work->edits = 0;
        TRY(split_long_edges(work, FINAL_LENGTH));
        if (work->edits == 0)
            break;
        swap_edges(work, FINAL_LENGTH);
    }
    return triangulation_compact(work->net);
}

int fit_to_metric(remeshing work)
{
    int status = settle(&work);
    if (status == STATUS_OK)
        status = finish(&work);
    free(work.long_edges);
    return status;
}

/* A chain that is not recognised whole is split at its corners and tried again. The rest is reconstructed. */
#include "dgmesh/recognise/chains.h"
#include "dgmesh/shape/blend.h"

enum {
    SPREAD = 2 /* edges to either side */
};

/* A polygon on an ellipse is a stretched regular one. A mesher goes by length, and not by angle. */
static bool is_spaced_by_length(const chain *own, polyline path)
{
    for (int64_t i = 1; own->form && own->form->kind == DGMESH_SHAPE_ELLIPSE && i < path.count - 1; i++) {
        const vec ends[] = {polyline_point(path, i - 1), polyline_point(path, i + 1)};
        const vec middle = shape_blend(own->form, 2, ends, (double[]){0.5, 0.5});
        if (vec_distance(middle, polyline_point(path, i)) > 1e-3 * vec_distance(ends[0], ends[1]))
            return true;
    }
    return false;
}

/* The chord, uncertain by its distance from the curve. */
static shape doubted(const shape *curve, polyline path, int64_t first, int64_t last, shape_graph *graph)
{
    const fit_node ends[] = {{.point = polyline_point(path, first)}, {.point = polyline_point(path, last)}};
    const double distance = shape_distance(curve, vec_middle(ends[0].point, ends[1].point));
    const double uncertainty = 1.5 * distance + curve->uncertainty;
    shape chord = reconstruct_curve((polyline){ends, 2, false}, 0, 1, graph);
    chord.uncertainty = uncertainty;
    return chord;
}

/* The estimate on one edge may be small by chance, so it takes those nearby too, as far as they are as short.
 */
static shape reconstruct_link(const chain_set *work, const chain *own, polyline path, int32_t i,
                              shape_graph *graph)
{
    shape form = reconstruct_curve(path, work->starts[i], work->starts[i + 1], graph);
    for (int32_t j = i - SPREAD; j <= i + SPREAD; j++) {
        const int32_t k = (j + SPREAD * own->count) % own->count;
        if (j == i || (k != j && !own->is_closed))
            continue;
        const shape other = reconstruct_curve(path, work->starts[k], work->starts[k + 1], &(shape_graph){0});
        form.uncertainty = fmax(form.uncertainty, shared_uncertainty(&other, &form));
    }
    return form;
}

static int assign_curves(chain_set *work, chain *own)
{
    outline *lines = work->lines;
    polyline path;
    TRY(chain_path(work, own, &path));
    const bool is_certain =
        own->evidence == CURVE_CERTAIN || (own->evidence == CURVE_POSSIBLE && is_spaced_by_length(own, path));
    if (own->state == CHAIN_OPEN && own->evidence == CURVE_UNLIKELY)
        return STATUS_OK;
    int32_t record = NO_SHAPE;
    if (own->state == CHAIN_OPEN || !is_certain)
        TRY(outline_add_record(lines,
                               &(shape){.kind = is_certain ? DGMESH_SHAPE_FREE_FORM : DGMESH_SHAPE_UNKNOWN},
                               false, &record));
    for (int32_t i = 0; i < own->count; i++) {
        locus *where = &lines->edges[work->links[own->first + i].edge].where;
        where->curve = own->form;
        if (record == NO_SHAPE)
            continue;
        shape_graph graph;
        shape *kept, form = own->form ? *own->form : reconstruct_link(work, own, path, i, &graph);
        if (!is_certain)
            form = doubted(&form, path, work->starts[i], work->starts[i + 1], &graph);
        TRY(outline_keep(lines, &form, record, &kept));
        where->curve = kept;
    }
    return STATUS_OK;
}

static int for_open_chains(chain_set *work, int64_t first, int (*step)(chain_set *work, chain *own))
{
    for (int64_t i = first, end = work->chain_count; i < end; i++)
        if (work->chains[i].state == CHAIN_OPEN)
            TRY(step(work, &work->chains[i]));
    return STATUS_OK;
}

static int find_curves(chain_set *work)
{
    TRY(chains_trace(work));
    const int64_t whole_chains = work->chain_count;
    TRY(for_open_chains(work, 0, chain_prove_alone));
    TRY(for_open_chains(work, 0, chain_prove_with_neighbors));
    TRY(for_open_chains(work, 0, chain_split_at_corners));
    TRY(for_open_chains(work, whole_chains, chain_prove_alone));
    TRY(for_open_chains(work, 0, chain_prove_with_neighbors));
    if (work->lines->mesh->source_order == 1)
        TRY(chains_review_lone_edges(work));
    for (int64_t i = 0; i < work->chain_count; i++)
        if (work->chains[i].state == CHAIN_OPEN || work->chains[i].state == CHAIN_EXACT)
            TRY(assign_curves(work, &work->chains[i]));
    return STATUS_OK;
}

int recognise_curves(outline *lines, const edge_source *sources, const bool *points)
{
    chain_set work = {.lines = lines, .sources = sources, .points = points};
    const int status = find_curves(&work);
    chains_release(&work);
    return status;
}

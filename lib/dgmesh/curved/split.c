/*
 * Splitting an edge of a draft. The straight edge is halved, so the straight domain stays as it is, and the
 * map shifts the new vertex to where the middle of the edge was.
 */
#include "dgmesh/curved/draft.h"

/* The new vertex is the highest, so it goes last. The face opposite `kept` is the cut. */
static draft_cell half_of(int dimension, draft_cell cell, int32_t kept, int32_t dropped, int32_t middle)
{
    draft_cell half = {.label = cell.label};
    for (int i = 0, count = 0; i <= dimension; i++) {
        const int place = cell.vertices[i] == dropped ? dimension : count++;
        half.vertices[place] = cell.vertices[i] == dropped ? middle : cell.vertices[i];
        half.face_labels[place] = cell.vertices[i] == kept ? 0 : cell.face_labels[i];
    }
    return half;
}

static int add_part(draft *work, const draft_simplex *whole, int32_t a, int32_t b, int32_t c)
{
    draft_simplex *part;
    TRY(draft_add(work, a, b, c, &part));
    part->where = whole->where;
    part->moves = whole->moves;
    part->bend = vec_scaled(whole->bend, 0.25);
    part->is_drawn = whole->is_drawn;
    return STATUS_OK;
}

/* Split the edge from a to b, or the face with that edge and the vertex c, if it is on the outline. */
static int split_simplex(draft *work, int32_t a, int32_t b, int32_t c, int32_t middle)
{
    draft_simplex *found = draft_find(work, a, b, c);
    if (!found || found->is_split)
        return STATUS_OK;
    found->is_split = true;
    const draft_simplex whole = *found;
    TRY(add_part(work, &whole, a, middle, c));
    TRY(add_part(work, &whole, b, middle, c));
    return c == NO_VERTEX ? STATUS_OK : add_part(work, &whole, c, middle, NO_VERTEX);
}

static draft_vertex middle_of(const draft *work, int32_t a, int32_t b)
{
    const draft_vertex *ends[] = {&work->vertices[a], &work->vertices[b]};
    draft_vertex middle = {.point = vec_middle(ends[0]->point, ends[1]->point),
                           .shift = vec_middle(ends[0]->shift, ends[1]->shift),
                           .is_near_curve = true};
    const draft_simplex *edge = draft_find(work, a, b, NO_VERTEX);
    if (edge)
        middle.moves = edge->moves;
    if (edge && edge->fit.polynomial)
        middle.shift = vec_step(middle.shift, 0.25, vec_load(3, edge->fit.polynomial->coefficients));
    if (edge && locus_is_curved(&edge->where)) {
        const vec point = vec_add(middle.point, middle.shift);
        if (locus_distance(&edge->where, point) > locus_rounding(&edge->where, point))
            middle.shift = vec_sub(
                locus_project(&edge->where, point, vec_sub(ends[1]->point, ends[0]->point)), middle.point);
    }
    return middle;
}

int draft_split(draft *work, int32_t a, int32_t b)
{
    const int32_t middle = (int32_t)work->vertex_count;
    TRY(draft_add_vertex(work, middle_of(work, a, b)));
    TRY(split_simplex(work, a, b, NO_VERTEX, middle));
    TRY(draft_gather_star(work, a, b));
    for (int64_t i = 0; i < work->star_count; i++) {
        const draft_cell whole = work->cells[work->star[i]];
        for (int k = 0; k < MAX_CORNERS && work->dimension == 3; k++)
            if (whole.vertices[k] != a && whole.vertices[k] != b)
                TRY(split_simplex(work, a, b, whole.vertices[k], middle));
        work->cells[work->star[i]] = half_of(work->dimension, whole, a, b, middle);
        TRY(draft_link_cell(work, middle, work->star[i]));
        TRY(draft_add_cell(work, half_of(work->dimension, whole, b, a, middle)));
    }
    return STATUS_OK;
}

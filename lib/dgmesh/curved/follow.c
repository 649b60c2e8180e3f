/* Making a draft follow its shapes: first the vertices, then the edges, then the faces. */
#include "dgmesh/curved/draft.h"

#include <stdlib.h>

enum {
    MAX_SURFACES = 8
};

/* Surfaces at a smaller angle do not fix a vertex well enough to move it. */
static const double LEAST_SINE = 0.05;

/* A vertex is the apex of a cone if it is within this share of its edges from it. */
static const double APEX_TOLERANCE = 1e-3;

/* The exact shapes at a vertex: the curved ones, then the flat ones. */
typedef struct {
    int count, curved_count;
    const shape *forms[MAX_SURFACES];
    shape lines[MAX_SURFACES];
    double shortest; /* of its edges */
} surroundings;

static void add_shape(surroundings *around, const shape *form)
{
    bool is_new = form && form->kind != DGMESH_SHAPE_FREE_FORM && around->count < MAX_SURFACES;
    for (int i = 0; i < around->count; i++)
        is_new &= around->forms[i] != form;
    if (is_new)
        around->forms[around->count++] = form;
}

static void add_shapes_of_edge(surroundings *around, const outline *lines, const outline_edge *edge,
                               bool is_flat)
{
    for (int32_t j = 0; j < edge->face_count; j++) {
        const outline_face *face = face_at_edge(lines, edge, j);
        if (lines->mesh->dimension == 3) {
            add_shape(around, (face->class == FACE_FLAT) == is_flat ? face->form : NULL);
        } else if (!is_flat) {
            add_shape(around, edge->where.curve ? edge->where.curve : edge->where.surfaces[0]);
        } else if (!locus_is_curved(&edge->where) && around->count < MAX_SURFACES) {
            around->lines[around->count] =
                (shape){.center = outline_point(lines, edge->vertices[0]), .axis = face->normal};
            add_shape(around, &around->lines[around->count]);
        }
    }
}

static void survey_vertex(surroundings *around, const outline *lines, int32_t vertex)
{
    around->count = 0;
    around->shortest = HUGE_VAL;
    for (int is_flat = 0; is_flat < 2; is_flat++) {
        around->curved_count = around->count;
        for (int64_t i = lines->vertex_starts[vertex]; i < lines->vertex_starts[vertex + 1]; i++) {
            const outline_edge *edge = &lines->edges[lines->vertex_edges[i]];
            add_shapes_of_edge(around, lines, edge, is_flat);
            around->shortest = fmin(around->shortest, vec_distance(outline_point(lines, edge->vertices[0]),
                                                                   outline_point(lines, edge->vertices[1])));
        }
    }
}

static void place_vertex(draft_vertex *vertex, const surroundings *around)
{
    bool is_off = false;
    vertex->is_apex = true;
    for (int i = 0; i < around->curved_count; i++) {
        const shape *form = around->forms[i];
        is_off |= shape_distance(form, vertex->point) > shape_rounding(form, vertex->point);
        vertex->is_apex &= form->kind == DGMESH_SHAPE_CONE &&
                           vec_distance(form->center, vertex->point) < APEX_TOLERANCE * around->shortest;
    }
    if (!is_off)
        return;
    const vec target = vertex->is_apex
                           ? around->forms[0]->center
                           : project_on_all(around->count, around->forms, LEAST_SINE, vertex->point);
    vertex->shift = vec_sub(target, vertex->point);
    vertex->is_near_curve = true;
}

void draft_place_vertices(draft *work)
{
    for (int32_t vertex = 0; vertex < work->vertex_count; vertex++) {
        surroundings around;
        survey_vertex(&around, work->lines, vertex);
        if (around.curved_count > 0)
            place_vertex(&work->vertices[vertex], &around);
    }
}

/* The shifts, the apex and the terms of the first `count` corners. */
static void fill_patch(const draft *work, const int32_t *vertices, int count, map_patch *patch)
{
    for (int i = 0; i < count; i++) {
        const draft_vertex *vertex = &work->vertices[vertices[i]];
        for (int k = 0; k < 3; k++) {
            patch->corners[i][k] = vertex->point.x[k];
            patch->shifts[i][k] = vertex->shift.x[k];
        }
        patch->apex = vertex->is_apex ? i : patch->apex;
    }
    for (int term = 0; term < PATCH_TERMS; term++) {
        const int *corners = TERM_CORNERS[term];
        if (corners[1] >= count || corners[2] >= count || (corners[2] >= 0 && work->dimension == 2))
            continue;
        const draft_simplex *simplex = draft_find(work, vertices[corners[0]], vertices[corners[1]],
                                                  corners[2] < 0 ? NO_VERTEX : vertices[corners[2]]);
        patch->terms[term] = simplex ? simplex->fit.polynomial : NULL;
    }
}

bool draft_patch(const draft *work, int32_t cell, map_patch *patch)
{
    const int32_t *vertices = work->cells[cell].vertices;
    const double *corners[MAX_CORNERS] = {0};
    bool is_near_curve = false;
    for (int i = 0; i <= work->dimension; i++) {
        corners[i] = work->vertices[vertices[i]].point.x;
        is_near_curve |= work->vertices[vertices[i]].is_near_curve;
    }
    if (is_near_curve) {
        patch_initialize(patch, work->dimension, corners);
        fill_patch(work, vertices, work->dimension + 1, patch);
    }
    return is_near_curve;
}

static int fit_simplex(draft *work, draft_simplex *simplex)
{
    const int variables = simplex->vertices[2] == NO_VERTEX ? 1 : 2;
    if (simplex->is_split || !locus_is_curved(&simplex->where))
        return STATUS_OK;
    free(simplex->fit.polynomial);
    simplex->fit.polynomial = NULL;
    map_patch patch = {.dimension = 3, .apex = NO_APEX};
    fill_patch(work, simplex->vertices, variables + 1, &patch);
    simplex->is_fitted = true;
    for (int k = 0; k <= variables; k++)
        work->vertices[simplex->vertices[k]].is_near_curve = true;
    return fit_term(&work->fitter, &(term_task){&patch, variables, &simplex->where, simplex->bend},
                    &simplex->fit);
}

int draft_fit(draft *work)
{
    for (int is_face = 0; is_face < 2; is_face++)
        for (int64_t i = 0; i < work->simplex_count; i++)
            if (!work->simplices[i].is_fitted && (work->simplices[i].vertices[2] != NO_VERTEX) == is_face)
                TRY(fit_simplex(work, &work->simplices[i]));
    return placed_shapes_status(work->lines->placed);
}

/* The edge or face for a term of a cell, if it is on the outline and has both a and b. */
static draft_simplex *simplex_with(const draft *work, int32_t cell, int term, int32_t a, int32_t b)
{
    int32_t vertices[3];
    int found = 0;
    for (int k = 0; k < 3; k++) {
        vertices[k] =
            TERM_CORNERS[term][k] < 0 ? NO_VERTEX : work->cells[cell].vertices[TERM_CORNERS[term][k]];
        found += (vertices[k] == a) + (vertices[k] == b);
    }
    return found == 2 ? draft_find(work, vertices[0], vertices[1], vertices[2]) : NULL;
}

/* The first pass over the terms marks them, so that the second fits each once. Edges come before faces. */
int draft_refit_star(draft *work, int32_t a, int32_t b)
{
    for (int term = 0; term < 2 * PATCH_TERMS; term++)
        for (int64_t i = 0; i < work->star_count; i++) {
            draft_simplex *simplex = simplex_with(work, work->star[i], term % PATCH_TERMS, a, b);
            if (simplex && term < PATCH_TERMS)
                simplex->is_fitted = false;
            else if (simplex && !simplex->is_fitted)
                TRY(fit_simplex(work, simplex));
        }
    return placed_shapes_status(work->lines->placed);
}

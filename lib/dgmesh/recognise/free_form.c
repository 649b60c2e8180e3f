/*
 * A free-form surface near each face: a polynomial height over a plane, fitted by weighted least squares to
 * the nodes round the face. The changes from one degree to the next measure its error.
 */
#include "common/memory.h"
#include "dgmesh/recognise/pieces.h"
#include "dgmesh/shape/algebra.h"

enum {
    MAX_DEGREE = 6,
    MAX_TERMS = (MAX_DEGREE + 1) * (MAX_DEGREE + 2) / 2,
    STENCIL_FACES = 72,
    LEAST_FACES = 4, /* with many nodes each */
    WANTED_NODES = 56,
    MAX_NODES = 256,
    PROBES = 7
};

/* A surface is a graph over a plane as long as it keeps within 50 degrees of it. */
static const double LEAST_COSINE = 0.64;

/* The uncertainty over the last changes. */
static const double SAFETY = 4;

/* The weight of the face's own vertices, through which the surface must pass. */
static const double PINNED = 1e4;

static bool joins_if_graph(const piece_set *set, const outline_edge *edge, int32_t from, int32_t to)
{
    const outline_face *faces = set->lines->faces;
    return joins_if_smooth(set, edge, from, to) &&
           fabs(vec_dot(faces[to].normal, faces[set->queue[0]].normal)) > LEAST_COSINE;
}

shape flat_graph(const outline *lines, const outline_face *face, shape_graph *graph)
{
    shape form = {.kind = DGMESH_SHAPE_FREE_FORM, .graph = graph};
    *graph = (shape_graph){.count = 1};
    for (int k = 0; k < 3; k++) {
        const vec point = outline_point(lines, face->vertices[k]);
        form.center = vec_step(form.center, 1.0 / 3, point);
        form.a = fmax(form.a, vec_distance(point, outline_point(lines, face->vertices[(k + 1) % 3])));
    }
    form.axis = vec_any_normal(face->normal);
    form.across = vec_cross(face->normal, form.axis);
    return form;
}

/*
 * The second direction is that in which the normals vary least. On an extrusion with few layers the powers
 * that cannot be told apart are then its own, and are left out.
 */
static void choose_frame(const piece_set *set, int32_t count, shape *form)
{
    double spread[3][3] = {{0}};
    vec up = {{0}}, directions[3];
    for (int32_t i = 0; i < count; i++) {
        const vec normal = set->lines->faces[set->queue[i]].normal;
        up = vec_step(up, i < 13, normal);
        add_outer_product(spread, normal);
    }
    eigenvectors(spread, directions);
    up = vec_unit(up);
    const vec across = vec_across(directions[0], up);
    if (vec_length(across) > 0.5) {
        form->across = vec_unit(across);
        form->axis = vec_cross(form->across, up);
    }
}

typedef struct {
    qr_matrix matrix;
    double entries[MAX_TERMS * MAX_NODES], diagonal[MAX_TERMS], heights[MAX_NODES];
    double probes[PROBES][MAX_TERMS]; /* the monomials at points of the face */
} height_fit;

static vec in_frame(const shape *form, vec point)
{
    const vec y = vec_scaled(vec_sub(point, form->center), 1 / form->a);
    return (vec){
        {vec_dot(y, form->axis), vec_dot(y, form->across), vec_dot(y, vec_cross(form->axis, form->across))}};
}

/* The first three nodes are the face's vertices. */
static void set_up(height_fit *fit, const shape *form, const node_list *list)
{
    const int rows = list->count < MAX_NODES ? (int)list->count : MAX_NODES;
    fit->matrix = (qr_matrix){rows, rows < MAX_TERMS ? rows : MAX_TERMS, fit->entries, fit->diagonal};
    for (int i = 0; i < rows; i++) {
        const vec y = in_frame(form, list->nodes[i].point);
        const double spread = 1 + 2 * vec_dot(y, y), weight = i < 3 ? PINNED : 1 / (spread * spread * spread);
        double monomials[MAX_TERMS];
        graph_monomials(MAX_TERMS, y.x[0], y.x[1], monomials);
        for (int j = 0; j < fit->matrix.columns; j++)
            qr_column(&fit->matrix, j)[i] = weight * monomials[j];
        fit->heights[i] = weight * y.x[2];
    }
    qr_factor(&fit->matrix, 1e-7);
    for (int i = 0; i < PROBES; i++) {
        const vec first = list->nodes[i % 3].point, second = list->nodes[(i + 1) % 3].point;
        const vec point = i < 3   ? vec_step(first, 0.3, vec_sub(second, first))
                          : i < 6 ? vec_step(first, 0.7, vec_sub(second, first))
                                  : form->center;
        const vec y = in_frame(form, point);
        graph_monomials(MAX_TERMS, y.x[0], y.x[1], fit->probes[i]);
    }
}

/* Fit one degree. `values` at the probes are updated; returns their largest change. */
static double fit_degree(const height_fit *fit, int degree, shape_graph *graph, double *values)
{
    double solution[MAX_NODES], change = 0;
    for (int i = 0; i < fit->matrix.rows; i++)
        solution[i] = fit->heights[i];
    *graph = (shape_graph){.count = polynomial_size(2, degree)};
    qr_solve(&fit->matrix, graph->count, solution);
    for (int i = 0; i < PROBES; i++) {
        double value = 0;
        for (int j = 0; j < graph->count; j++)
            value += (graph->numbers[j] = solution[j]) * fit->probes[i][j];
        change = fmax(change, fabs(value - values[i]));
        values[i] = value;
    }
    return change;
}

/* Takes the degree whose last two changes are least. No smooth face strays by half of its size. */
static void fit_heights(const height_fit *fit, shape *form, shape_graph *graph)
{
    double values[PROBES] = {0}, previous = 0.1, best = HUGE_VAL;
    fit_degree(fit, 1, graph, values);
    for (int degree = 2; degree <= MAX_DEGREE && 3 * polynomial_size(2, degree) <= 2 * fit->matrix.rows;
         degree++) {
        shape_graph trial;
        const double change = fit_degree(fit, degree, &trial, values),
                     uncertainty = SAFETY * fmax(change, previous);
        if (uncertainty <= best && change < 0.4) {
            best = uncertainty;
            *graph = trial;
        }
        previous = change;
    }
    form->uncertainty = fmin(best, 0.4) * form->a;
}

static int reconstruct_face(piece_set *set, int32_t face, int32_t record, shape **kept)
{
    pieces_clear_nodes(set);
    const int32_t reached = pieces_flood(set, face, joins_if_graph, STENCIL_FACES);
    int32_t used = 0;
    while (used < reached && (used < LEAST_FACES || set->nodes.count < WANTED_NODES))
        TRY(pieces_add_nodes(set, set->queue + used++, 1));
    shape_graph graph;
    shape form = flat_graph(set->lines, &set->lines->faces[face], &graph);
    height_fit fit;
    choose_frame(set, used, &form);
    set_up(&fit, &form, &set->nodes);
    fit_heights(&fit, &form, &graph);
    return outline_keep(set->lines, &form, record, kept);
}

/* The estimate on one face may be small by chance, so it takes those of the faces at its vertices too. */
static double widest_uncertainty(const outline *lines, const outline_face *face)
{
    double widest = 0;
    for (int k = 0; k < 3; k++)
        for (int64_t i = lines->vertex_starts[face->vertices[k]];
             i < lines->vertex_starts[face->vertices[k] + 1]; i++) {
            const outline_edge *edge = &lines->edges[lines->vertex_edges[i]];
            for (int32_t j = 0; j < edge->face_count; j++)
                if (face_at_edge(lines, edge, j)->piece == face->piece)
                    widest = fmax(widest, shared_uncertainty(face_at_edge(lines, edge, j)->form, face->form));
        }
    return widest;
}

typedef struct {
    shape *form;
    double uncertainty;
} reconstruction;

static int reconstruct_faces(piece_set *set, int32_t index, reconstruction *faces)
{
    const piece own = set->list[index];
    int32_t record;
    TRY(outline_add_record(set->lines, &(shape){.kind = DGMESH_SHAPE_FREE_FORM}, false, &record));
    pieces_settle(set, index, FACE_FREE_FORM, NULL);
    for (int32_t i = 0; i < own.count; i++) {
        TRY(reconstruct_face(set, set->order[own.first + i], record, &faces[i].form));
        piece_face(set, index, i)->form = faces[i].form;
    }
    for (int32_t i = 0; i < own.count; i++)
        faces[i].uncertainty = widest_uncertainty(set->lines, piece_face(set, index, i));
    for (int32_t i = 0; i < own.count; i++)
        faces[i].form->uncertainty = faces[i].uncertainty;
    return STATUS_OK;
}

int reconstruct_surface(piece_set *set, int32_t index)
{
    reconstruction *faces;
    TRY(ALLOCATE(faces, set->list[index].count));
    const int status = reconstruct_faces(set, index, faces);
    free(faces);
    return status;
}

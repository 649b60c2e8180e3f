/*
 * A curved mesh in the making. Its edges and faces are found by their vertices. Vertices are only ever added,
 * so a split leaves what is known of the other simplices valid.
 */
#ifndef LIB_DGMESH_CURVED_DRAFT_H
#define LIB_DGMESH_CURVED_DRAFT_H

#include "dgmesh/curved/terms.h"
#include "dgmesh/recognise/outline.h"

enum {
    NO_VERTEX = -1
};

/* How mending may move a vertex or bend an edge. */
typedef struct {
    enum {
        MOVES_FREELY,
        MOVES_ON_SURFACE,
        STAYS
    } kind;
    const shape *surface; /* a plane or an exact one */
} freedom;

typedef struct {
    vec point, shift;
    freedom moves;
    bool is_apex;
    bool is_near_curve; /* if no vertex of a cell is, it is straight */
    int64_t first_link;
} draft_vertex;

/* An edge or a triangle that is on the outline, or an edge that has been bent. */
typedef struct {
    int32_t vertices[3]; /* ascending; an edge ends in NO_VERTEX */
    locus where;
    freedom moves; /* of a face: that of new edges in it */
    bool is_drawn, is_fitted, is_split;
    vec bend; /* of an edge within a curved surface */
    term_fit fit;
} draft_simplex;

typedef struct {
    int32_t vertices[MAX_CORNERS], face_labels[MAX_CORNERS], label;
    bool is_measured;
    double least; /* determinant of F, if measured */
} draft_cell;

typedef struct {
    int32_t cell;
    int64_t next;
} draft_link;

typedef struct {
    const outline *lines;
    int dimension;
    draft_vertex *vertices;
    draft_cell *cells;
    draft_simplex *simplices;
    draft_link *links; /* from each vertex to its cells, and to some that it has left */
    int64_t vertex_count, cell_count, simplex_count, link_count;
    int64_t vertex_capacity, cell_capacity, simplex_capacity, link_capacity;
    int64_t *table, table_size; /* one more than the index of a simplex, or 0 */

    int32_t *star;
    int64_t star_count, star_capacity;
    term_fitter fitter;
    double ambition; /* scales the determinants that mending aims at; 1 at first */
    int64_t effort;  /* of bending so far, in evaluations of a cell */
} draft;

/* From a recognised outline, which is borrowed. Release the draft in any case. */
int draft_create(draft *work, const outline *lines);
void draft_release(draft *work);

/* The vertices may come in any order; c is NO_VERTEX for an edge. The pointers last until a simplex is added.
 */
draft_simplex *draft_find(const draft *work, int32_t a, int32_t b, int32_t c);
int draft_add(draft *work, int32_t a, int32_t b, int32_t c, draft_simplex **added);

int draft_add_vertex(draft *work, draft_vertex vertex);
int draft_add_cell(draft *work, draft_cell cell);
int draft_link_cell(draft *work, int32_t vertex, int32_t cell);

/* Put in `star` the cells that have the edge, or the vertex if a and b are the same. */
int draft_gather_star(draft *work, int32_t a, int32_t b);

static inline vec draft_true_point(const draft *work, int32_t vertex)
{
    return vec_add(work->vertices[vertex].point, work->vertices[vertex].shift);
}

/* The map of a cell, without its shapes. Returns false, and may leave it unset, if there is none near it. */
bool draft_patch(const draft *work, int32_t cell, map_patch *patch);

/* Move the vertices onto their shapes, and find the apexes of cones. */
void draft_place_vertices(draft *work);

/* Give the new curved edges and faces their polynomials. */
int draft_fit(draft *work);

/* Give new ones to those in the star that have both a and b. */
int draft_refit_star(draft *work, int32_t a, int32_t b);

/* Halve an edge, and all that has it. */
int draft_split(draft *work, int32_t a, int32_t b);

/*
 * Move the vertex a = b, or bend the edge a < b, so as to raise the determinants round it. On a curved
 * surface that takes new polynomials, and is done only if it `may_slide`.
 */
int draft_bend(draft *work, int32_t a, int32_t b, bool may_slide);

typedef enum {
    MEND_NOTHING,
    MEND_BY_BENDING,
    MEND_BY_SPLITTING, /* and by bending */
    MEND_BY_SLIDING    /* and by both; it makes for higher degrees and more splits */
} mending;

/* Follow the shapes, and make the cells as sound as these means can. Tells if any stays turned over. */
int draft_mend(draft *work, mending means, bool *is_turned);

/* The straight mesh, with the groups of the outline's. */
int draft_to_mesh(dgmesh_mesh **mesh, const draft *work);

/* The map, which takes over the polynomials. `mesh` has the draft's cells. `patches` may be NULL. */
int draft_to_map(true_shape **map, int32_t *patches, draft *work, const dgmesh_mesh *mesh);

#endif

/* The faces of a 3D outline, divided into connected pieces. Each piece comes to lie on one surface. */
#ifndef LIB_DGMESH_RECOGNISE_PIECES_H
#define LIB_DGMESH_RECOGNISE_PIECES_H

#include "dgmesh/recognise/outline.h"

typedef enum {
    PIECE_OPEN,
    PIECE_SETTLED, /* its faces have their class and their shape */
    PIECE_SPLIT
} piece_state;

typedef struct {
    int32_t first, count; /* in `order` */
    piece_state state;
    bool is_fitted; /* some shape fits it, though nothing may prove that */
} piece;

typedef struct {
    outline *lines;
    int32_t *order, *queue;
    piece *list;
    int64_t count, capacity;

    int32_t *marks; /* for each face, for whoever splits a piece */

    /* A face, an edge or a vertex has been met if its entry equals the stamp. */
    int64_t stamp, *face_stamps, *edge_stamps, *vertex_stamps;
    int64_t *vertex_nodes; /* its place in `nodes` */
    node_list nodes;
} piece_set;

/* With one piece that holds all the faces. Release the set in any case. */
int pieces_create(piece_set *set, outline *lines);
void pieces_release(piece_set *set);

static inline outline_face *piece_face(const piece_set *set, int32_t index, int32_t i)
{
    return &set->lines->faces[set->order[set->list[index].first + i]];
}

typedef bool (*face_joiner)(const piece_set *set, const outline_edge *edge, int32_t from, int32_t to);

/*
 * Put in `queue` the faces of one piece that can be reached from `seed` and have not been met yet, nearest
 * first, and at most `limit`. Returns how many.
 */
int32_t pieces_flood(piece_set *set, int32_t seed, face_joiner joins, int32_t limit);

/* Replace a piece by its connected parts, which go to the end of the list. */
int pieces_split(piece_set *set, int32_t index, face_joiner joins);

/* Joiners. */
bool joins_if_smooth(const piece_set *set, const outline_edge *edge, int32_t from, int32_t to);
bool joins_if_coplanar(const piece_set *set, const outline_edge *edge, int32_t from, int32_t to);

/* Start a new list of nodes, and add those of faces to it. */
void pieces_clear_nodes(piece_set *set);
int pieces_add_nodes(piece_set *set, const int32_t *faces, int32_t count);

/* Both for a piece. The cloud lasts until the list next changes. */
int pieces_cloud(piece_set *set, int32_t index, node_cloud *cloud);

void pieces_settle(piece_set *set, int32_t index, face_class class, const shape *form);

/* Whether the piece ends at an edge. */
bool piece_ends_at(const outline *lines, int32_t index, const outline_edge *edge);

/* Give every face its class and its shape. */
int recognise_surfaces(outline *lines);

/* Fit the first kind of curved surface that suits the nodes. */
bool fit_surface(const node_cloud *cloud, shape *form);

/* Whether a neighbour is tangent to the surface, or is a plane that holds its axis. */
bool neighbors_confirm(const piece_set *set, int32_t index, const shape *form);

/* Settle the open pieces from `first` on that lie on a plane, or provably on another surface. */
int prove_surfaces(piece_set *set, int32_t first);

/* Reconsider a cylinder or a cone that has nodes on two rims only. */
int review_band(piece_set *set, int32_t index);

/* Give each face of a piece its own free-form surface. */
int reconstruct_surface(piece_set *set, int32_t index);

/* The plane of a face, as a free-form surface that keeps its polynomial in `graph`. */
shape flat_graph(const outline *lines, const outline_face *face, shape_graph *graph);

#endif

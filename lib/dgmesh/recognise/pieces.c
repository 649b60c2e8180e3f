#include "dgmesh/recognise/pieces.h"

#include "common/memory.h"

#include <string.h>

int pieces_create(piece_set *set, outline *lines)
{
    *set = (piece_set){.lines = lines};
    TRY(ALLOCATE(set->order, lines->face_count));
    TRY(ALLOCATE(set->queue, lines->face_count));
    TRY(ALLOCATE(set->marks, lines->face_count));
    TRY(ALLOCATE(set->face_stamps, lines->face_count));
    TRY(ALLOCATE(set->edge_stamps, lines->edge_count));
    TRY(ALLOCATE(set->vertex_stamps, lines->mesh->vertex_count));
    TRY(ALLOCATE(set->vertex_nodes, lines->mesh->vertex_count));
    TRY(RESERVE(set->list, set->capacity, 1));
    for (int32_t i = 0; i < lines->face_count; i++)
        set->order[i] = i;
    set->list[set->count++] = (piece){.count = lines->face_count};
    return STATUS_OK;
}

void pieces_release(piece_set *set)
{
    free(set->order);
    free(set->queue);
    free(set->list);
    free(set->marks);
    free(set->face_stamps);
    free(set->edge_stamps);
    free(set->vertex_stamps);
    free(set->vertex_nodes);
    free(set->nodes.nodes);
}

/* Normals are turned to agree with the face from which they are reached. */
int32_t pieces_flood(piece_set *set, int32_t seed, face_joiner joins, int32_t limit)
{
    outline *lines = set->lines;
    int32_t count = 0;
    set->queue[count++] = seed;
    set->face_stamps[seed] = set->stamp;
    for (int32_t i = 0; i < count; i++) {
        const outline_face *from = &lines->faces[set->queue[i]];
        for (int k = 0; k < 3; k++) {
            const outline_edge *edge = &lines->edges[from->edges[k]];
            for (int32_t j = 0; j < edge->face_count && count < limit; j++) {
                const int32_t next = lines->edge_faces[edge->first_face + j];
                outline_face *to = &lines->faces[next];
                if (set->face_stamps[next] == set->stamp || to->piece != from->piece ||
                    !joins(set, edge, set->queue[i], next))
                    continue;
                if (vec_dot(from->normal, to->normal) < 0)
                    to->normal = vec_scaled(to->normal, -1);
                set->face_stamps[next] = set->stamp;
                set->queue[count++] = next;
            }
        }
    }
    return count;
}

static int split_faces(piece_set *set, const int32_t *faces, piece whole, face_joiner joins)
{
    set->stamp++;
    for (int32_t i = 0, first = whole.first; i < whole.count; i++) {
        if (set->face_stamps[faces[i]] == set->stamp)
            continue;
        const int32_t count = pieces_flood(set, faces[i], joins, INT32_MAX);
        TRY(RESERVE(set->list, set->capacity, set->count + 1));
        for (int32_t j = 0; j < count; j++) {
            set->order[first + j] = set->queue[j];
            set->lines->faces[set->queue[j]].piece = (int32_t)set->count;
        }
        set->list[set->count++] = (piece){.first = first, .count = count};
        first += count;
    }
    return STATUS_OK;
}

int pieces_split(piece_set *set, int32_t index, face_joiner joins)
{
    const piece whole = set->list[index];
    int32_t *faces;
    TRY(DUPLICATE(faces, set->order + whole.first, whole.count));
    set->list[index].state = PIECE_SPLIT;
    const int status = split_faces(set, faces, whole, joins);
    free(faces);
    return status;
}

bool joins_if_smooth(const piece_set *set, const outline_edge *edge, int32_t from, int32_t to)
{
    (void)set, (void)from, (void)to;
    return edge->turn <= SHARP_TURN;
}

bool joins_if_coplanar(const piece_set *set, const outline_edge *edge, int32_t from, int32_t to)
{
    (void)from, (void)to;
    const vec start = outline_point(set->lines, edge->vertices[0]);
    const double length = vec_distance(start, outline_point(set->lines, edge->vertices[1]));
    return edge->turn <= fmin(1e-9 + 16 * outline_blur(set->lines, start) / length, 0.01);
}

bool piece_ends_at(const outline *lines, int32_t index, const outline_edge *edge)
{
    return edge->face_count != 2 || face_at_edge(lines, edge, 0)->piece != index ||
           face_at_edge(lines, edge, 1)->piece != index;
}

void pieces_clear_nodes(piece_set *set)
{
    set->stamp++;
    set->nodes.count = 0;
}

static int add_vertex(piece_set *set, int32_t vertex, vec normal, bool is_border)
{
    if (set->vertex_stamps[vertex] != set->stamp) {
        set->vertex_stamps[vertex] = set->stamp;
        set->vertex_nodes[vertex] = set->nodes.count;
        TRY(node_list_add(&set->nodes, (fit_node){.point = outline_point(set->lines, vertex)}));
    }
    fit_node *node = &set->nodes.nodes[set->vertex_nodes[vertex]];
    node->normal = vec_step(node->normal, vec_dot(node->normal, normal) < 0 ? -1 : 1, normal);
    node->is_border |= is_border;
    return STATUS_OK;
}

static int add_nodes_of_face(piece_set *set, const outline_face *face)
{
    const outline *lines = set->lines;
    bool is_border[3];
    for (int k = 0; k < 3; k++)
        is_border[k] = piece_ends_at(lines, face->piece, &lines->edges[face->edges[k]]);
    for (int k = 0; k < 3; k++)
        TRY(add_vertex(set, face->vertices[k], face->normal,
                       is_border[(k + 1) % 3] || is_border[(k + 2) % 3]));
    for (int32_t j = 0; j < face->node_count; j++) {
        const sampled_node *node = &face->nodes[j];
        const int k = node->ends[0] == face->vertices[1] ? 0 : node->ends[1] == face->vertices[2] ? 1 : 2;
        const bool is_on_edge = node->ends[0] >= 0;
        if (!is_on_edge || set->edge_stamps[face->edges[k]] != set->stamp)
            TRY(node_list_add(
                &set->nodes, (fit_node){vec_load(3, node->point), face->normal, is_on_edge && is_border[k]}));
    }
    for (int k = 0; k < 3; k++)
        set->edge_stamps[face->edges[k]] = set->stamp;
    return STATUS_OK;
}

int pieces_add_nodes(piece_set *set, const int32_t *faces, int32_t count)
{
    for (int32_t i = 0; i < count; i++)
        TRY(add_nodes_of_face(set, &set->lines->faces[faces[i]]));
    return STATUS_OK;
}

int pieces_cloud(piece_set *set, int32_t index, node_cloud *cloud)
{
    pieces_clear_nodes(set);
    TRY(pieces_add_nodes(set, set->order + set->list[index].first, set->list[index].count));
    *cloud = (node_cloud){.nodes = set->nodes.nodes, .count = set->nodes.count, .noise = set->lines->noise};
    return STATUS_OK;
}

void pieces_settle(piece_set *set, int32_t index, face_class class, const shape *form)
{
    set->list[index].state = PIECE_SETTLED;
    for (int32_t i = 0; i < set->list[index].count; i++) {
        piece_face(set, index, i)->class = class;
        piece_face(set, index, i)->form = form;
    }
}

/* Between a mesh and a triangulation, and which nodes of the latter are corners. */
#include "common/memory.h"
#include "dgmesh/mesh/connect.h"
#include "dgmesh/mesh/measure.h"
#include "dgmesh/mesh/rule.h"
#include "dgmesh/refine/remesh/triangulation.h"

/*
 * An outline is straight at a node that is this close to the chord, as a share of the largest coordinate...
 */
static const double STRAIGHT_DISTANCE = 1e-13;

/* ...and turns it by less than this angle, which keeps true corners among tiny cells. */
static const double STRAIGHT_ANGLE = 1e-4;

/* The outline edges at one node. */
typedef struct {
    int32_t count, ends[2], outlines[2];
} junction;

/* The corners in counterclockwise order are 0, 1, 2 or 0, 2, 1; either map is its own inverse. */
static int turned(bool clockwise, int corner)
{
    return clockwise ? (3 - corner) % 3 : corner;
}

static int32_t patch_of(const dgmesh_mesh *mesh, int32_t cell)
{
    return mesh->patches ? mesh->patches[cell] : NO_PATCH;
}

static void copy_cell(triangulation *net, const dgmesh_mesh *mesh, const bool *seams, const bool *clockwise,
                      int32_t cell)
{
    for (int i = 0; i < 3; i++) {
        const int64_t across = mesh_slot(mesh, cell, turned(clockwise[cell], (i + 2) % 3));
        const int32_t neighbor = mesh->neighbors[across], label = mesh->face_labels[across];
        half_edge edge = {mesh->cells[mesh_slot(mesh, cell, turned(clockwise[cell], i))], NO_EDGE, label,
                          mesh->cell_labels[cell], patch_of(mesh, cell)};
        if (neighbor != NO_NEIGHBOR) {
            edge.twin = 3 * neighbor + (turned(clockwise[neighbor], mesh->neighbor_faces[across]) + 1) % 3;
            if (label == 0 && mesh->cell_labels[neighbor] == edge.region &&
                patch_of(mesh, neighbor) == edge.patch && !(seams && seams[across]))
                edge.outline = NO_OUTLINE;
        }
        const double *point = mesh_point(mesh, edge.origin);
        net->edges[3 * cell + i] = edge;
        net->nodes[edge.origin] = (node){.point = {point[0], point[1]}, .edge = 3 * cell + i, .hint = cell};
        net->changed[edge.origin] = 0;
    }
}

static int copy_cells(triangulation *net, const dgmesh_mesh *mesh, const bool *seams)
{
    bool *clockwise;
    TRY(ALLOCATE(clockwise, mesh->cell_count));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        clockwise[cell] = mesh_cell_orientation(mesh, cell) < 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        copy_cell(net, mesh, seams, clockwise, cell);
    free(clockwise);
    return STATUS_OK;
}

static void add_branch(junction *at, int32_t end, int32_t outline)
{
    at->ends[at->count % 2] = end;
    at->outlines[at->count++ % 2] = outline;
}

static bool is_straight(const double *before, const double *point, const double *after, double extent)
{
    const double u[] = {point[0] - before[0], point[1] - before[1]},
                 v[] = {after[0] - point[0], after[1] - point[1]};
    const double cross = fabs(u[0] * v[1] - u[1] * v[0]), dot = u[0] * v[0] + u[1] * v[1];
    return cross < STRAIGHT_ANGLE * dot &&
           cross <= STRAIGHT_DISTANCE * extent * hypot(u[0] + v[0], u[1] + v[1]);
}

static int classify_nodes(triangulation *net, const bool *pinned)
{
    junction *junctions;
    TRY(ALLOCATE(junctions, net->node_count));
    double extent = 0;
    for (int32_t edge = 0; edge < net->edge_count; edge++) {
        const half_edge own = net->edges[edge];
        if (own.outline == NO_OUTLINE || own.twin > edge)
            continue;
        const int32_t end = net->edges[next_edge(edge)].origin;
        add_branch(&junctions[own.origin], end, own.outline);
        add_branch(&junctions[end], own.origin, own.outline);
        extent = larger_size(larger_size(extent, net->nodes[end].point[0]), net->nodes[end].point[1]);
    }
    for (int32_t i = 0; i < net->node_count; i++) {
        const junction *at = &junctions[i];
        const bool slides = at->count == 2 && at->outlines[0] == at->outlines[1] &&
                            is_straight(net->nodes[at->ends[0]].point, net->nodes[i].point,
                                        net->nodes[at->ends[1]].point, extent);
        net->nodes[i].kind = at->count == 0 ? NODE_FREE : slides ? NODE_SLIDING : NODE_CORNER;
        if (pinned && pinned[i])
            net->nodes[i].kind = NODE_CORNER;
    }
    free(junctions);
    return STATUS_OK;
}

int triangulation_from_mesh(triangulation *net, const dgmesh_mesh *mesh, mesh_seams seams)
{
    *net = (triangulation){0};
    if (mesh->cell_count > MAX_TRIANGLES)
        return FAIL(STATUS_LIMIT, "the remesher cannot hold more than %d cells", MAX_TRIANGLES);
    net->node_count = mesh->vertex_count;
    net->triangle_count = mesh->cell_count;
    net->edge_count = 3 * mesh->cell_count;
    TRY(RESERVE(net->nodes, net->node_capacity, net->node_count));
    TRY(RESERVE(net->changed, net->changed_capacity, net->node_count));
    TRY(RESERVE(net->edges, net->edge_capacity, net->edge_count));
    TRY(copy_cells(net, mesh, seams.faces));
    return classify_nodes(net, seams.vertices);
}

/*
 * Ties go by the numbers of the edges. The order is the same from both sides, so no closure runs in a circle.
 */
static int32_t longest_edge(const triangulation *net, int32_t triangle)
{
    int32_t longest = NO_EDGE, longest_number = NO_EDGE;
    double longest_length = -1;
    for (int32_t edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const int32_t number = net->edges[edge].twin > edge ? net->edges[edge].twin : edge;
        const double length = length_between(origin_of(net, number), origin_of(net, next_edge(number)));
        if (length > longest_length || (length == longest_length && number > longest_number)) {
            longest = edge;
            longest_number = number;
            longest_length = length;
        }
    }
    return longest;
}

static void write_cell(dgmesh_mesh *mesh, const triangulation *net, int32_t cell)
{
    int32_t edge = next_edge(longest_edge(net, cell)), vertices[3];
    for (int i = 0; i < 3; i++, edge = next_edge(edge))
        vertices[i] = net->edges[edge].origin;
    const uint16_t rule = rule_from_vertices(2, vertices, 2);
    for (int i = 0; i < 3; i++, edge = next_edge(edge)) {
        const int64_t slot = mesh_slot(mesh, cell, rule_corner(rule, i));
        const int32_t outline = net->edges[next_edge(edge)].outline;
        mesh->cells[slot] = vertices[i];
        mesh->face_labels[slot] = outline == NO_OUTLINE ? 0 : outline;
    }
    mesh->cell_labels[cell] = net->edges[edge].region;
    if (mesh->patches)
        mesh->patches[cell] = net->edges[edge].patch;
    mesh->bisection_rules[cell] = rule;
}

static int write_mesh(dgmesh_mesh *mesh, const triangulation *net)
{
    TRY(ALLOCATE(mesh->bisection_rules, mesh->cell_count));
    for (int64_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        for (int k = 0; k < 2; k++)
            mesh->coordinates[2 * vertex + k] = net->nodes[vertex].point[k];
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        write_cell(mesh, net, cell);
    return mesh_connect_numbered(mesh);
}

int triangulation_to_mesh(dgmesh_mesh **mesh, const triangulation *net, const dgmesh_mesh *model)
{
    dgmesh_mesh *built;
    TRY(mesh_allocate_like(&built, model, net->node_count, net->triangle_count));
    return mesh_deliver(mesh, built, write_mesh(built, net));
}

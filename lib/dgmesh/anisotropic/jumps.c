/*
 * Each probe is four points on a line that crosses an edge, or passes a vertex along the boundary: two just
 * beside it, and two much further out. A continuous function changes far less between the first two than
 * beyond them.
 */
#include "dgmesh/anisotropic/jumps.h"

#include "common/memory.h"
#include "dgmesh/mesh/map.h"

#include <float.h>
#include <math.h>

/* The distances of the points, as shares of the way to the next vertex. */
static const double NEAR = 1e-7, FAR = 1e-3;

/* A smaller change, relative to the values, may be rounding. */
static const double LEAST_JUMP = 1e-9;

typedef struct {
    double points[4][2]; /* far, near, near, far */
} probe;

static void map_point(const dgmesh_mesh *mesh, int32_t cell, double *point)
{
    if (!mesh_cell_is_curved(mesh, cell))
        return;
    double barycentric[MAX_CORNERS];
    mesh_barycentric(mesh, cell, point, barycentric);
    mesh_map_points(mesh, cell, 1, barycentric, point, NULL);
}

/*
 * The true points on one side of `middle`, towards `end`; both are straight points of the cell. They stay
 * clear of the rounding in the coordinates.
 */
static void aim_probe(probe *p, int side, const dgmesh_mesh *mesh, int32_t cell, const double *middle,
                      const double *end)
{
    const double rounding =
        1024 * DBL_EPSILON * hypot(middle[0], middle[1]) / hypot(end[0] - middle[0], end[1] - middle[1]);
    const double near = fmin(0.1, fmax(NEAR, rounding)), far = fmin(0.9, near * FAR / NEAR);
    for (int k = 0; k < 2; k++) {
        p->points[1 + side][k] = middle[k] + near * (end[k] - middle[k]);
        p->points[3 * side][k] = middle[k] + far * (end[k] - middle[k]);
    }
    map_point(mesh, cell, p->points[1 + side]);
    map_point(mesh, cell, p->points[3 * side]);
}

/* Sets *jumps, and never clears it. */
static int look_for_jump(const term_set *terms, term_part part, const probe *p, bool *jumps)
{
    if (!(terms->spatial & part) || *jumps)
        return STATUS_OK;
    double storage[4 * MAX_COMPONENTS];
    samples s;
    TRY(terms_evaluate(terms, part, 2, 4, &p->points[0][0], storage, &s));
    double across = 0, beside = 0, size = 0;
    for (int i = 0; i < s.step; i++) {
        const double v[] = {sample_at(s, 0)[i], sample_at(s, 1)[i], sample_at(s, 2)[i], sample_at(s, 3)[i]};
        across += fabs(v[2] - v[1]);
        beside += fabs(v[1] - v[0]) + fabs(v[3] - v[2]);
        size += fabs(v[1]) + fabs(v[2]);
    }
    *jumps = across > beside + LEAST_JUMP * size;
    return STATUS_OK;
}

static int look_for_jumps(const term_set *terms, unsigned parts, const probe *p, bool *jumps)
{
    for (; parts; parts &= parts - 1)
        TRY(look_for_jump(terms, 1u << __builtin_ctz(parts), p, jumps));
    return STATUS_OK;
}

static const double *corner_of(const dgmesh_mesh *mesh, int32_t cell, int corner)
{
    return mesh_point(mesh, mesh->cells[mesh_slot(mesh, cell, corner % 3)]);
}

/* The probe is off the middle, where a line that merely crosses the edges of a regular mesh would pass. */
static int probe_edge(const dgmesh_problem *problem, const dgmesh_mesh *mesh, int32_t cell, int face,
                      bool *seams)
{
    const int64_t slot = mesh_slot(mesh, cell, face);
    const int32_t neighbor = mesh->neighbors[slot];
    const double *a = corner_of(mesh, cell, face + 1), *b = corner_of(mesh, cell, face + 2), share = M_1_PI;
    const double middle[] = {a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])};
    probe p;
    aim_probe(&p, 0, mesh, cell, middle, corner_of(mesh, cell, face));
    aim_probe(&p, 1, mesh, neighbor, middle, corner_of(mesh, neighbor, mesh->neighbor_faces[slot]));

    TRY(look_for_jumps(terms_of_cell(problem, mesh, cell), PARTS_OF_EQUATION, &p, &seams[slot]));
    for (const goal_functional *goal = problem->goals; goal < problem->goals + problem->goal_count; goal++)
        if (goal_has_cell(goal, mesh, cell))
            TRY(look_for_jump(&goal->terms, PART_WEIGHT, &p, &seams[slot]));
    seams[mesh_slot(mesh, neighbor, mesh->neighbor_faces[slot])] = seams[slot];
    return STATUS_OK;
}

typedef struct {
    const double *end; /* of the first boundary edge found at the vertex */
    const term_set *terms;
    int32_t cell;
} first_edge;

static int probe_boundary(const dgmesh_problem *problem, const dgmesh_mesh *mesh, int32_t cell, int face,
                          first_edge *firsts, bool *pinned)
{
    const term_set *terms = terms_of_face(problem, mesh, cell, face);
    for (int i = 1; i <= 2; i++) {
        const int32_t vertex = mesh->cells[mesh_slot(mesh, cell, (face + i) % 3)];
        const double *end = corner_of(mesh, cell, face + 3 - i);
        if (firsts[vertex].terms != terms) {
            firsts[vertex] = (first_edge){end, terms, cell};
            continue;
        }
        probe p;
        aim_probe(&p, 0, mesh, firsts[vertex].cell, mesh_point(mesh, vertex), firsts[vertex].end);
        aim_probe(&p, 1, mesh, cell, mesh_point(mesh, vertex), end);
        TRY(look_for_jumps(terms, PARTS_OF_CONDITION, &p, &pinned[vertex]));
        for (int k = 0; k < problem->goal_count; k++)
            if (goal_has_face(&problem->goals[k], mesh, cell, face))
                TRY(look_for_jump(&problem->goals[k].terms, PART_WEIGHT, &p, &pinned[vertex]));
    }
    return STATUS_OK;
}

static int probe_faces(const dgmesh_problem *problem, const dgmesh_mesh *mesh, first_edge *firsts,
                       mesh_seams *seams)
{
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face < 3; face++) {
            const int32_t neighbor = mesh->neighbors[mesh_slot(mesh, cell, face)];
            if (neighbor == NO_NEIGHBOR ||
                (neighbor < cell && mesh->face_labels[mesh_slot(mesh, cell, face)] != 0))
                TRY(probe_boundary(problem, mesh, cell, face, firsts, seams->vertices));
            else if (neighbor < cell && mesh->cell_labels[neighbor] == mesh->cell_labels[cell])
                TRY(probe_edge(problem, mesh, cell, face, seams->faces));
        }
    return STATUS_OK;
}

int find_jumps(const dgmesh_problem *problem, const dgmesh_mesh *mesh, mesh_seams *seams)
{
    TRY(ALLOCATE(seams->faces, 3 * (int64_t)mesh->cell_count));
    TRY(ALLOCATE(seams->vertices, mesh->vertex_count));
    first_edge *firsts;
    TRY(ALLOCATE(firsts, mesh->vertex_count));
    const int status = probe_faces(problem, mesh, firsts, seams);
    free(firsts);
    return status;
}

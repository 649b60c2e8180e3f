#include "dgmesh/io/slice.h"

#include "common/status.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/mesh/measure.h"
#include "dgmesh/shape/vector.h"

/* A cell of the goal, or a face. */
typedef struct {
    int32_t cell;
    int face;
} member;

#define BEFORE_MEMBERS ((member){-1, MAX_DIMENSION})

static bool next_member(member *at, const dgmesh_mesh *mesh, const goal_functional *goal)
{
    for (;;) {
        *at =
            at->face < MAX_DIMENSION ? (member){at->cell, at->face + 1} : (member){at->cell + 1, WHOLE_CELL};
        if (at->cell == mesh->cell_count)
            return false;
        if (at->face == WHOLE_CELL ? !goal || goal_has_cell(goal, mesh, at->cell)
                                   : goal && goal_has_face(goal, mesh, at->cell, at->face))
            return true;
    }
}

static vec centroid_of(const dgmesh_mesh *mesh, member part)
{
    vec centroid;
    mesh_map_centroid(mesh, part.cell, part.face, centroid.x);
    return centroid;
}

/* Rounded to a small share of the goal's size, since the picture names it. */
static vec centroid_of_goal(const dgmesh_mesh *mesh, const goal_functional *goal)
{
    vec mean = {{0}}, spread = {{0}};
    double total = 0;
    for (member at = BEFORE_MEMBERS; next_member(&at, mesh, goal);) {
        const double measure = mesh_measure_of(mesh, at.cell, at.face);
        total += measure;
        mean = vec_step(mean, measure / total, vec_sub(centroid_of(mesh, at), mean));
    }
    for (member at = BEFORE_MEMBERS; next_member(&at, mesh, goal);)
        for (int k = 0; k < 3; k++)
            spread.x[k] = fmax(spread.x[k], fabs(centroid_of(mesh, at).x[k] - mean.x[k]));
    for (int k = 0; k < 3; k++)
        if (spread.x[k] > 1e-9 * fabs(mean.x[k]) + 1e-280) {
            const double unit = pow(10, floor(log10(spread.x[k] / 5)));
            mean.x[k] = unit * round(mean.x[k] / unit) + 0;
        }
    return mean;
}

static vec nearest_centroid(const dgmesh_mesh *mesh, const goal_functional *goal, vec point)
{
    vec nearest = point;
    double least = HUGE_VAL;
    for (member at = BEFORE_MEMBERS; next_member(&at, mesh, goal);) {
        const vec centroid = centroid_of(mesh, at);
        if (vec_distance(centroid, point) < least) {
            least = vec_distance(centroid, point);
            nearest = centroid;
        }
    }
    return nearest;
}

static void add_length(void *sum, const section_point *ends)
{
    *(double *)sum += hypot(ends[1].x[0] - ends[0].x[0], ends[1].x[1] - ends[0].x[1]);
}

static void add_area(void *sum, const section_point *corners)
{
    const double *a = corners[0].x, *b = corners[1].x, *c = corners[2].x;
    *(double *)sum += fabs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2;
}

/* The root of the area of the goal's cells in the section, or the length of its faces there. */
static double size_shown(const section *cut, const goal_functional *goal)
{
    double length = 0, area = 0;
    for (member at = BEFORE_MEMBERS; next_member(&at, cut->mesh, goal);)
        section_visit(cut, at.cell, at.face, at.face == WHOLE_CELL ? add_area : add_length,
                      at.face == WHOLE_CELL ? &area : &length);
    return length + sqrt(area);
}

static double merit_of(const section *cut, const goal_functional *goal)
{
    const double domain = size_shown(cut, NULL);
    if (!goal || !goal->kind->is_at_point)
        return domain * size_shown(cut, goal);
    const int *axes = cut->plane.axes;
    const vec direction = vec_unit(vec_load(3, terms_constant(&goal->terms, DGMESH_GOAL_DIRECTION)));
    const double in_plane = vec_length(direction) > 0 ? hypot(direction.x[axes[0]], direction.x[axes[1]]) : 1;
    /* A side of the domain may show no more than its boundary values. */
    double low[3], high[3];
    vertex_bounds(cut->mesh, low, high);
    const bool is_side = section_holds(cut, low) || section_holds(cut, high);
    return domain * in_plane * (is_side ? 0.5 : 1);
}

/* Leaves `chosen` and `best` as they are if no plane through the point has more merit. */
static int try_planes(slice *chosen, double *best, const dgmesh_mesh *mesh, const goal_functional *goal,
                      vec point)
{
    for (int axis = 2; axis >= 0; axis--) {
        section cut;
        const int status = section_create(&cut, mesh, slice_across(axis, point.x[axis]), HUGE_VAL);
        const double merit = status == STATUS_OK ? merit_of(&cut, goal) : 0;
        /* The margin keeps the mesh from deciding between the planes of a symmetric body. */
        if (merit > 1.1 * *best) {
            *best = merit;
            *chosen = cut.plane;
        }
        section_release(&cut);
        TRY(status);
    }
    return STATUS_OK;
}

int slice_choose(slice *chosen, const dgmesh_mesh *mesh, const goal_functional *goal)
{
    *chosen = slice_across(2, 0);
    if (mesh->dimension == 2)
        return STATUS_OK;
    const bool is_at_point = goal && goal->kind->is_at_point;
    const vec point = is_at_point ? vec_load(3, terms_constant(&goal->terms, DGMESH_GOAL_POSITION))
                                  : centroid_of_goal(mesh, goal);
    double best = 0;
    chosen->level = point.x[2];
    TRY(try_planes(chosen, &best, mesh, goal, point));
    /* All three may pass between the parts of a goal. */
    return best > 0 || is_at_point
               ? STATUS_OK
               : try_planes(chosen, &best, mesh, goal, nearest_centroid(mesh, goal, point));
}

/*
 * Point location by a walk from cell to cell, backed by a tree of bounding boxes for when there is no hint or
 * the walk meets the boundary.
 */
#include "dgmesh/mesh/locate.h"

#include "common/memory.h"
#include "dgmesh/mesh/box_tree.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/mesh/measure.h"

#include <float.h>
#include <math.h>

enum {
    LONGEST_WALK = 64
};

struct mesh_locator {
    const dgmesh_mesh *mesh;
    bool follows_map;
    double doubt; /* how far outside the curved faces a point of the true boundary may be */
    box_tree tree;
};

static bool is_mapped(const mesh_locator *locator, int32_t cell)
{
    return locator->follows_map && mesh_cell_is_curved(locator->mesh, cell);
}

static void include_cell(const void *context, int32_t cell, bounds *box)
{
    const mesh_locator *locator = context;
    const dgmesh_mesh *mesh = locator->mesh;
    if (is_mapped(locator, cell)) {
        bounds own;
        mesh_map_bounds(mesh, cell, own.low, own.high);
        bounds_include(box, mesh->dimension, own.low);
        bounds_include(box, mesh->dimension, own.high);
        return;
    }
    for (int corner = 0; corner <= mesh->dimension; corner++)
        bounds_include(box, mesh->dimension, mesh_point(mesh, mesh->cells[mesh_slot(mesh, cell, corner)]));
}

static void find_centroid(const void *context, int32_t cell, double *centroid)
{
    const mesh_locator *locator = context;
    mesh_centroid_of(locator->mesh, cell, WHOLE_CELL, centroid);
}

static int create(mesh_locator **locator, const dgmesh_mesh *mesh, bool follows_map)
{
    mesh_locator *built;
    TRY(ALLOCATE(built, 1));
    built->mesh = mesh;
    built->follows_map = follows_map;
    built->doubt = follows_map ? mesh_map_accuracy(mesh) : 0;
    const tree_items cells = {mesh->dimension, mesh->cell_count, built, find_centroid, include_cell};
    const int status = box_tree_build(&built->tree, &cells);
    if (status == STATUS_OK)
        *locator = built;
    else
        mesh_locator_destroy(built);
    return status;
}

int mesh_locator_create(mesh_locator **locator, const dgmesh_mesh *mesh)
{
    return create(locator, mesh, false);
}

int mesh_locator_create_curved(mesh_locator **locator, const dgmesh_mesh *mesh)
{
    return create(locator, mesh, true);
}

void mesh_locator_destroy(mesh_locator *locator)
{
    if (!locator)
        return;
    box_tree_release(&locator->tree);
    free(locator);
}

/* The corner with the lowest barycentric coordinate. */
static int lowest_corner(int dimension, const double *barycentric)
{
    int lowest = 0;
    for (int i = 1; i <= dimension; i++)
        lowest = barycentric[i] < barycentric[lowest] ? i : lowest;
    return lowest;
}

static void find_barycentric(const mesh_locator *locator, const double *point, mesh_location *at)
{
    if (is_mapped(locator, at->cell))
        mesh_map_invert(locator->mesh, at->cell, point, at->barycentric);
    else
        mesh_barycentric(locator->mesh, at->cell, point, at->barycentric);
}

static bool walk(const mesh_locator *locator, const double *point, mesh_location *at)
{
    const dgmesh_mesh *mesh = locator->mesh;
    for (int step = 0; step < LONGEST_WALK && at->cell != NO_NEIGHBOR; step++) {
        find_barycentric(locator, point, at);
        const int face = lowest_corner(mesh->dimension, at->barycentric);
        if (at->barycentric[face] >= 0)
            return true;
        at->cell = mesh->neighbors[mesh_slot(mesh, at->cell, face)];
    }
    return false;
}

typedef struct {
    const mesh_locator *locator;
    const double *point;
    bool inside_only;
    double reach; /* the squared distance to beat */
    mesh_location best;
} search;

static double squared_distance_to_box(const search *query, tree_node range)
{
    const bounds *box = &query->locator->tree.boxes[range.index];
    double square = 0;
    for (int k = 0; k < query->locator->mesh->dimension; k++) {
        const double below = box->low[k] - query->point[k], above = query->point[k] - box->high[k];
        const double gap = below > 0 ? below : above > 0 ? above : 0;
        square += gap * gap;
    }
    return square;
}

/* Returns whether the search is over. */
static bool try_cell(search *query, int32_t cell)
{
    const dgmesh_mesh *mesh = query->locator->mesh;
    mesh_location candidate = {.cell = cell};
    double square = 0;
    if (query->inside_only) {
        find_barycentric(query->locator, query->point, &candidate);
        if (!(candidate.barycentric[lowest_corner(mesh->dimension, candidate.barycentric)] >= 0))
            return false;
    } else {
        square = is_mapped(query->locator, cell)
                     ? mesh_map_nearest_point(mesh, cell, query->point, candidate.barycentric)
                     : mesh_nearest_point(mesh, cell, query->point, candidate.barycentric);
        if (!(square <= query->reach))
            return false;
    }
    query->best = candidate;
    query->reach = square;
    return square == 0;
}

static bool search_node(search *query, tree_node range)
{
    if (is_leaf(range)) {
        for (int32_t i = range.begin; i < range.end; i++)
            if (try_cell(query, query->locator->tree.items[i]))
                return true;
        return false;
    }
    const tree_node children[] = {child_of(range, 0), child_of(range, 1)};
    const double squares[] = {squared_distance_to_box(query, children[0]),
                              squared_distance_to_box(query, children[1])};
    const int nearer = squares[1] < squares[0];
    return (squares[nearer] <= query->reach && search_node(query, children[nearer])) ||
           (squares[!nearer] <= query->reach && search_node(query, children[!nearer]));
}

bool mesh_locate(const mesh_locator *locator, const double *point, double tolerance, mesh_location *where)
{
    const dgmesh_mesh *mesh = locator->mesh;
    double size = 0;
    for (int k = 0; k < mesh->dimension; k++) {
        if (!isfinite(point[k]))
            return false;
        const double extent = locator->tree.boxes[1].high[k] - locator->tree.boxes[1].low[k];
        size += fabs(point[k]) + extent;
    }
    mesh_location walker = {.cell = where->cell};
    if (walker.cell >= 0 && walker.cell < mesh->cell_count && walk(locator, point, &walker)) {
        *where = walker;
        return true;
    }
    const tree_node root = tree_root(&locator->tree);
    search query = {.locator = locator, .point = point, .inside_only = true, .best.cell = NO_HINT};
    if (!search_node(&query, root)) {
        const double reach = tolerance + 8 * DBL_EPSILON * size + locator->doubt;
        query.inside_only = false;
        query.reach = reach * reach;
        search_node(&query, root);
    }
    if (query.best.cell != NO_HINT)
        *where = query.best;
    return query.best.cell != NO_HINT;
}

/*
 * Point location by a walk from cell to cell, backed by a tree of bounding boxes for when there is no hint or
 * the walk meets the boundary. The tree splits at medians, so grading does not deepen it.
 */
#include "dgmesh/mesh/locate.h"

#include "common/memory.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/mesh/measure.h"

#include <float.h>
#include <math.h>

enum {
    LEAF_SIZE = 6,
    LONGEST_WALK = 64
};

typedef struct {
    double low[MAX_DIMENSION], high[MAX_DIMENSION];
} bounds;

/* Node i covers a range of `cells`, and its children 2i and 2i + 1 the two halves. The root is 1. */
struct mesh_locator {
    const dgmesh_mesh *mesh;
    bool follows_map;
    double doubt; /* how far outside the curved faces a point of the true boundary may be */
    int32_t *cells;
    bounds *boxes;
};

typedef struct {
    int64_t index;
    int32_t begin, end;
} node;

typedef struct {
    double centroid[MAX_DIMENSION];
    int32_t cell;
} site;

static const bounds EMPTY = {{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};

static node child_of(node parent, int side)
{
    const int32_t middle = parent.begin + (parent.end - parent.begin) / 2;
    return (node){2 * parent.index + side, side ? middle : parent.begin, side ? parent.end : middle};
}

static void include(bounds *box, int dimension, const double *point)
{
    for (int k = 0; k < dimension; k++) {
        box->low[k] = point[k] < box->low[k] ? point[k] : box->low[k];
        box->high[k] = point[k] > box->high[k] ? point[k] : box->high[k];
    }
}

/* Hoare's selection: no site before `middle` lies beyond one after it. */
static void split_at(site *sites, int64_t first, int64_t last, int64_t middle, int axis)
{
    while (first < last) {
        const double pivot = sites[middle].centroid[axis];
        int64_t i = first, j = last;
        while (i <= j) {
            while (sites[i].centroid[axis] < pivot)
                i++;
            while (sites[j].centroid[axis] > pivot)
                j--;
            if (i <= j) {
                const site moved = sites[i];
                sites[i++] = sites[j];
                sites[j--] = moved;
            }
        }
        first = j < middle ? i : first;
        last = middle < i ? j : last;
    }
}

static int widest_axis(const site *sites, node range, int dimension)
{
    bounds box = EMPTY;
    for (int32_t i = range.begin; i < range.end; i++)
        include(&box, dimension, sites[i].centroid);
    int axis = 0;
    for (int k = 1; k < dimension; k++)
        axis = box.high[k] - box.low[k] > box.high[axis] - box.low[axis] ? k : axis;
    return axis;
}

static bool is_mapped(const mesh_locator *locator, int32_t cell)
{
    return locator->follows_map && mesh_cell_is_curved(locator->mesh, cell);
}

static void include_cell(bounds *box, const mesh_locator *locator, int32_t cell)
{
    const dgmesh_mesh *mesh = locator->mesh;
    if (is_mapped(locator, cell)) {
        bounds own;
        mesh_map_bounds(mesh, cell, own.low, own.high);
        include(box, mesh->dimension, own.low);
        include(box, mesh->dimension, own.high);
        return;
    }
    for (int corner = 0; corner <= mesh->dimension; corner++)
        include(box, mesh->dimension, mesh_point(mesh, mesh->cells[mesh_slot(mesh, cell, corner)]));
}

static void build_node(mesh_locator *locator, site *sites, node range)
{
    const dgmesh_mesh *mesh = locator->mesh;
    bounds *box = &locator->boxes[range.index];
    *box = EMPTY;
    if (range.end - range.begin <= LEAF_SIZE) {
        for (int32_t i = range.begin; i < range.end; i++) {
            locator->cells[i] = sites[i].cell;
            include_cell(box, locator, sites[i].cell);
        }
        return;
    }
    split_at(sites, range.begin, range.end - 1, child_of(range, 1).begin,
             widest_axis(sites, range, mesh->dimension));
    for (int side = 0; side < 2; side++) {
        const node child = child_of(range, side);
        build_node(locator, sites, child);
        include(box, mesh->dimension, locator->boxes[child.index].low);
        include(box, mesh->dimension, locator->boxes[child.index].high);
    }
}

static int build_tree(mesh_locator *locator)
{
    const dgmesh_mesh *mesh = locator->mesh;
    int64_t leaf_count = 1;
    while (leaf_count * LEAF_SIZE < mesh->cell_count)
        leaf_count *= 2;
    TRY(ALLOCATE(locator->cells, mesh->cell_count));
    TRY(ALLOCATE(locator->boxes, 2 * leaf_count));
    site *sites;
    TRY(ALLOCATE(sites, mesh->cell_count));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        sites[cell].cell = cell;
        mesh_centroid_of(mesh, cell, WHOLE_CELL, sites[cell].centroid);
    }
    build_node(locator, sites, (node){1, 0, mesh->cell_count});
    free(sites);
    return STATUS_OK;
}

static int create(mesh_locator **locator, const dgmesh_mesh *mesh, bool follows_map)
{
    mesh_locator *built;
    TRY(ALLOCATE(built, 1));
    built->mesh = mesh;
    built->follows_map = follows_map;
    built->doubt = follows_map ? mesh_map_accuracy(mesh) : 0;
    const int status = build_tree(built);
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
    free(locator->cells);
    free(locator->boxes);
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

static double squared_distance_to_box(const search *query, node range)
{
    const bounds *box = &query->locator->boxes[range.index];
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

static bool search_node(search *query, node range)
{
    if (range.end - range.begin <= LEAF_SIZE) {
        for (int32_t i = range.begin; i < range.end; i++)
            if (try_cell(query, query->locator->cells[i]))
                return true;
        return false;
    }
    const node children[] = {child_of(range, 0), child_of(range, 1)};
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
        const double extent = locator->boxes[1].high[k] - locator->boxes[1].low[k];
        size += fabs(point[k]) + extent;
    }
    mesh_location walker = {.cell = where->cell};
    if (walker.cell >= 0 && walker.cell < mesh->cell_count && walk(locator, point, &walker)) {
        *where = walker;
        return true;
    }
    const node root = {1, 0, mesh->cell_count};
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

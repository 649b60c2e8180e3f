/*
 * A simplex of dimension k is divided as by Freudenthal: its lattice is n >= a_1 >= ... >= a_k >= 0, and a
 * small simplex goes from a point of it one step along each axis, in some order.
 */
#include "dgmesh/io/section.h"

#include "common/memory.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/mesh/measure.h"

#include <float.h>
#include <math.h>

enum {
    MAX_STEPS_2D = 64,
    MAX_STEPS_3D = 16,
    LATTICE_SIZE = (MAX_STEPS_3D + 1) * (MAX_STEPS_3D + 1) * (MAX_STEPS_3D + 1)
};

_Static_assert((MAX_STEPS_2D + 1) * (MAX_STEPS_2D + 1) <= LATTICE_SIZE, "the lattice serves both dimensions");
_Static_assert(4 * MAX_STEPS_3D * MAX_STEPS_3D <= SECTION_MAX_SEGMENTS, "each triangle may give a segment");

/* The distance of the cut from the level, as a share of the mesh: far below a pixel, and far above rounding.
 */
static const double SHIFT = 1e-5;

void vertex_bounds(const dgmesh_mesh *mesh, double *low, double *high)
{
    for (int k = 0; k < 3; k++) {
        low[k] = high[k] = k < mesh->dimension ? mesh_point(mesh, 0)[k] : 0;
        for (int32_t vertex = 1; vertex < mesh->vertex_count && k < mesh->dimension; vertex++) {
            low[k] = fmin(low[k], mesh_point(mesh, vertex)[k]);
            high[k] = fmax(high[k], mesh_point(mesh, vertex)[k]);
        }
    }
}

static bool may_be_cut(const section *self, int32_t cell)
{
    const dgmesh_mesh *mesh = self->mesh;
    const int axis = self->plane.axes[2];
    if (mesh_cell_is_curved(mesh, cell)) {
        double low[3], high[3];
        mesh_map_bounds(mesh, cell, low, high);
        return low[axis] <= self->cut && self->cut <= high[axis];
    }
    int above = 0;
    for (int i = 0; i < MAX_CORNERS; i++)
        above += mesh_point(mesh, mesh->cells[mesh_slot(mesh, cell, i)])[axis] > self->cut;
    return above % MAX_CORNERS != 0;
}

int section_create(section *self, const dgmesh_mesh *mesh, slice plane, double accuracy)
{
    double low[3], high[3];
    vertex_bounds(mesh, low, high);
    const int axis = plane.axes[2];
    const double shift = SHIFT * (high[axis] - low[axis]) + 16 * DBL_EPSILON * fabs(plane.level);
    const bool is_high = plane.level - low[axis] > high[axis] - plane.level;
    *self = (section){.mesh = mesh, .plane = plane, .cut = plane.level + (is_high ? -shift : shift)};
    TRY(ALLOCATE(self->steps, mesh->cell_count));
    TRY(ALLOCATE(self->lattice, LATTICE_SIZE));
    const int most = mesh->dimension == 2 ? MAX_STEPS_2D : MAX_STEPS_3D;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        if (mesh->dimension == 2 || may_be_cut(self, cell))
            self->steps[cell] =
                (uint8_t)fmin(fmax(ceil(sqrt(mesh_map_bulge(mesh, cell) / accuracy)), 1), most);
    return STATUS_OK;
}

void section_release(section *self)
{
    free(self->steps);
    free(self->lattice);
}

bool section_holds(const section *self, const double *point)
{
    const double level = self->plane.level;
    return self->mesh->dimension == 2 || fabs(point[self->plane.axes[2]] - level) <= fabs(self->cut - level);
}

/* A cell or a face, being divided. */
typedef struct {
    const section *owner;
    int dimension, steps;
    int corners[MAX_CORNERS]; /* of the cell */
    piece_visitor visit;
    void *context;
} division;

static double *place_in_lattice(const division *work, const int *a)
{
    return work->owner->lattice[a[0] + (work->steps + 1) * (a[1] + (work->steps + 1) * a[2])];
}

static void find_barycentric(const division *work, const int *a, double *barycentric)
{
    const int ends[MAX_CORNERS + 1] = {work->steps, a[0], a[1], a[2], 0};
    for (int i = 0; i <= work->dimension; i++)
        barycentric[work->corners[i]] = (double)(ends[i] - ends[i + 1]) / work->steps;
}

/* Go on to the next point with n >= a_1 >= ... >= a_k, or return false. The coordinates beyond k stay 0. */
static bool advance(int *a, int k, int n)
{
    for (int i = k - 1; i >= 0; a[i--] = 0)
        if (a[i] < (i > 0 ? a[i - 1] : n)) {
            a[i]++;
            return true;
        }
    return false;
}

static void fill_lattice(const division *work, int32_t cell)
{
    int a[3] = {0};
    do {
        double barycentric[MAX_CORNERS] = {0}, point[3] = {0}, *place = place_in_lattice(work, a);
        find_barycentric(work, a, barycentric);
        mesh_map_points(work->owner->mesh, cell, 1, barycentric, point, NULL);
        for (int k = 0; k < 3; k++)
            place[k] = point[work->owner->plane.axes[k]];
    } while (advance(a, work->dimension, work->steps));
}

static section_point crossing(const section_point *below, const section_point *above, double cut)
{
    const double share = (cut - below->x[2]) / (above->x[2] - below->x[2]);
    section_point point;
    for (int k = 0; k < 3; k++)
        point.x[k] = below->x[k] + share * (above->x[k] - below->x[k]);
    for (int i = 0; i < MAX_CORNERS; i++)
        point.barycentric[i] =
            below->barycentric[i] + share * (above->barycentric[i] - below->barycentric[i]);
    return point;
}

/* Four crossings come in such an order that the second and the third are a diagonal. */
static void visit_cut(const division *work, const section_point *corners)
{
    const double cut = work->owner->cut;
    section_point crossings[4];
    int count = 0;
    for (int i = 0; i <= work->dimension; i++)
        for (int j = 0; j <= work->dimension && corners[i].x[2] <= cut; j++)
            if (corners[j].x[2] > cut)
                crossings[count++] = crossing(&corners[i], &corners[j], cut);
    for (int first = 0; first + work->dimension <= count; first++)
        work->visit(work->context, crossings + first);
}

static void visit_small_simplex(const division *work, const int *start, const int *order)
{
    section_point corners[MAX_CORNERS] = {0};
    int a[3] = {start[0], start[1], start[2]};
    for (int i = 0; i <= work->dimension; i++) {
        if (i > 0)
            a[order[i - 1]]++;
        if (a[0] < a[1] || a[1] < a[2])
            return;
        find_barycentric(work, a, corners[i].barycentric);
        for (int k = 0; k < 3; k++)
            corners[i].x[k] = place_in_lattice(work, a)[k];
    }
    if (work->owner->mesh->dimension == 2)
        work->visit(work->context, corners);
    else
        visit_cut(work, corners);
}

void section_visit(const section *self, int32_t cell, int face, piece_visitor visit, void *context)
{
    /* The first k! are the orders of k axes. */
    static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    division work = {
        .owner = self, .dimension = -1, .steps = self->steps[cell], .visit = visit, .context = context};
    if (work.steps == 0)
        return;
    for (int i = 0; i <= self->mesh->dimension; i++)
        if (i != face)
            work.corners[++work.dimension] = i;
    fill_lattice(&work, cell);
    int a[3] = {0};
    do {
        for (int k = 0; k < (work.dimension == 3 ? 6 : work.dimension); k++)
            visit_small_simplex(&work, a, orders[k]);
    } while (advance(a, work.dimension, work.steps - 1));
}

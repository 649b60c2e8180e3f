/*
 * The face is clipped by the cell's half-spaces, each moved inwards by a tolerance. Whatever is left lies
 * inside the cell. If one half-space is left out and the rest lies in its plane, the face lies on that side
 * of the cell. Either test needs a part of positive measure, so neighbours in a valid mesh pass neither, at
 * any angle.
 */
#include "dgmesh/contact/meeting.h"

#include "dgmesh/mesh/measure.h"

#include <float.h>
#include <string.h>

/* Shares of the lesser height of two cells. */
static const double TOUCHING = 1e-6; /* above the noise in Gmsh's nodes, and below any gap that is meant */
static const double MATCHING = 1e-3; /* for the corners of faces that touch; merging them deforms no cell */
static const double MOST_ROUNDING = 1e-2; /* cells may be only a few roundings high */

/* The cosine between faces that count as parallel. */
static const double PARALLEL = 0.999;

enum {
    MAX_OUTLINE = MAX_DIMENSION << MAX_CORNERS /* a cut at most doubles the points, whatever rounding does */
};

static void subtract(const double *a, const double *b, double *difference)
{
    for (int k = 0; k < 3; k++)
        difference[k] = a[k] - b[k];
}

/* Scale to unit length, without overflow or underflow. */
static void normalize(double *v)
{
    const double largest = fmax(fabs(v[0]), fmax(fabs(v[1]), fabs(v[2])));
    if (largest == 0)
        return;
    for (int k = 0; k < 3; k++)
        v[k] /= largest;
    const double scale = 1 / sqrt(dot3(v, v));
    for (int k = 0; k < 3; k++)
        v[k] *= scale;
}

/* What a few operations on points of the box may lose. */
static double rounding_in(const bounds *box)
{
    double largest = 0;
    for (int k = 0; k < 3; k++) {
        largest = -box->low[k] > largest ? -box->low[k] : largest;
        largest = box->high[k] > largest ? box->high[k] : largest;
    }
    return 32 * DBL_EPSILON * largest;
}

/* How far a point is inside the half-space of a face. */
static double depth_of(const solid_cell *self, int face, const double *point)
{
    double offset[3];
    subtract(point, self->corners[face == 0], offset);
    return dot3(self->normals[face], offset);
}

void solid_cell_create(solid_cell *self, const dgmesh_mesh *mesh, int32_t cell)
{
    const int d = mesh->dimension;
    *self = (solid_cell){.index = cell, .dimension = d, .height = HUGE_VAL, .box = EMPTY_BOUNDS};
    for (int i = 0; i <= d; i++) {
        memcpy(self->corners[i], mesh_point(mesh, mesh->cells[mesh_slot(mesh, cell, i)]), sizeof(double) * d);
        bounds_include(&self->box, 3, self->corners[i]);
    }
    self->rounding = rounding_in(&self->box);
    for (int face = 0; face <= d; face++) {
        double edges[2][3] = {{0}, {0, 0, 1}}, *normal = self->normals[face];
        for (int j = 1; j < d; j++)
            subtract(self->corners[j + (j >= face)], self->corners[face == 0], edges[j - 1]);
        cross_product(edges[0], edges[1], normal);
        normalize(normal);
        const double height = depth_of(self, face, self->corners[face]);
        for (int k = 0; height < 0 && k < 3; k++)
            normal[k] = -normal[k];
        self->height = fmin(self->height, fabs(height));
    }
}

exposed_face exposed_face_of(const solid_cell *owner, int face)
{
    exposed_face side = {.cell = owner->index, .face = face, .height = owner->height};
    for (int j = 0; j < owner->dimension; j++)
        memcpy(side.corners[j], owner->corners[j + (j >= face)], sizeof side.corners[j]);
    memcpy(side.normal, owner->normals[face], sizeof side.normal);
    return side;
}

static double tolerance_for(const solid_cell *self, double height)
{
    return TOUCHING * height + fmin(self->rounding, MOST_ROUNDING * height);
}

static void include_tilted(const tilted_box *frame, const double *point, bounds *extent)
{
    double offset[3];
    subtract(point, frame->origin, offset);
    const double local[] = {dot3(frame->axes[0], offset), dot3(frame->axes[1], offset),
                            dot3(frame->axes[2], offset)};
    bounds_include(extent, 3, local);
}

tilted_box tilted_box_round(const exposed_face *faces, const int32_t *chosen, int32_t count, int dimension)
{
    const exposed_face *first = &faces[chosen[0]];
    tilted_box box = {.extent = EMPTY_BOUNDS};
    memcpy(box.origin, first->corners[0], sizeof box.origin);
    for (int j = 0; j < dimension; j++) {
        double edge[3];
        subtract(first->corners[(j + 1) % dimension], first->corners[j], edge);
        if (dot3(edge, edge) >= dot3(box.axes[0], box.axes[0]))
            memcpy(box.axes[0], edge, sizeof edge);
    }
    normalize(box.axes[0]);
    cross_product(box.axes[0], first->normal, box.axes[1]);
    normalize(box.axes[1]);
    cross_product(box.axes[0], box.axes[1], box.axes[2]);
    for (int32_t i = 0; i < count; i++)
        for (int j = 0; j < dimension; j++)
            include_tilted(&box, faces[chosen[i]].corners[j], &box.extent);
    const double margin = rounding_in(&box.extent);
    for (int k = 0; k < 3; k++) {
        box.extent.low[k] -= margin;
        box.extent.high[k] += margin;
    }
    return box;
}

static bool are_apart(const bounds *a, const bounds *b, int dimension, double distance)
{
    for (int k = 0; k < dimension; k++)
        if (a->high[k] < b->low[k] - distance || a->low[k] > b->high[k] + distance)
            return true;
    return false;
}

bool may_reach(const solid_cell *self, const bounds *upright, const tilted_box *tilted)
{
    const double reach = 2 * (TOUCHING * self->height + self->rounding);
    if (are_apart(&self->box, upright, self->dimension, reach))
        return false;
    bounds own = EMPTY_BOUNDS;
    for (int i = 0; i <= self->dimension; i++)
        include_tilted(tilted, self->corners[i], &own);
    if (are_apart(&own, &tilted->extent, 3, reach))
        return false;
    for (int face = 0; face <= self->dimension; face++) {
        double deepest = depth_of(self, face, tilted->origin);
        for (int k = 0; k < 3; k++) {
            const double slope = dot3(self->normals[face], tilted->axes[k]);
            deepest += slope * (slope > 0 ? tilted->extent.high[k] : tilted->extent.low[k]);
        }
        if (deepest < -reach)
            return false;
    }
    return true;
}

/* A convex part of the face. Each point has its depth in each half-space, and then its coordinates. */
typedef struct {
    int count;
    double points[MAX_OUTLINE][MAX_CORNERS + 3];
} outline;

static void clip(const outline *whole, int face, double least, outline *part)
{
    part->count = 0;
    for (int i = 0; i < whole->count; i++) {
        const double *a = whole->points[i], *b = whole->points[(i + 1) % whole->count];
        if (a[face] > least)
            memcpy(part->points[part->count++], a, sizeof *whole->points);
        if ((a[face] > least) == (b[face] > least))
            continue;
        const double share = (least - a[face]) / (b[face] - a[face]);
        for (int k = 0; k < MAX_CORNERS + 3; k++)
            part->points[part->count][k] = a[k] + share * (b[k] - a[k]);
        part->count++;
    }
}

/* Whether a part of the face is inside the cell, or on its side `along` if that is a face; and where. */
static bool find_common_part(const outline *side, int d, int along, double tolerance, double *place)
{
    outline first, second, *spare = &first;
    const outline *left = side;
    for (int face = 0; face <= d && left->count > 0; face++)
        if (face != along) {
            clip(left, face, tolerance, spare);
            left = spare;
            spare = spare == &first ? &second : &first;
        }
    memset(place, 0, 3 * sizeof *place);
    for (int i = 0; i < left->count; i++) {
        if (along != WHOLE_CELL && fabs(left->points[i][along]) > tolerance)
            return false;
        for (int k = 0; k < 3; k++)
            place[k] += left->points[i][MAX_CORNERS + k] / left->count;
    }
    return left->count > 0;
}

static bool is_exposed(const dgmesh_mesh *mesh, const solid_cell *self, int face)
{
    return mesh->neighbors[mesh_slot(mesh, self->index, face)] == NO_NEIGHBOR;
}

/* The corner of the cell within this distance of a point along each axis, or -1. */
static int corner_at(const solid_cell *self, const double *point, double distance)
{
    for (int i = 0; i <= self->dimension; i++) {
        double offset[3];
        subtract(point, self->corners[i], offset);
        if (fabs(offset[0]) <= distance && fabs(offset[1]) <= distance && fabs(offset[2]) <= distance)
            return i;
    }
    return -1;
}

static bool matches(const dgmesh_mesh *mesh, const exposed_face *side, const solid_cell *other,
                    double distance, int32_t *partners)
{
    const int d = other->dimension;
    int opposite = d * (d + 1) / 2;
    for (int j = 0; j < d; j++) {
        const int corner = corner_at(other, side->corners[j], distance);
        if (corner < 0)
            return false;
        partners[j] = mesh->cells[mesh_slot(mesh, other->index, corner)];
        opposite -= corner;
    }
    return is_exposed(mesh, other, opposite) && dot3(side->normal, other->normals[opposite]) < -PARALLEL;
}

/* False if one half-space has no part of the face. */
static bool trace_outline(const exposed_face *side, const solid_cell *other, double tolerance, outline *whole)
{
    const int d = whole->count = other->dimension;
    for (int j = 0; j < d; j++) {
        memset(whole->points[j], 0, sizeof whole->points[j]);
        memcpy(whole->points[j] + MAX_CORNERS, side->corners[j], sizeof side->corners[j]);
    }
    for (int face = 0; face <= d; face++) {
        bool is_outside = true;
        for (int j = 0; j < d; j++) {
            whole->points[j][face] = depth_of(other, face, side->corners[j]);
            is_outside &= whole->points[j][face] < -tolerance;
        }
        if (is_outside)
            return false;
    }
    return true;
}

meeting find_meeting(const dgmesh_mesh *mesh, const exposed_face *side, const solid_cell *other)
{
    const int d = other->dimension;
    const double height = fmin(side->height, other->height), tolerance = tolerance_for(other, height);
    meeting found = {.cell = other->index};
    outline whole;
    if (!trace_outline(side, other, tolerance, &whole))
        return found;
    for (int face = 0; face <= d && !found.kind; face++) {
        const double cosine = dot3(side->normal, other->normals[face]);
        if (fabs(cosine) > PARALLEL && find_common_part(&whole, d, face, tolerance, found.place))
            found.kind =
                cosine < 0 && is_exposed(mesh, other, face) ? DGMESH_CONTACT_HANGING : DGMESH_CONTACT_OVERLAP;
    }
    if (!found.kind && find_common_part(&whole, d, WHOLE_CELL, tolerance, found.place))
        found.kind = DGMESH_CONTACT_OVERLAP;
    if (found.kind && matches(mesh, side, other, MATCHING * height + tolerance, found.partners)) {
        found.kind = DGMESH_CONTACT_MATCHING;
        mesh_centroid_of(mesh, side->cell, side->face, found.place);
    }
    return found;
}

bool runs_alongside(const dgmesh_mesh *mesh, const exposed_face *side, int end, const solid_cell *other)
{
    const int corner =
        corner_at(other, side->corners[end], tolerance_for(other, fmin(side->height, other->height)));
    for (int face = 0; corner >= 0 && face < 3; face++) {
        if (face == corner || !is_exposed(mesh, other, face))
            continue;
        double own[3], theirs[3];
        subtract(side->corners[!end], side->corners[end], own);
        subtract(other->corners[3 - face - corner], other->corners[corner], theirs);
        normalize(own);
        normalize(theirs);
        if (dot3(own, theirs) > 0.71) /* just above the cosine of 45 degrees, which grids have */
            return true;
    }
    return false;
}

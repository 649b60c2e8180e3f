/*
 * What a picture shows of a mesh: all of a 2D one, or where a 3D one meets a plane across an axis. A curved
 * cell is first divided into small straight ones, whose corners are in their true places.
 */
#ifndef LIB_DGMESH_IO_SECTION_H
#define LIB_DGMESH_IO_SECTION_H

#include "dgmesh/mesh/mesh.h"

typedef struct {
    int axes[3];  /* of the mesh: to the right, upwards, and across the picture */
    double level; /* of the plane along the last, in 3D */
} slice;

static inline slice slice_across(int axis, double level)
{
    return (slice){{axis == 0 ? 1 : 0, axis == 2 ? 1 : 2, axis}, level};
}

typedef struct {
    const dgmesh_mesh *mesh;
    slice plane;
    double cut;     /* just off the level, so that a face in the plane belongs to one side */
    uint8_t *steps; /* for each cell: the parts that an edge is divided into, or 0 if it does not show */
    double (*lattice)[3];
} section;

typedef struct {
    double x[3]; /* along the axes of the slice */
    double barycentric[MAX_CORNERS];
} section_point;

/* The box of the vertices, with three coordinates. */
void vertex_bounds(const dgmesh_mesh *mesh, double *low, double *high);

/* `accuracy` is the distance that chords may keep from a curve. Release the result in any case. */
int section_create(section *self, const dgmesh_mesh *mesh, slice plane, double accuracy);
void section_release(section *self);

/* Whether a point of the mesh's space lies in the plane. */
bool section_holds(const section *self, const double *point);

/*
 * Visit the triangles that show the WHOLE_CELL, or the segments that show a face of it. The segments of a
 * cell's faces meet in identical points.
 */
typedef void (*piece_visitor)(void *context, const section_point *corners);
void section_visit(const section *self, int32_t cell, int face, piece_visitor visit, void *context);

/* The most segments that all the faces of a cell can give. */
enum {
    SECTION_MAX_SEGMENTS = 1024
};

#endif

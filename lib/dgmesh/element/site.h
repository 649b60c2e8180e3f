/* The geometry at the points of a quadrature rule, in a cell or on one of its faces. */
#ifndef LIB_DGMESH_ELEMENT_SITE_H
#define LIB_DGMESH_ELEMENT_SITE_H

#include "dgmesh/element/geometry.h"

/* The affine cell that agrees with the true one to first order at a point. */
typedef struct {
    double gradients[MAX_CORNERS][MAX_DIMENSION]; /* of the barycentric coordinates */
    double volume;
    double normal[MAX_DIMENSION], area; /* on a face: its outward unit normal and its measure */
} point_frame;

enum {
    STATE_SIZE = 1 + MAX_DIMENSION /* a function's value and its gradient */
};

/* The function on the cell that nonlinear terms are evaluated at. */
typedef struct {
    const double *coefficients; /* NULL if there is none */
    int size;
    bool is_held;            /* of the derivatives, only those that damp u are used */
    bool checks_derivatives; /* those that callbacks give */
} linearisation;

/* It has room for the largest rule; pages that are not needed are never touched. */
typedef struct {
    const cell_geometry *geometry; /* borrowed */
    int face;                      /* or WHOLE_CELL */
    const tabulation *table;

    bool is_affine; /* the first frame then holds at every point */
    bool has_points;
    point_frame frames[MAX_CELL_POINTS];
    double points[MAX_DIMENSION * MAX_CELL_POINTS];
    double jacobians[MAX_DIMENSION * MAX_DIMENSION * MAX_CELL_POINTS]; /* of the map; unset if it is affine */
    double trace_factors[MAX_FACE_POINTS];                             /* likewise */

    /* Whoever evaluates functions sets these after site_place. The table has the points, and enough modes. */
    const dense_kernels *kernels;
    const tabulation *modes;
    linearisation state;
    bool has_states;
    double states[STATE_SIZE * MAX_CELL_POINTS], components[STATE_SIZE * MAX_CELL_POINTS];
} sample_site;

/* The frame of the straight cell, or of one of its faces. */
void frame_of_geometry(const cell_geometry *geometry, int face, point_frame *frame);

/* Put the site on the points of `table`, which is for this face. Fails where the cell is inverted. */
int site_place(sample_site *site, const cell_geometry *geometry, int face, const tabulation *table);

/*
 * The d coordinates of each point. Those on a face are moved into the cell by a few units of rounding, so
 * that a function which jumps at the face gives this cell's value.
 */
const double *site_points(sample_site *site);

/* STATE_SIZE numbers for each point, of the function with `size` coefficients. */
void site_evaluate(sample_site *site, const double *coefficients, int size, double *values);

/* The same of the state. The caller may change them. */
double *site_states(sample_site *site);

static inline const point_frame *site_frame(const sample_site *site, int q)
{
    return &site->frames[site->is_affine ? 0 : q];
}

/* The weight of a point in an integral over the cell or the face. */
static inline double site_weight(const sample_site *site, int q)
{
    const point_frame *frame = site_frame(site, q);
    return (site->face == WHOLE_CELL ? frame->volume : frame->area) * site->table->weights[q];
}

/*
 * How much the map magnifies a normal derivative at a point of a face, measured against the energy in the
 * cell. The penalty must grow by as much.
 */
static inline double site_trace_factor(const sample_site *site, int q)
{
    return site->is_affine ? 1 : site->trace_factors[q];
}

/* The volume of the true cell, and the means of the gradients over it. */
void site_mean_frame(const sample_site *site, point_frame *mean);

/* Put point q in front of the message, and return the status. */
int site_fail_at(sample_site *site, int q, int status);

#endif

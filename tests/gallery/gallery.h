/* Problems whose goal is known. They use the public API only. */
#ifndef TESTS_GALLERY_GALLERY_H
#define TESTS_GALLERY_GALLERY_H

#include "gallery/round_meshes.h"

#include <dgmesh.h>

typedef struct {
    dgmesh_mesh *mesh;
    dgmesh_problem *problem;
    double goal;
    double uncertainty; /* of that value, beyond rounding */
} gallery_case;

typedef struct {
    const char *name, *description;
    int (*create)(gallery_case *c);
} gallery_entry;

/* Each ends with an entry whose name is NULL. */
extern const gallery_entry GALLERY_2D[], GALLERY_3D[], GALLERY_CURVED[], GALLERY_NONLINEAR[];

/* The entries of the linear ones in turn, and then NULL. */
const gallery_entry *gallery_at(int index);

/* The caller releases the case, also after a failure. */
int gallery_create(const char *name, gallery_case *c);
void gallery_release(gallery_case *c);

/* What follows `key`, such as "dofs=", in the arguments of a program. */
const char *gallery_option(int argc, char **argv, const char *key, const char *fallback);

/* ---- For writing problems */

/* Define a dgmesh_term_callback from expressions in x, y and z, one for each component. */
#define FORMULA(name, dimension, ...)                                                                        \
    static dgmesh_status name(void *context, int32_t count, const double *points, double *values)            \
    {                                                                                                        \
        for (int32_t i = 0; i < count; i++, points += (dimension)) {                                         \
            const double x = points[0], y = points[1], z = points[(dimension)-1],                            \
                         components[] = {__VA_ARGS__};                                                       \
            (void)context, (void)x, (void)y, (void)z;                                                        \
            for (unsigned k = 0; k < sizeof components / sizeof *components; k++)                            \
                *values++ = components[k];                                                                   \
        }                                                                                                    \
        return DGMESH_OK;                                                                                    \
    }

typedef struct {
    double low[3], high[3];
} gallery_box;

/* A mesh of the unit square or cube. */
int gallery_unit_mesh(gallery_case *c, int dimension, int32_t divisions);

/* Make the faces in the plane of this first coordinate a boundary. A mesh takes one such cut. */
int gallery_tag_cut(dgmesh_mesh *mesh, const char *name, double x);

/* Laplace's equation on a body with its exact circles or spheres. */
int gallery_round_problem(gallery_case *c, const round_body *body);

/* Make the goal the mean over `box`, which becomes a region, and take its value from the exact solution. */
int gallery_mean_problem(gallery_case *c, const gallery_box *box, dgmesh_term_callback exact);

/* By a tensor Gauss rule, to rounding for a smooth function. Directions in which the box is flat are left
 * out. */
double gallery_integrate(int dimension, const gallery_box *box, dgmesh_term_callback function);

/* r^exponent sin(exponent phi), with the angle phi in [0, 2 pi). */
double gallery_corner(double exponent, double x, double y);

/* The solution of -epsilon v'' + v' = 1 with v(0) = v(1) = 0, and its integral. */
double gallery_layer(double epsilon, double t);
double gallery_layer_integral(double epsilon);

#endif

/*
 * The map on one curved cell of the initial mesh, a patch (Szabo and Babuska). With its barycentric
 * coordinates l, and i < j < k,
 *
 *     Phi = sum of l_i (corner_i + shift_i) + sum over edges of l_i l_j p_ij(l_j - l_i)
 *           + sum over faces of l_i l_j l_k p_ijk(l_j - l_i, l_k - (l_i + l_j) / 2).
 *
 * Each term vanishes on the faces that lack its edge or face, and neighbours share the others, so Phi is
 * continuous. The p are polynomials of whatever degree follows the shape to rounding. So the map has exact
 * derivatives, cannot fail, costs the same for every kind of shape, and can be saved.
 *
 * No polynomial follows a cone to its apex. A patch with an apex among its corners is the cone over the
 * opposite face: with s = 1 - l_apex, each term g(l) becomes s g(l / s).
 */
#ifndef LIB_DGMESH_MESH_PATCH_H
#define LIB_DGMESH_MESH_PATCH_H

#include "common/simd.h"
#include "dgmesh/mesh/mesh.h"

enum {
    PATCH_EDGES = 6,
    PATCH_TERMS = PATCH_EDGES + 4,
    NO_APEX = -1,
    NO_SHAPE = -1
};

/* Faces follow their shapes to this share of their size, or to the rounding of their coordinates. */
#define PATCH_ACCURACY 1e-14

/* The corners of each edge, then of each face; a triangle has the first three edges. Edges end in -1. */
extern const int TERM_CORNERS[PATCH_TERMS][3];

/* Three components for each power of u, or for each u^i v^j ordered by i and then j. Release it with free().
 */
typedef struct {
    int variables, degree;
    int32_t number; /* among those of a map */
    double coefficients[];
} map_polynomial;

static inline int polynomial_size(int variables, int degree)
{
    return variables == 1 ? degree + 1 : (degree + 1) * (degree + 2) / 2;
}

/* The zero polynomial. */
int polynomial_create(map_polynomial **polynomial, int variables, int degree);

/* In 2D the third components are zero. */
typedef struct {
    int dimension, apex;
    double corners[MAX_CORNERS][3], shifts[MAX_CORNERS][3];
    double gradients[MAX_CORNERS][3];         /* of the l */
    const map_polynomial *terms[PATCH_TERMS]; /* borrowed, or NULL */

    /* For each face: its shape in the map's list or NO_SHAPE, and how far it may be from the true one. */
    int32_t shapes[MAX_CORNERS];
    double uncertainties[MAX_CORNERS];
} map_patch;

/* The identity on a simplex that is not degenerate. */
void patch_initialize(map_patch *patch, int dimension, const double *const *corners);

/* The distance from its shape at which a simplex with these corners counts as exact. */
double patch_tolerance(int count, const double (*corners)[3]);

/* How far outside a patch the rounding of many refinements may leave a vertex. */
static inline double patch_slack(const map_patch *patch)
{
    return 1e3 * patch_tolerance(patch->dimension + 1, patch->corners);
}

bool patch_is_identity(const map_patch *patch);

void patch_barycentric(const map_patch *patch, const double *point, double *barycentric);

/* Phi less the identity, and F, at barycentric points of the patch. Laid out as by mesh_map_points. */
void patch_displace(const map_patch *patch, int count, const double *barycentric, double *displacements,
                    double *jacobians);

/* A simplex within a patch. The kernel adds the displacement to the combination of `corners`. */
typedef struct {
    const map_patch *patch;
    double corners[MAX_CORNERS][3];
    double barycentric[MAX_CORNERS][MAX_CORNERS]; /* of each corner, in the patch */
} patch_part;

typedef struct {
    void (*evaluate)(const patch_part *part, int count, const double *weights, double *points,
                     double *jacobians);
} patch_kernels;

SIMD_DECLARE(const patch_kernels, map_kernels);

/* The determinant of a Jacobian. */
static inline double jacobian_determinant(int dimension, const double *f)
{
    if (dimension == 2)
        return f[0] * f[3] - f[1] * f[2];
    return f[0] * (f[4] * f[8] - f[5] * f[7]) + f[1] * (f[5] * f[6] - f[3] * f[8]) +
           f[2] * (f[3] * f[7] - f[4] * f[6]);
}

/* The determinant times the inverse transpose. It is the derivative of the determinant, and maps normals. */
void jacobian_cofactors(int dimension, const double *jacobian, double *cofactors);

#endif

/* From true points back to a curved cell, by Newton's method. Iterates stay in the cell, where Phi is valid.
 */
#include "dgmesh/mesh/map.h"
#include "dgmesh/mesh/measure.h"
#include "dgmesh/mesh/true_shape.h"

#include <math.h>
#include <string.h>

enum {
    MAX_STEPS = 60
};

/* The cell under the affine map that agrees with Phi to first order at `at`, less the point sought. */
static double linearize(const dgmesh_mesh *mesh, int32_t cell, const double *point, const double *at,
                        double (*corners)[3])
{
    const int d = mesh->dimension;
    const int32_t *vertices = mesh->cells + mesh_slot(mesh, cell, 0);
    double x[3], jacobian[9], square = 0;
    mesh_map_points(mesh, cell, 1, at, x, jacobian);
    for (int k = 0; k < d; k++)
        square += (x[k] - point[k]) * (x[k] - point[k]);
    for (int i = 0; i <= d; i++) {
        for (int k = 0; k < d; k++)
            corners[i][k] = x[k] - point[k];
        for (int m = 0; m < d; m++) {
            double offset = 0;
            for (int j = 0; j <= d; j++)
                offset += at[j] * (mesh_point(mesh, vertices[i])[m] - mesh_point(mesh, vertices[j])[m]);
            for (int k = 0; k < d; k++)
                corners[i][k] += jacobian[k * d + m] * offset;
        }
    }
    return square;
}

/*
 * Each step goes towards the nearest point of the linearised cell, and is halved if that leads away. Returns
 * the squared distance from `nearest`. `beyond` is where the last linearisation puts the point.
 */
static double approach(const dgmesh_mesh *mesh, int32_t cell, const double *point, double *nearest,
                       double *beyond)
{
    static const double origin[3] = {0};
    const int d = mesh->dimension;
    double at[MAX_CORNERS] = {0}, corners[MAX_CORNERS][3] = {{0}}, best = HUGE_VAL;
    const double *const linear[] = {corners[0], corners[1], corners[2], corners[3]};
    for (int i = 0; i <= d; i++) {
        at[i] = nearest[i] = 1.0 / (d + 1);
        beyond[i] = -1;
    }
    for (int step = 0; step < MAX_STEPS; step++) {
        const double square = linearize(mesh, cell, point, at, corners);
        const bool is_better = square < best;
        if (is_better) {
            best = square;
            memcpy(nearest, at, sizeof *at * (d + 1));
        }
        if (is_better && simplex_orientation(d, linear) != 0) {
            simplex_barycentric(d, linear, origin, beyond);
            simplex_nearest_point(d, linear, origin, at);
        } else {
            for (int i = 0; i <= d; i++)
                at[i] = (at[i] + nearest[i]) / 2;
        }
        double change = 0;
        for (int i = 0; i <= d; i++)
            change = fmax(change, fabs(at[i] - nearest[i]));
        if (change < (is_better ? 1e-15 : 1e-3))
            break;
    }
    return best;
}

void mesh_map_invert(const dgmesh_mesh *mesh, int32_t cell, const double *point, double *barycentric)
{
    double nearest[MAX_CORNERS];
    approach(mesh, cell, point, nearest, barycentric);
}

double mesh_map_nearest_point(const dgmesh_mesh *mesh, int32_t cell, const double *point, double *barycentric)
{
    double beyond[MAX_CORNERS];
    return approach(mesh, cell, point, barycentric, beyond);
}

double mesh_map_accuracy(const dgmesh_mesh *mesh)
{
    double largest = 0;
    for (int32_t i = 0; mesh_is_curved(mesh) && i < mesh->truth->patch_count; i++) {
        const map_patch *patch = &mesh->truth->patches[i];
        const double rounding = patch_slack(patch);
        for (int face = 0; face <= mesh->dimension; face++)
            largest = fmax(largest, rounding + patch->uncertainties[face]);
    }
    return largest;
}

#include "dgmesh/mesh/patch.h"

#include "common/memory.h"
#include "dgmesh/mesh/measure.h"

#include <float.h>
#include <math.h>

const int TERM_CORNERS[PATCH_TERMS][3] = {{0, 1, -1}, {0, 2, -1}, {1, 2, -1}, {0, 3, -1}, {1, 3, -1},
                                          {2, 3, -1}, {1, 2, 3},  {0, 2, 3},  {0, 1, 3},  {0, 1, 2}};

int polynomial_create(map_polynomial **polynomial, int variables, int degree)
{
    map_polynomial *created =
        memory_zeroed(1, sizeof *created + sizeof(double) * 3 * polynomial_size(variables, degree));
    if (!created)
        return STATUS_MEMORY;
    created->variables = variables;
    created->degree = degree;
    *polynomial = created;
    return STATUS_OK;
}

void patch_initialize(map_patch *patch, int dimension, const double *const *corners)
{
    *patch = (map_patch){
        .dimension = dimension, .apex = NO_APEX, .shapes = {NO_SHAPE, NO_SHAPE, NO_SHAPE, NO_SHAPE}};
    double edges[3][3] = {{0}, {0}, {0, 0, 1}};
    for (int i = 0; i <= dimension; i++)
        for (int k = 0; k < dimension; k++) {
            patch->corners[i][k] = corners[i][k];
            if (i > 0)
                edges[i - 1][k] = corners[i][k] - corners[0][k];
        }
    for (int i = 1; i <= dimension; i++) {
        double normal[3];
        cross_product(edges[i % 3], edges[(i + 1) % 3], normal);
        for (int k = 0; k < 3; k++)
            patch->gradients[0][k] -= patch->gradients[i][k] = normal[k] / dot3(normal, edges[i - 1]);
    }
}

double patch_tolerance(int count, const double (*corners)[3])
{
    double size = 0, magnitude = 0;
    for (int i = 0; i < count; i++)
        for (int k = 0; k < 3; k++) {
            size = fmax(size, fabs(corners[i][k] - corners[0][k]));
            magnitude = fmax(magnitude, fabs(corners[i][k]));
        }
    return PATCH_ACCURACY * size + 8 * DBL_EPSILON * magnitude;
}

bool patch_is_identity(const map_patch *patch)
{
    bool is_identity = true;
    for (int term = 0; term < PATCH_TERMS; term++)
        is_identity &= !patch->terms[term];
    for (int i = 0; i < 3 * MAX_CORNERS; i++)
        is_identity &= patch->shifts[i / 3][i % 3] == 0;
    return is_identity;
}

/* Measured from the apex, the other coordinates keep their ratios however close the point is to it. */
void patch_barycentric(const map_patch *patch, const double *point, double *barycentric)
{
    const int origin = patch->apex == NO_APEX ? 0 : patch->apex;
    double offset[3] = {0};
    for (int k = 0; k < patch->dimension; k++)
        offset[k] = point[k] - patch->corners[origin][k];
    for (int i = 0; i <= patch->dimension; i++)
        barycentric[i] = (i == origin) + dot3(patch->gradients[i], offset);
}

void patch_displace(const map_patch *patch, int count, const double *barycentric, double *displacements,
                    double *jacobians)
{
    const patch_part whole = {.patch = patch, .barycentric = {{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}};
    SIMD_SELECT(map_kernels, simd_best_level())
        ->evaluate(&whole, count, barycentric, displacements, jacobians);
}

void jacobian_cofactors(int dimension, const double *jacobian, double *cofactors)
{
    for (int i = 0; dimension == 3 && i < 3; i++)
        cross_product(jacobian + 3 * ((i + 1) % 3), jacobian + 3 * ((i + 2) % 3), cofactors + 3 * i);
    for (int i = 0; dimension == 2 && i < 4; i++)
        cofactors[i] = i % 3 == 0 ? jacobian[3 - i] : -jacobian[3 - i];
}

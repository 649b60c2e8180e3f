/*
 * Meshes cut from a tensor grid. Each box is split into the d! simplices of Kuhn, which run from one corner
 * to the opposite one along the axes, and neighbouring boxes mirror each other. Bisection keeps that pattern.
 */
#include "common/memory.h"
#include "dgmesh/mesh/connect.h"
#include "dgmesh/mesh/groups.h"
#include "dgmesh/mesh/measure.h"
#include "dgmesh/mesh/rule.h"

#include <math.h>

typedef struct grid grid;

/* Tags are numbered from 1 in the order of the names, which end with NULL. Points are centroids. */
typedef struct {
    int32_t (*region_at)(const double *point); /* 0 outside the domain */
    int32_t (*boundary_at)(const grid *shape, const double *point);
    const char *names[GROUP_KINDS][2 * MAX_DIMENSION + 1];
} domain;

struct grid {
    const domain *domain;
    int dimension;
    const double *ticks[MAX_DIMENSION];
    int32_t divisions[MAX_DIMENSION];
    int32_t *numbers; /* for each point of the grid: its vertex + 1, or 0 */
    int32_t vertex_count, cell_count;
    member_list members[GROUP_KINDS];
    dgmesh_mesh *mesh;
};

static int check_divisions(int dimension, const int32_t *divisions)
{
    REQUIRE(dimension == 2 || dimension == 3, "the dimension is %d, but must be 2 or 3", dimension);
    double cells = dimension == 2 ? 2 : 6, points = 1;
    for (int k = 0; k < dimension; k++) {
        REQUIRE(divisions[k] > 0, "there are %d divisions in %c, but there must be at least 1", divisions[k],
                "xyz"[k]);
        cells *= divisions[k];
        points *= divisions[k] + 1.0;
    }
    if (cells > INT32_MAX || points > INT32_MAX)
        return FAIL(STATUS_LIMIT, "the mesh would have %.3g cells; the limit is %d", cells, INT32_MAX);
    return STATUS_OK;
}

/* The vertex at a point of the grid, numbered when it is first met. */
static int32_t vertex_at(grid *shape, const int32_t *index)
{
    int64_t point = 0;
    for (int k = shape->dimension - 1; k >= 0; k--)
        point = point * (shape->divisions[k] + 1) + index[k];
    if (shape->numbers[point] == 0)
        shape->numbers[point] = ++shape->vertex_count;
    const int32_t vertex = shape->numbers[point] - 1;
    for (int k = 0; shape->mesh && k < shape->dimension; k++)
        shape->mesh->coordinates[(int64_t)shape->dimension * vertex + k] = shape->ticks[k][index[k]];
    return vertex;
}

static int add_simplex(grid *shape, const int32_t *box, const int *axes, int32_t region)
{
    const int dimension = shape->dimension;
    int32_t index[MAX_DIMENSION] = {0}, vertices[MAX_CORNERS];
    for (int k = 0; k < dimension; k++)
        index[k] = box[k] + box[k] % 2;
    vertices[0] = vertex_at(shape, index);
    for (int i = 0; i < dimension; i++) {
        index[axes[i]] += box[axes[i]] % 2 ? -1 : 1;
        vertices[i + 1] = vertex_at(shape, index);
    }
    const int32_t cell = shape->cell_count++;
    if (!shape->mesh)
        return STATUS_OK;
    for (int i = 0; i <= dimension; i++)
        shape->mesh->cells[mesh_slot(shape->mesh, cell, i)] = vertices[i];
    shape->mesh->bisection_rules[cell] = rule_from_vertices(dimension, vertices, dimension);
    return member_list_add(&shape->members[DGMESH_REGION], cell, region);
}

/* Only counts while there is no mesh. */
static int add_cells(grid *shape)
{
    static const int axes[6][3] = {{0, 1, 2}, {1, 0, 2}, {1, 2, 0}, {2, 1, 0}, {2, 0, 1}, {0, 2, 1}};
    int32_t box_count = 1;
    for (int k = 0; k < shape->dimension; k++)
        box_count *= shape->divisions[k];
    shape->cell_count = 0;
    for (int32_t number = 0; number < box_count; number++) {
        int32_t box[MAX_DIMENSION] = {0}, rest = number;
        double center[MAX_DIMENSION] = {0};
        for (int k = 0; k < shape->dimension; rest /= shape->divisions[k++]) {
            box[k] = rest % shape->divisions[k];
            center[k] = (shape->ticks[k][box[k]] + shape->ticks[k][box[k] + 1]) / 2;
        }
        const int32_t region = shape->domain->region_at(center);
        for (int i = 0; region > 0 && i < (shape->dimension == 2 ? 2 : 6); i++)
            TRY(add_simplex(shape, box, axes[i], region));
    }
    return STATUS_OK;
}

static int add_groups(grid *shape)
{
    dgmesh_mesh *mesh = shape->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            const int64_t slot = mesh_slot(mesh, cell, face);
            if (mesh->neighbors[slot] != NO_NEIGHBOR)
                continue;
            double centroid[MAX_DIMENSION];
            mesh_centroid_of(mesh, cell, face, centroid);
            TRY(member_list_add(&shape->members[DGMESH_BOUNDARY], slot,
                                shape->domain->boundary_at(shape, centroid)));
        }
    for (int kind = 0; kind < GROUP_KINDS; kind++) {
        TRY(mesh_add_groups(mesh, kind, &shape->members[kind]));
        for (int32_t i = 0; i < mesh->groups[kind].count; i++)
            TRY(dgmesh_mesh_name_group(mesh, kind, i + 1, shape->domain->names[kind][i]));
    }
    return STATUS_OK;
}

static int build(grid *shape, const double *ticks, const int32_t *divisions)
{
    int64_t point_count = 1;
    for (int k = 0; k < shape->dimension; ticks += divisions[k++] + 1) {
        for (int32_t i = 0; i <= divisions[k]; i++)
            REQUIRE(fabs(ticks[i]) <= MAX_COORDINATE && (i == 0 || ticks[i] > ticks[i - 1]),
                    "value %d of %c is %.17g, but the values must ascend and be at most %g in size", i,
                    "xyz"[k], ticks[i], MAX_COORDINATE);
        shape->ticks[k] = ticks;
        shape->divisions[k] = divisions[k];
        point_count *= divisions[k] + 1;
    }
    TRY(ALLOCATE(shape->numbers, point_count));
    TRY(add_cells(shape));
    TRY(mesh_allocate(&shape->mesh, shape->dimension, shape->vertex_count, shape->cell_count));
    TRY(ALLOCATE(shape->mesh->bisection_rules, shape->cell_count));
    TRY(add_cells(shape));
    TRY(mesh_connect_numbered(shape->mesh));
    return add_groups(shape);
}

static int generate(dgmesh_mesh **mesh, const domain *outline, int dimension, const double *ticks,
                    const int32_t *divisions)
{
    grid shape = {.domain = outline, .dimension = dimension};
    const int status = build(&shape, ticks, divisions);
    free(shape.numbers);
    free(shape.members[DGMESH_REGION].members);
    free(shape.members[DGMESH_BOUNDARY].members);
    return mesh_deliver(mesh, shape.mesh, status);
}

static int generate_evenly(dgmesh_mesh **mesh, const domain *outline, int dimension, const double *low,
                           const double *high, const int32_t *divisions)
{
    TRY(check_divisions(dimension, divisions));
    int64_t count = 0;
    for (int k = 0; k < dimension; k++) {
        REQUIRE(low[k] < high[k] && isfinite(high[k] - low[k]), "the box runs from %g to %g in %c", low[k],
                high[k], "xyz"[k]);
        count += divisions[k] + 1;
    }
    double *ticks;
    TRY(ALLOCATE(ticks, count));
    double *tick = ticks;
    for (int k = 0; k < dimension; k++) {
        for (int32_t i = 0; i < divisions[k]; i++)
            *tick++ = low[k] + (high[k] - low[k]) * i / divisions[k];
        *tick++ = high[k];
    }
    const int status = generate(mesh, outline, dimension, ticks, divisions);
    free(ticks);
    return status;
}

static int32_t box_region(const double *point)
{
    (void)point;
    return 1;
}

static int32_t box_side(const grid *shape, const double *point)
{
    int side = 0;
    while (side < 2 * shape->dimension - 1 &&
           point[side / 2] != shape->ticks[side / 2][side % 2 ? shape->divisions[side / 2] : 0])
        side++;
    return side + 1;
}

static const domain BOX = {
    box_region, box_side, {{"bulk"}, {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"}}};

dgmesh_status dgmesh_mesh_box(dgmesh_mesh **mesh, int dimension, const double *low, const double *high,
                              const int32_t *divisions)
{
    REQUIRE_POINTER(mesh);
    REQUIRE_POINTER(low);
    REQUIRE_POINTER(high);
    REQUIRE_POINTER(divisions);
    return generate_evenly(mesh, &BOX, dimension, low, high, divisions);
}

dgmesh_status dgmesh_mesh_grid(dgmesh_mesh **mesh, int dimension, const double *ticks,
                               const int32_t *divisions)
{
    REQUIRE_POINTER(mesh);
    REQUIRE_POINTER(ticks);
    REQUIRE_POINTER(divisions);
    TRY(check_divisions(dimension, divisions));
    return generate(mesh, &BOX, dimension, ticks, divisions);
}

static int32_t l_region(const double *point)
{
    return point[0] < 0 || point[1] > 0;
}

static int32_t l_side(const grid *shape, const double *point)
{
    (void)shape;
    return point[0] >= 0 && point[1] <= 0 ? 2 : 1;
}

dgmesh_status dgmesh_mesh_l_shape(dgmesh_mesh **mesh, int dimension, int32_t divisions)
{
    static const domain outline = {l_region, l_side, {{"bulk"}, {"outer", "reentrant"}}};
    static const double low[] = {-1, -1, 0}, high[] = {1, 1, 1};
    REQUIRE_POINTER(mesh);
    REQUIRE(divisions > 0, "there are %d divisions, but there must be at least 1", divisions);
    if (divisions > INT32_MAX / 2)
        return FAIL(STATUS_LIMIT, "%d divisions would give more than %d cells", divisions, INT32_MAX);
    const int32_t counts[] = {2 * divisions, 2 * divisions, divisions};
    return generate_evenly(mesh, &outline, dimension, low, high, counts);
}

static int32_t cross_region(const double *point)
{
    if (fabs(point[0]) > 1 && fabs(point[1]) > 1)
        return 0;
    return fabs(point[0] - 1.3) < 0.1 && fabs(point[1] - 0.3) < 0.1 ? 2 : 1;
}

static int32_t cross_side(const grid *shape, const double *point)
{
    (void)shape;
    (void)point;
    return 1;
}

dgmesh_status dgmesh_mesh_cross(dgmesh_mesh **mesh)
{
    static const domain outline = {cross_region, cross_side, {{"bulk", "sensor"}, {"wall"}}};
    static const double ticks[2 * 11] = {
        -2, -1.5, -1, -0.5, 0,    0.5, 1,   1.2, 1.4, 1.7, 2, /* x */
        -2, -1.5, -1, -0.6, -0.2, 0.2, 0.4, 0.7, 1,   1.5, 2, /* y */
    };
    REQUIRE_POINTER(mesh);
    return generate(mesh, &outline, 2, ticks, (const int32_t[]){10, 10});
}

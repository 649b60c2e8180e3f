#include "dgmesh/periodic/match.h"

#include "common/memory.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/shape/algebra.h"

#include <string.h>

/* Gmsh places the nodes of two equal curves alike to about 1e-12 of their size. */
static const double TOLERANCE = 1e-9;

/* No two faces of a regular mesh lie equally far along this. */
static const vec SKEW = {{0.5772156649, 0.6931471806, 0.4316624790}};

typedef struct {
    int64_t slot;
    int32_t vertices[MAX_CORNERS];
    vec centroid;
    double key; /* along SKEW */
} side_face;

typedef struct {
    side_face *faces; /* by ascending key */
    int64_t count, capacity;
    vec centre; /* of the centroids */
} side;

typedef struct {
    const dgmesh_mesh *mesh;
    side original, copy;
    double tolerance;
} comparison;

static int compare_keys(const void *left, const void *right)
{
    const side_face *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->slot > b->slot) - (a->slot < b->slot);
}

static int list_side(const dgmesh_mesh *mesh, const periodic_pair *pair, periodic_side wanted, side *list)
{
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            side_face found = {.slot = mesh_slot(mesh, cell, face)};
            if (pair->sides[mesh->face_labels[found.slot]] != wanted)
                continue;
            mesh_vertices_of(mesh, cell, face, found.vertices);
            mesh_centroid_of(mesh, cell, face, found.centroid.x);
            found.key = vec_dot(found.centroid, SKEW);
            TRY(RESERVE(list->faces, list->capacity, list->count + 1));
            list->faces[list->count++] = found;
            list->centre =
                vec_step(list->centre, 1 / (double)list->count, vec_sub(found.centroid, list->centre));
        }
    REQUIRE(list->faces, "one of them has no face");
    qsort(list->faces, (size_t)list->count, sizeof *list->faces, compare_keys);
    return STATUS_OK;
}

static int list_sides(comparison *c, const periodic_pair *pair)
{
    TRY(list_side(c->mesh, pair, ORIGINAL_SIDE, &c->original));
    TRY(list_side(c->mesh, pair, COPIED_SIDE, &c->copy));
    REQUIRE(c->original.count == c->copy.count,
            "they have %lld and %lld faces. Mesh them alike, with Periodic Curve or Periodic Surface in Gmsh",
            (long long)c->copy.count, (long long)c->original.count);
    return STATUS_OK;
}

static vec turn(const rigid_motion *motion, vec a)
{
    return (vec){
        {dot3(motion->rotation[0], a.x), dot3(motion->rotation[1], a.x), dot3(motion->rotation[2], a.x)}};
}

static vec move(const rigid_motion *motion, vec point)
{
    return vec_add(vec_load(3, motion->to), turn(motion, vec_sub(point, vec_load(3, motion->from))));
}

static vec outward_normal(const dgmesh_mesh *mesh, const side_face *face)
{
    const vec first = vec_of_vertex(mesh, face->vertices[0]);
    const vec along = vec_unit(vec_sub(vec_of_vertex(mesh, face->vertices[1]), first));
    const vec across =
        mesh->dimension == 2 ? (vec){{0, 0, 1}} : vec_sub(vec_of_vertex(mesh, face->vertices[2]), first);
    const vec normal = vec_unit(vec_cross(along, across));
    const bool is_inward = vec_dot(normal, vec_sub(vec_of_vertex(mesh, mesh->cells[face->slot]), first)) > 0;
    return vec_scaled(normal, is_inward ? -1 : 1);
}

static const side_face *nearest_copy(const comparison *c, vec point)
{
    const double key = vec_dot(point, SKEW);
    const side_face *face = c->copy.faces, *end = face + c->copy.count, *nearest = NULL;
    for (int64_t count = c->copy.count; count > 0;) {
        const int64_t half = count / 2;
        const bool is_before = face[half].key < key - c->tolerance;
        face += is_before ? half + 1 : 0;
        count = is_before ? count - half - 1 : half;
    }
    for (double least = c->tolerance; face < end && face->key <= key + c->tolerance; face++)
        if (vec_distance(face->centroid, point) <= least)
            least = vec_distance((nearest = face)->centroid, point);
    return nearest;
}

static bool find_match(const comparison *c, const rigid_motion *motion, const side_face *face,
                       face_match *match)
{
    const dgmesh_mesh *mesh = c->mesh;
    const side_face *copy = nearest_copy(c, move(motion, face->centroid));
    if (!copy || vec_dot(turn(motion, outward_normal(mesh, face)), outward_normal(mesh, copy)) >= 0)
        return false;
    *match = (face_match){.slots = {face->slot, copy->slot}};
    for (int i = 0; i < mesh->dimension; i++) {
        const vec image = move(motion, vec_of_vertex(mesh, match->vertices[0][i] = face->vertices[i]));
        double least = INFINITY;
        for (int j = 0; j < mesh->dimension; j++)
            if (vec_distance(image, vec_of_vertex(mesh, copy->vertices[j])) < least)
                least = vec_distance(image, vec_of_vertex(mesh, match->vertices[1][i] = copy->vertices[j]));
        if (least > c->tolerance)
            return false;
    }
    return true;
}

/* The true place of the point of a face that has these weights on these vertices. */
static vec true_point(const dgmesh_mesh *mesh, int64_t slot, const int32_t *vertices, const double *weights)
{
    const int32_t cell = (int32_t)(slot / (mesh->dimension + 1));
    double barycentric[MAX_CORNERS] = {0};
    for (int i = 0; i < mesh->dimension; i++)
        for (int corner = 0; corner <= mesh->dimension; corner++)
            barycentric[corner] += mesh->cells[mesh_slot(mesh, cell, corner)] == vertices[i] ? weights[i] : 0;
    vec point = {{0}};
    mesh_map_points(mesh, cell, 1, barycentric, point.x, NULL);
    return point;
}

static bool bends_alike(const comparison *c, const rigid_motion *motion, const face_match *match)
{
    const double *weights =
        c->mesh->dimension == 2 ? (const double[]){0.3, 0.7} : (const double[]){0.2, 0.3, 0.5};
    const vec original = true_point(c->mesh, match->slots[0], match->vertices[0], weights);
    return vec_distance(move(motion, original),
                        true_point(c->mesh, match->slots[1], match->vertices[1], weights)) <= c->tolerance;
}

/* The first face of the original that has no copy, or NULL. */
static const side_face *first_misfit(const comparison *c, const rigid_motion *motion)
{
    face_match match;
    for (const side_face *face = c->original.faces; face < c->original.faces + c->original.count; face++)
        if (!find_match(c, motion, face, &match) ||
            (mesh_is_curved(c->mesh) && !bends_alike(c, motion, &match)))
            return face;
    return NULL;
}

static void frame_of(vec first, vec second, vec normal, vec frame[3])
{
    frame[0] = vec_unit(vec_sub(second, first));
    frame[1] = normal;
    frame[2] = vec_cross(frame[0], normal);
}

/* The rotation that lays the first edge of `face` along the edge of `copy` from vertex i to vertex j. */
static void lay_on(const dgmesh_mesh *mesh, const side_face *face, const side_face *copy, int i, int j,
                   rigid_motion *motion)
{
    vec from[3], to[3];
    frame_of(vec_of_vertex(mesh, face->vertices[0]), vec_of_vertex(mesh, face->vertices[1]),
             outward_normal(mesh, face), from);
    frame_of(vec_of_vertex(mesh, copy->vertices[i]), vec_of_vertex(mesh, copy->vertices[j]),
             vec_scaled(outward_normal(mesh, copy), -1), to);
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            motion->rotation[row][column] = to[0].x[row] * from[0].x[column] +
                                            to[1].x[row] * from[1].x[column] +
                                            to[2].x[row] * from[2].x[column];
}

/* One face gives the rotation only to its rounding over its size. Turn it to fit all the faces best. */
static void polish(const comparison *c, rigid_motion *motion)
{
    comparison loose = *c;
    loose.tolerance *= 1e3;
    double inertia[3][3] = {{0}};
    vec torque = {{0}};
    for (const side_face *face = c->original.faces; face < c->original.faces + c->original.count; face++) {
        face_match match;
        if (!find_match(&loose, motion, face, &match))
            return;
        for (int i = 0; i < c->mesh->dimension; i++) {
            const vec image = move(motion, vec_of_vertex(c->mesh, match.vertices[0][i]));
            const vec arm = vec_sub(image, c->copy.centre);
            torque =
                vec_add(torque, vec_cross(arm, vec_sub(vec_of_vertex(c->mesh, match.vertices[1][i]), image)));
            for (int k = 0; k < 3; k++)
                add_outer_product(inertia, vec_cross(arm, (vec){{k == 0, k == 1, k == 2}}));
        }
    }
    const vec angle = solve_damped(inertia, 1e-14, torque);
    for (int k = 0; k < 3; k++) {
        const vec column = {{motion->rotation[0][k], motion->rotation[1][k], motion->rotation[2][k]}};
        for (int row = 0; row < 3; row++)
            motion->rotation[row][k] += vec_cross(angle, column).x[row];
    }
}

static double trace_of(const rigid_motion *motion)
{
    return motion->rotation[0][0] + motion->rotation[1][1] + motion->rotation[2][2];
}

/*
 * A mesh that fits its copy only when it is also turned within its own plane, or turned over, was not meant
 * as one. The columns of R + R' - (trace R - 1) I lie along the axis, and a rotation moves nothing along
 * that.
 */
static bool is_rotation(const comparison *c, const rigid_motion *motion)
{
    const vec shift = vec_sub(c->copy.centre, c->original.centre);
    for (int k = 0; k < 3; k++) {
        vec axis;
        for (int i = 0; i < 3; i++)
            axis.x[i] = motion->rotation[i][k] + motion->rotation[k][i] - (i == k) * (trace_of(motion) - 1);
        if (fabs(vec_dot(axis, shift)) > 4 * c->tolerance)
            return false;
    }
    return c->mesh->dimension == 3 || motion->rotation[2][2] > 0;
}

/* A rotation keeps the distance from the centre, so few faces can be the copy of the furthest one. */
static bool find_rotation(const comparison *c, rigid_motion *best)
{
    const int d = c->mesh->dimension;
    const side_face *face = c->original.faces;
    for (const side_face *other = face; other < c->original.faces + c->original.count; other++)
        if (vec_distance(other->centroid, c->original.centre) >
            vec_distance(face->centroid, c->original.centre))
            face = other;
    const double radius = vec_distance(face->centroid, c->original.centre);
    bool is_found = false;
    rigid_motion trial = *best;
    for (const side_face *copy = c->copy.faces; copy < c->copy.faces + c->copy.count; copy++)
        for (int k = 0;
             k < d * d && fabs(vec_distance(copy->centroid, c->copy.centre) - radius) <= c->tolerance; k++) {
            if (k / d == k % d)
                continue;
            lay_on(c->mesh, face, copy, k / d, k % d, &trial);
            polish(c, &trial);
            if (is_rotation(c, &trial) && (!is_found || trace_of(&trial) > trace_of(best)) &&
                !first_misfit(c, &trial)) {
                *best = trial;
                is_found = true;
            }
        }
    return is_found;
}

static int refuse_face(const comparison *c, const side_face *face)
{
    return FAIL(
        STATUS_ARGUMENT,
        "no translation or rotation takes the faces of one to those of the other; the face at %s has no "
        "copy. Mesh them alike, with Periodic Curve or Periodic Surface in Gmsh",
        point_as_text(c->mesh->dimension, face->centroid.x).text);
}

static int find_motion(comparison *c, periodic_pair *pair)
{
    TRY(list_sides(c, pair));
    double size = vec_distance(c->original.centre, c->copy.centre);
    for (const side_face *face = c->original.faces; face < c->original.faces + c->original.count; face++)
        size = fmax(size, vec_distance(vec_of_vertex(c->mesh, face->vertices[0]), c->original.centre));
    pair->tolerance = c->tolerance = TOLERANCE * (size + 1e-5 * vec_length(c->original.centre));
    pair->motion = (rigid_motion){.rotation = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    memcpy(pair->motion.from, c->original.centre.x, sizeof pair->motion.from);
    memcpy(pair->motion.to, c->copy.centre.x, sizeof pair->motion.to);
    const side_face *misfit = first_misfit(c, &pair->motion);
    return !misfit || find_rotation(c, &pair->motion) ? STATUS_OK : refuse_face(c, misfit);
}

static int finish(comparison *c, int status)
{
    free(c->original.faces);
    free(c->copy.faces);
    return status;
}

int periodic_find_motion(const dgmesh_mesh *mesh, periodic_pair *pair)
{
    comparison c = {.mesh = mesh};
    return finish(&c, find_motion(&c, pair));
}

static int match_all(comparison *c, const periodic_pair *pair, match_list *matches)
{
    TRY(list_sides(c, pair));
    TRY(RESERVE(matches->items, matches->capacity, matches->count + c->original.count));
    for (const side_face *face = c->original.faces; face < c->original.faces + c->original.count; face++)
        if (!find_match(c, &pair->motion, face, &matches->items[matches->count++]))
            return refuse_face(c, face);
    return STATUS_OK;
}

int periodic_match(const dgmesh_mesh *mesh, const periodic_pair *pair, match_list *matches)
{
    comparison c = {.mesh = mesh, .tolerance = pair->tolerance};
    return finish(&c, match_all(&c, pair, matches));
}

#include "gallery/round_meshes.h"

#include "common/status.h"

#include <math.h>
#include <stdbool.h>

enum {
    CAPACITY = 1024,
    INNER = 1,
    OUTER = 2
};

typedef struct {
    int dimension;
    int32_t vertex_count, cell_count, face_count;
    double coordinates[CAPACITY];
    int32_t cells[CAPACITY], cell_tags[CAPACITY], faces[CAPACITY], face_tags[CAPACITY];
} builder;

static void add_vertex(builder *b, double x, double y, double z)
{
    const double point[] = {x, y, z};
    for (int k = 0; k < b->dimension && k < 3; k++)
        b->coordinates[b->vertex_count * b->dimension + k] = point[k];
    b->vertex_count++;
}

static void add_face(builder *b, const int32_t *vertices, int32_t offset, int32_t tag)
{
    for (int i = 0; i < b->dimension && i < 3; i++)
        b->faces[b->face_count * b->dimension + i] = vertices[i] + offset;
    b->face_tags[b->face_count++] = tag;
}

/* Cut the prism from an ascending face to its copy `offset` vertices on. Neighbours cut their side alike. */
static void add_prism(builder *b, const int32_t *face, int32_t offset)
{
    const int d = b->dimension;
    for (int cut = 0; cut < d; cut++, b->cell_count++)
        for (int i = 0; i <= d; i++)
            b->cells[b->cell_count * (d + 1) + i] = i <= cut ? face[i] : face[i - 1] + offset;
}

static void add_cone(builder *b, const int32_t *face, int32_t apex, int32_t tag)
{
    for (int i = 0; i <= b->dimension; i++)
        b->cells[b->cell_count * (b->dimension + 1) + i] = i < b->dimension ? face[i] : apex;
    b->cell_tags[b->cell_count++] = tag;
}

static void make_polygon(builder *b, int sides, double opening)
{
    for (int i = 0; i < sides + (opening > 0); i++) {
        const double angle = (opening > 0 ? opening : 2 * M_PI) * i / sides;
        add_vertex(b, cos(angle), sin(angle), 0);
    }
    for (int32_t i = 0; i < sides; i++) {
        const bool closes = i + 1 == b->vertex_count;
        const int32_t ends[3] = {closes ? 0 : i, closes ? i : i + 1};
        add_face(b, ends, 0, 0);
    }
}

static bool are_adjacent(const builder *b, int i, int j)
{
    const double *p = b->coordinates + 3 * i, *q = b->coordinates + 3 * j;
    return p[0] * q[0] + p[1] * q[1] + p[2] * q[2] > 0.4;
}

static void make_icosahedron(builder *b)
{
    const double golden = (1 + sqrt(5)) / 2, length = hypot(1, golden);
    for (int i = 0; i < 12; i++) {
        const double cycle[] = {0, (i & 1 ? -1 : 1) / length, (i & 2 ? -golden : golden) / length};
        add_vertex(b, cycle[i / 4], cycle[(i / 4 + 1) % 3], cycle[(i / 4 + 2) % 3]);
    }
    for (int i = 0; i < 12; i++)
        for (int j = i + 1; j < 12; j++)
            for (int k = j + 1; k < 12; k++)
                if (are_adjacent(b, i, j) && are_adjacent(b, j, k) && are_adjacent(b, i, k))
                    add_face(b, (int32_t[]){i, j, k}, 0, 0);
}

static int finish(dgmesh_mesh **mesh, const builder *b)
{
    TRY(dgmesh_mesh_from_arrays(mesh, b->dimension, b->vertex_count, b->coordinates, b->cell_count,
                                b->cells));
    TRY(dgmesh_mesh_tag_cells(*mesh, b->cell_tags));
    TRY(dgmesh_mesh_tag_faces(*mesh, b->face_count, b->faces, b->face_tags));
    return dgmesh_mesh_name_group(*mesh, DGMESH_BOUNDARY, OUTER, "outer");
}

static void add_scaled_vertices(builder *b, const builder *surface, double radius, double centre)
{
    for (int32_t vertex = 0; vertex < surface->vertex_count; vertex++) {
        const double *point = surface->coordinates + vertex * b->dimension;
        add_vertex(b, centre + radius * point[0], radius * point[1], radius * point[b->dimension - 1]);
    }
}

int round_mesh(dgmesh_mesh **mesh, const round_body *body)
{
    builder surface = {.dimension = body->dimension}, b = surface;
    if (body->dimension == 2)
        make_polygon(&surface, body->sides, body->opening);
    else
        make_icosahedron(&surface);

    const int32_t offset = body->inner > 0 ? surface.vertex_count : 0;
    if (offset > 0)
        add_scaled_vertices(&b, &surface, body->inner, body->centres[0]);
    add_scaled_vertices(&b, &surface, body->outer, body->centres[1]);
    if (!body->is_hollow)
        add_vertex(&b, body->centres[offset == 0], 0, 0);
    for (int32_t i = 0; i < surface.face_count; i++) {
        const int32_t *face = surface.faces + i * b.dimension;
        add_face(&b, face, offset, OUTER);
        if (offset > 0) {
            add_face(&b, face, 0, INNER);
            add_prism(&b, face, offset);
        }
        if (!body->is_hollow)
            add_cone(&b, face, b.vertex_count - 1, INNER);
    }
    for (int32_t vertex = 0; body->deform && vertex < b.vertex_count; vertex++)
        body->deform(b.coordinates + vertex * b.dimension);
    TRY(finish(mesh, &b));
    if (offset > 0)
        TRY(dgmesh_mesh_name_group(*mesh, DGMESH_BOUNDARY, INNER, "inner"));
    return body->is_hollow ? STATUS_OK : dgmesh_mesh_name_group(*mesh, DGMESH_REGION, INNER, "core");
}

int rod_mesh(dgmesh_mesh **mesh, int sides)
{
    builder polygon = {.dimension = 2}, b = {.dimension = 3};
    make_polygon(&polygon, sides, 0);
    add_vertex(&polygon, 0, 0, 0);
    const int32_t offset = polygon.vertex_count;
    for (int32_t i = 0; i < 2 * offset; i++)
        add_vertex(&b, polygon.coordinates[i % offset * 2], polygon.coordinates[i % offset * 2 + 1],
                   i >= offset);
    for (int32_t i = 0; i < sides; i++) {
        const int32_t low = polygon.faces[2 * i], high = polygon.faces[2 * i + 1];
        add_prism(&b, (int32_t[]){low, high, sides}, offset);
        add_face(&b, (int32_t[]){low, low + offset, high + offset}, 0, OUTER);
        add_face(&b, (int32_t[]){low, high, high + offset}, 0, OUTER);
    }
    return finish(mesh, &b);
}

/* Which plane the triangles of a Gmsh file lie in, and turning the file's points into it. */
#include "dgmesh/io/gmsh_build.h"

#include "dgmesh/shape/vector.h"

#include <float.h>
#include <string.h>

/* Triangles are planar if they stray from a plane by less than this share of their extent. */
static const double FLATNESS = 1e-10;

/* The same for a tilted plane, whose points a file with few digits rounds. It only chooses the message. */
static const double TILTED_FLATNESS = 1e-5;

/* The vertex that is furthest from `origin`, not counting the distance along `unit`, which may be zero. */
static vec furthest_offset(const gmsh_builder *work, vec origin, vec unit)
{
    vec furthest = {{0}};
    for (int64_t i = 0; i < work->file->node_count; i++) {
        if (work->node_vertices[i] < 0)
            continue;
        const vec offset = vec_across(vec_sub(vec_load(3, work->file->nodes[i].point), origin), unit);
        furthest = vec_length(offset) > vec_length(furthest) ? offset : furthest;
    }
    return furthest;
}

static int refuse_surface(const gmsh_builder *work)
{
    const gmsh_file *file = work->file;
    const vec origin = vec_load(3, gmsh_find_node(file, work->elements->items[0].corners[0])->point);
    const vec reach = furthest_offset(work, origin, (vec){{0}}), along = vec_unit(reach);
    vec normal = vec_cross(along, vec_unit(furthest_offset(work, origin, along)));
    double thickness = 0;
    for (int64_t i = 0; i < file->node_count; i++)
        if (work->node_vertices[i] >= 0)
            thickness =
                fmax(thickness, fabs(vec_dot(vec_sub(vec_load(3, file->nodes[i].point), origin), normal)));
    if (thickness > TILTED_FLATNESS * vec_length(reach))
        return FAIL(STATUS_UNSUPPORTED,
                    "%s: the triangles form a curved surface, and there are no tetrahedra; for a solid, mesh "
                    "with \"gmsh -3\" and define a Physical Volume",
                    file->in.name);
    const double sign = copysign(1, normal.x[0] + normal.x[1] + normal.x[2]);
    for (int k = 0; k < 3; k++)
        normal.x[k] = fabs(normal.x[k]) > 1e-14 ? sign * normal.x[k] : 0;
    return FAIL(
        STATUS_UNSUPPORTED,
        "%s: the triangles lie in a tilted plane, with the normal (%.3g, %.3g, %.3g); rotate the model "
        "so that x, y or z is constant",
        file->in.name, normal.x[0], normal.x[1], normal.x[2]);
}

static void turn(const mesh_plane *plane, double *point)
{
    const double turned[3] = {point[plane->axes[0]], point[plane->axes[1]], point[plane->axes[2]]};
    memcpy(point, turned, sizeof turned);
}

static void turn_file(gmsh_file *file, const mesh_plane *plane)
{
    for (int64_t i = 0; i < file->node_count; i++)
        turn(plane, file->nodes[i].point);
    for (int64_t i = 0; i < file->entity_count; i++) {
        turn(plane, file->entities[i].box);
        turn(plane, file->entities[i].box + 3);
    }
}

int gmsh_enter_plane(gmsh_builder *work, const double *low, const double *high)
{
    for (int across = 2; across >= 0; across--) {
        const int a = across == 0 ? 1 : 0, b = across == 2 ? 1 : 2;
        const double slack =
            FLATNESS * fmax(high[a] - low[a], high[b] - low[b]) + 16 * DBL_EPSILON * fabs(high[across]);
        if (high[across] - low[across] > slack)
            continue;
        work->mesh->plane = (mesh_plane){{a, b, across}, fabs(high[across]) > slack ? high[across] : 0};
        turn_file(work->file, &work->mesh->plane);
        return STATUS_OK;
    }
    return refuse_surface(work);
}

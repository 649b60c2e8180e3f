/*
 * Gmsh leaves the seam of a surface of revolution undivided, so a narrow one may have nodes on its two rims
 * only. Those lie on a cone, whether the surface is a chamfer, a fillet or part of a sphere. The neighbours
 * tell which arcs are likely, and the box that the file gives for the entity tells whether it bulges.
 */
#include "dgmesh/recognise/pieces.h"

typedef struct {
    const shape *cone;
    vec rims[2]; /* as (radius, height) */
    double apart;

    /* The centres of the arcs from rim to rim that are tangent to a neighbour at each. */
    vec centers[2];
    bool has_center[2];
} band;

static vec in_profile(const shape *form, vec point)
{
    const vec offset = vec_sub(point, form->center);
    return (vec){{vec_length(vec_across(offset, form->axis)), vec_dot(offset, form->axis)}};
}

/* The rim of a point, or -1. */
static int rim_of(const band *found, vec point)
{
    const vec place = in_profile(found->cone, point);
    return vec_distance(place, found->rims[0]) <= found->apart   ? 0
           : vec_distance(place, found->rims[1]) <= found->apart ? 1
                                                                 : -1;
}

static bool find_rims(band *found, const node_cloud *cloud)
{
    found->apart = 100 * cloud_tolerance(cloud);
    found->rims[0] = found->rims[1] = in_profile(found->cone, cloud->nodes[0].point);
    for (int64_t i = 0, count = 1; i < cloud->count; i++)
        if (rim_of(found, cloud->nodes[i].point) < 0) {
            if (count++ == 2)
                return false;
            found->rims[1] = in_profile(found->cone, cloud->nodes[i].point);
        }
    return true;
}

static void add_neighbor(band *found, const shape *neighbor, vec point, int rim)
{
    const vec normal = shape_normal(neighbor, point),
              outward = vec_unit(vec_across(vec_sub(point, found->cone->center), found->cone->axis));
    const vec flat = {{vec_dot(normal, outward), vec_dot(normal, found->cone->axis)}},
              chord = vec_sub(found->rims[!rim], found->rims[rim]);
    if (vec_length(flat) < 1 - 1e-6 || fabs(vec_dot(chord, flat)) <= found->apart)
        return;
    found->centers[rim] =
        vec_step(found->rims[rim], vec_dot(chord, chord) / (2 * vec_dot(chord, flat)), flat);
    found->has_center[rim] = true;
}

static void find_arcs(band *found, const piece_set *set, int32_t index)
{
    const outline *lines = set->lines;
    for (int32_t i = 0; i < 3 * set->list[index].count; i++) {
        const outline_edge *edge = &lines->edges[piece_face(set, index, i / 3)->edges[i % 3]];
        const vec point = outline_point(lines, edge->vertices[0]);
        const int rim = rim_of(found, point);
        for (int32_t j = 0; j < edge->face_count && rim >= 0 &&
                            rim == rim_of(found, outline_point(lines, edge->vertices[1]));
             j++) {
            const outline_face *face = face_at_edge(lines, edge, j);
            if (face->piece != index && face->form && face->class <= FACE_EXACT)
                add_neighbor(found, face->form, point, rim);
        }
    }
}

/* The sphere that is tangent to one neighbour, or the torus that is tangent to both; or a plane for none. */
static shape rival_of(const band *found)
{
    shape rival = {.axis = found->cone->axis, .uncertainty = found->cone->uncertainty};
    for (int rim = 0; rim < 2 && rival.kind == DGMESH_SHAPE_NONE; rim++) {
        const vec center = found->centers[rim];
        if (!found->has_center[rim])
            continue;
        rival.center = vec_step(found->cone->center, center.x[1], rival.axis);
        rival.a = vec_distance(center, found->rims[rim]);
        if (fabs(center.x[0]) <= found->apart) {
            rival.kind = DGMESH_SHAPE_SPHERE;
        } else if (center.x[0] > 0 && found->has_center[!rim] &&
                   vec_distance(center, found->centers[!rim]) <= found->apart) {
            rival.kind = DGMESH_SHAPE_TORUS;
            rival.b = rival.a;
            rival.a = center.x[0];
        }
    }
    return rival;
}

/* Against the box of the two rims. */
static box_verdict judge_box(const outline *lines, const band *found, int32_t entity)
{
    vec low = {{HUGE_VAL, HUGE_VAL, HUGE_VAL}}, high = vec_scaled(low, -1);
    for (int k = 0; k < 3; k++) {
        const double along = found->cone->axis.x[k], across = sqrt(fmax(0, 1 - along * along));
        for (int rim = 0; rim < 2; rim++) {
            const double middle = found->cone->center.x[k] + along * found->rims[rim].x[1];
            low.x[k] = fmin(low.x[k], middle - across * found->rims[rim].x[0]);
            high.x[k] = fmax(high.x[k], middle + across * found->rims[rim].x[0]);
        }
    }
    return outline_judge_box(lines, entity, low, high,
                             0.02 * vec_distance(found->rims[0], found->rims[1]) + found->apart);
}

int review_band(piece_set *set, int32_t index)
{
    const outline_face *face = piece_face(set, index, 0);
    band found = {.cone = face->form};
    if (face->given != NOT_GIVEN ||
        (found.cone->kind != DGMESH_SHAPE_CONE && found.cone->kind != DGMESH_SHAPE_CYLINDER))
        return STATUS_OK;
    node_cloud cloud;
    TRY(pieces_cloud(set, index, &cloud));
    if (!find_rims(&found, &cloud))
        return STATUS_OK;
    find_arcs(&found, set, index);
    const box_verdict box = judge_box(set->lines, &found, face->entity);
    const bool is_bulging = box == BOX_BULGES;
    shape form = rival_of(&found), *kept;

    /* A thin plate could have a round edge, but that is too rare to doubt every plate. */
    const bool is_doubted =
        form.kind == DGMESH_SHAPE_SPHERE ||
        (form.kind == DGMESH_SHAPE_TORUS && box == BOX_UNKNOWN && found.cone->kind == DGMESH_SHAPE_CONE);
    if (!is_bulging && !is_doubted)
        return STATUS_OK;
    if (!is_bulging || form.kind == DGMESH_SHAPE_NONE || found.cone->kind == DGMESH_SHAPE_CYLINDER) {
        form = *found.cone;
        form.uncertainty =
            vec_distance(found.rims[0], found.rims[1]) / (found.cone->kind == DGMESH_SHAPE_CONE ? 4 : 2);
    }
    TRY(outline_keep_recognised(set->lines, &form, &kept));
    pieces_settle(set, index, FACE_EXACT, kept);
    return STATUS_OK;
}

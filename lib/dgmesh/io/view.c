#include "dgmesh/io/view.h"

#include "dgmesh/io/slice.h"

#include <math.h>

enum {
    MAX_WIDTH = 900,
    MAX_HEIGHT = 720,
    THINNEST = 40,            /* A side with fewer pixels than this is stretched, */
    STRETCHED = 240,          /* to so many. */
    SEGMENTS_IN_A_PATH = 2000 /* XML parsers limit the length of an attribute. */
};

static void fit(view *frame)
{
    const double extents[2] = {frame->high[0] - frame->low[0], frame->high[1] - frame->low[1]};
    const double scale = fmin(MAX_WIDTH / extents[0], MAX_HEIGHT / extents[1]);
    for (int k = 0; k < 2; k++)
        frame->scales[k] = scale * extents[k] < THINNEST ? STRETCHED / extents[k] : scale;
    frame->width = frame->scales[0] * extents[0];
    frame->height = frame->scales[1] * extents[1];
}

static void extend_bounds(void *context, const section_point *ends)
{
    view *frame = context;
    for (int k = 0; k < 2; k++) {
        frame->low[k] = fmin(frame->low[k], fmin(ends[0].x[k], ends[1].x[k]));
        frame->high[k] = fmax(frame->high[k], fmax(ends[0].x[k], ends[1].x[k]));
    }
}

/* A slice that only grazes the mesh keeps the bounds of the vertices. */
static void fit_to_section(view *frame)
{
    const dgmesh_mesh *mesh = frame->mesh;
    view tight = *frame;
    for (int k = 0; k < 2; k++) {
        tight.low[k] = HUGE_VAL;
        tight.high[k] = -HUGE_VAL;
    }
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++)
            if (mesh->neighbors[mesh_slot(mesh, cell, face)] == NO_NEIGHBOR)
                section_visit(&frame->cut, cell, face, extend_bounds, &tight);
    if (tight.low[0] < tight.high[0] && tight.low[1] < tight.high[1]) {
        fit(&tight);
        *frame = tight;
    }
}

int view_create(view *frame, const dgmesh_mesh *mesh, const dgmesh_problem *problem)
{
    /* The work on a curved tetrahedron grows with the cube of its steps. */
    *frame = (view){.mesh = mesh, .problem = problem, .accuracy = mesh->dimension == 2 ? 0.05 : 0.2};
    slice plane;
    TRY(slice_choose(&plane, problem ? problem->mesh : mesh,
                     problem && problem->goal_count > 0 ? problem->goals : NULL));
    double low[3], high[3];
    vertex_bounds(mesh, low, high);
    for (int k = 0; k < 2; k++) {
        frame->low[k] = low[plane.axes[k]];
        frame->high[k] = high[plane.axes[k]];
    }
    fit(frame);
    TRY(section_create(&frame->cut, mesh, plane, frame->accuracy / fmax(frame->scales[0], frame->scales[1])));
    fit_to_section(frame);
    return STATUS_OK;
}

void view_release(view *frame)
{
    section_release(&frame->cut);
}

bool view_find(const view *frame, const double *point, pixel *at)
{
    const int *axes = frame->cut.plane.axes;
    *at = view_pixel(frame, (const double[]){point[axes[0]], point[axes[1]]});
    return section_holds(&frame->cut, point);
}

typedef struct {
    output *out;
    const view *frame;
    int64_t count;
    pixel pen;
} tracing;

static void trace_segment(void *context, const section_point *ends)
{
    tracing *work = context;
    const pixel a = view_pixel(work->frame, ends[0].x), b = view_pixel(work->frame, ends[1].x);
    const bool starts_path = work->count % SEGMENTS_IN_A_PATH == 0;
    if (starts_path)
        output_text(work->out, work->count > 0 ? "\"/>\n<path d=\"" : "<path d=\"");
    if (starts_path || a.x != work->pen.x || a.y != work->pen.y)
        output_format(work->out, "M%.2f %.2f", a.x, a.y);
    output_format(work->out, " %.2f %.2f", b.x, b.y);
    work->pen = b;
    work->count++;
}

bool view_trace_faces(output *out, const view *frame, face_test is_chosen, const void *context)
{
    const dgmesh_mesh *mesh = frame->mesh;
    tracing work = {.out = out, .frame = frame};
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension && frame->cut.steps[cell] > 0; face++) {
            const int64_t slot = mesh_slot(mesh, cell, face);
            const int32_t other = mesh->neighbors[slot];
            if (other < cell &&
                (is_chosen(context, mesh, cell, face) ||
                 (other != NO_NEIGHBOR && is_chosen(context, mesh, other, mesh->neighbor_faces[slot]))))
                section_visit(&frame->cut, cell, face, trace_segment, &work);
        }
    if (work.count > 0)
        output_text(out, "\"/>\n");
    return work.count > 0;
}

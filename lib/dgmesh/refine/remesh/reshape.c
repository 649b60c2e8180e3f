/* The passes that keep the number of nodes: swaps and smoothing. */
#include "common/status.h"
#include "dgmesh/refine/remesh/passes.h"

enum {
    MAX_SWAP_SWEEPS = 12
};

/* No swap or move for shape alone is tried above this quality. */
static const double GOOD_QUALITY = 0.85;

/* A shorter move in the metric is not worth an evaluation. */
static const double LEAST_MOVE = 0.03;

static double smaller(double a, double b)
{
    return a < b ? a : b;
}

static bool swap_improves(const triangulation *net, int32_t edge, double longest)
{
    const node *a = origin_of(net, edge), *b = origin_of(net, next_edge(edge));
    const node *c = origin_of(net, previous_edge(edge)),
               *d = origin_of(net, previous_edge(net->edges[edge].twin));
    const double bar = 1.001 * smaller(quality_of(a, b, c), quality_of(b, a, d));
    return bar < GOOD_QUALITY && quality_of(d, c, a) > bar && quality_of(c, d, b) > bar &&
           length_between(c, d) <= fmax(longest, length_between(a, b));
}

void swap_edges(remeshing *work, double longest)
{
    triangulation *net = work->net;
    bool again = true;
    for (int sweep = 0; again && sweep < MAX_SWAP_SWEEPS; sweep++) {
        const int32_t since = begin_pass(net, &work->last_swap);
        again = false;
        for (int32_t edge = 0; edge < net->edge_count; edge++) {
            const half_edge own = net->edges[edge];
            if (own.origin < 0 || own.twin < edge || net->changed[own.origin] < since ||
                own.outline != NO_OUTLINE || net->changed[net->edges[next_edge(edge)].origin] < since ||
                !swap_improves(net, edge, longest))
                continue;
            triangulation_swap(net, edge);
            again = true;
        }
    }
}

typedef struct {
    double worst, badness; /* the least quality, and the sum of the inverse squares */
    int worst_triangle;
} fan_shape;

static fan_shape shape_of(const triangulation *net, const fan *around, const node *center)
{
    fan_shape shape = {.worst = HUGE_VAL};
    for (int i = 0; i < around->count; i++) {
        const double quality =
            quality_of(center, &net->nodes[around->tips[i]], &net->nodes[around->tips[i + 1]]);
        shape.badness += 1 / (quality * quality);
        if (quality < shape.worst) {
            shape.worst = quality;
            shape.worst_triangle = i;
        }
    }
    return shape;
}

/* The pull of springs along the spokes whose length at rest is the mean. */
static void spring_step(const triangulation *net, const fan *around, double *step)
{
    const node *center = &net->nodes[around->center];
    double lengths[MAX_SPOKES + 1];
    const double mean = spoke_lengths(net, around, lengths);
    step[0] = step[1] = 0;
    for (int i = 0; i < around->tip_count; i++)
        for (int k = 0; k < 2; k++)
            step[k] += (1 - mean / lengths[i]) * (net->nodes[around->tips[i]].point[k] - center->point[k]) *
                       2 / around->tip_count;
}

/* A part of the way to the point that would make triangle i equilateral. */
static void apex_step(const triangulation *net, const fan *around, int i, double *step)
{
    const node *center = &net->nodes[around->center], *a = &net->nodes[around->tips[i]],
               *b = &net->nodes[around->tips[i + 1]];
    const tensor metric = tensor_sum(tensor_sum(a->metric, b->metric), center->metric);
    const double x = b->point[0] - a->point[0], y = b->point[1] - a->point[1];
    const double height = sqrt(0.75 / fabs(tensor_determinant(metric)));
    step[0] = 0.3 * (a->point[0] - center->point[0] + x / 2 - height * (metric.xy * x + metric.yy * y));
    step[1] = 0.3 * (a->point[1] - center->point[1] + y / 2 + height * (metric.xx * x + metric.xy * y));
}

/*
 * Where a step takes the centre. A sliding node is put on the chord of its outline, so that it cannot drift.
 */
static void destination(const triangulation *net, const fan *around, const double *step, double *point)
{
    const node *center = &net->nodes[around->center];
    for (int k = 0; k < 2; k++)
        point[k] = center->point[k] + step[k];
    if (center->kind == NODE_FREE)
        return;
    const double *ends[2] = {center->point, center->point};
    for (int i = 0, found = 0; i < around->tip_count; i++)
        if (net->edges[around->spokes[i]].outline != NO_OUTLINE)
            ends[found++ % 2] = net->nodes[around->tips[i]].point;
    const tensor metric = center->metric;
    const double share =
        0.5 + (tensor_square(metric, ends[0], point) - tensor_square(metric, ends[1], point)) /
                  (2 * tensor_square(metric, ends[0], ends[1]));
    for (int k = 0; k < 2; k++)
        point[k] = ends[0][k] + share * (ends[1][k] - ends[0][k]);
}

static bool is_better(fan_shape shape, fan_shape before)
{
    return shape.worst > 0 && shape.badness < before.badness;
}

/* Take the step, or a part of it, if that improves the shape. */
static int try_step(remeshing *work, const fan *around, double *step, fan_shape *shape)
{
    triangulation *net = work->net;
    node *center = &net->nodes[around->center];
    for (int attempt = 0; attempt < 3; attempt++) {
        node moved = *center;
        destination(net, around, step, moved.point);
        step[0] *= 0.4;
        step[1] *= 0.4;
        if (!(tensor_square(center->metric, center->point, moved.point) > LEAST_MOVE * LEAST_MOVE))
            break;
        /* The old metric screens the step, and keeps the evaluation inside the domain. */
        if (!is_better(shape_of(net, around, &moved), *shape))
            continue;
        TRY(field_evaluate(work->field, moved.point, &moved.hint, &moved.metric));
        const fan_shape after = shape_of(net, around, &moved);
        if (is_better(after, *shape)) {
            *center = moved;
            *shape = after;
            triangulation_touch(net, around);
            break;
        }
    }
    return STATUS_OK;
}

int smooth_nodes(remeshing *work)
{
    triangulation *net = work->net;
    const int32_t since = begin_pass(net, &work->last_smooth);
    for (int32_t i = 0; i < net->node_count; i++) {
        fan around;
        if (net->changed[i] < since || net->nodes[i].kind >= NODE_CORNER ||
            !triangulation_fan(net, i, &around))
            continue;
        fan_shape shape = shape_of(net, &around, &net->nodes[i]);
        double step[2];
        spring_step(net, &around, step);
        TRY(try_step(work, &around, step, &shape));
        if (shape.worst < GOOD_QUALITY) {
            apex_step(net, &around, shape.worst_triangle, step);
            TRY(try_step(work, &around, step, &shape));
        }
    }
    return STATUS_OK;
}

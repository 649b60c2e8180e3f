/*
 * The sweeps, for the vector type `entry` and the type `coupling` of what multiplies it. The file that
 * includes this one defines those, and how to load and store them.
 *
 * An edge is stored with its lower node, so U is applied by gathering and L by scattering, and one read of a
 * row serves both. Three things would otherwise bound a sweep:
 *
 * - The latency from one node to the next. What passes along that edge stays in a register.
 * - The loops over a row's few edges. The rows of grids, which have two or three, get code without loops.
 * - The traffic of the vectors. Sweeps work in place, keep scattered sums in a ring as long as the longest
 *   edge, and do the transfers between levels that far ahead of themselves or behind.
 */
#ifndef BICGQOI_PAIRWISE_SWEEP_STEPS_H
#define BICGQOI_PAIRWISE_SWEEP_STEPS_H

enum {
    CHUNK = 128, /* Nodes between two turns of a transfer. */
    LOOKAHEAD = 48
};

typedef enum {
    START_FORWARD,   /* x = D inv(D - L) x */
    START_BACKWARD,  /* x = inv(D - U) x, and sum = in - A x */
    FINISH_FORWARD,  /* x = inv(D) ((D - U) x + damping D inv(D - L) (in - A x)) */
    FINISH_BACKWARD, /* x = inv(D - U) D x, which is the result */
    SUBTRACT         /* sum -= A x */
} sweep_kind;

/* Every vector counts from the region's first node. `kind` and `weight_count` are constants. */
typedef struct {
    sweep_kind kind;
    int weight_count;
    const int32_t *offsets, *ends;
    const float *weights;
    const double *diagonal, *inverse_pivot;
    cycle_vectors v;
    entry *x, *sum;
    int64_t head, reach;
    int64_t mask;  /* Of an index into `sum`. */
    entry carried; /* From the node before: going forward its term for this one, and going backward its x. */
} sweep;

/* With `has_next`, a constant, the edge before `begin` leads to the next node. */
typedef struct {
    int64_t i, begin, count;
    bool has_next;
} row;

/* An entry of U, and the entry of L that mirrors it. */
SPECIALISED coupling upper(const sweep *s, int64_t e)
{
    return load_coupling(s->weights + e * s->weight_count, s->weight_count, false, &s->v);
}

SPECIALISED coupling lower(const sweep *s, int64_t e)
{
    return load_coupling(s->weights + e * s->weight_count, s->weight_count, true, &s->v);
}

SPECIALISED entry gather(const sweep *s, row r, entry sum)
{
    for (int64_t k = 0; k < r.count; k++)
        sum += upper(s, r.begin + k) * s->x[s->ends[r.begin + k]];
    return sum;
}

SPECIALISED void scatter(const sweep *s, row r, entry value, entry *sums)
{
    for (int64_t k = 0; k < r.count; k++)
        sums[s->ends[r.begin + k] & s->mask] += lower(s, r.begin + k) * value;
}

SPECIALISED entry input(const sweep *s, int64_t i)
{
    return load_entry(s->v.in[0] + i * s->v.stride, s->v.in[1] + i * s->v.stride);
}

SPECIALISED void start_forward(sweep *s, row r)
{
    const double inverse = s->inverse_pivot[r.i];
    const entry sum = s->x[r.i] + s->carried;
    s->carried = r.has_next ? lower(s, r.begin - 1) * inverse * sum : (entry){0};
    s->x[r.i] = sum;
    scatter(s, r, inverse * sum, s->x);
}

SPECIALISED void start_backward(sweep *s, row r)
{
    const double inverse = s->inverse_pivot[r.i];
    const entry start = s->x[r.i];
    entry sum = gather(s, r, start), x = inverse * sum;
    if (r.has_next) {
        x += inverse * upper(s, r.begin - 1) * s->carried;
        sum += upper(s, r.begin - 1) * s->carried;
        s->sum[(r.i + 1) & s->mask] += lower(s, r.begin - 1) * x;
    }
    s->sum[r.i & s->mask] = input(s, r.i) + (sum - start - s->diagonal[r.i] * x);
    s->x[r.i] = s->carried = x;
    scatter(s, r, x, s->sum);
}

/* (U x)_i, before the sweep has reached the next node. */
SPECIALISED entry gather_all(const sweep *s, row r)
{
    return gather(s, r, r.has_next ? upper(s, r.begin - 1) * s->x[r.i + 1] : (entry){0});
}

SPECIALISED void finish_forward(sweep *s, row r)
{
    const double inverse = s->inverse_pivot[r.i];
    const entry x = s->x[r.i], above = gather_all(s, r);
    const entry rest = s->sum[r.i & s->mask] + input(s, r.i) + (above - s->diagonal[r.i] * x) + s->carried,
                passed = x + inverse * rest;
    s->carried = r.has_next ? lower(s, r.begin - 1) * passed : (entry){0};
    s->sum[r.i & s->mask] = r.i < s->head ? rest : (entry){0};
    s->x[r.i] = x + inverse * (s->v.damping * rest - above);
    scatter(s, r, passed, s->sum);
}

SPECIALISED void finish_backward(sweep *s, row r)
{
    const double inverse = s->inverse_pivot[r.i];
    entry x = s->x[r.i] + inverse * gather(s, r, -(entry){0});
    if (r.has_next)
        x += inverse * upper(s, r.begin - 1) * s->carried;
    s->x[r.i] = s->carried = x;
    double *first = s->v.out[0] + r.i * s->v.stride, *second = s->v.out[1] + r.i * s->v.stride;
    store_entry(first, second, s->v.adds ? load_entry(first, second) + s->v.factor * x : s->v.factor * x);
}

SPECIALISED void subtract(sweep *s, row r)
{
    const entry x = s->x[r.i];
    s->sum[r.i] += s->carried + (gather_all(s, r) - s->diagonal[r.i] * x);
    s->carried = r.has_next ? lower(s, r.begin - 1) * x : (entry){0};
    scatter(s, r, x, s->sum);
}

SPECIALISED void visit_row(sweep *s, row r)
{
    if (s->kind == START_FORWARD)
        start_forward(s, r);
    else if (s->kind == START_BACKWARD)
        start_backward(s, r);
    else if (s->kind == FINISH_FORWARD)
        finish_forward(s, r);
    else if (s->kind == FINISH_BACKWARD)
        finish_backward(s, r);
    else
        subtract(s, r);
}

/* The transfers come in bursts, and would otherwise leave the memory idle while the sweep computes. */
SPECIALISED void fetch_ahead(const sweep *s, int64_t i)
{
    if (sizeof(entry) < 32)
        return;
    const bool is_backward = s->kind == START_BACKWARD || s->kind == FINISH_BACKWARD;
    const int64_t near = is_backward ? i - LOOKAHEAD : i + LOOKAHEAD, far = i + s->reach + 2 * CHUNK;
    __builtin_prefetch(s->x + (is_backward ? near : far));
    if (s->kind == SUBTRACT)
        __builtin_prefetch(s->sum + far);
    else if (s->kind == FINISH_BACKWARD)
        __builtin_prefetch(s->v.out[0] + near * s->v.stride);
    else
        __builtin_prefetch(s->v.in[0] + (s->kind == START_FORWARD ? far : near) * s->v.stride);
}

SPECIALISED void visit_node(sweep *s, int64_t i)
{
    fetch_ahead(s, i);
    const int64_t begin = s->offsets[i], count = s->offsets[i + 1] - begin;
    if (count == 3 && s->ends[begin] == i + 1)
        visit_row(s, (row){i, begin + 1, 2, true});
    else if (count == 2 && s->ends[begin] == i + 1)
        visit_row(s, (row){i, begin + 1, 1, true});
    else
        visit_row(s, (row){i, begin, count, false});
}

/* The ring has a power of two for its length, unless it would be as long as the region. */
SPECIALISED int64_t ring_mask(const region *own)
{
    int64_t length = CHUNK;
    while (length <= own->reach + CHUNK)
        length *= 2;
    return length < own->net.n ? length - 1 : -1;
}

SPECIALISED sweep sweep_over(const region *own, sweep_kind kind, int weight_count,
                             const cycle_vectors *vectors, int64_t mask)
{
    const network *net = &own->net;
    sweep s = {kind,
               weight_count,
               net->offsets,
               net->ends,
               net->weights,
               own->diagonal,
               own->inverse_pivot,
               *vectors,
               .x = (entry *)vectors->x + own->first,
               .sum = (entry *)vectors->sum + own->first,
               .head = own->head,
               .reach = own->reach,
               .mask = mask};
    for (int side = 0; side < 2; side++) {
        s.v.in[side] += own->first * s.v.stride;
        s.v.out[side] += own->first * s.v.stride;
    }
    return s;
}

SPECIALISED int64_t at_most(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

/* Start x, or add the coarse correction to it. */
SPECIALISED void load(const sweep *s, const region *own, const entry *coarse, int64_t begin, int64_t end)
{
    const int32_t *map = own->coarse;
    for (int64_t i = begin; s->kind == START_FORWARD && i < end; i++)
        s->x[i] = s->v.damping * input(s, i);
    for (int64_t i = begin; coarse && i < end; i++)
        if (map[i] != NO_NODE)
            s->x[i] += s->v.enlargement * coarse[map[i]];
}

/* The body leaves the tail loaded, and with the term that it carries. */
SPECIALISED void sweep_forward(sweep s, const region *own, const entry *coarse)
{
    const int64_t n = own->net.n, last = s.v.parts & TAIL ? n : own->tail;
    int64_t i = s.v.parts & FORWARD_BODY ? 0 : own->tail, loaded = s.v.parts & FORWARD_BODY ? 0 : n;
    if (s.v.parts == BACKWARD_BODY)
        return;
    while (i < last) {
        const int64_t end = at_most(i + CHUNK, last), needed = at_most(end + own->reach, n);
        load(&s, own, coarse, loaded, needed);
        loaded = needed > loaded ? needed : loaded;
        for (; i < end; i++)
            visit_node(&s, i);
    }
    load(&s, own, coarse, loaded, n);
    if (last < n)
        (s.kind == START_FORWARD ? s.x : s.sum)[last] += s.carried;
}

/* The residual of a node is complete once the sweep is out of its reach. */
SPECIALISED void sweep_backward(sweep s, const region *own, entry *coarse)
{
    const int64_t n = own->net.n, last = s.v.parts & BACKWARD_BODY ? 0 : own->tail;
    const int32_t *map = own->coarse;
    int64_t i = s.v.parts & TAIL ? n : own->tail, done = at_most(i + own->reach, n);
    if (s.v.parts == FORWARD_BODY)
        return;
    if (i < n)
        s.carried = s.x[i];
    while (i > last) {
        for (const int64_t end = i - at_most(CHUNK, i - last); i > end;)
            visit_node(&s, --i);
        for (const int64_t end = i == 0 ? 0 : i + own->reach; s.kind == START_BACKWARD && done > end;) {
            entry *residual = &s.sum[--done & s.mask];
            if (coarse && map[done] != NO_NODE)
                coarse[map[done]] += *residual;
            *residual = (entry){0};
        }
    }
}

SPECIALISED void descend_with(int weight_count, const region *own, const cycle_vectors *vectors,
                              entry *coarse)
{
    sweep_forward(sweep_over(own, START_FORWARD, weight_count, vectors, -1), own, NULL);
    sweep_backward(sweep_over(own, START_BACKWARD, weight_count, vectors, ring_mask(own)), own, coarse);
}

SPECIALISED void ascend_with(int weight_count, const region *own, const cycle_vectors *vectors,
                             const entry *coarse)
{
    const int64_t mask = vectors->bridged ? -1 : ring_mask(own);
    sweep_forward(sweep_over(own, FINISH_FORWARD, weight_count, vectors, mask), own, coarse);
    sweep_backward(sweep_over(own, FINISH_BACKWARD, weight_count, vectors, -1), own, NULL);
}

SPECIALISED void subtract_with(int weight_count, const region *own, const cycle_vectors *vectors)
{
    sweep down = sweep_over(own, SUBTRACT, weight_count, vectors, -1);
    for (int64_t i = 0, n = own->net.n; i < n; i++)
        visit_node(&down, i);
}

static void descend(const region *own, const cycle_vectors *vectors, double *coarse)
{
    entry *part = coarse ? (entry *)coarse + own->coarse_first : NULL;
    if (part && (vectors->parts & FORWARD_BODY))
        memset(part, 0, own->coarse_count * sizeof *part);
    if (own->net.weight_count == 1)
        descend_with(1, own, vectors, part);
    else
        descend_with(2, own, vectors, part);
}

static void ascend(const region *own, const cycle_vectors *vectors, const double *coarse)
{
    const entry *part = coarse ? (const entry *)coarse + own->coarse_first : NULL;
    if (own->net.weight_count == 1)
        ascend_with(1, own, vectors, part);
    else
        ascend_with(2, own, vectors, part);
}

static void subtract_product(const region *own, const cycle_vectors *vectors)
{
    if (own->net.weight_count == 1)
        subtract_with(1, own, vectors);
    else
        subtract_with(2, own, vectors);
}

#endif

/*
 * Reverse Cuthill-McKee: breadth first from a far vertex of each component, low degrees first, then reversed.
 */
#include "bicgqoi/matrix/graph.h"

#include "common/memory.h"

typedef struct {
    const graph *pattern;
    bool *reached;
    int64_t *keys; /* Degree and vertex in one number, for sorting. */
} search;

static int compare_keys(const void *first, const void *second)
{
    const int64_t a = *(const int64_t *)first, b = *(const int64_t *)second;
    return (a > b) - (a < b);
}

/* Lists the component of `root` in `queue` and returns its size. */
static int32_t visit_component(const search *state, int32_t root, int32_t *queue)
{
    const graph *pattern = state->pattern;
    int32_t size = 1;
    queue[0] = root;
    state->reached[root] = true;
    for (int32_t head = 0; head < size; head++) {
        int32_t found = 0;
        for (int64_t e = pattern->offsets[queue[head]]; e < pattern->offsets[queue[head] + 1]; e++) {
            const int32_t v = pattern->neighbours[e];
            if (!state->reached[v])
                state->keys[found++] = (int64_t)graph_degree(pattern, v) << 32 | v;
            state->reached[v] = true;
        }
        qsort(state->keys, found, sizeof *state->keys, compare_keys);
        for (int32_t k = 0; k < found; k++)
            queue[size++] = (int32_t)(state->keys[k] & INT32_MAX);
    }
    return size;
}

static void order_components(const search *state, int32_t *order)
{
    const int32_t n = state->pattern->vertices;
    int32_t placed = 0;
    for (int32_t v = 0; v < n; v++) {
        if (state->reached[v])
            continue;
        int32_t *queue = order + placed;
        const int32_t size = visit_component(state, v, queue);
        /* Each search ends far from where it began, which makes its last vertex a better root. */
        for (int pass = 0; pass < 2; pass++) {
            for (int32_t k = 0; k < size; k++)
                state->reached[queue[k]] = false;
            visit_component(state, queue[size - 1], queue);
        }
        placed += size;
    }
    for (int32_t low = 0, high = n - 1; low < high; low++, high--) {
        const int32_t kept = order[low];
        order[low] = order[high];
        order[high] = kept;
    }
}

int order_reverse_cuthill_mckee(const graph *pattern, int32_t *order)
{
    search state = {.pattern = pattern};
    int status = ALLOCATE(state.reached, pattern->vertices);
    if (status == STATUS_OK)
        status = ALLOCATE(state.keys, pattern->vertices);
    if (status == STATUS_OK)
        order_components(&state, order);
    free(state.reached);
    free(state.keys);
    return status;
}

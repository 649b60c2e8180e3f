#include "dgmesh/space/layout.h"

#include <stdlib.h>

void layout_destroy(mesh_layout *layout)
{
    if (!layout || !refcount_release(&layout->references))
        return;
    free(layout->neighbors);
    free(layout->neighbor_faces);
    free(layout->floating);
    free(layout->goal_points);
    free(layout->sources);
    free(layout);
}

static int compare_slots(const void *slot, const void *face)
{
    const int64_t a = *(const int64_t *)slot, b = ((const floating_face *)face)->slot;
    return (a > b) - (a < b);
}

int32_t layout_conductor(const mesh_layout *layout, int64_t slot)
{
    const floating_face *face =
        bsearch(&slot, layout->floating, (size_t)layout->floating_count, sizeof *face, compare_slots);
    return face->conductor;
}

const placed_source *layout_sources(const mesh_layout *layout, int32_t cell, const placed_source **end)
{
    if (!layout || layout->source_count == 0)
        return *end = NULL;
    int low = 0;
    for (int high = layout->source_count; low < high;) {
        const int middle = low + (high - low) / 2;
        if (layout->sources[middle].at.cell < cell)
            low = middle + 1;
        else
            high = middle;
    }
    *end = layout->sources + low;
    while (*end < layout->sources + layout->source_count && (*end)->at.cell == cell)
        ++*end;
    return layout->sources + low;
}

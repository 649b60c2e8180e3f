#include "dgmesh/assemble/lay_out.h"

#include "common/memory.h"

#include <math.h>

typedef struct {
    const dgmesh_problem *problem;
    const dgmesh_mesh *mesh;
    const dg_space *before;
    const mesh_lineage *lineage;
    mesh_layout *layout;
    mesh_locator *locator;
    int32_t *conductors; /* by the number in a term_set */
} laying;

static int link_faces(laying *work)
{
    const dgmesh_mesh *mesh = work->mesh;
    mesh_layout *layout = work->layout;
    const tie_list *ties = &work->lineage->ties;
    const int corners = mesh->dimension + 1;
    const int64_t slots = mesh_slot(mesh, mesh->cell_count, 0);
    if (ties->count == 0 && !problem_has_inside(work->problem, PART_DATA | PART_TOTAL))
        return STATUS_OK;
    TRY(DUPLICATE(layout->neighbors, mesh->neighbors, slots));
    TRY(DUPLICATE(layout->neighbor_faces, mesh->neighbor_faces, slots));
    for (int64_t slot = 0; slot < slots; slot++)
        if (holds_value(&work->problem->interfaces[mesh->face_labels[slot]]))
            layout->neighbors[slot] = NO_NEIGHBOR;
    for (int64_t k = 0; k < ties->count; k++)
        for (int side = 0; side < 2; side++) {
            const int64_t slot = ties->items[k].slots[side], other = ties->items[k].slots[1 - side];
            layout->neighbors[slot] = (int32_t)(other / corners);
            layout->neighbor_faces[slot] = (uint8_t)(other % corners);
        }
    return STATUS_OK;
}

/* Conductors are numbered in the order in which they were set, so alike on every level. */
static int list_floating_faces(laying *work)
{
    const dgmesh_mesh *mesh = work->mesh;
    mesh_layout *layout = work->layout;
    int64_t capacity = 0;
    if (work->problem->floating_calls == 0)
        return STATUS_OK;
    TRY(ALLOCATE(work->conductors, work->problem->floating_calls + 1));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            const term_set *terms = terms_of_face(work->problem, mesh, cell, face);
            if (!is_floating(terms))
                continue;
            TRY(RESERVE(layout->floating, capacity, layout->floating_count + 1));
            layout->floating[layout->floating_count++] =
                (floating_face){mesh_slot(mesh, cell, face), terms->conductor};
            work->conductors[terms->conductor] = 1;
        }
    for (int k = 0; k <= work->problem->floating_calls; k++)
        work->conductors[k] = work->conductors[k] ? layout->conductor_count++ : 0;
    for (int64_t k = 0; k < layout->floating_count; k++)
        layout->floating[k].conductor = work->conductors[layout->floating[k].conductor];
    return STATUS_OK;
}

/* The cell among these that holds the point most firmly. */
static mesh_location best_cell(const dgmesh_mesh *mesh, int32_t begin, int32_t end, const double *point)
{
    mesh_location best = {.cell = begin};
    double firmest = -INFINITY;
    for (int32_t cell = begin; cell < end; cell++) {
        mesh_location at = {.cell = cell};
        mesh_barycentric(mesh, cell, point, at.barycentric);
        double least = 1;
        for (int i = 0; i <= mesh->dimension; i++)
            least = fmin(least, at.barycentric[i]);
        if (least > firmest) {
            firmest = least;
            best = at;
        }
    }
    return best;
}

/* The parents ascend. */
static int32_t first_child(const laying *work, int32_t parent)
{
    int32_t low = 0;
    for (int32_t high = work->mesh->cell_count; low < high;) {
        const int32_t middle = low + (high - low) / 2;
        if (work->lineage->parents[middle] < parent)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* `before` is the point's place on the last level. Under bisection it stays on its side of a face. */
static int place_point(laying *work, const fixed_point *point, const mesh_location *before, mesh_location *at)
{
    if (!before) {
        *at = best_cell(work->mesh, point->cell, point->cell + 1, point->straight);
    } else if (work->lineage->parents) {
        *at = best_cell(work->mesh, first_child(work, before->cell), first_child(work, before->cell + 1),
                        point->straight);
    } else {
        if (!work->locator)
            TRY(mesh_locator_create(&work->locator, work->mesh));
        at->cell = NO_HINT;
        mesh_locate(work->locator, point->straight, INFINITY, at);
    }
    return STATUS_OK;
}

static int compare_cells(const void *left, const void *right)
{
    const placed_source *a = left, *b = right;
    return a->at.cell != b->at.cell ? (a->at.cell < b->at.cell ? -1 : 1) : a->index - b->index;
}

static int place_points(laying *work)
{
    const dgmesh_problem *problem = work->problem;
    const mesh_layout *old = work->before ? work->before->layout : NULL;
    mesh_layout *layout = work->layout;
    TRY(ALLOCATE(layout->goal_points, problem->goal_count));
    TRY(ALLOCATE(layout->sources, layout->source_count = problem->source_count));
    for (int k = 0; k < problem->goal_count; k++)
        if (problem->goals[k].kind->is_at_point)
            TRY(place_point(work, &problem->goals[k].point, old ? &old->goal_points[k] : NULL,
                            &layout->goal_points[k]));
    for (int k = 0; k < problem->source_count; k++) {
        const int index = layout->sources[k].index = old ? old->sources[k].index : k;
        TRY(place_point(work, &problem->sources[index].point, old ? &old->sources[k].at : NULL,
                        &layout->sources[k].at));
    }
    qsort(layout->sources, (size_t)layout->source_count, sizeof *layout->sources, compare_cells);
    return STATUS_OK;
}

static int fill(laying *work, dg_space *space)
{
    TRY(ALLOCATE(work->layout, 1));
    TRY(link_faces(work));
    TRY(list_floating_faces(work));
    TRY(place_points(work));
    return space_set_layout(space, work->layout);
}

int lay_out(const dgmesh_problem *problem, const dg_space *before, const mesh_lineage *lineage,
            dg_space *space)
{
    laying work = {.problem = problem, .mesh = space->mesh, .before = before, .lineage = lineage};
    const int status = fill(&work, space);
    layout_destroy(work.layout);
    mesh_locator_destroy(work.locator);
    free(work.conductors);
    return status;
}

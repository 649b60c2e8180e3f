/*
 * Maubach's bisection with recursive closure. An edge is halved only when it is the refinement edge of every
 * cell round it (its star), and then in all of them at once; a cell of the star that has another refinement
 * edge is bisected first. The mesh is thus conforming after every step, and neighbours follow from neighbours
 * with no search. A new vertex has the highest number so far, so it goes last in its cells.
 */
#include "dgmesh/refine/bisect.h"

#include "common/memory.h"
#include "dgmesh/mesh/measure.h"
#include "dgmesh/mesh/rule.h"
#include "dgmesh/refine/first_rules.h"
#include "dgmesh/refine/tie_tree.h"

#include <math.h>
#include <string.h>

enum {
    NO_CELL = -1
};

/* A cell of the mesh in the making. One child takes its parent's place, and the other is appended. */
typedef struct {
    int32_t vertices[MAX_CORNERS], neighbors[MAX_CORNERS], face_labels[MAX_CORNERS];
    int32_t next; /* among the descendants of one coarse cell */
    uint16_t rule;
    uint8_t bisections, focus; /* what is still asked of it */
    bool in_star;
} leaf;

typedef struct {
    int32_t *cells;
    int64_t count, capacity;
} cell_list;

typedef struct {
    const dgmesh_mesh *coarse;
    int dimension;
    leaf *leaves;
    int64_t leaf_count, leaf_capacity;
    int32_t *vertex_parents;
    int64_t vertex_count, parent_capacity;
    cell_list star, waiting;
    const tie_list *ties;
    tie_tree tree;
    tie_list fine_ties;
    uint16_t *first_rules;
    int32_t *numbers, *parents; /* the fine cell of each leaf; the coarse cell of each fine one */
    dgmesh_mesh *fine;
} bisector;

typedef struct {
    int32_t low, high;
} edge;

static inline int push(cell_list *list, int32_t cell)
{
    TRY(RESERVE(list->cells, list->capacity, list->count + 1));
    list->cells[list->count++] = cell;
    return STATUS_OK;
}

static inline int position_of(const int32_t *entries, int32_t entry)
{
    return (entries[1] == entry) + 2 * (entries[2] == entry) + 3 * (entries[3] == entry);
}

static inline edge refinement_edge(const leaf *cell)
{
    const int32_t a = cell->vertices[rule_corner(cell->rule, 0)];
    const int32_t b = cell->vertices[rule_corner(cell->rule, rule_type(cell->rule))];
    return a < b ? (edge){a, b} : (edge){b, a};
}

/* Gather the star of the refinement edge of `start`, or stop at a cell that has another: the obstacle. */
static int gather_star(bisector *work, int32_t start, int32_t *obstacle)
{
    const edge wanted = refinement_edge(&work->leaves[start]);
    *obstacle = NO_CELL;
    work->star.count = 0;
    TRY(push(&work->star, start));
    work->leaves[start].in_star = true;
    for (int64_t i = 0; i < work->star.count && *obstacle == NO_CELL; i++) {
        const leaf *cell = &work->leaves[work->star.cells[i]];
        for (int face = 0; face <= work->dimension; face++) {
            const int32_t opposite = cell->vertices[face], neighbor = cell->neighbors[face];
            if (opposite == wanted.low || opposite == wanted.high || neighbor == NO_NEIGHBOR ||
                work->leaves[neighbor].in_star)
                continue;
            const edge own = refinement_edge(&work->leaves[neighbor]);
            if (own.low != wanted.low || own.high != wanted.high)
                *obstacle = neighbor;
            work->leaves[neighbor].in_star = true;
            TRY(push(&work->star, neighbor));
        }
    }
    for (int64_t i = 0; i < work->star.count; i++)
        work->leaves[work->star.cells[i]].in_star = false;
    return STATUS_OK;
}

/* The child in which the midpoint replaces corner `dropped`; the corners above that one move down. */
static inline uint16_t child_rule(int dimension, uint16_t rule, int dropped)
{
    const int type = rule_type(rule), shift = dropped == rule_corner(rule, 0);
    int child = (type > 1 ? type - 1 : dimension) << 8;
    for (int i = 0; i <= dimension; i++) {
        const int corner = rule_corner(rule, i < type ? i + shift : i);
        child |= (i == type ? dimension : corner - (corner > dropped)) << 2 * i;
    }
    return (uint16_t)child;
}

/* The child keeps the parent's neighbours, and has its sibling across the face opposite corner `kept`. */
static inline leaf child_of(int dimension, const leaf *parent, int kept, int dropped, int32_t midpoint,
                            int32_t sibling)
{
    leaf child = *parent;
    child.neighbors[kept] = sibling;
    child.face_labels[kept] = 0;
    for (int i = dropped; i < dimension; i++) {
        child.vertices[i] = child.vertices[i + 1];
        child.neighbors[i] = child.neighbors[i + 1];
        child.face_labels[i] = child.face_labels[i + 1];
    }
    child.vertices[dimension] = midpoint;
    child.neighbors[dimension] = parent->neighbors[dropped];
    child.face_labels[dimension] = parent->face_labels[dropped];
    child.rule = child_rule(dimension, parent->rule, dropped);

    const int focus = parent->focus, below = (1 << dropped) - 1;
    const int at_midpoint = focus >> kept & focus >> dropped & 1;
    child.focus = (uint8_t)((focus & below) | (focus >> 1 & ~below) | at_midpoint << dimension);
    child.bisections = child.focus && parent->bisections ? parent->bisections - 1 : 0;
    return child;
}

/* The faces that hold the edge from corner `low` to corner `high` are halved, and the children get new
 * tickets. */
static int split_tickets(bisector *work, const leaf *parent, int low, int high, leaf *at_low, leaf *at_high)
{
    for (int face = 0; face <= work->dimension; face++)
        if (face != low && face != high && is_ticket(parent->face_labels[face]))
            TRY(tie_tree_split(&work->tree, parent->face_labels[face], low - (low > face),
                               high - (high > face), &at_low->face_labels[face - (face > high)],
                               &at_high->face_labels[face - (face > low)]));
    return STATUS_OK;
}

/* The child at the low end of the edge stays in place, so the halves of a face at that end stay paired. */
static int split_star(bisector *work, edge halved, int32_t midpoint)
{
    const int dimension = work->dimension;
    leaf *leaves = work->leaves;
    const int32_t first = (int32_t)work->leaf_count;
    for (int64_t i = 0; i < work->star.count; i++) {
        const int32_t cell = work->star.cells[i], sibling = (int32_t)work->leaf_count++;
        const leaf parent = leaves[cell];
        const int low = position_of(parent.vertices, halved.low),
                  high = position_of(parent.vertices, halved.high);
        leaves[cell] = child_of(dimension, &parent, low, high, midpoint, sibling);
        leaves[sibling] = child_of(dimension, &parent, high, low, midpoint, cell);
        leaves[cell].next = sibling;
        if (work->tree.count > 0)
            TRY(split_tickets(work, &parent, low, high, &leaves[cell], &leaves[sibling]));
    }
    for (int32_t sibling = first; sibling < work->leaf_count; sibling++) {
        leaf *cell = &leaves[sibling];
        for (int face = 0; face < dimension; face++)
            if (cell->vertices[face] != halved.high && cell->neighbors[face] != NO_NEIGHBOR)
                cell->neighbors[face] = leaves[cell->neighbors[face]].next;
        if (cell->neighbors[dimension] != NO_NEIGHBOR) {
            int32_t *back = leaves[cell->neighbors[dimension]].neighbors;
            back[position_of(back, work->star.cells[sibling - first])] = sibling;
        }
    }
    return STATUS_OK;
}

static int refuse_size(void)
{
    return FAIL(STATUS_LIMIT, "the refined mesh would have more than %d cells or vertices", INT32_MAX);
}

static int halve_edge(bisector *work, edge halved)
{
    if (work->leaf_count + work->star.count > INT32_MAX || work->vertex_count == INT32_MAX)
        return refuse_size();
    const int64_t used = 2 * (work->vertex_count - work->coarse->vertex_count);
    TRY(RESERVE(work->leaves, work->leaf_capacity, work->leaf_count + work->star.count));
    TRY(RESERVE(work->vertex_parents, work->parent_capacity, used + 2));
    work->vertex_parents[used] = halved.low;
    work->vertex_parents[used + 1] = halved.high;
    return split_star(work, halved, (int32_t)work->vertex_count++);
}

static int bisect_with_closure(bisector *work, int32_t cell)
{
    TRY(push(&work->waiting, cell));
    while (work->waiting.count > 0) {
        const int32_t top = work->waiting.cells[work->waiting.count - 1];
        int32_t obstacle;
        TRY(gather_star(work, top, &obstacle));
        if (obstacle == NO_CELL) {
            TRY(halve_edge(work, refinement_edge(&work->leaves[top])));
            work->waiting.count--;
        } else if (work->waiting.count < work->leaf_count) {
            TRY(push(&work->waiting, obstacle));
        } else {
            return FAIL(STATUS_FORMAT,
                        "the bisection state that came with the mesh is inconsistent: cells wait "
                        "for each other in a circle");
        }
    }
    return STATUS_OK;
}

/*
 * The cells to come, roughly: their number at a focus of dimension k grows like 2^(bisections k / d).
 */
static double expected_cell_count(const bisector *work)
{
    double count = 0;
    for (int64_t cell = 0; cell < work->leaf_count; cell++) {
        const leaf *own = &work->leaves[cell];
        const int exponent = own->bisections * (__builtin_popcount(own->focus) - 1);
        count += exponent > 0 ? exp2((double)exponent / work->dimension) : 1;
    }
    return count;
}

static int plant_leaves(bisector *work, const uint8_t *bisections, const uint8_t *focus)
{
    const dgmesh_mesh *coarse = work->coarse;
    const uint16_t *rules = coarse->bisection_rules;
    if (!rules) {
        TRY(ALLOCATE(work->first_rules, coarse->cell_count));
        TRY(choose_bisection_rules(coarse, NULL, work->first_rules));
        rules = work->first_rules;
    }
    TRY(RESERVE(work->leaves, work->leaf_capacity, 2 * (int64_t)coarse->cell_count));
    TRY(RESERVE(work->vertex_parents, work->parent_capacity, 2));
    const int whole = (2 << work->dimension) - 1;
    for (int32_t cell = 0; cell < coarse->cell_count; cell++) {
        leaf *own = &work->leaves[work->leaf_count++];
        *own = (leaf){.vertices[3] = -1, .neighbors[3] = NO_NEIGHBOR, .next = NO_CELL, .rule = rules[cell]};
        own->bisections = bisections[cell];
        own->focus = (uint8_t)(focus && focus[cell] & whole ? focus[cell] & whole : whole);
        for (int i = 0; i <= work->dimension; i++) {
            const int64_t slot = mesh_slot(coarse, cell, i);
            own->vertices[i] = coarse->cells[slot];
            own->neighbors[i] = coarse->neighbors[slot];
            own->face_labels[i] = coarse->face_labels[slot];
        }
    }
    return expected_cell_count(work) > INT32_MAX ? refuse_size() : STATUS_OK;
}

static int hand_out_tickets(bisector *work)
{
    const int corners = work->dimension + 1;
    TRY(tie_tree_plant(&work->tree, work->coarse, work->ties));
    for (int64_t k = 0; k < work->ties->count; k++)
        for (int side = 0; side < 2; side++) {
            const int64_t slot = work->ties->items[k].slots[side];
            work->leaves[slot / corners].face_labels[slot % corners] = ticket_for(k, side);
        }
    return STATUS_OK;
}

static bool is_behind(const bisector *work, const leaf *cell)
{
    for (int face = 0; face <= work->dimension; face++)
        if (is_ticket(cell->face_labels[face]) && tie_tree_is_behind(&work->tree, cell->face_labels[face]))
            return true;
    return false;
}

/* The closure of one cell may split faces whose other sides have been passed already. */
static int catch_up(bisector *work)
{
    for (int64_t before = 0; work->tree.count > 0 && before < work->leaf_count;) {
        before = work->leaf_count;
        for (int32_t own = 0; own < work->leaf_count; own++)
            while (is_behind(work, &work->leaves[own]))
                TRY(bisect_with_closure(work, own));
    }
    return STATUS_OK;
}

static void place_vertices(const bisector *work)
{
    const int dimension = work->dimension;
    const int64_t old_count = work->coarse->vertex_count;
    double *points = work->fine->coordinates;
    memcpy(points, work->coarse->coordinates, sizeof *points * dimension * old_count);
    for (int64_t vertex = old_count; vertex < work->vertex_count; vertex++) {
        const int32_t *ends = work->vertex_parents + 2 * (vertex - old_count);
        const double *a = mesh_point(work->fine, ends[0]), *b = mesh_point(work->fine, ends[1]);
        for (int k = 0; k < dimension; k++)
            points[dimension * vertex + k] = (a[k] + b[k]) / 2;
    }
}

static int write_cell(bisector *work, int32_t own, int32_t parent)
{
    dgmesh_mesh *fine = work->fine;
    const leaf *source = &work->leaves[own];
    const int32_t cell = work->numbers[own];
    work->parents[cell] = parent;
    fine->cell_labels[cell] = work->coarse->cell_labels[parent];
    if (fine->patches)
        fine->patches[cell] = work->coarse->patches[parent];
    fine->bisection_rules[cell] = source->rule;
    for (int i = 0; i <= work->dimension; i++) {
        const int64_t slot = mesh_slot(fine, cell, i);
        const int32_t neighbor = source->neighbors[i];
        fine->cells[slot] = source->vertices[i];
        const int32_t label = source->face_labels[i];
        fine->face_labels[slot] = is_ticket(label) ? tie_tree_redeem(&work->tree, label, slot) : label;
        fine->neighbors[slot] = neighbor == NO_NEIGHBOR ? NO_NEIGHBOR : work->numbers[neighbor];
        if (neighbor != NO_NEIGHBOR)
            fine->neighbor_faces[slot] = (uint8_t)position_of(work->leaves[neighbor].neighbors, own);
    }
    if (work->leaves[parent].next != NO_CELL && mesh_cell_orientation(fine, cell) == 0)
        return FAIL(STATUS_LIMIT, "cell %d: bisection would give cells too small for double precision at %s",
                    parent, mesh_place_of(fine, cell, WHOLE_CELL).text);
    return STATUS_OK;
}

static int write_mesh(bisector *work)
{
    const int32_t count = (int32_t)work->leaf_count;
    TRY(mesh_allocate_like(&work->fine, work->coarse, (int32_t)work->vertex_count, count));
    TRY(ALLOCATE(work->fine->bisection_rules, count));
    TRY(ALLOCATE(work->numbers, count));
    TRY(ALLOCATE(work->parents, count));
    place_vertices(work);
    int32_t number = 0;
    for (int32_t parent = 0; parent < work->coarse->cell_count; parent++)
        for (int32_t own = parent; own != NO_CELL; own = work->leaves[own].next)
            work->numbers[own] = number++;
    for (int32_t parent = 0; parent < work->coarse->cell_count; parent++)
        for (int32_t own = parent; own != NO_CELL; own = work->leaves[own].next)
            TRY(write_cell(work, own, parent));
    return tie_tree_harvest(&work->tree, &work->fine_ties);
}

static int bisect(bisector *work, const uint8_t *bisections, const uint8_t *focus)
{
    TRY(plant_leaves(work, bisections, focus));
    TRY(hand_out_tickets(work));
    for (int32_t parent = 0; parent < work->coarse->cell_count; parent++)
        for (int32_t own = parent; bisections[parent] && own != NO_CELL; own = work->leaves[own].next)
            while (work->leaves[own].bisections > 0)
                TRY(bisect_with_closure(work, own));
    TRY(catch_up(work));
    return write_mesh(work);
}

int mesh_bisect_tied(dgmesh_mesh **fine, mesh_lineage *lineage, const dgmesh_mesh *coarse,
                     const tie_list *ties, const uint8_t *bisections, const uint8_t *focus)
{
    bisector work = {
        .coarse = coarse, .dimension = coarse->dimension, .vertex_count = coarse->vertex_count, .ties = ties};
    const int status = bisect(&work, bisections, focus);
    mesh_lineage descent = {work.parents, work.vertex_parents, work.fine_ties};
    if (status == STATUS_OK && lineage)
        *lineage = descent;
    else
        mesh_lineage_release(&descent);
    free(work.leaves);
    free(work.tree.nodes);
    free(work.star.cells);
    free(work.waiting.cells);
    free(work.first_rules);
    free(work.numbers);
    return mesh_deliver(fine, work.fine, status);
}

int mesh_bisect_towards(dgmesh_mesh **fine, mesh_lineage *lineage, const dgmesh_mesh *coarse,
                        const uint8_t *bisections, const uint8_t *focus)
{
    return mesh_bisect_tied(fine, lineage, coarse, &(tie_list){0}, bisections, focus);
}

int mesh_bisect(dgmesh_mesh **fine, mesh_lineage *lineage, const dgmesh_mesh *coarse,
                const uint8_t *bisections)
{
    return mesh_bisect_towards(fine, lineage, coarse, bisections, NULL);
}

void mesh_lineage_release(mesh_lineage *lineage)
{
    free(lineage->parents);
    free(lineage->vertex_parents);
    free(lineage->ties.items);
    *lineage = (mesh_lineage){0};
}

dgmesh_status dgmesh_mesh_refine(dgmesh_mesh **fine, const dgmesh_mesh *coarse, const uint8_t *bisections)
{
    REQUIRE_POINTER(fine);
    REQUIRE_POINTER(coarse);
    REQUIRE_POINTER(bisections);
    return mesh_bisect(fine, NULL, coarse, bisections);
}

dgmesh_status dgmesh_mesh_refine_uniformly(dgmesh_mesh **fine, const dgmesh_mesh *coarse, int times)
{
    REQUIRE_POINTER(fine);
    REQUIRE_POINTER(coarse);
    REQUIRE(times >= 0, "the number of refinements is %d, but must not be negative", times);
    if (times > UINT8_MAX / MAX_DIMENSION)
        return refuse_size();
    uint8_t *bisections;
    TRY(ALLOCATE(bisections, coarse->cell_count));
    memset(bisections, times * coarse->dimension, coarse->cell_count);
    const int status = mesh_bisect(fine, NULL, coarse, bisections);
    free(bisections);
    return status;
}

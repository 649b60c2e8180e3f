/*
 * From the nodes and elements of a Gmsh file to a mesh: the elements of the highest dimension are its cells.
 */
#include "dgmesh/io/gmsh_build.h"

#include "common/memory.h"
#include "dgmesh/mesh/reorder.h"
#include "dgmesh/mesh/rule.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Put the file and the place in front of the message. */
static int fail_at(const gmsh_file *file, const char *place, int status)
{
    input there = file->in;
    there.at = place;
    input_locate(&there);
    return status;
}

static int compare_nodes(const void *left, const void *right)
{
    const gmsh_node *a = left, *b = right;
    return (a->tag > b->tag) - (a->tag < b->tag);
}

static int sort_nodes(gmsh_file *file)
{
    const gmsh_node *nodes = file->nodes;
    for (int64_t i = 1; i < file->node_count; i++)
        if (nodes[i].tag < nodes[i - 1].tag) {
            qsort(file->nodes, file->node_count, sizeof *nodes, compare_nodes);
            break;
        }
    for (int64_t i = 1; i < file->node_count; i++)
        if (nodes[i].tag == nodes[i - 1].tag)
            return fail_at(file, nodes[i].place > nodes[i - 1].place ? nodes[i].place : nodes[i - 1].place,
                           FAIL(STATUS_FORMAT, "node %" PRId64 " is defined twice", nodes[i].tag));
    return STATUS_OK;
}

const gmsh_node *gmsh_find_node(const gmsh_file *file, int64_t tag)
{
    const gmsh_node wanted = {.tag = tag};
    const int64_t guess = tag - file->nodes[0].tag;
    return guess >= 0 && guess < file->node_count && file->nodes[guess].tag == tag
               ? &file->nodes[guess]
               : bsearch(&wanted, file->nodes, file->node_count, sizeof wanted, compare_nodes);
}

int gmsh_find_nodes(const gmsh_file *file, const gmsh_element *element, int count, int32_t *indices)
{
    for (int i = 0; i < count; i++) {
        const gmsh_node *node = gmsh_find_node(file, element->corners[i]);
        if (!node)
            return fail_at(file, element->place,
                           FAIL(STATUS_FORMAT,
                                "element %" PRId64 " uses node %" PRId64 ", which is not defined",
                                element->tag, element->corners[i]));
        indices[i] = (int32_t)(node - file->nodes);
    }
    return STATUS_OK;
}

/* The vertices are the nodes that are corners of cells. */
static int number_vertices(gmsh_builder *work)
{
    const gmsh_file *file = work->file;
    TRY(ALLOCATE(work->node_vertices, file->node_count));
    TRY(ALLOCATE(work->corners, MAX_CORNERS * work->elements->count));
    for (int64_t element = 0; element < work->elements->count; element++) {
        int32_t *corners = work->corners + MAX_CORNERS * element;
        TRY(gmsh_find_nodes(file, &work->elements->items[element], work->dimension + 1, corners));
        for (int i = 0; i <= work->dimension; i++)
            work->node_vertices[corners[i]] = 1;
    }
    for (int64_t node = 0; node < file->node_count; node++)
        work->node_vertices[node] = work->node_vertices[node] ? work->vertex_count++ : -1;
    for (int64_t element = 0; element < work->elements->count; element++)
        for (int i = 0; i <= work->dimension; i++)
            work->corners[MAX_CORNERS * element + i] =
                work->node_vertices[work->corners[MAX_CORNERS * element + i]];
    return STATUS_OK;
}

static int compare_elements(const void *left, const void *right)
{
    const sorted_element *a = left, *b = right;
    const int order = memcmp(a->vertices, b->vertices, sizeof a->vertices);
    if (order != 0 || a->owner != b->owner)
        return order != 0 ? order : a->owner > b->owner ? 1 : -1;
    return (a->element > b->element) - (a->element < b->element);
}

/* Version 2 repeats an element for each physical group that it is in. Point each repeat to one original. */
static int find_repeats(gmsh_builder *work, int32_t *originals)
{
    const int64_t count = work->elements->count;
    TRY(ALLOCATE(work->sorted, count));
    sorted_element *sorted = work->sorted;
    for (int64_t i = 0; i < count; i++) {
        sorted[i] = (sorted_element){.owner = work->elements->items[i].owner, .element = (int32_t)i};
        memcpy(sorted[i].vertices, work->corners + MAX_CORNERS * i, sizeof sorted[i].vertices);
        sort_vertices(work->dimension + 1, sorted[i].vertices);
    }
    qsort(sorted, count, sizeof *sorted, compare_elements);
    for (int64_t i = 1; i < count; i++)
        if (memcmp(sorted[i].vertices, sorted[i - 1].vertices, sizeof sorted->vertices) == 0 &&
            sorted[i].owner != sorted[i - 1].owner)
            originals[sorted[i].element] = originals[sorted[i - 1].element];
    return STATUS_OK;
}

static int number_cells(gmsh_builder *work)
{
    const int32_t count = (int32_t)work->elements->count;
    TRY(ALLOCATE(work->element_cells, count));
    TRY(ALLOCATE(work->cell_elements, count));
    int32_t *cells = work->element_cells;
    bool several_owners = false;
    for (int32_t i = 0; i < count; i++) {
        cells[i] = i;
        several_owners |= work->elements->items[i].owner != work->elements->items[0].owner;
    }
    if (work->file->version == 2 && several_owners)
        TRY(find_repeats(work, cells));

    /* A repeat is marked by the complement of its original until all the originals have their cells. */
    for (int32_t i = 0; i < count; i++) {
        work->cell_elements[work->cell_count] = i;
        cells[i] = cells[i] == i ? work->cell_count++ : ~cells[i];
    }
    for (int32_t i = 0; i < count; i++)
        if (cells[i] < 0)
            cells[i] = cells[~cells[i]];
    return STATUS_OK;
}

static int copy_coordinates(gmsh_builder *work)
{
    const gmsh_file *file = work->file;
    double low[3] = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, high[3] = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
    for (int64_t i = 0; i < file->node_count; i++) {
        const gmsh_node *node = &file->nodes[i];
        for (int k = 0; k < 3 && work->node_vertices[i] >= 0; k++) {
            if (fabs(node->point[k]) > MAX_COORDINATE)
                return fail_at(file, node->place,
                               FAIL(STATUS_LIMIT, "node %" PRId64 " has a coordinate beyond %g", node->tag,
                                    MAX_COORDINATE));
            low[k] = fmin(low[k], node->point[k]);
            high[k] = fmax(high[k], node->point[k]);
        }
    }
    if (work->dimension == 2)
        TRY(gmsh_enter_plane(work, low, high));
    for (int64_t i = 0; i < file->node_count; i++)
        if (work->node_vertices[i] >= 0)
            memcpy(work->mesh->coordinates + (int64_t)work->dimension * work->node_vertices[i],
                   file->nodes[i].point, work->dimension * sizeof(double));
    return STATUS_OK;
}

static int connect_cells(gmsh_builder *work)
{
    dgmesh_mesh *mesh = work->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        memcpy(mesh->cells + mesh_slot(mesh, cell, 0),
               work->corners + (int64_t)MAX_CORNERS * work->cell_elements[cell],
               (work->dimension + 1) * sizeof *mesh->cells);
    mesh_fault fault;
    const int status = mesh_connect(mesh, &work->faces, &fault);
    if (fault.cell < 0)
        return status;
    const gmsh_element *items = work->elements->items, *element = &items[work->cell_elements[fault.cell]];
    if (fault.other >= 0)
        message_locate("elements %" PRId64 " and %" PRId64, items[work->cell_elements[fault.other]].tag,
                       element->tag);
    else
        message_locate("element %" PRId64, element->tag);
    return fail_at(work->file, element->place, STATUS_FORMAT);
}

static int copy_rules(gmsh_builder *work)
{
    const gmsh_file *file = work->file;
    const int dimension = work->dimension;
    if (!file->rule_place)
        return STATUS_OK;
    if (file->rule_dimension != dimension || file->rule_count != work->cell_count)
        return fail_at(file, file->rule_place,
                       FAIL(STATUS_FORMAT,
                            "the section $" GMSH_BISECTION_SECTION " belongs to another mesh; delete it"));
    TRY(ALLOCATE(work->mesh->bisection_rules, work->cell_count));
    for (int32_t cell = 0; cell < work->cell_count; cell++) {
        const int32_t *corners = work->corners + (int64_t)MAX_CORNERS * work->cell_elements[cell];
        int32_t vertices[MAX_CORNERS];
        for (int i = 0; i <= dimension; i++)
            vertices[i] = corners[rule_corner(file->rules[cell], i)];
        work->mesh->bisection_rules[cell] =
            rule_from_vertices(dimension, vertices, rule_type(file->rules[cell]));
    }
    return STATUS_OK;
}

static int compare_slots(const void *left, const void *right)
{
    const group_member *a = left, *b = right;
    return a->item != b->item ? (a->item > b->item) - (a->item < b->item)
                              : (a->tag > b->tag) - (a->tag < b->tag);
}

/* The slot that a face has in the ordered mesh, on the side that owns it. */
static int64_t ordered_slot(const gmsh_builder *work, int64_t slot)
{
    const dgmesh_mesh *ordered = work->ordered;
    const int32_t cell = work->cell_numbers[slot / (work->dimension + 1)];
    int face = 0;
    while (ordered->cells[mesh_slot(ordered, cell, face)] != work->vertex_numbers[work->mesh->cells[slot]])
        face++;
    const int64_t near = mesh_slot(ordered, cell, face);
    return mesh_owns_face(ordered, cell, face)
               ? near
               : mesh_slot(ordered, ordered->neighbors[near], ordered->neighbor_faces[near]);
}

static int reorder_and_keep_shape(gmsh_builder *work)
{
    const gmsh_file *file = work->file;
    if (file->map && file->map->patches[0].dimension != work->dimension)
        return fail_at(
            file, file->map_place,
            FAIL(STATUS_FORMAT, "the section $" GMSH_MAP_SECTION " belongs to another mesh; delete it"));
    TRY(ALLOCATE(work->cell_numbers, work->cell_count));
    TRY(ALLOCATE(work->vertex_numbers, work->vertex_count));
    TRY(mesh_reorder_and_tell(&work->ordered, work->mesh, work->cell_numbers, work->vertex_numbers));
    for (int64_t node = 0; node < file->node_count; node++)
        if (work->node_vertices[node] >= 0)
            work->node_vertices[node] = work->vertex_numbers[work->node_vertices[node]];
    member_list *faces = &work->face_entities;
    for (int64_t i = 0; i < faces->count; i++)
        faces->members[i].item = ordered_slot(work, faces->members[i].item);
    if (faces->count > 0)
        qsort(faces->members, faces->count, sizeof *faces->members, compare_slots);

    /* The cells of the elements have served, and make room for the elements of the ordered cells. */
    gmsh_numbering numbering = {work->node_vertices, work->element_cells, faces->members, faces->count,
                                false};
    for (int32_t cell = 0; cell < work->cell_count; cell++) {
        work->element_cells[work->cell_numbers[cell]] = work->cell_elements[cell];
        numbering.has_several_entities |=
            work->elements->items[work->cell_elements[cell]].entity != work->elements->items[0].entity;
    }
    return gmsh_keep_shape(work->ordered, file, &numbering);
}

static int build(gmsh_builder *work)
{
    gmsh_file *file = work->file;
    if (file->node_count == 0)
        return FAIL(STATUS_FORMAT, "%s: the file has no $Nodes", file->in.name);
    if (work->elements->count == 0)
        return FAIL(
            STATUS_FORMAT,
            "%s: the file has no triangles or tetrahedra; once a model has physical groups, Gmsh saves only "
            "their elements, so define a Physical Surface or Volume",
            file->in.name);
    TRY(sort_nodes(file));
    TRY(number_vertices(work));
    TRY(number_cells(work));
    TRY(mesh_allocate(&work->mesh, work->dimension, work->vertex_count, work->cell_count));
    work->mesh->source_order = work->elements->order;
    work->mesh->source_is_periodic = file->is_periodic;
    TRY(copy_coordinates(work));
    TRY(connect_cells(work));
    TRY(copy_rules(work));
    TRY(gmsh_add_groups(work));
    return reorder_and_keep_shape(work);
}

int gmsh_build(dgmesh_mesh **mesh, gmsh_file *file)
{
    const int dimension = file->elements[3].count > 0 ? 3 : 2;
    gmsh_builder work = {.file = file, .dimension = dimension, .elements = &file->elements[dimension]};
    const int status = build(&work);
    free(work.node_vertices);
    free(work.corners);
    free(work.element_cells);
    free(work.cell_elements);
    free(work.sorted);
    face_table_release(&work.faces);
    free(work.members[DGMESH_REGION].members);
    free(work.members[DGMESH_BOUNDARY].members);
    free(work.face_entities.members);
    free(work.cell_numbers);
    free(work.vertex_numbers);
    dgmesh_mesh_destroy(work.mesh);
    return mesh_deliver(mesh, work.ordered, status);
}

/* Writing Gmsh 4.1. Each label becomes an entity, whose physical tags are the label's groups. */
#include "common/memory.h"
#include "common/output.h"
#include "dgmesh/curved/curve.h"
#include "dgmesh/io/gmsh.h"
#include "dgmesh/mesh/measure.h"
#include "dgmesh/mesh/rule.h"

#include <inttypes.h>
#include <math.h>

/* A cell, or a face of it. */
typedef struct {
    int32_t label, cell, face;
} element;

/* The cells, or the faces that are in a group, by ascending label. */
typedef struct {
    int dimension;
    const mesh_groups *groups;
    element *items;
    int64_t count, capacity, entity_count;
} element_list;

static int add_element(element_list *list, element item)
{
    TRY(RESERVE(list->items, list->capacity, list->count + 1));
    list->items[list->count++] = item;
    return STATUS_OK;
}

static int compare_elements(const void *left, const void *right)
{
    const element *a = left, *b = right;
    return a->label != b->label ? a->label - b->label
           : a->cell != b->cell ? a->cell - b->cell
                                : a->face - b->face;
}

static int64_t end_of_entity(const element_list *list, int64_t first)
{
    int64_t end = first;
    while (end < list->count && list->items[end].label == list->items[first].label)
        end++;
    return end;
}

static int list_elements(element_list *lists, const dgmesh_mesh *mesh)
{
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        TRY(add_element(&lists[DGMESH_REGION], (element){mesh->cell_labels[cell], cell, WHOLE_CELL}));
        for (int face = 0; face <= mesh->dimension; face++) {
            const int32_t label = mesh->face_labels[mesh_slot(mesh, cell, face)];
            if (label != 0 && mesh_owns_face(mesh, cell, face))
                TRY(add_element(&lists[DGMESH_BOUNDARY], (element){label, cell, face}));
        }
    }
    for (int kind = 0; kind < GROUP_KINDS; kind++) {
        element_list *list = &lists[kind];
        list->dimension = mesh->dimension - (kind == DGMESH_BOUNDARY);
        list->groups = &mesh->groups[kind];
        if (list->count > 0)
            qsort(list->items, list->count, sizeof *list->items, compare_elements);
        for (int64_t first = 0; first < list->count; first = end_of_entity(list, first))
            list->entity_count++;
    }
    return STATUS_OK;
}

/*
 * Cells are positively oriented, and faces point out of their cell. Returns whether 0 and 1 changed places.
 */
static bool oriented_vertices(const dgmesh_mesh *mesh, element item, int32_t *vertices)
{
    mesh_vertices_of(mesh, item.cell, item.face, vertices);
    const bool odd_face = item.face != WHOLE_CELL && item.face % 2 == 1;
    const bool swap = (mesh_cell_orientation(mesh, item.cell) < 0) != odd_face;
    const int32_t first = vertices[swap], second = vertices[!swap];
    vertices[0] = first;
    vertices[1] = second;
    return swap;
}

static void write_names(output *out, const element_list *lists)
{
    int64_t count = 0;
    for (int kind = 0; kind < GROUP_KINDS; kind++)
        for (int32_t i = 0; i < lists[kind].groups->count; i++)
            count += lists[kind].groups->list[i].name[0] != '\0';
    if (count == 0)
        return;
    output_format(out, "$PhysicalNames\n%" PRId64 "\n", count);
    for (int kind = DGMESH_BOUNDARY; kind >= DGMESH_REGION; kind--)
        for (int32_t i = 0; i < lists[kind].groups->count; i++) {
            const mesh_group *group = &lists[kind].groups->list[i];
            if (group->name[0])
                output_format(out, "%d %d \"%s\"\n", lists[kind].dimension, group->tag, group->name);
        }
    output_text(out, "$EndPhysicalNames\n");
}

static void write_bounding_box(output *out, const dgmesh_mesh *mesh, const element *items, int64_t count)
{
    double low[3] = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, high[3] = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
    for (int64_t j = 0; j < count; j++) {
        int32_t vertices[MAX_CORNERS];
        const int corner_count = mesh_vertices_of(mesh, items[j].cell, items[j].face, vertices);
        for (int i = 0; i < corner_count; i++) {
            double point[3];
            mesh_point_in_file(mesh, mesh_point(mesh, vertices[i]), point);
            for (int k = 0; k < 3; k++) {
                low[k] = fmin(low[k], point[k]);
                high[k] = fmax(high[k], point[k]);
            }
        }
    }
    output_format(out, " %.17g %.17g %.17g %.17g %.17g %.17g", low[0], low[1], low[2], high[0], high[1],
                  high[2]);
}

static void write_entities(output *out, const dgmesh_mesh *mesh, const element_list *lists)
{
    const bool any_tags = mesh->cell_label_count > 1 || mesh->face_label_count > 1;
    output_format(out, "$Entities\n0%s %" PRId64 " %" PRId64 "%s\n", mesh->dimension == 3 ? " 0" : "",
                  lists[DGMESH_BOUNDARY].entity_count, lists[DGMESH_REGION].entity_count,
                  mesh->dimension == 2 ? " 0" : "");
    for (int kind = DGMESH_BOUNDARY; kind >= DGMESH_REGION; kind--) {
        const element_list *list = &lists[kind];
        for (int64_t first = 0, end; first < list->count; first = end) {
            end = end_of_entity(list, first);
            const int32_t label = list->items[first].label;
            const int64_t *starts = list->groups->label_starts + label;
            output_format(out, "%d", label + 1);
            write_bounding_box(out, mesh, list->items + first, end - first);
            /* meshio needs a physical tag on every entity or on none; 0 stands for no group. */
            if (label == 0 && any_tags)
                output_text(out, " 1 0");
            else
                output_format(out, " %" PRId64, starts[1] - starts[0]);
            for (int64_t i = starts[0]; i < starts[1]; i++)
                output_format(out, " %d", list->groups->label_tags[i]);
            output_text(out, " 0\n");
        }
    }
    output_text(out, "$EndEntities\n");
}

static void write_nodes(output *out, const dgmesh_mesh *mesh, int32_t entity)
{
    const int32_t count = mesh->vertex_count;
    output_format(out, "$Nodes\n1 %d 1 %d\n%d %d 0 %d\n", count, count, mesh->dimension, entity, count);
    for (int32_t vertex = 0; vertex < count; vertex++)
        output_format(out, "%d\n", vertex + 1);
    for (int32_t vertex = 0; vertex < count; vertex++) {
        double point[3];
        mesh_point_in_file(mesh, mesh_point(mesh, vertex), point);
        output_format(out, "%.17g %.17g %.17g\n", point[0], point[1], point[2]);
    }
    output_text(out, "$EndNodes\n");
}

static void write_element(output *out, const dgmesh_mesh *mesh, element item, int dimension, int64_t tag)
{
    int32_t vertices[MAX_CORNERS] = {0};
    oriented_vertices(mesh, item, vertices);
    output_format(out, "%" PRId64, tag);
    for (int i = 0; i <= dimension; i++)
        output_format(out, " %d", vertices[i] + 1);
    output_text(out, "\n");
}

static void write_elements(output *out, const dgmesh_mesh *mesh, const element_list *lists)
{
    static const int types[] = {15, 1, 2, 4};
    const int64_t total = lists[0].count + lists[1].count;
    output_format(out, "$Elements\n%" PRId64 " %" PRId64 " 1 %" PRId64 "\n",
                  lists[0].entity_count + lists[1].entity_count, total, total);
    int64_t tag = 0;
    for (int kind = DGMESH_BOUNDARY; kind >= DGMESH_REGION; kind--) {
        const element_list *list = &lists[kind];
        for (int64_t i = 0, end = 0; i < list->count; i++) {
            if (i == end) {
                end = end_of_entity(list, i);
                output_format(out, "%d %d %d %" PRId64 "\n", list->dimension, list->items[i].label + 1,
                              types[list->dimension], end - i);
            }
            write_element(out, mesh, list->items[i], list->dimension, ++tag);
        }
    }
    output_text(out, "$EndElements\n");
}

static void write_rules(output *out, const dgmesh_mesh *mesh, const element_list *cells)
{
    output_format(out, "$" GMSH_BISECTION_SECTION "\n%d %d\n", mesh->dimension, mesh->cell_count);
    for (int64_t j = 0; j < cells->count; j++) {
        int32_t vertices[MAX_CORNERS];
        const bool swapped = oriented_vertices(mesh, cells->items[j], vertices);
        const uint16_t rule = mesh->bisection_rules[cells->items[j].cell];
        char line[] = "t 0 1 2 3\n";
        line[0] = (char)('0' + rule_type(rule));
        for (int i = 0; i <= mesh->dimension; i++) {
            const int corner = rule_corner(rule, i);
            line[2 * i + 2] = (char)('0' + (swapped && corner < 2 ? 1 - corner : corner));
        }
        line[2 * mesh->dimension + 3] = '\n';
        output_bytes(out, line, 2 * mesh->dimension + 4);
    }
    output_text(out, "$End" GMSH_BISECTION_SECTION "\n");
}

static int write_file(output *out, const dgmesh_mesh *mesh, element_list *lists)
{
    TRY(list_elements(lists, mesh));
    output_text(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n");
    write_names(out, lists);
    write_entities(out, mesh, lists);
    write_nodes(out, mesh, mesh->cell_labels[0] + 1);
    write_elements(out, mesh, lists);
    if (mesh->bisection_rules)
        write_rules(out, mesh, &lists[DGMESH_REGION]);

    /* The entities of the original file are lost here, so even a straight mesh takes its map along. */
    true_shape *map;
    TRY(mesh_find_map(mesh, true, &map));
    if (map)
        gmsh_write_map(out, mesh->dimension, map);
    true_shape_destroy(map);
    return STATUS_OK;
}

dgmesh_status dgmesh_mesh_write(const dgmesh_mesh *mesh, const char *path)
{
    REQUIRE_POINTER(mesh);
    REQUIRE_POINTER(path);
    output *out;
    TRY(output_open(&out, path));
    element_list lists[GROUP_KINDS] = {0};
    const int status = output_finish(out, write_file(out, mesh, lists));
    free(lists[DGMESH_REGION].items);
    free(lists[DGMESH_BOUNDARY].items);
    return status;
}

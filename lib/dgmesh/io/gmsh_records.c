/* The sections $Nodes and $Elements of a Gmsh file. Memory grows with what is read, not with what is
 * promised. */
#include "common/memory.h"
#include "dgmesh/io/gmsh.h"

#include <inttypes.h>

typedef struct {
    uint8_t dimension, order;
    uint16_t node_count; /* the corners come first */
} simplex_type;

/* By Gmsh's element type: points, and lines, triangles and tetrahedra up to order 10, complete or not. */
static const simplex_type SIMPLEX_TYPES[] = {
    [15] = {0, 1, 1},    [1] = {1, 1, 2},    [8] = {1, 2, 3},    [26] = {1, 3, 4},   [27] = {1, 4, 5},
    [28] = {1, 5, 6},    [62] = {1, 6, 7},   [63] = {1, 7, 8},   [64] = {1, 8, 9},   [65] = {1, 9, 10},
    [66] = {1, 10, 11},  [2] = {2, 1, 3},    [9] = {2, 2, 6},    [21] = {2, 3, 10},  [20] = {2, 3, 9},
    [23] = {2, 4, 15},   [22] = {2, 4, 12},  [25] = {2, 5, 21},  [24] = {2, 5, 15},  [42] = {2, 6, 28},
    [52] = {2, 6, 18},   [43] = {2, 7, 36},  [53] = {2, 7, 21},  [44] = {2, 8, 45},  [54] = {2, 8, 24},
    [45] = {2, 9, 55},   [55] = {2, 9, 27},  [46] = {2, 10, 66}, [56] = {2, 10, 30}, [4] = {3, 1, 4},
    [11] = {3, 2, 10},   [29] = {3, 3, 20},  [137] = {3, 3, 16}, [30] = {3, 4, 35},  [32] = {3, 4, 22},
    [31] = {3, 5, 56},   [33] = {3, 5, 28},  [71] = {3, 6, 84},  [79] = {3, 6, 34},  [72] = {3, 7, 120},
    [80] = {3, 7, 40},   [73] = {3, 8, 165}, [81] = {3, 8, 46},  [74] = {3, 9, 220}, [82] = {3, 9, 52},
    [75] = {3, 10, 286}, [83] = {3, 10, 58},
};

static const char *other_shape(int64_t type)
{
    switch (type) {
    case 3:
    case 10:
    case 16:
    case 36:
    case 37:
    case 38:
        return "quadrilaterals";
    case 5:
    case 12:
    case 17:
    case 92:
    case 93:
        return "hexahedra";
    case 6:
    case 13:
    case 18:
        return "prisms";
    case 7:
    case 14:
    case 19:
        return "pyramids";
    default:
        return "elements of an unknown shape or order";
    }
}

static int parse_type(gmsh_file *file, simplex_type *type)
{
    int64_t number;
    TRY(gmsh_int(file, "an element type", 1, INT32_MAX, &number));
    if (number >= (int64_t)(sizeof SIMPLEX_TYPES / sizeof *SIMPLEX_TYPES) || SIMPLEX_TYPES[number].order == 0)
        return INPUT_FAIL(&file->in, STATUS_UNSUPPORTED,
                          "the mesh has %s (element type %" PRId64
                          "); only triangles and tetrahedra up to order 10 are supported",
                          other_shape(number), number);
    *type = SIMPLEX_TYPES[number];
    return STATUS_OK;
}

/* Version 2 gives its counts as text even in a binary file. */
static int parse_count_line(gmsh_file *file, const char *items, int fields, int64_t *count)
{
    TRY(input_integer(&file->in, "a count", 0, INT64_MAX, count));
    TRY(gmsh_require_room(file, items, *count, fields));
    return file->binary ? input_end_line(&file->in) : gmsh_end_record(file);
}

/* Version 4 has blocks, each of which `parse_block` reads and takes off what is left of the total. */
static int parse_blocks(gmsh_file *file, const char *items, int fields,
                        int (*parse_block)(gmsh_file *file, int64_t *left))
{
    int64_t block_count, total;
    TRY(gmsh_size(file, "the number of blocks", &block_count));
    TRY(gmsh_size(file, "the total count", &total));
    TRY(gmsh_skip(file, "the range of tags", 2, file->size_bytes));
    TRY(gmsh_require_room(file, "blocks", block_count, 4));
    TRY(gmsh_require_room(file, items, total, fields));
    TRY(gmsh_end_record(file));
    int64_t left = total;
    for (int64_t block = 0; block < block_count; block++)
        TRY(parse_block(file, &left));
    if (left != 0)
        return INPUT_FAIL(&file->in, STATUS_FORMAT,
                          "the header promises %" PRId64 " %s, but the blocks hold %" PRId64, total, items,
                          total - left);
    return STATUS_OK;
}

static int take_block(const gmsh_file *file, const char *items, int64_t count, int64_t *left)
{
    if (count > *left)
        return INPUT_FAIL(&file->in, STATUS_FORMAT,
                          "the block has %" PRId64 " %s, but the header leaves room for %" PRId64, count,
                          items, *left);
    *left -= count;
    return STATUS_OK;
}

static int parse_node_tag(gmsh_file *file)
{
    if (file->node_count == INT32_MAX)
        return INPUT_FAIL(&file->in, STATUS_LIMIT, "there are more than %d nodes", INT32_MAX);
    TRY(RESERVE(file->nodes, file->node_capacity, file->node_count + 1));
    gmsh_node *node = &file->nodes[file->node_count++];
    node->place = file->in.at;
    node->part = (gmsh_part){-1, NO_ENTITY};
    return gmsh_size(file, "a node tag", &node->tag);
}

static int parse_point(gmsh_file *file, gmsh_node *node, int64_t parameter_count)
{
    for (int k = 0; k < 3; k++)
        TRY(gmsh_real(file, "a coordinate", &node->point[k]));
    TRY(gmsh_skip(file, "a parametric coordinate", parameter_count, sizeof(double)));
    return gmsh_end_record(file);
}

static int parse_node_block(gmsh_file *file, int64_t *left)
{
    int64_t dimension, entity, parametric, count;
    TRY(gmsh_int(file, "the dimension of a block of nodes", 0, 3, &dimension));
    TRY(gmsh_int(file, "an entity tag", INT32_MIN, INT32_MAX, &entity));
    TRY(gmsh_int(file, "the flag for parametric nodes", 0, 1, &parametric));
    TRY(gmsh_size(file, "the number of nodes in the block", &count));
    TRY(take_block(file, "nodes", count, left));
    TRY(gmsh_end_record(file));
    const int64_t first = file->node_count;
    for (int64_t i = 0; i < count; i++) {
        TRY(parse_node_tag(file));
        if (!file->binary)
            input_skip_space(&file->in);
    }
    for (int64_t i = first; i < file->node_count; i++) {
        file->nodes[i].part = (gmsh_part){(int32_t)dimension, entity > 0 ? (int32_t)entity : NO_ENTITY};
        TRY(parse_point(file, &file->nodes[i], parametric * dimension));
    }
    file->node_block_count++;
    return STATUS_OK;
}

int gmsh_parse_nodes(gmsh_file *file)
{
    if (file->version == 4)
        return parse_blocks(file, "nodes", 4, parse_node_block);
    int64_t count;
    TRY(parse_count_line(file, "nodes", 4, &count));
    for (int64_t i = 0; i < count; i++) {
        TRY(parse_node_tag(file));
        TRY(parse_point(file, &file->nodes[file->node_count - 1], 0));
    }
    return STATUS_OK;
}

static int parse_element_tag(gmsh_file *file, gmsh_element *element)
{
    *element = (gmsh_element){.place = file->in.at, .entity = NO_ENTITY};
    return gmsh_size(file, "an element tag", &element->tag);
}

/* Read the nodes that end an element's record, and keep the element. */
static int finish_element(gmsh_file *file, gmsh_element *element, simplex_type type)
{
    const int per_edge = type.order - 1,
              on_edges = type.dimension < 2 ? 0 : 3 * (type.dimension - 1) * per_edge;
    element->order = type.order;
    element->is_complete = type.node_count > type.dimension + 1 + on_edges;
    element->first_high_order = file->high_order_count;
    const int kept =
        on_edges + (type.dimension == 3 && element->is_complete ? 2 * per_edge * (per_edge - 1) : 0);
    TRY(RESERVE(file->high_order_nodes, file->high_order_capacity, file->high_order_count + kept));
    for (int i = 0; i < type.node_count; i++) {
        int64_t node;
        TRY(gmsh_size(file, "a node of the element", &node));
        if (i <= type.dimension)
            element->corners[i] = node;
        else if (i <= type.dimension + kept)
            file->high_order_nodes[file->high_order_count++] = node;
    }
    gmsh_elements *list = &file->elements[type.dimension];
    if (list->count == INT32_MAX)
        return INPUT_FAIL(&file->in, STATUS_LIMIT, "there are more than %d elements", INT32_MAX);
    if (type.dimension > 0) {
        TRY(RESERVE(list->items, list->capacity, list->count + 1));
        list->items[list->count++] = *element;
        list->order = type.order > list->order ? type.order : list->order;
    }
    return gmsh_end_record(file);
}

static int parse_element_block(gmsh_file *file, int64_t *left)
{
    int64_t dimension, entity, count;
    simplex_type type;
    TRY(gmsh_int(file, "the dimension of a block of elements", 0, 3, &dimension));
    TRY(gmsh_int(file, "an entity tag", INT32_MIN, INT32_MAX, &entity));
    TRY(parse_type(file, &type));
    TRY(gmsh_size(file, "the number of elements in the block", &count));
    TRY(take_block(file, "elements", count, left));
    TRY(gmsh_end_record(file));
    for (int64_t i = 0; i < count; i++) {
        gmsh_element element;
        TRY(parse_element_tag(file, &element));
        element.owner = (int32_t)entity;
        element.entity = entity > 0 ? (int32_t)entity : NO_ENTITY;
        TRY(finish_element(file, &element, type));
    }
    return STATUS_OK;
}

/* The first of the tags in version 2 is the physical one, with an orientation as its sign. The second is the
 * entity. */
static int finish_tagged_element(gmsh_file *file, gmsh_element *element, simplex_type type, int64_t tag_count)
{
    for (int64_t i = 0; i < tag_count; i++) {
        int64_t tag;
        TRY(gmsh_int(file, "a tag of the element", -INT32_MAX, INT32_MAX, &tag));
        if (i == 0)
            element->owner = abs((int32_t)tag);
        if (i == 1 && tag > 0)
            element->entity = (int32_t)tag;
    }
    return finish_element(file, element, type);
}

static int parse_element_line(gmsh_file *file, int64_t *left)
{
    gmsh_element element;
    simplex_type type;
    int64_t tag_count;
    TRY(parse_element_tag(file, &element));
    TRY(parse_type(file, &type));
    TRY(gmsh_size(file, "the number of tags", &tag_count));
    --*left;
    return finish_tagged_element(file, &element, type, tag_count);
}

static int parse_element_run(gmsh_file *file, int64_t *left)
{
    simplex_type type;
    int64_t count, tag_count;
    TRY(parse_type(file, &type));
    TRY(gmsh_size(file, "the number of elements in the block", &count));
    TRY(take_block(file, "elements", count, left));
    TRY(gmsh_size(file, "the number of tags", &tag_count));
    for (int64_t i = 0; i < count; i++) {
        gmsh_element element;
        TRY(parse_element_tag(file, &element));
        TRY(finish_tagged_element(file, &element, type, tag_count));
    }
    return STATUS_OK;
}

int gmsh_parse_elements(gmsh_file *file)
{
    if (file->version == 4)
        return parse_blocks(file, "elements", 2, parse_element_block);
    int64_t left;
    TRY(parse_count_line(file, "elements", 2, &left));
    while (left > 0)
        TRY(file->binary ? parse_element_run(file, &left) : parse_element_line(file, &left));
    return STATUS_OK;
}

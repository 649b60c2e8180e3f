/* The sections of a Gmsh file, and the small ones among them: the header, names, entities and bisection
 * rules. */
#include "common/memory.h"
#include "dgmesh/io/gmsh.h"
#include "dgmesh/mesh/rule.h"

#include <string.h>

static int set_version(gmsh_file *file, double version)
{
    file->version = version >= 2 && version <= 2.2 ? 2 : version == 4.1 ? 4 : 0;
    if (file->version == 0)
        return INPUT_FAIL(&file->in, STATUS_UNSUPPORTED,
                          "version %g of the MSH format is not supported; convert the file with "
                          "\"gmsh FILE -save -format msh41 -o NEW.msh\"",
                          version);
    return STATUS_OK;
}

static int parse_format(gmsh_file *file)
{
    input *in = &file->in;
    int64_t binary, data_size;
    double version;
    TRY(input_real(in, "the version of the format", &version));
    TRY(input_integer(in, "the file type", 0, 1, &binary));
    TRY(input_integer(in, "the data size", 0, INT32_MAX, &data_size));
    TRY(set_version(file, version));
    if (binary && data_size != 8 && !(file->version == 4 && data_size == 4))
        return INPUT_FAIL(in, STATUS_UNSUPPORTED, "a data size of %d bytes is not supported", (int)data_size);
    TRY(input_end_line(in));
    file->size_bytes = file->version == 4 ? (int)data_size : 4;
    file->binary = in->binary = binary;
    if (!binary)
        return STATUS_OK;
    int32_t one;
    TRY(input_bytes(in, "the header", &one, sizeof one));
    file->swapped = one == 1 << 24;
    if (one != 1 && !file->swapped)
        return INPUT_FAIL(in, STATUS_FORMAT, "the header says binary, but the byte-order mark is missing");
    return STATUS_OK;
}

static int parse_name(input *in, gmsh_name *entry)
{
    int64_t dimension, tag;
    input_skip_space(in);
    TRY(input_integer(in, "the dimension of a physical group", 0, 3, &dimension));
    TRY(input_integer(in, "a physical tag", -INT32_MAX, INT32_MAX, &tag));
    const input start = *in;
    span name = input_line(in);
    if (name.length > 0 && name.text[0] == '"') {
        if (name.length < 2 || name.text[name.length - 1] != '"')
            return INPUT_FAIL(&start, STATUS_FORMAT, "the line does not end with the name's closing quote");
        name = (span){name.text + 1, name.length - 2};
    }
    if (name.length >= GROUP_NAME_CAPACITY)
        return INPUT_FAIL(&start, STATUS_LIMIT, "the name is longer than %d bytes", GROUP_NAME_CAPACITY - 1);
    *entry = (gmsh_name){.dimension = (int)dimension, .group.tag = abs((int32_t)tag)};
    memcpy(entry->group.name, name.text, name.length);
    return STATUS_OK;
}

static int parse_names(gmsh_file *file)
{
    int64_t count;
    TRY(input_integer(&file->in, "the number of names", 0, INT64_MAX, &count));
    TRY(input_require_room(&file->in, "names", count, 4));
    TRY(input_end_line(&file->in));
    for (int64_t i = 0; i < count; i++) {
        TRY(RESERVE(file->names, file->name_capacity, file->name_count + 1));
        TRY(parse_name(&file->in, &file->names[file->name_count++]));
    }
    return STATUS_OK;
}

/* Skip a count and that many integers. */
static int skip_list(gmsh_file *file, const char *what)
{
    int64_t count;
    TRY(gmsh_size(file, "a count", &count));
    return gmsh_skip(file, what, count, sizeof(int32_t));
}

static int parse_entity_groups(gmsh_file *file)
{
    int64_t count;
    TRY(gmsh_size(file, "the number of physical tags", &count));
    if (count > GMSH_MAX_GROUPS)
        return INPUT_FAIL(&file->in, STATUS_LIMIT, "an entity is in more than %d physical groups",
                          GMSH_MAX_GROUPS);
    TRY(RESERVE(file->entity_groups, file->entity_group_capacity, file->entity_group_count + count));
    for (int64_t i = 0; i < count; i++) {
        int64_t tag;
        TRY(gmsh_int(file, "a physical tag", -INT32_MAX, INT32_MAX, &tag));
        file->entity_groups[file->entity_group_count++] = abs((int32_t)tag);
    }
    return STATUS_OK;
}

static int parse_bounds(gmsh_file *file)
{
    int64_t count, tag;
    TRY(gmsh_size(file, "a count", &count));
    for (int64_t i = 0; i < count; i++) {
        TRY(gmsh_int(file, "a bounding entity", INT32_MIN, INT32_MAX, &tag));
        TRY(RESERVE(file->entity_bounds, file->entity_bound_capacity, file->entity_bound_count + 1));
        file->entity_bounds[file->entity_bound_count++] = (int32_t)(llabs(tag) & INT32_MAX);
    }
    return STATUS_OK;
}

/* The box of an empty entity may be anything, so one that cannot be read is no error. */
static int parse_box(gmsh_file *file, gmsh_entity *entity)
{
    const input start = file->in;
    entity->has_box = entity->dimension > 0;
    for (int i = 0; i < 6 && entity->has_box; i++)
        entity->has_box = gmsh_real(file, "the bounding box", &entity->box[i]) == STATUS_OK;
    file->in = start;
    return gmsh_skip(file, "the bounding box", entity->dimension == 0 ? 3 : 6, sizeof(double));
}

static int parse_entity(gmsh_file *file, int dimension, bool partitioned)
{
    int64_t tag, parent, parent_dimension = dimension;
    TRY(gmsh_int(file, "an entity tag", INT32_MIN, INT32_MAX, &tag));
    parent = tag;
    if (partitioned) {
        TRY(gmsh_int(file, "the dimension of the parent", 0, 3, &parent_dimension));
        TRY(gmsh_int(file, "the tag of the parent", INT32_MIN, INT32_MAX, &parent));
        TRY(skip_list(file, "a partition"));
    }
    gmsh_entity entity = {.dimension = dimension,
                          .tag = (int32_t)tag,
                          .first_group = file->entity_group_count,
                          .first_bound = file->entity_bound_count,
                          .parent = {(int32_t)parent_dimension, parent > 0 ? (int32_t)parent : NO_ENTITY}};
    TRY(parse_box(file, &entity));
    TRY(parse_entity_groups(file));
    if (dimension > 0)
        TRY(parse_bounds(file));

    /* A cut between partitions repeats the tags of the entity that it runs through. */
    entity.end_group = parent_dimension == dimension ? file->entity_group_count : entity.first_group;
    entity.end_bound = partitioned ? entity.first_bound : file->entity_bound_count;
    TRY(RESERVE(file->entities, file->entity_capacity, file->entity_count + 1));
    file->entities[file->entity_count++] = entity;
    return gmsh_end_record(file);
}

static int parse_entity_lists(gmsh_file *file, bool partitioned)
{
    int64_t counts[MAX_DIMENSION + 1];
    for (int dimension = 0; dimension <= MAX_DIMENSION; dimension++) {
        TRY(gmsh_size(file, "a number of entities", &counts[dimension]));
        TRY(gmsh_require_room(file, "entities", counts[dimension], 5));
    }
    TRY(gmsh_end_record(file));
    for (int dimension = 0; dimension <= MAX_DIMENSION; dimension++)
        for (int64_t i = 0; i < counts[dimension]; i++)
            TRY(parse_entity(file, dimension, partitioned));
    return STATUS_OK;
}

static int parse_entities(gmsh_file *file)
{
    return parse_entity_lists(file, false);
}

static int parse_partitioned_entities(gmsh_file *file)
{
    int64_t partition_count, ghost_count;
    TRY(gmsh_size(file, "the number of partitions", &partition_count));
    TRY(gmsh_end_record(file));
    TRY(gmsh_size(file, "the number of ghost entities", &ghost_count));
    TRY(gmsh_end_record(file));
    for (int64_t i = 0; i < ghost_count; i++) {
        TRY(gmsh_skip(file, "a ghost entity and its partition", 2, sizeof(int32_t)));
        TRY(gmsh_end_record(file));
    }
    file->is_partitioned = true;
    return parse_entity_lists(file, true);
}

static int parse_rule(input *in, int dimension, uint16_t *rule)
{
    int64_t type, corner;
    int corners[MAX_CORNERS], seen = 0;
    input_skip_space(in);
    TRY(input_integer(in, "the type of a bisection rule", 1, dimension, &type));
    for (int i = 0; i <= dimension; i++) {
        TRY(input_integer(in, "a corner", 0, dimension, &corner));
        if (seen >> corner & 1)
            return INPUT_FAIL(in, STATUS_FORMAT, "the bisection rule names corner %d twice", (int)corner);
        seen |= 1 << corner;
        corners[i] = (int)corner;
    }
    *rule = rule_pack(dimension, corners, (int)type);
    return input_end_line(in);
}

static int parse_rules(gmsh_file *file)
{
    int64_t dimension, count;
    file->rule_place = file->in.at;
    TRY(input_integer(&file->in, "the dimension", 2, 3, &dimension));
    TRY(input_integer(&file->in, "the number of cells", 0, INT32_MAX, &count));
    TRY(input_require_room(&file->in, "bisection rules", count, 8));
    TRY(RESERVE(file->rules, file->rule_capacity, count));
    file->rule_dimension = (int)dimension;
    file->rule_count = count;
    for (int64_t i = 0; i < count; i++)
        TRY(parse_rule(&file->in, (int)dimension, &file->rules[i]));
    return STATUS_OK;
}

static bool at_end_of(const input *in, span name)
{
    return input_remaining(in) >= 4 + name.length && memcmp(in->at, "$End", 4) == 0 &&
           strncmp(in->at + 4, name.text, name.length) == 0;
}

static int skip_section(input *in, span name)
{
    const input start = *in;
    while ((in->at = memchr(in->at, '$', input_remaining(in)))) {
        if (at_end_of(in, name))
            return STATUS_OK;
        in->at++;
    }
    *in = start;
    return INPUT_FAIL(in, STATUS_FORMAT, "the section $%s has no end; is the file truncated?",
                      span_show(name).text);
}

/* The links are not read. A section without any holds just a count of zero, as text or as bytes. */
static int parse_periodic(gmsh_file *file)
{
    const char *at = file->in.at;
    TRY(skip_section(&file->in, span_of("Periodic")));
    for (; at < file->in.at; at++)
        file->is_periodic |= !strchr("0 \t\r\n", *at);
    return STATUS_OK;
}

static int parse_body(gmsh_file *file, span name)
{
    static const struct {
        const char *name;
        int (*parse)(gmsh_file *file);
    } sections[] = {
        {"MeshFormat", parse_format},          {"PhysicalNames", parse_names},
        {"Entities", parse_entities},          {"PartitionedEntities", parse_partitioned_entities},
        {"Nodes", gmsh_parse_nodes},           {"Elements", gmsh_parse_elements},
        {GMSH_BISECTION_SECTION, parse_rules}, {GMSH_MAP_SECTION, gmsh_parse_map},
    };
    for (size_t i = 0; i < sizeof sections / sizeof *sections; i++) {
        if (!span_equals(name, sections[i].name))
            continue;
        if (!file->binary)
            input_skip_space(&file->in);
        if (i > 0 && file->version == 0)
            return INPUT_FAIL(&file->in, STATUS_FORMAT, "$%s comes before $MeshFormat", sections[i].name);
        return sections[i].parse(file);
    }
    return span_equals(name, "Periodic") ? parse_periodic(file) : skip_section(&file->in, name);
}

static int parse_section(gmsh_file *file)
{
    enum {
        LONGEST_NAME = 256
    };
    input *in = &file->in;
    const input start = *in;
    const span line = input_line(in), name = {line.text + 1, line.length - 1};
    if (line.length < 2 || line.length > LONGEST_NAME || line.text[0] != '$')
        return INPUT_EXPECTED(&start, file->version ? "a section such as $Nodes"
                                                    : "$MeshFormat, which starts a Gmsh mesh");
    if (span_equals(name, "NOD"))
        return INPUT_FAIL(&start, STATUS_UNSUPPORTED, "version 1 of the MSH format is not supported");
    if (span_equals(name, "ParametricNodes"))
        return INPUT_FAIL(&start, STATUS_UNSUPPORTED, "parametric nodes are supported only in version 4.1");
    TRY(parse_body(file, name));
    input_skip_space(in);
    if (!at_end_of(in, name)) {
        char marker[sizeof "$End" + LONGEST_NAME] = "$End";
        memcpy(marker + 4, name.text, name.length);
        return INPUT_EXPECTED(in, marker);
    }
    input_line(in);
    return STATUS_OK;
}

static int parse(gmsh_file *file)
{
    do {
        input_skip_space(&file->in);
        TRY(parse_section(file));
        input_skip_space(&file->in);
    } while (!input_at_end(&file->in));
    return STATUS_OK;
}

dgmesh_status dgmesh_mesh_read(dgmesh_mesh **mesh, const char *path)
{
    REQUIRE_POINTER(mesh);
    REQUIRE_POINTER(path);
    gmsh_file file = {0};
    TRY(input_open(&file.in, path));
    int status = parse(&file);
    if (status == STATUS_OK)
        status = gmsh_build(mesh, &file);
    input_close(&file.in);
    free(file.nodes);
    for (int dimension = 0; dimension <= MAX_DIMENSION; dimension++)
        free(file.elements[dimension].items);
    free(file.entities);
    free(file.entity_groups);
    free(file.entity_bounds);
    free(file.high_order_nodes);
    true_shape_destroy(file.map);
    free(file.names);
    free(file.rules);
    return status;
}

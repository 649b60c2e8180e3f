/* VTK's XML format for unstructured grids, with arrays compressed by zlib and written in base64. */
#include "common/memory.h"
#include "dgmesh/io/lagrange.h"
#include "dgmesh/io/xml.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/shape/vector.h"

#include <dgmesh/output.h>

#include <inttypes.h>
#include <zlib.h>

enum {
    VTK_TRIANGLE = 5,
    VTK_TETRA = 10,
    VTK_LAGRANGE_TRIANGLE = 69,
    VTK_LAGRANGE_TETRAHEDRON = 71,
    MAX_FIELDS = 2,
    MAX_SHAPE_ORDER = 6,
    BLOCK_SIZE = 1 << 20
};

typedef struct {
    const dgmesh_mesh *mesh;
    int field_count;
    const dgmesh_field *fields[MAX_FIELDS];
    const char *names[MAX_FIELDS];
    const double *indicators; /* May be NULL. */

    int64_t point_count;
    int32_t *degrees, *regions;
    int64_t *ends; /* Of each cell's points. */
    int64_t *connectivity;
    uint8_t *types;
    double *points, *values[MAX_FIELDS];
    double *weights; /* Of one cell's nodes. */
} grid;

/* Each order gains about a factor of the bulge over the size, and a millionth of the size is close enough. */
static int shape_order(const dgmesh_mesh *mesh, int32_t cell)
{
    if (!mesh_cell_is_curved(mesh, cell))
        return 1;
    const int32_t *vertices = mesh->cells + mesh_slot(mesh, cell, 0);
    double size = 0;
    for (int i = 1; i <= mesh->dimension; i++)
        size = fmax(size, vec_distance(vec_of_vertex(mesh, vertices[i]), vec_of_vertex(mesh, vertices[0])));
    const double ratio = fmin(1, mesh_map_bulge(mesh, cell) / size);
    int order = 1;
    while (order < MAX_SHAPE_ORDER && pow(ratio, order) > 1e-6)
        order++;
    return order;
}

/* A cell needs the highest degree that a field or its shape has. */
static int cell_order(const grid *data, int32_t cell)
{
    int order = shape_order(data->mesh, cell);
    for (int f = 0; f < data->field_count; f++) {
        const int degree = dgmesh_field_degree(data->fields[f], cell);
        order = degree > order ? degree : order;
    }
    return order;
}

static int sample_cell(grid *data, int32_t cell)
{
    const int d = data->mesh->dimension, order = cell_order(data, cell),
              count = lagrange_node_count(d, order);
    const int64_t first = data->ends[cell] - count;
    const bool mirrored = mesh_cell_orientation(data->mesh, cell) < 0;
    lagrange_nodes(d, order, data->weights);
    for (int i = 0; i < count; i++) {
        double *weights = data->weights + (d + 1) * i;
        if (mirrored) { /* VTK wants positive volumes. */
            const double second = weights[1];
            weights[1] = weights[0];
            weights[0] = second;
        }
        double *point = data->points + 3 * (first + i);
        mesh_map_points(data->mesh, cell, 1, weights, point, NULL);
        mesh_point_in_file(data->mesh, point, point);
        data->connectivity[first + i] = first + i;
    }
    for (int f = 0; f < data->field_count; f++)
        TRY(dgmesh_field_evaluate_in_cell(data->fields[f], cell, count, data->weights,
                                          data->values[f] + first));
    return STATUS_OK;
}

static int sample(grid *data)
{
    static const uint8_t types[2][2] = {{VTK_TRIANGLE, VTK_LAGRANGE_TRIANGLE},
                                        {VTK_TETRA, VTK_LAGRANGE_TETRAHEDRON}};
    const int d = data->mesh->dimension;
    const int32_t cell_count = data->mesh->cell_count;
    TRY(ALLOCATE(data->degrees, cell_count));
    TRY(ALLOCATE(data->regions, cell_count));
    TRY(ALLOCATE(data->ends, cell_count));
    TRY(ALLOCATE(data->types, cell_count));
    int highest = 1;
    for (int32_t cell = 0; cell < cell_count; cell++) {
        const int order = cell_order(data, cell);
        highest = order > highest ? order : highest;
        data->degrees[cell] = dgmesh_field_degree(data->fields[0], cell);
        data->regions[cell] = dgmesh_mesh_cell_tag(data->mesh, cell);
        data->types[cell] = types[d == 3][order > 1];
        data->ends[cell] = data->point_count += lagrange_node_count(d, order);
    }
    TRY(ALLOCATE(data->weights, (d + 1) * lagrange_node_count(d, highest)));
    TRY(ALLOCATE(data->points, 3 * data->point_count));
    TRY(ALLOCATE(data->connectivity, data->point_count));
    for (int f = 0; f < data->field_count; f++)
        TRY(ALLOCATE(data->values[f], data->point_count));
    for (int32_t cell = 0; cell < cell_count; cell++)
        TRY(sample_cell(data, cell));
    return STATUS_OK;
}

/* The header holds the number of blocks, the plain size of a block and of the last, and the packed sizes. */
static int pack_blocks(output *out, const Bytef *bytes, int64_t size, uint64_t *header, Bytef *packed)
{
    int64_t blocks = 0, used = 0;
    header[1] = BLOCK_SIZE;
    for (int64_t start = 0; start < size; start += BLOCK_SIZE) {
        header[2] = size - start < BLOCK_SIZE ? size - start : BLOCK_SIZE;
        uLongf length = compressBound(header[2]);
        if (compress2(packed + used, &length, bytes + start, header[2], Z_BEST_SPEED) != Z_OK)
            return FAIL(STATUS_MEMORY, "out of memory in zlib");
        header[3 + blocks++] = length;
        used += (int64_t)length;
    }
    header[0] = blocks;
    xml_base64(out, header, (3 + blocks) * (int64_t)sizeof *header);
    xml_base64(out, packed, used);
    return STATUS_OK;
}

static int write_array(output *out, const char *attributes, const char *name, const void *bytes, int64_t size)
{
    output_format(out, "<DataArray %s format=\"binary\" Name=\"", attributes);
    xml_text(out, name);
    output_text(out, "\">");
    const int64_t blocks = size / BLOCK_SIZE + 1;
    uint64_t *header = NULL;
    Bytef *packed = NULL;
    int status = ALLOCATE(header, 3 + blocks);
    if (status == STATUS_OK)
        status = ALLOCATE(packed, blocks * (int64_t)compressBound(BLOCK_SIZE));
    if (status == STATUS_OK)
        status = pack_blocks(out, bytes, size, header, packed);
    free(header);
    free(packed);
    output_text(out, "</DataArray>\n");
    return status;
}

#define WRITE_ARRAY(out, attributes, name, array, count)                                                     \
    write_array((out), (attributes), (name), (array), (count) * (int64_t)sizeof *(array))

static int write_grid(output *out, const grid *data)
{
    const int64_t cells = data->mesh->cell_count, points = data->point_count;
    output_format(
        out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%s\" header_type=\"UInt64\" "
        "compressor=\"vtkZLibDataCompressor\">\n<UnstructuredGrid>\n"
        "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n<Points>\n",
        __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian", points, cells);
    TRY(WRITE_ARRAY(out, "type=\"Float64\" NumberOfComponents=\"3\"", "Points", data->points, 3 * points));
    output_text(out, "</Points>\n<Cells>\n");
    TRY(WRITE_ARRAY(out, "type=\"Int64\"", "connectivity", data->connectivity, points));
    TRY(WRITE_ARRAY(out, "type=\"Int64\"", "offsets", data->ends, cells));
    TRY(WRITE_ARRAY(out, "type=\"UInt8\"", "types", data->types, cells));
    output_text(out, "</Cells>\n<PointData Scalars=\"");
    xml_text(out, data->names[0]);
    output_text(out, "\">\n");
    for (int f = 0; f < data->field_count; f++)
        TRY(WRITE_ARRAY(out, "type=\"Float64\"", data->names[f], data->values[f], points));
    output_text(out, "</PointData>\n<CellData>\n");
    TRY(WRITE_ARRAY(out, "type=\"Int32\"", "degree", data->degrees, cells));
    TRY(WRITE_ARRAY(out, "type=\"Int32\"", "region", data->regions, cells));
    if (data->indicators)
        TRY(WRITE_ARRAY(out, "type=\"Float64\"", "indicator", data->indicators, cells));
    output_text(out, "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    return STATUS_OK;
}

static int sample_and_write(grid *data, const char *path)
{
    TRY(sample(data));
    output *out;
    TRY(output_open(&out, path));
    return output_finish(out, write_grid(out, data));
}

static int write_vtu(grid *data, const char *path)
{
    data->mesh = dgmesh_field_mesh(data->fields[0]);
    const int status = sample_and_write(data, path);
    free(data->degrees);
    free(data->regions);
    free(data->ends);
    free(data->connectivity);
    free(data->types);
    free(data->points);
    free(data->weights);
    for (int f = 0; f < MAX_FIELDS; f++)
        free(data->values[f]);
    return status;
}

dgmesh_status dgmesh_field_write_vtu(const dgmesh_field *field, const char *name, const char *path)
{
    REQUIRE_POINTER(field);
    REQUIRE_POINTER(name);
    REQUIRE_POINTER(path);
    REQUIRE(*name, "%s: the name is empty", __func__);
    return write_vtu(&(grid){.field_count = 1, .fields = {field}, .names = {name}}, path);
}

dgmesh_status dgmesh_adapt_write_vtu(const dgmesh_adapt *adapt, const char *path)
{
    REQUIRE_POINTER(adapt);
    REQUIRE_POINTER(path);
    grid data = {.fields = {dgmesh_adapt_solution(adapt), dgmesh_adapt_adjoint(adapt)},
                 .names = {"solution", "adjoint"},
                 .indicators = dgmesh_adapt_indicators(adapt)};
    REQUIRE(data.fields[0], "%s: no level has been solved", __func__);
    data.field_count = data.fields[1] ? 2 : 1;
    return write_vtu(&data, path);
}

#include "dgmesh/mesh/measure.h"
#include "support/meshes.h"
#include "support/test.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/*
 * Both files hold the rectangle (0, 2) x (0, 1) at z = 5, with one triangle and one side in two groups each.
 */
#define NAMES                                                                                                \
    "$PhysicalNames\n4\n1 1 \"south side\"\n0 1 \"corner\"\n2 1 \"plate\"\n2 8 "                             \
    "\"goal\"\n$EndPhysicalNames\n"

static const char VERSION_2[] =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" NAMES
    "$Nodes\n5\n40 0 1 5\n10 0 0 5\n20 2 0 5\n30 2 1 5\n7 9 9 9\n$EndNodes\n"
    "$Elements\n8\n"
    "1 15 2 1 1 10\n2 1 2 1 1 10 20\n3 1 2 -3 1 20 10\n4 1 2 1 2 7 10\n5 1 0 20 30\n"
    "6 2 2 8 1 10 20 30\n7 2 4 1 2 1 1 10 40 30\n8 2 2 1 1 30 10 20\n"
    "$EndElements\n";

static const char VERSION_4[] =
    "$Comments\n$Nodes\n$EndComments\n$MeshFormat\n4.1 0 8\n$EndMeshFormat\n" NAMES
    "$Entities\n1 1 2 0\n1 0 0 5 1 1\n1 0 0 5 2 0 inf 2 1 -3 2 1 -1\n"
    "1 0 0 5 2 1 5 2 1 8 0\n2 0 0 5 2 1 5 1 1 1 1\n$EndEntities\n"
    "$Nodes\n3 4 10 40\n0 1 0 0\n1 1 1 2\n20\n10\n2 0 5 1\n0 0 5 0\n"
    "2 1 0 2\n40 30\n0 1 5\n2 1 5\n$EndNodes\n"
    "$Elements\n3 3 1 3\n1 1 1 1\n1 10 20\n2 1 2 1\n2 10 20 30\n2 2 2 1\n3 10 40 30\n"
    "$EndElements\n$NodeData\n1\n\"$\"\n$EndNodeData";

static void check_rectangle(const char *path)
{
    dgmesh_mesh *mesh = NULL;
    CHECK_OK(dgmesh_mesh_read(&mesh, path));
    check_mesh_is_valid(mesh);
    CHECK_EQUAL(dgmesh_mesh_dimension(mesh), 2);
    CHECK_EQUAL(dgmesh_mesh_cell_count(mesh), 2);
    CHECK_EQUAL(dgmesh_mesh_vertex_count(mesh), 4);
    CHECK_EQUAL(dgmesh_mesh_source_order(mesh), 1);
    CHECK_NEAR(dgmesh_mesh_boundary_measure(mesh), 6, 0);
    CHECK_NEAR(dgmesh_mesh_group_measure(mesh, DGMESH_REGION, 0), 2, 0);
    CHECK_NEAR(dgmesh_mesh_group_measure(mesh, DGMESH_REGION, 1), 1, 0);
    CHECK_CONTAINS(dgmesh_mesh_group_name(mesh, DGMESH_REGION, 1), "goal");
    CHECK_EQUAL(dgmesh_mesh_group_count(mesh, DGMESH_BOUNDARY), 2);
    CHECK_CONTAINS(dgmesh_mesh_group_name(mesh, DGMESH_BOUNDARY, 0), "south side");
    CHECK_EQUAL(dgmesh_mesh_group_tag(mesh, DGMESH_BOUNDARY, 1), 3);
    for (int32_t i = 0; i < 2; i++)
        CHECK_NEAR(dgmesh_mesh_group_measure(mesh, DGMESH_BOUNDARY, i), 2, 0);
    dgmesh_mesh_destroy(mesh);
}

static const char *edited(const char *text, const char *old, const char *replacement)
{
    const char *at = strstr(text, old);
    CHECK(at != NULL);
    return test_format("%.*s%s%s", (int)(at - text), text, replacement, at + strlen(old));
}

static int try_bytes(const void *bytes, int64_t size)
{
    dgmesh_mesh *mesh = NULL;
    const int status = dgmesh_mesh_read(&mesh, test_write_bytes("bad.msh", bytes, size));
    CHECK((mesh != NULL) == (status == DGMESH_OK));
    dgmesh_mesh_destroy(mesh);
    return status;
}

static int try_edit(const char *text, const char *old, const char *replacement)
{
    const char *changed = edited(text, old, replacement);
    return try_bytes(changed, (int64_t)strlen(changed));
}

TEST(both_text_versions_give_the_same_groups)
{
    check_rectangle(test_write_text("2.msh", VERSION_2));
    check_rectangle(test_write_text("4.msh", VERSION_4));
}

typedef struct {
    unsigned char bytes[1024];
    int64_t size;
    int size_bytes;
    bool swapped;
} binary_file;

static void put(binary_file *file, const void *value, int size)
{
    for (int i = 0; i < size; i++)
        file->bytes[file->size++] = ((const unsigned char *)value)[file->swapped ? size - 1 - i : i];
}

/* In the template, %i, %s and %d introduce blank-separated ints, sizes and doubles, which ';' ends. */
static binary_file encode(const char *template, int size_bytes, bool swapped)
{
    binary_file file = {.size_bytes = size_bytes, .swapped = swapped};
    for (char kind = 0; *template;) {
        if (*template == '%' || *template == ';') {
            kind = *template ++ == '%' ? *template ++ : 0;
        } else if (!kind) {
            put(&file, template ++, 1);
        } else {
            char *end;
            const int64_t wide = strtoll(template, &end, 10);
            if (kind == 'd')
                put(&file, &(double){(double)wide}, 8);
            else if (kind == 's' && size_bytes == 8)
                put(&file, &wide, 8);
            else
                put(&file, &(int32_t){(int32_t)wide}, 4);
            template = end;
        }
    }
    return file;
}

static const char BINARY_2[] = "$MeshFormat\n2.2 1 8\n%i1;\n$EndMeshFormat\n" NAMES
                               "$Nodes\n4\n%i10%d0 0 5%i20%d2 0 5%i30%d2 1 5%i40%d0 1 5;\n$EndNodes\n"
                               "$Elements\n5\n%i1 1 1 1 1 10 20 1 1 2 2 3 1 10 20"
                               "%i2 3 1 3 8 10 20 30 4 1 10 20 30 5 1 10 40 30;\n$EndElements\n";

static const char BINARY_4[] =
    "$MeshFormat\n4.1 1 8\n%i1;\n$EndMeshFormat\n" NAMES "$Entities\n%s0 1 2 0%i1%d0 0 5 2 0 5%s2%i1 -3%s1%i1"
    "%i1%d0 0 5 2 1 5%s2%i1 8%s0%i2%d0 0 5 2 1 5%s1%i1%s0;\n$EndEntities\n"
    "$Nodes\n%s1 4 10 40%i2 1 0%s4 10 20 30 40%d0 0 5 2 0 5 2 1 5 0 1 5;\n$EndNodes\n"
    "$Elements\n%s3 3 1 3%i1 1 1%s1 1 10 20%i2 1 2%s1 2 10 20 30%i2 2 2%s1 3 10 40 30;\n"
    "$EndElements\n";

TEST(binary_files_are_read_in_either_byte_order_and_size)
{
    for (int swapped = 0; swapped < 2; swapped++) {
        const binary_file files[] = {encode(BINARY_2, 4, swapped), encode(BINARY_4, 8, swapped),
                                     encode(edited(BINARY_4, "4.1 1 8", "4.1 1 4"), 4, swapped)};
        for (int i = 0; i < COUNT_OF(files); i++)
            check_rectangle(test_write_bytes("binary.msh", files[i].bytes, files[i].size));
    }
}

TEST(a_file_cut_anywhere_is_refused)
{
    const binary_file files[] = {encode(BINARY_2, 4, false), encode(BINARY_4, 8, false),
                                 encode(VERSION_2, 4, false)};
    for (int i = 0; i < COUNT_OF(files); i++)
        for (int64_t size = i; size < files[i].size - 1; size += 3)
            CHECK_FAILS(try_bytes(files[i].bytes, size), DGMESH_ERROR_FORMAT, "bad.msh");
}

TEST(malformed_files_are_refused_with_the_line)
{
    const int bad = DGMESH_ERROR_FORMAT;
    CHECK_FAILS(try_edit(VERSION_2, "$MeshFormat", "solid"), bad, "bad.msh:1: expected $MeshFormat");
    CHECK_FAILS(try_edit(VERSION_2, "20 2 0 5", "20 2,5 0 5"), bad, "bad.msh:15: expected a coordinate");
    CHECK_FAILS(try_edit(VERSION_2, "20 2 0 5", "20 2 nan 5"), bad, "bad.msh:15: expected a coordinate");
    CHECK_FAILS(try_edit(VERSION_2, "20 2 0 5", "20 2 0"), bad, "bad.msh:15: expected a coordinate");
    CHECK_FAILS(try_edit(VERSION_2, "7 9 9 9", "20 9 9 9"), bad, "bad.msh:17: node 20 is defined twice");
    CHECK_FAILS(try_edit(VERSION_2, "$Nodes\n5", "$Nodes\n4"), bad, "bad.msh:17: expected $EndNodes");
    CHECK_FAILS(try_edit(VERSION_2, "10 40 30", "10 41 30"), bad, "bad.msh:27: element 7 uses node 41");
    CHECK_FAILS(try_edit(VERSION_2, "40 0 1 5", "40 4 2 5"), bad,
                "bad.msh:27: element 7: the cell at (2, 1) is degenerate");
    CHECK_FAILS(try_edit(VERSION_2, "6 2 2 8", "6 2 2 1"), bad, "bad.msh:28: elements 6 and 8: duplicate");
    CHECK_FAILS(try_edit(VERSION_2, "\"goal\"", "\"goal"), bad, "bad.msh:9: the line does not end");
    CHECK_FAILS(try_edit(VERSION_4, "3 3 1 3", "3 4 1 3"), bad, "promises 4 elements, but the blocks hold 3");
    CHECK_FAILS(try_edit(VERSION_4, "$EndNodeData", ""), bad, "$NodeData has no end");
    CHECK_FAILS(
        try_edit(VERSION_4, "2 1 2 1\n2 10 20 30\n2 2 2 1\n3 10 40 30", "1 1 1 2\n2 20 30\n3 30 40\n1 1 1 0"),
        bad, "define a Physical Surface");
    dgmesh_mesh *mesh = NULL;
    CHECK_FAILS(dgmesh_mesh_read(&mesh, test_path("absent.msh")), DGMESH_ERROR_IO, "absent.msh");
}

TEST(a_header_that_lies_is_refused_where_it_stands)
{
    const int bad = DGMESH_ERROR_FORMAT;
    CHECK_FAILS(try_edit(VERSION_2, "$Nodes\n5", "$Nodes\n999999999999"), bad,
                "bad.msh:12: the header promises");
    CHECK_FAILS(try_edit(VERSION_2, "$Elements\n8", "$Elements\n2000000000"), bad,
                "promises 2000000000 elements");
    CHECK_FAILS(try_edit(VERSION_4, "2 1 0 2\n", "2 1 0 2000000000\n"), bad,
                "the block has 2000000000 nodes");
    const binary_file file = encode(edited(BINARY_4, "%s1 4 10", "%s1 4000000000000 10"), 8, false);
    CHECK_FAILS(try_bytes(file.bytes, file.size), bad, "bad.msh: byte ");
    CHECK_CONTAINS(test_message(), "promises 4000000000000 nodes");
}

TEST(what_is_not_supported_is_named)
{
    const int unsupported = DGMESH_ERROR_UNSUPPORTED;
    CHECK_FAILS(try_edit(VERSION_2, "7 2 4 1 2 1 1 10", "7 3 0 20 10"), unsupported,
                "bad.msh:27: the mesh has quadrilaterals");
    CHECK_FAILS(try_edit(VERSION_4, "2 2 2 1", "3 2 5 1"), unsupported, "hexahedra");
    CHECK_FAILS(try_edit(VERSION_2, "40 0 1 5", "40 0 1 5.001"), unsupported, "curved surface");
    CHECK_FAILS(try_edit(VERSION_2, "20 2 0 5\n30 2 1 5", "20 4 0 2\n30 4 1 2"), unsupported,
                "tilted plane, with the normal (0.6, 0, 0.8); rotate");
    CHECK_FAILS(try_edit(VERSION_4, "4.1 0 8", "4 0 8"), unsupported, "version 4 of the MSH format");
}

TEST(second_order_cells_are_read_by_their_corners)
{
    dgmesh_mesh *mesh = NULL;
    CHECK_OK(dgmesh_mesh_read(&mesh, test_write_text("2.msh", edited(VERSION_2, "7 2 4 1 2 1 1 10 40 30",
                                                                     "7 9 1 1 10 40 30 7 7 7"))));
    CHECK_EQUAL(dgmesh_mesh_source_order(mesh), 2);
    CHECK_EQUAL(dgmesh_mesh_vertex_count(mesh), 4);
    CHECK_NEAR(dgmesh_mesh_measure(mesh), 2, 0);
    dgmesh_mesh_destroy(mesh);
}

TEST(a_named_group_without_elements_cannot_be_selected)
{
    dgmesh_mesh *mesh = NULL;
    CHECK_OK(dgmesh_mesh_read(
        &mesh, test_write_text("2.msh", edited(VERSION_2, "0 1 \"corner\"", "1 6 \"inlet\""))));
    bool selected[2];
    CHECK_FAILS(mesh_select_boundary(mesh, "inlet", selected), DGMESH_ERROR_ARGUMENT, "\"inlet\" is empty");
    dgmesh_mesh_destroy(mesh);
}

/* A sum over the cells that does not depend on their order. */
static double fingerprint(const dgmesh_mesh *mesh)
{
    double sum = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        double centroid[3] = {0};
        mesh_centroid_of(mesh, cell, WHOLE_CELL, centroid);
        sum +=
            sin(1e3 * (centroid[0] + 2 * centroid[1] + 3 * centroid[2]) + dgmesh_mesh_cell_tag(mesh, cell));
    }
    return sum;
}

TEST(a_written_mesh_comes_back_with_its_groups_and_goes_on_refining_alike)
{
    random_stream stream = {8};
    for (int dimension = 2; dimension <= 3; dimension++) {
        dgmesh_mesh *first = test_irregular_box(&stream, dimension, 2), *meshes[2] = {0}, *fine[2] = {0};
        CHECK_OK(dgmesh_mesh_tag_box(first, DGMESH_BOUNDARY, "near", (double[]){0, 0, 0},
                                     (double[]){0.5, 0.5, 1}));
        uint8_t bisections[48] = {5, 0, 1, 2};
        CHECK_OK(dgmesh_mesh_refine(&meshes[0], first, bisections));
        const char *path = test_path(dimension == 2 ? "mesh.msh" : "mesh.msh.gz");
        CHECK_OK(dgmesh_mesh_write(meshes[0], path));
        CHECK_OK(dgmesh_mesh_read(&meshes[1], path));
        check_same_domain(meshes[1], meshes[0]);
        for (int i = 0; i < 2; i++)
            CHECK_OK(dgmesh_mesh_refine_uniformly(&fine[i], meshes[i], 2));
        CHECK_NEAR(fingerprint(fine[1]), fingerprint(fine[0]), 1e-8);
        for (int i = 0; i < 2; i++) {
            dgmesh_mesh_destroy(meshes[i]);
            dgmesh_mesh_destroy(fine[i]);
        }
        dgmesh_mesh_destroy(first);
    }
}

TEST(a_bad_bisection_state_is_refused)
{
    const char *text =
        test_format("%s$DgmeshBisection\n2 2\n2 0 1 2\n1 2 0 1\n$EndDgmeshBisection\n", VERSION_2);
    check_rectangle(test_write_text("good.msh", text));
    CHECK_FAILS(try_edit(text, "1 2 0 1\n$", "1 2 0 2\n$"), DGMESH_ERROR_FORMAT, "names corner 2 twice");
    CHECK_FAILS(try_edit(text, "2 2\n2 0 1 2\n", "2 1\n"), DGMESH_ERROR_FORMAT, "belongs to another mesh");
}

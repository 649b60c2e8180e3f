/* Public Gmsh files against their reference values, and our files against Gmsh and meshio. */
#include "support/meshes.h"
#include "support/program.h"
#include "support/table.h"

#include <stdlib.h>
#include <string.h>

static bool is_refused(const table *reference, int row)
{
    return strcmp(table_text(reference, row, "simplices"), "refuse") == 0;
}

static dgmesh_mesh *read_mesh(const char *path)
{
    dgmesh_mesh *mesh = NULL;
    CHECK_OK(dgmesh_mesh_read(&mesh, path));
    return mesh;
}

/* The reference lists "dimension:tag:name" for the groups of every dimension, joined by ';'. */
static void check_names(const dgmesh_mesh *mesh, const char *names)
{
    const char *listed = test_format(";%s;", names);
    for (int kind = DGMESH_REGION; kind <= DGMESH_BOUNDARY; kind++) {
        const int dimension = mesh->dimension - (kind == DGMESH_BOUNDARY);
        int unmatched = 0;
        for (const char *at = listed; (at = strstr(at, test_format(";%d:", dimension))); at++)
            unmatched++;
        for (int32_t i = 0; i < dgmesh_mesh_group_count(mesh, kind); i++) {
            const char *name = dgmesh_mesh_group_name(mesh, kind, i);
            if (name)
                CHECK_CONTAINS(
                    listed, test_format(";%d:%d:%s;", dimension, dgmesh_mesh_group_tag(mesh, kind, i), name));
            unmatched -= name != NULL;
        }
        CHECK_EQUAL(unmatched, 0);
    }
}

static void check_row(const table *reference, int row, const dgmesh_mesh *mesh)
{
    const double measure = table_number(reference, row, "measure"),
                 boundary = table_number(reference, row, "boundary_measure");
    CHECK_NEAR(mesh->dimension, table_number(reference, row, "dim"), 0);
    CHECK_NEAR(mesh->cell_count, table_number(reference, row, "simplices"), 0);
    CHECK_NEAR(mesh->vertex_count, table_number(reference, row, "corner_vertices"), 0);
    CHECK_NEAR(dgmesh_mesh_measure(mesh), measure, 1e-14 * measure);
    CHECK_NEAR(dgmesh_mesh_boundary_measure(mesh), boundary, 1e-14 * boundary);
    check_names(mesh, table_text(reference, row, "physical_names"));
}

TEST(each_file_matches_its_reference_or_is_refused_with_the_cause)
{
    const table reference = table_read("meshes");
    for (int row = 0; row < reference.rows; row++) {
        dgmesh_mesh *mesh = NULL;
        if (is_refused(&reference, row)) {
            const bool curved = strstr(table_text(&reference, row, "corner_vertices"), "curved");
            CHECK_FAILS(dgmesh_mesh_read(&mesh, table_path(&reference, row)), DGMESH_ERROR_UNSUPPORTED,
                        curved ? "curved surface" : "quadrilaterals");
            continue;
        }
        mesh = read_mesh(table_path(&reference, row));
        check_mesh_is_valid(mesh);
        check_row(&reference, row, mesh);
        dgmesh_mesh_destroy(mesh);
    }
}

TEST(each_mesh_stays_conforming_under_random_bisection)
{
    const table reference = table_read("meshes");
    random_stream stream = {1};
    for (int row = 0; row < reference.rows; row++) {
        if (is_refused(&reference, row))
            continue;
        dgmesh_mesh *first = read_mesh(table_path(&reference, row)), *mesh = mesh_retain(first);
        for (int level = 0; level < 6; level++) {
            uint8_t *bisections = TEST_ARRAY(uint8_t, mesh->cell_count);
            for (int i = 0; i < 30; i++)
                bisections[random_integer(&stream, 0, mesh->cell_count - 1)] = 2;
            dgmesh_mesh *coarse = mesh;
            CHECK_OK(dgmesh_mesh_refine(&mesh, coarse, bisections));
            dgmesh_mesh_destroy(coarse);
        }
        check_mesh_is_valid(mesh);
        check_same_domain(mesh, first);
        dgmesh_mesh_destroy(mesh);
        dgmesh_mesh_destroy(first);
    }
}

static void check_peers_read(const dgmesh_mesh *mesh)
{
    const char *ours = test_path("ours.msh"), *theirs = test_path("theirs.msh");
    CHECK_OK(dgmesh_mesh_write(mesh, ours));
    const char *found = RUN(0, getenv("PYTHON"), "tests/reference/meshes_meshio.py", ours).out;
    CHECK_NEAR(json_number(found, "cells"), mesh->cell_count, 0);
    CHECK_NEAR(json_number(found, "vertices"), mesh->vertex_count, 0);
    CHECK_NEAR(json_number(found, "measure") / dgmesh_mesh_measure(mesh), 1, 1e-12);

    const outcome gmsh = RUN(0, "gmsh", ours, "-save", "-format", "msh41", "-o", theirs, "-v", "2");
    CHECK(gmsh.err[0] == '\0');
    dgmesh_mesh *again = read_mesh(theirs);
    CHECK_EQUAL(again->cell_count, mesh->cell_count);
    check_same_domain(again, mesh);
    dgmesh_mesh_destroy(again);
}

TEST(gmsh_and_meshio_read_each_mesh_as_we_write_it)
{
    const table reference = table_read("meshes");
    for (int row = 0; row < reference.rows; row++)
        if (!is_refused(&reference, row)) {
            dgmesh_mesh *mesh = read_mesh(table_path(&reference, row));
            check_peers_read(mesh);
            dgmesh_mesh_destroy(mesh);
        }
}

TEST(gmsh_and_meshio_read_a_refined_mesh_with_untagged_cells)
{
    random_stream stream = {2};
    for (int dimension = 2; dimension <= 3; dimension++) {
        dgmesh_mesh *mesh = test_irregular_box(&stream, dimension, 2), *fine = NULL;
        CHECK_OK(dgmesh_mesh_refine_uniformly(&fine, mesh, 1));
        check_peers_read(fine);
        dgmesh_mesh_destroy(mesh);
        dgmesh_mesh_destroy(fine);
    }
}

TEST(every_form_that_gmsh_writes_gives_the_same_groups)
{
    const char *model = test_write_text(
        "model.geo", "SetFactory(\"OpenCASCADE\");\n"
                     "Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 2, 1, 1}; Coherence;\n"
                     "Physical Volume(\"both\", 1) = {1, 2}; Physical Volume(\"long one\", 2) = {2};\n"
                     "Physical Surface(\"ends\", 3) = {1, 2}; Physical Surface(4) = {1, 3};\n"
                     "Mesh.MeshSizeMin = 0.5;\n");
    static const char *const options[] = {
        "Mesh.Binary = 0;",
        "Mesh.Binary = 1;",
        "Mesh.ElementOrder = 3;",
        "Mesh.Binary = 1; Mesh.ElementOrder = 2;",
        "Mesh.NbPartitions = 3;",
        "Mesh.Binary = 1; Mesh.NbPartitions = 2; Mesh.PartitionCreateGhostCells = 1;",
        "Mesh.SaveParametric = 1;",
        "Mesh.SaveAll = 1;"};
    const char *path = test_path("model.msh");
    RUN(0, "gmsh", model, "-3", "-o", path);
    dgmesh_mesh *plain = read_mesh(path);
    CHECK_NEAR(dgmesh_mesh_group_measure(plain, DGMESH_REGION, 0), 3, 1e-13);
    CHECK_NEAR(dgmesh_mesh_group_measure(plain, DGMESH_REGION, 1), 2, 1e-13);
    for (int version = 2; version <= 4; version += 2)
        /* In version 2 the last two options drop the section $Nodes and the physical tags. */
        for (int i = 0; i < COUNT_OF(options) - (version == 2 ? 2 : 0); i++) {
            RUN(0, "gmsh", model, "-3", "-format", version == 2 ? "msh22" : "msh41", "-string", options[i],
                "-o", path);
            dgmesh_mesh *mesh = read_mesh(path);
            check_same_domain(mesh, plain);
            CHECK_EQUAL(dgmesh_mesh_source_order(mesh) > 1, strstr(options[i], "Order") != NULL);
            dgmesh_mesh_destroy(mesh);
        }
    dgmesh_mesh_destroy(plain);
}

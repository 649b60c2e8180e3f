/* The dgmesh program on other people's meshes. */
#include "dgmesh/mesh/measure.h"
#include "support/program.h"
#include "support/table.h"

#include <dgmesh.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_refused(const table *reference, int row)
{
    return strcmp(table_text(reference, row, "simplices"), "refuse") == 0;
}

TEST(dgmesh_info_matches_the_table_of_meshes)
{
    const table reference = table_read("meshes");
    for (int row = 0; row < reference.rows; row++) {
        const char *path = table_path(&reference, row);
        if (is_refused(&reference, row)) {
            CHECK_REFUSED(path, DGMESH_PROGRAM, "--info", path);
            continue;
        }
        const outcome result = RUN(0, DGMESH_PROGRAM, "--info", path, "--json");
        const double measure = table_number(&reference, row, "measure"),
                     boundary = table_number(&reference, row, "boundary_measure");
        CHECK_NEAR(json_number(result.out, "dimension"), table_number(&reference, row, "dim"), 0);
        CHECK_NEAR(json_number(result.out, "cells"), table_number(&reference, row, "simplices"), 0);
        CHECK_NEAR(json_number(result.out, "vertices"), table_number(&reference, row, "corner_vertices"), 0);
        CHECK_NEAR(json_number(result.out, "measure"), measure, 1e-13 * measure);
        CHECK_NEAR(json_number(result.out, "boundary_measure"), boundary, 1e-13 * boundary);
        if (strstr(path, "quadratic"))
            CHECK_CONTAINS(result.out, "recognised a");
    }
}

/*
 * The mean of exp(k.x) over a simplex is d! times the divided difference of exp at the corners' values of
 * k.x, which is the sum over n of their complete symmetric polynomials h_n, divided by (n + d)!.
 */
static double mean_of_exponential(int d, const double *exponents)
{
    enum {
        TERMS = 40
    };
    double h[TERMS] = {1}, sum = 0, factor = 1;
    for (int corner = 1; corner <= d; corner++)
        for (int n = 1; n < TERMS; n++)
            h[n] += (exponents[corner] - exponents[0]) * h[n - 1];
    for (int n = 0; n < TERMS; n++) {
        sum += factor * h[n];
        factor /= n + d + 1;
    }
    return exp(exponents[0]) * sum;
}

static double exact_mean(const dgmesh_mesh *mesh, const double k[3])
{
    const int d = mesh->dimension;
    CHECK(d == 2 || d == 3);
    double integral = 0;
    for (int32_t cell = 0; cell < dgmesh_mesh_cell_count(mesh); cell++) {
        const int32_t *corners = dgmesh_mesh_cells(mesh) + (d + 1) * cell;
        double exponents[MAX_CORNERS] = {0};
        for (int i = 0; i <= d; i++)
            for (int j = 0; j < d; j++)
                exponents[i] += k[j] * mesh->coordinates[d * corners[i] + j];
        integral += mesh_measure_of(mesh, cell, WHOLE_CELL) * mean_of_exponential(d, exponents);
    }
    return integral / dgmesh_mesh_measure(mesh);
}

/* u = exp(k.x), with k scaled to the mesh, solves -div grad u + b.grad u = -|k|^2 u when b is normal to k. */
static void check_manufactured_problem(const char *path)
{
    dgmesh_mesh *mesh;
    CHECK_OK(dgmesh_mesh_read(&mesh, path));
    const int d = dgmesh_mesh_dimension(mesh);
    double reach = 0;
    for (int64_t i = 0; i < (int64_t)d * dgmesh_mesh_vertex_count(mesh); i++)
        reach = fmax(reach, fabs(dgmesh_mesh_coordinates(mesh)[i]));
    const double k[3] = {2 / reach, -1 / reach, (d - 2) / reach}, mean = exact_mean(mesh, k);
    const double tolerance = (d == 2 ? 1e-7 : 1e-4) * mean;
    const int degree = d == 3 && dgmesh_mesh_cell_count(mesh) < 5000 ? 3 : 2; /* Whichever is quicker. */
    dgmesh_mesh_destroy(mesh);

    char *absolute = realpath(path, NULL);
    const char *u = test_format("exp((2*x - y + z)/%.17g)", reach);
    const char *text = test_format(
        "[mesh]\nfile = %s\n[equation]\ndiffusion = 1\nvelocity = %.17g, %.17g%s\nsource = -%.17g*%s\n"
        "[boundary all]\ndirichlet = %s\n[goal]\ntype = mean\n[adapt]\ndegree = %d\ntolerance = %.17g\n",
        absolute, -k[1], k[0], d == 3 ? ", 0" : "", k[0] * k[0] + k[1] * k[1] + k[2] * k[2], u, u, degree,
        tolerance);
    free(absolute);
    /* The mean is that over the straight cells. */
    const char *json =
        RUN(0, DGMESH_PROGRAM, test_write_text("p.ini", text), "--json", "--set", "mesh.geometry=straight")
            .out;
    CHECK_NEAR(json_number(json, "goal"), mean, tolerance);
}

TEST(a_manufactured_problem_converges_on_each_readable_mesh)
{
    const table reference = table_read("meshes");
    for (int row = 0; row < reference.rows; row++)
        if (!is_refused(&reference, row))
            check_manufactured_problem(table_path(&reference, row));
}

TEST(meshio_reads_the_output_folder)
{
    const char *python = getenv("PYTHON");
    CHECK(python);
    RUN(0, python, "tests/reference/programs_output.py", DGMESH_PROGRAM, test_path(""));
}

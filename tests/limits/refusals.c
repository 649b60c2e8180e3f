/* Files that claim too much are refused before they take a gigabyte. */
#include "limits/capped.h"

#include "common/status.h"
#include "dgmesh/settings.h"

#include <bicgqoi.h>
#include <dgmesh.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#define BANNER "%%MatrixMarket matrix "
#define MSH_2 "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define MSH_4 "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"

typedef int (*reader)(const void *path);

/* The child ends at once, so these release nothing. */

static int read_matrix(const void *path)
{
    bicgqoi_matrix *matrix;
    return bicgqoi_matrix_read(&matrix, path, 0);
}

static int read_vector(const void *path)
{
    double values[3];
    return bicgqoi_vector_read(values, 3, path);
}

static int read_mesh(const void *path)
{
    dgmesh_mesh *mesh;
    return dgmesh_mesh_read(&mesh, path);
}

static int read_problem(const void *path)
{
    settings all = {0};
    return settings_read(&all, path);
}

static const reader READERS[] = {read_matrix, read_vector, read_mesh, read_problem};

static void check_refusal(reader read, const char *path, int status, const char *cause)
{
    const outcome result = run_capped(1000000000, read, path);
    if (result.status != status)
        test_fail(__FILE__, __LINE__, "status %d, not %d with \"%s\": %s", result.status, status, cause,
                  result.out);
    CHECK_CONTAINS(result.out, path);
    CHECK_CONTAINS(result.out, cause);
}

TEST(a_header_that_lies_is_refused_at_once)
{
    static const struct {
        reader read;
        const char *text;
        int status;
        const char *cause;
    } lies[] = {
        {read_matrix, BANNER "coordinate real general\n9 9 2000000000\n1 1 1\n", STATUS_FORMAT, "2000000000"},
        {read_matrix, BANNER "coordinate real symmetric\n9 9 999999999999999999\n", STATUS_FORMAT, "entries"},
        {read_matrix, BANNER "coordinate real general\n2147483647 2147483647 1\n1 1 1\n", STATUS_LIMIT,
         "claims"},
        {read_matrix, BANNER "coordinate real general\n2147483648 1 1\n1 1 1\n", STATUS_FORMAT, "rows"},
        {read_matrix, BANNER "array real general\n2147483647 2147483647\n1\n", STATUS_FORMAT, "entries"},
        {read_vector, BANNER "coordinate real general\n2147483647 1 1\n1 1 1\n", STATUS_FORMAT, "3 entries"},
        {read_mesh, MSH_2 "$Nodes\n2000000000\n1 0 0 0\n$EndNodes\n", STATUS_FORMAT, "nodes"},
        {read_mesh, MSH_2 "$Elements\n4000000000\n$EndElements\n", STATUS_FORMAT, "elements"},
        {read_mesh, MSH_2 "$Elements\n1\n1 2 4000000000 1 2 3\n$EndElements\n", STATUS_FORMAT, "tag"},
        {read_mesh, MSH_2 "$PhysicalNames\n2000000000\n$EndPhysicalNames\n", STATUS_FORMAT, "names"},
        {read_mesh, MSH_4 "$Nodes\n1 2000000000 1 2000000000\n$EndNodes\n", STATUS_FORMAT, "nodes"},
        {read_mesh, MSH_4 "$Nodes\n1 1 1 1\n2 1 0 2000000000\n1\n0 0 0\n$EndNodes\n", STATUS_FORMAT, "nodes"},
        {read_mesh, MSH_4 "$Elements\n2000000000 1 1 1\n$EndElements\n", STATUS_FORMAT, "blocks"},
        {read_mesh, MSH_4 "$Entities\n0 0 2000000000 0\n$EndEntities\n", STATUS_FORMAT, "entities"},
        {read_mesh, MSH_4 "$DgmeshBisection\n2 2000000000\n$EndDgmeshBisection\n", STATUS_FORMAT, "rules"},
    };
    for (int k = 0; k < COUNT_OF(lies); k++)
        check_refusal(lies[k].read, test_write_text("lie", lies[k].text), lies[k].status, lies[k].cause);
}

TEST(the_most_rows_that_need_no_entries_fit_under_the_cap)
{
    const char *path =
        test_write_text("empty", BANNER "coordinate real general\n16777216 16777216 1\n1 1 1\n");
    CHECK_EQUAL(run_capped(1000000000, read_matrix, path).status, STATUS_OK);
}

/* Gzip members follow one another, so copies of one that holds a megabyte make a file of any size. */
static const char *write_gzipped_blanks(int megabytes)
{
    const char *path = test_path("blanks.gz");
    gzFile member = gzopen(path, "wb9");
    CHECK_EQUAL(gzwrite(member, memset(TEST_ARRAY(char, 1 << 20), ' ', 1 << 20), 1 << 20), 1 << 20);
    CHECK_EQUAL(gzflush(member, Z_FINISH), Z_OK);
    const int64_t size = gzoffset(member);
    gzclose(member);
    const char *packed = test_read_text(path);
    char *copies = TEST_ARRAY(char, size *megabytes);
    for (int k = 0; k < megabytes; k++)
        memcpy(copies + k * size, packed, (size_t)size);
    return test_write_bytes("blanks.gz", copies, size * megabytes);
}

TEST(a_gzip_bomb_is_refused_at_once)
{
    const char *path = write_gzipped_blanks(10000);
    for (int k = 0; k < COUNT_OF(READERS); k++)
        check_refusal(READERS[k], path, STATUS_LIMIT,
                      READERS[k] == read_problem ? "at most 16777216 bytes" : "unpack the file first");
}

TEST(a_file_that_is_too_large_is_refused_at_once)
{
    const char *sparse = test_write_text("sparse", BANNER);
    CHECK_OK(truncate(sparse, INT64_C(5) << 30));
    for (int k = 0; k < COUNT_OF(READERS); k++) {
        check_refusal(READERS[k], "/dev/zero", STATUS_FORMAT, "zero bytes");
        if (READERS[k] != read_problem)
            check_refusal(READERS[k], sparse, STATUS_MEMORY, "out of memory");
    }
    check_refusal(read_problem, sparse, STATUS_LIMIT, "at most 16777216 bytes");
}

/* Readers and writers, when an allocation fails and when the disk is full. */
#include "faults/sweep.h"

#include "dgmesh/setup.h"
#include "support/discrete.h"
#include "support/solving.h"

#include <glob.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>

static int read_matrix(handles *made, const void *path)
{
    STEP(bicgqoi_matrix_read(&made->matrices[0], path, 0));
    made->result = (double)bicgqoi_matrix_entry_count(made->matrices[0]);
    return STATUS_OK;
}

static int read_vector(handles *made, const void *path)
{
    double values[3];
    STEP(bicgqoi_vector_read(values, 3, path));
    made->result = values[0] + values[1] + values[2];
    return STATUS_OK;
}

static int read_mesh(handles *made, const void *path)
{
    STEP(dgmesh_mesh_read(&made->meshes[0], path));
    made->result = dgmesh_mesh_measure(made->meshes[0]);
    return STATUS_OK;
}

static int read_problem_once(const char *path)
{
    setup work = {0};
    int status = settings_read(&work.settings, path);
    if (status == STATUS_OK)
        status = settings_override(&work.settings, "mesh.file=examples/problems/layers.msh");
    if (status == STATUS_OK)
        status = setup_build(&work);
    setup_release(&work);
    return status;
}

static int read_problem(handles *made, const void *path)
{
    (void)made;
    STEP(read_problem_once(path));
    return STATUS_OK;
}

static void sweep_seeds(const char *pattern, scenario reader)
{
    glob_t found;
    CHECK_EQUAL(glob(test_format("tests/fuzz/seeds/%s", pattern), 0, NULL, &found), 0);
    for (size_t k = 0; k < found.gl_pathc; k++)
        sweep_allocations(found.gl_pathv[k], reader, found.gl_pathv[k]);
    globfree(&found);
}

TEST(each_reader_survives_each_failure)
{
    sweep_seeds("market/*.mtx", read_matrix);
    sweep_seeds("market/plain.*", read_vector);
    sweep_seeds("market/vector.mtx", read_vector);
    sweep_seeds("gmsh/[!p]*.msh", read_mesh);
    sweep_seeds("gmsh/partitioned*.msh", read_mesh);
    sweep_seeds("problem/full.ini", read_problem);
}

enum {
    WRITER_COUNT = 9
};

typedef struct {
    test_system system;
    gallery_run run;
    const char *path;
    int writer;
} results;

static results results_create(void)
{
    results made = {.system = grid_system(5, 1)};
    gallery_run_create(&made.run, "corner", 2, 1e-12);
    CHECK_OK(dgmesh_adapt_set_max_levels(made.run.adapt, 2));
    CHECK_OK(dgmesh_adapt_run(made.run.adapt));
    return made;
}

static void results_release(results *made)
{
    bicgqoi_matrix_destroy(made->system.matrix);
    gallery_run_release(&made->run);
}

static int write_result(const results *given)
{
    const dgmesh_adapt *adapt = given->run.adapt;
    const dgmesh_field *field = dgmesh_adapt_solution(adapt);
    switch (given->writer) {
    case 0:
        return bicgqoi_matrix_write(given->system.matrix, given->path);
    case 1:
        return bicgqoi_vector_write(given->system.x, given->system.n, given->path);
    case 2:
        return dgmesh_mesh_write(dgmesh_field_mesh(field), given->path);
    case 3:
        return dgmesh_adapt_write_vtu(adapt, given->path);
    case 4:
        return dgmesh_adapt_write_csv(adapt, given->path);
    case 5:
        return dgmesh_adapt_draw_convergence(adapt, "Convergence", given->path);
    case 6:
        return dgmesh_field_write_vtu(field, "u", given->path);
    case 7:
        return dgmesh_field_draw(field, "Solution", given->path);
    default:
        return dgmesh_adapt_draw(adapt, DGMESH_PICTURE_MESH, "Mesh", given->path);
    }
}

static double size_of(const char *path)
{
    struct stat about;
    return stat(path, &about) == 0 ? (double)about.st_size : -1;
}

static int write_over(handles *made, const void *context)
{
    const results *given = context;
    const double before = size_of(given->path);
    const int status = write_result(given);
    REQUIRE(status == STATUS_OK || size_of(given->path) == before, "the failure changed the file");
    TRY(deserves_repeat(status) ? write_result(given) : status);
    made->result = size_of(given->path);
    return STATUS_OK;
}

static void check_nothing_partial(void)
{
    glob_t found;
    CHECK_EQUAL(glob(test_path(".partial*"), 0, NULL, &found), GLOB_NOMATCH);
}

TEST(each_writer_survives_each_failure)
{
    results given = results_create();
    given.path = test_path("result");
    for (given.writer = 0; given.writer < WRITER_COUNT; given.writer++)
        sweep_allocations(test_format("writer %d", given.writer), write_over, &given);
    check_nothing_partial();
    results_release(&given);
}

TEST(choosing_a_slice_survives_each_failure)
{
    results given = {.path = test_path("result"), .writer = WRITER_COUNT - 1};
    gallery_run_create(&given.run, "curved-shell-3d", 1, 1);
    CHECK_OK(dgmesh_adapt_step(given.run.adapt));
    sweep_allocations("slice", write_over, &given);
    check_nothing_partial();
    results_release(&given);
}

static int write_with_room(const results *given, double bytes)
{
    struct rlimit before;
    CHECK_OK(getrlimit(RLIMIT_FSIZE, &before));
    void (*handler)(int) = signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){(rlim_t)bytes, before.rlim_max});
    const int status = write_result(given);
    setrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, handler);
    return status;
}

TEST(a_full_disk_leaves_the_earlier_file_of_each_writer)
{
    const char *const names[] = {"result", "result.gz"};
    results given = results_create();
    for (int k = 0; k < COUNT_OF(names) * WRITER_COUNT; k++) {
        given.writer = k / COUNT_OF(names);
        given.path = test_path(names[k % COUNT_OF(names)]);
        CHECK_OK(write_result(&given));
        const double size = size_of(given.path), rooms[] = {0, size - 1};
        test_write_text(names[k % COUNT_OF(names)], "earlier");
        for (int r = 0; r < COUNT_OF(rooms); r++) {
            CHECK_FAILS(write_with_room(&given, rooms[r]), STATUS_IO, "cannot write");
            CHECK(strcmp(test_read_text(given.path), "earlier") == 0);
        }
    }
    check_nothing_partial();
    results_release(&given);
}
